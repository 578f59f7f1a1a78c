"""A good set of candidates where savings are estimates: the best bargain, again and again.

Gains do not add, so all are estimated anew after each purchase. While some services miss their own
levels, a bargain is judged by what it does for those.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symrel.analysis.estimates.estimate import Estimate, margin
from symrel.analysis.importance.importance import Importance, importance
from symrel.analysis.improvements.gains import Saving, after_buying, savings
from symrel.analysis.improvements.purchase import Goals, Purchase, unjudged
from symrel.analysis.sums.estimates import parts_of
from symrel.analysis.values.probability import Probabilities
from symrel.analysis.values.service_level import ServiceLevel, all_met, level_within
from symrel.errors import LimitError
from symrel.events.weighted import Weighted, has_levels
from symrel.limits import Budget
from symrel.model.candidates import Candidate
from symrel.notation.numbers import rounded

# The share of the time left that one round may take.
_ROUND = 0.45


def by_estimates(
    total: Weighted,
    known: Estimate,
    offers: Sequence[Candidate],
    saved: Mapping[str, Saving],
    goals: Goals,
    budget: Budget,
) -> Purchase:
    """It ends when no saving exceeds its error, or the time allows no further round."""

    def so_far(bought: list[Candidate], last: Saving | None = None) -> Purchase:
        """From the latest estimate, and the saving of any purchase since."""
        r, q = (
            last[1:3]
            if last
            else (rounded(known.reliability, 17), rounded(known.unreliability, 17))
        )
        purchase = unjudged(total, bought, Probabilities(r, q, known.method), goals)
        if (parts := parts_of(known)) and not last:
            purchase = purchase._replace(values=parts[0], levels=parts[1])
        if goals.level is None:
            return purchase
        reach = Fraction(margin(known)) + Fraction((last and last.error) or 0)
        level = level_within(goals.level, Fraction(q) - reach, Fraction(q) + reach, Fraction(q))
        return purchase._replace(level=replace(level, is_once=known.is_once))

    def still_open(purchase: Purchase) -> list[Candidate]:
        levels = [purchase.level, *purchase.levels]
        if any(levels) and all_met(levels):
            return []
        left = math.inf if goals.most is None else goals.most - sum(o.cost for o in purchase.bought)
        return [offer for offer in offers if offer not in purchase.bought and offer.cost <= left]

    def estimated_after(own: Weighted, bought: Sequence[Candidate]) -> tuple[Weighted, Importance]:
        after, share = after_buying(own, bought, budget.limits), _ROUND * budget.remaining
        return after, importance(after, estimate=True, limits=budget.part(share).limits)

    def deciding_savings(purchase: Purchase, rest: list[Candidate]) -> Mapping[str, Saving]:
        """Those for the services that miss their levels, unless only the mean can be helped."""
        if not (wanting := _wanting(total, purchase.levels)):
            return saved
        gains = savings(*estimated_after(wanting, purchase.bought), rest, None, budget)
        is_mean_short = purchase.level and not purchase.level.meets
        return saved if is_mean_short and not any(map(_is_sure, gains.values())) else gains

    purchase = so_far([])
    with suppress(LimitError):
        while rest := [offer for offer in still_open(purchase) if offer.name in saved]:
            gains = deciding_savings(purchase, rest)
            if not (sure := [offer for offer in rest if _is_sure(gains.get(offer.name))]):
                break
            best = min(sure, key=lambda offer: offer.cost / Fraction(gains[offer.name].saved))
            purchase = so_far(bought := [*purchase.bought, best], saved[best.name])
            if still_open(purchase) or has_levels(total):
                after, base = estimated_after(total, bought)
                known = base.estimate or known
                purchase = so_far(bought)
                saved = savings(after, base, still_open(purchase), None, budget)
    return purchase


def _is_sure(saving: Saving | None) -> bool:
    return saving is not None and saving.saved > (saving.error or 0)


def _wanting(total: Weighted, levels: Sequence[ServiceLevel | None]) -> Weighted | None:
    """The services that are not known to meet their levels. The stricter weigh more."""
    services = tuple(
        own._replace(weight=1 / (1 - level.at_least or Fraction(1)))
        for own, level in zip(total.services, levels, strict=True)
        if level and not level.meets
    )
    return replace(total, services=services) if services and len(total.services) > 1 else None
