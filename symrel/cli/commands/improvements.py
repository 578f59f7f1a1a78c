"""The command for what to buy."""

from enum import StrEnum
from typing import Annotated

from symrel.analysis.improvements.improve import DEFAULT_SECONDS, improve as improve_by
from symrel.cli.candidates import Candidates, candidates_in
from symrel.cli.command import command
from symrel.cli.losses import Loss
from symrel.cli.options import RunOptions
from symrel.cli.parameters import OUTPUT, Option
from symrel.cli.per_element import Rows, row_limit
from symrel.cli.source import Text
from symrel.cli.workers import Workers
from symrel.notation.tables import SHOWN_ROWS
from symrel.output.document import Document
from symrel.output.improvements import improvement_document


class Order(StrEnum):
    SAVED = "saved"
    PER_COST = "per-cost"


@command(
    example="examples/backbone.csv --candidates examples/offers/backbone.csv --budget 500",
    seconds=DEFAULT_SECONDS,
)
def improve(
    connection: Loss,
    run: RunOptions,
    workers: Workers,
    candidates: Candidates = None,
    budget: Annotated[Text, Option(metavar="B", help="Choose the best set at this cost.")] = None,
    at_least: Annotated[
        Text,
        Option(metavar="R", help="Choose the cheapest set that meets it; exit 1 if none does."),
    ] = None,
    sort: Annotated[
        Order, Option(help="Rank by the downtime saved, or by that per cost.", section=OUTPUT)
    ] = (Order.SAVED),
    rows: Rows = SHOWN_ROWS,
) -> Document:
    """Rank new links and upgrades by the downtime that they save, and choose what to buy."""
    most, reading = row_limit(rows), connection.reading()
    offers = candidates_in(candidates, connection, reading.system)
    event = connection.subject(run, reading, offers)
    with workers.executor(run, is_serial=True) as executor:
        result = improve_by(
            event, offers, budget, at_least=at_least, executor=executor, limits=run.limits()
        )
    return improvement_document(result, most, by_cost=sort is Order.PER_COST)
