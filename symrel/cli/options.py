"""The groups of options that commands share."""

import keyword
import re
from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from symrel.cli import progress
from symrel.errors import InputError
from symrel.events.base import Event
from symrel.events.connectivity import connected
from symrel.formats.tables import read
from symrel.limits import Limits
from symrel.model.network import Network

_PROBABILITIES = "Probabilities"
_LIMITS = "Limits"
_SIZE = re.compile(r"(\d{1,15}(?:\.\d+)?) *([kmgt]?)(i?)(b?)", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Source:
    """Where the network comes from."""

    file: Annotated[str, Argument(metavar="FILE", help="The network: id,source,target,p.")]
    p: Annotated[
        str | None,
        Option(
            "--p",
            metavar="P",
            help="Every link's probability of working. A formula may have a symbol here.",
            rich_help_panel=_PROBABILITIES,
        ),
    ] = None
    node_p: Annotated[
        str | None,
        Option(metavar="P", help="Every node's probability.", rich_help_panel=_PROBABILITIES),
    ] = None
    default_p: Annotated[
        str | None,
        Option(metavar="P", help="For the links that have none.", rich_help_panel=_PROBABILITIES),
    ] = None
    nodes: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="A node,p table of the nodes that can fail.",
            rich_help_panel=_PROBABILITIES,
        ),
    ] = None

    def network(self) -> Network:
        """Read the network."""
        return read(
            self.file,
            nodes=self.nodes,
            p=_number_or_symbol(self.p),
            node_p=_number_or_symbol(self.node_p),
            default_p=_number_or_symbol(self.default_p),
        )


@dataclass(frozen=True)
class Connection(Source):
    """A network, and the terminals to connect in it."""

    terminals: Annotated[
        list[str] | None,
        Option(
            "--terminal",
            "-t",
            metavar="NAME",
            help="A node that must be connected; repeat it. Without it, all nodes.",
        ),
    ] = None

    def event(self) -> Event:
        """The event that the terminals are connected."""
        return connected(self.network(), self.terminals or None)


@dataclass(frozen=True)
class Run:
    """How to run a command, and how to print its result."""

    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="'inf' lifts it.", rich_help_panel=_LIMITS)
    ] = Limits.seconds
    memory_limit: Annotated[
        str | None,
        Option(
            metavar="SIZE",
            help="Such as 500MB or 4GB. By default half of the machine's memory.",
            rich_help_panel=_LIMITS,
        ),
    ] = None
    max_terms: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The most terms or minimal sets: 50,000, or 2,000,000 in a plain listing.",
            rich_help_panel=_LIMITS,
        ),
    ] = None

    def limits(self, default_terms: int = Limits.terms) -> Limits:
        """The limits that were set, reporting to the terminal."""
        return Limits(
            seconds=self.time_limit,
            memory=None if self.memory_limit is None else _bytes(self.memory_limit),
            terms=default_terms if self.max_terms is None else self.max_terms,
            progress=progress.reporter(),
        )


def _number_or_symbol(text: str | None) -> object:
    if text is None or not text.isidentifier() or text.lower() in ("nan", "inf", "infinity"):
        return text
    if keyword.iskeyword(text):
        raise InputError(f"{text!r} cannot be a symbol, since formulas are in Python's syntax.")
    import sympy

    return sympy.Symbol(text)


def _bytes(text: str) -> int:
    match = _SIZE.fullmatch(text.strip())
    if not match or not (match[2] or match[4]):
        raise InputError(f"--memory-limit needs a size with a unit, such as 500MB, not {text!r}.")
    power = " kmgt".index(match[2].lower() or " ")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** power)
