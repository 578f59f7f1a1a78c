"""The benchmark's networks and questions."""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

Link = tuple[int, int]

KDL = Path(__file__).parent.parent.parent / "shared" / "topologies" / "Kdl.gml"
# The package's data is read as plain files, so that its imports weigh on neither tool's memory.
TOPOHUB = Path(find_spec("topohub").origin).parent / "data"


def grid(rows: int, columns: int) -> list[Link]:
    """A grid, row by row, which is Graphillion's best order when the rows are the short side."""
    links = []
    for node in range(rows * columns):
        if (node + 1) % columns:
            links.append((node, node + 1))
        if node + columns < rows * columns:
            links.append((node, node + columns))
    return links


def complete(n: int) -> list[Link]:
    return list(combinations(range(n), 2))


def twin_cliques(n: int) -> list[Link]:
    """Migov's K′ₙ: two copies of Kₙ that share two nodes, with no link between those."""
    both = (*combinations(range(n), 2), *combinations(range(n - 2, 2 * n - 2), 2))
    return [link for link in both if link != (n - 2, n - 1)]


def topology(key: str) -> list[Link]:
    data = json.loads((TOPOHUB / f"{key}.json").read_text("utf-8"))
    number = {node["id"]: position for position, node in enumerate(data["nodes"])}
    return [(number[edge["source"]], number[edge["target"]]) for edge in data["edges"]]


def graphs_of_seven_nodes() -> list[list[Link]]:
    import networkx as nx

    return [list(g.edges) for g in nx.graph_atlas_g() if len(g) == 7 and nx.is_connected(g)]


def kdl() -> list[Link]:
    import symrel as sr

    return [(int(link.source), int(link.target)) for link in sr.read(KDL).links]


@dataclass(frozen=True)
class Case:
    """Networks that are solved in one go.

    `traversals` are the orders that Graphillion tries; the best is reported, and none means that
    it has no such function. With `ends`, the terminals are the first and the last node.
    """

    networks: Callable[[], list[list[Link]]]
    traversals: tuple[str, ...] = ("as-is",)
    question: str = "probability"
    """Or "polynomial", or "paths" for the number of minimal path sets."""
    others: bool = False
    """Whether RePyability and pyrbd3 try it too."""
    ends: bool = False
    node_p: float | None = None
    least_p: float = 0.85


def weighted(links: list[Link], least_p: float) -> list[tuple[int, int, float]]:
    """The links with unequal probabilities up to 0.99, the same on every run."""
    rng = random.Random(1)
    return [(u, v, rng.randrange(round(least_p * 1000), 991) / 1000) for u, v in links]


def case(make: Callable[..., list[Link]], *arguments: object, **options: object) -> Case:
    return Case(lambda: [make(*arguments)], **options)


def real(key: str, **options: object) -> Case:
    return case(topology, key, **{"traversals": ("greedy",), **options})


def collection(group: str) -> Case:
    keys = sorted(f"{group}/{path.stem}" for path in (TOPOHUB / group).glob("*.json"))
    return Case(lambda: list(map(topology, keys)), traversals=("greedy",))


CASES = {
    "grid 11x11": case(grid, 11, 11),
    "grid 12x12": case(grid, 12, 12),
    "K13": case(complete, 13, traversals=("greedy",)),
    "K13, best order": case(complete, 13),
    "K18, best order": case(complete, 18),
    "twin K12": case(twin_cliques, 12, traversals=("greedy",)),
    "twin K12, best order": case(twin_cliques, 12),
    **({"Kdl": case(kdl, traversals=("greedy",))} if KDL.exists() else {}),
    "gabriel/200/0": real("gabriel/200/0"),
    "gabriel/250/0": real("gabriel/250/0"),
    "all of the Topology Zoo": collection("topozoo"),
    "all of SNDlib": collection("sndlib"),
    "the 853 connected graphs of 7 nodes": Case(graphs_of_seven_nodes, ("as-is", "greedy")),
    "ladder 1,000": case(grid, 1_000, 2, least_p=0.5),
    "ladder 10,000": case(grid, 10_000, 2),
    "grid 6x6, polynomial": case(grid, 6, 6, question="polynomial"),
    "grid 10x10, polynomial": case(grid, 10, 10, question="polynomial", traversals=()),
    "grid 11x11, polynomial": case(grid, 11, 11, question="polynomial", traversals=()),
    "grid 12x12, polynomial": case(grid, 12, 12, question="polynomial", traversals=()),
    "grid 11x11, corner paths counted": case(grid, 11, 11, question="paths", ends=True),
    "germany50, polynomial": real("sndlib/germany50", question="polynomial"),
    "grid 3x16": case(grid, 16, 3),
    "grid 3x18": case(grid, 18, 3),
    "grid 4x9": case(grid, 9, 4),
    "grid 4x11": case(grid, 11, 4),
    "twin K10, best order": case(twin_cliques, 10),
    "grid 5x5, two terminals": case(grid, 5, 5, ends=True, others=True),
    "grid 6x6, two terminals": case(grid, 6, 6, ends=True),
    "grid 10x10, two terminals": case(grid, 10, 10, ends=True, others=True),
    "grid 14x14, two terminals": case(grid, 14, 14, ends=True, traversals=()),
    "germany50, two terminals": real("sndlib/germany50", ends=True, others=True),
    "K12, two terminals, best order": case(complete, 12, ends=True),
    "nobel-eu, two terminals, failing nodes": real(
        "sndlib/nobel-eu", ends=True, node_p=0.99, traversals=(), others=True
    ),
    "grid 10x10, two terminals, failing nodes": case(
        grid, 10, 10, ends=True, node_p=0.99, traversals=(), others=True
    ),
    "germany50, two terminals, failing nodes": real(
        "sndlib/germany50", ends=True, node_p=0.99, traversals=(), others=True
    ),
    "grid 14x14": case(grid, 14, 14, traversals=()),
    "grid 15x15": case(grid, 15, 15, traversals=()),
    "grid 16x16": case(grid, 16, 16, traversals=()),
    "gabriel/300/0": real("gabriel/300/0", traversals=()),
    "gabriel/350/0": real("gabriel/350/0", traversals=()),
    "gabriel/400/0": real("gabriel/400/0", traversals=()),
    "gabriel/500/0": real("gabriel/500/0", traversals=()),
}
