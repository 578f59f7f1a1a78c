"""Where a curve in p reaches a level, and where two curves cross. All of it in exact numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import localcontext
from fractions import Fraction
from typing import Any

from symrel.analysis.values.precision import delivered, delivered_bound
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError
from symrel.limits import Budget
from symrel.model.failure.probability import as_probability
from symrel.notation.numbers import rounded
from symrel.notation.views import Tabulated

SURE_DIGITS = 40
_ROOT_BITS = 60
_STAGE = "isolating the roots"


def checked_level(level: object) -> Fraction:
    """A required probability."""
    if not isinstance(value := as_probability(level, "The required level"), Fraction):
        raise InputError(f"The required level must be a plain number, not {level}.")
    return value


def reaches(level: Fraction, probability: Callable[[bool, bool], Any]) -> bool:
    """Whether a probability is at least a level, computed exactly only where it is too close.

    The function gives it, or its complement if the first argument is false: exactly if the second
    is true, and else as a decimal with `SURE_DIGITS`.
    """
    side = 2 * level <= 1
    bound = level if side else 1 - level
    with localcontext(wide_context(SURE_DIGITS + 5)):
        value, rounded = probability(side, False), as_decimal(bound)
        if value and abs(value - rounded) < value.scaleb(2 - SURE_DIGITS):
            return bool((probability(side, True) - bound) * (1 if side else -1) >= 0)
        return bool(value >= rounded if side else value <= rounded)


def least_p(is_enough: Callable[[Fraction], bool]) -> Any:
    """The least p that is enough, rounded up; None if not even 1 is. A higher p must be too."""
    if is_enough(Fraction(0)):
        return 0.0
    if not is_enough(Fraction(1)):
        return None
    # First the power of two, since p may be 1e-5000.
    enough, short_of = 0, 1
    while is_enough(Fraction(1, 1 << short_of)):
        enough, short_of = short_of, 2 * short_of
    while short_of - enough > 1:
        power = (enough + short_of) // 2
        enough, short_of = (
            (power, short_of) if is_enough(Fraction(1, 1 << power)) else (enough, power)
        )
    low, high = Fraction(1, 1 << short_of), Fraction(1, 1 << enough)
    while high - low > high / 2**_ROOT_BITS:
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    # A root such as 0.9 is given as itself, and not as the next float above.
    short = Fraction(rounded(high, 14))
    if low <= short <= high and is_enough(short):
        return delivered(short)
    return delivered_bound(high, upward=True)


@dataclass(frozen=True)
class Meeting:
    """A p strictly between 0 and 1 at which two polynomials are equal, from `Ranking.meetings`.

    Attributes
    ----------
    p
        The place as a float.
    low
        An exact lower bound on the place.
    high
        An exact upper bound.
    crosses
        Whether the better one changes there. Otherwise the curves only touch.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> ranking = sr.polynomial(up).compare(sr.polynomial(sr.system("a")))
    >>> (meeting,) = ranking.meetings
    >>> meeting.p, meeting.crosses
    (0.5, True)
    """

    p: float
    low: Fraction
    high: Fraction
    crosses: bool


@dataclass(frozen=True, repr=False)
class Ranking(Tabulated, views="polynomials"):
    """Which of two polynomials is higher at each p, as `Polynomial.compare` returns it.

    Attributes
    ----------
    verdict
        "first" or "second" if that one is never worse, "equal" if they are the same, and otherwise
        "crossing".
    meetings
        The places strictly between 0 and 1 at which they are equal, by rising p.
    better
        "first" or "second" for each interval: before the first meeting, between each two, and after
        the last. It is empty if they are the same.

    Examples
    --------
    The bridge is better than a single component only if p is above 1/2.

    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> ranking = sr.polynomial(up).compare(sr.polynomial(sr.system("a")))
    >>> ranking.verdict, ranking.crossings, ranking.better
    ('crossing', (0.5,), ('second', 'first'))
    """

    verdict: str
    meetings: tuple[Meeting, ...]
    better: tuple[str, ...]

    @property
    def crossings(self) -> tuple[float, ...]:
        """The values of p at which the better one changes."""
        return tuple(meeting.p for meeting in self.meetings if meeting.crosses)


def ranking(first: Sequence[int], second: Sequence[int], budget: Budget) -> Ranking:
    """From two lists of counts. Over qⁿ, those are the coefficients of a polynomial in p/q."""
    size = max(len(first), len(second))
    difference = [a - b for a, b in zip(_padded(first, size), _padded(second, size), strict=True)]
    signs = [value > 0 for value in difference if value]
    if not signs:
        return Ranking("equal", (), ())
    meetings = [] if len(set(signs)) == 1 else _meetings(difference, budget)
    leads = [signs[0]]
    for meeting in meetings:
        leads.append(leads[-1] != meeting.crosses)
    better = tuple("first" if lead else "second" for lead in leads)
    return Ranking(better[0] if len(set(better)) == 1 else "crossing", tuple(meetings), better)


def _padded(counts: Sequence[int], size: int) -> list[int]:
    """The counts with more elements, none of which matters."""
    padded = list(counts)
    while len(padded) < size:
        padded = [a + b for a, b in zip([*padded, 0], [0, *padded], strict=True)]
    return padded


def _meetings(difference: list[int], budget: Budget) -> list[Meeting]:
    import sympy

    budget.tick(_STAGE)
    _, odds = sympy.Poly(difference[::-1], sympy.Dummy(), domain=sympy.ZZ).terms_gcd()
    simple, meetings = odds.sqf_part(), []
    for (start, end), multiplicity in odds.intervals(inf=0):
        while end - start > start / 2**_ROOT_BITS:
            budget.tick(_STAGE)
            start, end = simple.refine_root(start, end, eps=(end - start) / 2**16)
        low, high = (Fraction(int(t.p), int(t.p + t.q)) for t in (start, end))
        meetings.append(Meeting(float((low + high) / 2), low, high, bool(multiplicity % 2)))
    return meetings


def meeting_points(
    meetings: Sequence[Meeting], coefficients: Sequence[int], exact: bool, budget: Budget
) -> list[Any]:
    """Their p as floats, or as exact roots of the polynomial with these coefficients."""
    if not (exact and meetings):
        return [meeting.p for meeting in meetings]
    import flint
    import sympy

    places = []
    factors = [factor for factor, _ in flint.fmpz_poly(list(coefficients)).factor()[1]]
    for low, high in ((sympy.S(own.low), sympy.S(own.high)) for own in meetings):
        for factor in factors:
            budget.tick(_STAGE)
            poly = sympy.Poly(list(map(int, factor.coeffs()))[::-1], sympy.Symbol("p"))
            if poly.eval(low) * poly.eval(high) <= 0:
                below = len(poly.intervals(sup=low)) - (poly.eval(low) == 0)
                places.append(sympy.rootof(poly, below))
    return places
