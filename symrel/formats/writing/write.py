"""Writing a network as CSV, GraphML or node-link JSON, and an event as a fault tree."""

from __future__ import annotations

import gzip
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from symrel.errors import InputError, note
from symrel.events.event import Event, checked_event
from symrel.files import write_whole
from symrel.formats.detect import OPEN_PSA
from symrel.formats.options import check_choice
from symrel.formats.writing.rows import Rows, rows_of
from symrel.formats.writing.texts import csv_text, graphml_text, json_text
from symrel.formats.writing.unseen import unseen_by_others
from symrel.limits import Budget, Limits
from symrel.model.network import Network, checked_network
from symrel.remedies import either, option

if TYPE_CHECKING:
    import networkx as nx

WRITERS: dict[str, Callable[[Rows], str]] = {
    "csv": csv_text,
    "graphml": graphml_text,
    "json": json_text,
}


def write(
    network: Network | nx.Graph | Event,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    limits: Limits | None = None,
) -> None:
    """Write a network to a file, or an event as a fault tree.

    The file is written whole or not at all.

    Parameters
    ----------
    network
        A network, or any event.
    path
        The file. A name that ends in ``.gz`` is gzipped.
    format
        For a network ``"csv"``, ``"graphml"`` or ``"json"`` (node-link), and for an event
        ``"open-psa"``. By default the extension says, where a tree has ``.xml`` or ``.opsa``.
    limits
        The most time, memory and terms that a fault tree may take. See `Limits`.

    Raises
    ------
    InputError
        If the format is unknown or does not fit, a probability is symbolic, the network has
        `perfect_links`, or the file cannot be written.
    LimitError
        If a fault tree would pass a limit.

    Notes
    -----
    `read` gives back the same network: every link, name, direction, group and terminal, each
    probability exactly, and the nodes as text. Attributes are kept, unless they are called like one
    of those, such as ``p`` or ``source``. Other programs get p as a number, and a note says what
    they will not see.

    A tree's top event is that the event does not hold. What the event asks of a network takes a
    gate or two for each node of its decision diagram, up to the limit on terms. The file holds
    probabilities, and no rates.

    Examples
    --------
    >>> import pathlib, tempfile, symrel as sr
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "net.csv")
    ...     sr.write(sr.Network([("a", "b", "1/3")]), path)
    ...     sr.read(path).links[0].p
    Fraction(1, 3)
    """
    target = Path(path)
    data = serialised(network, format or format_of(path), limits)
    write_whole(target, gzip.compress(data, mtime=0) if target.suffix.lower() == ".gz" else data)


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for."""
    ending = Path(Path(path).name.lower().removesuffix(".gz")).suffix.removeprefix(".")
    if ending not in (*WRITERS, "xml", "opsa"):
        raise InputError(
            f"{path}: end the name in .csv, .graphml or .json, or for a fault tree .xml; or choose "
            f"with {_format_option()}.",
            option="format",
        )
    return ending if ending in WRITERS else OPEN_PSA


def serialised(subject: Network | Event, format: str, limits: Limits | None = None) -> bytes:
    """The content of a file."""
    check_choice(_format_option(), format, [*WRITERS, OPEN_PSA])
    is_event = isinstance(subject, Event) or hasattr(subject, "is_Boolean")
    if is_event != (format == OPEN_PSA):
        raise InputError(
            "An event is written as a fault tree, in open-psa; and a network as csv, graphml or "
            "json.",
            f"Choose with {_format_option()}.",
            option="format",
        )
    if is_event:
        from symrel.formats.trees.writing import open_psa_text

        return open_psa_text(checked_event(subject), Budget(limits)).encode()
    if (network := checked_network(subject)).perfect_links:
        raise InputError("No format can say that links are perfect. Give them p = 1 instead.")
    rows = rows_of(network)
    try:
        data = WRITERS[format](rows).encode()
    except UnicodeEncodeError as error:
        raise InputError(f"A name holds {error.object[error.start]!r}, which is no text.") from None
    for message in unseen_by_others(network, rows, format):
        note(message)
    return data


def _format_option() -> str:
    return either(option("to"), option("format"))
