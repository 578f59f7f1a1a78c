"""An event as goals, each a set of terminals to connect. Sets of goals are bit masks."""

from collections.abc import Mapping, Sequence, Sized
from types import MappingProxyType
from typing import Protocol

from symrel.errors import InputError
from symrel.events.atom import Atom, Connection, Reach
from symrel.events.event import Event, is_of_graph
from symrel.limits import Budget
from symrel.structure.graph import Graph, components

# The verdicts on all goals, two bits each, must fit one word.
MAX_GOALS = 32
# Along one-way links there is one goal, and its sources are counted as if they were the next.
SOURCES = 1


def fits_the_sweep(event: Event) -> bool:
    """Whether the sweep's tables can hold the event."""
    return is_of_graph(event) and len(event.atoms) <= MAX_GOALS and bool(_connections(event))


def _connections(event: Event) -> list[Connection]:
    """One for each atom, all in one graph; or else none."""
    if len(event.atoms) == 1:
        return [] if (goal := event.atoms[0].goal) is None else [goal]
    found = [atom.goal for atom in event.atoms]
    connections = [connection for connection in found if connection is not None]
    if len(connections) < len(found) or any(isinstance(c, Reach) for c in found):
        return []
    first, *others = (connection.graph for connection in connections)
    return connections if all(graph is first or graph == first for graph in others) else []


class Goals(Protocol):
    """All that a step of the sweep needs to know of a question."""

    most_marks: int
    residual: int

    @property
    def goals(self) -> Sized: ...

    def answer(self, met: int, lost: int) -> bool | None: ...


class OneGoal:
    """The question whether a single goal is met."""

    goals, most_marks, residual = (None,), 0, 0

    def answer(self, met: int, lost: int) -> bool | None:
        """None while it is neither met nor lost."""
        return bool(met) if met or lost else None


class Question:
    """A goal is `spanning` if all nodes are its terminals; the others need marks."""

    most_marks = 0
    """Above 0 only in a `MarkQuestion`."""
    residual = 0
    """The goals that ask only for the nodes that work, and for at least one."""
    reach: Reach | None = None
    """The one goal, where links have directions."""
    kept: tuple[int, ...] = ()
    optional_marks: Mapping[int, int] = MappingProxyType({})

    def __init__(self, event: Event, budget: Budget) -> None:
        if not (atoms := _connections(event)):
            raise InputError(
                "This method takes only connections with no limit on hops: any number by "
                "undirected links from the same sources, or a single one by directed links. "
                "The methods 'diagram' and 'mvi' take any event."
            )
        if len(atoms) > MAX_GOALS:
            budget.refuse(
                f"The event combines {len(atoms)} connections, and tables of partitions have a "
                f"fixed limit of {MAX_GOALS}. The methods 'diagram' and 'mvi' have none."
            )
        self._event = event
        self._budget = budget
        self._goal_of = {atom: goal for goal, atom in enumerate(event.atoms)}
        self._answers: dict[tuple[int, int], bool | None] = {}
        self.graph = atoms[0].graph
        self.goals = [atom.terminals for atom in atoms]
        # A group is held as one more node, which no terminal reaches.
        whole = self.graph.node_count + len(self.graph.groups)
        if isinstance(atoms[0], Reach):
            self.reach = atoms[0]
            whole -= len(set(self.reach.sources) - self.reach.terminals)
        spares = [atom.connection is None and not self.reach for atom in event.atoms]
        self.residual = sum(is_spared << goal for goal, is_spared in enumerate(spares))
        self.spanning = tuple(
            len(goal) == whole and not is_spared
            for goal, is_spared in zip(self.goals, spares, strict=True)
        )
        self._goals_of = [0] * self.graph.node_count
        for goal, terminals in enumerate(self.goals):
            for node in terminals:
                self._goals_of[node] |= 1 << goal

    def goals_of(self, node: int) -> int:
        """The goals that have the node as a terminal."""
        return self._goals_of[node]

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

    def conclusion(self, met: int, lost: int) -> bool | None:
        """The answer of a verdict that leaves nothing open; None for the unknown one."""
        return None if met & lost else self.answer(met, lost)

    def foregone_answer(self) -> bool | None:
        """The answer, if terminals that no links join at all already settle it."""
        if self.reach:
            return self.answer(0, int(not self._event.atoms[0].holds_in(self.graph.everything)))
        component = components(self.graph.node_count, self.graph.ends)
        apart = (len({component[node] for node in goal}) > 1 for goal in self.goals)
        lost = sum(is_apart << goal for goal, is_apart in enumerate(apart))
        return self.answer(0, lost & ~self.residual)


class MarkQuestion(Question):
    """Any of some nodes may be the terminal: each has a mark, which is a made-up element.

    Only the terms with at most `most_marks` marks come out right, which keeps the tables small.
    With one, the question is whether node 0 reaches it. With two, it is whether they meet, and no
    link may be directed.
    """

    def __init__(self, graph: Graph, most_marks: int, nodes: Sequence[int]) -> None:
        self.graph, self.most_marks = graph, most_marks
        self.goals, self.spanning = [frozenset()], (False,)
        if graph.is_directed:
            self.reach = Reach(graph, frozenset(nodes), (0,))
        self.kept = (0,) if most_marks == 1 and not self.reach else ()
        self.optional_marks = {node: graph.element_count + n for n, node in enumerate(nodes)}
        self._goals_of = [0] * graph.node_count

    def answer(self, met: int, lost: int) -> bool | None:
        return OneGoal().answer(met, lost)
