"""What each candidate would save if it alone were bought.

Q is linear in each element. So a candidate saves the rise in its p times the element's Birnbaum
importance, which `importance` gives with all its digits. A new link starts at p = 0. Where a
purchase changes the event itself, such as a protected service's routes, each is solved anew.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any, NamedTuple, cast

from symrel.algebra.exact import Rationals
from symrel.algebra.tape import Tape
from symrel.analysis.importance.importance import (
    ElementImportance,
    Importance,
    cases_in,
    importance,
)
from symrel.analysis.sums.means import joint_error, mean
from symrel.analysis.values.probability import WIDE_ADVICE, probabilities, working_probabilities
from symrel.analysis.values.truncation import GLANCE
from symrel.decimals import as_decimal, wide_context
from symrel.engines.choose import AUTO, choose, is_swept
from symrel.engines.partitions import Planned
from symrel.errors import note
from symrel.events.event import Event, is_of_graph
from symrel.events.protection.event import leaves_no_choice, services_in, with_routes_chosen_anew
from symrel.events.protection.wishes import NotApplicableError
from symrel.events.routed import Reaches
from symrel.events.supply import as_load
from symrel.events.weighted import S, Subject, Weighted, as_sum, cases_of, with_systems
from symrel.limits import Budget, Limits
from symrel.model.candidates import Candidate, upgraded, with_candidates, with_new_links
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


def after_buying(subject: S, bought: Sequence[Candidate], limits: Limits) -> S:
    """The event or the sum as it would be made with a purchase written in, also in scenarios."""
    moved = partial(with_routes_chosen_anew, limits=limits)
    after = with_systems(subject, partial(with_candidates, candidates=bought), moved)
    if not isinstance(after, Weighted):
        return after
    scenarios = tuple(own._replace(p=upgraded(own.p, bought)) for own in after.scenarios)
    return cast(S, replace(after, scenarios=scenarios))


def with_idle_links(subject: S, candidates: Sequence[Candidate]) -> S:
    """With the new links among some candidates, which do not work."""
    return with_systems(subject, partial(with_new_links, candidates=candidates, idle=True))


def is_linear(total: Weighted, candidates: Sequence[Candidate]) -> bool:
    """Whether a purchase only raises probabilities, in one event that has all the new links."""
    if total.switching:
        # A new link with no device of its own makes two zones one.
        return all(candidate.element for candidate in candidates)
    wider = with_idle_links(total, candidates)
    # Under a hop limit, the first one-way link turns "every two terminals" into "from the first".
    changes_meaning = any(
        isinstance(atom, Reaches)
        and atom.max_hops is not None
        and len(atom.terminals) > 2
        and atom.network.directed != total.atoms[0].network.directed
        for atom in wider.atoms
    )
    protected = (found for own in wider.services for found in services_in(own.event))
    return not changes_meaning and all(map(leaves_no_choice, protected))


def savings(
    subject: Subject,
    base: Importance,
    candidates: Sequence[Candidate],
    executor: Executor | None,
    budget: Budget,
) -> dict[str, Saving]:
    """For each candidate by name. `base` is the importance in the network as it is."""
    total, fresh = as_sum(subject), dict[str, Saving]()
    if not is_linear(total, candidates):
        plain = [offer for offer in candidates if offer.element and total.switching]
        fresh = _by_fresh_runs(total, [c for c in candidates if c not in plain], executor, budget)
        candidates = plain
    cases, each = [case for case in cases_of(total) if case.share], []
    for left, case, own in zip(count(len(cases), -1), cases, cases_in(base)):
        offers = [
            replace(c, p=case.scenario.p.get(c.name, c.p)) if c.source is not None else c
            for c in candidates
        ]
        each.append(_in_one_case(case.part, own, offers, executor, budget, _ESTIMATING / left))
    shares, found = [case.share for case in cases], {}
    with localcontext(wide_context(30)):
        for name in (offer.name for offer in candidates):
            if None not in (parts := [own[name] for own in each]):
                *columns, errors = zip(*parts, strict=True)
                means = (mean(shares, column) for column in columns)
                found[name] = Saving._make((*means, joint_error(shares, errors)))
    if unknown := [offer.name for offer in candidates if offer.name not in found]:
        note(f"Left out {listed(unknown)}: the samples do not tell what that would save.")
    return found | fresh


def _in_one_case(
    part: Weighted,
    base: Importance,
    candidates: Sequence[Candidate],
    executor: Executor | None,
    budget: Budget,
    estimating_share: float,
) -> dict[str, Any]:
    """A saving, or None, for each."""
    names = (element.name for element in part.system.elements)
    now = dict(zip(names, working_probabilities(part.system, False), strict=True))
    found, new, twins = dict[str, Saving | None](), [], _twins(part, candidates)
    for offer in candidates:
        if not (name := offer.element or twins.get(offer.name)):
            new.append(offer)
            continue
        before = now.get(name, Fraction(1))
        if offer.element:
            after = upgraded({name: before}, [offer])[name]
        else:
            after = 1 - (1 - offer.p) * (1 - before)
        if after == before:
            r, q = (rounded(side, 17) for side in (base.reliability, base.unreliability))
            found[offer.name] = Saving(Decimal(0), r, q, Decimal(0) if base.estimate else None)
        else:
            found[offer.name] = _saving(base[name], before, after)
    if base.estimate and new:
        limits = budget.part(estimating_share * budget.remaining).limits
        found |= _of_new_links(part, new, limits, True)
    elif batches := list(_batches(part.services[0].event, new, budget)):
        for own in mapped(partial(_of_new_links, part), batches, executor, budget, _STAGE):
            found |= own
    return found


def _twins(part: Weighted, candidates: Sequence[Candidate]) -> dict[str, str]:
    """For new links that do just what an old one does, that one. The two are then one element."""
    is_plain = all(is_of_graph(own.event) for own in part.services) and not part.switching
    if not is_plain or not all(as_load(atom) or atom.goal is not None for atom in part.atoms):
        return {}
    network, groups = part.atoms[0].network, defaultdict[Hashable, set[str]](set)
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
    event: Weighted, candidates: Sequence[Candidate], executor: Executor | None, budget: Budget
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


def _exact_q(total: Weighted, limits: Limits) -> Fraction:
    if total.switching:
        return Fraction(
            probabilities(total, exact=True, digits=None, method=AUTO, limits=limits).fails
        )
    budget, q = Budget(limits, WIDE_ADVICE), Fraction(0)
    for case in cases_of(total):
        algebra = Rationals(working_probabilities(case.part.system, False))
        for _, event, weight, _ in case.part.services:
            _, down, whole = choose(event, AUTO, budget)(event, algebra, budget)
            q += case.scenario.probability * weight * Fraction(down, whole)
    return q / total.total_weight


def _exact_q_with(
    event: Weighted, offer: Candidate, limits: Limits
) -> Fraction | NotApplicableError:
    try:
        return _exact_q(after_buying(event, [offer], limits), limits)
    except NotApplicableError as refusal:
        return refusal


def _of_new_links(
    event: Weighted, links: list[Candidate], limits: Limits, estimate: bool = False
) -> dict[str, Saving | None]:
    found = importance(with_idle_links(event, links), estimate=estimate, limits=limits)
    return {link.name: _saving(found[link.name], Fraction(0), link.p) for link in links}


def planned_seconds(event: Event, candidates: Sequence[Candidate], budget: Budget) -> float | None:
    """The time of a run with the new links among some candidates, if that can be foreseen."""
    wider = with_idle_links(event, candidates)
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
