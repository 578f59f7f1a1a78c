"""R and Q of a weighted sum, and of each of its services and scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import localcontext
from fractions import Fraction
from functools import partial
from itertools import compress
from typing import Any

from symrel.analysis.estimates.samples import Services
from symrel.analysis.sums.means import mean
from symrel.analysis.supply.each_node import FEW_LOADS, load_values
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import (
    Probabilities,
    probabilities,
    working_probabilities,
)
from symrel.analysis.values.service_level import ServiceLevel, service_level
from symrel.decimals import as_decimal, wide_context
from symrel.engines.choose import AUTO
from symrel.events.weighted import Weighted, cases_of, loads_in, weight_shares
from symrel.limits import Budget, Limits
from symrel.model.devices import Action
from symrel.model.network import checked_network
from symrel.model.system import is_once
from symrel.remedies import Advice

_CARRIED_DIGITS = 30
_ADVICE = Advice("An estimate ({estimate}) takes any network.")


@dataclass(frozen=True)
class Contribution:
    """One event's or one scenario's part of a weighted sum, as `report` and `improve` list them.

    Attributes
    ----------
    name
        The event's name, or the scenario's.
    weight
        The event's weight, or the scenario's probability.
    reliability, unreliability
        R and Q of the event over all scenarios, or their means by weight in the scenario.
    share
        Its part of the weighted sum of Q, or None if that sum is 0.
    level
        The verdict on the level that the event must meet, or None. It has `at_least`, `meets`, the
        `margin` of R over the level, and `margin_minutes_per_year`.
    error
        If R and Q are estimates, how far their confidence interval reaches. Otherwise None.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("well", "a", 0.9), ("a", "b", 0.9)])
    >>> loads = sr.weighted([sr.supplied(net, ["well"], [n]) for n in "ab"], [10, 100])
    >>> [(part.name, round(part.share, 10)) for part in sr.report(loads).services]
    [('a', 0.05), ('b', 0.95)]
    """

    name: str
    weight: Fraction
    reliability: float
    unreliability: float
    share: float | None
    level: ServiceLevel | None = None
    error: float | None = None


def mean_probabilities(
    total: Weighted, *, exact: bool, digits: int | None, method: str, limits: Limits | None
) -> Probabilities:
    """The means by weight, with those of each service and each scenario."""
    budget = Budget(limits, "" if total.switching else _ADVICE)
    with budget.advising():
        found = [_of_case(case.part, exact, digits, method, budget) for case in cases_of(total)]
    methods = ", ".join(dict.fromkeys(own.method for each in found for own in each))

    def mixed(pairs: Sequence[tuple[Fraction, Probabilities]]) -> Probabilities:
        shares = [share for share, _ in pairs]
        holds, fails = (mean(shares, (getattr(v, s) for _, v in pairs)) for s in ("holds", "fails"))
        # The shares were rounded, and need not add up to 1.
        one = type(holds)(1)
        holds, fails = min(holds, one) if fails else one, min(fails, one) if holds else one
        return Probabilities(holds, fails, methods, is_once(total.system))

    weights = weight_shares(total)
    by_service: list[list[Any]] = [[] for _ in total.services]
    by_scenario: dict[str, list[Any]] = {scenario.name: [] for scenario in total.scenarios}
    for case, each in zip(cases_of(total), found, strict=True):
        for number, own in zip(case.numbers, each, strict=True):
            by_service[number].append((case.scenario.probability, own))
            by_scenario.get(case.scenario.name, []).append((weights[number], own))
    with localcontext(wide_context((digits or 0) + _CARRIED_DIGITS)):
        services = tuple(map(mixed, by_service))
        whole = mixed(list(zip(weights, services, strict=True)))
        return replace(whole, services=services, scenarios=tuple(map(mixed, by_scenario.values())))


def _of_case(
    part: Weighted, exact: bool, digits: int | None, method: str, budget: Budget
) -> list[Probabilities]:
    found: dict[int, Probabilities] = {}
    values = working_probabilities(part.system, exact)
    for feed, nodes in loads_in(part).items():
        if part.switching or (len(nodes) > FEW_LOADS and method == AUTO and not digits):
            network, is_exact = checked_network(part.network), exact or bool(digits)
            each = load_values(
                network, feed, list(nodes.values()), values, None, part.switching, is_exact, budget
            )
            found |= {
                number: Probabilities(own.holds, own.fails, "decomposition")
                for number, own in zip(nodes, each, strict=True)
            }
    alone = partial(probabilities, exact=exact, digits=digits, method=method, limits=budget.limits)
    return [found.get(number) or alone(own.event) for number, own in enumerate(part.services)]


def service_levels(total: Weighted, found: Probabilities, limits: Limits) -> list[Any]:
    """The verdict for each service that has a level, and else None."""

    def alone(number: int) -> Weighted:
        return replace(total, services=(total.services[number]._replace(weight=Fraction(1)),))

    return [
        None
        if own.at_least is None
        else service_level(partial(alone, number), own.at_least, values, limits)
        for number, (own, values) in enumerate(zip(total.services, found.services, strict=True))
    ]


def never_served(total: Weighted) -> list[int]:
    """The numbers of the services that fail although every element works. Ties stay open."""
    found: set[int] = set()
    devices = total.switching.devices if total.switching else ()
    ties = {device.link for device in devices if device.action is Action.CLOSES}
    for case in cases_of(replace(total, scenarios=())):
        if case.part.total_weight:
            works = [int(element.name not in ties) for element in case.part.system.elements]
            holds = Services(case.part).holding(works, 1, Budget())
            found.update(compress(case.numbers, ~holds[:, 0]))
    return sorted(found)


def contributions(
    total: Weighted, found: Probabilities, levels: Sequence[ServiceLevel | None]
) -> tuple[tuple[Contribution, ...], tuple[Contribution, ...]]:
    """Those of the services, and those of the scenarios. A lone service with no level has none."""

    def of(name: str, weight: Fraction, whole: Fraction, own: Probabilities) -> Contribution:
        with localcontext(wide_context(_CARRIED_DIGITS)):
            part, fails = mean([weight / whole], [own.fails]), found.fails
            share = delivered(as_decimal(part) / as_decimal(fails)) if fails else None
        error = None if own.error is None else delivered(own.error)
        r, q = delivered(own.holds), delivered(own.fails)
        return Contribution(name, weight, r, q, share, error=error)

    services = (
        replace(of(own.name, own.weight, total.total_weight, values), level=level)
        for own, values, level in zip(total.services, found.services, levels, strict=True)
    )
    scenarios = (
        of(own.name, own.probability, Fraction(1), values)
        for own, values in zip(total.scenarios, found.scenarios, strict=True)
    )
    return tuple(services) if len(levels) > 1 or any(levels) else (), tuple(scenarios)
