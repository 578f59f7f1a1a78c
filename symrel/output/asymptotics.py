"""The document of the leading term."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from symrel.analysis.asymptotics.asymptotics import AsymptoteCheck, Asymptotics
from symrel.analysis.asymptotics.powers import PowerSum
from symrel.analysis.asymptotics.regions import Region
from symrel.analysis.asymptotics.what_if import WhatIf
from symrel.model.arguments.arrays import is_array
from symrel.model.places import places_of, places_title
from symrel.model.system import System
from symrel.notation.conditions import condition_latex, condition_text, linear_latex, linear_text
from symrel.notation.numbers import (
    exact_text,
    is_expression,
    json_number,
    number_text,
    probability_text,
)
from symrel.notation.tables import Table, table_lines
from symrel.notation.text import integer_text
from symrel.notation.views import Records, field_records, records_of, tables_of, text_of, typeset_of
from symrel.output.document import Document
from symrel.output.equations import Equation, equation_lines, typeset, value_latex
from symrel.output.sets import in_network_order

_MOST_NAMED = 12


def _term(term: PowerSum) -> dict[str, str]:
    return {"exponent": exact_text(term.exponent), "coefficient": exact_text(term.coefficient)}


def asymptotics_document(
    result: Asymptotics,
    system: System,
    most: int | None,
    *,
    what_ifs: Sequence[WhatIf] = (),
    series: PowerSum | None = None,
    at: AsymptoteCheck | None = None,
    dual: PowerSum | None = None,
    latex: bool = False,
) -> Document:
    """The leading term, and whatever else was asked of it."""
    data: dict[str, Any] = {
        **_term(result.term),
        "dominant": result.dominant,
        "k_prime": {name: exact_text(share) for name, share in result.k_prime.items()},
        "cut_count": exact_text(result.cut_count),
        "cuts": None if result.cuts is None else iter(in_network_order(result.cuts, system)),
        "gap": None if result.gap is None else exact_text(result.gap),
        "left_out": result.left_out,
        "regions": [_region_data(region) for region in regions_with_symbols(result)],
    }
    tables = tables_of(result)
    if series:
        data["series"] = [_term(PowerSum((term,))) for term in series.terms]
        tables.append(Table([("first terms of Q", str(series))]))
    if dual:
        data["dual"] = _term(dual)
        tables.append(Table([("for poor links", f"R ~ {dual}")]))
    if at:
        data["at"] = {key: json_number(value) for key, value in vars(at).items()}
        tables += tables_of(at)
    for after in what_ifs:
        data.setdefault("what_if", []).append(
            {
                "element": after.element,
                "change": exact_text(after.change),
                **_term(after.term),
                "case": after.case,
                "valid": list(map(exact_text, after.valid)),
            }
        )
        tables += tables_of(after)
    if latex:
        further = [Equation("Q", sum_latex(series) + r" + \dots")] if series else []
        further += [Equation("R", sum_latex(dual), r"\sim")] if dual else []
        lines = equation_lines([_equation(result), *further])
        return Document(data | {"latex": "\n".join(lines)}, lines)
    return Document(data, table_lines(tables, most))


def regions_with_symbols(result: Asymptotics) -> Sequence[Region]:
    """Without any, SymPy need not be imported for the one region."""
    return result.regions if result.powers.symbols else ()


def _region_data(region: Region) -> dict[str, Any]:
    return {
        "condition": str(region.condition),
        **_term(region.term),
        "dominant": region.dominant,
        "k_prime": {name: exact_text(share) for name, share in region.k_prime.items()},
        "cut_count": exact_text(region.cut_count),
    }


def _equation(result: Asymptotics | Region) -> Equation:
    regions = [result] if isinstance(result, Region) else regions_with_symbols(result)
    if not any(is_expression(region.condition) and region.condition.args for region in regions):
        return Equation("Q", sum_latex(result.term), r"\sim")
    cases = (f"{sum_latex(own.term)} & {condition_latex(own.condition)}" for own in regions)
    return Equation("Q", r"\begin{cases} " + r" \\ ".join(cases) + r" \end{cases}", r"\sim")


@typeset_of.register(Asymptotics)
@typeset_of.register(Region)
def _regions_typeset(result: Asymptotics | Region) -> str | None:
    has_symbols = isinstance(result, Region) or result.powers.symbols
    return typeset([_equation(result)]) if has_symbols else None


@records_of.register(Region)
def _region_records(result: Region) -> Records:
    return _regions_records([result])


def _regions_records(regions: Sequence[Region]) -> Records:
    return field_records(regions, Region)


@tables_of.register(Region)
def _region_tables(result: Region) -> list[Table]:
    return [_regions_table([result])]


def _some(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def _regions_table(regions: Sequence[Region]) -> Table:
    rows = [
        (condition_text(own.condition), f"Q ~ {own.term}", _some(own.dominant)) for own in regions
    ]
    return Table(rows, ("region", "leading term", "dominant"))


@records_of.register(AsymptoteCheck)
def _asymptote_check_records(result: AsymptoteCheck) -> Records:
    return Records({name: np.ravel(value) for name, value in vars(result).items()})


@tables_of.register(AsymptoteCheck)
def _asymptote_check_tables(result: AsymptoteCheck) -> list[Table]:
    r, q = result.reliability, result.unreliability
    if is_array(result.h):
        columns = (np.asarray(own).ravel().tolist() for own in (result.h, result.estimate, q, r))
        cells = [tuple(map(number_text, row)) for row in zip(*columns, strict=True)]
        return [Table(cells, ("h", "estimate of Q", "exact Q", "exact R"))]
    rows = [("at h", number_text(result.h)), ("estimate of Q", number_text(result.estimate))]
    return [
        Table([*rows, ("exact Q", probability_text(q, r)), ("exact R", probability_text(r, q))])
    ]


@records_of.register(Asymptotics)
def _asymptotics_records(result: Asymptotics) -> Records:
    if regions := regions_with_symbols(result):
        return _regions_records(regions)
    shares = list(result.k_prime.values())
    return Records({"name": result.dominant, "k_prime": shares}, list(result.dominant))


@tables_of.register(Asymptotics)
def _asymptotics_tables(result: Asymptotics) -> list[Table]:
    if regions := regions_with_symbols(result):
        return [Table([("exponent f", linear_text(result.exponent))]), _regions_table(regions)]
    gap = "none: there is no other cut" if result.gap == math.inf else exact_text(result.gap)
    rows = [
        ("leading term", f"Q ~ {result.term}"),
        ("exponent f", exact_text(result.exponent)),
        ("coefficient k", exact_text(result.coefficient)),
        ("dominant cuts", integer_text(result.cut_count)),
        ("gap", result.left_out.get("gap", gap)),
    ]
    ends, title = places_of(result.event.system), places_title(result.event.system)
    shares = [(name, ends[name], exact_text(share)) for name, share in result.k_prime.items()]
    place = {name: number for number, name in enumerate(result.dominant)}
    ordered = (sorted(cut, key=place.__getitem__) for cut in result.cuts or ())
    cuts = [
        ("{" + ", ".join(cut) + "}", "; ".join(filter(None, map(ends.__getitem__, cut))))
        for cut in ordered
    ]
    return [
        Table(rows),
        Table(shares, ("dominant element", title, "k'")).without_blank_columns(),
        Table(cuts, ("dominant cut", title)).without_blank_columns()
        if result.cuts is not None
        else Table([(result.left_out["cuts"],)], ("dominant cut",)),
    ]


@records_of.register(WhatIf)
def _what_if_records(result: WhatIf) -> Records:
    names = ("element", "change", "exponent", "coefficient", "case", "description")
    return Records([{name: getattr(result, name) for name in names}])


@tables_of.register(WhatIf)
def _what_if_tables(result: WhatIf) -> list[Table]:
    low, high = map(exact_text, result.valid)
    rows = [
        ("what if", f"the exponent of {result.label} changes by {exact_text(result.change)}"),
        ("then", f"Q ~ {result.term}"),
        (f"case {result.case}" if result.case else "no case", result.description),
        ("holds for", f"change = {low}" if low == high else f"{low} < change < {high}"),
    ]
    return [Table(rows)]


@text_of.register(PowerSum)
def _sum_text(result: PowerSum) -> str:
    text = ""
    for f, k in result.terms:
        is_negative = isinstance(k, Fraction) and k < 0
        factor, power = exact_text(-k if is_negative else k), linear_text(f)
        factor = f"({factor})" if f and (" " in factor or "/" in factor) else factor
        is_plain = power.replace(".", "").isalnum()
        power = "h" if f == 1 else f"h^{power}" if is_plain else f"h^({power})"
        term = factor if not f else power if factor == "1" else f"{factor}*{power}"
        text += (" - " if is_negative else " + " if text else "") + term
    return text or "0"


@typeset_of.register(PowerSum)
def _sum_typeset(result: PowerSum) -> str:
    return f"${sum_latex(result)}$"


def sum_latex(result: PowerSum) -> str:
    """With each coefficient before its power."""
    text = ""
    for f, k in result.terms:
        is_negative = isinstance(k, Fraction) and k < 0
        factor = value_latex(-k if is_negative else k)
        factor = rf"\left({factor}\right)" if f and getattr(k, "is_Add", False) else factor
        power = "h" if f == 1 else f"h^{{{linear_latex(f)}}}"
        term = factor if not f else power if factor == "1" else f"{factor} {power}"
        text += (" - " if is_negative else " + " if text else "") + term
    return text or "0"
