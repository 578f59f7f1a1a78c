"""What to buy: candidates ranked by the downtime that they save, and the best set of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from decimal import localcontext
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from symrel.analysis.estimates.estimate import Estimate
from symrel.analysis.importance.importance import Importance, importance
from symrel.analysis.improvements.descriptions import describer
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
from symrel.events.protection.event import has_given_routes, services_in
from symrel.events.sides import with_sides
from symrel.events.weighted import Subject, Weighted, as_sum, checked_subject, has_levels
from symrel.limits import Budget, Limits
from symrel.model.arguments.amounts import amount
from symrel.model.candidates import Candidate, checked_candidates, with_candidates
from symrel.model.failure.probability import required_level
from symrel.model.network import Network
from symrel.model.system import System, is_once
from symrel.notation import numbers
from symrel.notation.views import Tabulated

if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable

    import pandas as pd

    from symrel.model.elements import Link
    from symrel.typing import NumberLike

Candidates: TypeAlias = (
    "Iterable[Candidate | Link | Mapping[str, Any]"
    " | tuple[Hashable, Hashable, NumberLike, NumberLike]] | Network | pd.DataFrame"
)
"""What may be bought. A tuple is a new link's source, target, p and cost."""

DEFAULT_SECONDS = 60
_YEAR_MINUTES = numbers.YEAR_SECONDS // 60
_TOO_SHORT = "Neither solving nor estimating fits the time limit of {:g} s."


@dataclass(frozen=True)
class Gain:
    """What one candidate saves if it alone is bought, as `improve` and `report` rank them.

    Savings do not add up: two links may help only together, or do the same job.

    Attributes
    ----------
    name
        The candidate's name.
    description
        What it is, in words.
    element
        The element that it improves, or None for a new link.
    source, target
        The names of a new link's ends, or None.
    cost
        Its cost.
    unreliability
        Q once it is bought.
    saved
        By how much Q falls. For a protected service this can be negative.
    saved_minutes_per_year
        The same as downtime in a year.
    saved_minutes_per_cost
        Those minutes over the cost. It is infinite for a saving that costs nothing.
    p
        The probability with which it was taken to work. For a spare, it is that of the pair.
    saved_error
        If the saving is an estimate, the truth lies within this of `saved`, with 95% confidence.
        Otherwise it is None.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b", 0.9)]))
    >>> gain = sr.improve(up, [("a", "b", 0.5, 10)]).ranking[0]
    >>> gain.description, round(gain.saved, 10), round(gain.saved_minutes_per_cost)
    ('second link a - b', 0.05, 2628)
    """

    name: str
    description: str
    element: str | None
    source: str | None
    target: str | None
    cost: Fraction
    unreliability: float
    saved: float
    saved_minutes_per_year: float
    saved_minutes_per_cost: float
    p: Fraction
    saved_error: float | None = None

    @property
    def is_sure(self) -> bool:
        """Whether it saves anything, and for an estimate more than its error."""
        return bool(self.saved > (self.saved_error or 0))


@dataclass(frozen=True, repr=False)
class Improvement(Tabulated, WithServiceLevel, views="improvements"):
    """The ranking of some candidates and the best set to buy, as `improve` returns them.

    A set is chosen only if there is a budget or a level. Otherwise `chosen` and the other
    attributes of the purchase are None. `to_frame` has a row for each candidate.

    Attributes
    ----------
    reliability, unreliability
        R and Q before any purchase.
    ranking
        What each candidate saves alone, with the greatest saving first.
    chosen
        The names of the candidates to buy.
    cost
        Their total cost.
    proved
        Whether that set is proved the best. If not, it is the best that was found.
    reliability_after, unreliability_after
        R and Q with that set.
    system
        The network or system with that set built in.
    budget
        The budget that was given, or None.
    level
        The verdict on `at_least` after the purchase, or None. It has `at_least`, `meets`, the
        `margin` of R over the level, and `margin_minutes_per_year`.
    routes
        For a protected service, ``"given"`` if routes that the caller gave stay, and otherwise
        ``"chosen anew"``. For any other event it is None.
    is_once
        Whether the probabilities are chances on one occasion, so that minutes in a year have no
        meaning.
    estimate
        Where the network is too wide to solve, the estimate of R and Q before any purchase. All the
        figures are then estimates. Otherwise it is None.
    services, scenarios
        For a weighted sum, what each of them contributes after the purchase.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b", 0.9)]))
    >>> result = sr.improve(up, [("a", "b", 0.5, 1), ("a", "b", 0.9, 3)], at_least=0.98)
    >>> result.chosen, result.cost, result.meets, round(result.reliability_after, 10)
    (('new2',), Fraction(3, 1), True, 0.99)
    """

    reliability: float
    unreliability: float
    ranking: tuple[Gain, ...]
    chosen: tuple[str, ...] | None = None
    cost: Fraction | None = None
    proved: bool | None = None
    reliability_after: float | None = None
    unreliability_after: float | None = None
    system: System | None = None
    budget: Fraction | None = None
    level: ServiceLevel | None = None
    routes: str | None = None
    is_once: bool = False
    estimate: Estimate | None = None
    services: tuple[Contribution, ...] = ()
    scenarios: tuple[Contribution, ...] = ()
    _total: Weighted | None = field(default=None, compare=False)

    @property
    def network(self) -> Network | None:
        """The network with the chosen set built in, or None if there is no network or no set."""
        return self.system.network if self.system else None

    @property
    def ranking_by_cost(self) -> tuple[Gain, ...]:
        """The same candidates, with the greatest saving for its cost first."""
        return _greatest_first(self.ranking, lambda gain: gain.saved_minutes_per_cost)


def improve(
    event: Subject,
    candidates: Candidates | None = None,
    budget: NumberLike | None = None,
    *,
    at_least: NumberLike | None = None,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Improvement:
    """Rank candidates by the downtime that each saves, and choose the best set to buy.

    Parameters
    ----------
    event
        A monotone event or its complement, or a sum from `weighted`, with numbers for all its
        probabilities.
    candidates
        What may be bought: `Candidate` objects, mappings, tuples ``(source, target, p, cost)``, the
        rows of a DataFrame, or the links of a network. `read_candidates` reads them from a file.
        Without any, symrel suggests some, each at a cost of 1.
    budget
        The most that may be spent, in the unit of the costs. The set with the least Q is chosen.
    at_least
        A level for R, such as ``"99.999%"``. The cheapest set that meets it is chosen, or the best
        set if none does. The levels of a weighted sum's own events count likewise.
    executor
        Where to work out the candidates that need runs of their own.
    limits
        The most time, memory and terms that it may take; without it, 60 s. See `Limits`.

    Returns
    -------
    Improvement
        The ranking, and with a budget or a level the chosen set.

    Raises
    ------
    InputError
        If the event is not monotone, a probability is missing or symbolic, or a candidate is wrong.
    LimitError
        If the savings can be neither solved nor estimated within the limits.

    Notes
    -----
    The search is by branch and bound, and is exponential in the number of candidates. Its set is
    not proved the best if the time runs out, or if some set makes the network too wide to solve.
    Of two sets whose Q agree to eleven digits, the cheaper is taken. If the importance cannot be
    solved in half of the time, the savings are estimated. One best bargain is then bought after
    another, with new estimates after each, and the set is not proved.

    Every figure that is not an estimate equals a fresh run with the purchase written in. A new
    link at a node that a group names joins that group. For a protected service, the routes that
    were given stay, and the others are chosen anew for each purchase, so every set within the
    budget is tried. A candidate with which the service cannot be laid out is left out, with a note.

    An upgrade raises its element in every scenario, and a new link keeps its p unless a scenario
    lists its name. A new link has only the devices that are listed for its name. With none it
    joins two zones, and may do harm.

    The suggested candidates are a second copy of each link, in the same groups, a standby for each
    component, and up to 20 new links that each bypass two neighbouring links. A bypass is offered
    only if its p follows from those two: from their failures for each km, if those agree within a
    factor of 2, or else from their having the same p. With scenarios, a suggestion keeps an
    element at its own p through all of them. With devices, it halves an element's q.

    Examples
    --------
    Two new links that save nothing alone are together the best purchase.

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
    return as_sum(with_sides(subject, lambda event: event.increasing(question, limits)))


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
        total = suggestions.with_exposed_twins()
    saved = savings(total, base, offers, executor, work)
    now: tuple[Any, Any] = base.reliability, base.unreliability  # Floats: there are no symbols.
    ranked = Improvement(
        *now,
        ranking_of(total, offers, saved),
        routes=routes_of(total),
        is_once=is_once(total.system),
        estimate=base.estimate,
        budget=goals.most,
        _total=total,
    )
    if goals == (None, None) and not has_levels(total):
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
    describe = describer(event)
    gains = [_gain(network, o, describe(o), saved[o.name]) for o in offers if o.name in saved]
    return _greatest_first(gains, lambda gain: gain.saved)


def _greatest_first(gains: Sequence[Gain], size: Callable[[Gain], Any]) -> tuple[Gain, ...]:
    """Values that differ only by rounding keep their order."""
    return tuple(sorted(gains, key=lambda gain: numbers.rounded(size(gain), 9), reverse=True))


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
