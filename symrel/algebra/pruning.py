"""A tape without its negligible rows, which among highly reliable elements are nearly all."""

from collections.abc import Sequence
from operator import add, mul
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symrel.algebra import tape as operations
from symrel.algebra.base import Rows, Vector, Weight
from symrel.algebra.recording import Register
from symrel.algebra.replay import Replay
from symrel.algebra.rounded import Floats
from symrel.algebra.tape import Tape
from symrel.limits import Budget

_Flags: TypeAlias = NDArray[np.bool_]


class _Sieve(Floats):
    """Notes which rows of each merged table reach a weight."""

    fills_matrices = False

    def __init__(self, floats: Floats, least: float) -> None:
        super().__init__([])
        self.weights, self._least = floats.weights, least
        self.heavy: list[_Flags] = []

    def add_at(self, sums: Vector, rows: Rows, values: Vector) -> None:
        super().add_at(sums, rows, values)
        self.heavy.append(sums >= self._least)


def pruned(
    tape: Tape, result: Sequence[Register], floats: Floats, loss: float, budget: Budget
) -> tuple[Tape, Weight]:
    """A shorter tape and its result, from which states of at most `loss` in weight are missing."""
    sieve = _Sieve(floats, loss / tape.rows)
    with sieve.arithmetic():
        lengths = Replay(tape, sieve, budget).lengths
    heavy, short = iter(sieve.heavy), Tape(len(tape.weights), budget)
    numbers = list(range(2 + 3 * len(tape.weights)))
    # Only tables are merged, and those are never added, multiplied or passed to a call.
    live: dict[int, _Flags] = {}
    for action, operand, detail in tape.operations:
        source, flags, kept = numbers[operand], live.get(operand), None
        if action is add or action is mul or action is operations.scaled:
            detail, kept = numbers[detail], flags
        elif action is operations.called:
            detail = detail[0], [numbers[part] for part in detail[1]]
        elif action is operations.stacked or action is operations.chained:
            if any(part in live for part in detail):
                kept = np.concatenate(
                    [live.get(p, np.ones(lengths[p], dtype=bool)) for p in detail]
                )
            detail = [numbers[part] for part in detail]
        elif action is operations.taken and flags is not None:
            kept = flags[detail]
            detail = _live_rows(flags, detail, kept)
        elif action is operations.spread:
            budget.tick("dropping the negligible rows")
            kept, targets = next(heavy), detail[0] if flags is None else detail[0][flags]
            rows = kept.take(targets).nonzero()[0]
            source = short.record(operations.taken, source, short.kept(rows))
            detail = short.kept(kept.cumsum().take(targets.take(rows)) - 1), np.count_nonzero(kept)
        if kept is not None:
            live[len(numbers)] = kept
        numbers.append(short.record(action, source, detail))
    return short, Weight(*(Register(short, numbers[register.number]) for register in result))


def _live_rows(flags: _Flags, rows: Any, kept: _Flags) -> Any:
    """Where those of some rows that are left now stand."""
    if isinstance(rows, slice):
        start = np.count_nonzero(flags[: rows.start or 0])
        return slice(start, start + np.count_nonzero(kept))
    return flags.cumsum().take(rows[kept]) - 1
