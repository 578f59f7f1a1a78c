"""The reliability polynomial: an event's probability when all elements share one p."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cached_property, partial
from itertools import dropwhile, pairwise
from typing import TYPE_CHECKING, Any, Literal, cast, overload

import numpy as np

from symrel.algebra.exact import binomials, power_coefficients
from symrel.analysis.polynomials.as_expression import AsExpression
from symrel.analysis.polynomials.counting import counted_states
from symrel.analysis.polynomials.float_values import Plain, Values, weighted_sums
from symrel.analysis.polynomials.roots import complex_roots, complex_value, is_complex
from symrel.analysis.polynomials.thresholds import (
    SURE_DIGITS,
    Ranking,
    checked_level,
    least_p,
    meeting_points,
    ranking,
    reaches,
)
from symrel.analysis.values.arrays import (
    as_array,
    broadcast,
    elementwise,
    row_text,
    times_in,
    with_complement,
)
from symrel.analysis.values.precision import FLOAT_DIGITS, checked_digits, delivered
from symrel.analysis.values.probability import advice_for
from symrel.decimals import as_decimal, wide_context
from symrel.engines.choose import AUTO
from symrel.errors import InputError, note
from symrel.events.connectivity import Connected
from symrel.events.event import Event, Works, checked_event, is_of_graph
from symrel.events.restriction import restricted
from symrel.events.whole_graph import Residual
from symrel.limits import Budget, Limits
from symrel.model.arguments.arrays import is_array
from symrel.model.arguments.numbers import real_value
from symrel.model.elements import Group, Node
from symrel.model.failure.probability import Probability, as_probability, is_symbolic, to_fraction
from symrel.notation.latex import Latex
from symrel.notation.views import Framed, Typeset, latex_of, text_of
from symrel.remedies import analysis, either, option
from symrel.typing import Exact, NumberLike, Value, ValueLike

if TYPE_CHECKING:
    import mpmath
    import sympy
    from numpy.typing import NDArray

_TERMS_SHOWN = 12
_MOST_LIFETIMES = 20_000
_GUARD_DIGITS = 20
_MOST_EXACT_BITS = 3_400_000


@dataclass(frozen=True, repr=False, eq=False)
class Polynomial(AsExpression, Framed, Typeset, views="polynomials"):
    """An event's probability when all elements work with the same p, from `polynomial`.

    Call it to evaluate it, and write ``~polynomial`` for that of the opposite event. SymPy takes it
    as its `expr`, and so does arithmetic. It equals any polynomial or expression in p that has the
    same values.

    The lists of counts and of coefficients have one entry more than there are elements.

    Attributes
    ----------
    elements
        The names of the elements that can fail.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> bridge = sr.polynomial(up)
    >>> bridge.expr
    2*p**5 - 5*p**4 + 2*p**3 + 2*p**2
    >>> bridge(0.9), (~bridge)(0.9, exact=True)
    (0.97848, Fraction(269, 12500))
    >>> bridge.mean_time_to_failure(), bridge.least_p(0.5)
    (Fraction(49, 60), 0.5)
    """

    _counts: tuple[int, ...]
    elements: tuple[str, ...]

    @property
    def counts(self) -> list[int]:
        """Entry i is the number of states with i elements up in which the event holds."""
        return list(self._counts)

    @property
    def failed_counts(self) -> list[int]:
        """Entry i is the number of states with i elements down in which the event does not hold."""
        return (~self).counts[::-1]

    @property
    def coefficients(self) -> list[int]:
        """The coefficients of rising powers of p."""
        return power_coefficients(self._counts)

    @property
    def q_coefficients(self) -> list[int]:
        """The coefficients of rising powers of q = 1 − p."""
        return power_coefficients(self._counts[::-1])

    @property
    def h_vector(self) -> list[int]:
        """The h with which the polynomial is pᵏ·Σ h[i]·qⁱ, where at least k elements must work.

        Examples
        --------
        >>> import symrel as sr
        >>> sr.polynomial(sr.connected(sr.read("complete:4"))).h_vector
        [1, 3, 6, 6]
        """
        counts = list(dropwhile(lambda count: not count, self._counts))
        return power_coefficients(counts[::-1]) if counts else []

    @property
    def average(self) -> Fraction:
        """Its mean over all p from 0 to 1."""
        shares = map(Fraction, self._counts, binomials(len(self.elements)))
        return sum(shares, Fraction(0)) / len(self._counts)

    @property
    def poly(self) -> sympy.Poly:
        """The polynomial as a `sympy.Poly` in the symbol p."""
        return _poly(self.coefficients, "p")

    @property
    def q_poly(self) -> sympy.Poly:
        """The polynomial as a `sympy.Poly` in the symbol q."""
        return _poly(self.q_coefficients, "q")

    @property
    def expr(self) -> sympy.Expr:
        """The polynomial as a SymPy expression in p."""
        return self.poly.as_expr()

    def __invert__(self) -> Polynomial:
        """The polynomial of the complementary event."""
        return self._complement

    @cached_property
    def _complement(self) -> Polynomial:
        pairs = zip(binomials(len(self.elements)), self._counts, strict=True)
        return Polynomial(tuple(states - count for states, count in pairs), self.elements)

    @overload
    def __call__(
        self, p: Plain, *, exact: Literal[False] = False, digits: None = None
    ) -> float: ...
    @overload
    def __call__(self, p: Plain, *, exact: Literal[True], digits: None = None) -> Fraction: ...
    @overload
    def __call__(self, p: Plain, *, exact: Literal[False] = False, digits: int) -> mpmath.mpf: ...
    @overload
    def __call__(
        self, p: Values, *, exact: bool = False, digits: int | None = None
    ) -> NDArray[Any]: ...
    @overload
    def __call__(
        self, p: ValueLike | complex, *, exact: bool = False, digits: int | None = None
    ) -> Value | complex: ...
    def __call__(
        self, p: ValueLike | complex | Values, *, exact: bool = False, digits: int | None = None
    ) -> Value | complex | NDArray[Any]:
        """The value at p. For a probability it is a sum of positive terms, so no digits are lost.

        Parameters
        ----------
        p
            A probability, an expression, a complex number, or an array of numbers. For a real
            number outside 0 to 1, write ``complex(2)``.
        exact
            Whether to give a `Fraction`, which may have up to a million digits. A complex p gives
            an exact SymPy number.
        digits
            Give an mpmath number with so many correct digits.

        Returns
        -------
        float, Fraction, mpmath.mpf, complex, sympy.Expr or numpy.ndarray
            By default a float, or an mpmath number if it is below the range of floats. Symbols give
            an expression. An array gives an array, which holds objects with `exact` or `digits`. In
            an array of floats, a value below 10⁻³⁰⁰ gets a note and is never given as 0.
        """
        digits = checked_digits(exact, digits)
        if is_complex(p):
            return complex_value(self.coefficients, p, exact, digits)
        if is_array(p) and np.iscomplexobj(cast(Any, p)):
            values = np.frompyfunc(lambda z: self(complex(z), exact=exact, digits=digits), 1, 1)(p)
            return values if exact or digits else values.astype(complex)
        if is_array(p) and (exact or digits):
            return elementwise(partial(self, exact=exact, digits=digits), p, as_floats=False)
        if is_array(p):
            pair = with_complement(as_array(p, "p"), lambda index: f"p{row_text(index)}")
            return weighted_sums(self._counts, *pair)
        value = as_probability(p, "p")
        if is_symbolic(value):
            return self.poly.as_expr(value)
        return delivered(value_at(self, value, exact, digits), exact=exact, digits=digits)

    def _shares(self, question: str) -> list[Fraction]:
        """The share of the states with i elements up in which the event holds."""
        shares = list(map(Fraction, self._counts, binomials(len(self.elements))))
        if shares != sorted(shares):
            raise InputError(f"{question} needs an event that a repair can only help.")
        return shares

    @property
    def signature(self) -> list[Fraction]:
        """Entry i is the probability that failure i + 1 ends the service, in a random order.

        The event must be one that a repair can only help.
        """
        shares = self._shares("A signature")[::-1]
        return [before - after for before, after in pairwise(shares)]

    def mean_time_to_failure(self, rate: ValueLike = 1) -> Exact | float:
        """The exact mean lifetime, if the elements have exponential lifetimes and no repair.

        Parameters
        ----------
        rate
            Each element's rate of failure: a number above 0, or an expression.

        Returns
        -------
        Fraction, sympy.Expr or float
            It is `math.inf` if the event holds even when all elements have failed.

        Raises
        ------
        InputError
            If the event is not one that a repair can only help.
        """
        shares = self._shares("A time to failure")
        if shares[0]:
            return math.inf
        return sum((share / up for up, share in enumerate(shares) if up), Fraction(0)) / _positive(
            rate, "The rate"
        )

    @overload
    def at_time(self, t: Plain, rate: Plain = 1, *, digits: None = None) -> float: ...
    @overload
    def at_time(self, t: Plain, rate: Plain = 1, *, digits: int) -> mpmath.mpf: ...
    @overload
    def at_time(
        self, t: Values, rate: ValueLike | Values = 1, *, digits: int | None = None
    ) -> NDArray[Any]: ...
    @overload
    def at_time(self, t: ValueLike, rate: Values, *, digits: int | None = None) -> NDArray[Any]: ...
    @overload
    def at_time(self, t: ValueLike, rate: ValueLike = 1, *, digits: int | None = None) -> Value: ...
    def at_time(
        self, t: ValueLike | Values, rate: ValueLike | Values = 1, *, digits: int | None = None
    ) -> Value | NDArray[Any]:
        """R(t) for exponential lifetimes and no repair: the value at p = exp(−rate·t).

        Parameters
        ----------
        t
            The time, from 0 up: a number, an expression, or an array of numbers. A single time may
            be up to 20,000 mean lifetimes of an element.
        rate
            Each element's rate of failure, above 0, given in the same ways.
        digits
            Give an mpmath number with so many correct digits.

        Returns
        -------
        float, mpmath.mpf, sympy.Expr or numpy.ndarray
            As from a call of the polynomial. Arrays of times and of rates are broadcast.
        """
        if (is_array(t) or is_array(rate)) and digits is not None:
            return elementwise(partial(self.at_time, digits=digits), t, rate, as_floats=False)
        if is_array(t) or is_array(rate):
            rates = elementwise(lambda value: _positive(value, "The rate"), rate, as_floats=True)
            ages = np.multiply(*broadcast(times_in(t), rates))
            with np.errstate(under="ignore"):
                p = np.maximum(np.exp(-ages), np.nextafter(0, 1) * (ages < np.inf))
                return weighted_sums(self._counts, p, -np.expm1(-ages))
        import sympy

        time = real_value(t, "The time")
        if not is_symbolic(time) and time < 0:
            raise InputError(f"The time must be 0 or more, not {t}.")
        lifetimes = sympy.S.One * time * _positive(rate, "The rate")
        if lifetimes.is_number and lifetimes > _MOST_LIFETIMES:
            raise InputError(
                f"The time is more than the limit of {_MOST_LIFETIMES:,} mean lifetimes."
            )
        return self(sympy.exp(-lifetimes), digits=digits)

    def least_p(self, level: NumberLike) -> float | None:
        """The least p at which the value reaches a level.

        Parameters
        ----------
        level
            The required probability.

        Returns
        -------
        float or None
            That p, rounded up, or None if not even p = 1 is enough. Below the range of floats it is
            an mpmath number.

        Raises
        ------
        InputError
            If the event is not one that a repair can only help.
        """
        wanted, _ = checked_level(level), self._shares("A required p")
        sides = {True: self, False: ~self}
        found: float | None = least_p(
            lambda p: reaches(
                wanted, lambda side, exact: value_at(sides[side], p, exact, SURE_DIGITS)
            )
        )
        return found

    def compare(self, other: Polynomial, *, limits: Limits | None = None) -> Ranking:
        """Which of two polynomials is higher at each p between 0 and 1.

        The crossings are isolated in exact arithmetic.

        Parameters
        ----------
        other
            The second polynomial. It may have another number of elements.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Examples
        --------
        >>> import symrel as sr
        >>> bridge = sr.polynomial(sr.connected(sr.read("bridge"), ["1", "4"]))
        >>> bridge.compare(sr.polynomial(sr.connected(sr.read("path:2"))))
        0 < p < 0.5  the second is better
        0.5 < p < 1  the first is better
        """
        if not isinstance(other, Polynomial):
            raise InputError(f"Expected a polynomial, not {type(other).__name__}.")
        return ranking(self._counts, other._counts, Budget(limits))

    @overload
    def fixed_points(
        self, *, exact: Literal[False] = False, limits: Limits | None = None
    ) -> list[float]: ...
    @overload
    def fixed_points(
        self, *, exact: Literal[True], limits: Limits | None = None
    ) -> list[sympy.Expr]: ...
    @overload
    def fixed_points(
        self, *, exact: bool, limits: Limits | None = None
    ) -> list[float] | list[sympy.Expr]: ...
    def fixed_points(
        self, *, exact: bool = False, limits: Limits | None = None
    ) -> list[float] | list[sympy.Expr]:
        """Each p strictly between 0 and 1 at which the value is p, in rising order.

        Parameters
        ----------
        exact
            Whether to give SymPy's algebraic numbers, and not floats.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If the polynomial is p itself.

        Examples
        --------
        >>> import symrel as sr
        >>> sr.polynomial(sr.system("a & b | c & d")).fixed_points(exact=True)
        [-1/2 + sqrt(5)/2]
        """
        if (found := ranking(self._counts, [0, 1], budget := Budget(limits))).verdict == "equal":
            raise InputError("The polynomial is p itself, so every p is a fixed point.")
        difference = [c - (power == 1) for power, c in enumerate([*self.coefficients, 0])]
        return meeting_points(found.meetings, difference, exact, budget)

    @overload
    def inflection_points(
        self, *, exact: Literal[False] = False, limits: Limits | None = None
    ) -> list[float]: ...
    @overload
    def inflection_points(
        self, *, exact: Literal[True], limits: Limits | None = None
    ) -> list[sympy.Expr]: ...
    @overload
    def inflection_points(
        self, *, exact: bool, limits: Limits | None = None
    ) -> list[float] | list[sympy.Expr]: ...
    def inflection_points(
        self, *, exact: bool = False, limits: Limits | None = None
    ) -> list[float] | list[sympy.Expr]:
        """Each p strictly between 0 and 1 at which the second derivative changes its sign.

        Parameters
        ----------
        exact
            Whether to give SymPy's algebraic numbers, and not floats.
        limits
            The most time, memory and terms that it may take. See `Limits`.
        """
        counts, budget = _slope(_slope(self.counts)), Budget(limits)
        changes = [own for own in ranking(counts, [0], budget).meetings if own.crosses]
        return meeting_points(changes, power_coefficients(counts), exact, budget)

    @overload
    def roots(
        self, *, q: bool = False, digits: None = None, limits: Limits | None = None
    ) -> list[complex]: ...
    @overload
    def roots(
        self, *, q: bool = False, digits: int, limits: Limits | None = None
    ) -> list[mpmath.mpc]: ...
    def roots(
        self, *, q: bool = False, digits: int | None = None, limits: Limits | None = None
    ) -> list[complex] | list[mpmath.mpc]:
        """All the complex roots, each as often as its multiplicity, by rising real part.

        Parameters
        ----------
        q
            Whether to give the roots in q = 1 − p, and not in p.
        digits
            Give mpmath's complex numbers with so many digits, and not Python's.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If the polynomial is 0.
        LimitError
            If the degree is too high for the time limit. That is decided beforehand, since the
            search cannot be interrupted.

        Notes
        -----
        FLINT encloses each root in a disc that is proved to hold it, so each is right to that many
        digits of its modulus. A real root has an imaginary part of exactly 0.

        Examples
        --------
        >>> import symrel as sr
        >>> sr.polynomial(sr.connected(sr.read("cycle:3"))).roots()
        [0j, 0j, (1.5+0j)]
        """
        coefficients = self.q_coefficients if q else self.coefficients
        return complex_roots(coefficients, checked_digits(False, digits), Budget(limits))

    def latex(self, *, q: bool = False) -> str:
        """The whole polynomial as LaTeX, which Jupyter typesets.

        A long one is broken into lines, in an `aligned` environment that needs the package amsmath.

        Parameters
        ----------
        q
            Whether to write it as Σ counts[i]·pⁱ·qⁿ⁻ⁱ, and not in powers of p.
        """
        return Latex(latex_of(self, q))

    def __repr__(self) -> str:
        return f"<Polynomial {text_of(self, _TERMS_SHOWN)}>"


def polynomial(
    event: Event, *, over: str | None = None, method: str = AUTO, limits: Limits | None = None
) -> Polynomial:
    """The reliability polynomial: an event's probability when all elements work with the same p.

    Parameters
    ----------
    event
        Any event. It needs no probabilities.
    over
        What can fail. Components always can.

        - "links": only the links. This is the usual default.
        - "nodes": only the nodes that have a probability, or every node if none has one.
          This is the default for `residual`.
        - "all": the links, the nodes that have a probability, and the groups.
          This is the default where the event names a node or a group.
    method
        The name of an engine, as in `probability`.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    Polynomial
        The polynomial, with exact integer coefficients.

    Raises
    ------
    InputError
        If `over` is unknown, or is "nodes" for an event without a network.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    It costs more than a single `probability`, since the engine counts the states for each number of
    failed elements.

    Examples
    --------
    >>> import symrel as sr
    >>> triangle = sr.polynomial(sr.connected(sr.Network([(1, 2), (2, 3), (3, 1)])))
    >>> print(triangle)
    3*p**2 - 2*p**3
    >>> triangle.counts, triangle.failed_counts, triangle(0.9)
    ([0, 0, 3, 1], [0, 0, 3, 1], 0.972)
    """
    event = checked_event(event)
    event = restricted(event, usual_scope(event) if over is None else over)
    if (
        over == "nodes"
        and isinstance(event, Connected)
        and len(event.terminals) == len(event.network.nodes) > 1
    ):
        note(
            "Every node is a terminal, so none may fail. For the usual node reliability, where "
            "only the nodes that work must be connected, use "
            f"{either(option('residual'), analysis('residual'))}."
        )
    budget = Budget(limits, f"A single probability costs less. {advice_for(method)}")
    names = tuple(element.name for element in event.system.elements)
    algebra, packed = counted_states(event, ["p"] * len(names), method, budget)
    by_failures = algebra.unpack(packed)
    return Polynomial(tuple(reversed(by_failures.values())), names)


def usual_scope(event: Event) -> str:
    """What fails in an event's polynomial, unless the caller says."""
    if any(isinstance(atom, Residual) for atom in event.atoms):
        return "nodes"
    elements = event.system.elements if event.network and not is_of_graph(event) else ()
    others = {element.name for element in elements if isinstance(element.part, Node | Group)}

    def is_other(leaf: Event) -> bool:
        return isinstance(leaf, Works) and leaf.name in others

    names_others: bool = event.fold(is_other, bool, lambda _, own: any(own))
    return "all" if names_others else "links"


def value_at(
    polynomial: Polynomial, p: Probability, exact: bool, digits: int | None
) -> Fraction | Decimal:
    """The value as a sum of positive terms: a fraction, or a decimal with digits to spare."""
    if exact and not isinstance(p, Fraction):
        raise InputError(f"{p} is no fraction. Ask for digits=, or substitute in .expr.")
    counts = polynomial.counts
    working = (digits or FLOAT_DIGITS) + _GUARD_DIGITS + len(str(len(counts)))
    ratio = to_fraction(p, working)
    if exact:
        bits = (len(counts) - 1) * ratio.denominator.bit_length()
        if bits > _MOST_EXACT_BITS:
            Budget().refuse(
                "The fraction would pass the fixed limit of a million digits. Ask for digits."
            )
        up, down = ratio.numerator, ratio.denominator - ratio.numerator
        return Fraction(_weighted_sum(counts, up, down), ratio.denominator ** (len(counts) - 1))
    with localcontext(wide_context(working)):
        terms = [as_decimal(Fraction(count)) for count in counts]
        return min(
            Decimal(_weighted_sum(terms, as_decimal(ratio), as_decimal(1 - ratio))), Decimal(1)
        )


def _weighted_sum(counts: Sequence[Any], up: Any, down: Any) -> Any:
    """Σ counts[i]·upⁱ·downⁿ⁻ⁱ, by halves, so that long integers are of like size."""
    if len(counts) == 1:
        return counts[0]
    half = len(counts) // 2
    low, high = _weighted_sum(counts[:half], up, down), _weighted_sum(counts[half:], up, down)
    return (low and low * down ** (len(counts) - half)) + (high and high * up**half)


def _slope(counts: list[int]) -> list[int]:
    """The derivative of Σ counts[i]·pⁱ·qⁿ⁻ⁱ, in the same form."""
    pairs = enumerate(pairwise(counts))
    return [(i + 1) * b - (len(counts) - 1 - i) * a for i, (a, b) in pairs] or [0]


def _positive(value: object, name: str) -> Any:
    number = real_value(value, name)
    if not is_symbolic(number) and number <= 0:
        raise InputError(f"{name} must be above 0, not {value}.")
    return number


def _poly(coefficients: list[int], variable: str) -> sympy.Poly:
    import sympy

    return sympy.Poly(coefficients[::-1], sympy.Symbol(variable), domain=sympy.ZZ)
