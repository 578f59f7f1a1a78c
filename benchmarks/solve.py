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

from cases import CASES, Case, Link, probabilities

Answer = float | list[int]
Solver = Callable[[dict[Link, float]], Answer]

MEMORY_LIMIT = 12 * 10**9


def symrel_solver(case: Case) -> Solver:
    import symrel as sr

    def solve(p: dict[Link, float]) -> Answer:
        rows = [(u, v, value) for (u, v), value in p.items()]
        random.Random(2).shuffle(rows)
        up = sr.connected(sr.Network(rows))
        return sr.polynomial(up).counts if case.polynomial else float(sr.probability(up))

    return solve


def graphillion_solver(case: Case, traversal: str) -> Solver:
    from graphillion import GraphSet, Universe

    def solve(p: dict[Link, float]) -> Answer:
        Universe.set_universe(list(p), traversal=traversal)
        nodes = sorted({node for link in p for node in link})
        if case.polynomial:
            working = GraphSet.connected_components(nodes)
            return [working.graph_size(size).len() for size in range(len(p) + 1)]
        return float(GraphSet.reliability(p, nodes))

    return solve


def peak_bytes() -> int:
    # getrusage would also count the parent's memory at the time of the fork.
    status = Path("/proc/self/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024


def main(name: str, tool: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    case = CASES[name]
    p = probabilities(case.links())
    solve = symrel_solver(case) if tool == "symrel" else graphillion_solver(case, tool)
    start = time.perf_counter()
    answer = solve(p)
    seconds = time.perf_counter() - start
    print(json.dumps({"answer": answer, "seconds": seconds, "bytes": peak_bytes()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
