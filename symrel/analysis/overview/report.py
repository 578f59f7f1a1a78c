"""All the main answers about an event, each within a share of the time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, TypeVar

from symrel.analysis.asymptotics.asymptotics import Asymptotics, asymptotics
from symrel.analysis.bounds.bounds import DEFAULT_SECONDS as BOUND_SECONDS, Bounds, bounds
from symrel.analysis.estimates.estimate import Estimate, estimate, narrowed
from symrel.analysis.importance.importance import (
    ElementImportance,
    Importance,
    importance,
    ranked_by,
)
from symrel.analysis.improvements.gains import savings
from symrel.analysis.improvements.improve import (
    Candidates,
    Gain,
    Improvement,
    checked_goals,
    improved,
    increasing_sum,
    ranking_of,
)
from symrel.analysis.improvements.suggestions import Suggestions
from symrel.analysis.overview.summary import Summary, summarise
from symrel.analysis.polynomials.polynomial import Polynomial, polynomial
from symrel.analysis.sets.counts import count_cuts
from symrel.analysis.sets.minimal_sets import Cut, minimal_cuts
from symrel.analysis.sums.estimates import parts_of
from symrel.analysis.sums.values import Contribution, contributions, service_levels
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import Probabilities, probabilities
from symrel.analysis.values.service_level import (
    ServiceLevel,
    WithServiceLevel,
    level_within,
    service_level,
)
from symrel.engines.choose import AUTO
from symrel.errors import InputError, LimitError
from symrel.events.event import Event, is_of_graph
from symrel.events.sides import oriented, with_sides
from symrel.events.weighted import (
    Subject,
    Weighted,
    as_sum,
    checked_subject,
    has_levels,
    with_systems,
)
from symrel.limits import Budget, Limits, why_left_out
from symrel.model.candidates import Candidate, checked_candidates
from symrel.model.failure.element_probabilities import has_symbols, numeric_probabilities
from symrel.model.failure.probability import is_symbolic
from symrel.model.failure.repairs import repair_hours
from symrel.model.system import as_once, is_once, top_event
from symrel.notation.views import Tabulated
from symrel.remedies import analysis, option
from symrel.typing import Hours, NumberLike

T = TypeVar("T")

DEFAULT_SECONDS = 60
_SHORT_TERMS, _MOST_ELEMENTS = 14, 100
# Beside an estimate the bounds are a cross-check. Beside an exact answer only the JSON has them.
_CHECK_SECONDS, _UNSHOWN_SECONDS, _CHECK_TERMS = 10, 2, 2_000
_ERROR = 0.005
_TWINS, _CUTS = 8, 10


@dataclass(frozen=True, repr=False)
class Report(Tabulated, WithServiceLevel, views="overview.screen"):
    """The main answers about a service, as `report` returns them.

    It prints as the command's report. A part that could not be found is None, and `left_out` has
    the reason. A weighted sum has no polynomial, asymptotics or bounds.

    Attributes
    ----------
    event
        The event that the service works, or the weighted sum.
    summary
        The counts of nodes, links and other parts.
    polynomial
        The reliability polynomial, if there are at most 100 links or components and it has at most
        14 terms.
    asymptotics
        The leading term of Q. Like the polynomial, it describes the structure, and numbers for the
        probabilities play no part in it.
    importance
        Every element's measures. Where they could not be solved they are estimated, and then have
        their own `estimate`.
    bounds
        Certain bounds on R and Q.
    left_out
        The parts that passed a limit or lack their input, each with the reason.
    values
        R and Q before rounding, as `holds` and `fails`, with the `method` that found them.
    estimate
        The estimate of R and Q, only where they could not be solved.
    fixes
        The candidates that save any downtime alone, the best first. An estimated saving must exceed
        its error.
    level
        The verdict on `at_least`, or None. It has `at_least`, `meets`, the `margin` of R over the
        level, and `margin_minutes_per_year`.
    has_candidates
        Whether the fixes are from the caller's candidates, and not symrel's suggestions.
    cuts, cut_count
        For a fault tree, its ten likeliest minimal cuts, and the number of all of them.
    purchase
        The set to buy, if a budget was given or a level is missed.
    services, scenarios
        For a weighted sum, what each of them contributes.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.report(sr.connected(sr.read("bridge"), ["1", "4"]), at_least="97%")
    >>> round(result.reliability, 10), result.meets, result.causes[-1].name
    (0.97848, True, 'e3')
    """

    event: Subject
    summary: Summary
    polynomial: Polynomial | None
    asymptotics: Asymptotics | None
    importance: Importance | None
    bounds: Bounds | None
    left_out: Mapping[str, str]
    values: Probabilities | None
    estimate: Estimate | None = None
    fixes: tuple[Gain, ...] = ()
    level: ServiceLevel | None = None
    has_candidates: bool = False
    cuts: tuple[Cut, ...] = ()
    cut_count: int | None = None
    purchase: Improvement | None = None
    services: tuple[Contribution, ...] = ()
    scenarios: tuple[Contribution, ...] = ()

    @property
    def reliability(self) -> float | None:
        """R, or None if it could not be solved. There may then be an `estimate`."""
        return delivered(self.values.holds) if self.values else None

    @property
    def unreliability(self) -> float | None:
        """Q, or None if it could not be solved. There may then be an `estimate`."""
        return delivered(self.values.fails) if self.values else None

    @cached_property
    def causes(self) -> tuple[ElementImportance, ...]:
        """The elements that cause any downtime, by their share of it: their `criticality`.

        If the shares are estimated, one that does not exceed its error is left out.
        """
        ranked = ranked_by(self.importance, "criticality").elements if self.importance else ()
        return tuple(
            element
            for element in ranked
            if (element.criticality or 0) > (element.criticality_error or 0)
        )


class _Parts:
    """Does each part within its share of the time, and notes why any is left out."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.left_out: dict[str, str] = {}

    def attempt(self, name: str, share: float, work: Callable[[Limits], T]) -> T | None:
        try:
            return work(self._budget.part(share * self._budget.limits.seconds).limits)
        except LimitError as error:
            self.left_out[name] = why_left_out(error)
        except InputError as error:
            self.left_out[name] = str(error)
        return None


def report(
    event: Subject,
    *,
    limits: Limits | None = None,
    at_least: NumberLike | None = None,
    mttr: Hours | None = None,
    candidates: Candidates | None = None,
    budget: NumberLike | None = None,
    once: bool = False,
) -> Report:
    """Report a service's availability, the causes of its downtime and the best fixes.

    The leading term, the polynomial if it is short, and certain bounds come with them.

    Parameters
    ----------
    event
        An event, or a sum from `weighted`. A monotone event and its complement give the same
        result. Without probabilities, an event still gets its leading term and its polynomial.
    limits
        The most time, memory and terms that it may take; without it, 60 s. See `Limits`.
    at_least
        A level for R to check, such as ``"99.999%"``. If it is missed, the report has the cheapest
        set of fixes that meets it.
    mttr
        The mean times to repair, in hours or as durations: one for all elements, an array in their
        order, or a mapping from elements or classes. By default they are the file's. They
        add how often an outage comes, and how long it lasts.
    candidates
        The fixes to try, as in `improve`. By default they are a second copy for each of the eight
        main causes, and some new links nearby. A fault tree has none by default.
    budget
        The most that may be spent. The report then has the best set to buy.
    once
        Whether the probabilities are chances on one occasion, so that no result is worded as
        downtime in a year.

    Returns
    -------
    Report
        The answers, with the whole results behind them.

    Raises
    ------
    InputError
        If an argument is wrong, or if a level, a budget, candidates or a weighted sum come without
        numbers for all probabilities.
    LimitError
        If the events of a weighted sum have levels that cannot be checked within the limits.

    Notes
    -----
    Each part has a share of the time. A part that would pass a limit, or lacks its input, is left
    out with the reason, and the rest still appears. Where R and Q, or the causes and fixes, cannot
    be solved, they are estimated.

    Examples
    --------
    Any two links cut a cycle of four, which has no probabilities here.

    >>> import symrel as sr
    >>> result = sr.report(sr.connected(sr.read("cycle:4")))
    >>> result.asymptotics.term, list(result.left_out)
    (6*h^2, ['reliability', 'importance', 'bounds'])
    """
    work = Budget(Limits(seconds=DEFAULT_SECONDS) if limits is None else limits)
    subject = with_sides(checked_subject(event, mttr), partial(_service, limits=work.limits))
    subject = with_systems(subject, as_once) if once else subject
    system, parts = subject.system, _Parts(work)
    # What was asked for outright is refused if it is wrong, and not merely left out.
    goals = checked_goals(budget, at_least)
    if goals != (None, None) or candidates is not None or isinstance(subject, Weighted):
        numeric_probabilities(system, 20)
    offers = None if candidates is None else checked_candidates(system, candidates)
    if any(map(is_symbolic, repair_hours(system, mttr))) and not has_symbols(system):
        raise InputError(
            f"A report needs numbers for the repair times. {analysis('frequency')} takes symbols."
        )
    result = _with_causes(subject, mttr, parts)
    result = replace(result, has_candidates=offers is not None)
    result = _of_sum(result, subject, work) if isinstance(subject, Weighted) else result
    result = _with_mathematics(result, subject, parts) if isinstance(subject, Event) else result
    # A basic event may be a storm or a mistake, for which there is no standby.
    base = result.importance if offers is not None or not top_event(system) else None
    if base:
        fixes = parts.attempt("fixes", 0.25, lambda own: _fixes(as_sum(subject), base, offers, own))
        result = replace(result, fixes=fixes or ())
        if offers and fixes == ():
            amount = "more than its error" if base.estimate else "anything"
            parts.left_out["fixes"] = (
                f"No candidate saves {amount} alone: see {analysis('improve')}."
            )
    result = _with_bounds(result, subject, parts) if isinstance(subject, Event) else result
    if goals.level is not None:
        result = replace(result, level=_verdict(result, goals.level, work))
    is_wanted = goals.most is not None or result.meets is False
    if is_wanted and not base:
        needs = option("candidates") if result.importance else "the causes"
        parts.left_out["purchase"] = f"It needs {needs}."
    if is_wanted and base:

        def bought(own: Limits) -> Improvement:
            total = increasing_sum(subject, "A purchase", own)
            return improved(total, base, offers, goals, None, Budget(own))

        result = replace(result, purchase=parts.attempt("purchase", 0.4, bought))
    return result


def _service(event: Event, limits: Limits) -> Event:
    # Of connections that must work and others that must fail, none is "the service".
    is_of_several = is_of_graph(event) and len(event.atoms) > 1
    return event.increasing("A report") if is_of_several else oriented(event, limits)


def _has_numbers(subject: Subject) -> bool:
    return not any(e.p is None or is_symbolic(e.p) for e in subject.system.elements)


def _with_causes(subject: Subject, mttr: Hours | None, parts: _Parts) -> Report:
    """R and Q and the importance: solved, or else estimated."""

    def causes(share: float, *, are_estimated: bool) -> Importance | None:
        reason = parts.left_out.pop("importance", None)
        work = partial(importance, subject, mttr=mttr, estimate=are_estimated)
        found = parts.attempt("importance", share, lambda own: work(limits=own))
        parts.left_out.update({"importance": reason} if reason and not found else {})
        return found

    solve = partial(probabilities, subject, exact=False, digits=None, method=AUTO)
    estimated = ranking = None
    if values := parts.attempt("reliability", 0.35, lambda own: solve(limits=own)):
        ranking = causes(0.3, are_estimated=False) or causes(0.4, are_estimated=True)
    elif not _has_numbers(subject):
        parts.left_out["importance"] = "It needs the reliability."
    elif ranking := causes(0.6, are_estimated=True):
        estimated = ranking.estimate
    else:
        rough = partial(estimate, subject, error=_ERROR)
        estimated = parts.attempt("estimate", 0.4, lambda own: rough(limits=own))
    summary = summarise(subject.system)
    return Report(subject, summary, None, None, ranking, None, parts.left_out, values, estimated)


def _of_sum(result: Report, total: Weighted, budget: Budget) -> Report:
    found = result.estimate and parts_of(result.estimate)
    if result.values:
        found = result.values, service_levels(total, result.values, budget.limits)
    elif not found and has_levels(total):
        budget.refuse("The levels cannot be checked. " + result.left_out["reliability"])
    services, scenarios = contributions(total, *found) if found else ((), ())
    return replace(result, services=services, scenarios=scenarios)


def _with_mathematics(result: Report, event: Event, parts: _Parts) -> Report:
    found = parts.attempt("leading term", 0.15, lambda share: asymptotics(event, limits=share))
    if found and found.powers.symbols:
        found = None
        parts.left_out["leading term"] = (
            f"Its exponents have symbols: {analysis('asymptotics')} gives the regions."
        )
    result = replace(result, asymptotics=found, polynomial=_short_polynomial(event, parts))
    is_plain_tree = top_event(event.system) and result.values and not event.atoms
    cuts = parts.attempt("cuts", 0.3, partial(_cuts, event)) if is_plain_tree else None
    return replace(result, cuts=cuts[0], cut_count=cuts[1]) if cuts else result


def _with_bounds(result: Report, event: Event, parts: _Parts) -> Report:
    if not _has_numbers(event):
        parts.left_out["bounds"] = "They need a number for each probability."
        return result
    guess = result.estimate
    most = _UNSHOWN_SECONDS if result.values else _CHECK_SECONDS if guess else BOUND_SECONDS
    found = parts.attempt("bounds", 0.9, partial(_bounds, event, most))
    return replace(
        result, bounds=found, estimate=narrowed(guess, found) if guess and found else guess
    )


def _short_polynomial(event: Event, parts: _Parts) -> Polynomial | None:
    network = event.network
    reason = f"It is not tried above {_MOST_ELEMENTS} {'links' if network else 'components'}."
    if len(network.links if network else event.system.elements) <= _MOST_ELEMENTS:
        found = parts.attempt("polynomial", 0.05, lambda share: polynomial(event, limits=share))
        if found is None or sum(map(bool, found.coefficients)) <= _SHORT_TERMS:
            return found
        reason = "It is long."
    parts.left_out["polynomial"] = f"{reason} See {analysis('polynomial')}."
    return None


def _cuts(event: Event, limits: Limits) -> tuple[tuple[Cut, ...], int]:
    found: Any = tuple(minimal_cuts(event, likeliest=_CUTS, limits=limits))
    return found, count_cuts(event, limits=limits)


def _fixes(
    event: Weighted, base: Importance, offers: list[Candidate] | None, limits: Limits
) -> tuple[Gain, ...]:
    budget = Budget(limits)

    def ranked(own: list[Candidate], share: Budget) -> tuple[Gain, ...]:
        gains = ranking_of(event, own, savings(event, base, own, None, share))
        return tuple(gain for gain in gains if gain.is_sure)

    if offers is not None:
        return ranked(offers, budget)
    suggestions = Suggestions(event, base)
    spares = suggestions.offers(_TWINS)
    event = suggestions.with_exposed_twins()
    # Twins need no further run, as links between other nodes do.
    if not base.estimate:
        with suppress(LimitError):
            return ranked([*spares, *suggestions.bypasses()], budget.part(budget.remaining / 2))
    return ranked(spares, budget)


def _bounds(event: Event, seconds: float, share: Limits) -> Bounds:
    most = replace(share, seconds=min(share.seconds, seconds), terms=min(share.terms, _CHECK_TERMS))
    return bounds(event, limits=most)


def _verdict(result: Report, level: Fraction, budget: Budget) -> ServiceLevel:
    if result.values:
        return service_level(lambda: result.event, level, result.values, budget.limits)
    verdict = ServiceLevel(level, None, None)
    for known in (result.bounds, result.estimate):
        if known and verdict.meets is None:
            guess = result.estimate and result.estimate.unreliability
            verdict = level_within(
                level, known.unreliability_lower, known.unreliability_upper, guess
            )
    return replace(verdict, is_once=is_once(result.event.system))
