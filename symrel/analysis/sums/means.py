"""Means by weight, of numbers of any kind."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from symrel.decimals import as_decimal


def mean(shares: Iterable[Fraction | int], values: Iterable[Any]) -> Any:
    """Σ share·value, or None if a value is. Decimals are rounded as the context says."""
    pairs = [(Fraction(s), value) for s, value in zip(shares, values, strict=True) if s]
    if any(value is None for _, value in pairs):
        return None
    if any(isinstance(value, Decimal) for _, value in pairs):
        return sum(as_decimal(share) * as_decimal(value) for share, value in pairs)
    return sum((share * value for share, value in pairs), Fraction(0))


def joint_error(shares: Sequence[Fraction], errors: Sequence[Decimal | None]) -> Decimal | None:
    """That of a mean of independent estimates, whose errors add in squares."""
    squares = mean((s * s for s in shares), (None if e is None else e * e for e in errors))
    return None if squares is None else as_decimal(squares).sqrt()
