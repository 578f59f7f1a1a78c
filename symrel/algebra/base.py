"""What an engine may ask of a number system: a commutative semiring, with vectors of it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symrel import timing
from symrel.limits import Budget

# A scalar has + and *, and is false when it is zero. A vector is an array of scalars.
Scalar: TypeAlias = Any
Vector: TypeAlias = NDArray[Any]
Rows: TypeAlias = NDArray[np.intp]
Blocks: TypeAlias = Callable[[], NDArray[Any]]

_MULTIPLYING = "multiplying the weights"


class Weight(NamedTuple):
    """The weights with which something holds and does not, and their sum.

    A probability is `up / total`. The total is 1 for floats and symbols; exact algebras keep the
    common denominator there, so that they need no division.
    """

    up: Scalar
    down: Scalar
    total: Scalar

    def __invert__(self) -> "Weight":
        return Weight(self.down, self.up, self.total)


class ScalarCost(NamedTuple):
    """About what a scalar takes in a vector, and to be added or multiplied by a small one."""

    bytes: int
    seconds: float


class Packing(NamedTuple):
    """How one integer holds several digits, which never carry into each other."""

    digits: Callable[[int], dict[int, int]]
    """Those that are not zero, by their places."""
    from_digits: Callable[[Sequence[int]], int]


class RowPolicy:
    """Which rows of its table a sweep goes on with after each step. This one keeps them all."""

    most_rows = math.inf
    """About how many it leaves."""

    def survivors(self, values: Vector, blocks: Blocks) -> NDArray[np.bool_] | None:
        """Flags for the rows to keep, or None for all. The weight of the others is unknown.

        It may change the values in place. `blocks` counts the blocks of each row's partition.
        """
        return None


class Algebra:
    """A number system, with `weights[i]` the weight of element i.

    Engines only add and multiply, unless they say that they subtract. The defaults serve any Python
    objects that have + and *; a subclass sets the weights, and overrides what it can do better.
    """

    dtype: Any = object
    zero: Scalar = 0
    one: Scalar = 1
    weights: Sequence[Weight]
    fills_matrices = False
    """Whether its vectors are plain arrays of `dtype`, on which NumPy may do any arithmetic."""
    calls_fill_matrices = False
    """Whether that holds at least inside a `call`."""
    packing: Packing | None = None
    """For scalars that are exact integers, which may also be subtracted."""
    dropping = RowPolicy()

    def arithmetic(self) -> AbstractContextManager[object]:
        """The context in which + and * behave as this algebra needs."""
        return nullcontext()

    def cost(self, total: Scalar = None) -> ScalarCost:
        """What a share of `total` costs. By default that is the weight of all the states."""
        return ScalarCost(120, timing.OBJECT_SECONDS)

    def vector(self, scalars: Sequence[Scalar]) -> Vector:
        """The scalars as a vector."""
        return np.fromiter(scalars, dtype=self.dtype, count=len(scalars))

    def scalars(self, values: Vector) -> Iterator[Scalar]:
        """A vector as scalars."""
        return iter(values)

    def filled(self, length: int, scalar: Scalar) -> Vector:
        """A vector of one scalar repeated."""
        return np.full(length, scalar, dtype=self.dtype)

    def concatenate(self, parts: Sequence[Vector]) -> Vector:
        """Vectors end to end."""
        return np.concatenate(parts)

    def times(self, first: Scalar, second: Scalar) -> Scalar:
        """The product of two scalars of which one may be far longer."""
        return first * second

    def expect(self, terms: int) -> None:
        """Hear that a result will sum so many terms, and refuse if all must be kept."""

    def scale(self, values: Vector, factor: Scalar) -> Vector:
        """Each value times the factor."""
        scaled: Vector = values if factor is self.one else values * factor
        return scaled

    def sum(self, values: Vector) -> Scalar:
        """The sum of all the values."""
        return np.add.reduce(values) if len(values) else self.zero

    def merge(self, values: Vector, order: Rows, starts: Rows) -> Vector:
        """With the values put in `order`, the sums of the runs that begin at `starts`."""
        values = values.take(order)
        return values if len(starts) == len(order) else np.add.reduceat(values, starts)

    def add_at(self, sums: Vector, rows: Rows, values: Vector) -> None:
        """Add each value to its row of `sums`, in place. A row may come many times."""
        np.add.at(sums, rows, values)

    def spread(self, values: Vector, rows: Rows, length: int) -> Vector:
        """A vector of some length, to whose given row each value is added."""
        sums = self.filled(length, self.zero)
        self.add_at(sums, rows, values)
        return sums

    def dot(self, first: Vector, second: Vector) -> Scalar:
        """The sum of the rows' products."""
        return self.sum(first * second)

    def call(
        self, function: Callable[..., Vector], vectors: Sequence[Vector], size: tuple[int, int]
    ) -> Vector:
        """`function(self, *vectors)`, which is cheaper to repeat than to remember.

        `size` is the length of its result, and the number of products that it takes.
        """
        return function(self, *vectors)

    def product(self, factors: Iterable[Scalar], budget: Budget | None = None) -> Scalar:
        """The product of the factors. Give a `budget` where they may be many and long."""

        def times(first: Scalar, second: Scalar) -> Scalar:
            if budget:
                budget.tick(_MULTIPLYING)
            return self.times(first, second)

        return in_pairs(times, [f for f in factors if f is not self.one] or [self.one])

    def all_of(self, weights: Iterable[Weight], budget: Budget | None = None) -> Weight:
        """The weight with which independent things all hold, without subtraction."""
        up, down, total, times = self.one, self.zero, self.one, self.times
        for weight in weights:
            if budget:
                budget.tick(_MULTIPLYING)
            down = times(down, weight.total) + times(up, weight.down)
            up, total = times(up, weight.up), times(total, weight.total)
        return Weight(up, down, total)


def in_pairs(operation: Callable[[Scalar, Scalar], Scalar], level: list[Scalar]) -> Scalar:
    """Combine neighbours, then their results, and so on.

    The rounding error of a sum then grows with the logarithm of its length, and in a product long
    numbers meet their equals.
    """
    while len(level) > 1:
        odd = level[-1:] if len(level) % 2 else []
        level = [*map(operation, level[::2], level[1::2]), *odd]
    return level[0]
