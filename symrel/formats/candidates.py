"""A table of what could be bought: new links, and better probabilities for old elements."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from symrel.errors import InputError, note
from symrel.formats.draft import Draft, LinkRecord, NodeRecord, Record
from symrel.formats.failures.failure_data import FailureData, ReadLink
from symrel.formats.failures.lengths import Lengths
from symrel.formats.failures.models import Models
from symrel.formats.failures.repair_times import Repairs
from symrel.formats.meaning.columns import Columns, value_in
from symrel.formats.meaning.directions import BOTH, FORWARD, way_of
from symrel.formats.opening import load
from symrel.formats.options import Options
from symrel.formats.reading import failure_table
from symrel.formats.source import Source
from symrel.formats.tables.body import read_body, texts_of
from symrel.formats.tables.cells import node_names
from symrel.formats.tables.header import ROWS_SEARCHED, Header, column_names
from symrel.formats.tables.rows import Row
from symrel.formats.tables.side_tables import read_side_table
from symrel.formats.words.column_names import end_candidates
from symrel.formats.words.vocabulary import compact, heading
from symrel.model.arguments.amounts import is_called
from symrel.model.candidates import Candidate
from symrel.model.elements import Link
from symrel.model.geometry import Position, positions_of
from symrel.model.network import Network, checked_system
from symrel.model.system import System
from symrel.notation.text import listed
from symrel.remedies import option
from symrel.typing import File

_KEYWORDS = {"columns", "units", "decimal", "model", "fibre_p", "fibre_km", "failure_rate", "mttr"}
_YES_OR_NO = dict.fromkeys(["yes", "true", "1"], True) | dict.fromkeys(["no", "false", "0"], False)
_NAMES = ("id", "name", "candidate", "element")


def read_candidates(
    path: File, *, network: System | None = None, failure_data: File | None = None, **options: Any
) -> list[Candidate]:
    """Read a table of candidates for `improve`.

    A row with a ``source`` and a ``target`` is a new link. One without them gives a better
    probability to the element that its ``id`` or ``element`` names, or is a second unit beside it
    if its ``spare`` says yes. Each has a ``cost``, and a probability by the same columns as a
    link's. Without a column of costs each costs 1. A note names any column that is not used.

    Parameters
    ----------
    path
        A path to a CSV file or a workbook, an open file, or a DataFrame.
    network
        The network to be improved. For a rate by length, it gives the lengths that the table does
        not.
    failure_data
        As in `read`, for the rows that have no failure model of their own.
    **options
        These keywords of `read`: `columns`, `units`, `decimal`, `model`, `fibre_p` and `fibre_km`;
        and for rows with no model, `failure_rate` and `mttr`.

    Returns
    -------
    list of Candidate
        One for each row, in order.

    Raises
    ------
    InputError
        For a table that is broken or empty, a blank cost, or an unknown keyword.

    Examples
    --------
    >>> import io, symrel as sr
    >>> table = io.StringIO("id,source,target,p,cost\\nspare,a,b,0.9,5\\ne1,,,0.99,2\\n")
    >>> [(offer.name, offer.source, int(offer.cost)) for offer in sr.read_candidates(table)]
    [('spare', 'a', 5), ('e1', None, 2)]
    """
    if unknown := options.keys() - _KEYWORDS:
        raise InputError(f"read_candidates has no keyword {listed(sorted(unknown))}.")
    settings, source = Options(**options), load(path, Options())
    table = _table(source, settings.decimal)
    chosen = {role: name for role, name in settings.columns.items() if name in table.columns}
    columns = Columns(source.name, table.nodes, table, chosen, settings.units)
    data = failure_table(failure_data, settings)
    models = Models(columns, settings, bool(data) or settings.mttr is not None)
    named = _named_columns(columns, chosen)
    if not named["cost"]:
        note(f"{source.name} has no column 'cost', so each candidate costs 1.")
    sources, targets = (
        node_names([record.cells.get(named[end], "") for record in table.nodes])
        for end in ("source", "target")
    )
    ends = {id(r): (u, v) for r, u, v in zip(table.nodes, sources, targets, strict=True)}
    network = (None if network is None else checked_system(network).network) or Network()
    lengths = Lengths(
        columns, models.stated_km, partial(_positions, network, [*sources, *targets]), True
    )
    old = {link.name: link for link in network.links}

    def km(record: Record) -> Fraction | None:
        """A better kind of an old link is as long as that link."""
        link = old.get(value_in(record, named["element"]) or value_in(record, named["id"]) or "")
        if (
            link
            and link.traits.get("km") is not None
            and not value_in(record, columns.column("length"))
        ):
            return Fraction(link.traits["km"])
        own = map(network.node_name, (link.source, link.target)) if link else ends[id(record)]
        first, second = own
        return lengths(LinkRecord(first, second, record.cells, record.place))

    columns.km = km
    values = models.probabilities(None)
    if None in values and settings.model == "fibre":
        by_length = zip(values, models.probabilities("fibre"), strict=True)
        values = [p if own is None else own for own, p in by_length]
    cost_of, attributes = (
        models.details.amount_reader(named["cost"]),
        models.details.attribute_reader(),
    )
    links = [
        Link(*ends[id(r)], p, r.cells.get(named["id"], ""), attributes(r), traits=traits)
        for r, p, traits in zip(table.nodes, values, models.details.traits(), strict=True)
    ]
    if data:
        items = [ReadLink(k, record, columns) for k, record in zip(links, table.nodes, strict=True)]
        links = FailureData(data, settings).applied(items, to_gaps=True)
    candidates = []
    for record, link in zip(table.nodes, map(Repairs(settings.mttr).completed, links), strict=True):
        if (cost := cost_of(record) if named["cost"] else 1) is None:
            raise InputError(f"{record.place}: the candidate has no cost. Give it one, or 0.")
        is_spare = _is_spare(record, named["spare"])
        if link.p is None and link.doubt:
            raise InputError(f"{record.place}: the candidate has no probability. {link.doubt}")
        capacity = {"capacity": link.traits["capacity"]} if "capacity" in link.traits else {}
        candidates.append(
            Candidate(
                link.name,
                link.p,
                cost,
                link.source or None,
                link.target or None,
                element=value_in(record, named["element"]),
                spare=is_spare,
                directed=_is_directed(record, named["directed"]),
                groups=value_in(record, named["groups"]),
                attributes={**link.attributes, **capacity},
                origin=record.place,
                traits=link.traits,
            )
        )
    lengths.give_notes()
    used = {*named.values(), *columns.meanings}
    if unused := [n for n in table.columns if n not in used and not is_called(n, "capacity")]:
        note(
            f"{source.name}: not used: {listed(unused)}. {option('columns', ROLE='NAME')} gives a "
            "column a role."
        )
    return candidates


def _positions(network: Network, names: Sequence[str]) -> dict[Hashable, Position]:
    """By the names that the table uses."""
    known = positions_of(network.node_records)
    keys = {name: network.find_node(name) for name in names if name and known}
    keys |= {network.node_name(key): key for key in known}
    return {name: known[key] for name, key in keys.items() if key in known}


def _named_columns(columns: Columns, chosen: Mapping[str, str | int]) -> dict[str, str]:
    """The column for each of the table's own roles, or else an empty name."""
    if len(ends := end_candidates(columns.names, chosen)) > 1:
        raise InputError(f"{columns.file} has several pairs of columns for the ends. Keep one.")

    def first(*words: str) -> str:
        return next((n for word in words for n in columns.names if is_called(n, word)), "")

    return {
        "source": ends[0][0] if ends else "",
        "target": ends[0][1] if ends else "",
        "id": columns.column("id") or first(*_NAMES),
        "element": first("element"),
        "cost": first("cost", "price"),
        "groups": first("groups", "group", "srlg", "risk", "duct"),
        "spare": first("spare", "standby"),
        "directed": columns.column("directed") or "",
    }


def _key(names: Sequence[str]) -> str:
    """A column of ids or of sources, or else nothing."""
    ids = [name for name in names if compact(name) in _NAMES or heading(name).role == "id"]
    return next(iter(ids + [source for source, _ in end_candidates(names, {})]), "")


def _header(rows: Sequence[Row]) -> Header | None:
    for position, row in enumerate(rows[:ROWS_SEARCHED]):
        names = column_names(row)
        if _key(names) and len(names) > 1:
            return Header(names, position + 1)
    return None


def _table(source: Source, decimal: str | None) -> Draft:
    rows, header = read_side_table(
        source,
        Options(decimal=decimal),
        _header,
        "candidates",
        "no header names the candidates' columns. Begin with id,source,target,p,cost.",
    )
    table, body = read_body(source, rows, header, {_key(header.names): "id"})
    table.meanings = {}
    table.nodes = [NodeRecord("", texts_of(cells), row.place) for row, cells in body]
    if not table.nodes:
        raise InputError(
            f"{source.name} lists no candidates below its header. It may be truncated."
        )
    return table


def _is_directed(record: NodeRecord, column: str) -> bool | None:
    if (text := value_in(record, column)) is None:
        return None
    if (way := way_of(column, text)) not in (BOTH, FORWARD):
        raise InputError(f"{record.place}: directed is true or false, not {text!r}.")
    return way == FORWARD


def _is_spare(record: NodeRecord, column: str) -> bool:
    text = value_in(record, column) or "no"
    if (found := _YES_OR_NO.get(compact(text))) is None:
        raise InputError(f"{record.place}: spare is yes or no, not {text!r}.")
    return found
