"""The pieces of the HTML page. Whatever a name holds stays text, and no number breaks in two."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from html import escape
from typing import Any

from symrel.notation.glossary import terms_of, with_key
from symrel.notation.numbers import exact_text
from symrel.notation.tables import Table, html_rows
from symrel.notation.text import printable
from symrel.plot import canvas

_NUMBER = re.compile(r"((?<![\w.])(?:1 - )?-?\d[\d,]*+(?:\.\d+)?+(?:e[+-]?\d+)?+%?(?!\w))")
_ROWS = 12


def text(words: str) -> str:
    """Text, in which each number is kept on one line."""
    pieces = map(escape, _NUMBER.split(printable(words)))
    return "".join(f'<span class="n">{p}</span>' if n % 2 else p for n, p in enumerate(pieces))


def paragraph(words: str, kind: str = "") -> str:
    """A paragraph of some class."""
    return f'<p class="{kind}">{text(words)}</p>' if kind else f"<p>{text(words)}</p>"


def table(content: Table, kind: str = "") -> str:
    """A list under its header, cut short if it is long; or else a table of facts."""
    if not content.rows:
        return ""
    body = html_rows(content, _ROWS, lambda tag, cell: f"<{tag}>{text(cell)}</{tag}>")
    classes = f"{'list' if content.header else 'facts'} {kind}".strip()
    return f'<div class="{classes}"><table>\n{body}\n</table></div>'


def key(*tables: Table, terms: dict[str, str] | None = None) -> str:
    """A line for each term in the headers, or among the facts, of some tables."""
    labels = [cell for own in tables for cell in own.header or [row[0] for row in own.rows]]
    lines = list(with_key(labels, terms or terms_of("page")))[len(labels) + 1 :]
    return f'<p class="key">{"<br>".join(map(text, lines))}</p>' if lines else ""


def figure(
    draw: Callable[..., Any], caption: str, size: tuple[float, float] = canvas.CHART, kind: str = ""
) -> str:
    """A plot as inline SVG, if there is Matplotlib."""
    if not canvas.is_available():
        return ""
    svg = canvas.rendered([lambda ax: draw(ax=ax)], size, "svg").decode()
    style = f' style="max-width: {6.5 * size[0]:.0f}rem"' if kind else ""
    kind = kind or {canvas.MAP: "map", canvas.TALL_MAP: "map", canvas.RANKING: "ranking"}.get(
        size, "chart"
    )
    picture = f'<div class="{kind}"{style}>{svg[svg.index("<svg") :]}</div>'
    return f"<figure>{picture}<figcaption>{text(caption)}</figcaption></figure>"


def formula(left: str, variable: str, terms: Sequence[tuple[Fraction, Any]]) -> str:
    """A sum of powers in MathML. Each term is a formula, since no line breaks inside one."""
    pieces = [left]
    for power, coefficient in terms:
        digits = exact_text(coefficient)
        sign = "−" if digits.startswith("-") else "+" if len(pieces) > 1 else ""
        digits = "" if digits.lstrip("-") == "1" and power else digits.lstrip("-")
        base = f"<mi>{variable}</mi>" if power else ""
        raised = base if power in (0, 1) else f"<msup>{base}<mn>{exact_text(power)}</mn></msup>"
        factor = f"<mn>{escape(printable(digits))}</mn>" if digits else ""
        pieces.append((f'<mo form="infix">{sign}</mo>' if sign else "") + factor + raised)
    if not terms:
        pieces.append("<mn>0</mn>")
    return f'<p class="formula">{"<wbr>".join(f"<math>{piece}</math>" for piece in pieces)}</p>'
