"""Replaying a tape: forward for the values, and backward by reverse-mode differentiation.

The backward pass keeps for each register the derivative of the result by it, its *slope*. The
result's own is 1. Going through the tape from its end, z = x + y hands the slope of z on to both x
and y, and z = x·y hands y times that slope to x, and x times it to y. One pass thus gives the
derivatives by all the elements.
"""

from collections.abc import Callable, Sequence
from operator import add, mul
from typing import Any

from symrel.algebra import tape as operations
from symrel.algebra.base import Algebra, Scalar, Vector, Weight
from symrel.algebra.recording import ONE, Operation, Register
from symrel.algebra.tape import Tape, Traced
from symrel.limits import Budget

_TICK_EVERY = 16


class Replay:
    """The values of a tape in an algebra, whose `arithmetic` the caller has entered.

    With `only`, just those registers' values can be read afterwards, and no derivative.
    """

    def __init__(
        self,
        tape: Tape,
        algebra: Algebra,
        budget: Budget,
        inputs: Sequence[Any] | None = None,
        only: Sequence[Register] | None = None,
    ) -> None:
        self._tape, self._algebra, self._budget = tape, algebra, budget
        if inputs is None:
            inputs = [share for weight in algebra.weights for share in weight]
        self._values = values = [algebra.zero, algebra.one, *inputs]
        self._first = len(values)
        self.lengths: dict[int, int] = {}
        key = len(tape.operations), tuple(register.number for register in only or ())
        if key not in tape.last_uses:
            tape.last_uses[key] = _last_uses(tape.operations, key[1])
        last_uses = tape.last_uses[key]
        for step, (action, operand, detail) in enumerate(tape.operations):
            if not step % _TICK_EVERY:
                budget.tick("computing the weights", step / len(tape.operations))
            if action is add or action is mul:
                values.append(action(values[operand], values[detail]))
            else:
                values.append(action(algebra, values, operand, detail))
                for source in () if only else _vector_operands(action, operand, detail):
                    self.lengths[source] = len(values[source])
            for source in last_uses.get(step, ()):
                values[source] = None
        self._slopes: list[Any] = []
        self._owned: set[int] = set()

    def value(self, register: Register) -> Scalar:
        """What a register holds."""
        return self._values[register.number]

    def derivatives(self, result: Register) -> list[Weight]:
        """The derivative of a result by each of the three weights of each element."""
        return self.derivatives_of_sum({result.number: self._algebra.one})

    def derivatives_of_sum(self, factors: dict[int, Scalar]) -> list[Weight]:
        """The same for a sum of results, given by their registers' numbers and their factors."""
        self._backward(factors)
        zero = self._algebra.zero
        slopes = [zero if slope is None else slope for slope in self._slopes[2 : self._first]]
        return [Weight(*slopes[start : start + 3]) for start in range(0, len(slopes), 3)]

    def _backward(self, seeds: dict[int, Any], owned: Sequence[int] = ()) -> None:
        values, steps = self._values, self._tape.operations
        self._slopes = slopes = [seeds.get(number) for number in range(len(values))]
        self._owned = set(owned)
        for step in reversed(range(len(steps))):
            slope, slopes[self._first + step] = slopes[self._first + step], None
            if slope is None:
                continue
            if not step % _TICK_EVERY:
                self._budget.tick("going backward", 1 - step / len(steps))
            action, operand, detail = steps[step]
            if action is add:
                self._add(operand, slope)
                self._add(detail, slope)
            elif action is mul:
                self._add(operand, slope * values[detail])
                self._add(detail, slope * values[operand])
            else:
                self._through(action, operand, detail, slope)

    def _through(self, action: Callable[..., Any], source: int, detail: Any, slope: Any) -> None:
        """Pass a derivative back through one operation on vectors."""
        algebra, values = self._algebra, self._values
        if action is operations.taken and isinstance(detail, slice):
            sums = self._own(source)
            sums[detail] = sums[detail] + slope
        elif action is operations.taken:
            algebra.add_at(self._own(source), detail, slope)
        elif action is operations.spread:
            self._add(source, slope.take(detail[0]))
        elif action is operations.scaled:
            self._add(source, algebra.scale(slope, values[detail]))
            self._add(detail, algebra.dot(slope, values[source]))
        elif action is operations.reweighted:
            self._add(source, slope * detail)
        elif action is operations.summed:
            self._add(source, algebra.filled(self.lengths[source], slope))
        elif action is operations.filled:
            self._add(source, algebra.sum(slope))
        elif action is operations.stacked:
            for row, scalar in enumerate(detail):
                self._add(scalar, slope[row])
        elif action is operations.chained:
            start = 0
            for part in detail:
                self._add(part, slope[start : (start := start + self.lengths[part])])
        elif isinstance(function := detail[0], operations.Differentiable):
            (inputs,) = detail[1]
            self._add(inputs, function.backward(algebra, values[inputs], slope))
        else:
            self._through_call(detail[0], detail[1], slope)

    def _through_call(
        self, function: Callable[..., Any], sources: list[int], slope: Vector
    ) -> None:
        """Record the call only now, so that no more than one is held at a time."""
        inner = Tape(0, self._budget)
        vectors = [self._values[source] for source in sources]
        result = function(inner, *(Traced(inner, inner.input().number, len(v)) for v in vectors))
        replay = Replay(inner, self._algebra, self._budget, vectors)
        numbers = range(ONE + 1, ONE + 1 + len(sources))
        sums = dict(zip(numbers, map(self._own, sources), strict=True))
        replay._backward({**sums, result.number: slope}, numbers)

    def _add(self, number: int, slope: Any) -> None:
        if number > ONE:
            earlier = self._slopes[number]
            self._slopes[number] = slope if earlier is None else earlier + slope

    def _own(self, number: int) -> Vector:
        """A vector's derivative so far, in memory that nothing else shares."""
        if number not in self._owned:
            self._owned.add(number)
            earlier, algebra = self._slopes[number], self._algebra
            fresh = earlier is None
            self._slopes[number] = (
                algebra.filled(self.lengths[number], algebra.zero) if fresh else earlier.copy()
            )
        sums: Vector = self._slopes[number]
        return sums


def _vector_operands(action: Callable[..., Any], operand: int, detail: Any) -> Sequence[int]:
    if action is operations.chained or action is operations.called:
        sources: list[int] = detail if action is operations.chained else detail[1]
        return sources
    return () if action is operations.filled or action is operations.stacked else (operand,)


def _last_uses(steps: Sequence[Operation], only: Sequence[int]) -> dict[int, list[int]]:
    """For each step, the values that neither a later step nor the way back will read."""
    last: dict[int, int] = {}
    needed = set(only)
    for step, (action, operand, detail) in enumerate(steps):
        is_plain = action is add or action is mul
        sources = (operand, detail) if is_plain else _vector_operands(action, operand, detail)
        last.update(dict.fromkeys(sources, step))
        if not only and (is_plain or action is operations.scaled or action is operations.called):
            needed.update(sources)
        # These are scalars, and few.
        if action is operations.scaled or action is operations.stacked:
            needed.update(detail if action is operations.stacked else (detail,))
        elif action is operations.filled:
            needed.add(operand)
    uses: dict[int, list[int]] = {}
    for source, step in last.items():
        if source not in needed:
            uses.setdefault(step, []).append(source)
    return uses
