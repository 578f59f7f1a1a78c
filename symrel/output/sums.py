"""The views of what services and scenarios contribute to a weighted sum."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symrel.analysis.sums.values import Contribution
from symrel.analysis.values.service_level import all_met
from symrel.events.connectivity import Connected, ends_of
from symrel.events.event import Event
from symrel.events.protection.event import Protected
from symrel.events.weighted import Weighted
from symrel.notation import numbers
from symrel.notation.margins import chance_with_error, downtime_with_error
from symrel.notation.tables import SHOWN_ROWS, Table, table_lines
from symrel.notation.text import counted, listed
from symrel.output.document import Document
from symrel.output.records import json_fields
from symrel.output.values import level_data, level_text

Parts = tuple[Sequence[Contribution], Sequence[Contribution]]

_NUMBERS = ("name", "weight", "reliability", "unreliability", "share")
NAMED = 3
"""So many services are named in a sentence."""


def service_ends(event: Event) -> Sequence[int]:
    """The terminals or the loads of an event that has any."""
    if isinstance(event, Protected):
        return event.layout.before.nodes[0], event.layout.after.nodes[-1]
    if isinstance(event, Connected):
        return ends_of(event)
    return tuple(getattr(event, "terminals", ()))


def noun_of(total: Weighted) -> str:
    """What the services of a sum are."""
    events = [own.event for own in total.services]
    if all(getattr(event, "sources", ()) for event in events):
        return "load"
    return "demand" if all(len(service_ends(event)) == 2 for event in events) else "event"


def parts_data(parts: Parts) -> dict[str, Any]:
    """The JSON keys of the services and the scenarios."""

    def data(own: Contribution) -> dict[str, Any]:
        names = _NUMBERS if own.error is None else (*_NUMBERS, "error")
        return json_fields(own, names) | (level_data(own.level) if own.level else {})

    return {"services": list(map(data, parts[0])), "scenarios": list(map(data, parts[1]))}


def _loss_cells(own: Contribution, is_once: bool) -> tuple[str, str]:
    """Its Q, and its part of the loss."""
    share = ("about " if own.error else "") + numbers.share_text(own.share)
    text = chance_with_error if is_once else downtime_with_error
    return text(own.unreliability, own.error or None), share


def services_table(total: Weighted, services: Sequence[Contribution], is_once: bool) -> Table:
    """Those that miss their level come first, and then those with the greatest shares."""

    def urgency(own: Contribution) -> tuple[bool, Any]:
        return bool(own.level and not own.level.meets), numbers.rounded(own.share or 0, 9)

    rows = [
        (
            own.name,
            numbers.number_text(own.weight, 6),
            *_loss_cells(own, is_once),
            level_text(own.level) if own.level else "",
        )
        for own in sorted(services, key=urgency, reverse=True)
    ]
    lost = "chance of failure" if is_once else "downtime a year"
    header = noun_of(total), total.measure or "weight", lost, "part of the loss", "level"
    return Table(rows, header).without_blank_columns()


def scenarios_table(scenarios: Sequence[Contribution]) -> Table:
    """In their own order."""
    rows = [
        (own.name, numbers.percent_text(own.weight), *_loss_cells(own, True)) for own in scenarios
    ]
    return Table(rows, ("scenario", "probability", "chance of failure in it", "part of the loss"))


def levels_sentence(total: Weighted, services: Sequence[Contribution]) -> str:
    """The verdicts on the services' own levels, if they have any."""
    if not (judged := [own for own in services if own.level]):
        return ""
    for verdict, words in ((False, "missed"), (None, "too close to tell")):
        if names := [own.name for own in judged if own.level and own.level.meets is verdict]:
            count = counted(len(names), noun_of(total))
            return f"The level is {words} for {count}: {listed(names, NAMED, are_quoted=False)}."
    return f"Each {noun_of(total)} meets its level."


def with_parts(document: Document, total: Weighted, parts: Parts, *, is_once: bool) -> Document:
    """A sum's document, with its parts below it and their levels in its verdict."""
    tables = [
        Table([(sentence,)] if (sentence := levels_sentence(total, parts[0])) else []),
        scenarios_table(parts[1]),
        services_table(total, parts[0], is_once),
    ]
    lines = list(table_lines(tables, SHOWN_ROWS))
    data, verdict = {**document.data, **parts_data(parts)}, document.verdict
    if sentence:
        own = all_met(own.level for own in parts[0])
        verdict = False if False in (own, verdict) else own and verdict
        data["meets"] = verdict
    return replace(
        document,
        data=data,
        lines=[*document.lines, *([""] if lines else []), *lines],
        verdict=verdict,
    )
