"""The survival signature: the reliability for each number of working elements of each class."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symrel.algebra.exact import binomials
from symrel.analysis.polynomials.counting import counted_states
from symrel.engines.choose import AUTO
from symrel.errors import InputError
from symrel.events.event import Event, checked_event
from symrel.limits import Budget, Limits
from symrel.model.failure.probability import is_symbolic
from symrel.model.failure.traits import classes_of
from symrel.model.system import System
from symrel.notation.views import Tabulated

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class SurvivalSignature(Tabulated, views="polynomials"):
    """The reliability by the working elements of each class, from `survival_signature`.

    Attributes
    ----------
    classes
        The names of the classes, in the order of the axes of `values`.
    members
        The names of each class's elements.
    values : numpy.ndarray
        A read-only array of fractions. ``values[k1, k2, ...]`` is the share of states in which the
        event holds, among those in which exactly k1 elements of the first class work, k2 of the
        second, and so on.

    Examples
    --------
    >>> import symrel as sr
    >>> signature = sr.survival_signature(sr.system("a & (b | c)"), {"a": "fan"})
    >>> signature.members
    {'fan': ('a',), 'components': ('b', 'c')}
    >>> signature.values.astype(float)
    array([[0., 0., 0.],
           [0., 1., 1.]])
    """

    classes: tuple[str, ...]
    members: dict[str, tuple[str, ...]]
    values: NDArray[np.object_]


def has_classes(system: System) -> bool:
    """Whether a column of classes or a symbolic probability sorts the elements."""
    return any(is_symbolic(element.p) for element in system.elements)


def survival_signature(
    event: Event,
    classes: Mapping[Any, str] | pd.Series | None = None,
    *,
    method: str = AUTO,
    limits: Limits | None = None,
) -> SurvivalSignature:
    """The exact survival signature of Coolen and Coolen-Maturi (2012).

    It is the probability that the event holds, given how many elements of each class work.

    Parameters
    ----------
    event
        Any event. It needs no probabilities.
    classes
        A mapping from elements to the names of their classes. An element that it leaves out has the
        class that was read from the file's class column. Failing that, elements with the same
        symbolic probability make a class, and the rest are "links", "nodes", "groups" and
        "components".
    method
        The name of an engine, as in `probability`.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    SurvivalSignature
        The table, with an entry for each combination of the numbers of working elements.

    Raises
    ------
    InputError
        If `classes` is no mapping, or names an unknown element.
    LimitError
        If the table would have more entries than `Limits.terms`, or at another limit. Fewer classes
        cost less.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> signature = sr.survival_signature(up, {"e3": "spare"})
    >>> signature.classes, signature.values[2, 0], signature.values[2, 1]
    (('links', 'spare'), Fraction(1, 3), Fraction(2, 3))
    """
    system = (event := checked_event(event)).system
    if classes is not None and not hasattr(classes, "items"):
        raise InputError(f"classes must map elements to names, not be a {type(classes).__name__}.")
    labels, budget = classes_of(system, classes), Budget(limits, "Fewer classes cost less.")
    members: dict[str, list[str]] = {}
    for label, element in zip(labels, system.elements, strict=True):
        members.setdefault(label, []).append(element.name)
    shape = [len(names) + 1 for names in members.values()]
    budget.count(math.prod(shape), "entries in the survival signature")
    algebra, packed = counted_states(event, labels, method, budget)
    # The counts come by rising failures, and a row of Pascal's triangle reads the same both ways.
    states = map(math.prod, product(*(binomials(size - 1) for size in shape)))
    shares = list(map(Fraction, algebra.unpack(packed).values(), states))
    values = np.array(shares[::-1], dtype=object).reshape(shape)
    values.flags.writeable = False
    return SurvivalSignature(tuple(members), {k: tuple(v) for k, v in members.items()}, values)
