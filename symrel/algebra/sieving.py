"""A tape of a sweep that drops or resamples rows."""

from collections.abc import Callable
from operator import add, mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symrel.algebra.base import Blocks, RowPolicy
from symrel.algebra.rounded import Floats
from symrel.algebra.tape import Tape, reweighted
from symrel.limits import Budget


class SievingTape(Tape, RowPolicy):
    """It computes in floats as it records, so that a policy can choose the rows by their weights.

    What the policy chose is a constant on the tape. A weight of 0 is one too, and has no slope.
    """

    def __init__(self, floats: Floats, policy: RowPolicy, budget: Budget) -> None:
        super().__init__(len(floats.weights), budget)
        self.weights = [
            weight if value.down else weight._replace(down=self.zero)
            for weight, value in zip(self.weights, floats.weights, strict=True)
        ]
        self.dropping, self.most_rows = self, policy.most_rows
        self._floats, self._policy = floats, policy
        self._values = [floats.zero, floats.one, *(x for weight in floats.weights for x in weight)]
        self._freed = len(self._values)

    def record(self, action: Callable[..., Any], operand: int, detail: Any) -> int:
        values = self._values
        with np.errstate(under="ignore"):
            if action is add or action is mul:
                values.append(action(values[operand], values[detail]))
            else:
                values.append(action(self._floats, values, operand, detail))
        return super().record(action, operand, detail)

    def survivors(self, values: Any, blocks: Blocks) -> NDArray[np.bool_] | None:
        # Of the vectors so far, only this table is read again.
        for number in range(self._freed, values.number):
            if isinstance(self._values[number], np.ndarray):
                self._values[number] = None
        self._freed = max(self._freed, values.number)
        before = self._values[values.number]
        with np.errstate(under="ignore"):
            kept = self._policy.survivors(after := before.copy(), blocks)
        if (changed := after != before).any():
            factors = np.divide(after, before, out=np.ones_like(after), where=changed)
            self.held_rows += len(values)
            values.number = self.traced(reweighted, values.number, factors, len(values)).number
        return kept
