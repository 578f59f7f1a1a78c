"""Where to draw each node: at its coordinates, in layers, or as far from others as in hops."""

import math
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from symrel.model.geometry import position_of
from symrel.model.network import Network
from symrel.plot.layers import in_layers
from symrel.structure.graph import Graph

Points: TypeAlias = NDArray[np.float64]

_PIVOTS, _ROUNDS, _MOST_REFINED = 40, 200, 1_000


def positions(network: Network) -> Points:
    """A row (x, y) for each node. One without coordinates lies among its neighbours."""
    if "_positions" not in vars(network):
        vars(network)["_positions"] = _placed(network)
    points: Points = vars(network)["_positions"]
    return points


def _placed(network: Network) -> Points:
    graph = Graph.of(network)
    found = map(position_of, network.node_records)
    points = np.array([point or (math.nan, math.nan, 0) for point in found]).reshape(-1, 3)
    known = np.isfinite(points).all(axis=1)
    if 2 * known.sum() <= len(known) or len(np.unique(points[known], axis=0)) < 2:
        if (layered := in_layers(graph)) is not None:
            return layered
        points = _by_distances(graph)
        # The first node goes to the left and to the top, where reading starts.
        return points * np.where(points[0] > points.mean(axis=0), (-1, 1), (1, -1))
    if points[known, 2].all():
        points[:, 0] *= math.cos(math.radians(min(80, abs(points[known, 1].mean()))))
    return _filled_in(graph, points[:, :2], known)


def _filled_in(graph: Graph, points: Points, known: NDArray[np.bool_]) -> Points:
    points[~known] = points[known].mean(axis=0)
    tails, heads = (
        np.array([*graph.ends, *((v, u) for u, v in graph.ends)], dtype=int).reshape(-1, 2).T
    )
    degrees = np.bincount(tails, minlength=len(points))
    free = ~known & (degrees > 0)
    for _ in range(_ROUNDS if free.any() else 0):
        sums = np.zeros_like(points)
        np.add.at(sums, tails, points[heads])
        points[free] = (points[free] + sums[free] / degrees[free, None]) / 2
    # A leaf would lie on its neighbour.
    angles = np.arange(np.count_nonzero(~known)) * 2.4
    points[~known] += (
        np.ptp(points, axis=0).max() / 60 * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    )
    return points


def _by_distances(graph: Graph) -> Points:
    """Scaling from a few pivots, refined by stress majorisation. NetworkX's like needs SciPy."""
    count = graph.node_count
    if count < 3:
        return np.array([(node, 0.0) for node in range(count)]).reshape(-1, 2)
    both_ways = replace(graph, one_way=(False,) * len(graph.ends))
    pivots = range(count) if count <= _MOST_REFINED else range(0, count, count // _PIVOTS)
    hops = np.full((len(pivots), count), math.nan)
    for row, pivot in zip(hops, pivots, strict=True):
        reached = both_ways.reached([pivot])
        row[list(reached)] = [distance for distance, _ in reached.values()]
    hops[np.isnan(hops)] = np.nanmax(hops) + 1
    centred = hops**2 - (hops**2).mean(axis=0) - (hops**2).mean(axis=1)[:, None] + (hops**2).mean()
    _, sizes, directions = np.linalg.svd(centred, full_matrices=False)
    points: Points = directions[:2].T * np.sqrt(sizes[:2] / 2)
    if count <= _MOST_REFINED:
        points += np.random.default_rng(0).normal(0, 0.1, points.shape)
        weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
        for _ in range(_ROUNDS if count < 300 else _ROUNDS // 5):
            x, y = (axis[:, None] - axis for axis in points.T)
            push = weights * hops / (np.hypot(x, y) + 1e-9)
            wanted = weights @ points + push.sum(axis=1)[:, None] * points - push @ points
            points = (points + 3 * wanted / weights.sum(axis=1)[:, None]) / 4
    return points
