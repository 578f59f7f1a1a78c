"""The document of a report."""

from collections.abc import Iterator
from typing import Any

from symrel.analysis.overview.report import Report
from symrel.analysis.values.service_level import verdict_of
from symrel.model.places import places_of
from symrel.notation.numbers import json_number
from symrel.notation.tables import table_lines
from symrel.notation.views import tables_of
from symrel.output.asymptotics import asymptotics_document
from symrel.output.bounds import bounds_document
from symrel.output.document import Document
from symrel.output.estimates import estimate_document
from symrel.output.importance import importance_document
from symrel.output.improvements import gain_data, improvement_document
from symrel.output.overview.answer import answer
from symrel.output.polynomials import polynomial_document
from symrel.output.sets import in_network_order
from symrel.output.sums import parts_data
from symrel.output.values import level_data, reliability_document


def report_document(result: Report) -> Document:
    """One screen; and in JSON each part as its own command gives it, or null."""
    system, values, level = result.event.system, result.values, result.level
    parts = {
        "polynomial": result.polynomial
        and polynomial_document(result.polynomial, False, None, {}, None),
        "asymptotics": result.asymptotics
        and asymptotics_document(result.asymptotics, system, None),
        "importance": result.importance
        and importance_document(result.importance, None, False, None),
        "estimate": result.estimate and estimate_document(result.estimate),
        "bounds": result.bounds and bounds_document(result.bounds, system, False),
    }
    data: dict[str, Any] = {"network": vars(result.summary), "event": repr(result.event)}
    data |= (
        reliability_document(values, False, None).data
        if values
        else dict.fromkeys(["reliability", "unreliability"])
    )
    for name, part in parts.items():
        items = part.data.items() if isinstance(part, Document) else ()
        data[name] = {key: list(v) if isinstance(v, Iterator) else v for key, v in items} or None
    places = places_of(system, with_streets=False)
    data["answer"] = " ".join(answer(result))
    data["causes"] = [
        {
            "name": e.name,
            "between": places[e.name] or None,
            "share": json_number(e.criticality),
            "share_error": json_number(e.criticality_error),
        }
        for e in result.causes
    ]
    if result.cut_count is not None:
        pairs = zip(in_network_order(result.cuts, system), result.cuts, strict=True)
        data["cuts"] = [
            {"set": own, "probability": json_number(cut.probability)} for own, cut in pairs
        ]
        data["cut_count"] = result.cut_count
    data["fixes"] = [gain_data(system, gain) for gain in result.fixes]
    purchase = result.purchase and improvement_document(result.purchase, None, by_cost=False).data
    data["purchase"] = purchase and {key: own for key, own in purchase.items() if key != "ranking"}
    data |= level_data(level) if level else {}
    if result.services or result.scenarios:
        data |= parts_data((result.services, result.scenarios)) | {"meets": result.meets}
    sentences, *tables = tables_of(result)
    return Document(
        {**data, "left_out": result.left_out},
        table_lines(tables),
        opening=[*table_lines([sentences]), ""],
        verdict=verdict_of(result),
    )
