"""An estimate of a weighted sum: the mean of those of its cases, or of each event in each case."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from symrel.analysis.bounds.set_bounds import Interval
from symrel.analysis.estimates.estimate import (
    AT_ERROR,
    AT_TIME,
    EXACT,
    Estimate,
    Estimated,
    estimate_of,
    margin,
)
from symrel.analysis.estimates.tally import Tally
from symrel.analysis.sums.means import joint_error, mean
from symrel.analysis.values.probability import Probabilities
from symrel.analysis.values.service_level import ServiceLevel, level_within
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError
from symrel.events.weighted import Subject, Weighted, cases_of
from symrel.limits import Budget, Limits
from symrel.model.system import is_once
from symrel.notation.numbers import as_fraction, rounded

# An estimate is not made in less.
_LEAST_SECONDS = 0.2
# An event alone is known more closely, if it has this much time for itself and for each element.
_ALONE_SECONDS, _ELEMENT_SECONDS = 1, 0.01
# The rest of the time is for putting the estimates together.
_WORKING_SHARE = 0.95


class Term(NamedTuple):
    """One or several events of a case, by their `places` in it, and their `share` of its weight."""

    places: list[int]
    subject: Subject
    share: Fraction
    found: Estimated


def each_estimated(
    total: Weighted,
    work: Callable[[Subject, Any, Limits], Estimated],
    seed: int | None,
    budget: Budget,
    may_join: bool = True,
) -> list[list[Term]]:
    """For each case, what the `work` gives for its terms. Each has its own seed and time."""
    if total.switching:
        raise InputError("An estimate takes no devices.")
    parts = [case.part for case in cases_of(total)]
    each_needs = _ALONE_SECONDS + _ELEMENT_SECONDS * len(total.system.elements)
    is_short = each_needs * sum(len(part.services) for part in parts) > budget.limits.seconds

    def terms_of(part: Weighted) -> Iterator[tuple[list[int], Subject, Fraction]]:
        shares = [own.weight / (part.total_weight or 1) for own in part.services]
        # Events with no weight are sampled apart, since their failures would crowd out the rest.
        for has_weight in (True, False):
            places = [n for n, share in enumerate(shares) if bool(share) == has_weight]
            if may_join and is_short and len(places) > 1:
                each = (part.services[n]._replace(weight=shares[n] or Fraction(1)) for n in places)
                yield places, replace(part, services=tuple(each)), Fraction(has_weight)
            else:
                yield from (([n], part.services[n].event, shares[n]) for n in places)

    wanted = [list(terms_of(part)) for part in parts]
    count = left = sum(map(len, wanted))
    budget.foresee(count * _LEAST_SECONDS, f"Making {count:,} estimates one by one", 1)
    found: list[list[Term]] = []
    for terms in wanted:
        found.append([])
        for places, subject, share in terms:
            limits = budget.part(_WORKING_SHARE * budget.remaining / left).limits
            left -= 1
            own_seed = seed * count + left if isinstance(seed, int) else seed
            found[-1].append(Term(places, subject, share, work(subject, own_seed, limits)))
    return found


def mean_estimate(total: Weighted, found: Sequence[Sequence[Term]]) -> Estimate:
    """That of the whole, with those of its services and its scenarios."""
    of_whole: list[tuple[Fraction, Estimate]] = []
    of_services: list[list[Any]] = [[] for _ in total.services]
    of_scenarios: dict[str, list[Any]] = {own.name: [] for own in total.scenarios}
    for case, terms in zip(cases_of(total), found, strict=True):
        weight = case.part.total_weight / total.total_weight
        for places, _, share, own in terms:
            of_whole.append((case.share * share, own.estimate))
            of_scenarios.get(case.scenario.name, []).append((weight * share, own.estimate))
            for place, service in zip(places, own.services or [own.estimate], strict=True):
                of_services[case.numbers[place]].append((case.scenario.probability, service))
    whole, services = mixed_estimate(of_whole), list(map(mixed_estimate, of_services))
    once = is_once(total.system)

    def as_values(own: Estimate) -> Probabilities:
        r, q = rounded(own.reliability, 17), rounded(own.unreliability, 17)
        return Probabilities(r, q, "", once, error=None if own.method == EXACT else margin(own))

    def verdict(level: Fraction, own: Estimate) -> ServiceLevel:
        ends = own.unreliability_lower, own.unreliability_upper, own.unreliability
        return replace(level_within(level, *ends), is_once=once)

    values = replace(
        as_values(whole),
        services=tuple(map(as_values, services)),
        scenarios=tuple(as_values(mixed_estimate(own)) for own in of_scenarios.values()),
    )
    levels = [
        None if service.at_least is None else verdict(service.at_least, own)
        for service, own in zip(total.services, services, strict=True)
    ]
    return replace(whole, is_once=once, _parts=(values, levels))


def parts_of(found: Estimate) -> tuple[Probabilities, list[ServiceLevel | None]] | None:
    """For a sum, its values with those of its parts, and the verdicts on the services' levels."""
    parts: tuple[Probabilities, list[ServiceLevel | None]] | None = found._parts
    return parts


def mixed_estimate(terms: Sequence[tuple[Fraction, Estimate]]) -> Estimate:
    """The mean of independent ones, by shares that add up to 1."""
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
