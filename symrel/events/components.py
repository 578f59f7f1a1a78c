"""The event that one thing works, and votes among events."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from datetime import timedelta
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from symrel.errors import InputError
from symrel.events.event import Event, Works, checked_event, combined
from symrel.model.arguments.lookup import element_name
from symrel.model.arguments.numbers import real_value, whole_number
from symrel.model.elements import NO_ATTRIBUTES, Attributes, Component
from symrel.model.failure import models
from symrel.model.failure.life import life_from
from symrel.model.failure.probability import Probability, from_p_or_q
from symrel.model.failure.repairs import as_hours
from symrel.model.network import checked_system
from symrel.model.system import System
from symrel.notation.text import suggestion
from symrel.typing import ValueLike

if TYPE_CHECKING:
    import networkx as nx

# From each keyword of a failure model to the trait that the readers give for it.
_TRAITS = {
    "mtbf": "life_mtbf",
    "failure_rate": "life_rate",
    "rate": "life_rate",
    "shape": "life_shape",
    "scale": "life_scale",
    "mttr": "mttr_hours",
    "exponent": "exponent",
    "coefficient": "coefficient",
}


def component(
    name: Hashable,
    p: ValueLike | None = None,
    *,
    q: ValueLike | None = None,
    **model: ValueLike | timedelta | None,
) -> Event:
    """The event that a component works: something that fails, and has no place in a graph.

    A component is known by its name, and may occur many times in an event. Structure, formulas and
    polynomials need no probability.

    Parameters
    ----------
    name
        Its name, which is taken as text.
    p
        The probability that it works: a number or an expression.
    q
        The probability that it fails. If both are given, they must add up to 1.
    **model
        A failure model, with times in hours or as durations:

        - `mtbf`, or `failure_rate` (also `rate`) per hour: an exponential life.
        - `mttr`: the mean time to repair. Without `p` and `q`, it makes q = MTTR / (MTBF + MTTR),
          or q = λr / (1 + λr) from a rate λ and the repair time r.
        - `shape` and `scale`: a Weibull life, for `lifetime`.
        - `exponent` and `coefficient`: c and a of q ~ a·h^c, for `asymptotics`.

    Returns
    -------
    Event
        The event that it works.

    Raises
    ------
    InputError
        For an empty name, an unknown keyword or a bad value. It is also raised when events are
        combined in which one name has two probabilities or two failure models.

    Examples
    --------
    >>> import symrel as sr
    >>> pump = sr.component("pump", mtbf=990, mttr=10)
    >>> sr.probability(pump | sr.component("spare", 0.9), exact=True)
    Fraction(999, 1000)
    """
    if not (text := str(name)) or name is None:
        raise InputError("A component needs a name.")
    works = from_p_or_q(p, q, f"Component {text!r}")
    try:
        traits = _traits(model) if model else NO_ATTRIBUTES
        works = _availability(traits) if works is None and model else works
    except InputError as error:
        raise error.at(f"Component {text!r}") from None
    return Works(System({text: Component(text, works, traits=traits)}), text)


def _traits(model: dict[str, Any]) -> Attributes:
    traits: dict[str, Any] = {}
    for key, value in ((key, value) for key, value in model.items() if value is not None):
        if key not in _TRAITS:
            raise InputError(f"there is no keyword {key!r}. {suggestion(key, _TRAITS)}")
        if key in ("mtbf", "mttr", "scale"):
            value = as_hours(value)
        elif key in ("rate", "failure_rate", "shape"):
            value = real_value(value, key)
        traits[_TRAITS[key]] = value
    if life_from({key.removeprefix("life_"): value for key, value in traits.items()}):
        traits["life_unit"] = "hours"
    return Attributes(traits)


def _availability(traits: Attributes) -> Probability | None:
    hours: Fraction | None = traits.get("mttr_hours")
    if hours is not None and "life_mtbf" in traits:
        return models.from_mtbf(traits["life_mtbf"], hours)
    if hours is not None and "life_rate" in traits:
        return models.from_rate(traits["life_rate"], hours)
    return None


def works(network: System | nx.Graph, name: Hashable) -> Event:
    """The event that one element works, whatever the others do.

    Divide by its probability to get a conditional probability.

    Parameters
    ----------
    network
        A network, or a system such as that of `read_components`.
    name
        A link, by its name or its two ends; a node, also as ``node:NAME``; a group, as
        ``group:NAME``; or a component. A link or a node that cannot fail always works.

    Returns
    -------
    Event
        The event that it works.

    Raises
    ------
    InputError
        If there is no such element, or if the two ends have parallel links.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.read("bridge")
    >>> sr.probability(sr.connected(net, ["1", "4"]) & ~sr.works(net, "e3"), exact=True)
    Fraction(9639, 100000)
    """
    system = checked_system(network)
    return Works(system, element_name(system, name))


def all_of(events: Iterable[Event]) -> Event:
    """The event that all of some events hold: blocks in series.

    Parameters
    ----------
    events
        The events. With none, it always holds.

    Returns
    -------
    Event
        The same as joining them with ``&``, but quicker to make from thousands.

    Raises
    ------
    InputError
        If they are of different networks, or give one name two probabilities.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.probability(sr.all_of(sr.component(name, 0.9) for name in "abc"), exact=True)
    Fraction(729, 1000)
    """
    parts = _events(events)
    return combined(len(parts), parts)


def any_of(events: Iterable[Event]) -> Event:
    """The event that one or more of some events hold: blocks in parallel.

    Parameters
    ----------
    events
        The events. With none, it never holds.

    Returns
    -------
    Event
        The same as joining them with ``|``, but quicker to make from thousands.

    Raises
    ------
    InputError
        If they are of different networks, or give one name two probabilities.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.probability(sr.any_of(sr.component(name, 0.9) for name in "abc"), exact=True)
    Fraction(999, 1000)
    """
    return combined(1, _events(events))


def at_least(k: int, events: Iterable[Event]) -> Event:
    """The event that k or more of some events hold: k out of n.

    Parameters
    ----------
    k
        How many must hold. With 0 it always holds, and with more than there are it never does.
    events
        The events. One that is listed twice counts twice.

    Returns
    -------
    Event
        The event that enough of them hold.

    Raises
    ------
    InputError
        If `k` is not a whole number from 0, or the events are of different networks, or give one
        name two probabilities.

    Notes
    -----
    Its sets are never listed, so the cost grows only with k times the number of events.

    Examples
    --------
    >>> import symrel as sr
    >>> print(sr.polynomial(sr.at_least(2, map(sr.component, "abc"))))
    3*p**2 - 2*p**3
    """
    return combined(whole_number(k, "k", 0), _events(events))


def _events(events: object) -> list[Event]:
    if isinstance(events, str) or not isinstance(events, Iterable):
        raise InputError(f"Give the events as a list, such as [a, b, c], not as {events!r}.")
    return list(map(checked_event, events))
