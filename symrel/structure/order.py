"""The order in which to sweep the links, so that the frontier stays narrow.

The frontier is the set of nodes with links on both sides of the sweep. A good order of the nodes
is found first, and each link is taken as soon as its last node has been placed.
"""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from symrel.limits import Budget
from symrel.structure.beam import beam_order, beam_seconds
from symrel.structure.growth import rows_at

# Costs are estimates in seconds, never readings of a clock, so the order is the same on every run.
_SECONDS_PER_ROW = 40e-9
_SEARCH_SHARE = 0.4


def find_order(
    parts: Sequence[tuple[int, ...]], budget: Budget, row_cost: float = 1, max_seconds: float = 8.0
) -> list[int]:
    """A cheap order for parts, each given as the nodes that it touches.

    A greedy order comes first. Ever wider beam searches follow while they cost well below the
    sweep that the best order predicts; `row_cost` scales that prediction.
    """
    numbers: dict[int, int] = {}
    parts = [tuple(numbers.setdefault(node, len(numbers)) for node in part) for part in parts]
    adjacent: list[set[int]] = [set() for _ in numbers]
    for part in parts:
        for node in part:
            adjacent[node].update(other for other in part if other != node)
    neighbours = [sorted(others) for others in adjacent]

    best = _part_order(parts, _greedy_order(neighbours))
    least = _rows(parts, best)
    width, spent = 8, 0.0
    while True:
        spent += beam_seconds(len(neighbours), width)
        if spent > min(_SEARCH_SHARE * least * _SECONDS_PER_ROW * row_cost, max_seconds):
            return best
        order = _part_order(parts, beam_order(neighbours, width, budget))
        if (rows := _rows(parts, order)) < least:
            best, least = order, rows
        width *= 3


def frontier_widths(parts: Sequence[tuple[int, ...]], order: Sequence[int]) -> Iterator[int]:
    """The size of the frontier after each part."""
    remaining = Counter(node for part in parts for node in part)
    frontier: set[int] = set()
    for index in order:
        for node in parts[index]:
            remaining[node] -= 1
            (frontier.add if remaining[node] else frontier.discard)(node)
        yield len(frontier)


def _rows(parts: Sequence[tuple[int, ...]], order: Sequence[int]) -> float:
    return sum(map(rows_at, frontier_widths(parts, order)))


def _part_order(parts: Sequence[tuple[int, ...]], nodes: Sequence[int]) -> list[int]:
    """Each part when its last node is placed, and first those that let a node leave."""
    position = {node: place for place, node in enumerate(nodes)}
    due = [max(position[node] for node in part) for part in parts]
    leaves = dict.fromkeys(nodes, 0)
    for part, time in zip(parts, due, strict=True):
        for node in part:
            leaves[node] = max(leaves[node], time)

    def key(index: int) -> tuple[int, list[tuple[int, int]]]:
        earlier = (node for node in parts[index] if position[node] < due[index])
        return due[index], sorted((leaves[node], node) for node in earlier)

    return sorted(range(len(parts)), key=key)


def _greedy_order(neighbours: Sequence[Sequence[int]]) -> list[int]:
    """From a far end of each component, always place the node that widens the frontier least."""
    unplaced = [len(others) for others in neighbours]
    releases = [0] * len(neighbours)
    met_at: dict[int, int] = {}
    order: dict[int, None] = {}

    def key(node: int) -> tuple[int, int, int]:
        return (unplaced[node] > 0) - releases[node], met_at.setdefault(node, len(order)), node

    for seed in range(len(neighbours)):
        if seed in order:
            continue
        heap = [key(_farthest(neighbours, _farthest(neighbours, seed)))]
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
