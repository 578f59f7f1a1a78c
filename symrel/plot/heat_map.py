"""The heat map of all pairs."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from symrel.analysis.supply.pairs import Pairs
from symrel.plot.canvas import SQUARE, any_script, axes, checked_result, colour_scale, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMES = 70


def pairs(result: Pairs, *, ax: Axes | None = None) -> Axes:
    """Draw Q between every two nodes as a heat map, with the worst nodes first.

    The colours span the values, on a logarithmic scale if those differ more than a hundredfold.
    The diagonal, and any pair whose Q is 0, is blank. At most 70 nodes are named.

    Parameters
    ----------
    result
        A result of `symrel.pairs`.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> ax = sr.plot.pairs(sr.pairs(sr.read("bridge")), ax=Figure().subplots())
    >>> ax.images[0].get_array().shape
    (4, 4)
    """
    checked_result(result, Pairs, "pairs")
    ax, values = axes(ax, SQUARE), np.array(result.unreliability, dtype=float)
    np.fill_diagonal(values, 0)
    order = (-values.sum(axis=0) - values.sum(axis=1)).argsort(kind="stable")
    shown = np.ma.masked_less(values[np.ix_(order, order)], np.finfo(float).tiny)
    draw = partial(ax.imshow, shown, interpolation="nearest")
    colour_scale(ax, draw, shown.compressed(), "unreliability Q, from the row to the column")
    places = range(0, len(order), -(-len(order) // _MOST_NAMES))
    names = [label(result.nodes[order[place]]) for place in places]
    style: dict[str, Any] = {"parse_math": False, "fontsize": min(9, 400 / len(names))}
    with any_script():
        ax.set_xticks(places, names, rotation=90, **style)
        ax.set_yticks(places, names, **style)
    return ax
