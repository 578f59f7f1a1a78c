"""The closed form of a family, by its name or its unit."""

from __future__ import annotations

from symrel.analysis.families.complete import complete_form
from symrel.analysis.families.family import ClosedForm
from symrel.analysis.families.repeated import repeated_form
from symrel.analysis.families.units import Unit, named_unit
from symrel.errors import InputError
from symrel.limits import Budget, Limits
from symrel.model.failure.probability import as_probability
from symrel.typing import ValueLike


def closed_form(
    family: str | Unit,
    *,
    end_to_end: bool = False,
    node_p: ValueLike | None = None,
    limits: Limits | None = None,
) -> ClosedForm:
    """The reliability of every member of a family of networks, as formulas in n and p.

    Parameters
    ----------
    family
        A `Unit` that is repeated, or one of these names:

        - "path": n ≥ 1 nodes in a row, whose ends are the first and the last.
        - "cycle": n ≥ 2 nodes in a ring. The ends are two neighbours.
        - "ladder": n ≥ 1 rungs. The ends are opposite corners.
        - "prism": a ring of n ≥ 3 rungs. The ends are those of a rung.
        - "mobius": the same with a twist, for n ≥ 2.
        - "grid3" to "grid6": n ≥ 1 columns of 3 to 6 nodes. The ends are opposite corners.
        - "fan": n ≥ 2 nodes, with the hub. The ends are those of the rim.
        - "wheel": n ≥ 4 nodes, with the hub. The ends are the hub and a node of the rim.
        - "complete": n ≥ 1 nodes, or n ≥ 2 from end to end. The ends are any two nodes.
    end_to_end
        Whether the terminals are the family's two ends. By default all nodes are terminals.
    node_p
        The probability that a node works: a number, a symbol or a polynomial. Terminals fail too.
        By default no node fails.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    ClosedForm
        The recurrence, the generating function and, where the roots allow, an explicit formula.

    Raises
    ------
    InputError
        If there is no such family, a probability is not a polynomial, or a symbol is named n, x or
        z.
    LimitError
        If the work would pass a limit.

    Notes
    -----
    A linear recurrence is the shortest that there is, and is proved in exact polynomials.

    The cost grows quickly with the number of nodes that two neighbouring copies share, and with
    each further symbol. "grid5" takes about a second, and "grid6" a minute or two.

    Examples
    --------
    >>> import symrel as sr
    >>> ladder = sr.closed_form("ladder")
    >>> ladder.coefficients
    (-p**2*(3*p - 4), p**4*(p - 1))
    >>> print(f"{ladder.reliability(100, 0.9):.6f}")
    0.251073
    """
    budget = Budget(limits, "A unit with fewer nodes at its rim costs far less.")
    nodes = None if node_p is None else as_probability(node_p, "node_p")
    if isinstance(family, Unit):
        return repeated_form("unit", family, end_to_end, nodes, budget)
    if not isinstance(family, str):
        raise InputError(f"Expected a family's name or a Unit, not {type(family).__name__}.")
    if family.lower() == "complete":
        return complete_form(end_to_end, nodes)
    return repeated_form(family.lower(), named_unit(family), end_to_end, nodes, budget)
