"""How well each node is supplied, and the indices of the power industry."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from symrel.analysis.formulas.symbolic_values import as_one_fraction
from symrel.analysis.frequency.outages import Values, by_single_run, solved
from symrel.analysis.supply.each_node import marked_run
from symrel.analysis.values.precision import delivered, delivered_beside_symbols
from symrel.analysis.values.probability import WIDE_ADVICE, element_probabilities
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError, note
from symrel.events.supply import node_numbers, supplied
from symrel.limits import Budget, Limits
from symrel.model.arguments.amounts import amount, attribute
from symrel.model.arguments.arrays import as_mapping
from symrel.model.failure.element_probabilities import has_symbols
from symrel.model.failure.repairs import missing_repairs, repair_hours
from symrel.model.network import Network, checked_network
from symrel.model.sources import default_sources
from symrel.notation import numbers
from symrel.notation.text import suggestion
from symrel.notation.units import HOURS
from symrel.notation.views import Tabulated
from symrel.structure.graph import Graph, node_name
from symrel.workers import mapped

_YEAR = int(HOURS["years"])


@dataclass(frozen=True)
class NodeSupply:
    """One node. It is supplied while it works and is reached from a working source."""

    name: str
    reliability: Any
    unreliability: Any
    downtime_minutes_per_year: Any
    outages_per_year: Any
    weight: Any
    is_source: bool


@dataclass(frozen=True, repr=False)
class Supply(Tabulated, views="supply"):
    """`nodes` has the worst first; `result[node]` gives one of them.

    `expected_unserved` is the mean weight that is cut off, of `total_weight`. For a unit of weight,
    `saifi` counts the outages in a year and `saidi_hours` sums their length; `caidi_hours` is the
    mean length of one. Without repair times two of those are None, and `left_out` says why.
    """

    network: Network
    sources: tuple[str, ...]
    nodes: tuple[NodeSupply, ...]
    expected_unserved: Any
    total_weight: Any
    saifi: Any
    saidi_hours: Any
    caidi_hours: Any
    left_out: Mapping[str, str]

    @cached_property
    def _by_name(self) -> dict[str, NodeSupply]:
        return {node.name: node for node in self.nodes}

    def __getitem__(self, node: Hashable) -> NodeSupply:
        return self._by_name[self.network.node_name(self.network.find_node(node))]


def supply(
    network: Network,
    sources: Iterable[Hashable] | None = None,
    *,
    weights: object = None,
    mttr: object = None,
    exact: bool = False,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Supply:
    """The probability that each node is reached from some working source, worst first.

    Without `sources`, they are the reservoirs, tanks and generators of the file. `weights`, such as
    customers or demand, is a mapping, an array or the name of an attribute; by default each node
    but the sources counts 1. `mttr` is as in `importance`. Symbols give factored fractions, with
    the nodes in their own order. Switching and protection are not modelled. All nodes come from one
    pass; where that does not pay, as in a dense network, each is solved alone, on the `executor`
    if there is one.

    >>> import symrel as sr
    >>> net = sr.Network([("well", "a", 0.9), ("a", "b", 0.9)])
    >>> result = sr.supply(net, ["well"], weights={"a": 10, "b": 100}, exact=True)
    >>> result.nodes[0].name, result["b"].unreliability, result.expected_unserved
    ('b', Fraction(19, 100), Fraction(20, 1))
    """
    budget = Budget(limits, WIDE_ADVICE)
    network = checked_network(network)
    given = default_sources(network) if sources is None else sources
    feeding = node_numbers(network, given, "sources")
    sizes, values = _weights(network, weights, feeding), element_probabilities(network, exact)
    hours = repair_hours(network, mttr)
    missing = missing_repairs(network, values, hours)
    rates = None if missing else [_YEAR / time if time else Fraction(0) for time in hours]
    found = _each_node(network, feeding, values, rates, exact, executor, budget)
    is_written = any(numbers.is_expression(own.holds) for own in found)
    form = delivered if has_symbols(network) else delivered_beside_symbols

    def deliver(value: Any) -> Any:
        return None if value is None else form(as_one_fraction(value, budget), exact=exact)

    with localcontext(wide_context(30)):
        order = range(len(found)) if is_written else _worst_first(found)
        shares: list[Any] = sizes if exact or is_written else list(map(as_decimal, sizes))
        nodes = [
            NodeSupply(
                node_name(network, node),
                deliver(found[node].holds),
                deliver(found[node].fails),
                deliver(found[node].fails * 60 * _YEAR),
                deliver(found[node].outages),
                deliver(shares[node]),
                node in feeding,
            )
            for node in order
        ]
        total, pairs = sum(shares), list(zip(shares, found, strict=True))
        unserved = sum(share * own.fails for share, own in pairs)
        outages = None if missing else sum(share * own.outages for share, own in pairs)
        return Supply(
            network,
            tuple(node_name(network, node) for node in feeding),
            tuple(nodes),
            deliver(unserved),
            deliver(total),
            saifi=deliver(outages / total if total and outages is not None else None),
            saidi_hours=deliver(unserved * _YEAR / total if total else None),
            caidi_hours=deliver(unserved * _YEAR / outages if outages else None),
            left_out={"outages": missing} if missing else {},
        )


def _worst_first(found: list[Values]) -> list[int]:
    def badness(node: int) -> tuple[Decimal, Decimal]:
        # Values that differ only by rounding keep the network's order.
        holds, fails = (numbers.rounded(side, 11) for side in found[node][:2])
        return -fails, holds

    return sorted(range(len(found)), key=badness)


def _weights(network: Network, given: object, sources: Sequence[int]) -> list[Fraction]:
    records = network.node_records
    values: list[object]
    if isinstance(given, str):
        values = [attribute(node.attributes, given) for node in records]
        if all(value is None for value in values):
            known = {name for node in records for name in node.attributes}
            raise InputError(f"No node has a {given!r}. {suggestion(given, sorted(known))}")
        if doubtful := _thousands_or_decimals(values):
            note(
                f"The {given} {doubtful!r} was read with a decimal point. If that separates "
                f"thousands, read the file with node_columns={{'weight': {given!r}}}."
            )
    elif given is None and any("weight" in node.traits for node in records):
        values = [node.traits.get("weight") for node in records]
    elif given is None:
        values = [int(node not in sources) for node in range(len(records))]
    elif isinstance(named := as_mapping(given, network.nodes, "node", network.find_node), Mapping):
        by_key = {network.find_node(name): value for name, value in named.items()}
        values = [by_key.get(key) for key in network.nodes]
    else:
        raise InputError(f"weights must be a mapping, an array or an attribute's name: {given!r}.")
    return [
        amount(0 if value is None else value, f"The weight of node {node_name(network, node)!r}")
        for node, value in enumerate(values)
    ]


def _thousands_or_decimals(values: Sequence[object]) -> str:
    """A text such as 1.200, unless another shows that the point is the decimal mark."""
    pointed = [value for value in values if isinstance(value, str) and "." in value]
    are_alike = all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in pointed)
    return pointed[0] if pointed and are_alike else ""


def _each_node(
    network: Network,
    sources: Sequence[int],
    values: list[Fraction],
    rates: list[Fraction] | None,
    exact: bool,
    executor: Executor | None,
    budget: Budget,
) -> list[Values]:
    graph, keys = Graph.of(network), [network.nodes[node] for node in sources]
    rooted, numbers_in = graph.with_one_root(sources)
    sample = supplied(network, keys, [network.nodes[list(graph.reached(sources))[-1]]])
    if run := marked_run(rooted, 1, sample, graph.node_count, budget):
        marks = [Fraction(0)] * rooted.node_count
        by_node = partial(run.by_node, budget=budget)
        found = solved(
            by_node, values + marks, None if rates is None else rates + marks, exact, budget
        )
        return [found[number] for number in numbers_in]
    alone = partial(_alone, network, keys, rates, exact)
    return mapped(alone, network.nodes, executor, budget, "solving for each node")


def _alone(
    network: Network,
    sources: list[Hashable],
    rates: list[Fraction] | None,
    exact: bool,
    load: Hashable,
    limits: Limits,
) -> Values:
    return by_single_run(supplied(network, sources, [load]), rates, exact, limits)
