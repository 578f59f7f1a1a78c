"""What protection or restoration gains a service."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symrel.algebra.exact import Rationals
from symrel.analysis.formulas.formula import formula
from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import element_probabilities, probabilities
from symrel.bits import members
from symrel.engines.choose import AUTO, choose
from symrel.errors import InputError
from symrel.events.connectivity import Connected
from symrel.events.event import Event, checked_event
from symrel.events.protection.event import Protected
from symrel.events.protection.schemes import Scheme
from symrel.events.protection.service import Service
from symrel.events.protection.wishes import NotApplicableError, Wishes
from symrel.events.routed import Reaches, Restored
from symrel.limits import Budget, Limits
from symrel.model.failure.element_probabilities import has_symbols
from symrel.model.network import checked_network
from symrel.notation.numbers import YEAR_SECONDS
from symrel.notation.views import Tabulated
from symrel.structure.graph import Graph
from symrel.typing import Value

# An expression of fewer operations is quick to multiply out.
_SHORT = 60


@dataclass(frozen=True, repr=False)
class Availability(Tabulated, views="services"):
    """The figures of a protected or restored service, as `availability` returns them.

    They are floats, fractions with ``exact=True``, or SymPy expressions if the probabilities are
    symbolic.

    Attributes
    ----------
    event
        The service. A `Protected` one has its routes.
    availability, unavailability
        The probabilities that it works, and that it does not.
    downtime_seconds_per_year
        The unavailability times the seconds in a year of 365 days.
    unprotected_availability, unprotected_unavailability
        The same for the working routes alone. Under restoration, those are as many of the best
        routes as the service needs, which must then all work.
    independent_unavailability
        What the unavailability would be if the routes from end to end shared nothing. It is None
        under restoration.
    independence_error
        The unavailability less `independent_unavailability`: by how much independence overstates
        the availability. With several working routes and a weak fixed part it can be negative. It
        is None under restoration.
    obstacle
        Why a restored service can never work, or None.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.availability(sr.protected(sr.read("bridge"), ["1", "4"]), exact=True)
    >>> result.unprotected_unavailability, result.unavailability
    (Fraction(19, 100), Fraction(361, 10000))
    """

    event: Event
    availability: Value
    unavailability: Value
    downtime_seconds_per_year: Value
    unprotected_availability: Value
    unprotected_unavailability: Value
    independent_unavailability: Value | None
    independence_error: Value | None
    obstacle: str | None


def availability(
    event: Event, *, exact: bool = False, limits: Limits | None = None
) -> Availability:
    """The availability of a protected or restored service, beside that without protection.

    Parameters
    ----------
    event
        A service from `protected` or `restored`. A plain connection of two terminals counts as
        restoration with one route.
    exact
        Whether numbers give fractions, and not floats. Symbolic probabilities give expressions.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    Availability
        The availability and the downtime, with and without protection.

    Raises
    ------
    InputError
        If a probability is missing, or the event is of another kind. `probability` takes any.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    compare_protection : The same for several schemes and scopes.

    Notes
    -----
    Restoration with several routes needs a decision diagram of the whole network, which suits
    widths up to about seven.

    Examples
    --------
    Both routes need the two terminals, so they are not independent.

    >>> import symrel as sr
    >>> result = sr.availability(sr.protected(sr.read("bridge", node_p=0.99), ["1", "4"]))
    >>> print(f"{result.availability:.6f} {result.independence_error:.6f}")
    0.941637 0.012542
    """
    event = checked_event(event)
    network, budget = checked_network(event.network), Budget(limits)
    values, is_written = element_probabilities(network, exact), has_symbols(network)

    def works(links: Iterable[int]) -> Any:
        needed = members(Graph.of(network).needed_by(links))
        return math.prod((values[element] for element in needed), start=Fraction(1))

    def deliver(value: Any) -> Any:
        return value if is_written or value is None else delivered(value, exact=exact)

    if is_written:
        a, u = (formula(side, limits=budget.limits) for side in (event, ~event))
    elif isinstance(event, Protected):
        # Exactly, since the error of independence is a difference.
        up, down, total = choose(event, AUTO, budget)(event, Rationals(values), budget)
        a, u = Fraction(up, total), Fraction(down, total)
    else:
        _service_of(event)
        both = probabilities(event, exact=exact, digits=None, method=AUTO, limits=budget.limits)
        a, u = Fraction(both.holds), Fraction(both.fails)
    independent, error, obstacle = None, None, None
    if isinstance(event, Protected):
        scheme, fixed = Scheme.parse(event.scheme), event.layout.fixed_links
        routes = [(*fixed, *section.links) for section in event.layout.sections]
        unprotected = works(link for route in routes[: scheme.working] for link in route)
        independent = scheme.failure([1 - works(route) for route in routes])
        error = u - independent
        error = error.expand() if is_written and error.count_ops() < _SHORT else error
    else:
        ends, count = _service_of(event)
        try:
            best = Service(network, ends, Wishes(), budget).sections(ends, count, set(), [])
            unprotected = works(link for route in best for link in route.links)
        except NotApplicableError as refusal:
            unprotected, obstacle = Fraction(0), str(refusal)
    return Availability(
        event,
        deliver(a),
        deliver(u),
        deliver(u * YEAR_SECONDS),
        deliver(unprotected),
        deliver(1 - unprotected),
        deliver(independent),
        deliver(error),
        obstacle,
    )


def _service_of(event: Event) -> tuple[tuple[int, int], int]:
    """The ends of a restored service, and how many routes it needs."""
    is_plain = isinstance(event, Connected) or (
        isinstance(event, Reaches) and event.max_hops is None
    )
    if isinstance(event, Restored | Connected | Reaches) and len(event.terminals) == 2:
        source, target = (
            sorted(event.terminals) if isinstance(event, Connected) else event.terminals
        )
        if is_plain or isinstance(event, Restored):
            return (source, target), getattr(event, "routes", 1)
    raise InputError(f"Expected an event from protected or restored, not {event}. Use probability.")
