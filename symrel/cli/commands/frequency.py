"""The command for repairable systems."""

from dataclasses import replace
from typing import Annotated, Any

from symrel.analysis.frequency.frequency import frequency as frequency_of
from symrel.cli.command import command
from symrel.cli.connection import Connection
from symrel.cli.options import Latex, RunOptions
from symrel.cli.parameters import OUTPUT, Option
from symrel.cli.source import Pairs, named_values
from symrel.errors import InputError, LimitError
from symrel.formats.failures.repair_times import typed_quantity
from symrel.limits import Budget, why_left_out
from symrel.output.document import Document
from symrel.output.frequency import frequency_document

_LEADING_SHARE = 0.1


def _rate(help: str) -> Any:
    return Option(metavar="[NAME=]RATE", help=help)


@command(example="examples/bridge.csv -t 1 -t 4 --rate lambda --repair-rate mu")
def frequency(
    connection: Connection,
    run: RunOptions,
    rate: Annotated[
        Pairs, _rate("The failure rate of an element, a class, or all: 2/year, or a symbol.")
    ] = None,
    repair_rate: Annotated[Pairs, _rate("The same for the repair rate, 1/MTTR.")] = None,
    exact: Annotated[bool, Option("--exact", help="Give fractions.", section=OUTPUT)] = False,
    latex: Latex = False,
) -> Document:
    """Find how often the service fails and for how long, in numbers or in symbols."""
    if connection.once:
        raise InputError("--once has no meaning for a frequency, which is one over time.")
    if repair_rate and connection.mttr:
        raise InputError("Give --repair-rate or --mttr, not both.")
    event = connection.event(run)
    (rates, has_unit), (repairs, has_repair_unit) = (
        _rates(rate, "--rate"),
        _rates(repair_rate, "--repair-rate"),
    )
    # A link's repair time was read with it. Those of nodes and groups come here.
    hours = connection.repair_hours(event.system)
    repairs |= {name: 1 / time for name, time in hours.items() if time}
    result = frequency_of(event, rates, repairs, exact=exact, limits=run.limits())
    if has_unit or has_repair_unit or hours:
        result = replace(result, unit="hours")
    budget, leading, left_out = Budget(run.limits()), None, {}
    try:
        leading = result.leading_term(limits=budget.part(_LEADING_SHARE * budget.remaining).limits)
    except LimitError as error:
        left_out["leading_term"] = why_left_out(error)
    except InputError as error:
        left_out["leading_term"] = str(error)
    return frequency_document(result, leading, left_out, exact, latex)


def _rates(pairs: Pairs, option: str) -> tuple[dict[str, Any], bool]:
    """By name, and whether any states a unit."""
    try:
        typed = {k: typed_quantity(text, "rate") for k, text in named_values(pairs, option).items()}
    except InputError as error:
        raise error.at(option) from None
    return {name: value for name, (value, _) in typed.items()}, any(u for _, u in typed.values())
