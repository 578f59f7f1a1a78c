"""Choosing the cheapest candidate for a core.

A sweep's cost depends on its order, and the search for a good order takes time of its own. So the
candidates with a fixed cost are priced first, and the search gets only the effort that can pay.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter

from symrel import timing
from symrel.engines.decomposition.candidates import (
    Candidate,
    Rims,
    Setting,
    Sweep,
    split_sweeps,
    subsets,
)
from symrel.engines.decomposition.parts import Part
from symrel.engines.decomposition.planar_cores import planar
from symrel.structure.ordering.order import LONGEST_SEARCH

# A core that takes less is not worth a long search, nor a look for larger cuts.
_QUICK_SECONDS = 0.05
# The most that a whole search is expected to gain on the first order, and its last stage alone.
_SEARCH_GAIN, _LAST_STAGE_GAIN = 30, 3
# What each stage of the search may spend, as a share of the time of the sweep that it orders.
_FIRST_EFFORT, _SPLIT_EFFORT, _LAST_EFFORT = 0.1, 0.03, 0.4

# Loading the library that draws a core takes about this long, so quicker cores are not drawn.
_WORTH_DRAWING = 0.1
# A look for larger cuts pays only beside a time of this much for each link.
_SPLITTING_SECONDS = 3e-3
_PLANAR_EFFORT, _RIVAL_EFFORT, _LONGEST_PLANAR_SEARCH = 0.4, 0.04, 6.0

_seconds = attrgetter("seconds")


@dataclass(frozen=True)
class Strategy:
    """Which means a plan may use. Cores that it may neither sweep nor solve as dense stay open."""

    narrow: bool = True
    """Sweep a narrow network as it stands, with no plan."""
    reductions: bool = True
    cuts: bool = True
    larger_cuts: bool = True
    sweep: bool = True
    dense: bool = True
    planar: bool = True
    prefers_planar: bool = False
    """Take every planar core as such, whatever it costs."""
    planar_slowdown: float = 1
    """How many times more a planar table will cost than a sweep of the same forecast."""
    search_seconds: float = LONGEST_SEARCH
    """The most that the search for one order may take, by its own estimate."""
    orders: Mapping[Rims, list[int]] = field(default_factory=dict)
    """Those that an earlier plan of the same problem has found."""


def cheapest(setting: Setting, core: Part, strategy: Strategy) -> Candidate:
    """The candidate of least estimated time. A new kind of core joins the list `fixed`."""
    fixed: list[Candidate] = []
    if strategy.dense:
        fixed += subsets(setting, core, at_any_size=not strategy.sweep)
    if fixed and not strategy.sweep:
        return min(fixed, key=_seconds)
    plain = Sweep(setting, core, core.children)
    if strategy.orders and (known := strategy.orders.get(plain.rims)):
        plain.search.offer(known)
    least = min(map(_seconds, [plain, *fixed]))
    drawing_seconds = _WORTH_DRAWING + timing.DRAWING_SECONDS_PER_LINK * len(core.children)
    may_draw = strategy.prefers_planar or (strategy.planar and least > drawing_seconds)
    if may_draw and (drawn := planar(setting, core, strategy.planar_slowdown)):
        drawn.improve(_PLANAR_EFFORT, min(strategy.search_seconds, _LONGEST_PLANAR_SEARCH))
        if strategy.prefers_planar:
            return drawn
        fixed.append(drawn)
        # A sweep is far slower at the same width, so only a brief search can find a better one.
        brief = min(strategy.search_seconds, _RIVAL_EFFORT * drawn.seconds)
        may_split = drawn.seconds > _SPLITTING_SECONDS * len(core.children)
        rival = replace(
            strategy, search_seconds=brief, larger_cuts=strategy.larger_cuts and may_split
        )
        best = min(fixed, key=_seconds)
        if best.seconds < _best_sweep(setting, core, plain, rival, best.seconds).seconds:
            return best
    to_beat = min(map(_seconds, fixed), default=math.inf)
    return min([_best_sweep(setting, core, plain, strategy, to_beat), *fixed], key=_seconds)


def _best_sweep(
    setting: Setting, core: Part, plain: Sweep, strategy: Strategy, to_beat: float
) -> Sweep:
    most = strategy.search_seconds
    if to_beat < min(plain.seconds / _SEARCH_GAIN, _QUICK_SECONDS):
        return plain
    plain.search.improve(
        _FIRST_EFFORT * (to_beat / plain.seconds if to_beat < plain.seconds else 1), most
    )
    sweeps = [plain]
    if strategy.cuts and strategy.larger_cuts and plain.seconds > _QUICK_SECONDS:
        for split in split_sweeps(setting, core):
            if split.search.cost.seconds < _SEARCH_GAIN * plain.seconds:
                split.search.improve(_SPLIT_EFFORT, most)
            sweeps.append(split)
    best = min(sweeps, key=_seconds)
    if best.search.cost.seconds <= _LAST_STAGE_GAIN * to_beat:
        best.search.improve(_LAST_EFFORT, most)
    return best
