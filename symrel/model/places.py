"""Where a link lies, in the words that people use for its ends."""

import re
from collections.abc import Hashable, Iterable

from symrel.model.elements import Group, Link, Node
from symrel.model.network import Network, node_label
from symrel.model.system import System, components_of


def _labels(network: Network) -> dict[Hashable, str]:
    if "_labels" not in vars(network):
        vars(network)["_labels"] = {n.key: node_label(network, n) for n in network.node_records}
    labels: dict[Hashable, str] = vars(network)["_labels"]
    return labels


def place_of(
    network: Network, source: Hashable, target: Hashable, directed: bool | None, arrow: str = ">"
) -> str:
    """Two nodes as the ends of a link."""
    return f"{_labels(network)[source]} {arrow if directed else '-'} {_labels(network)[target]}"


def places_of(system: System, arrow: str = ">", *, with_streets: bool = True) -> dict[str, str]:
    """For each element the labels of its ends if it is a link, and a component's own label.

    A link that has a label or a name of its own, as a street does, has that before its ends.
    """
    places = {
        name: str(part.attributes.get("label", "")) for name, part in components_of(system).items()
    }
    if network := system.network:
        for link in network.links:
            ends = place_of(network, link.source, link.target, link.directed, arrow)
            street = street_of(link) if with_streets else ""
            places[link.name] = f"{street}, {ends}" if street else ends
    return {element.name: places.get(element.name, "") for element in system.elements}


def street_of(link: Link) -> str:
    """A link's label, or a name other than its id. OpenStreetMap's may be a list."""
    text = str(link.attributes.get("label") or link.attributes.get("name") or "")
    if text[:2] in ("['", '["') and text[-1] == "]":
        text = " / ".join(own[1] for own in re.findall(r"""(['"])(.*?)\1(?=[,\]])""", text))
    return "" if text == link.name else text


def shown_names(system: System) -> dict[str, str]:
    """Each element as people would call it: "Hamburg (node)" for `node:Hamburg`."""
    names = {}
    for element in system.elements:
        part, names[element.name] = element.part, element.name
        if isinstance(part, Node) and system.network:
            names[element.name] = f"{_labels(system.network)[part.key]} (node)"
        elif isinstance(part, Group):
            names[element.name] = f"{part.name} (shared risk)"
    return names


def places_title(system: System) -> str:
    """The heading of a column of places."""
    return "between" if system.network else "label"


def with_places(system: System, names: Iterable[str]) -> list[str]:
    """Some elements' names, each link's with its ends."""
    places, shown = places_of(system), shown_names(system)
    return [f"{name} ({places[name]})" if places[name] else shown[name] for name in names]
