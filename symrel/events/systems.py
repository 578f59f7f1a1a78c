"""An event from a Boolean expression, in SymPy or as text, or from its path sets or its cuts."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from symrel.errors import InputError, note
from symrel.events.event import Event, Works, combined
from symrel.events.text import event_of_text, names_in_text
from symrel.model.arguments.arrays import is_pandas
from symrel.model.arguments.lookup import element_name
from symrel.model.elements import Component
from symrel.model.failure.probability import as_probability
from symrel.model.network import checked_system
from symrel.model.system import (
    System,
    components_of,
    joined,
    numbers_of,
    with_element_probabilities,
)
from symrel.notation.parsing import BOOLEAN, Parser
from symrel.notation.text import listed
from symrel.typing import ValueLike

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from sympy.logic.boolalg import Boolean

_Leaf = Callable[[str], Event]


def system(
    expression: str | bool | Boolean | None = None,
    p: ValueLike | Mapping[Any, ValueLike] | pd.Series | None = None,
    network: System | nx.Graph | None = None,
    *,
    paths: Iterable[Iterable[Hashable]] | None = None,
    cuts: Iterable[Iterable[Hashable]] | None = None,
) -> Event:
    """The event of a Boolean expression, or of path sets or cuts.

    A name says that the element works, and may occur many times. Give exactly one of `expression`,
    `paths` and `cuts`.

    Parameters
    ----------
    expression
        A SymPy Boolean, or text. Text has names; ``~``, ``&`` and ``|``, in this order of
        precedence; brackets; ``at_least(k, …)``, ``all_of(…)`` and ``any_of(…)``; ``connected(A, B,
        …)`` for nodes of the network; ``True`` and ``False``; and comments after ``#``. Quote a
        name that has spaces or signs.
    p
        One probability for all elements that have none, or a mapping or Series by name.
    network
        A network, or the components from `read_components`, whose elements the names mean. Another
        name is then a new component only if `p` gives it a probability. Components that are not
        named are left out, with a note. Without it, all names are new components.
    paths
        Lists of names. The event holds if all of one list work.
    cuts
        Lists of names. The event holds unless all of one list fail.

    Returns
    -------
    Event
        The event that the system works.

    Raises
    ------
    InputError
        For an unknown name, a name with two probabilities, or broken text, with its column.

    Notes
    -----
    Text is parsed and never run. Its brackets nest up to 100 deep.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.probability(sr.system("power & at_least(2, a, b, c)", p=0.9), exact=True)
    Fraction(2187, 2500)
    >>> print(sr.polynomial(sr.system(paths=[["a", "b"], ["c"]])))
    p + p**2 - p**3
    """
    if sum(given is not None for given in (expression, paths, cuts)) != 1:
        raise InputError("Give one of an expression, paths= and cuts=.")
    if isinstance(expression, str):
        return from_text(expression, "The expression", p, network)
    if isinstance(expression, Event):
        raise InputError("This is an event already. Its method `on` moves it to another system.")
    if expression is not None:
        whole, leaf = _system_for(_sympy_names(expression), p, network)
        return _from_sympy(expression, whole, leaf)
    sets = _sets(cuts if paths is None else paths, "cuts" if paths is None else "paths")
    whole, leaf = _system_for([name for own in sets for name in own], p, network)
    if paths is not None:
        return combined(1, [combined(len(s), list(map(leaf, s)), whole) for s in sets], whole)
    return combined(len(sets), [combined(1, list(map(leaf, s)), whole) for s in sets], whole)


def from_text(text: str, source: str, p: object, network: System | None) -> Event:
    """`system` of text. `source` says in an error where that came from."""
    parser = Parser(text, BOOLEAN, source)
    return event_of_text(parser, *_system_for(names_in_text(parser.tree), p, network))


def _system_for(names: list[str], p: object, network: System | None) -> tuple[System, _Leaf]:
    """The elements behind some names, and what makes each name's event."""
    base, meant = System({}) if network is None else checked_system(network), dict[str, str]()
    for name in dict.fromkeys(names) if network is not None else ():
        with suppress(InputError):
            meant[name] = element_name(base, name)
    new = [name for name in dict.fromkeys(names) if name not in meant]
    given: Any = p
    if isinstance(p, Mapping) or is_pandas(p, "Series"):
        values = {str(key): as_probability(v, f"The p of {str(key)!r}") for key, v in given.items()}
        new = [name for name in new if network is None or name in values]
    elif p is not None:
        lacking = [element.name for element in base.elements if element.p is None]
        values = dict.fromkeys([*lacking, *new], as_probability(p, "p"))
        if new and network is not None:
            note(f"Taken as new components, since no element has the name: {listed(new)}.")
    else:
        values, new = {}, new if network is None else []
    if any(e.p is None and e.name in values for e in base.elements):
        filled = (values.get(e.name) if e.p is None else e.p for e in base.elements)
        base = with_element_probabilities(base, filled)
    # What is stated again must agree, which `joined` checks.
    stated = [*new, *(name for name in values if name in numbers_of(base))]
    whole = joined([base, System({name: Component(name, values.get(name)) for name in stated})])
    whole = _without_unused(whole, {*meant.values(), *new})
    if perfect := [name for name in meant.values() if name not in numbers_of(whole)]:
        note(f"What cannot fail always works: {listed(perfect)}.")
    known = base if network is not None and not new else whole
    return whole, cache(lambda name: Works(whole, meant.get(name) or element_name(known, name)))


def _without_unused(whole: System, used: set[str]) -> System:
    if not (unused := [name for name in components_of(whole) if name not in used]):
        return whole
    note(f"Not in the expression, and so left out: {listed(unused)}.")
    kept = {name: part for name, part in components_of(whole).items() if name in used}
    return System(kept, whole.network) if kept or not whole.network else whole.network


def _sets(given: object, noun: str) -> list[list[str]]:
    def is_list(value: object) -> bool:
        return isinstance(value, Iterable) and not isinstance(value, str | bytes)

    sets = _in_order(given) if is_list(given) else [given]
    if not all(map(is_list, sets)):
        raise InputError(f"The {noun} must be lists of names, such as [['a', 'b'], ['c']].")
    return [list(dict.fromkeys(map(str, _in_order(own)))) for own in sets]


def _in_order(items: Any) -> list[Any]:
    """A set has no order of its own, so it gets that of its names: e2 before e10."""

    def key(item: object) -> list[Any]:
        text = " ".join(map(str, _in_order(item))) if isinstance(item, frozenset) else str(item)
        parts = enumerate(re.split(r"([0-9]{1,100})", text))
        return [*((int(part), part) if n % 2 else (0, part) for n, part in parts)]

    return sorted(items, key=key) if isinstance(items, set | frozenset) else list(items)


def _sympy_names(expression: Any) -> list[str]:
    if isinstance(expression, bool):
        return []
    if not hasattr(expression, "is_Boolean"):
        raise InputError(f"Expected text or a SymPy Boolean, not {type(expression).__name__}.")
    return _in_order({part.name for part in _sympy_parts(expression) if part.is_Symbol})


def _sympy_parts(expression: Any) -> list[Any]:
    """Each part once, after its own parts, and without recursion."""
    done: dict[int, Any] = {}
    stack = [(expression, False)]
    while stack:
        part, is_ready = stack.pop()
        if is_ready:
            done.setdefault(id(part), part)
        elif id(part) not in done:
            stack += [(part, True), *((own, False) for own in part.args)]
    return list(done.values())


def _from_sympy(expression: Any, whole: System, leaf: _Leaf) -> Event:
    def every(*parts: Event) -> Event:
        return combined(len(parts), parts, whole)

    def some(*parts: Event) -> Event:
        return combined(1, parts, whole)

    if isinstance(expression, bool):
        return every() if expression else some()
    from sympy.logic import boolalg

    gates: dict[type, Callable[..., Event]] = {
        boolalg.BooleanTrue: every,
        boolalg.BooleanFalse: some,
        boolalg.And: every,
        boolalg.Or: some,
        boolalg.Not: Event.__invert__,
        boolalg.Xor: lambda *parts: odd(parts),
        boolalg.Implies: lambda a, b: some(~a, b),
        boolalg.Equivalent: lambda *parts: some(every(*parts), ~some(*parts)),
        boolalg.ITE: lambda a, b, c: some(every(a, b), every(~a, c)),
    }
    events: dict[int, Event] = {}
    for part in reversed(parts := _sympy_parts(expression)):
        if not (part.is_Symbol or type(part) in gates):
            raise InputError(f"{part} is no Boolean of names. Write &, | and ~ between symbols.")
    for part in parts:
        own = (events[id(argument)] for argument in part.args)
        events[id(part)] = leaf(part.name) if part.is_Symbol else gates[type(part)](*own)
    return events[id(expression)]


def odd(parts: tuple[Event, ...]) -> Event:
    """Exclusive or: an odd number of some events hold."""
    if len(parts) == 1:
        return parts[0]
    a, b = odd(parts[: len(parts) // 2]), odd(parts[len(parts) // 2 :])
    return combined(1, [combined(2, [a, ~b]), combined(2, [~a, b])])
