"""Independent runs, and the confidence interval that they give."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal, localcontext
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from symrel.decimals import wide_context
from symrel.limits import Budget

_ROUNDING = Decimal("1e-12")
_LEAST_EXPONENT = np.log10(np.finfo(np.longdouble).tiny)


class Figures(NamedTuple):
    """A value and a margin for each element or event. Both are NaN where nothing can be said.

    In a run the margin is the jump, and in a tally the half-width of the interval.
    """

    values: NDArray[np.longdouble]
    margins: NDArray[np.longdouble]


class Run(NamedTuple):
    """Unbiased R and Q. `jump` is what one sample that it never drew could add to the lesser.

    `slopes` has each element's Birnbaum importance, and `services` the Q of each event of a sum.
    """

    holds: Decimal
    fails: Decimal
    jump: Decimal
    slopes: Figures | None = None
    services: Figures | None = None


class Method(Protocol):
    """A way to make runs. It can be pickled. A run's size is its rows or its samples."""

    name: str
    power: float
    """At best, the error falls as this power of the size."""
    first_size: int
    most_size: int

    def seconds(self, size: int) -> float:
        """About how long one run takes."""

    def run(self, size: int, rng: np.random.Generator, budget: Budget) -> Run:
        """One more independent run."""


class Tally(NamedTuple):
    """The lesser of R and Q, which `is_q` or not, with its interval."""

    is_q: bool
    mean: Decimal
    standard_error: Decimal
    low: Decimal
    high: Decimal
    runs: int
    slopes: Figures | None = None
    services: Figures | None = None

    @property
    def relative_error(self) -> float:
        """The longer side of the interval, as a share of the mean."""
        with localcontext(wide_context(20)):
            reach = max(self.high - self.mean, self.mean - self.low)
            return float(reach / self.mean) if self.mean else math.inf if reach else 0

    def within(self, low: Decimal, high: Decimal) -> "Tally":
        """With nothing outside two certain bounds on the same side."""
        ends = max(self.low, low), min(self.high, high)
        low, high = ends if ends[0] < ends[1] else (low, high)
        return self._replace(mean=min(max(self.mean, low), high), low=low, high=high)


def tally(runs: Sequence[Run], confidence: float) -> Tally:
    """Student's interval, widened for what all the runs may have missed.

    Runs that agree prove nothing about an outcome that none of them drew. So the upper end also
    has room for as many of the largest such jumps as could go unseen: three in all, at 95%.
    """
    from scipy.special import stdtrit

    count = len(runs)
    with localcontext(wide_context(30)):
        is_q = sum(run.fails for run in runs) <= sum(run.holds for run in runs)
        values = [run.fails if is_q else run.holds for run in runs]
        mean = sum(values, Decimal(0)) / count
        error = (sum(((x - mean) ** 2 for x in values), Decimal(0)) / count / (count - 1)).sqrt()
        # Work that stops as soon as its interval is narrow is a little too often lucky. Two
        # degrees of freedom fewer make up for that.
        student = float(stdtrit(max(count - 3, 1), (1 + confidence) / 2))
        reach, misses = error * Decimal(student), -math.log(1 - confidence) / count
        # Runs that vary much are skewed to the right.
        upward = mean * (min(reach / mean, Decimal(5)).exp() - 1) if mean else reach
        unseen = max(run.jump for run in runs) * Decimal(misses)
        upward = (max(upward, reach) ** 2 + unseen**2).sqrt()
        error = max(error, unseen / 2)
        # In a sum, an outcome that was missed may also have lost less than those that were drawn.
        downward = unseen if runs[0].services else min(unseen, mean / 10**4)
        low, high = mean - max(reach, downward), mean + upward
        low, high = max(low * (1 - _ROUNDING), Decimal(0)), min(high * (1 + _ROUNDING), Decimal(1))
    slopes = _mean_figures([run.slopes for run in runs], student, misses)
    services = _mean_figures([run.services for run in runs], student, misses)
    return Tally(is_q, mean, error, low, high, count, slopes, services)


def _mean_figures(each: Sequence[Figures | None], student: float, misses: float) -> Figures | None:
    if each[0] is None:
        return None
    values, jumps = np.array(each).swapaxes(0, 1)
    with np.errstate(under="ignore"):
        # Squares of tiny values would vanish.
        scale = np.nanmax(abs(values), initial=0) or 1
        spread = student * scale * (values / scale).std(axis=0, ddof=1) / math.sqrt(len(values))
        return Figures(values.mean(axis=0), np.hypot(spread, misses * jumps.max(axis=0)))


def tallies(found: Tally) -> Iterator[Tally]:
    """That of each event of a sum."""
    context, zero, one = wide_context(30), Decimal(0), Decimal(1)
    for figures in zip(*found.services or (), strict=True):
        q, margin = (Decimal(str(own)) for own in figures)
        ends = context.subtract(q, margin), q, context.add(q, margin)
        low, mean, high = (min(max(own, zero), one) for own in ends)
        yield Tally(True, mean, context.divide(margin, 2), low, high, found.runs)


def long_double(value: Decimal) -> np.longdouble:
    """As the float of the widest range. What is too small for that is 0."""
    return np.longdouble(str(value) if value.adjusted() > _LEAST_EXPONENT else 0)
