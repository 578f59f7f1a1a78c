"""What to buy: candidates ranked by the downtime that they save, and the best set of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import localcontext
from fractions import Fraction
from functools import cache
from typing import Any

from symrel.analysis.estimates.estimate import Estimate
from symrel.analysis.importance.importance import Importance, importance
from symrel.analysis.improvements.best_set import Score, Scores, SetSearch, log_odds
from symrel.analysis.improvements.gains import Saving, after_buying, savings
from symrel.analysis.improvements.greedy import by_estimates
from symrel.analysis.improvements.suggestions import Suggestions
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import (
    WIDE_ADVICE,
    Probabilities,
    probabilities,
    working_probabilities,
)
from symrel.analysis.values.service_level import (
    ServiceLevel,
    WithServiceLevel,
    required_level,
    service_level,
)
from symrel.bits import select
from symrel.decimals import as_decimal, wide_context
from symrel.engines.choose import AUTO
from symrel.errors import LimitError
from symrel.events.event import Event, checked_event
from symrel.events.flow import Carried
from symrel.events.protection.event import has_given_routes, services_in
from symrel.limits import Budget, Limits
from symrel.model.arguments.amounts import amount, attribute
from symrel.model.candidates import Candidate, checked_candidates, with_candidates
from symrel.model.network import Network
from symrel.model.places import place_of, places_of
from symrel.model.system import System, is_once
from symrel.notation import numbers
from symrel.notation.views import Tabulated

DEFAULT_SECONDS = 60
_YEAR_MINUTES = numbers.YEAR_SECONDS // 60
# The rest of the time is for the verdict on the level.
_SEARCH_SHARE = 0.9
# A score this near to the level's must be settled exactly.
_CLOSE = 1e-9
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
    and Q as they are now.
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

    @property
    def network(self) -> Network | None:
        """The network of the `system`."""
        return self.system.network if self.system else None

    @property
    def ranking_by_cost(self) -> tuple[Gain, ...]:
        """The same candidates, by what they save for their cost."""
        return _greatest_first(self.ranking, lambda gain: gain.saved_minutes_per_cost)


def improve(
    event: Event,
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
    event = checked_event(event).increasing("Improving", limits)
    work = Budget(Limits(seconds=DEFAULT_SECONDS) if limits is None else limits, WIDE_ADVICE)
    system, most = event.system, None if budget is None else amount(budget, "The budget")
    level = None if at_least is None else required_level(at_least)
    working_probabilities(system, False)  # Refuses symbols before any work is done.
    offers = None if candidates is None else checked_candidates(system, candidates)
    try:
        base = importance(event, limits=work.part(work.remaining / 2).limits)
    except LimitError as problem:
        try:
            base = importance(event, estimate=True, limits=work.part(work.remaining / 2).limits)
        except LimitError:
            if problem.is_late:
                work.refuse(_TOO_SHORT.format(work.limits.seconds), "seconds")
            raise problem from None
    if offers is None:
        suggestions = Suggestions(event, base)
        offers = [*suggestions.twins(), *suggestions.bypasses(), *suggestions.standbys()]
    saved = savings(event, base, offers, executor, work)
    ranking = ranking_of(event, offers, saved)
    ranked = Improvement(
        base.reliability,
        base.unreliability,
        ranking,
        routes=routes_of(event),
        is_once=is_once(system),
        estimate=base.estimate,
    )
    if most is None and level is None:
        return ranked
    if base.estimate:
        bought, found, verdict = by_estimates(
            event, base.estimate, offers, saved, (most, level), work
        )
        return _with_purchase(
            replace(ranked, proved=False, budget=most, level=verdict), system, bought, found
        )
    order = {gain.name: place for place, gain in enumerate(ranked.ranking_by_cost)}
    promising = sorted(offers, key=lambda offer: order.get(offer.name, math.inf))
    names, found, is_proved = _best_set(event, base, promising, saved, most, level, work)
    bought = [offer for offer in offers if offer.name in names]
    found = replace(found, is_once=ranked.is_once)
    verdict = None if level is None else _verdict(event, bought, level, found, work.limits)
    return _with_purchase(
        replace(ranked, proved=is_proved, budget=most, level=verdict), system, bought, found
    )


def _with_purchase(
    ranked: Improvement, system: System, bought: list[Candidate], found: Probabilities
) -> Improvement:
    return replace(
        ranked,
        chosen=tuple(offer.name for offer in bought),
        cost=sum((offer.cost for offer in bought), Fraction(0)),
        reliability_after=delivered(found.holds),
        unreliability_after=delivered(found.fails),
        system=with_candidates(system, bought),
    )


def routes_of(event: Event) -> str | None:
    """What a purchase does to the routes of the protected services, if there are any."""
    if not (services := services_in(event)):
        return None
    return "given" if any(map(has_given_routes, services)) else "chosen anew"


def _verdict(
    event: Event, bought: list[Candidate], level: Fraction, found: Probabilities, limits: Limits
) -> ServiceLevel:
    try:
        return service_level(lambda: after_buying(event, bought, limits), level, found, limits)
    except LimitError:
        return ServiceLevel(level, None, None)


def ranking_of(
    event: Event, offers: Sequence[Candidate], saved: Mapping[str, Saving]
) -> tuple[Gain, ...]:
    """The ranking of some checked candidates."""
    network = event.network or Network()
    describe = _describer(event.system, any(isinstance(atom, Carried) for atom in event.atoms))
    gains = [_gain(network, o, describe(o), saved[o.name]) for o in offers if o.name in saved]
    return _greatest_first(gains, lambda gain: gain.saved)


def _greatest_first(gains: Sequence[Gain], size: Callable[[Gain], Any]) -> tuple[Gain, ...]:
    """Values that differ only by rounding keep their order."""
    return tuple(sorted(gains, key=lambda gain: numbers.rounded(size(gain), 9), reverse=True))


def _describer(system: System, with_capacity: bool) -> Callable[[Candidate], str]:
    places, network = places_of(system), system.network or Network()
    joined = {frozenset((link.source, link.target)) for link in network.links}

    def describe(offer: Candidate) -> str:
        p = numbers.probability_text(offer.p, 1 - offer.p, 8)
        if offer.spare:
            return f"standby for {offer.element}"
        if offer.element:
            own = "" if offer.element == offer.name and places[offer.element] else offer.element
            return f"raise {' '.join(filter(None, (own, places[offer.element])))} to {p}"
        kind = "second" if frozenset((offer.source, offer.target)) in joined else "new"
        capacity = attribute(offer.attributes, "capacity") if with_capacity else None
        size = numbers.exact_text(capacity) if isinstance(capacity, Fraction) else capacity
        place = place_of(network, offer.source, offer.target, offer.directed)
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


def _best_set(
    event: Event,
    base: Importance,
    offers: Sequence[Candidate],
    saved: Mapping[str, Saving],
    most: Fraction | None,
    level: Fraction | None,
    work: Budget,
) -> tuple[set[str], Probabilities, bool]:
    """The names of the best set, its R and Q, and whether it is proved the best."""
    share = work.part(_SEARCH_SHARE * work.remaining)
    most = sum((offer.cost for offer in offers), Fraction(0)) if most is None else most
    offers = [offer for offer in offers if offer.cost <= most]
    goal = None if level is None else log_odds(level, 1 - level)
    unsettled: list[int] = []

    @cache
    def meets_exactly(chosen: int) -> bool:
        assert level is not None
        try:
            after = after_buying(event, list(select(offers, chosen)), share.limits)
            found = probabilities(after, exact=False, digits=None, method=AUTO, limits=share.limits)
            verdict = service_level(lambda: after, level, found, share.limits).meets
        except LimitError:
            verdict = None
        if verdict is None:
            unsettled.append(chosen)
        return bool(verdict)

    def meets(chosen: int, score: float) -> bool:
        assert goal is not None
        return meets_exactly(chosen) if abs(score - goal) < _CLOSE else score <= goal

    # The ranking has solved each candidate alone, so there is an answer even with no time left.
    known = {0: Score.of(*(numbers.rounded(x, 17) for x in (base.reliability, base.unreliability)))}
    for number, offer in enumerate(offers):
        if alone := saved.get(offer.name):
            known[1 << number] = Score.of(alone.reliability, alone.unreliability)
    costs = [offer.cost for offer in offers]
    search = SetSearch(known, costs, most, None if level is None else meets)
    try:
        search.run(scores := Scores(event, offers, known, share))
        is_proved = scores.is_complete and not unsettled
    except LimitError:
        is_proved = False
    assert search.best.values is not None
    return (
        {offer.name for offer in select(offers, search.best.chosen)},
        search.best.values,
        is_proved,
    )
