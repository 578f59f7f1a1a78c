"""How a state of the frontier is packed into 64-bit words, and the bit operations on many states.

Each frontier node has a *slot*, which holds a *label*: the slot of that member of its block which
leaves the frontier last. Equal partitions therefore have equal bits, and no label changes when a
node leaves. If the slots leave in the order 0, 1, 2:

    {0} {1} {2}   labels 0 1 2
    {0 2} {1}     labels 2 1 2
    {0 1 2}       labels 2 2 2

To merge two blocks, every label of the one that leaves first is replaced by the other's. That is
done for all the labels in a word at once (SWAR: SIMD within a register).
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from symrel.structure.states import Column, Field, Packer, States


class Layout:
    """The fields of a state.

    `down` has a bit for each slot whose node has failed. A *goal* is a set of terminals to connect.
    For each goal that is `marked`, `marks` has a bit for each block that holds one of its
    terminals, at the block's label. `met` and `lost` have a bit for each goal that is settled.
    `closed` has one for each residual goal of which a block has left the frontier.
    """

    def __init__(
        self, width: int, marked: Sequence[bool], with_down: bool, residual: int = 0
    ) -> None:
        packer = Packer()
        self.label_bits = max(2, (width - 1).bit_length())
        self.labels = [packer.field(self.label_bits) for _ in range(width)]
        self.marks = {goal: packer.field(width) for goal, needs in enumerate(marked) if needs}
        self.down = packer.field(width if with_down else 0)
        self.closed = packer.field(residual.bit_length())
        self.verdicts = packer.field(2 * len(marked))
        word, shift, _ = self.verdicts
        self.met = Field(word, shift, len(marked))
        self.lost = Field(word, shift + len(marked), len(marked))
        self.words = packer.words


@lru_cache(maxsize=1024)
def _earlier(slots: tuple[int, ...], label_bits: int) -> Column:
    """For each pair of labels, the one that comes first in `slots`."""
    ranks = np.zeros(1 << label_bits, dtype=np.int64)
    ranks[np.array(slots, dtype=np.intp)] = np.arange(len(slots))
    labels = np.arange(len(ranks), dtype=np.uint64)
    return np.where(ranks[:, None] < ranks, labels[:, None], labels).ravel()


class Merger:
    """Merges blocks in many states at once, for one moment of the frontier.

    `departures` maps each slot in use to a number that rises with the time when it leaves.
    """

    def __init__(self, layout: Layout, departures: dict[int, int]) -> None:
        self._layout = layout
        self._earlier = _earlier(
            tuple(sorted(departures, key=departures.__getitem__)), layout.label_bits
        )
        self._ones: dict[int, int] = {}
        for slot in departures:
            word, shift, _ = layout.labels[slot]
            self._ones[word] = self._ones.get(word, 0) | 1 << shift

    def merge(self, states: States, first: int, second: int) -> None:
        """Join the blocks of two slots, in place."""
        layout, bits = self._layout, self._layout.label_bits
        a, b = layout.labels[first].read(states), layout.labels[second].read(states)
        change = a ^ b
        a <<= bits
        a |= b
        dropped = self._earlier.take(a.view(np.int64))
        for word, ones in self._ones.items():
            # `ones` has the lowest bit of each label. XOR makes the labels that equal `dropped`
            # zero. Adding `low` then sets the high bit of every label that is not zero, so the
            # others are left in `carries`, and `change` turns them into the label that is kept.
            high = ones << bits - 1
            low = high - ones
            difference = dropped * np.uint64(ones)
            difference ^= states[word]
            carries = difference & low
            carries += low
            carries |= difference
            carries &= high
            carries ^= high
            carries >>= bits - 1
            carries *= change
            states[word] ^= carries
        for marks in layout.marks.values():
            mark: Column = marks.read(states) >> dropped & np.uint64(1)
            marks.clear(states, mark << dropped)
            marks.set(states, mark << (dropped ^ change))
