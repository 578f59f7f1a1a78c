"""Loads, demands, scenarios and devices, from files to a screen and a page."""

import io
import re

import pandas as pd
import pytest

import symrel as sr
from tests.cli.running import error_of, result_of, run
from tests.networks import ROOT

FILES = {
    "net.csv": "id,source,target,p,mttr_hours\nmain,s,a,0.9,10\nspur,a,b,0.8,10\n",
    "loads.csv": "node,customers\na,10\nb,100\n",
    "demands.csv": "source,target,weight,at_least\ns,a,1,85%\ns,b,3,0.8\n",
    "offers.csv": "id,source,target,p,cost\ntwin,a,b,0.8,2\nring,s,b,0.5,3\nmain,,,0.95,1\n",
    "quakes.csv": "scenario,probability,element,q\nsmall,10%,spur,0.5\n"
    "big,0.01,spur,1\nbig,,main,1\n",
    "valves.csv": ",link,node\n0,spur,b\n",
    "ways.csv": "source,target,p,capacity\nh,a,0.9,5\na,h,0.5,5\ng,a,0.8,5\n",
}
LOADS = "net.csv", "--source", "s", "--nodes", "loads.csv", "--weight", "customers"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_loads_by_their_customers():
    # a is out with 0.1, and b with 0.28. With a perfect spur b would be out with 0.1.
    data = result_of("importance", *LOADS)
    assert (data["expected_unserved"], data["total_weight"]) == pytest.approx((29, 110))
    shares = {element["name"]: element["criticality"] for element in data["elements"]}
    assert shares == pytest.approx({"spur": 18 / 29, "main": 9 / 29})
    screen = " ".join(run("report", *LOADS).output.split())
    assert "a load is supplied from s, averaged over 2 loads by customers" in screen
    assert "the downtime is 254,000 hours a year" in screen


def test_what_fails_although_all_works_is_named(files):
    (files / "net.csv").write_text("id,source,target,p\nmain,s,a,0.9\nspur,c,b,0.8\n")
    # Of 10 * 0.1 + 100 * 1 customers that are lost, b has 100.
    assert "no service for 1 load: b. That is 99% of" in " ".join(
        run("report", *LOADS).stdout.split()
    )
    apart = run("report", "net.csv", "-t", "s", "-t", "b", "--scenarios", "quakes.csv")
    assert "It fails even when nothing has failed: the network is in 2" in apart.stdout


def test_a_load_behind_an_open_tie_has_no_outages(files):
    (files / "valves.csv").write_text("link,node,kind\nspur,a,open\n")
    screen = run("report", *LOADS, "--devices", "valves.csv", "--switching-time", "1").stdout
    assert "no service for 1 load: b." in screen
    assert "of 10 hours each" in screen


@pytest.mark.slow
def test_a_refusal_recommends_only_what_takes_a_sum():
    net = sr.read("grid:30x30", p=0.9)
    first, *loads = net.nodes
    total = sr.weighted([sr.supplied(net, [first], [load]) for load in loads[-2:]])
    limits = sr.Limits(seconds=0.5)
    for ask in (
        sr.probability,
        sr.importance,
        lambda _, limits: sr.supply(net, [first], limits=limits),
    ):
        with pytest.raises(sr.LimitError, match="estimate") as refusal:
            ask(total, limits=limits)
        assert set(refusal.value.analyses) <= {"estimate"}


def test_a_missed_level_sets_the_exit_status():
    for command in ("reliability", "estimate", "importance", "report"):
        result = run(command, "net.csv", "--demands", "demands.csv")
        assert (result.exit_code, "missed for 1 demand: s - b." in result.output) == (1, True)


def test_the_cheapest_set_that_meets_each_demand():
    # Raising the main leaves s - b at 0.76, and the twin brings it to 0.864.
    data = result_of("improve", "net.csv", "--demands", "demands.csv", "--candidates", "offers.csv")
    assert (data["chosen"], data["meets"], data["proved"]) == (["twin"], True, True)
    assert [own["reliability"] for own in data["services"]] == pytest.approx([0.9, 0.864])


def test_scenarios_are_chances():
    arguments = "net.csv", "-t", "s", "-t", "b", "--scenarios", "quakes.csv"
    data = result_of("reliability", *arguments, "--exact")
    assert data["exact"]["unreliability"] == "1571/5000"  # 0.1·0.55 + 0.01 + 0.89·0.28
    assert [own["name"] for own in data["scenarios"]] == ["small", "big", "none of these"]
    assert "The chance that the service fails is 31.4%." in run("report", *arguments).output
    nodes = result_of("supply", "net.csv", "--source", "s", "--scenarios", "quakes.csv")["nodes"]
    assert nodes[0]["unreliability"] == pytest.approx(0.3142)
    assert nodes[0]["downtime_minutes_per_year"] is None


def test_a_scenario_may_name_a_link_that_is_on_offer(files):
    (files / "quakes.csv").write_text(FILES["quakes.csv"] + "small,,twin,0.9\n")
    arguments = "-t", "s", "-t", "b", "--scenarios", "quakes.csv"
    ranking = result_of("improve", "net.csv", *arguments, "--candidates", "offers.csv")["ranking"]
    (files / "net.csv").write_text(FILES["net.csv"] + "twin,a,b,0.8,10\n")
    fresh = result_of("reliability", "net.csv", *arguments)["unreliability"]
    assert {g["name"]: g["unreliability"] for g in ranking}["twin"] == pytest.approx(fresh)


@pytest.mark.parametrize(
    "command",
    [
        "reliability",
        "estimate",
        "importance",
        "improve --budget 1",
        "report --at-least 0.9 -o page.html",
        "bounds --at-least 0.5",
        "supply --source s",
        "pairs",
    ],
)
def test_nothing_that_happens_once_is_worded_as_time(command, files):
    name, *rest = command.split()
    output = run(name, "net.csv", "--once", *rest).output
    page = (
        re.sub("<style.*?</style>", "", (files / "page.html").read_text(), flags=re.S)
        if "-o" in rest
        else ""
    )
    assert output
    assert not re.search(r"downtime|\byear|availability|outages", output + page)


def test_json_has_no_minutes_for_what_happens_once():
    gain = result_of("improve", "net.csv", "--once")["ranking"][0]
    assert (gain["saved"], gain["saved_minutes_per_year"]) == (pytest.approx(0.144), None)


def test_a_purchase_that_is_not_shown_or_not_enough_says_so():
    tree = ROOT / "examples/trees/cooling.xml"
    assert "left out. It needs --candidates." in run("report", tree, "--budget", 1).output
    output = run("improve", "net.csv", "--candidates", "offers.csv", "--at-least", 0.999).output
    assert "none that may be bought meets the level" in output


def test_a_table_of_valves_opens_as_pandas_writes_it():
    # The spur's only valve is at b, so its break shuts a too.
    nodes = result_of("supply", "net.csv", "--source", "s", "--devices", "valves.csv")["nodes"]
    assert {own["name"]: own["reliability"] for own in nodes} == {"s": 1, "a": 0.72, "b": 0.72}
    output = run("report", *LOADS, "--devices", "valves.csv").output
    assert re.search(r"^spur +a - b +64.3%", output, re.M)
    assert "devices that fail to act" in output
    numbered = sr.read(io.StringIO("id,source,target,p\n10,1,2,0.9\n11,2,3,0.8\n"))
    valves = pd.DataFrame({"link": [11], "node": [3]})
    assert sr.supply(numbered, ["1"], devices=valves)["2"].reliability == pytest.approx(0.72)


def test_one_way_links_say_which_way_is_asked():
    arguments = "ways.csv", "--directed", "--source", "h"
    for more, r, way in (([], 0.9, "from a source"), (["--to-sources"], 0.5, "from each node")):
        assert result_of("reliability", *arguments, "-t", "a", *more)["reliability"] == r
        nodes = result_of("supply", *arguments, *more)["nodes"]
        assert {own["name"]: own["reliability"] for own in nodes}["a"] == r
        assert f"direction          {way}" in run("supply", *arguments, *more).output


def test_a_flow_from_several_sources():
    arguments = "reliability", "ways.csv", "--directed", "--source", "h", "--source", "g"
    assert result_of(*arguments, "-t", "a", "--demand", 8)["reliability"] == pytest.approx(0.72)
    assert result_of(*arguments, "-t", "a", "--demand", 5)["reliability"] == pytest.approx(0.98)
    assert "goes to one node" in error_of(*arguments, "--demand", 5)


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("--demands", "source,target\ns,x\n", "line 2: There is no node 'x'"),
        ("--demands", "source,target\ns,s\n", "also the target"),
        ("--demands", "source,target,weight\ns,a,1\ns,b,\n", "line 3: the row has no weight"),
        ("--demands", "source,target,weight\ns,a,many\n", "line 2: the weight"),
        ("--demands", "source,target,at_least\ns,a,99.9\n", "write 99.9%"),
        ("--demands", "a,b\n", "Begin with source,target"),
        ("--scenarios", "scenario,probability,element,q\nx,0.1,mian,1\n", "Did you mean 'main'"),
        (
            "--scenarios",
            "scenario,probability,element,q\nx,0.7,main,1\ny,0.4,main,1\n",
            "up to 1.1",
        ),
        ("--scenarios", "scenario,probability,element,q\nx,,main,1\n", "has no probability"),
        ("--scenarios", "scenario,probability,element,q\n", "no rows"),
        ("--source s --devices", "link,node\nmain,b\n", "'main' does not touch the node 'b'"),
        ("--source s --devices", "link,node,kind\nmain,s,open\n", "--switching-time 1"),
        ("-t a --demands", FILES["demands.csv"], "Leave out terminals"),
    ],
)
def test_what_is_wrong_in_a_table_is_named(option, text, message, files):
    (files / "table.csv").write_text(text)
    assert message in error_of("report", "net.csv", *option.split(), "table.csv")


def test_the_page_has_its_title_and_the_set_to_buy(files):
    more = "--candidates", "offers.csv", "--budget", 3, "--title", "A <b> town", "-o", "page.html"
    assert result_of("report", *LOADS, *more)["purchase"]["chosen"] == ["twin", "main"]
    page = re.sub("</?span.*?>", "", (files / "page.html").read_text())
    for part in (
        "<h1>A &lt;b&gt; town</h1>",
        "What to buy",
        "twin: second link a - b",
        "days a year",
    ):
        assert part in page
