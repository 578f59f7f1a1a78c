"""A table whose few columns are known beforehand: devices, demands or scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from symrel.errors import InputError, note
from symrel.formats.opening import load
from symrel.formats.options import Options
from symrel.formats.tables.body import read_body, texts_of
from symrel.formats.tables.header import ROWS_SEARCHED, Header, column_names
from symrel.formats.tables.rows import Row as TextRow
from symrel.formats.tables.side_tables import read_side_table
from symrel.formats.words import numerals
from symrel.formats.words.vocabulary import compact, is_missing
from symrel.model.arguments.rows import Layout, Row
from symrel.notation.text import listed
from symrel.typing import File

# A column of row numbers, as pandas and R write it.
_NO_HEADING = ("(1)", "index", "Unnamed: 0")


def read_rows(file: File, layout: Layout, decimal: str | None) -> list[Row]:
    """The rows below the header, with numbers in plain spelling."""
    source, needed = load(file, Options()), ",".join(layout.names[: layout.needed])
    table, (header, columns) = read_side_table(
        source,
        Options(decimal=decimal),
        partial(_header, layout),
        layout.holds,
        f"no header names the columns of the {layout.holds}. Begin with {needed}.",
    )
    draft, body = read_body(source, table, header, dict(list(columns.items())[: layout.needed]))
    if not body:
        raise InputError(f"{source.name} has no rows below its header. It may be truncated.")
    if unused := [name for name in draft.columns if name not in (*columns, *_NO_HEADING)]:
        note(f"{source.name}: not used: {listed(unused)}. The columns are {listed(layout.names)}.")
    rows = [
        Row(row.place, {columns[n]: text for n, text in texts_of(cells).items() if n in columns})
        for row, cells in body
    ]
    numbers = (text for row in rows for name, text in row.cells.items() if name in layout.amounts)
    mark = decimal or numerals.decimal_mark(numbers) or "mixed" * draft.may_group_by_points or None
    return [row._replace(cells=_plain(row, layout, mark)) for row in rows]


def _header(layout: Layout, rows: Sequence[TextRow]) -> tuple[Header, dict[str, str]] | None:
    """The first row that has the needed columns, and what each heading that is known stands for."""
    for position, row in enumerate(rows[:ROWS_SEARCHED]):
        names = column_names(row)
        found = {own[0]: [name for name in names if _is_among(name, own)] for own in layout.columns}
        if all(found[column] for column in layout.names[: layout.needed]):
            for column, rivals in ((c, rivals) for c, rivals in found.items() if len(rivals) > 1):
                raise InputError(
                    f"{row.place}: {listed(rivals)} may each be the {column}. Keep one."
                )
            return Header(names, position + 1), {own[0]: c for c, own in found.items() if own}
    return None


def _is_among(heading: str, words: Sequence[str]) -> bool:
    # A unit in brackets would change what a probability means.
    return "%" not in heading and compact(heading.partition("(")[0]) in map(compact, words)


def _plain(row: Row, layout: Layout, mark: str | None) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for name, text in row.cells.items():
        if name not in (*layout.shares, *layout.amounts):
            cells[name] = text
        elif not is_missing(text):
            try:
                is_share = name in layout.shares
                cells[name] = numerals.share(text) if is_share else numerals.quantity(text, mark)
            except InputError as error:
                raise error.at(f"{row.place}: the {name}") from None
    return cells
