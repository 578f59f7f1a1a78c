"""Binary decision diagrams: Shannon's expansion, with equal sub-cases shared.

A diagram has a level for each variable, so that all of a level is handled in a few array
operations. Row i of a level gives node i's two children in the next: if the variable fails, and if
it works. At every level, nodes 0 and 1 are false and true.
"""

import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symrel.limits import Budget

Level: TypeAlias = NDArray[np.int64]
Step = Callable[[list[Any]], tuple[list[Any], list[Any]]]
"""From some states to what each becomes if a variable fails, and if it works."""

FALSE, TRUE = 0, 1

_STAGE = "building the decision diagram"
_WHAT = "The decision diagram"
_CHUNK, _CHUNK_BYTES = 4096, 10**6
_NODE_BITS, _MOST_REMEMBERED = 27, 36
_NODE_MASK = (1 << _NODE_BITS) - 1
_NODE_BYTES, _STATE_BYTES = 40, 100


class Diagram(NamedTuple):
    """No two nodes of a level are the same function."""

    root: int
    levels: list[Level]

    def __invert__(self) -> "Diagram":
        levels = [np.where(level < 2, 1 - level, level) for level in self.levels]
        for level in levels:
            level[:2] = 1 - level[:2]
        return Diagram(1 - self.root if self.root < 2 else self.root, levels)


def built(
    start: Hashable,
    steps: Sequence[Step | None],
    verdicts: tuple[Hashable, Hashable],
    budget: Budget,
) -> Diagram:
    """The diagram of a machine that reads the variables, and ends in one of two `verdicts`.

    It passes over a variable whose step is None.
    """
    states: list[Any] = list(dict.fromkeys([*verdicts, start]))
    root, levels, size = states.index(start), [], 0
    for step in steps:
        if step is None:
            levels.append(np.arange(len(states)).repeat(2).reshape(-1, 2))
            continue
        numbers = {verdicts[0]: FALSE, verdicts[1]: TRUE}
        level = np.empty((len(states), 2), dtype=np.int64)
        level[:2] = [[FALSE], [TRUE]]
        # A step may make a state some ten times as long before it shortens it again.
        length = max(map(sys.getsizeof, states))
        count = max(1, min(_CHUNK, _CHUNK_BYTES // length))
        for first in range(2, len(states), count):
            budget.tick(_STAGE, len(levels) / len(steps))
            for side, after in enumerate(step(states[first : first + count])):
                level[first : first + count, side] = [
                    numbers.setdefault(s, len(numbers)) for s in after
                ]
                length = max(length, *map(sys.getsizeof, after[:: 1 + len(after) // 8]))
            budget.reserve(size + (len(states) + len(numbers)) * (_STATE_BYTES + length), _WHAT)
        states, size = list(numbers), size + len(level) * _NODE_BYTES
        levels.append(level)
    assert len(states) == 2, "a machine ends in a verdict"
    return _reduced(root, levels, budget)


def combined(needs_all: bool, first: Diagram, second: Diagram, budget: Budget) -> Diagram:
    """Both of two diagrams on the same variables, or either."""
    decisive = FALSE if needs_all else TRUE

    def keys(a: Level, b: Level) -> Level:
        is_settled = (a == decisive) | (b == decisive)
        both = np.where((a < 2) & (b < 2), 1 - decisive, (a + 1) << _NODE_BITS | b)
        return np.where(is_settled, decisive, both)

    growing = _Growing(keys(np.array([first.root]), np.array([second.root])), budget)
    for a, b in zip(first.levels, second.levels, strict=True):
        pairs = growing.open_level()
        growing.pending = keys(a[(pairs >> _NODE_BITS) - 1], b[pairs & _NODE_MASK])
    return growing.finished()


def substituted(
    diagram: Diagram, needs: Sequence[Sequence[int]], budget: Budget
) -> tuple[Diagram, list[int]]:
    """The diagram in other variables, and those: each old one works when all that it needs do.

    A new variable that several old ones need is remembered in a bit, from the first to the last.
    """
    last_use = {variable: place for place, needed in enumerate(needs) for variable in needed}
    growing = _Growing(np.array([diagram.root]), budget)
    bit_of: dict[int, int] = {}
    free: list[int] = []
    order = []
    for place, (level, needed) in enumerate(zip(diagram.levels, needs, strict=True)):
        for variable in (variable for variable in needed if variable not in bit_of):
            if len(bit_of) == _MOST_REMEMBERED:
                budget.refuse(
                    f"{_WHAT} would have to remember more than {_MOST_REMEMBERED} nodes and groups "
                    "at once, which is a fixed limit."
                )
            bit_of[variable] = heappop(free) if free else 1 << _NODE_BITS + len(bit_of)
            order.append(variable)
            keys = growing.open_level()
            growing.pending = np.stack([keys | bit_of[variable], keys], axis=1)
        keys, failures = growing.pending, sum(bit_of[variable] for variable in needed)
        nodes = level[keys & _NODE_MASK, (keys & failures == 0).astype(np.intp)]
        for variable in (variable for variable in needed if last_use[variable] == place):
            heappush(free, bit_of.pop(variable))
        growing.pending = np.where(nodes < 2, nodes, nodes | keys & sum(bit_of.values()))
    return growing.finished(), order


class _Growing:
    """A diagram made from the top. Keys stand for the `pending` children; 0 and 1 as ever."""

    def __init__(self, root: Level, budget: Budget) -> None:
        self.pending, self._budget = root, budget
        self._levels: list[Level] = []
        self._size = 0

    def open_level(self) -> Level:
        """Number the pending keys, and return those of the new level's own nodes."""
        self._budget.tick(_STAGE)
        keys, numbers = _numbered(np.concatenate([[FALSE, TRUE], self.pending.ravel()]))
        self._size += len(keys)
        self._budget.reserve((self._size + 4 * len(keys)) * _NODE_BYTES, _WHAT)
        if len(keys) >= _NODE_MASK:
            self._budget.refuse(
                f"{_WHAT} has a level past the fixed limit of {_NODE_MASK:,} nodes."
            )
        self._levels.append(numbers[2:])
        return keys[2:]

    def finished(self) -> Diagram:
        self.open_level()
        root, *children = self._levels
        levels = [np.concatenate([[0, 0, 1, 1], level]).reshape(-1, 2) for level in children]
        return _reduced(int(root[0]), levels, self._budget)


def _numbered(keys: Level) -> tuple[Level, Level]:
    """The keys that differ, rising, and the place of each key among them."""
    order = keys.argsort(kind="stable")
    is_first = np.diff(keys := keys.take(order), prepend=keys[0] - 1) != 0
    numbers = np.empty_like(order)
    numbers[order] = is_first.cumsum() - 1
    return keys[is_first], numbers


def _reduced(root: int, levels: Iterable[Level], budget: Budget) -> Diagram:
    numbers, result = np.array([FALSE, TRUE]), []
    for level in reversed(list(levels)):
        budget.tick(_STAGE)
        low, high = numbers[level].T
        keys = np.where((low == high) & (low < 2), low, (low + 1) << _NODE_BITS | high)
        keys, numbers = _numbered(keys)
        children = np.stack([(keys >> _NODE_BITS) - 1, keys & _NODE_MASK], axis=1)
        children[:2] = [[FALSE], [TRUE]]
        result.append(children)
    return Diagram(int(numbers[root]), result[::-1])
