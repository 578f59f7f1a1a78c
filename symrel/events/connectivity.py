"""The event that some nodes are connected."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from symrel.errors import InputError
from symrel.events.base import Atom, Event
from symrel.limits import Budget
from symrel.model.network import Network, checked_network
from symrel.structure.ceiling import Ceiling
from symrel.structure.cuts import minimal_separators
from symrel.structure.graph import Graph
from symrel.structure.incidence import Incidence
from symrel.structure.light_cuts import cuts_within
from symrel.structure.trees import minimal_trees
from symrel.text import listed


def connected(network: Network, terminals: Iterable[Hashable] | None = None) -> Event:
    """The event that the terminals all work, and are joined by working links and nodes.

    Without `terminals`, all nodes are terminals. Raises `InputError` for an unknown terminal.

    >>> import symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("a", "c")])
    >>> sr.connected(net, ["a", "c"]).expr
    e3 | (e1 & e2)
    """
    if not checked_network(network).nodes:
        raise InputError("The network has no nodes, so there is nothing to connect.")
    if terminals is None:
        return Connected(network, frozenset(network.nodes))
    if isinstance(terminals, str | bytes) or not isinstance(terminals, Iterable):
        raise InputError(f"The terminals must be a list of nodes, such as [{terminals!r}, ...].")
    nodes = frozenset([network.find_node(terminal) for terminal in terminals])
    if not nodes:
        raise InputError("The list of terminals is empty. Leave it out to mean all nodes.")
    return Connected(network, nodes)


@dataclass(frozen=True, repr=False)
class Connected(Atom):
    """The terminals are connected."""

    network: Network = field(hash=False)
    terminals: frozenset[Hashable]

    @cached_property
    def graph(self) -> Graph:
        """The network, numbered."""
        return Graph.of(self.network)

    @cached_property
    def terminal_numbers(self) -> frozenset[int]:
        """The terminals as nodes of `graph`."""
        return frozenset(self.graph.node_numbers[terminal] for terminal in self.terminals)

    def holds_in(self, working: int) -> bool:
        return self.graph.joins(self.terminal_numbers, working)

    def paths(self, budget: Budget) -> Iterator[int]:
        return minimal_trees(Incidence(self.graph, budget), self.terminal_numbers, budget)

    def cuts(self, budget: Budget, ceiling: Ceiling | None = None) -> Iterator[int]:
        if ceiling:
            return cuts_within(self.graph, self.terminal_numbers, ceiling, budget)
        return minimal_separators(Incidence(self.graph, budget), self.terminal_numbers, budget)

    def on(self, network: Network) -> Event:
        return Connected(network, self.terminals)

    def __repr__(self) -> str:
        if len(self.terminals) == len(self.network.nodes) > 2:
            return "connected(all nodes)"
        nodes = (self.network.nodes[number] for number in sorted(self.terminal_numbers))
        return f"connected({listed(map(self.network.node_name, nodes))})"
