"""The table without keys, against the truth table and against the sweep."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.spatial import Delaunay

import symrel as sr
from symrel import threads
from symrel.algebra.checkpoints import in_reverse, states_held
from symrel.algebra.replay import Replay
from symrel.algebra.rounded import Floats
from symrel.algebra.tape import Tape
from symrel.analysis.overview.forecast import forecast
from symrel.engines.choose import ENGINES
from symrel.engines.decomposition import solver
from symrel.engines.planar import entries, script, table
from symrel.limits import Budget
from tests.networks import grid
from tests.oracle import Case, connection_vector, vector_probability
from tests.strategies import probabilities, terminal_sets


def planar_ends(rng, node_count, keep=0.9):
    triangles = Delaunay([(rng.random(), rng.random()) for _ in range(node_count)]).simplices
    pairs = {pair for corners in triangles.tolist() for pair in combinations(sorted(corners), 2)}
    ends = [pair[:: rng.choice([1, -1])] for pair in sorted(pairs) if rng.random() < keep]
    return rng.sample(ends, len(ends))


@st.composite
def planar_cases(draw):
    """Triangulations with parallel links, a loop, and a part that hangs on a cut node."""
    rng = draw(st.randoms(use_true_random=True))
    ends = planar_ends(rng, rng.choice([5, 6, 7]), 0.95)
    ends += rng.choice([[], [ends[0]], [(0, 0)], [(0, 8)], [(1, 8), (8, 2)], [(0, 8), (8, 0)]])
    nodes = sorted({f"n{node}" for pair in ends for node in pair})
    usual = st.sampled_from([Fraction(n, 7) for n in range(1, 7)])
    p = usual if rng.random() < 0.5 else usual | usual | probabilities
    links = tuple((f"e{n}", f"n{u}", f"n{v}", draw(p)) for n, (u, v) in enumerate(ends))
    return Case(
        tuple(nodes), links, {n: draw(usual) for n in rng.sample(nodes, rng.choice([0, 1]))}
    )


def force_small_halves(patch):
    patch.setattr(script, "_SHORT_LINE", 4)
    patch.setattr(entries, "_CHUNK", 8)
    patch.setattr(entries, "_CHUNK_OF_OBJECTS", 8)
    patch.setattr(table, "_TILE_WORDS", 9)


@given(planar_cases(), st.data())
def test_it_equals_the_truth_table(case, data):
    terminals = data.draw(terminal_sets(case))
    up = sr.connected(case.network, terminals)
    expected = vector_probability(case, connection_vector(case, terminals))
    with pytest.MonkeyPatch.context() as patch:
        force_small_halves(patch)
        assert sr.probability(up, method="planar") == pytest.approx(expected, rel=1e-11)
        exact = sr.probability(~up, method="planar", exact=True)
    assert exact == sr.probability(~up, method="sweep", exact=True)


def given_each_state(event, values, method):
    """Q with each element up, and with it down."""
    tape, budget = Tape(len(values), Budget(), for_floats=True), Budget()
    fails = ENGINES[method](event, tape, budget).down
    slopes = np.array(Replay(tape, Floats(values), budget).derivatives(fails))
    return slopes[:, :2] + slopes[:, 2:]


@given(planar_cases(), st.data())
def test_going_backward_equals_the_truth_table(case, data):
    terminals = data.draw(terminal_sets(case))
    fails = ~connection_vector(case, terminals)
    states = np.arange(len(fails))
    expected = [
        [vector_probability(case, fails[own]) for own in (states | 1 << n, states & ~(1 << n))]
        for n in range(len(case.p))
    ]
    with pytest.MonkeyPatch.context() as patch:
        force_small_halves(patch)
        event = sr.connected(case.network, terminals)
        found = given_each_state(event, list(case.p.values()), "planar")
    assert found == pytest.approx(np.array(expected), rel=1e-11, abs=0)


@pytest.mark.parametrize("seed", range(6))
def test_going_backward_through_wide_frontiers_equals_the_sweep(seed, monkeypatch):
    rng = random.Random(seed)
    ends = planar_ends(rng, 40)
    values = [Fraction(rng.randint(0, 10), 10) for _ in ends]
    embedding = nx.check_planarity(nx.Graph(ends))[1]
    face = max((embedding.traverse_face(*pair) for pair in embedding.edges), key=len)
    event = sr.connected(sr.Network(ends), [None, face[:3], face[::3][:2]][seed % 3])
    if seed % 2:
        force_small_halves(monkeypatch)
    expected = given_each_state(event, values, "sweep")
    assert given_each_state(event, values, "planar") == pytest.approx(expected, rel=1e-12, abs=0)


@given(st.integers(1, 300), st.integers(1, 9))
def test_checkpoints_give_every_state_and_hold_few(count, levels):
    alive, most = set(), [0]

    class State:
        def __init__(self, done):
            self.done = done
            alive.add(id(self))
            most[0] = max(most[0], len(alive))

        def __del__(self):
            alive.discard(id(self))

    found = in_reverse(State(0), range(count), lambda s, run: State(s.done + len(run)), levels)
    assert [(step, state.done) for step, state in found] == [(n, n) for n in range(count)][::-1]
    # The loop above still holds the state that it got last.
    assert most[0] <= states_held(count, levels) + 1


@pytest.mark.parametrize(("p", "corners"), [("0.9", False), ("0.9999", False), ("0.9", True)])
@pytest.mark.slow
def test_importance_keeps_its_digits_where_floats_cancel(p, corners):
    event = grid(12, 12, p, corners)
    found, longer = sr.importance(event), sr.importance(event, digits=12)
    for element in found.elements:
        assert element.birnbaum == pytest.approx(float(longer[element.name].birnbaum), 1e-10, 0)


def test_importance_takes_more_runs_where_memory_is_short():
    event, stages = grid(12, 12, p=0.9), set()
    limits = sr.Limits(memory=4 * 10**7, progress=lambda stage, _: stages.add(stage))
    assert sr.importance(event, limits=limits) == sr.importance(event)
    assert "sweeping a planar frontier of 12 nodes backward" in stages
    with pytest.raises(sr.LimitError, match="memory limit of 9 MB"):
        sr.importance(event, limits=sr.Limits(memory=9 * 10**6))


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_wide_frontiers_equal_the_sweep(seed, monkeypatch):
    rng, calls = random.Random(seed), []
    ends = planar_ends(rng, rng.randint(25, 60))
    network = sr.Network([(u, v, Fraction(rng.randint(1, 9), 10)) for u, v in ends])
    embedding = nx.check_planarity(nx.Graph(ends))[1]
    face = max((embedding.traverse_face(*pair) for pair in embedding.edges), key=len)
    down = ~sr.connected(network, [None, face[:3], face[::3][:2]][seed % 3])
    real = solver.by_pairings
    monkeypatch.setattr(solver, "by_pairings", lambda *all: calls.append(1) or real(*all))
    if seed % 2:
        force_small_halves(monkeypatch)
    expected = sr.probability(down, method="sweep", exact=True)
    assert sr.probability(down, method="planar", exact=True) == expected
    assert calls
    assert sr.probability(down, method="planar") == pytest.approx(expected, rel=1e-13)
    found = sr.probability(~down, method="planar", digits=30)
    assert float(found) == pytest.approx(float(1 - expected), 1e-15)


@pytest.mark.parametrize("q", ["1e-150", "1e-200", "1e-9", "0.999999"])
def test_extreme_probabilities_keep_their_digits(q):
    up = grid(5, 5, p=1 - Fraction(q))
    for event in (up, ~up):
        found = Fraction(str(sr.probability(event, method="planar")))
        assert abs(found / sr.probability(event, method="sweep", exact=True) - 1) < 1e-13


@pytest.mark.parametrize("p", ["0.9", "0.9137", "0.123456789012", "1/2"])
def test_long_fractions_in_limbs_and_in_objects(p):
    down = ~grid(7, 9, p=p)
    expected = sr.probability(down, method="sweep", exact=True)
    assert sr.probability(down, method="planar", exact=True) == expected


def test_polynomials():
    counts = sr.polynomial(grid(8, 8), method="planar").counts
    assert counts[63] == 126231322912498539682594816  # OEIS A007341
    assert counts == sr.polynomial(grid(8, 8), method="sweep").counts


def test_the_planner_takes_it_where_it_is_cheapest():
    torus = sr.connected(sr.Network.from_networkx(nx.grid_2d_graph(6, 9, periodic=True)))
    events = grid(13, 13), grid(13, 13, corners=True), grid(5, 5), torus
    methods = [forecast(event, Budget()).core_method for event in events]
    assert methods == ["planar", "planar", "sweep", "sweep"]


def test_any_number_of_threads_gives_the_same_bits(monkeypatch):
    monkeypatch.setattr(entries, "_CHUNK", 500)
    results = set()
    for cores in (1, 2, 4):
        monkeypatch.setattr(threads, "usable_cores", lambda cores=cores: cores)
        results.add(sr.probability(~grid(10, 10, p=0.9), method="planar"))
    assert len(results) == 1


def test_limits_and_progress():
    reports = []
    limits = sr.Limits(progress=lambda stage, done: reports.append((stage, done)))
    # The sweep gives this value too, in twenty times as long.
    assert sr.probability(grid(14, 14, p=0.9), limits=limits) == pytest.approx(
        0.891099407620, 1e-11
    )
    shares = [done for stage, done in reports if "planar frontier" in stage]
    assert shares == sorted(shares)
    assert shares[0] < 0.01 < 0.99 < shares[-1]
    with pytest.raises(sr.LimitError, match="memory limit of 20 MB"):
        sr.probability(grid(14, 14, p=0.9), method="planar", limits=sr.Limits(memory=2 * 10**7))
