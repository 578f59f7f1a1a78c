"""Names on a map. Each lies nearer to its own node than to any other, or has a line to it."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from symrel.plot.canvas import INK, any_script, label
from symrel.plot.positions import Points

HALO = {"boxstyle": "square,pad=0.05", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
_SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])
# In points: beside a node, and at the end of a line.
_GAPS, _FAR_GAPS = (1, 3, 6), (12, 20, 30, 45, 65, 90, 120)
# Another node must be so many times as far from a name as its own.
_CLEARLY = 1.05
_SIZES = (8.5, 7.5, 6.5)


class Name(NamedTuple):
    """A text for a `point`, whose marker has a `radius`. One that is not `needed` may be left off.

    A link's name has no `node`.
    """

    text: str
    point: Any
    node: int | None
    radius: float
    needed: bool = False
    colour: str = INK


def write_names(ax: Any, names: Iterable[Name], points: Points, ends: Any) -> None:
    """Each name where it covers no other and no node, and the fewest links."""
    with any_script():
        ax.figure.draw_without_rendering()
        room = _Room(ax, points, np.array(ends, dtype=int).reshape(-1, 2))
        for name in names:
            style: dict[str, Any] = {"color": name.colour, "ha": "center", "va": "center"}
            style |= {"textcoords": "offset points", "parse_math": False, "in_layout": False}
            text = ax.annotate(label(name.text), name.point, (0, 0), bbox=HALO, zorder=8, **style)
            for size in _SIZES:
                text.set_fontsize(size)
                if (shift := room.beside(name, centred := text.get_window_extent())) is not None:
                    break
            if shift is None and name.needed:
                text.set_fontsize(_SIZES[0])
                centred = text.get_window_extent()
                shift = room.anywhere(name, centred)
                line = {"arrowstyle": "-", "color": INK, "linewidth": 0.6, "shrinkA": 0}
                ax.annotate(
                    "", name.point, shift / room.dot, arrowprops=line, zorder=7, **style
                ).set_in_layout(False)
            if shift is None:
                text.remove()
            else:
                text.set_position(shift / room.dot)
                room.taken.append(centred.translated(*shift).padded(room.dot))


class _Room:
    """What lies on the axes, in pixels. A `dot` is one point."""

    def __init__(self, ax: Any, points: Points, ends: Any) -> None:
        self._spots, self.dot = ax.transData.transform(points), ax.figure.dpi / 72
        tails, heads = self._spots[ends.T]
        self._on_links = np.concatenate(
            [tails * t + heads * (1 - t) for t in np.linspace(0, 1, 20)]
        )
        self._frame, self.taken = ax.get_window_extent(), list[Any]()

    def _places(self, name: Name, centred: Any, gaps: Iterable[float]) -> Iterator[tuple[Any, Any]]:
        """Shifts with their boxes, of those that lie in the frame and cover no name."""
        for gap in gaps:
            for side in _SIDES:
                reach = (name.radius + gap) * self.dot / (1.4 if side.all() else 1)
                shift = side * (centred.size / 2 + reach)
                box = centred.translated(*shift).padded(self.dot)
                is_inside = self._frame.count_contains(box.corners()) == 4
                if is_inside and not box.count_overlaps(self.taken):
                    yield shift, box

    def beside(self, name: Name, centred: Any) -> Any:
        """The shift to the best place right beside its point, if there is one."""
        own, choices = centred.corners().mean(axis=0), list[Any]()
        others = self._spots if name.node is None else np.delete(self._spots, name.node, 0)
        for shift, box in self._places(name, centred, _GAPS):
            offsets = abs(np.vstack([own, others]) - (own + shift))
            to_middle, to_edge = (
                np.hypot(*np.maximum(offsets - half, 0).T) for half in (0, centred.size / 2)
            )
            if all(
                _CLEARLY * own_way[0] < own_way[1:].min(initial=np.inf)
                for own_way in (to_middle, to_edge)
            ):
                choices.append((box.count_contains(self._on_links), len(choices), shift))
        return min(choices)[-1] if choices else None

    def anywhere(self, name: Name, centred: Any) -> Any:
        """The shift to a place further off, which covers little."""

        def cost(place: tuple[Any, Any]) -> float:
            shift, box = place
            covered = box.padded(3 * self.dot).count_contains(self._spots)
            links = box.count_contains(self._on_links)
            return float(5 * covered + links / 10 + np.hypot(*shift) / self.dot)

        places = list(self._places(name, centred, _FAR_GAPS))
        return min(places, key=cost)[0] if places else np.array([0, _FAR_GAPS[0] * self.dot])
