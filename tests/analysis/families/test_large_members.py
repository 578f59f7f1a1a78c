import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import assume, given, strategies as st
from scipy import integrate

import symrel as sr
from tests.analysis.families.test_families import (
    THIRD,
    N,
    P,
    R,
    every_family,
    form_of,
    member,
)
from tests.cli.running import error_of, result_of, run
from tests.oracle import Case, TruthTable

H, LAMBDA, MU = sympy.Symbol("h"), sympy.Symbol("lambda"), sympy.Symbol("mu")
PARALLEL = sr.Unit([("s", "m"), ("m", "t")], ["s", "t"], ["s", "t"])


def at(value, n):
    return sympy.S(value).subs(N, n).expand()


@every_family
def test_the_leading_term_holds_from_its_n_and_not_before(name, end_to_end):
    form = form_of(name, end_to_end)
    leading = form.asymptotics()
    for n in range(max(leading.holds_from - 1, form.first), leading.holds_from + 4):
        direct = sr.asymptotics(member(name, n, end_to_end))
        agrees = (direct.exponent, direct.coefficient) == (
            at(leading.exponent, n),
            at(leading.coefficient, n),
        )
        assert agrees == (n >= leading.holds_from)
    rare = sr.frequency(member(name, n, end_to_end), "lambda", "mu").leading_term()
    assert at(leading.frequency, n) == rare.frequency


@every_family
@pytest.mark.slow
def test_the_mean_life_is_what_the_integral_comes_close_to(name, end_to_end):
    form = form_of(name, end_to_end)
    mean = form.mean_time_to_failure()
    if name == "complete":
        assert mean == sympy.log(N)
        return
    if name == "grid4":
        # Its least cuts across the strip have four links, and its sides' nodes three.
        k, f = (1, 4) if end_to_end else (2, 3)
        assert float(mean.subs(N, 1)) == pytest.approx(math.gamma(1 + 1 / f) / k ** (1 / f))
        return
    n = 10**12
    scale = float(mean.subs(N, n))

    def r(x):
        return float(form.reliability(n, 1 - Fraction(-math.expm1(-x * scale))))

    assert integrate.fixed_quad(np.vectorize(r), 0, 14, n=30)[0] == pytest.approx(1, rel=0.02)


def test_the_ladder():
    ladder = form_of("ladder", False)
    assert (ladder.asymptotics().expr, ladder.asymptotics().holds_from) == ((N + 3) * H**2, 3)
    assert ladder.mean_time_to_failure() == sympy.sqrt(sympy.pi) / (2 * sympy.sqrt(N))


def test_parallel_routes_have_a_growing_exponent_and_last_for_log_n():
    form = sr.closed_form(PARALLEL, end_to_end=True)
    assert form.asymptotics().expr == 2**N * H**N
    # The greatest of n lives at the rate 2 has the mean (1 + 1/2 + … + 1/n)/2.
    assert form.mean_time_to_failure() == sympy.log(N) / 2


def test_a_probability_in_h_keeps_its_symbols():
    form = sr.closed_form("ladder", node_p="1 - a*h^2")
    assert sympy.expand(form.asymptotics().coefficient - (N + 3 + 2 * N * sympy.Symbol("a"))) == 0
    assert form.asymptotics().frequency is None


@pytest.mark.parametrize("name", ["cycle", "ladder", "wheel"])
def test_the_frequency_in_n_is_that_of_each_member(name):
    form = sr.closed_form(name, node_p=R)
    formula = form.frequency({"p": "lambda", "r": 3}, "mu")
    for n in (form.explicit_from, form.explicit_from + 3):
        direct = sr.frequency(member(name, n, False, 0.5), {"links": 2, "nodes": 3}, 7).frequency
        assert float(formula.subs({N: n, LAMBDA: 2, MU: 7})) == pytest.approx(direct, rel=1e-12)


@every_family
def test_a_member_is_an_ordinary_event(name, end_to_end):
    form = form_of(name, end_to_end)
    n = form.first + 2
    expected = sr.probability(member(name, n, end_to_end), exact=True)
    assert sr.probability(form.member(n, "1/3"), exact=True) == expected
    assert sr.formula(form.member(n)).subs(P, THIRD) == expected
    if name != "complete":
        start, steps, end = form.transfer_start, form.transfer_matrix, form.transfer_end
        assert (start.subs(P, THIRD) * steps.subs(P, THIRD) ** 2 * end.subs(P, THIRD))[
            0
        ] == expected
        assert len(set(form.transfer_states)) == steps.rows


@given(st.randoms(use_true_random=True))
def test_a_unit_with_directed_links_equals_the_truth_table(rng):
    def links(nodes, count):
        return [sr.Link(*rng.sample(nodes, 2), directed=rng.random() < 0.7) for _ in range(count)]

    body = [sr.Link(*rng.sample(pair, 2), directed=rng.random() < 0.4) for pair in ("ac", "bd")]
    is_ring, end_to_end, node_p = (rng.random() < share for share in (0.25, 0.6, 0.3))
    unit = sr.Unit(
        [*body, *links("abcd", rng.randint(0, 2 - is_ring))],
        ["a", "b"],
        ["c", "d"],
        start=links("ab", rng.randint(0, 1)),
        closed=is_ring,
    )
    assume(unit.links.directed)
    form = sr.closed_form(unit, end_to_end=end_to_end, node_p="1/2" if node_p else None)
    for n in (1, 2) if not node_p else (1,):
        network, (source, target) = unit.network(n), unit.terminals(n)
        case = Case(
            tuple(network.nodes),
            tuple((k.name, k.source, k.target, Fraction(1, 3)) for k in network.links),
            dict.fromkeys(network.nodes, Fraction(1, 2)) if node_p else {},
            frozenset(k.name for k in network.links if k.directed) or frozenset([""]),
        )
        terminals = [source, target] if end_to_end else [source, *network.nodes]
        table = TruthTable(case.p, lambda state: case.connects(terminals, state))  # noqa: B023
        assert form.reliability(n, "1/3", exact=True) == table.probability(case.p)
    assert form.reliability(5, "1/3", exact=True) == sr.probability(
        form.member(5, "1/3"), exact=True
    )
    assert form.unreliability(5, "1/3", exact=True) == 1 - form.reliability(5, "1/3", exact=True)


@given(st.randoms(use_true_random=True))
def test_any_unit_has_the_leading_term_of_its_members(rng):
    nodes = ["a", "b", "c", "d", "m"]
    right = rng.choice([["c", "d"], ["a", "d"], ["a", "b"], ["b", "c"]])
    links = [("a", right[0]), ("b", right[1]), *(rng.sample(nodes, 2) for _ in range(3))]
    unit = sr.Unit([tuple(own) for own in links], ["a", "b"], right, start=[("a", "b")])
    form = sr.closed_form(unit, end_to_end=rng.random() < 0.6)
    leading = form.asymptotics()
    for n in range(leading.holds_from, leading.holds_from + 4):
        direct = sr.asymptotics(form.member(n, "0.5"))
        assert direct.coefficient == at(leading.coefficient, n)
        assert direct.exponent == at(leading.exponent, n)


def test_what_changes_in_a_cycle_is_refused():
    crossing = sr.Unit([("a", "d"), ("b", "c")], ["a", "b"], ["c", "d"])
    form = sr.closed_form(crossing, end_to_end=True)
    for question in (form.asymptotics, form.mean_time_to_failure):
        with pytest.raises(sr.InputError, match="in a cycle"):
            question()


def test_numbers_and_missing_formulas_are_refused():
    with pytest.raises(sr.InputError, match=r"needs a symbol, such as r, for the probability 0\.9"):
        sr.closed_form("path", node_p=0.9).asymptotics()
    assert "--asymptotics gives its leading term" in error_of("family", "grid3", "--frequency")
    assert "no transfer matrix" in error_of("family", "complete", "--matrix")
    assert "'complete'" in error_of("family", "zzz")
    assert type(form_of("ladder", False)) is type(form_of("complete", False)) is sr.ClosedForm


def test_the_decay_is_explicit_wherever_the_roots_are():
    form = sr.closed_form("ladder", end_to_end=True, node_p=R)
    ratio = form.reliability(201, {"p": 0.7, "r": 0.8}) / form.reliability(
        200, {"p": 0.7, "r": 0.8}
    )
    assert sympy.lambdify((P, R), form.decay)(0.7, 0.8) == pytest.approx(ratio, rel=1e-12)
    assert "LargestRoot" not in str(form.decay)


def test_the_largest_root_can_be_differentiated_expanded_and_compiled():
    form, step = form_of("grid3", False), Fraction(1, 10**15)

    def decay(p):
        return form.reliability(61, p, exact=True) / form.reliability(60, p, exact=True)

    p = Fraction(9, 10)
    slope = float((decay(p + step) - decay(p - step)) / (2 * step))
    assert float(form.decay.diff(P).subs(P, sympy.S(p))) == pytest.approx(slope, rel=1e-12)
    assert sympy.lambdify(P, form.decay.diff(P))(0.9) == pytest.approx(slope, rel=1e-6)
    values = sympy.lambdify(P, form.decay, "numpy")(np.array([0.9, 0.5]))
    assert values == pytest.approx([float(decay(p)), float(decay("0.5"))], rel=1e-14)
    assert float(sympy.lambdify(P, form.decay, "mpmath")(mpmath.mpf(0.5))) == values[1]
    # Far from the ends, one more column multiplies R by the decay, up to a high power of h.
    shorter, longer = (sympy.Poly(form.polynomial(n), P).compose(sympy.Poly(1 - P)) for n in (8, 9))
    series = sympy.Poly(form.decay.subs(P, 1 - H).series(H, 0, 6).removeO().subs(H, P))
    assert (series * shorter - longer).rem(sympy.Poly(P**6)).is_zero
    assert form.decay.series(P, 1, 4).removeO() == 1 + 3 * (P - 1) ** 3
    with pytest.raises(sr.InputError, match="roots meet"):
        form.decay.series(P, 0, 3)


def test_the_command(tmp_path):
    flags = ("--asymptotics", "--mean-time-to-failure", "--frequency", "--matrix")
    found = result_of("family", "ladder", *flags)
    assert found["asymptotics"]["coefficient"] == "n + 3"
    assert found["mean_time_to_failure"] == "sqrt(pi)/(2*sqrt(n))"
    assert found["transfer"]["states"] == ["{a0} {a1}", "{a0, a1}"]
    typeset = run("family", "ladder", *flags, "--latex").output
    assert r"\left(n + 3\right) h^{2}" in typeset
    assert r"& {} \mp \frac" in typeset
    (path := tmp_path / "unit.csv").write_text("source,target\na,b\nb,a\n")
    ends = ("--left", "a", "--right", "b", "--end-to-end", "--n", 3)
    assert result_of("family", path, *ends, "--directed")["polynomial"] == "p**3"
