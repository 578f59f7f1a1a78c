"""R and Q for many terminals: from one marked run where that pays, and else from a run for each."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from decimal import localcontext
from fractions import Fraction
from functools import partial
from typing import Any

from symrel import timing
from symrel.algebra.rounded import Floats
from symrel.analysis.frequency.outages import Values, by_single_run, solved
from symrel.analysis.sums.means import mean
from symrel.analysis.supply.switching import runs_of
from symrel.analysis.values.truncation import GLANCE
from symrel.decimals import wide_context
from symrel.engines.marks import MarkedRun
from symrel.engines.partitions import Planned
from symrel.errors import LimitError
from symrel.events.event import Event
from symrel.events.supply import Feed
from symrel.limits import Budget, Limits
from symrel.model.devices import Switching
from symrel.model.failure.element_probabilities import numeric_probabilities
from symrel.model.failure.repairs import repair_hours
from symrel.model.network import Network
from symrel.notation.units import HOURS
from symrel.structure.graph import Graph
from symrel.workers import mapped

FEW_LOADS = 3
"""So many are not worth a marked run."""
_YEAR = int(HOURS["years"])
# A marked run takes this many times its plan for each mark. Below some seconds it is simply taken.
_MARKED_COST, _QUICK_SECONDS = 5, 2
# Work is refused beforehand if its planning alone would take this many times the limit.
_FORESIGHT_MARGIN = 3
# Most terminals do not lie around one face, whether or not the sample's do.
_TYPICAL = replace(GLANCE, planar=False)


def marked_run(
    graph: Graph, most_marks: int, nodes: Sequence[int], sample: Event, count: float, budget: Budget
) -> MarkedRun | None:
    """The recorded run, unless it does not fit or `count` runs like the sample's are quicker."""
    if graph.is_directed and most_marks > 1:
        return None
    try:
        run = MarkedRun(graph, most_marks, nodes, budget)
        if (seconds := _MARKED_COST**most_marks * run.plan.total.seconds) > _QUICK_SECONDS:
            halves = Floats([Fraction(1, 2)] * graph.element_count)
            plan = Planned(sample, halves, budget, _TYPICAL).plan
            each = timing.PLANNING_SECONDS_PER_LINK * len(graph.ends) + (
                plan.total.seconds if plan else 0
            )
            if count * each < seconds:
                return None
        run.record()
    except LimitError as error:
        if budget.remaining <= 0 and error.is_late:
            raise
        return None
    return run


def marked_loads(
    network: Network, feed: Feed, nodes: Sequence[int], budget: Budget
) -> tuple[MarkedRun, list[int]] | None:
    """The run for the supply of some nodes, if it pays, and which of its marks each node has."""
    graph = feed.graph_of(network)
    rooted, numbers = graph.with_one_root(feed.sources)
    marks = {node: mark for mark, node in enumerate(dict.fromkeys(numbers[n] for n in nodes))}
    sample = feed.event(network, list(graph.reached(feed.sources))[-1])
    run = marked_run(rooted, 1, list(marks), sample, len(nodes), budget)
    return (run, [marks[numbers[node]] for node in nodes]) if run else None


def load_values(
    network: Network,
    feed: Feed,
    nodes: Sequence[int],
    values: list[Any],
    hours: Sequence[Any] | None,
    switching: Switching | None,
    exact: bool,
    budget: Budget,
    executor: Executor | None = None,
) -> list[Values]:
    """R and Q of each of some nodes. With all the repair `hours`, also its outages in a year."""
    if switching is None:
        rates = None if hours is None else [_YEAR / time if time else Fraction(0) for time in hours]
        return _each(network, feed, nodes, values, rates, exact, budget, executor)
    times, found = hours or repair_hours(network, switching.mttr), []
    runs = runs_of(
        network, feed, switching, numeric_probabilities(network, None if exact else 80), times
    )
    for run in runs:
        hourly = None if hours is None else run.repair_rates()
        rates = None if hourly is None else [_YEAR * rate for rate in hourly]
        places, zones = (
            [run.places[node] for node in nodes],
            numeric_probabilities(run.network, None),
        )
        found.append(_each(run.network, run.feed, places, zones, rates, exact, budget, executor))
    signs = [run.sign for run in runs]
    with localcontext(wide_context(30)):
        return [
            Values(mean(signs, holds), mean(signs, fails), outages[0])
            for holds, fails, outages in (
                zip(*each, strict=True) for each in zip(*found, strict=True)
            )
        ]


def _each(
    network: Network,
    feed: Feed,
    nodes: Sequence[int],
    values: list[Any],
    rates: Sequence[Any] | None,
    exact: bool,
    budget: Budget,
    executor: Executor | None,
) -> list[Values]:
    if marked := marked_loads(network, feed, nodes, budget):
        run, marks = marked
        off = [Fraction(0)] * (max(marks) + 1)
        by_node = partial(run.by_node, budget=budget)
        found = solved(
            by_node, values + off, None if rates is None else [*rates, *off], exact, budget
        )
        return [found[mark] for mark in marks]
    distinct, alone = list(dict.fromkeys(nodes)), partial(_alone, network, feed, rates, exact)
    if executor is None:
        least = len(distinct) * len(network.links) * timing.PLANNING_SECONDS_PER_LINK
        budget.foresee(least, f"Solving for {len(distinct):,} nodes one by one", _FORESIGHT_MARGIN)
    each = mapped(alone, distinct, executor, budget, "solving for each node")
    return list(map(dict(zip(distinct, each, strict=True)).__getitem__, nodes))


def _alone(
    network: Network,
    feed: Feed,
    rates: Sequence[Any] | None,
    exact: bool,
    node: int,
    limits: Limits,
) -> Values:
    return by_single_run(feed.event(network, node), rates, exact, limits)
