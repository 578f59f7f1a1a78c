"""The comparison of protection schemes and scopes for one service."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypedDict, Unpack

from symrel.analysis.services.availability import Availability, availability
from symrel.errors import InputError
from symrel.events.connectivity import two_terminals
from symrel.events.protection.event import laid_out
from symrel.events.protection.schemes import Scheme
from symrel.events.protection.service import Service
from symrel.events.protection.wishes import SCOPES, NotApplicableError, Wishes
from symrel.limits import Budget, Limits
from symrel.model.network import Network, checked_network
from symrel.notation.text import suggestion
from symrel.notation.views import Tabulated
from symrel.typing import Nodes

if TYPE_CHECKING:
    import networkx as nx

SCHEMES = ("1+1", "2:1", "1:2", "(1:1)^2", "2:2")


class ProtectionKeywords(TypedDict, total=False):
    """The keywords of `protected` that fix a part of the layout."""

    route: Sequence[Hashable] | None
    segment: Sequence[Hashable] | None
    link: str | None
    node: Hashable
    cycle: Sequence[Hashable] | None
    working: Iterable[Sequence[Hashable]] | None
    backup: Iterable[Sequence[Hashable]] | None


@dataclass(frozen=True, repr=False)
class ProtectionTable(Tabulated, views="services"):
    """A service under each scheme in each scope, as `compare_protection` returns it.

    It prints as a table of unavailabilities, and `to_frame` has a row for each cell.

    Attributes
    ----------
    schemes, scopes
        The table's columns and its rows.
    results
        ``results[scheme, scope]`` is the `Availability` of a cell that can be laid out.
    reasons
        For each other cell, why it cannot.
    brief_reasons
        The same in a few words, as the table prints them.

    Examples
    --------
    >>> import symrel as sr
    >>> table = sr.compare_protection(sr.read("bridge"), ["1", "4"], ["1+1", "1:2"], "route")
    >>> table.results["1+1", "route"].availability, table.brief_reasons["1:2", "route"]
    (0.9639, 'only 2 routes')
    """

    schemes: tuple[str, ...]
    scopes: tuple[str, ...]
    results: Mapping[tuple[str, str], Availability]
    reasons: Mapping[tuple[str, str], str]
    brief_reasons: Mapping[tuple[str, str], str]


def compare_protection(
    network: Network | nx.Graph,
    terminals: Nodes | None,
    schemes: Iterable[str] = SCHEMES,
    scopes: Iterable[str] = SCOPES,
    *,
    exact: bool = False,
    limits: Limits | None = None,
    **wishes: Unpack[ProtectionKeywords],
) -> ProtectionTable:
    """The availability of a service under each protection scheme in each scope.

    Parameters
    ----------
    network
        The network.
    terminals
        The service's two ends.
    schemes
        One scheme or several, written as for `protected`.
    scopes
        One scope or several, as for `protected`. By default all six are compared.
    exact
        Whether numbers give fractions, and not floats.
    limits
        The most time, memory and terms for the whole table. See `Limits`.
    **wishes
        The keywords `route`, `segment`, `link`, `node`, `cycle`, `working` and `backup` of
        `protected`. Each counts only in the scopes that it is for.

    Returns
    -------
    ProtectionTable
        Each cell has its figures, or the reason why the scheme cannot be laid out in that scope.

    Raises
    ------
    InputError
        If there are not two terminals, or a scheme, a scope or a keyword is unknown.
    LimitError
        If the work would pass a limit.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.compare_protection(sr.read("bridge"), ["1", "4"], ["1+1", "1:2"], ["route", "node"])
    unavailability  1+1     1:2
    route           0.0361  only 2 routes
    node            0.0361  only 2 routes
    """
    budget, known = Budget(limits), list(vars(Wishes()))
    for name in wishes:
        if name not in known:
            raise InputError(f"There is no keyword {name!r}. {suggestion(name, known)}")
    network = checked_network(network)
    service = Service(network, two_terminals(network, terminals), Wishes(**wishes), budget)
    parsed = list(
        dict.fromkeys(map(Scheme.parse, [schemes] if isinstance(schemes, str) else schemes))
    )
    places = tuple(dict.fromkeys([scopes] if isinstance(scopes, str) else scopes))
    results, reasons, briefs = {}, {}, {}
    for scheme in parsed:
        for scope in places:
            key = scheme.name, scope
            try:
                event = laid_out(network, service, scheme, scope)
            except NotApplicableError as refusal:
                reasons[key], briefs[key] = str(refusal), refusal.brief
            else:
                results[key] = availability(event, exact=exact, limits=budget.limits)
    return ProtectionTable(
        tuple(scheme.name for scheme in parsed), places, results, reasons, briefs
    )
