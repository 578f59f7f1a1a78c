"""How well each node is supplied, and the indices of the power industry."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from typing import Any

from symrel.analysis.formulas.symbolic_values import as_one_fraction
from symrel.analysis.frequency.outages import Values
from symrel.analysis.sums.means import mean
from symrel.analysis.supply.each_node import load_values
from symrel.analysis.values.precision import delivered, delivered_beside_symbols
from symrel.analysis.values.probability import WIDE_ADVICE, element_probabilities
from symrel.decimals import as_decimal, wide_context
from symrel.events.supply import Feed, node_numbers
from symrel.limits import Budget, Limits
from symrel.model.devices import checked_switching
from symrel.model.failure.element_probabilities import has_symbols
from symrel.model.failure.repairs import NOT_ONCE, missing_repairs, repair_hours
from symrel.model.network import Network, checked_network
from symrel.model.scenarios import ALWAYS, checked_scenarios, with_exposed_nodes
from symrel.model.sources import default_sources
from symrel.model.system import as_once, is_once
from symrel.model.weights import node_weights
from symrel.notation import numbers
from symrel.notation.units import HOURS
from symrel.notation.views import Tabulated
from symrel.structure.graph import node_name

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
    to_sources: bool = False
    has_devices: bool = False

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
    devices: object = None,
    switching_time: object = None,
    scenarios: object = None,
    to_sources: bool = False,
    exact: bool = False,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Supply:
    """The probability that each node is reached from some working source, worst first.

    Without `sources`, they are the reservoirs, tanks and generators of the file. `weights`, such as
    customers or demand, is a mapping, an array or the name of an attribute; by default each node
    but the sources counts 1. `mttr` is as in `importance`. Symbols give factored fractions, with
    the nodes in their own order. `devices`, `switching_time` and `scenarios` are as in `weighted`,
    and `to_sources` as in `supplied`. All nodes come from one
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
    feed = Feed(feeding := node_numbers(network, given, "sources"), bool(to_sources))
    sizes, cases = node_weights(network, weights, feeding), [ALWAYS]
    if scenarios is not None:
        cases = list(checked_scenarios(network, scenarios))
        network = as_once(checked_network(with_exposed_nodes(network, cases)))
    switching = checked_switching(network, devices, switching_time, mttr)
    hours = repair_hours(network, mttr)
    missing = missing_repairs(network, element_probabilities(network, exact), hours)
    missing = NOT_ONCE if is_once(network) else missing
    each = [
        load_values(
            own,
            feed,
            range(len(own.nodes)),
            element_probabilities(own, exact),
            None if missing else hours,
            switching,
            exact,
            budget,
            executor,
        )
        for own in (case.applied(network) for case in cases)
    ]
    found = each[0]
    if len(cases) > 1:
        with localcontext(wide_context(30)):
            chances = [case.probability for case in cases]
            found = [
                Values(*(mean(chances, side) for side in zip(*own, strict=True)))
                for own in zip(*each, strict=True)
            ]
    year = None if is_once(network) else _YEAR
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
                deliver(year and found[node].fails * 60 * year),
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
            saidi_hours=deliver(unserved * year / total if total and year else None),
            caidi_hours=deliver(unserved * _YEAR / outages if outages else None),
            left_out={"outages": missing} if missing else {},
            to_sources=feed.to_sources,
            has_devices=switching is not None,
        )


def _worst_first(found: list[Values]) -> list[int]:
    def badness(node: int) -> tuple[Decimal, Decimal]:
        # Values that differ only by rounding keep the network's order.
        holds, fails = (numbers.rounded(side, 11) for side in found[node][:2])
        return -fails, holds

    return sorted(range(len(found)), key=badness)
