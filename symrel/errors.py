"""The errors that symrel raises on purpose, and the notes for what is no error."""

import logging

note = logging.getLogger("symrel").warning


class SymrelError(Exception):
    """The base of every error that symrel raises on purpose."""


class InputError(SymrelError, ValueError):
    """A file, an argument or a question is wrong. The message names the cause and the remedy."""


class LimitError(SymrelError):
    """The work would pass a limit. The message names it, and a cheaper question to ask.

    `cause` is the message without that question, and `is_late` says that the limit was on time.
    """

    def __init__(self, message: str, cause: str = "", *, is_late: bool = False) -> None:
        super().__init__(message)
        self.cause, self.is_late = cause or message, is_late
