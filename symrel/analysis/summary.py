"""What a network is made of."""

from dataclasses import dataclass

from symrel.limits import Budget
from symrel.model.network import Network
from symrel.structure.graph import Graph, components
from symrel.structure.order import find_order, frontier_widths


@dataclass(frozen=True)
class Summary:
    """Counts. `parallel_links` leaves out the first of each bundle.

    The sweep's cost grows about fourfold with each node of `frontier_width`.
    """

    nodes: int
    links: int
    components: int
    failing_nodes: int
    isolated_nodes: int
    parallel_links: int
    loops: int
    links_without_probability: int
    frontier_width: int


def summarise(network: Network, budget: Budget) -> Summary:
    """The summary of a network."""
    graph = Graph.of(network)
    proper = [(u, v) for u, v in graph.ends if u != v]
    # Nothing is swept here, so a short search for the order will do.
    order = find_order(proper, budget, max_seconds=0.5)
    return Summary(
        nodes=graph.node_count,
        links=len(graph.ends),
        components=len(set(components(graph.node_count, proper))),
        failing_nodes=len(network.node_p),
        isolated_nodes=graph.node_count - len({node for ends in proper for node in ends}),
        parallel_links=len(proper) - len(set(map(frozenset, proper))),
        loops=len(graph.ends) - len(proper),
        links_without_probability=sum(element.p is None for element in network.elements),
        frontier_width=max(frontier_widths(proper, order), default=0),
    )
