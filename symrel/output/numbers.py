"""Probabilities for people and for JSON. None of them passes through a float on the way."""

import decimal
import sys
from decimal import Decimal
from fractions import Fraction

from symrel.model.units import HOURS

SHOWN_DIGITS = 12

_SECONDS = {unit: int(hours / HOURS["seconds"]) for unit, hours in HOURS.items()}


def _context(digits: int) -> decimal.Context:
    return decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)


def _rounded(value: Fraction | Decimal, digits: int) -> Decimal:
    context = _context(digits)
    if isinstance(value, Fraction):
        value = context.divide(value.numerator, value.denominator)
    return context.normalize(value)


def number_text(value: Fraction | Decimal, digits: int = SHOWN_DIGITS) -> str:
    """A number to at most this many significant digits.

    >>> number_text(Fraction(2, 3), 4), number_text(Fraction(1, 10**400))
    ('0.6667', '1e-400')
    """
    rounded = _rounded(value, digits)
    return format(rounded, "f" if -5 < rounded.adjusted() < 15 else "e")


def probability_text(
    value: Fraction | Decimal, complement: Fraction | Decimal, digits: int = SHOWN_DIGITS
) -> str:
    """A probability, which is never shown as 1 unless it is 1."""
    text = number_text(value, digits)
    return f"1 - {number_text(complement, digits)}" if text == "1" and complement else text


def json_number(value: Fraction | Decimal) -> float | str:
    """A float, or text for a value below the floats' range, which a parser would read as 0."""
    return (
        float(value) if not value or float(value) >= sys.float_info.min else number_text(value, 15)
    )


def nines(unreliability: Fraction | Decimal) -> float | None:
    """−log₁₀ Q, or None when Q is 0."""
    return abs(float(_context(17).log10(_rounded(unreliability, 20)))) if unreliability else None


def downtime_seconds(unreliability: Fraction | Decimal) -> Decimal:
    """The expected downtime in a year."""
    return _context(20).multiply(_rounded(unreliability, 20), _SECONDS["years"])


def duration_text(seconds: Decimal) -> str:
    """A duration in the largest unit of which it has at least two."""
    unit = next((unit for unit, size in _SECONDS.items() if seconds >= 2 * size), "seconds")
    return f"{number_text(_context(20).divide(seconds, _SECONDS[unit]), 3)} {unit}"
