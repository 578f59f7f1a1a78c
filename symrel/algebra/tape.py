"""A tape (a Wengert list): the record of an engine's whole run, to be replayed in any algebra.

The engine runs on stand-ins that compute nothing. Each value gets a numbered *register*, and each
operation is noted with the registers that it reads. Registers 0 and 1 hold zero and one. Each
element then has three, for its weights up, down and total. For two links in series, R is one entry:

    registers 2 3 4: link a      5 6 7: link b      8: (mul, 2, 5)

Tables are recorded as whole vectors, with the indices by which rows move. So a replay does only
arithmetic, and none of the search for states. Each operation on vectors is a function below, and
`replay` knows its derivative.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from operator import add, mul
from typing import Any

import numpy as np

from symrel import timing
from symrel.algebra.base import Algebra, Rows, Scalar, ScalarCost, Vector, Weight
from symrel.algebra.recording import ZERO, Recorder, Register
from symrel.limits import Budget

# An index is kept as 32 bits, and a replay keeps about one value for each.
_ROW_BYTES = 16


def taken(algebra: Algebra, values: list[Any], source: int, rows: Rows | slice) -> Vector:
    """Some rows of a vector."""
    part: Vector = values[source][rows] if isinstance(rows, slice) else values[source].take(rows)
    return part


def spread(algebra: Algebra, values: list[Any], source: int, to: tuple[Rows, int]) -> Vector:
    """A vector of some length, to one row of which each row of another is added."""
    return algebra.spread(values[source], *to)


def scaled(algebra: Algebra, values: list[Any], source: int, factor: int) -> Vector:
    """A vector times a scalar."""
    return algebra.scale(values[source], values[factor])


def reweighted(algebra: Algebra, values: list[Any], source: int, factors: Vector) -> Vector:
    """Each row of a vector of floats times a constant of its own."""
    product: Vector = values[source] * factors
    return product


def summed(algebra: Algebra, values: list[Any], source: int, _: None) -> Scalar:
    """The sum of a vector."""
    return algebra.sum(values[source])


def filled(algebra: Algebra, values: list[Any], source: int, length: int) -> Vector:
    """A scalar repeated."""
    return algebra.filled(length, values[source])


def stacked(algebra: Algebra, values: list[Any], _: int, sources: list[int]) -> Vector:
    """Scalars as a vector."""
    return algebra.vector([values[source] for source in sources])


def chained(algebra: Algebra, values: list[Any], _: int, sources: list[int]) -> Vector:
    """Vectors end to end."""
    return algebra.concatenate([values[source] for source in sources])


def called(algebra: Algebra, values: list[Any], _: int, call: tuple[Any, list[int]]) -> Vector:
    """A function of vectors, whose own operations were not recorded."""
    result: Vector = call[0](algebra, *(values[source] for source in call[1]))
    return result


class Differentiable(ABC):
    """A function of one vector, for `call`, that goes backward by itself and is never recorded."""

    @abstractmethod
    def __call__(self, algebra: Algebra, inputs: Vector) -> Vector:
        """Its result."""

    @abstractmethod
    def backward(self, algebra: Algebra, inputs: Vector, slope: Vector) -> Vector:
        """The slopes of the inputs, given those of the result. The algebra is one of floats."""


class Traced:
    """The place of a vector, with the part of NumPy's interface that engines use."""

    __slots__ = ("length", "number", "tape")

    def __init__(self, tape: Tape, number: int, length: int) -> None:
        self.tape, self.number, self.length = tape, number, length

    def __len__(self) -> int:
        return self.length

    def copy(self) -> Traced:
        return Traced(self.tape, self.number, self.length)

    def take(self, rows: Rows) -> Traced:
        return self.tape.traced(taken, self.number, self.tape.kept(rows), len(rows))

    def __getitem__(self, rows: slice) -> Traced:
        length = len(range(self.length)[rows])
        if length == self.length:
            return self.copy()
        return self.tape.traced(taken, self.number, rows, length)

    def __setitem__(self, rows: Rows, new: Traced) -> None:
        source = np.arange(self.length)
        source[rows] = self.length + np.arange(len(rows))
        self.number = self.tape.concatenate([self, new]).take(source).number

    def __add__(self, other: Traced) -> Traced:
        return self.tape.traced(add, self.number, other.number, self.length)

    def __mul__(self, other: Traced) -> Traced:
        return self.tape.traced(mul, self.number, other.number, self.length)


class Tape(Recorder):
    """Its inputs are the three weights of each element. `rows` counts the work on vectors.

    `longest` is the most rows that one operation touches. With `sums_to_one`, the totals are 1.
    One that is `for_floats` is replayed only in NumPy's floats, and so may hold planar tables.
    """

    def __init__(
        self,
        element_count: int,
        budget: Budget,
        *,
        sums_to_one: bool = False,
        for_floats: bool = False,
    ) -> None:
        super().__init__()
        self.calls_fill_matrices = for_floats
        self.weights = [
            Weight(self.input(), self.input(), self.input()) for _ in range(element_count)
        ]
        if sums_to_one:
            self.weights = [weight._replace(total=self.one) for weight in self.weights]
        self.rows = self.vector_operations = self.held_rows = self.longest = 0
        self.last_uses: dict[Any, dict[int, list[int]]] = {}
        """What one replay has worked out for the next."""
        self._budget = budget

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_budget": None}

    def traced(self, action: Callable[..., Any], operand: int, detail: Any, length: int) -> Traced:
        """Note an operation that gives a vector."""
        self.rows += length
        self.longest = max(self.longest, length)
        self.vector_operations += 1
        return Traced(self, self.record(action, operand, detail), length)

    def kept(self, rows: Rows) -> Any:
        """A copy of some indices, within the limit on memory."""
        self.held_rows += len(rows)
        self._budget.reserve(self.held_rows * _ROW_BYTES, "The record of the run")
        return rows.astype(np.int32)

    def cost(self, total: Scalar = None) -> ScalarCost:
        return ScalarCost(8, timing.FLOAT_SECONDS)

    def vector(self, scalars: Sequence[Register]) -> Any:
        return self.traced(stacked, ZERO, [scalar.number for scalar in scalars], len(scalars))

    def scalars(self, values: Any) -> Iterator[Register]:
        return (self.sum(values[row : row + 1]) for row in range(len(values)))

    def filled(self, length: int, scalar: Register) -> Any:
        return self.traced(filled, scalar.number, length, length)

    def concatenate(self, parts: Sequence[Any]) -> Any:
        parts = [part for part in parts if len(part)] or parts[:1]
        if len(parts) == 1:
            return parts[0].copy()
        return self.traced(chained, ZERO, [part.number for part in parts], sum(map(len, parts)))

    def scale(self, values: Any, factor: Register) -> Any:
        if factor is self.one:
            return values
        return self.traced(scaled, values.number, factor.number, len(values))

    def sum(self, values: Any) -> Scalar:
        return Register(self, self.record(summed, values.number, None)) if values else self.zero

    def merge(self, values: Any, order: Rows, starts: Rows) -> Any:
        targets = np.empty(len(order), dtype=np.intp)
        targets[order] = np.arange(len(starts)).repeat(np.diff(starts, append=len(order)))
        return self.traced(spread, values.number, (self.kept(targets), len(starts)), len(starts))

    def call(
        self, function: Callable[..., Any], vectors: Sequence[Any], size: tuple[int, int]
    ) -> Any:
        length, work = size
        self.rows += work
        self.longest = max(self.longest, work)
        return self.traced(called, ZERO, (function, [v.number for v in vectors]), length)
