"""Sharing the time among the methods of bounding, the cheapest first."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cached_property, reduce
from operator import and_

from symrel.analysis.bounds.coefficients import CoefficientBounds, between_counts
from symrel.analysis.bounds.engine_bounds import TruncatedSweep, solved
from symrel.analysis.bounds.packings import PackingSearch
from symrel.analysis.bounds.set_bounds import UNSURE_DIGITS, Interval, SetBounds
from symrel.engines.sweep.question import fits_the_sweep
from symrel.errors import LimitError
from symrel.events.event import Event
from symrel.limits import Budget, Limits, why_late, why_left_out
from symrel.model.failure.element_probabilities import typical_probabilities
from symrel.model.failure.probability import Probability

PACKINGS, ALL_SETS = "litvak-ushakov", "esary-proschan"
PARTIAL_SUMS, FIRST_SETS = "bonferroni", "first-sets"
SWEEP, EXACT = "truncated-sweep", "exact"
SHADOWS, H_VECTOR = "kruskal-katona", "ball-provan"
METHODS = (ALL_SETS, PACKINGS, PARTIAL_SUMS, FIRST_SETS, SHADOWS, H_VECTOR, SWEEP, EXACT)
SIDES = {True: "paths", False: "cuts"}

# The shares of the time limit. What these leave goes to the last rounds of the sweep.
_GREEDY, _FIRST_ROUND, _EARLY_ROUNDS, _SOLVING, _EACH_FROM_SETS = 0.12, 0.6, 0.12, 0.08, 0.04
# The bounds on the coefficients get a glance before the sweep's last rounds, and more after them.
_COUNTS_AT_FIRST, _COUNTS_AT_LAST = 0.01, 0.4
# Work on minimal sets that has not ended by now is not going to.
_MOST_SECONDS = 60
_GLANCE_SECONDS, _GLANCE_EACH = 0.1, 1e-5
_DIGITS, _MOST_ZEROS = 2 * UNSURE_DIGITS, 700


class Settled(Exception):
    """The level is proved or refuted."""


class BoundSearch:
    """`found` has each method's bounds on Q, and `sequences` the steps of two of them."""

    def __init__(
        self, event: Event, values: Sequence[Probability], level: Fraction | None, budget: Budget
    ) -> None:
        self._event, self._values, self._level, self._budget = event, values, level, budget
        self._is_numeric = all(isinstance(value, Fraction) for value in values)
        typical = typical_probabilities(event.system)
        self.searches = {side: PackingSearch(event, side, typical) for side in SIDES}
        self.found: dict[str, Interval] = {}
        self.sequences: dict[tuple[str, bool], list[Interval]] = {}
        self.left_out: dict[str, str] = {}
        self._sweep: TruncatedSweep | None = None
        self._packed: dict[bool, Interval] = {}
        self._counted: set[str] = set()

    @cached_property
    def _classical(self) -> CoefficientBounds:
        return CoefficientBounds(self._event, [p != 1 for p in self._values])

    @property
    def best(self) -> Interval:
        """What all the methods say together."""
        return reduce(and_, self.found.values(), Interval())

    @property
    def verdict(self) -> bool | None:
        """Whether R is at least the level, if that is known."""
        if self._level is None:
            return None
        low, high = ~self.best
        return True if low >= self._level else False if high < self._level else None

    def run(self, width: Fraction, first: int, are_exact: bool) -> None:
        """Go on until the level is settled, the bounds are this close, or the time is up."""

        def is_done() -> bool:
            low, high = self.best
            return self._level is None and high - low <= width * min(high, 1 - low)

        try:
            if self._is_numeric:
                # Packing takes quadratic time in long, thin networks, where the sweep is linear.
                self._start_packings(_GLANCE_SECONDS + _GLANCE_EACH * len(self._values))
                self._tighten(is_done, _EARLY_ROUNDS)
            self._start_packings(_MOST_SECONDS)
            if self._is_numeric:
                if not is_done():
                    self._solve(_SOLVING, exact=False)
                if self._level is not None and EXACT in self.found and are_exact:
                    self._solve(1, exact=True)
            self._from_coefficients(_COUNTS_AT_FIRST if self._is_numeric else _COUNTS_AT_LAST)
            for side in reversed(SIDES):
                self._from_sets(side, first)
            if self._is_numeric and EXACT not in self.found:
                self._tighten(is_done, 1)
                if not (is_done() or self._sweep):
                    self._solve(1, exact=False)
            if self._is_numeric:
                self._from_coefficients(_COUNTS_AT_LAST / (4 if is_done() else 1))
        except Settled:
            pass

    def _note(self, method: str, interval: Interval) -> None:
        self.found[method] = self.found.get(method, Interval()) & interval
        self.left_out.pop(method, None)
        if self.verdict is not None:
            raise Settled

    @contextmanager
    def _attempt(
        self, name: str | None, share: float, most: float = float("inf")
    ) -> Iterator[Budget]:
        """Work that may end at a limit. If it has a name, it is then said to be left out."""
        budget = self._budget.part(min(share * self._budget.limits.seconds, most))
        try:
            yield budget
        except LimitError as error:
            if name and name not in self.found:
                self.left_out[name] = why_left_out(error)

    def _sets(self, side: bool) -> SetBounds:
        if not self._is_numeric:
            return SetBounds(self._event, side, self._values, None)
        # A sum that is near 1 needs as many more digits as its complement has zeros.
        least = min(self.best.low, 1 - self.best.high)
        zeros = (least.denominator.bit_length() - least.numerator.bit_length()) // 3
        return SetBounds(self._event, side, self._values, _DIGITS + min(zeros, _MOST_ZEROS))

    def _start_packings(self, most: float) -> None:
        for side, search in self.searches.items():
            if not search.is_started:
                self.pack(side, _GREEDY, search.start, most)

    def pack(
        self,
        side: bool,
        share: float,
        search: Callable[[Budget], None],
        most: float = _MOST_SECONDS,
    ) -> None:
        with self._attempt(None, share, most) as budget:
            search(budget)
        # A packing is short, and worth its evaluation even after the time is up.
        with suppress(LimitError):
            budget = Budget(Limits(terms=self._budget.limits.terms))
            self._packed[side] = self._sets(side).packing(self.searches[side].packing, budget)
            self.found.pop(PACKINGS, None)
            self._note(PACKINGS, reduce(and_, self._packed.values()))

    def _tighten(self, is_done: Callable[[], bool], share: float) -> None:
        if not fits_the_sweep(self._event):
            self.left_out[SWEEP] = "It takes only connections with no limit on hops."
        if self._sweep is None and SWEEP not in self.left_out:
            with self._attempt(SWEEP, _FIRST_ROUND) as budget:
                budget.tick("planning")
                sweep = TruncatedSweep(self._event, self._values, budget)
                interval = sweep.round(sweep.next_rows(0) or 1, budget)
                self._sweep = sweep
                self._note(SWEEP, interval)
        with self._attempt(None, share) as budget:
            while (
                self._sweep and not is_done() and (rows := self._sweep.next_rows(budget.remaining))
            ):
                self._note(SWEEP, self._sweep.round(rows, budget))

    def _solve(self, share: float, *, exact: bool) -> None:
        with self._attempt(None, share) as budget:
            budget.tick("solving")
            self._note(EXACT, solved(self._event, self._values, budget, exact=exact))

    def _from_coefficients(self, share: float) -> None:
        """Both methods need the same counts, so they have one part of the time between them."""
        if len(shared := set(self._values) - {1}) != 1:
            return
        (p,), classical = shared, self._classical
        methods = {SHADOWS: classical.kruskal_katona, H_VECTOR: classical.ball_provan}
        budget = self._budget.part(min(share * self._budget.limits.seconds, _MOST_SECONDS))
        for method in (SHADOWS, H_VECTOR) if classical.is_matroid else (SHADOWS,):
            ends: dict[bool, list[int]] = {}
            if method not in self._counted:
                with self._attempt(method, 1, max(budget.remaining, 0)) as own:
                    ends.update(methods[method](own))
                    self._counted.add(method)
            if ends:
                self.found.pop(method, None)
                self._note(method, between_counts(ends, classical.size, p))

    def _from_sets(self, side: bool, first: int) -> None:
        if self._budget.remaining <= 0:
            methods = (ALL_SETS, PARTIAL_SUMS, FIRST_SETS)
            self.left_out |= {f"{method} from {SIDES[side]}": why_late() for method in methods}
            return
        search, sets, noun = self.searches[side], self._sets(side), SIDES[side]
        family: list[int] | None = None
        with self._attempt(f"{ALL_SETS} from {noun}", _EACH_FROM_SETS, _MOST_SECONDS) as budget:
            products = self._event.family(side, budget)
            family = products if side else list(map(self._event.literals.opposite, products))
        if family is None:
            self.left_out[f"{PARTIAL_SUMS} from {noun}"] = self.left_out[f"{ALL_SETS} from {noun}"]
        else:
            with self._attempt(f"{ALL_SETS} from {noun}", 2 * _EACH_FROM_SETS) as budget:
                search.meet(family, budget)
                self._note(ALL_SETS, sets.all_sets(family, budget))
        self.pack(
            side, _EACH_FROM_SETS, lambda b: search.improve(b, is_complete=family is not None)
        )
        if family is not None:
            self._follow(PARTIAL_SUMS, side, lambda b: sets.partial_sums(family, b))
        self._follow(
            FIRST_SETS, side, lambda b: sets.first_sets(search.likeliest_first()[:first], b)
        )

    def _follow(
        self, method: str, side: bool, steps: Callable[[Budget], Iterator[Interval]]
    ) -> None:
        """Take as much of a sequence as its share allows."""
        sequence = self.sequences[method, side] = []
        name = f"{method} from {SIDES[side]}"
        with self._attempt(name, _EACH_FROM_SETS, _MOST_SECONDS) as budget:
            for interval in steps(budget):
                sequence.append(interval)
                if self._is_numeric:
                    self._note(method, interval)
        if sequence:
            self.left_out.pop(name, None)
        # Among expressions none is the best, so the last two stand for all: one on each side.
        for interval in sequence[-2 if method == PARTIAL_SUMS else -1 :]:
            self._note(method, interval)


def packing_bounds(event: Event, values: Sequence[Probability], budget: Budget) -> Interval:
    """The quickest bounds on Q of an increasing event: from one greedy packing on each side."""
    search = BoundSearch(event, values, None, budget)
    for side, packing in search.searches.items():
        search.pack(side, 0.5, packing.start)
    return search.best
