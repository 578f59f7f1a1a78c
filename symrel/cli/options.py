"""The options for limits and output, which commands share."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Annotated

from symrel.cli import progress
from symrel.cli.parameters import OUTPUT, Option
from symrel.engines.choose import AUTO, ENGINES
from symrel.errors import InputError
from symrel.limits import Budget, Limits

_LIMITS = "Limits"
_SIZE = re.compile(r"(\d{1,15}(?:\.\d+)?) *([kmgt]?)(i?)(b?)", re.IGNORECASE | re.ASCII)


class Over(StrEnum):
    LINKS = "links"
    NODES = "nodes"
    ALL = "all"


Exact = Annotated[bool, Option("--exact", help="Also print R and Q as fractions.", section=OUTPUT)]
Digits = Annotated[
    int | None, Option(metavar="N", help="Print this many correct digits.", section=OUTPUT)
]
Failing = Annotated[Over | None, Option(help="What can fail in a network; all else is perfect.")]
AtLeast = Annotated[
    str | None,
    Option(metavar="R", help="A level such as 99.999%: exit 0 if it is met, and 1 if not."),
]
Latex = Annotated[bool, Option("--latex", help="Write LaTeX.", section=OUTPUT)]


@dataclass(frozen=True)
class RunOptions:
    """How to run a command, and how to print its result."""

    as_json: Annotated[bool, Option("--json", help="Print one JSON object.", section=OUTPUT)] = (
        False
    )
    time_limit: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help="600; for report, improve and estimates 60, for bounds 30; 'inf' lifts it.",
            section=_LIMITS,
        ),
    ] = None
    memory_limit: Annotated[
        str | None,
        Option(
            metavar="SIZE",
            help="Such as 500MB or 4GB. By default half of the machine's memory.",
            section=_LIMITS,
        ),
    ] = None
    max_terms: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The most terms or minimal sets: 50,000, or 2,000,000 in a plain listing.",
            section=_LIMITS,
        ),
    ] = None

    def limits(self, default_terms: int = Limits.terms) -> Limits:
        """The limits that were set, with the clock running and progress on the terminal."""
        return Limits(
            seconds=Limits.seconds if self.time_limit is None else self.time_limit,
            memory=None if self.memory_limit is None else _bytes(self.memory_limit),
            terms=default_terms if self.max_terms is None else self.max_terms,
            progress=progress.reporter(),
            _since=self._started,
        )

    @cached_property
    def _started(self) -> float:
        return Budget.clock()


def _bytes(text: str) -> int:
    match = _SIZE.fullmatch(text.strip())
    if not match or not (match[2] or match[4]):
        raise InputError(f"--memory-limit needs a size with a unit, such as 500MB, not {text!r}.")
    power = " kmgt".index(match[2].lower() or " ")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** power)


Method = Annotated[str, Option(metavar="NAME", help=f"The engine: {', '.join([AUTO, *ENGINES])}.")]
