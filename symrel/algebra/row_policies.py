"""Ways to keep a sweep's table small: beam search, and the resampling of a particle filter."""

import math

import numpy as np
from numpy.typing import NDArray

from symrel.algebra.base import Blocks, RowPolicy, Scalar, Vector

LEEWAY = 4
# Below this R, all rows grow so much lighter from step to step that no floor suits them all.
LEAST_R = 0.1
# The floor falls about as this power of the rows, where failures are rare.
FLOOR_POWER = 3


class HeaviestRows(RowPolicy):
    """Keeps the rows of greatest weight. `steps` counts the steps of the sweep.

    A few wide steps lose nearly all that is lost, and it is a waste to keep lighter rows elsewhere.
    So with `leeway`, a step keeps the rows above a `floor`, though never very few, and at most the
    leeway times `most_rows`. A step that has more raises the floor.
    """

    def __init__(self, most_rows: int, leeway: int = 1, floor: float = 0) -> None:
        self.most_rows, self.has_dropped, self.steps = most_rows, False, 0
        self._fewest, self._most = math.ceil(most_rows / leeway**2), most_rows * leeway
        self.floor, self.rows = floor, 0
        """Both as they stand. `rows` sums those of all the steps that had to drop some."""

    def survivors(self, values: Vector, blocks: Blocks) -> NDArray[np.bool_] | None:
        self.steps += 1
        if len(values) <= (self._fewest if self.floor else self._most):
            return None
        self.has_dropped = True
        count = (
            int(np.minimum(values, self.floor).sum() / self.floor) if self.floor else len(values)
        )
        self.rows += min(count, self._most)
        if self._fewest < count < self._most:
            return self._above(values, values, self.floor)
        if count == len(values) <= self._most:
            return None
        kept = self._chosen(values, blocks, min(max(count, self._fewest), self._most))
        if count >= self._most > self._fewest and kept.any():
            self.floor = max(self.floor, float(values[kept].min()))
        return kept

    def _chosen(self, values: Vector, blocks: Blocks, count: int) -> NDArray[np.bool_]:
        weights, spare = values.astype(np.float64, copy=False), len(values) - count
        least = np.partition(weights, spare)[spare]
        kept: NDArray[np.bool_] = weights > least
        kept[(weights == least).nonzero()[0][: count - np.count_nonzero(kept)]] = True
        return kept

    def _above(self, values: Vector, promise: Vector, threshold: Scalar) -> NDArray[np.bool_]:
        kept: NDArray[np.bool_] = promise >= threshold
        return kept


class ResampledRows(HeaviestRows):
    """A row under the threshold c stays with the chance weight/c, and then weighs c.

    So each result is unbiased. Where blocks are unlikely to be joined later, a row counts as
    lighter by `per_block` for each. `threshold` is the largest c so far, and `coarseness` the
    largest share that one was of its table.
    """

    def __init__(
        self,
        most_rows: int,
        rng: np.random.Generator,
        per_block: float,
        leeway: int = 1,
        floor: float = 0,
    ) -> None:
        super().__init__(most_rows, leeway, floor)
        self._rng, self._per_block = rng, per_block
        self.threshold: Scalar = 0.0
        self.coarseness = 0.0

    def _chosen(self, values: Vector, blocks: Blocks, count: int) -> NDArray[np.bool_]:
        promise = values
        if self._per_block < 1:
            counts = blocks()
            promise = values * values.dtype.type(self._per_block) ** (counts - counts.min())
        rising = np.sort(promise)
        sums = rising.cumsum()
        # If the rows up to one of these are the light ones, they share the places that are left.
        thresholds = sums[-count:] / np.arange(1, count + 1)
        threshold = thresholds[count - 1 - (rising[-count:] <= thresholds)[::-1].argmax()]
        if not 0 < threshold < np.inf or not rising[-count - 1]:
            return promise > 0
        self.coarseness = max(self.coarseness, float(threshold / sums[-1]))
        return self._above(values, promise, threshold)

    def _above(self, values: Vector, promise: Vector, threshold: Scalar) -> NDArray[np.bool_]:
        self.threshold = max(self.threshold, threshold)
        chances = np.minimum(promise, threshold) / threshold
        is_light = chances < 1
        marks = np.floor((chances * is_light).cumsum() + self._rng.random())
        kept: NDArray[np.bool_] = ~is_light
        kept[0] |= marks[0] > 0
        kept[1:] |= marks[1:] > marks[:-1]
        np.divide(values, chances, out=values, where=kept)
        return kept
