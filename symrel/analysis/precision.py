"""A computed number in the form that was asked for: float, `Fraction` or mpmath."""

from __future__ import annotations

import math
import sys
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from symrel.analysis.arguments import whole_number
from symrel.errors import InputError
from symrel.text import fraction_text

if TYPE_CHECKING:
    import mpmath

Number: TypeAlias = "float | Fraction | mpmath.mpf"

FLOAT_DIGITS = 17
MAX_DIGITS = 1_000_000
_PRINTABLE_BITS = 14_000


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


def delivered(value: Fraction | Decimal, exact: bool, digits: int | None) -> Number:
    """A fraction if `exact`, an mpmath number if `digits`, else a float if one can hold it."""
    if exact:
        fraction = Fraction(value)
        is_long = fraction.denominator.bit_length() > _PRINTABLE_BITS
        return LongFraction(fraction) if is_long else fraction
    if digits is None and (not value or abs(float(value)) >= sys.float_info.min):
        return float(value)
    return _mpf(value, digits or FLOAT_DIGITS)


def _mpf(value: Fraction | Decimal, digits: int) -> mpmath.mpf:
    # The low-level functions take the precision as an argument, so no global is touched.
    import mpmath
    from mpmath import libmp

    bits = math.ceil((digits + 3) * math.log2(10))
    numerator, denominator = value.as_integer_ratio()
    return mpmath.mp.make_mpf(libmp.from_rational(numerator, denominator, bits, "n"))
