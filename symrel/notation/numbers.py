"""Numbers for people and for JSON. None of them passes through a float on the way."""

import math
import sys
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from typing import Any

from symrel.decimals import from_binary, quotient, wide_context
from symrel.notation.text import fraction_text
from symrel.notation.units import HOURS

SHOWN_DIGITS, _RANGE_DIGITS = 12, 6

SECONDS = {unit: int(hours / HOURS["seconds"]) for unit, hours in HOURS.items()}
YEAR_SECONDS = SECONDS["years"]
_FRACTIONS = {
    "milliseconds": Decimal("1e-3"),
    "microseconds": Decimal("1e-6"),
    "nanoseconds": Decimal("1e-9"),
}
_LEAST_SHARE, _LEAST_TIME = -5, -9


def rounded(value: Any, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """A number of any kind as a decimal of at most this many significant digits."""
    if _is_infinite(value):
        return Decimal(str(value))
    context = wide_context(digits, rounding)
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, _ = value._mpf_
        value = from_binary((-1) ** negative * int(mantissa), int(exponent), context)
    elif isinstance(value, Fraction):
        value = quotient(value.numerator, value.denominator, context)
    return context.normalize(Decimal(repr(value)) if isinstance(value, float) else value)


def _is_infinite(value: Any) -> bool:
    return value.is_infinite() if isinstance(value, Decimal) else bool(value == math.inf)


def is_expression(value: object) -> bool:
    """Whether a value is SymPy's."""
    return hasattr(value, "free_symbols")


def number_text(value: Any, digits: int = SHOWN_DIGITS, rounding: str = ROUND_HALF_EVEN) -> str:
    """A number to at most this many significant digits. An expression stands as it is.

    >>> number_text(Fraction(2, 3), 4), number_text(Fraction(1, 10**400))
    ('0.6667', '1e-400')
    """
    if value is None or is_expression(value) or _is_infinite(value):
        return "-" if value is None else str(value)
    short = rounded(value, digits, rounding)
    return format(short, "f" if -5 < short.adjusted() < 15 else "e")


def exact_text(value: Any) -> str:
    """An exact number as a decimal if it has one, and else as a fraction.

    >>> exact_text(Fraction(23, 20)), exact_text(Fraction(1, 3)), exact_text(Fraction(10**20))
    ('1.15', '1/3', '100000000000000000000')
    """
    if not isinstance(value, Fraction | int):
        return number_text(value)
    places = value.denominator.bit_length()
    if 10**places % value.denominator:
        return fraction_text(Fraction(value))
    return format(rounded(Fraction(value), value.numerator.bit_length() + places), "f")


def probability_text(value: Any, complement: Any, digits: int = SHOWN_DIGITS) -> str:
    """A probability, which is never shown as 1 unless it is 1."""
    text = number_text(value, digits)
    return f"1 - {number_text(complement, digits)}" if text == "1" and complement else text


def short_probability(p: Fraction) -> str:
    """A probability with four digits past its nines.

    >>> short_probability(Fraction("0.998837289887"))
    '0.998837'
    """
    return probability_text(p, 1 - p, min(3 - rounded(1 - p or 1, 3).adjusted(), SHOWN_DIGITS))


def bound_text(value: Any, complement: Any, *, upward: bool) -> str:
    """A bound on a probability, rounded outward. `complement` is 1 less it, as a bound."""
    outward, inward = (ROUND_CEILING, ROUND_FLOOR) if upward else (ROUND_FLOOR, ROUND_CEILING)
    if not is_expression(value) and 0 < complement < 10**-SHOWN_DIGITS:
        return f"1 - {number_text(complement, SHOWN_DIGITS, inward)}"
    return number_text(value, SHOWN_DIGITS, outward)


def json_number(value: Any, rounding: str = ROUND_HALF_EVEN) -> float | str | None:
    """A float, or text for an expression and for a value that a parser's float cannot hold."""
    if value is None:
        return None
    if not is_expression(value) and (number := as_float(value)) is not None:
        return number
    return number_text(value, 15, rounding)


def as_float(value: Any) -> float | None:
    """A number as a float, unless it lies outside their normal range."""
    try:
        number = float(value)
    except OverflowError:
        return None
    return number if not value or sys.float_info.min <= abs(number) < math.inf else None


def as_fraction(value: Any) -> Fraction:
    """The exact value of a float or of an mpmath number."""
    if not hasattr(value, "_mpf_"):
        return Fraction(value)
    negative, mantissa, exponent, _ = value._mpf_
    magnitude: Fraction = int(mantissa) * Fraction(2) ** int(exponent)
    return -magnitude if negative else magnitude


def json_exact(value: Any) -> float | str | None:
    """A fraction as `a/b`, and anything else as `json_number` gives it."""
    return fraction_text(value) if isinstance(value, Fraction) else json_number(value)


def nines(unreliability: Fraction | Decimal) -> float | None:
    """−log₁₀ Q, or None when Q is 0."""
    return abs(float(wide_context(17).log10(rounded(unreliability, 20)))) if unreliability else None


def downtime_seconds(unreliability: Any) -> Decimal:
    """The expected downtime in a year."""
    return wide_context(20).multiply(rounded(unreliability, 20), YEAR_SECONDS)


def duration_text(seconds: Any, largest: str = "years") -> str:
    """A duration in the largest unit of which it has at least two, up to the `largest`.

    >>> duration_text(0.000605), duration_text(0.5), duration_text(7200)
    ('605 microseconds', '0.5 seconds', '2 hours')
    """
    unit = unit_for(seconds := rounded(seconds, 20), largest)
    count = in_unit(seconds, unit)
    return f"{number_text(count, _plain_digits(count))} {unit}"


def unit_for(seconds: Decimal, largest: str = "years") -> str:
    """The unit in which people would say a duration."""
    units = (unit for unit, size in SECONDS.items() if size <= SECONDS[largest])
    if seconds and _LEAST_TIME <= seconds.adjusted() < -1:
        return next(unit for unit, size in _FRACTIONS.items() if seconds.copy_abs() >= size)
    return next((unit for unit in units if seconds.copy_abs() >= 2 * SECONDS[unit]), "seconds")


def in_unit(seconds: Decimal, unit: str) -> Decimal:
    """A duration as a count of one of those units."""
    return wide_context(20).divide(seconds, _FRACTIONS.get(unit) or SECONDS[unit])


def _plain_digits(count: Decimal) -> int:
    return count.adjusted() + 1 if 2 < count.adjusted() < 9 else 3


def downtime_range(low: Any, high: Any) -> tuple[str, str]:
    """The downtimes of two bounds on Q: rounded outward, with the digits that tell them apart.

    >>> downtime_range(0.0016001, 0.0016004)
    ('14.016 hours', '14.02 hours')
    """
    context, seconds = wide_context(20), list(map(downtime_seconds, (low, high)))
    units = list(map(unit_for, seconds))
    ends = list(map(in_unit, seconds, units))
    width = context.subtract(*seconds[::-1])
    shared = context.divide(seconds[1], width).adjusted() if width else SHOWN_DIGITS
    first, last = (
        f"{number_text(end, min(max(shared + 2, _plain_digits(end)), _RANGE_DIGITS), way)} {unit}"
        for end, unit, way in zip(ends, units, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return first, last


def downtime_text(unreliability: Any) -> str:
    """The expected downtime in a year, as a duration."""
    return duration_text(downtime_seconds(unreliability))


def percent_text(value: Fraction) -> str:
    """An exact share as a percentage."""
    return f"{exact_text(100 * value)}%"


def share_text(value: Any) -> str:
    """A share as a percentage of three digits.

    >>> share_text(0.12345), share_text(9.93e-7)
    ('12.3%', 'under 0.001%')
    """
    if value is None:
        return "-"
    share = rounded(value, 9)
    if share > 0 and share.adjusted() < _LEAST_SHARE:
        return "under 0.001%"
    return f"{number_text(wide_context(9).scaleb(share, 2), 3)}%"


def chance_text(value: Any) -> str:
    """A probability as a percentage, or as odds where it is small.

    >>> chance_text(0.0912), chance_text(2.5e-6), chance_text(0.99996), chance_text(3e-15)
    ('9.12%', '1 in 400,000', 'over 99.9%', '3e-15')
    """
    if (chance := rounded(value, 20)) > 0 and chance.adjusted() < _LEAST_SHARE + 1:
        odds = wide_context(3).divide(1, chance)
        return f"1 in {int(odds):,}" if odds.adjusted() < SHOWN_DIGITS else number_text(chance, 3)
    text = share_text(chance)
    return "over 99.9%" if text == "100%" and chance < 1 else text


def reliability_rows(r: Any, q: Any, digits: int = SHOWN_DIGITS) -> list[tuple[str, str]]:
    """R and Q, with the nines and the downtime."""
    count = nines(q)
    return [
        ("reliability", probability_text(r, q, digits)),
        ("unreliability", probability_text(q, r, digits)),
        ("nines", "infinite" if count is None else f"{count:.2f}"),
        ("downtime", f"{downtime_text(q)} a year"),
    ]
