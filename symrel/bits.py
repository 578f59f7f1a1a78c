"""Sets of small integers, held as the bits of one integer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import TypeVar

T = TypeVar("T")

_DIGIT_TO_FLAG = bytes.maketrans(b"01", b"\0\1")


def mask_of(indices: Iterable[int]) -> int:
    """The set with the given members."""
    mask = 0
    for index in indices:
        mask |= 1 << index
    return mask


def members(mask: int) -> Iterator[int]:
    """The members of a set, rising."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def select(items: Sequence[T], mask: int) -> Iterator[T]:
    """The items whose positions are in a set; quicker than `members` for a dense one."""
    return compress(items, bin(mask)[:1:-1].encode().translate(_DIGIT_TO_FLAG))


def by_size(masks: Iterable[int]) -> list[int]:
    """Sets sorted by size, and sets of one size as words are in a dictionary."""
    ordered = sorted(masks, key=lambda mask: bin(mask)[:1:-1], reverse=True)
    ordered.sort(key=int.bit_count)
    return ordered
