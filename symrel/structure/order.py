"""The order in which to sweep the links, so that the frontier stays narrow.

The frontier is the set of nodes with links on both sides of the sweep. A good order of the nodes
is found first, and each link is taken as soon as its last node has been placed.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from typing import Generic, Protocol, TypeVar

from symrel.limits import Budget
from symrel.structure.beam import beam_order, beam_seconds

# Costs are estimates in seconds, never readings of a clock, so the order is the same on every run.
_MAX_SEARCH_SECONDS = 12.0
# No wider beam brings a sweep this long within reach, so it gets only a brief search.
_HOPELESS_SECONDS, _BRIEF_SECONDS = 1e5, 0.5


class Priced(Protocol):
    """Whatever a sweep costs, it has a time."""

    @property
    def seconds(self) -> float: ...


C = TypeVar("C", bound=Priced)


class OrderSearch(Generic[C]):
    """The best `order` found so far for parts, each given as its nodes, and the `cost` of it.

    The nodes `kept` stay in the frontier to the end. It starts with a greedy order.
    """

    def __init__(
        self,
        parts: Sequence[tuple[int, ...]],
        kept: tuple[int, ...],
        price: Callable[[list[int]], C],
        budget: Budget,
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
        self.order = self._from_nodes(_greedy_order(self._neighbours, self._kept))
        self.cost = price(self.order)

    def improve(self, share: float) -> None:
        """Try ever wider beams, until the search would cost more than this share of the sweep."""
        while len(self._neighbours) > 3:
            spent = self._spent + beam_seconds(len(self._neighbours), self._width)
            most = _BRIEF_SECONDS if self.cost.seconds > _HOPELESS_SECONDS else _MAX_SEARCH_SECONDS
            if spent > share * self.cost.seconds or spent > most:
                return
            nodes = beam_order(self._neighbours, self._kept, self._width, self._budget)
            for order in (forward := self._from_nodes(nodes), forward[::-1]):
                if (cost := self._price(order)).seconds < self.cost.seconds:
                    self.order, self.cost = order, cost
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


def _greedy_order(neighbours: Sequence[Sequence[int]], fixed: int) -> list[int]:
    """Always place the node that widens the frontier least, after the first `fixed` nodes.

    Any other component is begun at a far end.
    """
    unplaced = [len(others) for others in neighbours]
    releases = [0] * len(neighbours)
    met_at: dict[int, int] = {}
    order: dict[int, None] = {}

    def key(node: int) -> tuple[int, int, int]:
        return (unplaced[node] > 0) - releases[node], met_at.setdefault(node, len(order)), node

    for seed in range(len(neighbours)):
        if seed in order:
            continue
        heap = [(-len(neighbours) - 1, 0, node) for node in range(seed, fixed)]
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
