"""The engines on tables of partitions: decomposition, its methods alone, and factoring."""

from symrel.algebra.base import Algebra, Weight
from symrel.engines.decomposition.factoring import Factoring
from symrel.engines.decomposition.planner import Planner, Strategy
from symrel.engines.decomposition.solver import Solver
from symrel.engines.sweep.join import sweep
from symrel.engines.sweep.pieces import Piece, whole_problem
from symrel.engines.sweep.question import Question
from symrel.events.base import Event
from symrel.limits import Budget


def by_plan(event: Event, algebra: Algebra, budget: Budget, strategy: Strategy) -> Weight:
    """Plan with the means that the strategy allows, refuse what cannot fit, and solve the rest."""
    question = Question(event, budget)
    problem = whole_problem(question, algebra)
    if (answer := question.foregone_answer()) is not None:
        total = problem.total(algebra)
        return Weight(total, algebra.zero, total) if answer else Weight(algebra.zero, total, total)
    plan = Planner(question, problem, algebra, strategy, budget).plan()
    plan.check(budget)
    work = Solver(question, algebra, budget).solve(problem, plan.root)
    try:
        core = next(work)
        while True:
            core = work.send(sweep(question, core, algebra, budget))
    except StopIteration as finished:
        return _weight(question, finished.value, algebra)


def by_factoring(event: Event, algebra: Algebra, budget: Budget) -> Weight:
    """Condition on one link after another, reducing between. The cost is exponential in links."""
    question = Question(event, budget)
    solved = Factoring(question, algebra, budget).solve(whole_problem(question, algebra))
    return _weight(question, solved, algebra)


def _weight(question: Question, whole: Piece, algebra: Algebra) -> Weight:
    sums = {True: algebra.zero, False: algebra.zero}
    for verdict, weight in whole.outcomes():
        answer = question.answer(verdict.met, verdict.lost)
        assert answer is not None, "a whole network settles every goal"
        sums[answer] = sums[answer] + weight
    return Weight(sums[True], sums[False], whole.total)
