import json
import random
import shlex
import sys
import time
from fractions import Fraction
from pathlib import Path

import pytest

import symrel as sr
from symrel.runs.verification.engines import words_of
from tests.cli.running import error_of, result_of, run
from tests.runs import engines

SMALL = {"max_links": 6, "per_kind": 6}


def command(name):
    return shlex.join([sys.executable, "-I", "-S", engines.__file__, name, "{}"])


@pytest.mark.parametrize("seed", [0, 1])
def test_a_right_engine_passes_on_every_kind(seed):
    own = sr.read("bridge")
    result = sr.verify(
        engines.brute_force, **SMALL, failing_nodes=True, directed=True, networks=[own], seed=seed
    )
    result.check()
    assert set(result.kinds) == {
        "classic",
        "random",
        "parallel",
        "loops",
        "certain",
        "components",
        "high",
        "low",
        "failing nodes",
        "directed",
        "own",
    }
    assert min(kind.unreliability_digits for kind in result.kinds.values()) > 13


def test_dropped_parallel_links_shrink_to_two(tmp_path):
    result = sr.verify(engines.drops_parallel_links, **SMALL, save=tmp_path)
    assert {kind for finding in result.findings for kind in finding.kinds} == {"parallel"}
    for finding in result.findings:
        assert [set(link[1:3]) for link in finding.case["links"]] == [{"n0", "n1"}] * 2
        assert json.loads(Path(finding.path).read_text()) == finding.case
    with pytest.raises(AssertionError, match=r"R = 0\.9, and should be 0\.99"):
        result.check()


def test_swapped_p_and_q_shrink_to_one_link():
    findings = sr.verify(engines.swaps_p_and_q, **SMALL).findings
    assert {len(f.case["links"]) for f in findings if f.verdict == "wrong"} == {1}


def test_q_as_one_less_r_is_lost_precision_and_no_wrong_answer():
    result = sr.verify(engines.subtracts, **SMALL)
    assert {finding.verdict for finding in result.findings} == {"imprecise"}
    assert result.findings[0].case["links"] == [["e1", "n0", "n1", "0.999999999999999"]]
    assert (
        result.kinds["high"].unreliability_digits < 4 < 14 < result.kinds["high"].reliability_digits
    )


def test_crashes_and_time_outs_are_told_apart():
    def fragile(case):
        if any(u == v for _, u, v, _ in case["links"]):
            raise KeyError("loop")
        return engines.brute_force(case)

    findings = sr.verify(fragile, **SMALL).findings
    assert {(f.verdict, f.detail) for f in findings} == {("crash", "KeyError: 'loop'")}
    assert max(len(f.case["links"]) for f in findings) <= 2
    assert sr.verify(fragile, **SMALL, skip="loops").failures == 0
    assert sr.verify(lambda case: float("nan"), **SMALL).findings[0].verdict == "crash"
    for sleeper in (
        lambda case: time.sleep(60),
        [sys.executable, "-c", "import time; time.sleep(60)", "{}"],
    ):
        result = sr.verify(sleeper, case_seconds=0.05)
        assert (result.cases, result.findings[0].verdict) == (3, "time-out")
        assert "in a row" in result.stopped


def test_a_sampler_is_judged_by_its_stated_size():
    def sampler(trials, bias=0):
        rng = random.Random(1)

        def engine(case):
            r, _ = engines.brute_force(case)
            return sum(rng.random() < r * (1 - bias) for _ in range(trials)) / trials

        return engine

    assert sr.verify(sampler(2_000), **SMALL, samples=2_000).failures == 0
    assert sr.verify(sampler(2_000, bias=0.1), **SMALL, samples=2_000).failures > 10
    assert sr.verify(sampler(100), **SMALL, samples=1_000_000).failures > 10


@pytest.mark.parametrize("max_links", [1, 2, 3, 9, 40])
@pytest.mark.parametrize("terminals", ["two", "all"])
def test_the_corpus_keeps_to_its_options(max_links, terminals):
    cases = list(sr.Corpus(max_links=max_links, terminals=terminals, per_kind=4))
    assert cases == list(sr.Corpus(max_links=max_links, terminals=terminals, per_kind=4))
    assert len(cases) >= 4
    for case in cases:
        ends = {end for link in case["links"] for end in link[1:3]}
        assert len(case["links"]) <= max_links
        assert len(case["terminals"]) == 2 if terminals == "two" else ends <= set(case["terminals"])
        assert not {"nodes", "directed"} & set(case)


def test_the_export(tmp_path):
    assert (
        result_of("verify", "--export", tmp_path / "corpus.json", "--max-links", "5")["cases"] > 50
    )
    corpus = json.loads((tmp_path / "corpus.json").read_text())
    assert (corpus["format"], corpus["version"]) == ("symrel-corpus", 1)
    assert min(
        1 - Fraction(link[3]) or 1 for case in corpus["cases"] for link in case["links"]
    ) == Fraction(1, 10**15)
    for case in corpus["cases"]:
        assert Fraction(case["unreliability"]) == pytest.approx(
            engines.brute_force(case)[1], rel=1e-13, abs=0
        )


@pytest.mark.slow
def test_the_command(tmp_path):
    options = ("--max-links", "3", "--per-kind", "2", "--save", tmp_path / "found")
    assert result_of("verify", "--engine", command("brute_force"), *options)["failures"] == 0
    assert not (tmp_path / "found").exists()
    result = run("verify", "--engine", command("drops_parallel_links"), *options, "--json")
    assert (result.exit_code, json.loads(result.stdout)["failures"]) == (1, 2)
    found = json.loads(result.stdout)
    assert set(found) >= {"cases", "failures", "kinds", "findings", "stopped"}
    assert set(found["kinds"]["parallel"]) >= {
        "verdicts",
        "reliability_digits",
        "unreliability_digits",
    }
    assert set(found["findings"][0]) >= {"verdict", "detail", "kinds", "count", "case", "path"}
    assert list((tmp_path / "found").glob("wrong-*.json"))
    assert (
        "exit status 1: KeyError: 'missing'"
        in run("verify", "--engine", command("missing"), *options).stdout
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "--engine"),
        (("--engine", "solve"), "needs {}"),
        (("--engine", "no-such-program {}"), "no program"),
        (("--engine", "solve '{}"), "No closing quotation"),
        (("--engine", command("brute_force"), "--terminals", "tow"), "Did you mean 'two'"),
        (("--engine", command("brute_force"), "--network", "cycle:4"), "no probability"),
    ],
)
def test_bad_input(arguments, message):
    assert message in error_of("verify", *arguments)


def test_an_engines_path_loses_its_quotes():
    command = r'"C:\Program Files\engine.exe" --in={} C:\data'
    assert words_of(command, True) == [r"C:\Program Files\engine.exe", "--in={}", r"C:\data"]
    assert words_of(r"'my engine' a\ b {}", False) == ["my engine", "a b", "{}"]


def test_cases_that_could_not_show_an_error_are_counted_apart(caplog):
    def inflates_rare_failures(case):
        r, q = engines.brute_force(case)
        return (1 - 10 * q, 10 * q) if q < 1e-6 else (r, q)

    result = sr.verify(inflates_rare_failures, **SMALL, samples=2_000)
    rare = sum(0 < Fraction(case["unreliability"]) < 1e-6 for case in sr.Corpus(**SMALL))
    assert result.cases / 2 > result.blind >= result.kinds["high"].blind == rare > 0
    assert f"{result.blind} of {result.cases} cases are blind" in caplog.text
    assert "blind" in str(result)
    assert sr.verify(engines.brute_force, **SMALL).blind == 0
    assert sr.verify(lambda case: engines.brute_force(case)[0], **SMALL).kinds["high"].blind


def test_a_stated_error_is_judged_by_its_coverage():
    def sampler(stated, bias=1):
        rng = random.Random(1)

        def engine(case):
            r, q = engines.brute_force(case)
            error = 0.01 * min(r, q)
            shift = rng.gauss(0, error)
            return r - shift, (q + shift) * (bias if q < 1e-6 else 1), stated * error

        return engine

    honest = sr.verify(sampler(1), **SMALL)
    assert (honest.failures, honest.blind, honest.coverage > 0.88) == (0, 0, True)
    assert sr.verify(sampler(1, bias=10), **SMALL).kinds["high"].verdicts == {"wrong": 6}
    with pytest.raises(AssertionError, match="too many intervals miss"):
        sr.verify(sampler(0.4), **SMALL).check()
    assert sr.verify(sampler(1000), **SMALL).blind > honest.cases / 3
