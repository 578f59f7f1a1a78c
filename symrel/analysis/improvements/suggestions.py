"""Candidates where the user has none: only what one could build, with a p that has a basis."""

import math
from collections.abc import Container, Hashable, Iterator
from dataclasses import replace
from fractions import Fraction
from heapq import nlargest
from itertools import combinations
from typing import Any, NamedTuple

from symrel.analysis.importance.importance import Importance
from symrel.analysis.values.probability import working_probabilities
from symrel.events.flow import Capacity, Carried
from symrel.events.weighted import Weighted
from symrel.model.candidates import SPARE_P, Candidate
from symrel.model.elements import Component, Link
from symrel.model.geometry import length_of, position_of
from symrel.model.names import unused_name
from symrel.model.network import Network
from symrel.model.scenarios import Scenario

# Of the new links between nodes that are two links apart, so many are worked out.
_BYPASSES = 20
# Two links are of one kind if their failures for each km differ by no more than this factor.
_ALIKE = 2


class _Bypass(NamedTuple):
    """A new link from `source` to `target`, beside the two links that meet between them."""

    source: Hashable
    target: Hashable
    first: Link
    second: Link


class Suggestions:
    """`base` is the importance of the event's elements."""

    def __init__(self, event: Weighted, base: Importance) -> None:
        self._total, self._originals = event, dict[str, str]()
        # Links are added only for the sake of what the event asks of the graph.
        self._network = network = event.atoms[0].network if event.atoms else Network()
        self._links = () if network.perfect_links else network.links
        names = [element.name for element in event.system.elements]
        self._p = dict(zip(names, working_probabilities(event.system, False), strict=True))
        is_spared = [
            e for e in event.system.elements if not event.atoms or isinstance(e.part, Component)
        ]
        self._components = {element.name for element in is_spared}
        self._worth = {e.name: float(e.improvement_potential or 0) for e in base.elements}
        self._flows = [
            dict(zip((link.name for link in network.links), atom.capacities, strict=True))
            for atom in event.atoms
            if isinstance(atom, Carried)
        ]
        self._positions = {node.key: position_of(node) for node in network.node_records}
        lengths = {self._length(link) for link in self._links}
        # One p for links of many lengths was not derived from those.
        self._follows_length = len(lengths) == 1 or len({self._p[k.name] for k in self._links}) > 1

    def twins(self, among: Container[str]) -> list[Candidate]:
        """A copy of each of some links, with its direction, attributes and shared risks."""
        taken, twins = set(self._p), []
        groups = [(group.name, set(group.links)) for group in self._network.groups]
        for link in self._links:
            is_wanted = link.source != link.target and link.name in among
            if is_wanted and (capacity := self._capacity(link)) is not None:
                twins.append(
                    Candidate(
                        unused_name(f"second {link.name}", taken),
                        self._p[link.name],
                        Fraction(1),
                        link.source,
                        link.target,
                        directed=link.directed,
                        groups=tuple(name for name, links in groups if link.name in links),
                        attributes={**link.attributes, **capacity},
                        traits={**link.traits, **capacity},
                    )
                )
                self._originals[twins[-1].name] = link.name
        return twins

    def with_exposed_twins(self) -> Weighted:
        """The sum in which each twin that was offered suffers in a scenario as its link does."""

        def wider(own: Scenario) -> Scenario:
            twins = {twin: own.p[link] for twin, link in self._originals.items() if link in own.p}
            return own._replace(p={**own.p, **twins})

        return replace(self._total, scenarios=tuple(map(wider, self._total.scenarios)))

    def offers(self, most: int | None = None) -> list[Candidate]:
        """Something for each element, or for the `most` that would gain most by it.

        That is a twin or a standby. An element that a scenario hits can also be kept at its own p,
        and gets no standby. Among devices a twin would not leave its zone, so q is halved instead.
        """
        total, p = self._total, self._p
        possible = [own for own in total.scenarios if own.probability]
        exposed = {name for own in possible for name in p if own.p.get(name, 1) < p[name]}
        ranked = set(nlargest(most or len(p), p, key=lambda name: self._worth[name] * p[name]))
        names = ranked - exposed if total.switching else ranked
        names = (
            {name for name in names if p[name] < 1} if total.scenarios or total.switching else names
        )
        found = [
            Candidate(f"protect {name}", p[name], Fraction(1), element=name)
            for name in p
            if name in exposed and name in ranked
        ]
        if total.switching:
            halved = ((name, (1 + p[name]) / 2) for name in p if name in names)
            return [
                *found,
                *(Candidate(f"better {n}", own, Fraction(1), element=n) for n, own in halved),
            ]
        others = names.difference(exposed, (link.name for link in self._links))
        return [
            *found,
            *self.twins(names),
            *self.standbys(others if most else others & self._components),
        ]

    def standbys(self, among: Container[str]) -> list[Candidate]:
        """A second unit beside each of some elements."""
        return [
            Candidate(
                f"standby {name}",
                1 - (1 - p) ** 2,
                Fraction(1),
                element=name,
                spare=True,
                traits={SPARE_P: p},
            )
            for name, p in self._p.items()
            if name in among
        ]

    def bypasses(self) -> list[Candidate]:
        """New links beside the most important pairs of neighbouring links, and like those."""
        if self._total.scenarios or self._total.switching:
            return []
        joined = {frozenset((link.source, link.target)) for link in self._links}
        taken, found = set(self._p), list[Candidate]()
        for bypass in sorted(self._possible_bypasses(), key=self._promise, reverse=True):
            if len(found) == _BYPASSES or not self._promise(bypass):
                break
            if frozenset(bypass[:2]) in joined or (p := self._implied_p(bypass)) is None:
                continue
            capacity = self._capacity(bypass.first, bypass.second)
            if capacity is None or math.inf in capacity.values():
                continue
            joined.add(frozenset(bypass[:2]))
            name = unused_name(f"new{len(found) + 1}", taken)
            directed = bypass.first.directed or bypass.second.directed
            found.append(
                Candidate(name, p, Fraction(1), *bypass[:2], directed=directed, attributes=capacity)
            )
        return found

    def _promise(self, bypass: _Bypass) -> float:
        # Rounded, so that ties keep the network's order.
        return float(f"{self._worth[bypass.first.name] + self._worth[bypass.second.name]:.9g}")

    def _possible_bypasses(self) -> Iterator[_Bypass]:
        around: dict[Hashable, list[tuple[Link, Hashable]]] = {n: [] for n in self._network.nodes}
        for link in self._links:
            if link.source != link.target:
                around[link.source].append((link, link.target))
                around[link.target].append((link, link.source))
        for links in around.values():
            leading = nlargest(_BYPASSES, links, key=lambda entry: self._worth[entry[0].name])
            for (first, a), (second, b) in combinations(leading, 2):
                ways = [_Bypass(a, b, first, second), _Bypass(b, a, second, first)]
                passable = filter(_is_passable, ways if first.source == a else ways[::-1])
                if a != b and (bypass := next(passable, None)):
                    yield bypass

    def _capacity(self, *links: Link) -> dict[str, Capacity] | None:
        """As an attribute: the least of some links, if that matters. None if flows disagree."""
        least = {min(flow[link.name] for link in links) for flow in self._flows}
        if len(least) > 1:
            return None
        return {"capacity": least.pop()} if least else {}

    def _distance(self, source: Hashable, target: Hashable) -> float | None:
        a, b = self._positions[source], self._positions[target]
        return a.distance(b) if a and b else None

    def _length(self, link: Link) -> float | None:
        stated = length_of(link)
        return self._distance(link.source, link.target) if stated is None else stated

    def _implied_p(self, bypass: _Bypass) -> Fraction | None:
        """From its length, or else that of the two links if they agree. No other guess is sound."""
        links = bypass.first, bypass.second
        values = [self._p[link.name] for link in links]
        if not all(0 < p < 1 for p in values):
            return None
        first, second = map(self._length, links)
        if not (first and second and self._follows_length):
            return values[0] if values[0] == values[1] else None
        # It runs beside the two. With coordinates it is as much shorter as its straight line is.
        length = first + second
        direct, *legs = (self._distance(*ends) for ends in (bypass[:2], *map(_ends, links)))
        if direct and legs[0] and legs[1]:
            length *= direct / (legs[0] + legs[1])
        scaled = _scaled_by_length(values, [first, second], length)
        return values[0] if scaled is None and values[0] == values[1] else scaled


def _ends(link: Link) -> tuple[Any, Any]:
    return link.source, link.target


def _is_passable(bypass: _Bypass) -> bool:
    source, target, first, second = bypass
    leaves = not first.directed or first.source == source
    return leaves and (not second.directed or second.target == target)


def _scaled_by_length(
    values: list[Fraction], lengths: list[float], length: float
) -> Fraction | None:
    """p for a length, at the worse rate of two links, unless those are of different kinds.

    The odds q/p grow with the length for a failure rate by the km, and −log p does for spans in
    series. The law that the two links follow more closely is taken.
    """
    odds = [float(min((1 - p) / p, Fraction(10**300))) for p in values]
    if min(odds) < 1e-300:
        return None
    by_odds = [x / own for x, own in zip(odds, lengths, strict=True)]
    by_spans = [math.log1p(x) / own for x, own in zip(odds, lengths, strict=True)]
    spreads = [max(rates) / min(rates) for rates in (by_odds, by_spans)]
    if not min(spreads) <= _ALIKE:
        return None
    if spreads[0] < spreads[1] * (1 - 1e-14):
        p, q = 1 / (1 + max(by_odds) * length), 1 / (1 + 1 / (max(by_odds) * length))
    else:
        p, q = math.exp(-max(by_spans) * length), -math.expm1(-max(by_spans) * length)
    return Fraction(f"{p:.12g}") if p < q else 1 - Fraction(f"{q:.12g}")
