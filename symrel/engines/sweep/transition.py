"""One step of the sweep on states alone: where each row goes under each outcome."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import add, or_
from typing import NamedTuple, Protocol

import numpy as np

from symrel.algebra.base import Rows, Scalar, Vector
from symrel.bits import mask_of, members
from symrel.engines.sweep.pieces import NOTHING, Outcome, Outcomes
from symrel.engines.sweep.question import Goals
from symrel.engines.sweep.schedule import Step
from symrel.structure.states import Field, States, padded

# Many outcomes hardly ever all end alike, and would have to be held together to see it.
_COMPARED_OUTCOMES = 4


class Branch(NamedTuple):
    """Some rows take a weight. They then have new `states`, or a `verdict` that settles all."""

    rows: Rows
    weight: Scalar
    verdict: Outcome | None
    states: States | None


class Fields(Protocol):
    """What every kind of state has: its `words`, its failed nodes, and its goals met and lost."""

    words: int
    down: Field
    verdicts: Field


class Transition(ABC):
    """Applies one step to any number of states."""

    def __init__(self, question: Goals, layout: Fields, step: Step) -> None:
        self._question, self._fields, self.step = question, layout, step

    def branches(self, states: States) -> Iterator[Branch]:
        """The branches of these states, whose columns the rows refer to."""
        states = self._entered(states)
        for rows, outcomes in self._cases(states):
            if not len(rows):
                continue
            chosen = states if len(rows) == states.shape[1] else states.take(rows, axis=1)
            still_open = []
            for outcome, weight in outcomes:
                if self._question.answer(outcome.met, outcome.lost) is None:
                    still_open.append((outcome, weight))
                else:
                    yield Branch(rows, weight, Outcome(met=outcome.met, lost=outcome.lost), None)
            if not 1 < len(still_open) <= _COMPARED_OUTCOMES:
                for outcome, weight in still_open:
                    yield from self._sorted_out(rows, self._after(chosen, outcome), rows, weight)
                continue
            first, *others = results = padded(
                [self._after(chosen, outcome) for outcome, _ in still_open]
            )
            weights = [weight for _, weight in still_open]
            # Where the outcomes end alike, one row with the sum of their weights stands for them.
            whole = self.step.piece.total if len(weights) == len(outcomes) else reduce(add, weights)
            differs = reduce(or_, (a != b for r in others for a, b in zip(r, first, strict=True)))
            yield from self._sorted_out(rows, first, (~differs).nonzero()[0], whole)
            changed = differs.nonzero()[0]
            for result, weight in zip(results, weights, strict=True):
                yield from self._sorted_out(rows, result, changed, weight)

    @abstractmethod
    def _entered(self, states: States) -> States:
        """The states with the entering nodes."""

    @abstractmethod
    def _after(self, states: States, outcome: Outcome) -> States:
        """New states: those after an outcome, and after the leaving nodes have left."""

    @abstractmethod
    def blocks(self, states: States) -> Vector:
        """For each state after the step, how many parts of it are still to be joined."""

    def _cases(self, states: States) -> Iterator[tuple[Rows, Outcomes]]:
        """The rows by which of the piece's nodes are down, with the outcomes for each."""
        piece, slots, down = self.step.piece, self.step.slots, self._fields.down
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

    def _sorted_out(
        self, rows: Rows, states: States, among: Rows, weight: Scalar
    ) -> Iterator[Branch]:
        """The branches of some columns: those that answer the question, and those still open."""
        if not len(among):
            return
        if len(among) < len(rows):
            rows, states = rows.take(among), states.take(among, axis=1)
        verdicts = self._fields.verdicts.read(states)
        if not np.count_nonzero(verdicts):
            yield Branch(rows, weight, None, states)
            return
        goal_count = len(self._question.goals)
        is_open = verdicts == 0
        for verdict in (1, 2) if goal_count == 1 else np.unique(verdicts).tolist():
            lost, met = divmod(verdict, 1 << goal_count)
            matches = (verdicts == verdict).nonzero()[0]
            if self._question.answer(met, lost) is None:
                is_open[matches] = True
            elif len(matches):
                yield Branch(rows.take(matches), weight, Outcome(met=met, lost=lost), None)
        if len(still_open := is_open.nonzero()[0]):
            yield Branch(rows.take(still_open), weight, None, states.take(still_open, axis=1))


class StateSpace(Protocol):
    """A kind of state, for the steps of one sweep."""

    @property
    def layout(self) -> Fields: ...

    def transitions(self) -> Iterator[Transition]:
        """One for each step."""

    def outcomes(self, states: States, slots: Sequence[int]) -> Iterator[Outcome]:
        """The last states, as the outcomes of a piece whose nodes are in these slots."""
