"""The sweep's states where links have directions: the closures of `structure.closure`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from symrel.algebra.base import Vector
from symrel.bits import mask_of, members, select
from symrel.engines.sweep.pieces import Outcome, Problem
from symrel.engines.sweep.question import SOURCES, Goals, Question
from symrel.engines.sweep.schedule import Step
from symrel.engines.sweep.transition import Transition
from symrel.structure.closure import Closures, Outlook, Turn, ahead, outlooks
from symrel.structure.states import States


class ClosureRows:
    """A `StateSpace`."""

    def __init__(
        self,
        question: Question,
        problem: Problem,
        steps: Sequence[Step],
        width: int,
        with_down: bool,
    ) -> None:
        is_strong = not (question.reach and question.reach.sources)
        self.layout = Closures(
            width, is_strong=is_strong, with_down=with_down, one_need=bool(question.most_marks)
        )
        turns = [_turn(step, problem) for step in steps]
        # A mere link does nothing at a failed node, since that has no origins. Others must be told.
        asking = [mask_of(s.slots) if s.piece.goals or len(s.slots) > 2 else 0 for s in steps]
        views = outlooks(turns, is_strong=is_strong), ahead(turns, asking, 0)
        self._question, self._steps = question, list(zip(steps, *views, strict=True))

    def transitions(self) -> Iterator[Transition]:
        return (ClosureStep(self._question, self.layout, *step) for step in self._steps)

    def outcomes(self, states: States, slots: Sequence[int]) -> Iterator[Outcome]:
        def positions(mask: int) -> list[int]:
            return [position for position, slot in enumerate(slots) if mask >> slot & 1]

        layout = self.layout
        origins = [layout.origins[slot].read(states).tolist() for slot in slots]
        for row, needs in enumerate(states[layout.words :].T.tolist()):
            own = list(enumerate(masks[row] for masks in origins))
            yield Outcome(
                joins=tuple((a, b) for b, mask in own for a in positions(mask) if a != b),
                marks=tuple((b, SOURCES) for b, mask in own if mask == layout.fed),
                needs=tuple(mask_of(positions(need)) for need in needs if need),
            )


def _turn(step: Step, problem: Problem) -> Turn:
    tails, heads = step.piece.arc_ends()
    entering = mask_of(slot for slot, _, _ in step.entering)
    nodes = zip(step.slots, step.piece.nodes, strict=True)
    return Turn(
        entering,
        entering & mask_of(slot for slot, node in nodes if problem.sites[node].goals),
        mask_of(step.leaving),
        mask_of(select(step.slots, tails)),
        mask_of(select(step.slots, heads)),
        has_all_targets=bool(step.complete & 1),
        has_all_sources=bool(step.complete >> SOURCES & 1),
    )


class ClosureStep(Transition):
    """`asked` has the slots of which a later piece will ask whether they are down."""

    def __init__(
        self, question: Goals, layout: Closures, step: Step, outlook: Outlook, asked: int
    ) -> None:
        super().__init__(question, layout, step)
        self._layout, self._outlook, self._asked = layout, outlook, asked

    def blocks(self, states: States) -> Vector:
        counts = np.zeros(states.shape[1])
        for slot in members(self._outlook.waiting):
            counts += (
                self._layout.origins[slot].read(states) & self._layout.fed + (1 << slot) - 1 == 0
            )
        return counts

    def _entered(self, states: States) -> States:
        if entering := self._outlook.turn.entering:
            states, down = (
                states.copy(),
                mask_of(s for s, _, is_down in self.step.entering if is_down),
            )
            self._layout.enter(states, entering ^ down)
            self._layout.down.set(states, down)
        return states

    def _after(self, states: States, outcome: Outcome) -> States:
        layout, slots, states = self._layout, self.step.slots, states.copy()
        for tail, head in outcome.joins:
            layout.add_arc(states, slots[tail], slots[head])
        for position, _ in outcome.marks:
            layout.add_arc(states, None, slots[position])
        for position in outcome.down:
            layout.fail(states, slots[position])
            layout.down.set(states, 1 << slots[position])
        if layout.down.bits:
            layout.down.clear(states, layout.fed - 1 & ~self._asked)
        needs = (mask_of(select(slots, need)) for need in outcome.needs)
        return layout.settled(states, self._outlook, needs)


def with_terminals_early(problem: Problem) -> Problem:
    """A piece on one node, which may hold a source or a target, comes as soon as its node is met.

    A state shrinks by each node that is fed, or that leads to the last need.
    """
    pieces = problem.pieces
    first_use = {
        n: place for place, piece in reversed(list(enumerate(pieces))) for n in piece.nodes
    }

    def moment(place: int) -> float:
        nodes = pieces[place].nodes
        return first_use[nodes[0]] - 0.5 if len(nodes) == 1 else place

    return replace(
        problem, pieces=[pieces[place] for place in sorted(range(len(pieces)), key=moment)]
    )
