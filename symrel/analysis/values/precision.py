"""A computed number in the form that was asked for: float, `Fraction` or mpmath."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from symrel.decimals import wide_context
from symrel.errors import InputError
from symrel.model.arguments.numbers import whole_number
from symrel.model.failure.arithmetic import approximate
from symrel.model.failure.probability import exact_expression
from symrel.notation.numbers import SHOWN_DIGITS, as_float, is_expression
from symrel.notation.text import fraction_text
from symrel.typing import Number

if TYPE_CHECKING:
    import mpmath

FLOAT_DIGITS = 17
MAX_DIGITS = 1_000_000
_PRINTABLE_BITS = 14_000
_LONG_EXPONENT = 5_000


class LongFraction(Fraction):
    """A `Fraction` that prints although it has more digits than Python will write."""

    __slots__ = ()

    def __str__(self) -> str:
        return fraction_text(self)

    def __repr__(self) -> str:
        return f"Fraction({str(self).replace('/', ', ')})"


def checked_digits(exact: bool, digits: int | None) -> int | None:
    """The digits that were asked for, if any."""
    if digits is None:
        return None
    if exact:
        raise InputError("Ask for an exact fraction or for a number of digits, not for both.")
    if whole_number(digits, "digits", 1) > MAX_DIGITS:
        raise InputError(f"digits is limited to {MAX_DIGITS:,}. Ask for the exact fraction.")
    return int(digits)


@overload
def delivered(value: Fraction | Decimal) -> float: ...
@overload
def delivered(
    value: Fraction | Decimal, *, exact: bool = ..., digits: int | None = ...
) -> Number: ...
def delivered(
    value: Fraction | Decimal, *, exact: bool = False, digits: int | None = None
) -> Number:
    """A fraction if `exact`, an mpmath number if `digits`, else a float if one can hold it.

    An expression stays as it is.
    """
    if is_expression(value):
        return value
    if exact:
        fraction = Fraction(value)
        is_long = fraction.denominator.bit_length() > _PRINTABLE_BITS
        return LongFraction(fraction) if is_long else fraction
    if digits is None and (number := as_float(value)) is not None:
        return number
    return _mpf(value, digits or FLOAT_DIGITS)


def delivered_beside_symbols(value: Any, *, exact: bool, digits: int | None = None) -> Any:
    """The same where the probabilities are numbers, so that the factors of symbols are rounded."""
    if is_expression(value) and not exact:
        if value.free_symbols:
            return value.evalf(digits or SHOWN_DIGITS)
        value = approximate(exact_expression(value))
    return delivered(value, exact=exact, digits=digits)


def delivered_bound(value: Fraction, *, upward: bool) -> Number:
    """A number on one side of a value. A float is so both as it is and as it prints."""
    number = as_float(value)
    if number is None:
        return _mpf(value, FLOAT_DIGITS, "c" if upward else "f")
    sign = 1 if upward else -1
    while any(sign * (Fraction(form) - value) < 0 for form in (number, repr(number))):
        number = math.nextafter(number, sign * math.inf)
    return number


def _mpf(value: Fraction | Decimal, digits: int, rounding: str = "n") -> mpmath.mpf:
    # The low-level functions take the precision as an argument, so no global is touched.
    import mpmath
    from mpmath import libmp

    bits = math.ceil((digits + 3) * math.log2(10))
    if isinstance(value, Decimal) and abs(tens := value.adjusted()) > _LONG_EXPONENT:
        # The power of ten would be too long to write out.
        leading = _mpf(value.scaleb(-tens, wide_context(digits + 9)), digits + 5)._mpf_
        power = libmp.mpf_pow_int(libmp.ften, tens, bits + 20)
        return mpmath.mp.make_mpf(libmp.mpf_mul(leading, power, bits, rounding))
    numerator, denominator = value.as_integer_ratio()
    shift = bits + 2 + max(0, denominator.bit_length() - numerator.bit_length())
    quotient, remainder = divmod(numerator << shift, denominator)
    # A last bit that says "and a little more" makes every kind of rounding come out right.
    mantissa = 2 * quotient + bool(remainder)
    return mpmath.mp.make_mpf(libmp.from_man_exp(mantissa, -shift - 1, bits, rounding))
