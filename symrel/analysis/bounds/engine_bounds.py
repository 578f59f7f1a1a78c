"""Bounds on Q from the engines: the sweep with only its heaviest rows, and the exact answer."""

import math
from collections.abc import Sequence
from fractions import Fraction

from symrel.algebra.bounded_tables import BoundedTables
from symrel.algebra.exact import Rationals
from symrel.algebra.rounded import Decimals
from symrel.algebra.row_policies import FLOOR_POWER, LEAST_R, LEEWAY, HeaviestRows
from symrel.analysis.bounds.set_bounds import Interval
from symrel.analysis.values.truncation import FIRST_ROWS, BoundedSweep, Truncated
from symrel.engines.choose import AUTO, choose
from symrel.events.event import Event
from symrel.limits import Budget

_GROWTH = 6
# A round that the time limit cuts off gives nothing, so the last is sized with room to spare.
_SPARE, _LEAST_GROWTH = 0.6, 1.25
_EXACT_DIGITS = 38


class TruncatedSweep:
    """Rounds with ever larger tables. `rows` is the size of the last that was finished."""

    def __init__(self, event: Event, values: Sequence[Fraction], budget: Budget) -> None:
        self._sweep = BoundedSweep(event, values, budget)
        self.rows, self.is_complete = 0, False
        self._seconds: list[float] = []
        self._row_seconds, self._leeway, self._floor = 0.0, LEEWAY, 0.0

    def next_rows(self, seconds: float) -> int | None:
        """The size of the next round, unless none that is worth it would end in so many seconds."""
        if not self.rows:
            return FIRST_ROWS
        spare = _SPARE * seconds - self._seconds[-1]
        rows = min(_GROWTH * self.rows, self.rows + spare / self._row_seconds)
        return None if self.is_complete or rows < _LEAST_GROWTH * self.rows else math.ceil(rows)

    def round(self, rows: int, budget: Budget) -> Interval:
        """Sweep with so many rows. What is dropped may belong to R or to Q."""
        start = budget.clock()
        policy = HeaviestRows(rows, self._leeway, self._floor * (self.rows / rows) ** FLOOR_POWER)
        found = self._sweep.run(BoundedTables(self._sweep.values, policy), budget)
        has_floor = 1 - float(found.fails) > LEAST_R
        self._leeway, self._floor = (LEEWAY, policy.floor) if has_floor else (1, 0)
        self._seconds.append(seconds := budget.clock() - start + 1e-6)
        # A part of the time does not grow with the rows, and the first round shows how much.
        self._row_seconds = max(seconds - self._seconds[0], seconds / 8) / rows
        self.rows, self.is_complete = rows, found.is_complete
        return enclosure(found)


def enclosure(found: Truncated) -> Interval:
    """The bounds on Q that a truncated sweep proves."""
    r, q = (Interval(*found.limits_of(known)) for known in (found.holds, found.fails))
    return Interval() & q & ~r


def solved(event: Event, values: Sequence[Fraction], budget: Budget, *, exact: bool) -> Interval:
    """Q by the default engine: as a fraction, or within the error of long decimals."""
    engine = choose(event, AUTO, budget)
    if exact:
        _, down, total = engine(event, Rationals(values), budget)
        return Interval(Fraction(down, total), Fraction(down, total))
    up, down, _ = engine(event, Decimals(values, _EXACT_DIGITS), budget)
    return Interval.around(down, _EXACT_DIGITS) & ~Interval.around(up, _EXACT_DIGITS)
