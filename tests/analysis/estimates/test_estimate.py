import json
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import symrel as sr
from symrel.algebra.row_policies import ResampledRows
from symrel.analysis.estimates.resampling import Resampling
from symrel.analysis.estimates.runner import Runner
from symrel.analysis.estimates.samples import as_integers, drawn, holding
from symrel.analysis.estimates.splitting import Splitting
from symrel.analysis.estimates.tally import Run, tally
from symrel.limits import Budget
from tests.cli.running import error_of, result_of, run
from tests.networks import grid
from tests.strategies import events, examples


@given(events(8, rich=True))
def test_all_states_at_once_equal_the_truth_table(example):
    case, event, table = example
    names = [element.name for element in case.network.elements]
    flags = np.array([[name in state for state in table.states] for name in names], dtype=bool)
    works = as_integers(flags.reshape(len(names), len(table.states)))
    found = holding(event, works, len(table.states), Budget())
    assert found.tolist() == [state in table.true for state in table.states]


def test_samples_have_their_chances():
    chances = np.array([0, 1e-3, 0.3, 0.5, 0.9, 1])
    shares = drawn(chances, 200_000, np.random.default_rng(0)).mean(axis=1)
    assert (abs(shares - chances) <= 4 * np.sqrt(chances * (1 - chances) / 200_000)).all()


@settings(max_examples=examples(40))
@given(events(8, rich=True))
def test_sampling_agrees_with_the_truth_table(example):
    case, event, table = example
    found = sr.estimate(
        event, error=0.2, confidence=0.9999, method="sampling", limits=sr.Limits(seconds=0.7)
    )
    r = table.probability(case.p)
    for ends in (found, found.bounds):
        assert ends.reliability_lower <= r <= ends.reliability_upper
        assert ends.unreliability_lower <= 1 - r <= ends.unreliability_upper


@settings(max_examples=examples(15))
@given(events(10))
def test_resampling_to_two_rows_keeps_the_mean(example):
    case, event, table = example
    values = [
        min(max(element.p, Fraction(1, 3)), Fraction(3, 4)) for element in case.network.elements
    ]
    method, rng = Resampling(event, values, Budget(), False), np.random.default_rng(0)
    runs = [float(method.run(2, rng, Budget()).holds) for _ in range(60)]
    r = table.probability({e.name: p for e, p in zip(case.network.elements, values, strict=True)})
    assert abs(np.mean(runs) - r) <= 5 * np.std(runs) / 60**0.5 + 0.02


@pytest.mark.parametrize("per_block", [1, 0.1])
def test_each_row_keeps_its_weight_on_average(per_block):
    weights, blocks = np.array([50, 1, 2, 30, 3, 0, 4, 5.0]), np.array([1, 1, 2, 2, 1, 1, 1, 3.0])
    rows, total = ResampledRows(4, np.random.default_rng(0), per_block), 0
    for _ in range(4000):
        kept = rows.survivors(values := weights.copy(), lambda: blocks)
        assert kept.sum() == 4
        total += values * kept
    assert total / 4000 == pytest.approx(weights, rel=0.25 if per_block < 1 else 0.07)


@pytest.mark.parametrize(
    ("method", "p", "corners"),
    [
        ("resampled-sweep", 0.9, False),
        ("resampled-sweep", 0.7, True),
        ("sampling", "0.999999999", True),
    ],
)
def test_a_grid(method, p, corners):
    event = grid(9, 9, p, corners)
    found, q = sr.estimate(event, error=0.02, method=method), sr.probability(~event)
    assert (found.method, found.stopped, found.relative_error <= 0.02) == (method, "error", True)
    assert found.unreliability_lower < q < found.unreliability_upper
    assert found.bounds.unreliability_lower <= found.unreliability_lower < found.unreliability
    assert found.standard_error > 0


def test_a_tiny_reliability():
    event = grid(8, 8, 1e-7)
    found = sr.estimate(event, error=0.1, method="resampled-sweep")
    assert found.reliability_lower < sr.probability(event) < found.reliability_upper < 1e-300


def test_a_frontier_too_wide_for_any_sweep():
    cube = sr.Network.from_networkx(nx.hypercube_graph(7), p=0.99)
    found = sr.estimate(sr.connected(cube), error=0.01, method="sampling")
    # Single nodes are all but 10⁻⁹ of the cuts' weight.
    assert found.unreliability_lower <= 128e-14 <= found.unreliability_upper


def test_runs_that_saw_nothing_leave_an_interval():
    found = tally([Run(Decimal(1), Decimal(0), Decimal("0.01"))] * 10, 0.95)
    assert (found.low, float(found.high)) == (0, pytest.approx(0.003, rel=0.01))


def test_the_seed_decides_and_the_executor_does_not():
    def value(**options):
        return sr.estimate(grid(4, 4, 0.9), error=0.05, method="sampling", **options).unreliability

    with ThreadPoolExecutor(2) as pool:
        assert value(seed=1) == value(seed=1, executor=pool) != value(seed=2)


@pytest.mark.slow
def test_a_script_needs_no_guard_for_the_workers(tmp_path):
    (script := tmp_path / "plain.py").write_text(
        "import symrel as sr\nprint('started')\n"
        "print(sr.estimate(sr.connected(sr.read('grid:17x17', p=0.8)), error=0.1).stopped)"
    )
    process = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (process.stdout, process.stderr) == ("started\nerror\n", "")


def test_the_time_limit_gives_what_there_is(clock):
    clock.step = 0.005
    found = sr.estimate(
        grid(4, 4, 0.7), error=1e-9, method="sampling", limits=sr.Limits(seconds=1.5)
    )
    assert found.stopped == "time limit"
    assert "when the time limit ran out" in repr(found)
    with pytest.raises(sr.LimitError, match=r"Limits\(seconds="):
        sr.estimate(grid(30, 30, 0.9), limits=sr.Limits(seconds=0.01))


@pytest.mark.parametrize("quick_rounds", [0, 1])
@pytest.mark.parametrize("p", [0.2, 0.99])
def test_a_long_search_for_cuts_leaves_time_for_the_runs(monkeypatch, clock, p, quick_rounds):
    minimal, rounds = Splitting._minimal, []

    def slow(self, flags, budget):
        rounds.append(flags)
        if len(rounds) > quick_rounds:
            clock.now = budget.remaining + clock.now + 1
        return minimal(self, flags, budget)

    monkeypatch.setattr(Splitting, "_minimal", slow)
    found = sr.estimate(sr.connected(sr.read("cycle:8", p=p)), error=0.05, method="sampling")
    r = p**8 + 8 * p**7 * (1 - p)
    assert (found.stopped, len(rounds)) == ("error", quick_rounds + 1)
    assert found.reliability == pytest.approx(r, abs=0.1 * min(r, 1 - r))


def test_no_workers_are_started_in_the_last_moment(monkeypatch, clock):
    monkeypatch.setattr("symrel.analysis.estimates.runner.usable_cores", lambda: 2)
    monkeypatch.setattr("symrel.analysis.estimates.runner.local_processes", pytest.fail)
    method = SimpleNamespace(seconds=lambda size: 10, run=lambda size, rng, budget: size)
    with Runner(0, None, Budget(sr.Limits(seconds=60))) as runner:
        clock.now += 58.6
        assert list(runner.runs(method, 5, 2)) == [5, 5]


def test_the_verifier_passes_it():
    def engine(case):
        nodes = [sr.Node(name, p) for name, p in case.get("nodes", {}).items()]
        links = [(u, v, p) for _, u, v, p in case["links"]]
        others = [name for name in case["terminals"] if name not in case.get("nodes", {})]
        net = sr.Network(links, nodes + others, directed=case.get("directed", False))
        event, seed = sr.connected(net, case["terminals"]), rng.randrange(10**6)
        return sr.estimate(event, error=0.2, seed=seed, method="sampling")

    rng = random.Random(0)
    result = sr.verify(engine, max_links=6, per_kind=3, failing_nodes=True, directed=True)
    result.check()
    assert (result.blind, result.coverage > 0.9) == (0, True)


def test_the_command_reads_the_verifiers_cases(tmp_path):
    for case in sr.Corpus(per_kind=2, failing_nodes=True, directed=True, skip="classic"):
        (path := tmp_path / "case.json").write_text(json.dumps(case))
        found = result_of("estimate", path)
        assert found["method"] == "exact"
        assert (
            found["unreliability_lower"]
            <= Fraction(case["unreliability"])
            <= found["unreliability_upper"]
        )


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--error", "0", "above 0"),
        ("--confidence", "95", "between 0 and 1"),
        ("--seed", "-1", "seed"),
        ("--method", "sample", "Did you mean 'sampling'"),
        ("--p", "x", "symbolic"),
    ],
)
def test_bad_input_is_named(option, value, message):
    assert message in error_of("estimate", "bridge", option, value)


def test_a_refusal_names_the_command_that_answers():
    options = ("grid:24x24", "--p", "0.6", "--terminal", "0", "--terminal", "575", "--undirected")
    lines = error_of(
        "reliability", *options, "--digits", "5", "--memory-limit", "10kB", status=3
    ).splitlines()
    assert sorted(lines[-1].split()) == sorted(["symrel", "estimate", *options])


@pytest.mark.slow
def test_a_report_marks_its_estimate(rough_reports):
    result = run("report", "complete:26", "--p", "0.1", "--time-limit", "20").stdout
    assert "reliability about 0." in " ".join(result.split())
    assert "an estimate by" in result
    assert "Causes and fixes are estimates" in result
