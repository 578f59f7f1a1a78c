"""The best set of candidates, by branch and bound.

Gains do not add: two links may help only together, or do the same job. But no purchase can hurt,
so no set does better than one that has everything which is still open. That bound does not hold
where a purchase changes the event itself, and every set within the budget is then tried.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.analysis.improvements.gains import (
    after_buying,
    is_linear,
    planned_seconds,
    with_idle_links,
)
from symrel.analysis.values.arrays import LEAST_SURE
from symrel.analysis.values.evaluator import RecordedRun
from symrel.analysis.values.probability import Probabilities, probabilities, working_probabilities
from symrel.analysis.values.scenarios import Scenarios
from symrel.bits import members, select
from symrel.decimals import wide_context
from symrel.engines.choose import AUTO
from symrel.errors import LimitError
from symrel.events.protection.wishes import NotApplicableError
from symrel.events.weighted import Case, Weighted, cases_of, weight_shares
from symrel.limits import Budget
from symrel.model.candidates import Candidate, upgraded

STAGE = "searching for the best set"
# Sets whose log-odds differ by less are equally good, and the cheaper is taken.
_TIE = 3e-12
_MOST_AT_ONCE, _MOST_REMEMBERED, _MOST_RECORDED = 512, 200_000, 200
# The shares of the time left that the recording, one set and one bound may take.
_RECORDING_SHARE, _SET_SHARE, _BOUND_SHARE = 0.2, 0.3, 0.01


def log_odds(holds: Any, fails: Any) -> float:
    """log(Q/R), which rises with Q and keeps the digits of whichever is small."""
    if not (holds and fails):
        return math.inf if fails else -math.inf
    context = wide_context(20)
    r, q = (context.divide(*map(context.create_decimal, _ratio(side))) for side in (holds, fails))
    return float(context.ln(context.divide(q, r)))


def _ratio(value: Any) -> tuple[Any, Any]:
    return value.as_integer_ratio() if isinstance(value, Fraction) else (value, 1)


class Score(NamedTuple):
    """The log-odds of failure, with R and Q. A set that was not solved has infinite odds.

    `each` has the log-odds of each service of the sum.
    """

    odds: float
    values: Probabilities | None = None
    each: Sequence[float] = ()

    @classmethod
    def of(cls, values: Probabilities) -> "Score":
        """That of R and Q."""
        each = [log_odds(own.holds, own.fails) for own in values.services]
        return cls(log_odds(values.holds, values.fails), values, each)


class _Changes(NamedTuple):
    """A case's p and q of each element; and for each candidate, its element's place, p and q."""

    case: Case
    base: NDArray[np.float64]
    bought: list[tuple[int | None, float, float]]


class Scores:
    """The scores of sets of candidates, which are bit masks. `known` has some already.

    For each event, one recorded run with all the new links serves every set. Where that is too
    wide, each set is solved alone. One that is too wide itself is passed over, and `is_complete` is
    then false.
    """

    def __init__(
        self,
        total: Weighted,
        candidates: Sequence[Candidate],
        known: dict[int, Score],
        budget: Budget,
    ) -> None:
        self._total, self._candidates, self._budget = total, candidates, budget
        self._known, self.is_complete = known, True
        self._has_bounds = is_linear(total, candidates)
        self._runs: list[RecordedRun] = []
        wider = with_idle_links(total, candidates)
        share = budget.part(_RECORDING_SHARE * budget.remaining)
        with suppress(LimitError):
            if self._has_bounds and not total.switching and len(total.services) <= _MOST_RECORDED:
                seconds = planned_seconds(total.services[0].event, candidates, share) or 0
                if len(total.services) * seconds < _RECORDING_SHARE * share.remaining:
                    self._runs = [RecordedRun(own.event, share) for own in wider.services]
        self._cases = [self._changes(case, wider) for case in cases_of(total) if self._runs]

    def _changes(self, case: Case, wider: Weighted) -> _Changes:
        names = [element.name for element in wider.services[case.numbers[0]].event.system.elements]
        now = dict.fromkeys(names, Fraction(0))
        own = (element.name for element in case.part.system.elements)
        now |= zip(own, working_probabilities(case.part.system, False), strict=True)
        place, bought = {name: number for number, name in enumerate(names)}, []
        for offer in self._candidates:
            name, p = offer.element or offer.name, case.scenario.p.get(offer.name, offer.p)
            if offer.element and name in now:
                p = upgraded({name: now[name]}, [offer])[name]
            bought.append((place.get(name), float(p), float(1 - p)))
        return _Changes(case, np.array([(p, 1 - p) for p in now.values()], dtype=float).T, bought)

    @property
    def at_once(self) -> int:
        """How many sets are worth asking for together."""
        return _MOST_AT_ONCE if self._runs else 1

    def of(self, sets: Sequence[int]) -> Iterator[Score]:
        """A score for each set, as it is found."""
        self._prepare(sets)
        for chosen in sets:
            self._budget.tick(STAGE)
            if (score := self._alone(chosen, _SET_SHARE)) is None:
                self.is_complete = False
                score = self._known[chosen] = Score(math.inf)
            yield score

    def bounds(self, sets: Sequence[int]) -> list[float]:
        """For each set, odds that no part of it can beat."""
        self._budget.tick(STAGE)
        self._prepare(sets)
        scores = (self._has_bounds and self._alone(chosen, _BOUND_SHARE) for chosen in sets)
        return [score.odds if score and score.values else -math.inf for score in scores]

    def _prepare(self, sets: Sequence[int]) -> None:
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        new = [chosen for chosen in dict.fromkeys(sets) if chosen not in self._known]
        if new and self._runs:
            self._replay(new)

    def _replay(self, sets: list[int]) -> None:
        each = np.zeros((2, len(self._runs), len(sets)))
        for case, base, bought in self._cases:
            p, q = np.repeat(base[:, None], len(sets), axis=1)
            for number, (place, works, fails) in enumerate(bought):
                if place is not None:
                    rows = [row for row, chosen in enumerate(sets) if chosen >> number & 1]
                    p[rows, place] = np.maximum(p[rows, place], works)
                    q[rows, place] = np.minimum(q[rows, place], fails)
            for number in case.numbers:
                run, budget = self._runs[number], self._budget.quiet()
                found = run.evaluate(Scenarios(p, q, None), budget, is_final=False)
                chance = float(case.scenario.probability)
                each[:, number] += chance * np.array([found.reliability, found.unreliability])
        weights = list(map(float, weight_shares(self._total)))
        with np.errstate(divide="ignore"):
            odds = np.log(each[1]) - np.log(each[0])
        means = (each * np.array(weights)[:, None]).sum(axis=1)
        for chosen, r, u, own in zip(sets, means[0], means[1], odds.T, strict=True):
            if min(r, u) >= LEAST_SURE:
                values = Probabilities(Decimal.from_float(r), Decimal.from_float(u), AUTO)
                self._known[chosen] = Score(math.log(u / r), values, own)

    def _alone(self, chosen: int, share: float) -> Score | None:
        """None if it does not fit its share of the time, or the memory."""
        if chosen not in self._known:
            limits = self._budget.part(share * self._budget.remaining).quiet().limits
            try:
                after = after_buying(self._total, list(select(self._candidates, chosen)), limits)
                found = probabilities(after, exact=False, digits=None, method=AUTO, limits=limits)
                self._known[chosen] = Score.of(found)
            except NotApplicableError:
                self._known[chosen] = Score(math.inf)
            except LimitError:
                return None
        return self._known[chosen]


class Choice(NamedTuple):
    """A set as a bit mask, with its cost, its log-odds of failure, and its R and Q."""

    chosen: int
    cost: Fraction
    score: float
    values: Probabilities | None = None


class SetSearch:
    """`best` is the best set so far within `most` cost. The candidates come most promising first.

    With `meets`, which tells from a set and its score whether it is good enough, the best set is
    the cheapest such, if there is any. `known` has the scores of the empty set and of some others.
    """

    def __init__(
        self,
        known: Mapping[int, Score],
        costs: Sequence[Fraction],
        most: Fraction,
        meets: Callable[[int, float], bool] | None,
    ) -> None:
        self._costs, self._most = costs, most
        by_cost = sorted(range(len(costs)), key=costs.__getitem__)
        self._sorted_costs = sorted(costs)
        # Entry k is the set of the k cheapest candidates.
        self._cheapest = list(accumulate((1 << number for number in by_cost), initial=0))
        self._meets = meets or (lambda chosen, score: False)
        self.best = self._nothing = Choice(0, Fraction(0), *known[0][:2])
        self.is_met = self._meets(0, self.best.score)
        for chosen, score in known.items():
            self._consider(Choice(chosen, sum(select(costs, chosen), Fraction(0)), *score[:2]))

    def run(self, scores: Scores) -> None:
        """Try two quick ways to a good set, and then find the best. A limit may end it early."""
        self._scores = scores
        self._take_bargains()
        self._take_greedily()
        self._branch_and_bound()

    def _take_bargains(self) -> None:
        choice = self._nothing
        for number in range(len(self._costs)):
            if self._open(choice, number) >> number & 1:
                (more,) = self._offered([(choice, number)])
                choice = more if more.score < choice.score else choice

    def _take_greedily(self) -> None:
        choice = self._nothing
        while not self._meets(choice.chosen, choice.score):
            more = self._offered([(choice, number) for number in members(self._open(choice, 0))])
            if not (solved := [own for own in more if own.values]):
                break
            choice = min(solved, key=partial(self._price, choice))

    def _branch_and_bound(self) -> None:
        stack = [(self._nothing, 0)]
        while stack:
            nodes = [stack.pop() for _ in range(min(len(stack), self._scores.at_once))]
            opens = [self._open(choice, first) for choice, first in nodes]
            everything = [own.chosen | rest for (own, _), rest in zip(nodes, opens, strict=True)]
            bounds = self._scores.bounds(everything)
            taken = []
            for (choice, _), rest, whole, bound in zip(
                nodes, opens, everything, bounds, strict=True
            ):
                if rest and self._is_worth_a_look(choice, whole, bound):
                    first = next(members(rest))
                    stack.append((choice, first + 1))
                    taken.append((choice, first))
            more = self._offered(taken)
            stack += [(own, first + 1) for own, (_, first) in zip(more, taken, strict=True)][::-1]

    def _open(self, choice: Choice, first: int) -> int:
        """The candidates from `first` on that could each still be added."""
        left = (self.best.cost if self.is_met else self._most) - choice.cost
        affordable = self._cheapest[bisect_right(self._sorted_costs, left)]
        return affordable >> first << first & ~choice.chosen

    def _is_worth_a_look(self, choice: Choice, whole: int, bound: float) -> bool:
        if self.is_met:
            return self._meets(whole, bound)
        if bound < self.best.score - _TIE or self._meets(whole, bound):
            return True
        return bound <= self.best.score + _TIE and choice.cost < self.best.cost

    def _offered(self, steps: list[tuple[Choice, int]]) -> list[Choice]:
        """Each set with one more candidate. The best is kept."""
        sets = [choice.chosen | 1 << number for choice, number in steps]
        costs = [choice.cost + self._costs[number] for choice, number in steps]
        choices = []
        for chosen, cost, score in zip(sets, costs, self._scores.of(sets), strict=True):
            choices.append(Choice(chosen, cost, *score[:2]))
            self._consider(choices[-1])
        return choices

    def _consider(self, choice: Choice) -> None:
        if choice.values and self._is_better(choice):
            self.best, self.is_met = choice, self._meets(choice.chosen, choice.score)

    def _is_better(self, choice: Choice) -> bool:
        best = self.best
        if self.is_met and choice.cost > best.cost:
            return False
        if (is_met := self._meets(choice.chosen, choice.score)) != self.is_met:
            return is_met
        if is_met and choice.cost < best.cost:
            return True
        if choice.score == best.score or abs(choice.score - best.score) <= _TIE:
            return (choice.cost, choice.chosen.bit_count()) < (best.cost, best.chosen.bit_count())
        return choice.score < best.score

    def _price(self, before: Choice, after: Choice) -> tuple[float, float]:
        """Least for the step that saves most for its cost."""
        gain = 0 if after.score >= before.score else -math.expm1(after.score - before.score)
        return float(after.cost - before.cost) / gain if gain else math.inf, after.score
