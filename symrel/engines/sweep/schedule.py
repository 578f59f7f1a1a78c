"""Who enters and leaves the frontier at each step. None of this depends on states or weights."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

from symrel.engines.sweep.pieces import Piece, Question


@dataclass(frozen=True, slots=True)
class Step:
    """One piece, with the frontier around it in terms of slots."""

    piece: Piece
    slots: tuple[int, ...]
    entering: tuple[tuple[int, int], ...]
    """The new slots, each with the goals that its node is a terminal of."""
    leaving: tuple[int, ...]
    """In the order in which they leave."""
    departures: dict[int, int]
    """For every slot in use, a number that rises with the time when it leaves."""
    complete: int
    """The goals whose terminals have all entered."""


def schedule(
    question: Question, pieces: Sequence[Piece], node_piece: Callable[[int], Piece | None]
) -> list[Step]:
    """The steps for pieces in this order, with each node's own piece just before its first use."""
    sequence: list[Piece] = []
    met: set[int] = set()
    for piece in pieces:
        for node in piece.nodes:
            if node not in met and (own := node_piece(node)):
                sequence.append(own)
            met.add(node)
        sequence.append(piece)
    last_use = {node: time for time, piece in enumerate(sequence) for node in piece.nodes}
    rank = {node: rank for rank, node in enumerate(sorted(last_use, key=last_use.__getitem__))}

    unseen = [len(goal) for goal in question.goals]
    slot_of: dict[int, int] = {}
    free: list[int] = []
    steps = []
    for time, piece in enumerate(sequence):
        entering = []
        for node in piece.nodes:
            if node not in slot_of:
                slot_of[node] = heappop(free) if free else len(slot_of)
                entering.append((slot_of[node], question.goals_of(node)))
                unseen = [n - (node in g) for n, g in zip(unseen, question.goals, strict=True)]
        leaving = sorted((n for n in piece.nodes if last_use[n] == time), key=rank.__getitem__)
        steps.append(
            Step(
                piece,
                slots=tuple(slot_of[node] for node in piece.nodes),
                entering=tuple(entering),
                leaving=tuple(slot_of[node] for node in leaving),
                departures={slot: rank[node] for node, slot in slot_of.items()},
                complete=sum(1 << goal for goal, count in enumerate(unseen) if not count),
            )
        )
        for node in leaving:
            heappush(free, slot_of.pop(node))
    return steps
