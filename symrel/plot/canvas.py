"""Axes, colours and files for the plots. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from symrel.errors import InputError
from symrel.files import write_whole
from symrel.notation.text import printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Panel = Callable[[Any], Any]

# From the palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
GREY, INK = "#a6adb4", "#22272b"

CHART, PAIR, MAP = (4.7, 3.4), (6.8, 5.2), (9.0, 6.4)
TALL_MAP, SQUARE, RANKING = (9.0, 10.0), (8.4, 7.2), (6.4, 3.6)
_LONGEST_NAME, _LINEAR_SPAN = 26, 100


def is_available() -> bool:
    """Whether Matplotlib is installed."""
    return find_spec("matplotlib") is not None


def require() -> None:
    """Refuse to go on without it."""
    if not is_available():
        raise InputError("A plot needs Matplotlib: pip install 'symrel[plot]'.")


def checked_result(result: object, kind: type, maker: str) -> None:
    """Refuse to draw anything but the result of the function `maker`."""
    if not isinstance(result, kind):
        raise InputError(f"Expected the result of symrel.{maker}, not {type(result).__name__}.")


def axes(ax: Axes | None, size: tuple[float, float] = CHART) -> Axes:
    """The axes that were given, or new ones from pyplot."""
    if ax is None:
        require()
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def legend(ax: Any, columns: int = 2, **options: Any) -> None:
    """Above the axes, where it covers nothing."""
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        fontsize=9,
        borderaxespad=0.2,
        **options,
    )


def colour_scale(
    ax: Any, draw: Callable[..., Any], values: Any, title: str, *, is_linear: bool = False
) -> None:
    """Draw in colours that span the values, with their key. A wide span may be logarithmic."""
    from matplotlib.colors import LogNorm, Normalize
    from matplotlib.ticker import FuncFormatter, NullFormatter

    sizes = values if is_linear else values[values > 0]
    low, high = (sizes.min(), sizes.max()) if sizes.any() else (0, 1)
    norm: Normalize
    if low and high > _LINEAR_SPAN * low and not is_linear:
        norm = LogNorm(low, high, clip=True)
    else:
        # Values that differ only by rounding get one colour, from the middle.
        spare = 0 if high > low * (1 + 1e-9) else low / 2
        norm = Normalize(low - spare, high + spare)
    drawn = draw(cmap="YlOrRd", norm=norm)
    extend = "max" if np.any(drawn.get_array() > high) else "neither"
    bar = ax.figure.colorbar(drawn, ax=ax, shrink=0.7, label=title, extend=extend)
    bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.8g}"))
    bar.ax.yaxis.set_minor_formatter(NullFormatter())


def label(name: str, most: int = _LONGEST_NAME) -> str:
    """A name as it is shown. It must be drawn with `parse_math=False`."""
    return shortened(printable(str(name)), most)


def legend_label(name: str) -> str:
    """A name for a legend, which would read dollars as mathematics and hide what starts with _."""
    text = label(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


@contextmanager
def any_script() -> Iterator[None]:
    """A name in a script that Matplotlib's font lacks is no reason for a warning."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def rendered(panels: Sequence[Panel], size: tuple[float, float], format: str) -> bytes:
    """Some panels side by side, each of this size, as the content of a file."""
    require()
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "symrel"}), any_script():
        figure = Figure((size[0] * len(panels), size[1]), dpi=150, layout="constrained")
        # A network places its names last, when the layout is settled, so it comes first here.
        for panel, ax in reversed(
            list(zip(panels, figure.subplots(1, len(panels), squeeze=False)[0], strict=True))
        ):
            panel(ax)
        undated: Any = {
            "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
            "pdf": {"CreationDate": None},
        }
        figure.savefig(stream := io.BytesIO(), format=format, metadata=undated.get(format))
    return stream.getvalue()


def save(path: Path, panels: Sequence[Panel], size: tuple[float, float] = CHART) -> None:
    """Write some panels to a file, whole or not at all."""
    write_whole(path, rendered(panels, size, path.suffix.lower()[1:]))
