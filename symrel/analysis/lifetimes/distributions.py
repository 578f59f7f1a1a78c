"""Each element's distribution of life: from the caller, or else from the file."""

import threading
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from symrel.analysis.lifetimes.tails import with_sure_tail
from symrel.analysis.values.arrays import Array
from symrel.errors import InputError, note
from symrel.limits import Budget
from symrel.model.failure.life import Life, life_from, lives_of
from symrel.model.failure.rates import as_rate
from symrel.model.failure.traits import element_values, given_values
from symrel.model.system import System
from symrel.notation.text import listed
from symrel.remedies import either, option

_NEVER = Life(1, np.inf, None, rate=Fraction(0))
# Two threads that each put the filters aside could restore them in the wrong order.
_WARNING_FILTERS = threading.RLock()


class Distribution(Protocol):
    """A continuous distribution of SciPy's, with its parameters. It also has `sf` or `ccdf`."""

    def cdf(self, x: Any, /) -> Any: ...
    def pdf(self, x: Any, /) -> Any: ...


Lives: TypeAlias = (
    Distribution | Mapping[Any, Distribution | Life | None] | Sequence[Distribution | None]
)
"""One distribution for all elements, some by element or class, or one for each in their order."""


class _Group(NamedTuple):
    """Elements that share a distribution, or one with a parameter for each of them."""

    elements: list[int]
    works: Callable[[Array], Array]
    fails: Callable[[Array], Array]
    density: Callable[[Array], Array]
    support: Any


class Distributions:
    """The lives of all the elements."""

    def __init__(self, system: System, chosen: Sequence[Any], budget: Budget) -> None:
        self._names = [element.name for element in system.elements]
        lives = {n: life for n, life in enumerate(chosen) if isinstance(life, Life)}
        lives = {n: life for n, life in lives.items() if life.scale < np.inf or life.start}
        if fixed := [self._names[n] for n, life in lives.items() if life.scale == np.inf]:
            note(
                "These have a fixed probability, and so fail at the start or never: "
                f"{listed(fixed, 3)}."
            )
        shared: dict[int, list[int]] = defaultdict(list)
        for number, distribution in enumerate(chosen):
            if not isinstance(distribution, Life):
                shared[id(distribution)].append(number)
        self._groups = [self._group(own, chosen[own[0]], budget) for own in shared.values()]
        if lives:
            self._groups.append(_of_lives(lives))

    def _group(self, elements: list[int], distribution: Any, budget: Budget) -> _Group:
        what = f"The distribution of {self._names[elements[0]]!r}"
        works = getattr(distribution, "sf", None) or getattr(distribution, "ccdf", None)
        if not (works and hasattr(distribution, "cdf") and hasattr(distribution, "pdf")):
            raise InputError(
                f"{what} must be a continuous one of SciPy's, such as stats.expon(scale=MTBF) "
                f"or weibull_min(shape, scale=...), not {distribution!r}."
            )
        try:
            with np.errstate(all="ignore"):
                sample = np.asarray(distribution.cdf(1.0))
        except TypeError:
            raise InputError(f"{what} lacks its parameters. Call it with them.") from None
        if sample.shape not in ((), (len(elements),)) or np.isnan(sample).any():
            raise InputError(f"{what} has parameters that are out of range, or of another shape.")
        support = distribution.support() if hasattr(distribution, "support") else (np.inf, 0)
        fails = distribution.cdf
        with _quietly():
            if hasattr(distribution, "pmf") and np.any(distribution.pmf(distribution.median()) > 0):
                raise InputError(f"{what} is discrete, and a life needs a continuous one.")
            if np.all(support[1] == np.inf):
                works, fails = with_sure_tail(works, fails, distribution.pdf, budget)
        return _Group(elements, works, fails, distribution.pdf, support)

    @property
    def corners(self) -> Array:
        """The times at which a distribution begins or ends."""
        ends = (np.ravel(end) for group in self._groups for end in group.support)
        times = np.concatenate([[], *ends])
        return np.unique(times[(times > 0) & (times < np.inf)])

    def _table(self, times: Array, function: str, otherwise: float) -> Array:
        table = np.full((len(times), len(self._names)), otherwise)
        with _quietly():
            for group in self._groups:
                table[:, group.elements] = getattr(group, function)(times[:, None])
        return table

    def probabilities(self, times: Array) -> tuple[Array, Array]:
        """For each time, p and q of each element, neither taken from the other."""
        p, q = self._table(times, "works", 1.0), self._table(times, "fails", 0.0)
        # Far out in a tail, some of SciPy's formulas overflow on one side.
        p, q = np.where(np.isnan(p), 1 - q, p), np.where(np.isnan(q), 1 - p, q)
        if np.isnan(p).any():
            row, element = np.argwhere(np.isnan(p))[0]
            name = self._names[element]
            raise InputError(f"The distribution of {name!r} gives NaN at the time {times[row]:g}.")
        return p.clip(0, 1), q.clip(0, 1)

    def possibilities(self, times: Array) -> tuple[Array, Array]:
        """The same, but above 0 wherever it truly is: inside each distribution's support."""
        p, q = self.probabilities(times)
        for group in self._groups:
            first, last = group.support
            p[:, group.elements] += times[:, None] < last
            q[:, group.elements] += times[:, None] > first
        return p, q

    def densities(self, times: Array) -> Array:
        """For each time, the rate at which each element's q grows."""
        return np.nan_to_num(self._table(times, "density", 0.0), posinf=np.inf)


def _of_lives(lives: Mapping[int, Life]) -> _Group:
    from scipy.stats import weibull_min

    # Of one with no finite scale, all that has not failed at the start stays.
    ends = [
        (own.start, own.never if own.scale < np.inf else 1 - own.start) for own in lives.values()
    ]
    start, never, ageing = np.array([(a, b, 1 - a - b) for a, b in ends], dtype=float).T
    rows = [
        (own.shape, own.delay, own.scale if own.scale < np.inf else 1) for own in lives.values()
    ]
    shapes, delays, scales = np.array(rows, dtype=float).T
    law = weibull_min(shapes, delays, scales)
    return _Group(
        list(lives),
        lambda times: never + ageing * law.sf(times),
        lambda times: start + ageing * law.cdf(times),
        lambda times: np.where(ageing > 0, ageing * law.pdf(times), 0),
        (np.where(ageing > 0, delays, np.inf), np.where(ageing > 0, np.inf, 0)),
    )


@contextmanager
def _quietly() -> Iterator[None]:
    """SciPy warns of overflow and of slow integrals in the far tails, which are mended here."""
    with _WARNING_FILTERS, np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        yield


def chosen_lives(system: System, distributions: object, rates: object) -> list[Any]:
    """Each element's `Life` or SciPy distribution: from its rate, as given, or from the file."""
    names = [element.name for element in system.elements]
    chosen = given_values(system, distributions, lambda own, _: own, "distribution")
    given = element_values(system, "failure rate", rates, as_rate, from_attributes=False)
    rest = [n for n, rate in enumerate(given) if n not in chosen and rate is None]
    own = lives_of(system, rest)
    if missing := [names[number] for number in rest if number not in own]:
        flags = "{}, {}, or {} and {}".format(*map(option, ("mtbf", "rate", "shape", "scale")))
        others = either(flags, "rates=, a distribution, or None for no failure")
        raise InputError(
            f"There is no lifetime for {listed(missing, 3)}.",
            f"Give a column mtbf, failure rate, or shape and scale; or {others}. An MTBF of inf "
            "means that it never fails.",
        )
    unit = next((life.unit for life in own.values() if life.unit), None)
    by_rate = {n: life_from({"rate": x}, unit) for n, x in enumerate(given) if x is not None}
    chosen = by_rate | chosen | own
    return [_NEVER if chosen[n] is None else chosen[n] for n in range(len(names))]


def stated_unit(system: System, lives: Sequence[Any]) -> str | None:
    """That which the lives state. One that is symbolic or endless may leave it open."""
    units = {
        life.unit: element.name
        for life, element in zip(lives, system.elements, strict=True)
        if isinstance(life, Life) and (life.scale < np.inf or (life.unit and life.rate))
    }
    if len(units) > 1:
        raise InputError(
            f"The life of {units['hours']!r} has a unit, and that of {units[None]!r} has none.",
            f"State it in the header, in the value, or with {option('units')}.",
            option="units",
        )
    return next(iter(units), None)
