"""The transfer matrix of a unit: what the sweep makes of each partition of its left nodes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from symrel.algebra.base import Algebra, Weight
from symrel.analysis.families.units import Unit
from symrel.engines.sweep.join import sweep
from symrel.engines.sweep.pieces import JOINED, NOTHING, Outcome, Piece, Problem, Site, possible
from symrel.engines.sweep.question import Question
from symrel.errors import InputError
from symrel.events.connectivity import connected
from symrel.limits import Budget
from symrel.model.network import Network
from symrel.structure.graph import components

LOST, MET = Outcome(lost=1), Outcome(met=1)

Row = dict[Outcome, Any]


class Transfer(NamedTuple):
    """Weights are elements of `ring`. `LOST` is a state too, so that Q is a sum of its own."""

    ring: Any
    start: Row
    steps: dict[Outcome, Row]
    end: dict[Outcome, Row]


class _Polynomials(Algebra):
    def __init__(self, unit: Unit) -> None:
        import sympy

        given = [link.p for part in (unit.start, unit.links, unit.end) for link in part.links]
        symbols = {symbol for p in given for symbol in getattr(p, "free_symbols", ())}
        self._p = next((symbol for symbol in symbols if str(symbol) == "p"), sympy.Symbol("p"))
        if not symbols or any(p is None for p in given):
            symbols.add(self._p)
        self.ring = sympy.ring(sorted(symbols, key=str), sympy.QQ)[0]
        self.zero, self.one = self.ring.zero, self.ring.one

    def weight(self, p: Any) -> Weight:
        import sympy

        try:
            works = self.ring(
                self._p if p is None else sympy.Rational(p) if isinstance(p, Fraction) else p
            )
        except ValueError:
            raise InputError(
                f"A unit's probabilities must be polynomials, and {p} is none."
            ) from None
        return Weight(works, self.one - works, self.one)


def transfer_of(unit: Unit, end_to_end: bool, budget: Budget) -> Transfer:
    """The rows of all the states that the start can lead to."""
    algebra = _Polynomials(unit)
    # The sweep asks its question only whether all nodes are terminals.
    question = Question(connected(Network((), range(3)), [0, 1] if end_to_end else None), budget)

    def row(
        state: Outcome,
        part: Network,
        left: Sequence[Hashable],
        right: Sequence[Hashable],
        terminal: Hashable,
    ) -> Row:
        if state == LOST:
            return {LOST: algebra.one}
        number = {node: place for place, node in enumerate(dict.fromkeys([*left, *part.nodes]))}
        pieces = [_certain(tuple(range(len(left))), state, algebra)] * bool(left)
        if end_to_end and terminal is not None:
            pieces.append(_certain((number[terminal],), Outcome(marks=((0, 0),)), algebra))
        for link in part.links:
            up, down, total = algebra.weight(link.p)
            if link.source != link.target:
                outcomes = possible([(NOTHING, down), (JOINED, up)])
                pieces.append(
                    Piece((number[link.source], number[link.target]), ((0, outcomes),), total)
                )
        touched = {node for piece in pieces for node in piece.nodes}
        pieces += (
            Piece((node,), (), algebra.one) for node in number.values() if node not in touched
        )
        sites = dict.fromkeys(number.values(), Site(int(not end_to_end)))
        problem = Problem(pieces, sites, tuple(number[node] for node in right), int(not right))
        outcomes = sweep(question, problem, algebra, budget).outcomes()
        return {_canonical(outcome, len(right)): weight for outcome, weight in outcomes}

    start = row(NOTHING, unit.start, (), unit.left, unit.ends[0])
    steps: dict[Outcome, Row] = {}
    states = list(dict.fromkeys([LOST, *start]))
    for state in states:
        steps[state] = row(state, unit.links, unit.left, unit.right, None)
        states += (after for after in steps[state] if after not in steps and after not in states)
        budget.count(len(states) ** 2 // 10, "entries in the transfer matrix")
    end = {state: row(state, unit.end, unit.right, (), unit.ends[1]) for state in states}
    return Transfer(algebra.ring, start, steps, end)


def _certain(nodes: tuple[int, ...], outcome: Outcome, algebra: Algebra) -> Piece:
    return Piece(nodes, ((0, ((outcome, algebra.one),)),), algebra.one, goals=1)


def _canonical(outcome: Outcome, size: int) -> Outcome:
    """Each block named by its first node."""
    first = components(size, outcome.joins)
    joins = tuple((first[node], node) for node in range(size) if first[node] != node)
    return outcome._replace(
        joins=joins, marks=tuple((first[node], goal) for node, goal in outcome.marks)
    )
