"""Limits on time, memory and size, and the budget that holds one computation to them."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NoReturn

from symrel.errors import InputError, LimitError
from symrel.remedies import Advice, option

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ASSUMED_MEMORY = 8 * 10**9


@dataclass(frozen=True, kw_only=True)
class Limits:
    """How far one computation may go before it ends in a `LimitError`.

    Every analysis takes one as `limits`. The time counts from the start of each call, so one object
    can serve many.

    Parameters
    ----------
    seconds
        The time that it may take. ``math.inf`` lifts the limit.
    memory
        The bytes that its tables and lists may fill, by their estimated size. By default it is half
        of the machine's memory, or of the container's.
    terms
        The most terms of a disjoint form, and the most minimal sets that it is made from. A formula
        may have ten symbols for each.
    progress
        A function that is called often during long work, with the name of the stage and the share
        of it that is done, or None when that is not known.

    Raises
    ------
    InputError
        If a limit is not a positive number, or `progress` is not a function.

    Notes
    -----
    Limits are checked between the steps of an analysis, so one long step can pass them. `read` has
    none. Without `limits`, a function has the defaults that are shown here, unless it states
    others: `bounds` has 30 s, for example, and `minimal_paths` and `minimal_cuts` have no time
    limit.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> sr.probability(up, exact=True, limits=sr.Limits(seconds=60, memory=10**9))
    Fraction(12231, 12500)
    """

    seconds: float = 600
    memory: int | None = None
    terms: int = 50_000
    progress: Callable[[str, float | None], None] | None = field(default=None, compare=False)
    _since: float | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        given = {"time": self.seconds, "terms": self.terms}
        if self.memory is not None:
            given["memory"] = self.memory
        for name, value in given.items():
            if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
                raise InputError(f"The limit on {name} must be a positive number, not {value!r}.")
        if not (self.progress is None or callable(self.progress)):
            raise InputError(
                f"progress must be a function of a stage and a share, not {self.progress!r}."
            )


@cache
def _machine_memory() -> int:
    try:
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        memory = _ASSUMED_MEMORY
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            memory = min(memory, int(Path(path).read_text()))
    return memory


def size_text(size: float) -> str:
    """A number of bytes for people."""
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{size / scale:.3g} {unit}"
    return f"{size:.0f} bytes"


def why_late() -> str:
    """The reason to give for work that would not fit its `Budget.part`."""
    return f"It would take more than its part of the time. Raise that with {option('seconds')}."


def why_left_out(error: LimitError) -> str:
    """The reason to give for work that met a limit within its `Budget.part`."""
    if error.option == "memory":
        return (
            f"It would take more memory than the limit allows. Raise that with {option('memory')}."
        )
    return why_late() if error.is_late else error.cause


class Budget:
    """The running account of one computation. `advice` names the cheaper question to ask."""

    clock = staticmethod(time.monotonic)
    """Whatever decides by the time reads this, so that a test can put its own in place."""

    def __init__(self, limits: Limits | None = None, advice: str | Advice = "") -> None:
        if not isinstance(limits, Limits | None):
            raise InputError(f"limits must be symrel.Limits(seconds=..., ...), not {limits!r}.")
        since = (limits and limits._since) or self.clock()
        self.limits = replace(limits or Limits(), _since=since)
        """The limits with this budget's clock, so that further work under them shares its time."""
        self.advice = advice
        self.memory = self.limits.memory or _machine_memory() // 2
        self._deadline = since + self.limits.seconds

    @property
    def remaining(self) -> float:
        """The seconds that are left."""
        return self._deadline - self.clock()

    def part(self, seconds: float) -> "Budget":
        """A budget for work that can be done without, of at most so many of the seconds left."""
        seconds = max(min(seconds, self.remaining), 1e-9)
        return Budget(replace(self.limits, seconds=seconds, _since=None))

    def quiet(self) -> "Budget":
        """The same limits and clock, for inner work whose progress is not to be shown."""
        return Budget(replace(self.limits, progress=None), self.advice)

    def tick(self, stage: str, done: float | None = None) -> None:
        """Report progress, and stop when the time is up."""
        if self.clock() > self._deadline:
            self.refuse(
                f"The time limit of {self.limits.seconds:g} s ran out while {stage}.",
                "seconds",
            )
        if self.limits.progress:
            self.limits.progress(stage, done)

    def reserve(self, size: float, what: str, margin: float = 1) -> None:
        """Stop before `what` takes more bytes than the limit allows, by over `margin` times."""
        if size > margin * self.memory:
            self.refuse(
                f"{what} would need about {size_text(size)}, "
                f"over the memory limit of {size_text(self.memory)}.",
                "memory",
            )

    def foresee(self, seconds: float, what: str, margin: float) -> None:
        """Stop before work that would pass the time limit by over `margin` times."""
        if seconds > margin * self.limits.seconds:
            self.refuse(
                f"{what} would take about {seconds:.2g} s, "
                f"over the time limit of {self.limits.seconds:g} s.",
                "seconds",
            )

    def revise(self, seconds: float, what: str, margin: float) -> None:
        """Stop work that now looks like needing over `margin` times the seconds that are left."""
        if seconds > margin * max(self.remaining, 0):
            self.refuse(
                f"{what} has outgrown its forecast, and would take about {seconds:.2g} s more, "
                f"over the time limit of {self.limits.seconds:g} s.",
                "seconds",
            )

    def count(self, terms: int, what: str) -> None:
        """Stop when there are more terms or sets than the limit allows."""
        if terms > self.limits.terms:
            self.refuse(
                f"There are more than {self.limits.terms:,} {what}, the limit on terms.",
                "terms",
            )

    @contextmanager
    def advising(self) -> Iterator[None]:
        """Give this budget's advice also where inner work, with other advice, reaches a limit."""
        try:
            yield
        except LimitError as error:
            raise self._error(error.problem, error.remedy, error.option) from None

    def refuse(self, problem: str, keyword: str | None = None) -> NoReturn:
        """End the computation. `keyword` is that of the option that raises the limit, if any."""
        raise self._error(problem, f"Raise it with {option(keyword)}." if keyword else "", keyword)

    def _error(self, problem: str, remedy: str, keyword: str | None) -> LimitError:
        return LimitError(
            problem,
            remedy,
            option=keyword,
            advice=str(self.advice),
            analyses=self.advice.analyses if isinstance(self.advice, Advice) else (),
        )
