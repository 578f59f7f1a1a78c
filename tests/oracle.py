"""Answers from the truth table. Nothing here uses symrel's algorithms."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, product
from math import prod

import networkx as nx
import numpy as np

import symrel as sr


@dataclass(frozen=True)
class Case:
    """A small network in plain values. A link is (name, end, end, p), and a group (p, links)."""

    nodes: tuple
    links: tuple
    node_p: dict
    one_way: frozenset = frozenset()
    groups: dict = field(default_factory=dict)

    @cached_property
    def network(self):
        return sr.Network(
            [sr.Link(u, v, p, name, directed=name in self.one_way) for name, u, v, p in self.links],
            [sr.Node(node, self.node_p.get(node)) for node in self.nodes],
            groups=self.groups,
        )

    @cached_property
    def p(self):
        """From each element's name to its probability."""
        links = {name: p for name, _, _, p in self.links}
        nodes = {f"node:{n}": self.node_p[n] for n in self.nodes if n in self.node_p}
        return links | nodes | {f"group:{name}": p for name, (p, _) in self.groups.items()}

    def is_alive(self, node, working):
        return node not in self.node_p or f"node:{node}" in working

    def arcs(self, working):
        """Each way in which a link can be passed, as (name, from, to)."""
        struck = {
            n for g, (_, links) in self.groups.items() if f"group:{g}" not in working for n in links
        }
        return [
            (name, *ends)
            for name, u, v, _ in self.links
            if name in working
            and name not in struck
            and self.is_alive(u, working)
            and self.is_alive(v, working)
            for ends in ([(u, v)] if name in self.one_way else [(u, v), (v, u)])
        ]

    def connects(self, terminals, working, max_hops=None):
        """Whether the elements named in `working` connect the terminals (None: all nodes)."""
        terminals, arcs = self.nodes if terminals is None else terminals, self.arcs(working)
        for root in terminals[:1] if self.one_way or max_hops is None else terminals:
            reached = {root} if self.is_alive(root, working) else set()
            for _ in range(len(self.nodes) if max_hops is None else max_hops):
                reached |= {v for _, u, v in arcs if u in reached}
            if not reached.issuperset(terminals):
                return False
        return True

    def is_residual(self, working):
        alive = [node for node in self.nodes if self.is_alive(node, working)]
        return bool(alive) and self.connects(alive, working)

    def is_strong(self, working):
        return all(self.connects([node, *self.nodes], working) for node in self.nodes)

    def supplies(self, sources, loads, working):
        reached = {source for source in sources if self.is_alive(source, working)}
        for _ in self.nodes:
            reached |= {v for _, u, v in self.arcs(working) if u in reached}
        return reached.issuperset(loads)

    def turned(self):
        return replace(self, links=tuple((name, v, u, p) for name, u, v, p in self.links))

    def carries(self, source, target, demand, capacities, working, more=()):
        """Whether every cut has the capacity, which by Ford and Fulkerson is a flow."""
        arcs, others = self.arcs(working), [n for n in self.nodes if n not in (source, target)]
        sides = (
            {source, *more, *c}
            for size in range(len(others) + 1)
            for c in combinations(others, size)
        )
        return all(
            sum(capacities[name] for name, u, v in arcs if u in side and v not in side) >= demand
            for side in sides
        )

    def routes(self, source, target, working):
        """Every simple route, as the set of its links and its transit nodes."""
        arcs, stack = self.arcs(working), [([source], set())]
        while stack:
            nodes, links = stack.pop()
            if nodes[-1] == target:
                yield links | {f"node:{node}" for node in nodes[1:-1]}
                continue
            stack += (
                ([*nodes, v], links | {n}) for n, u, v in arcs if u == nodes[-1] and v not in nodes
            )

    def has_disjoint_routes(self, source, target, count, working):
        chosen = combinations(self.routes(source, target, working), count)
        return any(sum(map(len, routes)) == len(set().union(*routes)) for routes in chosen)


class TruthTable:
    """All states of some elements, and those in which `holds` is true."""

    def __init__(self, names, holds):
        self.names = list(names)
        self.states = [
            frozenset(state)
            for size in range(len(self.names) + 1)
            for state in combinations(self.names, size)
        ]
        self.true = {state for state in self.states if holds(state)}

    def probability(self, p):
        # Over a common denominator, so that the sum is one of integers.
        up, down, denominator = {}, {}, 1
        for n in self.names:
            top, bottom = p[n].as_integer_ratio() if isinstance(p[n], Fraction) else (p[n], 1)
            up[n], down[n], denominator = top, bottom - top, denominator * bottom
        weights = (prod(up[n] if n in s else down[n] for n in self.names) for s in self.true)
        return Fraction(1, denominator) * sum(weights)

    def counts(self):
        sizes = [len(state) for state in self.true]
        return [sizes.count(size) for size in range(len(self.names) + 1)]

    def minimal_paths(self):
        return {s for s in self.true if not any(s - {name} in self.true for name in s)}

    def minimal_cuts(self):
        return {
            frozenset(self.names) - state
            for state in self.states
            if state not in self.true
            and all(state | {name} in self.true for name in self.names if name not in state)
        }


@cache
def _working_states(size):
    """For each of so many elements the states in which it works, packed eight to a byte."""
    states = np.arange(1 << size)
    return [np.packbits(states >> bit & 1) for bit in range(size)]


def connection_vector(case, terminals, sources=None):
    """For each state, by number, whether the terminals are reached; bit i is element i.

    The sources are by default the first terminal.
    """
    count = 1 << len(case.p)
    works = dict(zip(case.p, _working_states(len(case.p)), strict=True))
    always = np.packbits(np.ones(count, bool))
    alive = {node: works.get(f"node:{node}", always) for node in case.nodes}
    for group, (_, names) in case.groups.items():
        works |= {name: works[name] & works[f"group:{group}"] for name in names}
    terminals = case.nodes if terminals is None else terminals
    reached = {node: alive[node] * (node in (sources or terminals[:1])) for node in case.nodes}
    for _ in case.nodes:
        for name, u, v, _ in case.links:
            is_open = works[name] & alive[u] & alive[v]
            reached[v] = reached[v] | is_open & reached[u]
            if name not in case.one_way:
                reached[u] = reached[u] | is_open & reached[v]
    connected = np.bitwise_and.reduce([reached[node] for node in terminals])
    return np.unpackbits(connected, count=count).astype(bool)


def vector_probability(case, holds):
    """The probability of the states that such a vector marks, as a float."""
    for p in case.p.values():
        holds = holds[::2] * float(1 - p) + holds[1::2] * float(p)
    return float(holds[0])


def connection_table(case, terminals):
    return TruthTable(case.p, lambda working: case.connects(terminals, working))


def fault_by_fault(links, devices, source, switching):
    """Each node's outages and hours out in a year, by walking through one fault at a time.

    A link is (name, end, end, faults a year, repair hours), and a device (link, node, kind).
    """
    graph = nx.Graph((name, end) for name, *ends, _, _ in links for end in ends)

    def without(kinds, whole):
        return nx.restricted_view(whole, [], [(k, n) for k, n, kind in devices if kind in kinds])

    def cut_off(name, bounds, is_tied):
        zone = nx.node_connected_component(without(bounds, graph), name)
        rest = nx.restricted_view(graph if is_tied else without(["open"], graph), zone, [])
        return set(graph) - (nx.node_connected_component(rest, source) if source in rest else set())

    found = {end: [0, 0] for _, *ends, _, _ in links for end in ends if end != source}
    for name, _, _, rate, repair in links:
        first = cut_off(name, ["breaker", "fuse", "open"], False)
        second = cut_off(name, ["breaker", "fuse", "open", "switch"], True)
        for node in first & found.keys():
            found[node][0] += rate
            found[node][1] += rate * (repair if node in second else min(switching, repair))
    return found


def three_state_failure(case, devices, early_share, source, load, p):
    """Q of a load where each element is up, being isolated, or in repair. There are no ties."""
    graph = nx.Graph((name, end) for name, *ends, _ in case.links for end in ends)
    graph.add_nodes_from(case.nodes)

    def out(element, bounds):
        kind, _, name = element.rpartition(":")
        if kind == "node" and name == source:
            return {"the source"}
        view = nx.restricted_view(graph, [], [(k, n) for k, n, own in devices if own in bounds])
        hit = case.groups[name][1] if kind == "group" else [name]
        return {part for own in hit for part in nx.node_connected_component(view, own)}

    arcs = [(k, v) for k, _, v, _ in case.links] + [(u, k) for k, u, _, _ in case.links]
    arcs += [(b, a) for a, b in arcs if a not in case.one_way and b not in case.one_way]
    routes = nx.DiGraph([*arcs, ("the source", source)])
    routes.add_nodes_from(case.nodes)
    states = [
        [
            (set(), own),
            (out(name, ["breaker"]), (1 - own) * early_share),
            (out(name, ["breaker", "switch"]), (1 - own) * (1 - early_share)),
        ]
        for name, own in p.items()
    ]
    total = 0
    for state in product(*states):
        dead = set().union(*(parts for parts, _ in state))
        rest = nx.restricted_view(routes, dead, [])
        if dead & {load, "the source"} or not nx.has_path(rest, "the source", load):
            total += prod(weight for _, weight in state)
    return total
