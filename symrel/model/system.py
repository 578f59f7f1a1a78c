"""A system: a set of elements that fail independently. A network is a system with a graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

from symrel.errors import InputError
from symrel.model.arguments.arrays import as_mapping
from symrel.model.elements import BasicEvent, Component, Element
from symrel.model.failure.assignment import with_complements
from symrel.model.failure.probability import Probability, as_probability
from symrel.notation.numbers import exact_text
from symrel.notation.text import counted, suggestion
from symrel.notation.views import Framed
from symrel.typing import PerItem

if TYPE_CHECKING:
    from symrel.model.network import Network

S = TypeVar("S", bound="System")
_ONCE = "once"


class System(Framed, views="networks"):
    """The elements of an event, as given by `Event.system` and by `read_components`.

    They are those of its `network`, if it has one, and then its components: things that fail
    independently and have no place in a graph. It is immutable. A `Network` is a system with no
    components. `to_frame` gives a row for each element, with its name, p and q.

    Examples
    --------
    >>> import symrel as sr
    >>> both = sr.connected(sr.read("path:2")) & sr.component("power", 0.999)
    >>> [element.name for element in both.system.elements]
    ['e1', 'power']
    """

    _components: Mapping[str, Component] = {}

    def __init__(self, components: Mapping[str, Component], network: Network | None = None) -> None:
        self._components, self._network = components, network

    @property
    def network(self) -> Network | None:
        """Its graph, or None if it has only components."""
        return self._network

    @cached_property
    def elements(self) -> tuple[Element, ...]:
        """All that can fail: the network's elements, and then the components."""
        own = (Element(name, part.p, part) for name, part in self._components.items())
        return (*(self.network.elements if self.network else ()), *own)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {element.name: number for number, element in enumerate(self.elements)}

    def with_probabilities(self, p: PerItem | None = None, *, q: PerItem | None = None) -> System:
        """A copy with other probabilities. `Event.on` moves an event to it.

        Parameters
        ----------
        p
            The probability of working: one for all elements, an array in the order of `elements`,
            or a mapping or Series from the names of some.
        q
            The probability of failure, in the same forms. An element gets a `p` or a `q`, not both.

        Raises
        ------
        InputError
            For an unknown name, an array of the wrong length, or a value that is no probability.
        """
        names = list(self._numbers)
        given = with_complements(
            as_mapping(p, names, "element"), as_mapping(q, names, "element"), "element"
        )
        if not isinstance(given, Mapping):
            given = {} if given is None else dict.fromkeys(names, given)
        values = [element.p for element in self.elements]
        for key, value in given.items():
            if (name := str(key)) not in self._numbers:
                raise InputError(f"There is no element {name!r}. {suggestion(name, names)}")
            values[self._numbers[name]] = as_probability(value, repr(name))
        return self._with_values(values)

    def _with_values(self, values: Sequence[Probability | None]) -> System:
        start = len(values) - len(self._components)
        pairs = zip(self._components.values(), values[start:], strict=True)
        components = {part.name: replace(part, p=p) for part, p in pairs}
        return System(components, self.network and self.network._with_values(values[:start]))

    def _with_parts(self, change: Callable[[Any], Any]) -> System:
        components = {name: change(part) for name, part in self._components.items()}
        return System(components, self.network and self.network._with_parts(change))

    def __eq__(self, other: object) -> bool:
        if type(other) is not System:
            return NotImplemented
        return self.network == other.network and self.elements == other.elements

    def __hash__(self) -> int:
        return hash(tuple(self._components))

    def __repr__(self) -> str:
        network = f" and {self.network!r}" if self.network else ""
        return f"<System of {counted(len(self._components), 'component')}{network}>"


def components_of(system: System) -> Mapping[str, Component]:
    """Those of its elements that lie outside its graph, by name."""
    return system._components


def top_event(system: System) -> str:
    """The name of its fault tree's top event, or nothing if it is no fault tree."""
    return next(
        (part.top for part in system._components.values() if isinstance(part, BasicEvent)), ""
    )


def is_once(system: System) -> bool:
    """Whether its probabilities are chances on one occasion, and not shares of the time."""
    first = next(iter(system.elements), None)
    return bool(first and _ONCE in first.part.traits) or bool(top_event(system))


def as_once(system: S) -> S:
    """The same, with probabilities that are such chances. The mark stays on all its copies."""
    return cast(
        "S", system._with_parts(lambda part: replace(part, traits={**part.traits, _ONCE: 1}))
    )


def numbers_of(system: System) -> Mapping[str, int]:
    """From each element's name to its place among the elements."""
    return system._numbers


def with_element_probabilities(system: S, values: Iterable[Probability | None]) -> S:
    """A copy with a new probability for each element, in their order."""
    return cast("S", system._with_values(list(values)))


def with_network(system: System, network: Network) -> System:
    """The same components beside another network."""
    return System(system._components, network) if system._components else network


def joined(systems: Iterable[System]) -> System:
    """One system with the elements of all. A name means the same element wherever it occurs."""
    first, *others = {id(system): system for system in systems}.values() or [System({})]
    if not others:
        return first
    network, components = first.network, dict(first._components)
    is_first_enough = True
    for other in others:
        if other.network is not None and other.network is not network:
            if network is not None and other.network != network:
                raise InputError("Only events of one network can be combined.")
            is_first_enough &= network is not None
            network = network or other.network
        for name, part in other._components.items():
            if (known := components.get(name)) is not part:
                components[name] = part if known is None else _one_of(known, part)
                is_first_enough &= components[name] is known
    if network is None:
        return first if is_first_enough else System(components)
    for name in [name for name in components if name in network._numbers]:
        own, p = network.elements[network._numbers[name]], components.pop(name).p
        if p is not None and p != own.p:
            raise _two_probabilities(name, own.p, p)
    return first if is_first_enough else with_network(System(components), network)


def _one_of(first: Component, second: Component) -> Component:
    """The one that says more. A bare name agrees with anything."""
    if None not in (first.p, second.p) and first.p != second.p:
        raise _two_probabilities(first.name, first.p, second.p)
    if first.traits and second.traits and dict(first.traits) != dict(second.traits):
        raise InputError(
            f"{first.name!r} has two failure models. One name is one component: make it once and "
            "use it again, or rename one."
        )
    if first.p is None and second.p is not None:
        first, second = second, first
    return first if first.traits or not second.traits else replace(second, p=first.p)


def _two_probabilities(name: str, *values: Probability | None) -> InputError:
    first, second = ("none" if p is None else exact_text(p) for p in values)
    return InputError(
        f"{name!r} has two probabilities, {first} and {second}. One name is one element: give it "
        "one probability, or rename one of the two."
    )
