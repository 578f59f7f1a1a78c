"""The plot of a network, with its terminals, dominant elements or protection routes marked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from symrel.analysis.supply.supply import Supply
from symrel.bits import members
from symrel.errors import InputError
from symrel.events.event import Event
from symrel.events.protection.event import Protected
from symrel.events.supply import Feed
from symrel.events.weighted import Subject, Weighted, as_sum
from symrel.model.arguments.lookup import element_mask
from symrel.model.network import Network, checked_network, node_label
from symrel.model.places import street_of
from symrel.model.system import components_of, is_once
from symrel.notation.numbers import downtime_seconds, in_unit, unit_for
from symrel.plot.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MAP,
    ORANGE,
    RED,
    TALL_MAP,
    axes,
    checked_result,
    colour_scale,
    label,
    legend,
    legend_label,
)
from symrel.plot.charts import as_floats
from symrel.plot.labels import HALO, Name, write_names
from symrel.plot.positions import Points, positions
from symrel.structure.graph import Graph

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

Shades = Mapping[int, float]
"""Q for some nodes, by their numbers."""
# A Q that is 1 but for rounding.
_ALWAYS = 1 - 1e-9
_Layer = tuple[str | None, Collection[int], str, str]

_ALL_NAMED, _HUBS_NAMED, _WORST_NAMED, _MOST_NEEDED, _MOST_ARROWS = 80, 60, 5, 20, 400
_FEW_NODES = 25


def network(
    subject: Network | nx.Graph | Subject,
    *,
    marked: Iterable[str] = (),
    marked_as: str = "dominant",
    label_links: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw a network, or an event's network with its terminals, sources and protection routes.

    Parameters
    ----------
    subject
        A network, or an event or a weighted sum on one.
    marked
        The names of elements that are to stand out, such as ``asymptotics(event).dominant``. A
        group stands for its links.
    marked_as
        What the legend calls them.
    label_links
        Whether to write each link's name on it, as a key to a formula.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If there is no network or no node to draw, or a marked name is not that of an element.

    Notes
    -----
    Nodes lie at their longitude and latitude, their `x` and `y`, or their `pos`, if most have one.
    Otherwise a layered network, such as a fat tree, lies in rows, and any other is placed by its
    distances in hops. Loops are not drawn.

    A name lies nearest to its own node, or has a line to it. Sources, terminals and marked
    elements are named first, and other nodes where there is room. In a network of over 80 nodes,
    only the hubs among those others are named.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> ax = sr.plot.network(up, marked=["e3"], marked_as="new", ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['new', 'terminal']
    """
    return drawn(subject, marked, marked_as, label_links=label_links, ax=ax)


def supply(result: Supply, *, ax: Axes | None = None) -> Axes:
    """Draw a network with its sources, and each other node in the colour of its downtime.

    The nodes are placed as by `network`, and the five worst are named where there is room.

    Parameters
    ----------
    result
        A result of `symrel.supply`.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If the result holds symbols.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> ax = sr.plot.supply(sr.supply(sr.read("bridge"), ["1"]), ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['source']
    """
    checked_result(result, Supply, "supply")
    net = result.network
    numbers = {net.node_name(node): number for number, node in enumerate(net.nodes)}
    loads = [node for node in result.nodes if not node.is_source]
    values = as_floats([node.unreliability for node in loads])
    shades = {numbers[node.name]: value for node, value in zip(loads, values, strict=True)}
    feed = Feed(tuple(numbers[name] for name in result.sources))
    return drawn(feed.event(net, feed.sources[0]), (), "", shades=shades, ax=ax)


def drawn(
    subject: Network | Subject,
    marked: Iterable[str],
    marked_as: str,
    *,
    shades: Shades | None = None,
    label_links: bool = False,
    names_marked: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The same for all callers. `names_marked` writes the marked links' own names."""
    total = as_sum(subject) if isinstance(subject, Event | Weighted) else None
    if total and total.network is None:
        raise InputError("This event has no network to draw. symrel.plot.system draws its blocks.")
    net = checked_network(total.network if total else subject)
    if not net.nodes:
        raise InputError("The network has no nodes to draw.")
    outside, given = components_of(total.system) if total else {}, marked or ()
    marked = [
        name for name in ([given] if isinstance(given, str) else given) if name not in outside
    ]
    ax, graph, points = axes(ax, MAP), Graph.of(net), positions(net)
    (marked_links, marked_nodes), marked_as = _parts(net, marked), legend_label(marked_as)
    terminals, sources = _ends_of(total) if total else (set(), set())
    if shades is not None or (len(terminals | sources) == len(points) and len(terminals) > 2):
        terminals = set()
    size, curves = float(np.clip(1500 / len(points), 3, 40)), _curves(graph, points)
    layers: list[_Layer] = [
        (None, range(len(graph.ends)), GREY, "solid"),
        (marked_as, marked_links, BLUE if shades else RED, "solid"),
        *(_routes(subject) if isinstance(subject, Protected) else ()),
    ]
    _draw_links(ax, graph, curves, layers, 0.6 + size / 50)
    style: dict[str, Any] = {
        "ha": "center",
        "va": "center",
        "fontsize": 8,
        "color": BLUE,
        "bbox": HALO,
    }
    for link, curve in zip(net.links, curves, strict=True) if label_links else ():
        # Off the middle, where two diagonals cross and where an arrow is.
        x, y = curve[5] if len(curve) > 3 else 0.58 * curve[0] + 0.42 * curve[-1]
        ax.text(x, y, label(link.name), parse_math=False, in_layout=False, zorder=2.5, **style)
    ax.scatter(
        points[:, 0], points[:, 1], size / 3 if shades else size, color=INK, linewidths=0, zorder=3
    )
    sizes = dict.fromkeys(range(len(points)), size)
    if shades:
        sizes |= dict.fromkeys(shades, 2 * size + 8)
        _draw_shades(ax, points, shades, 2 * size + 8, is_once(net))
    # A marked node that is also a terminal shows as a disc around the terminal's square.
    discs = {n: 300 if n in terminals | sources else 3 * size + 25 for n in sorted(marked_nodes)}
    look: dict[str, Any]
    for name, nodes, look in (
        (f"{marked_as} node", marked_nodes, {"s": list(discs.values()), "color": layers[1][2]}),
        ("terminal", terminals, {"s": 70, "color": BLUE, "marker": "s"}),
        ("source", sources, {"s": 90, "color": GREEN, "marker": "^"}),
    ):
        if nodes:
            look |= {"edgecolors": "white", "linewidths": 0.8, "zorder": 6, "clip_on": False}
            ax.scatter(*points[sorted(nodes)].T, label=name, **look)
    sizes |= dict.fromkeys(terminals | sources, 90) | discs
    ax.set_axis_off()
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    if ax.get_legend_handles_labels()[0]:
        legend(ax, 5, markerscale=0.8)
    named_links = sorted(marked_links) if names_marked and len(marked_links) <= _MOST_NEEDED else []
    ends = [end for link in sorted(marked_links) for end in graph.ends[link]]
    needed = [*sorted(sources), *sorted(marked_nodes), *sorted(terminals)][:_ALL_NAMED]
    needed += ends if len(marked_links) <= _MOST_NEEDED and not named_links else []
    needed = _most_crowded_first(needed, points)
    worst = sorted(shades or (), key=lambda node: -(shades or {})[node])[:_WORST_NAMED]
    hubs = sorted(range(len(points)), key=lambda node: -len(graph.links_at[node]))
    if len(hubs) > _ALL_NAMED:
        hubs, ends = ([], []) if named_links or shades else (hubs[:_HUBS_NAMED], ends[:_HUBS_NAMED])
    names = [
        Name(node_label(net, net.node_records[n]), points[n], n, sizes[n] ** 0.5 / 2, n in needed)
        for n in dict.fromkeys([*needed, *ends, *worst, *hubs])
    ]
    streets = {""}
    for number in named_links:
        street, curve = street_of(net.links[number]), curves[number]
        text = net.links[number].name + ("" if street in streets else f" {street}")
        streets.add(street)
        own = Name(text, curve[len(curve) // 2], None, 2, True, layers[1][2])
        names.insert(len(names) if len(points) <= _ALL_NAMED else len(set(needed)), own)
    write_names(ax, names, points, graph.ends)
    return ax


def size_for(net: Network) -> tuple[float, float]:
    """That of a map, which is taller for a network that is."""
    width, height = np.ptp(positions(net), axis=0) if net.nodes else (1, 0)
    return TALL_MAP if height > width and len(net.nodes) > _FEW_NODES else MAP


def _most_crowded_first(nodes: list[int], points: Points) -> list[int]:
    """Those with the least room choose first."""
    return sorted(nodes, key=lambda node: np.sort(np.hypot(*(points - points[node]).T))[:4].sum())


def _ends_of(total: Weighted) -> tuple[set[int], set[int]]:
    """The terminals and the sources."""
    terminals, sources = set[int](), set[int]()
    for event in (own.event for own in total.services):
        if isinstance(event, Protected):
            terminals |= {event.layout.before.nodes[0], event.layout.after.nodes[-1]}
        for atom in () if isinstance(event, Protected) else event.atoms:
            sources.update(getattr(atom, "sources", ()))
            terminals.update(getattr(atom, "terminals", ()))
    return terminals - sources, sources


def _routes(service: Protected) -> list[_Layer]:
    layout, split = service.layout, len(service.working_sections)
    working, backup = (
        [link for section in part for link in section.links]
        for part in (layout.sections[:split], layout.sections[split:])
    )
    return [
        ("fixed", layout.fixed_links, INK, "solid"),
        ("working", working, GREEN, "solid"),
        ("backup", backup, ORANGE, "dashed"),
    ]


def _draw_shades(ax: Any, points: Points, shades: Shades, size: float, once: bool) -> None:
    """The worst nodes lie on top. Those that are always cut off lie beyond the scale."""
    nodes = sorted(shades, key=shades.__getitem__)
    values = np.array([shades[node] for node in nodes])
    in_scale = (values < _ALWAYS) | (values.min() >= _ALWAYS)
    unit = unit_for(downtime_seconds(float(values[in_scale].max())))
    values *= 100 if once else float(in_unit(downtime_seconds(1), unit))
    look = {"s": size, "edgecolors": INK, "linewidths": 0.3, "zorder": 4}
    colour_scale(
        ax,
        lambda **colours: ax.scatter(*points[nodes].T, c=values, **look, **colours),
        values[in_scale],
        "chance of being cut off, in %" if once else f"downtime, in {unit} a year",
        is_linear=True,
    )


def _parts(net: Network, names: Iterable[str]) -> tuple[set[int], set[int]]:
    """The links and the nodes of some elements. A group stands for its links."""
    graph, chosen = Graph.of(net), set(members(element_mask(net, names)))
    links = {link for link, element in enumerate(graph.link_elements) if element in chosen}
    links.update(link for element in chosen for link in graph.groups.get(element, ()))
    return links, {node for node, element in enumerate(graph.node_elements) if element in chosen}


def _curves(graph: Graph, points: Points) -> list[Points]:
    bundles, seen = Counter(map(frozenset, graph.ends)), Counter[frozenset[int]]()
    curves, along = [], np.linspace(0, 1, 13)[:, None]
    for u, v in graph.ends:
        # Parallel links bow out to both sides.
        key, step = frozenset((u, v)), points[v] - points[u]
        bow = (
            (seen[key] - (bundles[key] - 1) / 2) * min(0.8, 2 / bundles[key]) * (1 if u < v else -1)
        )
        curve = points[u] + along * step + bow * along * (1 - along) * (-step[1], step[0])
        curves.append(curve if bow else curve[::6])
        seen[key] += 1
    return curves


def _draw_links(
    ax: Any, graph: Graph, curves: list[Points], layers: list[_Layer], width: float
) -> None:
    from matplotlib.collections import LineCollection

    for layer in (layer for layer in layers if layer[1]):
        name, links, colour, dashes = layer
        lines = [curves[link] for link in sorted(links)]
        # Marked links lie on top, but below any routes, which would else be hidden.
        is_on_top = layer is layers[-1] and len(layers) == 2
        own_width = width * (1 if not name else 3.6 if colour == RED and not is_on_top else 1.8)
        ax.add_collection(
            LineCollection(
                lines,
                colors=colour,
                linestyles=dashes,
                linewidths=max(own_width, 2.6) if is_on_top else own_width,
                zorder=5 if is_on_top and len(curves) > _ALL_NAMED else 2,
                capstyle="round" if is_on_top else "butt",
                label=name,
            )
        )
    arrows = [curve for curve, one_way in zip(curves, graph.one_way, strict=True) if one_way]
    for curve in arrows if len(arrows) <= _MOST_ARROWS else ():
        middle, step = curve[len(curve) // 2], (curve[-1] - curve[0]) / 100
        ax.annotate(
            "",
            middle + step,
            middle,
            arrowprops={
                "arrowstyle": "-|>",
                "color": INK,
                "mutation_scale": 14,
                "shrinkA": 0,
                "shrinkB": 0,
            },
        )
