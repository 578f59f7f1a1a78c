"""The command for the elements' importance."""

from contextlib import nullcontext
from enum import StrEnum
from typing import Annotated

from symrel import plot as plots
from symrel.analysis.estimates.estimate import DEFAULT_SECONDS
from symrel.analysis.importance.importance import (
    DEFAULT_ERROR,
    importance as importance_of,
    ranked_by,
)
from symrel.analysis.sums.estimates import parts_of
from symrel.analysis.sums.values import contributions, mean_probabilities, service_levels
from symrel.analysis.values.precision import checked_digits
from symrel.cli.command import command
from symrel.cli.drawing import Drawing
from symrel.cli.losses import Loss
from symrel.cli.options import Digits, RunOptions
from symrel.cli.parameters import OUTPUT, Option
from symrel.cli.per_element import Fractions, Rows, row_limit
from symrel.cli.workers import Workers
from symrel.engines.choose import AUTO
from symrel.errors import InputError
from symrel.events.weighted import Weighted, has_levels
from symrel.limits import Limits
from symrel.notation.tables import SHOWN_ROWS
from symrel.output.document import Document
from symrel.output.importance import importance_document
from symrel.output.sums import with_parts
from symrel.plot import canvas


class Order(StrEnum):
    BIRNBAUM = "birnbaum"
    CRITICALITY = "criticality"
    DIAGNOSTIC = "diagnostic"
    IMPROVEMENT = "improvement"
    RAW = "raw"
    RRW = "rrw"
    OUTAGES = "outages"


_MEASURES = {
    Order.IMPROVEMENT: "improvement_potential",
    Order.RAW: "risk_achievement_worth",
    Order.RRW: "risk_reduction_worth",
    Order.OUTAGES: "outages_per_year",
}


@command(
    example="examples/backbone.csv -t Frankfurt -t Tokyo --mttr 12",
    seconds=lambda given: DEFAULT_SECONDS if given["estimate"] else Limits.seconds,
)
def importance(
    connection: Loss,
    run: RunOptions,
    drawing: Drawing,
    workers: Workers,
    estimate: Annotated[
        bool, Option("--estimate", help="Estimate with stated errors, at any size, within 60 s.")
    ] = False,
    error: Annotated[
        str, Option(metavar="SHARE", help="Stop estimating at this error, of the largest share.")
    ] = str(DEFAULT_ERROR),
    seed: Annotated[int, Option(metavar="N", help="Another seed gives other samples.")] = 0,
    exact: Fractions = False,
    digits: Digits = None,
    sort: Annotated[
        Order,
        Option(
            help="The measure to rank by; criticality is the share of downtime.", section=OUTPUT
        ),
    ] = Order.BIRNBAUM,
    rows: Rows = SHOWN_ROWS,
) -> Document:
    """Rank the elements by how much they matter, and count the outages in a year."""
    event, most, digits = connection.subject(run), row_limit(rows), checked_digits(False, digits)
    if estimate and sort not in (Order.BIRNBAUM, Order.CRITICALITY):
        raise InputError("--estimate ranks by birnbaum or criticality, which have stated errors.")
    with workers.executor(run) if estimate else nullcontext() as executor:
        result = importance_of(
            event,
            mttr=connection.repair_hours(event.system),
            exact=exact,
            digits=None if exact else digits,
            estimate=estimate,
            error=error,
            seed=seed,
            executor=executor,
            limits=run.limits(),
        )
    if sort is Order.OUTAGES and result.outages_per_year is None:
        raise InputError(f"--sort outages: the outages {result.left_out['outages']}.")
    measure = _MEASURES.get(sort, str(sort))
    result = result if sort is Order.BIRNBAUM else ranked_by(result, measure)
    document = importance_document(result, most, exact, digits)
    if isinstance(event, Weighted) and has_levels(event):
        if not (found := result.estimate and parts_of(result.estimate)):
            values = mean_probabilities(
                event, exact=False, digits=None, method=AUTO, limits=run.limits()
            )
            found = values, service_levels(event, values, run.limits())
        parts = contributions(event, *found)
        document = with_parts(document, event, parts, is_once=found[0].is_once)
    return drawing.added_to(
        document, lambda ax: plots.importance(result, measure=measure, ax=ax), size=canvas.RANKING
    )
