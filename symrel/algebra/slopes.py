"""Forward-mode differentiation by dual numbers, over another algebra.

A number carries its rate of change along: (a, a′)·(b, b′) = (ab, ab′ + a′b).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

from symrel.algebra.base import Algebra, Rows, Scalar, ScalarCost, Vector, Weight


class Sloped:
    """A scalar or a vector, and its slope."""

    __slots__ = ("slope", "value")

    def __init__(self, value: Any, slope: Any) -> None:
        self.value, self.slope = value, slope

    def __bool__(self) -> bool:
        return bool(self.value or self.slope)

    def __len__(self) -> int:
        return len(self.value)

    def __add__(self, other: Sloped) -> Sloped:
        return Sloped(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other: Sloped) -> Sloped:
        return Sloped(self.value * other.value, self.value * other.slope + self.slope * other.value)

    def __getitem__(self, rows: Any) -> Sloped:
        return Sloped(self.value[rows], self.slope[rows])

    def __setitem__(self, rows: Any, new: Sloped) -> None:
        self.value[rows], self.slope[rows] = new.value, new.slope

    def take(self, rows: Rows) -> Sloped:
        return Sloped(self.value.take(rows), self.slope.take(rows))

    def copy(self) -> Sloped:
        return Sloped(self.value.copy(), self.slope.copy())


class Slopes(Algebra):
    """The weight of each element's failure grows at its rate, at the cost of its working."""

    def __init__(self, plain: Algebra, rates: Sequence[Scalar] = ()) -> None:
        self._plain, zero = plain, plain.zero
        self.zero, self.one = Sloped(zero, zero), Sloped(plain.one, zero)
        with plain.arithmetic():
            self.weights = [
                Weight(Sloped(up, -down * rate), Sloped(down, down * rate), Sloped(total, zero))
                for (up, down, total), rate in zip(plain.weights, rates, strict=bool(rates))
            ]

    def arithmetic(self) -> AbstractContextManager[object]:
        return self._plain.arithmetic()

    def cost(self, total: Scalar = None) -> ScalarCost:
        size, seconds = self._plain.cost(None if total is None else total.value)
        return ScalarCost(2 * size, 3 * seconds)

    def vector(self, scalars: Sequence[Scalar]) -> Any:
        return Sloped(*map(self._plain.vector, _apart(scalars)))

    def scalars(self, values: Any) -> Iterator[Scalar]:
        return map(Sloped, values.value, values.slope)

    def filled(self, length: int, scalar: Scalar) -> Any:
        return Sloped(*(self._plain.filled(length, own) for own in (scalar.value, scalar.slope)))

    def concatenate(self, parts: Sequence[Vector]) -> Any:
        return Sloped(*map(self._plain.concatenate, _apart(parts)))

    def scale(self, values: Any, factor: Scalar) -> Any:
        scale = self._plain.scale
        slope = scale(values.slope, factor.value)
        # Most factors have no slope.
        slope = slope + scale(values.value, factor.slope) if factor.slope else slope
        return Sloped(scale(values.value, factor.value), slope)

    def spread(self, values: Any, rows: Rows, length: int) -> Any:
        return Sloped(*(self._plain.spread(v, rows, length) for v in (values.value, values.slope)))

    def sum(self, values: Any) -> Scalar:
        return Sloped(self._plain.sum(values.value), self._plain.sum(values.slope))

    def merge(self, values: Any, order: Rows, starts: Rows) -> Any:
        return Sloped(*(self._plain.merge(v, order, starts) for v in (values.value, values.slope)))

    def add_at(self, sums: Any, rows: Rows, values: Any) -> None:
        self._plain.add_at(sums.value, rows, values.value)
        self._plain.add_at(sums.slope, rows, values.slope)


def _apart(items: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    return [item.value for item in items], [item.slope for item in items]
