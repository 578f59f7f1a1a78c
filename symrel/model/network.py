"""The immutable network."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symrel.errors import InputError, note
from symrel.model import networkx_graphs
from symrel.model.arguments.arrays import as_mapping
from symrel.model.arguments.validation import as_link, checked_links, checked_list, checked_node
from symrel.model.elements import Element, Group, Link, Node
from symrel.model.failure.assignment import (
    assign_links,
    assign_nodes,
    link_names,
    link_probabilities,
    with_complements,
)
from symrel.model.failure.probability import Probability
from symrel.model.groups import Groups, checked_groups
from symrel.model.names import NodeNames
from symrel.model.system import System
from symrel.notation.text import counted
from symrel.typing import Exact, Nodes, PerItem, ValueLike

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, init=False, repr=False)
class Network(System):
    """An immutable multigraph whose links, and some of whose nodes, fail independently.

    Its elements are the links, the nodes that have a probability, and the shared-risk groups.
    Parallel links, loops and isolated nodes are allowed. `read` makes one from a file.

    Parameters
    ----------
    links
        `Link` objects, or tuples ``(source, target)`` and ``(source, target, p)``. A node is any
        hashable value but None. Links with no name are called ``e1``, ``e2``, … in order.
    nodes
        Isolated nodes, and `Node` objects for the nodes that can fail or have attributes.
    perfect_links
        Whether the links never fail, so that only nodes and groups are elements.
    directed
        Whether every link leads only from its source to its target. Otherwise each `Link` says so
        itself, and a tuple works both ways.
    groups
        The shared-risk groups, as in `with_groups`.
    terminals
        The terminals that a file names. ``connected(net, net.terminals)`` asks about them.

    Attributes
    ----------
    links
        The links, each with its name and an exact probability or None.
    node_records
        A `Node` for each node, in the order of `nodes`.
    perfect_links
        Whether the links never fail.
    groups
        The shared-risk groups.
    terminals
        The terminals that were given or that the file names, or else None.

    Raises
    ------
    InputError
        For a value that is no probability, a link's name that is used twice, or a group or a
        terminal that names something unknown.

    Notes
    -----
    A probability is kept exactly. The float ``0.9`` is 9/10, and so are ``"9/10"`` and ``"90%"``.
    It may also be an expression, in SymPy or as text. `probability` needs numbers; structure,
    polynomials and asymptotics need no probabilities at all.

    A NetworkX graph may stand wherever a network does. `to_frame` gives a row for each link, with
    its id, ends, p, q and attributes.

    Examples
    --------
    >>> import symrel as sr
    >>> net = sr.Network([("a", "b", 0.9), ("a", "b", 0.8)], nodes=[sr.Node("b", 0.99)])
    >>> net
    <Network of 2 nodes (1 can fail) and 2 links>
    >>> [(element.name, str(element.p)) for element in net.elements]
    [('e1', '9/10'), ('e2', '4/5'), ('node:b', '99/100')]
    """

    links: tuple[Link, ...]
    node_records: tuple[Node, ...]
    perfect_links: bool
    groups: tuple[Group, ...]
    terminals: tuple[Hashable, ...] | None = None

    def __init__(
        self,
        links: Iterable[Link | tuple[Any, ...]] = (),
        nodes: Iterable[Node | Hashable] = (),
        *,
        perfect_links: bool = False,
        directed: bool = False,
        groups: Groups = (),
        terminals: Nodes | None = None,
    ) -> None:
        checked = checked_links(checked_list(links, "The links"), directed)
        records: dict[Hashable, Node] = {}
        for node in checked_list(nodes, "The nodes", text=True):
            record = checked_node(node if isinstance(node, Node) else Node(node))
            if records.setdefault(record.key, record) != record:
                raise InputError(f"Node {record.key!r} is given twice, with different p.")
        for link in checked:
            for end in (link.source, link.target):
                if end not in records:
                    records[end] = Node(end)
        object.__setattr__(self, "links", checked)
        object.__setattr__(self, "_was_made_directed", bool(directed))
        object.__setattr__(self, "node_records", tuple(records.values()))
        object.__setattr__(self, "perfect_links", perfect_links)
        object.__setattr__(self, "groups", checked_groups(groups, checked, self.find_node))
        if terminals is not None:
            found = dict.fromkeys(map(self.find_node, checked_list(terminals, "The terminals")))
            object.__setattr__(self, "terminals", tuple(found) or None)
        # Only the names of nodes and groups as elements hold a colon of their own.
        if any(":" in link.name for link in checked):
            for name, count in Counter(element.name for element in self.elements).items():
                if count > 1:
                    raise InputError(
                        f"A link and a node or a group are both called {name!r}. Rename the link."
                    )

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph,
        p: PerItem | None = None,
        node_p: PerItem | None = None,
        *,
        default_p: ValueLike | None = None,
    ) -> Network:
        """The network of a NetworkX graph of any kind.

        Where the arguments give no probability, the attribute ``p`` or ``q`` of an edge or a node
        counts. The edge attribute ``id`` names a link.

        Parameters
        ----------
        graph
            The graph. The edges of a directed one are directed, unless their attribute ``directed``
            is false.
        p, node_p, default_p
            As in `with_probabilities`. A mapping `p` may also be keyed by ``(u, v, key)``.

        Examples
        --------
        >>> import networkx as nx, symrel as sr
        >>> sr.Network.from_networkx(nx.petersen_graph(), p=0.9)
        <Network of 10 nodes and 15 links>
        """
        links, nodes, edges = networkx_graphs.parts(
            graph,
            link_p=p is None or isinstance(p, Mapping),
            node_p=node_p is None or isinstance(node_p, Mapping),
        )
        named = graph.graph.get("terminals")
        network = cls(
            links,
            nodes,
            perfect_links=bool(graph.graph.get("perfect_links")),
            terminals=[n for n in named if n in graph] if isinstance(named, tuple) else None,
        )
        if isinstance(groups := graph.graph.get("groups"), tuple):
            network = network.with_groups(group for group in groups if isinstance(group, Group))
        if isinstance(p, Mapping):
            aliases = dict(zip(edges, (link.name for link in network.links), strict=True))
            if not graph.is_directed():
                aliases |= {(v, u, *key): name for (u, v, *key), name in aliases.items()}
            p = link_probabilities(network.links, p, aliases)
        return network.with_probabilities(p, node_p, default_p=default_p)

    def to_networkx(self) -> nx.MultiGraph:
        """The network as a NetworkX graph, which `from_networkx` turns back.

        Returns
        -------
        networkx.MultiGraph
            A `MultiDiGraph` if any link is directed; a link that works both ways then has
            ``directed`` False. Edges are keyed by the link's name, and have its attributes, ``id``
            and the exact ``p``. The graph's attributes hold any ``groups``, ``terminals`` and
            ``perfect_links``.
        """
        graph = networkx_graphs.build(self.links, self.node_records)
        if self.perfect_links:
            graph.graph["perfect_links"] = True
        if self.groups:
            graph.graph["groups"] = self.groups
        if self.terminals:
            graph.graph["terminals"] = self.terminals
        return graph

    def with_probabilities(
        self,
        p: PerItem | None = None,
        node_p: PerItem | None = None,
        *,
        default_p: ValueLike | None = None,
        q: PerItem | None = None,
        node_q: PerItem | None = None,
    ) -> Network:
        """A copy with other probabilities. What is not given stays as it is.

        Parameters
        ----------
        p
            The links' probability of working: a number or an expression for all, an array in the
            order of `links`, or a mapping from some links, by name or as ``(source, target)``. A
            Series goes by its labels, unless they merely number its rows in rising order.
        node_p
            The same for the nodes, which then can fail.
        default_p
            The probability of the links that are still without one.
        q, node_q
            Probabilities of failure, in the same forms. They keep the digits of a tiny q. A link or
            a node gets a p or a q, not both.

        Raises
        ------
        InputError
            For an unknown link or node, an array of the wrong length, or a value that is no
            probability.

        Examples
        --------
        >>> import symrel as sr
        >>> sr.Network([("a", "b"), ("b", "c")]).with_probabilities(q=[1e-20, 0.5]).links[0].p
        Fraction(99999999999999999999, 100000000000000000000)
        """
        if all(value is None for value in (p, node_p, default_p, q, node_q)):
            return self

        def of_nodes(values: object) -> object:
            values = as_mapping(values, self.nodes, "node", self.find_node)
            if not isinstance(values, Mapping):
                return values
            return {self.find_node(key): value for key, value in values.items()}

        names = [link.name for link in self.links]
        p = with_complements(as_mapping(p, names, "link"), as_mapping(q, names, "link"), "link")
        node_p = with_complements(of_nodes(node_p), of_nodes(node_q), "node")
        links = assign_links(self.links, p, default_p)
        return changed(self, links=links, nodes=assign_nodes(self.node_records, node_p))

    def _with_values(self, values: Sequence[Probability | None]) -> Network:
        rest = iter(values)
        links = self.links if self.perfect_links else [replace(k, p=next(rest)) for k in self.links]
        nodes = [n if n.p is None else replace(n, p=next(rest)) for n in self.node_records]
        groups = [replace(group, p=next(rest)) for group in self.groups]
        return changed(self, links=links, nodes=nodes, groups=groups)

    def _with_parts(self, change: Callable[[Any], Any]) -> Network:
        links, nodes, groups = (
            list(map(change, parts)) for parts in (self.links, self.node_records, self.groups)
        )
        return changed(self, links=links, nodes=nodes, groups=groups)

    def with_groups(self, groups: Groups) -> Network:
        """A copy with these shared-risk groups in place of any earlier ones.

        Each is the element ``group:NAME``. When it fails, all its links are down.

        Parameters
        ----------
        groups
            `Group` objects, or a mapping from each name to its probability and its links.

        Examples
        --------
        >>> import symrel as sr
        >>> pair = sr.Network([("a", "b"), ("a", "b")]).with_groups({"duct": (0.99, ["e1", "e2"])})
        >>> [element.name for element in pair.elements]
        ['e1', 'e2', 'group:duct']
        """
        return changed(self, groups=groups)

    def with_links(
        self, links: Iterable[Link | tuple[Any, ...]], *, directed: bool | None = None
    ) -> Network:
        """A copy with more links. The failing nodes, the groups and all else stay.

        Parameters
        ----------
        links
            As for a new network. An end is a node of this network, by any name that `find_node`
            knows, or else a new node.
        directed
            Whether the tuples are directed. By default they are if all the links so far are. A
            `Link` says so itself, but True makes it directed too.

        Examples
        --------
        >>> import symrel as sr
        >>> sr.Network([("a", "b")], [sr.Node("b", 0.99)]).with_links([("b", "c", 0.9)])
        <Network of 3 nodes (1 can fail) and 2 links>
        """
        known, added = self._names.known_or_new, []
        usual = usual_direction(self)
        for given in checked_list(links, "The links"):
            link = as_link(given)
            if isinstance(given, Link):
                one_way, is_doubtful = bool(directed or link.directed), usual and not link.directed
            else:
                one_way, is_doubtful = bool(usual if directed is None else directed), usual is None
            if is_doubtful and directed is None:
                note(
                    f"The new link from {link.source!r} to {link.target!r} works both ways, unlike "
                    "others in this network. Say which is meant with directed=True or False."
                )
            added.append(
                replace(
                    link, source=known(link.source), target=known(link.target), directed=one_way
                )
            )
        return changed(self, links=[*self.links, *added])

    def without_links(self, names: Iterable[Hashable]) -> Network:
        """A copy without some links. The nodes, the groups and the other links' names stay.

        Parameters
        ----------
        names
            The links, each by its name or its two ends. Two ends mean all the links between them.

        Examples
        --------
        >>> import symrel as sr
        >>> sr.Network([("a", "b"), ("b", "c")]).without_links(["e1"])
        <Network of 3 nodes and 1 link>
        """
        keys = [names] if isinstance(names, str) else names
        gone = {name for own in link_names(self.links, keys) for name in own}
        return changed(
            self,
            links=[link for link in self.links if link.name not in gone],
            groups=[
                replace(group, links=tuple(name for name in group.links if name not in gone))
                for group in self.groups
            ],
        )

    @property
    def network(self) -> Network:
        """The network itself, since it is its own `System`."""
        return self

    @cached_property
    def directed(self) -> bool:
        """Whether any link has a direction."""
        return any(link.directed for link in self.links)

    @cached_property
    def nodes(self) -> tuple[Hashable, ...]:
        """The nodes: those that were listed, then the others as the links meet them."""
        return tuple(node.key for node in self.node_records)

    @property
    def node_p(self) -> dict[Hashable, Exact]:
        """The probability of each node that can fail."""
        return {node.key: node.p for node in self.node_records if node.p is not None}

    @cached_property
    def elements(self) -> tuple[Element, ...]:
        """All that can fail: the links, then the nodes that have a probability, then the groups."""
        links = () if self.perfect_links else self.links
        nodes = (node for node in self.node_records if node.p is not None)
        return (
            *(Element(link.name, link.p, link) for link in links),
            *(Element(f"node:{self.node_name(node.key)}", node.p, node) for node in nodes),
            *(Element(f"group:{group.name}", group.p, group) for group in self.groups),
        )

    def node_name(self, node: Hashable) -> str:
        """A node as text that no other node has. Results use this name.

        Parameters
        ----------
        node
            One of `nodes`.
        """
        return self._names.text[node]

    def find_node(self, name: Hashable) -> Hashable:
        """The one of `nodes` that a name means.

        Parameters
        ----------
        name
            The node itself, its text, or its label or its id in a file.

        Raises
        ------
        InputError
            If there is no such node, or if several share the label.
        """
        return self._names.find(name)

    @cached_property
    def _names(self) -> NodeNames:
        return NodeNames(self.node_records)

    def __repr__(self) -> str:
        failing = f" ({len(self.node_p):,} can fail)" if self.node_p else ""
        links = counted(len(self.links), "perfect link" if self.perfect_links else "link")
        if self.directed:
            links += f" ({sum(link.directed for link in self.links):,} directed)"
        if self.groups:
            links += f", with {counted(len(self.groups), 'group')}"
        return f"<Network of {counted(len(self.nodes), 'node')}{failing} and {links}>"


def node_label(network: Network, node: Node) -> str:
    """What people call a node. Unlike its name, that need not tell it from all others."""
    return str(
        node.attributes.get("label") or node.attributes.get("name") or network.node_name(node.key)
    )


def changed(network: Network, **parts: Any) -> Network:
    """A copy with other values for some of the arguments of `Network`."""
    own: dict[str, Any] = {
        "links": network.links,
        "nodes": network.node_records,
        "perfect_links": network.perfect_links,
        "groups": network.groups,
        "terminals": network.terminals,
    }
    own |= parts
    # With no link left to show it, the direction must be handed on.
    return Network(**own, directed=not own["links"] and bool(usual_direction(network)))


def usual_direction(network: Network) -> bool | None:
    """Whether a new link is directed, as all the others are; None if they differ."""
    if not network.links:
        return bool(vars(network).get("_was_made_directed"))
    ways = {link.directed for link in network.links}
    return ways.pop() if len(ways) == 1 else None


def checked_network(network: object) -> Network:
    """The argument, if it is a network; or the network of a NetworkX graph."""
    if isinstance(network, Network):
        return network
    if is_networkx(network):
        return Network.from_networkx(network)
    if isinstance(network, System) or network is None:
        raise InputError("This needs a network, with nodes and links, and not only components.")
    raise InputError(
        f"Expected a symrel Network or a NetworkX graph, not {type(network).__name__}. "
        "Make one with symrel.read."
    )


def checked_system(system: object) -> System:
    """The argument, if it is a system; or that of an event, or of a NetworkX graph."""
    system = getattr(system, "system", system)
    return system if isinstance(system, System) else checked_network(system)


def is_networkx(value: object) -> bool:
    """Whether it is a NetworkX graph. Whoever holds one has imported NetworkX."""
    module = sys.modules.get("networkx")
    return module is not None and isinstance(value, module.Graph)
