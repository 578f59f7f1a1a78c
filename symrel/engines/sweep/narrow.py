"""The sweep of a narrow network as it stands, where any planning would cost more than it saves."""

from collections.abc import Iterable
from dataclasses import dataclass

from symrel.algebra.base import Algebra, Rows, Weight
from symrel.engines.sweep.full_table import full_table
from symrel.engines.sweep.question import Question
from symrel.limits import Budget
from symrel.structure.ordering.order import greedy_order

# By the most blocks that can hold terminals, the most slots for which all states are few enough.
_WIDEST = {0: 7, 2: 6}
_WIDEST_OTHERWISE = 5
# Long numbers are quicker multiplied in a balanced tree, as the reductions do.
_MOST_LINKS_IN_OBJECTS = 100
_LINKS_PER_TICK = 256


@dataclass(frozen=True)
class NarrowSweep:
    """Links in their order, each with where it takes the `rows` of a full table."""

    question: Question
    rows: int
    steps: list[tuple[int, Rows]]

    def solve(self, algebra: Algebra, budget: Budget) -> Weight:
        """The weight of the question's event."""
        graph, weights, rows = self.question.graph, algebra.weights, self.rows
        certain = Weight(algebra.one, algebra.zero, algebra.one)
        links = [certain if e is None else weights[e] for e in graph.link_elements]
        factors = algebra.vector([share for up, down, _ in links for share in (down, up)])
        factors, values = factors.reshape(-1, 2, 1), algebra.filled(rows, algebra.zero)
        values[0], spread = algebra.one, algebra.spread
        for start in range(0, len(self.steps), _LINKS_PER_TICK):
            budget.tick("sweeping a narrow frontier", start / len(self.steps))
            for link, targets in self.steps[start : start + _LINKS_PER_TICK]:
                values = spread((factors[link] * values).ravel(), targets, rows)
        met, lost = algebra.scalars(values[-2:])
        total = algebra.product([links[link].total for link, _ in self.steps], budget)
        needed = [Weight(met, lost, total)]
        needed += (weights[e] for e in graph.node_elements if e is not None)
        loops = (link.total for link, (u, v) in zip(links, graph.ends, strict=True) if u == v)
        needed += (Weight(total, algebra.zero, total) for total in loops)
        met, lost, total = algebra.all_of(needed, budget)
        sums = [algebra.zero, algebra.zero]
        sums[not self.question.answer(1, 0)] += met
        sums[not self.question.answer(0, 1)] += lost
        return Weight(sums[0], sums[1], total)


def narrow_sweep(question: Question, algebra: Algebra) -> NarrowSweep | None:
    """None unless one goal is asked, only links and terminals fail, and a first order is narrow."""
    graph, terminals = question.graph, question.goals[0]
    if question.residual or question.reach:
        return None
    if len(question.goals) > 1 or len(terminals) < 2 or graph.groups or not algebra.fills_matrices:
        return None
    if algebra.dtype is object and len(graph.ends) > _MOST_LINKS_IN_OBJECTS:
        return None
    marks = 0 if question.spanning[0] else len(terminals)
    if marks and any(
        e is not None and n not in terminals for n, e in enumerate(graph.node_elements)
    ):
        return None
    widest, links_at = _WIDEST.get(marks, _WIDEST_OTHERWISE), graph.links_at
    waiting, to_come = list(map(len, links_at)), len(terminals)
    slot_of: dict[int, int] = {}
    free, width = list(range(widest))[::-1], 2
    entered: tuple[int, ...] = ()
    moves: list[tuple[int, tuple[int, int], tuple[int, ...], tuple[int, ...], int]] = []
    order: Iterable[int] = range(len(links_at))
    if len(links_at) > widest:
        order = greedy_order([list({other for _, other in links}) for links in links_at], [])
    for node in order:
        if not waiting[node]:
            continue
        links = [(link, other) for link, other in links_at[node] if other in slot_of]
        # A neighbour that has no other link left hands over its slot.
        last = next((own for own in links if waiting[own[1]] == 1 < waiting[node]), None)
        if last:
            links.remove(last)
            own = slot_of[node] = slot_of[last[1]]
            moves.append((last[0], (own, own), entered, (), int(not to_come)))
            waiting[node] -= 1
            entered = ()
        elif free:
            own = slot_of[node] = free.pop()
            width = max(width, own + 1)
        else:
            return None
        if node in terminals:
            to_come -= 1
            entered += (own,) if marks else ()
        for link, other in links:
            waiting[node] -= 1
            waiting[other] -= 1
            slot = slot_of[other]
            leaving = (() if waiting[other] else (slot,)) + (() if waiting[node] else (own,))
            moves.append((link, (slot, own), entered, leaving, int(not to_come)))
            free += leaving
            entered = ()
    moves[-1] = (*moves[-1][:-1], 2)
    table = full_table(width, min(marks, width))
    return NarrowSweep(question, table.rows, [(move[0], table.link(*move[1:])) for move in moves])
