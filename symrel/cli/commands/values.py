"""The command for R and Q as numbers."""

from symrel.analysis.values.precision import checked_digits
from symrel.analysis.values.probability import probabilities
from symrel.analysis.values.service_level import service_level
from symrel.cli.command import command
from symrel.cli.losses import Loss
from symrel.cli.options import AtLeast, Digits, Exact, Method, RunOptions
from symrel.engines.choose import AUTO
from symrel.events.weighted import Weighted
from symrel.model.failure.probability import required_level
from symrel.output.document import Document
from symrel.output.values import reliability_document


@command(example="examples/backbone.csv -t Frankfurt -t Tokyo --digits 30")
def reliability(
    connection: Loss,
    run: RunOptions,
    exact: Exact = False,
    digits: Digits = None,
    method: Method = AUTO,
    at_least: AtLeast = None,
) -> Document:
    """Compute the probability R that the terminals are connected, and Q that they are not."""
    digits = checked_digits(False, digits)
    level, event = None if at_least is None else required_level(at_least), connection.subject(run)
    result = probabilities(
        event,
        exact=exact,
        digits=None if exact else digits,
        method=method,
        limits=run.limits(),
    )
    verdict = None if level is None else service_level(lambda: event, level, result, run.limits())
    document = reliability_document(result, exact, digits, verdict)
    if not isinstance(event, Weighted):
        return document
    from symrel.analysis.sums.values import contributions, service_levels
    from symrel.output.sums import with_parts

    parts = contributions(event, result, service_levels(event, result, run.limits()))
    return with_parts(document, event, parts, is_once=result.is_once)
