"""Isolation and switching, against a count of one fault at a time and against all states."""

import json
from fractions import Fraction
from itertools import pairwise

import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import symrel as sr
from symrel.analysis.importance import conditionals
from tests.networks import ROOT
from tests.oracle import fault_by_fault, three_state_failure
from tests.strategies import examples, streets

RBTS = ROOT.parent / "shared/reference/rbts_bus2"


@st.composite
def feeders(draw):
    """Trees from one bus, each behind a breaker, with fuses, switches and ties between them."""
    rng = draw(st.randoms(use_true_random=True))
    links, devices, nodes = [], [], ["bus"]

    def add(u, v):
        rate = Fraction(rng.randint(1, 9), 10**6)
        links.append((f"k{len(links)}", u, v, rate, rng.choice([Fraction(1, 2), 3, 10])))
        return links[-1][0]

    for number in range(rng.randint(2, 12)):
        above = rng.choice(nodes[-4:] + nodes[:1])
        nodes.append(node := f"n{number}")
        name = add(above, node)
        kinds = (
            ["breaker"] if above == "bus" else ["switch", "switch", "fuse", "breaker", None, None]
        )
        if kind := rng.choice(kinds):
            devices.append((name, above, kind))
        if rng.random() < 0.3:
            devices.append((name, node, "switch"))
    for _ in range(rng.choice([0, 1, 2])):
        ends = rng.sample(nodes[1:], 2)
        devices.append((add(*ends), ends[0], "open"))
    return links, devices, rng.choice([0, 1, 1, 2])


def network_of(links):
    return sr.Network(
        sr.Link(u, v, 1 / (1 + rate * hours / 8760), name, {"mttr_hours": hours})
        for name, u, v, rate, hours in links
    )


@given(feeders())
def test_each_load_equals_a_count_of_one_fault_at_a_time(feeder):
    links, devices, hours = feeder
    found = sr.supply(network_of(links), ["bus"], devices=devices, switching_time=hours)
    for node, (outages, out) in fault_by_fault(links, devices, "bus", hours).items():
        assert found[node].outages_per_year == pytest.approx(outages, rel=1e-6, abs=0)
        assert found[node].downtime_minutes_per_year / 60 == pytest.approx(out, rel=1e-6, abs=1e-11)


@given(feeders())
def test_the_causes_are_the_elements_that_fail(feeder):
    links, devices, hours = feeder
    net = network_of(links)
    loads = [sr.supplied(net, ["bus"], [node]) for node in net.nodes[1:]]
    weights = range(1, len(loads) + 1)
    found = sr.importance(sr.weighted(loads, weights, devices=devices, switching_time=hours))
    for name, *_ in links:
        alone = [(k, u, v, rate if k == name else 0, time) for k, u, v, rate, time in links]
        count = fault_by_fault(alone, devices, "bus", hours)
        outages, out = (
            sum(w * count[node][side] for w, node in enumerate(net.nodes[1:], 1)) / sum(weights)
            for side in (0, 1)
        )
        assert found[name].outages_per_year == pytest.approx(outages, rel=1e-6, abs=1e-12)
        assert found[name].improvement_potential * 8760 == pytest.approx(out, rel=1e-6, abs=1e-11)


@settings(max_examples=examples(20))
@given(streets(7), st.randoms(use_true_random=True))
def test_a_mesh_with_overlapping_faults_equals_all_its_states(drawn, rng):
    case = drawn[0]
    p = {name: own or Fraction(1, 2) for name, own in case.p.items()}
    net = sr.System.with_probabilities(case.network, p)
    joints = [(name, end) for name, *ends, _ in case.links for end in ends]
    devices = [
        (*joint, rng.choice(["switch", "breaker"])) for joint in joints if rng.random() < 0.6
    ]
    devices.append((*joints[0], "breaker"))
    source, load = case.nodes[:2]
    total = sr.weighted(
        sr.supplied(net, [source], [load]), devices=devices, switching_time=1, mttr=4
    )

    def q(**changes):
        return three_state_failure(case, devices, Fraction(1, 4), source, load, p | changes)

    assert sr.probability(total, exact=True) == 1 - q()
    name = rng.choice(sorted(p))
    exact, rounded = sr.importance(total, exact=True)[name], sr.importance(total)[name]
    up, down = q(**{name: 1}), q(**{name: 0})
    assert (exact.unreliability_if_up, exact.unreliability_if_down) == (up, down)
    assert rounded.birnbaum == pytest.approx(down - up, rel=1e-10, abs=0)


def test_valves_shut_their_segment_for_the_whole_repair():
    # The dead end c shares its segment with b, and a is beyond a valve.
    net = sr.Network([("s", "a", 0.9), ("a", "b", 0.8), ("b", "c", 0.5)])
    valves = pd.DataFrame({"link": ["e2"], "node": ["a"]})
    found = sr.supply(net, ["s"], devices=valves, exact=True)
    assert [found[node].reliability for node in "ab"] == [Fraction("0.9"), Fraction("0.36")]


def test_a_zone_beside_a_valve_has_no_importance(monkeypatch):
    monkeypatch.setattr(conditionals, "_LONG_DIGITS", 0)
    monkeypatch.setattr(conditionals, "_FEW_ROWS", 0)
    # The way through x only doubles the valve between a and b.
    links = [*pairwise("sabcde"), ("a", "x"), ("x", "b")]
    net = sr.Network(links).with_probabilities(0.9)
    valves = [("e2", "a"), ("e3", "b"), ("e4", "c"), ("e5", "d"), ("e6", "a"), ("e7", "b")]
    total = sr.weighted([sr.supplied(net, ["s"], [load]) for load in "abcde"], devices=valves)
    found = sr.importance(total)
    assert (found["e6"].birnbaum, found["e5"].birnbaum) == (0, pytest.approx(0.9**4 / 5))


@pytest.mark.parametrize("q", [0.5, 0.999, 1])
def test_what_happens_once_is_judged_after_the_switching(q):
    net = sr.Network([("s", "a", 1), ("a", "b", 1), ("b", "c", 1), ("c", "s", 0.5)])
    devices = [("e1", "s", "breaker"), ("e2", "a"), ("e3", "b"), ("e4", "c", "open"), ("e4", "s")]
    found = sr.supply(net, ["s"], devices=devices, scenarios=[("quake", 1, "e2", q)])
    assert [found[node].unreliability for node in "abc"] == pytest.approx([0, q, q / 2])


def test_a_tie_feeds_nothing_that_has_no_supply_before_a_fault():
    net = sr.Network([("s", "a", 0.9), ("a", "b", 0.9)])
    devices = [("e1", "s", "breaker"), ("e2", "b", "open")]
    assert sr.supply(net, ["s"], devices=devices, switching_time=1, mttr=5)["b"].reliability == 0


def test_advice_among_devices_equals_a_fresh_run():
    links = [("a", "bus", "x", Fraction(1), 10), ("b", "x", "y", Fraction(2), 10)]
    net, devices = network_of(links), [("a", "bus", "breaker"), ("b", "x", "switch")]
    total = sr.weighted(sr.supplied(net, ["bus"], ["x"]), devices=devices, switching_time=1)
    new = sr.Candidate("c", 0.99, 1, "bus", "y", attributes={"mttr_hours": 10})
    found, q = sr.improve(total, [new, sr.Candidate("b", 0.999)]), 1 - sr.probability(total)
    after = {
        "b": net.with_probabilities({"b": 0.999}),
        "c": net.with_links([sr.Link("bus", "y", 0.99, "c", {"mttr_hours": 10})]),
    }
    for gain in found.ranking:
        assert gain.saved == pytest.approx(q - 1 + sr.probability(total.on(after[gain.name])))
    # With no device of its own, the new link lets its faults reach the bus.
    assert found.ranking[-1].saved < 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            {"devices": [("e1", "b")]},
            "Row 1 of the devices: the link 'e1' does not touch the node 'b'",
        ),
        ({"devices": [("e3", "b")]}, "no link 'e3'"),
        ({"devices": [("e1", "z")]}, "no node 'z'"),
        ({"devices": [("e1", "a", "fuze")]}, "Did you mean 'fuse'"),
        ({"devices": [("e1", "a", "open")]}, "switching_time=1"),
        ({"devices": [("e1", "a", "open")], "switching_time": 1}, "need repair times"),
        ({"devices": [("e1", "a", "open")], "switching_time": -1}, "negative"),
    ],
)
def test_what_is_wrong_is_named(arguments, message):
    with pytest.raises(sr.InputError, match=message):
        sr.supply(sr.Network([("s", "a", 0.9), ("a", "b", 0.9)]), ["s"], **arguments)


@pytest.mark.skipif(not RBTS.exists(), reason="needs the reference data")
def test_bus_2_of_the_roy_billinton_test_system():
    known = json.loads((RBTS / "results.json").read_text("utf-8"))
    net = sr.read(
        RBTS / "links.csv", nodes=RBTS / "loads.csv", node_columns={"weight": "customers"}
    )
    found = sr.supply(net, known["sources"], devices=RBTS / "devices.csv", switching_time=1)
    assert (found.saifi, found.saidi_hours) == pytest.approx(
        (known["saifi"], known["saidi_hours"]), 1e-3
    )
    for name, expected in known["outages_and_hours"].items():
        own = found[name].outages_per_year, found[name].downtime_minutes_per_year / 60
        assert own == pytest.approx(expected, rel=1e-3)
