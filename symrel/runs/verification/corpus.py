"""The seeded corpus of cases."""

from __future__ import annotations

import json
import os
import random
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, cycle
from pathlib import Path
from typing import Any

from symrel.errors import InputError
from symrel.files import write_whole
from symrel.formats.options import check_choice
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import whole_number
from symrel.model.network import Network, checked_network
from symrel.runs.verification.cases import TERMINAL_KINDS, Answered, Case
from symrel.runs.verification.trees import TREE_KINDS, Tree, random_tree
from symrel.structure.graph import components

FORMAT, SYSTEMS_FORMAT, FORMAT_VERSION = "symrel-corpus", "symrel-systems-corpus", 1
KINDS = ("classic", "random", "parallel", "loops", "certain", "components", "high", "low")

_Ends = list[tuple[int, int]]


def _grid(rows: int, columns: int) -> _Ends:
    across = [(n, n + 1) for n in range(rows * columns) if (n + 1) % columns]
    return across + [(n, n + columns) for n in range((rows - 1) * columns)]


def _ring(size: int, step: int = 1, start: int = 0) -> _Ends:
    return [(start + n, start + (n + step) % size) for n in range(size)]


_CLASSICS = [
    _grid(1, 2),
    _grid(1, 4),
    _ring(3),
    _ring(6),
    [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)],
    *(list(combinations(range(size), 2)) for size in (4, 5, 6)),
    [(a, b) for a in range(3) for b in range(3, 6)],
    [*_ring(5, start=1), *((0, n) for n in range(1, 6))],
    *(_grid(*shape) for shape in ((2, 4), (3, 3), (4, 4), (5, 5))),
    [*_ring(5), *_ring(5, 2, 5), *((n, n + 5) for n in range(5))],
]


@dataclass(frozen=True, kw_only=True)
class Corpus:
    """A repeatable set of small cases with exact answers, for `verify` or for your own tests.

    The parameters fit it to what an engine supports. Iterating gives each case as a dict, as for
    ``pytest.mark.parametrize``. It has what `verify` gives an engine, and also its ``kind``, its
    ``reliability`` and ``unreliability`` as ``"a/b"``, and both to 20 digits in ``digits``.

    Parameters
    ----------
    seed
        Another seed gives other random cases.
    per_kind
        The most random cases of each kind.
    max_links
        The most links of a case, or with `systems` the most basic events.
    terminals
        The kinds of terminals: some of ``"two"``, ``"k"`` and ``"all"``.
    failing_nodes
        Whether to add a kind in which nodes fail.
    directed
        Whether to add a kind with directed links.
    skip
        Kinds to leave out, of ``classic``, ``random``, ``parallel``, ``loops``, ``certain`` (p of 0
        and 1), ``components``, ``high`` (q down to 10⁻¹⁵) and ``low``.
    networks
        Your own networks, of any size, as the kind ``own``. Their nodes are renamed. They need
        numeric probabilities, and may have no groups, perfect links or mixed directions.
    systems
        Whether the cases are fault trees instead. Their kinds are ``plain``, ``repeats``,
        ``votes``, ``negations``, ``certain``, ``high`` and ``low``.

    Raises
    ------
    InputError
        For an unknown kind or a bad count, or for `systems` with `networks`, `failing_nodes` or
        `directed`.

    Examples
    --------
    >>> import symrel as sr
    >>> case = next(iter(sr.Corpus(max_links=1)))
    >>> case["kind"], case["links"], case["terminals"], case["reliability"]
    ('classic', [['e1', 'n0', 'n1', '0.9']], ['n0', 'n1'], '9/10')
    """

    seed: int = 0
    per_kind: int = 12
    max_links: int = 12
    terminals: Collection[str] = TERMINAL_KINDS
    failing_nodes: bool = False
    directed: bool = False
    skip: Collection[str] = ()
    networks: Iterable[Network] = ()
    systems: bool = False

    def __post_init__(self) -> None:
        for name, least in (("seed", 0), ("per_kind", 1), ("max_links", 1)):
            whole_number(getattr(self, name), name, least)
        for name, choices in (
            ("terminals", TERMINAL_KINDS),
            ("skip", TREE_KINDS if self.systems else KINDS),
        ):
            given = getattr(self, name)
            object.__setattr__(
                self, name, values := (given,) if isinstance(given, str) else tuple(given)
            )
            for value in values:
                check_choice(name, value, choices)
        own = [self.networks] if isinstance(self.networks, Network) else self.networks
        object.__setattr__(self, "networks", tuple(map(checked_network, own)))
        if self.systems and (self.networks or self.failing_nodes or self.directed):
            raise InputError("A corpus of systems has no networks, failing nodes or directions.")
        if not self.terminals:
            raise InputError(f"terminals needs at least one of {', '.join(TERMINAL_KINDS)}.")

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return ({"kind": kind, **case.answered()} for kind, case in cases_of(self))

    def export(self, path: str | os.PathLike[str], *, limits: Limits | None = None) -> int:
        """Write the cases with their answers as JSON.

        Parameters
        ----------
        path
            The file. It gets an object with ``format``, ``version``, ``seed`` and ``cases``.
        limits
            The most time that it may take. See `Limits`.

        Returns
        -------
        int
            The number of cases.
        """
        budget, lines = Budget(limits), []
        for case in self:
            budget.tick("solving the corpus")
            lines.append(json.dumps(case))
        format = SYSTEMS_FORMAT if self.systems else FORMAT
        head = (
            f'{{"format": "{format}", "version": {FORMAT_VERSION}, "seed": {self.seed}, "cases": ['
        )
        write_whole(Path(path), "\n".join([head, ",\n".join(lines), "]}\n"]).encode())
        return len(lines)


def is_supported(corpus: Corpus, case: Any) -> bool:
    """Whether a case has nothing that was left out of the corpus."""
    if isinstance(case, Tree) or not case.terminals:
        return isinstance(case, Tree) and not case.has_repeated_input
    ends = [(u, v) for u, v, _ in case.links]
    part = components(max(case.all_nodes) + 1, ends)
    has = {
        "parallel": len(set(ends if case.directed else map(frozenset, ends))) < len(ends),
        "loops": any(u == v for u, v in ends),
        "components": len({part[node] for node in case.all_nodes}) > 1,
    }
    is_plain = (
        bool(ends) and len(case.terminals) > 1 and not any(has.get(kind) for kind in corpus.skip)
    )
    return is_plain and not case.terminal_kinds.isdisjoint(corpus.terminals)


def cases_of(corpus: Corpus) -> Iterator[tuple[str, Answered]]:
    """Each case with its kind. The cases of a kind do not depend on which other kinds there are."""
    if corpus.systems:
        for kind in (kind for kind in TREE_KINDS if kind not in corpus.skip):
            rng = random.Random(f"{corpus.seed} {kind}")
            trees = (random_tree(kind, rng, corpus.max_links) for _ in range(corpus.per_kind))
            yield from ((kind, tree) for tree in dict.fromkeys(trees))
        return
    kinds = [
        *KINDS,
        *(["failing nodes"] if corpus.failing_nodes else []),
        *(["directed"] if corpus.directed else []),
    ]
    for kind in (kind for kind in kinds if kind not in corpus.skip):
        maker = _Maker(random.Random(f"{corpus.seed} {kind}"), corpus.max_links)
        turns = zip(range(corpus.per_kind), cycle(corpus.terminals))
        made = (
            maker.classics(corpus.terminals)
            if kind == "classic"
            else (maker.case(kind, number, terminals) for number, terminals in turns)
        )
        for case in dict.fromkeys(made):
            if len(case.links) <= corpus.max_links and is_supported(corpus, case):
                yield kind, case
    for network in corpus.networks:
        rng = random.Random(corpus.seed)
        chosen = (_terminals(rng, list(network.nodes), kind) for kind in corpus.terminals)
        yield from (("own", case) for case in dict.fromkeys(Case.of(network, t) for t in chosen))


def _terminals(rng: random.Random, nodes: list[Any], kind: str) -> tuple[Any, ...]:
    if kind == "all" or len(nodes) < 3:
        return tuple(nodes)
    return tuple(
        rng.sample(nodes, 2 if kind == "two" else rng.randint(3, max(3, min(6, len(nodes) - 1))))
    )


class _Maker:
    def __init__(self, rng: random.Random, max_links: int) -> None:
        self._rng, self._max_links = rng, max_links

    def classics(self, kinds: Collection[str]) -> Iterator[Case]:
        for ends in _CLASSICS:
            nodes = sorted({node for link in ends for node in link})
            for kind in kinds:
                terminals = (0, nodes[-1]) if kind == "two" else _terminals(self._rng, nodes, kind)
                yield Case(tuple((u, v, Fraction(9, 10)) for u, v in ends), terminals)

    def _simple(self, most: int) -> _Ends:
        """A connected graph with no loop and no parallel link."""
        rng = self._rng
        count = rng.randint(max(1, most // 2), max(1, most))
        size = rng.randint(
            min(count + 1, max(2, count // 2 + 1)), max(2, min(count + 1, 2 * count // 3 + 2))
        )
        ends = [(rng.randrange(max(0, node - 4), node), node) for node in range(1, size)]
        # Links between near nodes keep a large case narrow enough to solve.
        others = [
            (u, v) for u, v in combinations(range(size), 2) if v - u < 7 and (u, v) not in ends
        ]
        return ends + rng.sample(others, min(len(others), count - len(ends)))

    def _p(self, kind: str, number: int) -> Fraction:
        rng = self._rng
        if kind in ("high", "low"):
            small = Fraction(rng.randint(1, 9), 10 ** (15, 12, 9, 6)[number % 4])
            return (
                1 - small if kind == "high" else Fraction(rng.randint(1, 9), 10 ** (2 + number % 4))
            )
        if kind == "certain" and rng.random() < 0.4:
            return Fraction(rng.random() < 0.6)
        return Fraction(rng.choice([rng.randint(55, 99), rng.randint(5, 99)]), 100)

    def case(self, kind: str, number: int, terminal_kind: str) -> Case:
        rng = self._rng
        extra = rng.randint(1, max(1, self._max_links // 4)) * (
            kind in ("parallel", "loops", "components")
        )
        ends = self._simple(self._max_links - extra)
        size = max(map(max, ends)) + 1
        for step in range(extra):
            node = rng.randrange(size)
            ends.append(
                {"parallel": rng.choice(ends), "loops": (node, node)}.get(
                    kind, (size + step, size + step + 1)
                )
            )
        nodes = sorted({node for link in ends for node in link})
        # In half of these cases the other component is one node without links.
        if kind == "components" and number % 2:
            ends, nodes = ends[:-extra], nodes[: size + 1]
        turned = 0.25 if kind == "directed" else 0.5
        ends = [(v, u) if rng.random() < turned else (u, v) for u, v in ends]
        rng.shuffle(ends)
        case = Case(
            tuple((u, v, self._p(kind, number)) for u, v in ends),
            _terminals(rng, nodes, terminal_kind),
        )
        if kind == "failing nodes":
            failing = sorted(rng.sample(nodes, rng.randint(1, min(4, len(nodes)))))
            return replace(case, nodes=tuple((node, self._p(kind, number)) for node in failing))
        return (
            replace(case, terminals=tuple(sorted(case.terminals)), directed=True)
            if kind == "directed"
            else case
        )
