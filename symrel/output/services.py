"""The views of protected services, and of structural connectivity."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import ROUND_CEILING
from fractions import Fraction
from typing import Any

from symrel.analysis.services.availability import Availability
from symrel.analysis.services.degrees import Degrees
from symrel.analysis.services.scheme_comparison import ProtectionTable
from symrel.events.protection.event import Protected
from symrel.model.network import Network
from symrel.model.system import is_once
from symrel.notation.numbers import (
    downtime_text,
    exact_text,
    is_expression,
    json_exact,
    json_number,
    number_text,
    probability_text,
)
from symrel.notation.tables import Table, table_lines
from symrel.notation.views import Records, records_of, tables_of
from symrel.output.document import Document

_AT_K = ("fewer_than", "exactly", "more_than", "at_least", "mean_below", "mean_above")


def _distribution(result: Degrees, k: int | None, exact: bool) -> dict[str, Any]:
    def figures(form: Any) -> dict[str, Any]:
        at_k = {} if k is None else {key: form(getattr(result, key)(k)) for key in _AT_K}
        return {"average": list(map(form, result.average)), **at_k}

    return figures(json_number) | ({"exact": figures(json_exact)} if exact else {})


def degrees_document(
    result: Degrees | None,
    network: Network,
    *,
    k: int | None,
    least: tuple[str, Any] | None,
    sweep: Sequence[tuple[Fraction, Degrees]],
    each_node: bool,
    exact: bool,
) -> Document:
    """C(k) for the network's own probabilities if it has any, and whatever else was asked."""
    data: dict[str, Any] = {} if k is None else {"k": k}
    tables = []
    titles = [key.replace("_", " ") for key in _AT_K]
    if result:
        data |= _distribution(result, k, exact)
        named = {network.node_name(node): terms for node, terms in result.nodes.items()}
        data["nodes"] = {name: list(map(json_number, terms)) for name, terms in named.items()}
        tables = tables_of(result)
        if exact:
            tables.append(
                Table([(f"exact C({n})", text) for n, text in enumerate(data["exact"]["average"])])
            )
        if each_node:
            blank = [""] * len(result.average)
            rows = [
                [name, *(number_text(t, 6) for t in terms), *blank[len(terms) :]]
                for name, terms in named.items()
            ]
            tables.append(Table(rows, ("node", *(f"k = {n}" for n in range(len(blank))))))
        if k is not None:
            values = (number_text(getattr(result, key)(k)) for key in _AT_K)
            tables.append(
                Table(
                    [(f"{title} {k}", value) for title, value in zip(titles, values, strict=True)]
                )
            )
    if sweep:
        data["sweep"] = ({"p": exact_text(p), **_distribution(at, k, exact)} for p, at in sweep)
        header = (
            [f"C({n})" for n in range(len(sweep[0][1].average))]
            if k is None
            else [f"{title} {k}" for title in titles]
        )
        columns = (
            at.average if k is None else [getattr(at, key)(k) for key in _AT_K] for _, at in sweep
        )
        rows = [
            [exact_text(p), *(number_text(v, 6) for v in row)]
            for (p, _), row in zip(sweep, columns, strict=True)
        ]
        tables.append(Table(rows, ("p", *header)))
    if least:
        data["least_p"] = json_number(least[1], ROUND_CEILING)
        found = (
            "none: not even p = 1 is enough"
            if least[1] is None
            else number_text(least[1], rounding=ROUND_CEILING)
        )
        tables.append(Table([(f"least p for {k} links with probability {least[0]}", found)]))
    return Document(data, table_lines(tables))


def _service(result: Availability, exact: bool) -> dict[str, Any]:
    figures = {
        key: value for key, value in vars(result).items() if key not in ("event", "obstacle")
    }
    data: dict[str, Any] = {key: json_number(value) for key, value in figures.items()}
    if exact:
        data["exact"] = {key: json_exact(value) for key, value in figures.items()}
    if not isinstance(event := result.event, Protected):
        return data | {"obstacle": result.obstacle}
    data |= {
        key: getattr(event, key)
        for key in ("scheme", "scope", "fixed", "working", "backup", "shared")
    }
    for key in ("working_sections", "backup_sections"):
        data[key] = [section._asdict() for section in getattr(event, key)]
    return data


def availability_document(result: Availability, exact: bool) -> Document:
    """A service's figures and its routes."""
    data = _service(result, exact)
    fractions = [
        (f"exact {key}", data["exact"][key]) for key in ("availability", "unavailability") if exact
    ]
    return Document(data, table_lines([*tables_of(result), Table(fractions)]))


def comparison_document(table: ProtectionTable, exact: bool) -> Document:
    """Each scheme in each scope, or why it does not apply."""
    keys = [(scheme, scope) for scheme in table.schemes for scope in table.scopes]
    cells = (
        _service(table.results[key], exact)
        if key in table.results
        else {"scheme": key[0], "scope": key[1], "reason": table.reasons[key]}
        for key in keys
    )
    return Document({"cells": cells}, table_lines(tables_of(table)))


@tables_of.register(Availability)
def _availability_tables(result: Availability) -> list[Table]:
    a, u, event = result.availability, result.unavailability, result.event
    is_timed = not is_once(event.system)
    plain = result.unprotected_availability, result.unprotected_unavailability
    rows = [
        ("availability", probability_text(a, u)),
        ("unavailability", probability_text(u, a)),
        *([("downtime", _downtime(u))] if is_timed and not is_expression(u) else []),
        ("unprotected", f"{probability_text(*plain)}{_in_brackets(plain[1]) if is_timed else ''}"),
    ]
    if not isinstance(event, Protected):
        return [Table([*rows, *([("obstacle", result.obstacle or "")] if result.obstacle else [])])]
    rows.append(
        ("if independent", f"unavailability {number_text(result.independent_unavailability)}")
    )
    rows.append(("error of that", number_text(result.independence_error, 6)))
    parts = [("fixed", "", ", ".join(event.fixed) or "none")]
    for role, sections in (
        ("working", event.working_sections),
        ("backup", event.backup_sections),
    ):
        parts += ((role, " > ".join(s.nodes), ", ".join(s.elements)) for s in sections)
    if event.shared:
        parts.append(("shared", "", ", ".join(event.shared)))
    layout = [
        row
        for role, nodes, names in parts
        for row in ([(role, nodes), ("", names)] if nodes else [(role, names)])
    ]
    return [Table([("scheme", f"{event.scheme}, scope {event.scope}"), *rows]), Table(layout)]


def _in_brackets(unavailability: Any) -> str:
    return f" ({text})" if (text := _downtime(unavailability)) else ""


def _downtime(unavailability: Any) -> str:
    return "" if is_expression(unavailability) else f"{downtime_text(unavailability)} a year"


@records_of.register(Degrees)
def _degrees_records(result: Degrees) -> Records:
    ks = range(len(result.average))
    measures = (result.exactly, result.fewer_than, result.more_than)
    return Records({"k": ks} | {of.__name__: list(map(of, ks)) for of in measures})


@tables_of.register(Degrees)
def _degrees_tables(result: Degrees) -> list[Table]:
    measures = (result.exactly, result.fewer_than, result.more_than)
    rows = [(str(k), *(number_text(of(k)) for of in measures)) for k in range(len(result.average))]
    return [Table(rows, ("k", "C(k)", "fewer than k", "more than k"))]


@records_of.register(ProtectionTable)
def _protection_table_records(result: ProtectionTable) -> Records:
    values = ("availability", "unavailability", "downtime_seconds_per_year")
    return Records(
        [
            {"scheme": scheme, "scope": scope}
            | {name: getattr(result.results.get((scheme, scope)), name, None) for name in values}
            | {"reason": result.reasons.get((scheme, scope))}
            for scheme in result.schemes
            for scope in result.scopes
        ]
    )


@tables_of.register(ProtectionTable)
def _protection_table_tables(result: ProtectionTable) -> list[Table]:
    def cell(key: tuple[str, str]) -> str:
        found = result.results.get(key)
        return number_text(found.unavailability, 6) if found else result.brief_reasons[key]

    rows = [
        (scope, *(cell((scheme, scope)) for scheme in result.schemes)) for scope in result.scopes
    ]
    return [Table(rows, ("unavailability", *result.schemes))]
