"""Tables, as text and as HTML for Jupyter."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from html import escape
from typing import NamedTuple

from symrel.notation.text import aligned, printable

SHOWN_ROWS = 20
_MANY_COLUMNS = 7
_SHOWN_CHARACTERS, _UNBROKEN_CHARACTERS = 300, 40


class Table(NamedTuple):
    """Rows of text. Under a header they are a list, which may be cut short."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()

    def with_column(self, title: str, cells: Sequence[str], before: str | None = None) -> "Table":
        """With one more column: the last, or before another."""
        at = len(self.header) if before is None else list(self.header).index(before)
        rows = [(*row[:at], cell, *row[at:]) for row, cell in zip(self.rows, cells, strict=True)]
        return Table(rows, (*self.header[:at], title, *self.header[at:]))

    def without_blank_columns(self) -> "Table":
        """Without each column that has a heading and nothing under it."""
        kept = [
            n for n, title in enumerate(self.header) if not title or any(r[n] for r in self.rows)
        ]
        return Table([[row[n] for n in kept] for row in self.rows], [self.header[n] for n in kept])

    def cut(self, most: int | None) -> tuple[list[Sequence[str]], str]:
        """The header and the first rows, and a word on the rest."""
        if not self.header:
            return list(self.rows), ""
        rest = len(self.rows) - len(self.rows[:most])
        return [self.header, *self.rows[:most]], f"... and {rest:,} more" if rest else ""


def table_lines(tables: Iterable[Table], most: int | None = None) -> Iterator[str]:
    """The tables that have rows, each cut after `most`, with a blank line between two."""
    for number, table in enumerate(table for table in tables if table.rows):
        rows, rest = table.cut(most)
        yield from ([""] if number else []) + aligned(rows) + ([rest] if rest else [])


def cut_short(text: str) -> str:
    """A long line or cell, as far as a notebook should show it."""
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]} ..."


def _cell_html(tag: str, cell: str, *, is_prose: bool) -> str:
    styles = ["text-align:left"] if is_prose else []
    if len(cell) > _UNBROKEN_CHARACTERS:
        styles.append("min-width:20em" if " " in cell else "")
    elif "e-" in cell or cell.startswith("1 - ") or (" " in cell and is_prose):
        styles.append("white-space:nowrap")
    style = f' style="{";".join(filter(None, styles))}"' if any(styles) else ""
    return f"<{tag}{style}>{escape(cut_short(printable(cell)))}</{tag}>"


def html_rows(table: Table, most: int, cell: Callable[[str, str], str]) -> str:
    """The rows of a table, cut after `most`. `cell` writes a tag with its text."""
    rows, rest = table.cut(most)
    lines = []
    for number, row in enumerate(rows):
        tag = "th" if table.header and not number else "td"
        lines.append(f"<tr>{''.join(cell(tag, text) for text in row)}</tr>")
    if rest:
        lines.append(f'<tr><td colspan="{len(table.header)}">{rest}</td></tr>')
    return "\n".join(lines)


def table_html(table: Table, most: int) -> str:
    """A table for Jupyter, cut after `most` rows. All that it holds stays text."""
    is_wide = len(table.header) > _MANY_COLUMNS
    style = "table-layout: auto; font-size: 75%" if is_wide else "table-layout: auto"
    # The classes keep Jupyter's MathJax from reading a name with dollar signs as a formula.
    # A table that is still too wide scrolls, and a number stays on one line.
    return (
        '<div style="max-width: 100%; overflow-x: auto">\n'
        f'<table class="tex2jax_ignore mathjax_ignore" style="{style}">\n'
        f"{html_rows(table, most, partial(_cell_html, is_prose=not table.header))}\n</table></div>"
    )
