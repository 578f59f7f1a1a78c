"""What it will cost to solve a core."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from symrel import timing
from symrel.engines.planar.transfer import TABLES_AT_ONCE
from symrel.structure.closure import closure_words
from symrel.structure.ordering.crossings import crossing_share
from symrel.structure.ordering.curve_search import Route
from symrel.structure.ordering.order import frontier_widths
from symrel.structure.ordering.partition_counts import bell, catalan

_ROW_BYTES = 60
# A sparse graph reaches only some of the partitions that cross.
_SPARSE_CROSSING = 0.8


# Closures, as powers of 2: fitted to grids of one-way and mixed streets, within a factor of 30.
_BITS_PER_NODE, _BITS_PER_PAIR, _BITS_PER_ARC = 0.85, 1.3, 1.5
# Rows are more, and lighter, while the sweep has met no source, and again while it has no target.
_BEFORE_TERMINALS = 1.3


class Ways(NamedTuple):
    """The nodes that a part's arcs leave and enter, and the goals that it has terminals of."""

    tails: set[int]
    heads: set[int]
    goals: int


class Cost(NamedTuple):
    """`width` is the widest frontier of a sweep, or the number of nodes of a dense core."""

    seconds: float = 0
    bytes: float = 0
    width: int = 0


@dataclass(frozen=True)
class Prices:
    """What makes rows more, or costlier, than those of all terminals in floats."""

    scalar_seconds: float
    scalar_bytes: float
    marked: bool
    with_down: bool
    most_rows: float = math.inf
    one_way_links: int = 0

    def rows(self, width: int, crossing: float) -> float:
        """The rows of a table, with `crossing` from 0 where no blocks cross to 1 where all can."""
        width = min(width, 100)
        marks = 1 + width / 3.5 if self.marked else 1
        down = 1.2**width if self.with_down else 1
        rows = bell(width) ** crossing * catalan(width) ** (1 - crossing) * marks * down
        # Where rows are dropped, a narrow frontier still has shorter ones, and loses less.
        return min(rows, self.most_rows * (1 + width / 8))

    def sweep(
        self,
        parts: Sequence[tuple[int, ...]],
        order: Sequence[int],
        kept: tuple[int, ...],
        crossing: float = 0,
    ) -> Cost:
        """A sweep of parts in this order. In a crowded graph, all blocks are taken to cross."""
        crowded = 1 if len(parts) > 4 * len({node for part in parts for node in part}) else crossing
        seconds, most, widest, before = 0.0, 0.0, 0, 1.0
        row_seconds = timing.SWEEP_ROW_SECONDS + 2 * self.scalar_seconds
        for index, width in zip(order, frontier_widths([*parts, kept], order), strict=True):
            outcomes = self.rows(len(parts[index]), crowded)
            seconds += outcomes * (timing.SWEEP_STEP_SECONDS / 2 + before * row_seconds)
            before = min(before * outcomes * 2, self.rows(width, crowded))
            most, widest = max(most, before), max(widest, width)
        return Cost(seconds, most * (_ROW_BYTES + 3 * self.scalar_bytes), widest)

    def closure_sweep(
        self,
        parts: Sequence[tuple[int, ...]],
        ways: Sequence[Ways],
        order: Sequence[int],
        kept: tuple[int, ...],
    ) -> Cost:
        """A sweep along directed links. Its rows tell which `entries` lead to which `exits`."""
        tails, heads = [ways[index].tails for index in order], [ways[i].heads for i in order]
        entries, exits = _spanned(tails, [*heads, kept]), _spanned(heads, [*tails, kept])
        widths, unmet = frontier_widths([*parts, kept], order), reduce(or_, (w.goals for w in ways))
        whole = replace(self, most_rows=math.inf)
        seconds, most, widest, before = 0.0, 0.0, 0, 1.0
        for index, width, pairs in zip(order, widths, map(min, entries, exits), strict=False):
            unmet &= ~ways[index].goals
            words = closure_words(width)
            row_seconds = (
                timing.CLOSURE_ROW_SECONDS_PER_WORD * (1 + words) + 2 * self.scalar_seconds
            )
            rows = before * _BEFORE_TERMINALS ** unmet.bit_count()
            seconds += timing.CLOSURE_STEP_SECONDS + rows * row_seconds
            bits = min(
                _BITS_PER_NODE * min(width, 100) + _BITS_PER_PAIR * min(pairs, 100),
                math.log2(whole.rows(width, 0)) + _BITS_PER_ARC * self.one_way_links,
            )
            before = min(4 * before, 2**bits, self.most_rows * (1 + bits / 8))
            most, widest = max(most, before * (1 + words) / 2), max(widest, width)
        return Cost(seconds, most * (_ROW_BYTES + 3 * self.scalar_bytes), widest)

    def likely_sweep(self, parts: Sequence[tuple[int, ...]], kept: tuple[int, ...]) -> Cost:
        """The same in the given order, after a look at how planar the widest frontier is."""
        order = range(len(parts))
        widths = list(frontier_widths([*parts, kept], order))
        peaks = [step for step in order if widths[step] == max(widths)]
        split = peaks[len(peaks) // 2] + 1
        behind, ahead = (
            {n for part in side for n in part} for side in (parts[:split], parts[split:])
        )
        crossing = _SPARSE_CROSSING * crossing_share(parts[:split], behind & {*ahead, *kept})
        seconds, size, width = self.sweep(parts, order, kept, crossing)
        return Cost(
            seconds * (timing.UNCACHED_SLOWDOWN if size > timing.CACHE_BYTES else 1), size, width
        )

    @property
    def entry_seconds(self) -> float:
        """The time of one move for one entry of a planar table."""
        return max(timing.PLANAR_ENTRY_SECONDS, 0.7 * self.scalar_seconds)

    def planar(self, links: int, route: Route) -> Cost:
        """A route through a planar core."""
        size = TABLES_AT_ONCE * catalan(route.width) * max(self.scalar_bytes, 8)
        return Cost(
            links * timing.PLANAR_MOVE_SECONDS + route.rows * self.entry_seconds, size, route.width
        )

    def branch(self, rim: int) -> float:
        """The seconds for one node of a branch that is solved apart, with `rim` nodes around it."""
        row_seconds = timing.SWEEP_ROW_SECONDS + 2 * self.scalar_seconds
        return self.rows(rim, False) * (
            timing.SWEEP_STEP_SECONDS / 4 + self.rows(rim + 1, False) * row_seconds
        )

    def subsets(self, nodes: int, keys: int) -> Cost:
        """The recursion over the subsets of some nodes, for a table on `keys` of them."""
        size = min(nodes, 100)
        pairs = 3.0**size / 4 + (bell(min(keys, size)) - 1) * 3.0 ** max(size - keys, 0)
        # Here both factors of a product are long.
        product_seconds = self.scalar_seconds * max(1, self.scalar_bytes / 100)
        seconds = pairs * (timing.SUBSET_PAIR_SECONDS + 4 * product_seconds)
        seconds += timing.SWEEP_STEP_SECONDS * size * (2 + bell(min(keys, size)))
        return Cost(seconds, 2.0**size * (30 + 8 * self.scalar_bytes), nodes)


def _spanned(behind: Sequence[Iterable[int]], ahead: Sequence[Iterable[int]]) -> Iterable[int]:
    """After each step, how many nodes are both in a set behind and in a set ahead."""
    last = {node: step for step, nodes in enumerate(ahead) for node in nodes}
    changes = [0] * len(ahead)
    for step, nodes in enumerate(behind):
        for node in nodes:
            if (end := last.pop(node, 0)) > step:
                changes[step] += 1
                changes[end] -= 1
    return accumulate(changes)
