"""A network's formulas as LaTeX, and what their symbols stand for."""

from __future__ import annotations

import re
from collections import defaultdict
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from symrel.analysis.formulas.element_symbols import complements, stand_ins
from symrel.errors import InputError
from symrel.limits import Budget
from symrel.model.elements import Element, Group, Node
from symrel.model.failure.traits import element_values
from symrel.model.network import checked_system
from symrel.model.places import places_of
from symrel.model.system import System
from symrel.notation.latex import Latex, broken
from symrel.notation.text import counted, latex_text

if TYPE_CHECKING:
    import sympy

    from symrel.events.event import Event

_LISTED = 4


def latex(expression: sympy.Basic, network: System | Event) -> str:
    r"""A formula or a Boolean expression as LaTeX, with the elements' own names.

    Parameters
    ----------
    expression
        A SymPy expression, such as one from `formula` or `Event.expr`.
    network
        The network, system or event whose elements the symbols stand for.

    Returns
    -------
    str
        LaTeX for mathematics mode, which Jupyter typesets. The link e3 has the symbol ``p_{3}``,
        and other names are set as they were written. A long formula is broken into lines, in an
        `aligned` environment that needs the package amsmath.

    Raises
    ------
    InputError
        If `expression` is not a SymPy object.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([sr.Link("a", "b", name="a_b$")])
    >>> print(sr.latex(sr.formula(sr.connected(net)), net))
    p_{\text{a}\_\text{b}\$}
    """
    import sympy

    from symrel.notation.formulas import latex_source

    system = checked_system(network)
    if not isinstance(expression, sympy.Basic):
        raise InputError(f"Expected a SymPy expression, not {type(expression).__name__}.")
    if not isinstance(expression, sympy.Expr):
        elements = system.elements
        names = {sympy.Symbol(element.name): latex_text(element.name) for element in elements}
        return Latex(broken(sympy.latex(expression, symbol_names=names | latex_names(system))))
    return Latex(broken(latex_source(expression, latex_names(system), Budget())))


def latex_names(system: System) -> dict[sympy.Symbol, str]:
    """How to typeset each symbol that was made for an element or a class."""
    taken, names = {element.name for element in system.elements}, dict[Any, str]()
    classes = element_values(system, "class", None, str, from_attributes=False)
    sides = zip(system.elements, classes, stand_ins(system), complements(system), strict=True)
    for element, label, p, q in sides:
        if p is element.p and not (label and getattr(p, "is_Symbol", False)):
            continue
        name = (label if p is element.p else None) or element.name
        is_numbered = p is not element.p and re.fullmatch(r"e\d+", name) and name[1:] not in taken
        name = name[1:] if is_numbered else name
        index = name if name.isascii() and name.isdigit() else latex_text(name)
        names |= {p: f"p_{{{index}}}", q: f"q_{{{index}}}"}
    return names


def legend(network: System | Event) -> dict[sympy.Symbol, str]:
    """What each symbol of a formula stands for.

    Parameters
    ----------
    network
        A network, any other system, or an event.

    Returns
    -------
    dict
        For each symbol, its element in words. For a shared symbol, the number of its elements and
        the first four names.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.legend(sr.Network([("Oslo", "Bergen")], [sr.Node("Oslo", 0.99)]))
    {p_e1: 'link e1, Oslo - Bergen', p_node_Oslo: 'node Oslo'}
    """
    system = checked_system(network)
    places = places_of(system, "->")
    holders = defaultdict(list)
    for element, p in zip(system.elements, stand_ins(system), strict=True):
        for symbol in () if isinstance(p, Fraction) else sorted(p.free_symbols, key=str):
            holders[symbol].append(element)

    def described(elements: list[Element]) -> str:
        kinds, names = {own.part.kind for own in elements}, [own.name for own in elements]
        kind = kinds.pop() if len(kinds) == 1 else "element"
        if len(names) == 1:
            is_prefixed = isinstance(elements[0].part, Node | Group)
            name = names[0].partition(":")[2] if is_prefixed else names[0]
            return ", ".join(filter(None, (f"{kind} {name}", places[names[0]])))
        more = ", ..." if len(names) > _LISTED else ""
        return f"{counted(len(names), kind)}: {', '.join(names[:_LISTED])}{more}"

    return {symbol: described(names) for symbol, names in holders.items()}
