"""One recorded run of an engine, replayed on whole arrays of probabilities."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from symrel.algebra.lanes import Lanes, matrices_for
from symrel.algebra.replay import Replay
from symrel.algebra.rounded import Decimals
from symrel.algebra.tape import Tape
from symrel.analysis.values.arrays import LEAST_SURE, Array, Flags, kept_above_zero
from symrel.analysis.values.scenarios import ScenarioReader, Scenarios
from symrel.engines.choose import AUTO, choose
from symrel.errors import note
from symrel.events.event import Event, checked_event
from symrel.limits import Budget, Limits
from symrel.notation.text import counted
from symrel.notation.views import Tabulated

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike, NDArray

    from symrel.typing import PerItem

Rows: TypeAlias = "PerItem | ArrayLike | Mapping[Any, ArrayLike] | pd.DataFrame"
"""The probabilities of the elements, in one row or in many."""

_ADVICE = "A single probability needs no record, and reaches further."
# So many lanes hide the cost of Python, and tables of so many bytes stay in the cache.
_FEWEST_LANES, _MOST_LANES, _CACHE_BYTES = 16, 2048, 2_000_000
# A slope is a difference. At these shares of its terms, ten digits of it are left, and none.
_SURE_SHARE, _NOISE_SHARE = 1e-5, 1e-14
# With these digits, no error is large enough for a float to hold.
_LONG_DIGITS, _LONG_WORK = 330, 150_000


@dataclass(frozen=True, repr=False, eq=False)
class Evaluation(Tabulated, views="values"):
    """R and Q for rows of probabilities, as a call of an `Evaluator` returns them.

    `to_frame` gives a row for each, with a column ``gradient:NAME`` for each element if the
    gradient was asked for.

    Attributes
    ----------
    reliability, unreliability
        The probabilities that the event holds and that it does not. For an input of the shape
        (…, elements) they have the shape (…), and for a single row they are NumPy scalars.
    gradient
        ``gradient[..., i]`` is ∂R/∂p of ``elements[i]``, which is its Birnbaum importance. It is
        None unless the call had ``gradient=True``.
    underflow
        Marks the rows in which R or Q is positive but below 1e-300, so that its digits are not
        sure. Such a value comes with a note, and is given as at least 5e-324, never as 0.
    elements
        The elements' names, in the order of the gradient's last axis.
    labels
        The row index of the pandas input, or None.

    Examples
    --------
    >>> import symrel as sr
    >>> f = sr.evaluator(sr.connected(sr.Network([("a", "b"), ("a", "b")])))
    >>> result = f(p=[[0.5, 0.5], [0.5, 0.75]], gradient=True)
    >>> result.reliability.tolist(), result.gradient.tolist()
    ([0.75, 0.875], [[0.5, 0.5], [0.25, 0.5]])
    """

    reliability: NDArray[np.float64]
    unreliability: NDArray[np.float64]
    gradient: NDArray[np.float64] | None
    underflow: NDArray[np.bool_]
    elements: tuple[str, ...]
    labels: pd.Index | None


class Evaluator:
    """A function from arrays of probabilities to an event's R and Q, as `evaluator` returns it.

    Call it with ``p=`` or ``q=``. It can be pickled, and so sent to a worker process.

    Attributes
    ----------
    elements : tuple of str
        The elements' names, in the order of the last axis of an array.

    Examples
    --------
    >>> import symrel as sr
    >>> f = sr.evaluator(sr.connected(sr.read("bridge"), ["1", "4"]))
    >>> f.elements
    ('e1', 'e2', 'e3', 'e4', 'e5')
    >>> f(p={"e3": [0, 1]}).reliability.round(4).tolist()
    [0.9639, 0.9801]
    """

    def __init__(self, event: Event, limits: Limits | None = None) -> None:
        budget = Budget(limits, _ADVICE)
        self._reader = ScenarioReader((event := checked_event(event)).system)
        self.elements = self._reader.names
        self._run = RecordedRun(event, budget)
        self._limits = replace(budget.limits, _since=None)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_limits": replace(self._limits, progress=None)}

    def __repr__(self) -> str:
        return f"<Evaluator of {counted(len(self.elements), 'element')}>"

    def __call__(
        self,
        p: Rows | None = None,
        q: Rows | None = None,
        *,
        gradient: bool = False,
        limits: Limits | None = None,
    ) -> Evaluation:
        """R and Q for each row of probabilities, and on request the gradient.

        Parameters
        ----------
        p, q
            The probabilities that the elements work, or that they fail. Give an array of the shape
            (…, elements) in the order of `elements`, one number for all, or a mapping, Series or
            DataFrame by name. An element that is not named keeps its own probability. Both may be
            given only by name, and for different elements.
        gradient
            Whether to add ∂R/∂p for each element.
        limits
            By default, each call has anew the limits that the evaluator was made with.

        Returns
        -------
        Evaluation
            R and Q, each with a relative error below 1e-12.

        Raises
        ------
        InputError
            For a wrong shape, an unknown name, NaN, a value outside 0 to 1, or an element that is
            left without a number. The message names the element and the row.
        LimitError
            If the work would pass a limit.

        Notes
        -----
        A float stands for the decimal that it prints as, so p = 0.999999999999 has q = 1e-12
        exactly. For a smaller q, give `q`. The rows are taken in chunks that fit the memory limit.

        An entry of the gradient is a difference, with an error of up to 1e-14 times the lesser of
        R and Q. An entry above 1e-5 times that lesser value so has nine correct digits or more.
        Rows with smaller entries are done again with more digits if that is little work.
        Otherwise an entry that is lost in rounding is given as 0, with a note. `importance` has
        the digits of such entries too.
        """
        budget = Budget(self._limits if limits is None else limits)
        return self._run.evaluate(self._reader.read(p, q), budget, gradient=gradient)


class RecordedRun:
    """One run of an engine on an event, which is replayed for many rows of probabilities."""

    def __init__(self, event: Event, budget: Budget) -> None:
        self.elements = tuple(element.name for element in event.system.elements)
        self._tape = Tape(len(self.elements), budget, sums_to_one=True)
        self._result = choose(event, AUTO, budget)(event, self._tape, budget)[:2]
        self._matrices: dict[int, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_matrices": {}}

    def are_positive(self, p: Array, q: Array, budget: Budget) -> Flags:
        """For R and for Q, the rows in which it is above 0, however little."""
        flags = np.empty((2, len(p)), dtype=bool)
        for rows, _, replay in self._chunks(p > 0, q > 0, budget, backward=False):
            flags[:, rows] = list(map(replay.value, self._result))
        return flags

    def evaluate(
        self,
        scenarios: Scenarios,
        budget: Budget,
        *,
        gradient: bool = False,
        is_final: bool = True,
    ) -> Evaluation:
        """Evaluate checked rows. Unless the result `is_final`, tiny numbers are left raw."""
        *shape, count = scenarios.p.shape
        size = int(np.prod(shape))
        p, q = (side.reshape(size, count) for side in scenarios[:2])
        values = np.empty((2, size))
        slopes, cancelled = np.empty((2, size * gradient, count))
        for rows, algebra, replay in self._chunks(p, q, budget, backward=gradient):
            values[:, rows] = list(map(replay.value, self._result))
            if gradient:
                slopes[rows], cancelled[rows] = self._slopes(replay, algebra)
        is_small = values < LEAST_SURE
        r, u = np.minimum(values, 1).reshape(2, *shape)
        if is_final:
            suspects = is_small.any(axis=0)
            is_small[:, suspects] &= self.are_positive(p[suspects], q[suspects], budget)
            r = kept_above_zero(r, is_small[0].reshape(shape), "R")[()]
            u = kept_above_zero(u, is_small[1].reshape(shape), "Q")[()]
            self._mend(slopes, cancelled, p, q, budget)
        return Evaluation(
            r,
            u,
            slopes.reshape(*shape, count) if gradient else None,
            np.asarray(is_small.any(axis=0)).reshape(shape)[()],
            self.elements,
            scenarios.labels,
        )

    def _chunks(
        self, p: Any, q: Any, budget: Budget, *, backward: bool
    ) -> Iterator[tuple[slice, Lanes, Replay]]:
        tape = self._tape
        self._matrices = self._matrices or matrices_for(tape)
        held = 6 * tape.longest + len(tape.operations) + 4 * len(self.elements)
        lane_bytes = 8 * (2 * held + tape.rows if backward else held) + 8
        budget.reserve(lane_bytes, "The tables for one row")
        lanes = min(max(_CACHE_BYTES // (8 * tape.longest + 8), _FEWEST_LANES), _MOST_LANES)
        lanes = max(1, min(lanes, budget.memory // (2 * lane_bytes)))
        for start in range(0, len(p), lanes):
            budget.tick("evaluating the rows", start / len(p))
            rows = slice(start, start + lanes)
            algebra = Lanes(p[rows].T.copy(), q[rows].T.copy(), self._matrices)
            with algebra.arithmetic():
                only = None if backward else self._result
                yield rows, algebra, Replay(tape, algebra, budget.quiet(), only=only)

    def _slopes(self, replay: Replay, algebra: Lanes) -> tuple[Array, Array]:
        """The gradient, from the lesser of R and Q, and the size of what cancelled in it."""
        holds, fails = self._result
        from_q = replay.value(fails) <= replay.value(holds)
        seeds = {holds.number: algebra.one * ~from_q}
        seeds[fails.number] = seeds.get(fails.number, 0) - algebra.one * from_q
        slopes = replay.derivatives_of_sum(seeds)
        up, down = (algebra.vector([slope[side] for slope in slopes]) for side in (0, 1))
        return np.asarray(up - down).T, np.asarray(np.minimum(abs(up), abs(down))).T

    def _long_slopes(self, p: Array, q: Array, budget: Budget) -> list[float]:
        values = [Fraction(a) if a < b else 1 - Fraction(b) for a, b in zip(p, q, strict=True)]
        algebra = Decimals(values, _LONG_DIGITS)
        with algebra.arithmetic():
            slopes = Replay(self._tape, algebra, budget).derivatives(self._result[0])
            return [float(up - down) + 0.0 for up, down, _ in slopes]

    def _mend(self, slopes: Array, cancelled: Array, p: Array, q: Array, budget: Budget) -> None:
        """Redo the rows that have lost digits, if that is little work."""
        unsure = np.flatnonzero((abs(slopes) < _SURE_SHARE * cancelled).any(axis=1))
        work = self._tape.rows + 10 * len(self._tape.operations)
        if len(unsure) * work <= _LONG_WORK:
            for row in unsure:
                slopes[row] = self._long_slopes(p[row], q[row], budget)
        elif (is_noise := abs(slopes) < _NOISE_SHARE * cancelled).any():
            slopes[is_noise] = 0
            note(
                f"{np.count_nonzero(is_noise):,} of the gradient's entries are too small to tell "
                "from rounding, and are given as 0. importance has all their digits."
            )


def evaluator(event: Event, *, limits: Limits | None = None) -> Evaluator:
    """Make a function that gives an event's R, Q and gradient for many probabilities at once.

    Parameters
    ----------
    event
        Any event. Its elements need no probabilities yet.
    limits
        The most time, memory and terms for making the function, and again for each call of it.
        See `Limits`.

    Returns
    -------
    Evaluator
        Call it with ``p=`` or ``q=`` to get an `Evaluation`.

    Raises
    ------
    LimitError
        If the record of the run would pass a limit. `probability` needs no record, and reaches
        further.

    Notes
    -----
    The event is planned and solved once, whatever its probabilities, and that run is replayed on
    arrays. For many rows this is far quicker than a loop over `probability`. R and Q each have a
    relative error below 1e-12, down to values of 1e-300.

    Examples
    --------
    >>> import symrel as sr
    >>> f = sr.evaluator(sr.connected(sr.Network([("a", "b"), ("a", "b")])))
    >>> f(q=[[0.5, 0.25], [1e-20, 1]]).unreliability.tolist()
    [0.125, 1e-20]
    >>> f(p={"e1": 0.5, "e2": 0.75}, gradient=True).gradient.tolist()
    [0.25, 0.5]
    """
    return Evaluator(event, limits)
