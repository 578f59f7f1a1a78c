"""Valves, switches, breakers, fuses and open ties: where a fault can be shut off."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple

from symrel.errors import InputError, note
from symrel.model.arguments.rows import Layout, Row, rows_of
from symrel.model.failure.repairs import as_hours
from symrel.model.network import Network
from symrel.model.system import is_once
from symrel.notation.text import suggestion
from symrel.remedies import option

_LAYOUT = Layout(
    "devices",
    (("link", "pipe", "line", "branch", "edge"), ("node", "bus", "junction"), ("kind", "type")),
    needed=2,
)


class Action(Enum):
    """What a device does after a fault."""

    ISOLATES = "is opened within the switching time"
    TRIPS = "opens at once"
    CLOSES = "is open, and is closed within the switching time"


_ACTIONS = {
    "valve": Action.ISOLATES,
    "switch": Action.ISOLATES,
    "breaker": Action.TRIPS,
    "fuse": Action.TRIPS,
    "open": Action.CLOSES,
}


class Device(NamedTuple):
    """It sits on a link, at the end that meets a node. Both are given by their names."""

    link: str
    node: str
    action: Action


@dataclass(frozen=True)
class Switching:
    """The devices, the `hours` until they are all set, and the caller's repair times.

    A device on a link that a network lacks, such as one that is yet to be bought, does nothing.
    """

    devices: tuple[Device, ...]
    hours: Fraction
    mttr: Any = None

    def has(self, action: Action) -> bool:
        """Whether any device does this."""
        return any(device.action is action for device in self.devices)

    @property
    def has_first_phase(self) -> bool:
        """Whether more is out before the switching than after it."""
        return self.has(Action.CLOSES) or (self.has(Action.TRIPS) and self.has(Action.ISOLATES))


def checked_switching(
    network: Network, devices: Any, hours: object, mttr: object, decimal: str | None = None
) -> Switching | None:
    """None if there are no devices."""
    if isinstance(devices, Switching):
        return devices
    if devices is None:
        if hours is not None:
            raise InputError(f"{option('switching_time')} needs {option('devices')}.")
        return None
    ends = {link.name: (link.source, link.target) for link in network.links}
    found = []
    for row in rows_of(devices, _LAYOUT, decimal):
        try:
            found.append(_device(row, network, ends))
        except InputError as error:
            raise error.at(row.place) from None
    switching = Switching(tuple(found), _checked_hours(0 if hours is None else hours), mttr)
    if is_once(network):
        if hours is not None:
            note("The switching time plays no part in chances on one occasion.")
        return switching
    if hours is None and switching.has_first_phase:
        raise InputError(
            "With these devices, more is out until the switching is done.",
            f"Say how long that takes, as in {option('switching_time', 1)}, in hours.",
            option="switching_time",
        )
    if hours is not None and not switching.has(Action.TRIPS):
        note(
            "No device is a breaker or a fuse, so a fault shuts only its own zone, from the start."
        )
    return switching


def _device(row: Row, network: Network, ends: dict[str, Any]) -> Device:
    link, kind = str(row.needed("link")), str(row.cells.get("kind", "valve"))
    if link not in ends:
        raise InputError(f"there is no link {link!r}. {suggestion(link, ends)}")
    if kind.casefold() not in _ACTIONS:
        raise InputError(f"there is no kind of device {kind!r}. {suggestion(kind, _ACTIONS)}")
    if (node := network.find_node(row.needed("node"))) not in ends[link]:
        first, second = map(network.node_name, ends[link])
        raise InputError(
            f"the link {link!r} does not touch the node {network.node_name(node)!r}. Its ends are "
            f"{first!r} and {second!r}."
        )
    return Device(link, network.node_name(node), _ACTIONS[kind.casefold()])


def _checked_hours(given: object) -> Fraction:
    try:
        hours = as_hours(given)
    except InputError as error:
        raise InputError(f"The switching time: {error}.") from None
    if not isinstance(hours, Fraction):
        raise InputError(f"The switching time must be a number of hours, not {given!r}.")
    return hours
