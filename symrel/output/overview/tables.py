"""The tables of a report, which the screen and the page share."""

from collections import Counter
from functools import partial
from operator import attrgetter
from typing import Any

from symrel.analysis.importance.importance import ElementImportance, ranked_by
from symrel.analysis.overview.report import Report
from symrel.events.event import Event
from symrel.events.weighted import Weighted, as_sum
from symrel.limits import why_late
from symrel.model.places import places_of, places_title, shown_names
from symrel.model.system import is_once, top_event
from symrel.notation import numbers
from symrel.notation.margins import ranks, with_error
from symrel.notation.numbers import downtime_text
from symrel.notation.tables import Table
from symrel.notation.text import counted
from symrel.output.bounds import bound_cells
from symrel.output.estimates import estimate_rows
from symrel.output.improvements import assumed, purchase_rows, saving_text, saving_title
from symrel.output.overview.answer import YEAR_HOURS, is_estimated
from symrel.output.overview.claims import own_claim
from symrel.output.sets import cuts_table, in_network_order
from symrel.output.sums import noun_of, scenarios_table, services_table

# A crowd has more elements than a table has rows, whose shares agree to within this.
_CROWD, _TIE = 8, 1e-3


def _amount(result: Report, q: Any) -> str:
    if top_event(result.event.system):
        return numbers.number_text(q, 3)
    return numbers.chance_text(q) if is_once(result.event.system) else downtime_text(q)


def likeliest_table(result: Report, most: int) -> Table:
    """A fault tree's likeliest cuts."""
    system, cuts = result.event.system, result.cuts[:most]
    names = in_network_order(cuts, system)
    return cuts_table(system, zip(names, (cut.probability for cut in cuts), strict=True))


def crowd_of(result: Report) -> list[ElementImportance]:
    """The first causes that tie and are most of their kind, as all nodes may. None stands out."""
    kinds = {element.name: element.part.kind for element in result.event.system.elements}
    sizes = Counter(kinds.values())
    for first in result.causes[:_CROWD]:
        share = first.criticality or 0
        reach = _TIE * share + 2 * (first.criticality_error or 0)
        alike = [
            own
            for own in result.causes
            if kinds[own.name] == kinds[first.name] and abs((own.criticality or 0) - share) <= reach
        ]
        if len(alike) > max(_CROWD, sizes[kinds[first.name]] / 2):
            return alike
    return []


def causes_table(result: Report, most: int) -> Table:
    """The elements with the greatest shares of the downtime. A crowd has one row."""
    system, about = result.event.system, "about " if is_estimated(result) else ""
    places, names, causes = places_of(system), shown_names(system), list(result.causes)
    if crowd := crowd_of(result):
        # The middle one speaks for all, since the greatest of many estimates is too high.
        typical = crowd[len(crowd) // 2]
        kind = next(own.part.kind for own in system.elements if own.name == typical.name)
        names[typical.name], places[typical.name] = f"each of {counted(len(crowd), kind)}", ""
        others = {own.name for own in crowd[1:]}
        causes = [typical if own is crowd[0] else own for own in causes if own.name not in others]
    rows = [
        (
            names[element.name],
            places[element.name],
            _share(element),
            about + _amount(result, element.improvement_potential),
            "single point of failure" if element.single_point_of_failure else "",
        )
        for element in causes[:most]
    ]
    amount = "in Q" if top_event(system) else "chance" if is_once(system) else "a year"
    table = Table(
        rows, ("cause", places_title(system), "share", amount, "")
    ).without_blank_columns()
    if not (result.importance and about and rows):
        return table
    order = ranked_by(result.importance, "criticality").elements
    found = ranks(order, attrgetter("criticality", "criticality_error"))
    rank = {element.name: own for element, own in zip(order, found, strict=True)}
    rank |= {own.name: "" for own in crowd}
    return table.with_column("rank", [rank[own.name] for own in causes[:most]], before="share")


def parts_tables(result: Report) -> list[Table]:
    """What a sum's scenarios contribute, and what its services do."""
    total = as_sum(result.event)
    services = services_table(total, result.services, is_once(total.system))
    return [scenarios_table(result.scenarios), services]


def purchase_table(result: Report) -> Table:
    """The set to buy."""
    if not result.purchase:
        return Table([])
    return Table(purchase_rows(result.purchase, with_names=result.has_candidates))


def _share(element: ElementImportance) -> str:
    if element.criticality is None or element.criticality_error is None:
        return numbers.share_text(element.criticality)
    return with_error(100 * element.criticality, 100 * element.criticality_error, 3, "%")


def fixes_table(result: Report, most: int) -> Table:
    """The fixes that save the most, with their names and costs if they were given any."""
    header = ["best fixes", "p", saving_title(result.event.system)]
    has_costs = any(gain.cost != 1 for gain in result.fixes)
    rows = []
    for gain in result.fixes:
        # The names that symrel gives its own candidates say no more than their descriptions.
        what = f"{gain.name}: {gain.description}" if result.has_candidates else gain.description
        row = (
            what,
            numbers.short_probability(gain.p),
            saving_text(gain, result.event.system),
        )
        rows.append((*row, numbers.exact_text(gain.cost)) if has_costs else row)
    return Table(list(dict.fromkeys(rows))[:most], [*header, "cost"] if has_costs else header)


def detail_rows(result: Report) -> list[tuple[str, str]]:
    """The network, and R and Q as far as they are known."""
    summary = result.summary
    parts = [counted(summary.nodes, "node"), counted(summary.links, "link")]
    if summary.components > 1:
        parts.append(counted(summary.components, "component"))
    if summary.directed_links:
        parts.append(f"{summary.directed_links:,} directed")
    if summary.failing_nodes:
        parts.append(counted(summary.failing_nodes, "failing node"))
    if summary.groups:
        parts.append(counted(summary.groups, "group"))
    rows = [("network", ", ".join(parts))] if result.event.network else []
    if is_tree := bool(top_event(result.event.system)):
        cuts = [] if result.cut_count is None else [counted(result.cut_count, "minimal cut")]
        rows.append(
            ("fault tree", ", ".join([counted(summary.system_components, "basic event"), *cuts]))
        )
    elif summary.system_components:
        rows.append(("also" if rows else "system", counted(summary.system_components, "component")))
    if isinstance(result.event, Event) and own_claim(result.event) is None and not is_tree:
        rows.append(("event", repr(result.event)))
    rows += assumed(as_sum(result.event), result.fixes) if result.fixes else []
    rows += _indices(result)
    if values := result.values:
        return rows + numbers.reliability_rows(values.holds, values.fails)[:2]
    if result.estimate:
        skipped = ("certain bounds", "downtime")
        rows += (row for row in estimate_rows(result.estimate) if row[0] not in skipped)
    if result.bounds:
        rows.append(("certain bounds", "{} <= Q <= {}".format(*bound_cells(result.bounds))))
    return rows


def _indices(result: Report) -> list[tuple[str, str]]:
    total, found = result.event, result.importance
    if not (isinstance(total, Weighted) and found and noun_of(total) == "load") or is_once(
        total.system
    ):
        return []
    text, about = partial(numbers.number_text, digits=4), "about " if found.estimate else ""
    rows = [("SAIDI", f"{about}{text(found.unreliability * YEAR_HOURS)} hours a year")]
    if found.mean_outage_hours:
        rows.append(("SAIFI", f"{about}{text(found.outages_per_year)} outages a year"))
        rows.append(("CAIDI", f"{about}{text(found.mean_outage_hours)} hours"))
    return rows


def missing_rows(result: Report) -> list[tuple[str, str]]:
    """What a reader would miss, and why. A polynomial or a spare bound is no loss."""
    has_value = result.values is not None
    names = {"reliability": "exact value" if result.estimate else "reliability"}
    names |= {
        "importance": "causes",
        "fixes": "fixes",
        "purchase": "set to buy",
        "cuts": "cuts",
        "leading term": "leading term",
    }
    names |= {} if has_value else {"estimate": "estimate"}
    reasons = dict(result.left_out)
    if (
        (found := result.importance)
        and found.estimate
        and found.unreliability
        and not result.causes
    ):
        reasons["importance"] = "No share exceeds its error. " + why_late()
    elif not (has_value or result.estimate):
        reasons["importance"] = "They need a value of the reliability."
    return [(title, reasons[name]) for name, title in names.items() if name in reasons]


def same_p(result: Report) -> str:
    """What a report's polynomial supposes, as a clause."""
    names, elements = (
        set(result.polynomial.elements if result.polynomial else ()),
        result.event.system.elements,
    )
    kinds = dict.fromkeys(element.part.kind for element in elements if element.name in names)
    others = ", and nothing else fails" if names < {element.name for element in elements} else ""
    if top_event(result.event.system):
        return f"every basic event occurs with 1 - p{others}"
    return f"every {' and '.join(kinds) or 'node'} has the same p{others}"
