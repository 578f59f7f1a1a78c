"""What the files of other programs mean: sources, demands, ends and what is left unused."""

import datetime
import json
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

import symrel as sr
from tests.cli.running import result_of, run
from tests.formats.test_field import FIELD, REAL, needs_real_files
from tests.networks import SHARED

CASE = """function mpc = c
mpc.bus = [1 3 0; 2 1 10; 3 1 20];
mpc.branch = [1 2 0 0 0 0 0 0 0 0 1; 2 3 0 0 0 7 0 0 0 0 1];
"""
TOWN = "[RESERVOIRS]\nr 1\n[JUNCTIONS]\na 0 2\nb 0 3 night\n[PIPES]\n1 r a 1 1 1\n"


def cells(network, name):
    return [node.attributes.get(name) for node in network.node_records]


@pytest.mark.parametrize(
    ("power", "status", "most", "least", "kind"),
    [
        (0, 1, 50, 0, "generator"),
        (5, 1, 0, 0, "generator"),
        (0, 1, "Inf", -9, "generator"),
        (0, 1, 0, 0, "bus"),
        (-9, 1, 0, -9, "bus"),
        (5, 0, 50, 0, "bus"),
    ],
)
def test_which_generators_supply(read, power, status, most, least, kind):
    rows = f"1 0 0 0 0 1 1 1 0 0; 3 {power} 0 0 0 1 1 {status} {most} {least}"
    assert cells(read(f"{CASE}mpc.gen = [{rows}];"), "kind") == ["generator", "bus", kind]


def test_matlab_strings(read):
    names = "mpc.bus_name = {\n'O''Hare 50% tap';  % it's one\n\"a}b\"; 'mpc.bus = [...';\n};"
    assert cells(read(CASE + names), "label") == ["O'Hare 50% tap", "a}b", "mpc.bus = [..."]


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("mpc.line3p = [1 2 3];", "mpc.line3p"),
        ("mpc = scale_load(2, mpc);", "replaces mpc"),
        ("mpc.branch(:, RATE_A) = 5;", "RATE_A"),
        ("mpc.bus(2, 3) = 5;", "mpc.bus(2, 3)"),
        ("mpc.gen(1, :) = [];", "mpc.gen(1, :)"),
        ("mpc.gencost = [1 2]; mpc.switch = []; mpc.branch(:, BR_R) = 1; x = mpc.bus';", ""),
    ],
)
def test_what_matpower_leaves_unused(read, notes, statement, named):
    read(CASE + statement)
    said = notes()
    assert named in said
    assert ("was not used" in said) == bool(named)


def test_dc_lines(ways):
    lines = "mpc.dcline = [1 3 1 0 0 0 0 1 1 0 9; 1 3 1 0 0 0 0 1 1 -9 0; 1 3 1 0 0 0 0 1 1 -9 9];"
    assert ways(CASE + lines, columns={"directed": "forward_only"}) == "1-2 2-3 1>3 3>1 1-3"


def test_mean_demands(read):
    patterns = "[PATTERNS]\n1 1 2\n1 6\nnight 0.5\nday 4\n"
    assert cells(read(TOWN + patterns), "demand") == ["6", "1.5", None]
    more = "[OPTIONS]\nPattern day\nDemand Model PDA\nDEMAND MULT 2\n[DEMANDS]\nb 1\nb -4 1\n"
    network = read(TOWN + patterns + more)
    assert cells(network, "demand") == ["16", "0", None]
    assert cells(network, "kind") == ["junction", "inflow", "reservoir"]


@pytest.mark.parametrize(
    ("more", "kept"),
    [
        ("[STATUS]\nP10 P3 Closed", "1 P4"),
        ("[STATUS]\nP2 CLOSED\nP2 Open\nP4 0", "1 P2 P4"),
        ("[STAT]\nP2 closed\n[CONTROLS]\nLINK P2 0.5 AT TIME 1", "1 P2 P4"),
        ("[STATUS]\nP2 closed\n[RULES]\nRULE 1\nIF X\nTHEN PIPE P2 SETTING IS 0", "1 P4"),
        (
            "[STATUS]\nP2 closed\n[RULES]\nRULE 1\nIF X\nTHEN PIPE P2 STATUS IS OPEN\nDISABLED",
            "1 P4",
        ),
    ],
)
def test_epanet_status(read, more, kept):
    network = read(f"{TOWN}P2 a b 1 1 1\nP4 a b 1 1 1\n{more}")
    assert " ".join(link.name for link in network.links) == kept


def test_the_remedy_for_a_shut_valve():
    assert len(sr.read(FIELD / "shut-valve.inp", out_of_service="closed").links) == 2


def test_unused_sections(read, notes):
    read(f"{TOWN}[PATTERNS]\nnight 1\n[BYPASSES]\n9 r b\n[LEAKAGE]\n[TIMES]\nDuration 1\n[END]")
    assert notes().count("\n") == 0
    read(f"{TOWN}[BYPASSES]\n9 r b\n")
    assert "[BYPASSES] was not used" in notes()
    link = {"from": "a", "to": "b"}
    read(json.dumps({"links": [link], "transformers": [link]}))
    assert "'transformers' was not used" in notes()


@pytest.mark.parametrize(
    "command",
    [
        "reliability",
        "report",
        "info",
        "polynomial",
        "cuts",
        "bounds",
        "pairs",
        "degrees",
        "supply --source a",
    ],
)
def test_every_command_says_that_the_terminals_are_apart(file, caplog, command):
    run(*command.split(), file("from,to\na,b\nc,d\ne,f\n"), "--p", "0.9")
    assert "apart even with everything working" in caplog.text
    assert "has 3 parts" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("reliability -t a -t b", ""),
        ("pairs -t c -t d", ""),
        ("supply --source a --source d", ""),
        ("reliability --source a --source d", ""),
        ("reliability -t b -t a --directed", "directions bar the way"),
    ],
)
def test_only_the_terminals_count(file, caplog, arguments, said):
    result_of(*arguments.split(), file("from,to\na,b\nc,d\n"), "--p", "0.9")
    assert said in caplog.text
    assert ("apart" in caplog.text) == bool(said)


def test_the_files_sources():
    path = FIELD / "inflow-junction.inp"
    # In the row w, a, b, t, both are supplied unless two of the three pipes fail.
    expected = 0.9**3 + 3 * 0.9**2 * 0.1
    found = result_of("reliability", path, "--p", "0.9", "--file-sources")["reliability"]
    assert found == pytest.approx(expected) == sr.probability(sr.supplied(sr.read(path, p=0.9)))


def test_unknown_ends_join_nothing(read, notes):
    network = read("from,to\na,Unknown\nUnknown,b\n", p=0.9)
    assert sr.probability(sr.connected(network, ["a", "b"])) == 0
    assert "a node of its own" in notes()
    assert len(read("id,source,target\n1,a,Unknown\n2,Unknown,b\n").nodes) == 3
    assert "read as one node" in notes()


def test_numbered_buses_are_no_phases(ways):
    assert ways("bus1,bus2\n1.1.2,1.1.3\n1.1.3,1.2.1\n") == "1.1.2-1.1.3 1.1.3-1.2.1"
    assert ways("from,to\na.1.2,b\na.3,b\n") == "a.1.2-b a.3-b"


def test_pgrouting(ways, read, tmp_path):
    table = "id,source,target,cost,reverse_cost\n1,a,b,1,1\n2,b,c,-1,1\n3,c,d,1,-1\n4,a,d,-1,-1\n"
    assert ways(table) == "a-b c>b c>d"
    for undirected in (False, True):
        sr.write(network := read(table, undirected=undirected), tmp_path / "out.csv")
        assert sr.read(tmp_path / "out.csv").links == network.links


@pytest.mark.parametrize("columns", [{}, {"id": ""}])
def test_a_three_winding_transformer_fails_as_one(columns):
    up = sr.connected(sr.read(FIELD / "trafo3w.graphml", p=0.9, columns=columns))
    assert sr.probability(up, exact=True) == Fraction(9, 10)
    assert (sr.asymptotics(up).coefficient, sr.asymptotics(up).exponent) == (1, 1)


def test_json_nodes_without_ids(ways):
    def graph(names, ends):
        nodes = [{"group": 1, "name": name} for name in names]
        return json.dumps({"nodes": nodes, "links": [{"source": ends[0], "target": ends[1]}]})

    assert ways(graph("ab", [1, 0])) == "1-0"
    assert ways(graph([1, 2], [2, 1])) == "2-1"
    with pytest.raises(sr.InputError, match="'c', which is not among"):
        ways(graph("ab", "ac"))


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("---\nname: lab\nlinks:\n  - [a, b]\n", "YAML"),
        ("name: lab\ntopology:\n  links:\n    - endpoints: [a, b]\n", "YAML"),
        ("- source: a\n  target: b\n", "YAML"),
        ("<mxGraphModel dx='1'><root/></mxGraphModel>", "draw.io"),
        ("<map version='1'>\n<node a='1'/>\n</map>\n", "XML"),
    ],
)
def test_other_formats_are_named(complaint, content, named):
    assert f"is {named}" in complaint(content).replace("a draw", "draw")


def workbook(path, rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, format in (formats or {}).items():
        book.active[cell].number_format = format
    book.save(path / "net.xlsx")
    return path / "net.xlsx"


@pytest.mark.parametrize(
    "format",
    ['General" days"', r"0.0\ \d\a\y\s", '[Blue]#,##0 "days"_);(0)', '"days: "0', "0 [$days]"],
)
def test_units_in_number_formats(tmp_path, format):
    path = workbook(
        tmp_path, [["from", "to", "mtbf", "mttr (h)"], ["a", "b", 3, 8]], {"C2": format}
    )
    assert sr.read(path).links[0].p == Fraction(9, 10)


def test_an_unknown_unit_in_a_format_is_not_dropped(tmp_path):
    rows = [["from", "to", "mtbf", "mttr"], [1, 2, 3, 8]]
    with pytest.raises(sr.InputError, match="Jahre"):
        sr.read(workbook(tmp_path, rows, {"A2": '"N"0', "C2": '0" Jahre"'}))


def test_text_beside_true_numbers(tmp_path):
    rows = [["from", "to", "mtbf", "mttr", "load"], ["a", "b", "12.500", 1.125, "3,5"]]
    with pytest.raises(sr.InputError, match="--decimal"):
        sr.read(workbook(tmp_path, rows))
    p = sr.read(workbook(tmp_path, rows), decimal=",").links[0].p
    assert p == 12_500 / Fraction("12501.125")
    rows[1][2:4] = 12.375, datetime.timedelta(hours=1)
    rows[0][2] = "mtbf (h)"
    assert sr.read(workbook(tmp_path, rows)).links[0].p == Fraction("12.375") / Fraction("13.375")


def test_a_decimal_comma_in_an_unused_column(complaint):
    assert "--decimal" in complaint("from\tto\tmtbf\tmttr\tload\na\tb\t12.500\t6\t3,5\n")


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize("kind", ["Int64", "Float64", "boolean", "object"])
@pytest.mark.parametrize("gap", [0, pd.NA])
def test_nullable_matrices(size, kind, gap):
    rows = [[1 if abs(i - j) == 1 else gap for j in range(size)] for i in range(size)]
    network = sr.read(pd.DataFrame(rows, dtype=object).astype(kind))
    assert [(k.source, k.target) for k in network.links] == [
        (str(n), str(n + 1)) for n in range(size - 1)
    ]


@needs_real_files
def test_net3s_demand():
    """The total is that of EPANET's toolkit."""
    result = sr.supply(sr.read(REAL / "Net3.inp", p=0.999), weights="demand")
    assert (round(result.total_weight), round(result.saidi_hours, 2)) == (10_948, 5.83)


@needs_real_files
@pytest.mark.parametrize(
    "arguments", [[REAL / "ky4.inp", "--file-sources"], [SHARED / "topologies" / "germany50.xml"]]
)
@pytest.mark.slow
def test_from_a_real_file_to_a_report(arguments):
    result = result_of("report", *arguments, "--failure-rate", "3/1000km/year", "--mttr", "12")
    assert 0 < result["unreliability"] < 0.01
    assert result["causes"]
