"""The heat map of all pairs."""

from functools import partial
from typing import Any

import numpy as np

from symrel.analysis.supply.pairs import Pairs
from symrel.plot.canvas import SQUARE, any_script, axes, checked_result, colour_scale, label

_MOST_NAMES = 70


def pairs(result: Pairs, *, ax: Any = None) -> Any:
    """Q between every two nodes, in colours that span its values. The worst nodes come first."""
    checked_result(result, Pairs, "pairs")
    ax, values = axes(ax, SQUARE), np.array(result.unreliability, dtype=float)
    np.fill_diagonal(values, 0)
    order = (-values.sum(axis=0) - values.sum(axis=1)).argsort(kind="stable")
    shown = np.ma.masked_less(values[np.ix_(order, order)], np.finfo(float).tiny)
    draw = partial(ax.imshow, shown, interpolation="nearest")
    colour_scale(ax, draw, shown.compressed(), "unreliability Q, from the row to the column")
    places = range(0, len(order), -(-len(order) // _MOST_NAMES))
    names = [label(result.nodes[order[place]]) for place in places]
    style = {"parse_math": False, "fontsize": min(9, 400 / len(names))}
    with any_script():
        ax.set_xticks(places, names, rotation=90, **style)
        ax.set_yticks(places, names, **style)
    return ax
