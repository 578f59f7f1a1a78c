"""How much each element matters, and how often the service is out."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from symrel.analysis.estimates.estimate import (
    DEFAULT_SECONDS,
    Estimate,
)
from symrel.analysis.formulas.element_symbols import stand_ins
from symrel.analysis.formulas.symbolic_values import as_one_fraction
from symrel.analysis.importance.conditionals import STAGE, Conditional, Conditionals
from symrel.analysis.importance.estimated import estimated_cases, margin
from symrel.analysis.importance.sums import carried_over, mixed, of_case
from symrel.analysis.sums.means import mean
from symrel.analysis.values.precision import checked_digits, delivered_beside_symbols
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError
from symrel.events.sides import oriented
from symrel.events.weighted import Subject, Weighted, as_sum, cases_of, checked_subject, with_events
from symrel.limits import Budget, Limits
from symrel.model.failure.element_probabilities import has_symbols, numeric_probabilities
from symrel.model.failure.repairs import NOT_ONCE, missing_repairs, repair_hours
from symrel.model.places import places_of, shown_names
from symrel.model.system import System, is_once, top_event
from symrel.notation.numbers import (
    is_expression,
    rounded,
)
from symrel.notation.text import suggestion
from symrel.notation.units import HOURS
from symrel.notation.views import Tabulated
from symrel.remedies import Advice, option

_DIGITS = 10
_YEAR = int(HOURS["years"])
_NOT_MONOTONE = "are counted only for a monotone event, since here a repair can start one"
_ADVICE = "With {}, or by the dominant links ({{asymptotics}}), far wider networks are in reach."
DEFAULT_ERROR = 0.02
# What stays unknown of an element that never fails, and what more of one that never works.
_NEED_BIRNBAUM = (
    "birnbaum",
    "risk_achievement_worth",
    "reliability_if_down",
    "unreliability_if_down",
)
_NEED_POTENTIAL = (
    "criticality",
    "improvement_potential",
    "risk_reduction_worth",
    "reliability_if_up",
    "unreliability_if_up",
)


@dataclass(frozen=True)
class ElementImportance:
    """The measures of one element, which fails with q. One that would be 0/0 is None.

    `birnbaum` is Q if it is down less Q if it is up, and `improvement_potential` q times that.
    `criticality` is that potential over Q. `risk_achievement_worth` is Q if it is down over Q,
    and `risk_reduction_worth` Q over Q if it is up. `outages_per_year` are those that it starts.
    `diagnostic` is the probability that it is down, given an outage. What other tools call
    Fussell–Vesely is `criticality`, or `diagnostic`, or lies between the two.

    In an estimate, the true values lie within `birnbaum_error` and `criticality_error` of those
    given, each with 95% confidence. What the runs cannot tell of an element is None.
    """

    name: str
    birnbaum: Any
    criticality: Any
    improvement_potential: Any
    risk_achievement_worth: Any
    risk_reduction_worth: Any
    single_point_of_failure: bool
    reliability_if_up: Any
    unreliability_if_up: Any
    reliability_if_down: Any
    unreliability_if_down: Any
    outages_per_year: Any
    diagnostic: Any
    birnbaum_error: Any = None
    criticality_error: Any = None


@dataclass(frozen=True, repr=False)
class Importance(Tabulated, views="importance"):
    """`elements` has the highest Birnbaum importance first; `result[name]` gives one of them.

    Without repair times the outages are None, and `left_out` says what is missing. If the
    measures are estimated, `estimate` is that of R and Q from the same runs.

    For a weighted sum, R and Q are the means by weight. `expected_unserved` is the sum itself: Q
    times the `total_weight`.
    """

    reliability: Any
    unreliability: Any
    elements: tuple[ElementImportance, ...]
    outages_per_year: Any
    mean_outage_hours: Any
    left_out: Mapping[str, str]
    system: System = field(compare=False)
    estimate: Estimate | None = None
    total_weight: Fraction | None = None
    expected_unserved: Any = None
    _cases: tuple[Importance, ...] = field(default=(), compare=False)
    """Those of a sum that has several."""

    @cached_property
    def places(self) -> dict[str, str]:
        """Each link's ends, and each component's label."""
        return places_of(self.system)

    @cached_property
    def _shown(self) -> dict[str, str]:
        return shown_names(self.system)

    @cached_property
    def _by_name(self) -> dict[str, ElementImportance]:
        return {element.name: element for element in self.elements}

    def __getitem__(self, name: str) -> ElementImportance:
        if name not in self._by_name:
            advice = suggestion(str(name), self._by_name)
            raise InputError(f"There is no element {name!r}. {advice}")
        return self._by_name[name]


def ranked_by(result: Importance, measure: str) -> Importance:
    """With the highest of a measure first. Symbolic results keep their order."""

    def size(element: ElementImportance) -> Decimal:
        value = getattr(element, measure)
        return rounded(value or 0, _DIGITS - 1)

    if any(is_expression(getattr(element, measure)) for element in result.elements):
        return result
    return replace(result, elements=tuple(sorted(result.elements, key=size, reverse=True)))


def cases_in(result: Importance) -> tuple[Importance, ...]:
    """For each case of a sum that has any weight."""
    return result._cases or (result,)


def element_label(result: Importance, name: str) -> str:
    """An element's name, with its ends if it is a link."""
    return f"{name}: {place}" if (place := result.places.get(name)) else result._shown[name]


def importance(
    event: Subject,
    *,
    mttr: object = None,
    exact: bool = False,
    digits: int | None = None,
    estimate: bool = False,
    error: object = DEFAULT_ERROR,
    seed: int | None = 0,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Importance:
    """The importance of every element for an event. A monotone one and its complement are alike.

    For any other, Birnbaum's importance is below 0 where an element's failure helps the event.
    Floats have a relative error below 1e-10, however small they are; `exact` and `digits` are as
    in `probability`. Symbolic probabilities give SymPy expressions. `mttr` is the mean time to
    repair in hours, for all elements or by element or class; by default the file's. It may be
    symbolic too. The cost is a few times that of one `probability`.

    With `estimate`, it works at any size, as the function `estimate` does with the same `seed` and
    `executor`. It stops when no element's share of Q has an error above `error` times the largest
    share, or at the time limit, which is then 60 s unless `limits` is given.

    >>> import symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("b", "c")]).with_probabilities(0.9)
    >>> result = sr.importance(sr.connected(net), exact=True)
    >>> [(e.name, str(e.birnbaum), e.single_point_of_failure) for e in result.elements]
    [('e1', '99/100', True), ('e2', '9/100', False), ('e3', '9/100', False)]
    """
    advice = Advice(_ADVICE.format(option("estimate", True)))
    limits = Limits(seconds=DEFAULT_SECONDS) if estimate and limits is None else limits
    budget = Budget(limits, "" if estimate else advice)
    subject = with_events(checked_subject(event, mttr), partial(oriented, limits=budget.limits))
    total, digits = as_sum(subject), checked_digits(exact, digits)
    mttr = total.switching.mttr if total.switching else mttr
    repairs = repair_hours(total.system, mttr)
    is_written = has_symbols(total.system) or any(map(is_expression, repairs))
    if estimate and (exact or digits or is_written):
        raise InputError("An estimate has no fractions, further digits or symbols.")
    correct = None if exact or is_written else digits + 2 if digits else _DIGITS
    deliver: Callable[[Any], Any] = partial(delivered_beside_symbols, exact=exact, digits=digits)
    deliver = (lambda value: value) if has_symbols(total.system) else deliver

    def values_in(system: System) -> list[Any]:
        if has_symbols(system):
            return stand_ins(system)
        return numeric_probabilities(system, None if exact else (digits or _DIGITS) + 20)

    def measured(part: Weighted, found: Conditionals, runs: Estimate | None) -> Importance:
        hours = repairs if part.system is total.system else repair_hours(part.system, mttr)
        hours = [time and as_decimal(time) for time in hours] if correct else hours
        result = _measured(part, values_in(part.system), found, hours, deliver, budget)
        return _with_errors(result, found, runs, deliver) if runs else result

    cases, whole = [case for case in cases_of(total) if case.share], None
    each: list[tuple[Conditionals, Estimate | None]] = []
    with localcontext(wide_context((correct or 0) + 4 * _DIGITS)):
        if estimate:
            each, whole = estimated_cases(subject, error, seed, executor, budget)
            # The runs may have used all the time, and what is left to do is brief.
            budget = Budget(Limits(memory=budget.memory))
        for part in () if estimate else (case.part for case in cases):
            own = values_in(part.system), repair_hours(part.system, mttr) if part.switching else ()
            each.append((of_case(part, *own, correct, budget), None))
        results = [measured(case.part, *own) for case, own in zip(cases, each, strict=True)]
        result = results[0]
        if len(cases) > 1:
            terms = [
                (c.share, carried_over(own, values_in(c.part.system), c.part.system, total.system))
                for c, (own, _) in zip(cases, each, strict=True)
            ]
            found = mixed(terms)
            result = replace(measured(total, found, whole), _cases=tuple(results))
        if not isinstance(subject, Weighted):
            return result
        q = found.q if len(cases) > 1 else each[0][0].q
        return replace(
            result,
            estimate=whole,
            total_weight=total.total_weight,
            expected_unserved=deliver(mean([total.total_weight], [q])),
        )


def _with_errors(
    result: Importance, found: Conditionals, runs: Estimate, deliver: Callable[[Any], Any]
) -> Importance:
    changes, reach = {}, margin(runs)
    for element, own in zip(result.system.elements, found.elements, strict=True):
        change: dict[str, Any] = dict.fromkeys(_NEED_BIRNBAUM)
        if own.birnbaum_error is not None:
            change = {"birnbaum_error": deliver(own.birnbaum_error)}
        if own.potential_error is None:
            change |= dict.fromkeys(_NEED_POTENTIAL)
        elif found.q:
            # A share is a ratio, whose two relative errors add in squares.
            squares = own.potential_error**2 + (own.potential * reach / found.q) ** 2
            change["criticality_error"] = deliver(squares.sqrt() / found.q)
        changes[element.name] = change
    elements = tuple(replace(element, **changes[element.name]) for element in result.elements)
    return replace(result, elements=elements, estimate=runs)


def _measured(
    event: Weighted,
    values: Sequence[Any],
    found: Conditionals,
    repairs: Sequence[Any],
    deliver: Callable[[Any], Any],
    budget: Budget,
) -> Importance:
    system = event.system
    names = [element.name for element in system.elements]
    # In a sum, an element may fail in some cases alone.
    worst = [0 if given.blame else p for p, given in zip(values, found.elements, strict=True)]
    missing = _NOT_MONOTONE if False in event.signs else missing_repairs(system, worst, repairs)
    missing = NOT_ONCE if is_once(system) and not top_event(system) else missing

    def ratio(numerator: Any, denominator: Any) -> Any:
        if denominator == 0:
            return None if numerator == 0 else math.inf
        return deliver(numerator / denominator)

    def measures(name: str, p: Any, given: Conditional, hours: Any) -> ElementImportance:
        budget.tick(STAGE)
        potential = given.potential
        q = as_decimal(1 - p) if is_rounded else as_one_fraction(1 - p, budget)
        # An element fails q / MTTR times an hour, and each time is critical with its importance.
        starts = potential if given.starts is None else given.starts
        outages.append(starts * _YEAR / hours if hours else 0 * potential)
        return ElementImportance(
            name,
            deliver(given.birnbaum),
            ratio(potential, found.q),
            deliver(potential),
            ratio(given.q_down, found.q),
            ratio(found.q, given.q_up),
            given.r_down == 0 and given.r_up != 0,
            deliver(given.r_up),
            deliver(given.q_up),
            deliver(given.r_down),
            deliver(given.q_down),
            None if missing else deliver(outages[-1]),
            ratio(given.q_down * q if given.blame is None else given.blame, found.q),
        )

    outages: list[Any] = []
    is_rounded = isinstance(found.q, Decimal)
    elements = list(map(measures, names, values, found.elements, repairs))
    if isinstance(found.q, Fraction | Decimal):
        # Values that differ only by rounding keep the network's order.
        elements.sort(key=lambda element: -rounded(element.birnbaum, _DIGITS - 1))
    whole = deliver(found.r), deliver(found.q), tuple(elements)
    if missing:
        return Importance(*whole, None, None, {"outages": missing}, system)
    frequency = as_one_fraction(sum(outages, 0 * found.q), budget)
    length = ratio(found.q * _YEAR, frequency) if frequency != 0 else None
    return Importance(*whole, deliver(frequency), length, {}, system)
