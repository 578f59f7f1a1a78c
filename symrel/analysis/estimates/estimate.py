"""An unbiased estimate of R and Q, with a confidence interval and certain bounds."""

from __future__ import annotations

import math
import secrets
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from symrel.algebra.rounded import Floats
from symrel.analysis.bounds.bounds import Bound, Bounds
from symrel.analysis.bounds.set_bounds import Interval
from symrel.analysis.estimates.resampling import Resampling
from symrel.analysis.estimates.runner import Runner
from symrel.analysis.estimates.search import SHARE_ERROR, Search, Wanted
from symrel.analysis.estimates.tally import Figures, Tally, tallies
from symrel.analysis.values.precision import delivered, delivered_bound
from symrel.analysis.values.probability import FLOAT_ERROR, Probabilities, probabilities
from symrel.analysis.values.truncation import GLANCE
from symrel.decimals import wide_context
from symrel.engines.choose import AUTO, is_swept
from symrel.engines.partitions import Planned
from symrel.errors import InputError, LimitError
from symrel.events.diagrams import diagram_of
from symrel.events.event import is_of_graph
from symrel.events.weighted import Subject, Weighted, checked_subject
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import named_number, whole_number
from symrel.model.failure.element_probabilities import numeric_probabilities
from symrel.model.system import is_once
from symrel.notation.numbers import as_fraction, rounded
from symrel.notation.text import suggestion
from symrel.notation.views import Tabulated
from symrel.typing import NumberLike
from symrel.workers import checked_executor

DEFAULT_SECONDS, DEFAULT_ERROR, DEFAULT_CONFIDENCE = 60, 1e-3, 0.95
SWEEP = Resampling.name
METHODS = (AUTO, SWEEP, "sampling")
EXACT, AT_ERROR, AT_TIME = "exact", "error", "time limit"
_QUICK_SECONDS, _DIAGRAM_BYTES = 1.0, 3_000_000
# The rest of the time is for handing over the result.
_SEARCH_SHARE = 0.96
_WIDEST_ERROR = Fraction(10**100)


@dataclass(frozen=True, repr=False)
class Estimate(Tabulated, views="estimates"):
    """An estimate of R and Q with a confidence interval, as `estimate` returns it.

    A value below the range of floats is an mpmath number.

    Attributes
    ----------
    reliability, unreliability
        The mean of unbiased runs, moved into the certain bounds if it fell outside them.
    standard_error
        That of both.
    reliability_lower, reliability_upper, unreliability_lower, unreliability_upper
        The confidence interval. It leaves room for an outcome that no run has drawn.
    confidence
        How often such an interval holds the truth.
    relative_error
        The interval's longer side, over the lesser of R and Q.
    bounds
        Bounds between which the truth lies for certain.
    method
        ``"resampled-sweep"``, ``"sampling"``, or ``"exact"`` where solving was quicker. For a
        weighted sum it may name both of the first two.
    runs
        The number of runs that the interval rests on.
    stopped
        ``"error"`` if the interval is as narrow as was asked for, and otherwise ``"time limit"``.
    is_once
        Whether the probabilities are chances on one occasion, and not shares of the time.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.estimate(sr.connected(sr.read("bridge"), ["1", "4"]))
    >>> result.method, result.unreliability_lower <= 0.02152 <= result.unreliability_upper
    ('exact', True)
    """

    reliability: float
    unreliability: float
    standard_error: float
    reliability_lower: float
    reliability_upper: float
    unreliability_lower: float
    unreliability_upper: float
    confidence: float
    relative_error: float
    bounds: Bound
    method: str
    runs: int
    stopped: str
    is_once: bool = False
    _parts: Any = field(default=None, compare=False)
    """For a weighted sum, the values of its parts and the verdicts on their levels."""


class Estimated(NamedTuple):
    """What one search has found: also the Birnbaum importances, and for a sum each event's Q."""

    estimate: Estimate
    slopes: Figures | None = None
    services: tuple[Estimate, ...] = ()


def estimate(
    event: Subject,
    *,
    error: NumberLike = DEFAULT_ERROR,
    confidence: NumberLike = DEFAULT_CONFIDENCE,
    seed: int | None = 0,
    method: str = AUTO,
    executor: Executor | None = None,
    limits: Limits | None = None,
) -> Estimate:
    """Estimate the probability R that an event holds, and Q that it does not, at any size.

    Parameters
    ----------
    event
        Any event with numbers for its probabilities, or a sum from `weighted` without devices.
    error
        The work stops when the interval reaches no further from the estimate than this share of
        the lesser of R and Q. It also stops at the time limit, with the estimate so far.
    confidence
        How often such an interval is to hold the truth, between 0 and 1.
    seed
        The same seed gives the same result, unless the time limit cuts some of the work short.
        None draws a new one.
    method
        ``"resampled-sweep"`` keeps a random choice of the rows of a sweep's tables, and is for
        connections. ``"sampling"`` draws states with multilevel splitting, and takes any event.
        ``"auto"`` chooses between them, and solves exactly where that is quicker.
    executor
        Where the runs are made. Without one, long work uses up to eight local processes.
    limits
        The most time, memory and terms that it may take; without it, 60 s. See `Limits`.

    Returns
    -------
    Estimate
        R and Q, with a confidence interval and certain bounds.

    Raises
    ------
    InputError
        If a probability is missing or symbolic, or an argument is out of its range.
    LimitError
        If not even two runs fit the limits.

    See Also
    --------
    probability : Every digit, for a network of moderate width.
    bounds : A guarantee in place of a confidence interval.

    Notes
    -----
    The events of a weighted sum are estimated one by one if there is time for that, and are
    otherwise all tested in the same samples.

    Examples
    --------
    Nearly all failures of this network isolate one of its 12 nodes, so Q is about 12 × 0.1¹¹.

    >>> import symrel as sr
    >>> up = sr.connected(sr.read("complete:12", p=0.9))
    >>> result = sr.estimate(up, error=0.02, method="sampling")
    >>> f"{result.unreliability:.2g}", result.stopped
    ('1.2e-10', 'error')
    """

    def alone(one: Subject, own_seed: int | None, own: Limits | None) -> Estimated:
        return estimated(one, error, confidence, own_seed, method, executor, own, False)

    if not isinstance(event, Weighted):
        return alone(event, seed, limits).estimate
    from symrel.analysis.sums.estimates import each_estimated, mean_estimate

    budget = Budget(Limits(seconds=DEFAULT_SECONDS) if limits is None else limits)
    found = mean_estimate(event, each_estimated(event, alone, seed, budget, method != SWEEP))
    is_done = found.relative_error <= named_number(error, "The error")
    return replace(found, stopped=AT_ERROR) if is_done else found


def estimated(
    event: Subject,
    error: object,
    confidence: object,
    seed: int | None,
    method: str,
    executor: Executor | None,
    limits: Limits | None,
    with_slopes: bool,
) -> Estimated:
    """For an event, or a sum on one system. With slopes, the `error` is that of the shares."""
    values = numeric_probabilities((event := checked_subject(event)).system, 30)
    share, level = named_number(error, "The error"), named_number(confidence, "The confidence")
    if not share > 0:
        raise InputError(f"The error must be above 0, not {error}.")
    if not (0 < level < 1 and 0 < float(level) < 1):
        raise InputError(
            f"The confidence must lie between 0 and 1, such as 0.95, not {confidence}."
        )
    if method not in METHODS:
        raise InputError(f"There is no method {method!r} here. {suggestion(str(method), METHODS)}")
    executor = checked_executor(executor)
    seed = secrets.randbits(64) if seed is None else whole_number(seed, "The seed", 0)
    whole = Budget(Limits(seconds=DEFAULT_SECONDS) if limits is None else limits)
    budget = Budget(replace(whole.limits, seconds=_SEARCH_SHARE * whole.limits.seconds))
    with Runner(seed, executor, budget) as runner:
        share /= SHARE_ERROR if with_slopes else 1
        goal = max(float(min(share, _WIDEST_ERROR)), 4 * FLOAT_ERROR)
        search = Search(
            event, values, Wanted(goal, float(level), seed, with_slopes), runner, budget
        )
        try:
            if exact := _searched(search, event, values, method, budget):
                return exact
        except LimitError as problem:
            if not search.leader and problem.is_late:
                whole.refuse(
                    f"Not even two runs fit the time limit of {whole.limits.seconds:g} s.",
                    "seconds",
                )
            if not (search.leader and problem.is_late):
                raise
    leader = search.leader
    assert leader is not None
    assert leader.best is not None
    found, stopped = search.narrowed(leader.best), AT_ERROR if search.is_done else AT_TIME
    how = search.bound_method, float(level), leader.method.name, stopped
    result = replace(estimate_of(found, search.certain, *how), is_once=is_once(event.system))
    services = (estimate_of(own, Interval(), *how) for own in tallies(found))
    return Estimated(result, found.slopes, tuple(services))


def _searched(
    search: Search, event: Subject, values: list[Fraction], method: str, budget: Budget
) -> Estimated | None:
    """Run the search to its end, or give the exact answer where that looks quicker."""
    resampling, exact_seconds = None, math.inf
    may_solve = method == AUTO and not search.with_slopes
    if isinstance(event, Weighted):
        if may_solve and (
            exact := _exact(event, search.confidence, budget.part(search.seconds / 3))
        ):
            return exact
    elif method == SWEEP or (method == AUTO and is_swept(event, budget)):
        if may_solve:
            plan = Planned(event, Floats(values), budget, GLANCE).plan
            if not plan or plan.total.seconds < search.seconds / 3:
                exact_seconds = plan.likely.seconds if plan else 0
        is_quick = exact_seconds < min(_QUICK_SECONDS, search.seconds / 3)
        if is_quick and (exact := _exact(event, search.confidence, budget)):
            return exact
        resampling = Resampling(event, values, budget, search.with_slopes)
        resampling = resampling if resampling.sweep.fits or method != AUTO else None
    elif may_solve and not is_of_graph(event):
        if exact := _exact(event, search.confidence, budget.part(search.seconds / 2)):
            return exact
    elif may_solve:
        small = budget.part(search.seconds / 4)
        small.memory = min(small.memory, _DIAGRAM_BYTES)
        with suppress(LimitError):
            diagram_of(event, small)
            if exact := _exact(event, search.confidence, budget):
                return exact
    search.prepare(resampling, method != SWEEP)
    while not search.is_done:
        series = search.next_series()
        if series.best and exact_seconds < min(series.seconds_left / 4, search.seconds / 3):
            if exact := _exact(event, search.confidence, budget):
                return exact
            exact_seconds = math.inf
        series.advance()
    return None


def _exact(event: Subject, confidence: float, budget: Budget) -> Estimated | None:
    try:
        share = budget.part(budget.remaining / 2).limits
        both = probabilities(event, exact=False, digits=None, method=AUTO, limits=share)
    except LimitError:
        return None
    whole, *services = (_of_values(own, confidence) for own in (both, *both.services))
    return Estimated(replace(whole, is_once=is_once(event.system)), None, tuple(services))


def _of_values(both: Probabilities, confidence: float) -> Estimate:
    is_q, lesser = both.fails <= both.holds, Decimal(str(min(both.holds, both.fails)))
    low, high = (
        wide_context(30).multiply(lesser, Decimal.from_float(1 + s * FLOAT_ERROR)) for s in (-1, 1)
    )
    found, ends = (
        Tally(is_q, lesser, Decimal(0), low, high, 0),
        Interval(Fraction(low), Fraction(high)),
    )
    return estimate_of(found, ends if is_q else ~ends, EXACT, confidence, EXACT, AT_ERROR)


def narrowed(found: Estimate, known: Bounds) -> Estimate:
    """An estimate whose value and interval keep within bounds that were found apart from it."""

    def failure(result: Any) -> Interval:
        r, q = (
            Interval(*(as_fraction(getattr(result, f"{side}_{end}")) for end in ("lower", "upper")))
            for side in ("reliability", "unreliability")
        )
        return q & ~r

    own, certain = failure(found), failure(known) & failure(found.bounds)
    if certain.low <= own.low and own.high <= certain.high:
        return found
    low, high = max(own.low, certain.low), min(own.high, certain.high)
    interval = Interval(low, high) if low <= high else certain
    is_q = found.unreliability <= found.reliability
    q = as_fraction(found.unreliability) if is_q else 1 - as_fraction(found.reliability)
    q = q if interval.low <= q <= interval.high else (interval.low + interval.high) / 2
    reach, lesser = max(q - interval.low, interval.high - q), min(q, 1 - q)
    r_low, r_high, q_low, q_high = _four_ends(interval)
    return replace(
        found,
        reliability=delivered(1 - q),
        unreliability=delivered(q),
        standard_error=delivered(min(as_fraction(found.standard_error), reach)),
        reliability_lower=r_low,
        reliability_upper=r_high,
        unreliability_lower=q_low,
        unreliability_upper=q_high,
        relative_error=float(min(reach / lesser, _WIDEST_ERROR)) if lesser else math.inf,
        bounds=Bound(found.bounds.method, *_four_ends(certain)),
    )


def margin(found: Estimate) -> Decimal:
    """The longer side of the interval, for R and for Q alike."""
    side = "reliability" if found.reliability < found.unreliability else "unreliability"
    low, mean, high = (rounded(getattr(found, side + end), 17) for end in ("_lower", "", "_upper"))
    return max(high - mean, mean - low)


def _four_ends(q: Interval) -> list[Any]:
    """R from and to, then Q from and to, rounded outward."""
    return [delivered_bound(end, upward=bool(n % 2)) for n, end in enumerate((*~q, *q))]


def estimate_of(
    found: Tally, certain: Interval, bound_method: str, confidence: float, method: str, stopped: str
) -> Estimate:
    """The result of a tally, within `certain` bounds on Q."""
    lesser, interval = Fraction(found.mean), Interval(Fraction(found.low), Fraction(found.high))
    q, interval = (lesser, interval) if found.is_q else (1 - lesser, ~interval)
    r_low, r_high, q_low, q_high = _four_ends(interval & certain)
    return Estimate(
        delivered(1 - q),
        delivered(q),
        delivered(found.standard_error),
        r_low,
        r_high,
        q_low,
        q_high,
        confidence,
        found.relative_error,
        Bound(bound_method, *_four_ends(certain)),
        method,
        found.runs,
        stopped,
    )
