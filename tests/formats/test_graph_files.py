import json
import re
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

import symrel as sr
from symrel.formats.detect import PARSERS
from tests.cli.running import result_of
from tests.networks import ROOT
from tests.strategies import examples

MANUAL = "".join(
    (ROOT / "docs" / "reference" / page).read_text("utf-8") for page in ("input.md", "formats.md")
)
BLOCKS = re.findall(r"^```([\w-]+)\n(.*?)^```", MANUAL, re.M | re.S)
SAMPLES = [(format, text) for format, text in BLOCKS if format in PARSERS]


@pytest.mark.parametrize(("format", "text"), SAMPLES, ids=[format for format, _ in SAMPLES])
def test_the_manuals_triangles_on_standard_input(format, text):
    assert result_of("info", "-", stdin=text)["format"] == format.replace("matrix", "table")
    counts = result_of("polynomial", "-", "--undirected", stdin=text)["counts"]
    assert counts == ["0", "0", "3", "1"]
    if "0.8" in text:
        # 0.9·0.8 + 0.8·0.7 + 0.9·0.7 − 2·0.9·0.8·0.7
        assert result_of("reliability", "-", "--exact", stdin=text)["reliability"] == 0.902


def test_the_manual_has_a_sample_of_each_format():
    assert PARSERS.keys() - dict(SAMPLES).keys() == {"edges", "xlsx", "components"}


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=examples(600))
@given(st.sampled_from(SAMPLES), st.data())
def test_a_damaged_file_never_crashes(read, sample, data):
    text = sample[1]
    start = data.draw(st.integers(0, len(text)))
    end = data.draw(st.sampled_from([start, start + 1, start + 7, len(text)]))
    damage = data.draw(st.text("\"'[]{}()<>,;:#%*=-0 \n\tx²é\0", max_size=3))
    with suppress(sr.InputError):
        assert read(text[:start] + damage + text[end:]).nodes


@pytest.mark.parametrize(
    "format", ["gml", "graphml", "json", "dot", "sndlib", "sndlib-xml", "geojson", "matpower"]
)
def test_a_truncated_file_is_refused(complaint, format):
    text = dict(SAMPLES)[format].rstrip()
    assert "truncated" in complaint(text[:-2], p=1)


ZOO = """
Creator "yFiles"
graph [
  Note "a [bracket] # and no comment"
  node [ id 0 label "S&#227;o Paulo &amp; R&D" ]
  node [ id 1 label "None" ]
  node [ id 2 label "None" graphics [ id 9 ] ]
  node [ id 3 label "" ]
  node [ id 4 ]
  edge [ source 0 target 1 id "e7" ]
  edge [ source 0 target 1 ]  # not declared a multigraph
  edge [ source 2 target 2 ]
]
"""


def test_topology_zoo_quirks(read, links):
    network = read(ZOO)
    assert links(ZOO) == ["0|1|None", "0|1|None", "2|2|None"]
    assert [link.name for link in network.links] == ["e7", "e2", "e3"]
    assert len(network.nodes) == 5
    assert sr.connected(network, ["São Paulo & R&D", 1]) == sr.connected(network, ["0", "1"])
    with pytest.raises(sr.InputError, match=r"'None' is ambiguous.*'1', '2'"):
        sr.connected(network, ["None"])


def node_link(graph):
    return [json.dumps(nx.node_link_data(graph, edges="links"))]


@pytest.mark.parametrize("lines", [nx.generate_gml, nx.generate_graphml, node_link])
def test_what_networkx_writes(read, lines):
    graph = nx.MultiGraph([(1, 2, {"p": 0.5}), (1, 2, {"p": 0.5}), (2, 3, {"q": 0.25})])
    graph.add_node(4)
    graph.add_node(3, p=0.5)
    network = read("\n".join(lines(graph)))
    assert network.nodes == ("1", "2", "3", "4")
    assert sr.probability(sr.connected(network, ["1", "3"])) == 0.75 * 0.75 * 0.5


def test_json_keeps_every_digit(read):
    network = read('{"links": [{"source": [0, 1], "target": 2, "p": 0.99999999999999999999}]}')
    assert network.nodes == ("(0, 1)", "2")
    assert (1 - network.links[0].p) * 10**20 == 1


def test_dot(links):
    text = """/* a -- z */ strict graph "G" {
      rankdir = LR; edge [p=0.5]
      a:port -- {b; "c" + " d"} // -- y
      subgraph s { edge [p="1/4"]; b -- e -- -1.5 [label=<<b>--</b>>] }
      b -- a [p=1]; e -- a
    }"""
    assert links(text) == ["a|b|1", "a|c d|1/2", "b|e|1/4", "e|-1.5|1/4", "e|a|1/2"]


def test_a_dot_subgraph_that_is_named_again(links):
    assert links("graph { subgraph s {c; d} a -- subgraph s {} }") == ["a|c|None", "a|d|None"]


def test_pajek(read, links):
    listed = "% a comment\r\n*vertices 4\r\n*edgeslist\r\n1 2 3\r\n2 1\r\n3 1\r\n"
    assert links(listed, both_directions="merge") == ["1|2|None", "1|3|None"]
    assert len(read(listed, both_directions="merge").nodes) == 4
    weighted = '*Network x\n*Vertices 2\n1 "a b" 0 0\n2 "c"\n*Arcs\n*Edges\n1 2 0.9\n'
    assert links(weighted, columns={"p": "weight"}) == ["a b|c|9/10"]
    assert links("*Vertices 2\n*Matrix\n0 1\n1 0\n") == ["1|2|None"]


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("A_\nBw\n", 2),
        ("graph one { a -- b } graph two { a -- b -- c -- a }", "two"),
        ("graph [ node [ id 0 ] ]\n" + dict(SAMPLES)["gml"], "2"),
        ("*Network a\n*Vertices 1\n*Edges\n*Network b\n" + dict(SAMPLES)["pajek"], "b"),
    ],
)
def test_several_graphs_ask_which(links, complaint, text, second):
    assert "holds 2 graphs. Choose one with --graph" in complaint(text)
    assert len(links(text, graph=second)) == 3
    assert "no graph '3'" in complaint(text, graph=3)


@pytest.mark.parametrize(
    "text",
    [
        "digraph { a -> b }",
        "graph [ directed 1 node [ id a ] node [ id b ] edge [ source a target b ] ]",
        '{"directed": true, "edges": [{"source": "a", "target": "b"}]}',
        "*Vertices 2\n1 a\n2 b\n*Arcs\n1 2\n",
    ],
)
def test_direction_is_never_dropped_silently(read, links, text):
    assert [link.directed for link in read(text).links] == [True]
    assert not read(text, undirected=True).directed
    assert links(text, undirected=True) == ["a|b|None"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: the node id '1' is used twice"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: the link ends at '2'"),
        ("graph [ " + "a [ " * 5000, "nesting"),
        ("graph { " + "{" * 5000, "nesting"),
        ("<graphml>" + "<a>" * 5000, "nesting"),
        ('{"edges": ' + "[" * 5000, "nesting"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("<!DOCTYPE html><html></html>", "raw file"),
        ('{"edges": [{"source": 1, "target": 2, "p": NaN}]}', "edges[0]: there is no probability"),
        ('{"name": "symrel"}', "not node-link"),
        ("*Vertices 999999999\n*Edges\n", "limit of 2,000,000"),
        (":~~~~~~~~", "limit of 2,000,000"),
    ],
    ids=lambda text: text[:24],
)
def test_bad_graph_files(complaint, text, message):
    assert message in complaint(text)


@pytest.mark.parametrize(
    ("name", "nodes", "trees"),
    [
        ("grid:3x3", 9, 192),
        ("complete:6", 6, 6**4),
        ("ladder:4", 8, 56),
        ("petersen", 10, 2000),
        ("cycle:2", 2, 2),
        ("wheel:5", 5, 45),
        ("bridge", 4, 8),
        ("backbone", 48, 1_096_704),
    ],
)
def test_named_graphs(name, nodes, trees):
    assert sr.polynomial(sr.connected(sr.read(name))).counts[nodes - 1] == trees


@pytest.mark.parametrize(
    ("name", "message"),
    [("grid:8", "grid:ROWSxCOLUMNS"), ("complete:99999", "limit"), ("peterson", "petersen")],
)
def test_bad_names(name, message):
    with pytest.raises(sr.InputError, match=message):
        sr.read(name)
