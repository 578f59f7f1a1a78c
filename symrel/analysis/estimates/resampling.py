"""Sequential Monte Carlo (a particle filter): the sweep with its light rows resampled."""

import statistics
import uuid
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from symrel import timing
from symrel.algebra.bounded_tables import BoundedTables
from symrel.algebra.row_policies import FLOOR_POWER, LEEWAY, HeaviestRows, ResampledRows
from symrel.analysis.estimates.tally import Run
from symrel.analysis.values.truncation import BoundedSweep, Truncated
from symrel.errors import InputError
from symrel.events.event import Event, is_of_graph
from symrel.limits import Budget

_FIRST_ROWS, _ROW_BYTES = 700, 400
# Below this p, it matters to a row how many blocks it has still to join.
_LOW_P = 0.7
# Resampled rows take the places of others, which raises the floor so many times.
_CROWDING = 6
# A worker plans once for all the runs that it is sent.
_last_plan: dict[str, BoundedSweep] = {}


class Resampling:
    """Its size is the rows of a table."""

    name, power = "resampled-sweep", 2.0

    def __init__(self, event: Event, values: Sequence[Fraction], budget: Budget) -> None:
        if not is_of_graph(event):
            raise InputError(
                "The resampled sweep takes only connections. 'sampling' takes any event."
            )
        self._event, self._values, self._token = event, values, uuid.uuid4().hex
        self.sweep = sweep = BoundedSweep(event, values, budget)
        self._again = sweep.again
        self.most_size = max(2, budget.memory // (8 * _ROW_BYTES + 40 * sweep.width))
        self.first_size = min(_FIRST_ROWS, self.most_size)
        self._is_spanning = sweep.planned.question.spanning == (True,) and True in event.signs
        links = [float(p) for p in values[: len(event.atoms[0].network.links)] if p] or [1.0]
        typical = statistics.median(links)
        is_low = self._is_spanning and typical < _LOW_P
        self._per_block = max(typical * (2 - typical), 1e-6) if is_low else 1
        self._leeway, self._floor = 1, 0.0
        self._spread = Decimal.from_float(typical / max(min(links), 1e-300))
        # The R of a large, poor network may be below the range of floats.
        is_tiny = sum(np.log10(max(p, 1e-300)) for p in links) < -280
        self._dtype: Any = np.longdouble if is_tiny and typical < 0.9 else np.float64

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "sweep"}

    def seconds(self, size: int) -> float:
        return timing.RESAMPLING_SLOWDOWN * self.sweep.seconds(size, self._dtype)

    def pilot(self, size: int, budget: Budget) -> Truncated:
        """The same sweep with the light rows dropped. It gives certain bounds, and a floor."""
        rows = HeaviestRows(
            size, LEEWAY if self._per_block == 1 and size * LEEWAY <= self.most_size else 1
        )
        found = self.sweep.run(BoundedTables(self._values, rows, self._dtype), budget)
        # Where R is small, all rows grow lighter from step to step, and no floor suits them all.
        if found.fails + found.unknown < 0.5 and rows.floor:
            self._leeway, self._floor = LEEWAY, _CROWDING * rows.floor * size**FLOOR_POWER
            self.most_size //= LEEWAY
        return found

    def size_for(self, jump: float) -> float:
        """About the size of a run in which no row that is resampled weighs more than this."""
        return float((self._floor / jump) ** (1 / FLOOR_POWER)) if jump else 0

    def run(self, size: int, rng: np.random.Generator, budget: Budget) -> Run:
        if (sweep := vars(self).get("sweep") or _last_plan.get(self._token)) is None:
            _last_plan.clear()
            sweep = _last_plan[self._token] = BoundedSweep(
                self._event, self._values, budget, self._again
            )
        rows = ResampledRows(
            size, rng, self._per_block, self._leeway, self._floor / size**FLOOR_POWER
        )
        algebra = BoundedTables(self._values, rows, self._dtype)
        holds, fails, *_ = sweep.run(algebra, budget)
        with algebra.arithmetic():
            # Where all nodes must be joined, every row has much the same small chance of that.
            is_relative = self._is_spanning and 0 < holds < fails
            jump = (
                holds * Decimal(rows.coarseness) * self._spread
                if is_relative
                else algebra.decimal(rows.threshold)
            )
            if min(holds, fails) < algebra.underflow:
                jump += algebra.underflow
        return Run(holds, fails, jump)
