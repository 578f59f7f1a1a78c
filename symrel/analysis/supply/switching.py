"""Isolation and switching, as plain supply in networks of zones.

A *zone* is a set of links and nodes with no device between them. A fault has two phases. Until the
switching is done, the zone between breakers and fuses is out. For the rest of the repair only the
zone between devices of any kind is out, and the open ties are closed.

Each small zone becomes one node that can fail, and each large one a group of those. One run on that
network weighs both phases, also where two faults overlap. It has the ties open, so what they bring
back during repairs is taken off: the difference of two more runs, of the second phase alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple, TypeAlias

from symrel.errors import InputError
from symrel.events.supply import Feed
from symrel.model.devices import Action, Switching
from symrel.model.elements import Group, Link, Node
from symrel.model.failure.repairs import missing_repairs
from symrel.model.network import Network
from symrel.model.system import is_once
from symrel.structure.graph import Graph, components, node_name

# The places that are out together. A place is a node of a network of zones.
Footprint: TypeAlias = frozenset[int]

# Switching that takes no time still starts an outage. It is counted as one of so many hours.
_INSTANT = Fraction(1, 10**15)


class Fault(NamedTuple):
    """What one element does in one run: it is a factor of p in the run's element `late`.

    If more is out at first, it is also one in `early`. Of its own q, the two have those `shares`.
    """

    early: int | None
    late: int
    factors: tuple[Fraction, Fraction]
    shares: tuple[Fraction, Fraction]


class Run(NamedTuple):
    """A network of zones, whose Q counts with a `sign`. `places` has each node's number in it.

    The first run has the outages. For that, `hazards` says how many faults an hour each element
    brings while it works.
    """

    sign: int
    network: Network
    feed: Feed
    places: list[int]
    faults: list[Fault]
    hazards: list[Fraction] | None = None

    def repair_rates(self) -> list[Fraction] | None:
        """For each of the run's elements, the rate with which its faults would end as they come."""
        if self.hazards is None:
            return None
        sums = [Fraction(0)] * len(self.network.elements)
        for fault, hazard in zip(self.faults, self.hazards, strict=True):
            sums[fault.late if fault.early is None else fault.early] += hazard
        values: list[Any] = [element.p for element in self.network.elements]
        return [own and own * p / (1 - p) for own, p in zip(sums, values, strict=True)]


def runs_of(
    network: Network,
    feed: Feed,
    switching: Switching,
    values: Sequence[Fraction],
    hours: Sequence[Any],
) -> list[Run]:
    """The runs whose signed sum is a load's Q. `hours` are the elements' repair times."""
    missing, zones = missing_repairs(network, values, hours), _Zones(network, feed, switching)
    if is_once(network):
        # What happens once has no phases in time. All that counts is who stays cut off.
        return [zones.run(1, values, [Fraction(0)] * len(values), are_ties_closed=True)]
    if not all(isinstance(time, Fraction | None) for time in hours):
        raise InputError("With devices, the repair times must be numbers.")
    if missing and switching.has_first_phase:
        raise InputError(f"The devices {missing}. A candidate takes one from its own table.")
    pairs = list(zip(values, hours, strict=True))
    hazards = None if missing else [p * (1 - p) and (1 - p) / p / time for p, time in pairs]
    if not switching.has_first_phase:
        return [zones.run(1, values, [Fraction(0)] * len(values))._replace(hazards=hazards)]

    def shares(duration: Fraction) -> list[Fraction]:
        """Of each element's time out. One that never works has long been shut off."""
        return [
            min(duration / time, Fraction(1)) if p and time else Fraction(0) for p, time in pairs
        ]

    both = zones.run(1, values, shares(switching.hours or _INSTANT))._replace(hazards=hazards)
    if switching.hours and not switching.has(Action.CLOSES):
        return [both]
    early = shares(switching.hours)
    closed = zones.run(1, values, early, is_late=True, are_ties_closed=True)
    if not switching.hours:
        return [both._replace(sign=0), closed]
    return [both, zones.run(-1, values, early, is_late=True), closed]


class _Zones:
    """Nodes and links alike are *parts*, and a link has a *joint* with each of its ends.

    Parts with a plain joint are one place. A source feeds its node from a place of its own, since
    it does not fail with its zone.
    """

    def __init__(self, network: Network, feed: Feed, switching: Switching) -> None:
        graph, first = Graph.of(network), len(network.nodes)
        actions: dict[tuple[str, str], set[Action]] = defaultdict(set)
        for device in switching.devices:
            actions[device.link, device.node].add(device.action)
        # Each joint is (tail, head, one way, its devices).
        joints = []
        for number, ((u, v), own) in enumerate(zip(graph.ends, network.links, strict=True)):
            for node, ends in ((u, (u, first + number)), (v, (first + number, v))):
                joints.append((*ends, own.directed, actions[own.name, node_name(network, node)]))
        count = first + len(graph.ends)
        small = components(count, (joint[:2] for joint in joints if not joint[3]))
        large = components(count, (j[:2] for j in joints if j[3] <= {Action.ISOLATES}))
        # A one-way link may melt into one of its ends, but must not make the two one place.
        melted = (
            joint[:2]
            for number, joint in enumerate(joints)
            if not joint[3] and not (joint[2] and number % 2 and not joints[number - 1][3])
        )
        numbers: dict[int, int] = {}
        place = [numbers.setdefault(least, len(numbers)) for least in components(count, melted)]
        feeders = {source: len(numbers) + n for n, source in enumerate(feed.sources)}
        self._count = len(numbers) + len(feeders)
        self._feed = Feed(tuple(feeders.values()), feed.to_sources)
        self._places = [feeders.get(node, place[node]) for node in range(first)]
        self._links = [Link(feeder, place[source]) for source, feeder in feeders.items()]
        ties: list[Link] = []
        for tail, head, one_way, devices in joints:
            if place[tail] != place[head]:
                own_list = ties if Action.CLOSES in devices else self._links
                own_list.append(Link(place[tail], place[head], directed=one_way))
        # A tie is closed only after a fault, so it feeds nothing that has no supply before one.
        fed = self._feed.graph_of(Network(self._links, range(self._count))).reached(
            feeders.values()
        )
        self._ties = [tie for tie in ties if tie.source in fed and tie.target in fed]
        hit: list[list[int]] = [[] for _ in range(graph.element_count)]
        for part, element in enumerate([*graph.node_elements, *graph.link_elements]):
            if element is not None and part not in feeders:
                hit[element] = [part]
        for element, links in graph.groups.items():
            hit[element] = [first + link for link in links]
        self._late = _footprints(hit, small, place)
        self._early = _footprints(hit, large if switching.has(Action.TRIPS) else small, place)
        for source, feeder in feeders.items():
            if (element := graph.node_elements[source]) is not None:
                self._early[element] = self._late[element] = frozenset([feeder])

    def run(
        self,
        sign: int,
        values: Sequence[Fraction],
        early_shares: Sequence[Fraction],
        *,
        is_late: bool = False,
        are_ties_closed: bool = False,
    ) -> Run:
        """With both phases of each fault, or only the late one."""
        factors: dict[Footprint, list[Fraction]] = defaultdict(list)
        plans: list[tuple[Footprint | None, Footprint, Any, Any]] = []
        for p, share, early, late in zip(
            values, early_shares, self._early, self._late, strict=True
        ):
            if is_late:
                plans.append((None, late, (1, 1 - (1 - p) * (1 - share)), (0, 1 - share)))
            elif early == late or not share:
                plans.append((None, late, (1, p), (0, 1)))
            else:
                # The first phase hides the second, which leaves the two together at the right p.
                first = 1 - (1 - p) * share
                plans.append((early, late, (first, p / first), (share, 1 - share)))
                factors[early].append(first)
            factors[late].append(plans[-1][2][1])
        single = sorted((own for own in factors if len(own) == 1), key=min)
        several = [own for own in factors if len(own) != 1]
        failing = {min(own): prod(factors[own]) for own in single}
        network = Network(
            [*self._links, *(self._ties if are_ties_closed else ())],
            (Node(place, failing.get(place)) for place in range(self._count)),
            perfect_links=True,
            groups=[
                Group(str(number), (), prod(factors[own]), nodes=tuple(sorted(own)))
                for number, own in enumerate(several)
            ],
        )
        number_of = {own: number for number, own in enumerate([*single, *several])}
        faults = [
            Fault(None if early is None else number_of[early], number_of[late], *rest)
            for early, late, *rest in plans
        ]
        return Run(sign, network, self._feed, self._places, faults)


def _footprints(hit: Iterable[list[int]], zone: list[int], place: list[int]) -> list[Footprint]:
    """For each element, the places in the zones of the parts that it hits."""
    inside: dict[int, set[int]] = defaultdict(set)
    for own_zone, own_place in zip(zone, place, strict=True):
        inside[own_zone].add(own_place)
    whole = {own: frozenset(places) for own, places in inside.items()}
    return [
        whole[zone[parts[0]]]
        if len(parts) == 1
        else frozenset().union(*(whole[zone[part]] for part in parts))
        for parts in hit
    ]
