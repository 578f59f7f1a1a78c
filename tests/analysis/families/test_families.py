import random
from fractions import Fraction
from functools import cache

import mpmath
import networkx as nx
import pytest
import sympy
from hypothesis import assume, given, settings, strategies as st

import symrel as sr
from symrel.analysis.families import recurrence
from symrel.analysis.families.recurrence import holds
from symrel.limits import Budget
from tests.networks import shared_rows
from tests.oracle import Case, connection_vector, vector_probability

N, P, R, Z = sympy.symbols("n p r z")
THIRD = sympy.Rational(1, 3)


def fan(n):
    graph = nx.path_graph(n - 1)
    graph.add_edges_from((node, "hub") for node in range(n - 1))
    return graph, [0, n - 2]


def mobius(n):
    graph = nx.cycle_graph(2 * n)
    graph.add_edges_from((node, node + n) for node in range(n))
    return graph, [0, n]


def strip(width):
    return lambda n: (nx.grid_2d_graph(width, n), [(0, 0), (width - 1, n - 1)])


# Each member and its ends, built without the family's unit.
MEMBERS = {
    "path": strip(1),
    "ladder": strip(2),
    "grid3": strip(3),
    "grid4": strip(4),
    "cycle": lambda n: (nx.MultiGraph([(k, (k + 1) % n) for k in range(n)]), [0, n - 1]),
    "prism": lambda n: (nx.circular_ladder_graph(n), [0, n]),
    "mobius": mobius,
    "fan": fan,
    "wheel": lambda n: (nx.wheel_graph(n), [0, n - 1]),
    "complete": lambda n: (nx.complete_graph(n), [0, n - 1]),
}
every_family = pytest.mark.parametrize(
    ("name", "end_to_end"), [(name, ends) for name in MEMBERS for ends in (False, True)]
)


@cache
def form_of(name, end_to_end):
    return sr.closed_form(name, end_to_end=end_to_end)


def member(name, n, end_to_end, node_p=None):
    graph, ends = MEMBERS[name](n)
    return sr.connected(
        sr.Network.from_networkx(graph, THIRD, node_p), ends if end_to_end else None
    )


@every_family
def test_the_recurrence_gives_each_polynomial(name, end_to_end):
    form = form_of(name, end_to_end)
    for n in (*range(form.first, 7), 12):
        direct = sr.polynomial(member(name, n, end_to_end))
        assert sympy.Poly(form.polynomial(n), P) == direct.poly
        assert form.reliability(n, "1/3", exact=True) == direct("1/3", exact=True)
        assert form.unreliability(n, "0.999999") == pytest.approx(
            (~direct)("0.999999"), rel=1e-13, abs=0
        )


@every_family
@pytest.mark.slow
def test_the_formulas_as_written_hold_past_the_initial_values(name, end_to_end):
    form = form_of(name, end_to_end)
    last = max(form.initial) + 4
    values = {
        n: sr.probability(member(name, n, end_to_end), exact=True)
        for n in range(form.first, last + 1)
    }
    rest = form.recurrence.rhs.subs({N: last, P: THIRD}).doit()
    rest = rest.replace(
        sympy.Function("A"),
        lambda k: sympy.S(sr.probability(member(name, int(k), False), exact=True)),
    )
    assert rest.replace(sympy.Function("R"), lambda k: sympy.S(values[int(k)])) == values[last]
    if form.explicit is not None:
        assert sympy.expand(form.explicit.subs({N: last, P: THIRD})) == values[last]
    if name == "complete":
        function = form.generating_function.subs(P, THIRD).replace(sympy.oo, last).doit()
        power = last - 2 * end_to_end
        term = sympy.diff(function, Z, power).subs(Z, 0) * (1 - THIRD) ** sympy.binomial(last, 2)
        assert term == values[last]
        return
    top, bottom = (
        sympy.Poly(side, Z) for side in sympy.fraction(form.generating_function.subs(P, THIRD))
    )
    series = sympy.Poly(sum(value * Z**n for n, value in values.items()), Z)
    assert (series * bottom).rem(sympy.Poly(Z ** (last + 1), Z)).as_expr() == top.as_expr()
    assert top.gcd(bottom).degree() == 0, "a shorter recurrence exists"
    ratio = form.reliability(10**6 + 1, 0.9, digits=20) / form.reliability(10**6, 0.9, digits=20)
    assert float(form.decay.subs(P, sympy.Rational(9, 10))) == pytest.approx(float(ratio), rel=3e-6)


@pytest.mark.parametrize(
    "row", shared_rows("reference/published.json", lambda row: "2x100" in row["name"])
)
def test_the_published_ladders(row):
    value = form_of("ladder", row["terminals"] != "all").reliability(100, row["p"])
    assert value == pytest.approx(float(row["value"]), abs=row["abs_tol"])


def test_well_known_forms():
    assert (
        sympy.simplify(form_of("cycle", False).explicit - (P**N + N * P ** (N - 1) * (1 - P))) == 0
    )
    assert form_of("ladder", False).latex()["recurrence"].startswith(r"R{\left(n \right)} =")
    assert mpmath.nstr(form_of("path", False).reliability(10**6 + 1, 0.1), 12) == "1.0e-1000000"
    assert form_of("complete", False).reliability(30, "1e-20") == pytest.approx(
        mpmath.mpf(30) ** 28 / mpmath.mpf(10) ** 580, rel=1e-12, abs=0
    )


@pytest.mark.parametrize("end_to_end", [False, True])
@pytest.mark.parametrize(
    "name", ["path", "cycle", "ladder", "prism", "mobius", "wheel", "complete"]
)
def test_failing_nodes(name, end_to_end):
    node = sympy.Rational(4, 5)
    # Two symbols make a ring of rungs slow from end to end.
    is_slow = end_to_end and name in ("prism", "mobius")
    form = sr.closed_form(name, end_to_end=end_to_end, node_p="0.8" if is_slow else R)
    point, last = {P: THIRD, R: node}, max(form.initial) + 3
    for n in (form.first, form.first + 1, last):
        expected = sr.probability(member(name, n, end_to_end, node), exact=True)
        assert form.polynomial(n).xreplace(point) == expected
        assert form.reliability(n, point, exact=True) == expected
        assert form.unreliability(n, point, exact=True) == 1 - expected
    if form.explicit is not None:
        assert sympy.expand(form.explicit.xreplace({N: last, **point})) == expected
    if name == "complete":
        rest = form.recurrence.rhs.subs({N: last, **point}).doit()
        for letter, node_p in (("A", None), ("R", node)):
            rest = rest.replace(
                sympy.Function(letter),
                lambda k, node_p=node_p: sympy.S(
                    sr.probability(member(name, int(k), False, node_p), exact=True)
                ),
            )
        assert rest == expected


@pytest.mark.parametrize("name", ["cycle", "ladder", "fan", "prism"])
def test_the_explicit_formula_holds_where_a_root_vanishes(name):
    assert [form_of(name, False).explicit.subs({N: 5}).subs(P, p) for p in (0, 1)] == [0, 1]


def test_failing_nodes_scale_the_decay():
    decay = sr.closed_form("prism", node_p=R).decay
    assert sympy.expand(decay - R**2 * form_of("ladder", False).decay) == 0


def test_a_wide_strip_past_its_initial_values():
    form = form_of("grid5", False)
    n = max(form.initial) + 2
    expected = sr.probability(sr.connected(sr.read(f"grid:5x{n}", p=THIRD)), exact=True)
    assert form.polynomial(n).xreplace({P: THIRD}) == expected


@pytest.mark.parametrize("node_p", [None, "4/5"])
def test_a_ring_whose_nodes_stay_for_two_copies(node_p):
    unit = sr.Unit([("b", "c"), ("a", "c")], ["a", "b"], ["b", "c"], closed=True)
    form = sr.closed_form(unit, node_p=node_p)
    for n in (5, 6, 11):
        graph = nx.circulant_graph(n, [1, 2])
        assert nx.is_isomorphic(nx.Graph(unit.network(n).to_networkx()), graph)
        direct = sr.connected(sr.Network.from_networkx(graph, THIRD, node_p))
        assert form.polynomial(n).subs(P, THIRD) == sr.probability(direct, exact=True)


def random_unit(rng, closed):
    nodes = list("abcd")
    left, right = (rng.sample(nodes, size) for size in [rng.choice([1, 2, 2])] * 2)
    choices = [None, None, "1/3", 1, *[R] * (not closed)]
    links = [(*rng.choices(nodes, k=2), rng.choice(choices)) for _ in range(3)]
    start = [(rng.choice(left), rng.choice([*left, "s"]))] * rng.randint(0, 1)
    body, end = sr.Network(links, sorted({*left, *right})), [(right[0], "t")]
    ends = left[0], rng.choice(["t", right[-1]])
    seam = closed and rng.choice([True, left[::-1]])
    return sr.Unit(body, left, right, start=start, end=end, ends=ends, closed=seam)


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from([None, Fraction(3, 4)]))
def test_any_unit_equals_the_truth_table(seed, end_to_end, closed, node_p):
    try:
        unit = random_unit(random.Random(seed), closed)
        form = sr.closed_form(unit, end_to_end=end_to_end, node_p=node_p)
    except sr.InputError as error:
        assume("keep its place" not in str(error) and "ends are one node" not in str(error))
        raise
    point = {P: sympy.Rational(3, 5), R: sympy.Rational(2, 7)}
    late = form.first + len(form.initial) + 2
    for n in (form.first, form.first + 1, late):
        network = unit.network(n)
        rows = tuple(
            (k.name, k.source, k.target, Fraction(str(point.get(k.p or P, k.p))))
            for k in network.links
        )
        case = Case(network.nodes, rows, dict.fromkeys(network.nodes if node_p else (), node_p))
        terminals = unit.terminals(n) if end_to_end else None
        expected = sr.probability(sr.connected(case.network, terminals), exact=True)
        if len(case.p) <= 16:
            truth = vector_probability(case, connection_vector(case, terminals))
            assert form.reliability(n, point) == pytest.approx(truth, rel=1e-12, abs=0)
        assert form.reliability(n, point, exact=True) == expected
        assert form.unreliability(n, point, exact=True) == 1 - expected
        assert form.polynomial(n).xreplace(point) == expected
    if form.explicit is not None:
        value = complex(form.explicit.subs({N: late, **point}))
        assert value == pytest.approx(float(expected), rel=1e-9, abs=0)


def test_the_proof_reads_as_many_terms_as_the_matrix_has_rows():
    # 1, 1, 1, 0 needs three states. It follows R(n) = R(n − 1) for one term fewer than that.
    assert holds([1], [1, 1, 1, 0], 2, Budget())
    assert not holds([1], [1, 1, 1, 0], 3, Budget())


def test_a_candidate_that_is_right_at_one_point_only_is_rejected(monkeypatch):
    genuine, tried = recurrence.candidates, []

    def wrong_at_first(*arguments):
        for found in genuine(*arguments):
            # This is invisible modulo the prime of the quick check.
            yield found if tried else [{**found[0], (0,): 2**127 - 1}, *found[1:]]

    def counted(*arguments):
        tried.append(holds(*arguments))
        return tried[-1]

    monkeypatch.setattr(recurrence, "candidates", wrong_at_first)
    monkeypatch.setattr(recurrence, "holds", counted)
    assert sr.closed_form("path").coefficients == (P,)
    assert tried == [False, True]


def test_results_are_ordinary_sympy():
    form = form_of("grid3", False)
    member = form.polynomial(9)
    assert member == sympy.Poly(member, P).as_expr()
    assert {type(c.p) for c in member.atoms(sympy.Rational)} == {int}
    assert type(form.reliability(9, 0.5, exact=True).numerator) is int


def test_limits_hold():
    with pytest.raises(sr.LimitError, match="time limit"):
        sr.closed_form("grid6", limits=sr.Limits(seconds=0.2))
    with pytest.raises(sr.LimitError, match="memory limit"):
        sr.closed_form("grid4", limits=sr.Limits(memory=100_000))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: sr.closed_form("lader"), "Did you mean 'ladder'"),
        (lambda: sr.closed_form("path", node_p=2), "node_p: 2 is not between"),
        (lambda: sr.closed_form("complete", node_p=N), "symbol n"),
        (lambda: sr.closed_form("path", node_p=R).reliability(3, 0.9), "nodes' symbol r"),
        (lambda: sr.Unit([("a", "b")], ["a"], ["b"], closed="yes"), "closed must be"),
        (lambda: sr.Unit([("a", "b")], ["a", "b"], ["b", "a"], closed=True), "keep its place"),
        (lambda: sr.Unit([("a", "b")], ["a"], ["b"], closed=True).network(0), "from 1 up"),
        (lambda: sr.closed_form("wheel").polynomial(3), "from 4 up"),
        (lambda: sr.Unit([("a", "b")], ["a"], ["a", "b"]), "equally many"),
        (lambda: sr.Unit([("a", "b")], ["a"], ["c"]), "no node 'c'"),
        (lambda: sr.closed_form(sr.Unit([("a", "b", Z)], ["a"], ["b"])), "symbol z"),
        (lambda: sr.closed_form(sr.Unit([("a", "b", sympy.exp(-P))], ["a"], ["b"])), "polynomials"),
    ],
)
def test_bad_input_is_named(ask, message):
    with pytest.raises(sr.InputError, match=message):
        ask()


@pytest.mark.parametrize("other", ["1/20", "19/20"])
def test_the_decay_where_the_largest_root_changes(other):
    around = {
        "start": [("s", "a"), ("s", "b")],
        "end": [("c", "t"), ("d", "t")],
        "ends": ("s", "t"),
    }
    unit = sr.Unit([("a", "c"), ("b", "d", other)], ["a", "b"], ["c", "d"], **around)
    decay = sr.closed_form(unit, end_to_end=True).decay
    for p in (sympy.Rational(1, 100), sympy.Rational(99, 100)):
        assert decay.subs(P, p) == max(p, sympy.Rational(other))


def test_extreme_members_and_values():
    assert (
        mpmath.nstr(form_of("path", False).reliability(10**15, 0.1), 12) == "1.0e-999999999999999"
    )
    strip_of_three = form_of("grid3", False)
    assert strip_of_three.decay.free_symbols == {P}
    root = sympy.sqrt(2) / 2
    ratio = strip_of_three.reliability(201, root) / strip_of_three.reliability(200, root)
    assert float(strip_of_three.decay.subs(P, root)) == pytest.approx(ratio)
    with pytest.raises(sr.InputError, match="not between 0 and 1"):
        sr.closed_form(sr.Unit([("a", "b", 2 * P)], ["a"], ["b"])).reliability(3, 0.9)
