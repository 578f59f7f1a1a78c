"""Importance at any size: Birnbaum's from the runs of an estimate, and all else from that."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from symrel.algebra.rounded import Floats
from symrel.analysis.estimates.estimate import Estimate
from symrel.analysis.estimates.samples import holding
from symrel.analysis.estimates.tally import Slopes
from symrel.analysis.importance.conditionals import Conditional, Conditionals
from symrel.decimals import as_decimal
from symrel.events.event import Event
from symrel.limits import Budget
from symrel.notation.numbers import rounded

_AT_ONCE = 4096
# Only a single point of failure may have an R of exactly 0 while it is down.
_LEAST_SHARE = Decimal("1e-15")


def estimated_conditionals(
    event: Event, values: Sequence[Fraction], whole: Estimate, slopes: Slopes, budget: Budget
) -> tuple[Conditionals, list[Decimal | None]]:
    """With the error of each Birnbaum importance: None where it is unknown, and stands as 0.

    The caller's context is one of wide decimals.
    """
    r, q, reach = rounded(whole.reliability, 17), rounded(whole.unreliability, 17), margin(whole)
    is_monotone, decimal = False not in event.signs, Floats([]).decimal
    single = set(_single_points(event, values, budget) if is_monotone else ())
    elements, errors = [], list[Decimal | None]()
    for number, (p, value, error) in enumerate(zip(values, *slopes, strict=True)):
        up, down = as_decimal(p), as_decimal(1 - p)
        if number in single:
            birnbaum, r_down = r / up, Decimal(0)
            errors.append(reach / up)
        else:
            birnbaum = Decimal(0) if np.isnan(value) else decimal(value)
            birnbaum = max(birnbaum, Decimal(0)) if is_monotone else birnbaum
            r_down = max(r - up * birnbaum, r * _LEAST_SHARE)
            errors.append(None if np.isnan(value) else decimal(error))
        given = r + down * birnbaum, q - down * birnbaum, r_down, q + up * birnbaum
        within = (min(max(own, Decimal(0)), Decimal(1)) for own in given)
        elements.append(Conditional._make((*within, birnbaum, down * birnbaum)))
    return Conditionals(r, q, elements), errors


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
