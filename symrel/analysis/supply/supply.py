"""How well each node is supplied, and the indices of the power industry."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symrel.analysis.formulas.symbolic_values import as_one_fraction
from symrel.analysis.frequency.outages import Values
from symrel.analysis.sums.means import mean
from symrel.analysis.supply.each_node import load_values
from symrel.analysis.values.precision import delivered, delivered_beside_symbols
from symrel.analysis.values.probability import element_probabilities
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
from symrel.remedies import Advice
from symrel.structure.graph import node_name

if TYPE_CHECKING:
    from datetime import timedelta

    import networkx as nx

    from symrel.events.weighted import Scenarios
    from symrel.typing import Hours, Nodes, NumberLike, PerItem, Table, Value

_ADVICE = Advice(
    "An estimate ({estimate}) of the loads by weight takes any network, and lists each."
)
_YEAR = int(HOURS["years"])


@dataclass(frozen=True)
class NodeSupply:
    """The supply of one node, as the result of `supply` holds it.

    Attributes
    ----------
    name
        The node's name.
    reliability, unreliability
        The probabilities that it works and is reached from a working source, and that it is not.
    downtime_minutes_per_year
        Its time without supply. It is None for chances on one occasion, as with scenarios.
    outages_per_year
        How often it loses supply. It is None without repair times, and on one occasion.
    weight
        What it counts in the indices, such as its customers.
    is_source
        Whether it is one of the sources.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("well", "a", 0.9), ("a", "b", 0.9)])
    >>> node = sr.supply(net, ["well"], exact=True)["a"]
    >>> node.unreliability, node.downtime_minutes_per_year
    (Fraction(1, 10), Fraction(52560, 1))
    """

    name: str
    reliability: Value
    unreliability: Value
    downtime_minutes_per_year: Value | None
    outages_per_year: Value | None
    weight: Value
    is_source: bool


@dataclass(frozen=True, repr=False)
class Supply(Tabulated, views="supply"):
    """The supply of every node, with the indices of the power industry, as `supply` returns it.

    ``result[node]`` gives one node's figures. The values are floats, fractions with
    ``exact=True``, or SymPy expressions if the input has symbols. `to_frame` has a row for each
    node, and `plot.supply` draws a map.

    Attributes
    ----------
    network
        The network.
    sources
        The names of the sources.
    nodes
        Each node's figures, with the worst first. With symbolic probabilities they keep their own
        order.
    expected_unserved
        The weight that is cut off, on average.
    total_weight
        The sum of the nodes' weights.
    saifi
        The outages of any length in a year, averaged over the weights. It needs repair times.
    saidi_hours
        The hours without supply in a year, averaged over the weights.
    caidi_hours
        The mean length of one outage, SAIDI over SAIFI. It needs repair times. All three indices
        are None for chances on one occasion, and if the weights add up to 0.
    left_out
        Under ``"outages"``, why those could not be counted.
    to_sources
        Whether each node must reach a source, and not a source the node.
    has_devices
        Whether switching and protection were modelled.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.supply(sr.Network([("well", "a", 0.99)]), ["well"], mttr=12, exact=True)
    >>> result.saidi_hours, result.saifi, result.caidi_hours
    (Fraction(438, 5), Fraction(73, 10), Fraction(12, 1))
    """

    network: Network
    sources: tuple[str, ...]
    nodes: tuple[NodeSupply, ...]
    expected_unserved: Value
    total_weight: Value
    saifi: Value | None
    saidi_hours: Value | None
    caidi_hours: Value | None
    left_out: Mapping[str, str]
    to_sources: bool = False
    has_devices: bool = False

    @cached_property
    def _by_name(self) -> dict[str, NodeSupply]:
        return {node.name: node for node in self.nodes}

    def __getitem__(self, node: Hashable) -> NodeSupply:
        return self._by_name[self.network.node_name(self.network.find_node(node))]


def supply(
    network: Network | nx.Graph,
    sources: Nodes | None = None,
    *,
    weights: PerItem | None = None,
    mttr: Hours | None = None,
    devices: Table | None = None,
    switching_time: NumberLike | timedelta | None = None,
    scenarios: Scenarios | None = None,
    to_sources: bool = False,
    exact: bool = False,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Supply:
    """The probability that each node is reached from some working source, with SAIDI and SAIFI.

    Parameters
    ----------
    network
        The network. Its probabilities may be symbolic, which gives factored fractions.
    sources
        The nodes that feed it. By default they are the reservoirs, tanks, inflows or generators of
        its file, and a note says which were taken.
    weights
        What each node counts, such as customers or demand: a mapping, an array in the order of the
        nodes, or the name of an attribute. A node with no value counts 0. By default they are the
        file's weights, or else 1 for each node but the sources.
    mttr
        The mean times to repair, in hours or as durations: one for all elements, an array in their
        order, or a mapping from elements or classes. By default they are the file's. The
        outages, SAIFI and CAIDI need one for every element that can fail.
    devices, switching_time
        The valves, switches, breakers, fuses and ties, and the hours until they are set, as in
        `weighted`. Without devices, a node is out only while it has no route, so a real feeder
        whose breaker trips for every fault has a higher SAIFI.
    scenarios
        Situations with other probabilities, as in `weighted`. The results are then chances on one
        occasion.
    to_sources
        With directed links, whether each node must reach a source, as for reaching a hospital.
    exact
        Whether numbers give fractions, and not floats.
    executor
        Where to solve the nodes, if they are solved one by one.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    Supply
        Each node's figures, the worst first, and the indices over all of them.

    Raises
    ------
    InputError
        If there is no source, a node is unknown, a probability is missing, or a weight or a row of
        a table is wrong.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    supplied : The event that all of some loads are supplied.
    weighted : The same sum of loads, for `importance`, `improve` and `report`.

    Notes
    -----
    All nodes come from one pass, which takes a few times as long as one load. Where that does not
    pay, as in a dense network, each node is solved alone.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("well", "a", 0.9), ("a", "b", 0.9)])
    >>> result = sr.supply(net, ["well"], weights={"a": 10, "b": 100}, exact=True)
    >>> result.nodes[0].name, result["b"].unreliability, result.expected_unserved
    ('b', Fraction(19, 100), Fraction(20, 1))
    """
    budget = Budget(limits, _ADVICE if devices is None else "")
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
    every, repairs, each = range(len(network.nodes)), None if missing else hours, []
    with budget.advising():
        for own in (case.applied(network) for case in cases):
            values = element_probabilities(own, exact)
            each.append(
                load_values(own, feed, every, values, repairs, switching, exact, budget, executor)
            )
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
