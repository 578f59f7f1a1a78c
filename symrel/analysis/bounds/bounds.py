"""True bounds on R and Q, also where the network is too wide to solve."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from symrel.analysis.bounds.search import FIRST_SETS, METHODS, PARTIAL_SUMS, BoundSearch
from symrel.analysis.bounds.set_bounds import Interval
from symrel.analysis.values.precision import delivered_bound
from symrel.analysis.values.probability import element_probabilities
from symrel.bits import by_size, select
from symrel.errors import InputError
from symrel.events.event import Event, checked_event
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import named_number, whole_number
from symrel.model.failure.element_probabilities import has_symbols
from symrel.model.failure.probability import as_probability
from symrel.notation.views import TypesetTables
from symrel.typing import NumberLike, Value

DEFAULT_SECONDS = 30
DEFAULT_WIDTH = "1e-9"
DEFAULT_FIRST = 100
# The rest of the time is for handing over the result.
_SEARCH_SHARE = 0.95


@dataclass(frozen=True)
class Bound:
    """The bounds on R and Q from one method, as the result of `bounds` holds them.

    The ends are floats that are rounded outward, mpmath numbers below the range of floats, or
    SymPy expressions if the probabilities are symbolic. An end on which the method says nothing
    is 0 or 1.

    Attributes
    ----------
    method
        The method's name, such as ``"esary-proschan"``. `bounds` lists them.
    reliability_lower, reliability_upper
        R lies between these.
    unreliability_lower, unreliability_upper
        Q lies between these.

    Examples
    --------
    The bridge has two disjoint paths of two links each, so R is at least 1 − (1 − 0.9²)².

    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> round(sr.bounds(up)["litvak-ushakov"].reliability_lower, 6)
    0.9639
    """

    method: str
    reliability_lower: Value
    reliability_upper: Value
    unreliability_lower: Value
    unreliability_upper: Value


@dataclass(frozen=True, repr=False)
class Bounds(TypesetTables, views="bounds"):
    """Certain bounds on R and Q, as `bounds` returns them.

    ``result[method]`` gives the `Bound` of one method, and raises `InputError` if that method gave
    none. `to_frame` has a row for each method.

    Attributes
    ----------
    reliability_lower, reliability_upper, unreliability_lower, unreliability_upper
        The best bounds of all the methods: floats that are rounded outward, mpmath numbers below
        the range of floats, or SymPy expressions if the probabilities are symbolic.
    bounds
        Those of each method that gave any.
    path_packing, cut_packing
        The path sets, and the cuts, that share no element and give the Litvak–Ushakov bounds.
    bonferroni_paths, bonferroni_cuts
        Entry i is from inclusion–exclusion over the minimal path sets, or cuts, up to the order
        i + 1. It may lie outside 0 to 1.
    first_paths, first_cuts
        Entry i is from the union of the i + 1 likeliest path sets, or cuts, that were found.
    at_least
        The level that was asked about, or None.
    meets
        True if R is proved to reach that level, False if it is proved not to, and None if that is
        still open or no level was given.
    left_out
        The methods that passed a limit or do not take this event, each with the reason.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.bounds(sr.connected(sr.read("bridge"), ["1", "4"]))
    >>> [sorted(path) for path in result.path_packing]
    [['e1', 'e4'], ['e2', 'e5']]
    >>> [round(bound.reliability_lower, 5) for bound in result.first_paths]
    [0.81, 0.9639, 0.97119, 0.97848]
    """

    reliability_lower: Value
    reliability_upper: Value
    unreliability_lower: Value
    unreliability_upper: Value
    bounds: tuple[Bound, ...]
    path_packing: tuple[frozenset[str], ...]
    cut_packing: tuple[frozenset[str], ...]
    bonferroni_paths: tuple[Bound, ...]
    bonferroni_cuts: tuple[Bound, ...]
    first_paths: tuple[Bound, ...]
    first_cuts: tuple[Bound, ...]
    at_least: Fraction | None
    meets: bool | None
    left_out: Mapping[str, str]

    def __getitem__(self, method: str) -> Bound:
        for bound in self.bounds:
            if bound.method == method:
                return bound
        methods = ", ".join(bound.method for bound in self.bounds) or "none"
        raise InputError(f"There is no bound {method!r} here. These were found: {methods}.")


def bounds(
    event: Event,
    *,
    at_least: NumberLike | None = None,
    width: NumberLike = DEFAULT_WIDTH,
    first: int = DEFAULT_FIRST,
    limits: Limits | None = None,
) -> Bounds:
    """Enclose R and Q in certain bounds, also where the network is too wide to solve.

    Parameters
    ----------
    event
        A monotone event, or its complement, which gives the same result: R is always the
        probability that the service works.
    at_least
        A level for R, such as ``"99.999%"``. The work stops as soon as it is proved or refuted.
    width
        Without a level, the bounds are tightened until they are this share of the lesser of R and
        Q apart.
    first
        The most sets that `first_paths` and `first_cuts` take.
    limits
        The most time, memory and terms that it may take; without it, 30 s. Reaching a limit is no
        error here: the result holds what was found. See `Limits`.

    Returns
    -------
    Bounds
        The best bounds, and those of each method. Rounding is allowed for. Symbolic probabilities
        give expressions.

    Raises
    ------
    InputError
        If the event is not monotone, a probability is missing, or a level is given with symbolic
        probabilities.

    See Also
    --------
    estimate : A confidence interval, which is narrower for a wide and unreliable network.

    Notes
    -----
    These are the methods, by their names in the result:

    - ``"esary-proschan"`` takes all the minimal cuts, or path sets, as if they were independent.
    - ``"litvak-ushakov"`` takes only cuts, or path sets, that share no element.
    - ``"bonferroni"`` stops inclusion–exclusion after some order.
    - ``"first-sets"`` takes the exact union of some likely cuts, or path sets.
    - ``"kruskal-katona"`` bounds the coefficients of the reliability polynomial from the smallest
      cuts and path sets. All the elements that can fail must have one p.
    - ``"ball-provan"`` does the same for the connection of all nodes by two-way links.
    - ``"truncated-sweep"`` sums the likeliest states, and allows for all that the rest could add.
    - ``"exact"`` solves the event, where that is quick.

    The last two need numbers. A method that needs all the minimal sets is left out when they are
    too many. Each method has a share of the time, so on a large network the result depends on the
    machine's speed. The truncated sweep cannot tell values below 1e-300 from 0, nor the other
    methods those below 1e-5000.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.bounds(sr.connected(sr.read("bridge"), ["1", "4"]))
    >>> f"{result['esary-proschan'].reliability_lower:.6f} <= {result.reliability_lower:.6f}"
    '0.978141 <= 0.978480'
    >>> sr.bounds(sr.connected(sr.read("grid:30x30", p=0.999)), at_least="0.99999").meets
    True
    """
    event = checked_event(event).increasing("A bound", limits)
    system = event.system
    budget = Budget(Limits(seconds=DEFAULT_SECONDS) if limits is None else limits)
    level = None if at_least is None else as_probability(at_least, "The level")
    if (relative_width := named_number(width, "The width")) < 0:
        raise InputError(f"The width must be 0 or more, not {width}.")
    is_written = has_symbols(system)
    if level is not None and (is_written or not isinstance(level, Fraction)):
        raise InputError("A level must be a plain number, and needs numbers for all probabilities.")
    values = element_probabilities(system, exact=False)
    search = BoundSearch(event, values, level, budget.part(_SEARCH_SHARE * budget.remaining))
    are_exact = all(isinstance(element.p, Fraction) for element in system.elements)
    search.run(relative_width, whole_number(first, "first", 0), are_exact)

    def ends(q: Interval) -> tuple[Value, Value, Value, Value]:
        if is_written:
            import sympy

            return tuple(sympy.S.One * end for end in (*~q, *q))
        r_low, q_low = (delivered_bound(side.low, upward=False) for side in (~q, q))
        r_high, q_high = (delivered_bound(side.high, upward=True) for side in (~q, q))
        return r_low, r_high, q_low, q_high

    def sequence(method: str, side: bool) -> tuple[Bound, ...]:
        return tuple(Bound(method, *ends(q)) for q in search.sequences.get((method, side), ()))

    def packing(side: bool) -> tuple[frozenset[str], ...]:
        names = [element.name for element in system.elements]
        return tuple(frozenset(select(names, s)) for s in by_size(search.searches[side].packing))

    return Bounds(
        *ends(search.best),
        bounds=tuple(Bound(m, *ends(search.found[m])) for m in METHODS if m in search.found),
        path_packing=packing(True),
        cut_packing=packing(False),
        bonferroni_paths=sequence(PARTIAL_SUMS, True),
        bonferroni_cuts=sequence(PARTIAL_SUMS, False),
        first_paths=sequence(FIRST_SETS, True),
        first_cuts=sequence(FIRST_SETS, False),
        at_least=level,
        meets=search.verdict,
        left_out=search.left_out,
    )
