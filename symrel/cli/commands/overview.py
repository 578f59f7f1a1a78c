"""The commands that look at a network as a whole."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated

from symrel.analysis.overview.forecast import forecast
from symrel.analysis.overview.report import DEFAULT_SECONDS, report as report_of
from symrel.analysis.overview.summary import summarise
from symrel.cli.candidates import Candidates, candidates_in
from symrel.cli.command import command
from symrel.cli.connection import Connection
from symrel.cli.drawing import Drawing, checked_output, event_panel
from symrel.cli.losses import Loss
from symrel.cli.options import AtLeast, RunOptions
from symrel.cli.parameters import OUTPUT, Option
from symrel.cli.source import Text
from symrel.errors import InputError, note
from symrel.events.connectivity import Connected
from symrel.events.routed import Reaches
from symrel.files import write_whole
from symrel.formats.reading import Reading
from symrel.limits import Budget
from symrel.model.sources import file_sources
from symrel.notation.text import listed
from symrel.output.document import Document
from symrel.output.overview.info import info_document
from symrel.output.overview.page import page
from symrel.output.overview.report import report_document
from symrel.plot import canvas


@command(
    example="examples/backbone.csv -t Frankfurt -t Tokyo -o report.html", seconds=DEFAULT_SECONDS
)
def report(
    connection: Loss,
    run: RunOptions,
    at_least: AtLeast = None,
    candidates: Candidates = None,
    budget: Annotated[Text, Option(metavar="B", help="Show the best set at this cost.")] = None,
    title: Annotated[
        Text, Option(metavar="TEXT", help="The page's heading.", section=OUTPUT)
    ] = None,
    output: Annotated[
        Text,
        Option(
            "--output",
            "-o",
            metavar="PAGE.html",
            help="Also write a page with plots.",
            section=OUTPUT,
        ),
    ] = None,
) -> Document:
    """Show the availability, what causes the downtime and the best fixes, on one screen."""
    path = None if output is None else checked_output(output, (".html", ".htm"))
    if title is not None and path is None:
        raise InputError("--title is the heading of a page. Name the page with -o PAGE.html.")
    limits, reading = run.limits(), connection.reading()
    offers = candidates_in(candidates, connection, reading.system)
    event = connection.subject(run, reading, offers)
    is_plain = isinstance(event, Connected | Reaches) and not (
        connection.terminals or connection.system
    )
    if is_plain and (found := file_sources(reading.network)):
        names = listed(map(reading.network.node_name, found))
        note(
            f"This asks that all nodes be joined. To ask about supply from {names}, give "
            "--file-sources."
        )
    result = report_of(
        event,
        limits=limits,
        at_least=at_least,
        mttr=connection.repair_hours(event.system),
        candidates=offers,
        budget=budget,
    )
    if path is None:
        return report_document(result)
    name = {"-": "standard input", "": "a system"}.get(connection.file, Path(connection.file).name)
    heading = f"Reliability of {name}" if title is None else title
    inputs = _inputs(connection, reading)
    inputs |= {key: own for key, own in (("candidates", candidates), ("budget", budget)) if own}
    return replace(
        report_document(result),
        afterwards=lambda: write_whole(path, page(result, heading, inputs, limits)),
    )


def _inputs(connection: Connection, reading: Reading) -> dict[str, str]:
    """The file, the options that were given for it, and the columns that were used."""
    inputs = {"file": connection.file, "format": reading.format}
    for field in fields(connection):
        if (value := getattr(connection, field.name)) != field.default:
            inputs["repair hours" if field.name == "mttr" else field.name.replace("_", " ")] = (
                ", ".join(value) if isinstance(value, list) else str(value)
            )
    if reading.notes:
        inputs["notes"] = " ".join(reading.notes)
    for title, columns in (
        ("link columns used" if reading.system.network else "columns used", reading.columns),
        ("node columns used", reading.node_columns),
        *((f"columns used of {title}", own) for title, own in reading.side_columns.items()),
    ):
        if used := [
            name if name == role else f"{name} as {role}"
            for name, role in columns.items()
            if role != "not used"
        ]:
            inputs[title] = ", ".join(used)
    return inputs


@command(example="examples/backbone.csv")
def info(
    connection: Connection,
    run: RunOptions,
    drawing: Drawing,
) -> Document:
    """Show what a network is made of, what each column means, and how it would be solved."""
    reading = connection.reading()
    event = connection.event(run, reading)
    document = info_document(
        summarise(event.system), forecast(event, Budget(run.limits())), reading
    )
    return drawing.added_to(document, event_panel(event), size=canvas.MAP)
