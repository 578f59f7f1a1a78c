from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import sympy

import symrel as sr
from tests.cli.running import error_of, run
from tests.networks import BACKBONE, bridge

Figure = pytest.importorskip("matplotlib.figure").Figure
ENDS = ("bridge", "-t", "1", "-t", "4")


@pytest.fixture
def ax():
    return Figure(figsize=(9, 6.4), layout="constrained").subplots()


def collections(ax):
    return {collection.get_label(): collection for collection in ax.collections}


def test_no_two_names_overlap(ax):
    up = sr.connected(sr.read(BACKBONE), ["Frankfurt", "Tokyo"])
    assert sr.plot.network(up, marked=["L1_21", "L44_45"], ax=ax) is ax
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) >= 44
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert (
        len(collections(ax)["dominant"].get_segments())
        == 2
        == len(collections(ax)["terminal"].get_offsets())
    )


def test_nodes_lie_at_their_coordinates(ax):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": (0, 0), "c": (4, 2)}, "pos")
    sr.plot.network(sr.Network.from_networkx(graph), ax=ax)
    first, middle, last = ax.collections[1].get_offsets()
    assert (first.tolist(), last.tolist()) == ([0, 0], [4, 2])
    assert np.allclose(middle, (2, 1), atol=0.1)


def test_protection_routes_are_marked(ax):
    sr.plot.network(sr.protected(bridge().network, ["1", "4"], "1+1", "link"), ax=ax)
    assert [
        len(collections(ax)[role].get_segments()) for role in ("fixed", "working", "backup")
    ] == [1, 1, 2]


@pytest.mark.parametrize(
    "network", [sr.Network((), ["a"]), sr.Network([("a", "a")], ["b", "c"]), sr.read("grid:34x34")]
)
def test_odd_networks(ax, network):
    sr.plot.network(network, ax=ax)
    points = ax.collections[-1].get_offsets()
    assert np.isfinite(points).all()
    assert len(np.unique(points, axis=0)) == len(network.nodes)


def test_the_curves_hold_the_right_values(ax):
    p, r = sr.plot.polynomial(sr.polynomial(bridge()), ax=ax).lines[0].get_data()
    assert np.allclose(r, np.polyval([2, -5, 2, 2, 0, 0], p))
    ax.clear()
    (h, q), (_, estimate) = (
        line.get_data() for line in sr.plot.asymptote(sr.asymptotics(bridge()), ax=ax).lines
    )
    assert np.allclose(q, np.polyval([2, -5, 2, 2, 0, 0], h), rtol=1e-9, atol=0)
    assert (
        np.allclose(estimate, 2 * h**2, rtol=1e-9, atol=0),
        ax.get_xscale(),
        ax.get_yscale(),
    ) == (
        True,
        "log",
        "log",
    )
    ax.clear()
    from_paths, from_cuts = (
        line.get_ydata() for line in sr.plot.bounds(sr.bounds(bridge()), ax=ax).lines[:2]
    )
    assert np.allclose(
        [from_paths[0], from_paths[-1], from_cuts[0], from_cuts[-1]], [0.19, 0.02152, 0.01, 0.02152]
    )


def test_the_bars_hold_the_right_values(ax):
    sr.plot.importance(sr.importance(bridge()), ax=ax)
    assert ax.get_yticklabels()[-1].get_text() == "e3: 2 - 3"
    assert ax.patches[-1].get_width() == pytest.approx(0.0162)
    ax.clear()
    ring = sr.degrees(sr.read("cycle:5", p=0.5))
    sr.plot.degrees_by_p(ring, 1, values=[0.9], ax=ax)
    assert np.allclose([bar.get_height() for bar in ax.patches], [0.01, 0.18, 0.81])
    ax.clear()
    assert np.allclose(
        sr.plot.degrees_by_k(ring, values=[0.9], ax=ax).lines[0].get_ydata(), [0.01, 0.18, 0.81]
    )


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        (("info", *ENDS), "a.png", b"\x89PNG"),
        (("protect", *ENDS, "--scheme", "1+1"), "a.pdf", b"%PDF"),
        (("polynomial", *ENDS, "--versus", "path:5"), "a.svg", b"<?xml"),
        (("asymptotics", *ENDS), "a.svg", b"<?xml"),
        (("bounds", *ENDS), "a.svg", b"<?xml"),
        (("importance", *ENDS), "a.svg", b"<?xml"),
        (("degrees", "complete:5"), "a.svg", b"<?xml"),
    ],
)
@pytest.mark.slow
def test_each_command_draws_the_same_file_every_time(tmp_path, arguments, name, start):
    contents = []
    for _ in range(2):
        assert run(*arguments, "--plot", tmp_path / name).exit_code == 0
        contents.append((tmp_path / name).read_bytes())
        (tmp_path / name).unlink()
    assert contents[0].startswith(start)
    assert contents[0] == contents[1]


def test_bad_input_is_named(ax, tmp_path):
    assert ".png or .svg or .pdf" in error_of("info", "bridge", "--plot", tmp_path / "net.bmp")
    with pytest.raises(sr.InputError, match="holds symbols"):
        sr.plot.importance(sr.importance(bridge(p=sympy.Symbol("p"))), ax=ax)
    with pytest.raises(sr.InputError, match=r"symrel\.polynomial"):
        sr.plot.polynomial(bridge(), ax=ax)


def test_bounds_that_coincide_are_in_view(ax):
    sr.plot.bounds(sr.bounds(sr.connected(sr.read("path:2", p=0.9))), ax=ax)
    low, high = ax.get_ylim()
    assert low < 0.08 < 0.12 < high


def test_a_plot_that_cannot_be_drawn_does_not_cost_the_result(tmp_path):
    result = run("asymptotics", "bridge", "-t", "1", "--plot", tmp_path / "a.png")
    assert (result.exit_code, "Q ~ 0" in result.stdout, list(tmp_path.iterdir())) == (2, True, [])


def test_the_curve_of_a_complement_is_q(ax):
    assert sr.plot.polynomial(sr.polynomial(~bridge()), name="_$a", ax=ax).get_ylabel() == "Q(p)"
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().texts) == 1


def test_bars_of_very_different_sizes_all_show(ax):
    net = sr.Network([("a", "b", "0.9"), ("b", "c", "0.999999999")])
    sr.plot.importance(sr.importance(sr.connected(net)), measure="criticality", ax=ax)
    ax.figure.draw_without_rendering()
    left, width = ax.bbox.x0, ax.bbox.width
    ends = [ax.transData.transform((bar.get_width(), 0))[0] for bar in ax.patches]
    assert [0.02 < (end - left) / width < 1 for end in ends] == [True, True]


def test_a_marked_node_shows_around_a_terminal(ax):
    sr.plot.network(bridge(p=0.9, node_p=0.9), marked=["node:1"], ax=ax)
    disc, square = (collections(ax)[name].get_sizes()[0] for name in ("dominant node", "terminal"))
    # A disc covers a square's corners if its diameter is √2 times the side.
    assert disc > 3 * square


def test_blocks_are_drawn_in_a_subfigure():
    ax = Figure().subfigures(1, 2)[0].subplots()
    sr.plot.system(sr.system("(a | b) & valve", p=0.9), ax=ax)
    assert {"a", "b", "valve"} <= {text.get_text() for text in ax.texts}
