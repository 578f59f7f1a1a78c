"""The chart of the most important elements."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from symrel.analysis.importance.importance import Importance, element_label, ranked_by
from symrel.errors import InputError
from symrel.model.arguments.numbers import whole_number
from symrel.model.system import is_once
from symrel.notation.numbers import number_text, share_text
from symrel.notation.text import listed
from symrel.plot.canvas import BLUE, GREY, RANKING, RED, axes, checked_result, label, legend
from symrel.plot.charts import as_floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLES = {
    "birnbaum": "Birnbaum",
    "criticality": "share of the downtime",
    "diagnostic": "diagnostic",
    "improvement_potential": "improvement potential",
    "risk_achievement_worth": "risk achievement worth",
    "risk_reduction_worth": "risk reduction worth",
    "outages_per_year": "outages a year",
}
# Beyond this ratio between the bars, the short ones would vanish on a linear axis.
_LINEAR_RANGE = 30
_LONGEST_LABEL = 40


def importance(
    result: Importance, *, measure: str = "birnbaum", top: int = 12, ax: Axes | None = None
) -> Axes:
    """Draw bars for the elements that rank highest by a measure of importance.

    Single points of failure have their own colour, and estimates have error bars. The scale is
    logarithmic if the bars differ more than thirtyfold.

    Parameters
    ----------
    result
        A result of `symrel.importance`.
    measure
        ``"birnbaum"``, ``"criticality"``, ``"diagnostic"``, ``"improvement_potential"``,
        ``"risk_achievement_worth"``, ``"risk_reduction_worth"`` or ``"outages_per_year"``.
    top
        The most elements to show.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If the measure is unknown, or the result holds symbols.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> ax = sr.plot.importance(sr.importance(up), top=3, ax=Figure().subplots())
    >>> len(ax.patches), ax.get_xlabel()
    (3, 'Birnbaum')
    """
    checked_result(result, Importance, "importance")
    if measure not in _TITLES:
        raise InputError(
            f"There is no measure {measure!r} to plot. Choose from {listed(_TITLES, 9)}."
        )
    shown = ranked_by(result, measure).elements[: whole_number(top, "top", 1)]
    given = [getattr(element, measure) for element in shown]
    values = np.array(as_floats(given))
    sizes = values[np.isfinite(values) & (values > 0)]
    values = np.nan_to_num(values, posinf=1.2 * sizes.max(initial=1))
    is_of_q = measure == "criticality" and is_once(result.system)
    ax, title = axes(ax, RANKING), "share of Q" if is_of_q else _TITLES[measure]
    title += ", estimated" if result.estimate else ""
    if len(sizes) and sizes.max() > _LINEAR_RANGE * sizes.min():
        decades = np.log10(values.max()) - np.log10(sizes.min())
        floor = max(sizes.min() / 10 ** (0.06 * decades), np.finfo(float).tiny)
        ax.set(xscale="log", xlim=(floor, values.max() * 10 ** (0.25 * decades)))
        values, title = np.maximum(values, floor), f"{title}, on a logarithmic scale"
    else:
        ax.set_xlim(0, 1.25 * values.max(initial=0) or 1)
    text = share_text if measure == "criticality" else lambda value: number_text(value, 4)
    for is_single, colour, name in ((True, RED, "single point of failure"), (False, BLUE, "other")):
        if rows := [row for row, e in enumerate(shown) if e.single_point_of_failure == is_single]:
            errors = [float(getattr(shown[row], f"{measure}_error", 0) or 0) for row in rows]
            bars = ax.barh(
                rows,
                values[rows],
                xerr=errors if any(errors) else None,
                color=colour,
                height=0.7,
                label=name,
            )
            ax.bar_label(bars, [text(given[row]) for row in rows], padding=3, fontsize=8.5)
    names = [label(element_label(result, element.name), _LONGEST_LABEL) for element in shown]
    ax.set_yticks(range(len(shown)), names, parse_math=False, fontsize=9)
    ax.set(xlabel=title, xticks=[], ylim=(max(len(shown), 4) - 0.4, -0.6))
    ax.set_xticks([], minor=True)
    ax.spines["bottom"].set_color(GREY)
    if any(element.single_point_of_failure for element in shown):
        legend(ax)
    return ax
