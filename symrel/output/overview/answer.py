"""A report's conclusion in plain words."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from symrel.analysis.overview.report import Report
from symrel.analysis.sums.values import never_served
from symrel.decimals import wide_context
from symrel.events.event import NamedGate
from symrel.events.weighted import Weighted, as_sum
from symrel.model.system import is_once, top_event
from symrel.notation import numbers
from symrel.notation.numbers import downtime_text
from symrel.notation.text import counted, listed
from symrel.output.overview.claims import claim
from symrel.output.sums import NAMED, levels_sentence, noun_of
from symrel.output.values import level_text

_MOST_NINES, _MOSTLY_DOWN = 9, 0.5
YEAR_HOURS = numbers.YEAR_SECONDS // 3600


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
        start = "The mean chance of failure"
        lines = [f"The question is whether {claim(result.event)}."]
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
    hours = f"{about}{numbers.rounded(found.expected_unserved * YEAR_HOURS, 4):,f} hours a year"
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
    names = listed((total.services[number].name for number in never), NAMED, are_quoted=False)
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


def is_estimated(result: Report) -> bool:
    """Whether the causes and the fixes are."""
    return bool(result.importance and result.importance.estimate)
