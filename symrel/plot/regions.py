"""The regions of a leading term whose exponents have one symbol or two."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from symrel.analysis.asymptotics.asymptotics import Asymptotics
from symrel.analysis.asymptotics.regions import Region, corners_of
from symrel.errors import InputError
from symrel.plot.canvas import BLUE, COLOURS, INK, PAIR, RED, axes, checked_result, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROOM = Fraction(3, 2)


def regions(result: Asymptotics, *, ax: Axes | None = None) -> Axes:
    """Draw how the leading term of Q depends on the symbols in the exponents.

    One symbol gives the exponent f against it, and two give the map of the regions. Each region
    shows its leading term.

    Parameters
    ----------
    result
        A result of `symrel.asymptotics` with one symbol or two in its exponents.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If there is another number of symbols, or nothing can break the service.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> ax = sr.plot.regions(sr.asymptotics(up, {"e1": "a"}), ax=Figure().subplots())
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('a', 'exponent f')
    """
    checked_result(result, Asymptotics, "asymptotics")
    symbols = result.powers.symbols
    if len(symbols) not in (1, 2):
        raise InputError(f"That plot needs one symbol or two in the exponents, not {len(symbols)}.")
    if not result.cut_count:
        raise InputError("Nothing can break this service, so Q is 0 for all exponents.")
    corners = [own for region in result.regions for own in corners_of(region)]
    reach = max([Fraction(max(own[1:]), own[0]) for own in corners if own[0]], default=0) or 1
    top = Fraction(reach) * (_ROOM if any(not own[0] for own in corners) else 1)
    ax = axes(ax, PAIR)
    ax.set(xlim=(0, float(top)))
    ax.set_xlabel(label(symbols[0]), parse_math=False)
    colours = cycle(COLOURS)
    for region in result.regions:
        points = _visible(corners_of(region), top)
        if len(symbols) == 1:
            f = region.exponent + 0 * symbols[0]
            points = np.array([(x, float(f.subs(symbols[0], x))) for (x,) in points])
        rank = np.linalg.matrix_rank(points - points[0], tol=1e-9 * float(top))
        _draw(
            ax,
            region,
            points,
            rank,
            is_tie=rank < len(symbols),
            colour=next(colours) if rank == 2 else BLUE,
        )
    ax.set_ylabel(label(symbols[1]) if symbols[1:] else "exponent f", parse_math=False)
    ax.set(ylim=(0, float(top) if symbols[1:] else 1.15 * ax.get_ylim()[1]))
    return ax


def _visible(corners: Sequence[Sequence[int]], top: Fraction) -> Any:
    """Points whose hull is the part of a region in which no symbol is above `top`."""
    rays: list[Any] = list(corners)
    for axis in range(1, len(rays[0])):
        sides = [(ray, top * ray[0] - ray[axis]) for ray in rays]
        rays = [ray for ray, side in sides if side >= 0] + [
            [inside * y - outside * x for x, y in zip(a, b, strict=True)]
            for a, inside in sides
            for b, outside in sides
            if inside > 0 > outside
        ]
    return np.array(sorted([float(Fraction(x) / ray[0]) for x in ray[1:]] for ray in rays))


def _draw(ax: Any, region: Region, points: Any, rank: int, *, is_tie: bool, colour: str) -> None:
    from scipy.spatial import ConvexHull

    if rank == 2:
        points = points[ConvexHull(points).vertices]
        ax.fill(*points.T, color=colour, alpha=0.25, linewidth=0)
    else:
        points = points[[0, -1]]
        style = "-" if rank else "o"
        ax.plot(*points.T, style, color=RED if is_tie else colour, zorder=4 - rank)
    ax.annotate(
        label(str(region.term).replace("*", "·"), 40),
        points.mean(axis=0),
        (0, 0 if rank == 2 else 9),
        textcoords="offset points",
        ha="center",
        va="center" if rank == 2 else "bottom",
        fontsize=9,
        color=RED if is_tie else INK,
        bbox=None if rank == 2 else {"facecolor": "white", "edgecolor": "none", "pad": 1.5},
        parse_math=False,
        zorder=5,
    )
