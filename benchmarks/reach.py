"""The widest square grid that each question answers within a minute: python benchmarks/reach.py

An n×n grid has the width n. Its links work with 0.9, which is too seldom for any short cut.
"""

from collections.abc import Callable
from functools import partial

import cases
from sensitivity import row, table, timed
from streets import one_way_grid

import symrel as sr

SECONDS = 60


def grid(n: int, node_p: float | None = None, *, crossed: bool = False) -> sr.Network:
    """A `crossed` one has both diagonals in some of its squares."""
    corners = [n * a + b for a in range(0, n - 1, 2) for b in range(0, n - 1, 2) if crossed]
    diagonals = [link for c in corners for link in ((c, c + n + 1), (c + 1, c + n))]
    return sr.Network(cases.grid(n, n) + diagonals).with_probabilities(0.9, node_p)


def corners(net: sr.Network) -> sr.Event:
    return sr.connected(net, [0, len(net.nodes) - 1])


def inner(n: int) -> sr.Event:
    return sr.connected(grid(n), [2 * n + 2, n * n - 2 * n - 3])


def streets(n: int) -> sr.Event:
    net = sr.Network(one_way_grid(n), directed=True).with_probabilities(0.9)
    return sr.connected(net, [0, n * n - 1 if n % 2 else n * n - n - 2])


QUESTIONS: dict[str, tuple[int, Callable[[int], Callable[..., object]]]] = {
    "all nodes": (16, lambda n: partial(sr.probability, sr.connected(grid(n)))),
    "two corners": (16, lambda n: partial(sr.probability, corners(grid(n)))),
    "two inner nodes": (12, lambda n: partial(sr.probability, inner(n))),
    "all nodes, crossing links": (
        12,
        lambda n: partial(sr.probability, sr.connected(grid(n, crossed=True))),
    ),
    "two corners, failing nodes": (11, lambda n: partial(sr.probability, corners(grid(n, 0.99)))),
    "one-way streets": (10, lambda n: partial(sr.probability, streets(n))),
    "importance, all nodes": (16, lambda n: partial(sr.importance, sr.connected(grid(n)))),
    "importance, two corners": (12, lambda n: partial(sr.importance, corners(grid(n)))),
}

if __name__ == "__main__":
    table("question", "width", "time")
    for title, (n, question) in QUESTIONS.items():
        cells: tuple[object, ...] = (f"under {n}", "–")
        try:
            while True:
                seconds = timed(partial(question(n), limits=sr.Limits(seconds=SECONDS)))[1]
                cells, n = (n, f"{seconds:.2g} s"), n + 1
        except sr.LimitError:
            row(title, *cells)
