"""One step of the sweep on states alone: where each row goes under each outcome."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.algebra.base import Rows, Scalar
from symrel.bits import mask_of, members
from symrel.engines.sweep.layout import Column, Layout, Merger, States
from symrel.engines.sweep.pieces import NOTHING, Outcome, Outcomes
from symrel.engines.sweep.question import Question
from symrel.engines.sweep.schedule import Step

# Many outcomes hardly ever all end alike, and would have to be held together to see it.
_COMPARED_OUTCOMES = 4


class Branch(NamedTuple):
    """Some rows take a weight. They then have new `states`, or a `verdict` that settles all."""

    rows: Rows
    weight: Scalar
    verdict: Outcome | None
    states: States | None


class Transition:
    """Applies one step to any number of states."""

    def __init__(self, question: Question, layout: Layout, step: Step) -> None:
        self._question = question
        self._layout = layout
        self._step = step
        self._merger = Merger(layout, step.departures)

    def branches(self, states: States) -> Iterator[Branch]:
        """The branches of these states, whose columns the rows refer to."""
        states = self._entered(states)
        total = self._step.piece.total
        for rows, outcomes in self._cases(states):
            if not len(rows) or not outcomes:
                continue
            chosen = states if len(rows) == states.shape[1] else states.take(rows, axis=1)
            if len(outcomes) > _COMPARED_OUTCOMES:
                for outcome, weight in outcomes:
                    yield from self._sorted_out(rows, self._after(chosen, outcome), rows, weight)
                continue
            results = [self._after(chosen, outcome) for outcome, _ in outcomes]
            # Where all outcomes end alike, one row of the total weight stands for them.
            differs = np.zeros(len(rows), dtype=bool)
            for result in results[1:]:
                for word, first_word in zip(result, results[0], strict=True):
                    differs |= word != first_word
            yield from self._sorted_out(rows, results[0], (~differs).nonzero()[0], total)
            changed = differs.nonzero()[0]
            for result, (_, weight) in zip(results, outcomes, strict=True):
                yield from self._sorted_out(rows, result, changed, weight)

    def _entered(self, states: States) -> States:
        states = states.copy() if self._step.entering else states
        for slot, goals, is_down in self._step.entering:
            self._layout.labels[slot].set(states, slot)
            if is_down:
                self._layout.down.set(states, 1 << slot)
            for goal, marks in self._layout.marks.items():
                if goals >> goal & 1:
                    marks.set(states, 1 << slot)
        return states

    def _cases(self, states: States) -> Iterator[tuple[Rows, Outcomes]]:
        """The rows by which of the piece's nodes are down, with the outcomes for each."""
        piece, slots, down = self._step.piece, self._step.slots, self._layout.down
        if not down.bits:
            yield np.arange(states.shape[1]), piece.outcomes()
            return
        status = down.read(states) & mask_of(slots)
        unmatched = np.ones(len(status), dtype=bool)
        for positions, outcomes in piece.cases:
            matches = status == mask_of(slots[position] for position in members(positions))
            unmatched &= ~matches
            yield matches.nonzero()[0], outcomes
        yield unmatched.nonzero()[0], ((NOTHING, piece.total),)

    def _after(self, states: States, outcome: Outcome) -> States:
        """The states after an outcome, and after the leaving nodes have left."""
        layout, step = self._layout, self._step
        states = states.copy()
        for first, second in outcome.joins:
            self._merger.merge(states, step.slots[first], step.slots[second])
        for position in outcome.down:
            layout.down.set(states, 1 << step.slots[position])
        for position, goal in outcome.marks:
            label = layout.labels[step.slots[position]].read(states)
            layout.marks[goal].set(states, np.uint64(1) << label)
        if outcome.met or outcome.lost:
            layout.met.set(states, outcome.met)
            layout.lost.set(states, outcome.lost)
        for goal in range(len(self._question.goals)):
            if goal in layout.marks:
                self._judge_marked(states, goal)
            else:
                self._judge_spanning(states, goal)
        for slot in step.leaving:
            layout.labels[slot].clear(states, (1 << layout.label_bits) - 1)
        if layout.down.bits:
            layout.down.clear(states, mask_of(step.leaving))
        return states

    def _judge_marked(self, states: States, goal: int) -> None:
        """Met when one block holds all the terminals; lost when one that holds only some closes."""
        layout, field = self._layout, self._layout.marks[goal]
        marks = field.read(states)
        lost = layout.lost.test(states, 1 << goal)
        met = layout.met.test(states, 1 << goal)
        if self._step.complete >> goal & 1:
            met |= ~lost & (np.bitwise_count(marks) == 1)
            layout.met.set(states, _bit(met, goal))
        if self._step.leaving:
            # A mark sits on the member that leaves last, so when it leaves its block closes.
            lost |= ~met & (marks & mask_of(self._step.leaving) != 0)
            layout.lost.set(states, _bit(lost, goal))
        marks *= lost | met
        field.clear(states, marks)

    def _judge_spanning(self, states: States, goal: int) -> None:
        """Every block holds terminals, so only the very last one may close."""
        layout, step = self._layout, self._step
        is_end = step.complete >> goal & 1 and len(step.leaving) == len(step.departures)
        for slot in step.leaving[:-1] if is_end else step.leaving:
            layout.lost.set(states, _bit(layout.labels[slot].read(states) == slot, goal))
        if is_end:
            layout.met.set(states, _bit(~layout.lost.test(states, 1 << goal), goal))

    def _sorted_out(
        self, rows: Rows, states: States, among: Rows, weight: Scalar
    ) -> Iterator[Branch]:
        """The branches of some columns: those that answer the question, and those still open."""
        if not len(among):
            return
        if len(among) < len(rows):
            rows, states = rows.take(among), states.take(among, axis=1)
        goal_count = len(self._question.goals)
        verdicts = self._layout.lost.read(states) << goal_count | self._layout.met.read(states)
        if not verdicts.any():
            yield Branch(rows, weight, None, states)
            return
        is_open = np.ones(len(rows), dtype=bool)
        for verdict in (1, 2) if goal_count == 1 else np.unique(verdicts).tolist():
            lost, met = divmod(verdict, 1 << goal_count)
            if self._question.answer(met, lost) is not None:
                matches = verdicts == verdict
                if matches.any():
                    is_open &= ~matches
                    yield Branch(rows.compress(matches), weight, Outcome(met=met, lost=lost), None)
        if len(still_open := is_open.nonzero()[0]):
            yield Branch(rows.take(still_open), weight, None, states.take(still_open, axis=1))


def _bit(flags: NDArray[np.bool_], position: int) -> Column:
    return flags.astype(np.uint64) << np.uint64(position)
