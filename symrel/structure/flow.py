"""Menger's theorem as a test: disjoint routes show that no small cut exists."""

from collections import Counter, deque

from symrel.bits import members
from symrel.structure.incidence import Incidence

# Vertex v is split in two: flow enters at 2v and leaves at 2v + 1.
_SOURCE = -1


def exceeds_cut(
    graph: Incidence, sources: int, target: int, within: int, cuttable: int, size: int
) -> bool:
    """Whether parting the sources from the target takes more than `size` cuttable vertices.

    Routes run inside `within`, and the sources themselves may be cut.
    """
    flow: Counter[tuple[int, int]] = Counter()
    sink = 2 * (target.bit_length() - 1)

    def steps(half: int) -> list[int]:
        if half == _SOURCE:
            return [2 * vertex for vertex in members(sources)]
        vertex, leaving = divmod(half, 2)
        used = flow[2 * vertex, 2 * vertex + 1]
        if leaving:
            onward = [2 * other for other in members(graph.neighbours[vertex] & within)]
            return [*onward, half - 1] if used else onward
        if not used:
            return [half + 1]
        back = [2 * u + 1 for u in members(graph.neighbours[vertex]) if flow[2 * u + 1, half] > 0]
        return back if cuttable >> vertex & 1 else [*back, half + 1]

    for _ in range(size + 1):
        came_from = {_SOURCE: _SOURCE}
        queue = deque([_SOURCE])
        while queue and sink not in came_from:
            half = queue.popleft()
            for step in steps(half):
                if step not in came_from:
                    came_from[step] = half
                    queue.append(step)
        if sink not in came_from:
            return False
        half = sink
        while half != _SOURCE:
            flow[came_from[half], half] += 1
            flow[half, came_from[half]] -= 1
            half = came_from[half]
    return True
