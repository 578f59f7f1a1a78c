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
from symrel.algebra.replay import Replay
from symrel.algebra.rounded import Floats
from symrel.algebra.row_policies import FLOOR_POWER, LEAST_R, LEEWAY, HeaviestRows, ResampledRows
from symrel.algebra.sieving import SievingTape
from symrel.analysis.estimates.tally import Figures, Run, long_double
from symrel.analysis.values.truncation import BoundedSweep, Truncated
from symrel.errors import InputError
from symrel.events.event import Event, is_of_graph
from symrel.limits import Budget

_FIRST_ROWS, _ROW_BYTES = 700, 400
# What a tape holds for each row of each step, on each of so many workers.
_RECORDED_BYTES, _WORKERS = 100, 4
_ROUNDING = 1e-12
# Below this p, it matters to a row how many blocks it has still to join.
_LOW_P = 0.7
# Resampled rows take the places of others, which raises the floor so many times.
_CROWDING = 6
# A run that has its floor from the start keeps this share of the rows that the pilot would.
_FLOOR_SAVING = 0.6
# A worker plans once for all the runs that it is sent.
_last_plan: dict[str, BoundedSweep] = {}


class Resampling:
    """Its size is the rows of a table.

    For slopes, an element that never works is drawn as if it sometimes did. Unless there is such an
    element, the pilot `is_true` to the network.
    """

    name, power = "resampled-sweep", 2.0

    def __init__(
        self, event: Event, values: Sequence[Fraction], budget: Budget, with_slopes: bool
    ) -> None:
        if not is_of_graph(event):
            raise InputError(
                "The resampled sweep takes only connections. 'sampling' takes any event."
            )
        self._event, self._values, self._token = event, values, uuid.uuid4().hex
        idle = values.count(Fraction(0)) if with_slopes else 0
        self._drawn = [p or Fraction(1, 2 * idle) for p in values] if idle else values
        self._with_slopes, self.is_true, self._is_q = with_slopes, not idle, True
        self.sweep = sweep = BoundedSweep(event, self._drawn, budget)
        self._again = sweep.again
        self.most_size = max(2, budget.memory // (8 * _ROW_BYTES + 40 * sweep.width))
        if with_slopes:
            held = _WORKERS * _RECORDED_BYTES * (sweep.steps + 1)
            self.most_size = max(2, min(self.most_size, budget.memory // held))
        self.first_size = min(_FIRST_ROWS, self.most_size)
        self._is_spanning = sweep.planned.question.spanning == (True,) and True in event.signs
        links = [float(p) for p in values[: len(event.atoms[0].network.links)] if p] or [1.0]
        typical = statistics.median(links)
        is_low = self._is_spanning and typical < _LOW_P
        self._per_block = max(typical * (2 - typical), 1e-6) if is_low else 1
        self._leeway, self._floor, self._fill = 1, 0.0, 1.0
        self._spread = Decimal.from_float(typical / max(min(links), 1e-300))
        # The R of a large, poor network may be below the range of floats.
        is_tiny = sum(np.log10(max(p, 1e-300)) for p in links) < -280
        self._dtype: Any = np.longdouble if is_tiny and typical < 0.9 else np.float64

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "sweep"}

    def seconds(self, size: int) -> float:
        passes = timing.BACKWARD_SLOWDOWN if self._with_slopes else 1
        return (
            passes * timing.RESAMPLING_SLOWDOWN * self.sweep.seconds(self._fill * size, self._dtype)
        )

    def pilot(self, size: int, budget: Budget) -> Truncated:
        """The same sweep with the light rows dropped. It gives certain bounds, and a floor."""
        rows = HeaviestRows(
            size, LEEWAY if self._per_block == 1 and size * LEEWAY <= self.most_size else 1
        )
        found = self.sweep.run(BoundedTables(self._drawn, rows, self._dtype), budget)
        self._is_q = float(found.fails) + float(found.unknown) / 2 < 0.5
        if float(found.holds) > LEAST_R and rows.floor:
            self._leeway, self._floor = LEEWAY, _CROWDING * rows.floor * size**FLOOR_POWER
            self._fill = _FLOOR_SAVING * rows.rows / (size * rows.steps)
            self.most_size //= 1 if self._with_slopes else LEEWAY
        return found

    def size_for(self, jump: float) -> float:
        """About the size of a run in which no row that is resampled weighs more than this."""
        return float((self._floor / jump) ** (1 / FLOOR_POWER)) if jump else 0

    def run(self, size: int, rng: np.random.Generator, budget: Budget) -> Run:
        if (sweep := vars(self).get("sweep") or _last_plan.get(self._token)) is None:
            _last_plan.clear()
            sweep = BoundedSweep(self._event, self._drawn, budget, self._again)
            _last_plan[self._token] = sweep
        floor = self._floor / size**FLOOR_POWER
        rows = ResampledRows(size, rng, self._per_block, self._leeway, floor)
        algebra, slopes = BoundedTables(self._values, rows, self._dtype), None
        if self._with_slopes:
            holds, fails, slopes = self._with_backward_pass(sweep, rows, budget)
        else:
            holds, fails, *_ = sweep.run(algebra, budget)
        with algebra.arithmetic():
            jump = algebra.decimal(rows.threshold)
            # Where all nodes must be joined, every row has much the same small chance of that.
            if self._is_spanning and 0 < holds < fails and not self._floor:
                relative = holds * Decimal(rows.coarseness) * self._spread
                jump = min(jump, relative) if self._per_block == 1 else relative
            if min(holds, fails) < algebra.underflow:
                jump += algebra.underflow
            # Without the idle elements, a row can be up to twice as heavy as it was drawn.
            jump *= 1 if self.is_true else 2
        if slopes:
            rarer = np.array([float(min(p, 1 - p)) or np.nan for p in self._drawn])
            slopes = Figures(slopes.values + 0 * rarer, slopes.margins + long_double(jump) / rarer)
        return Run(holds, fails, jump, slopes)

    def _with_backward_pass(
        self, sweep: BoundedSweep, rows: ResampledRows, budget: Budget
    ) -> tuple[Decimal, Decimal, Figures]:
        """R, Q and the slopes, whose margins are those of rounding.

        With the same rows and the same factors, a run is unbiased at any other probabilities as
        well. So its derivatives are unbiased too.
        """
        tape = SievingTape(Floats(self._drawn, self._dtype), rows, budget)
        result, floats = sweep.planned.solve(budget, tape)[0], Floats(self._values, self._dtype)
        with floats.arithmetic():
            replay = Replay(tape, floats, budget)
            holds, fails = replay.value(result.up), replay.value(result.down)
            lesser = result.down if self._is_q else result.up
            up, down, _ = np.array(replay.derivatives(lesser), np.longdouble).reshape(-1, 3).T
            slopes = Figures(down - up if self._is_q else up - down, _ROUNDING * (up + down))
        return floats.decimal(holds), floats.decimal(fails), slopes
