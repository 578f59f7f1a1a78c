"""The parts of a system: links, nodes, shared risks and components."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from symrel.typing import Exact, ValueLike


class Attributes(Mapping[str, Any]):
    """A read-only mapping that, unlike `MappingProxyType`, can be pickled."""

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        self._values = dict(values or {})

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values))


NO_ATTRIBUTES = Attributes()


def frozen(attributes: Mapping[str, Any]) -> Attributes:
    """The mapping, copied unless it is read-only already."""
    return attributes if type(attributes) is Attributes else Attributes(attributes)


@dataclass(frozen=True, slots=True)
class Link:
    """A link between two nodes of a `Network`.

    The parameters are also its attributes. A network checks its links, and holds copies that have a
    name and an exact `p`.

    Parameters
    ----------
    source, target
        Its ends: any hashable values but None. They may be the same node.
    p
        The probability that it works, in any form that `Network` takes, or None if it is unknown.
    name
        Its name as an element. Without one it is called ``e1``, ``e2``, … by its place.
    attributes
        Other data, such as a ``capacity`` or the further columns of a file.
    origin
        Where in a file it was read, for messages.
    doubt
        Why the file gave it no probability, for messages.
    traits
        What the reader made of other columns, such as ``exponent``, ``coefficient`` and
        ``mttr_hours``. Attributes of those three names serve too.
    directed
        Whether it leads only from its source to its target.

    Notes
    -----
    Links are equal if their ends, `p`, `name` and `directed` are.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([sr.Link("a", "b", 0.9, "main"), sr.Link("b", "c", directed=True)])
    >>> [(link.name, link.p, link.directed) for link in net.links]
    [('main', Fraction(9, 10), False), ('e2', None, True)]
    """

    source: Hashable
    target: Hashable
    p: Exact | None = None
    name: str = ""
    attributes: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    origin: str = field(default="", compare=False, repr=False)
    doubt: str = field(default="", compare=False, repr=False)
    traits: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    directed: bool = field(default=False, kw_only=True)
    kind: ClassVar[str] = "link"

    if TYPE_CHECKING:
        # p may be given in any form. It is exact in the copy that a network holds.
        def __init__(
            self,
            source: Hashable,
            target: Hashable,
            p: ValueLike | None = None,
            name: str = "",
            attributes: Mapping[str, Any] = ...,
            origin: str = "",
            doubt: str = "",
            traits: Mapping[str, Any] = ...,
            *,
            directed: bool = False,
        ) -> None: ...


@dataclass(frozen=True, slots=True)
class Node:
    """A node of a `Network`, with its probability and other data.

    The parameters are also its attributes. A network holds its nodes in `node_records`, with an
    exact `p`.

    Parameters
    ----------
    key
        The node as the links name it: any hashable value but None.
    p
        The probability that it works, in any form that `Network` takes. A node that has one, even
        1, can fail, and is the element ``node:NAME``. With None it never fails.
    attributes
        Other data, such as a ``label``, a ``kind`` or coordinates.
    traits
        What the reader made of a file's columns, as for a `Link`.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.Network([("a", "b")], nodes=[sr.Node("b", 0.99)]).node_p
    {'b': Fraction(99, 100)}
    """

    key: Hashable
    p: Exact | None = None
    attributes: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    traits: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    kind: ClassVar[str] = "node"

    if TYPE_CHECKING:

        def __init__(
            self,
            key: Hashable,
            p: ValueLike | None = None,
            attributes: Mapping[str, Any] = ...,
            traits: Mapping[str, Any] = ...,
        ) -> None: ...


@dataclass(frozen=True, slots=True)
class Group:
    """A shared-risk group, such as a duct: when it fails, all its links are down.

    It is the element ``group:NAME``, and its links can still fail on their own. The parameters are
    also its attributes. A network holds a copy with an exact `p`, and with the names of all its
    links in `links`.

    Parameters
    ----------
    name
        Its name, without ``group:``.
    links
        Its links, each by its name or its two ends. ``"node:NAME"`` stands for all the links of a
        node, also those that are added later.
    p
        The probability that it works, in any form that `Network` takes, or None if it is unknown.
    attributes
        Other data, such as the further columns of a file.
    origin
        Where in a file it was read, for messages.
    traits
        What the reader made of a file's columns, as for a `Link`.
    nodes
        The nodes whose links all belong to it. A network adds those that `links` names.

    Examples
    --------
    >>> import symrel as sr
    >>> duct = sr.Group("duct", ["e1", "e2"], 0.99)
    >>> net = sr.Network([("a", "b", 0.9), ("a", "b", 0.9)], groups=[duct])
    >>> sr.probability(sr.connected(net), exact=True)
    Fraction(9801, 10000)
    """

    name: str
    links: tuple[Hashable, ...]
    p: Exact | None = None
    attributes: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    origin: str = field(default="", compare=False, repr=False)
    traits: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    nodes: tuple[Hashable, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    kind: ClassVar[str] = "group"

    if TYPE_CHECKING:

        def __init__(
            self,
            name: str,
            links: Iterable[Hashable],
            p: ValueLike | None = None,
            attributes: Mapping[str, Any] = ...,
            origin: str = "",
            traits: Mapping[str, Any] = ...,
            *,
            nodes: Iterable[Hashable] = (),
        ) -> None: ...


@dataclass(frozen=True, slots=True)
class Component:
    """Something that can fail, and has no place in a graph. Its fields are those of a `Link`."""

    name: str
    p: Exact | None = None
    attributes: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    origin: str = field(default="", compare=False, repr=False)
    doubt: str = field(default="", compare=False, repr=False)
    traits: Mapping[str, Any] = field(default=NO_ATTRIBUTES, compare=False, repr=False)
    kind: ClassVar[str] = "component"


@dataclass(frozen=True, slots=True)
class BasicEvent(Component):
    """A leaf of the fault tree whose top event is `top`. It "works" while it has not occurred."""

    top: str = field(default="", compare=False, repr=False)
    kind: ClassVar[str] = "basic event"


Part = Link | Node | Group | Component


@dataclass(frozen=True, slots=True)
class Element:
    """One thing that can fail, as listed in the `elements` of a `Network` or a `System`.

    Elements fail independently, and are the variables of every event.

    Attributes
    ----------
    name
        A link's or a component's name, ``node:NAME`` or ``group:NAME``. Results use this name.
    p
        The probability that it works, as a fraction or a SymPy expression, or None if it is
        unknown.
    part
        The `Link`, `Node`, `Group` or component behind it. Its `kind` is ``"link"``, ``"node"``,
        ``"group"``, ``"component"`` or ``"basic event"``.

    Examples
    --------
    >>> import symrel as sr
    >>> first = sr.read("bridge").elements[0]
    >>> first.name, first.p, first.part.kind
    ('e1', Fraction(9, 10), 'link')
    """

    name: str
    p: Exact | None
    part: Part = field(default=Component(""), compare=False, repr=False)
