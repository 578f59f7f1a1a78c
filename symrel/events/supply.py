"""The event that each load reaches some source."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import and_
from typing import TYPE_CHECKING, NamedTuple

from symrel.errors import InputError
from symrel.events.atom import Atom, Connection, Reach
from symrel.events.connectivity import Connected, ends_of, terminal_numbers
from symrel.events.diagrams import minimal_sets_of
from symrel.events.event import Event
from symrel.events.renumbering import Renumbering
from symrel.events.routed import Reaches, reaching
from symrel.limits import Budget
from symrel.model.network import Network, checked_network
from symrel.model.sources import default_sources
from symrel.notation.text import listed
from symrel.structure.cuts.cut_limit import Capacities, CutLimit
from symrel.structure.cuts.minimum import MinimumCuts
from symrel.structure.graph import Graph, node_name
from symrel.structure.machines.moves import Machine, all_of_machine
from symrel.structure.routes.many_states import reached
from symrel.structure.routes.working_routes import useful_links
from symrel.typing import Nodes

if TYPE_CHECKING:
    import networkx as nx


def supplied(
    network: Network | nx.Graph,
    sources: Nodes | None = None,
    loads: Nodes | None = None,
    *,
    to_sources: bool = False,
) -> Event:
    """The event that each load works, and is reached from some working source.

    The loads need not be joined to each other.

    Parameters
    ----------
    network
        The network, or a NetworkX graph.
    sources
        The nodes that supply. By default they are the file's reservoirs, tanks, inflows and
        generators, and a note says which.
    loads
        The nodes to be supplied. By default they are all the others.
    to_sources
        Whether each load must instead reach a source, as for a hospital. That differs only along
        directed links.

    Returns
    -------
    Event
        The event that all the loads are supplied. Its results name only the network's own elements.

    Raises
    ------
    InputError
        For an unknown node, or if there is no source or no load.

    See Also
    --------
    supply : The probability for each load by itself.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("well", "town", 0.9), ("tank", "town", 0.9)])
    >>> sr.probability(sr.supplied(net, ["well", "tank"], ["town"]), exact=True)
    Fraction(99, 100)
    """
    network = checked_network(network)
    sources = default_sources(network) if sources is None else sources
    feeding = node_numbers(network, sources, "sources")
    if loads is not None:
        fed = node_numbers(network, loads, "loads")
    elif not (fed := tuple(sorted(set(range(len(network.nodes))).difference(feeding)))):
        raise InputError("Every node is a source, so there is no load. Name the loads.")
    return Supplied(network, feeding, fed, bool(to_sources))


def from_sources(
    network: Network,
    loads: Iterable[Hashable] | None,
    *,
    sources: Iterable[Hashable],
    with_own: bool = False,
    to_sources: bool = False,
    demand: object = None,
) -> Event:
    """`supplied`, or with a `demand` a flow, from arguments in the order of other makers.

    `with_own` adds the file's own sources.
    """
    sources = [*(default_sources(network) if with_own else ()), *sources]
    if demand is None:
        return supplied(network, sources, loads, to_sources=to_sources)
    from symrel.events.flow import carried

    return carried(network, loads, demand, sources=sources, to_sources=to_sources)


def node_numbers(network: Network, nodes: Iterable[Hashable], noun: str) -> tuple[int, ...]:
    """Some nodes, at least one, whose order does not matter."""
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise InputError(f"The {noun} must be a list of nodes, such as [{nodes!r}, ...].")
    if not (names := list(nodes)):
        raise InputError(f"The list of {noun} is empty.")
    return tuple(sorted(terminal_numbers(network, names)))


@dataclass(frozen=True, repr=False)
class _ConnectedIn(Connected):
    own_graph: Graph = field(hash=False)

    @property
    def graph(self) -> Graph:
        return self.own_graph


@dataclass(frozen=True, repr=False)
class ReachesIn(Reaches):
    own_graph: Graph = field(hash=False)

    @property
    def graph(self) -> Graph:
        return self.own_graph


@dataclass(frozen=True, repr=False)
class Supplied(Atom):
    """Each of the loads, its `terminals`, is reached from one of the `sources`, or reaches one."""

    network: Network = field(hash=False)
    sources: tuple[int, ...]
    terminals: tuple[int, ...]
    to_sources: bool = False

    @cached_property
    def graph(self) -> Graph:
        return Feed(self.sources, self.to_sources).graph_of(self.network)

    @cached_property
    def _rooted(self) -> Connected | Reaches:
        """The same event with one root. No link that it adds is an element."""
        graph, ends = self.graph, [self.root, *self.terminals]
        if len(self.sources) > 1:
            graph, numbers = graph.with_one_root(self.sources)
            ends = [0, *(numbers[load] for load in self.terminals)]
        terminals = tuple(dict.fromkeys(ends))
        if graph.is_directed and len(terminals) > 1:
            return ReachesIn(self.network, terminals, None, graph)
        return _ConnectedIn(self.network, frozenset(terminals), graph)

    @cached_property
    def _other_loads(self) -> list[int]:
        """Those that are no source, and so need links."""
        return sorted(set(self.terminals).difference(self.sources))

    @property
    def root(self) -> int:
        return self.sources[0]

    @property
    def connection(self) -> Connection | None:
        return None if self.network.directed else self._rooted.connection

    @property
    def goal(self) -> Connection:
        if self.connection is not None:
            return self.connection
        return Reach(self.graph, frozenset(self.terminals), self.sources)

    def holds_in(self, working: int, budget: Budget | None = None) -> bool:
        return self._rooted.holds_in(working, budget)

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        states = reached(self.graph, parts, self.sources, None, budget)
        return reduce(and_, (states[load] for load in self.terminals))

    def paths(self, budget: Budget) -> Iterator[int]:
        if self.network.directed or self.network.groups:
            return minimal_sets_of(self, True, budget)
        return self._rooted.paths(budget)

    def cuts(self, budget: Budget, cut_limit: CutLimit | None = None) -> Iterator[int]:
        if not cut_limit and (self.network.directed or self.network.groups):
            return minimal_sets_of(self, False, budget)
        return self._rooted.cuts(budget, cut_limit)

    def minimum_cuts(self, capacities: Capacities, budget: Budget) -> MinimumCuts | None:
        return self._rooted.minimum_cuts(capacities, budget)

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        return useful_links(self.graph, self.sources, self._other_loads, None)

    def listed_parts(self) -> Iterable[int]:
        return [len(self.graph.ends) + node for node in self.sources if node in self.terminals]

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        yield all_of_machine(order, list(self.listed_parts()))
        if self._other_loads:
            yield reaching(self, order, self.sources, self._other_loads, budget)

    def _on(self, network: Network) -> Event:
        nodes = Renumbering(self.network, network).nodes
        sources, loads = (tuple(sorted(nodes(own))) for own in (self.sources, self.terminals))
        return Supplied(network, sources, loads, self.to_sources)

    def __repr__(self) -> str:
        sources, loads = (
            listed(node_name(self.network, node) for node in own)
            for own in (self.sources, self.terminals)
        )
        are_all = len(self.network.nodes) == len({*self.sources, *self.terminals})
        loads = "all loads" if are_all and len(self.terminals) > 1 else loads
        return f"supplied({loads}, {'to' if self.to_sources else 'from'} {sources})"


class Feed(NamedTuple):
    """Some sources, and whether the loads must reach them and not be reached."""

    sources: tuple[int, ...]
    to_sources: bool = False

    def graph_of(self, network: Network) -> Graph:
        """The graph in which the sources must reach the loads."""
        return Graph.of(network).turned() if self.to_sources else Graph.of(network)

    def event(self, network: Network, node: int) -> Supplied:
        """That one node is supplied."""
        return Supplied(network, self.sources, (node,), self.to_sources)


class Load(NamedTuple):
    """One node to be supplied. The source of a pair is its other end."""

    feed: Feed
    node: int
    is_pair: bool


def as_load(event: Event) -> Load | None:
    """The event as the supply of one node, if it is that."""
    if isinstance(event, Supplied) and len(event.terminals) == 1:
        return Load(Feed(event.sources, event.to_sources), event.terminals[0], False)
    if isinstance(event, Connected) or (isinstance(event, Reaches) and event.max_hops is None):
        ends = ends_of(event)
        return Load(Feed(ends[:1]), ends[1], True) if len(ends) == 2 else None
    return None
