"""Events, and their combination by ~, & and |."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

from symrel.bits import by_size, mask_of, select
from symrel.errors import InputError, LimitError
from symrel.limits import Budget, Limits
from symrel.logic.terms import Literals, minimal
from symrel.model.network import Network
from symrel.text import latex_text, suggestion

if TYPE_CHECKING:
    from sympy.logic.boolalg import Boolean

_MAX_NESTING = 100


class Event(ABC):
    """Something that holds or not, depending on which elements of a network work.

    Combine events of one network with `~`, `&` and `|`.
    """

    network: Network
    depth = 0

    @abstractmethod
    def decide(self, known: Callable[[Atom], bool | None]) -> bool | None:
        """The event's truth from its atoms' truth, where None stands for "not known yet"."""

    @abstractmethod
    def signed_atoms(self) -> Iterator[tuple[Atom, bool]]:
        """Each atom that occurs, and whether it does so without a negation."""

    @abstractmethod
    def products(self, value: bool, budget: Budget) -> Iterator[int]:
        """Products of literals whose union is where the event has this value."""

    @abstractmethod
    def on(self, network: Network) -> Event:
        """The same event on a network of the same nodes and links, with other probabilities."""

    @property
    def atoms(self) -> list[Atom]:
        """The atoms that the event is made of, each once."""
        return list(dict.fromkeys(atom for atom, _ in self.signed_atoms()))

    @property
    def literals(self) -> Literals:
        """How this event's products are encoded."""
        return Literals(len(self.network.elements))

    def increasing(self, question: str) -> Event:
        """This event or its complement, whichever a repair can only help."""
        signs = {sign for _, sign in self.signed_atoms()}
        if len(signs) > 1:
            raise InputError(
                f"{question} needs a monotone event, and {self} asks for one thing to work and "
                "another to fail. Ask about each part, or use probability, formula or disjoint."
            )
        return self if True in signs else ~self

    def holds(self, working: Iterable[str]) -> bool:
        """Whether the event holds when just the named elements work."""
        numbers = {element.name: number for number, element in enumerate(self.network.elements)}
        names = [working] if isinstance(working, str) else list(working)
        for name in names:
            if name not in numbers:
                raise InputError(f"There is no element {name!r}. {suggestion(str(name), numbers)}")
        state = mask_of(numbers[name] for name in names)
        return bool(self.decide(lambda atom: atom.holds_in(state)))

    def family(self, value: bool, budget: Budget) -> list[int]:
        """All of `products`, within the limit on terms."""
        return self.shorter_family(budget, (value,))[1]

    def shorter_family(
        self, budget: Budget, values: tuple[bool, ...] = (True, False)
    ) -> tuple[bool, list[int]]:
        """The value that has fewer products, and those. The longer listing is never finished."""
        listings = {value: self.products(value, budget) for value in values}
        found: dict[bool, list[int]] = {value: [] for value in values}
        while True:
            budget.tick("listing the minimal sets")
            for value, listing in list(listings.items()):
                try:
                    found[value].append(next(listing))
                    budget.count(len(found[value]), "minimal sets")
                except StopIteration:
                    return value, by_size(found[value])
                except LimitError:
                    del listings[value]
                    if not listings:
                        raise

    @cached_property
    def expr(self) -> Boolean:
        """The event as a SymPy Boolean, in which the symbol named as an element says "it works"."""
        return self.to_boolean()

    def to_boolean(self, limits: Limits | None = None) -> Boolean:
        """`expr`, under other limits. Connectivity is written by its paths or, if fewer, cuts."""
        advice = "probability and polynomial need no flat form, and reach much further."
        return self.boolean(Budget(limits, advice))

    @abstractmethod
    def boolean(self, budget: Budget) -> Boolean:
        """`expr`, within a running budget."""

    def __invert__(self) -> Event:
        return Not(self)

    def __and__(self, other: Event) -> Event:
        return Combination.of(True, self, other) if isinstance(other, Event) else NotImplemented

    def __or__(self, other: Event) -> Event:
        return Combination.of(False, self, other) if isinstance(other, Event) else NotImplemented

    def __bool__(self) -> NoReturn:
        raise InputError("An event is not true or false. Write &, | and ~ for and, or and not.")

    def _repr_latex_(self) -> str:
        return f"${latex_text(repr(self))}$"


class Atom(Event):
    """An event that is no combination of others, and that a repair can only help."""

    @abstractmethod
    def holds_in(self, working: int) -> bool:
        """Whether it holds when just this set of elements works."""

    @abstractmethod
    def paths(self, budget: Budget) -> Iterator[int]:
        """Its minimal path sets."""

    @abstractmethod
    def cuts(self, budget: Budget, max_size: int | None = None) -> Iterator[int]:
        """Its minimal cuts."""

    def decide(self, known: Callable[[Atom], bool | None]) -> bool | None:
        return known(self)

    def signed_atoms(self) -> Iterator[tuple[Atom, bool]]:
        yield self, True

    def products(self, value: bool, budget: Budget) -> Iterator[int]:
        return self.paths(budget) if value else map(self.literals.failed, self.cuts(budget))

    def boolean(self, budget: Budget) -> Boolean:
        import sympy

        symbols = [sympy.Symbol(element.name) for element in self.network.elements]
        from_paths, products = self.shorter_family(budget)
        outer, inner = (sympy.Or, sympy.And) if from_paths else (sympy.And, sympy.Or)
        sets = []
        for product in products:
            budget.tick("writing the Boolean expression")
            sets.append(inner(*select(symbols * 2, product)))
        return outer(*sets)


@dataclass(frozen=True, repr=False)
class Not(Event):
    """The complement of an event."""

    event: Event
    network: Network = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "network", self.event.network)
        object.__setattr__(self, "depth", self.event.depth)

    def decide(self, known: Callable[[Atom], bool | None]) -> bool | None:
        value = self.event.decide(known)
        return None if value is None else not value

    def signed_atoms(self) -> Iterator[tuple[Atom, bool]]:
        return ((atom, not sign) for atom, sign in self.event.signed_atoms())

    def products(self, value: bool, budget: Budget) -> Iterator[int]:
        return self.event.products(not value, budget)

    def on(self, network: Network) -> Event:
        return ~self.event.on(network)

    def boolean(self, budget: Budget) -> Boolean:
        return ~self.event.boolean(budget)

    def __invert__(self) -> Event:
        return self.event

    def __repr__(self) -> str:
        return f"~{self.event!r}"


@dataclass(frozen=True, repr=False)
class Combination(Event):
    """All of some events if `needs_all`, else any of them."""

    needs_all: bool
    parts: tuple[Event, ...]
    network: Network = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "network", self.parts[0].network)
        object.__setattr__(self, "depth", 1 + max(part.depth for part in self.parts))
        if self.depth > _MAX_NESTING:
            raise LimitError(f"& and | nest deeper than the fixed limit of {_MAX_NESTING} levels.")

    @classmethod
    def of(cls, needs_all: bool, first: Event, second: Event) -> Event:
        """Combine two events, keeping a long chain of one operator flat."""
        if first.network is not second.network and first.network != second.network:
            raise InputError("Only events of one network can be combined.")
        parts: list[Event] = []
        for event in (first, second):
            if isinstance(event, Combination) and event.needs_all == needs_all:
                parts += event.parts
            else:
                parts.append(event)
        return cls(needs_all, tuple(parts))

    def decide(self, known: Callable[[Atom], bool | None]) -> bool | None:
        values = {part.decide(known) for part in self.parts}
        if (not self.needs_all) in values:
            return not self.needs_all
        return None if None in values else self.needs_all

    def signed_atoms(self) -> Iterator[tuple[Atom, bool]]:
        for part in self.parts:
            yield from part.signed_atoms()

    def products(self, value: bool, budget: Budget) -> Iterator[int]:
        families = [part.family(value, budget) for part in self.parts]
        if value != self.needs_all:
            yield from minimal((product for family in families for product in family), budget)
            return
        products = [0]
        for family in families:
            pairs: set[int] = set()
            for product in family:
                budget.tick("combining the minimal sets")
                opposite = self.literals.opposite(product)
                pairs.update(other | product for other in products if not other & opposite)
                budget.count(len(pairs), "combined sets")
            products = minimal(pairs, budget)
        yield from products

    def on(self, network: Network) -> Event:
        return Combination(self.needs_all, tuple(part.on(network) for part in self.parts))

    def boolean(self, budget: Budget) -> Boolean:
        import sympy

        operator = sympy.And if self.needs_all else sympy.Or
        return operator(*(part.boolean(budget) for part in self.parts))

    def __repr__(self) -> str:
        return "(" + (" & " if self.needs_all else " | ").join(map(repr, self.parts)) + ")"
