"""The unit that a family repeats, and those of the families that have a name."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from symrel.errors import InputError
from symrel.model.arguments.numbers import whole_number
from symrel.model.elements import Link
from symrel.model.network import Network
from symrel.notation.text import suggestion
from symrel.remedies import option

Links = Network | Iterable[Link | tuple[Any, ...]]

NAMES = (
    *("path", "cycle", "ladder", "prism", "mobius", "fan", "wheel"),
    *("grid3", "grid4", "grid5", "grid6", "complete"),
)
# Smaller rings have loops or parallel links.
LEAST_COPIES = {"prism": 3, "mobius": 2}


class Stage(NamedTuple):
    """Links and nodes that take over the rim `left`, and hand on the rim `right`."""

    links: Sequence[Link]
    nodes: Sequence[Hashable]
    left: Sequence[Hashable]
    right: Sequence[Hashable]
    terminal: Hashable = None


@dataclass(frozen=True, init=False)
class Unit:
    """Links that are repeated to make a family of networks, for `closed_form`.

    Each copy's `right` nodes are the next copy's `left` nodes. A node that has the same place in
    both lists, such as a hub, is shared by all the copies.

    Parameters
    ----------
    links
        One copy, as a `Network` or as the links for one. A link works with the symbol p, unless it
        has a number or a polynomial of its own. Where links are directed, the first of the `ends`
        must reach the other, or all nodes.
    left, right
        Two lists of equally many different nodes.
    start, end
        Further links, which hang on the first copy's left nodes and on the last copy's right nodes.
    ends
        The terminals from end to end: a node of the start, and one of the end. By default they are
        the first of `left` and the last of `right`, and in a ring the first and the last of `left`.
    first
        The number n of the member that has no copy. Each further member has one more.
    closed
        Whether the copies make a ring, in which the last right nodes are the first left nodes. For
        a ring with a twist, list the left nodes in the order in which the right ones meet them. A
        ring has at least one copy, and more if a right node is also a left one.

    Raises
    ------
    InputError
        If `left`, `right`, `ends` or `closed` do not fit the links, or if a network has failing
        nodes or groups. For failing nodes, give `closed_form` its `node_p`.

    Notes
    -----
    Each parameter is also an attribute. There `links`, `start` and `end` are networks, and `closed`
    is a bool.

    Examples
    --------
    >>> import symrel as sr
    >>> triangles = sr.Unit([("a", "b"), ("b", "c"), ("a", "c")], left=["a"], right=["c"])
    >>> triangles.network(3)
    <Network of 7 nodes and 9 links>
    >>> sr.Unit(triangles.links, ["a"], ["c"], closed=True).network(3)
    <Network of 6 nodes and 9 links>
    """

    links: Network
    left: tuple[Hashable, ...]
    right: tuple[Hashable, ...]
    start: Network
    end: Network
    ends: tuple[Hashable, Hashable]
    first: int
    closed: bool
    _seam: tuple[Hashable, ...]

    def __init__(
        self,
        links: Links,
        left: Sequence[Hashable],
        right: Sequence[Hashable],
        *,
        start: Links = (),
        end: Links = (),
        ends: tuple[Hashable, Hashable] | None = None,
        first: int = 0,
        closed: bool | Sequence[Hashable] = False,
    ) -> None:
        sides = [side for side in (left, right) if isinstance(side, list | tuple | range)]
        if (
            len(sides) < 2
            or not left
            or {len(left), len(right), len(set(left)), len(set(right))} != {len(left)}
        ):
            raise InputError("left and right must be lists of equally many different nodes.")
        if ends is not None and not (isinstance(ends, list | tuple) and len(ends) == 2):
            raise InputError(f"ends must be two nodes, not {ends!r}.")
        # A node that all the copies share needs no link in any.
        body = _network(links, [node for node in left if node in right])
        left, right = (tuple(map(body.find_node, side)) for side in (left, right))
        opening, closing = _network(start, left), _network(end, right)
        seam = _seam(closed, body, left, right)
        source, target = ends or (left[0], right[seam.index(left[-1]) if seam else -1])
        values = {
            "links": body,
            "left": left,
            "right": right,
            "start": opening,
            "end": closing,
            "ends": (opening.find_node(source), closing.find_node(target)),
            "first": whole_number(first, "first", 0),
            "closed": bool(seam),
            "_seam": seam,
        }
        vars(self).update(values)
        fewest_copies(self)

    def network(self, n: int) -> Network:
        """One member of the family. Its nodes are pairs of a copy's number and a name.

        Parameters
        ----------
        n
            The member, which has n − `first` copies.
        """
        return self._member(n)[0]

    def terminals(self, n: int) -> list[Hashable]:
        """The two ends of one member, as nodes of its `network`.

        Parameters
        ----------
        n
            The member.
        """
        return self._member(n)[1]

    def _member(self, n: int) -> tuple[Network, list[Hashable]]:
        copies = whole_number(n, "n", self.first + fewest_copies(self)) - self.first
        start, rest = _opening(self), _closing(self, copies, [(0, node) for node in self.left])
        network = Network([*start.links, *rest.links], [*start.nodes, *rest.nodes])
        return network, [start.terminal, rest.terminal]


def fewest_copies(unit: Unit) -> int:
    """A ring needs so many that none of its first left nodes is still at the rim, hubs apart."""
    if not unit.closed:
        return 0
    staying = {a for a, b in zip(unit.left, unit.right, strict=True) if a != b}
    for copies in range(1, len(unit.left) + 1):
        staying = {a for a, b in zip(unit.left, unit.right, strict=True) if b in staying}
        if not staying:
            return copies
    raise InputError("In a closed unit, a node that all copies share must keep its place.")


def stages(unit: Unit, copies: int) -> tuple[Stage, Stage, Stage]:
    """The start, one copy, and the end with so many copies before it.

    A ring carries its first left nodes along in the rim, until its last copies lead into them.
    """
    start = _opening(unit)
    pairs = zip(unit.left, unit.right, strict=True)
    carried = [(0, a) for a, b in pairs if unit.closed and a != b]
    rim: list[Hashable] = [(-1 if (0, node) in carried else 0, node) for node in unit.left]
    step = _copy(unit.links, 1, dict(zip(unit.left, rim, strict=True)), unit.right)
    end = _closing(unit, copies, rim)
    return (
        start._replace(right=[*carried, *start.right]),
        step._replace(left=[*carried, *rim], right=[*carried, *step.right]),
        end._replace(left=[*carried, *rim]),
    )


def rim_names(unit: Unit) -> list[str]:
    """For each place in the rim of `stages`."""
    pairs = zip(unit.left, unit.right, strict=True)
    return [*(f"first {a}" for a, b in pairs if unit.closed and a != b), *map(str, unit.left)]


def _copy(
    part: Network, number: int, given: dict[Hashable, Hashable], right: Sequence[Hashable]
) -> Stage:
    name: dict[Hashable, Hashable] = {node: (number, node) for node in part.nodes}
    name |= given
    links = [_between(link, name.__getitem__) for link in part.links]
    return Stage(links, list(name.values()), (), [name[node] for node in right])


def _between(link: Link, name: Callable[[Hashable], Hashable]) -> Link:
    return Link(name(link.source), name(link.target), link.p, directed=link.directed)


def _opening(unit: Unit) -> Stage:
    return _copy(unit.start, 0, {}, unit.left)._replace(terminal=(0, unit.ends[0]))


def _closing(unit: Unit, copies: int, rim: Sequence[Hashable]) -> Stage:
    parts = []
    for number in range(1, copies + 1):
        parts.append(_copy(unit.links, number, dict(zip(unit.left, rim, strict=True)), unit.right))
        rim = parts[-1].right
    last = _copy(unit.end, copies + 1, dict(zip(unit.right, rim, strict=True)), unit.ends[1:])
    seam = {node: (0, first) for node, first in zip(rim, unit._seam, strict=False)}

    def name(node: Hashable) -> Hashable:
        return seam.get(node, node)

    parts.append(last)
    links = [_between(link, name) for part in parts for link in part.links]
    nodes = [name(node) for part in parts for node in part.nodes]
    return Stage(links, nodes, (), (), name(last.right[0]))


def _seam(
    closed: object, body: Network, left: Sequence[Hashable], right: Sequence[Hashable]
) -> tuple[Hashable, ...]:
    """The first left node that each last right node is."""
    if isinstance(closed, bool):
        return tuple(left) * closed
    seam = tuple(map(body.find_node, closed)) if isinstance(closed, list | tuple) else ()
    if len(seam) != len(left) or set(seam) != set(left):
        raise InputError(f"closed must be True, False or the left nodes reordered, not {closed!r}.")
    if any(a == b != c for a, b, c in zip(left, right, seam, strict=True)):
        raise InputError("In a closed unit, a node that all copies share must keep its place.")
    return seam


def _network(links: Links, rim: Sequence[Hashable]) -> Network:
    given = links if isinstance(links, Network) else Network(links)
    if given.node_p or given.groups or given.perfect_links:
        raise InputError(
            "In a unit only links fail, one by one.",
            f"For failing nodes, give the family {option('node_p')}.",
            option="node_p",
        )
    return Network(given.links, [*rim, *given.nodes])


def _strip(width: int) -> Unit:
    left, right = ([f"{side}{row}" for row in range(width)] for side in "ab")
    links = [*zip(left, right, strict=True), *pairwise(right)]
    return Unit(links, left, right, start=list(pairwise(left)), first=1)


def named_unit(name: str) -> Unit:
    """n counts the nodes, or the columns of a strip or of a ring of rungs."""
    if strip := re.fullmatch(r"(?:grid|strip)[:-]?([1-9])(?:xn)?", name.lower()):
        return _strip(int(strip[1]))
    spoke = [("a", "b"), ("hub", "b")]
    match name.lower():
        case "path" | "ladder":
            return _strip(1 if name.lower() == "path" else 2)
        case "prism" | "mobius":
            links = [("a", "c"), ("b", "d"), ("c", "d")]
            seam = ["a", "b"] if name.lower() == "prism" else ["b", "a"]
            return Unit(links, ["a", "b"], ["c", "d"], closed=seam)
        case "cycle":
            return Unit(
                [("a", "b")], ["o", "a"], ["o", "b"], start=[("o", "a")], end=[("b", "o")], first=2
            )
        case "fan":
            return Unit(
                spoke, ["a", "hub"], ["b", "hub"], start=[("hub", "a")], ends=("a", "b"), first=2
            )
        case "wheel":
            start = [("o", "m"), ("m", "a"), *(("hub", node) for node in "oma")]
            sides = ["hub", "o", "a"], ["hub", "o", "b"]
            return Unit(spoke, *sides, start=start, end=[("b", "o")], first=4)
    advice = (
        f"A unit from a file needs {option('left')} and {option('right')}."
        if "." in name
        else suggestion(name, NAMES, len(NAMES))
    )
    raise InputError(f"There is no family {name!r}. {advice}")
