"""A good set of candidates where savings are estimates: the best bargain, again and again.

Gains do not add, so all are estimated anew after each purchase.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from symrel.analysis.estimates.estimate import Estimate
from symrel.analysis.importance.estimated import margin
from symrel.analysis.importance.importance import importance
from symrel.analysis.improvements.gains import Saving, after_buying, savings
from symrel.analysis.values.probability import Probabilities
from symrel.analysis.values.service_level import ServiceLevel, level_within
from symrel.errors import LimitError
from symrel.events.event import Event
from symrel.limits import Budget
from symrel.model.candidates import Candidate
from symrel.notation.numbers import rounded

# The share of the time left that one round may take.
_ROUND = 0.45


def by_estimates(
    event: Event,
    known: Estimate,
    offers: Sequence[Candidate],
    saved: Mapping[str, Saving],
    goals: tuple[Fraction | None, Fraction | None],
    budget: Budget,
) -> tuple[list[Candidate], Probabilities, ServiceLevel | None]:
    """What to buy for at most some cost and at least some level; then R and Q, and the verdict.

    It ends when no saving exceeds its error, or the time allows no further round.
    """
    (most, level), bought = goals, list[Candidate]()
    state = Saving(Decimal(0), rounded(known.reliability, 17), rounded(known.unreliability, 17))

    def verdict() -> ServiceLevel | None:
        if level is None:
            return None
        q, reach = (
            Fraction(state.unreliability),
            Fraction(margin(known)) + Fraction(state.error or 0),
        )
        return replace(level_within(level, q - reach, q + reach, q), is_once=known.is_once)

    def still_open() -> list[Candidate]:
        if (own := verdict()) and own.meets:
            return []
        spent = sum(offer.cost for offer in bought)
        return [o for o in offers if o not in bought and (most is None or spent + o.cost <= most)]

    def is_sure(offer: Candidate) -> bool:
        return offer.name in saved and saved[offer.name].saved > (saved[offer.name].error or 0)

    with suppress(LimitError):
        while sure := list(filter(is_sure, still_open())):
            bought.append(min(sure, key=lambda o: o.cost / Fraction(saved[o.name].saved)))
            state = saved[bought[-1].name]
            if rest := still_open():
                after = after_buying(event, bought, budget.limits)
                share = budget.part(_ROUND * budget.remaining).limits
                base = importance(after, estimate=True, limits=share)
                saved, known = savings(after, base, rest, None, budget), base.estimate or known
                state = Saving(
                    Decimal(0), rounded(base.reliability, 17), rounded(base.unreliability, 17)
                )
    return bought, Probabilities(state.reliability, state.unreliability, known.method), verdict()
