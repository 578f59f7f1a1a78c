"""A report's conclusion in plain words, and the tables that the screen and the page share."""

from collections import Counter
from decimal import ROUND_CEILING, ROUND_FLOOR
from functools import partial
from operator import attrgetter
from typing import Any

from symrel.analysis.importance.importance import ElementImportance, ranked_by
from symrel.analysis.overview.report import Report
from symrel.analysis.sums.values import never_served
from symrel.decimals import wide_context
from symrel.events.event import Event, NamedGate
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
from symrel.output.overview.claims import claim, own_claim
from symrel.output.sets import cuts_table, in_network_order
from symrel.output.sums import levels_sentence, noun_of, scenarios_table, services_table, some_names
from symrel.output.values import level_text

_MOST_NINES, _MOSTLY_DOWN = 9, 0.5
_YEAR_HOURS = numbers.YEAR_SECONDS // 3600
# A crowd has more elements than a table has rows, whose shares agree to within this.
_CROWD, _TIE = 8, 1e-3


def time_share(r: Any, q: Any) -> str:
    """R as a percentage, with three digits of whichever of R and Q is less."""
    if not (r and q):
        return "100%" if r else "0%"
    nines = -numbers.rounded(q, 3).adjusted() - 1
    if nines > _MOST_NINES:
        return f"over 99.{'9' * (_MOST_NINES - 1)}%"
    rounded = numbers.rounded(r, max(nines, 0) + 3)
    return f"{numbers.number_text(rounded.scaleb(2, wide_context(20)), 20)}%"


def answer(result: Report) -> list[str]:
    """The main figures, in sentences; and the verdict on a level."""
    system = result.event.system
    lines = (_of_tree if top_event(system) else _as_a_chance if is_once(system) else _as_time)(
        result
    )
    never = _never_holding(result)
    lines += filter(None, (_never(result, never), _outages(result, never), _in_all(result)))
    lines += filter(None, [_single_points(result)])
    if result.causes and is_estimated(result):
        lines.append("Causes and fixes are estimates. Where errors overlap, the order is open.")
    if result.level and not (result.values or result.estimate or result.bounds):
        lines.append(f"The required {numbers.percent_text(result.level.at_least)} is not checked.")
    elif result.level:
        mean = "mean of " if len(result.services) > 1 else ""
        lines.append(f"The required {mean}{level_text(result.level)}.")
    return [*lines, *filter(None, [levels_sentence(as_sum(result.event), result.services)])]


def _as_a_chance(result: Report) -> list[str]:
    known, lines = result.estimate or result.bounds, [f"It works if {claim(result.event)}."]
    start = "The chance that the service fails"
    if len(as_sum(result.event).services) > 1:
        start, lines = (
            "The mean chance of failure",
            [f"The question is whether {claim(result.event)}."],
        )
    if result.scenarios:
        lines.append("That takes in all the scenarios, each by its probability.")
    if result.values:
        return [f"{start} is {numbers.chance_text(result.values.fails)}.", *lines]
    if not known:
        return ["There is no probability to give, only what the structure shows.", *lines]
    low = numbers.number_text(known.unreliability_lower, 3, ROUND_FLOOR)
    high = numbers.number_text(known.unreliability_upper, 3, ROUND_CEILING)
    if not result.estimate:
        return [f"{start} lies between {low} and {high}.", *lines]
    lines.append(
        f"It is an estimate: with 95% confidence, the probability is from {low} to {high}."
    )
    return [f"{start} is about {numbers.chance_text(result.estimate.unreliability)}.", *lines]


def _in_all(result: Report) -> str:
    """The sum itself, where the weights count something."""
    total, found = as_sum(result.event), result.importance
    if not (total.measure and found and found.total_weight) or found.expected_unserved is None:
        return ""
    whole, lost = (
        f"{numbers.rounded(x, 4):,f}" for x in (found.total_weight, found.expected_unserved)
    )
    about = "about " if found.estimate else ""
    if is_once(total.system):
        return f"Of the {total.measure}, {whole} in all, expect {about}{lost} to be cut off."
    hours = f"{about}{numbers.rounded(found.expected_unserved * _YEAR_HOURS, 4):,f} hours a year"
    return f"Summed over the {total.measure}, {whole} in all, the downtime is {hours}."


def _of_tree(result: Report) -> list[str]:
    event, known = result.event, result.estimate or result.bounds
    label = f" ({event.label})" if isinstance(event, NamedGate) and event.label else ""
    start = f"The probability of the top event {top_event(event.system)}{label}"
    if values := result.values:
        return [f"{start} is {numbers.probability_text(values.fails, values.holds, 6)}."]
    if not known:
        return ["There is no probability to give, only what the structure shows."]
    low = numbers.number_text(known.unreliability_lower, 3, ROUND_FLOOR)
    high = numbers.number_text(known.unreliability_upper, 3, ROUND_CEILING)
    if not result.estimate:
        return [f"{start} lies between {low} and {high}."]
    return [
        f"{start} is about {numbers.number_text(result.estimate.unreliability, 3)}.",
        f"It is an estimate: with 95% confidence, it is from {low} to {high}.",
    ]


def _as_time(result: Report) -> list[str]:
    values, mean = result.values, "mean " if len(as_sum(result.event).services) > 1 else ""
    meaning = f"That is the share of the time in which {claim(result.event)}."
    if values:
        share, downtime = time_share(values.holds, values.fails), downtime_text(values.fails)
        lines = [f"The {mean}availability is {share}, with {downtime} of downtime a year.", meaning]
    elif found := result.estimate:
        share = time_share(found.reliability, found.unreliability)
        low, high = numbers.downtime_range(found.unreliability_lower, found.unreliability_upper)
        downtime = downtime_text(found.unreliability)
        lines = [
            f"The {mean}availability is about {share}, with about {downtime} of downtime a year.",
            meaning,
            f"It is an estimate: with 95% confidence, the downtime is from {low} to {high}.",
        ]
    elif known := result.bounds:
        low, high = numbers.downtime_range(known.unreliability_lower, known.unreliability_upper)
        lines = [f"The downtime lies between {low} and {high} a year."]
        lines.append(f"For the rest of the time, {claim(result.event)}.")
    else:
        lines = ["There is no availability to give, only what the structure shows."]
        lines.append(f"The question is whether {claim(result.event)}.")
    return lines


def _outages(result: Report, never: list[int]) -> str:
    if not (found := result.importance) or not (found.mean_outage_hours and found.outages_per_year):
        return ""
    # The downtime of what never works belongs to no outage.
    others = [own.share or 0 for n, own in enumerate(result.services) if n not in never]
    length = numbers.duration_text(3600 * found.mean_outage_hours * (sum(others) if never else 1))
    total = as_sum(result.event)
    expect = f"The average {noun_of(total)} has" if len(total.services) > 1 else "Expect"
    expect += " about" if found.estimate else ""
    if found.outages_per_year < 1:
        years = numbers.number_text(1 / found.outages_per_year, 3)
        years = f"{int(years):,}" if years.isdigit() else years
        return f"{expect} one outage in {years} years, of {length}."
    count = numbers.number_text(found.outages_per_year, 3)
    return f"{expect} {count} outages a year, of {length} each."


def _never_holding(result: Report) -> list[int]:
    if isinstance(result.event, Weighted):
        return never_served(result.event)
    return [0] if result.asymptotics and result.asymptotics.exponent == 0 else []


def _never(result: Report, never: list[int]) -> str:
    """What fails although all works. That is more often a fault of the data than of the network."""
    total, parts = as_sum(result.event), result.summary.components
    reason = f": the network is in {parts:,} separate parts" if parts > 1 else ""
    if len(never) == len(total.services) and not result.reliability:
        start = "It fails" if is_once(total.system) else "That never happens,"
        return f"{start} even when nothing has failed{reason}."
    if not (never and result.services):
        return ""
    names = some_names([total.services[number].name for number in never])
    share = numbers.share_text(sum(result.services[number].share or 0 for number in never))
    count, about = counted(len(never), noun_of(total)), "" if result.values else "about "
    return (
        f"Even when nothing has failed, there is no service for {count}: {names}. "
        f"That is {about}{share} of the loss."
    )


def _single_points(result: Report) -> str:
    """The share of the downtime in which at least one of them is down."""
    single = [element for element in result.causes if element.single_point_of_failure]
    if isinstance(result.event, Weighted):
        return ""
    # Where much else is down as well, mending one of them would change next to nothing.
    if not (result.importance and single) or result.importance.unreliability > _MOSTLY_DOWN:
        return ""
    share, all_up = 0.0, 1.0
    for element in single:
        blame = element.diagnostic or 0
        share += all_up * float(blame)
        all_up *= 1 - float(blame * result.importance.unreliability)
    many = f"{len(single):,} single points of failure cause"
    start = many if len(single) > 1 else "One single point of failure causes"
    if is_estimated(result):
        return (
            f"{start} about {numbers.number_text(100 * min(share, 1), 2)}% of {whole_of(result)}."
        )
    text = "all" if len(single) == len(result.causes) else numbers.share_text(min(share, 1))
    return f"{start} {'over 99.9%' if text == '100%' else text} of {whole_of(result)}."


def whole_of(result: Report) -> str:
    """What the causes have shares of."""
    return "the risk" if is_once(result.event.system) else "the downtime"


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
    sizes, causes = Counter(kinds.values()), result.causes
    for first in causes[:_CROWD]:
        share = first.criticality or 0
        reach = _TIE * share + 2 * (first.criticality_error or 0)
        alike = [
            own
            for own in causes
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


def is_estimated(result: Report) -> bool:
    """Whether the causes and the fixes are."""
    return bool(result.importance and result.importance.estimate)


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
    rows = [("SAIDI", f"{about}{text(found.unreliability * _YEAR_HOURS)} hours a year")]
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
