"""The document of the elements' importance."""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from symrel.analysis.importance.importance import ElementImportance, Importance
from symrel.model.places import places_title
from symrel.model.system import is_once, top_event
from symrel.notation.margins import ESTIMATED, ranks, with_error
from symrel.notation.numbers import (
    SHOWN_DIGITS,
    duration_text,
    is_expression,
    json_exact,
    json_number,
    number_text,
    probability_text,
)
from symrel.notation.tables import Table, table_lines
from symrel.notation.views import Records, field_records, records_of, tables_of
from symrel.output.document import Document
from symrel.output.estimates import estimate_document, estimate_rows

_SHOWN = 6
_FUSSELL_VESELY = "Fussell-Vesely, in other tools: criticality, diagnostic, or between the two."


def importance_document(
    result: Importance, most: int | None, exact: bool, digits: int | None
) -> Document:
    """The measures of all the elements. Fractions and long numbers stand beside the floats."""
    forms: dict[str, Callable[[Any], Any]] = {}
    if exact:
        forms["exact"] = json_exact
    if digits:
        forms["digits"] = lambda v: None if v is None else number_text(v, digits)

    def numbers(values: dict[str, Any]) -> dict[str, Any]:
        more = {name: {key: form(v) for key, v in values.items()} for name, form in forms.items()}
        return {key: json_number(value) for key, value in values.items()} | more

    plain = ("name", "single_point_of_failure")
    whole: tuple[str, ...] = (
        "reliability",
        "unreliability",
        "outages_per_year",
        "mean_outage_hours",
    )
    whole += () if result.total_weight is None else ("expected_unserved", "total_weight")
    data = numbers({key: getattr(result, key) for key in whole})
    data["elements"] = (
        {key: getattr(element, key) for key in plain}
        | numbers({key: value for key, value in vars(element).items() if key not in plain})
        for element in result.elements
    )
    data["left_out"] = result.left_out
    data["estimate"] = result.estimate and estimate_document(result.estimate).data
    return Document(data, table_lines(importance_tables(result, digits), most))


@records_of.register(Importance)
def _importance_records(result: Importance) -> Records:
    return field_records(result.elements, ElementImportance, "name")


@tables_of.register(Importance)
def _importance_tables(result: Importance) -> list[Table]:
    return importance_tables(result, None)


def importance_tables(result: Importance, digits: int | None) -> list[Table]:
    """The whole and the ranking, to so many digits or to a few."""
    r, q, hours = result.reliability, result.unreliability, result.mean_outage_hours
    whole = [
        ("reliability", probability_text(r, q, digits or SHOWN_DIGITS)),
        ("unreliability", probability_text(q, r, digits or SHOWN_DIGITS)),
    ]
    header = [
        "basic event" if top_event(result.system) else "element",
        places_title(result.system),
        "Birnbaum",
        "criticality",
        "diagnostic",
        "improvement",
        "RAW",
        "RRW",
    ]
    measures = ["birnbaum", "criticality", "diagnostic", "improvement_potential"]
    measures += ["risk_achievement_worth", "risk_reduction_worth"]
    about = ""
    if result.estimate:
        whole, digits, about = estimate_rows(result.estimate), 3, "about "
    if result.total_weight is not None:
        unserved = number_text(result.expected_unserved, digits or _SHOWN)
        whole.append(
            ("expected unserved", f"{about}{unserved} of {number_text(result.total_weight)}")
        )
    if result.outages_per_year is None:
        whole += [] if is_once(result.system) else [("outages", result.left_out["outages"])]
    else:
        whole.append(
            ("outages", f"{about}{number_text(result.outages_per_year, digits or _SHOWN)} a year")
        )
        header.append("outages a year")
        measures.append("outages_per_year")
    if hours is not None:
        length = f"{hours} hours" if is_expression(hours) else duration_text(3600 * hours)
        whole.append(("mean outage", about + length))
    if result.estimate:
        return [Table(whole), _estimated_table(result, header[:2]), Table([(ESTIMATED,)])]
    rows = [
        (
            element.name,
            result.places[element.name],
            *(number_text(getattr(element, measure), digits or _SHOWN) for measure in measures),
            "single point of failure" if element.single_point_of_failure else "",
        )
        for element in result.elements
    ]
    return [
        Table(whole),
        Table(rows, (*header, "")).without_blank_columns(),
        Table([(_FUSSELL_VESELY,)]),
    ]


def _estimated_table(result: Importance, names: list[str]) -> Table:
    """Only the measures that have a stated error."""
    elements = result.elements
    cells = zip(
        (element.name for element in elements),
        (result.places[element.name] for element in elements),
        (with_error(element.birnbaum, element.birnbaum_error) for element in elements),
        ranks(elements, attrgetter("birnbaum", "birnbaum_error")),
        (with_error(element.criticality, element.criticality_error) for element in elements),
        ranks(elements, attrgetter("criticality", "criticality_error")),
        ("single point of failure" if e.single_point_of_failure else "" for e in elements),
        strict=True,
    )
    header = (*names, "Birnbaum", "rank", "criticality", "rank", "")
    return Table(list(cells), header).without_blank_columns()
