"""The document of what to buy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from symrel.analysis.improvements.improve import Gain, Improvement, routes_of, sum_of
from symrel.analysis.values.service_level import verdict_of
from symrel.events.weighted import Weighted
from symrel.model.system import System, is_once, top_event
from symrel.notation import numbers
from symrel.notation.margins import (
    ESTIMATED,
    chance_with_error,
    downtime_with_error,
    ranks,
    with_error,
)
from symrel.notation.numbers import exact_text
from symrel.notation.tables import Table, table_lines
from symrel.notation.views import Records, field_records, records_of, tables_of
from symrel.output.document import Document
from symrel.output.estimates import estimate_document
from symrel.output.records import json_fields
from symrel.output.sums import levels_sentence, parts_data, scenarios_table, services_table
from symrel.output.values import level_text
from symrel.remedies import option

_ROUTES = {
    "chosen anew": "chosen anew for each purchase, as a fresh run chooses them",
    "given": "those that were given stay, and only the others are chosen anew for a purchase",
}

_NO_COST = 1e-30
_IN_SCENARIOS = (
    "each keeps its p in a scenario that does not list it, but a second link that symrel suggests "
    "is hit like the first"
)
_IN_TIME = ("saved_minutes_per_year", "saved_minutes_per_cost")
_COLUMNS = [field.name for field in fields(Gain)]


def gain_data(system: System, gain: Gain) -> dict[str, Any]:
    """What one candidate saves."""
    is_timeless = is_once(system) and not top_event(system)
    return json_fields(gain, _COLUMNS) | dict.fromkeys(_IN_TIME if is_timeless else ())


def improvement_document(result: Improvement, most: int | None, *, by_cost: bool) -> Document:
    """The set that was chosen, if any, and the ranking."""
    ranking = result.ranking_by_cost if by_cost else result.ranking
    data: dict[str, Any] = json_fields(result, ("reliability", "unreliability", "budget"))
    data["chosen"] = result.chosen
    data |= json_fields(result, ("cost", "proved", "reliability_after", "unreliability_after"))
    if result.at_least is not None:
        data |= {"at_least": exact_text(result.at_least), "meets": result.meets}
    if result.services or result.scenarios:
        data |= parts_data((result.services, result.scenarios)) | {"meets": result.meets}
    data["routes"] = result.routes
    data["estimate"] = result.estimate and estimate_document(result.estimate).data
    data["ranking"] = (gain_data(sum_of(result).system, gain) for gain in ranking)
    lines = table_lines(improvement_tables(result, ranking), most)
    return Document(data, lines, verdict=verdict_of(result))


@records_of.register(Improvement)
def _improvement_records(result: Improvement) -> Records:
    return field_records(result.ranking, Gain, "name")


@tables_of.register(Improvement)
def _improvement_tables(result: Improvement) -> list[Table]:
    return improvement_tables(result, result.ranking)


def improvement_tables(result: Improvement, ranking: Sequence[Gain]) -> list[Table]:
    """The purchase, if one was chosen, and a ranking."""
    whole = [("now", _state(result, result.reliability, result.unreliability))]
    whole += [*purchase_rows(result), *assumed(sum_of(result), ranking)]
    tables = [Table(whole), gains_table(ranking, sum_of(result).system)]
    if result.estimate:
        by_cost = ranking is not result.ranking
        places = ranks(ranking, lambda g: _per_cost(g) if by_cost else (g.saved, g.saved_error))
        tables[1:] = tables[1].with_column("rank", places), Table([(ESTIMATED,)])
    if result.services or result.scenarios:
        total = sum_of(result)
        after = (
            scenarios_table(result.scenarios),
            services_table(total, result.services, result.is_once),
        )
        tables += (
            own._replace(header=(f"{own.header[0]}, then", *own.header[1:]))
            for own in after
            if own.rows
        )
    return tables


def _state(result: Improvement, r: Any, q: Any) -> str:
    about = "about " if result.estimate else ""
    loss = f"a chance of failure of {about}{numbers.chance_text(q)}"
    loss = loss if result.is_once else f"down {about}{numbers.downtime_text(q)} a year"
    total = sum_of(result)
    loss += " on average" if len(total.services) > 1 else ""
    if result.estimate:
        return f"Q is about {numbers.probability_text(q, r, 3)}, {loss}"
    if top_event(total.system):
        loss = f"Q = {numbers.probability_text(q, r)}"
    return f"R = {numbers.probability_text(r, q)}, {loss}"


def purchase_rows(result: Improvement, *, with_names: bool = True) -> list[tuple[str, str]]:
    """The set that was chosen, its cost, and what it brings."""
    if result.chosen is None:
        return []
    what = {gain.name: gain.description for gain in result.ranking}
    lines = [f"{name}: {what[name]}" if with_names else what[name] for name in result.chosen]
    rows = [("" if number else "buy", line) for number, line in enumerate(lines or ["nothing"])]
    of = "" if result.budget is None else f" of {numbers.exact_text(result.budget)}"
    rows.append(("cost", f"{numbers.exact_text(result.cost)}{of}"))
    rows.append(("then", _state(result, result.reliability_after, result.unreliability_after)))
    if result.level:
        rows.append(("level", level_text(result.level)))
    if sentence := levels_sentence(sum_of(result), result.services):
        rows.append(("levels", sentence))
    goal = "every level" if any(own.level for own in result.services) else "the level"
    best = f"the cheapest that meets {goal}" if result.meets else "the best"
    best += f", and none that may be bought meets {goal}" if result.meets is False else ""
    found = f"the best found in the time; {option('seconds')} allows a longer search"
    if result.estimate:
        found = "one best bargain after another, as far as the estimates and the time allowed"
    return [*rows, ("this set is", f"proved {best}" if result.proved else found)]


def assumed(total: Weighted, gains: Sequence[Gain]) -> list[tuple[str, str]]:
    """What a purchase is taken to do, where that is not plain."""
    rows = [("routes", _ROUTES[routes])] if (routes := routes_of(total)) else []
    has_links = any(gain.element is None for gain in gains)
    if total.scenarios and any(gain.element for gain in gains):
        rows.append(
            ("upgrades", "an element that is raised or protected has its p in every scenario")
        )
    if total.scenarios and has_links:
        rows.append(("new links", _IN_SCENARIOS))
    if total.switching and has_links:
        rows.append(("new links", "each has only the devices that their table lists for it"))
    return rows


def _per_cost(gain: Gain) -> tuple[Any, Any]:
    cost = float(gain.cost) or _NO_COST
    return gain.saved / cost, (gain.saved_error or 0) / cost


def saving_title(system: System) -> str:
    """The heading of a column of savings."""
    return (
        "lowers Q by"
        if top_event(system)
        else "lowers the chance by"
        if is_once(system)
        else "saves"
    )


def saving_text(gain: Gain, system: System) -> str:
    """As a probability, a chance, or downtime in a year; an estimate with its error."""
    saved, error = gain.saved, gain.saved_error
    if not is_once(system):
        return downtime_with_error(saved, error)
    if top_event(system) or saved < 0:
        return with_error(saved, error, 3)
    return chance_with_error(saved, error)


def gains_table(ranking: Sequence[Gain], system: System) -> Table:
    """With the costs, unless all are 1."""
    has_costs = any(gain.cost != 1 for gain in ranking)
    per, bargain = (
        (numbers.YEAR_SECONDS // 60, "per cost") if is_once(system) else (1, "minutes per cost")
    )
    rows = [
        (
            gain.name,
            gain.description,
            numbers.short_probability(gain.p),
            saving_text(gain, system),
            *([numbers.exact_text(gain.cost)] if has_costs else []),
            *([numbers.number_text(gain.saved_minutes_per_cost / per, 3)] if has_costs else []),
        )
        for gain in ranking
    ]
    return Table(
        rows,
        ("candidate", "what", "p", saving_title(system), *(("cost", bargain) if has_costs else ())),
    )
