"""The best set within a budget, or the cheapest that meets all levels, and what it brings."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from symrel.analysis.importance.importance import Importance
from symrel.analysis.improvements.best_set import Score, Scores, SetSearch, log_odds
from symrel.analysis.improvements.gains import Saving, after_buying
from symrel.analysis.sums.values import service_levels
from symrel.analysis.values.probability import Probabilities, probabilities
from symrel.analysis.values.service_level import ServiceLevel, all_met, service_level
from symrel.bits import select
from symrel.engines.choose import AUTO
from symrel.errors import LimitError
from symrel.events.weighted import Weighted
from symrel.limits import Budget, Limits
from symrel.model.candidates import Candidate
from symrel.model.system import is_once
from symrel.notation.numbers import rounded

# The rest of the time is for the verdict on the levels.
_SEARCH_SHARE = 0.9
# A score this near to a level's must be settled exactly.
_CLOSE = 1e-9


class Goals(NamedTuple):
    """The `most` that may be spent, and the `level` for the whole."""

    most: Fraction | None
    level: Fraction | None


class Purchase(NamedTuple):
    """A set, R and Q with it, and the verdicts on the whole and on each service."""

    bought: Sequence[Candidate]
    values: Probabilities
    level: ServiceLevel | None
    levels: Sequence[ServiceLevel | None]
    is_proved: bool = False


def unjudged(
    total: Weighted, bought: Sequence[Candidate], values: Probabilities, goals: Goals
) -> Purchase:
    """A purchase whose verdicts are open."""
    wanted = goals.level, *(own.at_least for own in total.services)
    level, *levels = (None if own is None else ServiceLevel(own, None, None) for own in wanted)
    return Purchase(bought, values, level, levels)


def best_purchase(
    total: Weighted,
    base: Importance,
    offers: Sequence[Candidate],
    saved: Mapping[str, Saving],
    goals: Goals,
    work: Budget,
) -> Purchase:
    """The candidates come most promising first."""
    share = work.part(_SEARCH_SHARE * work.remaining)
    most = sum((offer.cost for offer in offers), Fraction(0)) if goals.most is None else goals.most
    offers = [offer for offer in offers if offer.cost <= most]
    wanted = goals.level, *(own.at_least for own in total.services)
    targets = {n: log_odds(own, 1 - own) for n, own in enumerate(wanted) if own is not None}
    unsettled: list[int] = []

    @cache
    def meets(chosen: int, odds: float) -> bool:
        found = odds, *(known[chosen].each if chosen in known else ())
        if len(found) <= max(targets):
            return odds == -math.inf  # It is a bound that could not be solved, or no solution.
        gaps = [found[n] - goal if found[n] != goal else 0 for n, goal in targets.items()]
        if abs(max(gaps)) >= _CLOSE:
            return max(gaps) < 0
        verdict = None
        with suppress(LimitError):
            judged = _judged(total, list(select(offers, chosen)), None, goals, share.limits)
            verdict = all_met([judged.level, *judged.levels])
        if verdict is None:
            unsettled.append(chosen)
        return bool(verdict)

    now = Probabilities(rounded(base.reliability, 17), rounded(base.unreliability, 17), AUTO)
    known = {0: Score.of(now)}
    if targets.keys() - {0}:
        known[0] = Score.of(_solved(total, work.limits))
    else:
        # The ranking has solved each candidate alone, so there is an answer even with no time left.
        for number, offer in enumerate(offers):
            if alone := saved.get(offer.name):
                known[1 << number] = Score.of(Probabilities(*alone[1:3], AUTO))
    search = SetSearch(known, [offer.cost for offer in offers], most, meets if targets else None)
    try:
        search.run(scores := Scores(total, offers, known, share))
        is_proved = scores.is_complete and not unsettled
    except LimitError:
        is_proved = False
    assert search.best.values is not None
    bought, found = list(select(offers, search.best.chosen)), search.best.values
    try:
        purchase = _judged(total, bought, found, goals, work.limits)
    except LimitError:
        purchase = unjudged(total, bought, found, goals)
    return purchase._replace(is_proved=is_proved)


def _solved(total: Weighted, limits: Limits) -> Probabilities:
    return probabilities(total, exact=False, digits=None, method=AUTO, limits=limits)


def _judged(
    total: Weighted,
    bought: Sequence[Candidate],
    found: Probabilities | None,
    goals: Goals,
    limits: Limits,
) -> Purchase:
    """It is solved anew unless all that is wanted has been `found`."""
    after = cache(partial(after_buying, total, bought, limits))
    has_parts = len(total.services) > 1 or total.scenarios or total.services[0].at_least is not None
    if found is None or (has_parts and not found.services):
        found = _solved(after(), limits)
    found = replace(found, is_once=is_once(total.system))
    level = None if goals.level is None else service_level(after, goals.level, found, limits)
    return Purchase(
        bought, found, level, service_levels(after(), found, limits) if has_parts else [None]
    )
