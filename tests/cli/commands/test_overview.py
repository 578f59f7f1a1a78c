import pytest

from tests.cli.running import result_of, run
from tests.networks import BACKBONE


def test_info():
    result = result_of("info", BACKBONE)
    assert (result["nodes"], result["links"], result["components"]) == (48, 57, 1)


def test_info_shows_what_each_column_means(tmp_path):
    (tmp_path / "lines.csv").write_text(
        "UID,From Bus,To Bus,R,Perm OutRate,Duration\nA,1,2,0.1,1,24\n"
    )
    assert "--unit rate=per-year" in run("info", tmp_path / "lines.csv").stdout
    units = ("--unit", "rate=per-year", "--unit", "mttr=hours")
    assert result_of("info", tmp_path / "lines.csv", *units)["columns"] == {
        "UID": "id",
        "From Bus": "source",
        "To Bus": "target",
        "R": "not used",
        "Perm OutRate": "rate (per year)",
        "Duration": "mttr (hours)",
    }


def test_info_shows_the_plan():
    # Each corner of a grid is a series pair; the rest has no cut of one or two nodes.
    result = result_of("info", "grid:8x8")
    assert (result["reductions"], result["core_nodes"], result["width"]) == ({"series": 4}, 60, 8)
    assert result_of("info", "complete:40")["estimated_seconds"] > 1e6
    assert result_of("info", "ladder:50")["core_method"] == "none"


def test_the_report_of_the_bridge():
    result = result_of("report", "bridge", "-t", "1", "-t", "4")
    assert (result["reliability"], result["left_out"]) == (pytest.approx(0.97848), {})
    assert result["polynomial"]["coefficients"] == ["0", "0", "2", "2", "-5", "2"]
    assert (result["asymptotics"]["exponent"], result["asymptotics"]["coefficient"]) == ("2", "2")
    assert result["importance"]["elements"][-1]["birnbaum"] == pytest.approx(2 * 0.9**2 * 0.1**2)
    assert (
        result["bounds"]["unreliability_lower"]
        <= 0.02152
        <= result["bounds"]["unreliability_upper"]
    )


def test_it_fits_one_screen():
    lines = run("report", "backbone", "--node-p", "0.99994").stdout.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize(
    "more", [("--scheme", "1+1"), ("--restore", "2"), ("--p", "p"), ("--p", "0"), ("--p", "1")]
)
def test_every_kind_of_event_and_input_gets_a_page(tmp_path, more):
    assert (
        run("report", "bridge", "-t", "1", "-t", "4", *more, "-o", tmp_path / "r.html").exit_code
        == 0
    )
    assert (tmp_path / "r.html").read_text().endswith("</html>\n")


def test_the_report_ranks_by_the_share_of_downtime(tmp_path):
    # The node has the highest Birnbaum importance, and the link fails far more often.
    (path := tmp_path / "net.csv").write_text("source,target,p\na,b,0.99\na,b,0.99\n")
    options = path, "--node-p", "0.999999", "--mttr", 2
    result = result_of("report", *options)
    assert [cause["name"] for cause in result["causes"]] == ["e1", "e2", "node:a", "node:b"]
    assert result["causes"][0]["between"] == "a - b"
    assert result["importance"]["elements"][0]["name"] == "node:a"
    assert result_of("importance", *options, "--sort", "criticality")["elements"][0]["name"] == "e1"
    # A third link would cut the links' 1e-4 to 1e-6.
    assert result["fixes"][0]["saved"] == pytest.approx(0.99e-4 * 0.999999**2)
    assert "outage in" in result["answer"] or "outages a year" in result["answer"]


@pytest.mark.parametrize(
    ("level", "status", "words"), [("99%", 0, "is met"), ("99.7%", 1, "not met")]
)
def test_the_report_judges_a_level(level, status, words):
    result = run("report", "backbone", "--at-least", level)
    assert (result.exit_code, words in result.stdout.partition("\n\n")[0]) == (status, True)


@pytest.mark.parametrize(
    "more", [("--at-least", "2"), ("--mttr", "e9=1"), ("--candidates", "no.csv")]
)
def test_the_report_refuses_a_bad_wish(more):
    assert run("report", "bridge", *more).exit_code == 2


def test_the_report_says_why_a_service_never_works():
    text = run("report", "-", stdin="source,target,p\na,b,0.9\nc,d,0.9\n").stdout
    assert "even when nothing has failed: the network is in 2 separate parts" in text
