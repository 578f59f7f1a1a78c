from fractions import Fraction
from functools import reduce
from operator import and_

import networkx as nx
import pytest
from hypothesis import assume, given

import symrel as sr
from symrel.engines.choose import ENGINES
from symrel.engines.sweep import table
from tests.networks import bridge, grid
from tests.strategies import events, supplies


@pytest.mark.parametrize("method", ENGINES)
@given(events() | supplies(9))
def test_every_engine_equals_the_truth_table(method, drawn):
    case, event, truth = drawn
    assume(method != "factoring" or not case.groups)
    expected = truth.probability(case.p)
    assert sr.probability(event, exact=True, method=method) == expected
    assert sr.probability(~event, exact=True, method=method) == 1 - expected
    assert abs(Fraction(sr.probability(event, method=method)) - expected) <= expected / 10**13
    assert sr.polynomial(event, over="all", method=method).counts == truth.counts()


@given(events())
def test_the_sweep_does_not_depend_on_its_chunks(drawn):
    case, event, truth = drawn
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "_CHUNK", 2)
        assert sr.probability(event, exact=True, method="sweep") == truth.probability(case.p)


@pytest.mark.parametrize("terminals", [None, [0, 19], [0, 7, 19]])
def test_states_of_several_words(terminals):
    # Perfect links between nodes that count as failing make the frontier wide, with few states.
    graph = nx.complete_graph(20)
    nx.set_edge_attributes(graph, 1, "p")
    nx.set_edge_attributes(graph, {(node, 19): "1/3" for node in range(19)}, "p")
    down = ~sr.connected(sr.Network.from_networkx(graph, node_p=1), terminals)
    assert sr.probability(down, exact=True, method="sweep") == Fraction(2, 3) ** 19


def test_many_goals_with_failing_nodes():
    # All nodes are connected exactly when one of them reaches each of the others.
    everything = grid(4, 4, p=0.9, node_p=0.8)
    first, second, *others = everything.network.nodes
    pairs = sr.connected(everything.network, [first, second])
    for node in others:
        pairs &= sr.connected(everything.network, [first, node])
    # OEIS A359992: 555,195 of the 2²⁴ states of the 4×4 grid are connected.
    assert sum(sr.polynomial(pairs).counts) == 555_195
    assert sr.probability(pairs, exact=True) == sr.probability(everything, exact=True)


def test_more_goals_than_the_sweep_takes():
    network = sr.Network([(0, leaf, 0.5) for leaf in range(1, 41)])
    event = sr.connected(network, [0, 1])
    for leaf in range(2, 41):
        event |= sr.connected(network, [0, leaf])
    assert sr.probability(~event, exact=True) == Fraction(1, 2**40)
    with pytest.raises(sr.LimitError, match="40 connections"):
        sr.probability(event, method="sweep")


def test_an_unknown_method_gets_a_suggestion():
    with pytest.raises(sr.InputError, match="Did you mean 'sweep'"):
        sr.probability(bridge(), method="swep")


@pytest.mark.parametrize(("count", "method"), [(20, "auto"), (24, "auto"), (16, "sweep")])
@pytest.mark.slow
def test_many_connections_at_once_keep_their_digits(count, method):
    net = sr.Network([(f"a{n}", f"b{n}", 0.9) for n in range(count)])
    links = [sr.connected(net, [f"a{n}", f"b{n}"]) for n in range(count)]
    event = reduce(and_, (links[n] | links[n + 1] | links[n + 2] for n in range(count - 2)))
    # The chances of no three failures in a row so far, by how many the last ones were.
    p, runs = Fraction(9, 10), [1, 0, 0]
    for _ in range(count):
        runs = [p * sum(runs), (1 - p) * runs[0], (1 - p) * runs[1]]
    assert sr.probability(event, method=method) == pytest.approx(sum(runs), rel=1e-13)
    assert sr.probability(~event, method=method) == pytest.approx(1 - sum(runs), rel=1e-13)
