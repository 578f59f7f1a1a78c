"""Exact probabilities: a `Fraction`, or a SymPy expression."""

from __future__ import annotations

import math
import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from symrel.errors import InputError

if TYPE_CHECKING:
    import sympy

Probability: TypeAlias = "Fraction | sympy.Expr"

MAX_DIGITS = 4_000
MAX_EXPONENT = 10_000

# Two columns that were each rounded to a float's 15 digits may miss 1 by this much.
_ROUNDING_SLACK = Fraction(1, 10**14)
_NUMBER = re.compile(
    r"(?P<number>[+-]?(?:\d+\.?\d*|\.\d+)(?:e(?P<exponent>[+-]?\d+))?|[+-]?\d+/\d+)\s*(?P<percent>%)?",
    re.ASCII | re.IGNORECASE,
)


def is_numeral(text: str) -> bool:
    """Whether a text is one number."""
    return len(text) <= MAX_DIGITS and bool(_NUMBER.fullmatch(text.strip()))


def parse_number(text: str) -> Fraction:
    """The exact value of a decimal, a fraction or a percentage.

    >>> [str(parse_number(text)) for text in ("0.9", "9/10", "99.9%", "1E-5")]
    ['9/10', '9/10', '999/1000', '1/100000']
    """
    if len(text) > MAX_DIGITS:
        raise InputError(f"{text[:12]!r}... is longer than the limit of {MAX_DIGITS:,} digits")
    match = _NUMBER.fullmatch(text.strip())
    if not match:
        raise InputError(f"{text!r} is not a number such as 0.999, 999/1000 or 99.9%")
    if abs(int(match["exponent"] or 0)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {text!r} is beyond the limit of ±{MAX_EXPONENT:,}")
    try:
        number = Fraction(match["number"] if "/" in text else Decimal(match["number"]))
    except ZeroDivisionError:
        raise InputError(f"{text!r} divides by zero") from None
    return number / 100 if match["percent"] else number


def exact_number(value: object) -> Fraction:
    """The number that the user meant: a float is the decimal that it prints as."""
    if isinstance(value, Fraction):
        return value
    if type(value) is float and math.isfinite(value):
        return _as_printed(value)
    if isinstance(value, float | str):
        return parse_number(str(value))
    is_duration = getattr(getattr(value, "dtype", None), "kind", "") == "m"
    if is_duration or isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{value!r} is not a number")
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        return _from_binary(value)
    return parse_number(str(value))


@lru_cache(maxsize=1024)
def _as_printed(value: float) -> Fraction:
    return Fraction(*Decimal(repr(value)).as_integer_ratio())


def _from_binary(value: Any) -> Fraction:
    """An mpmath or SymPy float, whose printed digits depend on a global setting."""
    if not hasattr(value, "_mpf_"):
        return exact_number(value)
    negative, mantissa, exponent, bits = value._mpf_
    if not mantissa and exponent:
        raise InputError(f"{value} is not a number")
    if abs(exponent + bits) > 3.33 * MAX_EXPONENT:
        raise InputError(f"the exponent of {value} is beyond the limit of ±{MAX_EXPONENT:,}")
    exact: Fraction = (-1 if negative else 1) * int(mantissa) * Fraction(2) ** int(exponent)
    is_float = abs(exponent + bits) < 1000 and float(exact) == exact
    return parse_number(repr(float(exact))) if is_float else exact


def as_probability(value: object, what: str) -> Probability:
    """A checked, exact probability. Text may be an expression. `what` names it in the error."""
    if type(value) is Fraction and 0 <= value.numerator <= value.denominator:
        return value
    if type(value) is float and 0 <= value <= 1:
        return _as_printed(value)
    try:
        if isinstance(value, str) and not is_numeral(value):
            from symrel.model.failure.expressions import typed_value

            # Alone it could be no probability, so it is the symbol of one.
            value = typed_value(value, has_pi=value.strip() != "pi")
        if _is_expression(value):
            return _checked_expression(value)
        number = exact_number(value)
        if not 0 <= number.numerator <= number.denominator:
            hint = f"; if it is a percentage, write {value}%" if 1 < number <= 100 else ""
            raise InputError(f"{value} is not between 0 and 1{'' if '%' in str(value) else hint}")
    except InputError as error:
        raise error.at(what) from None
    return number


def _is_expression(value: object) -> bool:
    # Whoever holds an expression has imported SymPy; nobody else should pay for the import.
    module = sys.modules.get("sympy")
    return module is not None and isinstance(value, module.Expr)


def exact_expression(value: Any) -> Probability:
    """An expression with its floats made exact, or a fraction if it is one."""
    import sympy

    value = value.xreplace({f: sympy.Rational(_from_binary(f)) for f in value.atoms(sympy.Float)})
    return Fraction(int(value.p), int(value.q)) if value.is_Rational else value


def _checked_expression(value: Any) -> Probability:
    import sympy

    value = sympy.S.One * exact_expression(value)
    if value.has(sympy.nan, sympy.zoo) or (value.is_number and not _in_unit_interval(value)):
        raise InputError(f"{value} is not between 0 and 1")
    return exact_expression(value)


def _in_unit_interval(value: Any) -> bool:
    # SymPy's own sign test gives up on a difference as small as 1 − exp(−10⁻²⁰⁰).
    return all(evaluated(part, 5).is_nonnegative for part in (value, 1 - value))


def evaluated(expression: Any, digits: int) -> Any:
    """A SymPy number to so many correct digits, however much cancels in it."""
    from sympy.core.evalf import PrecisionExhausted

    try:
        return expression.evalf(digits, maxn=digits + 2 * MAX_EXPONENT, strict=True)
    except PrecisionExhausted:
        if expression.simplify() == 0:
            return expression * 0
        raise InputError(
            f"{expression} is 0, or nearer to it than the limit of 1e-{MAX_EXPONENT:,}"
        ) from None


def from_p_or_q(p: object, q: object, what: str) -> Probability | None:
    """The probability of working, from p, from q, or from both when they agree."""
    works = None if p is None else as_probability(p, f"{what}, p")
    if q is None:
        return works
    fails = as_probability(q, f"{what}, q")
    if works is None:
        return 1 - fails
    gap = works + fails - 1
    numeric = isinstance(gap, Fraction)
    if (abs(gap) > _ROUNDING_SLACK) if numeric else (gap != 0):
        raise InputError(f"{what}: p = {p} and q = {q} do not add up to 1. Keep one of them.")
    # The smaller of the two carries more significant digits.
    return 1 - fails if numeric and fails < works else works


def is_symbolic(probability: Probability | None) -> bool:
    """Whether a probability holds a symbol, and so has no numeric value."""
    return bool(getattr(probability, "free_symbols", False))


def to_fraction(probability: Probability, digits: int) -> Fraction:
    """A numeric probability as a fraction; an irrational p keeps `digits` digits of p and of q."""
    if isinstance(probability, Fraction):
        return probability
    try:
        works = _from_binary(evaluated(probability, digits + 2))
        return works if 2 * works <= 1 else 1 - _from_binary(evaluated(1 - probability, digits + 2))
    except InputError as error:
        raise InputError(f"The probability {probability} cannot be used: {error}.") from None


def required_level(at_least: object) -> Fraction:
    """A level as it was given: 0.99999, or 99.999%."""
    if not isinstance(level := as_probability(at_least, "The level"), Fraction):
        raise InputError(f"The level must be a number, not {at_least}.")
    return level
