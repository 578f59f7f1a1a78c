"""An event as a reliability block diagram: in series for all of some parts, in parallel for any."""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from symrel.events.event import Combination, Event, NamedGate, Not, Works, checked_event
from symrel.model.arguments.lookup import element_mask
from symrel.model.places import places_of
from symrel.model.system import top_event
from symrel.plot.canvas import GREY, INK, RED, any_script, axes, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Lengths are in inches at the natural size.
_HEIGHT, _LETTER, _PADDING, _GAP = 0.3, 0.078, 0.2, 0.16
_ROW_WIDTH, _MOST_BLOCKS, _MOST_PARTS, _FONT = 8.0, 24, 12, 9
_LONGEST, _INDENT, _LINE = 36, 0.3, 0.36


class _Block(NamedTuple):
    """A box with a text; or else some `parts`, whose text is that of their vote."""

    width: float
    height: float
    text: str = ""
    name: str | None = None
    parts: tuple[_Block, ...] = ()
    in_series: bool = False


def system(event: Event, *, marked: Iterable[str] = (), ax: Axes | None = None) -> Axes:
    """Draw an event as a reliability block diagram, or a fault tree as its gates.

    A vote shows how many of its branches it needs. In a large system, some parts are one box each.

    Parameters
    ----------
    event
        Any event.
    marked
        The names of elements that are to stand out.
    ax
        The axes to draw on. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that it drew on.

    Raises
    ------
    InputError
        If a marked name is not that of an element.

    Examples
    --------
    >>> import symrel as sr
    >>> from matplotlib.figure import Figure
    >>> pumps = sr.system("valve & (pump1 | pump2)")
    >>> ax = sr.plot.system(pumps, marked=["valve"], ax=Figure().subplots())
    >>> sorted(text.get_text() for text in ax.texts)
    ['pump1', 'pump2', 'valve']
    """
    event, marked = checked_event(event), [marked] if isinstance(marked, str) else list(marked)
    element_mask(event.system, marked)  # This refuses a name that no element has.
    width, height = natural_size(event)
    ax = axes(ax, (width, height))
    ax.set(xlim=(0, width), ylim=(-height, 0), aspect="equal")
    ax.set_axis_off()
    figure: Any = ax.figure
    room = figure.bbox.size / figure.dpi * (1 if len(figure.axes) == 1 else ax.get_position().size)
    pen = _Pen(ax, set(marked), min(room[0] / width, room[1] / height))
    if top_event(event.system):
        _draw_gates(pen, _outline(event))
    else:
        _draw_rows(pen, _rows(event))
    return ax


def _draw_gates(pen: _Pen, lines: list[tuple[int, _Block]]) -> None:
    above: dict[int, float] = {}
    for number, (depth, box) in enumerate(lines):
        left, middle = _GAP + depth * _INDENT, -_LINE * (number + 0.5)
        above[depth] = middle
        if depth:
            pen.line(
                (left - _INDENT / 2, above[depth - 1]), (left - _INDENT / 2, middle), (left, middle)
            )
        pen.box(box, left, middle, is_round=box.name is None)


def _outline(top: Event) -> list[tuple[int, _Block]]:
    """A fault tree as indented lines. It speaks of failures, so a vote counts the other way."""
    opened, lines, stack = _opened(top), [], list[tuple[int, Event | str]]([(0, top)])
    while stack:
        depth, event = stack.pop()
        if isinstance(event, str):
            lines.append((depth, _box(event, None)))
            continue
        words, name = ["NOT"] if isinstance(event, Not) else [], None
        event = event.event if isinstance(event, Not) else event
        if isinstance(event, Works):
            name = event.name
            words.append(_labelled(name, places_of(event.system).get(name, "")))
        elif isinstance(event, Combination) and not event._is_service:
            count, needed = len(event.parts), len(event.parts) - event.least + 1
            kind = "OR" if needed == 1 else "AND" if needed == count else f"{needed} of {count}"
            words += [kind if count else "FALSE" if needed else "TRUE"]
            words += [_labelled(event.name, event.label)] if isinstance(event, NamedGate) else []
            if id(event) in opened:
                opened.remove(id(event))
                rest = count - _MOST_PARTS
                stack += [(depth + 1, f"... {rest:,} more")] if rest > 0 else []
                stack += ((depth + 1, part) for part in event.parts[:_MOST_PARTS][::-1])
            elif count:
                words.append("...")
        else:
            words.append(f"not {event!r}")
        lines.append((depth, _box(label(" ".join(filter(None, words)), 2 * _LONGEST), name)))
    return lines


def _labelled(name: str, text: str) -> str:
    return f"{name}: {text}" if text else name


def _draw_rows(pen: _Pen, rows: list[_Block]) -> None:
    top = -_GAP
    for number, row in enumerate(rows, 1):
        middle, top = top - row.height / 2, top - row.height - 2 * _GAP
        left, right = 2 * _GAP, 2 * _GAP + row.width
        pen.draw(row, left, middle)
        pen.line((_GAP, middle), (left, middle))
        pen.line((right, middle), (right + _GAP, middle))
        if number < len(rows):
            turn, below = top + _GAP, top - rows[number].height / 2
            pen.line((right + _GAP, middle), (right + _GAP, turn), (_GAP, turn), (_GAP, below))
    ends = (_GAP, right + _GAP), (-_GAP - rows[0].height / 2, middle)
    pen.ax.plot(*ends, "o", color=INK, markersize=4)


def natural_size(event: Event) -> tuple[float, float]:
    """The size at which its names are easy to read."""
    if top_event(event.system):
        lines = _outline(event)
        return max(depth * _INDENT + box.width for depth, box in lines) + 2 * _GAP, _LINE * len(
            lines
        )
    rows = _rows(event)
    return max(row.width for row in rows) + 4 * _GAP, sum(row.height + 2 * _GAP for row in rows)


def _rows(event: Event) -> list[_Block]:
    """A long series goes on in a further row."""
    whole, rows = _block(event, False, _opened(event)), list[list[_Block]]()
    for part in whole.parts if whole.in_series else [whole]:
        if not rows or _joined([*rows[-1], part], in_series=True).width > _ROW_WIDTH:
            rows.append([])
        rows[-1].append(part)
    return [_joined(row, in_series=True) for row in rows]


def _opened(event: Event) -> set[int]:
    """The gates that are drawn part by part: from the top down, while there is room."""
    opened, waiting, count = set[int](), deque([event]), 1
    while waiting:
        gate = waiting.popleft()
        gate = gate.event if isinstance(gate, Not) else gate
        parts = (
            gate.parts[:_MOST_PARTS]
            if isinstance(gate, Combination) and not gate._is_service
            else ()
        )
        if parts and id(gate) not in opened and count + len(parts) <= _MOST_BLOCKS:
            count += len(parts) - 1
            opened.add(id(gate))
            waiting += parts
    return opened


def _block(event: Event, is_negated: bool, opened: set[int]) -> _Block:
    if isinstance(event, Not):
        return _block(event.event, not is_negated, opened)
    if not isinstance(event, Combination) or id(event) not in opened:
        name = event.name if isinstance(event, Works) else None
        return _box(("not " if is_negated else "") + label(name or repr(event), _LONGEST), name)
    opened.remove(id(event))  # A gate that recurs is opened only once.
    count = len(event.parts)
    least = count - event.least + 1 if is_negated else event.least
    shown = event.parts if count <= _MOST_PARTS else event.parts[: _MOST_PARTS - 1]
    parts = [_block(part, is_negated, opened) for part in shown]
    if count > len(shown):
        parts.append(_box(f"... {count - len(shown):,} more", None))
    if least == count:
        flat = [own for part in parts for own in (part.parts if part.in_series else [part])]
        return _joined(flat, in_series=True)
    return _joined(parts, vote="" if least == 1 else f"{least} of {count}")


def _box(text: str, name: str | None) -> _Block:
    return _Block(_LETTER * len(text) + _PADDING, _HEIGHT, text, name)


def _joined(parts: list[_Block], *, in_series: bool = False, vote: str = "") -> _Block:
    widths, heights = [part.width for part in parts], [part.height for part in parts]
    if in_series:
        size = sum(widths) + _GAP * (len(parts) - 1), max(heights)
    else:
        more = _box(vote, None).width + _GAP if vote else 0
        size = max(widths) + 2 * _GAP + more, sum(heights) + _GAP / 2 * (len(parts) - 1)
    return _Block(*size, vote, None, tuple(parts), in_series)


class _Pen(NamedTuple):
    ax: Any
    marked: Container[str | None]
    scale: float

    def line(self, *points: tuple[float, float]) -> None:
        self.ax.plot(*zip(*points, strict=True), color=INK, linewidth=0.9, zorder=1)

    def box(self, block: _Block, left: float, middle: float, *, is_round: bool = False) -> None:
        from matplotlib.patches import FancyBboxPatch

        is_marked, corner = block.name in self.marked, (left, middle - _HEIGHT / 2)
        colours = (RED, "#fbe6d6") if is_marked else (GREY if is_round else INK, "white")
        style = f"round,pad=0,rounding_size={_HEIGHT / 2 if is_round else 0.02}"
        self.ax.add_patch(
            FancyBboxPatch(
                corner, block.width, _HEIGHT, style, ec=colours[0], fc=colours[1], zorder=2
            )
        )
        place = {"ha": "center", "va": "center", "parse_math": False, "in_layout": False}
        with any_script():
            size = _FONT * self.scale
            self.ax.text(left + block.width / 2, middle, block.text, size=size, color=INK, **place)

    def draw(self, block: _Block, left: float, middle: float) -> None:
        if not block.parts:
            self.box(block, left, middle)
        elif block.in_series:
            for number, part in enumerate(block.parts):
                if number:
                    self.line((left - _GAP, middle), (left, middle))
                self.draw(part, left, middle)
                left += part.width + _GAP
        else:
            right = left + max(part.width for part in block.parts) + 2 * _GAP
            top = middle + block.height / 2
            for part in block.parts:
                own, start = top - part.height / 2, (left + right - part.width) / 2
                self.line((left, middle), (left, own), (start, own))
                self.line((start + part.width, own), (right, own), (right, middle))
                self.draw(part, start, own)
                top -= part.height + _GAP / 2
            if block.text:
                self.line((right, middle), (right + _GAP, middle))
                self.box(_box(block.text, None), right + _GAP, middle, is_round=True)
