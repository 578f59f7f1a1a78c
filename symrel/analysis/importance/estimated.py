"""Importance at any size: Birnbaum's from the runs of an estimate, and all else from that."""

from collections.abc import Sequence
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from symrel.algebra.rounded import Floats
from symrel.analysis.estimates.estimate import (
    DEFAULT_CONFIDENCE,
    Estimate,
    Estimated,
    estimated,
    margin,
)
from symrel.analysis.estimates.samples import Services
from symrel.analysis.importance.conditionals import Conditional, Conditionals
from symrel.analysis.importance.sums import mixed
from symrel.analysis.sums.estimates import each_estimated, mean_estimate, mixed_estimate
from symrel.decimals import as_decimal
from symrel.engines.choose import AUTO
from symrel.events.weighted import Subject, Weighted, cases_of
from symrel.limits import Budget, Limits
from symrel.model.failure.element_probabilities import numeric_probabilities
from symrel.notation.numbers import rounded

_AT_ONCE = 4096
# Only a single point of failure may have an R of exactly 0 while it is down.
_LEAST_SHARE = Decimal("1e-15")


def estimated_cases(
    subject: Subject, error: object, seed: int | None, executor: Executor | None, budget: Budget
) -> tuple[list[tuple[Conditionals, Estimate | None]], Estimate]:
    """For each case that has any weight, and the estimate of the whole."""

    def alone(own: Subject, own_seed: int | None, limits: Limits) -> Estimated:
        return estimated(own, error, DEFAULT_CONFIDENCE, own_seed, AUTO, executor, limits, True)

    # The runs may use all the time, and what is left to do is brief.
    given = partial(_conditionals, budget=Budget(Limits(memory=budget.memory)))
    if not isinstance(subject, Weighted):
        only = alone(subject, seed, budget.limits)
        return [(given(subject, only), only.estimate)], only.estimate
    found, cases = each_estimated(subject, alone, seed, budget), list[Any]()
    for case, terms in zip(cases_of(subject), found, strict=True):
        if case.share:
            each = [(own.share, given(own.subject, own.found)) for own in terms if own.share]
            runs = mixed_estimate([(own.share, own.found.estimate) for own in terms])
            cases.append((mixed(each), runs))
    return cases, mean_estimate(subject, found)


def _conditionals(event: Subject, found: Estimated, budget: Budget) -> Conditionals:
    """A Birnbaum importance whose error is None is unknown, and stands as 0.

    The caller's context is one of wide decimals.
    """
    values, (whole, slopes, _) = numeric_probabilities(event.system, 30), found
    assert slopes is not None
    r, q, reach = rounded(whole.reliability, 17), rounded(whole.unreliability, 17), margin(whole)
    is_monotone, decimal = False not in event.signs, Floats([]).decimal
    can_hold, fatal = _fatal_elements(event, values, budget) if is_monotone else (True, set())
    # What cannot hold has an R of exactly 0. Any other R is above 0, even if no sample shows it.
    r, least = (r, (r or reach) * _LEAST_SHARE) if can_hold else (Decimal(0), Decimal(0))
    elements = []
    spread: Decimal | None
    for number, (p, value, error) in enumerate(zip(values, *slopes, strict=True)):
        up, down = as_decimal(p), as_decimal(1 - p)
        if can_hold and number in fatal:
            birnbaum = unbiased = r / up
            r_down = Decimal(0)
            spread = reach / up
        else:
            unbiased = Decimal(0) if np.isnan(value) else decimal(value)
            birnbaum = max(unbiased, Decimal(0)) if is_monotone else unbiased
            r_down = max(r - up * birnbaum, least)
            spread = None if np.isnan(value) else decimal(error)
        given = r + down * birnbaum, q - down * birnbaum, r_down, q + up * birnbaum
        r_up, q_up, r_down, q_down = (min(max(x, Decimal(0)), Decimal(1)) for x in given)
        of_potential = down * spread if spread is not None else None if down else down
        own = Conditional(r_up, q_up, r_down, q_down, birnbaum, down * birnbaum)
        # The outages are summed over all elements, whose errors must cancel and not only add.
        starts = down * unbiased
        elements.append(
            own._replace(starts=starts, birnbaum_error=spread, potential_error=of_potential)
        )
    return Conditionals(r, q, elements)


def _fatal_elements(
    event: Subject, values: Sequence[Fraction], budget: Budget
) -> tuple[bool, set[int]]:
    """Whether a monotone event, or any of a sum, can hold; and whose failure alone ends that."""
    services, fatal = Services(event), set[int]()
    for start in range(0, len(values) or 1, _AT_ONCE):
        size = min(_AT_ONCE, len(values) - start)
        every = (2 << size) - 1
        works = [every if p else 0 for p in values]
        for place in range(size):
            works[start + place] &= ~(1 << place)
        # Each element is down in a sample of its own. In the last one, nothing has failed.
        holds = services.holding(works, size + 1, budget).max(axis=0)
        fatal.update((start + np.flatnonzero(~holds)).tolist())
    return bool(holds[-1]), fatal
