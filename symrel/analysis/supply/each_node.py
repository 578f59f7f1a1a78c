"""R and Q for many terminals: from one marked run where that pays, and else from a run for each."""

from dataclasses import replace
from fractions import Fraction

from symrel import timing
from symrel.algebra.rounded import Floats
from symrel.analysis.values.truncation import GLANCE
from symrel.engines.marks import MarkedRun
from symrel.engines.partitions import Planned
from symrel.errors import LimitError
from symrel.events.event import Event
from symrel.limits import Budget
from symrel.structure.graph import Graph

# A marked run takes this many times its plan for each mark. Below some seconds it is simply taken.
_MARKED_COST, _QUICK_SECONDS = 5, 2
# Most terminals do not lie around one face, whether or not the sample's do.
_TYPICAL = replace(GLANCE, planar=False)


def marked_run(
    graph: Graph, most_marks: int, sample: Event, count: float, budget: Budget
) -> MarkedRun | None:
    """The recorded run, unless it does not fit or `count` runs like the sample's are quicker."""
    if graph.is_directed and most_marks > 1:
        return None
    try:
        run = MarkedRun(graph, most_marks, budget)
        if (seconds := _MARKED_COST**most_marks * run.plan.total.seconds) > _QUICK_SECONDS:
            halves = Floats([Fraction(1, 2)] * graph.element_count)
            plan = Planned(sample, halves, budget, _TYPICAL).plan
            each = timing.PLANNING_SECONDS_PER_LINK * len(graph.ends) + (
                plan.total.seconds if plan else 0
            )
            if count * each < seconds:
                return None
        run.record()
    except LimitError as error:
        if budget.remaining <= 0 and error.is_late:
            raise
        return None
    return run
