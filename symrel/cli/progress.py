"""A progress bar on standard error, for work that lasts, and only on a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.1


class _Bar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._display: Progress | None = None
        self._stage = ""

    def update(self, stage: str, done: float | None) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REFRESH_SECONDS
        display = self._display or self._open()
        if stage != self._stage:
            self._stage = stage
            for task in display.task_ids:
                display.remove_task(task)
            display.add_task(stage, total=None if done is None else 1)
        display.update(display.task_ids[0], completed=done)

    def _open(self) -> Progress:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

        self._display = Progress(
            "{task.description}",
            BarColumn(),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._display.start()
        return self._display

    def close(self) -> None:
        if self._display:
            self._display.stop()


_bar: ContextVar[_Bar | None] = ContextVar("bar", default=None)


@contextmanager
def shown() -> Iterator[None]:
    """Let work inside report its progress, and leave the terminal clean however it ends."""
    bar = _Bar() if sys.stderr.isatty() else None
    token = _bar.set(bar)
    try:
        yield
    finally:
        _bar.reset(token)
        if bar:
            bar.close()


def reporter() -> Callable[[str, float | None], None] | None:
    """Where to report progress, if anyone is watching."""
    bar = _bar.get()
    return bar.update if bar else None
