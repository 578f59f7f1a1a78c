"""The errors that symrel raises on purpose, and the notes for what is no error."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def note(message: str) -> None:
    """Tell the user of something that is no error, through the logger `symrel`."""
    logging.getLogger("symrel").warning(message)
    if (notes := _notes.get()) is not None:
        notes.append(message)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """A list that also gets each note that is given inside."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


class SymrelError(Exception):
    """The base of every error that symrel raises on purpose.

    Its message is the `problem` and then the `remedy`. A program should read the attributes, since
    the wording may change.

    Attributes
    ----------
    problem : str
        What is wrong.
    remedy : str
        What to do about it. It is empty if there is no remedy, or if `problem` holds it.
    option : str or None
        Where an option is the remedy, its keyword, such as ``"both_directions"`` of `read` or
        ``"seconds"`` of `Limits`.

    Examples
    --------
    >>> import symrel as sr
    >>> try:
    ...     sr.read("bridge", directed=True, undirected=True)
    ... except sr.SymrelError as error:
    ...     print(type(error).__name__, error.option)
    InputError directed
    """

    def __init__(self, problem: str = "", remedy: str = "", *, option: str | None = None) -> None:
        super().__init__(f"{problem} {remedy}" if remedy else problem)
        self.problem, self.remedy, self.option = problem, remedy, option


class InputError(SymrelError, ValueError):
    """The error for a file, an argument or a question that is wrong or ambiguous.

    It is a `SymrelError`, with the same attributes, and also a `ValueError`. For a fault in a file,
    the message names the file and the line.

    Examples
    --------
    >>> import symrel as sr
    >>> try:
    ...     sr.Network([("a", "b", -1)])
    ... except sr.InputError as error:
    ...     print(error)
    Link 'e1': -1 is not between 0 and 1.
    """

    def at(self, place: str) -> "InputError":
        """The same error, with a place such as a file's line in front, and as a whole sentence.

        :meta private:
        """
        if self.remedy:
            remedy = f"{self.remedy.rstrip('.')}."
            return InputError(f"{place}: {self.problem}", remedy, option=self.option)
        end = "" if self.problem.endswith((".", "?")) else "."
        return InputError(f"{place}: {self.problem}{end}", option=self.option)


class LimitError(SymrelError):
    """The error for work that would pass a limit on time, memory or size.

    It is a `SymrelError`. Its message names the limit and the option that raises it, and ends with
    any advice on cheaper questions.

    Attributes
    ----------
    option : str or None
        The keyword that raises the limit, such as ``"seconds"``, ``"memory"`` or ``"terms"`` of
        `Limits`. It is None for a fixed limit.
    cause : str
        The message without the advice.
    advice : str
        Which cheaper questions to ask. It may be empty.
    analyses : tuple of str
        The names of the analyses that the advice recommends.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.read("grid:3x3"))
    >>> try:
    ...     sr.disjoint(up, limits=sr.Limits(terms=5))
    ... except sr.LimitError as error:
    ...     print(error.option, error.is_late)
    terms False
    """

    def __init__(
        self,
        problem: str = "",
        remedy: str = "",
        *,
        option: str | None = None,
        advice: str = "",
        analyses: tuple[str, ...] = (),
        is_late: bool = False,
    ) -> None:
        super().__init__(problem, remedy, option="seconds" if is_late else option)
        self.cause, self.advice, self.analyses = str(self), advice, analyses
        self.args = (f"{self.cause} {advice}".rstrip(),)

    @property
    def is_late(self) -> bool:
        """Whether the limit was on time."""
        return self.option == "seconds"
