"""All the states of a few slots, numbered, and where each goes in a step.

`PartitionStep` is asked once for each kind of step, and its answer is kept as an array. A slot that
holds no node is a block of its own. The last two rows stand for "met" and for "lost".
"""

from functools import cache
from itertools import combinations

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
        partitions: list[tuple[int, ...]] = [()]
        for slot in range(width):
            partitions = [(*p, block) for p in partitions for block in (slot, *sorted(set(p)))]
        states = [
            (partition, [block in marked for block in partition] if marked else [False] * width)
            for partition in partitions
            for size in range(marks + 1)
            for marked in combinations(sorted(set(partition)), size)
        ]
        self._blocks, self._marked = (np.array(part).T for part in zip(*states, strict=True))
        self._width, self._layout = width, Layout(width, [marks > 0], with_down=False)
        self._keys = self._packed(list(range(width)))[0]
        self._order = self._keys.argsort()
        self.rows = len(states) + 2
        self._known: dict[tuple[object, ...], Rows] = {}

    def link(
        self, slots: tuple[int, int], terminals: tuple[int, ...], leaving: tuple[int, ...], end: int
    ) -> Rows:
        """The row that each becomes when a link fails, and then the same for when it works.

        `terminals` enter before it, and `leaving` leave after it. `end` is 1 once all the terminals
        have entered, and 2 if no link follows.
        """
        if (key := (slots, terminals, leaving, end)) not in self._known:
            rows = np.arange(self.rows)
            for slot in terminals:
                rows = self._moved(_MARKED, (slot,), False, 0).take(rows)
            joined = self._moved(JOINED, tuple(sorted(slots)), False, min(end, 1))
            rows = np.concatenate([rows, joined.take(rows)])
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
            places = self._keys.searchsorted(after[0], sorter=self._order)
            targets[rows] = self._order.take(places, mode="clip")
        self._known[key] = targets
        return targets

    def _packed(self, departing: list[int]) -> States:
        """The states as the sweep holds them when the slots leave in this order."""
        layout, blocks = self._layout, self._blocks
        labels = np.zeros(blocks.shape, dtype=np.uint64)
        for slot in departing:
            labels[blocks == blocks[slot]] = slot
        states = np.zeros((1, blocks.shape[1]), dtype=np.uint64)
        for field, label, marked in zip(layout.labels, labels, self._marked, strict=True):
            field.set(states, label)
            for marks in layout.marks.values():
                marks.set(states, marked.astype(np.uint64) << label)
        return states


full_table = cache(FullTable)
