"""The availability of a repairable system, how often it fails, and its mean up and down times."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from decimal import localcontext
from fractions import Fraction
from functools import partial
from typing import Any

from symrel.analysis.asymptotics.dominant_cuts import minimum_cuts_of
from symrel.analysis.asymptotics.powers import tidy
from symrel.analysis.formulas.formula import formula
from symrel.analysis.formulas.symbolic_values import as_one_fraction
from symrel.analysis.frequency.outages import Values, by_single_run
from symrel.analysis.values.precision import delivered
from symrel.decimals import wide_context
from symrel.errors import InputError
from symrel.events.event import Event, checked_event
from symrel.limits import Budget, Limits
from symrel.model.failure.arithmetic import approximate
from symrel.model.failure.rates import repaired
from symrel.model.system import with_element_probabilities
from symrel.notation.views import TypesetTables
from symrel.typing import PerItem, Value

MEASURES = ("availability", "unavailability", "frequency", "mean_up_time", "mean_down_time")

_ADVICE = "Fewer symbols cost less: give one to each class of element."
# Where the elements have symbols of their own, one fraction is of use only up to so many terms.
_FEW_SYMBOLS, _READABLE_TERMS = 6, 1024


@dataclass(frozen=True, repr=False)
class Frequency(TypesetTables, views="frequency"):
    """The steady state of a repairable service, as `frequency` returns it.

    The values are floats, fractions with ``exact=True``, or SymPy expressions if the input has
    symbols.

    Attributes
    ----------
    availability, unavailability
        The shares of the time in which the service works, and in which it does not.
    frequency
        The mean number of its failures in a unit of time.
    mean_up_time, mean_down_time
        How long it works between two outages, and how long an outage lasts: the two shares over
        the frequency. If the frequency is 0, each is infinite, or None for 0/0.
    unit
        ``"hours"`` if any element's own rate or repair time was used. Otherwise it is None, and
        times are in the unit of the rates that were given.

    Examples
    --------
    An outage of two parallel links ends with the first of two repairs.

    >>> import symrel as sr
    >>> pair = sr.connected(sr.Network([("a", "b"), ("a", "b")]))
    >>> result = sr.frequency(pair, rates=1, repair_rates=9, exact=True)
    >>> result.unavailability, result.frequency, result.mean_down_time
    (Fraction(1, 100), Fraction(9, 50), Fraction(1, 18))
    """

    availability: Value
    unavailability: Value
    frequency: Value
    mean_up_time: Value | None
    mean_down_time: Value | None
    unit: str | None
    _event: Event = field(compare=False)
    _repair_rates: tuple[Any, ...] = field(compare=False)
    _is_exact: bool = field(compare=False)

    def leading_term(self, *, limits: Limits | None = None) -> Frequency:
        """The same measures when failure rates are far below repair rates.

        Only the cuts with the fewest elements then count. With numbers, the result can be far from
        the truth if a larger cut has much worse elements.

        Parameters
        ----------
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If an element is always down.
        """
        budget, elements = Budget(limits), self._event.system.elements
        values: list[Any] = [element.p for element in elements]
        for name in (element.name for element in elements if element.p == 0):
            raise InputError(f"{name!r} is always down, so its failures are not rare.")
        odds = [
            tidy((1 - p) / (p if mu else 1))
            for p, mu in zip(values, self._repair_rates, strict=True)
        ]
        least = minimum_cuts_of(self._event, [1 if own else None for own in odds], budget)
        q, shares = least.tally([own or 1 for own in odds])
        often = sum(share * self._repair_rates[number] for number, share in shares.items())
        q, often = (as_one_fraction(tidy(own), budget) for own in (q, often))
        found = Values(Fraction(least.capacity != 0), q, often)
        return replace(self, **_measures(found, self._is_exact, budget))


def frequency(
    event: Event,
    rates: PerItem | None = None,
    repair_rates: PerItem | None = None,
    *,
    exact: bool = False,
    limits: Limits | None = None,
) -> Frequency:
    """How often a repairable service fails, and for how long, in the steady state.

    Each element fails at a rate λ and is repaired at a rate μ = 1/MTTR, independently of the
    others.

    Parameters
    ----------
    event
        A monotone event, or its complement, which gives the same result.
    rates, repair_rates
        The rates of failure and of repair. Each is one value for all elements, an array in their
        order, or a mapping from elements or classes. A value is a number, a SymPy expression or
        text. An element without one has that of its file, in which case times are in hours.
    exact
        Whether numbers give fractions, and not floats.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    Frequency
        The availability, the frequency of failures, and the mean up and down times.

    Raises
    ------
    InputError
        If the event is not monotone, a rate is negative, an element that fails has the repair
        rate 0, or an element has fewer than two of p, λ and μ.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    lifetime : For elements that are never repaired.
    importance : Each element's part of the outages.

    Notes
    -----
    Any two of p, λ and μ give the third, by p = μ/(λ + μ). Where both rates are given, p plays no
    part. A fault tree's event with only a fixed probability never changes, and a note says so.

    Symbols give one factored fraction for each measure. With more than six symbols, where that
    would pass about a thousand terms, the result stays nested as in `formula`. With numbers, the
    cost is about three times that of `probability`.

    Examples
    --------
    >>> import symrel as sr
    >>> pair = sr.connected(sr.Network([("a", "b"), ("a", "b")]))
    >>> result = sr.frequency(pair, rates="lambda", repair_rates="mu")
    >>> result.frequency, result.mean_down_time, result.leading_term().frequency
    (2*lambda**2*mu/(lambda + mu)**2, 1/(2*mu), 2*lambda**2/mu)
    """
    budget = Budget(limits, _ADVICE)
    event = checked_event(event).increasing("A frequency", budget.limits)
    values, repairs, unit = repaired(event.system, rates, repair_rates)
    event = event.on(with_element_probabilities(event.system, values))
    symbols = {s for own in {*values, *repairs} for s in getattr(own, "free_symbols", ())}
    if len(symbols) > _FEW_SYMBOLS and _is_long(values, budget):
        found = _as_formulas(event, repairs, budget)
    else:
        repairs = repairs if symbols or exact else list(map(approximate, repairs))
        found = by_single_run(event, repairs, exact, budget.limits)
    measures = _measures(found, exact, budget)
    return Frequency(
        **measures, unit=unit, _event=event, _repair_rates=tuple(repairs), _is_exact=exact
    )


def _is_long(values: list[Any], budget: Budget) -> bool:
    from symrel.algebra.formulas.ratios import most_terms

    short = Budget(replace(budget.limits, terms=_READABLE_TERMS))
    return most_terms(values, short) > _READABLE_TERMS


def _as_formulas(event: Event, repairs: list[Any], budget: Budget) -> Values:
    """Nested as `formula` gives them, which stays short where one fraction would not."""
    import sympy

    values: list[Any] = [element.p for element in event.system.elements]
    own = [sympy.Dummy() for _ in values]
    apart = event.on(with_element_probabilities(event.system, own))
    r, q = (formula(side, limits=budget.limits) for side in (apart, ~apart))
    terms = []
    for symbol, p, mu in zip(own, values, repairs, strict=True):
        budget.tick("differentiating the formula")
        terms.append(as_one_fraction((1 - p) * mu, budget) * r.diff(symbol))
    given = {symbol: sympy.S.One * p for symbol, p in zip(own, values, strict=True)}
    given |= {1 - symbol: as_one_fraction(1 - p, budget) for symbol, p in given.items()}
    return Values(*(whole.xreplace(given) for whole in (r, q, sympy.Add(*terms))))


def _measures(found: Values, exact: bool, budget: Budget) -> dict[str, Any]:
    deliver = partial(delivered, exact=exact)

    def mean(share: Any) -> Any:
        if found.outages == 0:
            return None if share == 0 else math.inf
        return deliver(as_one_fraction(share / found.outages, budget))

    with localcontext(wide_context(30)):
        values = (*map(deliver, found), mean(found.holds), mean(found.fails))
    return dict(zip(MEASURES, values, strict=True))
