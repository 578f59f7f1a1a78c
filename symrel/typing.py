"""Names for the types in symrel's signatures, for use in annotations.

Each is a string at run time, so that none of them imports a library.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable, Mapping, Sequence
    from datetime import timedelta
    from decimal import Decimal
    from fractions import Fraction
    from os import PathLike
    from typing import IO, Any

    import mpmath
    import numpy as np
    import pandas as pd
    import sympy
    from numpy.typing import NDArray

Number: TypeAlias = "float | Fraction | mpmath.mpf"
"""A result: a float, a `Fraction` with ``exact=True``, or an mpmath number with ``digits=``."""

Value: TypeAlias = "Number | sympy.Expr"
"""A result that is an expression if the input has symbols."""

Exact: TypeAlias = "Fraction | sympy.Expr"
"""A value that is held exactly, such as an element's probability."""

NumberLike: TypeAlias = "float | Fraction | Decimal | str | np.number[Any] | mpmath.mpf"
"""A number as it may be given. Text is a decimal, a fraction or a percentage."""

ValueLike: TypeAlias = "NumberLike | sympy.Expr"
"""The same where symbols are allowed, in SymPy or as text."""

PerItem: TypeAlias = (
    "ValueLike | Mapping[Any, ValueLike | None] | Sequence[ValueLike | None] | NDArray[Any]"
    " | pd.Series"
)
"""One value for all elements, nodes or events; one for each in their order; or some by name."""

Hours: TypeAlias = "PerItem | timedelta | Mapping[Any, ValueLike | timedelta]"
"""Repair times: the same in hours, or as durations."""

Nodes: TypeAlias = "Iterable[Hashable]"
"""Some nodes, each by its key, its name or its label."""

File: TypeAlias = "str | PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame"
"""A path, an open file, or for a table a DataFrame."""

Table: TypeAlias = "File | Iterable[Sequence[Any] | Mapping[str, Any]]"
"""A small table: a file, or its rows as tuples or as mappings by column."""
