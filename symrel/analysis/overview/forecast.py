"""What it would take to solve a network."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from symrel import timing
from symrel.algebra.rounded import Floats
from symrel.engines.choose import is_swept
from symrel.engines.decomposition.choice import Strategy
from symrel.engines.decomposition.parts import SMALL_KINDS, Kind
from symrel.engines.decomposition.planner import plan_for
from symrel.engines.sweep.question import Question
from symrel.engines.sweep.whole import whole_problem
from symrel.events.diagrams import part_order
from symrel.events.event import Event
from symrel.limits import Budget
from symrel.structure.ordering.order import frontier_widths

_METHODS = {Kind.DENSE: "subsets", Kind.PLANAR: "planar"}


@dataclass(frozen=True)
class Forecast:
    """The default method's plan for a probability in floats. The core is the most expensive one.

    The size of a decision diagram is not known before it is built.
    """

    reductions: dict[str, int]
    core_method: str
    core_nodes: int
    core_links: int
    width: int
    estimated_seconds: float | None
    estimated_bytes: float | None


def forecast(event: Event, budget: Budget) -> Forecast:
    """Plan without solving. It needs no probabilities."""
    if not event.atoms:
        return Forecast({}, "modules", 0, 0, 0, None, None)
    graph = event.atoms[0].graph
    if not is_swept(event, budget):
        ends = [graph.ends[part] for part in part_order(event, budget) if part < len(graph.ends)]
        width = max(frontier_widths(ends, range(len(ends))), default=0)
        return Forecast(
            {}, "diagram", len({n for e in ends for n in e}), len(ends), width, None, None
        )
    question = Question(event, budget)
    if question.foregone_answer() is not None:
        return Forecast({}, "none", 0, 0, 0, 0, 0)
    algebra = Floats([Fraction(1, 2)] * graph.element_count)
    plan = plan_for(question, whole_problem(question, algebra), algebra, Strategy(), budget)
    kinds = Counter(part.kind for part in plan.root.walk())
    counted = (Kind.IRRELEVANT, *SMALL_KINDS, Kind.BLOCK, Kind.TWO_NODE_CUT, Kind.LARGER_CUT)
    core = max(plan.costs, key=plan.costs.__getitem__)
    links = [child for child in core.children if len(child.nodes) > 1]
    seconds, size, width = plan.likely
    return Forecast(
        reductions={str(kind): kinds[kind] for kind in counted if kinds[kind]},
        core_method=_METHODS.get(core.kind, "sweep" if links else "none"),
        core_nodes=len({node for link in links for node in link.nodes}),
        core_links=len(links),
        width=width,
        estimated_seconds=float(
            f"{seconds + timing.PLANNING_SECONDS_PER_LINK * len(graph.ends):.2g}"
        ),
        estimated_bytes=float(f"{size:.2g}"),
    )
