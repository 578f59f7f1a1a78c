"""How many minimal path sets and cuts there are, without a listing wherever that is possible."""

import math
from collections import Counter
from collections.abc import Callable, Iterable

from symrel.analysis.sets.minimal_sets import cut_masks, path_masks
from symrel.engines.counting.bonds import count_bonds
from symrel.engines.counting.simple_paths import count_simple_paths
from symrel.errors import LimitError
from symrel.events.atom import failing_connection
from symrel.events.event import Event, gates_of
from symrel.events.restriction import restricted
from symrel.events.routed import Reaches
from symrel.events.sides import with_cuts
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import whole_number
from symrel.remedies import Advice
from symrel.structure.blocks import Block, relevant_blocks
from symrel.structure.cuts.minimal import minimal_separators
from symrel.structure.incidence import Incidence
from symrel.structure.routes.spanning_trees import count_spanning_trees
from symrel.structure.routes.trees import minimal_trees

_ADVICE = Advice(
    "The probability and {polynomial} count no sets, and a listing can keep to the small cuts."
)


def count_paths(event: Event, *, over: str = "all", limits: Limits | None = None) -> int:
    """The number of minimal path sets, without listing them where that is possible.

    Parameters
    ----------
    event
        A monotone event, or the complement of one. Both give the same result.
    over
        What can fail: "all" the elements, only the "links" or only the "nodes". See `polynomial`.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    int
        How many sets `minimal_paths` would give.

    Raises
    ------
    InputError
        If the event is not monotone.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    Spanning trees, also directed ones, are counted by Kirchhoff's theorem. The paths between two
    terminals over undirected links are counted at a cost that is exponential only in the network's
    width. Gates on components need no listing either. Other sets are counted one by one.

    Examples
    --------
    By Cayley's formula, the complete graph on 10 nodes has 10⁸ spanning trees.

    >>> import symrel as sr
    >>> sr.count_paths(sr.connected(sr.read("complete:10")))
    100000000
    """
    event, budget = restricted(event, over), Budget(limits, _ADVICE)
    atom = event.increasing("Counting minimal paths", budget.limits)
    if not atom.atoms:
        return sum(gates_of(atom).minimal_sets(True, budget).counts(budget))
    connection = failing_connection(atom)
    if (
        isinstance(atom, Reaches)
        and atom.max_hops is None
        and not atom.network.perfect_links
        and len(atom.terminals) == len(atom.network.nodes)
    ):
        return count_spanning_trees(atom.graph, atom.root, budget)
    if connection is None:
        return _one_by_one(path_masks(event, budget))
    split = relevant_blocks(connection.graph, connection.terminals)
    return math.prod(_trees_of(block, budget) for block in split[1]) if split else 0


def count_cuts(
    event: Event, *, max_size: int | None = None, over: str = "all", limits: Limits | None = None
) -> int:
    """The number of minimal cuts, without listing them where that is possible.

    Parameters
    ----------
    event
        A monotone event, or the complement of one. Both give the same result.
    max_size
        Count only the cuts of at most so many elements.
    over
        What can fail: "all" the elements, only the "links" or only the "nodes". See `polynomial`.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    int
        How many sets `minimal_cuts` would give.

    Raises
    ------
    InputError
        If the event is not monotone.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    Cuts of undirected links are counted at a cost that is exponential only in the network's width.
    With `max_size`, directed links, groups, or failing nodes between the terminals, a network's
    cuts are counted one by one. Gates on components, as in a fault tree, need no listing.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.count_cuts(sr.connected(sr.read("grid:4x4")))
    627
    """
    event, budget = restricted(event, over), Budget(limits, _ADVICE)
    if not event.atoms:
        return sum(count_cuts_by_size(event, max_size=max_size, limits=budget.limits).values())
    atom = event.increasing("Counting minimal cuts", budget.limits)
    if (
        (connection := failing_connection(atom)) is None
        or max_size is not None
        or connection.graph.groups
    ):
        return _one_by_one(cut_masks(event, max_size, budget))
    if (split := relevant_blocks(connection.graph, connection.terminals)) is None:
        return 1
    nodes, blocks = split
    return len(nodes) + sum(_cuts_of(block, budget) for block in blocks)


def count_cuts_by_size(
    event: Event, *, max_size: int | None = None, over: str = "all", limits: Limits | None = None
) -> dict[int, int]:
    """The number of minimal cuts of each size.

    Parameters
    ----------
    event
        A monotone event, or the complement of one. Both give the same result.
    max_size
        Count only the cuts of at most so many elements.
    over
        What can fail: "all" the elements, only the "links" or only the "nodes". See `polynomial`.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    dict
        For each size that a minimal cut has, in rising order, how many have it.

    Raises
    ------
    InputError
        If the event is not monotone.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    A network's cuts are counted one by one. Gates on components, as in a fault tree, need no
    listing, so they may have billions of cuts.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.count_cuts_by_size(sr.system("a & at_least(2, b, c, d)"))
    {1: 1, 2: 3}
    """
    event, budget = restricted(event, over), Budget(limits, _ADVICE)
    if event.atoms:
        return dict(sorted(Counter(map(int.bit_count, cut_masks(event, max_size, budget))).items()))
    end = None if max_size is None else whole_number(max_size, "max_size", 0) + 1
    family = gates_of(with_cuts(event, "Counting minimal cuts", budget.limits)).minimal_sets(
        False, budget
    )
    return {size: count for size, count in enumerate(family.counts(budget)[:end]) if count}


def _trees_of(block: Block, budget: Budget) -> int:
    if len(block.links) == 1:
        return 1
    graph, terminals = block.graph, block.terminals
    if len(terminals) == graph.node_count:
        return count_spanning_trees(graph, 0, budget)
    count = _if_it_fits(count_simple_paths, block, budget) if len(terminals) == 2 else None
    return count or _one_by_one(minimal_trees(Incidence(graph, budget), terminals, budget))


def _cuts_of(block: Block, budget: Budget) -> int:
    if len(block.links) == 1:
        return 1
    graph, terminals = block.graph, block.terminals
    only_links = graph.element_count == len(graph.ends)
    count = _if_it_fits(count_bonds, block, budget) if only_links else None
    return count or _one_by_one(minimal_separators(Incidence(graph, budget), terminals, budget))


def _if_it_fits(counter: Callable[..., int], block: Block, budget: Budget) -> int | None:
    """A listing needs next to no memory, so it is still worth a try where a table does not fit."""
    try:
        return counter(block.graph, block.terminals, budget)
    except LimitError as error:
        if error.is_late:
            raise
        return None


def _one_by_one(sets: Iterable[int]) -> int:
    return sum(1 for _ in sets)
