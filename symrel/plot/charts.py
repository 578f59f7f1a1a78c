"""The charts of polynomials, asymptotes, bounds and structural connectivity."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from symrel.analysis.asymptotics.asymptotics import Asymptotics, telling_values_of_h
from symrel.analysis.bounds.bounds import Bounds
from symrel.analysis.bounds.search import ALL_SETS, PACKINGS
from symrel.analysis.polynomials.polynomial import Polynomial
from symrel.analysis.services.degrees import Degrees
from symrel.errors import InputError, LimitError
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import named_number
from symrel.notation.numbers import exact_text, is_expression, number_text
from symrel.plot.canvas import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    axes,
    checked_result,
    legend,
    legend_label,
)
from symrel.typing import NumberLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR_P = [Fraction(tenths, 10) for tenths in range(1, 10)]
_LINE_P = [Fraction(tenths, 10) for tenths in range(1, 10, 2)]
_LONGEST_TERM = 30


def as_floats(values: Iterable[Any]) -> list[float]:
    given = list(values)
    if any(is_expression(value) and not value.is_number for value in given):
        raise InputError("A plot needs numbers, and this result holds symbols.")
    return [float("nan") if value is None else float(value) for value in given]


def polynomial(result: Polynomial, *, name: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw a reliability polynomial for p from 0 to 1.

    Parameters
    ----------
    result
        A result of `symrel.polynomial`: R(p), or Q(p) for a complement.
    name
        The curve's name in the legend, for several curves on one `ax`.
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
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> ax = sr.plot.polynomial(sr.polynomial(up), name="bridge", ax=Figure().subplots())
    >>> ax.get_ylabel()
    'R(p)'
    """
    checked_result(result, Polynomial, "polynomial")
    ax, points = axes(ax), [Fraction(n, 200) for n in range(201)]
    colour = COLOURS[len(ax.lines) % len(COLOURS)]
    ax.plot(
        as_floats(points),
        as_floats(map(result, points)),
        color=colour,
        label=name and legend_label(name),
    )
    ax.set(
        xlabel="p",
        ylabel="Q(p)" if result.counts[0] > result.counts[-1] else "R(p)",
        xlim=(0, 1),
        ylim=(-0.02, 1.02),
    )
    ax.grid(True, alpha=0.25)
    if name:
        legend(ax)
    return ax


def roots(result: Polynomial, *, ax: Axes | None = None, limits: Limits | None = None) -> Axes:
    """Draw the complex roots of a reliability polynomial.

    The circle ``|p − 1| = 1`` is drawn too, since most networks have their roots inside it. A
    multiple root is marked with its multiplicity.

    Parameters
    ----------
    result
        A result of `symrel.polynomial`.
    ax
        The axes to draw on. By default a new pyplot figure is made.
    limits
        The most time and memory for finding the roots. See `Limits`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    LimitError
        If the work would pass a limit.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> sr.plot.roots(sr.polynomial(up), ax=Figure().subplots()).get_xlabel()
    'Re p'
    """
    checked_result(result, Polynomial, "polynomial")
    found, ax = Counter(result.roots(limits=limits)), axes(ax)
    circle = 1 + np.exp(2j * np.pi * np.linspace(0, 1, 361))
    ax.plot(circle.real, circle.imag, color=GREY, linewidth=1, label="|p − 1| = 1")
    points = np.array(list(found), dtype=complex)
    ax.scatter(points.real, points.imag, s=14, color=BLUE, zorder=3, label="roots")
    for root, count in found.items():
        if count > 1:
            where = root.real, root.imag
            ax.annotate(f"×{count}", where, (5, 3), textcoords="offset points", fontsize=8.5)
    ax.set(xlabel="Re p", ylabel="Im p")
    ax.set_aspect("equal", adjustable="datalim")
    ax.grid(True, alpha=0.25)
    legend(ax)
    return ax


def asymptote(result: Asymptotics, *, ax: Axes | None = None, limits: Limits | None = None) -> Axes:
    """Draw the exact Q(h) beside its leading term k·h^f, on log–log axes.

    Parameters
    ----------
    result
        A result of `symrel.asymptotics`.
    ax
        The axes to draw on. By default a new pyplot figure is made.
    limits
        The most time, memory and terms for the exact points, which end where they would pass a
        limit. See `Limits`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If the exponents or coefficients hold symbols, or nothing can break the service.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> sr.plot.asymptote(sr.asymptotics(up), ax=Figure().subplots()).get_ylabel()
    'Q(h)'
    """
    checked_result(result, Asymptotics, "asymptotics")
    if not result.cut_count:
        raise InputError("Nothing can break this service, so Q is 0 and has no asymptote.")
    k, *_ = as_floats([result.coefficient, *result.powers.coefficients, *result.powers.exponents])
    values, limits = telling_values_of_h(result), Budget(limits).limits
    ax, hs, exact = axes(ax), np.array(as_floats(values)), []
    with suppress(LimitError):
        for h in values:
            exact += as_floats([result.at(h, limits=limits).unreliability])
    if exact:
        ax.loglog(hs[: len(exact)], exact, "o-", color=BLUE, markersize=3.5, label="exact Q")
    term = str(result.term).replace("*", "·")
    estimate = k * hs ** float(result.exponent)
    ax.loglog(hs, estimate, "--", color=RED, label=term if len(term) < _LONGEST_TERM else "k·h^f")
    ax.set(xlabel="h", ylabel="Q(h)", ylim=(None, min(ax.get_ylim()[1], 10)))
    ax.grid(True, alpha=0.25)
    legend(ax)
    return ax


def bounds(result: Bounds, *, ax: Axes | None = None) -> Axes:
    """Draw the bounds on Q against the number of path sets and cuts that are taken.

    The Litvak–Ushakov, the Esary–Proschan and the best bounds are level lines, unless they are far
    off. Both axes are logarithmic.

    Parameters
    ----------
    result
        A result of `symrel.bounds`.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If the result holds symbols, or the lower bound on Q is 0 or below the range of floats.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> sr.plot.bounds(sr.bounds(up), ax=Figure().subplots()).get_ylabel()
    'bound on Q'
    """
    checked_result(result, Bounds, "bounds")
    floor, top = as_floats([result.unreliability_lower, result.unreliability_upper])
    if not floor:
        raise InputError("The lower bound on Q is 0, or below the floats, and fits no log axis.")
    ax = axes(ax)
    for name, steps, side, colour in (
        ("path sets", result.first_paths, "upper", BLUE),
        ("cuts", result.first_cuts, "lower", RED),
    ):
        if values := as_floats(getattr(bound, f"unreliability_{side}") for bound in steps):
            ax.plot(
                range(1, len(values) + 1),
                values,
                "o-",
                color=colour,
                markersize=3,
                label=f"first i {name}",
            )
    levels = {bound.method: bound for bound in result.bounds}
    for name, bound, colour, dashes in (
        ("Litvak–Ushakov", levels.get(PACKINGS), ORANGE, "--"),
        ("Esary–Proschan", levels.get(ALL_SETS), GREEN, "-."),
        ("best bounds", result, INK, ":"),
    ):
        ends = as_floats([bound.unreliability_lower, bound.unreliability_upper]) if bound else []
        # A bound that is far off would squeeze all the others into one line.
        for number, end in enumerate(end for end in ends if floor / 100 < end < 1):
            ax.axhline(
                end, color=colour, linestyle=dashes, linewidth=1.2, label=None if number else name
            )
    longest = max(len(result.first_paths), len(result.first_cuts), 2)
    ticks = [
        n
        for n in (1, 2, 3, 4, 5, 10, 20, 50, 100, 200, 500, 1000)
        if n <= longest and (longest < 20 or n not in (3, 4))
    ]
    ax.set(
        xscale="log",
        yscale="log",
        xlabel="sets taken, i",
        ylabel="bound on Q",
    )
    drawn = [y for line in ax.lines for y in np.asarray(line.get_ydata()) if y > 0]
    ax.set(xlim=(0.85, 1.2 * longest), ylim=(min([floor, *drawn]) / 1.5, max([top, *drawn]) * 1.5))
    ax.set_xticks(ticks, map(str, ticks))
    ax.set_xticks([], minor=True)
    if ax.get_legend_handles_labels()[0]:
        legend(ax)
    return ax


def degrees_by_p(
    result: Degrees, k: int, *, values: Iterable[NumberLike] = _BAR_P, ax: Axes | None = None
) -> Axes:
    """Draw bars of the structural connectivity C(k) against the links' p.

    Beside each bar are the means of the terms below k and above k.

    Parameters
    ----------
    result
        A result of `symrel.degrees`.
    k
        The number of working links.
    values
        The values of p, each for all links; by default 0.1, 0.2, …, 0.9.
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
    >>> result = sr.degrees(sr.read("bridge"))
    >>> ax = sr.plot.degrees_by_p(result, 1, values=[0.5, 0.9], ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['mean below 1', 'C(1)', 'mean above 1']
    """
    checked_result(result, Degrees, "degrees")
    points = [named_number(value, "p") for value in values]
    ax, swept = axes(ax), result.sweep(points)
    for place, (name, method) in enumerate(
        [
            (f"mean below {k}", "mean_below"),
            (f"C({k})", "exactly"),
            (f"mean above {k}", "mean_above"),
        ]
    ):
        heights = as_floats(getattr(at, method)(k) for at in swept)
        ax.bar(
            np.arange(len(points)) + (place - 1) * 0.27,
            heights,
            0.27,
            color=(ORANGE, BLUE, GREEN)[place],
            label=name,
        )
    every = 1 + len(points) // 12
    ax.set_xticks(range(0, len(points), every), [number_text(p, 3) for p in points[::every]])
    ax.set(xlabel="p", ylabel="structural connectivity")
    legend(ax, 3, columnspacing=1, handlelength=1)
    return ax


def degrees_by_k(
    result: Degrees, *, values: Iterable[NumberLike] = _LINE_P, ax: Axes | None = None
) -> Axes:
    """Draw the structural connectivity C(k) against k, with a line for each p.

    Parameters
    ----------
    result
        A result of `symrel.degrees`.
    values
        The values of p, each for all links; by default 0.1, 0.3, …, 0.9.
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
    >>> result = sr.degrees(sr.read("bridge"))
    >>> ax = sr.plot.degrees_by_k(result, values=[0.5, 0.9], ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['p = 0.5', 'p = 0.9']
    """
    checked_result(result, Degrees, "degrees")
    points = [named_number(value, "p") for value in values]
    ax = axes(ax)
    for number, (p, at) in enumerate(zip(points, result.sweep(points), strict=True)):
        ax.plot(
            as_floats(at.average),
            "o-",
            markersize=3.5,
            color=COLOURS[number % len(COLOURS)],
            label=f"p = {exact_text(p)}",
        )
    ax.set(xlabel="working links, k", ylabel="C(k)")
    ax.locator_params(axis="x", integer=True)
    ax.grid(True, alpha=0.25)
    legend(ax, 3)
    return ax
