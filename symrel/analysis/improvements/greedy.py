"""A good set of candidates where savings are estimates: the best bargain, again and again.

Gains do not add, so all are estimated anew after each purchase.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symrel.analysis.estimates.estimate import Estimate, margin
from symrel.analysis.importance.importance import importance
from symrel.analysis.improvements.gains import Saving, after_buying, savings
from symrel.analysis.improvements.purchase import Goals, Purchase, unjudged
from symrel.analysis.sums.estimates import parts_of
from symrel.analysis.values.probability import Probabilities
from symrel.analysis.values.service_level import all_met, level_within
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

    def is_sure(offer: Candidate) -> bool:
        return offer.name in saved and saved[offer.name].saved > (saved[offer.name].error or 0)

    purchase = so_far([])
    with suppress(LimitError):
        while sure := list(filter(is_sure, still_open(purchase))):
            best = min(sure, key=lambda offer: offer.cost / Fraction(saved[offer.name].saved))
            purchase = so_far(bought := [*purchase.bought, best], saved[best.name])
            if (rest := still_open(purchase)) or has_levels(total):
                after = after_buying(total, bought, budget.limits)
                share = budget.part(_ROUND * budget.remaining).limits
                base = importance(after, estimate=True, limits=share)
                known = base.estimate or known
                purchase = so_far(bought)
                saved = savings(after, base, rest, None, budget)
    return purchase
