"""A layered network, such as a fat tree, drawn in rows with few crossings (Sugiyama's method)."""

from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from symrel.structure.graph import Graph

_MOST_LAYERS, _FEWEST_NODES, _SWEEPS = 6, 6, 4
# At most this share of the links may lie within a layer.
_WITHIN = 0.2
_HEIGHT = 0.6


def in_layers(graph: Graph) -> NDArray[np.float64] | None:
    """A row (x, y) for each node, or None if the network has no layers.

    The nodes with the fewest neighbours are the lowest layer. What tells a layered network from a
    grid is that most of its nodes share all their neighbours above, or below, with another.
    """
    both_ways = replace(graph, one_way=(False,) * len(graph.ends))
    around = [{other for _, other in links} for links in both_ways.links_at]
    fewest = min(map(len, around), default=0)
    reached = both_ways.reached(node for node, own in enumerate(around) if len(own) == fewest)
    if not fewest or len(reached) < max(graph.node_count, _FEWEST_NODES):
        return None
    layer = [reached[node][0] for node in range(graph.node_count)]
    sides = [
        [frozenset(n for n in own if layer[n] == layer[node] + way) for way in (-1, 1)]
        for node, own in enumerate(around)
    ]
    counts = Counter((way, own) for pair in sides for way, own in enumerate(pair) if len(own) > 1)
    twins = sum(any(counts[way, own] > 1 for way, own in enumerate(pair)) for pair in sides)
    within = sum(layer[u] == layer[v] for u, v in graph.ends)
    is_layered = 2 * twins >= sum(len(own) > 1 for own in around) and twins > 1
    if not is_layered or max(layer) >= _MOST_LAYERS or within > _WITHIN * len(graph.ends):
        return None
    rows = [[n for n, own in enumerate(layer) if own == level] for level in range(max(layer) + 1)]
    x = np.zeros(graph.node_count)

    def arrange(row: list[int], side: int | None) -> None:
        """Each node goes above, or below, the middle of its neighbours."""
        if side is not None:
            row.sort(key=lambda node: round(np.mean(x[list(sides[node][side]) or node]), 9))
        x[row] = (np.arange(len(row)) + 0.5) / len(row)

    for row in rows:
        arrange(row, None)
    for _ in range(_SWEEPS):
        for row in rows[-2::-1]:
            arrange(row, 1)
        for row in rows[1:]:
            arrange(row, 0)
    return np.stack([x, np.array(layer) * _HEIGHT / max(max(layer), 2)], axis=1)
