"""The table of weights that the sweep carries from step to step."""

from collections.abc import Sequence

import numpy as np

from symrel.algebra.base import Algebra, Vector
from symrel.engines.sweep.layout import WORD_BITS, Layout, States, sort_order
from symrel.engines.sweep.pieces import Question
from symrel.engines.sweep.schedule import Step
from symrel.engines.sweep.transition import Transition
from symrel.limits import Budget

# Rows are transformed this many at a time, so that the temporaries stay in the processor's cache.
_CHUNK = 1 << 15


class Table:
    """One weight for each state that leaves the question open, and one for each answer.

    Weight is added to an answer as soon as it is known, so both are sums of positive terms.
    """

    def __init__(
        self, question: Question, steps: Sequence[Step], algebra: Algebra, budget: Budget
    ) -> None:
        width = max(len(step.departures) for step in steps)
        if width > WORD_BITS:
            budget.refuse(
                f"The narrowest frontier found has {width} nodes; the fixed limit is {WORD_BITS}."
            )
        with_down = any(map(question.can_be_down, range(question.graph.node_count)))
        self.layout = Layout(width, [not spans for spans in question.spanning], with_down)
        self.states: States = np.zeros((self.layout.words, 1), dtype=np.uint64)
        self.values: Vector = algebra.vector([algebra.one])
        self.answers = {True: algebra.zero, False: algebra.zero}
        self.total = algebra.one
        self._question = question
        self._algebra = algebra
        self._budget = budget
        self._stage = f"sweeping a frontier of {width} nodes"

    def advance(self, step: Step, done: float) -> None:
        """Take in one piece. `done` is the share of the sweep that lies behind."""
        algebra, total = self._algebra, step.piece.total
        self._budget.tick(self._stage, done)
        self.total = self.total * total
        self.answers = {answer: weight * total for answer, weight in self.answers.items()}
        if not len(self.values):
            return
        # While rows are merged, states and weights exist twice, beside two arrays of indices.
        row_bytes = 3 * 8 * self.layout.words + 2 * algebra.scalar_bytes(self.total) + 16
        transition = Transition(self._question, self.layout, step)
        states, values, row_count = [self.states[:, :0]], [self.values[:0]], 0
        for start in range(0, len(self.values), _CHUNK):
            chunk = self.values[start : start + _CHUNK]
            for branch in transition.branches(self.states[:, start : start + _CHUNK]):
                taken = chunk.take(branch.rows)
                if branch.answer is not None:
                    self.answers[branch.answer] += algebra.sum(taken) * branch.weight
                elif branch.states is not None:
                    row_count += len(taken)
                    self._budget.reserve(row_count * row_bytes, f"A table for {self._stage}")
                    states.append(branch.states)
                    values.append(algebra.scale(taken, branch.weight))
                self._budget.tick(self._stage, done)
        self.states, self.values = np.concatenate(states, axis=1), np.concatenate(values)
        del states, values
        self._merge_equal_states()

    def _merge_equal_states(self) -> None:
        if len(self.values) < 2:
            return
        order = sort_order(self.states)
        self.states = self.states.take(order, axis=1)
        self.values = self.values.take(order)
        del order
        is_first = np.zeros(len(self.values), dtype=bool)
        is_first[0] = True
        for word in self.states:
            is_first[1:] |= word[1:] != word[:-1]
        if not is_first.all():
            starts = is_first.nonzero()[0]
            self.states = self.states.take(starts, axis=1)
            self.values = self._algebra.sum_runs(self.values, starts)
