"""How often a 95% interval holds the exact answer: python benchmarks/intervals.py [CASES]

The networks are small enough to solve, and too wide for an estimate to be exact. Two tables count
the elements whose share of Q lies within the error of its estimate: of one event, and of a sum.
"""

import random
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from statistics import fmean as mean
from unittest import mock

import networkx as nx
from sensitivity import row, table

import symrel as sr

GRAPHS = [
    lambda seed: nx.grid_2d_graph(9, 9),
    lambda seed: nx.grid_2d_graph(5, 6, periodic=True),
    lambda seed: nx.random_regular_graph(3, 60, seed),
    lambda seed: nx.random_regular_graph(4, 30, seed),
    lambda seed: nx.hypercube_graph(4),
    lambda seed: nx.complete_graph(10),
    lambda seed: nx.connected_watts_strogatz_graph(40, 4, 0.25, seed=seed),
]
LEVELS = [0.5, 0.2, 0.1, 1e-2, 1e-3, 1e-6, 1e-9]
EXACT_LIMITS = sr.Limits(memory=3 * 10**9)


def case(seed):
    """An event, and the kinds that it is of."""
    rng = random.Random(seed)
    net = sr.Network.from_networkx(nx.convert_node_labels_to_integers(rng.choice(GRAPHS)(seed)))
    level, spread = rng.choice(LEVELS), rng.choice(["equal p", "unequal p", "one weak link"])
    q = [level * (10 ** -rng.uniform(0, 2) if spread == "unequal p" else 1) for _ in net.links]
    q[rng.randrange(len(q))] = 0.5 if spread == "one weak link" else q[0]
    failing = rng.sample(net.nodes, rng.choice([0, 0, 3]))
    net = net.with_probabilities(q=q, node_q=dict.fromkeys(failing, level / 10))
    count = rng.choice([2, 4, None])
    kinds = [
        f"q = {level:g}",
        spread,
        f"{count or 'all'} terminals",
        *["failing nodes"] * bool(failing),
    ]
    return sr.connected(net, count and rng.sample(net.nodes, count)), kinds


def trial(seed):
    event, kinds = case(seed)
    method = ("resampled-sweep", "sampling")[seed % 2]
    found = sr.estimate(event, error=0.02, seed=seed, method=method, limits=sr.Limits(seconds=3))
    if found.unreliability < found.reliability:
        q = sr.probability(~event, method="decomposition", limits=EXACT_LIMITS)
        is_held = found.unreliability_lower <= q <= found.unreliability_upper
    else:
        r = sr.probability(event, method="decomposition", limits=EXACT_LIMITS)
        is_held = found.reliability_lower <= r <= found.reliability_upper
    return ["all", method, *kinds], (bool(is_held),)


def share_trial(seed):
    """The part of the shares that is held: of all, and of the five that look largest."""
    event, kinds = case(seed)
    method = ("resampled-sweep", "sampling")[seed % 2]
    # No public option picks the method for importance.
    with mock.patch.object(import_module(sr.importance.__module__), "AUTO", method):
        found = sr.importance(event, estimate=True, seed=seed, limits=sr.Limits(seconds=3))
    return ["all", method, *kinds], held_shares(found, sr.importance(event, limits=EXACT_LIMITS))


def held_shares(found, truth):
    told = [e for e in found.elements if e.criticality_error is not None]
    held = [
        abs(e.criticality - truth[e.name].criticality) <= e.criticality_error
        for e in sorted(told, key=lambda e: -e.criticality)
    ]
    return mean(held), mean(held[:5])


def sum_trial(seed):
    """The same for all nodes as loads of random weights, and whether the mean is held."""
    (event, kinds), rng = case(seed), random.Random(seed)
    source, *loads = event.network.nodes
    events = [sr.supplied(event.network, [source], [load]) for load in loads]
    total = sr.weighted(events, [rng.choice([1, 10, 100]) for _ in loads])
    try:
        truth = sr.importance(total, limits=sr.Limits(seconds=10, memory=3 * 10**9))
    except sr.LimitError:
        return [], ()
    found = sr.importance(total, estimate=True, seed=seed, limits=sr.Limits(seconds=3))
    low, high = found.estimate.unreliability_lower, found.estimate.unreliability_upper
    return ["all", kinds[0]], (low <= truth.unreliability <= high, *held_shares(found, truth))


def tabulate(work, cases, *columns):
    results = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for kinds, held in pool.map(work, range(cases)):
            for kind in kinds:
                results[kind].append(held)
    table("cases", "count", *columns)
    for kind, held in sorted(results.items()):
        row(kind, len(held), *(f"{mean(own):.1%}" for own in zip(*held, strict=True)))


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 480
    tabulate(share_trial, count // 3, "shares that are held", "of the five largest")
    tabulate(sum_trial, count // 3, "means of loads that are held", "shares", "the five largest")
    tabulate(trial, count, "intervals that hold the truth")
