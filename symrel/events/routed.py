"""The atoms that ask for routes of some kind: one-way, short, disjoint or given."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from operator import and_

from symrel.bits import members
from symrel.events.atom import Atom, Reach
from symrel.events.diagrams import minimal_sets_of
from symrel.events.event import Event
from symrel.events.renumbering import Renumbering
from symrel.limits import Budget
from symrel.logic.solutions import cuts_by_examples
from symrel.model.network import Network
from symrel.notation.text import listed
from symrel.structure.cuts.bounded import cuts_within
from symrel.structure.cuts.cut_limit import Capacities, CutLimit
from symrel.structure.cuts.minimum import MinimumCuts, minimum_cuts
from symrel.structure.graph import node_name
from symrel.structure.machines.cheapest_cuts import cuts_machine
from symrel.structure.machines.closure import reach_machine
from symrel.structure.machines.hop_limit import hops_machine
from symrel.structure.machines.moves import FAILS, Machine, all_of_machine
from symrel.structure.routes.many_states import reached, with_disjoint_routes
from symrel.structure.routes.working_routes import Throughput, shortest_routes, useful_links


@dataclass(frozen=True, repr=False)
class Routed(Atom):
    """`terminals` are numbers of nodes, of which the first is the root."""

    network: Network = field(hash=False)
    terminals: tuple[int, ...]

    @abstractmethod
    def _links_of_example(self, dead: set[int], budget: Budget | None) -> Iterable[int] | None:
        """Some links without the `dead` ones that make it hold."""

    @property
    def root(self) -> int:
        return self.terminals[0]

    def _example(self, failed: int, budget: Budget) -> int | None:
        links = self._links_of_example(self.graph.dead_links(failed), budget)
        return None if links is None else self.graph.needed_by(links)

    def holds_in(self, working: int, budget: Budget | None = None) -> bool:
        return (
            self._links_of_example(self.graph.dead_links(self.graph.everything & ~working), budget)
            is not None
        )

    def paths(self, budget: Budget) -> Iterator[int]:
        return minimal_sets_of(self, True, budget)

    def cuts(self, budget: Budget, cut_limit: CutLimit | None = None) -> Iterator[int]:
        if cut_limit:
            return cuts_by_examples(partial(self._example, budget=budget), cut_limit, budget)
        return minimal_sets_of(self, False, budget)

    def _on(self, network: Network) -> Event:
        terminals = Renumbering(self.network, network).nodes(self.terminals)
        return replace(self, network=network, terminals=terminals)

    def _names(self) -> str:
        return listed(node_name(self.network, n) for n in self.terminals)


@dataclass(frozen=True, repr=False)
class Reaches(Routed):
    """The root reaches the others, within `max_hops`. Without directions, each reaches each."""

    max_hops: int | None

    @property
    def goal(self) -> Reach | None:
        if self.max_hops is not None:
            return None
        return Reach(self.graph, frozenset(self.terminals[1:]), self.terminals[:1])

    def _searches(self) -> Iterator[tuple[int, Sequence[int]]]:
        roots = self.terminals[:1] if self.network.directed else self.terminals[:-1]
        return ((root, self.terminals[place + 1 :]) for place, root in enumerate(roots))

    def _links_of_example(self, dead: set[int], budget: Budget | None) -> Iterable[int] | None:
        links: set[int] = set()
        for root, targets in self._searches():
            if budget:
                budget.tick("finding short routes")
            if (found := shortest_routes(self.graph, root, targets, dead, self.max_hops)) is None:
                return None
            links |= found
        return links

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        for root, targets in self._searches():
            states = reached(self.graph, parts, [root], self.max_hops, budget)
            every = reduce(and_, (states[node] for node in targets), every)
        return every

    def cuts(self, budget: Budget, cut_limit: CutLimit | None = None) -> Iterator[int]:
        if cut_limit and self.max_hops is None:
            return cuts_within(self.graph, self.terminals, cut_limit, budget)
        return super().cuts(budget, cut_limit)

    def minimum_cuts(self, capacities: Capacities, budget: Budget) -> MinimumCuts | None:
        if len(self.terminals) > 2 or self.max_hops is not None or self.network.groups:
            return None
        return minimum_cuts(self.graph, self.terminals, capacities, budget)

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        for root, targets in self._searches():
            budget.tick("finding the links that matter")
            yield from useful_links(self.graph, [root], targets, self.max_hops)

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        graph, (root, *targets) = self.graph, self.terminals
        if self.max_hops is None:
            yield reaching(self, order, [root], targets, budget)
            return
        pairs = ((source, target) for source, others in self._searches() for target in others)
        for source, target in pairs:
            useful = set(useful_links(graph, [source], [target], self.max_hops))
            links = [link for link in order if link in useful]
            yield (
                hops_machine(graph, links, source, target, self.max_hops)
                if links
                else Machine(FAILS, {})
            )

    def __repr__(self) -> str:
        limit = "" if self.max_hops is None else f", max_hops={self.max_hops}"
        return f"connected({self._names()}{limit})"


@dataclass(frozen=True, repr=False)
class Restored(Routed):
    """So many routes that share no link and no transit node lead from one terminal to the other."""

    routes: int

    @cached_property
    def _disjoint(self) -> Throughput:
        return Throughput(self.graph, self.terminals[:1], self.terminals[1])

    def _links_of_example(self, dead: set[int], budget: Budget | None) -> Iterable[int] | None:
        are_found, links, _ = self._disjoint.find(self.routes, dead)
        return links if are_found else None

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        source, target = self.terminals
        return with_disjoint_routes(self.graph, parts, source, target, self.routes, budget)

    def frontier_links(self, budget: Budget) -> Iterable[int]:
        return useful_links(self.graph, self.terminals[:1], self.terminals[1:], None)

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        links = links_to_read(self, order, budget)
        yield (
            cuts_machine(self.graph, links, self.terminals, self.routes, None, budget)
            if links
            else Machine(FAILS, {})
        )

    def __repr__(self) -> str:
        return f"restored({self._names()}, routes={self.routes})"


@dataclass(frozen=True, repr=False)
class LinksWork(Atom):
    """All of some links work, with their ends and their groups."""

    network: Network = field(hash=False)
    links: tuple[int, ...]

    @cached_property
    def elements(self) -> int:
        """All that it needs."""
        return self.graph.needed_by(self.links)

    def holds_in(self, working: int, budget: Budget | None = None) -> bool:
        return not self.elements & ~working

    def holds_among(self, parts: Sequence[int], every: int, budget: Budget) -> int:
        return reduce(and_, (parts[link] for link in self.links), every)

    def paths(self, budget: Budget) -> Iterator[int]:
        return iter([self.elements])

    def cuts(self, budget: Budget, cut_limit: CutLimit | None = None) -> Iterator[int]:
        elements = members(self.elements)
        return (
            1 << e for e in elements if not cut_limit or cut_limit.admits(cut_limit.capacities[e])
        )

    def listed_parts(self) -> Iterable[int]:
        return self.links

    def machines(self, order: Sequence[int], budget: Budget) -> Iterator[Machine]:
        yield all_of_machine(order, self.links)

    def _on(self, network: Network) -> Event:
        return LinksWork(network, Renumbering(self.network, network).links(self.links))

    def __repr__(self) -> str:
        return f"works({listed(self.network.links[link].name for link in self.links)})"


def links_to_read(atom: Atom, order: Sequence[int], budget: Budget) -> list[int]:
    """The links that matter to an atom, in their order; none if it can never hold."""
    if not atom.holds_in(atom.graph.everything):
        return []
    useful = set(atom.frontier_links(budget))
    return [link for link in order if link in useful]


def reaching(
    atom: Atom, order: Sequence[int], sources: Sequence[int], targets: Sequence[int], budget: Budget
) -> Machine:
    """The machine of an atom that asks for a route to each target, as `reach_machine` does."""
    links = links_to_read(atom, order, budget)
    return (
        reach_machine(atom.graph, links, sources, targets, budget) if links else Machine(FAILS, {})
    )
