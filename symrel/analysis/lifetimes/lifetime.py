"""How long a service lasts when its elements age and none is repaired."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np

from symrel.analysis.lifetimes.distributions import Distributions, Lives, chosen_lives, stated_unit
from symrel.analysis.lifetimes.exponential import ExponentialSums
from symrel.analysis.lifetimes.mean import mean_life
from symrel.analysis.values.arrays import (
    LEAST_SURE,
    Array,
    as_array,
    kept_above_zero,
    row_text,
    times_in,
    with_complement,
)
from symrel.analysis.values.evaluator import RecordedRun
from symrel.analysis.values.scenarios import Scenarios
from symrel.errors import InputError
from symrel.events.event import Event, checked_event
from symrel.limits import Budget, Limits
from symrel.model.arguments.arrays import is_array
from symrel.model.arguments.numbers import is_negative, real_value
from symrel.model.failure.life import Life
from symrel.model.failure.probability import is_symbolic
from symrel.notation.numbers import is_expression
from symrel.notation.views import TypesetTables
from symrel.remedies import either, option
from symrel.typing import NumberLike, PerItem, Value, ValueLike

if TYPE_CHECKING:
    from collections.abc import Collection, Sequence
    from decimal import Decimal
    from fractions import Fraction

    import sympy
    from numpy.typing import NDArray

# Not `NumberLike`: mpmath has no types, so an array would pass for one of its numbers.
Single: TypeAlias = "float | Fraction | Decimal | str | np.number[Any]"
Several: TypeAlias = "Collection[float | Fraction | Sequence[float]] | NDArray[Any]"

_SECTIONS = 16
_TIMES_AT_ONCE = 2048


class Lifetime(TypesetTables, views="lifetimes"):
    """The distribution of the time until a service fails, as `lifetime` returns it.

    A single time gives a float, and an array of times an array of the same shape. An exact life
    gives a SymPy expression if a rate is symbolic, or if the time is an expression or text.
    Arrays, quantiles and plots need numbers for the rates.

    `to_frame` tabulates R, Q and the hazard, and `plot.lifetime` draws them.

    Attributes
    ----------
    is_exact : bool
        Whether the life was made with ``rates=``, or has symbolic rates. Its mean is then exact,
        and the time may be a symbol.
    unit : str or None
        ``"hours"`` if the elements' own lives state a unit. Otherwise it is None, and times are in
        the unit of the distributions or rates.

    Examples
    --------
    >>> import symrel as sr
    >>> pair = sr.connected(sr.Network([("a", "b"), ("a", "b")]))
    >>> life = sr.lifetime(pair, rates="a")
    >>> life.reliability("t"), life.mean
    (2*exp(-a*t) - exp(-2*a*t), 3/(2*a))
    """

    def __init__(
        self, event: Event, lives: list[Any], limits: Limits | None, *, exact: bool = False
    ) -> None:
        budget, self._limits = Budget(limits), limits
        self._has_symbols = any(isinstance(own, Life) and is_symbolic(own.rate) for own in lives)
        self._sums = ExponentialSums(event, lives) if exact or self._has_symbols else None
        self.is_exact, self.unit = bool(self._sums), stated_unit(event.system, lives)
        if not self._has_symbols:
            self._distributions = Distributions(event.system, lives, budget)
            self._run = RecordedRun(event, budget)

    def _exactly(self, t: object) -> tuple[Any, Any, Any] | None:
        """R, Q and the density in SymPy, if the rates or the time call for that."""
        if not (self._has_symbols or is_expression(t) or isinstance(t, str)):
            return None
        if not is_array(t) and is_negative(time := real_value(t, "The time")):
            raise InputError(f"The time must be 0 or more, not {t}.")
        if self._sums and not is_array(t):
            return self._sums.at(time, Budget(self._limits))
        if self._sums:
            raise InputError("With symbolic rates, ask for one time: a number or a symbol.")
        if is_symbolic(time):
            rates = option(either("rate", "rates"))
            raise InputError(f"A symbolic time needs exponential lives that are given by {rates}.")
        return None

    def _raw(self, times: Array, budget: Budget, *, density: bool = False) -> Array:
        """R, Q and, if asked for, the density of the failures, with no word on underflow."""
        if self._has_symbols:
            raise InputError(
                "That needs numbers for the rates. With symbols, ask for R(t) or the mean."
            )
        values = np.zeros((3, times.size))
        at_once = max(1, min(_TIMES_AT_ONCE, 2**22 // (1 + len(self._run.elements))))
        for start in range(0, times.size, at_once):
            some = times.ravel()[rows := slice(start, start + at_once)]
            scenarios = Scenarios(*self._distributions.probabilities(some))
            found = self._run.evaluate(scenarios, budget, gradient=density, is_final=False)
            values[:2, rows] = found.reliability, found.unreliability
            if found.gradient is not None:
                with np.errstate(invalid="ignore"):
                    terms = np.maximum(found.gradient, 0) * self._distributions.densities(some)
                values[2, rows] = np.where(np.isinf(terms).any(axis=1), np.inf, terms.sum(axis=1))
        return values.reshape(3, *times.shape)

    def _side(self, side: int, t: object) -> Any:
        if exact := self._exactly(t):
            return exact[side]
        times, budget = times_in(t), Budget(self._limits)
        values = self._raw(times, budget)[side]
        underflows = np.array(values < LEAST_SURE)
        p, q = self._distributions.possibilities(times[underflows])
        underflows[underflows] = self._run.are_positive(p, q, budget)[side]
        values = kept_above_zero(values, underflows, "RQ"[side])
        return values if values.ndim else float(values)

    @overload
    def reliability(self, t: Single) -> float | sympy.Expr: ...
    @overload
    def reliability(self, t: Several) -> NDArray[np.float64]: ...
    @overload
    def reliability(self, t: sympy.Expr) -> sympy.Expr: ...
    def reliability(self, t: ValueLike | Several) -> float | NDArray[np.float64] | sympy.Expr:
        """R(t), the probability that the service still works at the time t.

        A positive value below 1e-300 comes with a note that its digits are not sure, and is never
        given as 0.

        Parameters
        ----------
        t
            A time from 0 up, an array of times, or for an exact life a symbol or an expression.
        """
        return self._side(0, t)

    @overload
    def unreliability(self, t: Single) -> float | sympy.Expr: ...
    @overload
    def unreliability(self, t: Several) -> NDArray[np.float64]: ...
    @overload
    def unreliability(self, t: sympy.Expr) -> sympy.Expr: ...
    def unreliability(self, t: ValueLike | Several) -> float | NDArray[np.float64] | sympy.Expr:
        """Q(t), the probability that the service has failed by the time t.

        It is not taken as 1 − R(t), so a small value keeps its digits, down to 1e-300.

        Parameters
        ----------
        t
            A time from 0 up, an array of times, or for an exact life a symbol or an expression.
        """
        return self._side(1, t)

    @overload
    def hazard(self, t: Single) -> float | sympy.Expr: ...
    @overload
    def hazard(self, t: Several) -> NDArray[np.float64]: ...
    @overload
    def hazard(self, t: sympy.Expr) -> sympy.Expr: ...
    def hazard(self, t: ValueLike | Several) -> float | NDArray[np.float64] | sympy.Expr:
        """The rate of failure at the time t, given that the service still works: −R′(t)/R(t).

        It is NaN where R is 0 or underflows, and where a density is infinite for an element that
        does not matter yet.

        Parameters
        ----------
        t
            A time from 0 up, an array of times, or for an exact life a symbol or an expression.
        """
        if exact := self._exactly(t):
            return exact[2] / exact[0]
        r, _, density = self._raw(times_in(t), Budget(self._limits), density=True)
        rates = density / np.where(r < LEAST_SURE, np.nan, r)
        return rates if rates.ndim else float(rates)

    @overload
    def quantile(self, share: Single) -> float: ...
    @overload
    def quantile(self, share: Several) -> NDArray[np.float64]: ...
    def quantile(self, share: NumberLike | Several) -> float | NDArray[np.float64]:
        """The first time at which Q(t) reaches a share, or infinity if it never does.

        Parameters
        ----------
        share
            A probability, or an array of them. 0.1 gives the B10 life, and 0.5 the median.
        """
        failed, left = with_complement(
            as_array(share, "the shares"), lambda index: f"The share{row_text(index)}"
        )
        times = self._first_times(failed.ravel(), left.ravel(), Budget(self._limits))
        return times.reshape(failed.shape) if failed.ndim else float(times[0])

    def _first_times(self, failed: Array, left: Array, budget: Budget) -> Array:
        """Floats are in the order of their bits, so a search among those finds any of them."""
        low = np.full(len(failed), -1)
        high = np.full(len(failed), np.array(np.inf).view(np.int64))
        rows, steps = np.arange(len(failed)), np.arange(_SECTIONS + 1)
        while (high - low > 1).any():
            stride = -((low - high) // _SECTIONS)
            marks = np.minimum(low[:, None] + stride[:, None] * steps, high[:, None])
            r, q, _ = self._raw(marks[:, 1:].copy().view(np.float64), budget)
            is_past = np.where((failed <= 0.5)[:, None], q >= failed[:, None], r <= left[:, None])
            first = (is_past | (marks[:, 1:] == high[:, None])).argmax(axis=1)
            low, high = marks[rows, first], marks[rows, first + 1]
        times: Array = high.view(np.float64)
        # Where R is merely too small for a float, not all have failed.
        p, q = self._distributions.possibilities(times[left == 0])
        times[left == 0] += np.where(self._run.are_positive(p, q, budget)[0], np.inf, 0)
        return times

    @cached_property
    def mean(self) -> Value:
        """The mean time to failure, which may be infinite.

        An exact life gives a fraction or an expression. Otherwise it is a float, by numerical
        integration to about ten digits, and a note says when a distribution's tail is less exact.
        """
        budget = Budget(self._limits)
        if self._sums:
            return self._sums.mean(budget)
        left = np.array([1 - 1e-9, 0.999, 0.9, 0.5, 0.1, 1e-3, 1e-9, 1e-30])
        marks = self._first_times(1 - left, left, budget)
        return mean_life(
            lambda times: self._raw(times, budget)[0],
            np.concatenate([marks, self._distributions.corners]),
            self._end_of_digits(marks[3], budget),
        )

    def _end_of_digits(self, median: float, budget: Budget) -> float | None:
        """Where R turns to noise, if a distribution takes its heavy tail as 1 − cdf."""
        times = np.geomspace(max(min(median, 1e200), 1e-200), 1e250, 1000)
        r = self._raw(times, budget)[0]
        last = int(np.count_nonzero(r)) - 1
        if not 0 < last < len(r) - 1 or r[last] < 1e-3 * r[last - 1] or r[last] < 1e-200:
            return None
        p, q = self._distributions.possibilities(times[last + 1 :][:1])
        is_cut_off = self._run.are_positive(p, q, budget)[0, 0] and r[last] < 1e-13
        return float(times[np.count_nonzero(r > 1e7 * r[last]) - 1]) if is_cut_off else None


def has_symbols(result: Lifetime) -> bool:
    """Whether any of its rates is symbolic."""
    return result._has_symbols


def telling_times(result: Lifetime, count: int = 101) -> Array:
    """Even steps from 0 to the time by which nearly all that will fail have failed."""
    at_start, at_end = result._raw(np.array([0, np.inf]), Budget(result._limits))[1]
    last = result.quantile(at_start + 0.995 * (at_end - at_start))
    return np.linspace(0, last if 0 < last < math.inf else 1, count)


def lifetime(
    event: Event,
    distributions: Lives | None = None,
    *,
    rates: PerItem | None = None,
    limits: Limits | None = None,
) -> Lifetime:
    """How long a service lasts when each element fails once, and none is repaired.

    Parameters
    ----------
    event
        A monotone event, or its complement, which gives the same result. Its probabilities play no
        part, but a node needs one, even 1, to be an element.
    distributions
        A continuous distribution of SciPy's for all elements, or a mapping to such distributions
        from elements or classes, such as ``"links"``, ``"nodes"`` and ``"groups"``. An element's
        own entry goes before that of its class, and None in a mapping means that it never fails.
    rates
        Constant failure rates, for all elements or by element or class, as numbers, expressions or
        text. The life is then exact, and every element must have a constant rate. With
        ``rates={}`` they are all the file's.
    limits
        The most time, memory and terms for this call, and again for each question that is asked of
        the result. See `Limits`.

    Returns
    -------
    Lifetime
        It gives R(t), Q(t), the hazard, quantiles and the mean.

    Raises
    ------
    InputError
        If the event is not monotone, an element has no life, a distribution is discrete or lacks
        its parameters, or only some of the lives state a unit.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    frequency : For elements that are repaired.

    Notes
    -----
    An element that is given no life has that of its file: its Weibull shape and scale, or else its
    MTBF or failure rate. ``read(..., lifetimes=True)`` also takes the nodes and groups that have a
    life and no probability.

    R and Q come from each distribution's `sf` and `cdf`, so both keep their digits. Where `sf`
    gives out in the far tail, the density is integrated instead. The event is solved once, as by
    `evaluator`. The cost of an exact life grows with the number of different sums of rates.

    Examples
    --------
    >>> import symrel as sr
    >>> from scipy import stats
    >>> pair = sr.connected(sr.Network([("a", "b"), ("a", "b")]))
    >>> life = sr.lifetime(pair, stats.expon(scale=10))
    >>> round(life.mean, 8), f"{life.unreliability(1e-9):.6g}"
    (15.0, '1e-20')
    >>> sr.lifetime(pair, rates={"e1": "a", "e2": "b"}).mean
    -1/(a + b) + 1/b + 1/a
    """
    event = checked_event(event).increasing("A lifetime", limits)
    lives = chosen_lives(event.system, distributions, rates)
    return Lifetime(event, lives, limits, exact=rates is not None)
