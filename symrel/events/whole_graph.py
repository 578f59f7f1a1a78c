"""Two events about all the nodes: strong connectivity, and residual connectivity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import and_
from typing import TYPE_CHECKING

from symrel.bits import mask_of, select
from symrel.errors import InputError
from symrel.events.atom import Atom, Reach
from symrel.events.connectivity import Connected, connected, terminal_numbers
from symrel.events.diagrams import diagram_of
from symrel.events.event import Event
from symrel.events.routed import Routed, reaching
from symrel.events.supply import ReachesIn
from symrel.limits import Budget
from symrel.logic.diagram import routes_to
from symrel.logic.terms import Literals
from symrel.model.network import Network, checked_network
from symrel.remedies import option
from symrel.structure.cuts.cut_limit import CutLimit
from symrel.structure.machines.moves import Machine
from symrel.structure.machines.one_component import one_component_machine
from symrel.structure.routes.many_states import reached

if TYPE_CHECKING:
    import networkx as nx


def strongly_connected(network: Network | nx.Graph) -> Event:
    """The event that all nodes work, and that each reaches every other.

    Routes follow the links' directions. Without directed links the event is that of `connected`.

    Parameters
    ----------
    network
        The network, or a NetworkX graph.

    Returns
    -------
    Event
        The event of strong connectivity.

    Raises
    ------
    InputError
        If the network has no nodes.

    Examples
    --------
    >>> import networkx as nx, symrel as sr
    >>> sum(sr.polynomial(sr.strongly_connected(nx.complete_graph(3, nx.DiGraph))).counts)
    18
    """
    nodes = terminal_numbers(network := checked_network(network), None)
    return (
        Strong(network, nodes)
        if network.directed and len(nodes) > 1
        else _Undirected(network, frozenset(nodes))
    )


@dataclass(frozen=True, repr=False)
class _Undirected(Connected):
    def _on(self, network: Network) -> Event:
        return strongly_connected(network)


@dataclass(frozen=True, repr=False)
class Strong(Routed):
    """The first node reaches all the others, and is reached by all."""

    @cached_property
    def _ways(self) -> list[ReachesIn]:
        graphs = self.graph, self.graph.turned()
        return [ReachesIn(self.network, self.terminals, None, graph) for graph in graphs]

    @property
    def goal(self) -> Reach:
        return Reach(self.graph, frozenset(self.terminals), ())

    def _links_of_example(self, dead: set[int], budget: Budget | None) -> Iterable[int] | None:
        out, back = (way._links_of_example(dead, budget) for way in self._ways)
        return None if out is None or back is None else {*out, *back}

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        return reduce(and_, (way.holds_among(parts, every, budget) for way in self._ways))

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        return [link for way in self._ways for link in way.frontier_links(budget)]

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        yield reaching(self, order, (), self.terminals, budget)

    def _on(self, network: Network) -> Event:
        return strongly_connected(network)

    def __repr__(self) -> str:
        return "strongly_connected(all nodes)"


def residual(network: Network | nx.Graph) -> Event:
    """The event that some node works, and that all those that work are connected.

    Its probability is the usual "node reliability".

    Parameters
    ----------
    network
        The network, or a NetworkX graph.

    Returns
    -------
    Event
        The event of residual connectivity. Its `polynomial` is by default over the nodes.

    Raises
    ------
    InputError
        If a link is directed, or the network has no nodes.

    Notes
    -----
    Where nodes can fail it is not monotone: the failure of a node that is cut off mends it.

    Examples
    --------
    >>> import symrel as sr
    >>> sum(sr.polynomial(sr.residual(sr.read("prism:3"))).counts)
    51
    """
    terminal_numbers(network := checked_network(network), None)
    if network.directed:
        raise InputError(
            "Residual connectivity needs links that work both ways.",
            f"Read the network with {option('undirected', True)}.",
            option="undirected",
        )
    return Residual(network)


@dataclass(frozen=True, repr=False)
class Residual(Atom):
    """The working nodes and links make exactly one component."""

    network: Network = field(hash=False)

    @cached_property
    def signs(self) -> frozenset[bool]:
        return frozenset([True, not self.network.node_p])

    @property
    def terminals(self) -> frozenset[int]:
        return frozenset(range(self.graph.node_count))

    @property
    def goal(self) -> Residual:
        return self

    def holds_in(self, working: int, budget: Budget | None = None) -> bool:
        elements = enumerate(self.graph.node_elements)
        nodes = [node for node, own in elements if own is None or working >> own & 1]
        return bool(nodes) and self.graph.joins(nodes, working)

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        # In each state, the first node that works is the root.
        links, nodes = parts[: len(self.graph.ends)], parts[len(self.graph.ends) :]
        roots, some = [], 0
        for states in nodes:
            roots.append(states & ~some)
            some |= states
        found = reached(self.graph, [*links, *roots], range(len(nodes)), None, budget)
        return reduce(and_, (own | every ^ up for own, up in zip(found, nodes, strict=True)), some)

    def paths(self, budget: Budget) -> Iterator[int]:
        return connected(self.network).products(True, budget)

    def cuts(self, budget: Budget, cut_limit: CutLimit | None = None) -> Iterator[int]:
        return map(
            self.literals.opposite, connected(self.network).products(False, budget, cut_limit)
        )

    def products_in(
        self, literals: Literals, value: bool, budget: Budget, cut_limit: CutLimit | None
    ) -> Iterator[int]:
        if len(self.signs) == 1:
            yield from super().products_in(literals, value, budget, cut_limit)
            return
        diagram, elements = diagram_of(self, budget)
        for sides in routes_to(value, diagram, budget):
            working, failed = (mask_of(select(elements, levels)) for levels in sides)
            yield working | literals.failed(failed)

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        return (link for link, (u, v) in enumerate(self.graph.ends) if u != v)

    def listed_parts(self) -> Iterable[int]:
        return range(len(self.graph.ends), len(self.graph.needs))

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        yield one_component_machine(self.graph, order)

    def _on(self, network: Network) -> Event:
        return residual(network)

    def __repr__(self) -> str:
        return "residual(all nodes)"
