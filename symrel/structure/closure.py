"""Directed reach in a frontier-based search: each state is a transitive closure.

All that the links behind the frontier can do for those ahead is to lead from one frontier node to
another. So a state holds for each frontier node its *origins*: a bit mask of the frontier nodes
that reach it, itself included. A node that a source reaches is *fed*, and has that one bit
instead. A target that can gain no more arcs leaves its origins behind as a *need*: one of them must
yet be fed. For s → a → t, with b → a too, and with a and b on the frontier:

    s → a fails    origins of a: {a b}    of b: {b}    needs: {a b}
    s → a works    origins of a: fed      of b: {b}    needs: none, so the goal is met

An arc from a to b adds the origins of a to every mask that holds b. Several masks lie in one word,
so that is a shift and a product for all of them (SWAR: SIMD within a register).

The states stay few because all that can no longer matter is forgotten: the origins of a node that
no arc will leave, and the bit of one that no arc will enter. A node that has failed simply has no
origins. With no sources the goal is strong connectivity, where a node that leaves must reach a
node that stays, and be reached by one.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import permutations
from operator import or_
from typing import NamedTuple

import numpy as np

from symrel.bits import members
from symrel.structure.states import WORD_BITS, Column, Flags, Packer, States

# A mask has a bit for each slot and one for "fed", within one word.
MOST_SLOTS = WORD_BITS - 1
MET, LOST = 1, 2


class Turn(NamedTuple):
    """What one step can do, as masks of slots. Its arcs lead from `tails` to `heads`."""

    entering: int
    targets: int
    """Those among the entering slots."""
    leaving: int
    tails: int
    heads: int
    has_all_targets: bool
    has_all_sources: bool


class Outlook(NamedTuple):
    """What still matters after a turn: the `tails` and `heads` of all that follow.

    A target is `waiting` while arcs may enter it, and then `due` to become a need.
    """

    turn: Turn
    tails: int
    heads: int
    waiting: int
    due: int


def ahead(turns: Sequence[Turn], masks: Sequence[int], at_the_end: int) -> list[int]:
    """After each turn, the slots whose nodes are in the mask of a later one."""
    found = [at_the_end]
    for turn, mask in zip(turns[:0:-1], masks[:0:-1], strict=True):
        found.append((found[-1] | mask) & ~turn.entering)
    return found[::-1]


def outlooks(turns: Sequence[Turn], *, is_strong: bool) -> list[Outlook]:
    """One for each turn. Anything may yet happen to a node that never leaves."""
    kept = reduce(lambda slots, turn: (slots | turn.entering) & ~turn.leaving, turns, 0)
    all_tails = ahead(turns, [turn.tails for turn in turns], kept)
    all_heads = ahead(turns, [turn.heads for turn in turns], kept)
    found, waiting = [], 0
    for turn, tails, heads in zip(turns, all_tails, all_heads, strict=True):
        waiting |= turn.targets
        if is_strong:
            due = waiting & turn.leaving
            tails = heads = waiting ^ due
        else:
            is_last = turn.has_all_targets and waiting.bit_count() == 1
            due = waiting if is_last else waiting & ~heads
        waiting ^= due
        found.append(Outlook(turn, tails, heads, waiting, due))
    return found


def closure_words(width: int) -> int:
    """About how many words a state takes."""
    return 1 + width // max(1, WORD_BITS // (width + 1))


class Closures:
    """The fields of a state, and the steps on many states. Each need takes a further word.

    `down` is the caller's, and `verdicts` is MET or LOST once that is known. With `one_need`, a
    state either has no target, or its one need is the whole goal.
    """

    def __init__(
        self, width: int, *, is_strong: bool, with_down: bool = False, one_need: bool = False
    ) -> None:
        packer = Packer()
        self.origins = [packer.field(width + 1) for _ in range(width)]
        self.down, self.verdicts = packer.field(width if with_down else 0), packer.field(2)
        self.words, self.fed = packer.words, 1 << width
        self._width, self._is_strong, self._one_need = width, is_strong, one_need
        self._ones = self._lowest_bits(self.fed - 1)

    def _lowest_bits(self, slots: int) -> States:
        """For each word, the lowest bit of these slots' masks."""
        words = [0] * self.words
        for slot in members(slots):
            words[self.origins[slot].word] |= 1 << self.origins[slot].shift
        return np.array(words, dtype=np.uint64)[:, None]

    def enter(self, states: States, slots: int) -> None:
        """Each of some new nodes reaches itself."""
        for slot in members(slots):
            self.origins[slot].set(states, 1 << slot)

    def fail(self, states: States, slot: int) -> None:
        """A node fails before its first link."""
        self.origins[slot].clear(states, 1 << slot)

    def add_arc(self, states: States, tail: int | None, head: int) -> None:
        """In place. An arc with no tail comes from a source."""
        holders = states >> head
        holders[: self.words] &= self._ones
        holders[self.words :] &= 1
        holders *= np.uint64(self.fed) if tail is None else self.origins[tail].read(states)
        states |= holders

    def settled(self, states: States, outlook: Outlook, needs: Iterable[int] = ()) -> States:
        """The states at the end of a turn that brings these needs. The old ones are given up."""
        masks = states[: self.words]
        if self._is_strong:
            met, lost = self._judge_strong(masks, outlook)
            self._forget(masks, outlook)
            left: list[Column] = []
        else:
            sets = (*needs, *(1 << slot for slot in members(outlook.due)))
            new = [reduce(or_, (self.origins[s].read(masks) for s in members(n))) for n in sets]
            self._forget(masks, outlook)
            left, met, lost = self._judge_needs(masks, list(states[self.words :]), new, outlook)
        self.verdicts.set(masks, np.where(lost, np.uint64(LOST), met))
        return np.concatenate([masks, left]) if left else masks

    def _forget(self, masks: States, outlook: Outlook) -> None:
        if not self._is_strong:
            is_fed = masks >> self._width
            is_fed &= self._ones
            is_fed *= np.uint64(self.fed - 1)
            masks &= np.invert(is_fed, out=is_fed)
        kept = self._lowest_bits(outlook.tails | outlook.waiting) * (outlook.heads | self.fed)
        masks &= kept | ~(self._ones * (2 * self.fed - 1))

    def _judge_needs(
        self, masks: States, old: list[Column], new: list[Column], outlook: Outlook
    ) -> tuple[list[Column], Flags, Flags]:
        """The needs that are left, and which states have met the goal, and which lost it."""
        lost, met = np.zeros((2, masks.shape[1]), dtype=bool)
        counts, left = len(new) + sum(need != 0 for need in old), []
        for number, need in enumerate([*old, *new]):
            # A need that holds a waiting target will be met when that target is.
            is_open = need & (self.fed | outlook.waiting) == 0
            if number < len(old):
                is_open &= need != 0
            need = (need & outlook.heads) * is_open
            lost |= is_open & (need == 0)
            left += [need] if np.count_nonzero(need) else []
        left = _least_sets(left) if len(left) > 1 else left
        if self._one_need or (outlook.turn.has_all_targets and not outlook.waiting):
            met = left[0] == 0 if left else ~met
            if left:
                # To feed a node that is in every need settles all, so it leads nowhere else.
                common = reduce(lambda a, b: np.where(b, a & b, a), left)
                masks &= ~(common * self._ones)
        if self._one_need:
            met, lost = met & (counts == 1), lost | (counts > 1)
        if outlook.turn.has_all_sources:
            lost |= ~met & ~(masks & self._ones << self._width).any(axis=0)
        return left, met, lost

    def _judge_strong(self, masks: States, outlook: Outlook) -> tuple[Flags, Flags]:
        lost, met = np.zeros((2, masks.shape[1]), dtype=bool)
        others = outlook.waiting | outlook.due
        for slot in members(outlook.due):
            others ^= 1 << slot
            if outlook.turn.has_all_targets and not others:
                return ~lost, lost
            lost |= ~self.origins[slot].test(masks, others)
            lost |= ~(masks & self._lowest_bits(others) << slot).any(axis=0)
        return met, lost


def _least_sets(needs: list[Column]) -> list[Column]:
    """In each state, the needs that contain no other, in falling order. Zero is no need."""
    for need, other in permutations(needs, 2):
        need *= (other == 0) | (need & other != other)
    return [need for need in np.sort(needs, axis=0)[::-1] if np.count_nonzero(need)]
