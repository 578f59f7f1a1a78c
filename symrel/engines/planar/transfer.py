"""The table's whole run through a core, as one function that knows its own derivative."""

from collections.abc import Sequence
from functools import partial

from symrel.algebra.base import Algebra, Vector, Weight
from symrel.algebra.checkpoints import fewest_levels, in_reverse, states_held
from symrel.algebra.tape import Differentiable
from symrel.engines.planar.entries import entries_for
from symrel.engines.planar.script import Step
from symrel.engines.planar.slopes import SlopeTable
from symrel.engines.planar.table import PairingTable
from symrel.limits import Budget
from symrel.structure.ordering.partition_counts import catalan
from symrel.threads import Team

# A table exists twice while it is divided anew.
TABLES_AT_ONCE = 2.1
# Beside the checkpoints there are the slopes, and the table that is being worked on.
_WORKING_TABLES = 2 * TABLES_AT_ONCE
# So much is held without a thought. Beyond that, a second run is cheaper than fresh memory.
_SMALL_BYTES, _MEMORY_SHARE = 10**8, 0.25


class Transfer(Differentiable):
    """From the three weights of each link to those of the last pairings, and then the lost one.

    With `loses`, the nodes are terminals.
    """

    def __init__(self, steps: Sequence[Step], budget: Budget, *, loses: bool) -> None:
        self._steps, self._budget, self._loses = steps, budget, loses
        self._width = max(step.width for step in steps)
        self._stage = f"sweeping a planar frontier of {self._width} nodes"
        self.rows = int(sum(catalan(step.width) for step in steps))
        self._done = 0.0

    def __call__(self, algebra: Algebra, inputs: Vector) -> Vector:
        links, self._done, total = _weights(inputs), 0, algebra.one
        entries = entries_for(algebra, links)
        with Team(partial(self._check, self._stage), alone=not entries.uses_threads) as team:
            table = PairingTable(algebra, entries, team.run, loses=self._loses)
            for step in self._steps:
                self._done += catalan(step.width)
                total = algebra.times(total, links[step.move.link].total)
                size = TABLES_AT_ONCE * catalan(step.width) * entries.size(total)
                self._budget.reserve(size, f"A table for {self._stage}")
                _advance(table, step, links)
        rest = table.weights()
        return algebra.vector([*rest, total - sum(rest) if table.lost is None else table.lost])

    def backward(self, algebra: Algebra, inputs: Vector, slope: Vector) -> Vector:
        links, self._done = _weights(inputs), 0
        found, levels = algebra.filled(len(inputs), algebra.zero), self._levels(algebra)

        def after(table: PairingTable, steps: Sequence[Step]) -> PairingTable:
            table = table.copied()
            for step in steps:
                _advance(table, step, links)
            return table

        with Team(partial(self._check, f"{self._stage} backward"), alone=False) as team:
            start = PairingTable(algebra, entries_for(algebra, links), team.run, loses=self._loses)
            slopes = SlopeTable(algebra, entries_for(algebra, links), team.run, loses=self._loses)
            slopes.start_from(2 * self._steps[-1].width, slope[:-1], slope[-1])
            for step, before in in_reverse(start, self._steps, after, levels):
                self._done += catalan(step.width)
                for instruction in step.undo:
                    slopes.rearrange(instruction)
                link = step.move.link
                found.reshape(-1, 3)[link] = slopes.take_back(step.move, before, links[link])
        return found

    def _levels(self, algebra: Algebra) -> int:
        """How many times to run the table again, to keep within the memory."""
        count, size = len(self._steps), catalan(self._width) * algebra.cost().bytes
        room = _MEMORY_SHARE * self._budget.memory
        levels = max(fewest_levels(count, room / size), 1 + (count * size > _SMALL_BYTES))
        held = states_held(count, levels) + _WORKING_TABLES
        self._budget.reserve(held * size, f"The tables for {self._stage} backward")
        return levels

    def _check(self, stage: str) -> None:
        self._budget.tick(stage, min(self._done / self.rows, 1))


def _weights(inputs: Vector) -> list[Weight]:
    return list(map(Weight._make, inputs.reshape(-1, 3)))


def _advance(table: PairingTable, step: Step, links: Sequence[Weight]) -> None:
    table.move(step.move, *links[step.move.link][:2])
    for instruction in step.then:
        table.rearrange(instruction)
