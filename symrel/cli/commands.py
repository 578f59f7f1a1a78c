"""The commands. Each asks one question of the library, and hands the answer to `output`."""

from collections.abc import Callable, Iterator
from enum import StrEnum
from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

from symrel.analysis.arguments import restricted
from symrel.analysis.cut_formula import cut_formula as cut_formula_of
from symrel.analysis.disjoint import disjoint as disjoint_form
from symrel.analysis.formula import FLAT_ADVICE, formula_steps
from symrel.analysis.formula import formula as formula_of
from symrel.analysis.minimal_sets import cut_masks, path_masks
from symrel.analysis.polynomial import polynomial as polynomial_of
from symrel.analysis.precision import checked_digits
from symrel.analysis.probability import Probabilities, probabilities
from symrel.analysis.summary import estimate, summarise
from symrel.cli.app import command
from symrel.cli.options import Connection, Run
from symrel.cli.source import Source
from symrel.engines.choose import AUTO, ENGINES
from symrel.errors import InputError, note
from symrel.events.base import Event
from symrel.events.connectivity import connected
from symrel.formats.writing import serialised, write
from symrel.limits import Budget
from symrel.logic.families import limited
from symrel.model.probability import as_probability, is_symbolic
from symrel.output.document import Document
from symrel.output.expressions import (
    cut_formula_document,
    disjoint_document,
    formula_document,
    sets_document,
)
from symrel.output.values import info_document, polynomial_document, reliability_document

_LISTED_SETS = 2_000_000


class Over(StrEnum):
    LINKS = "links"
    NODES = "nodes"
    ALL = "all"


class Sets(StrEnum):
    PATHS = "paths"
    CUTS = "cuts"


class Style(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    PYTHON = "python"


Method = Annotated[str, Option(metavar="NAME", help=f"The engine: {', '.join([AUTO, *ENGINES])}.")]
Exact = Annotated[bool, Option("--exact", help="Also print R and Q as fractions.")]
Digits = Annotated[int | None, Option(metavar="N", help="Print this many correct digits.")]
Failing = Annotated[Over, Option(help="What can fail; all else is perfect.")]
CountOnly = Annotated[bool, Option("--count", help="Print only how many there are.")]
Latex = Annotated[bool, Option("--latex", help="Write LaTeX.")]


@command(example="examples/backbone.csv")
def info(connection: Connection, run: Run) -> Document:
    """Show what a network is made of, what each column means, and how it would be solved."""
    reading = connection.reading()
    event = connected(reading.network, connection.terminals or None)
    return info_document(summarise(reading.network), estimate(event, Budget(run.limits())), reading)


@command(example="backbone --model fibre --to json")
def convert(
    source: Source,
    run: Run,
    output: Annotated[
        str | None, Argument(metavar="[OUTPUT]", help="Without it, standard output.")
    ] = None,
    named_output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="The same as OUTPUT.")
    ] = None,
    to: Annotated[
        str | None,
        Option(metavar="FORMAT", help="csv, graphml or json. By default the extension, or csv."),
    ] = None,
) -> Document:
    """Write a network as CSV, GraphML or node-link JSON that reads back the same."""
    if output and named_output:
        raise InputError("Name the output once: as OUTPUT or with --output.")
    network, path = source.network(), output or named_output or "-"
    if path == "-":
        return Document({}, (), serialised(network, to or ("json" if run.as_json else "csv")))
    write(network, path, format=to)
    counts = {"nodes": len(network.nodes), "links": len(network.links)}
    return Document({"output": path, **counts}, [f"wrote {path}"])


@command(example="examples/backbone.csv -t Frankfurt -t Tokyo --digits 30")
def reliability(
    connection: Connection,
    run: Run,
    exact: Exact = False,
    digits: Digits = None,
    method: Method = AUTO,
) -> Document:
    """Compute the probability R that the terminals are connected, and Q that they are not."""
    digits = checked_digits(False, digits)
    result = probabilities(
        connection.event(),
        exact=exact,
        digits=None if exact else digits,
        method=method,
        limits=run.limits(),
    )
    return reliability_document(result, exact, digits)


@command(example="examples/bridge.csv -t 1 -t 4 --p p --node-p r")
def formula(
    connection: Connection,
    run: Run,
    unreliability: Annotated[bool, Option("--unreliability", help="Write Q, not R.")] = False,
    expand: Annotated[bool, Option("--expand", help="Multiply the formula out.")] = False,
    steps: Annotated[
        bool, Option("--steps", help="Name the parts that recur; this reaches much further.")
    ] = False,
    style: Annotated[Style, Option(help="How to write it.")] = Style.TEXT,
    method: Method = AUTO,
) -> Document:
    """Write R as a formula, with a symbol for each element or with symbols of your own."""
    event = ~connection.event() if unreliability else connection.event()
    has_numbers = connection.p or connection.node_p or connection.default_p
    if has_numbers and not any(is_symbolic(element.p) for element in event.network.elements):
        note("A formula has a symbol for each element; numbers stay only beside a symbol of yours.")
    budget = Budget(run.limits(), FLAT_ADVICE)
    letter = "Q" if unreliability else "R"
    if steps and expand:
        raise InputError("A formula in steps cannot be expanded. Give --steps or --expand.")
    if steps:
        named, expression = formula_steps(event, method=method, limits=budget.limits)
        return formula_document(expression, event.network, letter, style, budget, named)
    expression = formula_of(event, expand=expand, method=method, limits=budget.limits)
    return formula_document(expression, event.network, letter, style, budget)


@command(example="3 --latex")
def cut_formula(
    h: Annotated[int, Argument(metavar="H", help="The number of nodes in the cut.")],
    run: Run,
    latex: Latex = False,
) -> Document:
    """Derive the formula for a network that a cut of H nodes splits in two."""
    budget = Budget(run.limits())
    return cut_formula_document(cut_formula_of(h, limits=budget.limits), latex, budget)


@command(example="examples/bridge.csv -t 1 -t 4 --at 0.99")
def polynomial(
    connection: Connection,
    run: Run,
    over: Failing = Over.LINKS,
    at: Annotated[str | None, Option(metavar="P", help="Also evaluate it at this p.")] = None,
    exact: Exact = False,
    digits: Digits = None,
    latex: Latex = False,
    method: Method = AUTO,
) -> Document:
    """Compute the reliability polynomial, and count the working and the failed states."""
    digits = checked_digits(False, digits)
    p = None if at is None else as_probability(at, "--at")
    if p is None and (exact or digits):
        raise InputError("--exact and --digits are for a value: give --at P. The rest is exact.")
    event = connection.event()
    if over is Over.LINKS and event.network.node_p:
        note("The nodes count as perfect here. --over all lets them fail too.")
    result = polynomial_of(event, over=over, method=method, limits=run.limits())
    value = None
    if p is not None:
        r = Fraction(result(p, exact=True))
        value = reliability_document(Probabilities(r, 1 - r, "polynomial"), exact, digits)
    return polynomial_document(result, latex, value)


@command(example="examples/backbone.csv -t Tokyo -t 'Hong Kong'")
def paths(
    connection: Connection, run: Run, over: Failing = Over.ALL, count: CountOnly = False
) -> Document:
    """List the minimal path sets: simple paths, or trees that join the terminals."""
    return _listing(
        restricted(connection.event(), over), path_masks, "minimal path set", count, run
    )


@command(example="examples/backbone.csv --max-size 2")
def cuts(
    connection: Connection,
    run: Run,
    max_size: Annotated[int | None, Option(metavar="N", help="Leave out larger cuts.")] = None,
    over: Failing = Over.ALL,
    count: CountOnly = False,
) -> Document:
    """List the minimal cuts: least sets of elements whose failure parts the terminals."""
    event = restricted(connection.event(), over)
    return _listing(event, lambda e, b: cut_masks(e, max_size, b), "minimal cut", count, run)


def _listing(
    event: Event, masks: Callable[[Event, Budget], Iterator[int]], noun: str, count: bool, run: Run
) -> Document:
    advice = "The commands reliability and polynomial list no sets, and cuts has --max-size."
    budget = Budget(run.limits(_LISTED_SETS), advice)
    if count:
        return sets_document(event.network, noun, sum(1 for _ in masks(event, budget)), None)
    found = limited(masks(event, budget), budget)
    return sets_document(event.network, noun, len(found), found)


@command(example="examples/bridge.csv -t 1 -t 4 --from paths --steps")
def disjoint(
    connection: Connection,
    run: Run,
    sets: Annotated[
        Sets, Option("--from", help="The paths give disconnection, and the cuts connection.")
    ] = Sets.PATHS,
    steps: Annotated[bool, Option("--steps", help="Derive it rule by rule.")] = False,
    matrix: Annotated[bool, Option("--matrix", help="Show it as Fokin's matrix.")] = False,
    probability: Annotated[bool, Option("--probability", help="Write its probability.")] = False,
    latex: Latex = False,
) -> Document:
    """Write the event as a sum of disjoint terms, by multi-variable inversion."""
    up = connection.event()
    budget = Budget(run.limits(), FLAT_ADVICE)
    form = disjoint_form(~up if sets is Sets.PATHS else up, limits=budget.limits)
    return disjoint_document(
        form, as_latex=latex, steps=steps, matrix=matrix, probability=probability, budget=budget
    )
