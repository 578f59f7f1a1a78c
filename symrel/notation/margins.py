"""Estimates with their errors, and the order that those support."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Decimal, localcontext
from statistics import NormalDist
from typing import Any

from symrel.decimals import wide_context
from symrel.notation.numbers import (
    chance_text,
    downtime_seconds,
    downtime_text,
    in_unit,
    number_text,
    rounded,
    unit_for,
)

_LEAST_PLAIN, _LEAST_PERCENT = -4, 1e-4
# A 95% interval leaves out this much on each side.
_TAIL = 0.025
ESTIMATED = "Estimates, with 95% errors. Where those overlap, the order is open: see the ranks."


def with_error(value: Any, error: Any, digits: int = 6, unit: str = "") -> str:
    """A value to at most so many digits, and no further than its error. That is rounded up.

    >>> with_error(0.4967, 0.0042), with_error(66.01, 0.0001, 3, "%"), with_error(1e-9, 3e-4)
    ('0.497 ± 0.005', '66.0% ± 0.1%', '0.0000 ± 0.0004')
    >>> with_error(3.1106e-8, 1.2e-10)
    '(3.111 ± 0.013)e-8'
    """
    if value is None or not error:
        return "-" if value is None else number_text(value, digits) + unit
    value, error = rounded(value, 20), rounded(error, 20)
    with localcontext(wide_context(30)):
        size = max(abs(value), error).adjusted()
        place = Decimal(1).scaleb(max((error / 3).adjusted(), size - digits + 1))
        shown = value.quantize(place) + 0
        pair = shown, (error + abs(shown - value)).quantize(place, ROUND_CEILING)
        if _LEAST_PLAIN <= size <= digits:
            return f"{pair[0]:f}{unit} ± {pair[1]:f}{unit}"
        return f"({pair[0].scaleb(-size):f} ± {pair[1].scaleb(-size):f})e{size}{unit}"


def downtime_with_error(value: Any, error: Any) -> str:
    """A part of Q and any error, as downtime in a year.

    >>> downtime_with_error(1e-3, 2e-5)
    '8.76 ± 0.18 hours'
    """
    if error is None:
        return downtime_text(value)
    unit = unit_for(downtime_seconds(max(value, error)))
    counts = (in_unit(downtime_seconds(q), unit) for q in (value, error))
    return f"{with_error(next(counts), next(counts), 3)} {unit}"


def chance_with_error(value: Any, error: Any) -> str:
    """A chance and its error. Odds are given as a range.

    >>> chance_with_error(0.0123, 3e-4), chance_with_error(1e-5, 1e-6), chance_with_error(0, 1e-6)
    ('1.23% ± 0.03%', '1 in 111,000 to 1 in 90,900', 'at most 1 in 1,000,000')
    """
    if not error:
        return chance_text(value)
    if value >= _LEAST_PERCENT:
        return with_error(100 * value, 100 * error, 3, "%")
    start = f"{chance_text(value - error)} to" if value > error else "at most"
    return f"{start} {chance_text(value + error)}"


def ranks(items: Sequence[Any], interval: Callable[[Any], tuple[Any, Any]]) -> list[str]:
    """The places that each item may have, the greatest first, by its value and its error.

    Of many 95% errors some are passed by chance. So each is widened until all hold together with
    95% (Bonferroni's correction).

    >>> ranks([(9, 1), (5, 1), (4, 1), (1, 1)], lambda pair: pair)
    ['1', '2-3', '2-3', '4']
    """
    context, ends, quantile = wide_context(30), [], NormalDist().inv_cdf
    widening = rounded(quantile(_TAIL / (len(items) or 1)) / quantile(_TAIL), 6)
    for value, error in map(interval, items):
        middle, reach = rounded(value or 0, 20), context.multiply(widening, rounded(error or 0, 20))
        ends.append((context.subtract(middle, reach), context.add(middle, reach)))
    lows, highs, count = sorted(e[0] for e in ends), sorted(e[1] for e in ends), len(ends)
    places = (
        (count - bisect_right(lows, high) + 1, count - bisect_left(highs, low))
        for low, high in ends
    )
    return [f"{first:,}" if first == last else f"{first:,}-{last:,}" for first, last in places]
