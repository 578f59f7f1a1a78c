from fractions import Fraction

import pytest

import symrel as sr


@pytest.fixture
def files(tmp_path):
    (tmp_path / "links.csv").write_text("source,target,q\na,b,1e-30\nb,c,\n")
    (tmp_path / "nodes.csv").write_text("node,p\nb,0.5\n")
    return tmp_path / "links.csv", tmp_path / "nodes.csv"


def test_links_nodes_and_gaps(files):
    links, nodes = files
    network = sr.read(links, nodes=nodes, default_p=0.25)
    assert {element.name: element.p for element in network.elements} == {
        "e1": 1 - Fraction(1, 10**30),
        "e2": Fraction(1, 4),
        "node:b": Fraction(1, 2),
    }
    assert [element.p for element in sr.read(links, p=1, node_p=0).elements] == [1, 1, 0, 0, 0]


def test_a_missing_probability_names_its_line_when_it_is_needed(files):
    up = sr.connected(sr.read(files[0]))
    assert sr.polynomial(up).counts == [0, 0, 1]
    with pytest.raises(sr.InputError, match=r"links\.csv, line 3.*--default-p"):
        sr.probability(up)
