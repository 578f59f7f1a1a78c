"""Beam search: the sweep with only its heaviest rows, tried as a quick way to every digit."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np

from symrel import timing
from symrel.algebra.bounded_tables import BoundedTables
from symrel.algebra.row_policies import HeaviestRows
from symrel.decimals import wide_context
from symrel.engines.decomposition.choice import Strategy
from symrel.engines.decomposition.planner import Plan
from symrel.engines.partitions import Planned
from symrel.engines.sweep.join import most_slots
from symrel.errors import LimitError
from symrel.events.event import Event
from symrel.limits import Budget
from symrel.structure.closure import closure_words
from symrel.structure.ordering.partition_counts import bell
from symrel.structure.states import WORD_BITS

T = TypeVar("T")
METHOD = "truncated-sweep"
# The recursion over subsets has no outcome for "unknown", and larger cuts multiply the rows.
STRATEGY = Strategy(dense=False, larger_cuts=False)
# A first plan searches only briefly for an order. One that is this cheap would not search longer.
GLANCE, CHEAP_SECONDS = Strategy(search_seconds=0.15), 0.37
PLANNED_ROWS, FIRST_ROWS = 2_000, 64
_GROWTH, _TRIAL_SHARE, _MOST_TRIAL_SECONDS = 8, 0.15, 60
# A round longer than this must be borne out by the trend.
_HOPEFUL_SECONDS = 2
# The dropped weight falls about as a power of the rows, and that power tends to rise. While rounds
# are quick, hope that it will rise by much (a factor and a term), and later by little.
_LEAST_POWER, _EARLY_FACTOR, _EARLY_TERM, _LATE_FACTOR = 0.01, 1.5, 0.5, 1.25
# A round takes this many times the rows that the trend asks for, and at least twice the last.
_SPARE_ROWS, _LEAST_GROWTH = 1.3, 2
# Where that is too costly, the growth shrinks in these steps, down to this.
_SHRINKING, _SMALLEST_GROWTH = 1.2, 1.5
# Planning again, and two rounds, cost at least so many times the sweep's fixed time.
_LEAST_TRIAL = 12
# A frontier this wide has more partitions than any table holds; e to this is more than any rows.
_WIDE, _MOST_EXPONENT = 20, 40


class Truncated(NamedTuple):
    """What is known to be R and Q, and what was dropped. Each has the relative `error`."""

    holds: Decimal
    fails: Decimal
    unknown: Decimal
    error: Decimal
    underflow: Decimal
    is_complete: bool

    def limits_of(self, known: Decimal) -> tuple[Fraction, Fraction]:
        """Two numbers between which R or Q lies, given its known part."""
        slack, error = Fraction(self.underflow), Fraction(self.error)
        negligible = self.underflow.scaleb(-5, wide_context(9))
        low, more = (Fraction(x if x > negligible else 0) for x in (known, self.unknown))
        return low * (1 - error) - slack, (low + more) * (1 + error) + 2 * slack


class BoundedSweep:
    """An event's plan for tables of a bounded size."""

    def __init__(
        self,
        event: Event,
        values: Sequence[Fraction],
        budget: Budget,
        strategy: Strategy = STRATEGY,
    ) -> None:
        self.values = values
        self.planned = Planned(
            event, BoundedTables(values, HeaviestRows(PLANNED_ROWS)), budget, strategy
        )
        plan = self.planned.plan
        self.again = replace(strategy, search_seconds=0, orders=plan.setting.orders if plan else {})
        """The strategy that makes the same plan with no search."""
        self._cores = (
            [(len(c.children), cost.width) for c, cost in plan.costs.items()] if plan else []
        )
        self.steps = sum(steps for steps, _ in self._cores)
        self.width = max((width for _, width in self._cores), default=0)
        self.fits = not plan or self.width + 2 <= most_slots(
            self.planned.question, plan.setting.prices.with_down
        )

    def seconds(self, rows: float, dtype: Any = np.float64) -> float:
        """About how long one sweep takes."""
        seconds = timing.BOUNDED_SECONDS_PER_LINK * len(self.values)
        more = {np.float64: 0, object: timing.DECIMAL_ROW_SECONDS}
        for steps, width in self._cores:
            words = 1 + width * (width.bit_length() + 1) // WORD_BITS
            step = timing.BOUNDED_STEP_SECONDS + timing.BOUNDED_STEP_SECONDS_PER_WORD * words
            row = timing.BOUNDED_ROW_SECONDS + timing.BOUNDED_ROW_SECONDS_PER_WORD * words
            most = bell(min(width, _WIDE))
            if self.planned.question.reach:
                most **= 2
                step = timing.CLOSURE_STEP_SECONDS
                row = timing.CLOSURE_ROW_SECONDS_PER_WORD * (1 + closure_words(width))
            row += more.get(dtype, timing.LONG_DOUBLE_ROW_SECONDS)
            seconds += steps * (step + row * min(rows, most))
        return seconds

    def run(self, algebra: BoundedTables, budget: Budget) -> Truncated:
        """Sweep with the algebra's size of table."""
        (up, down, _), unknown = self.planned.solve(budget, algebra)
        with algebra.arithmetic():
            error = algebra.relative_error
        return Truncated(
            up, down, unknown, error, algebra.underflow, not algebra.dropping.has_dropped
        )


def trial_seconds(plan: Plan | None, budget: Budget, passes: float = 1) -> float:
    """What a trial may cost: a small share of so many passes of the plan, if those are in reach."""
    if plan is None or plan.total.seconds <= CHEAP_SECONDS:
        return 0
    seconds, size, _ = plan.total
    limit = min(budget.limits.seconds, 2 * _MOST_TRIAL_SECONDS)
    if passes * seconds > 2 * budget.limits.seconds or size > budget.memory:
        return limit / 2
    return min(_TRIAL_SHARE * passes * seconds, limit / 2)


def growing_trial(
    attempt: Callable[[int], tuple[T, float]], cost: Callable[[int], float], seconds: float
) -> T | None:
    """Try ever more rows, while the costs and the trend leave hope. No clock is read.

    `attempt` gives a result, and the logarithm of how many times too much weight it dropped.
    """
    rows, earlier = FIRST_ROWS, None
    while (seconds := seconds - cost(rows)) >= 0:
        try:
            result, excess = attempt(rows)
        except LimitError as error:
            if error.is_late:
                raise
            return None
        if excess <= 0:
            return result
        growth = float(_GROWTH)
        if earlier:
            power = max((earlier[1] - excess) / math.log(rows / earlier[0]), _LEAST_POWER)
            is_quick = cost(rows * _GROWTH) < _HOPEFUL_SECONDS
            hope = _EARLY_FACTOR * power + _EARLY_TERM if is_quick else _LATE_FACTOR * power
            if cost(round(rows * math.exp(min(excess / hope, _MOST_EXPONENT)))) > seconds:
                return None
            needed = _SPARE_ROWS * math.exp(min(excess / power, _MOST_EXPONENT))
            growth = min(max(needed, _LEAST_GROWTH), _GROWTH)
        while growth > _SMALLEST_GROWTH and cost(round(rows * growth)) > seconds:
            growth /= _SHRINKING
        rows, earlier = round(rows * growth), (rows, excess)
    return None


def certain_digits(
    event: Event, values: Sequence[Fraction], digits: int | None, seconds: float, budget: Budget
) -> Truncated | None:
    """R and Q to the digits asked for, or to 10⁻¹², if a trial of so many seconds proves them."""
    if seconds < _LEAST_TRIAL * timing.BOUNDED_SECONDS_PER_LINK * len(values):
        return None
    sweep = BoundedSweep(event, values, budget)
    if not sweep.fits:
        return None
    tolerance = Decimal(1).scaleb(-13 if digits is None else -digits - 2, wide_context(9))
    kinds = (np.float64, np.longdouble)
    roundings = 8 * len(values) + 100
    dtype = next((k for k in kinds if roundings * np.finfo(k).eps < 9 * float(tolerance)), object)

    def attempt(rows: int) -> tuple[Truncated, float]:
        found = sweep.run(BoundedTables(values, HeaviestRows(rows), dtype, digits or 0), budget)
        with localcontext(wide_context(20)):
            lesser, lost = min(found.holds, found.fails), found.unknown + found.underflow
            if found.error > 8 * tolerance or (found.is_complete and lost > tolerance * lesser):
                raise LimitError("More rows would not help.")
            # While nothing of the lesser side is known, the dropped weight is all that can be seen.
            excess = lost / tolerance / lesser if lesser else max(lost / tolerance**2, Decimal(2))
            return found, float(excess.ln()) if lost else 0

    return growing_trial(attempt, lambda rows: sweep.seconds(rows, dtype), seconds)
