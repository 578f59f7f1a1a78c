"""The document of what to buy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from symrel.analysis.improvements.improve import Gain, Improvement
from symrel.notation import numbers
from symrel.notation.margins import ESTIMATED, downtime_with_error, ranks, with_error
from symrel.notation.numbers import exact_text
from symrel.notation.tables import Table, table_lines
from symrel.notation.views import Records, field_records, records_of, tables_of
from symrel.output.document import Document
from symrel.output.estimates import estimate_document
from symrel.output.records import json_fields
from symrel.output.values import level_text
from symrel.remedies import option

ROUTES = {
    "chosen anew": "chosen anew for each purchase, as a fresh run chooses them",
    "given": "those that were given stay, and only the others are chosen anew for a purchase",
}

_NO_COST = 1e-30
_COLUMNS = [field.name for field in fields(Gain)]


def gain_data(gain: Gain) -> dict[str, Any]:
    """What one candidate saves."""
    return json_fields(gain, _COLUMNS)


def improvement_document(result: Improvement, most: int | None, *, by_cost: bool) -> Document:
    """The set that was chosen, if any, and the ranking."""
    ranking = result.ranking_by_cost if by_cost else result.ranking
    data: dict[str, Any] = json_fields(result, ("reliability", "unreliability", "budget"))
    data["chosen"] = result.chosen
    data |= json_fields(result, ("cost", "proved", "reliability_after", "unreliability_after"))
    if result.at_least is not None:
        data |= {"at_least": exact_text(result.at_least), "meets": result.meets}
    data["routes"] = result.routes
    data["estimate"] = result.estimate and estimate_document(result.estimate).data
    data["ranking"] = map(gain_data, ranking)
    lines = table_lines(improvement_tables(result, ranking), most)
    return Document(data, lines, verdict=result.at_least is None or result.meets)


@records_of.register(Improvement)
def _improvement_records(result: Improvement) -> Records:
    return field_records(result.ranking, Gain, "name")


@tables_of.register(Improvement)
def _improvement_tables(result: Improvement) -> list[Table]:
    return improvement_tables(result, result.ranking)


def improvement_tables(result: Improvement, ranking: Sequence[Gain]) -> list[Table]:
    """The purchase, if one was chosen, and a ranking."""

    def state(r: Any, q: Any) -> str:
        if result.estimate:
            down = "" if result.is_once else f", down about {numbers.downtime_text(q)} a year"
            return f"Q is about {numbers.probability_text(q, r, 3)}{down}"
        down = f"down {numbers.downtime_text(q)} a year"
        rest = f"Q = {numbers.probability_text(q, r)}" if result.is_once else down
        return f"R = {numbers.probability_text(r, q)}, {rest}"

    whole = [("now", state(result.reliability, result.unreliability))]
    if result.chosen is not None:
        what = {gain.name: gain.description for gain in result.ranking}
        lines = [f"{name}: {what[name]}" for name in result.chosen] or ["nothing"]
        whole += (("" if number else "buy", line) for number, line in enumerate(lines))
        of = "" if result.budget is None else f" of {numbers.exact_text(result.budget)}"
        whole.append(("cost", f"{numbers.exact_text(result.cost)}{of}"))
        whole.append(("then", state(result.reliability_after, result.unreliability_after)))
        if result.level:
            whole.append(("level", level_text(result.level)))
        best = "the cheapest that meets the level" if result.meets else "the best"
        found = f"the best found in the time; {option('seconds')} allows a longer search"
        if result.estimate:
            found = "one best bargain after another, as far as the estimates and the time allowed"
        whole.append(("this set is", f"proved {best}" if result.proved else found))
    if result.routes:
        whole.append(("routes", ROUTES[result.routes]))
    if not result.estimate:
        return [Table(whole), gains_table(ranking, result.is_once)]
    by_cost = ranking is not result.ranking
    places = ranks(ranking, lambda g: _per_cost(g) if by_cost else (g.saved, g.saved_error))
    table = gains_table(ranking, result.is_once).with_column("rank", places)
    return [Table(whole), table, Table([(ESTIMATED,)])]


def _per_cost(gain: Gain) -> tuple[Any, Any]:
    cost = float(gain.cost) or _NO_COST
    return gain.saved / cost, gain.saved_error / cost


def saving_text(gain: Gain, is_once: bool) -> str:
    """As a probability, or as downtime in a year; an estimate with its error."""
    if gain.saved_error is None:
        return numbers.number_text(gain.saved, 3) if is_once else numbers.downtime_text(gain.saved)
    if is_once:
        return with_error(gain.saved, gain.saved_error, 3)
    return downtime_with_error(gain.saved, gain.saved_error)


def gains_table(ranking: Sequence[Gain], is_once: bool) -> Table:
    """With the costs, unless all are 1."""
    has_costs = any(gain.cost != 1 for gain in ranking)
    per = numbers.YEAR_SECONDS // 60 if is_once else 1
    saves, bargain = ("lowers Q by", "per cost") if is_once else ("saves", "minutes per cost")
    rows = [
        (
            gain.name,
            gain.description,
            numbers.short_probability(gain.p),
            saving_text(gain, is_once),
            *([numbers.exact_text(gain.cost)] if has_costs else []),
            *([numbers.number_text(gain.saved_minutes_per_cost / per, 3)] if has_costs else []),
        )
        for gain in ranking
    ]
    return Table(
        rows,
        ("candidate", "what", "p", saves, *(("cost", bargain) if has_costs else ())),
    )
