"""The table of weights that the sweep carries from step to step."""

from collections.abc import Sequence
from operator import add

import numpy as np

from symrel.algebra.base import Algebra, Scalar, Vector, in_pairs
from symrel.engines.sweep.pieces import Outcome, Outcomes, possible
from symrel.engines.sweep.question import Question
from symrel.engines.sweep.transition import StateSpace, Transition
from symrel.limits import Budget
from symrel.structure.states import States, padded, run_starts, sort_order

# Rows are transformed this many at a time, so that the temporaries stay in the processor's cache.
_CHUNK = 1 << 15


class StateTable:
    """One weight for each state that leaves the question open, and one for each answer.

    Weight is added to an answer as soon as it is known, so both are sums of positive terms.
    """

    def __init__(
        self, question: Question, space: StateSpace, stage: str, algebra: Algebra, budget: Budget
    ) -> None:
        self._space = space
        self.states: States = np.zeros((space.layout.words, 1), dtype=np.uint64)
        self.values: Vector = algebra.vector([algebra.one])
        # Any verdict that gives an answer can stand for all that do.
        self._settled: dict[bool | None, tuple[Outcome, list[Scalar]]] = {}
        self.total = algebra.one
        self._question = question
        self._algebra = algebra
        self._budget = budget
        self._stage = stage

    def advance(self, transition: Transition, done: float) -> None:
        """Take in one piece. `done` is the share of the sweep that lies behind."""
        algebra, total = self._algebra, transition.step.piece.total
        self._budget.tick(self._stage, done)
        self.total = algebra.times(self.total, total)
        for _, terms in self._settled.values():
            terms[:] = [algebra.times(in_pairs(add, terms), total)]
        if not len(self.values):
            return
        # While rows are merged, states and weights exist twice, beside two arrays of indices.
        row_bytes = 3 * 8 * len(self.states) + 2 * algebra.cost(self.total).bytes + 16
        states, values, row_count = (
            [self.states[: self._space.layout.words, :0].copy()],
            [self.values[:0].copy()],
            0,
        )
        merged_rows = len(self.values)
        for start in range(0, len(self.values), _CHUNK):
            chunk = self.values[start : start + _CHUNK]
            for branch in transition.branches(self.states[:, start : start + _CHUNK]):
                taken = chunk.take(branch.rows)
                if branch.verdict is not None:
                    self._settle(branch.verdict, algebra.times(algebra.sum(taken), branch.weight))
                elif branch.states is not None:
                    row_count += len(taken)
                    self._budget.reserve(row_count * row_bytes, f"A table for {self._stage}")
                    states.append(branch.states)
                    values.append(algebra.scale(taken, branch.weight))
                self._budget.tick(self._stage, done)
                # A piece of many outcomes would otherwise hold many times the table at once.
                if row_count > 4 * max(merged_rows, _CHUNK):
                    merged = self._merged(states, values)
                    states, values = [merged[0]], [merged[1]]
                    row_count = merged_rows = len(values[0])
        del chunk
        self.states, self.values = states[0][:, :0], values[0][:0]  # frees the old table
        self.states, self.values = self._merged(states, values)
        kept = algebra.dropping.survivors(self.values, lambda: transition.blocks(self.states))
        if kept is not None and not kept.all():
            every_goal = (1 << len(self._question.goals)) - 1
            rows, dropped = kept.nonzero()[0], self.values.take((~kept).nonzero()[0])
            self._settle(Outcome(met=every_goal, lost=every_goal), algebra.sum(dropped))
            self.states, self.values = self.states.take(rows, axis=1), self.values.take(rows)

    def outcomes(self, slots: Sequence[int]) -> Outcomes:
        """The rows as the outcomes of a piece whose nodes are in these slots."""
        weights = self._algebra.scalars(self.values)
        outcomes = list(zip(self._space.outcomes(self.states, slots), weights, strict=True))
        outcomes += ((verdict, in_pairs(add, terms)) for verdict, terms in self._settled.values())
        return possible(outcomes)

    def _settle(self, verdict: Outcome, weight: Scalar) -> None:
        answer = self._question.conclusion(verdict.met, verdict.lost)
        self._settled.setdefault(answer, (verdict, []))[1].append(weight)

    def _merged(
        self, state_parts: list[States], value_parts: list[Vector]
    ) -> tuple[States, Vector]:
        """The rows of the parts, with equal states as one. The parts are given up."""
        states = np.concatenate(padded(state_parts), axis=1)
        values = self._algebra.concatenate(value_parts)
        state_parts.clear()
        value_parts.clear()
        if len(values) < 2:
            return states, values
        order = sort_order(states)
        states = states.take(order, axis=1)
        starts = run_starts(states)
        if len(starts) < len(order):
            states = states.take(starts, axis=1)
        return states, self._algebra.merge(values, order, starts)
