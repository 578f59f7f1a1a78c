"""The engines on the sweep's tables: decomposition, its methods alone, and factoring."""

import math
from functools import cached_property

from symrel.algebra.base import Algebra, Scalar, Weight
from symrel.engines.decomposition.choice import Strategy
from symrel.engines.decomposition.factoring import Factoring
from symrel.engines.decomposition.planner import Plan, plan_for
from symrel.engines.decomposition.solver import Solver
from symrel.engines.sweep.join import sweep
from symrel.engines.sweep.narrow import NarrowSweep, narrow_sweep
from symrel.engines.sweep.pieces import Piece, Problem
from symrel.engines.sweep.question import Question
from symrel.engines.sweep.whole import whole_problem
from symrel.errors import InputError
from symrel.events.event import Event
from symrel.limits import Budget

_NEEDS_THE_SWEEP = (
    "This method takes neither directed links nor residual connectivity. 'sweep' and 'diagram' do."
)


class Planned:
    """An event's plan in an algebra, which can be solved more than once.

    `plan` is None if the answer needs none, or the network is too narrow for one to pay.
    """

    def __init__(self, event: Event, algebra: Algebra, budget: Budget, strategy: Strategy) -> None:
        self.question, self._algebra = Question(event, budget), algebra
        if (self.question.residual or self.question.reach) and not strategy.sweep:
            raise InputError(_NEEDS_THE_SWEEP)
        self._answer = self.question.foregone_answer()
        self._narrow: NarrowSweep | None = None
        self.plan: Plan | None = None
        if self._answer is None and strategy.narrow:
            self._narrow = narrow_sweep(self.question, algebra)
        if self._answer is None and not self._narrow:
            self.plan = plan_for(self.question, self._problem, algebra, strategy, budget)

    @cached_property
    def _problem(self) -> Problem:
        return whole_problem(self.question, self._algebra)

    def solve(self, budget: Budget, algebra: Algebra | None = None) -> tuple[Weight, Scalar]:
        """The event's weight, and the weight that the algebra's tables left unknown.

        Another `algebra` must have the same weights of 0 as the one that was planned for.
        """
        question = self.question
        if self._narrow:
            algebra = algebra or self._algebra
            with algebra.arithmetic():
                return self._narrow.solve(algebra, budget), algebra.zero
        problem = self._problem if algebra is None else whole_problem(question, algebra)
        algebra = algebra or self._algebra
        with algebra.arithmetic():
            if self.plan is None:
                total = problem.total(algebra, budget)
                certain = Weight(total, algebra.zero, total)
                return certain if self._answer else ~certain, algebra.zero
            whole = carried_out(self.plan, problem, algebra, budget)
            return _weights(question, whole, algebra)


def carried_out(plan: Plan, problem: Problem, algebra: Algebra, budget: Budget) -> Piece:
    """The whole problem as one piece. What cannot fit the limits is refused at once."""
    question = plan.setting.question
    if algebra.dropping.most_rows == math.inf:
        plan.check(budget)
    work = Solver(question, algebra, budget).solve(problem, plan.root)
    try:
        core = next(work)
        while True:
            core = work.send(sweep(question, core, algebra, budget))
    except StopIteration as finished:
        whole: Piece = finished.value
        return whole


def by_plan(event: Event, algebra: Algebra, budget: Budget, strategy: Strategy) -> Weight:
    """Plan with the means that the strategy allows, refuse what cannot fit, and solve the rest."""
    return Planned(event, algebra, budget, strategy).solve(budget)[0]


def by_factoring(event: Event, algebra: Algebra, budget: Budget) -> Weight:
    """Condition on one link after another, reducing between. The cost is exponential in links."""
    question = Question(event, budget)
    if question.residual or question.reach:
        raise InputError(_NEEDS_THE_SWEEP)
    if question.graph.groups:
        raise InputError("Factoring takes no shared-risk groups. The other methods do.")
    solved = Factoring(question, algebra, budget).solve(whole_problem(question, algebra))
    return _weights(question, solved, algebra)[0]


def _weights(question: Question, whole: Piece, algebra: Algebra) -> tuple[Weight, Scalar]:
    sums = dict.fromkeys((True, False, None), algebra.zero)
    for verdict, weight in whole.outcomes():
        assert question.answer(verdict.met, verdict.lost) is not None, "all has been settled"
        answer = question.conclusion(verdict.met, verdict.lost)
        sums[answer] = sums[answer] + weight
    return Weight(sums[True], sums[False], whole.total), sums[None]
