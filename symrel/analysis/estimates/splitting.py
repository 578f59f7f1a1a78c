"""Sampling that stays sound for rare outcomes, of any event on any graph.

The text speaks of rare failures; for rare successes, up and down change places. Each element is
down at the time t with the probability q^t, so all start down, and t = 1 is the real network. At
each of some times the samples that are still cut off are copied, and the others are dropped
(multilevel splitting). Cuts that a pilot has met are sampled directly instead, by the method of
Karp and Luby, so that splitting has only to find the rest.

For a weighted sum the rare outcome is that any of its events fails. Each such sample then counts
with the weight that it loses.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.analysis.estimates.samples import (
    Flags,
    Services,
    as_integers,
    drawn,
    holding,
    sets_within,
)
from symrel.analysis.estimates.tally import Figures, Run, long_double
from symrel.decimals import wide_context
from symrel.errors import LimitError
from symrel.events.event import Event, combined, gates_of
from symrel.events.weighted import Subject, Weighted
from symrel.limits import Budget
from symrel.structure.routes.router import log_cost

_PILOT, _FIRST_SAMPLES, _MOST_SAMPLES, _MOST_FLAGS = 2048, 4096, 1 << 16, 1 << 24
_FEWEST_LEFT, _MOST_LEFT = 0.2, 0.5
_MOST_DOWN, _MOST_CUTS, _CUT_ROUNDS = 128, 20_000, 4
_CUT_SHARE = 1 / 3


class _Samples(NamedTuple):
    """Each column of `flags` stands for `weight` times its count of the guide's probability."""

    flags: Flags
    counts: NDArray[np.float64]
    weight: Decimal


class Splitting:
    """Its size is the number of samples. A flag says that an element is in its rare state."""

    name, power = "sampling", 0.5

    def __init__(
        self,
        subject: Subject,
        values: Sequence[Fraction],
        rng: np.random.Generator,
        budget: Budget,
        with_slopes: bool = False,
    ) -> None:
        self._with_slopes = with_slopes
        self._services, self._is_sum = Services(subject), isinstance(subject, Weighted)
        flags = min(_MOST_FLAGS, budget.memory // 64)
        rows = len(values) + len(self._services.weights)
        self.most_size = max(256, min(_MOST_SAMPLES, flags // rows))
        self.first_size = min(_FIRST_SAMPLES, self.most_size)
        self._pilot = min(_PILOT, self.most_size)
        budget.reserve(24 * self.most_size * rows, "The samples")
        self._aim(self._services.whole, values, rng, budget)
        # An element's rate is how fast it leaves its rare state; infinite if it is never there.
        chances = [p if self._is_upward else 1 - p for p in values]
        self._rates = np.array([log_cost(u) if u else math.inf for u in chances])
        # What every sample loses, such as a load with no link, would only blur the slopes.
        self._least = 0
        if self._is_sum and self._target is self._guide:
            self._least = self._worth(self._on_target((self._rates == 0)[:, None], budget))[0]
        self._steps = self._found_steps(rng, budget)
        self._cuts: list[tuple[int, ...]] = []
        if self._steps:
            self._find_cuts(rng, budget)

    def _aim(
        self, event: Event, values: Sequence[Fraction], rng: np.random.Generator, budget: Budget
    ) -> None:
        """Find the `_target`, the lesser side, and a monotone `_guide` that it implies."""
        size = self._pilot
        works = as_integers(drawn(np.array(list(map(float, values))), size, rng))
        self._is_r = not self._is_sum and holding(event, works, size, budget).mean() < 0.5
        self._target = target = event if self._is_r else ~event
        guides: list[tuple[Event, bool]] = [(target, True in target.signs)]
        if len(target.signs) > 1:
            guides = [(_loosened(target, side), side) for side in (False, True)]
            guides.sort(key=lambda guide: holding(guide[0], works, size, budget).sum())
        self._guide, self._is_upward = guides[0]

    def _works(self, flags: Flags) -> list[int]:
        return as_integers(flags if self._is_upward else ~flags)

    def _is_guided(self, flags: Flags, budget: Budget) -> Flags:
        """The samples in which the guide holds."""
        return holding(self._guide, self._works(flags), flags.shape[1], budget)

    def _on_target(self, flags: Flags, budget: Budget) -> Flags:
        """For each event, the samples in which it is on the side that is counted."""
        rows = self._services.holding(self._works(flags), flags.shape[1], budget)
        return rows if self._is_r else ~rows

    def _worth(self, on_target: Flags) -> NDArray[np.float64]:
        """For each sample, the weight of the events that are on that side."""
        worth: NDArray[np.float64] = np.einsum("e,es->s", self._services.weights, on_target)
        return worth

    def _later(
        self, flags: Flags | None, step: float, size: int, rng: np.random.Generator
    ) -> Flags:
        """The samples after some more time; None stands for the start."""
        staying = np.exp(-step * self._rates)
        if flags is None:
            return drawn(staying, size, rng)
        later, places = np.zeros_like(flags), np.flatnonzero(flags)
        counts = np.diff(places.searchsorted(np.arange(len(flags) + 1) * size))
        later.ravel()[places] = rng.random(len(places)) < staying.repeat(counts)
        return later

    def _found_steps(self, rng: np.random.Generator, budget: Budget) -> list[float]:
        """Steps of time that each leave a third of the samples; none if the guide cannot hold."""
        if not self._is_guided(np.isfinite(self._rates)[:, None], budget)[0]:
            return []
        steps, flags, step, left = list[float](), None, 1.0, 1.0
        while left > 0:
            low, high, step = 0.0, math.inf, min(step, left)
            for tries in range(10_000):
                budget.tick("finding the levels", 1 - left)
                later = self._later(flags, step, self._pilot, rng)
                share = (alive := self._is_guided(later, budget)).mean()
                if share >= _FEWEST_LEFT and (share <= _MOST_LEFT or step == left or tries > 8):
                    break
                low, high = (step, high) if share >= _FEWEST_LEFT else (min(low, step / 1.1), step)
                step = min(2 * low, left) if high == math.inf else (low + high) / 2
            steps.append(step)
            flags, left = _copied(later, alive, self._pilot, rng), left - step
        return steps

    def _survivors(
        self, size: int, rng: np.random.Generator, budget: Budget
    ) -> tuple[Flags, Flags, Decimal]:
        """The samples at the end, those in which the guide holds, and the weight of each."""
        flags, weight = None, Decimal(1) / size
        for number, step in enumerate(self._steps, 1):
            later = self._later(flags, step, size, rng)
            alive = self._is_guided(later, budget)
            if number == len(self._steps) or not alive.any():
                break
            flags, weight = _copied(later, alive, size, rng), weight * int(alive.sum()) / size
        return later, alive, weight

    def _find_cuts(self, rng: np.random.Generator, budget: Budget) -> None:
        """Cuts only narrow the interval, so those that a share of the time yields will do."""
        found: set[tuple[int, ...]] = set()
        with suppress(LimitError):
            self._add_cuts(found, rng, budget.part(_CUT_SHARE * budget.remaining))
        costs = {cut: float(self._rates[list(cut)].sum()) for cut in found}
        self._cuts = sorted(found, key=lambda cut: (costs[cut], cut))[:_MOST_CUTS]
        self._costs = np.array([costs[cut] for cut in self._cuts])
        # Cuts that mostly fail together are no better sampled one by one.
        if np.exp(-self._costs).sum() > 2:
            self._cuts = []

    def _add_cuts(
        self, found: set[tuple[int, ...]], rng: np.random.Generator, budget: Budget
    ) -> None:
        """Each node's links are a guess at a cut, and so is each sample that reaches the end."""
        if not self._is_upward and self._guide.atoms:
            found |= self._star_cuts(budget)
        size = min(2 * _FIRST_SAMPLES, self.most_size)
        for _ in range(_CUT_ROUNDS):
            with localcontext(wide_context(9)):
                flags, alive, _ = self._survivors(size, rng, budget)
            is_new = alive & (sets_within(list(found), flags) == 0)
            new = self._minimal(flags[:, is_new], budget)
            found |= new
            if not new or is_new.sum() < 0.003 * alive.sum() or len(found) > _MOST_CUTS:
                break

    def _star_cuts(self, budget: Budget) -> set[tuple[int, ...]]:
        graph, cuts = self._guide.atoms[0].graph, set()
        for links_at in [graph.links_at, *([graph.turned().links_at] if graph.is_directed else [])]:
            for start in range(0, graph.node_count, self.most_size):
                stars = links_at[start : start + self.most_size]
                flags = np.zeros((len(self._rates), len(stars)), dtype=bool)
                for column, links in enumerate(stars):
                    elements = (graph.link_elements[link] for link, _ in links)
                    flags[[e for e in elements if e is not None], column] = True
                flags[self._rates == 0], flags[np.isinf(self._rates)] = True, False
                cuts |= self._minimal(flags[:, self._is_guided(flags, budget)], budget)
        return cuts

    def _minimal(self, flags: Flags, budget: Budget) -> set[tuple[int, ...]]:
        """The samples without each flag that the guide can spare, the least likely first."""
        order = np.argsort(-self._rates, kind="stable")[: np.count_nonzero(self._rates)]
        flags = np.ascontiguousarray(flags[:, flags[order].sum(axis=0) <= _MOST_DOWN])
        samples, places = flags[order].T.nonzero()
        ranks = np.arange(len(samples)) - samples.searchsorted(samples)
        for rank in range(ranks.max(initial=-1) + 1):
            where = order[places[ranks == rank]], samples[ranks == rank]
            flags[where] = False
            flags[where] = ~self._is_guided(flags, budget)[where[1]]
        flags[self._rates == 0] = False
        return {tuple(column.nonzero()[0].tolist()) for column in flags.T} - {()}

    def seconds(self, size: int) -> float:
        passes, gates = len(self._steps) + bool(self._cuts), gates_of(self._guide).circuit.gates
        links = sum(len(atom.graph.ends) for atom in self._guide.atoms) + len(self._rates)
        links += sum(len(gate.inputs) for gate in gates.values()) // 4
        passes += self._is_sum
        return 1e-4 + passes * (1e-4 + links * (2e-6 + 2e-9 * size) + 2e-8 * size)

    def run(self, size: int, rng: np.random.Generator, budget: Budget) -> Run:
        lesser = jump = Decimal(0)
        samples: list[_Samples] = []
        each = np.zeros(len(self._services.weights), np.longdouble)
        with localcontext(wide_context(30)):
            if self._steps:
                flags, hits, weight = self._survivors(size, rng, budget)
                if self._cuts:
                    hits &= sets_within(self._cuts, flags) == 0
                samples.append(_Samples(flags, hits.astype(float), weight))
                # One sample that was never drawn would have had about so many copies by the end.
                jump = weight * (2 * len(self._steps) - 1)
            if self._cuts:
                samples.append(self._from_cuts(size, rng, budget))
                jump += samples[-1].weight
            # Where every element is certain, no outcome can be missed.
            jump *= bool(np.any(np.isfinite(self._rates) & (self._rates > 0)))
            worths = []
            for flags, counts, weight in samples:
                worths.append(np.ones(size))
                if self._is_sum or self._target is not self._guide:
                    worths[-1] = self._worth(on_target := self._on_target(flags, budget))
                    each += long_double(weight) * np.einsum("es,s->e", on_target, counts)
                lesser += weight * Decimal((counts * worths[-1]).sum())
            holds, fails = (lesser, 1 - lesser) if self._is_r else (1 - lesser, lesser)
        reach = long_double(jump)
        slopes = self._slopes(samples, worths, reach, budget) if self._with_slopes else None
        services = Figures(each, np.full_like(each, reach)) if self._is_sum else None
        return Run(holds, fails, jump, slopes, services)

    def _from_cuts(self, size: int, rng: np.random.Generator, budget: Budget) -> _Samples:
        """Samples in which a known cut is down. Each counts less for each further one."""
        shares = np.exp(self._costs[0] - self._costs)
        flags, start = self._later(None, 1, size, rng), 0
        for cut, count in zip(
            self._cuts, rng.multinomial(size, shares / shares.sum()), strict=True
        ):
            if count:
                flags[cut, start : (start := start + count)] = True
        counts = 1 / sets_within(self._cuts, flags)
        weight = Decimal(-self._costs[0]).exp() * Decimal(shares.sum()) / size
        return _Samples(flags, counts, weight)

    def _slopes(
        self,
        samples: list[_Samples],
        worths: list[NDArray[np.float64]],
        jump: np.longdouble,
        budget: Budget,
    ) -> Figures:
        """By the score function: how much more often a flag is set in the target than elsewhere.

        A flag that is always set is cleared instead, to see whether the target still holds.
        """
        rates = self._rates.astype(np.longdouble)
        rare, common = np.exp(-rates), -np.expm1(-rates)
        always = np.flatnonzero(rates == 0) if self._target is self._guide else ()
        excess = np.zeros(len(rates), np.longdouble)
        for (flags, counts, weight), worth in zip(samples, worths, strict=True):
            scores = counts * (worth - self._least)
            own = np.einsum("es,s->e", flags, scores) - rare * scores.sum()
            for element in always:
                flags[element] = False
                own[element] = (
                    counts * (worth - self._worth(self._on_target(flags, budget)))
                ).sum()
                flags[element] = True
            excess += long_double(weight) * own
        variances = np.where(rare * common > 0, rare * common, np.nan)
        variances[list(always)] = 1
        sign = 1 if self._is_r == self._is_upward else -1
        return Figures(sign * excess / variances, jump / variances)


def _loosened(event: Event, is_increasing: bool) -> Event:
    """A monotone event that it implies: each leaf that would work the other way counts as true."""
    true, false = (combined(least, [], event.system) for least in (0, 1))

    # Each part gives a pair of events, one that it implies and one that implies it.
    def of_leaf(leaf: Event) -> tuple[Event, Event]:
        if len(leaf.signs) > 1:
            return true, false
        return (leaf, false) if is_increasing else (true, leaf)

    def combine(least: int, parts: list[tuple[Event, Event]]) -> tuple[Event, Event]:
        above, below = (combined(least, [own[n] for own in parts], event.system) for n in (0, 1))
        return above, below

    return event.fold(of_leaf, lambda pair: (~pair[1], ~pair[0]), combine)[0]


def _copied(flags: Flags, alive: Flags, size: int, rng: np.random.Generator) -> Flags:
    """So many samples, with each of those alive copied equally often on average."""
    columns = alive.nonzero()[0]
    places = (np.arange(size) * len(columns) + rng.integers(len(columns))) // size
    return flags.take(columns[places], axis=1)
