"""Structural connectivity: how many of its links each node keeps (Yakushenko and others, 2025)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Any

from symrel.analysis.display import Table, Tabulated
from symrel.analysis.numbers import number_text
from symrel.analysis.precision import delivered, delivered_bound
from symrel.analysis.probability import numeric_probabilities
from symrel.analysis.symbols import stand_ins
from symrel.errors import InputError
from symrel.limits import Budget, Limits
from symrel.model.arguments import whole_number
from symrel.model.network import Network, checked_network
from symrel.model.probability import as_probability, is_symbolic
from symrel.structure.graph import Graph

_STAGE = "counting the working links"
_IRRATIONAL_DIGITS = 40
_ROOT_BITS = 56

_Star = tuple[tuple[Any, tuple[int, ...]], ...]
"""A node's links, each as its probability and its groups."""


@dataclass(frozen=True, repr=False)
class Degrees(Tabulated):
    """`nodes[node][k]` is the probability that exactly k of a node's links work.

    `average[k]` is its mean over the nodes, the structural connectivity C(k). The methods that
    take k speak of that mean, or of one `node`.
    """

    average: tuple[Any, ...]
    nodes: Mapping[Hashable, tuple[Any, ...]]
    _network: Network = field(compare=False)
    _exact: bool = field(compare=False)
    _unrounded: Mapping[Hashable, Sequence[Any]] = field(compare=False)

    def _terms(self, k: int, node: Hashable) -> tuple[int, Sequence[Any]]:
        key = None if node is None else self._network.find_node(node)
        return whole_number(k, "k", 0), self._unrounded[key]

    def _sum(self, terms: Sequence[Any], divisor: int = 1) -> Any:
        return _delivered(sum(terms, Fraction(0)) / divisor, self._exact)

    def fewer_than(self, k: int, node: Hashable = None) -> Any:
        """The probability of fewer than k working links."""
        k, terms = self._terms(k, node)
        return self._sum(terms[:k])

    def exactly(self, k: int, node: Hashable = None) -> Any:
        """The probability of exactly k."""
        k, terms = self._terms(k, node)
        return self._sum(terms[k : k + 1])

    def more_than(self, k: int, node: Hashable = None) -> Any:
        """The probability of more than k."""
        k, terms = self._terms(k, node)
        return self._sum(terms[k + 1 :])

    def at_least(self, k: int, node: Hashable = None) -> Any:
        """The probability of k or more."""
        k, terms = self._terms(k, node)
        return self._sum(terms[k:])

    def mean_below(self, k: int, node: Hashable = None) -> Any:
        """The mean of the terms from 0 to k − 1, or None if there is none."""
        k, terms = self._terms(k, node)
        return self._sum(terms[:k], k) if k else None

    def mean_above(self, k: int, node: Hashable = None) -> Any:
        """The mean of the terms from k + 1 to the highest degree, or None if there is none."""
        k, terms = self._terms(k, node)
        return self._sum(terms[k + 1 :], len(terms) - k - 1) if k + 1 < len(terms) else None

    def sweep(self, values: Iterable[object], *, limits: Limits | None = None) -> list[Degrees]:
        """The same for each of some values as every link's p."""
        limits = Budget(limits).limits
        return [
            degrees(self._network.with_probabilities(p), exact=self._exact, limits=limits)
            for p in values
        ]

    def least_p(
        self, k: int, probability: object, node: Hashable = None, *, limits: Limits | None = None
    ) -> Any:
        """The least p for all links at which `at_least(k)` reaches a probability, rounded up.

        It is None if not even p = 1 does.
        """
        k, wanted = whole_number(k, "k", 0), as_probability(probability, "The required probability")
        return _least_p(self._network, k, wanted, node, Budget(limits))

    def _tables(self) -> list[Table]:
        measures = (self.exactly, self.fewer_than, self.more_than)
        rows = [
            (str(k), *(number_text(of(k)) for of in measures)) for k in range(len(self.average))
        ]
        return [Table(rows, ("k", "C(k)", "fewer than k", "more than k"))]


def degrees(network: Network, *, exact: bool = False, limits: Limits | None = None) -> Degrees:
    """The distribution of the working links at each node, and its mean over the nodes.

    A link works by its own probability and those of its groups. Nodes count as working, directions
    play no part, and loops are left out. The values are floats, fractions if `exact`, or
    expressions where the probabilities are symbolic.

    >>> import symrel as sr
    >>> result = sr.degrees(sr.read("complete:4", p="1/3"), exact=True)
    >>> list(map(str, result.average)), str(result.more_than(1))
    (['8/27', '4/9', '2/9', '1/27'], '7/27')
    """
    if not checked_network(network).nodes:
        raise InputError("The network has no nodes, so there is no mean over them.")
    budget = Budget(limits)
    links_only = Network(
        network.links, network.nodes, perfect_links=network.perfect_links, groups=network.groups
    )
    if any(is_symbolic(element.p) for element in links_only.elements):
        values = stand_ins(links_only)
    else:
        values = numeric_probabilities(links_only, None if exact else _IRRATIONAL_DIGITS)
    stars = _stars(Graph.of(links_only), values)
    counts = Counter(stars)
    known = {star: _distribution(star, values, budget) for star in counts}
    average = _mean(known, counts)
    shown = {
        star: tuple(_delivered(term, exact) for term in terms) for star, terms in known.items()
    }
    return Degrees(
        tuple(_delivered(term, exact) for term in average),
        {node: shown[star] for node, star in zip(network.nodes, stars, strict=True)},
        network,
        exact,
        {None: average}
        | {node: known[star] for node, star in zip(network.nodes, stars, strict=True)},
    )


def _delivered(value: Any, exact: bool) -> Any:
    return delivered(value, exact, None) if isinstance(value, Fraction) else value


def _stars(graph: Graph, values: Sequence[Any]) -> list[_Star]:
    stars: list[list[tuple[Any, tuple[int, ...]]]] = [[] for _ in range(graph.node_count)]
    for link, ((u, v), own) in enumerate(zip(graph.ends, graph.link_elements, strict=True)):
        for node in (u, v) if u != v else ():
            p = Fraction(1) if own is None else values[own]
            stars[node].append((p, tuple(graph.groups_of.get(link, ()))))
    return list(map(tuple, stars))


def _mean(distributions: Mapping[_Star, Sequence[Any]], counts: Counter[_Star]) -> list[Any]:
    sums: list[Any] = [Fraction(0)] * (max(map(len, counts)) + 1)
    for star, count in counts.items():
        for k, term in enumerate(distributions[star]):
            sums[k] += term * count
    return [total / counts.total() for total in sums]


def _distribution(star: _Star, values: Sequence[Any], budget: Budget) -> list[Any]:
    """A group that several of the links share is taken case by case. The rest is independent."""
    uses = Counter(group for _, groups in star for group in groups)
    shared = [group for group, count in uses.items() if count > 1]
    result: list[Any] = [Fraction(0)] * (len(star) + 1)
    for states in product((True, False), repeat=len(shared)):
        is_up = dict(zip(shared, states, strict=True))
        alike = Counter(
            math.prod((values[group] for group in groups if group not in is_up), start=p)
            for p, groups in star
            if all(is_up.get(group, True) for group in groups)
        )
        terms = [
            math.prod(
                (values[g] if up else 1 - values[g] for g, up in is_up.items()), start=Fraction(1)
            )
        ]
        for p, count in alike.items():
            terms = _with_binomial(terms, p, count, budget)
        for k, term in enumerate(terms):
            result[k] += term
    return result


def _with_binomial(terms: list[Any], p: Any, count: int, budget: Budget) -> list[Any]:
    sums: list[Any] = [Fraction(0)] * (len(terms) + count)
    for more in range(count + 1):
        budget.tick(_STAGE)
        chance = math.comb(count, more) * p**more * (1 - p) ** (count - more)
        for k, term in enumerate(terms):
            sums[k + more] += term * chance
    return sums


def _least_p(network: Network, k: int, wanted: Any, node: Hashable, budget: Budget) -> Any:
    """By bisection in exact numbers, since the probability rises with p."""
    if not isinstance(wanted, Fraction):
        raise InputError(f"The required probability must be a plain number, not {wanted}.")
    links_only = Network(network.links, network.nodes, groups=network.groups).with_probabilities(1)
    graph, values = Graph.of(links_only), numeric_probabilities(links_only, _IRRATIONAL_DIGITS)
    stars = _stars(graph, values)
    counts = Counter(
        stars if node is None else [stars[graph.node_numbers[network.find_node(node)]]]
    )

    def is_enough(p: Fraction) -> bool:
        known = {
            s: _distribution(tuple((p, groups) for _, groups in s), values, budget) for s in counts
        }
        return bool(sum(_mean(known, counts)[k:]) >= wanted)

    low, high = Fraction(0), Fraction(1)
    if not is_enough(high) or is_enough(low):
        return 0.0 if is_enough(low) else None
    while high - low > high / 2**_ROOT_BITS:
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    # A root such as 0.9 is given as itself, and not as the next float above.
    short = Fraction(number_text(high, 14))
    if low <= short <= high and is_enough(short):
        return delivered(short, False, None)
    return delivered_bound(high, upward=True)
