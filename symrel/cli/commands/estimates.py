"""The command for an estimate."""

from typing import Annotated

from symrel.analysis.estimates.estimate import (
    DEFAULT_CONFIDENCE,
    DEFAULT_ERROR,
    DEFAULT_SECONDS,
    METHODS,
    estimate as estimate_of,
)
from symrel.analysis.sums.estimates import parts_of
from symrel.analysis.sums.values import contributions
from symrel.cli.command import command
from symrel.cli.losses import Loss
from symrel.cli.options import RunOptions
from symrel.cli.parameters import Option
from symrel.cli.workers import Workers
from symrel.engines.choose import AUTO
from symrel.events.weighted import Weighted
from symrel.output.document import Document
from symrel.output.estimates import estimate_document
from symrel.output.sums import with_parts


@command(example="complete:30 --p 0.5 --error 1%", seconds=DEFAULT_SECONDS)
def estimate(
    connection: Loss,
    run: RunOptions,
    workers: Workers,
    error: Annotated[
        str, Option(metavar="SHARE", help="Stop at this relative error of the lesser of R and Q.")
    ] = str(DEFAULT_ERROR),
    confidence: Annotated[
        str, Option(metavar="SHARE", help="How often the interval holds the truth.")
    ] = str(DEFAULT_CONFIDENCE),
    seed: Annotated[int, Option(metavar="N", help="Another seed gives other samples.")] = 0,
    method: Annotated[str, Option(metavar="NAME", help=f"{', '.join(METHODS)}.")] = AUTO,
) -> Document:
    """Estimate R and Q of a network of any size, with a confidence interval."""
    event = connection.subject(run)
    with workers.executor(run) as executor:
        result = estimate_of(
            event,
            error=error,
            confidence=confidence,
            seed=seed,
            method=method,
            executor=executor,
            limits=run.limits(),
        )
    document = estimate_document(result)
    if not (isinstance(event, Weighted) and (found := parts_of(result))):
        return document
    parts = contributions(event, *found)
    return with_parts(document, event, parts, is_once=result.is_once)
