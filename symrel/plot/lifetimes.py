"""The chart of a lifetime."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symrel.analysis.lifetimes.lifetime import Lifetime, telling_times
from symrel.errors import InputError
from symrel.notation.text import listed
from symrel.notation.units import HOURS
from symrel.plot.canvas import COLOURS, GREY, axes, checked_result, legend, legend_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {"reliability": "R(t)", "unreliability": "Q(t)", "hazard": "hazard"}


def lifetime(
    result: Lifetime,
    *,
    measure: str = "reliability",
    name: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw R(t), Q(t) or the hazard, up to the time by which nearly all have failed.

    Parameters
    ----------
    result
        A result of `symrel.lifetime`.
    measure
        ``"reliability"``, ``"unreliability"`` or ``"hazard"``.
    name
        The curve's name in the legend, for several curves on one `ax`. A curve without a name has
        its B10 life and its mean marked.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If the measure is unknown, or a rate is symbolic.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> sr.plot.lifetime(sr.lifetime(up, rates=1), ax=Figure().subplots()).get_ylabel()
    'R(t)'
    """
    checked_result(result, Lifetime, "lifetime")
    if measure not in _LABELS:
        raise InputError(f"There is no measure {measure!r} to plot. Choose from {listed(_LABELS)}.")
    ax, times = axes(ax), telling_times(result, 201)
    values, unit, size = getattr(result, measure)(times), result.unit, 1.0
    if unit and (ax.get_xlabel() == "time, in years" or times[-1] > 2 * HOURS["years"]):
        unit, size = (unit, 1) if ax.get_xlabel() == "time, in hours" else ("years", 8760)
    is_rate = measure == "hazard"
    colour = COLOURS[len(ax.lines) % len(COLOURS)]
    values = values * size if is_rate else values
    ax.plot(times / size, values, color=colour, label=name and legend_label(name))
    for label, time in () if name else (("B10", result.quantile(0.1)), ("mean", result.mean)):
        if time < times[-1]:
            ax.axvline(time / size, color=GREY, linestyle="--", linewidth=1)
            spot, frame = (time / size, 1), ("data", "axes fraction")
            ax.annotate(label, spot, xycoords=frame, ha="center", va="bottom", fontsize=8.5)
    per = f", failures per {unit.removesuffix('s')}" if is_rate and unit else ""
    ax.set(xlabel=f"time, in {unit}" if unit else "time", ylabel=_LABELS[measure] + per)
    ax.set(xlim=(0, max(times[-1] / size, ax.dataLim.x1)))
    ax.grid(True, alpha=0.25)
    if name:
        legend(ax)
    return ax
