"""What to buy: candidates ranked by the downtime that they save, and the best set of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from decimal import localcontext
from fractions import Fraction
from typing import Any

from symrel.analysis.estimates.estimate import Estimate
from symrel.analysis.importance.importance import Importance, importance
from symrel.analysis.improvements.gains import Saving, savings
from symrel.analysis.improvements.greedy import by_estimates
from symrel.analysis.improvements.purchase import Goals, best_purchase
from symrel.analysis.improvements.suggestions import Suggestions
from symrel.analysis.sums.values import Contribution, contributions
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import (
    WIDE_ADVICE,
    working_probabilities,
)
from symrel.analysis.values.service_level import (
    ServiceLevel,
    WithServiceLevel,
)
from symrel.decimals import as_decimal, wide_context
from symrel.errors import LimitError
from symrel.events.flow import Carried
from symrel.events.protection.event import has_given_routes, services_in
from symrel.events.weighted import Subject, Weighted, as_sum, checked_subject, with_events
from symrel.limits import Budget, Limits
from symrel.model.arguments.amounts import amount, attribute
from symrel.model.candidates import Candidate, checked_candidates, with_candidates
from symrel.model.failure.probability import required_level
from symrel.model.network import Network
from symrel.model.places import place_of, places_of, shown_names, street_of
from symrel.model.system import System, is_once
from symrel.notation import numbers
from symrel.notation.views import Tabulated

DEFAULT_SECONDS = 60
_YEAR_MINUTES = numbers.YEAR_SECONDS // 60
_TOO_SHORT = "Neither solving nor estimating fits the time limit of {:g} s."


@dataclass(frozen=True)
class Gain:
    """What one candidate does if it alone is bought. `saved` is by how much Q falls.

    `element` is the one that it improves. A new link has None there, and a `source` and a `target`.
    `p` is the probability with which it was taken to work. If the saving is an estimate, the truth
    lies within `saved_error` of it, with 95% confidence.
    """

    name: str
    description: str
    element: str | None
    source: str | None
    target: str | None
    cost: Any
    unreliability: Any
    saved: Any
    saved_minutes_per_year: Any
    saved_minutes_per_cost: Any
    p: Any = None
    saved_error: Any = None

    @property
    def is_sure(self) -> bool:
        """Whether it saves anything, beyond the error."""
        return bool(self.saved > (self.saved_error or 0))


@dataclass(frozen=True, repr=False)
class Improvement(Tabulated, WithServiceLevel, views="improvements"):
    """`ranking` has the candidate that saves most first, and `ranking_by_cost` the best bargain.

    With a budget or a level, `chosen` names the best set, and `system` has it built in. It is
    `proved` best, or else the best that was found within the limits. `meets` is about the level.
    For a protected service, `routes` is "chosen anew" or "given": those that were given stay.
    Where the network is too wide to solve, all figures are estimates, and `estimate` is that of R
    and Q as they are now. For a weighted sum, `services` and `scenarios` are its parts after the
    purchase.
    """

    reliability: Any
    unreliability: Any
    ranking: tuple[Gain, ...]
    chosen: tuple[str, ...] | None = None
    cost: Any = None
    proved: bool | None = None
    reliability_after: Any = None
    unreliability_after: Any = None
    system: System | None = None
    budget: Any = None
    level: ServiceLevel | None = None
    routes: str | None = None
    is_once: bool = False
    estimate: Estimate | None = None
    services: tuple[Contribution, ...] = ()
    scenarios: tuple[Contribution, ...] = ()
    _total: Weighted | None = field(default=None, compare=False)

    @property
    def network(self) -> Network | None:
        """The network of the `system`."""
        return self.system.network if self.system else None

    @property
    def ranking_by_cost(self) -> tuple[Gain, ...]:
        """The same candidates, by what they save for their cost."""
        return _greatest_first(self.ranking, lambda gain: gain.saved_minutes_per_cost)


def improve(
    event: Subject,
    candidates: object = None,
    budget: object = None,
    *,
    at_least: object = None,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Improvement:
    """Rank candidates by the downtime that each saves, and choose the best set.

    `candidates` holds `Candidate` objects, mappings or tuples `(source, target, p, cost)`, or is a
    DataFrame. Without any, they are a second copy of each link and component, and some new links
    between nearby nodes where their p can be told, each at a cost of 1.
    With a `budget` the set with the least Q
    is chosen, and with `at_least` the cheapest that reaches that R. The search is exponential in
    the candidates; when the time, 60 s by default, runs out, it gives the best set so far.
    If the importance cannot be solved in half of the time, the savings are estimated.

    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b", 0.9)], ["c"]), ["a", "b"])
    >>> offers = [("a", "c", 0.9, 1), ("c", "b", 0.9, 1), sr.Candidate("e1", p=0.95, cost=2)]
    >>> result = sr.improve(up, offers, budget=2)
    >>> result.ranking[0].name, result.chosen, result.proved
    ('e1', ('new1', 'new2'), True)
    """
    total = increasing_sum(checked_subject(event), "Improving", limits)
    work = Budget(Limits(seconds=DEFAULT_SECONDS) if limits is None else limits, WIDE_ADVICE)
    goals = checked_goals(budget, at_least)
    working_probabilities(total.system, False)  # Refuses symbols before any work is done.
    offers = None if candidates is None else checked_candidates(total.system, candidates)
    subject = total if isinstance(event, Weighted) else total.services[0].event
    try:
        base = importance(subject, limits=work.part(work.remaining / 2).limits)
    except LimitError as problem:
        try:
            base = importance(subject, estimate=True, limits=work.part(work.remaining / 2).limits)
        except LimitError:
            if problem.is_late:
                work.refuse(_TOO_SHORT.format(work.limits.seconds), "seconds")
            raise problem from None
    return improved(total, base, offers, goals, executor, work)


def increasing_sum(subject: Subject, question: str, limits: Limits | None) -> Weighted:
    """As a sum of events that a repair can only help."""
    return as_sum(with_events(subject, lambda event: event.increasing(question, limits)))


def checked_goals(budget: object, at_least: object) -> Goals:
    """A budget and a level, as the caller gave them."""
    most = None if budget is None else amount(budget, "The budget")
    return Goals(most, None if at_least is None else required_level(at_least))


def improved(
    total: Weighted,
    base: Importance,
    offers: Sequence[Candidate] | None,
    goals: Goals,
    executor: Executor | None,
    work: Budget,
) -> Improvement:
    """The same for checked arguments, where the importance is known."""
    if offers is None:
        suggestions = Suggestions(total, base)
        offers = [*suggestions.offers(), *suggestions.bypasses()]
    saved = savings(total, base, offers, executor, work)
    ranked = Improvement(
        base.reliability,
        base.unreliability,
        ranking_of(total, offers, saved),
        routes=routes_of(total),
        is_once=is_once(total.system),
        estimate=base.estimate,
        budget=goals.most,
        _total=total,
    )
    if goals == (None, None) and all(own.at_least is None for own in total.services):
        return ranked
    if base.estimate:
        purchase = by_estimates(total, base.estimate, offers, saved, goals, work)
    else:
        order = {gain.name: place for place, gain in enumerate(ranked.ranking_by_cost)}
        promising = sorted(offers, key=lambda offer: order.get(offer.name, math.inf))
        purchase = best_purchase(total, base, promising, saved, goals, work)
    bought, found = [offer for offer in offers if offer in purchase.bought], purchase.values
    services, scenarios = (
        contributions(total, found, purchase.levels) if found.services else ((), ())
    )
    return replace(
        ranked,
        chosen=tuple(offer.name for offer in bought),
        cost=sum((offer.cost for offer in bought), Fraction(0)),
        proved=purchase.is_proved,
        reliability_after=delivered(found.holds),
        unreliability_after=delivered(found.fails),
        system=with_candidates(total.system, bought),
        level=purchase.level,
        services=services,
        scenarios=scenarios,
    )


def sum_of(result: Improvement) -> Weighted:
    """What was to be improved."""
    assert result._total is not None
    return result._total


def routes_of(subject: Subject) -> str | None:
    """What a purchase does to the routes of the protected services, if there are any."""
    if not (found := [one for own in as_sum(subject).services for one in services_in(own.event)]):
        return None
    return "given" if any(map(has_given_routes, found)) else "chosen anew"


def ranking_of(
    event: Weighted, offers: Sequence[Candidate], saved: Mapping[str, Saving]
) -> tuple[Gain, ...]:
    """The ranking of some checked candidates."""
    network = event.network or Network()
    describe = _describer(event)
    gains = [_gain(network, o, describe(o), saved[o.name]) for o in offers if o.name in saved]
    return _greatest_first(gains, lambda gain: gain.saved)


def _greatest_first(gains: Sequence[Gain], size: Callable[[Gain], Any]) -> tuple[Gain, ...]:
    """Values that differ only by rounding keep their order."""
    return tuple(sorted(gains, key=lambda gain: numbers.rounded(size(gain), 9), reverse=True))


def _describer(total: Weighted) -> Callable[[Candidate], str]:
    system, with_capacity = total.system, any(isinstance(atom, Carried) for atom in total.atoms)
    shown, now = shown_names(system), {element.name: element.p for element in system.elements}
    places, network = places_of(system), system.network or Network()
    joined = {frozenset((link.source, link.target)): link for link in network.links}

    def describe(offer: Candidate) -> str:
        p = numbers.probability_text(offer.p, 1 - offer.p, 8)
        if offer.spare:
            return f"standby for {shown[offer.element or '']}"
        if offer.element:
            place = places[offer.element]
            own = "" if offer.element == offer.name and place else shown[offer.element]
            what = " ".join(filter(None, (own, place)))
            if total.scenarios and offer.p == now[offer.element]:
                return f"protect {what}"
            if total.switching and 2 * offer.p == 1 + (now[offer.element] or 0):
                return f"halve the {'risk' if is_once(system) else 'downtime'} of {what}"
            return f"raise {what} to {p}"
        beside = joined.get(frozenset((offer.source, offer.target)))
        kind = "second" if beside else "new"
        capacity = attribute(offer.attributes, "capacity") if with_capacity else None
        size = numbers.exact_text(capacity) if isinstance(capacity, Fraction) else capacity
        place = place_of(network, offer.source, offer.target, offer.directed)
        place = f"{street}, {place}" if beside and (street := street_of(beside)) else place
        is_limited = size is not None and size != math.inf
        return f"{kind} link {place}, capacity {size}" if is_limited else f"{kind} link {place}"

    return describe


def _gain(network: Network, offer: Candidate, description: str, saving: Saving) -> Gain:
    with localcontext(wide_context(20)):
        minutes = saving.saved * _YEAR_MINUTES
        per_cost = minutes / as_decimal(offer.cost) if offer.cost else minutes
    ends = [None if end is None else network.node_name(end) for end in (offer.source, offer.target)]
    return Gain(
        offer.name,
        description,
        offer.element,
        ends[0],
        ends[1],
        offer.cost,
        delivered(saving.unreliability),
        delivered(saving.saved),
        delivered(minutes),
        math.inf if minutes > 0 and not offer.cost else delivered(per_cost),
        offer.p,
        None if saving.error is None else delivered(saving.error),
    )
