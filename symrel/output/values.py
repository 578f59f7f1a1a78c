"""The document of R and Q."""

from __future__ import annotations

from typing import Any

import numpy as np

from symrel.analysis.values.evaluator import Evaluation
from symrel.analysis.values.probability import Probabilities
from symrel.analysis.values.service_level import ServiceLevel
from symrel.notation import numbers
from symrel.notation.numbers import number_text, probability_text
from symrel.notation.tables import SHOWN_ROWS, Table
from symrel.notation.text import aligned, fraction_text
from symrel.notation.views import Records, records_of, tables_of
from symrel.output.document import Document


def reliability_document(
    result: Probabilities, exact: bool, digits: int | None, level: ServiceLevel | None = None
) -> Document:
    """R and Q, with the nines and the downtime."""
    r, q = result.holds, result.fails
    nines, downtime = numbers.nines(q), None if result.is_once else numbers.downtime_seconds(q)
    data: dict[str, Any] = {
        "reliability": numbers.json_number(r),
        "unreliability": numbers.json_number(q),
        "nines": nines,
        "downtime_seconds_per_year": numbers.json_number(downtime),
        "method": result.method,
    }
    rows = numbers.reliability_rows(r, q, digits or numbers.SHOWN_DIGITS)
    rows = rows[:2] if result.is_once else rows
    rows += [("service level", level_text(level))] if level else []
    rows.append(("method", result.method))
    both = {"reliability": r, "unreliability": q}
    if digits:
        data["digits"] = {key: numbers.number_text(value, digits) for key, value in both.items()}
    if exact:
        data["exact"] = {key: fraction_text(value) for key, value in both.items()}
        rows += ((f"exact {key}", text) for key, text in data["exact"].items())
    if level is None:
        return Document(data, aligned(rows))
    return Document(data | level_data(level), aligned(rows), verdict=level.meets)


def level_text(level: ServiceLevel) -> str:
    """The level, and the verdict on it."""
    return f"{numbers.percent_text(level.at_least)} is {_verdict(level)}"


def _verdict(level: ServiceLevel) -> str:
    if level.meets is None:
        return "too close to tell"
    verdict = "met" if level.meets else "not met"
    if not level.margin:
        return verdict if level.margin is None else f"{verdict}, exactly"
    if level.is_once:
        size = ("about " if level.is_estimate else "") + number_text(abs(level.margin), 3)
        return f"met, with {size} to spare" if level.meets else f"not met, by {size}"
    time = numbers.duration_text(abs(level.margin) * numbers.YEAR_SECONDS, "minutes")
    time = f"about {time}" if level.is_estimate else time
    return f"met, with {time} a year to spare" if level.meets else f"not met, by {time} a year"


def level_data(level: ServiceLevel) -> dict[str, Any]:
    """The keys of a service level."""
    return {
        "at_least": numbers.exact_text(level.at_least),
        "meets": level.meets,
        "margin_minutes_per_year": numbers.json_number(level.margin_minutes_per_year),
    }


@tables_of.register(Evaluation)
def _evaluation_tables(result: Evaluation) -> list[Table]:
    r, q = np.ravel(result.reliability), np.ravel(result.unreliability)
    pairs = zip(r[: SHOWN_ROWS - 1].tolist(), q[: SHOWN_ROWS - 1].tolist(), strict=True)
    rows = [(probability_text(a, b), number_text(b)) for a, b in pairs]
    if len(r) > len(rows):
        rows.append((f"... and {len(r) - len(rows):,} more", ""))
    return [Table(rows, ("reliability", "unreliability"))]


@records_of.register(Evaluation)
def _evaluation_records(result: Evaluation) -> Records:
    columns = {key: np.ravel(getattr(result, key)) for key in ("reliability", "unreliability")}
    if result.gradient is not None:
        for number, name in enumerate(result.elements):
            columns[f"gradient:{name}"] = np.ravel(result.gradient[..., number])
    return Records(columns, result.labels)
