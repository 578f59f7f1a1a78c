"""The leading term after one element's exponent has changed."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from symrel.analysis.asymptotics.dominant_cuts import minimum_cuts_of
from symrel.analysis.asymptotics.exponents import summed
from symrel.analysis.asymptotics.powers import Powers, PowerSum, sum_of
from symrel.errors import InputError
from symrel.events.event import Event
from symrel.limits import Budget
from symrel.model.places import with_places
from symrel.notation.numbers import exact_text
from symrel.notation.views import Tabulated
from symrel.typing import Exact

_CASES = {
    1: "a dominant element gets worse, and its k' cuts alone lead",
    2: "a dominant element gets better, and the k - k' cuts without it stay",
    3: "an element of every dominant cut gets better, and f rises with it",
}


@dataclass(frozen=True, repr=False)
class WhatIf(Tabulated, views="asymptotics"):
    """The leading term after a change of one exponent, as `Asymptotics.what_if` returns it.

    Attributes
    ----------
    element
        The element's name.
    change
        The number ε that was added to its exponent.
    term
        The new leading term of Q.
    case
        Which of three cases holds for a dominant element, or None if none does. With f, k and the
        element's k′ from before the change, they are:

        1. The exponent falls, and Q ~ k′·h^(f + ε).
        2. It rises and k′ < k, so that Q ~ (k − k′)·h^f.
        3. It rises and k′ = k, so that Q ~ k·h^(f + ε), at least up to the gap.
    description
        What happens, in words.
    valid
        The two ends of a range of ε. The same cuts are dominant for every change strictly between
        them or, if they are equal, only for that change. The upper end may be `math.inf`.
    label
        The element's name with its ends or its label, as it is printed.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> worse = sr.asymptotics(up).what_if("e1", -0.5)
    >>> worse.term, worse.case, worse.valid
    (h^1.5, 1, (Fraction(-1, 1), Fraction(0, 1)))
    """

    element: str
    change: Exact
    term: PowerSum
    case: int | None
    description: str
    valid: tuple[Exact, Exact | float]
    label: str = field(default="", compare=False)

    @property
    def exponent(self) -> Exact | float:
        """The new f."""
        return self.term.exponent

    @property
    def coefficient(self) -> Exact:
        """The new k."""
        return self.term.coefficient


def what_if(event: Event, powers: Powers, element: int, change: Any, budget: Budget) -> WhatIf:
    """The cuts with the element and those without it are two terms, of which only one moves."""
    name, own = event.system.elements[element].name, powers.exponents[element]
    if own is None:
        raise InputError(f"{name!r} never fails, so it has no exponent to change.")
    if not change or own + change <= 0:
        raise InputError(
            f"The change must not be 0, and must leave the exponent of {name!r}, which is "
            f"{exact_text(own)}, above 0."
        )

    def leading(exponent: Any) -> PowerSum:
        changed = powers.changed(element, exponent)
        least = minimum_cuts_of(event, changed.capacities, budget)
        terms = (
            {}
            if least.capacity is None
            else {least.capacity: least.tally(changed.coefficients).total}
        )
        return sum_of(terms, changed.scale)

    # With so small an exponent, the element leads whenever any positive one lets it.
    spared, nearly_down = leading(None), leading(tiny := powers.scale.finest / 2)
    can_lead = nearly_down.exponent < spared.exponent
    moved = nearly_down.exponent - tiny + own if can_lead else None
    turn = _less(spared.exponent, moved) if can_lead else -own
    valid: tuple[Any, Any]
    if change > turn:
        term, valid = spared, (turn, math.inf)
        case = 2 if turn == 0 else None
        reason = "other cuts now lead" if turn > 0 else "it is not dominant, and nothing changes"
    elif change == turn:
        both = spared.coefficient + nearly_down.coefficient
        term, valid = PowerSum(((spared.exponent, both),)), (turn, turn)
        case, reason = None, "the least cuts with it and without it tie"
    else:
        term = PowerSum(((summed(moved + change), nearly_down.coefficient),))
        valid = (Fraction(0), turn) if change > 0 else (-own, min(turn, Fraction(0)))
        case = None if turn < 0 else 3 if change > 0 else 1
        reason = "it was not dominant, and now its cuts alone lead"
    (label,) = with_places(event.system, [name])
    return WhatIf(name, change, term, case, _CASES.get(case or 0, reason), valid, label)


def _less(exponent: Any, other: Any) -> Any:
    return exponent if exponent == math.inf else summed(exponent - other)
