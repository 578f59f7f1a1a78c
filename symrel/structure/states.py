"""States of a frontier, packed into 64-bit words so that one array operation changes them all.

They are the columns of an array that has a row for each word.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

States: TypeAlias = NDArray[np.uint64]
Column: TypeAlias = NDArray[np.uint64]
Flags: TypeAlias = NDArray[np.bool_]

WORD_BITS = 64
_HALF_WORD, _SCRAMBLE = np.uint64(32), np.uint64(0x9E3779B97F4A7C15)
_ALL_BITS = (1 << WORD_BITS) - 1


class Field(NamedTuple):
    """A run of bits inside one word of a state."""

    word: int
    shift: int
    bits: int

    def read(self, states: States) -> Column:
        """The field of each state."""
        column: Column = states[self.word] >> self.shift
        column &= (1 << self.bits) - 1
        return column

    def test(self, states: States, bits: int) -> NDArray[np.bool_]:
        """Which states have any of these bits set."""
        found: NDArray[np.bool_] = states[self.word] & bits << self.shift != 0
        return found

    def set(self, states: States, bits: int | Column) -> None:
        """Turn bits on, in place."""
        word = states[self.word]
        word |= bits << self.shift

    def clear(self, states: States, bits: int | Column) -> None:
        """Turn bits off, in place."""
        word = states[self.word]
        word &= bits << self.shift ^ _ALL_BITS


class Packer:
    """Gives each field a place in the first word that has room."""

    def __init__(self) -> None:
        self._used: list[int] = []

    @property
    def words(self) -> int:
        """How many the fields so far take."""
        return len(self._used)

    def field(self, bits: int) -> Field:
        """One more field."""
        for word, used in enumerate(self._used):
            if used + max(bits, 1) <= WORD_BITS:
                self._used[word] += bits
                return Field(word, used, bits)
        self._used.append(bits)
        return Field(len(self._used) - 1, 0, bits)


def padded(parts: list[States]) -> list[States]:
    """With words of zeros added, so that all have equally many."""
    words = max(map(len, parts))
    return [
        part
        if len(part) == words
        else np.concatenate([part, np.zeros((words - len(part), part.shape[1]), np.uint64)])
        for part in parts
    ]


def sort_order(states: States) -> NDArray[np.intp]:
    """The order that brings equal states together.

    A step leaves long sorted runs, which the stable sort merges in nearly linear time. Words past
    the first are hashed. A collision can only keep two equal states apart, which does no harm.
    """
    if len(states) == 1:
        return states.ravel().argsort(kind="stable")
    keys = states[-1].copy()
    for word in states[-2::-1]:
        keys ^= keys >> _HALF_WORD
        keys *= _SCRAMBLE
        keys ^= keys >> _HALF_WORD
        keys += word
    return np.argsort(keys, kind="stable")


def run_starts(states: States) -> NDArray[np.intp]:
    """Where each run of equal states begins."""
    is_first = np.zeros(states.shape[1], dtype=bool)
    is_first[:1] = True
    for word in states:
        is_first[1:] |= word[1:] != word[:-1]
    return is_first.nonzero()[0]
