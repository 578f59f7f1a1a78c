"""The sweep's states where links work both ways: partitions of the frontier."""

from collections.abc import Iterator, Sequence

import numpy as np

from symrel.algebra.base import Vector
from symrel.bits import mask_of, members
from symrel.engines.sweep.layout import Layout, Merger
from symrel.engines.sweep.pieces import Outcome
from symrel.engines.sweep.question import Goals, Question
from symrel.engines.sweep.schedule import Step
from symrel.engines.sweep.transition import Transition
from symrel.structure.states import Column, Flags, States


class PartitionRows:
    """A `StateSpace`."""

    def __init__(
        self, question: Question, steps: Sequence[Step], width: int, with_down: bool
    ) -> None:
        marked = [not spans for spans in question.spanning]
        self.layout = Layout(width, marked, with_down, question.residual)
        self._question, self._steps = question, steps

    def transitions(self) -> Iterator[Transition]:
        return (PartitionStep(self._question, self.layout, step) for step in self._steps)

    def outcomes(self, states: States, slots: Sequence[int]) -> Iterator[Outcome]:
        layout, position = self.layout, {slot: place for place, slot in enumerate(slots)}
        labels = [layout.labels[slot].read(states).tolist() for slot in slots]
        marks = {goal: field.read(states).tolist() for goal, field in layout.marks.items()}
        met, lost = layout.met.read(states).tolist(), layout.lost.read(states).tolist()
        for row in range(states.shape[1]):
            pairs = (sorted((place, position[of[row]])) for place, of in enumerate(labels))
            joins = tuple((first, second) for first, second in pairs if first != second)
            marked = tuple((position[s], g) for g, of in marks.items() for s in members(of[row]))
            yield Outcome(joins, marked, (), met[row], lost[row])


class PartitionStep(Transition):
    """A piece merges blocks, and a block that leaves may settle a goal."""

    def __init__(self, question: Goals, layout: Layout, step: Step) -> None:
        super().__init__(question, layout, step)
        self._layout, self._merger = layout, Merger(layout, step.departures)

    def blocks(self, states: States) -> Vector:
        counts = np.zeros(states.shape[1])
        for slot in self.step.departures.keys() - self.step.leaving:
            counts += self._layout.labels[slot].read(states) == slot
        return counts

    def _entered(self, states: States) -> States:
        states = states.copy() if self.step.entering else states
        for slot, goals, is_down in self.step.entering:
            self._layout.labels[slot].set(states, slot)
            if is_down:
                self._layout.down.set(states, 1 << slot)
            for goal, marks in self._layout.marks.items():
                if goals >> goal & 1:
                    marks.set(states, 1 << slot)
        return states

    def _after(self, states: States, outcome: Outcome) -> States:
        layout, step = self._layout, self.step
        before, states = states, states.copy()
        joined_on = []
        for first, second in outcome.joins:
            pair = step.slots[first], step.slots[second]
            self._merger.merge(states, *pair)
            joined_on.append(min(pair, key=step.departures.__getitem__))
        for position in outcome.down:
            layout.down.set(states, 1 << step.slots[position])
        for position, goal in outcome.marks:
            label = layout.labels[step.slots[position]].read(states)
            layout.marks[goal].set(states, np.uint64(1) << label)
        if outcome.met or outcome.lost:
            layout.met.set(states, outcome.met)
            layout.lost.set(states, outcome.lost)
        if self._question.most_marks:
            self._judge_optional(before, states, len(outcome.marks))
        for goal in range(len(self._question.goals)):
            if self._question.residual >> goal & 1:
                self._judge_residual(states, goal)
            elif goal in layout.marks:
                self._judge_marked(states, goal)
            else:
                self._judge_spanning(states, goal, joined_on)
        for slot in step.leaving:
            layout.labels[slot].clear(states, (1 << layout.label_bits) - 1)
        if layout.down.bits:
            layout.down.clear(states, mask_of(step.leaving))
        return states

    def _judge_optional(self, before: States, states: States, new_marks: int) -> None:
        """Met when two marks come together. A row with too many is of no use, and may be lost."""
        layout, most = self._layout, self._question.most_marks
        count = np.bitwise_count(layout.marks[0].read(before)) + np.uint8(new_marks)
        layout.lost.set(states, _bit(count > most, 0))
        if most > 1:
            have_met = np.bitwise_count(layout.marks[0].read(states)) < count
            layout.met.set(states, _bit(have_met & (count <= most), 0))

    def _judge_marked(self, states: States, goal: int) -> None:
        """Met when one block holds all the terminals; lost when one that holds only some closes."""
        layout, field = self._layout, self._layout.marks[goal]
        marks = field.read(states)
        lost = layout.lost.test(states, 1 << goal)
        met = layout.met.test(states, 1 << goal)
        if self.step.complete >> goal & 1:
            met |= ~lost & (np.bitwise_count(marks) == 1)
            layout.met.set(states, _bit(met, goal))
        if self.step.leaving:
            # A mark sits on the member that leaves last, so when it leaves its block closes.
            lost |= ~met & (marks & mask_of(self.step.leaving) != 0)
            layout.lost.set(states, _bit(lost, goal))
        marks *= lost | met
        field.clear(states, marks)

    def _judge_residual(self, states: States, goal: int) -> None:
        """The blocks of working nodes are marked. There must be one in all, open or closed."""
        layout, field, bit = self._layout, self._layout.marks[goal], 1 << goal
        if layout.down.bits:
            field.clear(states, layout.down.read(states))
        marks, closed = field.read(states), layout.closed.test(states, bit)
        blocks = np.bitwise_count(marks) + closed
        met, lost = layout.met.test(states, bit), layout.lost.test(states, bit)
        closed |= marks & mask_of(self.step.leaving) != 0
        lost |= closed & (blocks > 1)
        if self.step.complete & bit:
            met, lost = met | ~lost & (blocks == 1), lost | ~met & (blocks == 0)
        layout.met.set(states, _bit(met, goal))
        layout.lost.set(states, _bit(lost, goal))
        layout.closed.clear(states, bit)
        layout.closed.set(states, _bit(closed & ~(met | lost), goal))
        marks[~(met | lost)] &= np.uint64(mask_of(self.step.leaving))
        field.clear(states, marks)

    def _judge_spanning(self, states: States, goal: int, joined_on: list[int]) -> None:
        """Every block holds terminals, so only the very last one may close."""
        layout, step = self._layout, self.step
        is_end = step.complete >> goal & 1 and len(step.leaving) == len(step.departures)
        # A node that an outcome has just joined to one that leaves later closes no block.
        for slot in step.leaving[:-1] if is_end else step.leaving:
            if slot not in joined_on:
                layout.lost.set(states, _bit(layout.labels[slot].read(states) == slot, goal))
        if is_end:
            layout.met.set(states, _bit(~layout.lost.test(states, 1 << goal), goal))


def _bit(flags: Flags, position: int) -> Column:
    return flags.astype(np.uint64) << np.uint64(position)
