"""A report's conclusion in plain words, and the tables that the screen and the page share."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from operator import attrgetter
from typing import Any

from symrel.analysis.importance.importance import ElementImportance, ranked_by
from symrel.analysis.improvements.improve import routes_of
from symrel.analysis.overview.report import Report
from symrel.decimals import wide_context
from symrel.events.connectivity import Connected
from symrel.events.event import Event, NamedGate
from symrel.events.flow import Carried
from symrel.events.supply import Supplied
from symrel.events.whole_graph import Residual, Strong
from symrel.limits import why_late
from symrel.model.network import node_label
from symrel.model.places import places_of, places_title
from symrel.model.system import is_once, top_event
from symrel.notation import numbers
from symrel.notation.margins import ranks, with_error
from symrel.notation.numbers import downtime_text
from symrel.notation.tables import Table
from symrel.notation.text import counted, shortened
from symrel.output.bounds import bound_cells
from symrel.output.estimates import estimate_rows
from symrel.output.improvements import ROUTES, saving_text
from symrel.output.sets import cuts_table, in_network_order
from symrel.output.values import level_text

_LONGEST_NAME = 30
_MOST_NINES, _MOSTLY_DOWN = 9, 0.5


def claim(event: Event) -> str:
    """What the event says, as a clause."""
    return _own_claim(event) or f"the {'service' if event.network else 'system'} works"


def _own_claim(event: Event) -> str | None:
    if isinstance(event, Residual):
        return "some node works, and all those that do are connected"
    if isinstance(event, Strong):
        return f"each of the {len(event.terminals):,} nodes reaches every other"
    if (network := event.network) is None:
        return None
    ends = sorted(getattr(event, "terminals", ()))
    ends = list(event.terminals) if isinstance(event, Carried) else ends
    names = [
        shortened(node_label(network, network.node_records[n]), _LONGEST_NAME) for n in ends[:2]
    ]
    if isinstance(event, Supplied):
        return (
            f"{names[0]} is supplied" if len(ends) == 1 else f"all {len(ends):,} loads are supplied"
        )
    if isinstance(event, Carried):
        return f"a flow of {numbers.exact_text(event.demand)} gets from {names[0]} to {names[1]}"
    if not isinstance(event, Connected) or len(ends) < 2:
        return None
    if len(ends) == 2:
        return f"{names[0]} and {names[1]} are connected"
    noun = "nodes" if len(ends) == len(network.nodes) else "terminals"
    return f"all {len(ends):,} {noun} are connected"


def time_share(r: Any, q: Any) -> str:
    """R as a percentage, with three digits of whichever of R and Q is less."""
    if not (r and q):
        return "100%" if r else "0%"
    nines = -numbers.rounded(q, 3).adjusted() - 1
    if nines > _MOST_NINES:
        return f"all but {numbers.share_text(q)}"
    rounded = numbers.rounded(r, max(nines, 0) + 3)
    return f"{numbers.number_text(rounded.scaleb(2, wide_context(20)), 20)}%"


def answer(result: Report) -> list[str]:
    """The main figures, in sentences; and the verdict on a level."""
    lines = _as_a_chance(result) if is_once(result.event.system) else _as_time(result)
    lines += filter(None, (_outages(result), _single_points(result)))
    if result.causes and is_estimated(result):
        lines.append("Causes and fixes are estimates. Where errors overlap, the order is open.")
    return [*lines, f"The required {level_text(result.level)}."] if result.level else lines


def _as_a_chance(result: Report) -> list[str]:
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
    values = result.values
    meaning = f"That is the share of the time in which {claim(result.event)}."
    if values:
        share, downtime = time_share(values.holds, values.fails), downtime_text(values.fails)
        lines = [f"The availability is {share}, with {downtime} of downtime a year.", meaning]
    elif found := result.estimate:
        share = time_share(found.reliability, found.unreliability)
        low, high = numbers.downtime_range(found.unreliability_lower, found.unreliability_upper)
        downtime = downtime_text(found.unreliability)
        lines = [
            f"The availability is about {share}, with about {downtime} of downtime a year.",
            meaning,
            f"It is an estimate: with 95% confidence, the downtime is from {low} to {high}.",
        ]
    elif known := result.bounds:
        low, high = numbers.downtime_range(known.unreliability_lower, known.unreliability_upper)
        lines = [f"The downtime lies between {low} and {high} a year."]
        lines.append(f"For the rest of the time, {claim(result.event)}.")
    else:
        lines = ["There is no availability to give, only what the structure shows."]
    return lines


def _outages(result: Report) -> str:
    if not (found := result.importance) or not found.mean_outage_hours:
        return ""
    length = numbers.duration_text(3600 * found.mean_outage_hours)
    expect = "Expect about" if found.estimate else "Expect"
    if found.outages_per_year < 1:
        years = numbers.number_text(1 / found.outages_per_year, 3)
        return f"{expect} one outage in {years} years, of {length}."
    count = numbers.number_text(found.outages_per_year, 3)
    return f"{expect} {count} outages a year, of {length} each."


def _single_points(result: Report) -> str:
    """The share of the downtime in which at least one of them is down."""
    single = [element for element in result.causes if element.single_point_of_failure]
    if not result.reliability and result.asymptotics and result.asymptotics.exponent == 0:
        parts = result.summary.components
        reason = f": the network is in {parts:,} separate parts" if parts > 1 else ""
        if is_once(result.event.system):
            return "That is so even when nothing has failed."
        return f"That never happens, even when nothing has failed{reason}."
    # Where much else is down as well, mending one of them would change next to nothing.
    if not (result.importance and single) or result.importance.unreliability > _MOSTLY_DOWN:
        return ""
    share, all_up = 0.0, 1.0
    for element in single:
        share += all_up * float(element.diagnostic)
        all_up *= 1 - float(element.diagnostic * result.importance.unreliability)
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
    return numbers.number_text(q, 3) if is_once(result.event.system) else downtime_text(q)


def likeliest_table(result: Report, most: int) -> Table:
    """A fault tree's likeliest cuts."""
    system, cuts = result.event.system, result.cuts[:most]
    names = in_network_order(cuts, system)
    return cuts_table(system, zip(names, (cut.probability for cut in cuts), strict=True))


def causes_table(result: Report, most: int) -> Table:
    """The elements with the greatest shares of the downtime."""
    places, about = places_of(result.event.system), "about " if is_estimated(result) else ""
    rows = [
        (
            element.name,
            places[element.name],
            _share(element),
            about + _amount(result, element.improvement_potential),
            "single point of failure" if element.single_point_of_failure else "",
        )
        for element in result.causes[:most]
    ]
    amount = "in Q" if is_once(result.event.system) else "a year"
    header = "cause", places_title(result.event.system), "share", amount, ""
    table = Table(rows, header).without_blank_columns()
    if not (result.importance and about):
        return table
    order = ranked_by(result.importance, "criticality").elements
    found = ranks(order, attrgetter("criticality", "criticality_error"))
    rank = {element.name: own for element, own in zip(order, found, strict=True)}
    return table.with_column("rank", [rank[row[0]] for row in rows], before="share")


def _share(element: ElementImportance) -> str:
    if element.criticality_error is None:
        return numbers.share_text(element.criticality)
    return with_error(100 * element.criticality, 100 * element.criticality_error, 3, "%")


def is_estimated(result: Report) -> bool:
    """Whether the causes and the fixes are."""
    return bool(result.importance and result.importance.estimate)


def fixes_table(result: Report, most: int) -> Table:
    """The fixes that save the most, with their names and costs if they were given any."""
    header = ["best fixes", "p", "lowers Q by" if is_once(result.event.system) else "saves"]
    has_costs = any(gain.cost != 1 for gain in result.fixes)
    rows = []
    for gain in result.fixes:
        # The names that symrel gives its own candidates say no more than their descriptions.
        what = f"{gain.name}: {gain.description}" if result.has_candidates else gain.description
        row = (
            what,
            numbers.short_probability(gain.p),
            saving_text(gain, is_once(result.event.system)),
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
    if _own_claim(result.event) is None and not is_tree:
        rows.append(("event", repr(result.event)))
    if result.fixes and (routes := routes_of(result.event)):
        rows.append(("routes", ROUTES[routes]))
    if values := result.values:
        return rows + numbers.reliability_rows(values.holds, values.fails)[:2]
    if result.estimate:
        skipped = ("certain bounds", "downtime")
        rows += (row for row in estimate_rows(result.estimate) if row[0] not in skipped)
    if result.bounds:
        rows.append(("certain bounds", "{} <= Q <= {}".format(*bound_cells(result.bounds))))
    return rows


def missing_rows(result: Report) -> list[tuple[str, str]]:
    """What a reader would miss, and why. A polynomial or a spare bound is no loss."""
    has_value = result.values is not None
    names = {"reliability": "exact value" if result.estimate else "reliability"}
    names |= {
        "importance": "causes",
        "fixes": "fixes",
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
