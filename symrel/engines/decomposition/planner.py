"""The planner: takes a problem apart, and has a way chosen to solve each core."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from symrel.algebra.base import Algebra
from symrel.engines.decomposition.candidates import Setting
from symrel.engines.decomposition.choice import Strategy, cheapest
from symrel.engines.decomposition.costs import Cost
from symrel.engines.decomposition.parts import SMALL_KINDS, Kind, Part, tally
from symrel.engines.sweep.pieces import Problem
from symrel.engines.sweep.question import Question
from symrel.limits import Budget

# The estimates can be this much too high, so only what passes a limit by more is refused unseen.
_TIME_MARGIN, _MEMORY_MARGIN = 4, 2
# How many closures a directed core has depends on far more than its width.
_DIRECTED_MARGIN = 300
# With more than one link in so many of certain outcome, the estimates count far too many states.
_LINKS_PER_CERTAIN_LINK = 10
_WORTH_A_LOOK = 0.02
# After that look, the estimate of a long run is within this factor.
_LONG_SECONDS, _LIKELY_MARGIN = 3, 3
# These hold the links of a core that is not swept.
_GATHERED = (Kind.DENSE, Kind.PLANAR)


@dataclass
class Plan:
    """A tree of parts, and the cost of each core in it."""

    root: Part
    setting: Setting
    costs: dict[Part, Cost] = field(default_factory=dict)
    """These count no crossing blocks in a sparse core, and so err on the low side."""
    reliable: bool = True
    """Groups, or many perfect links between failing nodes, leave fewer states than is assumed."""

    @property
    def total(self) -> Cost:
        """The sum of the times, the largest memory, and the width of the most expensive core."""
        return _total(list(self.costs.values()))

    @cached_property
    def likely(self) -> Cost:
        """The same after a closer look at the expensive sweeps."""
        if self.setting.question.reach:
            return self.total
        return _total(
            [
                self.setting.prices.likely_sweep([c.nodes for c in core.children], core.nodes)
                if cost.seconds > _WORTH_A_LOOK and core.kind not in _GATHERED
                else cost
                for core, cost in self.costs.items()
            ]
        )

    def check(self, budget: Budget) -> None:
        """Refuse at once what cannot fit the limits."""
        seconds, size, width = self.total
        if self.reliable and self.setting.question.reach:
            budget.reserve(size, f"A core of width {width}", _DIRECTED_MARGIN)
        elif self.reliable:
            what = f"A core of width {width}"
            budget.reserve(size, what, _MEMORY_MARGIN)
            budget.foresee(seconds, what, _TIME_MARGIN)
            if seconds > _LONG_SECONDS and self.likely.seconds > _LIKELY_MARGIN * budget.remaining:
                budget.foresee(self.likely.seconds, what, 1)


def _total(costs: list[Cost]) -> Cost:
    return Cost(sum(c.seconds for c in costs), max(c.bytes for c in costs), max(costs).width)


def plan_for(
    question: Question, problem: Problem, algebra: Algebra, strategy: Strategy, budget: Budget
) -> Plan:
    """Plan from the whole problem down. A part's own parts are planned after it."""
    setting = Setting(question, problem, algebra, budget)
    leaves = [
        Part(Kind.PIECE, piece.nodes, piece.goals and tally(piece.goals), index=index)
        for index, piece in enumerate(problem.pieces)
    ]
    root = Part(Kind.WHOLE, problem.kept, setting.all_held, leaves, len(leaves))
    plan = Plan(root, setting, reliable=_has_reliable_costs(question, problem))
    if question.residual or question.reach:
        strategy = replace(strategy, larger_cuts=False, dense=False, planar=False)
    if question.residual:
        # A piece would also have to say whether any node inside it works.
        strategy = replace(strategy, reductions=False, cuts=False)
    if strategy.sweep and not plan.reliable:
        # The sweep would lose the comparison only through its overstated cost.
        strategy = replace(strategy, dense=False, planar=False)
    for part in root.walk():
        if part.kind in (Kind.PIECE, Kind.IRRELEVANT, *_GATHERED, *SMALL_KINDS):
            continue
        # Two parts on the same three nodes would only be merged again.
        if strategy.reductions and part.inner_nodes():
            reducer = setting.reducer(part)
            reducer.reduce(two_node_cuts=strategy.cuts)
            part.children = reducer.parts
        if not (strategy.sweep or strategy.dense):
            continue
        if part.inner_nodes() or any(len(child.nodes) > 1 for child in part.children):
            core, cost = cheapest(setting, part, strategy).adopt(part)
            plan.costs[core] = cost
        else:
            plan.costs[part] = Cost()
    return plan


def _has_reliable_costs(question: Question, problem: Problem) -> bool:
    links = [piece for piece in problem.pieces if len(piece.nodes) == 2]
    certain = sum(len(link.outcomes()) < 2 for link in links)
    return _LINKS_PER_CERTAIN_LINK * certain <= len(links) and not question.graph.groups
