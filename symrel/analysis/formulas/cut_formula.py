"""Migov's formula for a network that a cut of h nodes splits in two."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import factorial, prod
from typing import TYPE_CHECKING

from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import whole_number
from symrel.notation.latex import Latex
from symrel.notation.views import Typeset, latex_of
from symrel.structure.ordering.partition_counts import bell

if TYPE_CHECKING:
    import sympy

Partition = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, repr=False)
class CutFormula(Typeset, views="formulas"):
    """The all-terminal reliability from the two sides of a vertex cut, from `cut_formula`.

    Attributes
    ----------
    partitions
        The partitions of the cut's nodes into blocks. The nodes are numbered from 1.
    first
        The symbols for one side. ``first[i]`` stands for its reliability when each block of
        ``partitions[i]`` is merged into one node.
    second
        The same for the other side.
    inverse
        The matrix A⁻¹, where ``A[i, j]`` is 1 if partitions i and j together join all the nodes,
        and otherwise 0.
    expr
        The reliability: the sum of ``inverse[i, j] * first[i] * second[j]`` over all i and j.

    Examples
    --------
    >>> import symrel as sr
    >>> two = sr.cut_formula(2)
    >>> two.partitions, two.first
    ((((1,), (2,)), ((1, 2),)), (R1_1_2, R1_12))
    """

    partitions: tuple[Partition, ...]
    first: tuple[sympy.Symbol, ...]
    second: tuple[sympy.Symbol, ...]
    inverse: sympy.ImmutableSparseMatrix
    expr: sympy.Expr

    def latex(self) -> str:
        """The formula as LaTeX."""
        return Latex(latex_of(self))

    def __repr__(self) -> str:
        return f"<CutFormula over {len(self.partitions)} partitions>"


def cut_formula(h: int, *, limits: Limits | None = None) -> CutFormula:
    """Migov's formula for a network that falls in two when h nodes are removed.

    It gives the all-terminal reliability from those of the two sides, with some of the h nodes
    merged.

    Parameters
    ----------
    h
        The number of nodes in the cut, at least 1.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    CutFormula
        The formula, its symbols and its matrix.

    Raises
    ------
    LimitError
        If the formula could have too many terms. It has up to Bell(h)², so the default limit allows
        h up to 6.

    Notes
    -----
    The formula subtracts, so it loses digits if it is evaluated in floating point.

    Examples
    --------
    >>> import symrel as sr
    >>> print(sr.cut_formula(2))
    R1_12*R2_1_2 + R1_1_2*R2_12 - R1_1_2*R2_1_2
    """
    import sympy

    h = whole_number(h, "h", 1)
    budget = Budget(limits, "A smaller cut has a far shorter formula.")
    budget.count(int(bell(min(h, 20))) ** 2, f"terms in the formula for a cut of {h} nodes")
    partitions = sorted(_partitions(range(1, h + 1)), key=lambda blocks: (-len(blocks), blocks))
    number = {partition: index for index, partition in enumerate(partitions)}
    # A = Z·D·Zᵀ, where Z is the order of the partition lattice and D holds μ(z, top). So A⁻¹ is a
    # sum over each z, and the partitions x and y above it, of μ(z, x)·μ(z, y) / μ(z, top).
    inverse: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for finer in partitions:
        budget.tick("inverting the matrix", number[finer] / len(partitions))
        above = []
        for groups in _partitions(range(len(finer))):
            merged = sorted(tuple(sorted(n for i in group for n in finer[i])) for group in groups)
            above.append((number[tuple(merged)], prod(_moebius(len(group)) for group in groups)))
        for (x, mu_x), (y, mu_y) in product(above, repeat=2):
            inverse[x, y] += Fraction(mu_x * mu_y, _moebius(len(finer)))
    first, second = (
        tuple(sympy.Symbol(f"R{side}_{partition_name(partition, '_')}") for partition in partitions)
        for side in (1, 2)
    )
    entries = {place: sympy.Rational(value) for place, value in inverse.items() if value}
    terms: list[sympy.Expr] = []
    for (x, y), value in entries.items():
        budget.tick("writing the formula", len(terms) / len(entries))
        terms.append(sympy.Mul(value, first[x], second[y]))
    matrix = sympy.ImmutableSparseMatrix(len(partitions), len(partitions), entries)
    return CutFormula(tuple(partitions), first, second, matrix, sympy.Add(*terms))


def _moebius(blocks: int) -> int:
    """The Möbius function from so many blocks to their union."""
    return (1 if blocks % 2 else -1) * factorial(blocks - 1)


def _partitions(items: Sequence[int]) -> Iterator[Partition]:
    from sympy.utilities.iterables import multiset_partitions

    return (tuple(map(tuple, blocks)) for blocks in multiset_partitions(list(items)))


def partition_name(partition: Partition, separator: str) -> str:
    return separator.join("".join(map(str, block)) for block in partition)
