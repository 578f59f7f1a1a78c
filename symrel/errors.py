"""The errors that symrel raises on purpose."""


class SymrelError(Exception):
    """The base of every error that symrel raises on purpose."""


class InputError(SymrelError, ValueError):
    """A file, an argument or a question is wrong. The message names the cause and the remedy."""


class LimitError(SymrelError):
    """The work would pass a limit. The message names it, and a cheaper question to ask."""
