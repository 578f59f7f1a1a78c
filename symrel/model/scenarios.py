"""Scenarios, such as earthquakes: they exclude each other, and each has its own probabilities."""

import unicodedata
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from symrel.errors import InputError
from symrel.model.arguments.lookup import ElementKeys, element_name
from symrel.model.arguments.rows import Layout, Row, rows_of
from symrel.model.failure.probability import as_probability, from_p_or_q
from symrel.model.names import unused_name
from symrel.model.system import System, numbers_of, with_element_probabilities, with_network
from symrel.notation.numbers import exact_text

S = TypeVar("S", bound=System)

_LAYOUT = Layout(
    "scenarios",
    (("scenario",), ("probability", "chance"), ("element", "link", "id"), ("q",), ("p",)),
    needed=3,
    shares=("probability", "q", "p"),
)


class Scenario(NamedTuple):
    """`p` has the elements that work with another probability than their own, by name."""

    name: str
    probability: Fraction
    p: Mapping[str, Fraction]

    def applied(self, system: S) -> S:
        """The system as it is in this scenario."""
        values = (self.p.get(element.name, element.p) for element in system.elements)
        return with_element_probabilities(system, values) if self.p else system


ALWAYS = Scenario("", Fraction(1), {})


def checked_scenarios(
    system: System, given: Any, decimal: str | None = None
) -> tuple[Scenario, ...]:
    """Those of a table, or of a mapping from names to a probability and a mapping of p.

    Unless their probabilities add up to 1, a last one stands for none of them.
    """
    if isinstance(given, tuple) and all(isinstance(own, Scenario) for own in given):
        return given
    if isinstance(given, Mapping):
        given = [row for name, own in given.items() for row in _as_rows(str(name), own)]
    chances: dict[str, Fraction | None] = {}
    changes: dict[str, dict[str, Fraction]] = {}
    keys, places, spellings = ElementKeys(system), dict[str, str](), dict[str, str]()
    for row in rows_of(given, _LAYOUT, decimal):
        try:
            name = str(row.needed("scenario"))
            places.setdefault(name, row.place)
            if (other := spellings.setdefault(_loose(name), name)) != name:
                raise InputError(
                    f"{name!r} may be the scenario {other!r}. Spell it alike, or rename it."
                )
            chances[name] = _chance(row, name, chances.get(name))
            _add_change(row, system, keys, changes.setdefault(name, {}))
        except InputError as error:
            raise error.at(row.place) from None
    found = []
    for name, chance in chances.items():
        if chance is None:
            raise InputError(f"{places[name]}: the scenario {name!r} has no probability.")
        found.append(Scenario(name, chance, changes[name]))
    if (total := sum(own.probability for own in found)) > 1:
        raise InputError(
            f"The scenarios' probabilities add up to {exact_text(total)}, which is more than 1. "
            "Scenarios exclude each other: give two that can come together a scenario of their own."
        )
    rest = Scenario(unused_name("none of these", set(chances)), Fraction(1 - total), {})
    return (*found, rest) if total < 1 else tuple(found)


def _loose(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def _as_rows(name: str, given: Any) -> list[Row]:
    if not (isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[1], Mapping)):
        raise InputError(f"Give the scenario {name!r} as (probability, {{element: p}}).")
    place, first = f"The scenario {name!r}", {"scenario": name, "probability": given[0]}
    rows = (first | {"element": element, "p": p} for element, p in given[1].items())
    return [Row(place, cells) for cells in (first, *rows)]


def _number(value: object, what: str) -> Fraction:
    if not isinstance(number := as_probability(value, what), Fraction):
        raise InputError(f"{what} must be a number, not {value}")
    return number


def _chance(row: Row, name: str, earlier: Fraction | None) -> Fraction | None:
    if "probability" not in row.cells:
        return earlier
    chance = _number(row.cells["probability"], "the scenario's probability")
    if earlier not in (None, chance):
        raise InputError(f"{name!r} has the probability {exact_text(earlier)} above. Keep one.")
    return chance


def _add_change(row: Row, system: System, keys: ElementKeys, changes: dict[str, Fraction]) -> None:
    if not row.cells.keys() & {"element", "p", "q"}:
        return
    key = row.needed("element")
    is_name = str(key) in numbers_of(system)
    name = str(key) if is_name else element_name(system, key)
    if name not in keys and not name.startswith("node:"):
        raise InputError(f"the links of this network cannot fail, and so neither can {name!r}.")
    if (p := from_p_or_q(row.cells.get("p"), row.cells.get("q"), repr(name))) is None:
        raise InputError(f"{name!r} has no probability. Give it one in a column q or p.")
    if changes.setdefault(name, p := _number(p, repr(name))) != p:
        raise InputError(f"{name!r} has two probabilities in this scenario. Keep one.")


def with_exposed_nodes(system: System, scenarios: Sequence[Scenario]) -> System:
    """A node that fails only in some scenario becomes an element, which otherwise always works."""
    if not (network := system.network):
        return system
    named = {name for scenario in scenarios for name in scenario.p} - numbers_of(system).keys()
    nodes = {n: 1 for n in network.nodes if f"node:{network.node_name(n)}" in named}
    return with_network(system, network.with_probabilities(node_p=nodes)) if nodes else system
