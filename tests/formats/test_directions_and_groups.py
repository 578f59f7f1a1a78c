from fractions import Fraction

import pytest

import symrel as sr
from tests.networks import BRIDGE


def ways(network):
    return [f"{link.source}{'>' if link.directed else '-'}{link.target}" for link in network.links]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("from,to\na,b\nb,a\n", {"directed": True}, ["a>b", "b>a"]),
        ("from,to,directed\na,b,yes\nb,c,no\nc,a,\n", {}, ["a>b", "b-c", "c-a"]),
        ("digraph { a -> b; b -> a; b -> c }", {}, ["a>b", "b>a", "b>c"]),
        ("digraph { a -> b; b -> a; b -> c }", {"both_directions": "merge"}, ["a-b", "b>c"]),
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", {}, ["1>2", "2-3"]),
        ("0 1 0\n0 0 1\n1 0 0\n", {"directed": True}, ["1>2", "2>3", "3>1"]),
        ("0 1 0\n1 0 1\n0 1 0\n", {"directed": True}, ["1>2", "2>1", "2>3", "3>2"]),
    ],
)
def test_directions(read, text, options, expected):
    assert ways(read(text, **options)) == expected


def test_a_direction_that_is_in_doubt(complaint):
    assert "line 2: 'directed' must be true or false" in complaint("from,to,directed\na,b,east\n")
    assert "--both-directions merge" in complaint("digraph { a -> b; b -> a }", undirected=True)
    assert "not both" in complaint("from,to\na,b\n", directed=True, undirected=True)


@pytest.mark.parametrize("format", ["csv", "graphml", "json"])
@pytest.mark.parametrize("last_is_directed", [True, False])
def test_directions_survive_writing(tmp_path, format, last_is_directed):
    links = [sr.Link(u, v, 0.9, directed=True) for u, v in ("ab", "ba")]
    network = sr.Network([*links, sr.Link("b", "c", 0.5, directed=last_is_directed)])
    sr.write(network, path := tmp_path / f"net.{format}")
    assert sr.read(path) == network


@pytest.mark.parametrize(
    "text",
    [
        "group,p,links\nduct,0.999,e1 e2\nfeed,0.9,e5\n",
        'SRLG;Unavailability;Members\nduct;0,001;"e1; e2"\nfeed;0,1;e5\n',
        "group,link,p\nduct,e1,99.9%\nfeed,e5,0.9\nduct,e2,\n",
        'name,links,mtbf,mttr\nduct,"e2,e1",999,1\nfeed,e5,9,1\n',
    ],
)
def test_tables_of_groups(tmp_path, text):
    (path := tmp_path / "groups.csv").write_text(text)
    groups = sr.read(BRIDGE, groups=path).groups
    assert groups == (
        sr.Group("duct", ("e1", "e2"), Fraction(999, 1000)),
        sr.Group("feed", ("e5",), Fraction(9, 10)),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duct,0.9,e1\n", "Begin with group,p,links"),
        ("group,p,links\n", "lists no groups"),
        ("group,p,links\nduct,0.9,e1 e9\n", "line 2: group 'duct': 'e9' is not a link"),
        ("group,p,links\nduct,0.9,\n", "line 2: the row has nothing in 'links'"),
        ("group,p,links\nduct,,e1\n", "has no probability"),
        ("group,p,links\nduct,0.9,e1\nduct,0.8,e2\n", "line 3: 'duct' has another probability"),
        ("group,p,links\nduct,0.9,e1,e2\n", "line 2: the row has 4 cells"),
        ("group,mtbf,links\nduct,900,e1\n", "in one way"),
    ],
)
def test_broken_tables_of_groups(tmp_path, text, message):
    (path := tmp_path / "groups.csv").write_text(text)
    with pytest.raises(sr.InputError, match=message):
        sr.read(BRIDGE, groups=path)


def test_groups_are_never_dropped_in_writing(tmp_path):
    with pytest.raises(sr.InputError, match="groups"):
        sr.write(sr.read(BRIDGE, groups={"duct": (0.9, ["e1"])}), tmp_path / "net.csv")
