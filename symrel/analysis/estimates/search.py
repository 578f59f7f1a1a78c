"""Choosing a method, and making runs until the interval is narrow enough."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from symrel.analysis.bounds.engine_bounds import enclosure
from symrel.analysis.bounds.search import packing_bounds
from symrel.analysis.bounds.set_bounds import Interval
from symrel.analysis.estimates.resampling import Resampling
from symrel.analysis.estimates.runner import Runner
from symrel.analysis.estimates.splitting import Splitting
from symrel.analysis.estimates.tally import Method, Run, Tally, tally
from symrel.decimals import quotient, wide_context
from symrel.errors import LimitError
from symrel.events.event import Event
from symrel.events.weighted import Subject
from symrel.limits import Budget

_FEWEST_RUNS, _MOST_FIRST_RUNS, _MOST_RUNS_AT_ONCE = 8, 24, 1024
_QUICK_SECONDS = 0.5
# A wave of runs may take this share of the time limit, as if it had one core.
_WAVE_SHARE = 0.6
_MOST_GROWTH = 8
# The error of Q is a part of each share's, so the shares may have so many times as much.
SHARE_ERROR = 4
# An interval has room for about three jumps that no run drew. The rest is for those that some did.
_UNSEEN_JUMPS = 4


class Wanted(NamedTuple):
    """When to stop, and what to estimate."""

    error: float
    confidence: float
    seed: int
    with_slopes: bool


class Series:
    """The runs of one method. Those of one size are tallied together, and the best tally stays."""

    def __init__(self, method: Method, search: "Search") -> None:
        self.method, self._search = method, search
        self.start_at(0)
        self._runs: list[Run] = []
        self._power = method.power
        self.best: Tally | None = None

    def start_at(self, size: float) -> None:
        """Give the first runs at least this size, if they can have it."""
        self.size = max(self.method.first_size, int(size))
        while self.size > 32 and not self._is_affordable(self.size):
            self.size = int(self.size / 1.2)

    def _is_affordable(self, size: int) -> bool:
        seconds = _FEWEST_RUNS * self.method.seconds(size)
        return size <= self.method.most_size and seconds <= _WAVE_SHARE * self._search.seconds

    @property
    def relative_error(self) -> float:
        """Of the best tally."""
        return self._search.error_of(self.best) if self.best else math.inf

    @property
    def seconds_left(self) -> float:
        """About how long it would take to reach the error that is wanted.

        Past the time limit, it grows as the square of the error that would be reached by then.
        """
        seconds, limit = self.method.seconds, self._search.seconds
        shortfall = min(self.relative_error / self._search.error, 1e30)
        size, count = self.size, max(len(self._runs), _FEWEST_RUNS)
        while shortfall > 1 and self._is_affordable(2 * size) and 2 * count * seconds(size) < limit:
            size, shortfall, count = 2 * size, shortfall / 2**self._power, _FEWEST_RUNS
        return max(shortfall, 1) ** 2 * count * seconds(size)

    def advance(self) -> None:
        """One more wave: of larger runs where those pay, and else of more."""
        count, shortfall = len(self._runs), min(self.relative_error / self._search.error, 1e9)
        own_error = partial(self._search.error_of, is_narrowed=False)
        wanted, earlier = 1.15 * shortfall**2, (self.size, self.best)
        growth = min(max(1.3 * shortfall ** (1 / max(0.75 * self._power, 1)), 2.5), _MOST_GROWTH)
        growth = growth if wanted > 2.5 else 1
        while count and growth >= 2.5 and not self._is_affordable(int(self.size * growth)):
            growth /= 1.2
        if count and growth >= 2.5:
            self.size, self._runs, count = int(self.size * growth), [], 0
        if count:
            more = min(max(math.ceil(count * (min(wanted, 4) - 1) / 2) * 2, 4), _MOST_RUNS_AT_ONCE)
        else:
            quick = 2 * int(_QUICK_SECONDS / self.method.seconds(self.size))
            more = min(max(quick, _FEWEST_RUNS), _MOST_FIRST_RUNS)
        try:
            for run in self._search.runner.runs(self.method, self.size, more):
                self._runs.append(run)
        finally:
            if len(self._runs) > 1:
                found = tally(self._runs, self._search.confidence)
                is_whole = len(self._runs) == count + more
                if is_whole or not self.best or own_error(found) < own_error(self.best):
                    self.best = found
        if earlier[1] and self.best and self.size > earlier[0] and own_error(self.best) > 0:
            gain = min(own_error(earlier[1]), 1e9) / min(own_error(self.best), 1e9)
            power = math.log(max(gain, 1)) / math.log(self.size / earlier[0])
            self._power = min(max(power, 0.5), self.method.power)


class Search:
    """`certain` bounds Q. `series` holds the methods that were tried."""

    def __init__(
        self,
        event: Subject,
        values: Sequence[Fraction],
        wanted: Wanted,
        runner: Runner,
        budget: Budget,
    ) -> None:
        self._event, self._values, self._budget, self.runner = event, values, budget, runner
        self.error, self.confidence, self._seed, self.with_slopes = wanted
        self.seconds = min(budget.limits.seconds, 3600)
        self.certain, self.bound_method = Interval(), "none"
        self.series: list[Series] = []
        self._waiting: list[tuple[float, Callable[[], Series]]] = []

    @property
    def leader(self) -> Series | None:
        """The series with the narrowest interval."""
        done = (series for series in self.series if series.best)
        return min(done, key=lambda series: series.relative_error, default=None)

    @property
    def is_done(self) -> bool:
        """Whether the error that is wanted has been reached."""
        return any(series.relative_error <= self.error for series in self.series)

    def error_of(self, found: Tally, *, is_narrowed: bool = True) -> float:
        """That of R or Q. With slopes, also the widest of the shares' beside the largest."""
        error = (self.narrowed(found) if is_narrowed else found).relative_error
        if not found.slopes:
            return error
        fails = np.array([float(1 - p) for p in self._values])
        largest, widest = (np.nanmax(abs(own) * fails, initial=0) for own in found.slopes)
        of_shares = float(widest / max(largest, widest / 1e30)) if widest else 0
        return max(error, of_shares / SHARE_ERROR)

    def narrowed(self, found: Tally) -> Tally:
        """A tally with nothing outside the certain bounds."""
        low, high = self.certain if found.is_q else ~self.certain
        return found.within(
            quotient(low.numerator, low.denominator, wide_context(30, ROUND_FLOOR)),
            quotient(high.numerator, high.denominator, wide_context(30, ROUND_CEILING)),
        )

    def prepare(self, resampling: Resampling | None, may_sample: bool) -> None:
        """Find certain bounds, and line up the methods by the cost of their first wave."""
        rows = 0
        if resampling:
            sweep = Series(resampling, self)
            pilot = _FEWEST_RUNS * resampling.seconds(sweep.size)
            rows = sweep.size if pilot < self.seconds else 0
            if pilot < self.seconds or not may_sample:
                # A frontier this wide seldom suits the sweep, whose turn then comes second.
                self._waiting.append(
                    (pilot * (1 + (20 if resampling.sweep.width > 64 else 0)), lambda: sweep)
                )
        if may_sample:
            self._waiting.append((1 + 2e-3 * len(self._values), self._sampling))
        # Where it fits, the sweep is mostly far the better, and goes first.
        self._waiting.sort(key=lambda entry: entry[0] * (4 if entry[1] == self._sampling else 1))
        if resampling and rows:
            found = enclosure(resampling.pilot(rows, self._budget))
            # Runs that leave more room than the error allows for what they missed are wasted.
            room = self.error * float(found.low) * _FEWEST_RUNS / _UNSEEN_JUMPS
            sweep.start_at(min(resampling.size_for(room), 2 * _MOST_GROWTH * rows))
        if resampling and rows and resampling.is_true:
            self.certain, self.bound_method = found, "truncated-sweep"
        elif isinstance(self._event, Event) and len(self._event.signs) == 1:
            share = self._budget.part(min(self.seconds / 20, 2))
            found = packing_bounds(self._event.increasing(""), self._values, share)
            self.certain = found if True in self._event.signs else ~found
            self.bound_method = "litvak-ushakov"

    def _sampling(self) -> Series:
        rng = np.random.default_rng([self._seed, 0])
        share = self._budget.part(self._budget.remaining / 3) if self.series else self._budget
        return Series(Splitting(self._event, self._values, rng, share, self.with_slopes), self)

    def next_series(self) -> Series:
        """The most promising one, or a new method if its first wave is cheap beside that."""
        best = min(self.series, key=lambda series: series.seconds_left, default=None)
        if self._waiting and (
            best is None or min(best.seconds_left, self.seconds) > 2 * self._waiting[0][0]
        ):
            with suppress(*[LimitError] if best else []):
                self.series.append(best := self._waiting.pop(0)[1]())
        assert best is not None
        return best
