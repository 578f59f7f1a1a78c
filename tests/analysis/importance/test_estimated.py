"""Causes and fixes from estimates, against the truth table and the exact importance."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import symrel as sr
from symrel.analysis.estimates.resampling import Resampling
from symrel.analysis.estimates.splitting import Splitting
from symrel.limits import Budget
from tests.cli.running import error_of, result_of, run
from tests.networks import grid
from tests.oracle import vector_probability
from tests.strategies import events, examples, streets, systems

# Too little for the exact tables of a 9x9 grid, and enough for an estimate.
TIGHT = sr.Limits(seconds=8, memory=6 * 10**6)


def birnbaum(table, p, name):
    return table.probability({**p, name: 1}) - table.probability({**p, name: 0})


def assert_unbiased(method, size, expected):
    rng = np.random.default_rng(0)
    slopes = np.array([method.run(size, rng, Budget()).slopes.values for _ in range(50)], float)
    reach = 5 * slopes.std(axis=0) / math.sqrt(50) + 0.03
    assert (abs(slopes.mean(axis=0) - np.array(expected, float)) <= reach).all()


def moderate(p):
    return {name: min(max(value, Fraction(1, 3)), Fraction(3, 4)) for name, value in p.items()}


@settings(max_examples=examples(15))
@given(events(9))
def test_the_slopes_of_a_sweep_of_three_rows_keep_their_mean(example):
    case, event, table = example
    p = moderate({element.name: element.p for element in case.network.elements})
    method = Resampling(event, list(p.values()), Budget(), True)
    assert_unbiased(method, 3, [birnbaum(table, p, name) for name in p])


@settings(max_examples=examples(15))
@given(systems())
def test_the_slopes_of_samples_keep_their_mean(example):
    given_p, event, table = example
    p = moderate({element.name: given_p[element.name] for element in event.system.elements})
    method = Splitting(event, list(p.values()), np.random.default_rng(1), Budget(), True)
    assert_unbiased(method, 512, [birnbaum(table, p, name) for name in p])


@settings(max_examples=examples(30))
@given(streets(12))
def test_the_errors_hold_the_truth_along_one_way_streets(drawn):
    case, event, truth = drawn
    found = sr.importance(event, estimate=True, limits=sr.Limits(seconds=2))
    states = np.arange(len(truth))
    for bit, (name, p) in enumerate(case.p.items()):
        expected = vector_probability(case, truth[states | 1 << bit] & ~truth[states & ~(1 << bit)])
        if (own := found[name]).birnbaum is None:
            assert p in (0, 1)
        else:
            assert abs(own.birnbaum - expected) <= 3 * own.birnbaum_error + 1e-12 * expected


@pytest.mark.parametrize(("p", "corners"), [(0.9, False), (0.7, True), ("0.999999999", False)])
@pytest.mark.slow
def test_the_shares_of_a_grid(p, corners):
    event = grid(9, 9, p, corners)
    found, exact = sr.importance(event, estimate=True, error=0.1), sr.importance(event)
    errors = [(abs(e.criticality - exact[e.name].criticality), e) for e in found.elements]
    assert sum(error <= e.criticality_error for error, e in errors) >= 0.85 * len(errors)
    assert max(e.criticality_error for e in found.elements) <= 0.11 * exact.elements[0].criticality
    assert found.estimate.method != "exact" and exact.estimate is None  # noqa: PT018


def test_the_command_ranks_only_as_far_as_the_errors_allow():
    arguments = "importance", "grid:8x8", "--p", 0.9, "--estimate", "--error", 0.1
    lines = run(*arguments, "--rows", 9).output.splitlines()
    # The eight links at the corners are alike, and lead all others.
    ranks = [line.split()[7] for line in lines if line[:1] == "e" and line[1].isdigit()]
    assert ranks[:8] == ["1-8"] * 8
    assert ranks[8].startswith("9-")
    data = result_of(*arguments)
    assert data["estimate"]["runs"] > 1
    assert all(element["criticality_error"] > 0 for element in data["elements"])
    assert "no fractions" in error_of(*arguments, "--exact")
    assert "stated errors" in error_of(*arguments, "--sort", "raw")


@pytest.mark.slow
def test_a_report_falls_back_and_says_so(rough_reports):
    event = grid(12, 12, 0.9)
    found, exact = sr.report(event, limits=TIGHT), sr.importance(event)
    assert "Causes and fixes are estimates" in str(found)
    first, fix = found.causes[0], found.fixes[0]
    assert abs(first.criticality - exact[first.name].criticality) <= 2 * first.criticality_error
    assert abs(fix.saved - 0.09 * exact.elements[0].birnbaum) <= 2 * fix.saved_error


@pytest.mark.slow
def test_estimated_advice_holds_in_a_fresh_run():
    event, offers = (
        grid(12, 12, 0.9),
        [((0, 0), (1, 1), 0.9, 2), ((5, 5), (6, 6), 0.9, 1), ((0, 11), (1, 10), 0.9, 1)],
    )
    found = sr.improve(event, offers, budget=3, limits=sr.Limits(seconds=30, memory=TIGHT.memory))
    assert (found.estimate is not None, found.proved) == (True, False)
    q = sr.probability(~event)
    for gain in found.ranking:
        after = event.on(event.network.with_links([(gain.source, gain.target, 0.9)]))
        assert abs(q - sr.probability(~after) - gain.saved) <= 2 * gain.saved_error
    assert set(found.chosen) == {"new1", "new3"}
    assert found.unreliability_after == pytest.approx(
        sr.probability(~event.on(found.network)), 0.01
    )


def test_it_shows_progress_and_keeps_the_time_limit(clock):
    stages, start = set(), clock.now
    limits = sr.Limits(seconds=1, progress=lambda stage, _: stages.add(stage))
    found = sr.importance(grid(10, 10, 0.6), estimate=True, error=1e-6, limits=limits)
    assert (found.estimate.stopped, bool(stages)) == ("time limit", True)
    assert clock.now - start < 1.2
