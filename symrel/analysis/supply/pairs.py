"""R and Q between every two nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import localcontext
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations, permutations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from symrel.algebra.lanes import Lanes, matrices_for
from symrel.algebra.rounded import Floats
from symrel.analysis.frequency.outages import Values, by_single_run, solved
from symrel.analysis.supply.each_node import marked_run
from symrel.analysis.values.arrays import LEAST_SURE
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import WIDE_ADVICE, working_probabilities
from symrel.decimals import wide_context
from symrel.engines.marks import MarkedRun
from symrel.errors import InputError
from symrel.events.connectivity import connected, terminal_numbers
from symrel.limits import Budget, Limits
from symrel.model.network import Network, checked_network
from symrel.notation import numbers
from symrel.notation.views import Framed, Tabulated
from symrel.structure.graph import Graph, components, node_name
from symrel.typing import Nodes, Number
from symrel.workers import mapped

if TYPE_CHECKING:
    import networkx as nx

_STAGE = "solving for each pair"
_MOST_LANES, _PAIR_BYTES = 64, 400
# One more first node costs a marked run about this share of what recording it did.
_SHARE_OF_A_RUN = 1 / 50


@dataclass(frozen=True, slots=True)
class Pair:
    """Two nodes and the probability that they are connected, as the result of `pairs` lists them.

    Attributes
    ----------
    source, target
        The nodes' names. With directed links, the source must reach the target.
    reliability, unreliability
        The probabilities that both work and are connected, and that they are not.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b", 0.9), ("b", "c", 0.5)])
    >>> sr.pairs(net, exact=True).pairs[0]
    Pair(source='a', target='c', reliability=Fraction(9, 20), unreliability=Fraction(11, 20))
    """

    source: str
    target: str
    reliability: Number
    unreliability: Number


class PairMatrix(Framed, views="supply"):
    """R or Q between every two nodes, as the result of `pairs` holds them.

    ``matrix[a, b]`` is the value from the node a to the node b, and raises `InputError` for a node
    that is not in the matrix. The diagonal is about whether a node itself works. NumPy takes the
    matrix as an array, and `to_frame` labels it with the nodes' names.

    Attributes
    ----------
    nodes : tuple of str
        The names of the rows, and of the columns.
    values : numpy.ndarray
        The square array. It holds floats, or objects if the values are fractions or any is below
        the range of floats.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b", 0.9), ("b", "c", 0.5)])
    >>> matrix = sr.pairs(net, exact=True).reliability
    >>> matrix["a", "c"], matrix.values.shape
    (Fraction(9, 20), (3, 3))
    """

    def __init__(self, network: Network, nodes: tuple[str, ...], values: NDArray[Any]) -> None:
        self._network, self.nodes, self.values = network, nodes, values
        self._places = {name: place for place, name in enumerate(nodes)}

    def __getitem__(self, pair: tuple[Hashable, Hashable]) -> Number:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"Give two nodes, as in matrix[a, b], not {pair!r}.")
        names = [self._network.node_name(self._network.find_node(node)) for node in pair]
        for name in (name for name in names if name not in self._places):
            raise InputError(f"The node {name!r} is not among those that were asked for.")
        return self.values.item(self._places[names[0]], self._places[names[1]])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<PairMatrix of {len(self.nodes):,} nodes>"


@dataclass(frozen=True, repr=False, eq=False)
class Pairs(Tabulated, views="supply"):
    """R and Q between every two nodes, as `pairs` returns them.

    With directed links a pair is ordered. The values are floats, or fractions with ``exact=True``.
    `to_frame` has a row for each pair, and `plot.pairs` draws a heat map.

    Attributes
    ----------
    nodes
        The nodes' names, in the order of the matrices.
    reliability, unreliability
        The matrices of R and of Q.
    mean_reliability, mean_unreliability
        Their means over all pairs of different nodes.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b", 0.9), ("b", "c", 0.5)])
    >>> sr.pairs(net, exact=True).mean_reliability  # (0.9 + 0.5 + 0.45) / 3
    Fraction(37, 60)
    """

    nodes: tuple[str, ...]
    reliability: PairMatrix
    unreliability: PairMatrix
    mean_reliability: Number
    mean_unreliability: Number
    _is_ordered: bool

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        """All pairs of different nodes, with the highest unreliability first."""
        r, q, names = (
            self.reliability.values.tolist(),
            self.unreliability.values.tolist(),
            self.nodes,
        )
        places = _pairs_of(range(len(names)), self._is_ordered)
        found = (Pair(names[a], names[b], r[a][b], q[a][b]) for a, b in places)
        return tuple(sorted(found, key=_badness))


def _badness(pair: Pair) -> tuple[Any, Any]:
    # Floats that differ only by rounding keep the network's order.
    q, r = (
        float(f"{side:.11g}") if isinstance(side, float) else side
        for side in (pair.unreliability, pair.reliability)
    )
    return -q, r


def _pairs_of(items: Iterable[int], is_ordered: bool) -> list[tuple[int, int]]:
    return list(permutations(items, 2) if is_ordered else combinations(items, 2))


def pairs(
    network: Network | nx.Graph,
    nodes: Nodes | None = None,
    *,
    exact: bool = False,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Pairs:
    """The probability that two nodes are connected, for every two nodes.

    Parameters
    ----------
    network
        A network with numbers for all its probabilities.
    nodes
        The nodes to pair; by default all. Routes may still pass through the others.
    exact
        Whether to give fractions, and not floats.
    executor
        Where to solve the pairs, if they are solved one by one.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    Pairs
        The matrices of R and Q, their means, and the pairs from the worst to the best.

    Raises
    ------
    InputError
        If there are fewer than two nodes, a node is unknown, or a probability is missing or
        symbolic.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    One recorded run serves all the pairs, and is replayed for each node. Where that does not apply
    or does not pay, as with directed links or few nodes, each pair costs one `probability`.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.pairs(sr.Network([("a", "b", 0.9), ("b", "c", 0.5)]), exact=True)
    >>> result.reliability["a", "c"], result.pairs[0].unreliability
    (Fraction(9, 20), Fraction(11, 20))
    """
    budget = Budget(limits, WIDE_ADVICE)
    network = checked_network(network)
    if len(chosen := terminal_numbers(network, nodes)) < 2:
        raise InputError("Pairs need at least two nodes.")
    budget.reserve(len(chosen) ** 2 * _PAIR_BYTES, "The table of pairs")
    graph, values = Graph.of(network), working_probabilities(network, exact)
    far = list(graph.reached(chosen[:1]))[-1]
    sample = connected(network, [network.nodes[node] for node in (chosen[0], far)])
    runs = len(chosen) * (len(chosen) - 1) / 2 / (1 + _SHARE_OF_A_RUN * len(chosen))
    # A few pairs are not worth a mark on every node.
    run = (
        marked_run(graph, 2, range(graph.node_count), sample, runs, budget)
        if len(chosen) > 4
        else None
    )
    if run:
        both = _from_marks(run, graph, chosen, values, exact, budget)
    else:
        both = np.empty((2, len(chosen), len(chosen)), dtype=object)
        places = _pairs_of(range(len(chosen)), network.directed)
        ends = [(network.nodes[chosen[a]], network.nodes[chosen[b]]) for a, b in places]
        found = mapped(partial(_alone, network, exact), ends, executor, budget, _STAGE)
        for (a, b), own in zip(places, found, strict=True):
            both[:, a, b] = _delivered(own, exact)
    for place, node in enumerate(chosen):
        p = Fraction(1) if (element := graph.node_elements[node]) is None else values[element]
        both[:, place, place] = _delivered(Values(p, 1 - p), exact)
        if not network.directed:
            both[:, place, :place] = both[:, :place, place]
    if both.dtype == object and all(isinstance(value, float) for value in both.flat):
        both = both.astype(float)
    names, others = tuple(node_name(network, n) for n in chosen), ~np.eye(len(chosen), dtype=bool)
    r, q = (PairMatrix(network, names, side) for side in both)
    means = (_mean(side[others], exact) for side in both)
    return Pairs(names, r, q, next(means), next(means), network.directed)


def _delivered(own: Values, exact: bool) -> list[Any]:
    return [delivered(side, exact=exact) for side in own[:2]]


def _mean(values: NDArray[Any], exact: bool) -> Any:
    if exact:
        return delivered(values.sum() / len(values), exact=True)
    if values.dtype != object:
        return float(values.mean())
    context = wide_context(20)
    with localcontext(context):
        total = sum(numbers.rounded(value, 17) for value in values)
        return delivered(context.divide(total, len(values)))


def _alone(
    network: Network, exact: bool, ends: tuple[Hashable, Hashable], limits: Limits
) -> Values:
    return by_single_run(connected(network, ends), None, exact, limits)


def _from_marks(
    run: MarkedRun,
    graph: Graph,
    chosen: Sequence[int],
    values: list[Fraction],
    exact: bool,
    budget: Budget,
) -> NDArray[Any]:
    """R and Q above the diagonal. With one node's mark turned on, a replay gives its whole row."""
    size = len(chosen)
    both, unsure = np.zeros((2, size, size)), list(range(size - 1))
    if not exact:
        _fill_in_lanes(both, run, graph, chosen, values, budget)
        parts = components(graph.node_count, graph.ends)
        is_apart = np.not_equal.outer(*[np.take(parts, chosen)] * 2)
        is_small = np.triu((both.min(axis=0) < LEAST_SURE) & ~is_apart, 1)
        unsure = is_small.any(axis=1).nonzero()[0].tolist()
    both = both.astype(object) if unsure else both
    for done, row in enumerate(unsure):
        budget.tick(_STAGE, done / len(unsure))
        marks = [Fraction(node == chosen[row]) for node in range(graph.node_count)]

        def later(algebra: Any, row: int = row) -> list[tuple[Any, Any]]:
            found = run.by_node(algebra, budget.quiet())
            return [found[node] for node in chosen[row + 1 :]]

        for column, own in enumerate(solved(later, values + marks, None, exact, budget), row + 1):
            both[:, row, column] = _delivered(own, exact)
    return both


def _fill_in_lanes(
    both: NDArray[Any],
    run: MarkedRun,
    graph: Graph,
    chosen: Sequence[int],
    values: list[Fraction],
    budget: Budget,
) -> None:
    tape = run.tape
    weights: NDArray[Any] = np.array(Floats(values).weights).reshape(-1, 3)
    lane_bytes = 8 * (12 * tape.longest + 2 * len(tape.operations) + tape.rows)
    budget.reserve(lane_bytes, "The tables for one node")
    count, matrices = (
        min(_MOST_LANES, max(1, budget.memory // (4 * lane_bytes))),
        matrices_for(tape),
    )
    for start in range(0, len(chosen), count):
        budget.tick(_STAGE, start / len(chosen))
        marks = np.equal.outer(range(graph.node_count), chosen[start : start + count])
        up, down = (
            np.vstack([weights[:, [side]].repeat(marks.shape[1], axis=1), own])
            for side, own in enumerate((marks, ~marks))
        )
        found: NDArray[Any] = np.array(run.by_node(Lanes(up, down, matrices), budget.quiet()))
        both[:, start : start + count] = np.minimum(found[list(chosen)], 1).transpose(1, 2, 0)
