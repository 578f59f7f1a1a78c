"""Sampling that stays sound for rare outcomes, of any event on any graph.

The text speaks of rare failures; for rare successes, up and down change places. Each element is
down at the time t with the probability q^t, so all start down, and t = 1 is the real network. At
each of some times the samples that are still cut off are copied, and the others are dropped
(multilevel splitting). Cuts that a pilot has met are sampled directly instead, by the method of
Karp and Luby, so that splitting has only to find the rest.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.analysis.estimates.samples import Flags, as_integers, drawn, holding, sets_within
from symrel.analysis.estimates.tally import Run, Slopes, long_double
from symrel.decimals import wide_context
from symrel.errors import LimitError
from symrel.events.event import Event, combined, gates_of
from symrel.limits import Budget
from symrel.structure.routes.router import log_cost

_PILOT, _FIRST_SAMPLES, _MOST_SAMPLES, _MOST_FLAGS = 2048, 4096, 1 << 16, 1 << 24
_FEWEST_LEFT, _MOST_LEFT = 0.2, 0.5
_MOST_DOWN, _MOST_CUTS, _CUT_ROUNDS = 128, 20_000, 4
_CUT_SHARE = 1 / 3


class _Samples(NamedTuple):
    """Each column of `flags` stands for `weight` times its count of the target's probability."""

    flags: Flags
    counts: NDArray[np.float64]
    weight: Decimal


class Splitting:
    """Its size is the number of samples. A flag says that an element is in its rare state."""

    name, power = "sampling", 0.5

    def __init__(
        self,
        event: Event,
        values: Sequence[Fraction],
        rng: np.random.Generator,
        budget: Budget,
        with_slopes: bool = False,
    ) -> None:
        self._with_slopes = with_slopes
        flags = min(_MOST_FLAGS, budget.memory // 64)
        self.most_size = max(256, min(_MOST_SAMPLES, flags // (1 + len(values))))
        self.first_size = min(_FIRST_SAMPLES, self.most_size)
        self._pilot = min(_PILOT, self.most_size)
        budget.reserve(24 * self.most_size * len(values), "The samples")
        self._aim(event, values, rng, budget)
        # An element's rate is how fast it leaves its rare state; infinite if it is never there.
        chances = [p if self._is_upward else 1 - p for p in values]
        self._rates = np.array([log_cost(u) if u else math.inf for u in chances])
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
        self._is_r = holding(event, works, size, budget).mean() < 0.5
        self._target = target = event if self._is_r else ~event
        guides: list[tuple[Event, bool]] = [(target, True in target.signs)]
        if len(target.signs) > 1:
            guides = [(_loosened(target, side), side) for side in (False, True)]
            guides.sort(key=lambda guide: holding(guide[0], works, size, budget).sum())
        self._guide, self._is_upward = guides[0]

    def _holds(self, event: Event, flags: Flags, budget: Budget) -> Flags:
        works = as_integers(flags if self._is_upward else ~flags)
        return holding(event, works, flags.shape[1], budget)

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
        if not self._holds(self._guide, np.isfinite(self._rates)[:, None], budget)[0]:
            return []
        steps, flags, step, left = list[float](), None, 1.0, 1.0
        while left > 0:
            low, high, step = 0.0, math.inf, min(step, left)
            for tries in range(10_000):
                budget.tick("finding the levels", 1 - left)
                later = self._later(flags, step, self._pilot, rng)
                share = (alive := self._holds(self._guide, later, budget)).mean()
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
            alive = self._holds(self._guide, later, budget)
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
                cuts |= self._minimal(flags[:, self._holds(self._guide, flags, budget)], budget)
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
            flags[where] = ~self._holds(self._guide, flags, budget)[where[1]]
        flags[self._rates == 0] = False
        return {tuple(column.nonzero()[0].tolist()) for column in flags.T} - {()}

    def seconds(self, size: int) -> float:
        passes, gates = len(self._steps) + bool(self._cuts), gates_of(self._guide).circuit.gates
        links = sum(len(atom.graph.ends) for atom in self._guide.atoms) + len(self._rates)
        links += sum(len(gate.inputs) for gate in gates.values()) // 4
        return 1e-4 + passes * (1e-4 + links * (2e-6 + 2e-9 * size) + 2e-8 * size)

    def run(self, size: int, rng: np.random.Generator, budget: Budget) -> Run:
        lesser = jump = Decimal(0)
        samples: list[_Samples] = []
        with localcontext(wide_context(30)):
            if self._steps:
                flags, hits, weight = self._survivors(size, rng, budget)
                if self._target is not self._guide:
                    hits &= self._holds(self._target, flags, budget)
                if self._cuts:
                    hits &= sets_within(self._cuts, flags) == 0
                samples.append(_Samples(flags, hits.astype(float), weight))
                # One sample that was never drawn would have had about so many copies by the end.
                jump = weight * (2 * len(self._steps) - 1)
            if self._cuts:
                samples.append(self._from_cuts(size, rng, budget))
                jump += samples[-1].weight
            lesser = sum((own.weight * Decimal(own.counts.sum()) for own in samples), lesser)
            both = lesser, 1 - lesser
        slopes = self._slopes(samples, long_double(jump), budget) if self._with_slopes else None
        return Run(*both if self._is_r else both[::-1], jump, slopes)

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
        if self._target is not self._guide:
            counts *= self._holds(self._target, flags, budget)
        weight = Decimal(-self._costs[0]).exp() * Decimal(shares.sum()) / size
        return _Samples(flags, counts, weight)

    def _slopes(self, samples: list[_Samples], jump: np.longdouble, budget: Budget) -> Slopes:
        """By the score function: how much more often a flag is set in the target than elsewhere.

        A flag that is always set is cleared instead, to see whether the target still holds.
        """
        rates = self._rates.astype(np.longdouble)
        rare, common = np.exp(-rates), -np.expm1(-rates)
        always = np.flatnonzero(rates == 0) if self._target is self._guide else ()
        excess = np.zeros(len(rates), np.longdouble)
        for flags, counts, weight in samples:
            own = np.einsum("es,s->e", flags, counts) - rare * counts.sum()
            for element in always:
                flags[element] = False
                own[element] = counts[~self._holds(self._target, flags, budget)].sum()
                flags[element] = True
            excess += long_double(weight) * own
        variances = np.where(rare * common > 0, rare * common, np.nan)
        variances[list(always)] = 1
        sign = 1 if self._is_r == self._is_upward else -1
        return Slopes(sign * excess / variances, jump / variances)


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
