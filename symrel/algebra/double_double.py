"""Double-double arithmetic: a number as the sum of two floats, with about 30 digits.

The formulas are Dekker's, in the short forms that hold when no number is negative.
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from symrel.algebra.base import Rows, Scalar, Weight
from symrel.algebra.rounded import Floats
from symrel.decimals import wide_context

_SPLITTER = 2.0**27 + 1
_DIGITS = wide_context(40)


class Pair:
    """A scalar or a vector, of which `low` is what `high` had to round away."""

    __slots__ = ("high", "low")

    def __init__(self, high: Any, low: Any) -> None:
        self.high, self.low = high, low

    def __len__(self) -> int:
        return len(self.high)

    def __bool__(self) -> bool:
        return bool(self.high)

    def __getitem__(self, rows: int | slice) -> Pair:
        return Pair(self.high[rows], self.low[rows])

    def __setitem__(self, rows: Rows | slice, new: Pair) -> None:
        self.high[rows], self.low[rows] = new.high, new.low

    def copy(self) -> Pair:
        return Pair(self.high.copy(), self.low.copy())

    def take(self, rows: Rows) -> Pair:
        rows = rows.astype(np.intp, copy=False)
        return Pair(self.high.take(rows), self.low.take(rows))

    def __add__(self, other: Pair) -> Pair:
        high = self.high + other.high
        part = high - self.high
        low = self.high - (high - part)
        low += other.high - part
        low += self.low
        low += other.low
        return _tidied(high, low)

    def __mul__(self, other: Pair) -> Pair:
        (a, small_a), (b, small_b) = _halves(self), _halves(other)
        high = a * b  # exact, since each factor has 26 bits
        cross = self.high - a
        cross *= b
        cross += a * (other.high - b)  # exact too
        rest = small_a * small_b
        rest += self.low * b
        rest += a * other.low
        total = high + cross
        high -= total
        high += cross
        rest += high
        return _tidied(total, rest)


def _halves(pair: Pair) -> tuple[Any, Any]:
    """The leading 26 bits, and all the rest."""
    leading = pair.high * _SPLITTER
    leading -= leading - pair.high
    rest = pair.high - leading
    rest += pair.low
    return leading, rest


def _tidied(high: Any, low: Any) -> Pair:
    total = high + low
    high -= total
    low += high
    return Pair(total, low)


def _pair(number: Fraction) -> Pair:
    high = float(number)
    return Pair(np.float64(high), np.float64(number - Fraction(high)))


class DoubleDouble(Floats):
    """Pairs of floats. Their range is that of a float."""

    fills_matrices = False

    def __init__(self, probabilities: Sequence[Fraction]) -> None:
        super().__init__([])
        self.zero, self.one = _pair(Fraction(0)), _pair(Fraction(1))
        self.error = Decimal(2.0**-99)
        weights = {p: Weight(_pair(p), _pair(1 - p), self.one) for p in set(probabilities)}
        self.weights = [weights[p] for p in probabilities]

    def decimal(self, value: Pair | float) -> Decimal:
        if isinstance(value, Pair):
            return _DIGITS.add(Decimal(value.high), Decimal(value.low))
        return Decimal(value)

    def vector(self, scalars: Sequence[Pair]) -> Any:
        return Pair(np.array([s.high for s in scalars]), np.array([s.low for s in scalars]))

    def filled(self, length: int, scalar: Pair) -> Any:
        return Pair(np.full(length, scalar.high), np.full(length, scalar.low))

    def concatenate(self, parts: Sequence[Any]) -> Any:
        return Pair(np.concatenate([p.high for p in parts]), np.concatenate([p.low for p in parts]))

    def sum(self, values: Any) -> Scalar:
        coarse, fine = _on_grid(values, 2 * np.add.reduce(values.high))
        return _tidied(np.add.reduce(coarse), np.add.reduce(fine))

    def add_at(self, sums: Any, rows: Rows, values: Any) -> None:
        rows = rows.astype(np.intp, copy=False)
        before = sums.take(rows)
        np.add.at(sums.high, rows, values.high)
        ceilings = sums.high.take(rows)
        ceilings *= 2
        sums.high[rows], sums.low[rows] = _on_grid(before, ceilings)
        coarse, fine = _on_grid(values, ceilings)
        np.add.at(sums.high, rows, coarse)
        np.add.at(sums.low, rows, fine)


def _on_grid(values: Pair, ceilings: Any) -> tuple[Any, Any]:
    """Parts so coarse that their sums below the ceiling are exact, and what is left of each."""
    coarse = values.high + ceilings
    coarse -= ceilings
    fine = values.high - coarse
    fine += values.low
    return coarse, fine
