"""Importance from a truncated sweep, where what it dropped is proved too light to show."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from symrel import timing
from symrel.algebra.base import Weight
from symrel.algebra.replay import Replay
from symrel.algebra.rounded import Floats
from symrel.algebra.row_policies import HeaviestRows
from symrel.algebra.sieving import SievingTape
from symrel.analysis.importance.conditionals import Conditionals, Recording
from symrel.analysis.values.truncation import BoundedSweep, growing_trial
from symrel.bits import members
from symrel.events.event import Event
from symrel.limits import Budget

# A round is recorded, replayed in floats, and perhaps again with more digits.
PASSES = 4


def from_heaviest_rows(
    event: Event, values: Sequence[Fraction], digits: int, seconds: float, budget: Budget
) -> Conditionals | None:
    """Every measure to so many digits, if a trial of so many seconds proves them all."""
    if seconds < PASSES * timing.RECORDING_SECONDS_PER_ELEMENT * len(values):
        return None
    # An element that never fails must still have rows in which it has.
    least = min((min(p, 1 - p) for p in values if 0 < p < 1), default=Fraction(1, 2))
    stand_ins = [min(max(p, least), 1 - least) for p in values]
    sweep, graph = BoundedSweep(event, stand_ins, budget), event.atoms[0].graph
    if not sweep.fits:
        return None
    links = (link for atom in event.atoms for link in atom.frontier_links(budget))
    parts = (part for atom in event.atoms for part in atom.listed_parts())
    relevant = set(members(graph.needed_by([*links, *parts])))
    tolerance = 10.0 ** -min(digits + 1, 300)

    def is_single_point(element: int) -> bool:
        working = graph.everything ^ 1 << element
        budget.tick("finding the single points of failure")
        return not event.holds_in(working)

    def attempt(rows: int) -> tuple[Conditionals | None, float]:
        tape, floats = SievingTape(Floats(stand_ins), HeaviestRows(rows), budget), Floats(values)
        result, unknown = sweep.planned.solve(budget, tape)
        with floats.arithmetic():
            replay = Replay(tape, floats, budget)
            dropped, fails, holds = (
                np.array(
                    [(up + either, down + either) for up, down, either in replay.derivatives(x)]
                )
                for x in (unknown, result.down, result.up)
            )
        lost = np.maximum(dropped.max(axis=1), 1e-290 if unknown else 0)
        # Floats show at once whether it is worth the longer replay, though not the least digits.
        lesser = np.minimum(fails, holds)
        rough = np.maximum(abs(lesser[:, 1] - lesser[:, 0]), 1e-13 * lesser.max(axis=1))
        smallest = np.minimum(rough, lesser[:, 0])
        if (excess := _excess(lost, smallest, relevant, tolerance)) > 0:
            return None, excess
        found = Recording(tape, Weight(*result), budget).in_numbers(values, digits)
        smallest = np.array(
            [float(min(*e[:2], e.q_down, e.birnbaum, e.r_down or 1)) for e in found.elements]
        )
        cut_off = (n for n in relevant if not found.elements[n].r_down and lost[n])
        if not all(map(is_single_point, cut_off)):
            return None, 1
        return found, _excess(lost, smallest, relevant, tolerance)

    return growing_trial(attempt, lambda rows: PASSES * sweep.seconds(rows), seconds)


def _excess(lost: Any, smallest: Any, relevant: set[int], tolerance: float) -> float:
    """The logarithm of how many times too much is lost, for the element that is worst off."""
    chosen = sorted(relevant)
    # Where nothing is known yet, the trend is that of the dropped weight.
    floor = np.minimum(lost[chosen], tolerance**2) + 1e-305
    shares = lost[chosen] / np.where(smallest[chosen] > 1e-305, smallest[chosen], floor)
    worst = shares.max(initial=0)
    return math.log(worst / tolerance) if worst else 0
