"""One-way streets, and causes at any size: python benchmarks/streets.py

The unit T is Graphillion's time for the 12x12 grid. Its answer for one-way streets is the
probability of the supersets of the directed paths, in a process that may take 60 s.
"""

import math
import multiprocessing
import resource
from functools import partial

import cases
from run import TIME_LIMIT, measure
from sensitivity import POWER_GRID, network, row, table, timed
from solve import MEMORY_LIMIT

import symrel as sr

TOWN = cases.KDL.parents[1] / "field/real/osmnx_town.graphml"


def one_way_grid(size: int) -> list[tuple[int, int]]:
    """Streets in alternating directions. Those along the first row and column lead away from 0."""
    lines = ((u // size if v == u + 1 else u % size, u, v) for u, v in cases.grid(size, size))
    return [(v, u) if line % 2 else (u, v) for line, u, v in lines]


def by_symrel(size: int) -> float:
    net = sr.Network(one_way_grid(size), directed=True).with_probabilities(0.9)
    return sr.probability(sr.connected(net, [0, size * size - 1]))


def by_graphillion(size: int) -> tuple[float, float]:
    from graphillion import DiGraphSet

    def solve() -> float:
        DiGraphSet.set_universe(arcs := one_way_grid(size), traversal="as-is")
        paths = DiGraphSet.directed_st_paths(0, size * size - 1)
        return DiGraphSet({}).supergraphs(paths).probability(dict.fromkeys(arcs, 0.9))

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    return timed(solve)


def grids(unit: float) -> None:
    table("one-way grid, corner to corner", "R", "symrel", "in T", "Graphillion's `DiGraphSet`")
    by_symrel(3)
    for size in (5, 7, 9):
        r, seconds = timed(partial(by_symrel, size), 3)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            try:
                theirs, their_seconds = pool.apply_async(by_graphillion, [size]).get(TIME_LIMIT)
                assert math.isclose(r, theirs, rel_tol=1e-9), (size, r, theirs)
                peer = f"{their_seconds:.2g} s"
            except multiprocessing.TimeoutError:
                peer = f"no answer in {TIME_LIMIT} s"
        row(f"{size}x{size}", f"{r:.9f}", f"{seconds:.2g} s", f"{seconds / unit:.2g}", peer)


def wide_networks(unit: float) -> None:
    def bounds(event: sr.Event) -> str:
        found = sr.bounds(event)
        return f"{found.unreliability_lower:.5g} ≤ Q ≤ {found.unreliability_upper:.5g}"

    def estimate(event: sr.Event) -> str:
        found = sr.estimate(event)
        return f"Q = {found.unreliability:.5g} ± {found.relative_error:.3%}"

    def report(event: sr.Event) -> str:
        found = sr.report(event)
        first = found.causes[0]
        share = f"{first.criticality:.3%} ± {first.criticality_error:.4%}"
        return f"{len(found.causes):,} causes, the first {share}; {len(found.fixes)} fixes"

    questions = [("`grid:24x24` at 0.9", sr.connected(network("grid:24x24", 0.9)), report)]
    if TOWN.exists() and POWER_GRID.exists():
        town = sr.connected(sr.read(TOWN, p=0.99), ["0", "500"])
        questions[:0] = (("the town at 0.99", town, ask) for ask in (bounds, estimate, report))
        power = sr.connected(network(POWER_GRID.stem, 0.999))
        questions.append(("USpowerGrid at 0.999", power, report))
    table("network", "command", "answer", "time", "in T")
    for title, event, ask in questions:
        answer, seconds = timed(partial(ask, event))
        row(title, f"`{ask.__name__}`", answer, f"{seconds:.2g} s", f"{seconds / unit:.2g}")


def planar_importance(unit: float) -> None:
    table("importance at 0.9", "one probability", "all elements", "in T")
    for name in ("grid:13x13", "grid:14x14", "grid:15x15", "grid:16x16"):
        up = sr.connected(network(name, 0.9))
        once, seconds = (timed(partial(ask, up))[1] for ask in (sr.probability, sr.importance))
        row(f"`{name}`", f"{once:.2g} s", f"{seconds:.2g} s", f"{seconds / unit:.2g}")


if __name__ == "__main__":
    print(f"T = {(unit := measure('grid 12x12', 'as-is').seconds):.2g} s")
    grids(unit)
    planar_importance(unit)
    wide_networks(unit)
