"""Sums of powers of a small h, and the elements' own q ~ a·h^c."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from symrel.analysis.asymptotics.exponents import Scale, as_exponent
from symrel.analysis.asymptotics.written_in_h import (
    expansion,
    in_positive_h,
    is_in_h,
    is_monomial,
    leading_term,
    value_at,
)
from symrel.errors import InputError
from symrel.model.arguments.numbers import exact_value, is_negative
from symrel.model.failure.arithmetic import approximate
from symrel.model.failure.probability import (
    MAX_EXPONENT,
    exact_expression,
    exact_number,
    is_symbolic,
)
from symrel.model.failure.traits import element_values
from symrel.model.system import System
from symrel.notation.numbers import number_text
from symrel.notation.views import Typeset
from symrel.typing import Exact

if TYPE_CHECKING:
    import sympy

_POWER_DIGITS = 40
_MOST_EXACT_BITS = 100_000


@dataclass(frozen=True, repr=False)
class PowerSum(Typeset, views="asymptotics"):
    """A sum of terms k·h^f, as `Asymptotics.term`, `series` and `dual` give it.

    Attributes
    ----------
    terms
        The exact pairs (f, k), by rising f. The sum is 0 if there are none.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> series = sr.asymptotics(up).series(3)
    >>> series
    2*h^2 + 2*h^3 - 5*h^4
    >>> series.terms[2]
    (Fraction(4, 1), Fraction(-5, 1))
    """

    terms: tuple[tuple[Exact, Exact], ...]

    @property
    def exponent(self) -> Exact | float:
        """f of the leading term, or `math.inf` if the sum is 0."""
        return self.terms[0][0] if self.terms else math.inf

    @property
    def coefficient(self) -> Exact:
        """k of the leading term."""
        return self.terms[0][1] if self.terms else Fraction(0)

    @property
    def expr(self) -> sympy.Expr:
        """The sum in SymPy, in the symbol h."""
        import sympy

        return sympy.Add(*(k * sympy.Symbol("h") ** f for f, k in self.terms))

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Powers:
    """c and a of each element. One whose c is None never fails.

    `written` has the whole q of each element whose c and a both come from a probability in h,
    unless it is just a·h^c.
    """

    exponents: tuple[Any, ...]
    coefficients: tuple[Any, ...]
    written: Mapping[int, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, system: System, exponents: object, coefficients: object) -> Powers:
        """As given, or else as in the file, or else from a probability in h, or else 1."""
        cs = element_values(system, "exponent", exponents, as_exponent)
        factors = element_values(system, "coefficient", coefficients, _coefficient)
        written = {}
        for number, element in enumerate(system.elements):
            c, a = cs[number], factors[number]
            if element.p is not None and is_in_h(element.p) and c != math.inf and None in (c, a):
                q = in_positive_h(1 - element.p)
                own_a, own_c = leading_term(q, element)
                cs[number], factors[number] = c or own_c, own_a if a is None else a
                if c is None and a is None and not is_monomial(q):
                    written[number] = q
        return cls(
            tuple(None if c == math.inf else c or Fraction(1) for c in cs),
            tuple(Fraction(1) if a is None else a for a in factors),
            written,
        )

    def failures(self, h: Any) -> list[Any]:
        """Each element's q at a value of h."""
        term = cache(power_term)
        pairs = zip(self.exponents, self.coefficients, strict=True)
        fails = [term(a, h, c) if c else Fraction(0) for c, a in pairs]
        values = {q: value_at(q, h, _POWER_DIGITS) for q in set(self.written.values())}
        return [values[self.written[n]] if n in self.written else q for n, q in enumerate(fails)]

    def expansions(self, spare: Any) -> list[dict[Any, Any]]:
        """The terms of each element's q, from its exponent c up to c + `spare`."""
        pairs = zip(self.exponents, self.coefficients, strict=True)
        terms = [{c: a} if c else {} for c, a in pairs]
        for number, q in self.written.items():
            terms[number] = expansion(q, min(terms[number]) + spare)
        return terms

    @cached_property
    def symbols(self) -> list[Any]:
        """Those in the exponents, by name."""
        found = {s for c in set(self.exponents) for s in getattr(c, "free_symbols", ())}
        return sorted(found, key=str)

    @cached_property
    def scale(self) -> Scale:
        """That of the exponents, which must be numbers."""
        return Scale(filter(None, self.exponents))

    @cached_property
    def capacities(self) -> list[int | None]:
        """The exponents on that scale."""
        wholes = {c: self.scale.whole(c) for c in set(self.exponents) if c}
        return [wholes.get(c) for c in self.exponents]

    @property
    def are_numbers(self) -> bool:
        """Whether all the coefficients are fractions."""
        return all(isinstance(a, Fraction) for a in self.coefficients)

    @property
    def are_plain(self) -> bool:
        """Whether every element fails with just h."""
        return all(value == 1 for value in (*self.exponents, *self.coefficients))

    def changed(self, element: int, exponent: Any) -> Powers:
        """With one exponent replaced."""
        before, after = self.exponents[:element], self.exponents[element + 1 :]
        return replace(self, exponents=(*before, exponent, *after))


def one_term(exponent: Any, coefficient: Any) -> PowerSum:
    """k·h^f, which has no term if k is 0."""
    return PowerSum(((exponent, coefficient),) if coefficient != 0 else ())


def sum_of(terms: dict[int, Any], scale: Scale) -> PowerSum:
    """Terms whose exponents are on a scale."""
    pairs = ((scale.value(power), tidy(terms[power])) for power in sorted(terms))
    return PowerSum(tuple(pair for pair in pairs if pair[1] != 0))


def tidy(coefficient: Any) -> Any:
    """A coefficient as a fraction, or as an expression multiplied out."""
    if isinstance(coefficient, int | Fraction):
        return Fraction(coefficient)
    return exact_expression(coefficient.cancel().expand())


def power_term(a: Any, h: Any, c: Any) -> Any:
    """a·h^c: exact where that is possible, and else to 40 digits of itself and of 1 less it."""
    if not (isinstance(a, Fraction) and isinstance(h, Fraction)) or is_symbolic(c):
        import sympy

        # A symbolic factor leaves nothing to cancel.
        is_numeric = isinstance(h, Fraction) and is_symbolic(a) and not is_symbolic(c)
        return a * (power_term(Fraction(1), h, c) if is_numeric else sympy.S(h) ** sympy.S(c))
    if h in (0, 1) or not c:
        return a * h if c else a
    if not isinstance(c, Fraction):
        return _irrational_term(a, h, approximate(c))
    root = _exact_root(h, c.denominator)
    if root is not None and c.numerator * root.denominator.bit_length() <= _MOST_EXACT_BITS:
        return a * root**c.numerator
    return _irrational_term(a, h, c)


def _exact_root(h: Fraction, degree: int) -> Fraction | None:
    if degree == 1:
        return h
    if degree > h.denominator.bit_length():
        return None
    from sympy import integer_nthroot

    (up, is_up), (down, is_down) = (integer_nthroot(n, degree) for n in h.as_integer_ratio())
    return Fraction(int(up), int(down)) if is_up and is_down else None


def _irrational_term(a: Fraction, h: Fraction, c: Fraction) -> Fraction:
    import mpmath

    context = mpmath.MPContext()

    def number(value: Fraction) -> Any:
        return context.mpf(value.numerator) / value.denominator

    def log(value: Fraction) -> Any:
        is_near_one = abs(value - 1) < Fraction(1, 2)
        return context.log1p(number(value - 1)) if is_near_one else context.log(number(value))

    spare = _POWER_DIGITS
    while True:
        context.dps = _POWER_DIGITS + 10 + spare
        logarithm = (first := log(a)) + number(c) * log(h)
        if abs(logarithm) * 10**spare > abs(first) or spare > 2 * MAX_EXPONENT:
            break
        spare *= 3
    if logarithm < -MAX_EXPONENT * math.log(10):
        raise InputError(f"h^{number_text(c)} is below the limit of 1e-{MAX_EXPONENT}. Raise h.")
    if abs(logarithm) < 1:
        return 1 + exact_number(context.expm1(logarithm))
    return exact_number(context.exp(logarithm))


def _coefficient(value: object) -> Any:
    if is_in_h(coefficient := exact_value(value)):
        raise InputError("the symbol h is the small parameter; put its power in the exponent")
    if coefficient == 0 or is_negative(coefficient):
        raise InputError(f"{value} is not above 0; what never fails has the exponent inf")
    return coefficient
