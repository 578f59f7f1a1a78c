"""The rows that one network gives a batch, and the keys by which a later run knows them."""

import hashlib
import math
import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import cached_property, partial
from itertools import combinations, permutations
from numbers import Number
from types import FunctionType
from typing import Any, NamedTuple

from symrel.errors import InputError, SymrelError
from symrel.events.connectivity import named_terminals
from symrel.events.event import Event, checked_event
from symrel.formats.opening import IsFaultTree
from symrel.formats.reading import read
from symrel.formats.trees.reading import tree_of
from symrel.model.arguments.arrays import is_pandas
from symrel.model.network import Network, checked_network, is_networkx
from symrel.model.system import System
from symrel.runs.table_file import COLUMNS, Row

Source = System | Event | str | os.PathLike[str] | Callable[[], System | Event]


class Item(NamedTuple):
    """A row's names and key, and what to solve. For a file that was not read, the reason."""

    row: Row
    network: System | Event | str
    terminals: Sequence[Hashable] | None


class Job:
    """One source of a batch, read. `asked` is the digest of the question."""

    def __init__(
        self,
        name: str,
        source: Source,
        asked: str,
        pairs: bool,
        terminals: Sequence[Hashable] | None,
    ) -> None:
        self.name, self._asked, self._is_whole = name, asked, pairs and terminals is None
        self._subject: System | Event | str
        self._nodes: Sequence[Hashable] | None = None
        self._paired: Network | None = None
        try:
            subject = self._subject = _subject_of(source() if callable(source) else source)
            if isinstance(subject, Network):
                wanted = named_terminals(subject) if terminals is None and not pairs else terminals
                self._nodes = (
                    None if wanted is None else list(dict.fromkeys(map(subject.find_node, wanted)))
                )
                self._paired = subject if pairs else None
            elif pairs or terminals is not None:
                raise InputError("Pairs and terminals are for a network, and this is no plain one.")
        except SymrelError as error:
            self._subject = str(error)
        self.content = digest(_content(self._subject))

    @property
    def size(self) -> int:
        """The number of its rows."""
        if not (network := self._paired):
            return 1
        return math.comb(len(self._nodes or network.nodes), 2) * (2 if network.directed else 1)

    def items(self) -> Iterator[Item]:
        """Its rows, as they are needed."""
        if not isinstance(network := self._subject, Network):
            yield Item(self._row([]), network, None)
            return
        two = permutations if network.directed else combinations
        for chosen in two(self._nodes or network.nodes, 2) if self._paired else [self._nodes]:
            yield Item(self._row(list(map(network.node_name, chosen or ()))), network, chosen)

    def has(self, key: str) -> bool:
        """Whether a stored row of this question and this network is one of its own."""
        return self._is_whole or key in self._keys

    @cached_property
    def _keys(self) -> set[str]:
        return {item.row["key"] for item in self.items()}

    def _row(self, terminals: list[str]) -> Row:
        source, *others = terminals or [""]
        key = "-".join([self._asked, digest(self.name), self.content, digest(terminals)])
        return dict.fromkeys(COLUMNS) | {
            "network": self.name,
            "source": source or None,
            "target": "; ".join(others) or None,
            "key": key,
        }


def _subject_of(source: object) -> System | Event:
    if isinstance(source, System | Event):
        return source
    if is_networkx(source):
        return checked_network(source)
    if hasattr(source, "is_Boolean"):
        return checked_event(source)
    try:
        return read(source)
    except IsFaultTree as found:
        return tree_of([found.source], None, None)


def _content(subject: System | Event | str) -> object:
    """All that a row's value depends on, beside the question."""
    if isinstance(subject, Network):
        return subject.links, subject.node_records, subject.groups, subject.perfect_links
    if isinstance(subject, System):
        return subject.elements, subject.network and _content(subject.network)
    if isinstance(subject, Event):
        gates = subject.fold(_leaf_content, "~{}".format, lambda *gate: digest(gate))
        return gates, _content(subject.system)
    return subject


def _leaf_content(leaf: Any) -> str:
    own = (getattr(leaf, field.name) for field in fields(leaf) if field.compare)
    return digest([type(leaf).__name__, *(x for x in own if not isinstance(x, System))])


def digest(value: object) -> str:
    """A part of a key. Stored tables depend on how it is made."""
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:10]


def identity(event: object) -> object:
    """What tells one maker of events from another, and is the same in every run."""
    if isinstance(event, partial):
        return identity(event.func), event.args, sorted(event.keywords.items())
    # A function prints with its address.
    name = re.sub(r" at 0x[0-9a-fA-F]+", "", repr(event))
    if not isinstance(event, FunctionType) or event.__module__.startswith("symrel."):
        return name
    code, cells = event.__code__, (cell.cell_contents for cell in event.__closure__ or ())
    values = (*code.co_consts, *(event.__defaults__ or ()), *cells)
    return name, code.co_names, [value for value in values if isinstance(value, str | Number)]


def named_sources(
    networks: Source | Iterable[Source] | Mapping[str, Source],
) -> Iterable[tuple[str, Source]]:
    """Each source with the name that its rows bear."""
    if isinstance(networks, Mapping):
        return ((str(name), source) for name, source in networks.items())
    is_one = (
        isinstance(networks, str)
        or is_networkx(networks)
        or hasattr(networks, "read")
        or is_pandas(networks, "DataFrame")
    )
    sources: Any = [networks] if is_one or not isinstance(networks, Iterable) else networks
    return (
        (
            os.fspath(source) if isinstance(source, str | os.PathLike) else f"network {number}",
            source,
        )
        for number, source in enumerate(sources, 1)
    )
