"""What the sweep is asked, and the pieces that it takes in: links and failing nodes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from symrel.algebra.base import Algebra, Scalar
from symrel.events.base import Atom, Event
from symrel.events.connectivity import Connected
from symrel.limits import Budget


class Question:
    """An event as goals, each a set of terminals to connect. Sets of goals are bit masks."""

    def __init__(self, event: Event, budget: Budget) -> None:
        atoms = [atom for atom in event.atoms if isinstance(atom, Connected)]
        self._event = event
        self._budget = budget
        self._goal_of = {atom: goal for goal, atom in enumerate(atoms)}
        self._answers: dict[tuple[int, int], bool | None] = {}
        self.graph = atoms[0].graph
        self.goals = [atom.terminal_numbers for atom in atoms]
        self.spanning = [len(goal) == self.graph.node_count for goal in self.goals]

    def goals_of(self, node: int) -> int:
        """The goals that have the node as a terminal."""
        return sum(1 << goal for goal, terminals in enumerate(self.goals) if node in terminals)

    def answer(self, met: int, lost: int) -> bool | None:
        """Whether the event holds when these goals are met and lost; None if it is still open."""
        if (met, lost) not in self._answers:
            self._budget.tick("combining the connections")
            known: dict[Atom, bool | None] = {
                atom: bool(met >> goal & 1) if (met | lost) >> goal & 1 else None
                for atom, goal in self._goal_of.items()
            }
            self._answers[met, lost] = self._event.decide(known.get)
        return self._answers[met, lost]

    def can_be_down(self, node: int) -> bool:
        """Whether the event can still be open after the node has failed."""
        fails = self.graph.node_elements[node] is not None
        return fails and self.answer(0, self.goals_of(node)) is None


class Outcome(NamedTuple):
    """What a piece does to its nodes, which it names by their positions in `Piece.nodes`."""

    joins: tuple[tuple[int, int], ...] = ()
    down: tuple[int, ...] = ()
    lost: int = 0


@dataclass(frozen=True, slots=True)
class Piece:
    """A part of the network, as seen from the nodes where it meets the rest.

    `cases` maps the set of its nodes that are down to its outcomes and their weights, which sum
    to `total`. In any other case the piece does nothing.
    """

    nodes: tuple[int, ...]
    cases: Mapping[int, list[tuple[Outcome, Scalar]]]
    total: Scalar


_NOTHING = Outcome()
_JOINED = Outcome(joins=((0, 1),))


def link_pieces(question: Question, algebra: Algebra) -> Iterator[Piece]:
    """One piece for each link."""
    graph = question.graph
    for (u, v), element in zip(graph.ends, graph.link_elements, strict=True):
        up, down, total = (
            (algebra.one, algebra.zero, algebra.one)
            if element is None
            else algebra.weights[element]
        )
        if u == v:
            yield Piece((u,), {}, total)
        else:
            yield Piece((u, v), {0: _possible((_NOTHING, down), (_JOINED, up))}, total)


def node_piece(question: Question, algebra: Algebra, node: int) -> Piece | None:
    """The piece that decides whether a node works, if it can fail."""
    element = question.graph.node_elements[node]
    if element is None:
        return None
    up, down, total = algebra.weights[element]
    failure = Outcome(down=(0,) if question.can_be_down(node) else (), lost=question.goals_of(node))
    return Piece((node,), {0: _possible((_NOTHING, up), (failure, down))}, total)


def _possible(*outcomes: tuple[Outcome, Scalar]) -> list[tuple[Outcome, Scalar]]:
    return [(outcome, weight) for outcome, weight in outcomes if weight]
