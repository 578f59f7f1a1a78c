"""The machine for reachability. Its states are those of `structure.closure`, as bytes."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

import numpy as np

from symrel.bits import mask_of
from symrel.limits import Budget
from symrel.structure.closure import LOST, MET, MOST_SLOTS, Closures, Outlook, Turn, outlooks
from symrel.structure.graph import Graph
from symrel.structure.machines.moves import FAILS, HOLDS, Machine, Move, moves_of

_WORD_BYTES = 8


def reach_machine(
    graph: Graph,
    links: Sequence[int],
    sources: Collection[int],
    targets: Collection[int],
    budget: Budget,
) -> Machine:
    """Whether some source reaches each of the targets. With no sources, each must reach each."""
    moves, width = moves_of(graph, links)
    if width > MOST_SLOTS:
        budget.refuse(
            f"The narrowest frontier found has {width} nodes; the fixed limit is {MOST_SLOTS}."
        )
    to_come = {node for move in moves for _, node in move.entering}
    feeding, wanted = to_come.intersection(sources), to_come.intersection(targets)
    turns, feeds = [], []
    for move in moves:
        feeds.append([(None, slot) for slot, node in move.entering if node in feeding])
        own = mask_of(slot for slot, node in move.entering if node in wanted)
        for nodes in (feeding, wanted):
            nodes.difference_update(node for _, node in move.entering)
        entering, leaving = mask_of(slot for slot, _ in move.entering), mask_of(move.leaving)
        tails, heads = map(mask_of, zip(*move.arcs, strict=True))
        turns.append(Turn(entering, own, leaving, tails, heads, not wanted, not feeding))
    closures = Closures(width, is_strong=not sources)
    steps = zip(moves, feeds, outlooks(turns, is_strong=not sources), strict=True)
    return Machine(b"", {step[0].link: partial(_step, closures, *step) for step in steps})


def _step(
    closures: Closures,
    move: Move,
    feeds: list[tuple[None, int]],
    outlook: Outlook,
    keys: list[bytes],
) -> tuple[list[Any], list[Any]]:
    # NumPy's byte strings drop the zeros at their end, so equal states have equal keys.
    words = max(closures.words, -(-max(map(len, keys)) // _WORD_BYTES))
    packed = np.array(keys, dtype=f"S{words * _WORD_BYTES}")
    fails = packed.view(np.uint64).reshape(-1, words).T.copy()
    closures.enter(fails, outlook.turn.entering)
    for feed in feeds:
        closures.add_arc(fails, *feed)
    works = fails.copy()
    for arc in move.arcs:
        closures.add_arc(works, *arc)
    results = []
    for states in (closures.settled(fails, outlook), closures.settled(works, outlook)):
        after = states.T.copy().view(f"S{len(states) * _WORD_BYTES}").ravel().astype(object)
        verdicts = closures.verdicts.read(states)
        after[verdicts == MET], after[verdicts == LOST] = HOLDS, FAILS
        results.append(after.tolist())
    return results[0], results[1]
