"""Minimal path sets and minimal cuts."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, starmap
from typing import overload

from symrel.analysis.sets.likeliest import likeliest_cuts
from symrel.bits import select
from symrel.events.event import Event, gates_of
from symrel.events.restriction import restricted
from symrel.events.sides import with_cuts
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import named_number, whole_number
from symrel.model.failure.probability import as_probability
from symrel.structure.cuts.cut_limit import CutLimit
from symrel.typing import NumberLike

# The caller decides how long to go on taking from a lazy iterator.
_LAZY = Limits(seconds=math.inf)


def minimal_paths(
    event: Event, *, over: str = "all", limits: Limits | None = None
) -> Iterator[frozenset[str]]:
    """The minimal path sets: each least set of elements whose working makes the event hold.

    In a network these are the simple paths, the trees whose leaves are terminals, or the spanning
    trees, with their nodes that can fail.

    Parameters
    ----------
    event
        A monotone event, or the complement of one. Both give the same result.
    over
        What can fail: "all" the elements, only the "links" or only the "nodes". See `polynomial`.
    limits
        The most time, memory and terms that it may take. See `Limits`. Without it there is no limit
        on the time.

    Returns
    -------
    iterator of frozenset
        Each set once, as the names of its elements. They come one at a time, so you can stop early.

    Raises
    ------
    InputError
        If the event is not monotone.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    count_paths : Their number, often without a listing.

    Notes
    -----
    For one connection, the delay between two sets is polynomial. Where connections are combined,
    all the sets are found first.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b"), ("b", "c"), ("a", "c")]), ["a", "c"])
    >>> sorted(map(sorted, sr.minimal_paths(up)))
    [['e1', 'e2'], ['e3']]
    """
    event = restricted(event, over)
    return _named(event, path_masks(event, Budget(limits or _LAZY)))


class Cut(frozenset[str]):
    """The names in a cut, with the `probability` that all of them have failed."""

    probability: Fraction


@overload
def minimal_cuts(
    event: Event,
    *,
    max_size: int | None = None,
    over: str = "all",
    limits: Limits | None = None,
    likeliest: None = None,
    min_probability: None = None,
) -> Iterator[frozenset[str]]: ...
@overload
def minimal_cuts(
    event: Event,
    *,
    max_size: int | None = None,
    over: str = "all",
    limits: Limits | None = None,
    likeliest: int | None = None,
    min_probability: NumberLike | None = None,
) -> Iterator[Cut]: ...
def minimal_cuts(
    event: Event,
    *,
    max_size: int | None = None,
    over: str = "all",
    limits: Limits | None = None,
    likeliest: int | None = None,
    min_probability: NumberLike | None = None,
) -> Iterator[frozenset[str]]:
    """The minimal cuts: each least set of elements whose failure breaks the event.

    Parameters
    ----------
    event
        A monotone event, or the complement of one. Both give the same result.
    max_size
        Give only the cuts of at most so many elements. The larger ones are not visited.
    over
        What can fail: "all" the elements, only the "links" or only the "nodes". See `polynomial`.
    limits
        The most time, memory and terms that it may take. See `Limits`. Without it there is no limit
        on the time.
    likeliest
        Give only so many cuts, the likeliest ones.
    min_probability
        Give only the cuts that are at least so likely.

    Returns
    -------
    iterator of frozenset
        Each cut once, as the names of its elements. They come one at a time, so you can stop early.
        With `likeliest` or `min_probability` the likeliest comes first, and each has the attribute
        `probability`: the product of its elements' q, as a `Fraction`. Cuts whose probability is 0
        are then left out.

    Raises
    ------
    InputError
        If the event is not monotone, or if cuts are ranked and an element has no numeric
        probability.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    count_cuts, count_cuts_by_size

    Notes
    -----
    Terminals that are already apart have one cut, the empty set. Where connections are combined,
    all the cuts are found first. The likeliest cuts of a fault tree are found without listing the
    others.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b", 0.999), ("b", "c", 0.9), ("b", "c", 0.9)]))
    >>> list(sr.minimal_cuts(up, max_size=1))
    [frozenset({'e1'})]
    >>> [(sorted(cut), cut.probability) for cut in sr.minimal_cuts(up, likeliest=1)]
    [(['e2', 'e3'], Fraction(1, 100))]
    """
    event, budget = restricted(event, over), Budget(limits or _LAZY)
    if likeliest is None and min_probability is None:
        return _named(event, cut_masks(event, max_size, budget))
    names = [element.name for element in event.system.elements]

    def named(mask: int, chance: Fraction) -> Cut:
        cut = Cut(select(names, mask))
        cut.probability = chance
        return cut

    return starmap(named, ranked_cuts(event, likeliest, min_probability, max_size, budget))


def ranked_cuts(
    event: Event, likeliest: int | None, least: object, max_size: int | None, budget: Budget
) -> Iterator[tuple[int, Fraction]]:
    """The same as bit masks, each with its probability."""
    count = None if likeliest is None else whole_number(likeliest, "The number of cuts", 0)
    size = None if max_size is None else whole_number(max_size, "max_size", 0)
    floor = as_probability(
        named_number(least or 0, "The least probability"), "The least probability"
    )
    side = with_cuts(event, "Listing minimal cuts", budget.limits)
    return islice(likeliest_cuts(side, floor, size, budget), count and min(count, sys.maxsize))


def path_masks(event: Event, budget: Budget) -> Iterator[int]:
    """The minimal path sets as bit masks over the network's elements."""
    return event.increasing("Listing minimal paths", budget.limits).products(True, budget)


def cut_masks(event: Event, max_size: int | None, budget: Budget) -> Iterator[int]:
    """The minimal cuts as bit masks over the network's elements."""
    event = with_cuts(event, "Listing minimal cuts", budget.limits)
    cut_limit = None
    if max_size is not None:
        size = whole_number(max_size, "max_size", 0)
        cut_limit = CutLimit.on_size(len(event.system.elements), size)
    if not event.atoms:
        return gates_of(event).minimal_sets(False, budget).sets(budget, cut_limit)
    return map(event.literals.opposite, event.products(False, budget, cut_limit))


def _named(event: Event, masks: Iterator[int]) -> Iterator[frozenset[str]]:
    names = [element.name for element in event.system.elements]
    return (frozenset(select(names, mask)) for mask in masks)
