"""What each kind of event on a graph must tell the engines and the analyses."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

from symrel.events.event import Event
from symrel.limits import Budget
from symrel.logic.terms import Literals
from symrel.model.network import Network
from symrel.structure.cuts.cut_limit import Capacities, CutLimit
from symrel.structure.cuts.minimum import MinimumCuts
from symrel.structure.graph import Graph
from symrel.structure.machines.moves import Machine


class Connection(Protocol):
    """Some nodes of a graph that must be connected, by links that work both ways."""

    @property
    def graph(self) -> Graph: ...

    @property
    def terminals(self) -> frozenset[int]: ...


class Reach(NamedTuple):
    """Some source must reach each of the `terminals`. With no sources, each must reach each."""

    graph: Graph
    terminals: frozenset[int]
    sources: tuple[int, ...]


class Atom(Event, ABC):
    """An event of a graph that is no combination of others. It is monotone, or `signs` says not."""

    network: Network

    @property
    def system(self) -> Network:  # type: ignore[override]
        return self.network

    @property
    def graph(self) -> Graph:
        """The network, numbered."""
        return Graph.of(self.network)

    @property
    def root(self) -> int | None:
        """The node from which its routes start, if it has any."""
        return None

    @property
    def connection(self) -> Connection | None:
        """The same as a connection by undirected links, perhaps in a graph of its own."""
        return None

    @property
    def goal(self) -> Connection | None:
        """What the sweep must connect: its `connection`, a `Reach`, or else the working nodes."""
        return self.connection

    @abstractmethod
    def holds_in(self, working: int, budget: Budget | None = None) -> bool: ...

    @abstractmethod
    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        """The same in many states at once, as `many_states` holds them."""

    @abstractmethod
    def paths(self, budget: Budget) -> Iterator[int]:
        """Its minimal path sets."""

    @abstractmethod
    def cuts(self, budget: Budget, cut_limit: CutLimit | None = None) -> Iterator[int]:
        """Its minimal cuts, or those that the limit admits."""

    def products_in(
        self, literals: Literals, value: bool, budget: Budget, cut_limit: CutLimit | None
    ) -> Iterator[int]:
        """`products`, as a system that may have more elements encodes them."""
        return self.paths(budget) if value else map(literals.failed, self.cuts(budget, cut_limit))

    def minimum_cuts(self, capacities: Capacities, budget: Budget) -> MinimumCuts | None:
        """Its minimum cuts, if it can count them without a listing."""
        return None

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        """The links that its machines read, which need an order with a narrow frontier."""
        return ()

    def listed_parts(self) -> Iterable[int]:
        """The parts that its machines read in any order."""
        return ()

    @abstractmethod
    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        """Machines that read parts in this order. It holds when all of them say so."""

    @abstractmethod
    def _on(self, network: Network) -> Event: ...

    @abstractmethod
    def __repr__(self) -> str: ...


def failing_connection(event: Event) -> Connection | None:
    """An event as a connection, if it is one in which every link can fail."""
    found = event.connection if isinstance(event, Atom) else None
    return None if found is None or found.graph.has_perfect_links else found
