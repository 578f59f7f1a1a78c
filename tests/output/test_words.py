"""A report in people's words."""

from dataclasses import replace

import networkx as nx
import pytest

import symrel as sr
from symrel.output.overview.claims import claim
from symrel.output.overview.page import page
from symrel.output.overview.tables import causes_table

RING = sr.Network([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]).with_probabilities(0.9)
ARCS = sr.Network(RING.links, directed=True)


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (sr.connected(RING, ["c", "a", "b"]), "c, a and b are connected"),
        (sr.connected(RING, ["a", "c"], max_hops=2), "a and c are connected within 2 hops"),
        (sr.connected(ARCS, ["c", "a"]), "c reaches a"),
        (sr.connected(ARCS), "a reaches all 3 other nodes"),
        (sr.supplied(RING, ["a", "b"], ["c"]), "c is supplied from a or b"),
        (sr.supplied(ARCS, ["a"], ["c", "d"], to_sources=True), "c and d reach a"),
        (sr.carried(RING, ["c"], 2, 1, sources=["a", "b"]), "a flow of 2 gets from a and b to c"),
        (sr.restored(RING, ["a", "c"]), "2 routes that share nothing lead from a to c"),
        (sr.protected(RING, ["a", "c"]), "the service from a to c works, with 1+1 protection"),
        (sr.system("pump & valve"), "the system works: pump & valve"),
    ],
)
def test_every_kind_of_event_names_its_ends(event, words):
    assert claim(event) == words


def test_nodes_groups_and_streets_have_their_names():
    links = [sr.Link(1, 2, 0.9, attributes={"name": "['High Street', \"King's Road\"]"})]
    net = sr.Network(links, [sr.Node(1, 0.8, {"label": "Hamburg"})], groups={"duct": (0.7, ["e1"])})
    assert [row[:2] for row in causes_table(sr.report(sr.connected(net)), 5).rows] == [
        ["duct (shared risk)", ""],
        ["Hamburg (node)", ""],
        ["e1", "High Street / King's Road, Hamburg - 2"],
    ]


def test_when_all_nodes_tie_none_is_a_main_cause():
    net = sr.Network.from_networkx(nx.circular_ladder_graph(6), p=0.9999, node_p=0.99)
    found = sr.report(sr.connected(net))
    assert causes_table(found, 5).rows[0][0] == "each of 12 nodes"
    text = page(found, "", {}, sr.Limits()).decode()
    assert "No cause stands out" in text
    assert not any(words in text for words in ("main cause", "node:", "e-5%", "e-6%", "e-7%"))


def test_estimates_that_tie_show_the_middle_one_and_no_rank():
    ring = sr.connected(sr.read("cycle:11", p=0.9))
    found = sr.report(ring)
    scattered = tuple(
        replace(own, criticality=0.15 + number / 1000, criticality_error=0.02)
        for number, own in enumerate(found.importance.elements)
    )
    estimated = replace(found.importance, elements=scattered, estimate=sr.estimate(ring))
    table = causes_table(replace(found, importance=estimated), 5)
    assert [row[:3] for row in table.rows] == [("each of 11 links", "", "15.5% ± 2.0%")]
