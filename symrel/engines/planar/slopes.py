"""The planar table run backward: reverse-mode differentiation by hand, so that no tape is held.

The table of slopes has, for each pairing, the derivative of the result by that pairing's weight. A
move sent a pairing to one place under each outcome, so going back it fetches the slopes of those
two places. Summed over all pairings, weight times fetched slope is the derivative by the outcome.
"""

from functools import partial

import numpy as np

from symrel.algebra.base import Rows, Scalar, Vector, Weight
from symrel.engines.planar.entries import Matrices
from symrel.engines.planar.patterns import cap_targets, caps, cups, lowered
from symrel.engines.planar.script import Move
from symrel.engines.planar.table import PairingTable


class SlopeTable(PairingTable):
    """In floats. `lost` is the slope of the lost weight."""

    lost: Scalar

    def start_from(self, strands: int, slopes: Vector, lost: Scalar) -> None:
        """Take the slopes of the last table, whose strands all lie in the near half."""
        self.near, self.matrices, self.lost = strands, {0: slopes[:, None].copy()}, lost

    def take_back(self, move: Move, before: PairingTable, link: Weight) -> Weight:
        """The derivatives by the link's weights. The table `before` the move is given up."""
        after, self.near, self.matrices = self.matrices, before.near, before.matrices
        weights = (link.down, link.up) if move.fails_first else (link.up, link.down)
        outcomes = [partial(self._fetched, after, move, second) for second in (False, True)]

        def update(height: int, some: slice) -> list[Scalar]:
            values = self.matrices[height][some]
            first, second = (fetched(height, some) for fetched in outcomes)
            sums = [self._algebra.dot(values.ravel(), own.ravel()) for own in (first, second)]
            np.multiply(second, weights[1], out=values)
            first *= weights[0]
            values += first
            return sums

        chunks = self._for_rows(update, {h: len(matrix) for h, matrix in self.matrices.items()})
        first, second = map(self._algebra.sum, np.array(chunks).T * before.entries.factor)
        by_total, self.lost = self.lost * before.lost, self.lost * link.total
        return Weight(*((second, first) if move.fails_first else (first, second)), by_total)

    def _fetched(
        self, after: Matrices, move: Move, is_second: bool, height: int, some: slice
    ) -> Vector:
        """For some rows, the slopes of what they become under one outcome."""
        position, loses = move.position + is_second, self._loses and move.fails_first != is_second
        if move.strands == 1:
            return after[height].take(cups(self.near + 2, position)[height][some], axis=0)
        if move.strands == 3:
            return self._capped(after, position, None, loses, height, some)
        if is_second:
            return after[height][some]
        return self._capped(after, position, cups(self.near, position), loses, height, some)

    def _capped(
        self,
        after: Matrices,
        position: int,
        cup: dict[int, Rows] | None,
        loses: bool,
        height: int,
        some: slice,
    ) -> Vector:
        """The same for a cap, which a `cup` may follow."""
        targets, joins = cap_targets(self.near, position)[height][some], caps(self.near, position)

        def rows_at(level: int, own: Rows) -> Rows:
            return cup[level].take(own, mode="clip") if cup else own

        # The rows of which both strands cross get a wrong slope here, and the right one below.
        if height in joins:
            slopes = after[height].take(rows_at(height, targets), axis=0, mode="clip")
        else:
            slopes = self.entries.zeros(len(targets), self.matrices[height].shape[1])
        if height >= 2:
            cap, lower = joins[height - 2], after[height - 2]
            is_here = (some.start <= cap.higher) & (cap.higher < some.stop)
            rows = cap.higher[is_here] - some.start
            cells = lowered(self.far, height).take(cap.crossing[is_here], axis=0)
            cells += rows_at(height - 2, targets[rows])[:, None] * lower.shape[1]
            slopes[rows] = lower.ravel().take(cells)
        if loses:
            loops = cups(self.near, position)[height]
            slopes[loops[slice(*loops.searchsorted((some.start, some.stop)))] - some.start] = (
                self.lost
            )
        return slopes
