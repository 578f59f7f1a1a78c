"""Laying out a protected service: its fixed part, and its sections."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from symrel.bits import members
from symrel.errors import InputError
from symrel.events.protection.places import Places
from symrel.events.protection.schemes import Scheme
from symrel.events.protection.walks import between, read_walk
from symrel.events.protection.waypoints import arcs_of
from symrel.events.protection.wishes import SCOPES, USED_BY, NotApplicableError, Wishes
from symrel.limits import Budget
from symrel.model.failure.element_probabilities import typical_probabilities
from symrel.model.network import Network
from symrel.notation.text import counted, listed, suggestion
from symrel.structure.graph import Graph, node_name
from symrel.structure.routes.router import Route, Router
from symrel.structure.routes.working_routes import Throughput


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
        self._network, self._ends, self.wishes, self._budget = network, ends, wishes, budget
        self._router = router = Router(Graph.of(network), typical_probabilities(network))
        self._graph = router.graph
        self._working = self._given(wishes.working, "A working section")
        self._backup = self._given(wishes.backup, "A backup section")
        self._cycle = None
        if wishes.cycle is not None:
            self._cycle = read_walk(network, router, wishes.cycle, "The cycle", closed=True)
        given = self._working + self._backup
        self._places = Places(network, router, ends, wishes, given, self._cycle, budget)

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
        if self.wishes.route is None:
            return self.sections(self._ends, 1, set(), [])[0]
        return self._joining(
            read_walk(self._network, self._router, self.wishes.route, "The route"), self._ends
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
                f"max {most} sections",
            )
        route, places = self._places.along(self.route(), scope)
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
        if not working and (self.wishes.route is not None or scope in ("link", "node", "p-cycle")):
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
        are_found, links, nodes = Throughput(self._graph, ends[:1], ends[1]).find(count, blocked)
        if are_found:
            return router.by_flow(*ends, count, blocked)
        cut = [f"link {self._network.links[link].name!r}" for link in links]
        cut += (f"node {name!r}" for name in self._names(nodes))
        source, target = self._names(ends)
        found = len(beside) + len(cut)
        aside = " beside the fixed part" if dead else ""
        aside += f" if the one by {listed(self._names(beside[0].nodes))} is kept" if beside else ""
        others = "other " if beside else ""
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

    def _failure(self, layout: Layout, scheme: Scheme) -> Fraction:
        """The unavailability, as if the sections shared nothing with each other."""
        graph, failure = self._graph, self._router.failure
        ends = graph.elements_of([layout.before.nodes[-1], layout.after.nodes[0]])
        fixed = {*members(graph.needed_by(layout.fixed_links)), *ends}
        own = [set(members(graph.needed_by(section.links))) - fixed for section in layout.sections]
        sections: Fraction = scheme.failure(list(map(failure, own)))
        return (in_fixed := failure(fixed)) + (1 - in_fixed) * sections
