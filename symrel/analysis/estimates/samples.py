"""Samples of all the elements' states, as a matrix with a row for each element."""

from collections.abc import Sequence
from functools import reduce
from operator import and_
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symrel.events.event import Event, combined, gates_of
from symrel.events.supply import Supplied
from symrel.events.weighted import Subject, as_sum, loads_in, weight_shares
from symrel.limits import Budget
from symrel.model.network import checked_network
from symrel.structure.routes.many_states import reached, usable

Flags: TypeAlias = NDArray[np.bool_]


def drawn(chances: NDArray[np.float64], size: int, rng: np.random.Generator) -> Flags:
    """Each flag is set with its row's chance. The work goes with the number of the rarer kind."""
    is_likely = chances > 0.5
    # A Poisson number of hits on random places leaves each place unhit independently.
    hits = rng.poisson(-size * np.log1p(-np.where(is_likely, 1 - chances, chances)))
    places = np.arange(0, len(chances) * size, size).repeat(hits)
    places += rng.integers(size, size=len(places), dtype=np.uint32)
    flags = np.zeros((len(chances), size), dtype=bool)
    flags.ravel()[places] = True
    flags[is_likely] ^= True
    return flags


def as_integers(flags: Flags) -> list[int]:
    """Each row as the bits of one integer."""
    return [int.from_bytes(row, "little") for row in np.packbits(flags, 1, bitorder="little")]


def as_flags(rows: Sequence[int], size: int) -> Flags:
    """The way back."""
    packed = b"".join(bits.to_bytes((size + 7) // 8, "little") for bits in rows)
    matrix = np.frombuffer(packed, np.uint8).reshape(len(rows), (size + 7) // 8)
    return np.unpackbits(matrix, 1, count=size, bitorder="little").view(bool)


def holding(event: Event, works: Sequence[int], size: int, budget: Budget) -> Flags:
    """The samples in which an event holds."""
    every = (1 << size) - 1
    gates, parts = (
        gates_of(event),
        usable(event.atoms[0].graph, works, every) if event.atoms else [],
    )

    def states(variable: int) -> int:
        atom: Any = gates.of_graph.get(variable)
        return works[variable] if atom is None else int(atom.holds_among(parts, every, budget))

    bits = gates.circuit.states(gates.wire, states, every)
    flags: Flags = as_flags([bits], size)[0]
    return flags


class Services:
    """The events of a sum on one system, with their `weights`. `whole` says that they all hold.

    The loads of the same sources share one search.
    """

    def __init__(self, subject: Subject) -> None:
        total = as_sum(subject)
        self.weights = np.array(list(map(float, weight_shares(total))))
        self._alone = {number: own.event for number, own in enumerate(total.services)}
        self._fed: list[tuple[Supplied, dict[int, int]]] = []
        for feed, nodes in loads_in(total).items():
            if len(nodes) > 1:
                network, loads = checked_network(total.network), tuple(sorted({*nodes.values()}))
                self._fed.append((Supplied(network, feed.sources, loads, feed.to_sources), nodes))
                for number in nodes:
                    del self._alone[number]
        parts = [*self._alone.values(), *(supply for supply, _ in self._fed)]
        is_plain = isinstance(subject, Event)
        self.whole = parts[0] if is_plain else combined(len(parts), parts, total.system)

    def holding(self, works: Sequence[int], size: int, budget: Budget) -> Flags:
        """For each event, the samples in which it holds."""
        rows = np.empty((len(self.weights), size), dtype=bool)
        for number, event in self._alone.items():
            rows[number] = holding(event, works, size, budget)
        for supply, nodes in self._fed:
            parts = usable(supply.graph, works, (1 << size) - 1)
            states = reached(supply.graph, parts, supply.sources, None, budget)
            rows[list(nodes)] = as_flags([states[node] for node in nodes.values()], size)
        return rows


def sets_within(sets: Sequence[Sequence[int]], flags: Flags) -> NDArray[np.float64]:
    """For each sample, how many of some sets of elements are wholly flagged."""
    rows, size = as_integers(flags), flags.shape[1]
    digits = [0] * len(sets).bit_length()
    for members in sets:
        carry, place = reduce(and_, map(rows.__getitem__, members)), 0
        while carry:
            digits[place], carry, place = digits[place] ^ carry, digits[place] & carry, place + 1
    counts = np.zeros(size)
    for place, digit in enumerate(as_flags(digits, size)):
        counts += digit * 2.0**place
    return counts
