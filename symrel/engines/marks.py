"""One recorded run that answers a question for every node, or for every pair, at once.

Each node gets a mark, as an element that is never on. The weight is linear in each element, so
its derivative by a mark's weight is what it would be with that node as the terminal.
"""

from collections.abc import Sequence

from symrel.algebra.base import Algebra, Scalar, Weight
from symrel.algebra.replay import Replay
from symrel.algebra.slopes import Sloped, Slopes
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
    """An algebra needs a weight for each of the `nodes` after the elements'. `results` are the
    registers of "yes" and of "no".
    """

    def __init__(self, graph: Graph, most_marks: int, nodes: Sequence[int], budget: Budget) -> None:
        question = MarkQuestion(graph, most_marks, nodes)
        self._first_mark, self._budget = graph.element_count, budget
        self.tape = Tape(graph.element_count + len(nodes), budget)
        self._problem = whole_problem(question, self.tape)
        self.plan = plan_for(question, self._problem, self.tape, _STRATEGY, budget)
        self.results: Sequence[Scalar] = ()

    def record(self) -> None:
        """Run the plan."""
        whole = carried_out(self.plan, self._problem, self.tape, self._budget)
        met = lost = self.tape.zero
        for outcome, weight in whole.outcomes():
            if outcome.lost:
                lost += weight
            elif outcome.met or outcome.marks:
                met += weight
        self.results = met, lost

    def by_node(self, algebra: Algebra, budget: Budget) -> list[tuple[Scalar, Scalar]]:
        """For each node, the weights of "yes" and of "no" when its mark is turned on."""
        with algebra.arithmetic():
            replay = Replay(self.tape, algebra, budget)
            met, lost = (
                [slope.up + slope.total for slope in replay.derivatives(side)[self._first_mark :]]
                for side in self.results
            )
        return list(zip(met, lost, strict=True))


class WeightedReplay:
    """A `Replay` of a run with one mark, whose values are the sums over the marked nodes.

    The algebra has `count` elements, and then for each mark a probability, which is its weight in
    the sum. In dual numbers, each mark is turned on at that rate.
    """

    def __init__(self, tape: Tape, algebra: Algebra, count: int, budget: Budget) -> None:
        zero, weights = algebra.zero, algebra.weights
        inputs = [Sloped(share, zero) for weight in weights[:count] for share in weight]
        for up, _, total in weights[count:]:
            inputs += Sloped(zero, up), Sloped(total, zero), Sloped(total, up)
        self._replay, self._count = Replay(tape, Slopes(algebra), budget, inputs), count

    def value(self, register: Scalar) -> Scalar:
        """What a register holds."""
        return self._replay.value(register).slope

    def derivatives(self, result: Scalar) -> list[Weight]:
        """The derivative of a result by each of the three weights of each element."""
        found = self._replay.derivatives(result)[: self._count]
        return [Weight(up.slope, down.slope, total.slope) for up, down, total in found]
