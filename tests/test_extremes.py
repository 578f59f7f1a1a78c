"""Extreme numbers keep their digits, and wrong arguments are named."""

import decimal
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy
from scipy import stats

import symrel as sr
from tests.cli.running import error_of, result_of, run

BRIDGE = sr.read("bridge", p=0.9)
UP = sr.connected(BRIDGE, ["1", "4"])


def one_link(p):
    return sr.connected(sr.Network([("a", "b", p)]))


@pytest.mark.parametrize("zeros", [20, 200, 300])
def test_a_derived_p_keeps_its_digits(zeros):
    # 1 − exp(−x) lies between x − x²/2 and x.
    x = Fraction(1, 10**zeros)
    up = one_link(1 - sympy.exp(-sympy.Rational(x)))
    assert sr.probability(up) == pytest.approx(float(x), rel=1e-15, abs=0)
    found = sr.bounds(up)
    low, high = found.reliability_lower, found.reliability_upper
    assert low <= x
    assert x - x * x / 2 <= high
    assert high - low < x / 10**9


@pytest.mark.parametrize("zeros", [20, 200, 300])
def test_a_derived_q_keeps_its_digits(zeros):
    down = ~one_link(sympy.exp(-sympy.Rational(1, 10**zeros)))
    assert sr.probability(down) == pytest.approx(10.0**-zeros, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("options", "reliability"),
    [
        # 1 − 0.1^c is c·ln 10 for a small c.
        ("--exponent 1e-150 --at 0.1", 2.302585092994046e-150),
        ("--exponent 2/3 --coefficient 100 --at 0.001", 0),
        ("--exponent 4/3 --coefficient 10000 --at 0.001", 0),
    ],
)
def test_a_power_of_h_near_one(options, reliability):
    at = result_of("asymptotics", "path:2", *options.split())["at"]
    assert at["reliability"] == pytest.approx(reliability, rel=1e-14, abs=0)
    assert at["unreliability"] == 1


def test_a_family_does_not_underflow_to_zero():
    assert "below" in error_of("family", "path", "--n", 10**15, "--p", "1e-1001", status=3)
    value = result_of("family", "path", "--n", 10**6 + 1, "--p", "1e-1001")["reliability"]
    assert value == "1e-1001000000"


@pytest.mark.parametrize("zeros", [(37, 50), (50, 37), (400, 500), (3000, 2999)])
def test_the_better_of_two_very_good_links_is_the_route(zeros):
    network = sr.Network([("a", "b", 1 - Fraction(1, 10**count)) for count in zeros])
    service = sr.protected(network, ["a", "b"], "1+1")
    assert list(service.working) == ["e1" if zeros[0] > zeros[1] else "e2"]


def test_a_level_near_zero():
    # R is 2p² for a small p.
    result = result_of("polynomial", "bridge", "-t", 1, "-t", 4, "--at-least", "1e-9999")
    assert abs(mpmath.mpf(result["least_p"]) ** 2 * 2 / mpmath.mpf("1e-9999") - 1) < 1e-10


def test_a_long_ring_after_many_lifetimes():
    # R is n·p^(n−1), less a part that is p times smaller.
    result = result_of("polynomial", "cycle:1000", "--rate", 1, "--time", 10000)
    with mpmath.workdps(30):
        expected = 1000 * mpmath.exp(-10000 * 999)
        assert abs(mpmath.mpf(result["reliability_at_time"]) / expected - 1) < 1e-12


def test_importance_in_a_long_path_of_bad_links():
    result = result_of("importance", "path:1000", "--p", "1e-200")
    assert {element["birnbaum"] for element in result["elements"]} == {f"1e-{200 * 998}"}


def test_degrees_of_a_large_star():
    star = "from,to\n" + "".join(f"hub,{leaf}\n" for leaf in range(2000))
    result = result_of("degrees", "-", "--p", "0.9", stdin=star)
    assert result["nodes"]["0"][:2] == [0.1, 0.9]
    assert result["nodes"]["hub"][2000] == pytest.approx(float(Fraction(9, 10) ** 2000), abs=0)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: sr.asymptotics(UP, 1, sympy.oo), "coefficient"),
        (lambda: sr.asymptotics(UP, 1, sympy.Symbol("h")), "coefficient"),
        (lambda: sr.polynomial(UP).at_time(sympy.nan), "time"),
        (lambda: sr.polynomial(UP).mean_time_to_failure(sympy.I), "rate"),
        (lambda: sr.Network(None), "links"),
        (lambda: UP.holds(None), "None"),
        (lambda: sr.latex(0.5, BRIDGE), "SymPy expression"),
        (lambda: sr.probability(UP, method=["sweep"]), "method"),
        (lambda: sr.Limits(progress=True), "progress"),
        (lambda: sr.report(UP, mttr=np.array([1.0, 2.0])), "5 elements"),
        (lambda: sr.Event(), "connected"),
        (lambda: sr.read_candidates(None), "None"),
        (lambda: sr.connected(BRIDGE, max_hops=np.array([1, 2])), "max_hops"),
        (lambda: sr.estimate(UP, confidence=10**400), "confidence"),
        (lambda: sr.lifetime(UP, stats.expon()).reliability(10**400), "time"),
        (lambda: sr.lifetime(UP, stats.expon()).quantile(10**400), "between 0 and 1"),
        (lambda: sr.pairs(BRIDGE, executor="dask"), "executor"),
    ],
)
def test_a_wrong_argument_is_named(call, named):
    with pytest.raises(sr.InputError, match=named):
        call()


@pytest.mark.parametrize("family", ["ladder", "complete"])
def test_a_closed_form_can_be_pickled(family):
    form = sr.closed_form(family)
    half = Fraction(1, 2)
    assert pickle.loads(pickle.dumps(form)).reliability(3, half, exact=True) == form.reliability(
        3, half, exact=True
    )


def test_any_error_may_be_allowed():
    assert sr.estimate(UP, error=10**400).reliability == pytest.approx(0.97848)


def test_a_boolean_expression_is_typeset():
    assert sr.latex(UP.expr, BRIDGE).count(r"\vee") == 3


@pytest.mark.parametrize(("groups", "kept"), [(None, ()), ("duct", ("duct",))])
def test_a_candidate_takes_one_group_or_none(groups, kept):
    assert sr.Candidate("new", 0.9, 1, "1", "4", groups=groups).groups == kept


def test_a_client_of_a_cluster_stands_for_its_executor():
    with ThreadPoolExecutor(1) as pool:
        client = SimpleNamespace(get_executor=lambda pure: pool)
        assert sr.pairs(BRIDGE, executor=client).reliability["1", "4"] == pytest.approx(0.97848)


@pytest.mark.parametrize(
    "command",
    [
        "reliability bridge --p 0.987654321",
        "reliability grid:4x4 --p 1e-400 --digits 30",
        "reliability backbone --exact",
        "report bridge --p 0.987654321",
        "polynomial bridge --at 0.987654321 --rate 0.3 --time 7 --at-least 0.999 --signature",
        "bounds bridge --p 0.987654321",
        "asymptotics bridge --exponent 0.35 --coefficient 1.234 --at 0.0123",
        "importance backbone",
        "estimate bridge",
        "report bridge --at-least 0.5 --mttr 7",
        "supply bridge --source 1 --mttr 7 --p 0.987654321",
        "pairs grid:2x3 --p 1e-200",
        "improve bridge --budget 2 --at-least 0.5 --sort per-cost --p 0.987654321",
        "estimate grid:4x4 --p 0.9 --method sampling --error 0.1",
        "estimate grid:9x9 --p 0.9 --method resampled-sweep --error 0.1",
        "protect backbone -t Tokyo -t Chita",
        "degrees backbone --k 1",
        "degrees bridge --k 1 --at-least 0.99",
        "family ladder --n 1000 --p 0.987654321",
        "convert backbone",
    ],
)
@pytest.mark.parametrize("form", [[], ["--json"]])
@pytest.mark.slow
def test_the_callers_decimal_context_has_no_say(command, form):
    expected = run(*command.split(), *form)
    traps = list(decimal.getcontext().traps)
    with decimal.localcontext(prec=2, Emin=-5, Emax=5, rounding=decimal.ROUND_UP, traps=traps):
        result = run(*command.split(), *form)
    assert (result.exit_code, result.output) == (0, expected.output)


def test_floats_are_taken_while_the_caller_traps_them():
    with decimal.localcontext(traps=[decimal.FloatOperation]):
        assert sr.probability(~one_link(0.75)) == 0.25
        assert sr.probability(one_link(1e-300)) == 1e-300
