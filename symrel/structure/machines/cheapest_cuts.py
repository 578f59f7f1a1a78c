"""The machine for disjoint routes and for flows. It keeps the cost of every possible cut.

Less than a demand gets through exactly when the nodes can be put on the source's side or on the
target's, at a cost below it: each working link that leads across costs its capacity. Where routes
may share no node, a node can also be put out of use, for a cost of one. A state holds the least
cost so far for each way to place the frontier.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symrel.limits import Budget
from symrel.structure.graph import Graph
from symrel.structure.machines.moves import FAILS, HOLDS, LEAST_STATES, Machine, moves_of

_NEAR, _FAR, _OUT_OF_USE = range(3)
_NONE = np.zeros(1, dtype=np.uint8)
_Places = tuple[int, ...]


def cuts_machine(
    graph: Graph,
    links: Sequence[int],
    ends: tuple[int, ...],
    demand: int,
    capacities: Sequence[int] | None,
    budget: Budget,
) -> Machine:
    """Whether a flow to the last of the `ends`, from the others, meets the demand.

    Without `capacities`, links and transit nodes carry 1.
    """
    moves, width = moves_of(graph, links)
    dtype = np.min_scalar_type(2 * demand + 2)
    transit = (_NEAR, _FAR) if capacities else (_NEAR, _FAR, _OUT_OF_USE)
    of_ends = dict.fromkeys(ends[:-1], (_NEAR,)) | {ends[-1]: (_FAR,)}
    to_come = {node for move in moves for _, node in move.entering if node in of_ends}
    # A table has an axis for each slot in use, and a last one for the states.
    places: dict[int, _Places] = {}
    steps = {}
    for link, arcs, entering, leaving in moves:
        before = _shape(places)
        for slot, node in entering:
            places[slot] = of_ends.get(node, transit)
            to_come.discard(node)
        size = float(math.prod(_shape(places)) * dtype.itemsize)
        budget.reserve(size * LEAST_STATES, f"A decision diagram of width {width}")
        opening = sum((_at(places, slot, _OUT_OF_USE) for slot, _ in entering), _NONE)
        crossing = sum((_at(places, u, _NEAR) * _at(places, v, _FAR) for u, v in arcs), _NONE)
        capacity = min(capacities[link], demand) if capacities else 1
        costs = [
            np.asarray(c, dtype) for c in (opening, opening + crossing.astype(dtype) * capacity)
        ]
        axes = tuple(axis for axis, slot in enumerate(places) if slot in leaving)
        shape = (*before, *[1] * len(entering))
        places = {slot: own for slot, own in places.items() if slot not in leaving}
        # Once a side has all its terminals, a placement without that side pays nothing more.
        final = np.zeros((*_shape(places), 1), dtype=bool)
        for side in {_NEAR, _FAR}.difference(*map(of_ends.__getitem__, to_come)):
            final |= sum(_at(places, slot, side) for slot in places) == 0
        steps[link] = partial(_advance, dtype, shape, costs, axes, final.ravel(), demand)
    return Machine(bytes(dtype.itemsize), steps)


def _shape(places: dict[int, _Places]) -> tuple[int, ...]:
    return tuple(map(len, places.values()))


def _at(places: dict[int, _Places], slot: int, place: int) -> Any:
    """1 for the placements that have a slot in a place, in a shape that broadcasts."""
    shape = [len(own) if other == slot else 1 for other, own in places.items()]
    return (np.array(places[slot]) == place).astype(np.uint8).reshape(*shape, 1)


def _advance(
    dtype: np.dtype[Any],
    shape: tuple[int, ...],
    costs: list[NDArray[Any]],
    leaving: tuple[int, ...],
    final: NDArray[np.bool_],
    demand: int,
    states: list[bytes],
) -> tuple[list[Any], list[Any]]:
    table = np.frombuffer(b"".join(states), dtype).reshape(len(states), -1).T.copy()
    results = []
    for cost in costs:
        after = table.reshape(*shape, -1) + cost
        for axis in leaving[::-1]:
            after = after.min(axis=axis)
        after = np.minimum(after, demand).reshape(-1, len(states))
        rows: list[Any] = after.T.copy().view(f"V{len(after) * dtype.itemsize}").ravel().tolist()
        fails = after[final].min(axis=0, initial=demand) < demand
        for verdict, flags in ((HOLDS, after.min(axis=0) == demand), (FAILS, fails)):
            for row in flags.nonzero()[0].tolist():
                rows[row] = verdict
        results.append(rows)
    return results[0], results[1]
