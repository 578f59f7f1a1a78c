"""Reading a network from a file, from standard input or by name."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symrel.errors import InputError, collected_notes, note
from symrel.events.event import Event
from symrel.formats.detect import PARSERS
from symrel.formats.draft import Draft, Parsed
from symrel.formats.failures.failure_data import table_of_rate
from symrel.formats.failures.side_probabilities import read_probabilities
from symrel.formats.meaning.interpret import SideFiles, interpret
from symrel.formats.opening import check_file, draft_of, is_file, is_frame, load
from symrel.formats.options import Options, Overrides, check_choice, sets_all
from symrel.formats.source import Source
from symrel.formats.tables.side_tables import parse_failure_data, parse_groups, parse_nodes
from symrel.model.elements import Attributes, Component
from symrel.model.groups import Groups
from symrel.model.network import Network, checked_network
from symrel.model.system import System
from symrel.notation.text import suggestion
from symrel.remedies import either, option
from symrel.typing import File, PerItem, ValueLike

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Files:
    """The files that make one system. `links` may list components if `takes_components`."""

    links: File
    more_links: Sequence[File] = ()
    nodes: File | None = None
    groups: File | Groups | None = None
    p_file: File | None = None
    failure_data: File | None = None
    takes_components: bool = False


@dataclass(frozen=True)
class Reading:
    """A system, and what each column of its links, nodes and other tables was taken to mean."""

    system: System
    columns: dict[str, str]
    node_columns: dict[str, str]
    side_columns: dict[str, dict[str, str]]
    format: str
    notes: list[str]
    tree: Event | None = None

    @property
    def network(self) -> Network:
        """The system's network, for a question that needs one."""
        return checked_network(self.system.network)


def read(
    path: File,
    *,
    nodes: File | pd.Series | None = None,
    groups: File | Groups | None = None,
    p: PerItem | None = None,
    node_p: PerItem | None = None,
    default_p: ValueLike | None = None,
    p_file: File | None = None,
    lifetimes: bool = False,
    more_links: File | Sequence[File] | None = None,
    failure_data: File | None = None,
    **options: Any,
) -> Network:
    """Read a network from a file of any known format or from a DataFrame, or make one by name.

    The content decides the format. What is ambiguous is an error that names the keyword that
    settles it. What is only doubtful gets a note, through the logger ``symrel``.

    Parameters
    ----------
    path
        A path, an open file, a DataFrame, or ``"-"`` for standard input. A file may be gzipped.
        Where no file has the name, it may be that of a graph, such as ``"grid:8x8"``,
        ``"complete:6"`` or ``"petersen"``, or of the examples ``"bridge"`` and ``"backbone"``. A
        DataFrame is read as any table is, and a named index counts as a column.
    nodes
        A table of nodes, with their probabilities, coordinates or weights; or a Series of their p.
    groups
        A table of shared-risk groups, or groups as in `Network.with_groups`.
    p, node_p
        Probabilities that replace the file's, as in `Network.with_probabilities`.
    default_p
        The probability of the links that get none otherwise. A missing probability is an error only
        for a question that needs it.
    p_file
        A file with a bare probability for each link, in the order of the links' file.
    lifetimes
        Whether the network is for `lifetime`. A node or a group then needs no probability, and can
        fail if it has a life.
    more_links
        One or more further files of links. Nodes with the same name are one node. ``"FILE#SHEET"``
        names a sheet of a workbook.
    failure_data
        A table with a failure model for each value of an attribute of the links, such as their
        material. Give at most one of this, `p_file` and `failure_rate`, and none of them with
        `model` or with a `p` for all links.
    **options
        The keywords below. They are the command line's input options.

    Returns
    -------
    Network
        The network. Terminals that the file names are in its `terminals`.

    Other Parameters
    ----------------
    format : str
        The format, where the content is not to decide: ``table``, ``edges``, ``matrix``, ``xlsx``,
        ``gml``, ``graphml``, ``json``, ``sndlib``, ``sndlib-xml``, ``pajek``, ``dot``, ``graph6``,
        ``adjlist``, ``sif``, ``dimacs``, ``mtx``, ``epanet``, ``matpower``, ``tntp`` or
        ``geojson``.
    encoding : str
        The text's encoding, such as ``"cp1251"``. By default it is detected.
    graph : str or int
        Which graph of the file or sheet of the workbook, by name or by number from 1.
    separator : str
        What stands between a table's cells: a character, ``"tab"`` or ``"space"``.
    decimal : str
        The decimal mark, ``"."`` or ``","``.
    skip_lines : int
        How many lines stand above the table.
    header : bool
        Whether a table's first row names its columns.
    columns : mapping
        From a role to its column, by name or by number from 1, as in ``{"p": "uptime"}``. An empty
        name gives the role to no column. The roles are ``source``, ``target``, ``id``, ``p``,
        ``q``, ``mtbf``, ``mttr``, ``rate``, ``length``, ``directed``, ``status``, ``circuits``,
        ``exponent``, ``coefficient``, ``class``, ``shape``, ``scale`` and ``capacity``.
    node_columns : mapping
        The same for nodes, which also have the roles ``node``, ``latitude`` and ``longitude``.
    units : mapping
        From a role to its unit, as in ``{"rate": "per-year", "p": "percent"}``.
    entries : str
        What a matrix holds: ``"p"``, ``"q"``, ``"length"``, ``"links"`` (a count) or ``"weight"``
        (not used).
    directed : bool
        Whether every link leads only from its source to its target.
    undirected : bool
        Whether to drop all directions.
    both_directions : str
        For links that are listed each way: ``"merge"`` makes one two-way link of each pair, and
        ``"parallel"`` keeps both.
    all_links : bool
        Whether to keep the links that are marked as out of service.
    out_of_service : str or collection of str
        The values of the status column that mean a link is out of service.
    snap : str or float
        Join the lines of a map across gaps up to this distance, such as ``"50m"``. A bare number is
        in metres.
    model : str
        The links' failure model: ``"p"``, ``"mtbf"``, ``"rate"``, ``"fibre"`` (by length) or
        ``"coordinates"`` (the same, on the great circle). By default the columns choose among the
        first three.
    fibre_p, fibre_km : number
        The fibre model is p = ``fibre_p ** (length / fibre_km)``. They are 0.99987 and 402.3 by
        default.
    failure_rate : str
        One rate for all links, in place of the file's model, such as ``"0.1/year"`` or
        ``"3/1000km/year"``.
    mttr : number, str, timedelta or mapping
        The repair time of the links that have none: in hours, or as a duration such as ``"2
        days"``. A mapping gives it by name, and its key ``""`` stands for the rest.

    Raises
    ------
    InputError
        For a file that is missing, broken, ambiguous or too large, for a fault tree, and for an
        unknown keyword.

    See Also
    --------
    read_components : A table of components.
    read_system : A fault tree.
    write : The other way.

    Notes
    -----
    Probabilities are exact, but the fibre model's irrational q is rounded to 30 digits. A file may
    have 100 MB, also after unpacking, and 2,000,000 nodes or links. There is no time limit.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.read("grid:3x4", p=0.9)
    <Network of 12 nodes and 17 links>
    >>> print(f"{float(sr.read('backbone', model='fibre').links[0].p):.12f}")
    0.999796428071
    """
    given = Overrides(p, node_p, default_p, lifetimes)
    more = more_links if isinstance(more_links, list | tuple) else [more_links]
    files = Files(path, [f for f in more if f is not None], nodes, groups, p_file, failure_data)
    return read_fully(files, given, _options("read", options)).network


def read_components(
    path: File,
    *,
    p: PerItem | None = None,
    default_p: ValueLike | None = None,
    lifetimes: bool = False,
    failure_data: File | None = None,
    **options: Any,
) -> System:
    """Read a table of components, for `system` or `works`.

    The table has a column ``name``, ``component`` or ``id``, and perhaps a ``label`` or
    ``description``. Its failure models are read as those of links are.

    Parameters
    ----------
    path
        A path, an open file or a DataFrame.
    p
        Probabilities that replace the table's: one for all, an array, or a mapping by name.
    default_p
        The probability of the components that get none otherwise.
    lifetimes, failure_data
        As in `read`.
    **options
        The keywords of `read` for tables and failure models, such as `columns`, `units`, `decimal`
        and `mttr`.

    Returns
    -------
    System
        The components. Give it to `system` as `network`.

    Raises
    ------
    InputError
        For a table that is broken or ambiguous, and for an unknown keyword.

    Examples
    --------
    >>> import io, symrel as sr
    >>> parts = sr.read_components(io.StringIO("name,mtbf (h),mttr (h)\\nfan,90,10\\npump,40,10"))
    >>> sr.probability(sr.system("fan & pump", network=parts), exact=True)
    Fraction(18, 25)
    """
    settings = replace(_options("read_components", options), format="components")
    given = Overrides(p, None, default_p, lifetimes)
    return read_fully(Files(path, failure_data=failure_data), given, settings).system


def _options(function: str, keywords: Mapping[str, Any]) -> Options:
    known = [field.name for field in fields(Options)]
    for name in keywords.keys() - known:
        raise InputError(f"{function} has no keyword {name!r}. {suggestion(name, known)}")
    return Options(**keywords)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes no cycles, and the collector would scan all records again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@collector_paused()
def read_fully(files: Files, given: Overrides, options: Options) -> Reading:
    """The network, with an account of how it was read."""
    sides = (files.nodes, files.p_file, files.failure_data)
    for file in (files.links, *files.more_links, *(side for side in sides if side is not None)):
        check_file(file)
    check_choice(option("format"), options.format, PARSERS)
    _check_one_origin(files, given, options)
    with collected_notes() as notes:
        draft, name, format = _main_draft(files, options)
        _note_unread_sheets(draft, name, {"nodes": files.nodes, "groups": files.groups})
        parsed = [Parsed(name, draft), *(_further(file, options) for file in files.more_links)]
        _check_different(parsed)
        if options.snap is not None or any(draft.drawing for _, draft in parsed):
            from symrel.formats.maps.line_ends import join_lines

            join_lines(parsed, options.snap)
        if draft.name_column:
            _check_no_graph(files, given, name)
            options = replace(options, columns={**options.columns, "id": draft.name_column})
        found = interpret(parsed, _side_files(files, options), given, options)
    system = _components(found.network, draft) if draft.name_column else found.network
    return Reading(system, *found[1:], format, notes)


def _check_no_graph(files: Files, given: Overrides, name: str) -> None:
    others = {"nodes": files.nodes, "groups": files.groups, "node_p": given.node_p}
    for keyword, value in (others | {"more_links": files.more_links or None}).items():
        if value is not None:
            raise InputError(f"{option(keyword)} is for a network, and {name} has only components.")


def _components(rows: Network, draft: Draft) -> System:
    column = next((name for name, role in draft.meanings.items() if role == "label"), "")

    def labelled(attributes: Mapping[str, Any]) -> Attributes:
        return Attributes({**attributes, "label": attributes.get(column, "")})

    return System(
        {
            k.name: Component(k.name, k.p, labelled(k.attributes), k.origin, k.doubt, k.traits)
            for k in rows.links
        }
    )


def _check_one_origin(files: Files, given: Overrides, options: Options) -> None:
    origins = {
        option("p_file"): files.p_file,
        option("failure_data"): files.failure_data,
        option("failure_rate"): options.failure_rate,
    }
    if not (named := [option for option, value in origins.items() if value is not None]):
        return
    if len(named) > 1:
        raise InputError(f"Give only one of {' and '.join(named)}.")
    if options.model or sets_all(given.p):
        raise InputError(
            f"{named[0]} sets every link's probability.",
            f"Leave out {option('p')} and {option('model')}.",
            option="p",
        )


def _without_ends(options: Options) -> Options:
    columns = {k: name for k, name in options.columns.items() if k not in ("source", "target")}
    return replace(options, columns=columns)


def _main_draft(files: Files, options: Options) -> tuple[Draft, str, str]:
    """The columns that were named as ends may be those of a further file."""
    tries = [options, _without_ends(options)] if files.more_links else [options]
    if files.takes_components and options.format in (None, "table", "xlsx"):
        tries.insert(0, replace(options, format="components"))
    if isinstance(files.links, Parsed):
        return files.links.draft, files.links.file, "names"
    return draft_of(files.links, tries)


def _further(file: File, options: Options) -> Parsed:
    """A further file of links. It gets the options for the first file only if it needs them."""
    sheet = None
    if isinstance(file, str) and "#" in file and not Path(file).exists():
        file, _, sheet = file.rpartition("#")
    plain = replace(options, format=None, graph=sheet, separator=None, skip_lines=None, header=None)
    draft, name, _ = draft_of(file, [plain, _without_ends(plain), replace(options, graph=sheet)])
    return Parsed(f"{name}#{sheet}" if sheet else name, draft)


def _check_different(parsed: Sequence[Parsed]) -> None:
    seen: set[object] = set()
    for name, draft in parsed if len(parsed) > 1 else ():
        records = draft.drawing.lines if draft.drawing else draft.links
        content = repr([(record[:2], record.cells) for record in records])
        if records and content in seen:
            raise InputError(
                f"{name} lists the same links as an earlier file, so each would count twice.",
                f"For another sheet of a workbook, write {option('more_links', 'FILE#SHEET')}.",
                option="more_links",
            )
        seen.add(content)


def _note_unread_sheets(draft: Draft, name: str, given: Mapping[str, object]) -> None:
    for title, kind, key in draft.side_sheets:
        if given[kind] is None:
            options = [option(kind, name), option("node_columns", node=key)][: 2 if key else 1]
            note(
                f"{name}: the sheet {title!r} seems to say how {kind} fail, and was not read. "
                f"{either(' ', ', ').join(options)} reads it."
            )


def failure_table(file: File | None, options: Options) -> Parsed | None:
    """The failure data of a file, or of the option for one rate."""
    if file is None:
        return None if options.failure_rate is None else table_of_rate(options.failure_rate)
    source = load(file, options, "value")
    return Parsed(source.name, parse_failure_data(source, options.decimal))


def _side_files(files: Files, options: Options) -> SideFiles:
    nodes, groups, p_file = files.nodes, files.groups, files.p_file
    parts: dict[str, Any] = {"failure_data": failure_table(files.failure_data, options)}
    if nodes is not None:
        source = load(nodes, options, "node")
        parts["nodes"] = Parsed(source.name, parse_nodes(source, options))
    if is_file(groups):
        source = load(groups, options, "group")
        parts["group_table"] = Parsed(source.name, parse_groups(source, options.decimal))
    else:
        parts["groups"] = groups
    if is_frame(p_file):
        raise InputError("p_file is for a file. Give a Series or an array as p.")
    if p_file is not None:
        source = Source.load(p_file, options.encoding)
        parts["probabilities"] = source.name, read_probabilities(source)
    return SideFiles(**parts)
