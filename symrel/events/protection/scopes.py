"""The scopes: which part of a route is protected, and by which backups."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any, NamedTuple

from symrel.bits import members
from symrel.errors import InputError
from symrel.events.protection.schemes import Scheme
from symrel.events.protection.walks import between, node_name, read_walk
from symrel.events.protection.waypoints import arcs_of, through
from symrel.limits import Budget
from symrel.model.network import Network, typical_probabilities
from symrel.structure.graph import Graph
from symrel.structure.router import Route, Router
from symrel.structure.routes import DisjointRoutes
from symrel.text import counted, listed, suggestion

SCOPES = ("route", "segment", "link", "node", "ring", "p-cycle")
USED_BY = {
    "segment": ("segment",),
    "link": ("link", "p-cycle"),
    "node": ("node",),
    "cycle": ("ring", "p-cycle"),
    "working": ("route", "segment"),
    "backup": ("route", "segment", "link", "node"),
}


class NotApplicableError(InputError):
    """A scheme cannot be laid out in a scope. `brief` says why in a few words."""

    def __init__(self, message: str, brief: str = "", routes: int = 0) -> None:
        super().__init__(message)
        self.brief, self.routes = brief, routes


@dataclass(frozen=True)
class Wishes:
    """What the user has fixed. All the rest is chosen."""

    route: Any = None
    segment: Any = None
    link: Hashable = None
    node: Hashable = None
    cycle: Any = None
    working: Any = None
    backup: Any = None


class Layout(NamedTuple):
    """The fixed part as the routes before and after the sections, the working ones first."""

    before: Route
    after: Route
    sections: list[Route]

    @property
    def fixed_links(self) -> tuple[int, ...]:
        """The links that every route uses."""
        return (*self.before.links, *self.after.links)


class Service:
    """Two terminals, their route, and the ways to protect it."""

    def __init__(
        self, network: Network, ends: tuple[int, int], wishes: Wishes, budget: Budget
    ) -> None:
        self._network, self._ends, self._wishes, self._budget = network, ends, wishes, budget
        self._router = router = Router(Graph.of(network), typical_probabilities(network))
        self._graph = router.graph
        self._working = self._given(wishes.working, "A working section")
        self._backup = self._given(wishes.backup, "A backup section")
        self._cycle = None
        if wishes.cycle is not None:
            self._cycle = read_walk(network, router, wishes.cycle, "The cycle", closed=True)

    def _given(self, routes: Any, what: str) -> list[Route]:
        if isinstance(routes, str) or not isinstance(routes, Iterable | None):
            raise InputError(
                f"Give a list of routes, each a list of nodes or links, not {routes!r}."
            )
        return [read_walk(self._network, self._router, route, what) for route in routes or ()]

    def _names(self, nodes: Sequence[int]) -> list[str]:
        return [node_name(self._network, node) for node in nodes]

    def route(self) -> Route:
        """The service's own route: as given, or else the most available."""
        if self._wishes.route is None:
            return self.sections(self._ends, 1, set(), [])[0]
        return self._joining(
            read_walk(self._network, self._router, self._wishes.route, "The route"), self._ends
        )

    def _joining(self, route: Route, ends: tuple[int, int]) -> Route:
        if (found := between(self._graph, route, ends)) is None:
            source, target = self._names(ends)
            raise NotApplicableError(
                f"The route by {listed(self._names(route.nodes))} does not lead "
                f"from {source!r} to {target!r}.",
                "a given route does not fit",
                -1,
            )
        return found

    def layout(self, scheme: Scheme, scope: str) -> Layout:
        """The most available among the places that the wishes leave open."""
        if scope not in SCOPES:
            raise InputError(f"There is no scope {scope!r}. {suggestion(str(scope), SCOPES)}")
        if len(self._working) > scheme.working or len(self._backup) > scheme.backups:
            raise NotApplicableError(
                f"{scheme.name} has {scheme.working} working and {scheme.backups} backup sections, "
                "and more were given.",
                "too many routes are given",
            )
        if scheme.sections > (most := {"ring": 2, "p-cycle": 3}.get(scope, scheme.sections)):
            raise NotApplicableError(
                f"{scheme.name} needs {scheme.sections} sections. A {scope} has at most {most}.",
                f"at most {most} sections",
            )
        route, places = self._route_and_places(scope)
        layouts: list[Layout] = []
        refusals: list[NotApplicableError] = []

        def room(place: tuple[int, int]) -> int:
            return min(
                len(self._router.links_at([route.nodes[end]])) - (0 < end < len(route.links))
                for end in place
            )

        # Ends with too few links are tried only to word the refusal.
        roomy = [
            place
            for place in places
            if room(place) >= scheme.sections or self._cycle or self._backup or self._working
        ]
        for start, end in roomy or [max(places, key=room)]:
            self._budget.tick("choosing the routes")
            try:
                layouts.append(self._laid_out(route, start, end, scheme, scope))
            except NotApplicableError as refusal:
                refusals.append(refusal)
        if layouts:
            return min(layouts, key=lambda layout: self._failure(layout, scheme))
        nearest = max(refusals, key=lambda refusal: refusal.routes)
        if len(places) == 1:
            raise nearest
        part = {"ring": "segment", "p-cycle": "link"}.get(scope, scope)
        message = f"No {part} of the route can have {scheme.name}. This comes nearest: {nearest}"
        raise NotApplicableError(message, nearest.brief)

    def _route_and_places(self, scope: str) -> tuple[Route, list[tuple[int, int]]]:
        route = self.route()
        try:
            return route, self._places(route, scope)
        except NotApplicableError:
            parts = self._named_parts(scope) if self._wishes.route is None else ()
            if (other := through(self._router, self._ends, parts)) is None:
                raise
            return other, self._places(other, scope)

    def _named_parts(self, scope: str) -> Iterator[Route]:
        """The pieces of route of which one must be passed to meet the wishes."""
        wishes, graph, cycle = self._wishes, self._graph, self._cycle
        if scope == "node" and wishes.node is not None:
            yield Route((self._number(wishes.node),), ())
        elif scope == "segment" and self._working:
            yield self._working[0]
        elif scope == "segment" and (ends := self._segment()):
            beyond = self._router.links_at(set(self._ends) - set(ends))
            yield from filter(
                None, (self._router.best(u, v, beyond) for u, v in permutations(ends))
            )
        elif scope == "ring" and cycle:
            for u, v in combinations(cycle.nodes[:-1], 2):
                self._budget.tick("choosing the routes")
                yield from arcs_of(self._router, cycle, u, v) or arcs_of(self._router, cycle, v, u)
        elif scope in USED_BY["link"]:
            around = set(cycle.nodes if cycle and scope == "p-cycle" else ())
            for link, (record, both) in enumerate(
                zip(self._network.links, graph.ends, strict=True)
            ):
                if record.name == wishes.link or (wishes.link is None and around.issuperset(both)):
                    yield Route(both, (link,))

    def _number(self, name: Hashable) -> int:
        return self._graph.node_numbers[self._network.find_node(name)]

    def _segment(self) -> list[int]:
        """The ends of the segment, if they were named or a section was given."""
        if (segment := self._wishes.segment) is None:
            return [
                given.nodes[end] for given in (self._working + self._backup)[:1] for end in (0, -1)
            ]
        ends = list(map(self._number, segment)) if isinstance(segment, tuple | list) else []
        if len(ends) != 2 or ends[0] == ends[1]:
            raise InputError(f"A segment is two different nodes, not {segment!r}.")
        return ends

    def _places(self, route: Route, scope: str) -> list[tuple[int, int]]:
        """The positions in the route between which the protected section may lie."""
        wishes, last = self._wishes, len(route.links)
        if scope == "route":
            return [(0, last)]
        if scope == "ring" and self._cycle:
            met = [place for place, node in enumerate(route.nodes) if node in self._cycle.nodes]
            places = [(met[0], met[-1])] if len(met) > 1 else []
            lacking = "two nodes on the cycle"
        elif scope in ("link", "p-cycle"):
            places, lacking = (
                list(self._link_places(route, scope)),
                "link on the cycle or across it",
            )
        elif scope == "node":
            given = (
                None if wishes.node is None else self._position(route, self._number(wishes.node))
            )
            places = [(n - 1, n + 1) for n in range(1, last) if given in (None, n)]
            lacking = "transit node" if given is None else f"transit node {wishes.node!r}"
        elif scope == "segment" and (ends := self._segment()):
            start, end = sorted(self._position(route, node) for node in ends)
            return [(start, end)]
        else:
            places = [
                p for p in combinations(range(last + 1), 2) if scope == "ring" or p != (0, last)
            ]
            lacking = "segment short of the whole"
        if not places:
            raise self._off_route(route, lacking)
        return places

    def _link_places(self, route: Route, scope: str) -> Iterator[tuple[int, int]]:
        wanted = self._wishes.link
        names = [self._network.links[link].name for link in route.links]
        if wanted is not None and wanted not in names:
            if wanted not in (known := [link.name for link in self._network.links]):
                raise InputError(f"There is no link {wanted!r}. {suggestion(str(wanted), known)}")
            raise self._off_route(route, f"link {wanted!r}")
        around = self._cycle.nodes if self._cycle and scope == "p-cycle" else route.nodes
        for place, name in enumerate(names):
            if wanted in (None, name) and set(route.nodes[place : place + 2]) <= set(around):
                yield place, place + 1

    def _position(self, route: Route, node: int) -> int:
        if node not in route.nodes:
            raise self._off_route(route, f"node {node_name(self._network, node)!r}")
        return route.nodes.index(node)

    def _off_route(self, route: Route, lacking: str) -> NotApplicableError:
        return NotApplicableError(
            f"The route by {listed(self._names(route.nodes), 30)} has no {lacking}. "
            "Give another with --route (route=).",
            f"no {lacking}",
        )

    def _laid_out(self, route: Route, start: int, end: int, scheme: Scheme, scope: str) -> Layout:
        before, own, after = (
            route.part(0, start),
            route.part(start, end),
            route.part(end, len(route.links)),
        )
        ends = own.nodes[0], own.nodes[-1]
        if self._cycle and scope in USED_BY["cycle"]:
            return Layout(before, after, self._arcs(self._cycle, own, scheme, scope))
        working, backup = (
            [self._joining(given, ends) for given in routes if scope in USED_BY[role]]
            for routes, role in ((self._working, "working"), (self._backup, "backup"))
        )
        # A part of the best route is the best between its ends, and is chosen again if it can be.
        if not working and (self._wishes.route is not None or scope in ("link", "node", "p-cycle")):
            working = [own]
        dead = self._router.links_at([*before.nodes[:-1], *after.nodes[1:]])
        more = self.sections(ends, scheme.sections - len(working + backup), dead, working + backup)
        split = scheme.working - len(working)
        return Layout(before, after, [*working, *more[:split], *backup, *more[split:]])

    def sections(
        self, ends: tuple[int, int], count: int, dead: set[int], beside: list[Route]
    ) -> list[Route]:
        """So many more disjoint routes: greedily, or else by a flow."""
        router = self._router
        if (routes := router.greedy(*ends, count, dead, beside)) is not None:
            return routes
        blocked = dead | router.taken_by(beside)
        are_found, links, nodes = DisjointRoutes(self._graph, *ends).find(count, blocked)
        if are_found:
            return router.by_flow(*ends, count, blocked)
        cut = [f"link {self._network.links[link].name!r}" for link in links]
        cut += (f"node {name!r}" for name in self._names(nodes))
        source, target = self._names(ends)
        found = len(beside) + len(cut)
        aside = " beside the fixed part" * bool(dead)
        aside += f" if the one by {listed(self._names(beside[0].nodes))} is kept" if beside else ""
        others = "other " * bool(beside)
        obstacle = f" Every {others}one passes {' or '.join(cut)}." if cut else ""
        raise NotApplicableError(
            f"From {source!r} to {target!r} there {'is' if found == 1 else 'are'} "
            f"{counted(found, 'disjoint route')}{aside}, "
            f"of the {len(beside) + count} needed.{obstacle}",
            f"only {counted(found, 'route')}",
            found,
        )

    def _arcs(self, cycle: Route, own: Route, scheme: Scheme, scope: str) -> list[Route]:
        """The sections that a cycle offers, the route's own first."""
        arcs = arcs_of(self._router, cycle, own.nodes[0], own.nodes[-1])
        if scope == "p-cycle" or own in arcs:
            arcs = [own, *(arc for arc in arcs if arc != own)]
        if len(arcs) < scheme.sections:
            source, target = self._names([own.nodes[0], own.nodes[-1]])
            raise NotApplicableError(
                f"From {source!r} to {target!r} the cycle offers {counted(len(arcs), 'section')}, "
                f"of the {scheme.sections} needed.",
                f"only {counted(len(arcs), 'section')}",
                len(arcs),
            )
        return arcs[: scheme.sections]

    def _failure(self, layout: Layout, scheme: Scheme) -> float:
        """The unavailability, as if the sections shared nothing with each other."""
        graph, failure = self._graph, self._router.failure
        ends = graph.elements_of([layout.before.nodes[-1], layout.after.nodes[0]])
        fixed = {*members(graph.needed_by(layout.fixed_links)), *ends}
        own = [set(members(graph.needed_by(section.links))) - fixed for section in layout.sections]
        return failure(fixed) + (1 - failure(fixed)) * float(
            scheme.failure(list(map(failure, own)))
        )
