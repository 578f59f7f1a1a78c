"""What a network is made of."""

from dataclasses import dataclass

from symrel.model.network import Network
from symrel.model.system import System, components_of
from symrel.structure.graph import Graph, components


@dataclass(frozen=True)
class Summary:
    """The counts of what a network or system is made of, as the result of `report` holds them.

    Attributes
    ----------
    nodes, links
        The numbers of nodes and of links.
    components
        The connected components of the graph, with directions ignored.
    failing_nodes
        The nodes that have a probability, and so are elements.
    isolated_nodes
        The nodes with no link to another node.
    parallel_links
        The links that have the same ends and direction as an earlier one.
    loops
        The links from a node to itself.
    directed_links
        The one-way links.
    groups
        The shared-risk groups.
    links_without_probability
        The network's elements that have no probability.
    system_components
        The components of a block diagram or fault tree, which lie outside the graph.

    Examples
    --------
    >>> import symrel as sr
    >>> summary = sr.report(sr.connected(sr.read("bridge"))).summary
    >>> summary.nodes, summary.links, summary.components
    (4, 5, 1)
    """

    nodes: int
    links: int
    components: int
    failing_nodes: int
    isolated_nodes: int
    parallel_links: int
    loops: int
    directed_links: int
    groups: int
    links_without_probability: int
    system_components: int = 0


def summarise(system: System) -> Summary:
    """The summary of a system."""
    network = system.network or Network()
    graph = Graph.of(network)
    proper = [(u, v) for u, v in graph.ends if u != v]
    ways = zip(graph.ends, graph.one_way, strict=True)
    bundles = (ends if one_way else frozenset(ends) for ends, one_way in ways if ends[0] != ends[1])
    return Summary(
        nodes=graph.node_count,
        links=len(graph.ends),
        components=len(set(components(graph.node_count, proper))),
        failing_nodes=len(network.node_p),
        isolated_nodes=graph.node_count - len({node for ends in proper for node in ends}),
        parallel_links=len(proper) - len(set(bundles)),
        loops=len(graph.ends) - len(proper),
        directed_links=sum(graph.one_way),
        groups=len(graph.groups),
        links_without_probability=sum(element.p is None for element in network.elements),
        system_components=len(components_of(system)),
    )
