"""Check two numeric engines against exact answers: Graphillion, and a small Monte Carlo engine."""

import random
from importlib.util import find_spec

import networkx as nx

import symrel as sr

SAMPLES = 400
rng = random.Random(1)


def monte_carlo(case):
    terminals, hits = case["terminals"], 0
    for _ in range(SAMPLES):
        parts = nx.utils.UnionFind(terminals)
        for _, u, v, p in case["links"]:
            if rng.random() < float(p):
                parts.union(u, v)
        hits += len({parts[terminal] for terminal in terminals}) == 1
    return hits / SAMPLES


def graphillion(case):
    from graphillion import GraphSet, Universe

    p = {(u, v): float(works) for _, u, v, works in case["links"]}
    Universe.set_universe(list(p))
    r = GraphSet.reliability(p, case["terminals"])
    return r, 1 - r


print("Monte Carlo:", sr.verify(monte_carlo, samples=SAMPLES, per_kind=4), sep="\n", end="\n\n")

if find_spec("graphillion"):
    # It takes only simple, connected graphs. It has no function for Q, and 1 - R loses the digits.
    result = sr.verify(graphillion, skip=["parallel", "loops", "components"])
    print("Graphillion:", result, sep="\n")
else:
    print("Graphillion is not installed: pip install graphillion")
