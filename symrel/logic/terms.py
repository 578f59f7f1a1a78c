"""Products of literals, and the terms of a disjoint form."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Literals:
    """A product of literals is a bit mask: bit i says "i works", bit `count` + i "i has failed"."""

    count: int

    def failed(self, elements: int) -> int:
        """The product that says that all these elements have failed."""
        return elements << self.count

    def split(self, product: int) -> tuple[int, int]:
        """The elements that work in a product, and those that have failed."""
        return product & ((1 << self.count) - 1), product >> self.count

    def opposite(self, product: int) -> int:
        """The product with every literal negated."""
        working, failed = self.split(product)
        return failed | working << self.count


class Term(NamedTuple):
    """plain · ¬group · ¬group · …, where no two of these products share an element."""

    plain: int = 0
    groups: tuple[int, ...] = ()
