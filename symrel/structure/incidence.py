"""The graph in which links are vertices too, so that a failure of either kind deletes a vertex."""

from itertools import count

from symrel.bits import members
from symrel.limits import Budget
from symrel.structure.graph import Graph, components


class Incidence:
    """Sets of vertices are bit masks, and an element's vertex bears the element's number.

    So `vertices & fallible` is a set of elements. Parts that cannot fail and touch each other
    share one vertex.
    """

    def __init__(self, graph: Graph, budget: Budget) -> None:
        elements = (*graph.link_elements, *graph.node_elements)
        element_count = sum(element is not None for element in elements)
        budget.reserve(len(elements) ** 2 / 4, "Listing the minimal sets of so large a network")
        self.fallible = (1 << element_count) - 1
        self.perfect_links = None in graph.link_elements
        self.node_vertices = _node_vertices(graph, element_count)
        self.neighbours = [0] * (max(self.node_vertices, default=0) + element_count + 1)
        for (u, v), link in zip(graph.ends, graph.link_elements, strict=True):
            first, second = self.node_vertices[u], self.node_vertices[v]
            if first != second:
                pairs = [(first, second)] if link is None else [(first, link), (second, link)]
                for a, b in pairs:
                    self.neighbours[a] |= 1 << b
                    self.neighbours[b] |= 1 << a
        self.everything = (1 << len(self.neighbours)) - 1

    def around(self, vertices: int) -> int:
        """The vertices next to any of these."""
        found = 0
        for vertex in members(vertices):
            found |= self.neighbours[vertex]
        return found

    def spread(self, start: int, within: int, until: int = 0) -> tuple[int, int]:
        """What `start` reaches inside `within`, and all the vertices next to that.

        The search ends early once a vertex of `until` is next to what it has reached.
        """
        neighbours = self.neighbours
        unseen = within & ~start
        fresh, touched = start, 0
        while fresh:
            while fresh:
                vertex = fresh.bit_length() - 1
                touched |= neighbours[vertex]
                fresh ^= 1 << vertex
            if touched & until:
                break
            fresh = touched & unseen
            unseen ^= fresh
        return start | (within ^ unseen), touched

    def joins(self, terminals: int, within: int) -> bool:
        """Whether the terminals lie in one component of `within`."""
        if terminals & ~within:
            return False
        reached, _ = self.spread(terminals & -terminals, within)
        return not terminals & ~reached


def _node_vertices(graph: Graph, element_count: int) -> list[int]:
    welded = components(
        graph.node_count,
        (
            (u, v)
            for (u, v), link in zip(graph.ends, graph.link_elements, strict=True)
            if link is None and graph.node_elements[u] is None and graph.node_elements[v] is None
        ),
    )
    spare = count(element_count)
    vertices: list[int] = []
    for node, element in enumerate(graph.node_elements):
        if element is not None:
            vertices.append(element)
        else:
            vertices.append(next(spare) if welded[node] == node else vertices[welded[node]])
    return vertices
