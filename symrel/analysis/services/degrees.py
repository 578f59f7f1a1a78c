"""Structural connectivity: how many of its links each node keeps (Yakushenko and others, 2025)."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cached_property, partial
from itertools import accumulate, product, zip_longest
from operator import mul
from typing import TYPE_CHECKING, Any

from symrel.algebra.exact import binomials
from symrel.analysis.polynomials.thresholds import SURE_DIGITS, checked_level, least_p, reaches
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import IRRATIONAL_DIGITS, element_probabilities
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import whole_number
from symrel.model.failure.element_probabilities import numeric_probabilities
from symrel.model.network import Network, checked_network
from symrel.notation.views import Tabulated
from symrel.structure.graph import Graph, components
from symrel.typing import NumberLike, Value, ValueLike

if TYPE_CHECKING:
    import networkx as nx

_STAGE = "counting the working links"
_WORKING_DIGITS = SURE_DIGITS + 10

_Star = tuple[tuple[Any, tuple[int, ...]], ...]
"""A node's links, each as its probability and its groups."""


@dataclass(frozen=True)
class _Distribution:
    """The probability of each count, as decimals, fractions or expressions."""

    terms: Sequence[Any]

    @cached_property
    def _tails(self) -> list[list[Any]]:
        with localcontext(wide_context(_WORKING_DIGITS)):
            zero = self.terms[0] * 0
            return [list(accumulate(self.terms[::way], initial=zero)) for way in (1, -1)]

    def below(self, k: int) -> Any:
        return self._tails[0][min(k, len(self.terms))]

    def at_least(self, k: int) -> Any:
        return self._tails[1][max(len(self.terms) - k, 0)]


@dataclass(frozen=True, repr=False)
class Degrees(Tabulated, views="services"):
    """The distribution of the number of working links at each node, as `degrees` returns it.

    The values are floats, fractions with ``exact=True``, or SymPy expressions if the probabilities
    are symbolic. `to_frame` has a row for each number of links.

    Attributes
    ----------
    average
        ``average[k]`` is the structural connectivity C(k): the mean over the nodes of the
        probability that exactly k of a node's links work. It runs up to the highest degree.
    nodes
        ``nodes[node][k]`` is that probability for one node, up to its own degree.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.degrees(sr.read("cycle:5", p=0.9))
    >>> result.average, result.at_least(1), result.least_p(2, 0.64)
    ((0.01, 0.18, 0.81), 0.99, 0.8)
    """

    average: tuple[Value, ...]
    nodes: Mapping[Hashable, tuple[Value, ...]]
    _network: Network = field(compare=False)
    _exact: bool = field(compare=False)
    _unrounded: Mapping[Hashable, _Distribution] = field(compare=False)

    def _terms(self, k: int, node: Hashable) -> tuple[int, _Distribution]:
        key = None if node is None else self._network.find_node(node)
        return whole_number(k, "k", 0), self._unrounded[key]

    def _mean(self, total: Any, count: int) -> Any:
        with localcontext(wide_context(_WORKING_DIGITS)):
            return _delivered(total / count, self._exact) if count > 0 else None

    def fewer_than(self, k: int, node: Hashable = None) -> Value:
        """The probability that fewer than k of a node's links work.

        Parameters
        ----------
        k
            A number of links, from 0 up.
        node
            The node to ask about. By default the result is the mean over all nodes.
        """
        k, distribution = self._terms(k, node)
        return _delivered(distribution.below(k), self._exact)

    def exactly(self, k: int, node: Hashable = None) -> Value:
        """The probability that exactly k of a node's links work.

        Parameters
        ----------
        k
            A number of links, from 0 up.
        node
            The node to ask about. By default the result is the mean over all nodes.
        """
        k, distribution = self._terms(k, node)
        return _delivered([*distribution.terms[k : k + 1], Fraction(0)][0], self._exact)

    def more_than(self, k: int, node: Hashable = None) -> Value:
        """The probability that more than k of a node's links work.

        Parameters
        ----------
        k
            A number of links, from 0 up.
        node
            The node to ask about. By default the result is the mean over all nodes.
        """
        return self.at_least(whole_number(k, "k", 0) + 1, node)

    def at_least(self, k: int, node: Hashable = None) -> Value:
        """The probability that k or more of a node's links work.

        Parameters
        ----------
        k
            A number of links, from 0 up.
        node
            The node to ask about. By default the result is the mean over all nodes.
        """
        k, distribution = self._terms(k, node)
        return _delivered(distribution.at_least(k), self._exact)

    def mean_below(self, k: int, node: Hashable = None) -> Value | None:
        """The mean of C(0), …, C(k − 1), or None if k is 0.

        Parameters
        ----------
        k
            A number of links, from 0 up.
        node
            The node to ask about. By default the result is the mean over all nodes.
        """
        k, distribution = self._terms(k, node)
        return self._mean(distribution.below(k), k)

    def mean_above(self, k: int, node: Hashable = None) -> Value | None:
        """The mean of C(k + 1) and on up to the highest degree, or None if there is no such term.

        Parameters
        ----------
        k
            A number of links, from 0 up.
        node
            The node to ask about. By default the result is the mean over all nodes.
        """
        k, distribution = self._terms(k, node)
        return self._mean(distribution.at_least(k + 1), len(distribution.terms) - k - 1)

    def sweep(self, values: Iterable[ValueLike], *, limits: Limits | None = None) -> list[Degrees]:
        """The same result for each of some values of p.

        Parameters
        ----------
        values
            The probabilities, each of which is given to every link in turn. Groups keep their own.
        limits
            The most time, memory and terms that it may take. See `Limits`.
        """
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"A sweep takes a list of values of p, not {values!r}.")
        limits = Budget(limits).limits
        network = Network(self._network.links, self._network.nodes, groups=self._network.groups)
        return [
            degrees(network.with_probabilities(p), exact=self._exact, limits=limits) for p in values
        ]

    def least_p(
        self,
        k: int,
        probability: NumberLike,
        node: Hashable = None,
        *,
        limits: Limits | None = None,
    ) -> float | None:
        """The least p for all links at which ``at_least(k)`` reaches a probability.

        Parameters
        ----------
        k
            The number of links that must work.
        probability
            The level to reach.
        node
            The node to ask about. By default the mean over all nodes must reach the level.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Returns
        -------
        float or None
            That p, rounded up, or None if not even p = 1 is enough.
        """
        k, wanted = whole_number(k, "k", 0), checked_level(probability)
        found: float | None = _least_p(self._network, k, wanted, node, Budget(limits))
        return found


def degrees(
    network: Network | nx.Graph, *, exact: bool = False, limits: Limits | None = None
) -> Degrees:
    """The distribution of the number of working links at each node, and its mean over the nodes.

    That mean is the structural connectivity C(k). A link works by its own probability and those of
    its shared-risk groups. Nodes count as working, directions play no part, and loops are left out.

    Parameters
    ----------
    network
        A network whose links and groups have probabilities.
    exact
        Whether numbers give fractions, and not floats. Symbolic probabilities give expressions.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    Degrees
        The distributions, with methods for their tails.

    Raises
    ------
    InputError
        If the network has no nodes, or a probability is missing.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    Each node is taken alone, so the network's width plays no part. The cost for a node is
    quadratic in its degree, and doubles with each group that overlaps others among its links.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.degrees(sr.read("complete:4", p="1/3"), exact=True)
    >>> list(map(str, result.average)), str(result.more_than(1))
    (['8/27', '4/9', '2/9', '1/27'], '7/27')
    """
    if not (network := checked_network(network)).nodes:
        raise InputError("The network has no nodes, so there is no mean over them.")
    budget = Budget(limits)
    links_only = Network(
        network.links, network.nodes, perfect_links=network.perfect_links, groups=network.groups
    )
    values = element_probabilities(links_only, exact)
    stars = _stars(Graph.of(links_only), values)
    counts = Counter(stars)
    unrounded = exact or not all(isinstance(value, Fraction) for value in values)
    known = {star: _distribution(star, values, budget, unrounded) for star in counts}
    average = _mean(known, counts)
    shown = {
        star: tuple(_delivered(term, exact) for term in terms) for star, terms in known.items()
    }
    tails = {star: _Distribution(terms) for star, terms in known.items()}
    return Degrees(
        tuple(_delivered(term, exact) for term in average),
        {node: shown[star] for node, star in zip(network.nodes, stars, strict=True)},
        network,
        exact,
        {None: _Distribution(average)}
        | {node: tails[star] for node, star in zip(network.nodes, stars, strict=True)},
    )


def _delivered(value: Any, exact: bool) -> Any:
    return delivered(value, exact=exact) if isinstance(value, Fraction | Decimal) else value


def _stars(graph: Graph, values: Sequence[Any]) -> list[_Star]:
    stars: list[list[tuple[Any, tuple[int, ...]]]] = [[] for _ in range(graph.node_count)]
    for link, ((u, v), own) in enumerate(zip(graph.ends, graph.link_elements, strict=True)):
        for node in (u, v) if u != v else ():
            p = Fraction(1) if own is None else values[own]
            stars[node].append((p, tuple(graph.groups_of.get(link, ()))))
    return list(map(tuple, stars))


def _mean(distributions: Mapping[_Star, Sequence[Any]], counts: Counter[_Star]) -> list[Any]:
    sums: list[Any] = [0] * max(map(len, distributions.values()))
    with localcontext(wide_context(_WORKING_DIGITS)):
        for star, count in counts.items():
            for k, term in enumerate(distributions[star]):
                sums[k] += term * count
        return [total / counts.total() for total in sums]


def _distribution(
    star: _Star, values: Sequence[Any], budget: Budget, exact: bool = True
) -> list[Any]:
    """Links that are tied by groups make a bundle, and the bundles are independent."""
    if not exact:
        with localcontext(wide_context(_WORKING_DIGITS)):
            rounded = {p: (as_decimal(p), as_decimal(1 - p)) for p in _chances(star, values)}
            return list(map(Decimal, _convolved_bundles(star, values, rounded, budget)))
    both = {p: (p, 1 - p) for p in _chances(star, values)}
    return [term + Fraction(0) for term in _convolved_bundles(star, values, both, budget)]


def _chances(star: _Star, values: Sequence[Any]) -> set[Any]:
    return {chance for p, groups in star for chance in (p, *(values[g] for g in groups))}


def _convolved_bundles(
    star: _Star, values: Sequence[Any], sides: Mapping[Any, Any], budget: Budget
) -> list[Any]:
    """`sides` gives each probability and its complement in the kind of number to compute with."""
    first_in: dict[int, int] = {}
    ties = [
        (first_in.setdefault(g, link), link)
        for link, (_, groups) in enumerate(star)
        for g in groups
    ]
    bundles = defaultdict(list)
    for link, bundle in zip(star, components(len(star), ties), strict=True):
        bundles[bundle if link[1] else None].append(link)
    result: list[Any] = [1]
    for links in bundles.values():
        groups = list(dict.fromkeys(group for _, own in links for group in own))
        sums: list[Any] = [0] * (len(links) + 1)
        for states in product((0, 1), repeat=len(groups)):
            is_down = dict(zip(groups, states, strict=True))
            terms = [math.prod(sides[values[group]][down] for group, down in is_down.items())]
            alike = Counter(p for p, own in links if not any(map(is_down.get, own)))
            for p, count in alike.items():
                terms = _convolved(terms, _binomial(sides[p], count), budget)
            sums = [total + term for total, term in zip_longest(sums, terms, fillvalue=0)]
            budget.tick(_STAGE)
        result = _convolved(result, sums, budget)
    return result


def _binomial(sides: tuple[Any, Any], count: int) -> list[Any]:
    ups, downs = (list(accumulate([side] * count, mul, initial=1)) for side in sides)
    ways: list[Any] = [Decimal(1)] if isinstance(sides[0], Decimal) else binomials(count)
    # Making a decimal of each long integer would take longer than all the rest.
    for k in range(len(ways), count + 1):
        ways.append(ways[-1] * (count - k + 1) / k)
    return [ways[k] * ups[k] * downs[count - k] for k in range(count + 1)]


def _convolved(first: list[Any], second: list[Any], budget: Budget) -> list[Any]:
    sums: list[Any] = [0] * (len(first) + len(second) - 1)
    for shift, factor in enumerate(second):
        budget.tick(_STAGE)
        for k, term in enumerate(first, shift):
            sums[k] += term * factor
    return sums


def _least_p(network: Network, k: int, wanted: Fraction, node: Hashable, budget: Budget) -> Any:
    links_only = Network(network.links, network.nodes, groups=network.groups).with_probabilities(1)
    graph, values = Graph.of(links_only), numeric_probabilities(links_only, IRRATIONAL_DIGITS)
    stars = _stars(graph, values)
    counts = Counter(
        stars if node is None else [stars[graph.node_numbers[network.find_node(node)]]]
    )

    def probability(p: Fraction, side: bool, exact: bool) -> Any:
        at_p = ((s, tuple((p, groups) for _, groups in s)) for s in counts)
        known = {star: _distribution(own, values, budget, exact) for star, own in at_p}
        mean = _Distribution(_mean(known, counts))
        return mean.at_least(k) if side else mean.below(k)

    return least_p(lambda p: reaches(wanted, partial(probability, p)))
