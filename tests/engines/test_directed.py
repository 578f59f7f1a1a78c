"""Reach along one-way links, by tables of closures."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import symrel as sr
from symrel.algebra.bounded_tables import BoundedTables
from symrel.algebra.row_policies import HeaviestRows
from symrel.analysis.values.truncation import BoundedSweep
from symrel.limits import Budget
from tests.oracle import connection_vector, vector_probability
from tests.strategies import examples, streets


def one_way_grid(size, p=0.9):
    """Streets in alternating directions. Those along the first row and column lead away from 0."""
    links = []
    for a in range(size):
        for b in range(size - 1):
            across, down = (size * a + b, size * a + b + 1), (size * b + a, size * (b + 1) + a)
            links += (sr.Link(*ends[:: (-1) ** a], p, directed=True) for ends in (across, down))
    return sr.Network(links)


@settings(max_examples=examples(300))
@given(streets())
def test_every_method_gives_the_truth_table(drawn):
    case, event, truth = drawn
    exact = sr.probability(event, exact=True)
    assert float(exact) == pytest.approx(vector_probability(case, truth), rel=1e-12, abs=0)
    failure = vector_probability(case, ~truth)
    assert sr.probability(~event) == pytest.approx(failure, rel=1e-12, abs=0)
    for method in ("sweep", "diagram"):
        assert sr.probability(event, exact=True, method=method) == exact


@given(streets(14))
def test_the_polynomial_counts_the_true_states(drawn):
    case, event, truth = drawn
    sizes = np.bitwise_count(truth.nonzero()[0])
    counts = np.bincount(sizes, minlength=len(case.p) + 1).tolist()
    assert list(sr.polynomial(event, over="all").counts) == counts


@given(streets(14))
def test_importance_is_that_of_the_truth_table(drawn):
    case, event, truth = drawn
    found, states = sr.importance(event), np.arange(len(truth))
    for bit, name in enumerate(case.p):
        is_critical = truth[states | 1 << bit] & ~truth[states & ~(1 << bit)]
        expected = vector_probability(case, is_critical)
        assert found[name].birnbaum == pytest.approx(expected, rel=1e-10, abs=0)


@given(streets())
def test_a_table_of_three_rows_still_encloses_the_truth(drawn):
    case, event, truth = drawn
    values = list(case.p.values())
    found = BoundedSweep(event, values, Budget()).run(
        BoundedTables(values, HeaviestRows(3)), Budget()
    )
    low, high = found.limits_of(found.fails)
    assert low * (1 - 1e-12) <= vector_probability(case, ~truth) <= high * (1 + 1e-12)


@given(streets(14))
def test_one_run_gives_the_supply_of_every_node(drawn):
    case, _, _ = drawn
    found = sr.supply(case.network, case.nodes[:2])
    for node in case.nodes:
        truth = connection_vector(case, [node], case.nodes[:2])
        for value, holds in ((found[node].reliability, truth), (found[node].unreliability, ~truth)):
            assert value == pytest.approx(vector_probability(case, holds), rel=1e-12, abs=0)


@pytest.mark.parametrize("terminals", [None, [0, 35], [14, 0, 5, 30, 21]])
def test_opposite_arcs_of_equal_p_are_worth_an_undirected_link(terminals):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6))
    plain, doubled = (
        sr.Network.from_networkx(graph).with_probabilities(0.7)
        for graph in (grid, grid.to_directed())
    )
    expected = sr.probability(sr.connected(plain, terminals), exact=True)
    assert sr.probability(sr.connected(doubled, terminals), exact=True) == expected


def test_the_strong_digraphs_of_five_nodes_are_counted():
    # OEIS A003030.
    event = sr.strongly_connected(nx.complete_graph(5, nx.DiGraph))
    assert sum(sr.polynomial(event).counts) == 565_080


def test_many_targets_leave_many_needs():
    # Each of 15 targets hangs on its own pair of six hubs, which the source feeds last.
    pairs = [(a, b) for a in range(6) for b in range(a)]
    links = [sr.Link(hub, pair, 1, directed=True) for pair in pairs for hub in pair]
    links += (sr.Link("s", hub, "0.9", directed=True) for hub in range(6))
    event, p = sr.connected(sr.Network(links), ["s", *pairs]), Fraction(9, 10)
    for method in ("auto", "sweep", "diagram"):
        assert sr.probability(event, exact=True, method=method) == p**6 + 6 * p**5 * (1 - p)


def test_a_grid_of_one_way_streets_has_its_known_value():
    event = sr.connected(one_way_grid(9), [0, 80])
    assert sr.probability(~event) == pytest.approx(0.0994744189483, rel=1e-11)


def test_a_wide_table_shows_progress_and_stops_at_the_limits():
    event, stages = sr.connected(one_way_grid(11), [0, 120]), set()
    limits = sr.Limits(seconds=math.inf, memory=10**6, progress=lambda stage, _: stages.add(stage))
    with pytest.raises(sr.LimitError, match="memory limit"):
        sr.probability(event, limits=limits)
    assert stages


@pytest.mark.parametrize("method", ["subsets", "factoring"])
def test_methods_for_undirected_links_say_so(method):
    with pytest.raises(sr.InputError, match="neither directed links"):
        sr.probability(sr.connected(one_way_grid(3), [0, 8]), method=method)
