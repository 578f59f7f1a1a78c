"""Many reliabilities into one table, on any executor, and again from where a run was cut off."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import InitVar, dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from symrel.analysis.values.precision import delivered
from symrel.analysis.values.probability import probabilities
from symrel.engines.choose import AUTO
from symrel.errors import InputError, LimitError, SymrelError
from symrel.events.connectivity import connected
from symrel.events.event import Event
from symrel.limits import Budget, Limits
from symrel.notation.numbers import json_number
from symrel.notation.text import fraction_text
from symrel.notation.views import Framed
from symrel.remedies import option
from symrel.runs.jobs import Item, Job, Source, digest, identity, named_sources
from symrel.runs.table_file import HeldTable, Row, TableFile
from symrel.workers import Vigil, checked_executor

_IN_FLIGHT = 256
_BYTES_PER_STORED_ROW = 500
_RESUME = "The rows so far are saved, and the same call goes on from there."


@dataclass(frozen=True)
class BatchResult(Framed, views="runs"):
    """The counts and the rows of a batch, as `batch` returns them.

    `records` and `to_frame` give the whole table, with the columns ``network``, ``source``,
    ``target``, ``reliability``, ``unreliability``, ``exact_reliability``, ``exact_unreliability``
    and ``error``. With more than two terminals, ``target`` holds all but the first.

    Attributes
    ----------
    output
        The path of the table, or None if the rows are in memory.
    rows
        How many rows this call's items have. A table may also hold those of earlier calls.
    resumed
        How many of them were in the table already.
    failed
        How many of them hold an error.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.batch("bridge", terminals=["1", "4"], exact=True)
    >>> result.rows, result.failed, result.records[0]["exact_unreliability"]
    (1, 0, Fraction(269, 12500))
    """

    output: str | None
    rows: int
    resumed: int
    failed: int
    _held: InitVar[list[Row] | None] = None

    def __post_init__(self, _held: list[Row] | None) -> None:
        object.__setattr__(self, "_rows", _held)

    @property
    def records(self) -> list[Row]:
        """The table's rows as dicts, with numbers as numbers. A file is read back for them."""
        rows = vars(self)["_rows"] if self.output is None else TableFile(Path(self.output)).rows
        return list(map(_with_numbers, rows))


def _with_numbers(row: Row) -> Row:
    numbers: Row = {}
    for key in ("reliability", "unreliability"):
        if row[key] is not None:
            numbers[key] = delivered(Decimal(str(row[key])))
        if text := row[f"exact_{key}"]:
            numerator, denominator = (int(Decimal(part)) for part in text.split("/"))
            numbers[f"exact_{key}"] = delivered(Fraction(numerator, denominator), exact=True)
    return {name: value for name, value in (row | numbers).items() if name != "key"}


class _Question(NamedTuple):
    event: Callable[..., Event]
    exact: bool
    limits: Limits


def batch(
    networks: Source | Iterable[Source] | Mapping[str, Source],
    output: str | os.PathLike[str] | None = None,
    *,
    pairs: bool = False,
    terminals: Sequence[Hashable] | None = None,
    event: Callable[..., Event] = connected,
    exact: bool = False,
    executor: Executor | None = None,
    retry: bool = False,
    limits: Limits | None = None,
) -> BatchResult:
    """Compute R and Q of many networks, files or events, into one table.

    Each row is written as soon as it is done, and the same call resumes an interrupted run. An item
    that fails gets a row with its error, and the rest go on.

    Parameters
    ----------
    networks
        One item, several, or a mapping from the names for their rows. An item is a network, an
        event, what `read` takes, the file of a fault tree, or a function with no arguments that
        makes a network or an event.
    output
        The table, ending in ``.csv`` or ``.jsonl``. Rows that it has already are not computed
        again, and more items can be added later. Without it the rows stay in memory.
    pairs
        Whether to give a row to every two nodes, or to every two of the `terminals`. With directed
        links there is one for each direction.
    terminals
        The terminals in each network. Without them and without `pairs`, they are those that a file
        names, or else all its nodes.
    event
        The function that makes the event from a network and its terminals, which may be None.
    exact
        Whether to fill the columns of fractions too.
    executor
        Any `concurrent.futures.Executor`, such as a process pool or Dask's
        ``client.get_executor()``. The order of a file's rows then varies. Without one the work is
        done here, in order.
    retry
        Whether to do the rows that hold an error again.
    limits
        The most time, memory and terms that each row may take. See `Limits`.

    Returns
    -------
    BatchResult
        The counts, and the rows in its `records` and `to_frame`.

    Raises
    ------
    InputError
        If `output` is not the table of a batch, or holds rows for another question or for a network
        that has since changed.
    LimitError
        If the workers are lost. Also at the time limit, if a cluster has had no workers for that
        long, or a network has more pairs than a table can hold within the memory limit. The rows so
        far stay in `output`.

    See Also
    --------
    pairs : All pairs of one network, far more quickly.

    Notes
    -----
    Files are read one at a time, and pairs are made as they are needed. The file's column ``key``
    is a checksum of the question, the network's name, its content and the terminals. An `event` of
    your own is known by its name and the plain values in it; after any other change to it, start a
    new table.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.batch(sr.read("path:3", p=0.9), pairs=True, exact=True)
    >>> [(row["source"], row["target"], str(row["exact_reliability"])) for row in result.records]
    [('0', '1', '9/10'), ('0', '2', '81/100'), ('1', '2', '9/10')]
    """
    table, budget = HeldTable() if output is None else TableFile(Path(output)), Budget(limits)
    question = _Question(event, exact, replace(budget.limits, progress=None, _since=None))
    if pairs and terminals is not None and len(set(terminals)) < 2:
        raise InputError("Pairs need at least two terminals. Leave them out to mean all nodes.")
    asked = digest((identity(event), exact, pairs))
    job_of = partial(Job, asked=asked, pairs=pairs, terminals=terminals)
    # Only a table that has rows needs a look at its networks before the work begins.
    sources = list(named_sources(networks)) if table.rows else named_sources(networks)
    names = {"".join(str(row["key"]).split("-")[1:2]) for row in table.rows}
    earlier = {
        digest(name): job_of(name, source)
        for name, source in (sources if names else ())
        if digest(name) in names
    }
    table.restart(kept := _still_valid(table.rows, asked, earlier, retry, str(output)))
    progress = _Progress({row["key"]: bool(row["error"]) for row in kept}, budget, output is None)
    jobs = (earlier.get(digest(name)) or job_of(name, source) for name, source in sources)
    count = len(networks) if isinstance(networks, list | tuple | Mapping) else 1
    for row in _results(progress.waiting(jobs, count), question, checked_executor(executor)):
        table.append(row)
        progress.count(bool(row["error"]))
    counts = progress.rows, progress.resumed, progress.failed
    if output is not None:
        return BatchResult(str(output), *counts)
    return BatchResult(
        None, *counts, sorted(table.rows, key=lambda row: progress.places[row["key"]])
    )


class _Progress:
    """Hands out the items that are not `stored` yet, and counts the rows."""

    def __init__(self, stored: Mapping[str, bool], budget: Budget, is_held: bool) -> None:
        self._stored, self._budget, self._done, self._is_held = stored, budget, 0.0, is_held
        self.rows = self.resumed = self.failed = 0
        self.places: dict[str, int] = {}
        """With no file, the order in which the items were handed out."""

    def count(self, is_failed: bool) -> None:
        self.rows, self.failed = self.rows + 1, self.failed + is_failed
        if self._budget.limits.progress:
            self._budget.limits.progress("solving the batch", min(self._done, 1))

    def waiting(self, jobs: Iterable[Job], job_count: int) -> Iterator[Item]:
        seen = set()
        for number, job in enumerate(jobs):
            if (job.name, job.content) in seen:
                continue
            seen.add((job.name, job.content))
            for position, item in enumerate(job.items()):
                self._done = (number + position / job.size) / job_count
                if item.row["key"] in self._stored:
                    self.resumed += 1
                    self.count(self._stored[item.row["key"]])
                else:
                    self._check_endless(job)
                    if self._is_held:
                        self.places[item.row["key"]] = len(self.places)
                    yield item

    def _check_endless(self, job: Job) -> None:
        """A table too long to be read back has no end, so the time limit is for all of it."""
        budget, solved = self._budget, self.rows - self.resumed
        if self._is_held:
            budget.reserve(job.size * 2 * _BYTES_PER_STORED_ROW, "A table with no output file")
        if job.size * _BYTES_PER_STORED_ROW <= budget.memory or not solved:
            return
        if budget.remaining < (budget.limits.seconds - budget.remaining) / solved:
            budget.refuse(
                f"{job.name} has {job.size:,} pairs, more than a table can hold within the memory "
                f"limit, so the time limit of {budget.limits.seconds:g} s ended the batch. "
                f"{_RESUME} Choose fewer pairs with {option('terminals')}."
            )


def _still_valid(
    rows: list[Row], asked: str, jobs: Mapping[str, Job], retry: bool, output: str
) -> list[Row]:
    """The rows to keep. Those for another question, or a network since changed, are refused."""
    kept = []
    for row in rows:
        question, name, content, *_ = [*str(row["key"]).split("-"), "", ""]
        is_outdated = question != asked or (name in jobs and jobs[name].content != content)
        if is_outdated and not row["error"]:
            raise InputError(
                f"{output} holds rows for {row['network']!r} from another network or other "
                "options. Choose another name, or remove the file."
            )
        if not (
            is_outdated or (row["error"] and retry and name in jobs and jobs[name].has(row["key"]))
        ):
            kept.append(row)
    return kept


def _solve(item: Item, question: _Question) -> Row:
    if isinstance(item.network, str):
        return item.row | {"error": item.network}
    try:
        subject = item.network
        event = subject if isinstance(subject, Event) else question.event(subject, item.terminals)
        both = probabilities(
            event, exact=question.exact, digits=None, method=AUTO, limits=question.limits
        )
    except Exception as error:
        return _failed(item, error)
    values = {"reliability": both.holds, "unreliability": both.fails}
    fractions = {
        f"exact_{key}": fraction_text(value) for key, value in values.items() if question.exact
    }
    return item.row | {key: json_number(value) for key, value in values.items()} | fractions


def _failed(item: Item, error: BaseException) -> Row:
    return item.row | {"error": str(error) if isinstance(error, SymrelError) else repr(error)}


def _results(
    items: Iterator[Item], question: _Question, executor: Executor | None
) -> Iterator[Row]:
    if executor is None:
        yield from (_solve(item, question) for item in items)
        return
    vigil, running = Vigil(executor, question.limits), dict[Future[Row], Item]()
    retries: set[Future[Row]] = set()
    try:
        while True:
            for item in islice(items, _IN_FLIGHT - len(running)):
                running[executor.submit(_solve, item, question)] = item
            if not running:
                return
            finished = wait(running, vigil.INTERVAL, FIRST_COMPLETED).done
            vigil.check(has_progress=bool(finished))
            for future in finished:
                item = running.pop(future)
                if future.cancelled() or isinstance(error := future.exception(), BrokenExecutor):
                    raise BrokenExecutor
                if error is None or future in retries:
                    yield future.result() if error is None else _failed(item, error)
                else:
                    # Dask can lose a finished result with its worker, and report that as an error.
                    retries.add(again := executor.submit(_solve, item, question))
                    running[again] = item
    except BrokenExecutor:
        raise LimitError(f"The workers are gone, perhaps for want of memory. {_RESUME}") from None
    finally:
        for future in running:
            future.cancel()
