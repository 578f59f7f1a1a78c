"""The event that a flow of some size gets through."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from symrel.errors import InputError, LimitError, note
from symrel.events.connectivity import terminal_numbers, two_terminals
from symrel.events.event import Event
from symrel.events.renumbering import Renumbering
from symrel.events.routed import Routed, links_to_read
from symrel.events.supply import Feed, node_numbers
from symrel.limits import Budget
from symrel.model.arguments.amounts import amount, stated
from symrel.model.arguments.arrays import as_mapping
from symrel.model.elements import Link
from symrel.model.failure.assignment import link_names
from symrel.model.network import Network, checked_network
from symrel.notation.numbers import exact_text
from symrel.notation.text import listed
from symrel.remedies import either, option
from symrel.structure.graph import Graph, node_name
from symrel.structure.machines.cheapest_cuts import cuts_machine
from symrel.structure.machines.moves import FAILS, Machine
from symrel.structure.routes.many_states import by_witnesses
from symrel.structure.routes.working_routes import Throughput, useful_links
from symrel.typing import Nodes, NumberLike, PerItem

if TYPE_CHECKING:
    import networkx as nx

Capacity = Fraction | float
"""A number, or `math.inf`."""

_MOST_UNITS = 2**62


def carried(
    network: Network | nx.Graph,
    terminals: Nodes | None,
    demand: NumberLike,
    capacities: PerItem | None = None,
    *,
    sources: Nodes | None = None,
    to_sources: bool = False,
) -> Event:
    """The event that the working links can carry a flow between two terminals.

    The flow may split over several routes. An undirected link has its capacity in each direction.
    Nodes have no limit.

    Parameters
    ----------
    network
        The network, or a NetworkX graph.
    terminals
        The two ends of the flow, from the first to the second. With `sources`, the one node that
        draws it.
    demand
        The size of the flow, above 0 and in the unit of the capacities.
    capacities
        One for all links, an array in their order, or a mapping by name or by ends. They go before
        the links' own attribute ``capacity``. ``inf`` is no limit, and a link with 0 carries
        nothing. After `Event.on` they stay with the links whose name, ends and own capacity are
        unchanged.
    sources
        Nodes that supply the flow together.
    to_sources
        Whether the terminal sends the flow to the sources instead.

    Returns
    -------
    Event
        The event that the whole demand gets through.

    Raises
    ------
    InputError
        If a link has no capacity, the demand is not above 0, or the terminals do not fit.
    LimitError
        If the capacities span more than 18 digits.

    Notes
    -----
    The cost grows with the network's width, and with the number of different sums of capacities
    below the demand. Rounding the capacities down makes it cheaper, and errs on the safe side.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b"), ("a", "b"), ("a", "b")])
    >>> sr.carried(net, ["a", "b"], 10, [10, 6, 4]).expr
    e1 | (e2 & e3)
    """
    network, feed = checked_network(network), None
    if sources is None:
        ends = two_terminals(network, terminals)
    else:
        feed = Feed(node_numbers(network, sources, "sources"), bool(to_sources))
        ends = feed.sources[0], _only_load(network, terminals, feed)
    if not (needed := amount(demand, "The demand")):
        raise InputError("The demand must be above 0.")
    names = [link.name for link in network.links]
    values = as_mapping(capacities, names, "link")
    given, for_all = {}, None
    if isinstance(values, Mapping):
        meant = zip(link_names(network.links, list(values)), values.values(), strict=True)
        given = {name: _capacity(value, f"Link {name!r}") for own, value in meant for name in own}
    elif values is not None:
        for_all = _capacity(values, "Every link")
        given = dict.fromkeys(names, for_all)
    event = Carried(network, ends, needed, tuple(given.items()), for_all, feed)
    if idle := [name for name, units in zip(names, event.units[1], strict=True) if not units]:
        note(f"A link of capacity 0 carries nothing: {listed(idle)}. Write inf for no limit.")
    return event


def _only_load(network: Network, terminals: Iterable[Hashable] | None, feed: Feed) -> int:
    loads = () if terminals is None else terminal_numbers(network, terminals)
    if len(loads) != 1 or loads[0] in feed.sources:
        example = either("-t A", "['A']")
        raise InputError(f"A flow from sources goes to one node that is none of them: {example}.")
    return loads[0]


def _capacity(value: object, place: str) -> Capacity:
    if str(value).strip().lower() in ("inf", "infinity"):
        return math.inf
    return amount(value, f"{place}: the capacity")


@dataclass(frozen=True, repr=False)
class Carried(Routed):
    """A link has the capacity that was `given` for its name, else its own, else `for_all`.

    With a `feed`, the first terminal is one of its sources.
    """

    demand: Fraction
    given: tuple[tuple[str, Capacity], ...]
    for_all: Capacity | None = None
    feed: Feed | None = None

    @property
    def sources(self) -> tuple[int, ...]:
        """Those of the feed, if there is one."""
        return self.feed.sources if self.feed else ()

    @property
    def _starts(self) -> tuple[int, ...]:
        return self.sources or self.terminals[:1]

    @cached_property
    def graph(self) -> Graph:
        return (self.feed or Feed(())).graph_of(self.network)

    @cached_property
    def capacities(self) -> list[Capacity]:
        """Each link's."""
        given = dict(self.given)
        return [given[k.name] if k.name in given else self._own(k) for k in self.network.links]

    @cached_property
    def units(self) -> tuple[int, list[int]]:
        """The demand and each link's capacity, as whole numbers of one unit."""
        # No link needs to carry more than the demand.
        values = [Fraction(min(capacity, self.demand)) for capacity in self.capacities]
        scale = math.lcm(*(value.denominator for value in values))
        unit = Fraction(math.gcd(*(int(value * scale) for value in values)) or 1, scale)
        if (demand := math.ceil(self.demand / unit)) > _MOST_UNITS:
            raise LimitError(
                "The capacities span more than the fixed limit of 18 digits. Round them."
            )
        return demand, [int(value / unit) for value in values]

    def _own(self, link: Link) -> Capacity:
        place = f"{link.origin}: link {link.name!r}" if link.origin else f"Link {link.name!r}"
        if (value := stated(link, "capacity")) is None:
            if self.for_all is not None:
                return self.for_all
            raise InputError(
                f"{place} has no capacity.",
                "Give it one in a column or attribute 'capacity', or name the column with "
                f"{option('columns', capacity='NAME')}.",
                option="columns",
            )
        return _capacity(value, place)

    @cached_property
    def _carrying(self) -> Graph:
        return self.graph.without({link for link, units in enumerate(self.units[1]) if not units})

    @cached_property
    def _throughput(self) -> Throughput:
        return Throughput(self._carrying, self._starts, self.terminals[1], self.units[1])

    def _links_of_example(self, dead: set[int], budget: Budget | None) -> Iterable[int] | None:
        is_met, links, _ = self._throughput.find(self.units[0], dead)
        return links if is_met else None

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        def witness(dead: set[int]) -> tuple[bool, list[int]]:
            return self._throughput.witness(self.units[0], dead)

        return by_witnesses(parts[: len(self.graph.ends)], every, witness, budget)

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        return useful_links(self._carrying, self._starts, self.terminals[1:], None)

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        if links := links_to_read(self, order, budget):
            yield cuts_machine(
                self.graph, links, (*self._starts, self.terminals[1]), *self.units, budget
            )
        else:
            yield Machine(FAILS, {})

    def _on(self, network: Network) -> Event:
        new = Renumbering(self.network, network)
        kept = new.unchanged_links("capacity")
        given = tuple((name, capacity) for name, capacity in self.given if name in kept)
        feed = self.feed and self.feed._replace(sources=new.nodes(self.sources))
        return Carried(network, new.nodes(self.terminals), self.demand, given, self.for_all, feed)

    def __repr__(self) -> str:
        ends = self._names()
        if self.feed:
            load, *sources = (
                node_name(self.network, n) for n in (self.terminals[1], *self.sources)
            )
            ends = f"{load!r}, {'to' if self.feed.to_sources else 'from'} {listed(sources)}"
        return f"carried({ends}, demand={exact_text(self.demand)})"
