"""What could be bought: a new link, or a better probability for an element that is there."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from symrel.errors import InputError
from symrel.model.arguments.amounts import amount, attribute
from symrel.model.arguments.arrays import is_pandas
from symrel.model.arguments.validation import checked_list
from symrel.model.elements import NO_ATTRIBUTES, Link
from symrel.model.failure.probability import as_probability, from_p_or_q, to_fraction
from symrel.model.names import unused_name
from symrel.model.network import Network, changed, usual_direction
from symrel.model.system import System, with_element_probabilities, with_network
from symrel.notation.text import suggestion
from symrel.typing import Exact, NumberLike

SPARE_P = "spare_p"
"""The trait that keeps a spare's own p, once its `p` is that of the pair."""
_DIGITS = 40


@dataclass(frozen=True)
class Candidate:
    """Something that `improve` may buy: a new link, a better element or a spare.

    With a `source` and a `target` it is a new link. Without them it gives a better `p` to an
    element that is there. The parameters are also its attributes, and `improve` checks them.

    Parameters
    ----------
    name
        The offer's name. With no ends and no `element`, it is also the element to upgrade: a link's
        or a component's name, ``node:NAME`` or ``group:NAME``. New links with no name are called
        ``new1``, ``new2``, … by their place.
    p
        Its probability of working, as a number. An upgrade's may not be below the present one.
    cost
        Its cost, in the unit of the budget.
    source, target
        The ends of a new link. Both must be nodes of the network.
    element
        The element to upgrade, so that several offers for it can each have a name of their own. Of
        those that are bought, only the best counts.
    spare
        Whether it stands beside its element, so that one of the two is enough. It has that
        element's p unless it is given its own.
    directed
        Whether a new link is one-way. By default it is like the network's links, and it must be
        given if those differ.
    groups
        The names of the shared-risk groups in which a new link lies, as a list or as text with
        ``;`` between them. The attribute is a tuple.
    attributes
        Other data of a new link, such as a ``capacity``.
    origin, traits
        What `read_candidates` keeps from a file, as for a `Link`.

    See Also
    --------
    read_candidates : The candidates in a table.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b", 0.9)]))
    >>> better = sr.Candidate("e1", p=0.95, cost=10)
    >>> second = sr.Candidate("second", p=0.9, cost=30, source="a", target="b")
    >>> sr.improve(up, [better, second], budget=30).chosen
    ('second',)
    """

    name: str = ""
    # These two stay as they were given, and are exact in a checked copy.
    p: Exact | Any = None
    cost: Exact | Any = 1
    source: Hashable | None = None
    target: Hashable | None = None
    element: str | None = field(default=None, kw_only=True)
    spare: bool = field(default=False, kw_only=True)
    directed: bool | None = field(default=None, kw_only=True)
    groups: tuple[str, ...] = field(default=(), kw_only=True)
    attributes: Mapping[str, Any] = field(default=NO_ATTRIBUTES, kw_only=True, compare=False)
    origin: str = field(default="", kw_only=True, compare=False, repr=False)
    traits: Mapping[str, Any] = field(
        default=NO_ATTRIBUTES, kw_only=True, compare=False, repr=False
    )

    if TYPE_CHECKING:

        def __init__(
            self,
            name: str = "",
            p: NumberLike | None = None,
            cost: NumberLike = 1,
            source: Hashable | None = None,
            target: Hashable | None = None,
            *,
            element: str | None = None,
            spare: bool = False,
            directed: bool | None = None,
            groups: Iterable[str] | None = (),
            attributes: Mapping[str, Any] | None = ...,
            origin: str = "",
            traits: Mapping[str, Any] = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        # As in a table's cell, text may name several groups.
        groups: Any = () if self.groups is None else self.groups
        names = groups.split(";") if isinstance(groups, str) else groups
        names = map(str, names if isinstance(names, Iterable) else [names])
        object.__setattr__(self, "groups", tuple(filter(None, map(str.strip, names))))
        if not isinstance(self.attributes, Mapping | None):
            raise InputError(
                f"A candidate's attributes must be a mapping, not {self.attributes!r}."
            )
        object.__setattr__(self, "attributes", self.attributes or NO_ATTRIBUTES)


def checked_candidates(system: System, given: Any) -> list[Candidate]:
    """Each with a name and exact numbers, and with either an `element` or two of the nodes."""
    if isinstance(given, str) or hasattr(given, "__fspath__"):
        raise InputError("Read a file of candidates with symrel.read_candidates first.")
    if is_pandas(given, "DataFrame"):
        given = [row.dropna().to_dict() for _, row in given.astype(object).iterrows()]
    items = given.links if isinstance(given, Network) else checked_list(given, "The candidates")
    candidates = list(map(_as_candidate, items))
    known = {element.name: element.p for element in system.elements}
    network = system.network
    taken = {
        *known,
        *(link.name for link in (network.links if network else ())),
        *(c.name for c in candidates),
    }
    checked: dict[str, Candidate] = {}
    for number, candidate in enumerate(candidates, 1):
        name = str(candidate.name or candidate.element or unused_name(f"new{number}", taken))
        place = f"{candidate.origin}: candidate" if candidate.origin else "Candidate"
        try:
            if (
                not (candidate.name or candidate.element)
                and candidate.source is candidate.target is None
            ):
                raise InputError("it has no id and no ends. Name an element, or a new link's ends.")
            if name in checked:
                raise InputError("its id is used twice. Give each its own, and name the element.")
            checked[name] = _checked(network, known, replace(candidate, name=name))
        except InputError as error:
            raise InputError(f"{place} {name!r}: {error}") from None
    return list(checked.values())


def _as_candidate(item: Any) -> Candidate:
    if isinstance(item, Candidate):
        return item
    if isinstance(item, Link):
        cost = attribute(item.attributes, "cost")
        own = Candidate(item.name, item.p, 1 if cost is None else cost, item.source, item.target)
        details = {name: getattr(item, name) for name in ("attributes", "origin", "traits")}
        return replace(own, directed=item.directed, **details)
    if isinstance(item, Mapping):
        cells = dict(item)
        name = str(cells.pop("id", cells.pop("name", "")))
        p = from_p_or_q(cells.pop("p", None), cells.pop("q", None), f"Candidate {name!r}")
        keys = ("cost", "source", "target", "element", "directed", "groups", "spare")
        own_cells = {key: cells.pop(key) for key in keys if key in cells}
        return Candidate(name, p, **own_cells, attributes=cells)
    if isinstance(item, tuple | list) and len(item) == 4:
        return Candidate("", item[2], item[3], item[0], item[1])
    raise InputError(f"{item!r} is no candidate: give a Candidate, or (source, target, p, cost).")


def _checked(network: Network | None, known: Mapping[str, Any], candidate: Candidate) -> Candidate:
    if candidate.p is None and candidate.spare:
        candidate = replace(candidate, p=known.get(candidate.element or candidate.name))
    if candidate.p is None:
        raise InputError("it has no probability. Give it p, q, or mtbf or failure_rate with mttr.")
    if not isinstance(p := as_probability(candidate.p, "its p"), Fraction):
        raise InputError("its p must be a number.")
    candidate = replace(candidate, p=p, cost=amount(candidate.cost, "its cost"))
    if (candidate.source is None) != (candidate.target is None):
        raise InputError("a new link needs both a source and a target.")
    if candidate.source is not None and (network is None or candidate.spare):
        raise InputError("a spare, and what is no part of a network, has no source and no target.")
    network = network or Network()
    ends = [network.find_node(n) for n in (candidate.source, candidate.target) if n is not None]
    element = candidate.element or candidate.name
    if ends and element not in known and not candidate.element:
        if network.perfect_links:
            raise InputError("the links of this network cannot fail, so it takes no new ones.")
        directed = usual_direction(network) if candidate.directed is None else candidate.directed
        if directed is None:
            raise InputError("some links are directed. Say in a column directed whether it is.")
        for group in set(candidate.groups).difference(group.name for group in network.groups):
            raise InputError(f"there is no group {group!r}.")
        return replace(candidate, source=ends[0], target=ends[1], directed=bool(directed))
    if element not in known and f"node:{element}" in known:
        element = f"node:{element}"
    if element not in known:
        advice = suggestion(str(element), known)
        raise InputError(f"it has no ends, and there is no element {element!r}. {advice}")
    link = next((link for link in network.links if link.name == element), None)
    if ends and (link is None or {link.source, link.target} != set(ends)):
        raise InputError(f"the network's {element!r} has other ends. Give a new link a new id.")
    if candidate.spare:
        # From here on, p is that of the pair.
        traits = {**candidate.traits, SPARE_P: p}
        candidate = replace(candidate, p=1 - (1 - p) * (1 - known[element]), traits=traits)
    elif known[element] is not None and p < known[element]:
        raise InputError(f"its p is below the one that {element!r} has. Mend it, or leave it out.")
    return replace(candidate, element=element, source=None, target=None)


def with_new_links(system: System, candidates: Iterable[Candidate], *, idle: bool) -> System:
    """With the new links among some checked candidates. If `idle`, they never work."""
    new = [candidate for candidate in candidates if candidate.element is None]
    if (network := system.network) is None:
        return system
    links = (
        Link(c.source, c.target, 0 if idle else c.p, c.name, c.attributes, c.origin, "", c.traits)
        for c in new
    )
    directed = (replace(k, directed=bool(c.directed)) for k, c in zip(links, new, strict=True))
    groups = [
        replace(group, links=(*group.links, *(c.name for c in new if group.name in c.groups)))
        for group in network.groups
    ]
    return with_network(system, changed(network, links=[*network.links, *directed], groups=groups))


def with_candidates(system: System, candidates: Sequence[Candidate]) -> System:
    """The system after some checked candidates are bought. Of those for one element, the best."""
    values = upgraded({element.name: element.p for element in system.elements}, candidates)
    better = with_element_probabilities(system, values.values())
    return with_new_links(better, candidates, idle=False)


def upgraded(values: Mapping[str, Any], candidates: Iterable[Candidate]) -> dict[str, Any]:
    """Some elements' probabilities after a purchase. They may be those of a scenario."""
    better = dict(values)
    for candidate in candidates:
        if (name := candidate.element) and name in values:
            p, spare = to_fraction(values[name], _DIGITS), candidate.traits.get(SPARE_P)
            new = candidate.p if spare is None else 1 - (1 - spare) * (1 - p)
            better[name] = new if new > to_fraction(better[name], _DIGITS) else better[name]
    return better
