"""An order of the links with a narrow frontier: a heuristic for pathwidth (vertex separation).

The frontier is the set of nodes with links on both sides of the sweep. A good order of the nodes
is found first, and each link is taken as soon as its last node has been placed.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush, nlargest
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

from symrel.limits import Budget
from symrel.structure.ordering.beam_search import beam_order, beam_seconds

# Costs are estimates in seconds, never readings of a clock, so the order is the same on every run.
LONGEST_SEARCH = 12.0
# No wider beam brings a sweep this long within reach, so it gets only a brief search. So does a
# long one that has stopped improving, which is likely to be refused.
_HOPELESS_SECONDS, _LONG_SECONDS, _BRIEF_SECONDS = 1e5, 600, 0.5
_MOST_HUBS = 12


class Priced(Protocol):
    """Whatever a sweep costs, it has a time."""

    @property
    def seconds(self) -> float: ...


C = TypeVar("C", bound=Priced)


class OrderSearch(Generic[C]):
    """The best `order` found so far for parts, each given as its nodes, and the `cost` of it.

    The nodes `kept` stay in the frontier to the end. It starts with a greedy order. If the price
    `is_directed`, it depends on more than the frontier, and more kinds of order are tried.
    """

    def __init__(
        self,
        parts: Sequence[tuple[int, ...]],
        kept: tuple[int, ...],
        price: Callable[[list[int]], C],
        budget: Budget,
        *,
        is_directed: bool = False,
    ) -> None:
        numbers = {node: number for number, node in enumerate(kept)}
        self._parts = [tuple(numbers.setdefault(n, len(numbers)) for n in part) for part in parts]
        adjacent: list[set[int]] = [set() for _ in numbers]
        for part in self._parts:
            for node in part:
                adjacent[node].update(other for other in part if other != node)
        self._neighbours = [sorted(others) for others in adjacent]
        self._kept, self._price, self._budget = len(kept), price, budget
        self._width, self._spent = 8, 0.0
        self._idle_rounds = 0
        first = list(range(self._kept))
        self.order = self._from_nodes(greedy_order(self._neighbours, first))
        self.cost = price(self.order)
        # Growing a narrow frontier never finds that a few hubs should stay in it throughout.
        if hubs := _hubs(self._neighbours):
            self.offer(self._from_nodes(greedy_order(self._neighbours, first + hubs)))
        if is_directed:
            # A file often lists its nodes street by street, and such a front cuts few arcs.
            listed = self._from_nodes(sorted(range(len(numbers)), key=list(numbers).__getitem__))
            for order in (self.order[::-1], listed, listed[::-1]):
                self.offer(order)

    def offer(self, order: list[int]) -> None:
        """Take an order if it is the best so far."""
        if (cost := self._price(order)).seconds < self.cost.seconds:
            self.order, self.cost = order, cost

    def improve(self, share: float, seconds: float = LONGEST_SEARCH) -> None:
        """Try ever wider beams, until the search would cost more than this share of the sweep."""
        while len(self._neighbours) > 3:
            spent = self._spent + beam_seconds(len(self._neighbours), self._width)
            before = self.cost.seconds
            is_stuck = before > _LONG_SECONDS and self._idle_rounds >= 2
            most = _BRIEF_SECONDS if before > _HOPELESS_SECONDS or is_stuck else seconds
            if spent > share * before or spent > min(most, seconds):
                return
            nodes = beam_order(self._neighbours, self._kept, self._width, self._budget)
            self.offer(forward := self._from_nodes(nodes))
            self.offer(forward[::-1])
            self._idle_rounds = self._idle_rounds + 1 if self.cost.seconds > 0.8 * before else 0
            self._width, self._spent = self._width * 3, spent

    def _from_nodes(self, nodes: Sequence[int]) -> list[int]:
        # A frontier is the same in both directions, and it is easier to start at the kept nodes.
        order = _part_order(self._parts, nodes)
        return order[::-1] if self._kept else order


def frontier_widths(parts: Sequence[tuple[int, ...]], order: Sequence[int]) -> Iterator[int]:
    """The size of the frontier after each part."""
    remaining = Counter(node for part in parts for node in part)
    frontier: set[int] = set()
    for index in order:
        for node in parts[index]:
            remaining[node] -= 1
            (frontier.add if remaining[node] else frontier.discard)(node)
        yield len(frontier)


def _part_order(parts: Sequence[tuple[int, ...]], nodes: Sequence[int]) -> list[int]:
    """Each part when its last node is placed, and first those that let a node leave."""
    position = {node: place for place, node in enumerate(nodes)}
    due = [max((position[node] for node in part), default=-1) for part in parts]
    leaves = dict.fromkeys(nodes, 0)
    for part, time in zip(parts, due, strict=True):
        for node in part:
            leaves[node] = max(leaves[node], time)

    def key(index: int) -> tuple[int, list[tuple[int, int]]]:
        earlier = (node for node in parts[index] if position[node] < due[index])
        return due[index], sorted((leaves[node], node) for node in earlier)

    return sorted(range(len(parts)), key=key)


def _hubs(neighbours: Sequence[Sequence[int]]) -> list[int]:
    """The nodes above the widest gap in the list of degrees, if it is wide and they are few."""
    top = nlargest(_MOST_HUBS + 1, range(len(neighbours)), key=lambda node: len(neighbours[node]))
    gaps = [len(neighbours[a]) / max(1, len(neighbours[b])) for a, b in pairwise(top)]
    return top[: gaps.index(max(gaps)) + 1] if max(gaps, default=0) >= 2 else []


def greedy_order(neighbours: Sequence[Sequence[int]], first: list[int]) -> list[int]:
    """Always place the node that widens the frontier least, after the nodes `first`.

    Any other component is begun at a far end.
    """
    unplaced = [len(others) for others in neighbours]
    releases = [0] * len(neighbours)
    met_at: dict[int, int] = {}
    order: dict[int, None] = {}

    def key(node: int) -> tuple[int, int, int]:
        return (unplaced[node] > 0) - releases[node], met_at.setdefault(node, len(order)), node

    for seed in (*first, *range(len(neighbours))):
        if seed in order:
            continue
        heap = [(-len(neighbours) - 1, 0, node) for node in sorted(first) if node not in order]
        heap = heap or [key(_farthest(neighbours, _farthest(neighbours, seed)))]
        while heap:
            node = heappop(heap)[-1]
            if node in order:
                continue
            order[node] = None
            changed = []
            for other in neighbours[node]:
                unplaced[other] -= 1
                if other not in order:
                    changed.append(other)
            for other in (node, *neighbours[node]):
                if other in order and unplaced[other] == 1:
                    last = next(n for n in neighbours[other] if n not in order)
                    releases[last] += 1
                    changed.append(last)
            for other in changed:
                heappush(heap, key(other))
    return list(order)


def _farthest(neighbours: Sequence[Sequence[int]], start: int) -> int:
    seen, queue, node = {start}, deque([start]), start
    while queue:
        node = queue.popleft()
        for other in neighbours[node]:
            if other not in seen:
                seen.add(other)
                queue.append(other)
    return node
