"""All the states of a few slots, numbered, and where each goes in a step.

`PartitionStep` is asked once for each kind of step, and its answer is kept as an array. A slot that
holds no node is a block of its own. The last two rows stand for "met" and for "lost".
"""

from functools import cache

import numpy as np

from symrel.algebra.base import Rows
from symrel.engines.sweep.layout import Layout
from symrel.engines.sweep.partition_rows import PartitionStep
from symrel.engines.sweep.pieces import JOINED, NOTHING, Outcome, Piece
from symrel.engines.sweep.question import OneGoal
from symrel.engines.sweep.schedule import Step
from symrel.structure.states import States

_MARKED = Outcome(marks=((0, 0),))


class FullTable:
    """The states in which at most `marks` blocks hold terminals. With 0, all blocks do."""

    def __init__(self, width: int, marks: int) -> None:
        # A block is named by its first slot, and a set of blocks is a mask of those.
        partitions: list[tuple[int, ...]] = [()]
        for slot in range(width):
            partitions = [(*p, block) for p in partitions for block in (slot, *sorted(set(p)))]
        blocks, sets = np.array(partitions).T, np.arange(1 << width if marks else 1)
        sets = sets[np.bitwise_count(sets) <= marks]
        rows, chosen = (sets & ~np.bitwise_or.reduce(1 << blocks)[:, None] == 0).nonzero()
        self._members = ((blocks[:, None] == blocks) << np.arange(width)[:, None]).sum(axis=1)
        self._partitions, self._marked = rows, sets[chosen] >> blocks[:, rows] & 1
        self._width, self._layout = width, Layout(width, [marks > 0], with_down=False)
        self._keys = self._packed(list(range(width)))[0]
        self._order = self._keys.argsort()
        self._sorted = self._keys[self._order]
        self.rows = len(rows) + 2
        self._known: dict[tuple[object, ...], Rows] = {}

    def link(
        self, slots: tuple[int, int], terminals: tuple[int, ...], leaving: tuple[int, ...], end: int
    ) -> Rows:
        """The row that each becomes when a link fails, and then the same for when it works.

        `terminals` enter before it, and `leaving` leave after it. `end` is 1 once all the terminals
        have entered, and 2 if no link follows. If both slots are one, the link leads to a new node
        that takes the old one's place: nothing changes if it works, and else the old one leaves.
        """
        if (key := (slots, terminals, leaving, end)) not in self._known:
            rows = np.arange(self.rows)
            for slot in terminals:
                rows = self._moved(_MARKED, (slot,), False, 0).take(rows)
            if slots[0] == slots[1]:
                both = self._moved(NOTHING, slots[:1], True, end).take(rows), rows
            else:
                both = rows, self._moved(JOINED, tuple(sorted(slots)), False, 0).take(rows)
            rows = np.concatenate(both)
            for slot in leaving:
                is_last = end == 2 and slot == leaving[-1]
                rows = self._moved(NOTHING, (slot,), True, 2 if is_last else min(end, 1)).take(rows)
            self._known[key] = rows
        return self._known[key]

    def _moved(self, outcome: Outcome, slots: tuple[int, ...], leaves: bool, end: int) -> Rows:
        if (key := (outcome, slots, leaves, end, None)) in self._known:
            return self._known[key]
        leaving = slots if leaves else ()
        order = [*leaving, *(slot for slot in range(self._width) if slot not in leaving)]
        departures = {slot: rank for rank, slot in enumerate(leaving if end == 2 else order)}
        piece = Piece(slots, ((0, ((outcome, 1),)),), 1)
        step = Step(piece, slots, (), leaving, departures, min(end, 1))
        targets = np.arange(self.rows)
        states = self._packed(order) if leaves else self._keys[None]
        for rows, _, verdict, after in PartitionStep(OneGoal(), self._layout, step).branches(
            states
        ):
            if after is None:
                targets[rows] = self.rows - (2 if verdict and verdict.met else 1)
                continue
            for slot in leaving:
                self._layout.labels[slot].set(after, slot)
            # A state with too many marks has no row, and no weight ever leads to it.
            places = self._sorted.searchsorted(after[0])
            targets[rows] = self._order.take(places, mode="clip")
        self._known[key] = targets
        return targets

    def _packed(self, departing: list[int]) -> States:
        """The states as the sweep holds them when the slots leave in this order."""
        layout, last = self._layout, np.zeros(1 << self._width, dtype=np.int64)
        for slot in departing:
            last[np.arange(len(last)) >> slot & 1 == 1] = slot
        labels = last.take(self._members)
        shifts = np.array([field.shift for field in layout.labels])[:, None]
        states = (labels << shifts).sum(axis=0).take(self._partitions)
        for marks in layout.marks.values():
            own = self._marked << labels.take(self._partitions, axis=1)
            states |= np.bitwise_or.reduce(own) << marks.shift
        packed: States = states.view(np.uint64)[None]
        return packed


full_table = cache(FullTable)
