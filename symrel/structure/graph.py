"""A network with its names taken off: nodes and elements are numbers."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from symrel.model.network import Network


@dataclass(frozen=True)
class Graph:
    """`link_elements` and `node_elements` give each part's element, or None if it cannot fail."""

    ends: tuple[tuple[int, int], ...]
    link_elements: tuple[int | None, ...]
    node_elements: tuple[int | None, ...]
    node_numbers: Mapping[Hashable, int]

    @classmethod
    def of(cls, network: Network) -> Graph:
        """Number the nodes and the elements in the network's own order."""
        numbers = {key: number for number, key in enumerate(network.nodes)}
        element = count()
        return cls(
            tuple((numbers[link.source], numbers[link.target]) for link in network.links),
            tuple(None if network.perfect_links else next(element) for _ in network.links),
            tuple(None if node.p is None else next(element) for node in network.node_records),
            numbers,
        )

    @property
    def node_count(self) -> int:
        """How many nodes there are."""
        return len(self.node_elements)

    @cached_property
    def links_at(self) -> list[list[tuple[int, int]]]:
        """For each node, the number and the other end of each link that is no loop."""
        links: list[list[tuple[int, int]]] = [[] for _ in self.node_elements]
        for link, (u, v) in enumerate(self.ends):
            if u != v:
                links[u].append((link, v))
                links[v].append((link, u))
        return links

    def elements_of(self, nodes: Iterable[int]) -> list[int]:
        """The elements of those of some nodes that can fail, rising."""
        return sorted(e for node in nodes if (e := self.node_elements[node]) is not None)

    def nearest_first(self, terminals: Collection[int]) -> list[int]:
        """The terminals that the lowest one reaches, by their distance from it."""
        order, seen = [min(terminals)], {min(terminals)}
        for node in order:
            for _, other in self.links_at[node]:
                if other not in seen:
                    seen.add(other)
                    order.append(other)
        return [node for node in order if node in terminals]

    def joins(self, terminals: Iterable[int], working: int) -> bool:
        """Whether the set of `working` elements connects the terminals."""
        up = [element is None or bool(working >> element & 1) for element in self.node_elements]
        component = components(
            self.node_count,
            (
                (u, v)
                for (u, v), element in zip(self.ends, self.link_elements, strict=True)
                if up[u] and up[v] and (element is None or working >> element & 1)
            ),
        )
        found = {component[node] if up[node] else None for node in terminals}
        return len(found) == 1 and None not in found


def components(node_count: int, ends: Iterable[tuple[int, int]]) -> list[int]:
    """For each node, the least node of its component."""
    parent = list(range(node_count))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for u, v in ends:
        first, second = sorted((root(u), root(v)))
        parent[second] = first
    return [root(node) for node in range(node_count)]
