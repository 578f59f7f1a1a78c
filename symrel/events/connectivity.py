"""The event that some nodes are connected."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import and_
from typing import TYPE_CHECKING, NamedTuple

from symrel.bits import mask_of
from symrel.errors import InputError, note
from symrel.events.atom import Atom
from symrel.events.diagrams import minimal_sets_of
from symrel.events.event import Event
from symrel.events.renumbering import Renumbering
from symrel.events.routed import Reaches, Restored, reaching
from symrel.limits import Budget
from symrel.model.arguments.numbers import whole_number
from symrel.model.network import Network, checked_network
from symrel.notation.text import listed
from symrel.remedies import either, option
from symrel.structure.cuts.bounded import cuts_within
from symrel.structure.cuts.cut_limit import Capacities, CutLimit
from symrel.structure.cuts.minimum import MinimumCuts, minimum_cuts
from symrel.structure.graph import Graph, node_name
from symrel.structure.machines.moves import Machine, all_of_machine
from symrel.structure.minimal_sets import cuts_by_blocks, paths_by_blocks
from symrel.structure.routes.many_states import reached
from symrel.structure.routes.working_routes import useful_links
from symrel.typing import Nodes

if TYPE_CHECKING:
    import networkx as nx


def connected(
    network: Network | nx.Graph, terminals: Nodes | None = None, *, max_hops: int | None = None
) -> Event:
    """The event that the terminals all work, and are joined by working links and nodes.

    Where links are directed, the first terminal must reach the others.

    Parameters
    ----------
    network
        The network, or a NetworkX graph.
    terminals
        The nodes, each by its key, its text or its label. By default all nodes are terminals,
        whichever the file names; for those, give ``network.terminals``.
    max_hops
        The most links that a route may have. With directed links it holds from the first terminal,
        and otherwise between every two terminals.

    Returns
    -------
    Event
        The event of two-terminal, k-terminal or all-terminal reliability.

    Raises
    ------
    InputError
        For an unknown terminal, an empty list or network, or a set of terminals on a directed
        network, since a set has no first one.

    Notes
    -----
    A limit on hops needs a decision diagram, which suits networks up to a width of about seven. Its
    leading terms, estimates and some bounds work at any width.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("a", "c")])
    >>> sr.connected(net, ["a", "c"]).expr, sr.connected(net, ["a", "c"], max_hops=1).expr
    (e3 | (e1 & e2), e3)
    """
    numbers = terminal_numbers(network := checked_network(network), terminals)
    hops = None if max_hops is None else whole_number(max_hops, "max_hops", 0)
    return _connection(network, _Request(numbers, hops, not isinstance(terminals, set | frozenset)))


class _Request(NamedTuple):
    """What `connected` was asked. Which part of it matters depends on the network."""

    terminals: tuple[int, ...]
    max_hops: int | None
    has_source: bool

    def on(self, old: Network, new: Network) -> Event:
        if new.directed and len(self.terminals) > 1 and not self.has_source:
            raise InputError("This network is directed, and the event has no source. Make it anew.")
        return _connection(
            new, self._replace(terminals=Renumbering(old, new).nodes(self.terminals))
        )


def _connection(network: Network, request: _Request) -> Event:
    terminals, max_hops, _ = request
    if max_hops is not None and max_hops >= len(network.nodes) - 1:
        max_hops = None
    if len(terminals) > 1 and (network.directed or max_hops is not None):
        return _RequestedReach(network, terminals, max_hops, request)
    return Connected(network, frozenset(terminals), _request=request)


@dataclass(frozen=True, repr=False)
class _RequestedReach(Reaches):
    _request: _Request = field(compare=False)

    def _on(self, network: Network) -> Event:
        return self._request.on(self.network, network)


def restored(network: Network | nx.Graph, terminals: Nodes | None, routes: int = 2) -> Event:
    """The event that two terminals have so many working routes that share nothing.

    The routes share no link, and no node but their ends. None is set up beforehand: any will do.

    Parameters
    ----------
    network
        The network, or a NetworkX graph.
    terminals
        The two ends of the service. Along directed links, routes lead from the first.
    routes
        How many routes are needed. With one, the event is that of `connected`.

    Returns
    -------
    Event
        The event that the service works.

    Raises
    ------
    InputError
        Unless there are two different, known terminals and `routes` is a whole number from 1.

    See Also
    --------
    protected : A service whose routes are set up beforehand.

    Notes
    -----
    It needs a decision diagram, which suits networks up to a width of about seven. Its leading
    terms, estimates and some bounds work at any width.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.restored(sr.read("bridge"), ["1", "4"], 2).expr
    e1 & e2 & e4 & e5
    """
    ends = two_terminals(network := checked_network(network), terminals)
    if whole_number(routes, "The number of routes", 1) == 1:
        return connected(network, [network.nodes[end] for end in ends])
    return Restored(network, ends, int(routes))


def named_terminals(network: Network) -> tuple[Hashable, ...] | None:
    """The terminals that a network's file names, with a note that they are taken."""
    if network.terminals:
        names = listed(map(network.node_name, network.terminals))
        others = either(f"{option('terminals')} or {option('all_nodes')}", option("terminals"))
        note(f"The file names the terminals {names}. {others} sets others.")
    return network.terminals


def terminal_numbers(network: Network, terminals: Iterable[Hashable] | None) -> tuple[int, ...]:
    """The terminals as nodes of the graph, each once and in their order."""
    if not checked_network(network).nodes:
        raise InputError("The network has no nodes, so there is nothing to connect.")
    if terminals is None:
        return tuple(range(len(network.nodes)))
    if isinstance(terminals, str | bytes) or not isinstance(terminals, Iterable):
        raise InputError(f"The terminals must be a list of nodes, such as [{terminals!r}, ...].")
    if isinstance(terminals, set | frozenset) and network.directed and len(terminals) > 1:
        raise InputError("The first terminal must reach the others, so give a list, not a set.")
    numbers = Graph.of(network).node_numbers
    found = dict.fromkeys(numbers[network.find_node(terminal)] for terminal in terminals)
    if not found:
        raise InputError("The list of terminals is empty. Leave it out to mean all nodes.")
    return tuple(sorted(found) if isinstance(terminals, set | frozenset) else found)


def ends_of(event: Connected | Reaches) -> tuple[int, ...]:
    """Its terminals, in the order in which they were given."""
    if isinstance(event, Reaches):
        return event.terminals
    return event._request.terminals if event._request else tuple(sorted(event.terminals))


def two_terminals(network: Network, terminals: Iterable[Hashable] | None) -> tuple[int, int]:
    """The two ends of a service."""
    numbers = () if terminals is None else terminal_numbers(network, terminals)
    if len(numbers) != 2:
        example = either("-t A -t B", "['A', 'B']")
        raise InputError(f"A service has two different terminals, not {len(numbers)}: {example}.")
    return numbers[0], numbers[1]


@dataclass(frozen=True, repr=False)
class Connected(Atom):
    """The terminals are connected, by links that work both ways. They are nodes of `graph`."""

    network: Network = field(hash=False)
    terminals: frozenset[int]
    _request: _Request | None = field(default=None, compare=False, kw_only=True)

    @property
    def root(self) -> int:
        return min(self.terminals)

    @property
    def connection(self) -> Connected:
        return self

    def holds_in(self, working: int, budget: Budget | None = None) -> bool:
        return self.graph.joins(self.terminals, working)

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        states = reached(self.graph, parts, [self.root], None, budget)
        return reduce(and_, (states[node] for node in self.terminals))

    def paths(self, budget: Budget) -> Iterator[int]:
        graph = self.graph
        if graph.groups and graph.has_perfect_links:
            return minimal_sets_of(self, True, budget)
        trees = paths_by_blocks(graph, self.terminals, budget)
        if not graph.groups:
            return trees
        groups = [(1 << group, mask_of(links)) for group, links in graph.groups.items()]
        return (tree | sum(group for group, links in groups if links & tree) for tree in trees)

    def cuts(self, budget: Budget, cut_limit: CutLimit | None = None) -> Iterator[int]:
        if not self.graph.groups:
            return cuts_by_blocks(self.graph, self.terminals, cut_limit, budget)
        if cut_limit:
            return cuts_within(self.graph, self.terminals, cut_limit, budget)
        return minimal_sets_of(self, False, budget)

    def minimum_cuts(self, capacities: Capacities, budget: Budget) -> MinimumCuts | None:
        return (
            None
            if self.graph.groups
            else minimum_cuts(self.graph, self.terminals, capacities, budget)
        )

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        return useful_links(self.graph, [self.root], self.terminals - {self.root}, None)

    def listed_parts(self) -> Iterable[int]:
        return [len(self.graph.ends) + self.root] if len(self.terminals) == 1 else []

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        if others := sorted(self.terminals)[1:]:
            yield reaching(self, order, [self.root], others, budget)
        else:
            yield all_of_machine(order, list(self.listed_parts()))

    def _on(self, network: Network) -> Event:
        request = self._request or _Request(tuple(sorted(self.terminals)), None, False)
        return request.on(self.network, network)

    def __repr__(self) -> str:
        if len(self.terminals) == len(self.network.nodes) > 2:
            return "connected(all nodes)"
        names = (node_name(self.network, node) for node in sorted(self.terminals))
        return f"connected({listed(names)})"
