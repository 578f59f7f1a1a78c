"""What each candidate would save if it alone were bought.

Q is linear in each element. So a candidate saves the rise in its p times the element's Birnbaum
importance, which `importance` gives with all its digits. A new link starts at p = 0. Where a
purchase changes the event itself, such as a protected service's routes, each is solved anew.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from symrel.algebra.exact import Rationals
from symrel.algebra.tape import Tape
from symrel.analysis.importance.importance import ElementImportance, Importance, importance
from symrel.analysis.values.probability import WIDE_ADVICE, working_probabilities
from symrel.analysis.values.truncation import GLANCE
from symrel.decimals import as_decimal, wide_context
from symrel.engines.choose import AUTO, choose, is_swept
from symrel.engines.partitions import Planned
from symrel.errors import note
from symrel.events.event import Event, is_of_graph
from symrel.events.protection.event import leaves_no_choice, services_in, with_routes_chosen_anew
from symrel.events.protection.wishes import NotApplicableError
from symrel.events.routed import Reaches
from symrel.limits import Budget, Limits
from symrel.model.candidates import Candidate, with_candidates, with_new_links
from symrel.model.elements import Link
from symrel.notation.numbers import rounded
from symrel.notation.text import listed
from symrel.workers import mapped

# New links share a run while they make it at most this much longer, or leave it this quick.
_SLOWDOWN, _QUICK_SECONDS = 3, 0.2
# The share of the time left in which the new links are estimated.
_ESTIMATING = 0.5
_STAGE = "working out the candidates"


class Saving(NamedTuple):
    """By how much Q falls, and what R and Q then are. An estimate has the `error` of the first."""

    saved: Decimal
    reliability: Decimal
    unreliability: Decimal
    error: Decimal | None = None


def after_buying(event: Event, bought: Sequence[Candidate], limits: Limits) -> Event:
    """The event as it would be made on the network with a purchase written in."""
    return with_routes_chosen_anew(event, with_candidates(event.system, bought), limits)


def is_linear(event: Event, candidates: Sequence[Candidate]) -> bool:
    """Whether a purchase only raises probabilities, in one event that has all the new links."""
    wider = event.on(with_new_links(event.system, candidates, idle=True))
    # Under a hop limit, the first one-way link turns "every two terminals" into "from the first".
    changes_meaning = any(
        isinstance(atom, Reaches)
        and atom.max_hops is not None
        and len(atom.terminals) > 2
        and atom.network.directed != event.atoms[0].network.directed
        for atom in wider.atoms
    )
    return not changes_meaning and all(map(leaves_no_choice, services_in(wider)))


def savings(
    event: Event,
    base: Importance,
    candidates: Sequence[Candidate],
    executor: Executor | None,
    budget: Budget,
) -> dict[str, Saving]:
    """For each candidate by name. `base` is the importance in the network as it is."""
    if not is_linear(event, candidates):
        return _by_fresh_runs(event, candidates, executor, budget)
    names = (element.name for element in event.system.elements)
    now = dict(zip(names, working_probabilities(event.system, False), strict=True))
    found, new, twins = dict[str, Saving | None](), [], _twins(event, candidates)
    for offer in candidates:
        if name := offer.element or twins.get(offer.name):
            after = offer.p if offer.element else 1 - (1 - offer.p) * (1 - now[name])
            if after != now[name] or not base.estimate:
                found[offer.name] = _saving(base[name], now[name], after)
        else:
            new.append(offer)
    if base.estimate and new:
        found |= _of_new_links(event, new, budget.part(_ESTIMATING * budget.remaining).limits, True)
    elif batches := list(_batches(event, new, budget)):
        for own in mapped(partial(_of_new_links, event), batches, executor, budget, _STAGE):
            found |= own
    if unknown := [name for name, saving in found.items() if saving is None]:
        note(f"Left out {listed(unknown)}: the samples do not tell what that would save.")
    return {name: saving for name, saving in found.items() if saving}


def _twins(event: Event, candidates: Sequence[Candidate]) -> dict[str, str]:
    """For new links that do just what an old one does, that one. The two are then one element."""
    if not is_of_graph(event) or any(atom.goal is None for atom in event.atoms):
        return {}
    network, groups = event.atoms[0].network, defaultdict[Hashable, set[str]](set)
    for group in network.groups:
        for name in group.links:
            groups[name].add(group.name)

    def key(link: Link | Candidate, own_groups: Iterable[str]) -> Hashable:
        ends = link.source, link.target
        return ends if link.directed else frozenset(ends), frozenset(own_groups)

    old = {key(link, groups[link.name]): link.name for link in network.links}
    return {c.name: old[own] for c in candidates if (own := key(c, c.groups)) in old}


def _saving(element: ElementImportance, before: Fraction, after: Fraction) -> Saving | None:
    def mean(if_up: Any, if_down: Any) -> Decimal:
        return as_decimal(after) * rounded(if_up, 17) + as_decimal(1 - after) * rounded(if_down, 17)

    if element.birnbaum is None:
        return None
    with localcontext(wide_context(30)):
        error = element.birnbaum_error
        return Saving(
            as_decimal(after - before) * rounded(element.birnbaum, 17),
            mean(element.reliability_if_up, element.reliability_if_down),
            mean(element.unreliability_if_up, element.unreliability_if_down),
            None if error is None else as_decimal(after - before) * rounded(error, 17),
        )


def _by_fresh_runs(
    event: Event, candidates: Sequence[Candidate], executor: Executor | None, budget: Budget
) -> dict[str, Saving]:
    """A saving is a difference of two runs, which are exact so that it keeps its digits."""
    before, found = _exact_q(event, budget.quiet().limits), {}
    results = mapped(partial(_exact_q_with, event), candidates, executor, budget, _STAGE)
    for candidate, q in zip(candidates, results, strict=True):
        if isinstance(q, NotApplicableError):
            note(f"Left out {candidate.name!r}: with it, the service cannot be laid out. {q}")
            continue
        with localcontext(wide_context(30)):
            found[candidate.name] = Saving(*map(as_decimal, (before - q, 1 - q, q)))
    return found


def _exact_q(event: Event, limits: Limits) -> Fraction:
    values, budget = working_probabilities(event.system, False), Budget(limits, WIDE_ADVICE)
    _, down, total = choose(event, AUTO, budget)(event, Rationals(values), budget)
    return Fraction(down, total)


def _exact_q_with(event: Event, offer: Candidate, limits: Limits) -> Fraction | NotApplicableError:
    try:
        return _exact_q(after_buying(event, [offer], limits), limits)
    except NotApplicableError as refusal:
        return refusal


def _of_new_links(
    event: Event, links: list[Candidate], limits: Limits, estimate: bool = False
) -> dict[str, Saving | None]:
    wider = event.on(with_new_links(event.system, links, idle=True))
    found = importance(wider, estimate=estimate, limits=limits)
    return {link.name: _saving(found[link.name], Fraction(0), link.p) for link in links}


def planned_seconds(event: Event, candidates: Sequence[Candidate], budget: Budget) -> float | None:
    """The time of a run with the new links among some candidates, if that can be foreseen."""
    wider = event.on(with_new_links(event.system, candidates, idle=True))
    if not is_swept(wider, budget):
        return None
    plan = Planned(wider, Tape(len(wider.system.elements), budget), budget, GLANCE).plan
    return plan.total.seconds if plan else 0


def _batches(event: Event, links: list[Candidate], budget: Budget) -> Iterator[list[Candidate]]:
    """New links widen a network, unless they lie beside old ones."""
    if not links or (alone := planned_seconds(event, [], budget)) is None:
        yield from ([link] for link in links)
        return
    stack = [links]
    while stack:
        batch, most = stack.pop(), max(_SLOWDOWN * alone, _QUICK_SECONDS)
        if len(batch) == 1 or (planned_seconds(event, batch, budget) or 0) <= most:
            yield batch
        else:
            stack += batch[len(batch) // 2 :], batch[: len(batch) // 2]
