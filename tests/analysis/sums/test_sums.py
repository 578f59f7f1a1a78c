"""Weighted sums of loads, demands and scenarios, against the truth table."""

from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import NamedTuple

import pytest
import sympy
from hypothesis import given, settings, strategies as st

import symrel as sr
from symrel.analysis.improvements.improve import improved
from symrel.analysis.improvements.purchase import Goals
from symrel.analysis.sums.estimates import parts_of
from symrel.analysis.supply import each_node
from symrel.limits import Budget
from symrel.model.candidates import checked_candidates
from tests.networks import bridge, grid
from tests.oracle import Case, TruthTable
from tests.strategies import atoms, examples, probabilities, rich_cases, streets

SEVENTHS = [Fraction(n, 7) for n in range(1, 7)]


class Drawn(NamedTuple):
    case: Case
    total: sr.Weighted
    tests: list
    """For each event, whether it holds in a case and a state."""
    weights: list
    scenarios: dict

    def each_q(self, case=None, fixed=None, floor=None):
        """Q of each event: with some elements' p `fixed`, and with others' at least a `floor`."""
        case, floor = case or self.case, floor or {}
        rest = 1 - sum(chance for chance, _ in self.scenarios.values())
        values = []
        for chance, own in [*self.scenarios.values(), (rest, {})]:
            p = {name: max(v, floor.get(name, 0)) for name, v in (case.p | own).items()}
            values.append((chance, p | (fixed or {})))
        tables = (TruthTable(case.p, partial(holds, case)) for holds in self.tests)
        return [sum(chance * (1 - t.probability(p)) for chance, p in values) for t in tables]

    def mean(self, each):
        return sum(w * q for w, q in zip(self.weights, each, strict=True)) / sum(self.weights)


@st.composite
def sums(draw, size=7, kinds=("loads", "loads", "demands", "any"), levels=False):
    rng, kind = draw(st.randoms(use_true_random=True)), draw(st.sampled_from(kinds))
    case = draw(rich_cases(size) if kind == "any" else streets(size).map(lambda own: own[0]))
    if kind != "any" and rng.random() < 0.5:
        case = Case(case.nodes, case.links, case.node_p, frozenset(), case.groups)
    net, nodes = case.network, case.nodes
    if kind == "loads":
        sources, loads = rng.sample(nodes, rng.choice([1, 2])), rng.choices(nodes, k=6)
        events = [sr.supplied(net, sources, [load]) for load in loads]
        tests = [lambda case, up, n=load: case.supplies(sources, [n], up) for load in loads]
    elif kind == "demands":
        pairs = [[nodes[0], rng.choice(nodes[1:])] for _ in range(5)] + [rng.sample(nodes, 2)]
        events = [sr.connected(net, pair) for pair in pairs]
        tests = [lambda case, up, pair=pair: case.connects(pair, up) for pair in pairs]
    else:
        events, own = zip(*(draw(atoms(case, True)) for _ in range(rng.randint(1, 3))), strict=True)
        tests = [lambda _, up, holds=holds: holds(up) for holds in own]
    weights = [Fraction(5, 2), *rng.choices([0, 1, 3, 1000], k=len(events) - 1)]
    scenarios = {
        f"s{number}": (
            rng.choice([0, Fraction(1, 2), Fraction(1, 100)]),
            {name: draw(probabilities) for name in case.p if rng.random() < 0.5},
        )
        for number in range(rng.choice([0, 0, 1, 2]))
    }
    drawn = Drawn(case, None, tests, weights, scenarios)
    at_least = None
    if levels:
        at_least = [rng.choice([None, 1 - q, 1 - q * Fraction(9, 10)]) for q in drawn.each_q()]
    total = sr.weighted(events, weights, scenarios=scenarios or None, at_least=at_least)
    return drawn._replace(total=total)


@given(sums())
def test_the_mean_is_that_of_the_truth_table(drawn):
    q = drawn.mean(drawn.each_q())
    assert sr.probability(drawn.total, exact=True) == 1 - q
    found = sr.report(drawn.total)
    assert found.unreliability == pytest.approx(q, rel=1e-12, abs=0)
    if len(drawn.weights) > 1:
        each = [own.unreliability for own in found.services]
        assert each == pytest.approx(drawn.each_q(), rel=1e-12, abs=0)
    for parts in filter(None, (found.services, found.scenarios) if q else ()):
        assert sum(own.share for own in parts) == pytest.approx(1)


@settings(max_examples=examples(60))
@given(sums())
def test_every_measure_is_its_definition(drawn):
    exact, rounded = sr.importance(drawn.total, exact=True), sr.importance(drawn.total)
    q = drawn.mean(drawn.each_q())
    assert exact.expected_unserved == q * sum(drawn.weights)
    for name in drawn.case.p:
        up, down = (drawn.mean(drawn.each_q(fixed={name: state})) for state in (1, 0))
        for measure, value in {
            "birnbaum": down - up,
            "criticality": (q - up) / q if q else None,
            "unreliability_if_up": up,
            "reliability_if_down": 1 - down,
        }.items():
            assert getattr(exact[name], measure) == value
            close = value and pytest.approx(value, rel=1e-10, abs=0)
            assert getattr(rounded[name], measure) == close


@settings(max_examples=examples(25))
@given(sums(7, ("loads", "demands"), levels=True), st.randoms(use_true_random=True))
def test_the_cheapest_set_meets_every_level(drawn, rng):
    case = drawn.case
    raised = {name: (1 + case.p[name]) / 2 for name in rng.sample(sorted(case.p), 2)}
    new = {f"new{n}": (*rng.sample(case.nodes, 2), rng.choice(SEVENTHS)) for n in range(2)}
    costs = {name: rng.randint(1, 5) for name in (*raised, *new)}
    offers = [sr.Candidate(name, p, costs[name]) for name, p in raised.items()]
    offers += (sr.Candidate(n, p, costs[n], u, v, directed=False) for n, (u, v, p) in new.items())

    def each_q(bought):
        links = case.links + tuple((name, *new[name]) for name in bought if name in new)
        after = Case(case.nodes, links, case.node_p, case.one_way, case.groups)
        return drawn.each_q(after, floor={name: raised[name] for name in bought if name in raised})

    found, q = sr.improve(drawn.total, offers), drawn.mean(each_q([]))
    for gain in found.ranking:
        assert gain.saved == pytest.approx(q - drawn.mean(each_q([gain.name])), rel=1e-9, abs=0)
    levels = [own.at_least for own in drawn.total.services]
    if levels.count(None) == len(levels):
        assert found.chosen is None
        return
    enough = [
        sum(costs[name] for name in bought)
        for size in range(len(costs) + 1)
        for bought in combinations(costs, size)
        if all(1 - own >= (level or 0) for own, level in zip(each_q(bought), levels, strict=True))
    ]
    assert (found.meets, found.proved) == (bool(enough), True)
    assert not enough or found.cost == min(enough)
    after = drawn.mean(each_q(found.chosen))
    assert found.unreliability_after == pytest.approx(after, rel=1e-9, abs=0)


def test_many_loads_take_one_run(monkeypatch):
    runs, real = [], each_node.MarkedRun.record
    monkeypatch.setattr(each_node.MarkedRun, "record", lambda run: runs.append(1) or real(run))
    net = grid(5, 5, 0.999).network
    events = [sr.supplied(net, net.nodes[:1], [node]) for node in net.nodes[1:]]
    found = sr.importance(sr.weighted(events, range(1, 25)), mttr=4)
    assert len(runs) == 1
    each = [sr.importance(event, mttr=4) for event in events]
    for measure in ("birnbaum", "outages_per_year"):
        for element in found.elements:
            terms = (w * getattr(own[element.name], measure) for w, own in enumerate(each, 1))
            assert getattr(element, measure) == pytest.approx(sum(terms) / 300, rel=1e-10, abs=0)


def test_events_on_networks_of_their_own_are_scenarios():
    up = bridge()
    worse, broken = up.network.with_probabilities(0.5), up.network.without_links(["e3"])
    events = [up.on(broken), up.on(worse), up]
    found = sr.importance(sr.weighted(events, [1, 1, 2]), exact=True)
    # The bridge fails with 0.02152 at p = 0.9 and with 1/2 at 1/2; without e3, with 0.19².
    assert found.expected_unserved == Fraction("0.0361") + Fraction(1, 2) + 2 * Fraction("0.02152")
    assert found["e3"].improvement_potential == (Fraction(1, 16) + 2 * Fraction("0.00162")) / 4
    assert found["e3"].diagnostic * found.unreliability == Fraction(9, 128) + Fraction("0.001805")


def test_components_and_symbols_are_weighed_too():
    a, b = sympy.symbols("a b")
    total = sr.weighted([sr.component("x", a), sr.component("x", a) & sr.component("y", b)], [1, 3])
    assert sympy.simplify(sr.importance(total)["x"].birnbaum - (1 + 3 * b) / 4) == 0


def test_a_spare_is_not_hit_by_the_scenario():
    total = sr.weighted(sr.component("pump", 0.9), scenarios={"flood": (0.5, {"pump": 0.2})})
    (gain,) = sr.improve(total, [sr.Candidate("pump", spare=True)]).ranking
    assert gain.unreliability == pytest.approx((0.1 + 0.8) / 2 * 0.1)


def test_a_node_may_fail_in_a_scenario_alone():
    up = sr.connected(sr.Network([("a", "b", 1), ("b", "c", 1)]), ["a", "c"])
    total = sr.weighted(up, scenarios=[("flood", 0.1, "b", 0.5)])
    assert sr.probability(total, exact=True) == Fraction(19, 20)
    assert sr.report(total).fixes[0].description == "protect b (node)"


@settings(max_examples=examples(6))
@given(sums())
def test_samples_of_a_whole_sum_agree_with_the_truth_table(drawn):
    each = drawn.each_q()
    # With so little time, all the events are tested in the same samples.
    limits = sr.Limits(seconds=2)
    found = sr.estimate(drawn.total, error=0.2, confidence=0.9999, method="sampling", limits=limits)
    assert found.unreliability_lower <= drawn.mean(each) <= found.unreliability_upper
    for own, q in zip(parts_of(found)[0].services, each, strict=True):
        assert abs(Fraction(own.fails) - q) <= Fraction(own.error) + q / 10**15


@pytest.mark.parametrize("p", [0.8, 1 - 1e-7])
def test_the_causes_of_many_loads_are_estimated_in_the_same_samples(p):
    links = [(link.source, link.target, p) for link in grid(4, 4, p).network.links]
    first, last = links[0][0], links[-1][1]
    # One load hangs on a link that is not built yet, and one on a single link.
    net = sr.Network([*links, (last, "new", 0), (first, "spur", p)])
    loads = [sr.supplied(net, [first], [node]) for node in net.nodes]
    total = sr.weighted(loads, range(1, len(loads) + 1))
    exact = sr.importance(total)
    found = sr.importance(total, estimate=True, error=0.1, limits=sr.Limits(seconds=3))
    assert found.estimate.method == "sampling"
    for own in found.elements:
        assert abs(own.birnbaum - exact[own.name].birnbaum) <= 3 * own.birnbaum_error
    assert found["e25"].birnbaum_error < 0.1 * exact["e25"].birnbaum


@pytest.mark.slow
def test_an_estimate_of_scenarios_holds_the_truth():
    up = grid(8, 8, 0.95, corners=True)
    storm = {link.name: 0.7 for link in up.network.links[::2]}
    total = sr.weighted(up, scenarios={"storm": (0.2, storm)}, at_least=0.5)
    exact, found = sr.importance(total), sr.importance(total, estimate=True, error=0.1)
    for own in (found.estimate, sr.estimate(total, error=0.02, method="sampling")):
        reach = own.unreliability_upper - own.unreliability_lower
        assert abs(own.unreliability - exact.unreliability) <= reach < 0.1 * exact.unreliability
    for element in found.elements[:5]:
        error = abs(element.criticality - exact[element.name].criticality)
        assert error <= 2 * element.criticality_error


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"weights": [1]}, "one value for each"),
        ({"weights": [1, -1]}, "cannot be negative"),
        ({"weights": [0, 0]}, "add up to 0"),
        ({"weights": {"a": 1}}, "no weight for 'b'"),
        ({"at_least": {"c": 0.9}}, "no event 'c'"),
        ({"scenarios": {"x": (0.6, {}), "y": (0.5, {})}}, "add up to 1.1"),
        ({"scenarios": {"x": (0.6, {"e9": 0.5})}}, "no element 'e9'"),
        ({"scenarios": [("x", 0.1, "e1", 0.5), ("x", 0.2, "e2", 0.5)]}, "probability 0.1 above"),
        ({"scenarios": [("x", 0.1, "e1", 0.5), ("x", 0.1, "e1", 0.4)]}, "two probabilities"),
        ({"scenarios": [("Big", 0.1, "e1", 1), ("big", 0.1, "e2", 1)]}, "may be the scenario"),
        ({"scenarios": [("x", 0.1, "e1")]}, "'e1' has no probability"),
        ({"devices": [("e1", "1")]}, "single loads"),
        ({"mttr": 5}, "only times the devices"),
        ({"switching_time": 1}, "needs devices="),
    ],
)
def test_what_is_wrong_is_named(arguments, message):
    up = bridge()
    with pytest.raises(sr.InputError, match=message):
        sr.weighted({"a": up, "b": sr.connected(up.network)}, **arguments)


@pytest.mark.parametrize("analysis", [sr.polynomial, sr.bounds, sr.minimal_cuts, sr.formula])
def test_other_analyses_say_that_they_take_no_sum(analysis):
    with pytest.raises(sr.InputError, match="weighted sum is no event"):
        analysis(sr.weighted([bridge()]))


def test_elements_that_do_not_matter_add_no_outages_to_an_estimate():
    idle = [("hub", "elsewhere", 0.99)] * 400
    net = sr.Network([("well", "hub", 0.99), *(("hub", n, 0.99) for n in range(9)), *idle])
    total = sr.weighted([sr.supplied(net, ["well"], [n]) for n in range(9)])
    found = sr.importance(total, mttr=10, estimate=True, error=0.2, limits=sr.Limits(seconds=3))
    # Each load hangs on two links. Either fails 0.01 / 10 times an hour, and the other must work.
    assert found.outages_per_year == pytest.approx(2 * 0.99 * 0.001 * 8760, rel=0.05)


def test_a_suggested_twin_is_hit_like_its_link():
    up = sr.connected(sr.Network([("a", "b", 0.9)]))
    found = sr.improve(sr.weighted(up, scenarios={"storm": (0.01, {"e1": 0.5})}), budget=1)
    assert found.chosen == ("second e1",)
    assert found.unreliability_after == pytest.approx(0.99 * 0.1**2 + 0.01 * 0.5**2)


@pytest.mark.parametrize("ask", [sr.importance, sr.report, sr.improve])
def test_a_sum_is_turned_whole_or_not_at_all(ask):
    a, b = sr.component("a", 0.9), sr.component("b", 0.7)
    assert ask(sr.weighted([~a, ~b])).unreliability == pytest.approx(0.2)
    with pytest.raises(sr.InputError, match="mixes events"):
        ask(sr.weighted([a, ~b]))


def test_an_event_with_no_weight_does_not_blur_an_estimate():
    net = sr.Network([("s", "a", 1 - 1e-8), ("a", "b", 1), ("s", "c", 0.5)])
    total = sr.weighted([sr.supplied(net, ["s"], [node]) for node in "cab"], [0, 1, 1])
    limits = sr.Limits(seconds=2)
    found = sr.estimate(total, error=0.05, method="sampling", limits=limits)
    assert (found.unreliability, found.stopped) == (pytest.approx(1e-8, rel=0.1), "error")
    assert float(parts_of(found)[0].services[0].fails) == pytest.approx(0.5, rel=0.1)
    causes = sr.importance(total, estimate=True, error=0.2, limits=limits)
    assert [own.name for own in causes.elements if own.single_point_of_failure] == ["e1"]


@settings(max_examples=examples(6))
@given(sums(6, ("loads",)))
def test_an_estimate_knows_the_single_points_of_failure(drawn):
    found = sr.importance(drawn.total, estimate=True, error=0.5, limits=sr.Limits(seconds=2))
    for own in found.elements:
        is_fatal = drawn.mean(drawn.each_q(fixed={own.name: 0})) == 1
        assert (own.reliability_if_down == 0) == is_fatal


def test_estimated_bargains_are_for_the_level_that_is_missed():
    net = sr.Network([("s", "a", 0.9), ("s", "b", 0.9)])
    demands = [sr.connected(net, ["s", node]) for node in "ab"]
    total = sr.weighted(demands, [0, 1], at_least=[0.95, None])
    offers = [sr.Candidate("e1", 0.99, 5), sr.Candidate("e2", 0.99, 1)]
    base = sr.importance(total, estimate=True)
    found = improved(
        total, base, checked_candidates(net, offers), Goals(None, None), None, Budget()
    )
    assert (found.chosen, found.services[0].level.meets) == (("e1",), True)
