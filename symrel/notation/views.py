"""How a result finds its views, which are all in `symrel.output`.

A result is plain data, and names the module that shows it: `class Supply(Tabulated,
views="supply")`. That module is imported when the result is first shown, and registers a function
for each view with `@tables_of.register(Supply)`.
"""

from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import singledispatch
from importlib import import_module
from numbers import Number
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from symrel.errors import InputError
from symrel.notation.tables import SHOWN_ROWS, Table, cut_short, table_html, table_lines

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")

_MODULES: dict[type, str] = {}


class View(Generic[T]):
    """One way to show results, with a function for each type of result."""

    def __init__(self, default: Callable[..., T] | None = None) -> None:
        self._function = singledispatch(default or _not_registered)
        self.register = self._function.register

    def __call__(self, result: object, *arguments: Any) -> T:
        module = next(_MODULES[kind] for kind in type(result).__mro__ if kind in _MODULES)
        import_module(f"symrel.output.{module}")
        return self._function(result, *arguments)


def _not_registered(result: object, *arguments: Any) -> Any:
    raise NotImplementedError(f"{type(result).__name__} has no such view.")


class Records(NamedTuple):
    """A table's values, as a list of rows or a mapping of columns, and its rows' labels."""

    data: Any
    labels: Any = None


def field_records(items: Iterable[Any], kind: Any, label: str = "") -> Records:
    """Dataclasses of one kind as rows. The field `label` also labels them."""
    rows = list(items)
    names = [field.name for field in fields(kind) if not field.name.startswith("_")]
    columns = {name: [getattr(row, name) for row in rows] for name in names}
    return Records(columns, columns.get(label))


def _single_values(result: object) -> Records:
    """One row, with each field that is a single value."""
    columns = field_records([result], type(result)).data
    plain = (Number, str, type(None))
    return Records(
        {
            name: values
            for name, values in columns.items()
            if isinstance(values[0], plain) or getattr(values[0], "is_commutative", False)
        }
    )


tables_of = View[list[Table]]()
"""For the terminal, Jupyter and the page."""
records_of = View(_single_values)
"""For pandas."""
text_of = View[str]()
"""A formula as text."""
latex_of = View[Any]()
"""A formula as LaTeX. Any further arguments are those of the result's method `latex`."""
latex_page_of = View[str]()
"""A whole LaTeX document."""
typeset_of = View[str | None]()
"""LaTeX for Jupyter, or None where that would be too long."""


class Viewed:
    """A result that has views."""

    def __init_subclass__(cls, views: str = "") -> None:
        if views:
            _MODULES[cls] = views


class Typeset(Viewed):
    """A result that is a formula, which Jupyter typesets."""

    def __str__(self) -> str:
        return text_of(self)

    def _repr_latex_(self) -> str | None:
        return typeset_of(self)


class Framed(Viewed):
    """A result that pandas can hold."""

    def to_frame(self) -> "pd.DataFrame":
        """The result's main table as a pandas DataFrame.

        Returns
        -------
        pandas.DataFrame
            The table in full, with numbers as numbers and not as rounded text.

        Raises
        ------
        InputError
            If pandas is not installed.
        """
        try:
            import pandas
        except ImportError:
            raise InputError("to_frame needs pandas: pip install pandas.") from None
        data, labels = records_of(self)
        return pandas.DataFrame(data, index=labels)


class Tabulated(Framed):
    """A result that prints as its tables, cut short where they are long."""

    def __repr__(self) -> str:
        return "\n".join(map(cut_short, table_lines(tables_of(self), SHOWN_ROWS)))

    def _repr_html_(self) -> str | None:
        return "\n".join(table_html(table, SHOWN_ROWS) for table in tables_of(self) if table.rows)


class TypesetTables(Tabulated):
    """The same, but Jupyter typesets it where it is made of short formulas."""

    def _repr_latex_(self) -> str | None:
        return typeset_of(self)

    def _repr_html_(self) -> str | None:
        return None if self._repr_latex_() else super()._repr_html_()
