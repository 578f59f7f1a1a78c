"""How a table of partitions grows with the frontier."""

from functools import cache
from math import comb

# Far past any table that fits a machine, and small enough to sum as floats.
_WIDEST = 400


@cache
def rows_at(width: int) -> float:
    """The partitions of a frontier in a planar network, which cannot cross: a Catalan number."""
    width = min(width, _WIDEST)
    return comb(2 * width, width) / (width + 1)
