"""Events: that an element works, and combinations by ~, & and |. `atom` has those of a graph."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeVar, cast

from symrel.errors import InputError, LimitError
from symrel.limits import Budget, Limits
from symrel.logic.terms import Literals
from symrel.model.arguments.lookup import element_mask
from symrel.model.network import Network, checked_system
from symrel.model.system import System, components_of, joined
from symrel.notation.parsing import as_name
from symrel.remedies import analysis

if TYPE_CHECKING:
    from sympy.logic.boolalg import Boolean

    from symrel.events.atom import Atom
    from symrel.events.gates import Gates
    from symrel.structure.cuts.cut_limit import CutLimit

T = TypeVar("T")

_MOST_LEVELS, _MOST_LEVELS_OF_CONNECTIONS = 5_000, 100
_PICKLED_LEVELS = 50
_SHOWN_CHARACTERS = 400
_INCREASING = frozenset([True])


class Event:
    """Something that holds or not, depending on which elements work.

    `connected`, `component`, `system` and their like return one, and every analysis takes one.
    Combine events with ``~`` (not), ``&`` (and) and ``|`` (or). They may be of one network, of
    components, or of both. A SymPy Boolean may stand wherever an event does.

    Attributes
    ----------
    system
        Its elements, with their probabilities.
    network
        The system's graph, or None if it has none.
    depth : int
        How deep its gates nest.

    Notes
    -----
    An event has no truth value, so Python's ``and``, ``or`` and ``not`` raise `InputError`. So does
    combining events of two networks, or two probabilities for one name.

    An event is monotone if a repair can never harm it. Minimal sets, bounds, leading terms,
    lifetimes and `improve` need a monotone event, or the complement of one. Among components it is
    the meaning that counts: ``a | (~a & b)`` is monotone.

    Gates nest up to 5,000 deep, or 100 if they join only events of the graph; more is a
    `LimitError`. Join thousands of events with `all_of` or `any_of`, since each ``&`` and ``|``
    copies the list of components.

    Where an event names k elements of its network and asks m separate things of the graph, the
    network is solved up to 2^(k+m) times. Past 1,024 times, or where that is quicker, one decision
    diagram holds it all, which reaches only narrow networks.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> up.holds({"e1", "e4"}), (~up).holds({"e1", "e5"})
    (True, True)
    >>> sr.probability(~up, exact=True)
    Fraction(269, 12500)
    """

    system: System
    network: Network | None
    depth = 0
    _names_elements = False
    """Whether it asks about an element itself, and not only about the graph."""

    def __new__(cls, *parts: Any, **named: Any) -> Self:
        if cls is Event:
            raise InputError("Make an event with symrel.connected, symrel.system, or their like.")
        return super().__new__(cls)

    def fold(
        self,
        atom: Callable[[Any], T],
        negate: Callable[[T], T],
        combine: Callable[[int, list[T]], T],
        service: Callable[[Any], T] | None = None,
    ) -> T:
        """Compute from the leaves up, once for each part however often it is used.

        A leaf is an `Atom` or a `Works`. `combine` is told how many of its parts are needed.
        `service` takes each protected service as a whole, in place of its parts.

        :meta private:
        """
        if not isinstance(self, Combination | Not):
            return atom(self)
        done: dict[int, T] = {}
        stack: list[tuple[Event, bool]] = [(self, False)]
        while stack:
            event, are_parts_done = stack.pop()
            if id(event) in done:
                continue
            if not isinstance(event, Combination | Not):
                done[id(event)] = atom(event)
            elif service and isinstance(event, Combination) and event._is_service:
                done[id(event)] = service(event)
            elif not are_parts_done:
                stack += [(event, True), *((part, False) for part in reversed(event.parts))]
            elif isinstance(event, Not):
                done[id(event)] = negate(done[id(event.event)])
            else:
                done[id(event)] = combine(event.least, [done[id(part)] for part in event.parts])
        return done[id(self)]

    def decide(self, known: Callable[[Any], bool | None]) -> bool | None:
        """The event's truth from its leaves' truth, where None stands for "not known yet".

        :meta private:
        """

        def combine(least: int, values: list[bool | None]) -> bool | None:
            if values.count(True) >= least:
                return True
            return False if len(values) - values.count(False) < least else None

        return self.fold(known, lambda value: None if value is None else not value, combine)

    @cached_property
    def atoms(self) -> tuple[Atom, ...]:
        """The events of the graph that it is made of, each once.

        :meta private:
        """
        found: dict[Any, None] = {}
        self.fold(found.setdefault, lambda _: None, lambda *_: None)
        return tuple(leaf for leaf in found if not isinstance(leaf, Works))

    @cached_property
    def signs(self) -> frozenset[bool]:
        """True if it is written so that a repair can help, and False if one can harm.

        :meta private:
        """
        if not isinstance(self, Combination | Not):
            return _INCREASING
        return self.fold(
            lambda leaf: leaf.signs,
            lambda signs: frozenset(not sign for sign in signs),
            lambda _, parts: frozenset().union(*parts) or _INCREASING,
        )

    @cached_property
    def _gates(self) -> Gates:
        from symrel.events.gates import Gates

        return Gates(self)

    def products(
        self, value: bool, budget: Budget, cut_limit: CutLimit | None = None
    ) -> Iterator[int]:
        """Products of literals whose union is where the event has this value.

        They come lazily unless a graph's events are combined. `cut_limit` limits the failures.

        :meta private:
        """
        from symrel.events.listing import products_of

        return products_of(self, value, budget, cut_limit)

    def on(self, network: System) -> Event:
        """The same event on another network or system, such as one with other probabilities.

        Parameters
        ----------
        network
            The other network or system. Terminals, routes and components are found in it by their
            names. A component that it lacks stays as it is.

        Raises
        ------
        InputError
            If anything but a component is missing.
        """
        from symrel.events.moving import moved

        return moved(self, checked_system(network))

    def replace(self, events: Mapping[str, Event | bool]) -> Event:
        """The event with other events, or constants, in place of some components.

        Parameters
        ----------
        events
            From the name of a component or a basic event to what takes its place: an event, True
            for one that always works, or False for one that never does.

        Examples
        --------
        >>> import symrel as sr
        >>> plant = sr.system("pump & (grid | diesel)")
        >>> plant.replace({"grid": sr.connected(sr.read("cycle:3")), "pump": True})
        (True & (connected(all nodes) | diesel))
        """
        from symrel.events.moving import replaced

        return replaced(self, events)

    @property
    def literals(self) -> Literals:
        """How this event's products are encoded.

        :meta private:
        """
        return Literals(len(self.system.elements))

    def increasing(self, question: str, limits: Limits | None = None) -> Event:
        """This event or its complement, whichever a repair can only help.

        :meta private:
        """
        from symrel.events.sides import monotone_side

        if (event := monotone_side(self, limits)) is None:
            raise InputError(
                f"{question} needs a monotone event, and {self} asks for one thing to work and "
                f"another to fail. Ask about each part, or use {analysis('importance')}, "
                f"{analysis('formula')} or {analysis('disjoint')}."
            )
        return event

    def holds(self, working: Iterable[str]) -> bool:
        """Whether the event holds when just some elements work, and all others have failed.

        Parameters
        ----------
        working
            The names of the elements that work.
        """
        return self.holds_in(element_mask(self.system, working))

    def holds_in(self, working: int, budget: Budget | None = None) -> bool:
        """Whether it holds when just this set of elements works.

        :meta private:
        """
        return self._gates.holds_in(working, budget)

    def family(self, value: bool, budget: Budget) -> list[int]:
        """All of `products`, within the limit on terms.

        :meta private:
        """
        from symrel.logic.products import limited

        return limited(self.products(value, budget), budget)

    def shorter_family(
        self, budget: Budget, values: tuple[bool, ...] = (True, False)
    ) -> tuple[bool, list[int]]:
        """The value that has fewer products, and those.

        :meta private:
        """
        from symrel.events.listing import shorter_listing

        return shorter_listing({value: self.products(value, budget) for value in values}, budget)

    @cached_property
    def expr(self) -> Boolean:
        """The event as a SymPy Boolean, in which the symbol named as an element says "it works"."""
        return self.to_boolean()

    def to_boolean(self, limits: Limits | None = None) -> Boolean:
        """The event as a SymPy Boolean: `expr`, under other limits.

        A connection is written as the union of its paths, or through its cuts if those are fewer.

        Parameters
        ----------
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        LimitError
            If there are too many paths and cuts.
        """
        from symrel.events.writing import as_sympy

        advice = "probability and polynomial need no flat form, and reach further."
        return as_sympy(self, Budget(limits, advice))

    def __invert__(self) -> Event:
        return self.event if isinstance(self, Not) else Not(self)

    def __and__(self, other: Event) -> Event:
        return _chained(True, self, other)

    def __or__(self, other: Event) -> Event:
        return _chained(False, self, other)

    def __rand__(self, other: Event) -> Event:
        return _chained(True, other, self)

    def __ror__(self, other: Event) -> Event:
        return _chained(False, other, self)

    def __bool__(self) -> NoReturn:
        raise InputError("An event is not true or false. Write &, | and ~ for and, or and not.")

    def __repr__(self) -> str:
        def combine(least: int, parts: list[str]) -> str:
            if len(parts) < 2 and least == len(parts):
                return parts[0] if parts else "True"
            start, sign = f"at_least({least}, ", ", "
            if least in (1, len(parts)):
                start, sign = "(", " | " if least == 1 else " & "
            text = sign.join(parts)
            end = " ...)" if len(text) > _SHOWN_CHARACTERS else ")"
            return f"{start}{text[:_SHOWN_CHARACTERS]}{end}" if parts else "False"

        return self.fold(repr, "~{}".format, combine, repr)

    def _repr_latex_(self) -> str:
        from symrel.events.writing import typeset

        return typeset(self)

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Pickle recurses, so a deep event goes as a list of steps."""
        if self.depth <= _PICKLED_LEVELS:
            return super().__reduce_ex__(protocol)
        steps: list[Any] = []

        def noted(step: Any) -> int:
            steps.append(step)
            return len(steps) - 1

        self.fold(noted, noted, lambda least, parts: noted((least, parts)), noted)
        return _from_steps, (steps,)


def _from_steps(steps: list[Any]) -> Event:
    events: list[Event] = []
    for step in steps:
        if isinstance(step, tuple):
            step = combined(step[0], [events[part] for part in step[1]])
        events.append(~events[step] if isinstance(step, int) else step)
    return events[-1]


@dataclass(frozen=True, repr=False)
class Works(Event):
    """The element of this name works. A link or a node that cannot fail always does."""

    system: System = field(hash=False)
    name: str
    _names_elements = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "network", self.system.network)

    def __repr__(self) -> str:
        name = as_name(self.name)
        return name if self.name in components_of(self.system) else f"works({name})"


@dataclass(frozen=True, repr=False)
class Not(Event):
    """The complement of an event."""

    event: Event

    def __post_init__(self) -> None:
        for name in ("system", "network", "depth", "_names_elements"):
            object.__setattr__(self, name, getattr(self.event, name))

    @property
    def parts(self) -> tuple[Event]:
        return (self.event,)


@dataclass(frozen=True, repr=False, eq=False)
class Combination(Event):
    """At least `least` of some events, whose elements are all in the `system`."""

    system: System
    least: int
    parts: tuple[Event, ...]
    _is_service = False

    def __post_init__(self) -> None:
        names_elements = not self.parts or any(part._names_elements for part in self.parts)
        depth = 1 + max((part.depth for part in self.parts), default=0)
        if depth > (most := _MOST_LEVELS if names_elements else _MOST_LEVELS_OF_CONNECTIONS):
            raise LimitError(f"The gates nest deeper than the fixed limit of {most:,} levels.")
        vars(self).update(network=self.system.network, depth=depth, _names_elements=names_elements)


@dataclass(frozen=True, repr=False, eq=False)
class NamedGate(Combination):
    """That a gate of a fault tree is *not* true."""

    name: str
    label: str


def combined(least: int, parts: Sequence[Event], system: System | None = None) -> Event:
    """At least so many of some events. A `system` that is given holds all their elements."""
    return Combination(system or joined(part.system for part in parts), least, tuple(parts))


def _chained(needs_all: bool, *given: object) -> Event:
    """Both or either of two events. A long chain of one operator stays flat."""
    if not all(isinstance(own, Event) or _is_boolean(own) for own in given):
        return cast(Event, NotImplemented)
    events, parts = list(map(checked_event, given)), list[Event]()
    for event in events:
        if type(event) is Combination and event.least == (len(event.parts) if needs_all else 1):
            parts += event.parts
        else:
            parts.append(event)
    return combined(len(parts) if needs_all else 1, parts, joined(e.system for e in events))


def is_of_graph(event: Event) -> bool:
    """Whether it asks only about its network's graph, and names no element."""
    return not event._names_elements and event.system is event.network


def gates_of(event: Event) -> Gates:
    """The event as a circuit."""
    return event._gates


def _is_boolean(value: object) -> bool:
    # Whoever holds an expression has imported SymPy.
    module = sys.modules.get("sympy.logic.boolalg")
    return isinstance(value, bool) or (module is not None and isinstance(value, module.Boolean))


def checked_event(event: object) -> Event:
    """The argument, if it is an event; or the event of a SymPy Boolean."""
    if isinstance(event, Event):
        return event
    if _is_boolean(event):
        from symrel.events.systems import system

        return system(event)
    if isinstance(event, getattr(sys.modules.get("symrel.events.weighted"), "Weighted", ())):
        raise InputError(
            "A weighted sum is no event. Only probability, estimate, importance, improve and "
            "report take one."
        )
    maker = "system(text)" if isinstance(event, str) else "connected(network, terminals)"
    raise InputError(
        f"Expected an event, not {type(event).__name__}. Make one with symrel.{maker}."
    )
