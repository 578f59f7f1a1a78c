"""Series, parallel and pendant reductions.

Each is a sweep of two to four pieces, and a network repeats a few shapes of them thousands of
times. So a shape is swept once, in an algebra that only records the sums and products, and the
record is replayed on plain scalars. No formula is written by hand, whatever the terminals.
"""

from collections.abc import Hashable
from operator import mul
from typing import NamedTuple

from symrel.algebra.base import Algebra, Scalar
from symrel.algebra.recording import Operation, Recorder
from symrel.engines.sweep.join import sweep
from symrel.engines.sweep.pieces import Piece, Problem, Site, possible
from symrel.engines.sweep.question import Question
from symrel.limits import Budget


class _Record(NamedTuple):
    """Operations that each fill the next register, and a piece whose weights are registers."""

    operations: list[Operation]
    result: Piece


_plain_records: dict[Hashable, dict[Hashable, _Record]] = {}


class SmallJoins:
    """The records for one question. Those of a single connection are kept for later questions."""

    def __init__(self, question: Question, algebra: Algebra, budget: Budget) -> None:
        self._question, self._algebra, self._budget = question, algebra, budget
        self._records: dict[Hashable, _Record] = {}
        if len(question.goals) == 1:
            answers = question.answer(1, 0), question.answer(0, 1)
            reach = question.reach and bool(question.reach.sources)
            kind = question.spanning, question.most_marks, answers, reach
            self._records = _plain_records.setdefault(kind, {})

    def join(self, problem: Problem) -> Piece:
        """What `sweep` would give."""
        algebra = self._algebra
        registers = [algebra.zero, algebra.one]
        number = {node: position for position, node in enumerate(problem.kept)}
        shape: list[Hashable] = [len(number), problem.complete]
        for piece in problem.pieces:
            shape.append(tuple([number.setdefault(node, len(number)) for node in piece.nodes]))
            _describe(piece, shape, registers)
        for node in number:
            goals, failure, can_be_down = problem.sites[node]
            shape.append(can_be_down)
            # A closure drops the needs that a kept target makes good.
            if self._question.reach or node not in problem.kept:
                shape.append(goals)
            if failure and node not in problem.kept:
                _describe(failure, shape, registers)
        key = tuple(shape)
        if key not in self._records:
            self._records[key] = self._recorded(problem, list(number))
        operations, result = self._records[key]
        times = algebra.times
        for action, a, b in operations:
            first, second = registers[a], registers[b]
            registers.append(times(first, second) if action is mul else first + second)
        cases = tuple(
            (down, possible([(outcome, registers[weight.number]) for outcome, weight in outcomes]))
            for down, outcomes in result.cases
        )
        return Piece(problem.kept, cases, registers[result.total.number], result.goals)

    def _recorded(self, problem: Problem, nodes: list[int]) -> _Record:
        recorder = Recorder()
        pieces = [_blank(piece, recorder) for piece in problem.pieces]
        sites = {}
        for node in nodes:
            goals, failure, can_be_down = problem.sites[node]
            is_own = failure and node not in problem.kept
            sites[node] = Site(
                goals, _blank(failure, recorder) if failure and is_own else None, can_be_down
            )
        blank = Problem(pieces, sites, problem.kept, problem.complete)
        return _Record(recorder.operations, sweep(self._question, blank, recorder, self._budget))


def _blank(piece: Piece, recorder: Recorder) -> Piece:
    """The piece with a new register for each weight, in the order of `_describe`."""
    cases = tuple(
        (down, tuple((outcome, recorder.input()) for outcome, _ in outcomes))
        for down, outcomes in piece.cases
    )
    return Piece(piece.nodes, cases, recorder.input(), piece.goals)


def _describe(piece: Piece, shape: list[Hashable], registers: list[Scalar]) -> None:
    """Add what a record depends on to `shape`, and the piece's weights to `registers`."""
    for down, outcomes in piece.cases:
        shape.append(("case", down))
        for outcome, weight in outcomes:
            shape.append(outcome)
            registers.append(weight)
    shape.append(("end", piece.goals))
    registers.append(piece.total)
