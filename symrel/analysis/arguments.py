"""Checks on the arguments that several analyses share."""

from fractions import Fraction

from symrel.errors import InputError
from symrel.events.base import Event
from symrel.model.network import Network
from symrel.model.probability import exact_number
from symrel.text import suggestion

_SCOPES = ("links", "nodes", "all")


def checked_event(event: object) -> Event:
    """The argument, if it is an event."""
    if not isinstance(event, Event):
        raise InputError(
            f"Expected an event, not {type(event).__name__}. "
            "Make one with symrel.connected(network, terminals)."
        )
    return event


def whole_number(value: object, name: str, least: int) -> int:
    """The argument, if it is an integer of at least `least`."""
    number = getattr(value, "__index__", lambda: None)()
    if isinstance(value, bool) or number is None or number < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {value!r}.")
    return int(number)


def named_number(value: object, name: str) -> Fraction:
    """The argument as an exact number."""
    try:
        return exact_number(value)
    except InputError as error:
        raise InputError(f"{name}: {error}.") from None


def restricted(event: Event, over: str) -> Event:
    """The event when only the links, only the nodes, or all the elements can fail.

    In a network where no node has a probability, "nodes" means every node.
    """
    network = checked_event(event).network
    if over not in _SCOPES:
        raise InputError(f"over cannot be {over!r}. {suggestion(str(over), _SCOPES)}")
    if over == "all" or (over == "links" and not network.node_p):
        return event
    if over == "links":
        return event.on(Network(network.links, network.nodes, perfect_links=network.perfect_links))
    if not network.node_p:
        network = network.with_probabilities(node_p=1)
    return event.on(Network(network.links, network.node_records, perfect_links=True))
