"""Whether a required availability is met, and by how much."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from symrel.analysis.values.probability import Probabilities, probabilities
from symrel.decimals import wide_context
from symrel.engines.choose import AUTO
from symrel.events.weighted import Subject
from symrel.limits import Limits
from symrel.notation.numbers import YEAR_SECONDS, rounded

# A difference of less than this share of its terms has too few sure digits to tell.
_CLOSE, _MORE_DIGITS = Fraction(1, 10**8), 60
_NEGLIGIBLE_EXPONENT = -20_000


@dataclass(frozen=True)
class ServiceLevel:
    """`margin` is R less the level. `meets` is None while it is not known which is greater."""

    at_least: Fraction
    meets: bool | None
    margin: Fraction | None
    is_estimate: bool = False
    is_once: bool = False

    @property
    def margin_minutes_per_year(self) -> Fraction | None:
        """The downtime that there is to spare, which is negative if there is too much."""
        return None if self.margin is None or self.is_once else self.margin * YEAR_SECONDS / 60


class WithServiceLevel:
    """A result that may have been compared with a level."""

    level: ServiceLevel | None
    services: Sequence[Any] = ()
    """The contributions to a weighted sum, each with the verdict on its own level."""

    @property
    def at_least(self) -> Fraction | None:
        """The level for R that was asked for, or None."""
        return self.level.at_least if self.level else None

    @property
    def meets(self) -> bool | None:
        """Whether all levels are met; None if there is none, or if that could not be told.

        For an `Improvement` this is after the purchase, and for a `Report` before it.
        """
        levels = [self.level, *(own.level for own in self.services)]
        return all_met(levels) if any(levels) else None


def verdict_of(result: WithServiceLevel) -> bool | None:
    """`meets`, but True where there is no level."""
    return all_met([result.level, *(own.level for own in result.services)])


def all_met(levels: Iterable[ServiceLevel | None]) -> bool | None:
    """Whether every level that there is is met; None if none is missed, and one is open."""
    verdicts = {level.meets for level in levels if level}
    return False if False in verdicts else None if None in verdicts else True


def service_level(
    make_event: Callable[[], Subject], level: Fraction, found: Probabilities, limits: Limits
) -> ServiceLevel:
    """Compare R with a level. Where rounding could decide, the event is solved again, exactly."""
    margin, size = _margin(found, level)
    if isinstance(found.holds, Decimal) and abs(margin) < _CLOSE * size:
        event = make_event()
        is_rational = all(isinstance(element.p, Fraction) for element in event.system.elements)
        digits = None if is_rational else _MORE_DIGITS
        again = probabilities(event, exact=is_rational, digits=digits, method=AUTO, limits=limits)
        margin, size = _margin(again, level)
        if digits and abs(margin) < size / 10 ** (digits - 5):
            return ServiceLevel(level, None, None)
    return ServiceLevel(level, margin >= 0, margin, is_once=found.is_once)


def level_within(level: Fraction, low: Any, high: Any, estimate: Any = None) -> ServiceLevel:
    """The verdict where Q is known only to lie in a range, perhaps with an estimate of it."""
    allowed, low, high = 1 - level, *(Fraction(rounded(end, 17)) for end in (low, high))
    if low <= allowed < high:
        return ServiceLevel(level, None, None)
    margin = None if estimate is None else allowed - Fraction(rounded(estimate, 17))
    return ServiceLevel(level, high <= allowed, margin or None, is_estimate=True)


def _margin(found: Probabilities, level: Fraction) -> tuple[Fraction, Fraction]:
    """R less the level, from the lesser of R and Q; and that lesser one."""
    lesser = min(found.holds, found.fails)
    if isinstance(lesser, Decimal) and lesser and lesser.adjusted() < _NEGLIGIBLE_EXPONENT:
        lesser = Decimal(1).scaleb(_NEGLIGIBLE_EXPONENT, wide_context(9))
    size = Fraction(lesser)
    return size - level if found.holds < found.fails else 1 - level - size, size
