"""How often each state of a frontier has come about. A state is a row of bytes."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from symrel import timing
from symrel.algebra.base import Rows
from symrel.limits import Budget
from symrel.structure.graph import Graph
from symrel.structure.machines.moves import Move, cheap_order, moves_of
from symrel.structure.states import run_starts, sort_order

Bytes: TypeAlias = NDArray[np.uint8]

MOST_SLOTS = 120
# A count is held in limbs of 64 bits, which are carried before a sum of them could overflow.
_LIMB_BITS, _FULL_LIMB = 32, 1 << 50


def narrow_moves(graph: Graph, growth: float, budget: Budget) -> tuple[list[Move], int]:
    """The links in a good order for tables that grow by a factor with each slot, and the slots."""
    moves, width = moves_of(
        graph, cheap_order(graph.ends, timing.COUNTING_ROW_SECONDS, growth, budget)
    )
    if width > MOST_SLOTS:
        budget.refuse(f"The narrowest frontier has {width} nodes; the fixed limit is {MOST_SLOTS}.")
    return moves, width


class StateCounts:
    """`states` of at least so many bytes, each less than `most`. It starts with one of zeros."""

    def __init__(self, length: int, most: int, budget: Budget) -> None:
        self._in_halves, self._budget = most <= 16 and 8 < length <= 16, budget
        self.states: Bytes = np.zeros((1, -(-length // 8) * 8), dtype=np.uint8)
        self._limbs = np.ones((1, 1), dtype=np.int64)

    def total(self, rows: Rows) -> int:
        """The sum of some rows' counts."""
        return sum(
            (int((limb >> _LIMB_BITS).sum()) << _LIMB_BITS * (place + 1))
            + (int((limb & (1 << _LIMB_BITS) - 1).sum()) << _LIMB_BITS * place)
            for place, limb in enumerate(self._limbs.take(rows, axis=1))
        )

    def become(self, states: Bytes, rows: Rows) -> None:
        """Go on with new states, each of which has the count of one of the old rows."""
        size = len(rows) * (3 * states.shape[1] + 24 * len(self._limbs) + 40)
        self._budget.reserve(size, "A table for counting")
        words = states.view(np.uint64).T
        if self._in_halves:
            words = (words[0] | words[1] << np.uint64(4))[None]
        order = sort_order(words)
        starts = run_starts(words.take(order, axis=1))
        self.states = states.take(order.take(starts), axis=0)
        limbs = self._limbs.take(rows.take(order), axis=1)
        if len(starts) < len(order):
            # Sums that wrap around still have the right differences.
            sums = limbs.cumsum(axis=1).take(np.append(starts[1:], len(order)) - 1, axis=1)
            limbs = np.diff(sums, axis=1, prepend=0)
        if limbs.max(initial=0) > _FULL_LIMB:
            carries = limbs >> _LIMB_BITS
            limbs &= (1 << _LIMB_BITS) - 1
            limbs[1:] += carries[:-1]
            limbs = np.vstack([limbs, carries[-1]]) if carries[-1].any() else limbs
        self._limbs = limbs
