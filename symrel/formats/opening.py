"""From a path, a name, an open file or a DataFrame to its content, and to a parser's draft."""

import os
from collections.abc import Sequence
from pathlib import Path

from symrel.errors import InputError
from symrel.formats.detect import detect, parser_of, tree_format
from symrel.formats.draft import Draft, Parsed
from symrel.formats.graphs.generated import FAMILIES, named_graph
from symrel.formats.options import Options, check_choice
from symrel.formats.source import Source
from symrel.formats.tables.components import NoComponents
from symrel.formats.tables.frames import frame_source
from symrel.formats.unread import check_readable
from symrel.model.arguments.arrays import is_pandas
from symrel.remedies import either
from symrel.typing import File

# An installed package holds the examples; a checkout has them beside it.
_PACKAGE = Path(__file__).parent.parent
_EXAMPLES = next(filter(Path.is_dir, [_PACKAGE / "examples"]), _PACKAGE.parent / "examples")


class IsFaultTree(InputError):
    """The file is no network. Its `source` is kept, since standard input can be read only once."""

    def __init__(self, source: Source) -> None:
        remedy = either("This command needs a network.", "Read it with symrel.read_system.")
        super().__init__(f"{source.name} is a fault tree.", remedy)
        self.source = source


def is_frame(file: object) -> bool:
    """Whether it is a DataFrame or a Series."""
    return is_pandas(file, "DataFrame") or is_pandas(file, "Series")


def is_file(file: object) -> bool:
    """Whether it is a path, an open file or a frame."""
    return isinstance(file, str | os.PathLike) or is_frame(file) or hasattr(file, "read")


def check_file(file: object) -> None:
    """Refuse what cannot be opened."""
    if not (is_file(file) or isinstance(file, Parsed)):
        raise InputError(
            f"Expected a path, an open file or a DataFrame, not {type(file).__name__}."
        )


def load(file: File, options: Options, key: str | None = None) -> Source:
    """The content of a file. `key` is the heading for the index of a DataFrame."""
    check_file(file)
    return frame_source(file, key) if is_frame(file) else Source.load(file, options.encoding)


def draft_of(path: File, tries: Sequence[Options]) -> tuple[Draft, str, str]:
    """A file's draft, name and format, by the first options that fit it."""
    if is_frame(path):
        return _parsed(frame_source(path, None), tries)
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else "-"
    if name != "-" and (not os.path.exists(name) or os.path.isdir(name)):  # noqa: PTH110, PTH112
        examples = {file.stem: file for file in sorted(_EXAMPLES.glob("*.csv"))}
        if name.lower().partition(":")[0] in FAMILIES:
            return named_graph(name), name, "named graph"
        if name in examples:
            path = examples[name]
        elif not Path(name).suffix and os.sep not in name:
            known = ", ".join([*(family.pattern for family in FAMILIES.values()), *examples])
            raise InputError(f"{name!r} is neither a file nor one of the named graphs {known}.")
    source = Source.load(path, tries[0].encoding)
    if tree_format(source):
        raise IsFaultTree(source)
    check_readable(source)
    return _parsed(source, tries)


def _parsed(source: Source, tries: Sequence[Options]) -> tuple[Draft, str, str]:
    errors = []
    for number, options in enumerate(tries):
        if options in tries[:number]:
            continue
        if options.format == "components":
            if (
                len(tries) > 1
                and not source.rows
                and detect(source, tries[-1]) not in ("table", "xlsx")
            ):
                continue
        elif source.rows:
            check_choice("The format of a DataFrame", options.format, ("table", "edges", "matrix"))
        try:
            format = options.format or ("table" if source.rows else detect(source, options))
            return parser_of(format)(source, options), source.name, format
        except InputError as error:
            if options.format == "components" and not (
                isinstance(error, NoComponents) and tries[1:]
            ):
                raise
            errors += [] if isinstance(error, NoComponents) else [error]
    raise errors[0]
