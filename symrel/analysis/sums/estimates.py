"""An estimate of a weighted sum: one for each event in each scenario, and their mean."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, TypeVar

from symrel.analysis.bounds.set_bounds import Interval
from symrel.analysis.estimates.estimate import AT_ERROR, AT_TIME, EXACT, Estimate, estimate_of
from symrel.analysis.estimates.tally import Tally
from symrel.analysis.sums.means import joint_error, mean
from symrel.analysis.sums.values import summed
from symrel.analysis.values.probability import Probabilities
from symrel.analysis.values.service_level import ServiceLevel, level_within
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError
from symrel.events.event import Event
from symrel.events.weighted import Weighted, cases_of, weight_shares
from symrel.limits import Budget, Limits
from symrel.model.system import is_once
from symrel.notation.numbers import as_fraction, rounded

T = TypeVar("T")

# An estimate is not made in less.
_LEAST_SECONDS = 0.2
# The rest of the time is for putting the estimates together.
_WORKING_SHARE = 0.95


def each_estimated(
    total: Weighted, work: Callable[[Event, Any, Limits], T], seed: int | None, budget: Budget
) -> list[list[T]]:
    """For each case, what the `work` gives for each service, with a seed and a time of its own."""
    if total.switching:
        raise InputError("An estimate takes no devices.")
    count = left = sum(len(case.numbers) for case in cases_of(total))
    budget.foresee(count * _LEAST_SECONDS, f"Estimating {count:,} events one by one", 1)
    found: list[list[T]] = []
    for case in cases_of(total):
        found.append([])
        for own in case.part.services:
            limits = budget.part(_WORKING_SHARE * budget.remaining / left).limits
            left -= 1
            own_seed = seed * count + left if isinstance(seed, int) else seed
            found[-1].append(work(own.event, own_seed, limits))
    return found


def mean_estimate(total: Weighted, found: Sequence[Sequence[Estimate]]) -> Estimate:
    """That of the whole, with those of its services and its scenarios."""
    terms = [
        (number, case.scenario.probability, own)
        for case, each in zip(cases_of(total), found, strict=True)
        for number, own in zip(case.numbers, each, strict=True)
    ]
    weights = weight_shares(total)
    whole = _mixed([(weights[number] * chance, own) for number, chance, own in terms])
    values = summed(total, [list(map(_as_values, each)) for each in found])
    levels = []
    for number, service in enumerate(total.services):
        level = None
        if service.at_least is not None:
            own = _mixed([(chance, own) for n, chance, own in terms if n == number])
            ends = own.unreliability_lower, own.unreliability_upper, own.unreliability
            level = replace(level_within(service.at_least, *ends), is_once=values.is_once)
        levels.append(level)
    return replace(whole, is_once=is_once(total.system), _parts=(values, levels))


def parts_of(found: Estimate) -> tuple[Probabilities, list[ServiceLevel | None]] | None:
    """For a sum, its values with those of its parts, and the verdicts on the services' levels."""
    parts: tuple[Probabilities, list[ServiceLevel | None]] | None = found._parts
    return parts


def _as_values(found: Estimate) -> Probabilities:
    return Probabilities(rounded(found.reliability, 17), rounded(found.unreliability, 17), "")


def _mixed(terms: Sequence[tuple[Fraction, Estimate]]) -> Estimate:
    shares, each = [share for share, _ in terms], [own for _, own in terms]

    def column(name: str, of: Sequence[Any] = each) -> list[Decimal]:
        return [rounded(getattr(own, name), 17) for own in of]

    with localcontext(wide_context(30)):
        is_q = mean(shares, column("unreliability")) <= 0.5
        side = "unreliability" if is_q else "reliability"
        middle, lows, highs = (column(side + end) for end in ("", "_lower", "_upper"))
        centre = mean(shares, middle)
        down, up = (
            joint_error(shares, [a - b for a, b in zip(ends, middle, strict=True)]) or Decimal(0)
            for ends in (lows, highs)
        )
        error = joint_error(shares, column("standard_error")) or Decimal(0)
        runs = sum(own.runs for own in each)
        found = Tally(is_q, as_decimal(centre), error, centre - down, centre + up, runs)
    certain = Interval(
        *(
            mean(shares, (as_fraction(getattr(own.bounds, side + end)) for own in each))
            for end in ("_lower", "_upper")
        )
    )
    methods = dict.fromkeys(own.method for own in each if own.method != EXACT)
    is_done = all(own.stopped == AT_ERROR for own in each)
    return estimate_of(
        found,
        certain if is_q else ~certain,
        each[0].bounds.method,
        each[0].confidence,
        " and ".join(methods) or EXACT,
        AT_ERROR if is_done else AT_TIME,
    )
