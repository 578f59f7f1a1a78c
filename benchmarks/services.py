"""Protection, restoration, hop limits and groups on germany50: python benchmarks/services.py

Graphillion stands beside those that it can express as the supersets of a family of paths.
"""

import math
import random
from functools import partial

import cases
from graphillion import GraphSet, Universe
from sensitivity import row, table, timed

import symrel as sr

LINKS = cases.weighted(cases.topology("sndlib/germany50"), 0.85)
# Aachen to Wuerzburg, and for four routes two of the best-linked cities, Berlin and Karlsruhe.
ENDS, HUBS = [0, 49], [3, 24]


def network() -> sr.Network:
    return sr.Network(LINKS)


def with_ducts(count: int) -> sr.Network:
    """Each group is up to three links that leave one city."""
    rng, net = random.Random(1), network()
    groups = {}
    for city in rng.sample(sorted(net.nodes), count):
        names = [link.name for link in net.links if city in (link.source, link.target)]
        groups[f"duct {city}"] = (0.999, names[:3])
    return net.with_groups(groups)


def scattered(count: int) -> sr.Network:
    """Each group is three links anywhere."""
    rng, net = random.Random(1), network()
    names = [link.name for link in net.links]
    return net.with_groups({str(n): (0.999, rng.sample(names, 3)) for n in range(count)})


def graphillion_within(hops: int) -> float:
    Universe.set_universe([(u, v) for u, v, _ in LINKS], traversal="greedy")
    routes = GraphSet.paths(*ENDS).smaller(hops + 1)
    return GraphSet({}).supergraphs(routes).probability({(u, v): p for u, v, p in LINKS})


EVENTS = {
    "2:2 protection": lambda: sr.protected(network(), HUBS, "2:2"),
    "restoration, N = 2": lambda: sr.restored(network(), ENDS, 2),
    "restoration, N = 2, failing nodes": lambda: sr.restored(
        network().with_probabilities(node_p=0.99994), ENDS, 2
    ),
    "at most 8 hops": lambda: sr.connected(network(), ENDS, max_hops=8),
    "at most 11 hops": lambda: sr.connected(network(), ENDS, max_hops=11),
    "10 groups, each at one city": lambda: sr.connected(with_ducts(10), ENDS),
    "10 groups, scattered": lambda: sr.connected(scattered(10), ENDS),
    "every link as two arcs, all nodes": lambda: sr.connected(
        sr.Network([*LINKS, *((v, u, p) for u, v, p in LINKS)], directed=True)
    ),
}
PEERS = {f"at most {hops} hops": partial(graphillion_within, hops) for hops in (8, 11)}

if __name__ == "__main__":
    table("germany50", "R", "symrel", "Graphillion")
    for name, event in EVENTS.items():
        r, seconds = timed(lambda event=event: sr.probability(event()), 2)
        peer = "–"
        if name in PEERS:
            theirs, their_seconds = timed(PEERS[name])
            assert math.isclose(r, theirs, rel_tol=1e-9), (name, r, theirs)
            peer = f"{their_seconds:.2g} s"
        row(name, f"{r:.9f}", f"{seconds:.2g} s", peer)
