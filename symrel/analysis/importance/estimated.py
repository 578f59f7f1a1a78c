"""Importance at any size: Birnbaum's from the runs of an estimate, and all else from that."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from symrel.algebra.rounded import Floats
from symrel.analysis.estimates.estimate import DEFAULT_CONFIDENCE, Estimate, with_slopes
from symrel.analysis.estimates.samples import holding
from symrel.analysis.estimates.tally import Slopes
from symrel.analysis.importance.conditionals import Conditional, Conditionals
from symrel.analysis.importance.sums import mixed
from symrel.analysis.sums.estimates import each_estimated, mean_estimate
from symrel.decimals import as_decimal
from symrel.engines.choose import AUTO
from symrel.events.event import Event
from symrel.events.weighted import Subject, Weighted, cases_of, weight_shares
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

    def alone(event: Event, own_seed: int | None, limits: Limits) -> tuple[Conditionals, Estimate]:
        runs = with_slopes(event, error, DEFAULT_CONFIDENCE, own_seed, AUTO, executor, limits)
        assert runs[1] is not None
        return _conditionals(event, runs[0], runs[1], Budget(Limits(memory=budget.memory))), runs[0]

    if not isinstance(subject, Weighted):
        only = alone(subject, seed, budget.limits)
        return [only], only[1]
    found, cases = each_estimated(subject, alone, seed, budget), list[Any]()
    for case, each in zip(cases_of(subject), found, strict=True):
        if case.share:
            shares = weight_shares(case.part)
            terms = list(zip(shares, (own for own, _ in each), strict=True))
            cases.append((mixed(terms), mean_estimate(case.part, [[runs for _, runs in each]])))
    return cases, mean_estimate(subject, [[runs for _, runs in each] for each in found])


def _conditionals(event: Event, whole: Estimate, slopes: Slopes, budget: Budget) -> Conditionals:
    """A Birnbaum importance whose error is None is unknown, and stands as 0.

    The caller's context is one of wide decimals.
    """
    values = numeric_probabilities(event.system, 30)
    r, q, reach = rounded(whole.reliability, 17), rounded(whole.unreliability, 17), margin(whole)
    is_monotone, decimal = False not in event.signs, Floats([]).decimal
    single = set(_single_points(event, values, budget) if is_monotone else ())
    elements = []
    spread: Decimal | None
    for number, (p, value, error) in enumerate(zip(values, *slopes, strict=True)):
        up, down = as_decimal(p), as_decimal(1 - p)
        if number in single:
            birnbaum, r_down = r / up, Decimal(0)
            spread = reach / up
        else:
            birnbaum = Decimal(0) if np.isnan(value) else decimal(value)
            birnbaum = max(birnbaum, Decimal(0)) if is_monotone else birnbaum
            r_down = max(r - up * birnbaum, r * _LEAST_SHARE)
            spread = None if np.isnan(value) else decimal(error)
        given = r + down * birnbaum, q - down * birnbaum, r_down, q + up * birnbaum
        within = (min(max(own, Decimal(0)), Decimal(1)) for own in given)
        of_potential = down * spread if spread is not None else None if down else down
        own_values = *within, birnbaum, down * birnbaum, None, None, spread, of_potential
        elements.append(Conditional._make(own_values))
    return Conditionals(r, q, elements)


def margin(found: Estimate) -> Decimal:
    """The longer side of the interval, for R and for Q alike."""
    side = "reliability" if found.reliability < found.unreliability else "unreliability"
    low, mean, high = (rounded(getattr(found, side + end), 17) for end in ("_lower", "", "_upper"))
    return max(high - mean, mean - low)


def _single_points(event: Event, values: Sequence[Fraction], budget: Budget) -> Iterator[int]:
    """The elements whose failure alone ends a monotone event. Each has a sample of its own."""
    for start in range(0, len(values), _AT_ONCE):
        size = min(_AT_ONCE, len(values) - start)
        every = (2 << size) - 1
        works = [every if p else 0 for p in values]
        for place in range(size):
            works[start + place] &= ~(1 << place)
        # In the last sample, nothing has failed.
        holds = holding(event, works, size + 1, budget)
        yield from (start + np.flatnonzero(holds[-1] & ~holds)).tolist()
