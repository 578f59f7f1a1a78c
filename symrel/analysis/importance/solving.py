"""The cheapest way to every digit of every element's importance.

A planar table is far the quickest, but works only in machine floats, where a small importance
cancels. A recorded sweep can be replayed with any number of digits. Before either, a trial may show
that the heaviest rows are enough.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from symrel.algebra.tape import Tape
from symrel.analysis.importance.conditionals import Conditionals, Recording
from symrel.analysis.importance.truncation import PASSES, from_heaviest_rows
from symrel.analysis.values.truncation import GLANCE, trial_seconds
from symrel.engines.choose import AUTO, choose, is_swept
from symrel.engines.decomposition.choice import Strategy
from symrel.engines.decomposition.parts import Kind
from symrel.engines.partitions import Planned
from symrel.engines.sweep.question import Question
from symrel.events.event import Event
from symrel.limits import Budget

# The way back through a planar table, with its checkpoints, costs so many runs forward.
_PLANAR_PASSES, _MARGIN = 6, 2
# Floats carry no more digits than these. They do so for an importance that is at least the first
# share of Q, and long doubles, which make a planar table much slower, down to the second.
_FLOAT_DIGITS, _FLOAT_SHARE, _LONG_SHARE = 10, 1e-2, 1e-7
_FLOAT_SLOWDOWN, _LONG_SLOWDOWN = 1.5, 12


def recorded(event: Event, budget: Budget) -> Recording:
    """A run that can be replayed in any algebra."""
    tape = Tape(len(event.system.elements), budget)
    return Recording(tape, choose(event, AUTO, budget)(event, tape, budget), budget)


def solved(
    event: Event, values: Sequence[Fraction], digits: int | None, budget: Budget
) -> Conditionals:
    """With so many correct digits, or else exactly."""
    if digits is None or False in event.signs or not is_swept(event, budget):
        return recorded(event, budget).in_numbers(values, digits)
    share = _least_share(event, values, budget) if digits <= _FLOAT_DIGITS else 0
    slowdown = _FLOAT_SLOWDOWN if share > _FLOAT_SHARE else _LONG_SLOWDOWN
    first = Strategy(planar=share > _LONG_SHARE, planar_slowdown=slowdown)
    found = _attempt(event, values, digits, first, budget)
    found = found or _attempt(event, values, digits, Strategy(planar=False), budget)
    assert found is not None
    return found


def _attempt(
    event: Event, values: Sequence[Fraction], digits: int, strategy: Strategy, budget: Budget
) -> Conditionals | None:
    """None if the plan has a planar core, and floats fall short."""
    tape = Tape(len(values), budget, for_floats=strategy.planar)
    planned = Planned(event, tape, budget, replace(strategy, search_seconds=GLANCE.search_seconds))
    if seconds := trial_seconds(planned.plan, budget, PASSES):
        if found := from_heaviest_rows(event, values, digits, seconds, budget):
            return found
        planned = Planned(event, tape, budget, strategy)
    recording, plan = Recording(tape, planned.solve(budget)[0], budget), planned.plan
    if not (plan and any(core.kind is Kind.PLANAR for core in plan.costs)):
        return recording.in_numbers(values, digits)
    seconds, _, width = plan.total
    budget.foresee(_PLANAR_PASSES * seconds, f"A core of width {width}", _MARGIN)
    return recording.in_floats(values, digits)


def _least_share(event: Event, values: Sequence[Fraction], budget: Budget) -> float:
    """A guess at the least importance over Q, by the chances that a node loses all its links."""
    graph = event.atoms[0].graph
    ends = np.array(graph.ends, dtype=int).reshape(-1, 2)
    fails = [0 if own is None else float(1 - values[own]) for own in graph.link_elements]
    logs, alone = np.log(np.maximum(fails, 1e-300)), np.zeros(graph.node_count)
    np.add.at(alone, ends, logs[:, None])
    # A node with one link is no part of any core.
    in_core = alone[np.bincount(ends.ravel(), minlength=len(alone)) > 1]
    least = (alone[ends].max(axis=1) - logs).min(initial=0)
    share = math.exp(least - in_core.max(initial=least))
    # A link far from all terminals matters much less.
    is_spanning = all(Question(event, budget).spanning)
    return share if is_spanning else min(share, _FLOAT_SHARE)
