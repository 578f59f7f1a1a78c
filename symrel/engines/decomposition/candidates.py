"""The ways to solve a core, each with its cost. `choice` picks among them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from operator import or_
from typing import Protocol, TypeAlias

from symrel.algebra.base import Algebra
from symrel.bits import select
from symrel.engines.decomposition.costs import Cost, Prices, Ways
from symrel.engines.decomposition.parts import Kind, Part, tally
from symrel.engines.decomposition.reducer import Reducer
from symrel.engines.sweep.pieces import Problem
from symrel.engines.sweep.question import Question
from symrel.limits import Budget
from symrel.structure.ordering.order import OrderSearch
from symrel.structure.ordering.separators import Branch, narrow_branches

Rims: TypeAlias = tuple[tuple[int, ...], ...]

_CUT_SIZES = (3, 4, 5, 6)
# A branch pays for its own table if it has this many nodes for each node of its cut.
_NODES_PER_CUT_NODE = 2
# A larger branch is the core itself, and a few small ones cannot make its frontier narrower.
_LARGEST_BRANCH, _LEAST_SPLIT_OFF = 2 / 3, 1 / 8
# The tables of 2ⁿ entries fit no machine beyond this.
_MAX_DENSE_NODES = 40


class Setting:
    """What the candidates of all the cores of a problem share.

    `held` tallies each node's terminals, and `all_held` those of the whole problem. `orders` has
    the order of each sweep so far, by the nodes of its parts.
    """

    def __init__(
        self, question: Question, problem: Problem, algebra: Algebra, budget: Budget
    ) -> None:
        self.question, self.budget = question, budget
        self.sites, self.algebra, self._pieces = problem.sites, algebra, problem.pieces
        self.orders: dict[Rims, list[int]] = {}
        tallies = {goals: tally(goals) for goals in {site.goals for site in self.sites.values()}}
        self.held = {node: tallies[site.goals] for node, site in problem.sites.items()}
        self.all_held = sum(tally(piece.goals) for piece in problem.pieces if piece.goals)
        self.all_held += sum(self.held[node] for node in problem.inner_nodes())

    @cached_property
    def prices(self) -> Prices:
        """All that a plan knows of the algebra."""
        algebra, cost = self.algebra, self.algebra.cost()
        # A core holds a part of the elements, and on average the sweep has met half of those.
        return Prices(
            cost.seconds / 2,
            cost.bytes / 2,
            marked=not all(self.question.spanning),
            with_down=any(site.can_be_down for site in self.sites.values()),
            most_rows=algebra.dropping.most_rows,
            one_way_links=sum(self.question.graph.one_way),
        )

    def ways(self, part: Part) -> Ways:
        """What the pieces inside a part can do, where links have directions."""
        tails, heads, goals = set[int](), set[int](), 0
        for piece in (self._pieces[p.index] for p in part.walk() if p.kind is Kind.PIECE):
            out, into = piece.arc_ends()
            tails.update(select(piece.nodes, out))
            heads.update(select(piece.nodes, into))
            goals = reduce(
                or_, (self.sites[node].goals for node in piece.nodes), goals | piece.goals
            )
        return Ways(tails.intersection(part.nodes), heads.intersection(part.nodes), goals)

    def reducer(self, core: Part) -> Reducer:
        """The core's children as a graph."""
        return Reducer(core.children, core.nodes, self.held, self.budget)


class Candidate(Protocol):
    """A way to solve one core."""

    @property
    def seconds(self) -> float:
        """The estimated time of all that it involves."""

    def adopt(self, core: Part) -> tuple[Part, Cost]:
        """Rearrange the core's children for it. Gives the part that bears the cost, and that."""


class Sweep:
    """A sweep of some children. `branch_seconds` is the time for those that are solved apart."""

    def __init__(
        self, setting: Setting, core: Part, children: list[Part], branch_seconds: float = 0
    ) -> None:
        self.rims = rims = tuple(child.nodes for child in children)
        self._setting = setting
        self._children, self._branch_seconds = children, branch_seconds
        price = partial(setting.prices.sweep, rims, kept=core.nodes)
        if is_directed := bool(setting.question.reach):
            ways = list(map(setting.ways, children))
            price = partial(setting.prices.closure_sweep, rims, ways, kept=core.nodes)
        self.search = OrderSearch(rims, core.nodes, price, setting.budget, is_directed=is_directed)

    @property
    def seconds(self) -> float:
        return self.search.cost.seconds + self._branch_seconds

    def adopt(self, core: Part) -> tuple[Part, Cost]:
        core.children = [self._children[index] for index in self.search.order]
        self._setting.orders[self.rims] = self.search.order
        return core, self.search.cost


@dataclass(frozen=True)
class Subsets:
    """The recursion over subsets, for the children that are gathered in one dense part."""

    dense: Part
    cost: Cost

    @property
    def seconds(self) -> float:
        return self.cost.seconds

    def adopt(self, core: Part) -> tuple[Part, Cost]:
        inside = set(self.dense.children)
        core.children = [self.dense, *(child for child in core.children if child not in inside)]
        return self.dense, self.cost


def split_sweeps(setting: Setting, core: Part) -> Iterator[Sweep]:
    """For each size of cut, the sweep that is left when the branches behind such cuts go first."""
    adjacency = setting.reducer(core).adjacency()
    tops = narrow_branches(adjacency, core.nodes, max(_CUT_SIZES) + 2)
    tried, largest = [], _LARGEST_BRANCH * len(core.inner_nodes())
    for size in _CUT_SIZES:
        chosen = _paying_branches(tops, size, largest)
        key = [branch.node for branch in chosen]
        if key in tried or sum(b.size for b in chosen) < _LEAST_SPLIT_OFF * len(adjacency):
            continue
        tried.append(key)
        reducer = setting.reducer(core)
        for branch in chosen:
            reducer.contract([inner.node for inner in branch.walk()], Kind.LARGER_CUT)
        seconds = sum(setting.prices.branch(len(b.rim)) for top in chosen for b in top.walk())
        yield Sweep(setting, core, reducer.parts, seconds)


def _paying_branches(tops: list[Branch], cut_size: int, largest: float) -> list[Branch]:
    # Branches behind the same cut become one table, so they count together.
    behind: Counter[frozenset[int]] = Counter()
    for branch in (branch for top in tops for branch in top.walk()):
        behind[branch.rim] += branch.size
    chosen, stack = [], list(tops)
    while stack:
        branch = stack.pop()
        pays = behind[branch.rim] >= _NODES_PER_CUT_NODE * len(branch.rim)
        if pays and len(branch.rim) <= cut_size and branch.size <= largest:
            chosen.append(branch)
        else:
            stack += branch.below
    return chosen


def subsets(setting: Setting, core: Part, *, at_any_size: bool) -> Iterator[Subsets]:
    """The children that are mere links as one dense part, if they can be."""
    spanning = setting.question.spanning == (True,)
    links = [c for c in core.children if len(c.nodes) in (1, 2) and (spanning or not c.held)]
    nodes = dict.fromkeys(node for link in links for node in link.nodes)
    if not (at_any_size or 1 < len(nodes) <= _MAX_DENSE_NODES):
        return
    taken = set(links)
    rest = [child for child in core.children if child not in taken]
    # All that a pendant with terminals asks is that its node be connected, as a terminal does.
    pendants = [child for child in rest if len(child.nodes) == 1 and child.nodes[0] in nodes]
    others = [child for child in rest if child not in pendants]
    if keys := _keys(setting, core, list(nodes), pendants, others):
        links += (child for child in pendants if child.nodes[0] not in keys)
        held = sum(link.held for link in links)
        held += sum(setting.held[node] for node in nodes if node not in keys)
        dense = Part(Kind.DENSE, tuple(keys), held, links, sum(link.size for link in links))
        yield Subsets(dense, setting.prices.subsets(len(nodes), len(keys)))


def _keys(
    setting: Setting, core: Part, nodes: list[int], pendants: list[Part], others: list[Part]
) -> list[int]:
    """The nodes of a dense part whose partitions its table must tell apart."""
    shared = {*core.nodes, *(node for child in others for node in child.nodes)}
    needed = {*(node for node in nodes if setting.held[node]), *(c.nodes[0] for c in pendants)}
    terminals = [node for node in nodes if node in needed and node not in shared]
    keys = [node for node in nodes if node in shared] or terminals[:1]
    # Terminals need no place in the table if all that matters is that they reach a key.
    elsewhere = core.held < setting.all_held or any(child.held for child in others)
    question = setting.question
    reach_a_key = question.spanning == (True,) or (
        len(keys) == 1 and (elsewhere or keys[0] in needed)
    )
    if len(question.goals) > 1 or not reach_a_key:
        return list(dict.fromkeys(keys + terminals))
    return keys
