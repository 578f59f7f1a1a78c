"""Routes along working links: shortest ones, disjoint ones, and the links that any can use."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from symrel.limits import Budget, Limits
from symrel.structure.cuts.flow import Flows
from symrel.structure.graph import Graph
from symrel.structure.ordering.separators import blocks


def shortest_routes(
    graph: Graph, root: int, targets: Iterable[int], dead: Collection[int], max_hops: int | None
) -> set[int] | None:
    """The links of a shortest route to each target around the `dead` links, if all have one."""
    reached, links = graph.reached([root], dead, max_hops), set[int]()
    for node in targets:
        if node not in reached:
            return None
        while node != root and (link := reached[node][1]) not in links:
            links.add(link)
            node = sum(graph.ends[link]) - node
    return links


def useful_links(
    graph: Graph, roots: Collection[int], targets: Collection[int], max_hops: int | None
) -> list[int]:
    """The links that a route from a root to a target may use. A few others can remain."""
    out = graph.reached(roots, (), max_hops)
    back = graph.turned().reached(targets, (), max_hops)
    most = math.inf if max_hops is None else max_hops

    def leads(u: int, v: int) -> bool:
        is_between = u in out and v in back and out[u][0] + 1 + back[v][0] <= most
        return is_between and out[v][0] > 0

    links = [
        link
        for link, (u, v) in enumerate(graph.ends)
        if u != v and (leads(u, v) or (not graph.one_way[link] and leads(v, u)))
    ]
    # With a hub on all the terminals, the links between them are those of the hub's block.
    adjacent: dict[int, set[int]] = {-1: set()}
    for u, v in [
        *(graph.ends[link] for link in links),
        *((-1, node) for node in (*roots, *targets)),
    ]:
        adjacent.setdefault(u, set()).add(v)
        adjacent.setdefault(v, set()).add(u)
    inside = {node for block in blocks(adjacent) if -1 in block for node in block}
    return [link for link in links if inside.issuperset(graph.ends[link])]


class Throughput:
    """What gets from some nodes to another.

    With the links' `capacities`, that is a flow. Without, it is the number of routes that share no
    link and no other node.
    """

    def __init__(
        self,
        graph: Graph,
        sources: Sequence[int],
        target: int,
        capacities: Sequence[int] | None = None,
    ) -> None:
        self._link_count = count = len(graph.ends)
        parts = range(count + graph.node_count)
        units = replace(
            graph, link_elements=tuple(parts[:count]), node_elements=tuple(parts[count:])
        )
        limits = [*capacities, *[None] * graph.node_count] if capacities else [1] * len(parts)
        self._flows = Flows(units, (*sources, target), limits, Budget(Limits(seconds=math.inf)))
        self._target = target
        for source in sources:
            self._flows.is_source[source] = True
        self._arcs: list[list[int]] = [[] for _ in parts]
        for arc in range(len(self._flows.heads)):
            self._arcs[self._flows.element(arc)].append(arc)

    def find(self, demand: int, dead: Collection[int]) -> tuple[bool, Sequence[int], Sequence[int]]:
        """True and the links that meet a demand; or False, and the links and nodes of a cut."""
        is_met, parts = self.witness(demand, dead)
        parts = sorted(set(parts).difference(dead))
        links = [part for part in parts if part < self._link_count]
        return is_met, links, [part - self._link_count for part in parts[len(links) :]]

    def witness(self, demand: int, dead: Collection[int]) -> tuple[bool, list[int]]:
        """True and the parts that a flow uses; or False and those of a cut, the dead ones too."""
        flows = self._flows.afresh(arc for link in dead for arc in self._arcs[link])
        _, side = flows.push([self._target], 0, demand - 1)
        arcs = flows.used_arcs() if side is None else (arc for arc, _ in flows.arcs_entering(side))
        return side is None, list(map(flows.element, arcs))
