"""The commands for each node, and for each pair."""

from dataclasses import dataclass, replace
from typing import Annotated

from symrel import plot as plots
from symrel.analysis.supply.pairs import pairs as pairs_of
from symrel.analysis.supply.supply import supply as supply_of
from symrel.cli.command import command
from symrel.cli.connection import Once, ToSources
from symrel.cli.drawing import Drawing
from symrel.cli.losses import Devices, Scenarios, SwitchingTime, Weight, with_weight_column
from symrel.cli.options import RunOptions
from symrel.cli.parameters import OUTPUT, Option
from symrel.cli.per_element import Fractions, Rows, row_limit
from symrel.cli.sheets import Sheets
from symrel.cli.source import Nodes, Pairs, Source
from symrel.cli.workers import Workers
from symrel.model.network import Network
from symrel.model.sources import file_sources
from symrel.model.system import as_once
from symrel.notation.tables import SHOWN_ROWS
from symrel.output.document import Document
from symrel.output.supply import pairs_document, pairs_sheets, supply_document, supply_sheets
from symrel.plot import canvas
from symrel.plot.networks import size_for


@dataclass(frozen=True)
class _Supplied(Source):
    sources: Annotated[
        Pairs,
        Option(
            "--source",
            metavar="NAME",
            help="A node that supplies; repeat it. By default reservoirs, tanks and generators.",
        ),
    ] = None

    def _must_be_joined(self, network: Network) -> tuple[Nodes | None, Nodes | None]:
        return None, self.sources or list(file_sources(network))


@command(example="examples/backbone.csv --source Frankfurt --source Tokyo --mttr 12")
def supply(
    source: _Supplied,
    run: RunOptions,
    sheets: Sheets,
    workers: Workers,
    drawing: Drawing,
    weight: Weight = None,
    devices: Devices = None,
    switching_time: SwitchingTime = None,
    scenarios: Scenarios = None,
    to_sources: ToSources = False,
    once: Once = False,
    exact: Fractions = False,
    rows: Rows = SHOWN_ROWS,
) -> Document:
    """List how well each node is supplied, worst first, with SAIFI, SAIDI and CAIDI."""
    source = replace(source, node_columns=with_weight_column(source.node_columns, weight))
    network, most = source.network(), row_limit(rows)
    with workers.executor(run, is_serial=True) as executor:
        result = supply_of(
            as_once(network) if once else network,
            source.sources or None,
            mttr=source.repair_hours(network),
            devices=devices,
            switching_time=switching_time,
            scenarios=scenarios,
            to_sources=to_sources,
            exact=exact,
            executor=executor,
            limits=run.limits(),
        )
    document = drawing.added_to(
        supply_document(result, most, exact),
        lambda ax: plots.supply(result, ax=ax),
        size=size_for(network) if drawing.plot else canvas.MAP,
    )
    return sheets.added_to(document, lambda: supply_sheets(result))


@dataclass(frozen=True)
class _Among(Source):
    terminals: Annotated[
        Pairs, Option("--terminal", "-t", metavar="NAME", help="Only among these nodes; repeat it.")
    ] = None

    def _must_be_joined(self, network: Network) -> tuple[Nodes | None, Nodes | None]:
        return self.terminals, None


@command(example="examples/backbone.csv -o pairs.xlsx")
def pairs(
    source: _Among,
    run: RunOptions,
    sheets: Sheets,
    drawing: Drawing,
    workers: Workers,
    matrix: Annotated[
        bool,
        Option(
            "--matrix",
            help="Write a .csv table as the matrix of R, not a row a pair.",
            section=OUTPUT,
        ),
    ] = False,
    once: Once = False,
    exact: Fractions = False,
    rows: Rows = SHOWN_ROWS,
) -> Document:
    """Compute R between every two nodes: the worst pairs, the mean, and the matrix."""
    network, most = source.network(), row_limit(rows)
    with workers.executor(run, is_serial=True) as executor:
        result = pairs_of(
            network, source.terminals or None, exact=exact, executor=executor, limits=run.limits()
        )
    document = drawing.added_to(
        pairs_document(result, most, exact, once),
        lambda ax: plots.pairs(result, ax=ax),
        size=canvas.SQUARE,
    )
    return sheets.added_to(document, lambda: pairs_sheets(result, matrix))
