import random
from itertools import pairwise, product

import numpy as np
import pytest
from matplotlib.figure import Figure

import symrel as sr
from symrel.plot.positions import positions


def new_axes():
    return Figure(figsize=(9, 6.4), layout="constrained").subplots()


def scattered(count):
    rng = random.Random(count)
    nodes = [
        sr.Node(f"Town {n}", None, {"x": rng.random(), "y": rng.random()}) for n in range(count)
    ]
    return sr.Network([(a.key, b.key, 0.9) for a, b in pairwise(nodes)], nodes)


def test_a_name_is_nearest_to_its_own_node():
    net = scattered(60)
    ax = sr.plot.network(net, ax=new_axes())
    spots = ax.transData.transform(positions(net))
    assert len(ax.texts) > 45
    for text in ax.texts:
        middle = text.get_window_extent().corners().mean(axis=0)
        assert net.nodes[np.hypot(*(spots - middle).T).argmin()] == text.get_text()


def test_sources_terminals_and_causes_are_named_in_any_crowd():
    net = scattered(900)
    event = sr.supplied(net, ["Town 1", "Town 2"], ["Town 3"])
    ax = sr.plot.network(event, marked=["e500"], ax=new_axes())
    assert {f"Town {n}" for n in (1, 2, 3, 499, 500)} <= {text.get_text() for text in ax.texts}


def test_the_map_of_supply_has_each_downtime():
    net = sr.Network([("s", "a", 0.9), ("a", "b", 0.9)])
    ax = sr.plot.supply(sr.supply(net, ["s"]), ax=new_axes())
    (shaded,) = (own for own in ax.collections if own.get_array() is not None)
    assert shaded.get_array().tolist() == pytest.approx([36.5, 0.19 * 365])


def test_a_node_that_is_always_cut_off_lies_beyond_the_scale():
    net = sr.Network([("s", "a", 0.9), ("a", "b", 0.9), ("c", "d", 0.9)])
    ax = sr.plot.supply(sr.supply(net, ["s"]), ax=new_axes())
    (shaded,) = (own for own in ax.collections if own.get_array() is not None)
    assert (shaded.norm.vmax, shaded.colorbar.extend) == (pytest.approx(0.19 * 365), "max")


def test_a_fat_tree_lies_in_layers_and_a_grid_does_not():
    links = []
    for pod, a, b in product(range(4), range(2), range(2)):
        links += [(f"agg{pod}{a}", f"core{a}{b}"), (f"edge{pod}{b}", f"agg{pod}{a}")]
        links.append((f"host{pod}{a}{b}", f"edge{pod}{a}"))
    net = sr.Network(random.Random(0).sample(links, len(links)))
    points = dict(zip(net.nodes, positions(net).tolist(), strict=True))
    heights = [{y for n, (_, y) in points.items() if n[0] == kind} for kind in "heac"]
    assert [len(own) for own in heights] == [1] * 4
    assert sorted(heights, key=min) == heights
    pods = [name[4] for name in sorted(points, key=points.get) if name[0] == "h"]
    assert all(len(set(pods[start : start + 4])) == 1 for start in range(0, 16, 4))
    assert len(set(positions(sr.read("grid:3x3"))[:, 1].round(6))) > 3


def test_the_heat_map_spans_values_that_lie_close():
    found = sr.pairs(sr.read("cycle:6", p=0.999, node_p=0.99))
    image = sr.plot.pairs(found, ax=new_axes()).images[0]
    shades = image.norm(image.get_array())
    assert (shades.min(), shades.max()) == pytest.approx((0, 1))
