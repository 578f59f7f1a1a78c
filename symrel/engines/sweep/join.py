"""Joining pieces into one by a sweep. Every reduction and every vertex cut is such a join."""

import math
from collections import deque
from itertools import accumulate

from symrel.algebra.base import Algebra
from symrel.engines.sweep.closure_rows import ClosureRows, with_terminals_early
from symrel.engines.sweep.partition_rows import PartitionRows
from symrel.engines.sweep.pieces import Piece, Problem
from symrel.engines.sweep.question import Question
from symrel.engines.sweep.schedule import Step, schedule
from symrel.engines.sweep.table import StateTable
from symrel.limits import Budget
from symrel.structure.closure import MOST_SLOTS
from symrel.structure.ordering.partition_counts import catalan
from symrel.structure.states import WORD_BITS

_MANY_ROWS, _RECENT_STEPS, _MARGIN = 100_000, 7, 2
_MOST_SLOTS = 256


def most_slots(question: Question, with_down: bool) -> int:
    """The widest frontier. Marks and failed nodes need a bit for each slot within one word."""
    if question.reach:
        return MOST_SLOTS
    return _MOST_SLOTS if all(question.spanning) and not with_down else WORD_BITS


def sweep(question: Question, problem: Problem, algebra: Algebra, budget: Budget) -> Piece:
    """Take the pieces in their order, once for each set of kept nodes that can be down."""
    problem = with_terminals_early(problem) if question.reach else problem
    nodes = (node for piece in problem.pieces for node in piece.nodes)
    with_down = any(problem.sites[node].can_be_down for node in nodes)
    goals, cases, total = problem.goals(), [], algebra.one
    for down in problem.down_sets():
        if down and not goals and len(problem.kept) - down.bit_count() < 2:
            continue  # there is nothing left for it to join
        steps, kept_slots = schedule(problem, down)
        width = max(len(step.departures) for step in steps)
        if width > (most := most_slots(question, with_down)):
            budget.refuse(
                f"The narrowest frontier found has {width} nodes; the fixed limit is {most}."
            )
        space = (
            ClosureRows(question, problem, steps, width, with_down)
            if question.reach
            else PartitionRows(question, steps, width, with_down)
        )
        table = StateTable(
            question, space, f"sweeping a frontier of {width} nodes", algebra, budget
        )
        outlook = _Outlook(steps, budget)
        for number, transition in enumerate(space.transitions()):
            table.advance(transition, outlook.done(number))
            if len(table.values) > _MANY_ROWS and algebra.dropping.most_rows == math.inf:
                outlook.revise(number)
        cases.append((down, table.outcomes(kept_slots)))
        total = table.total
    return Piece(problem.kept, tuple(cases), total, goals)


class _Outlook:
    """The work that lies ahead of a sweep, in the planar rows of each step."""

    def __init__(self, steps: list[Step], budget: Budget) -> None:
        self._work = [catalan(len(step.departures)) for step in steps]
        self._sums, self._budget = [0, *accumulate(self._work)], budget
        self._readings: deque[tuple[float, float]] = deque(maxlen=_RECENT_STEPS)

    def done(self, step: int) -> float:
        """The share that lies before a step."""
        return self._sums[step] / self._sums[-1]

    def revise(self, step: int) -> None:
        """Stop if, at the pace of the last steps, the rest would far outlast the time left."""
        self._readings.append((self._budget.clock(), self._sums[step + 1]))
        (start, before), (now, behind) = self._readings[0], self._readings[-1]
        if len(self._readings) < _RECENT_STEPS or behind == before:
            return
        # Tables do not always grow as the frontier does, so one more node is all that is counted.
        most = 4 * (behind - before) / (_RECENT_STEPS - 1)
        ahead = sum(min(work, most) for work in self._work[step + 1 : step + 10_000])
        self._budget.revise(ahead * (now - start) / (behind - before), "The sweep", _MARGIN)
