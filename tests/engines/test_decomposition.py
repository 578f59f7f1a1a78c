import random
from fractions import Fraction
from itertools import combinations
from math import comb

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, strategies as st

import symrel as sr
from symrel.analysis.overview.forecast import forecast
from symrel.engines import partitions
from symrel.engines.decomposition import candidates, choice
from symrel.engines.decomposition.costs import Cost, Prices
from symrel.limits import Budget
from tests.networks import grid
from tests.oracle import connection_vector, vector_probability
from tests.strategies import glued_cases, terminal_sets


def force_a_plan(patch):
    patch.setattr(partitions, "narrow_sweep", lambda *_: None)


def force_dense(patch):
    force_a_plan(patch)
    patch.setattr(Prices, "subsets", lambda *_: Cost(0, 0, 1))


def force_larger_cuts(patch):
    force_a_plan(patch)
    patch.setattr(choice, "_QUICK_SECONDS", 0)
    patch.setattr(candidates, "_NODES_PER_CUT_NODE", 0)
    patch.setattr(Prices, "branch", lambda *_: -1e9)


def test_the_planner_can_be_forced():
    up = grid(3, 5, p=0.5)
    assert (plan_of(up).core_method, "larger cut" in plan_of(up).reductions) == ("sweep", False)
    with pytest.MonkeyPatch.context() as patch:
        force_dense(patch)
        assert plan_of(up).core_method == "subsets"
    with pytest.MonkeyPatch.context() as patch:
        force_larger_cuts(patch)
        assert "larger cut" in plan_of(up).reductions


@pytest.mark.parametrize(
    ("method", "force"),
    [
        ("auto", None),
        ("auto", force_a_plan),
        ("planar", None),
        ("auto", force_dense),
        ("auto", force_larger_cuts),
        ("factoring", None),
        ("subsets", None),
    ],
)
@given(glued_cases(), st.data())
def test_cores_and_cuts_equal_the_truth_table(method, force, case, data):
    assume(len(case.p) <= 19)
    terminals = data.draw(terminal_sets(case))
    event, truth = sr.connected(case.network, terminals), connection_vector(case, terminals)
    if data.draw(st.booleans()) and method != "subsets":
        others = data.draw(terminal_sets(case))
        event, truth = (
            event & ~sr.connected(case.network, others),
            truth & ~connection_vector(case, others),
        )
    with pytest.MonkeyPatch.context() as patch:
        if force:
            force(patch)
        for asked, states in ((event, truth), (~event, ~truth)):
            expected = pytest.approx(vector_probability(case, states), rel=1e-12, abs=0)
            assert sr.probability(asked, method=method) == expected
        counts = np.bincount(np.bitwise_count(truth.nonzero()[0]), minlength=len(case.p) + 1)
        assert sr.polynomial(event, over="all", method=method).counts == counts.tolist()


def gilbert(n, p):
    """The reliability of the complete graph, by Gilbert's recurrence (1959)."""
    r = [None, Fraction(1)]
    for size in range(2, n + 1):
        apart = (comb(size - 1, k - 1) * r[k] * (1 - p) ** (k * (size - k)) for k in range(1, size))
        r.append(1 - sum(apart))
    return r[n]


@pytest.mark.parametrize("p", ["1e-9", "0.3", "0.999999"])
def test_a_dense_core_cancels_at_neither_end(p):
    up, expected = sr.connected(sr.read("complete:14", p=p)), gilbert(14, Fraction(p))
    assert plan_of(up).core_method == "subsets"
    assert sr.probability(up) == pytest.approx(float(expected), rel=1e-13, abs=0)
    assert sr.probability(~up) == pytest.approx(float(1 - expected), rel=1e-13, abs=0)


def plan_of(event):
    return forecast(event, Budget())


def test_two_cliques_that_share_two_nodes():
    sides = (range(13), range(11, 24))
    links = [(u, v, 0.2) for side in sides for u, v in combinations(side, 2) if (u, v) != (11, 12)]
    up = sr.connected(sr.Network(links))
    assert (plan_of(up).reductions, plan_of(up).core_nodes) == ({"two-node cut": 1}, 13)
    # Migov's formula for two nodes, from one side as it is and with the two merged.
    side = [link for link in links if link[1] < 13]
    r, merged = (sr.probability(sr.connected(sr.Network(s))) for s in (side, [*side, (11, 12, 1)]))
    assert sr.probability(up) == pytest.approx(2 * r * merged - r * r, rel=1e-12, abs=0)


def test_two_node_cuts_inside_the_pieces_are_used():
    links, free = [(0, 1)], 2
    for _ in range(3):  # every link becomes a bridge network
        pairs, links = links, []
        for u, v in pairs:
            links += [(u, free), (u, free + 1), (free, free + 1), (free, v), (free + 1, v)]
            free += 2
    up = sr.connected(sr.Network(links).with_probabilities(0.6), [0, 1])
    assert plan_of(up).core_nodes <= 4
    p = Fraction("0.6")
    for _ in range(3):
        p = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    assert sr.probability(up, exact=True) == p


def apollonian(levels):
    """Each new node goes into a triangle, so there are three-node cuts and no smaller ones."""
    graph, triangles = nx.complete_graph(3), [(0, 1, 2)]
    for _ in range(levels):
        outer, triangles = triangles, []
        for triangle in outer:
            node = len(graph)
            graph.add_edges_from((node, corner) for corner in triangle)
            triangles += ((node, *pair) for pair in combinations(triangle, 2))
    return graph


def test_larger_cuts_are_used_where_they_pay():
    graph = apollonian(5)
    graph.add_edges_from([(3, 100), (4, 120)])  # no longer planar
    assert "larger cut" in plan_of(sr.connected(sr.Network.from_networkx(graph))).reductions
    assert "larger cut" not in plan_of(grid(9, 9)).reductions


def test_larger_cuts_inside_each_other(monkeypatch):
    force_larger_cuts(monkeypatch)
    up = sr.connected(sr.Network.from_networkx(graph := apollonian(4)))
    assert plan_of(up).reductions["larger cut"] > 3
    links = nx.to_numpy_array(graph)
    trees = np.linalg.det((np.diag(links.sum(axis=0)) - links)[1:, 1:])  # Kirchhoff
    assert sr.polynomial(up).counts[len(graph) - 1] == pytest.approx(trees, rel=1e-9)


def test_irrelevant_parts_cost_nothing():
    graph = nx.grid_2d_graph(30, 30)
    graph.add_edges_from([((0, 0), "a"), ("a", "b"), ("b", (0, 0)), ("c", "d")])
    network = sr.Network.from_networkx(graph, p=0.5)
    for terminals, expected in ((["a", "b"], 0.625), (["c", "d"], 0.5), ([(9, 9)], 1), (None, 0)):
        assert sr.probability(sr.connected(network, terminals)) == expected


def test_a_long_ladder_below_the_range_of_floats():
    p, rungs = Fraction(1, 2), 2000
    q = 1 - p
    # The last rung's ends are joined, or apart with every node joined to one of them.
    joined, apart = p, q
    for _ in range(rungs - 1):
        joined, apart = (
            (p * p + 2 * p * p * q) * joined + p**3 * apart,
            2 * p * q * q * joined + p * p * q * apart,
        )
    value = sr.probability(sr.connected(sr.read(f"ladder:{rungs}", p=p)))
    assert float(joined) == 0
    assert abs(value.man * Fraction(2) ** value.exp / joined - 1) < 1e-12


@pytest.mark.parametrize("name", ["grid:25x25", "complete:40"])
def test_what_cannot_fit_is_refused_before_any_work(name):
    stages = set()
    limits = sr.Limits(progress=lambda stage, done: stages.add(stage.split()[0]))
    with pytest.raises(sr.LimitError, match=r"A core of width \d+ would"):
        sr.probability(sr.connected(sr.read(name, p=0.9)), method="decomposition", limits=limits)
    work = {"sweeping", "solving", "joining"}
    assert not stages & work
    for small in ("grid:6x6", "complete:9"):
        sr.probability(sr.connected(sr.read(small, p=0.9)), limits=limits)
    assert stages >= work


def test_factoring_remembers_subgraphs():
    # Without that, the cases would double with each of the 30 rows.
    up = grid(30, 3, p=0.5)
    assert sr.probability(up, exact=True, method="factoring") == sr.probability(
        up, exact=True, method="sweep"
    )


def series_parallel(size, rng, ends, links, nodes, point):
    """Add a random two-terminal network, and return its reliability at `point`."""
    if size == 1:
        links.append(ends)
        return point(len(links))
    left, in_series = rng.randint(1, size - 1), rng.random() < 0.5
    middle = next(nodes)
    first, second = ((ends[0], middle), (middle, ends[1])) if in_series else (ends, ends)
    a = series_parallel(left, rng, first, links, nodes, point)
    b = series_parallel(size - left, rng, second, links, nodes, point)
    return a * b if in_series else a + b - a * b


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_a_series_parallel_formula_has_each_symbol_a_few_times(seed):
    links, point = [], lambda number: Fraction(number % 9 + 1, 11)
    expected = series_parallel(400, random.Random(seed), (0, 1), links, iter(range(2, 999)), point)
    network = sr.Network(links)
    formula = sr.formula(sr.connected(network, [0, 1]))
    assert str(formula).count("p_e") < 400 * 5
    symbols = sr.symbols(network).values()
    assert formula.xreplace({s: point(n) for n, s in enumerate(symbols, 1)}) == expected


@pytest.mark.parametrize(("hubs", "leaves"), [(3, 20), (3, 250), (4, 48)])
@pytest.mark.slow
def test_hub_networks(hubs, leaves):
    up = sr.connected(sr.Network.from_networkx(nx.complete_bipartite_graph(hubs, leaves)))
    trees = hubs ** (leaves - 1) * leaves ** (hubs - 1)  # Scoins
    assert sr.polynomial(up, limits=sr.Limits(memory=10**9)).counts[hubs + leaves - 1] == trees


def test_links_that_are_certain_cost_nothing():
    for p in (0, 1):
        assert sr.probability(sr.connected(sr.read("complete:30", p=p))) == p
    network = sr.read("grid:25x25", p={"e1": 1}, default_p=0.9)
    with pytest.raises(sr.LimitError, match="A core of width"):
        sr.probability(sr.connected(network))


def test_terminals_that_hang_on_a_dense_core():
    links = [(u, v, 0.25) for u, v in combinations(range(14), 2)]
    network = sr.Network([*links, *((node, node + 14, 0.5) for node in range(14))])
    expected = gilbert(14, Fraction(1, 4)) / 2**14
    assert sr.probability(sr.connected(network, range(14, 28))) == pytest.approx(
        expected, rel=1e-13, abs=0
    )
