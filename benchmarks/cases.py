"""The benchmark's networks and questions."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

Link = tuple[int, int]


def grid(rows: int, columns: int) -> list[Link]:
    """A grid, row by row, which is Graphillion's best order when the rows are the short side."""
    links = []
    for node in range(rows * columns):
        if (node + 1) % columns:
            links.append((node, node + 1))
        if node + columns < rows * columns:
            links.append((node, node + columns))
    return links


@dataclass(frozen=True)
class Case:
    """`traversals` are the orders that Graphillion tries; its best one is reported."""

    links: Callable[[], list[Link]]
    polynomial: bool = False
    traversals: tuple[str, ...] = ("as-is",)


def probabilities(links: list[Link]) -> dict[Link, float]:
    """Unequal probabilities from 0.85 to 0.99, the same on every run."""
    rng = random.Random(1)
    return {link: rng.randrange(850, 991) / 1000 for link in links}


CASES = {
    "grid-11x11": Case(partial(grid, 11, 11)),
    "grid-6x6-polynomial": Case(partial(grid, 6, 6), polynomial=True),
    "grid-10x10-polynomial": Case(partial(grid, 10, 10), polynomial=True),
}
