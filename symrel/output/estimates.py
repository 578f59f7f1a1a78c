"""The document of an estimate."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN
from typing import Any

from symrel.analysis.estimates.estimate import AT_ERROR, EXACT, Estimate
from symrel.notation.numbers import (
    downtime_seconds,
    downtime_text,
    json_number,
    number_text,
    rounded,
)
from symrel.notation.tables import Table
from symrel.notation.text import aligned
from symrel.notation.views import tables_of
from symrel.output.bounds import bound_cells
from symrel.output.document import Document


def _json(values: dict[str, Any]) -> dict[str, Any]:
    roundings = {"lower": ROUND_FLOOR, "upper": ROUND_CEILING}
    return {
        key: value
        if isinstance(value, str | int | dict)
        else json_number(value, roundings.get(key[-5:], ROUND_HALF_EVEN))
        for key, value in values.items()
    }


def estimate_document(result: Estimate) -> Document:
    """The estimate, its interval and the certain bounds."""
    more = {
        "bounds": _json(vars(result.bounds)),
        "downtime_seconds_per_year": None
        if result.is_once
        else downtime_seconds(result.unreliability),
    }
    own = {key: value for key, value in vars(result).items() if key[0] != "_"}
    return Document(_json(own | more), aligned(estimate_rows(result)))


@tables_of.register(Estimate)
def _estimate_tables(result: Estimate) -> list[Table]:
    return [Table(estimate_rows(result))]


def estimate_rows(result: Estimate) -> list[tuple[str, str]]:
    """The result to as many digits as it has, marked as an estimate unless it is exact."""
    r, q, share = result.reliability, result.unreliability, result.relative_error
    digits = (
        min(12, max(2, 2 - math.floor(math.log10(share)))) if 0 < share < 1 else 2 if share else 12
    )

    def text(value: Any, complement: Any, rounding: str = "ROUND_HALF_EVEN") -> str:
        zeros = -rounded(complement, 3).adjusted() - 1 if value > complement else 0
        if complement and zeros + min(digits, 6) > 12:
            inward = {ROUND_FLOOR: ROUND_CEILING, ROUND_CEILING: ROUND_FLOOR}.get(
                rounding, rounding
            )
            return f"1 - {number_text(complement, digits, inward)}"
        return number_text(value, min(12, digits + max(zeros, 0)), rounding)

    about = "about " if result.method != EXACT else ""
    rows = [
        ("reliability", about + text(r, q)),
        ("unreliability", about + text(q, r)),
        *([] if result.is_once else [("downtime", f"{about}{downtime_text(q)} a year")]),
    ]
    if result.method == EXACT:
        return [*rows, ("method", "exact: that was quicker than an estimate")]
    name, sides = "Q", ("unreliability", "reliability")
    name, sides = ("R", sides[::-1]) if r < q else (name, sides)
    low = text(
        getattr(result, f"{sides[0]}_lower"), getattr(result, f"{sides[1]}_upper"), ROUND_FLOOR
    )
    high = text(
        getattr(result, f"{sides[0]}_upper"), getattr(result, f"{sides[1]}_lower"), ROUND_CEILING
    )
    least, most = bound_cells(result.bounds)[2:] if r < q else bound_cells(result.bounds)[:2]
    reached = f"±{number_text(100 * share, 2)}% of {name}" if share < 1 else "a wide interval"
    reason = "as asked" if result.stopped == AT_ERROR else "when the time limit ran out"
    return [
        *rows,
        (f"{number_text(100 * result.confidence, 6)}% interval", f"{low} <= {name} <= {high}"),
        ("standard error", number_text(result.standard_error, 2)),
        ("certain bounds", f"{least} <= {name} <= {most}"),
        ("stopped", f"at {reached}, {reason}"),
        ("method", f"an estimate by {result.method}, from {result.runs:,} runs"),
    ]
