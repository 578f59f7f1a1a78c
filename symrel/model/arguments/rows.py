"""A small table that a caller gives: as a file, a DataFrame, or rows of tuples or mappings."""

from collections.abc import Mapping
from importlib import import_module
from os import PathLike
from typing import Any, NamedTuple

from symrel.errors import InputError
from symrel.model.arguments.arrays import is_pandas
from symrel.model.arguments.validation import checked_list


class Layout(NamedTuple):
    """What a table `holds`. Each column has the headings that it may have, its own name first.

    The first `needed` columns must be there. Of the numbers, `shares` are probabilities, and
    `amounts` may have thousands.
    """

    holds: str
    columns: tuple[tuple[str, ...], ...]
    needed: int
    shares: tuple[str, ...] = ()
    amounts: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        """The columns' own names."""
        return [headings[0] for headings in self.columns]


class Row(NamedTuple):
    """Where a row stands, and its cells that are not blank, by the columns' own names."""

    place: str
    cells: dict[str, Any]

    def needed(self, column: str) -> Any:
        """A cell that must not be blank."""
        if column not in self.cells:
            raise InputError(f"the row has no {column}. Fill it in.")
        return self.cells[column]


def rows_of(given: Any, layout: Layout, decimal: str | None = None) -> list[Row]:
    """The rows of a table in any of those forms."""
    if isinstance(given, str | PathLike) or hasattr(given, "read") or is_pandas(given, "DataFrame"):
        # As a result finds its view, so a file finds its reader, which lies in a higher layer.
        reader = import_module("symrel.formats.tables.small_tables")
        found: list[Row] = reader.read_rows(given, layout, decimal)
        return found
    items = checked_list(given, f"The {layout.holds}")
    return [_as_row(item, number, layout) for number, item in enumerate(items, 1)]


def _as_row(item: Any, number: int, layout: Layout) -> Row:
    if isinstance(item, Row):
        return item
    place, names = f"Row {number} of the {layout.holds}", layout.names
    if isinstance(item, tuple | list) and layout.needed <= len(item) <= len(names):
        item = dict(zip(names, item, strict=False))
    if not isinstance(item, Mapping) or not set(item) <= set(names):
        raise InputError(f"{place} must be a tuple or a mapping of {', '.join(names)}: {item!r}.")
    return Row(place, {name: cell for name, cell in item.items() if cell is not None})
