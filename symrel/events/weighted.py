"""A weighted sum of events, Σ wᵢ·Qᵢ: loads by their customers, demands by their traffic.

Its R and Q are the means by weight. Scenarios are a second such sum, over the same events with
other probabilities. So the whole falls into *cases*, in each of which all share one system.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar, cast

from symrel.errors import InputError
from symrel.events.atom import Atom
from symrel.events.event import Event, checked_event
from symrel.events.supply import Feed, as_load
from symrel.model.arguments.amounts import amount
from symrel.model.arguments.arrays import as_mapping
from symrel.model.arguments.validation import checked_list
from symrel.model.devices import Switching, checked_switching
from symrel.model.failure.probability import required_level
from symrel.model.names import unused_name
from symrel.model.network import Network, checked_network, checked_system
from symrel.model.scenarios import ALWAYS, Scenario, checked_scenarios, with_exposed_nodes
from symrel.model.system import System, as_once, joined, numbers_of
from symrel.notation.text import counted, listed, suggestion
from symrel.remedies import option
from symrel.structure.graph import node_name

if TYPE_CHECKING:
    from datetime import timedelta

    import networkx as nx

    from symrel.typing import Hours, NumberLike, PerItem, Table


Scenarios: TypeAlias = "Table | Mapping[str, tuple[NumberLike, Mapping[Any, NumberLike]]]"
"""A table of scenarios, or for each name its probability and the elements' p in it."""


class Service(NamedTuple):
    """One event of a sum, and the level that it must meet, if any."""

    name: str
    event: Event
    weight: Fraction
    at_least: Fraction | None = None


class Case(NamedTuple):
    """Some of a sum's services, by their `numbers`, as they are in one scenario.

    `part` is the sum of just those, and `share` its part of the whole weight.
    """

    part: Weighted
    share: Fraction
    numbers: tuple[int, ...]
    scenario: Scenario


@dataclass(frozen=True, repr=False)
class Weighted:
    """A weighted sum of events, as `weighted` returns it.

    `probability`, `estimate`, `importance`, `improve` and `report` take it in place of an event.

    Attributes
    ----------
    services
        The terms of the sum. Each has a `name`, an `event`, a `weight`, and in `at_least` the level
        that it must meet, or None.
    scenarios
        Each has a `name`, a `probability`, and in `p` the elements' probabilities that differ in
        it. Unless the given ones add up to 1, the last is ``"none of these"``.
    switching
        The `devices` and the switching time in `hours`, or None if there are no devices.
    measure
        What the weights count, such as ``"customers"``, for the wording of a report. It is empty
        in a sum from `weighted`.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("well", "a", 0.9), ("a", "b", 0.9)])
    >>> loads = sr.weighted([sr.supplied(net, ["well"], [n]) for n in "ab"], [10, 100])
    >>> [service.name for service in loads.services], loads.total_weight
    (['a', 'b'], Fraction(110, 1))
    """

    services: tuple[Service, ...]
    scenarios: tuple[Scenario, ...] = ()
    switching: Switching | None = None
    measure: str = ""

    @cached_property
    def system(self) -> System:
        """The elements of all its events, with the probabilities that they have in the first."""
        return max((own.event.system for own in self.services), key=lambda s: len(s.elements))

    @property
    def network(self) -> Network | None:
        """The network that its events lie on, or None if they have none."""
        return self.system.network

    @cached_property
    def total_weight(self) -> Fraction:
        """The sum of the weights."""
        return sum((own.weight for own in self.services), Fraction(0))

    @cached_property
    def atoms(self) -> tuple[Atom, ...]:
        """Those of all its events.

        :meta private:
        """
        return tuple(atom for own in self.services for atom in own.event.atoms)

    @cached_property
    def signs(self) -> frozenset[bool]:
        """Those of all its events.

        :meta private:
        """
        return frozenset().union(*(own.event.signs for own in self.services))

    def on(self, network: System | nx.Graph) -> Weighted:
        """The same sum on another network or system, with each event moved by `Event.on`.

        Parameters
        ----------
        network
            The other network or system, in which the terminals and elements are found by name.
        """
        system = checked_system(network)
        return with_events(self, lambda event: event.on(system))

    @cached_property
    def _cases(self) -> list[Case]:
        groups: dict[int, list[int]] = {}
        for number, own in enumerate(self.services):
            groups.setdefault(id(own.event.system), []).append(number)
        if len(groups) == 1 and not self.scenarios:
            return [Case(self, Fraction(1), tuple(range(len(self.services))), ALWAYS)]
        cases = []
        for scenario in self.scenarios or [ALWAYS]:
            for numbers in groups.values():
                part = replace(
                    self, services=tuple(self.services[n] for n in numbers), scenarios=()
                )
                share = scenario.probability * part.total_weight / self.total_weight
                part = part.on(scenario.applied(part.system)) if scenario.p else part
                cases.append(Case(part, share, tuple(numbers), scenario))
        return cases

    def __repr__(self) -> str:
        scenarios = f" in {counted(len(self.scenarios), 'scenario')}" if self.scenarios else ""
        if len(self.services) == 1:
            return f"{self.services[0].event!r}{scenarios}"
        return f"weighted({counted(len(self.services), 'event')}{scenarios})"


Subject: TypeAlias = Event | Weighted
"""What can be weighed, and has causes."""
S = TypeVar("S", bound=Subject)


def weighted(
    events: Event | Iterable[Event] | Mapping[str, Event],
    weights: PerItem | None = None,
    *,
    at_least: PerItem | None = None,
    scenarios: Scenarios | None = None,
    devices: Table | None = None,
    switching_time: NumberLike | timedelta | None = None,
    mttr: Hours | None = None,
    once: bool = False,
) -> Weighted:
    """Make a weighted sum of events, Σ wᵢ·Qᵢ, such as loads by customers or demands by traffic.

    `probability`, `estimate`, `importance`, `improve` and `report` take the sum in place of an
    event. R and Q are then the means by weight, and an element's criticality is its share of the
    sum.

    Parameters
    ----------
    events
        One event, several, or a mapping from names to events. Without a mapping, a single load is
        named after its node, and a pair of nodes as ``"a - b"``. One of the events' systems must
        have all the elements.
    weights
        One number for all events, one for each in their order, or a mapping by name that has them
        all. By default each is 1.
    at_least
        The levels that single events must meet, such as ``"99.9%"``, in the same forms. An event
        may have none. `report` checks them, and `improve` finds the cheapest set that meets them.
    scenarios
        Situations that exclude each other, such as earthquakes, whose probabilities add up to at
        most 1. Give a mapping ``{name: (probability, {element: p})}``, or a table with the columns
        `scenario`, `probability`, `element`, and `q` or `p`. An element that is not listed keeps
        its own p, and so do all when no scenario happens. Scenarios imply `once`.
    devices
        Where a fault can be shut off: a table with the columns `link`, `node` (the end at which the
        device sits) and `kind`. A ``"valve"`` or ``"switch"``, the default, is opened within the
        switching time. A ``"breaker"`` or ``"fuse"`` opens at once. ``"open"`` is a tie, which is
        closed within the switching time. Each event must be the supply of a single load, or the
        connection of two nodes.
    switching_time
        The hours until the devices are set. It is needed if there is a tie, or if there are both
        devices that open at once and devices that do not.
    mttr
        The mean times to repair, in hours or as durations: one for all elements, an array in their
        order, or a mapping from elements or classes. By default they are the file's. They
        only time the devices here, and are refused without them.
    once
        Whether the probabilities are chances on one occasion, so that no result is worded as
        downtime in a year.

    Returns
    -------
    Weighted
        The sum. Nothing is solved yet.

    Raises
    ------
    InputError
        If there is no event, a weight is missing or negative, the weights add up to 0, the
        scenarios' probabilities exceed 1, or a row of a table is wrong.

    Notes
    -----
    A table is a path, an open file, a DataFrame, or rows as mappings or as tuples in the order of
    the columns above. WNTR's table of valves opens as it is.

    Until the switching is done, a fault shuts the whole zone between breakers and fuses. For the
    rest of the repair it shuts only the zone between devices of any kind. With no breaker or fuse,
    that small zone is out from the start. On one occasion, only the state after the switching
    counts. A failing node or group shuts its zones too, but a failing source is merely lost.

    Devices do not work with symbols or estimates. Devices that fail to act, the capacity of ties,
    pressure and voltage are not modelled. With ties, a fault during a transfer is left out, so the
    figures hold for rare faults.

    Examples
    --------
    The load a is cut off with 0.1 and b with 0.19, so the sum is 10 × 0.1 + 100 × 0.19.

    >>> import symrel as sr
    >>> net = sr.Network([("well", "a", 0.9), ("a", "b", 0.9)])
    >>> loads = sr.weighted([sr.supplied(net, ["well"], [n]) for n in "ab"], [10, 100])
    >>> result = sr.importance(loads, exact=True)
    >>> result.expected_unserved, result["e2"].criticality
    (Fraction(20, 1), Fraction(9, 20))

    A flood with the probability 0.1 takes out the first link.

    >>> fed = sr.supplied(net, ["well"], ["a"])
    >>> flooded = sr.weighted(fed, scenarios={"flood": (0.1, {"e1": 0})})
    >>> sr.probability(flooded, exact=True)
    Fraction(81, 100)
    """
    if isinstance(events, Mapping):
        names, given = list(map(str, events)), list(map(checked_event, events.values()))
    else:
        items = [events] if isinstance(events, Event) else checked_list(events, "The events")
        given, taken = list(map(checked_event, items)), set[str]()
        names = [unused_name(_name_of(event), taken) for event in given]
    if not given:
        raise InputError("The list of events is empty.")
    sizes = _for_each(names, 1 if weights is None else weights, "weight")
    if missing := [name for name, size in zip(names, sizes, strict=True) if size is None]:
        raise InputError(f"There is no weight for {listed(missing)}. Give each one, or 0.")
    services = (
        Service(
            name,
            event,
            amount(size, f"The weight of {name!r}"),
            None if level is None else required_level(level),
        )
        for name, event, size, level in zip(
            names, _on_one_system(given), sizes, _for_each(names, at_least, "level"), strict=True
        )
    )
    total = Weighted(tuple(services))
    if not total.total_weight:
        raise InputError("The weights add up to 0, so there is nothing to lose.")
    if scenarios is not None:
        total = replace(total, scenarios=checked_scenarios(total.system, scenarios))
        total = with_systems(total, lambda system: with_exposed_nodes(system, total.scenarios))
    total = with_systems(total, as_once) if once or scenarios is not None else total
    if devices is not None or switching_time is not None:
        return _with_devices(total, devices, switching_time, mttr)
    if mttr is not None:
        raise InputError("Here mttr= only times the devices. Give it to importance or to report.")
    return total


def _name_of(event: Event) -> str:
    if not ((load := as_load(event)) and event.network):
        return repr(event)
    name = node_name(event.network, load.node)
    return f"{node_name(event.network, load.feed.sources[0])} - {name}" if load.is_pair else name


def _for_each(names: list[str], given: object, what: str) -> list[Any]:
    """One value for all, a list, or a mapping by name."""
    if not isinstance(values := as_mapping(given, names, "event"), Mapping):
        return [values] * len(names)
    by_name = {str(key): value for key, value in values.items()}
    for name in by_name.keys() - set(names):
        raise InputError(f"There is no event {name!r} for a {what}. {suggestion(name, names)}")
    return list(map(by_name.get, names))


def _on_one_system(events: Sequence[Event]) -> list[Event]:
    """Unless an element has other probabilities in some of them, which makes those scenarios."""
    try:
        system = joined(event.system for event in events)
    except InputError:
        largest = max((numbers_of(event.system) for event in events), key=len)
        for name in (n for e in events for n in numbers_of(e.system) if n not in largest):
            raise InputError(
                f"The events lie in different systems, of which only some have {name!r}. One of "
                "them must have all the elements."
            ) from None
        return list(events)
    return [event if event.system is system else event.on(system) for event in events]


def _with_devices(total: Weighted, devices: object, hours: object, mttr: object) -> Weighted:
    switching = checked_switching(checked_network(total.network), devices, hours, mttr)
    if others := [own.name for own in total.services if not as_load(own.event)]:
        raise InputError(
            f"{option('devices')} is for single loads that are supplied, and for pairs of nodes "
            f"that are connected; not for {listed(others, 2)}."
        )
    return replace(total, switching=switching)


def checked_subject(subject: object, mttr: object = None) -> Subject:
    """An event or a sum. Repair times that are given also time the switching."""
    if not isinstance(subject, Weighted):
        return checked_event(subject)
    if subject.switching and mttr:
        return replace(subject, switching=replace(subject.switching, mttr=mttr))
    return subject


def as_sum(subject: Subject) -> Weighted:
    """An event as the sum of itself alone."""
    return (
        subject if isinstance(subject, Weighted) else Weighted((Service("", subject, Fraction(1)),))
    )


def cases_of(total: Weighted) -> list[Case]:
    """The parts of a sum, each of which has one system and no scenarios."""
    return total._cases


def weight_shares(total: Weighted) -> list[Fraction]:
    """Each service's part of the whole weight."""
    return [own.weight / total.total_weight for own in total.services]


def has_levels(total: Weighted) -> bool:
    """Whether some service has a level of its own."""
    return any(own.at_least is not None for own in total.services)


def with_events(subject: S, change: Callable[[Event], Event]) -> S:
    """An event changed, or a sum with each of its events changed."""
    if not isinstance(subject, Weighted):
        return cast(S, change(subject))
    services = tuple(own._replace(event=change(own.event)) for own in subject.services)
    return cast(S, replace(subject, services=services))


def with_systems(
    subject: S,
    change: Callable[[System], System],
    move: Callable[[Event, System], Event] = Event.on,
) -> S:
    """The same where their systems change. Those that shared one still do."""
    systems = {id(own.event.system): own.event.system for own in as_sum(subject).services}
    new = {key: change(system) for key, system in systems.items()}

    def moved(event: Event) -> Event:
        system = new[id(event.system)]
        return event if system is event.system else move(event, system)

    return with_events(subject, moved)


def loads_in(part: Weighted) -> dict[Feed, dict[int, int]]:
    """For each set of sources, the services that are its loads, and their nodes."""
    found: dict[Feed, dict[int, int]] = {}
    for number, own in enumerate(part.services):
        if load := as_load(own.event):
            found.setdefault(load.feed, {})[number] = load.node
    return found
