"""Engines to be checked, with and without planted faults. As a script: FAULT CASE.json."""

import json
import sys
from fractions import Fraction
from itertools import product
from math import prod
from pathlib import Path


def brute_force(case):
    """R and Q, each as a sum of its own states."""
    p = {name: Fraction(text) for name, _, _, text in case["links"]}
    p |= {node: Fraction(text) for node, text in case.get("nodes", {}).items()}
    sums = {True: 0.0, False: 0.0}
    for state in product((True, False), repeat=len(p)):
        up = dict(zip(p, state, strict=True))
        arcs = [
            (u, v)
            for name, u, v, _ in case["links"]
            if up[name] and up.get(u, True) and up.get(v, True)
        ]
        arcs += [] if case.get("directed") else [(v, u) for u, v in arcs]
        reached = set(case["terminals"][:1])
        for _ in arcs:
            reached |= {v for u, v in arcs if u in reached}
        sums[reached >= set(case["terminals"])] += prod(
            float(p[n] if up[n] else 1 - p[n]) for n in p
        )
    return sums[True], sums[False]


def drops_parallel_links(case):
    return brute_force(
        case | {"links": list({frozenset(k[1:3]): k for k in case["links"]}.values())}
    )


def swaps_p_and_q(case):
    return brute_force(case | {"links": [[*k[:3], 1 - Fraction(k[3])] for k in case["links"]]})


def subtracts(case):
    r, _ = brute_force(case)
    return r, 1 - r


if __name__ == "__main__":
    print(*globals()[sys.argv[1]](json.loads(Path(sys.argv[2]).read_text())))
