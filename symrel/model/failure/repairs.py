"""The elements' mean times to repair, from which the frequency of outages follows."""

from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from symrel.errors import InputError
from symrel.model.arguments.numbers import exact_value, is_negative
from symrel.model.failure.traits import element_values
from symrel.model.system import System
from symrel.notation.text import listed
from symrel.remedies import option

NOT_ONCE = "have no meaning for chances on one occasion"


def repair_hours(system: System, given: object) -> list[Any]:
    """Each element's: as given, for all or in a mapping, and else the file's."""
    return element_values(system, "mttr_hours", given, as_hours)


def as_hours(value: object) -> Any:
    """A number of hours, a duration, or an expression."""
    if isinstance(value, timedelta | np.timedelta64) and value == value:
        value = Fraction(int(np.timedelta64(value, "us").astype(int)), 3_600_000_000)
    if is_negative(hours := exact_value(value)):
        raise InputError(f"{value} is negative")
    return hours


def missing_repairs(system: System, values: Sequence[object], hours: Sequence[object]) -> str:
    """What the outages need, unless every element that can fail has a repair time."""
    triples = zip(system.elements, values, hours, strict=True)
    if not (missing := [element.name for element, p, time in triples if p != 1 and not time]):
        return ""
    if any(time is not None for time in hours):
        return f"need a repair time above 0 for {listed(missing, 2)}"
    return (
        f"need repair times: a column mttr_hours, {option('units', mttr='hours')}, or "
        f"{option('mttr')}"
    )
