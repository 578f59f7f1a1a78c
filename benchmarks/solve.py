"""Solve one case with one tool, and print the answer, the time and the peak memory as JSON.

The clock covers all from a list of links to the answer, and no import.
"""

import json
import random
import re
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

from cases import CASES, Case, weighted

Rows = list[tuple[int, int, float]]
Solver = Callable[[Rows], object]

MEMORY_LIMIT = 12 * 10**9


def terminals(case: Case, rows: Rows) -> list[int]:
    nodes = sorted({node for u, v, _ in rows for node in (u, v)})
    return [nodes[0], nodes[-1]] if case.ends else nodes


def symrel_solver(case: Case) -> Solver:
    import symrel as sr

    def solve(rows: Rows) -> object:
        network = sr.Network(random.Random(2).sample(rows, len(rows)))
        ends = terminals(case, rows) if case.ends else None
        up = sr.connected(network.with_probabilities(node_p=case.node_p), ends)
        return sr.polynomial(up).counts if case.polynomial else float(sr.probability(up))

    return solve


def graphillion_solver(case: Case, traversal: str) -> Solver:
    from graphillion import GraphSet, Universe

    def solve(rows: Rows) -> object:
        # It has no parallel links, so they are merged for it.
        p: dict[tuple[int, int], float] = {}
        for u, v, works in rows:
            link = min(u, v), max(u, v)
            p[link] = 1 - (1 - p.get(link, 0)) * (1 - works)
        Universe.set_universe(list(p), traversal=traversal)
        if case.polynomial:
            working = GraphSet.connected_components(terminals(case, rows))
            return [working.graph_size(size).len() for size in range(len(p) + 1)]
        return float(GraphSet.reliability(p, terminals(case, rows)))

    return solve


def peak_bytes() -> int:
    # getrusage would also count the parent's memory at the time of the fork.
    status = Path("/proc/self/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024


def main(name: str, tool: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    case = CASES[name]
    networks = [weighted(make(), case.least_p) for make in case.networks]
    solve = symrel_solver(case) if tool == "symrel" else graphillion_solver(case, tool)
    start = time.perf_counter()
    answers = list(map(solve, networks))
    seconds = time.perf_counter() - start
    print(json.dumps({"answers": answers, "seconds": seconds, "bytes": peak_bytes()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
