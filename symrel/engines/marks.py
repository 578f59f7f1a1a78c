"""One recorded run that answers a question for every node, or for every pair, at once.

Each node gets a mark, as an element that is never on. The weight is linear in each element, so
its derivative by a mark's weight is what it would be with that node as the terminal.
"""

from collections.abc import Sequence

from symrel.algebra.base import Algebra, Scalar
from symrel.algebra.replay import Replay
from symrel.algebra.tape import Tape
from symrel.engines.decomposition.choice import Strategy
from symrel.engines.decomposition.planner import plan_for
from symrel.engines.partitions import carried_out
from symrel.engines.sweep.question import MarkQuestion
from symrel.engines.sweep.whole import whole_problem
from symrel.limits import Budget
from symrel.structure.graph import Graph

# The recursion over subsets knows only terminals that are certain.
_STRATEGY = Strategy(dense=False, larger_cuts=False)


class MarkedRun:
    """An algebra needs a weight for each node after the elements'."""

    def __init__(self, graph: Graph, most_marks: int, budget: Budget) -> None:
        question = MarkQuestion(graph, most_marks)
        self._first_mark, self._budget = graph.element_count, budget
        self.tape = Tape(graph.element_count + graph.node_count, budget)
        self._problem = whole_problem(question, self.tape)
        self.plan = plan_for(question, self._problem, self.tape, _STRATEGY, budget)
        self._results: Sequence[Scalar] = ()

    def record(self) -> None:
        """Run the plan."""
        whole = carried_out(self.plan, self._problem, self.tape, self._budget)
        met = lost = self.tape.zero
        for outcome, weight in whole.outcomes():
            if outcome.lost:
                lost += weight
            elif outcome.met or outcome.marks:
                met += weight
        self._results = met, lost

    def by_node(self, algebra: Algebra, budget: Budget) -> list[tuple[Scalar, Scalar]]:
        """For each node, the weights of "yes" and of "no" when its mark is turned on."""
        with algebra.arithmetic():
            replay = Replay(self.tape, algebra, budget)
            met, lost = (
                [slope.up + slope.total for slope in replay.derivatives(side)[self._first_mark :]]
                for side in self._results
            )
        return list(zip(met, lost, strict=True))
