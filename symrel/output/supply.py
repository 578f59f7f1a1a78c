"""The views of each node's supply, and of all pairs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple, fields
from functools import partial
from itertools import chain
from operator import attrgetter
from typing import Any

from symrel.analysis.supply.pairs import Pair, PairMatrix, Pairs
from symrel.analysis.supply.supply import NodeSupply, Supply
from symrel.model.network import node_label
from symrel.model.system import is_once
from symrel.notation import numbers
from symrel.notation.tables import Table, table_lines
from symrel.notation.views import Records, field_records, records_of, tables_of
from symrel.output.document import Document
from symrel.output.records import json_fields
from symrel.remedies import option

_DIGITS = 6
_WAYS = {
    False: "from a source to each node; the way back may differ",
    True: "from each node to a source; the way back may differ",
}


def not_modelled(has_devices: bool, once: bool) -> list[str]:
    """The limits of the model, in short lines."""
    if has_devices:
        return [
            "Not modelled: devices that fail to act, the capacity of ties, pressure and voltage.",
            "The chances are those of staying cut off once all devices have been set."
            if once
            else "SAIFI counts outages of any length, also those that switching ends at once.",
        ]
    return [
        "Switching and protection are not modelled: a node is out only while it has no route.",
        f"{option('devices')} adds them.",
    ]


_NODE_COLUMNS = [field.name for field in fields(NodeSupply)]


def supply_document(result: Supply, most: int | None, exact: bool) -> Document:
    """The indices, and the nodes with the worst first."""
    whole = ("expected_unserved", "total_weight", "saifi", "saidi_hours", "caidi_hours")
    data = {
        "sources": result.sources,
        "to_sources": result.to_sources,
        **json_fields(result, whole, exact=exact),
    }
    data["nodes"] = (json_fields(node, _NODE_COLUMNS, exact=exact) for node in result.nodes)
    return Document({**data, "left_out": result.left_out}, table_lines(tables_of(result), most))


def supply_sheets(result: Supply) -> dict[str, Any]:
    """A row for each node."""
    rows = ([*astuple(node)[:-1], str(node.is_source).lower()] for node in result.nodes)
    return {"nodes": [_NODE_COLUMNS, *rows]}


_PAIR_COLUMNS = [field.name for field in fields(Pair)]


def pairs_document(result: Pairs, most: int | None, exact: bool, is_once: bool) -> Document:
    """The means, and the pairs with the worst first."""

    def lines() -> Iterator[str]:
        yield from table_lines(_pairs_tables(result, is_once), most)

    data = json_fields(result, ("mean_reliability", "mean_unreliability"), exact=exact)
    data["pairs"] = (json_fields(pair, _PAIR_COLUMNS, exact=exact) for pair in result.pairs)
    return Document(data, lines())


def pairs_sheets(result: Pairs, matrix_first: bool) -> dict[str, Any]:
    """A row for each pair, and the two matrices."""
    listing = {"pairs": chain([_PAIR_COLUMNS], map(attrgetter(*_PAIR_COLUMNS), result.pairs))}
    matrices = {side: _rows(getattr(result, side)) for side in ("reliability", "unreliability")}
    return {**matrices, **listing} if matrix_first else {**listing, **matrices}


def _rows(matrix: PairMatrix) -> Iterator[list[Any]]:
    yield ["node", *matrix.nodes]
    yield from (
        [name, *row] for name, row in zip(matrix.nodes, matrix.values.tolist(), strict=True)
    )


@records_of.register(PairMatrix)
def _pair_matrix_records(result: PairMatrix) -> Records:
    return Records(dict(zip(result.nodes, result.values.T, strict=True)), result.nodes)


@records_of.register(Pairs)
def _pairs_records(result: Pairs) -> Records:
    return field_records(result.pairs, Pair)


@tables_of.register(Pairs)
def _pairs_tables(result: Pairs, is_once: bool = False) -> list[Table]:
    mean = numbers.reliability_rows(result.mean_reliability, result.mean_unreliability)
    whole = [("pairs", f"{len(result.pairs):,}")]
    whole += (
        (f"mean {name}", text) for name, text in mean[: 2 if is_once else None] if name != "nines"
    )
    rows = [
        (
            pair.source,
            pair.target,
            numbers.probability_text(pair.reliability, pair.unreliability),
            numbers.number_text(pair.unreliability, 6),
            (numbers.chance_text if is_once else numbers.downtime_text)(pair.unreliability),
        )
        for pair in result.pairs
    ]
    header = ("from", "to", "reliability", "unreliability", _loss_title(is_once))
    return [Table(whole), Table(rows, header)]


def _loss_title(is_once: bool) -> str:
    return "chance of being cut off" if is_once else "downtime a year"


def _loss(node: NodeSupply) -> str:
    if (minutes := node.downtime_minutes_per_year) is None:
        q = node.unreliability
        return str(q) if numbers.is_expression(q) else numbers.chance_text(q)
    is_written = numbers.is_expression(minutes)
    return f"{minutes / 60} hours" if is_written else numbers.duration_text(60 * minutes)


@records_of.register(Supply)
def _supply_records(result: Supply) -> Records:
    return field_records(result.nodes, NodeSupply, "name")


@tables_of.register(Supply)
def _supply_tables(result: Supply) -> list[Table]:
    text, network = partial(numbers.number_text, digits=_DIGITS), result.network
    has_outages = "outages" not in result.left_out
    whole = [
        ("sources", ", ".join(result.sources[:8]) + (" ..." if len(result.sources) > 8 else "")),
        *([("direction", _WAYS[result.to_sources])] if network.directed else []),
        ("expected unserved", f"{text(result.expected_unserved)} of {text(result.total_weight)}"),
    ]
    if not (once := is_once(network)):
        hours = f"{text(result.saidi_hours)} hours a year" if result.total_weight else "-"
        whole.append(("SAIDI", hours))
    if has_outages:
        whole += [
            ("SAIFI", f"{text(result.saifi)} outages a year" if result.total_weight else "-"),
            ("CAIDI", f"{text(result.caidi_hours)} hours" if result.caidi_hours else "-"),
        ]
    elif not once:
        whole.append(("SAIFI, CAIDI", result.left_out["outages"]))
    label = {network.node_name(n.key): node_label(network, n) for n in network.node_records}
    rows = [
        (
            node.name if label[node.name] == node.name else f"{node.name} ({label[node.name]})",
            numbers.probability_text(node.reliability, node.unreliability),
            text(node.unreliability),
            _loss(node),
            *([text(node.outages_per_year)] if has_outages else []),
            text(node.weight),
        )
        for node in result.nodes
    ]
    header = ["node", "reliability", "unreliability", _loss_title(once)]
    header += [*(["outages a year"] if has_outages else []), "weight"]
    return [
        Table(whole),
        Table(rows, header),
        Table([(line,) for line in not_modelled(result.has_devices, once)]),
    ]
