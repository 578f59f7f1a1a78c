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
    margin,
)
from symrel.analysis.formulas.element_symbols import stand_ins
from symrel.analysis.formulas.symbolic_values import as_one_fraction
from symrel.analysis.importance.conditionals import STAGE, Conditional, Conditionals
from symrel.analysis.importance.estimated import estimated_cases
from symrel.analysis.importance.sums import carried_over, mixed, of_case
from symrel.analysis.sums.means import mean
from symrel.analysis.values.precision import checked_digits, delivered_beside_symbols
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError
from symrel.events.sides import oriented, with_sides
from symrel.events.weighted import Subject, Weighted, as_sum, cases_of, checked_subject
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
from symrel.typing import Hours, NumberLike, Value

_DIGITS = 10
_YEAR = int(HOURS["years"])
_NOT_MONOTONE = "are counted only for a monotone event, since here a repair can start one"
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
    """The importance measures of one element, as the result of `importance` holds them.

    The element fails with the probability q, and the service with Q. A ratio that would be 0/0 is
    None, and any other over 0 is infinite. In an estimate, what the runs cannot tell is None too,
    such as the Birnbaum importance of an element that never fails.

    What other tools call Fussell–Vesely importance is `criticality`, or `diagnostic`, or lies
    between the two.

    Attributes
    ----------
    name
        The element's name.
    birnbaum
        Q with the element down less Q with it up, which is ∂R/∂p.
    criticality
        The share of Q that would go if it never failed: its improvement potential over Q.
    improvement_potential
        By how much Q would fall if it never failed: q times its Birnbaum importance.
    risk_achievement_worth
        How many times higher Q is while it is down.
    risk_reduction_worth
        How many times lower Q would be if it never failed.
    single_point_of_failure
        Whether the service cannot work while it is down, but can while it is up.
    reliability_if_up, unreliability_if_up
        R and Q, given that it works.
    reliability_if_down, unreliability_if_down
        R and Q, given that it has failed.
    outages_per_year
        The outages that its failures start: its Birnbaum importance times q/MTTR, over a year. It
        is None where `Importance` has no outages.
    diagnostic
        The probability that it is down, given that the service is.
    birnbaum_error, criticality_error
        In an estimate, the true values lie within these of the given ones, each with 95%
        confidence. The other measures follow from those two, and have no stated error. Both are
        None if the measures were solved.

    Examples
    --------
    Either of two parallel links decides only while the other is down.

    >>> import symrel as sr
    >>> pair = sr.connected(sr.Network([("a", "b", 0.9), ("a", "b", 0.8)]))
    >>> first = sr.importance(pair, exact=True)["e1"]
    >>> first.birnbaum, first.criticality, first.risk_achievement_worth
    (Fraction(1, 5), Fraction(1, 1), Fraction(10, 1))
    """

    name: str
    birnbaum: Value | None
    criticality: Value | None
    improvement_potential: Value | None
    risk_achievement_worth: Value | None
    risk_reduction_worth: Value | None
    single_point_of_failure: bool
    reliability_if_up: Value | None
    unreliability_if_up: Value | None
    reliability_if_down: Value | None
    unreliability_if_down: Value | None
    outages_per_year: Value | None
    diagnostic: Value | None
    birnbaum_error: float | None = None
    criticality_error: float | None = None


@dataclass(frozen=True, repr=False)
class Importance(Tabulated, views="importance"):
    """The importance of every element, as `importance` returns it.

    ``result[name]`` gives one element's measures, and raises `InputError` for an unknown name.
    `to_frame` has a row for each element, and `plot.importance` draws the ranking.

    Attributes
    ----------
    reliability, unreliability
        R and Q of the service. For a weighted sum they are the means by weight.
    elements
        Each element's measures, with the highest Birnbaum importance first. With symbolic
        probabilities they keep their own order.
    outages_per_year, mean_outage_hours
        How often the service fails, and the mean length of an outage. They need a monotone event
        and a repair time for every element that can fail, and are otherwise None.
    left_out
        Under ``"outages"``, why those are None.
    system
        The network or system that the elements belong to.
    estimate
        If the measures are estimated, the estimate of R and Q from the same runs; otherwise None.
    total_weight, expected_unserved
        For a weighted sum, the sum of the weights, and Q times that; otherwise None.

    Examples
    --------
    A link that is down for 1% of the time, 12 hours at a time, fails 87.6/12 times a year.

    >>> import symrel as sr
    >>> result = sr.importance(sr.connected(sr.Network([("a", "b", 0.99)])), mttr=12, exact=True)
    >>> result.outages_per_year, result.mean_outage_hours
    (Fraction(73, 10), Fraction(12, 1))
    """

    reliability: Value
    unreliability: Value
    elements: tuple[ElementImportance, ...]
    outages_per_year: Value | None
    mean_outage_hours: Value | None
    left_out: Mapping[str, str]
    system: System = field(compare=False)
    estimate: Estimate | None = None
    total_weight: Fraction | None = None
    expected_unserved: Value | None = None
    _cases: tuple[Importance, ...] = field(default=(), compare=False)
    """Those of a sum that has several."""

    @cached_property
    def places(self) -> dict[str, str]:
        """By the elements' names, each link's ends and each component's label."""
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
    mttr: Hours | None = None,
    exact: bool = False,
    digits: int | None = None,
    estimate: bool = False,
    error: NumberLike = DEFAULT_ERROR,
    seed: int | None = 0,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Importance:
    """How much each element matters to a service, by Birnbaum's measure, criticality and others.

    Parameters
    ----------
    event
        Any event, or a sum from `weighted`. A monotone event and its complement give the same
        result. For any other, Birnbaum's importance is negative where a failure helps the event.
    mttr
        The mean times to repair, in hours or as durations: one for all elements, an array in their
        order, or a mapping from elements or classes. By default they are the file's. They
        may be symbolic. They add the outages in a year, with repairs taken to be independent.
    exact
        Whether to give fractions.
    digits
        The number of correct digits, in mpmath numbers. It cannot be combined with `exact`.
    estimate
        Whether to estimate the measures from runs like those of the function `estimate`, which
        works at any size. It takes no `exact`, `digits` or symbols.
    error
        An estimate stops when no element's share of Q has an error above this times the largest
        share, or at the time limit.
    seed, executor
        For an estimate, as in the function `estimate`.
    limits
        The most time, memory and terms that it may take. Without it, an estimate has 60 s. See
        `Limits`.

    Returns
    -------
    Importance
        An `ElementImportance` for each element. Its values are by default floats with a relative
        error below 1e-10, however small they are. Symbolic probabilities give SymPy expressions.

    Raises
    ------
    InputError
        If a probability is missing, a repair time is negative, or the arguments do not go together.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    improve : What given purchases would save.
    asymptotics : The dominant elements, from the structure alone.

    Notes
    -----
    All the elements together cost a few times as much as one `probability`. In a sum of many loads
    on a large network, an importance below 1e-60 of Q is given as 0.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("b", "c")]).with_probabilities(0.9)
    >>> result = sr.importance(sr.connected(net), exact=True)
    >>> [(e.name, str(e.birnbaum), e.single_point_of_failure) for e in result.elements]
    [('e1', '99/100', True), ('e2', '9/100', False), ('e3', '9/100', False)]
    """
    limits = Limits(seconds=DEFAULT_SECONDS) if estimate and limits is None else limits
    budget = Budget(limits, "" if estimate else _advice(event))
    subject = with_sides(checked_subject(event, mttr), partial(oriented, limits=budget.limits))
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
        else:
            for part in (case.part for case in cases):
                hours = repair_hours(part.system, mttr) if part.switching else ()
                each.append((of_case(part, values_in(part.system), hours, correct, budget), None))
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


def _advice(subject: object) -> Advice:
    """A sum has no dominant links, and one with devices has no estimate either."""
    if isinstance(subject, Weighted) and subject.switching:
        return Advice("")
    other = "" if isinstance(subject, Weighted) else " or by the dominant links ({asymptotics}),"
    return Advice(f"With {option('estimate', True)},{other} far wider networks are in reach.")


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

    def not_below_zero(count: Any) -> Any:
        """An estimate may be."""
        return max(count, Decimal(0)) if is_rounded else count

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
            None if missing else deliver(not_below_zero(outages[-1])),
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
    frequency = as_one_fraction(not_below_zero(sum(outages, 0 * found.q)), budget)
    length = ratio(found.q * _YEAR, frequency) if frequency != 0 else None
    return Importance(*whole, deliver(frequency), length, {}, system)
