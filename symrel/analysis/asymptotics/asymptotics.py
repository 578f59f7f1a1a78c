"""Q ~ k·h^f for highly reliable elements, and the elements that decide it."""

from __future__ import annotations

import math
from collections.abc import Container, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from symrel.analysis.asymptotics.dominant_cuts import minimum_cuts_of, next_capacity
from symrel.analysis.asymptotics.exponents import summed
from symrel.analysis.asymptotics.further_terms import first_terms, poor_leading_term
from symrel.analysis.asymptotics.powers import Powers, PowerSum, one_term, power_term
from symrel.analysis.asymptotics.regions import Region, regions_of, weighed
from symrel.analysis.asymptotics.what_if import WhatIf, what_if
from symrel.analysis.asymptotics.written_in_h import is_in_h
from symrel.analysis.formulas.formula import formula
from symrel.analysis.values.arrays import elementwise
from symrel.analysis.values.evaluator import evaluator
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import probabilities
from symrel.bits import members
from symrel.engines.choose import AUTO
from symrel.errors import InputError, LimitError, note
from symrel.events.event import Event, checked_event
from symrel.events.sides import with_cuts
from symrel.limits import Budget, Limits
from symrel.model.arguments.arrays import is_array
from symrel.model.arguments.lookup import element_numbers
from symrel.model.arguments.numbers import real_value, whole_number
from symrel.model.failure.element_probabilities import has_symbols
from symrel.model.failure.probability import as_probability, is_symbolic
from symrel.model.system import System, with_element_probabilities
from symrel.notation.numbers import number_text
from symrel.notation.text import listed
from symrel.notation.views import Tabulated, TypesetTables
from symrel.remedies import either, option
from symrel.structure.cuts.minimum import MinimumCuts

if TYPE_CHECKING:
    import sympy
    from numpy.typing import NDArray

    from symrel.analysis.polynomials.float_values import Values
    from symrel.typing import Exact, PerItem, Value, ValueLike

# The gap is a detail, and can be far harder to find than the leading term.
_GAP_SHARE = 0.01
_GAP_SECONDS = 2
_CUTS_FOR_A_GLANCE = 2_000


@dataclass(frozen=True, repr=False)
class AsymptoteCheck(Tabulated, views="asymptotics"):
    """The leading term at some h beside the true R and Q, as `Asymptotics.at` returns it.

    Each attribute is an array of floats if h is an array. The results are SymPy expressions if they
    depend on symbols.

    Attributes
    ----------
    h
        The value of the small parameter. A single number is a `Fraction`.
    estimate
        The leading term k·h^f, which estimates Q.
    reliability
        R at this h, computed as by `probability`.
    unreliability
        Q at this h, computed in the same way.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> check = sr.asymptotics(up).at(0.1)
    >>> check.estimate, round(check.unreliability, 10)
    (0.02, 0.02152)
    """

    h: Exact | NDArray[np.float64]
    estimate: Value | NDArray[np.float64]
    reliability: Value | NDArray[np.float64]
    unreliability: Value | NDArray[np.float64]


@dataclass(frozen=True, repr=False)
class Asymptotics(TypesetTables, views="asymptotics"):
    """The leading term Q ~ k·h^f and the elements that decide it, as `asymptotics` returns them.

    Each element fails with q ~ a·h^c. The order of a cut is the sum of its elements' c. The cuts of
    the least order, and their elements, are called dominant: they cause nearly all the failures.

    Attributes
    ----------
    exponent
        f, the least order of a cut. It is `math.inf` if nothing can break the event, and 0 if the
        event never holds.
    coefficient
        k, the sum over the dominant cuts of the product of their elements' a.
    dominant
        The names of the dominant elements.
    k_prime
        For each dominant element, k′: the part of k that comes from the cuts that contain it.
    cut_count
        The number of dominant cuts.
    cuts
        The dominant cuts, each as a set of names. It is None if listing them would pass a limit.
    gap
        How far the next order of a minimal cut lies above f, or `math.inf` if there is none. It is
        None if it was not found within a hundredth of the time limit, but at least 2 seconds.
    left_out
        The reason, under the key "cuts" or "gap", why that attribute is None.
    event
        The event whose failure is described.
    powers
        Each element's c and a, in an internal form.

    Notes
    -----
    Numbers are exact: each is a `Fraction`, or a SymPy number if it is irrational.

    With symbols in the exponents, f is a SymPy `Min`, and whatever differs between the `regions` is
    a `Piecewise`. `dominant` then has each element that is dominant in any region, and `cuts` and
    `gap` are None. `what_if`, `series` and `dual` need numbers for the exponents, and raise
    `InputError` without them.

    Examples
    --------
    The bridge has two cuts of two links, and two of three.

    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> result = sr.asymptotics(up)
    >>> result.expr, result.dominant, result.cut_count, result.gap
    (2*h**2, ('e1', 'e2', 'e4', 'e5'), 2, Fraction(1, 1))
    """

    exponent: Exact | float
    coefficient: Exact
    dominant: tuple[str, ...]
    k_prime: Mapping[str, Exact]
    cut_count: int | sympy.Expr
    cuts: tuple[frozenset[str], ...] | None
    gap: Exact | float | None
    left_out: Mapping[str, str]
    event: Event = field(compare=False)
    powers: Powers = field(compare=False)
    _regions: tuple[Region, ...] = ()

    @property
    def regions(self) -> tuple[Region, ...]:
        """The leading term for each range of the exponents' symbols, ties included.

        The regions do not overlap, and cover all positive values of the symbols for which every
        exponent is above 0. Without symbols there is one region.
        """
        import sympy

        found = (self.exponent, self.coefficient, self.dominant, self.k_prime, self.cut_count)
        return self._regions or (Region(sympy.true, *found),)

    def _need_numbers(self, what: str) -> None:
        if symbols := listed(map(str, self.powers.symbols)):
            raise InputError(f"{what} needs numbers for the exponents, in place of {symbols}.")

    @property
    def term(self) -> PowerSum:
        """The leading term."""
        return one_term(self.exponent, self.coefficient)

    @property
    def expr(self) -> sympy.Expr:
        """The leading term of Q in SymPy, in the symbol h."""
        return self.term.expr

    def what_if(
        self, element: Hashable, change: ValueLike, *, limits: Limits | None = None
    ) -> WhatIf:
        """The leading term after one element's exponent has changed.

        Parameters
        ----------
        element
            The element's name, a link's two ends, or a node that can fail.
        change
            The number to add to its exponent. A rise makes the element better.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If the change is 0 or symbolic, if the exponent would not stay above 0, if the element
            never fails, or if `element` means several parallel links.
        """
        system = self.event.system
        numbers = element_numbers(system, element)
        if len(numbers) > 1:
            names = listed(system.elements[number].name for number in numbers)
            raise InputError(f"{element!r} means the links {names}. Name one of them.")
        self._need_numbers("A change of one exponent")
        if is_symbolic(amount := summed(real_value(change, "The change"))):
            raise InputError(
                f"The change is not a number. For all changes at once, give {element!r} a symbol "
                f"as its exponent, with {option(either('exponent', 'exponents'))}."
            )
        return what_if(self.event, self.powers, numbers[0], amount, Budget(limits))

    def series(self, terms: int = 3, *, limits: Limits | None = None) -> PowerSum:
        """The first terms of Q in rising powers of h, or all of them if it has fewer.

        Each q is taken to be exactly a·h^c. A probability that is written in h is used in full.

        Parameters
        ----------
        terms
            The number of terms, at least 1. Fewer terms cost far less.
        limits
            The most time, memory and terms that it may take. See `Limits`.
        """
        count, powers = whole_number(terms, "terms", 1), self.powers
        if count == 1 or self.exponent in (0, math.inf):
            return self.term
        self._need_numbers("A series")
        step = min(*filter(None, powers.exponents), self.gap or math.inf)
        budget = Budget(limits, "Fewer terms cost far less.")
        return first_terms(self.event, powers, self.exponent, step, count, budget)

    def dual(self, *, limits: Limits | None = None) -> PowerSum:
        """The leading term of R at the opposite extreme, where each element works with p ~ a·h^c.

        An element whose exponent is infinite still never fails.

        Parameters
        ----------
        limits
            The most time, memory and terms that it may take. See `Limits`.
        """
        self._need_numbers("The leading term for poor elements")
        budget = Budget(limits, "The leading term of Q costs far less.")
        return poor_leading_term(self.event, self.powers, budget)

    def at(self, h: ValueLike | Values, *, limits: Limits | None = None) -> AsymptoteCheck:
        """The leading term at a value of h, beside the true R and Q there.

        Each q is taken to be exactly a·h^c. A probability that is written in h is used in full.

        Parameters
        ----------
        h
            A number from 0 to 1, or an expression. An array of numbers gives arrays of floats, for
            which the event is solved only once. It needs numbers for the exponents.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If an element's a·h^c is above 1.
        """
        if is_array(h):
            return self._at_many(h, limits)
        value, system = as_probability(h, "h"), self.event.system
        works = (1 - q for q in self._failures(value))
        event = self.event.on(with_element_probabilities(system, works))
        estimate = self._estimate(value)
        if has_symbols(event.system):
            return AsymptoteCheck(
                value, estimate, formula(event, limits=limits), formula(~event, limits=limits)
            )
        both = probabilities(event, exact=False, digits=None, method=AUTO, limits=limits)
        estimate = delivered(estimate) if isinstance(estimate, Fraction) else estimate
        return AsymptoteCheck(value, estimate, delivered(both.holds), delivered(both.fails))

    def _estimate(self, h: object) -> Any:
        value = as_probability(h, "h")
        return sum((power_term(k, value, f) for f, k in self.term.terms), Fraction(0))

    def _failures(self, h: object) -> list[Any]:
        fails = self.powers.failures(as_probability(h, "h"))
        for element, q in zip(self.event.system.elements, fails, strict=True):
            if isinstance(q, Fraction) and q > 1:
                raise InputError(
                    f"a·h^c of {element.name!r} is {_above_one(q)}, which is no probability. "
                    "Take a smaller h."
                )
        return fails

    def _at_many(self, h: object, limits: Limits | None) -> AsymptoteCheck:
        self._need_numbers("An array of h")
        budget, count = Budget(limits), len(self.event.system.elements)

        def row(value: object) -> tuple[Any, ...]:
            budget.tick("working out each q")
            return tuple(self._failures(value))

        rows = elementwise(row, h, as_floats=False)
        fails = np.array(rows.ravel().tolist(), dtype=object).reshape(*rows.shape, count)
        found = evaluator(self.event, limits=budget.limits)(q=fails, limits=budget.limits)
        return AsymptoteCheck(
            elementwise(lambda value: as_probability(value, "h"), h, as_floats=True),
            elementwise(self._estimate, h, as_floats=True),
            found.reliability,
            found.unreliability,
        )


def asymptotics(
    event: Event,
    exponents: PerItem | None = None,
    coefficients: PerItem | None = None,
    *,
    limits: Limits | None = None,
) -> Asymptotics:
    """The leading term Q ~ k·h^f as h → 0, when each element fails with q ~ a·h^c.

    Parameters
    ----------
    event
        A monotone event, or the complement of one. Both give the same result.
    exponents
        The elements' c, above 0: one value for all, an array in the order of the elements, or a
        mapping or Series whose keys are names, links' ends or classes. `math.inf` means that an
        element never fails. An exponent may be any exact real number, such as ``"sqrt(2)"``, or be
        linear in symbols that stand for positive numbers, such as ``"2*alpha + 1/2"``.
    coefficients
        The elements' a, given in the same ways: numbers above 0, or expressions without h.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    Asymptotics
        f, k, and the dominant cuts and elements. Its methods give further terms.

    Raises
    ------
    InputError
        If the event is not monotone, or an exponent or a coefficient is not of the kinds above.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    A value that is not given comes from the element's column or attribute `exponent` or
    `coefficient`. Failing that, it comes from a probability that is written in a symbol named h, so
    that p = 1 − 3h² gives a = 3 and c = 2. Otherwise it is 1. Other probabilities play no part,
    except that a node needs one to be an element. A note says so if they are symbolic, or if a
    dominant element has p = 1.

    Exponents are exact, so 0.1 + 0.2 ties with 0.3, and √8 with twice √2.

    A connection costs one maximum flow for each terminal, and its dominant cuts are counted without
    listing them. Symbols for a few classes of element cost little more than numbers. The regions
    multiply with the symbols, and count against `Limits.terms`.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("b", "c")])
    >>> result = sr.asymptotics(~sr.connected(net), {"e1": 0.3, "e2": 0.1, "e3": 0.2})
    >>> result.expr, result.dominant
    (2*h**(3/10), ('e1', 'e2', 'e3'))
    >>> result.what_if("e1", -0.1).term
    h^0.2
    """
    event = with_cuts(checked_event(event), "The leading term", limits)
    powers = Powers.of(event.system, exponents, coefficients)
    budget = Budget(limits, "A single connection costs least.")
    if powers.symbols and (regions := regions_of(event, powers, budget)):
        return _over_regions(event, powers, regions)
    names = [element.name for element in event.system.elements]
    least = (
        MinimumCuts(None) if powers.symbols else minimum_cuts_of(event, powers.capacities, budget)
    )
    coefficient, k_prime, cut_count = weighed(event, powers, least)
    _note_unused_probabilities(event.system, k_prime)
    left_out: dict[str, str] = {}
    cuts = None
    try:
        share = budget.part(budget.remaining / 2)
        share.count(cut_count, "cuts")
        cuts = tuple(_named(names, least.cuts(share), share))
    except LimitError:
        left_out["cuts"] = (
            f"counted, not listed: that would pass {option('terms')} or {option('seconds')}"
        )
    gap: Any = math.inf
    if least.capacity:
        share = budget.part(max(_GAP_SHARE * budget.limits.seconds, _GAP_SECONDS))
        if cuts is None:
            share.limits = replace(share.limits, terms=_CUTS_FOR_A_GLANCE)
        try:
            after = next_capacity(event, powers.capacities, least.capacity, share)
            gap = math.inf if after is None else powers.scale.value(after - least.capacity)
        except LimitError:
            gap, left_out["gap"] = (
                None,
                "not found within its share of the limits on time and terms",
            )
    exponent = math.inf if least.capacity is None else powers.scale.value(least.capacity)
    found = (exponent, coefficient, tuple(k_prime), k_prime, cut_count)
    return Asymptotics(*found, cuts, gap, left_out, event, powers)


def _over_regions(event: Event, powers: Powers, regions: list[Region]) -> Asymptotics:
    import sympy

    def by_region(values: list[Any]) -> Any:
        if len(set(values)) == 1:
            return values[0]
        pairs = zip(values, regions, strict=True)
        return sympy.Piecewise(*((value, own.condition) for value, own in pairs), evaluate=False)

    leading = {name for region in regions for name in region.dominant}
    names = tuple(element.name for element in event.system.elements if element.name in leading)
    _note_unused_probabilities(event.system, names)
    orders = list(dict.fromkeys(region.exponent for region in regions))
    return Asymptotics(
        sympy.Min(*orders, evaluate=False) if len(orders) > 1 else orders[0],
        by_region([region.coefficient for region in regions]),
        names,
        {n: by_region([region.k_prime.get(n, Fraction(0)) for region in regions]) for n in names},
        by_region([region.cut_count for region in regions]),
        None,
        None,
        dict.fromkeys(("cuts", "gap"), "that needs numbers for the exponents"),
        event,
        powers,
        tuple(regions),
    )


def _note_unused_probabilities(system: System, dominant: Container[str]) -> None:
    if symbolic := [e.name for e in system.elements if is_symbolic(e.p) and not is_in_h(e.p)]:
        note(
            "The symbolic probabilities play no part in the leading term, since they are not "
            f"written in the symbol h: those of {listed(symbolic, 3)}."
        )
    if perfect := [e.name for e in system.elements if e.p == 1 and e.name in dominant]:
        note(
            f"The leading term lets every element fail, also {listed(perfect, 3)} with p = 1. "
            "Give what never fails the exponent inf."
        )


def telling_values_of_h(result: Asymptotics, count: int = 13) -> list[Fraction]:
    """From where the estimate has become good, up to where an element is sure to fail."""
    powers = result.powers
    pairs = [
        (float(c), float(a))
        for c, a in zip(powers.exponents, powers.coefficients, strict=True)
        if c
    ]
    top = min([0, *(-math.log10(a) / c for c, a in pairs)]) - 0.01
    typical = sum(c for c, _ in pairs) / len(pairs) if pairs else 1
    # Q ~ 1 at k·h^f = 1, and the floats end 300 decades below.
    middle = min(top, -math.log10(float(result.coefficient)) / (float(result.exponent) or 1))
    low = max(middle - min(3 / typical, 200 / (float(result.exponent) or 1)), -300)
    return [Fraction(f"{10 ** (low + (top - low) * n / (count - 1)):.3e}") for n in range(count)]


def _named(names: list[str], cuts: list[int], budget: Budget) -> Iterator[frozenset[str]]:
    # These sets are few bits in long masks, which `by_size` and `select` would read whole.
    for elements in sorted((list(members(cut)) for cut in cuts), key=lambda cut: (len(cut), cut)):
        budget.tick("listing the least cuts")
        yield frozenset(names[element] for element in elements)


def _above_one(value: Fraction) -> str:
    text = number_text(value, 6)
    return f"1 + {number_text(value - 1, 6)}" if text == "1" else text
