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
    DEFAULT_CONFIDENCE,
    DEFAULT_SECONDS,
    Estimate,
    with_slopes,
)
from symrel.analysis.estimates.tally import Slopes
from symrel.analysis.formulas.element_symbols import stand_ins
from symrel.analysis.formulas.symbolic_values import as_one_fraction
from symrel.analysis.importance.conditionals import STAGE, Conditional, Conditionals
from symrel.analysis.importance.estimated import estimated_conditionals, margin
from symrel.analysis.importance.solving import recorded, solved
from symrel.analysis.values.precision import checked_digits, delivered_beside_symbols
from symrel.decimals import as_decimal, wide_context
from symrel.engines.choose import AUTO
from symrel.errors import InputError
from symrel.events.event import Event, checked_event
from symrel.events.sides import oriented
from symrel.limits import Budget, Limits
from symrel.model.failure.element_probabilities import has_symbols, numeric_probabilities
from symrel.model.failure.repairs import missing_repairs, repair_hours
from symrel.model.places import places_of
from symrel.model.system import System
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
    """

    reliability: Any
    unreliability: Any
    elements: tuple[ElementImportance, ...]
    outages_per_year: Any
    mean_outage_hours: Any
    left_out: Mapping[str, str]
    system: System = field(compare=False)
    estimate: Estimate | None = None

    @cached_property
    def places(self) -> dict[str, str]:
        """Each link's ends, and each component's label."""
        return places_of(self.system)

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


def element_label(result: Importance, name: str) -> str:
    """An element's name, with its ends if it is a link."""
    return f"{name}: {place}" if (place := result.places.get(name)) else name


def importance(
    event: Event,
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
    budget, event = Budget(limits, "" if estimate else advice), checked_event(event)
    event = oriented(event, budget.limits)
    system, digits = event.system, checked_digits(exact, digits)
    repairs = repair_hours(system, mttr)
    if estimate:
        if exact or digits or any(map(is_expression, repairs)):
            raise InputError("An estimate has no fractions, further digits or symbols.")
        own = with_slopes(event, error, DEFAULT_CONFIDENCE, seed, AUTO, executor, budget.limits)
        # The runs may have used all the time, and what is left to do is brief.
        return _estimated(event, *own, repairs, Budget(Limits(memory=budget.memory)))
    if has_symbols(system):
        symbols = stand_ins(system)
        found = recorded(event, budget).in_symbols(symbols)
        return _measured(event, symbols, found, repairs, lambda value: value, budget)
    values = numeric_probabilities(system, None if exact else (digits or _DIGITS) + 20)
    deliver = partial(delivered_beside_symbols, exact=exact, digits=digits)
    if any(map(is_expression, repairs)):
        found = solved(event, values, None, budget)
        return _measured(event, values, found, repairs, deliver, budget)
    correct = None if exact else digits + 2 if digits else _DIGITS
    found = solved(event, values, correct, budget)
    with localcontext(wide_context((correct or 0) + 2 * _DIGITS)):
        hours = repairs if exact else [time and as_decimal(time) for time in repairs]
        return _measured(event, values, found, hours, deliver, budget)


def _estimated(
    event: Event, whole: Estimate, slopes: Slopes | None, repairs: Sequence[Any], budget: Budget
) -> Importance:
    assert slopes is not None
    values, deliver = (
        numeric_probabilities(event.system, 30),
        partial(delivered_beside_symbols, exact=False, digits=None),
    )
    with localcontext(wide_context(30)):
        found, errors = estimated_conditionals(event, values, whole, slopes, budget)
        hours = [time and as_decimal(time) for time in repairs]
        result = _measured(event, values, found, hours, deliver, budget)
        changes, reach = {}, margin(whole)
        for element, p, own, error in zip(
            event.system.elements, values, found.elements, errors, strict=True
        ):
            change: dict[str, Any] = dict.fromkeys(
                _NEED_BIRNBAUM if p == 1 else _NEED_BIRNBAUM + _NEED_POTENTIAL
            )
            if error is not None:
                change = {"birnbaum_error": deliver(error)}
            if found.q and (error is not None or p == 1):
                # A share is a ratio, whose two relative errors add in squares.
                terms = as_decimal(1 - p) * (error or 0), own.potential * reach / found.q
                change["criticality_error"] = deliver(
                    (terms[0] ** 2 + terms[1] ** 2).sqrt() / found.q
                )
            changes[element.name] = change
    elements = tuple(replace(element, **changes[element.name]) for element in result.elements)
    return replace(result, elements=elements, estimate=whole)


def _measured(
    event: Event,
    values: Sequence[Any],
    found: Conditionals,
    repairs: Sequence[Any],
    deliver: Callable[[Any], Any],
    budget: Budget,
) -> Importance:
    system = event.system
    names = [element.name for element in system.elements]
    missing = _NOT_MONOTONE if False in event.signs else missing_repairs(system, values, repairs)

    def ratio(numerator: Any, denominator: Any) -> Any:
        if denominator == 0:
            return None if numerator == 0 else math.inf
        return deliver(numerator / denominator)

    def measures(name: str, p: Any, given: Conditional, hours: Any) -> ElementImportance:
        budget.tick(STAGE)
        potential = given.potential
        q = as_decimal(1 - p) if is_rounded else as_one_fraction(1 - p, budget)
        # An element fails q / MTTR times an hour, and each time is critical with its importance.
        outages.append(potential * _YEAR / hours if hours else 0 * potential)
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
            ratio(given.q_down * q, found.q),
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
