"""The symbols that stand for the elements' probabilities in a formula."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import TYPE_CHECKING

from symrel.model.failure.probability import Probability, is_symbolic
from symrel.model.network import checked_system
from symrel.model.system import System
from symrel.notation.text import identifiers

if TYPE_CHECKING:
    import sympy

    from symrel.events.event import Event


def symbols(network: System | Event, *, q: bool = False) -> dict[str, sympy.Expr]:
    """What stands for each element's probability in a formula.

    If no probability is symbolic, every element has a symbol of its own: ``p_`` and its name, made
    into a Python identifier. Otherwise the probabilities stand as they are, numbers included, and
    only an element without one gets a symbol.

    Parameters
    ----------
    network
        A network, any other system, or an event.
    q
        Whether to give what stands for each 1 − p instead, as in ``formula(event, q=True)``. The
        complements of p, p_a and r are q, q_a and q_r.

    Returns
    -------
    dict
        A SymPy expression for each element's name.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.symbols(sr.Network([("a", "b", 0.9)], [sr.Node("a", 0.99)]))
    {'e1': p_e1, 'node:a': p_node_a}
    """
    import sympy

    system = checked_system(network)
    names = (element.name for element in system.elements)
    values = complements(system) if q else stand_ins(system)
    return {name: sympy.S.One * p for name, p in zip(names, values, strict=True)}


def stand_ins(system: System) -> list[Probability]:
    """The values of `symbols`, with numbers left as fractions."""
    import sympy

    given = [element.p for element in system.elements]
    taken = _names_in(given)
    if not any(map(is_symbolic, given)):
        given = [None] * len(given)
    pairs = list(zip(system.elements, given, strict=True))
    names = identifiers({e.name: f"p_{e.name}" for e, p in pairs if p is None}, taken)
    return [sympy.Symbol(names[element.name]) if p is None else p for element, p in pairs]


def complements(system: System) -> list[Probability]:
    """What stands for each 1 − p. An expression's symbol is named for its first element."""
    import sympy

    values, wanted = stand_ins(system), dict[Probability, str]()
    for element, p in zip(system.elements, values, strict=True):
        if not (isinstance(p, Fraction) or (1 - p).is_Symbol):
            name = p.name if p.is_Symbol else element.name
            is_p = p.is_Symbol and re.match(r"p($|[_\d])", name)
            wanted.setdefault(p, f"q{name[1:]}" if is_p else f"q_{name}")
    names = identifiers(wanted, _names_in(values))
    return [sympy.Symbol(names[p]) if p in names else 1 - p for p in values]


def _names_in(values: list[Probability | None]) -> set[str]:
    return {symbol.name for p in values for symbol in getattr(p, "free_symbols", ())}
