"""The event that a protected service works."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from symrel.errors import InputError
from symrel.events.connectivity import two_terminals
from symrel.events.event import Combination, Event
from symrel.events.moving import moved
from symrel.events.protection.schemes import Scheme
from symrel.events.protection.service import Layout, Service
from symrel.events.protection.wishes import SCOPES, USED_BY, Wishes
from symrel.events.renumbering import Renumbering
from symrel.events.routed import LinksWork
from symrel.limits import Budget, Limits
from symrel.model.network import Network, checked_network
from symrel.model.system import System
from symrel.remedies import option
from symrel.structure.graph import Graph, node_name
from symrel.structure.routes.router import Route
from symrel.typing import Nodes

if TYPE_CHECKING:
    import networkx as nx


class Section(NamedTuple):
    """A working or a backup section of a `Protected` service, from `protected`.

    Attributes
    ----------
    nodes
        The names of its nodes, from end to end.
    elements
        The names of the elements that it needs, in their order and without its two ends.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.protected(sr.read("bridge"), ["1", "4"]).working_sections
    (Section(nodes=('1', '2', '4'), elements=('e1', 'e4')),)
    """

    nodes: tuple[str, ...]
    elements: tuple[str, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Protected(Combination):
    """The event that a protected service works, with its routes, as `protected` returns it.

    It holds while the `fixed` elements work, and enough of the sections for the `scheme`. It is an
    `Event` like any other, and `availability` gives its figures.

    Attributes
    ----------
    scheme
        The scheme, such as ``"1+1"`` or ``"2:3"``.
    scope
        Which stretch is protected, such as ``"route"`` or ``"link"``.
    system, network
        The network.
    least, parts
        The event as a gate: both of its two parts must hold, which are that the fixed part works
        and that enough sections do.
    layout, wishes
        The routes by number, and the choices that were given. They are for symrel's own use.

    Examples
    --------
    >>> import symrel as sr
    >>> service = sr.protected(sr.read("bridge", node_p=0.99), ["1", "4"])
    >>> service.fixed, service.working, service.backup
    (('node:1', 'node:4'), ('e1', 'node:2', 'e4'), ('e2', 'node:3', 'e5'))
    """

    scheme: str
    scope: str
    layout: Layout
    wishes: Wishes = field(default_factory=Wishes)
    network: Network = field(init=False)
    _is_service = True

    def _named(self, routes: Iterable[Route], ends: Sequence[int] = ()) -> tuple[str, ...]:
        """The elements along some routes, in their order."""
        graph = Graph.of(self.network)
        along: list[int | None] = []
        for nodes, links in routes:
            for place, node in enumerate(nodes):
                along += [] if node in ends else [graph.node_elements[node]]
                for link in links[place : place + 1]:
                    along += graph.link_elements[link], *graph.groups_of.get(link, ())
        return tuple(self.network.elements[e].name for e in dict.fromkeys(along) if e is not None)

    def _sections(self, routes: Iterable[Route]) -> tuple[Section, ...]:
        return tuple(
            Section(
                tuple(node_name(self.network, node) for node in route.nodes),
                self._named([route], (route.nodes[0], route.nodes[-1])),
            )
            for route in routes
        )

    @property
    def fixed(self) -> tuple[str, ...]:
        """The elements that every route needs."""
        return self._named([self.layout.before, self.layout.after])

    @property
    def working_sections(self) -> tuple[Section, ...]:
        """The sections that carry the service while all is well."""
        return self._sections(self.layout.sections[: Scheme.parse(self.scheme).working])

    @property
    def backup_sections(self) -> tuple[Section, ...]:
        """The sections that stand in for them. Under (1:1)^n, the i-th backs up the i-th."""
        return self._sections(self.layout.sections[Scheme.parse(self.scheme).working :])

    @property
    def working(self) -> tuple[str, ...]:
        """The elements of the working sections."""
        return tuple(dict.fromkeys(name for s in self.working_sections for name in s.elements))

    @property
    def backup(self) -> tuple[str, ...]:
        """The elements of the backup sections."""
        return tuple(dict.fromkeys(name for s in self.backup_sections for name in s.elements))

    @property
    def shared(self) -> tuple[str, ...]:
        """The elements that stand in more than one part of the service. They count once."""
        sections = self._sections(self.layout.sections)
        uses = Counter([*self.fixed, *(name for section in sections for name in section.elements)])
        return tuple(name for name, count in uses.items() if count > 1)

    def _on(self, network: Network) -> Protected:
        parts, new = (
            tuple(part.on(network) for part in self.parts),
            Renumbering(self.network, network),
        )

        def found(route: Route) -> Route:
            return Route(new.nodes(route.nodes), new.links(route.links))

        before, after, sections = self.layout
        layout = Layout(found(before), found(after), list(map(found, sections)))
        return replace(self, system=network, parts=parts, layout=layout)

    def __repr__(self) -> str:
        ends = self.layout.before.nodes[0], self.layout.after.nodes[-1]
        source, target = (node_name(self.network, node) for node in ends)
        return f"protected({source!r}, {target!r}, {self.scheme!r}, {self.scope!r})"


def laid_out(network: Network, service: Service, scheme: Scheme, scope: str) -> Protected:
    """The event of a service under a scheme."""
    layout = service.layout(scheme, scope)
    enough = scheme.event([LinksWork(network, section.links) for section in layout.sections])
    parts = LinksWork(network, layout.fixed_links), enough
    return Protected(network, 2, parts, scheme.name, scope, layout, service.wishes)


def services_in(event: Event) -> list[Protected]:
    """The protected services among an event's parts."""
    found: list[Protected] = []
    event.fold(lambda _: None, lambda _: None, lambda *_: None, found.append)
    return found


def with_routes_chosen_anew(event: Event, system: System, limits: Limits) -> Event:
    """The event as it would be made on another network. Only the routes that were given stay."""

    def anew(old: Protected) -> Protected:
        network = checked_network(system.network)
        ends = old.layout.before.nodes[0], old.layout.after.nodes[-1]
        source, target = Renumbering(old.network, network).nodes(ends)
        service = Service(network, (source, target), old.wishes, Budget(limits))
        return laid_out(network, service, Scheme.parse(old.scheme), old.scope)

    return moved(event, system, anew)


def has_given_routes(service: Protected) -> bool:
    """Whether the user has fixed any route, section or cycle of it."""
    wishes = service.wishes
    return bool(wishes.route or wishes.cycle or wishes.working or wishes.backup)


def leaves_no_choice(service: Protected) -> bool:
    """Whether all its sections were given, and none could take a parallel link in their place."""
    wishes, ends = service.wishes, Graph.of(service.network).ends
    given = len(wishes.working or ()) + len(wishes.backup or ()) + (wishes.route is not None)
    bundles = Counter(map(frozenset, ends))
    links = (link for section in service.layout.sections for link in section.links)
    are_all_given = service.scope == "route" and given == len(service.layout.sections)
    return are_all_given and all(bundles[frozenset(ends[link])] == 1 for link in links)


def protected(
    network: Network | nx.Graph,
    terminals: Nodes | None,
    scheme: str = "1+1",
    scope: str = "route",
    *,
    route: Sequence[Hashable] | None = None,
    segment: Sequence[Hashable] | None = None,
    link: str | None = None,
    node: Hashable = None,
    cycle: Sequence[Hashable] | None = None,
    working: Iterable[Sequence[Hashable]] | None = None,
    backup: Iterable[Sequence[Hashable]] | None = None,
    limits: Limits | None = None,
) -> Protected:
    """The event that a service between two terminals works, with backups set up beforehand.

    One stretch of the service's route is protected. Between its ends lie n working sections and m
    backup sections, and the rest of the route is fixed. The service works while the fixed part and
    enough sections do. Whatever is not given is chosen to be most available.

    Parameters
    ----------
    network
        The network, or a NetworkX graph.
    terminals
        The two ends of the service.
    scheme
        Which sections must work. Write numbers for the letters, up to 40 sections in all.

        - ``"1+1"``: the working section or its backup.
        - ``"1:n"``: any n of the n + 1 sections.
        - ``"(1:1)^n"``: each of n working sections, or its own backup.
        - ``"m:n"``: any n of the n + m sections.
    scope
        Which stretch is protected.

        - ``"route"``: the whole route.
        - ``"segment"``: the route between two of its nodes.
        - ``"link"``: one link of the route.
        - ``"node"``: a node on the route, with its two links.
        - ``"ring"``: an arc of a cycle, between the route's first and last node on it. The other
          arc is its backup.
        - ``"p-cycle"``: a link on a cycle or across it. The rest of the cycle, or its two arcs, are
          the backups.
    route
        The service's route, as a list of nodes or of links.
    segment
        The two ends of the segment to protect.
    link
        The name of the link to protect, for the scopes ``"link"`` and ``"p-cycle"``.
    node
        The transit node to protect.
    cycle
        The ring or the p-cycle, as a list of nodes or of links.
    working, backup
        Sections of your own, each a list of nodes or of links. The rest are chosen beside them.
        Given routes and cycles may share elements, which then count once. `working` is for the
        scopes ``"route"`` and ``"segment"``, and `backup` also for ``"link"`` and ``"node"``.
    limits
        The most time and memory that choosing the routes may take. See `Limits`.

    Returns
    -------
    Protected
        The event, with its routes.

    Raises
    ------
    InputError
        For an unknown scheme or scope, or an argument that is for another scope. Also if there are
        too few routes; the message then names the cut that is in the way.
    LimitError
        If choosing the routes passes a limit.

    See Also
    --------
    availability : The service's figures.
    compare_protection : A table of schemes and scopes.
    restored : A service that may take any routes.

    Notes
    -----
    The route is the most available one, with its nodes counted. A probability that is missing or
    symbolic counts as 0.9 here. With groups, the choice is good but not always the best. If the
    route misses a part that you name, one through that part is taken.

    Sections are taken one by one, the most available first. They share no link and no inner node
    with each other or with the fixed part, and each avoids the earlier ones' groups as far as it
    can. If an early choice blocks a later section, a minimum-cost flow finds them all together. A
    ring has two sections. A p-cycle has two, or three for a link across it.

    A segment, link, node or cycle that you do not name is the one that gives the highest
    availability along the route. Other routes are not searched, and protecting a part of one may be
    better. A chosen segment is always less than the whole route.

    Examples
    --------
    >>> import symrel as sr
    >>> service = sr.protected(sr.read("bridge"), ["1", "4"], "1+1", "route")
    >>> service.working, service.backup, sr.probability(service, exact=True)
    (('e1', 'e4'), ('e2', 'e5'), Fraction(9639, 10000))
    """
    network = checked_network(network)
    ends, parsed = two_terminals(network, terminals), Scheme.parse(scheme)
    wishes = Wishes(route, segment, link, node, cycle, working, backup)
    for name, scopes in USED_BY.items():
        if getattr(wishes, name) is not None and scope in SCOPES and scope not in scopes:
            raise InputError(
                f"--{name} ({name}=) is for the scope {' or '.join(scopes)}, not {scope}."
            )
    if route is not None and working is not None and scope == "route":
        raise InputError(
            "The route is the working section here.",
            f"Give {option('route')} or {option('working')}.",
            option="route",
        )
    return laid_out(network, Service(network, ends, wishes, Budget(limits)), parsed, scope)
