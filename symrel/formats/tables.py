"""The plain CSV tables: `id,source,target,p` for links and `node,p` for nodes."""

import csv
import io
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from symrel.errors import InputError
from symrel.model.elements import Link
from symrel.model.network import Network
from symrel.model.probability import from_p_or_q


def read(
    path: str | os.PathLike[str],
    *,
    nodes: str | os.PathLike[str] | None = None,
    p: object = None,
    node_p: object = None,
    default_p: object = None,
) -> Network:
    """The network in a table of links, with the failing nodes of the table `nodes`.

    `p`, `node_p` and `default_p` are as in `Network.with_probabilities`. Raises `InputError`.
    """
    links = []
    for place, row in _rows(path, ("source", "target")):
        works = from_p_or_q(row.pop("p", None), row.pop("q", None), place)
        links.append(
            Link(row.pop("source"), row.pop("target"), works, row.pop("id", ""), row, place)
        )
    network = Network(links)
    if nodes is not None:
        records = {node.key: node for node in network.node_records}
        for place, row in _rows(nodes, ("node",)):
            try:
                key = network.find_node(row["node"])
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            records[key] = replace(records[key], p=from_p_or_q(row.get("p"), row.get("q"), place))
        network = Network(links, records.values())
    return network.with_probabilities(p, node_p, default_p=default_p)


def _rows(
    path: str | os.PathLike[str], required: tuple[str, ...]
) -> Iterator[tuple[str, dict[str, str]]]:
    try:
        reader = csv.reader(io.StringIO(Path(path).read_text("utf-8-sig")), strict=True)
        rows = [(reader.line_num, row) for row in reader if any(row)]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path} cannot be read: {error}.") from None
    header = [name.strip().lower() for name in rows[0][1]] if rows else []
    if not set(required) <= set(header):
        raise InputError(f"{path}, line 1: the header must name the columns {', '.join(required)}.")
    for line, cells in rows[1:]:
        place = f"{path}, line {line}"
        row = {
            name: cell.strip() for name, cell in zip(header, cells, strict=False) if cell.strip()
        }
        if len(cells) > len(header) or not set(required) <= set(row):
            raise InputError(f"{place}: the cells do not match the header {','.join(header)}.")
        yield place, row
