"""The weights of all the pairings of the strands, as one dense matrix for each height.

A pairing is a pattern of the near half and one of the far half, of equal height. Those are its row
and its column, so no pairing is ever searched for. A move changes only the near half, so it adds
whole rows to other rows. With two strands in each half, there are two matrices of one entry:

    height 0:   near (), far ()    the pairing ()()
    height 2:   near ((, far ((    the pairing (())
"""

import math
from collections.abc import Callable, Iterator
from copy import copy
from functools import partial

import numpy as np

from symrel.algebra.base import Algebra, Scalar, Vector
from symrel.engines.planar.entries import Entries
from symrel.engines.planar.patterns import Cap, caps, count, cups, lowered, mirrored
from symrel.engines.planar.script import Divide, Mirror, Move
from symrel.threads import Task

_TILE_WORDS = 1 << 16

TaskRunner = Callable[[list[Task]], list[Scalar]]


class PairingTable:
    """With `loses`, the nodes are terminals, so the weight of a loop around nodes is dropped.

    `lost` weighs those cases, unless the algebra is exact and can subtract the rest from the whole.
    `run` carries out tasks that do not depend on each other.
    """

    def __init__(self, algebra: Algebra, entries: Entries, run: TaskRunner, *, loses: bool) -> None:
        self._algebra, self.entries, self._run, self._loses = algebra, entries, run, loses
        self.near, self.far = 2, 0
        self.matrices = {0: entries.start()}
        self.lost = None if algebra.packing else algebra.zero

    def weights(self) -> list[Scalar]:
        """A weight for each pattern, when all the strands lie in the near half."""
        return self.entries.scalars(self.matrices[0])

    def copied(self) -> "PairingTable":
        """A table that goes its own way from here."""
        twin = copy(self)
        twin.entries, twin.matrices = copy(self.entries), self._zeros()
        self._run([c for h, m in self.matrices.items() for c in _copies(twin.matrices[h], m)])
        return twin

    def rearrange(self, instruction: Divide | Mirror) -> None:
        """Hold the same weights in another order."""
        if isinstance(instruction, Divide):
            self._divide(*instruction)
        else:
            self._mirror()

    def move(self, move: Move, works: Scalar, fails: Scalar) -> None:
        """Take in a link."""
        if self.lost:
            self.lost *= works + fails
        first, second = (fails, works) if move.fails_first else (works, fails)
        first, second = self.entries.prepared(self.matrices, first, second)
        if move.strands == 1:
            self._widen(move.position, first, second)
        elif move.strands == 2:
            self._cross(move, first, second)
        else:
            self._narrow(move, first, second)

    def _widen(self, position: int, first: Scalar, second: Scalar) -> None:
        """Each old row goes to two longer patterns: with a cup at the position, and at the next."""
        old, scale = self.matrices, self.entries.scaled
        self.near += 2
        new = self.matrices = self._zeros()

        def put(height: int, some: slice) -> None:
            new[height][seconds[height][some]] = scale(old[height][some].copy(), second)

        def add(height: int, some: slice) -> None:
            new[height][firsts[height][some]] += scale(old[height][some], first)

        firsts, seconds = cups(self.near, position), cups(self.near, position + 1)
        for action in (put, add):
            self._for_rows(action, {height: len(matrix) for height, matrix in old.items()})

    def _cross(self, move: Move, first: Scalar, second: Scalar) -> None:
        """Every row stays, times `second`. Those with a cup here also get the caps, times `first`.

        This works in place, since a row with a cup is the source of no other row.
        """
        matrices, scaled = self.matrices, self.entries.scaled
        joins, loses = caps(self.near, move.position), self._loses and move.fails_first
        stays = second if loses else first + second

        def update(height: int, some: slice) -> Scalar:
            rows = joins[height].loops[some]
            loops = matrices[height].take(rows, axis=0)
            lost = self._sum(loops) if loses else None
            joined = scaled(self._joined(matrices, height, joins[height], some), first)
            joined += scaled(loops, stays)
            matrices[height][rows] = joined
            return lost

        self._lose(self._for_rows(update, self._lengths(joins)), first)
        if second != 1:
            paired = cups(self.near, move.position)
            others = {h: np.delete(np.arange(len(m)), paired[h]) for h, m in matrices.items()}

            def rescale(height: int, some: slice) -> None:
                rows = others[height][some]
                matrices[height][rows] = scaled(matrices[height].take(rows, axis=0), second)

            self._for_rows(rescale, {height: len(rows) for height, rows in others.items()})

    def _narrow(self, move: Move, first: Scalar, second: Scalar) -> None:
        """Each old row goes to two shorter patterns: by a cap at the position, and at the next."""
        old, scaled, near = self.matrices, self.entries.scaled, self.near
        self.near -= 2
        new = self.matrices = self._zeros()

        def add(offset: int, weight: Scalar, loses: bool, height: int, some: slice) -> Scalar:
            cap = caps(near, move.position + offset)[height]
            joined = self._joined(old, height, cap, some)
            loops = old[height].take(cap.loops[some], axis=0)
            if not loses:
                joined += loops
            joined = scaled(joined, weight)
            if offset:
                joined += new[height].take(cap.targets[some], axis=0)
            new[height][cap.targets[some]] = joined
            return self._sum(loops) if loses else None

        for offset, weight in enumerate((first, second)):
            loses = self._loses and move.fails_first != bool(offset)
            lengths = self._lengths(caps(near, move.position + offset))
            self._lose(self._for_rows(partial(add, offset, weight, loses), lengths), weight)

    def _joined(self, matrices: dict[int, Vector], height: int, cap: Cap, some: slice) -> Vector:
        """The weights that some targets get when two strands are joined and no loop closes."""
        matrix, length = matrices[height], some.stop - some.start
        layers = [rows for layer in cap.layers if len(rows := layer[some])]
        if layers and len(layers[0]) == length:
            sums = matrix.take(layers.pop(0), axis=0)
        else:
            sums = self.entries.zeros(length, matrix.shape[1])
        for rows in layers:
            sums[: len(rows)] += matrix.take(rows, axis=0)
        # A cap on two crossing strands also changes the far half, and so the column.
        if height + 2 in matrices:
            fed = slice(*cap.fed.searchsorted((some.start, some.stop)))
            cells = lowered(self.far, height + 2).take(cap.crossing[fed], axis=0)
            cells += (cap.fed[fed, None] - some.start) * matrix.shape[1]
            higher = matrices[height + 2].take(cap.higher[fed], axis=0)
            if (words := math.prod(sums.shape[2:])) > 1:
                cells = cells[:, :, None] * words + np.arange(words)
            np.add.at(sums.ravel(), cells.ravel(), higher.ravel())
        return sums

    def _divide(self, near: int, turn: bool) -> None:
        """Move the border between the halves, after exchanging them if `turn`."""
        if turn:
            self.matrices = {h: matrix.swapaxes(0, 1) for h, matrix in self.matrices.items()}
            self.near, self.far = self.far, self.near
        old, shift = self.matrices, near - self.near
        shrinking = self.far if shift > 0 else self.near
        self.near, self.far = near, self.far - shift
        new = self.matrices = self._zeros()
        # The half that grows is taken as the rows. A new matrix stacks blocks of the old ones.
        runs = {height: [matrix.swapaxes(0, int(shift <= 0))] for height, matrix in old.items()}
        for length in range(shrinking - 1, shrinking - 1 - abs(shift), -1):
            runs = {
                height: [run[:, -columns:] for run in runs.get(height + 1, ())]
                + [run[:, :columns] for run in runs.get(height - 1, ())]
                for height in range(length % 2, length + 1, 2)
                if (columns := count(length, height))
            }
        copies: list[Task] = []
        for height, matrix in new.items():
            target = matrix.swapaxes(0, int(shift <= 0))
            for run in runs[height]:
                copies += _copies(target[: len(run)], run)
                target = target[len(run) :]
        self._run(copies)

    def _mirror(self) -> None:
        """Read each half backwards."""
        old, new = self.matrices, self._zeros()

        def read(height: int, some: slice) -> None:
            rows = old[height].take(mirrored(self.near, height)[some], axis=0)
            rows.take(mirrored(self.far, height), axis=1, out=new[height][some], mode="clip")

        self._for_rows(read, {height: len(matrix) for height, matrix in old.items()})
        self.matrices = new

    def _zeros(self) -> dict[int, Vector]:
        near, far = self.near, self.far
        return {
            height: self.entries.zeros(count(near, height), count(far, height))
            for height in range(near % 2, min(near, far) + 1, 2)
        }

    def _lengths(self, joins: dict[int, Cap]) -> dict[int, int]:
        return {height: len(cap.targets) for height, cap in joins.items() if height <= self.far}

    def _for_rows(
        self, action: Callable[[int, slice], Scalar], lengths: dict[int, int]
    ) -> list[Scalar]:
        """Act on so many rows of each height, a chunk at a time."""
        tasks: list[Task] = []
        for height, length in lengths.items():
            step = max(1, self.entries.chunk // count(self.far, height))
            for start in range(0, length, step):
                tasks.append(partial(action, height, slice(start, min(start + step, length))))
        return self._run(tasks)

    def _sum(self, rows: Vector) -> Scalar:
        return None if self.lost is None else self._algebra.sum(rows.ravel())

    def _lose(self, sums: list[Scalar], weight: Scalar) -> None:
        if sums[0] is not None:
            lost = self._algebra.sum(self._algebra.vector(sums))
            self.lost += lost * weight * self.entries.factor


def _copies(target: Vector, source: Vector) -> Iterator[Task]:
    """A copy in square tiles, which stay in the cache even if it turns rows into columns."""
    entries = max(1, _TILE_WORDS // math.prod(source.shape[2:]))
    height, width = (max(math.isqrt(entries), entries // other) for other in source.shape[1::-1])
    for row in range(0, source.shape[0], height):
        for column in range(0, source.shape[1], width):
            tile = slice(row, row + height), slice(column, column + width)
            yield partial(np.copyto, target[tile], source[tile])
