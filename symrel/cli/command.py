"""What every command has in common: options, help, errors and exit status."""

import inspect
import os
import shlex
import shutil
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import fields, is_dataclass, replace
from tempfile import SpooledTemporaryFile
from typing import Any, NoReturn, TextIO, get_args

import click

from symrel.cli import progress
from symrel.cli.parameters import OUTPUT, OWN, QUESTION, Argument, click_parameter
from symrel.cli.watchdog import guarding
from symrel.errors import InputError, LimitError
from symrel.limits import Budget, Limits
from symrel.notation.glossary import terms_of, with_key
from symrel.notation.text import printable
from symrel.output.document import Document
from symrel.remedies import in_shell

CHECK_FAILED, BAD_INPUT, LIMIT_REACHED, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 130, 141

_SECTIONS = ("Arguments", QUESTION, OWN, OUTPUT)
_HELD_BYTES = 50_000_000
# A picture comes after the result, and gets at least this long.
_DRAWING_SECONDS = 30


_Seconds = float | Callable[[dict[str, Any]], float] | None


def command(
    example: str, *, seconds: _Seconds = Limits.seconds
) -> Callable[[Callable[..., Document]], click.Command]:
    """Make a command of a function. A parameter that is a dataclass stands for all its fields.

    `seconds` is its default limit on time, or gives that from the options. With None the limits
    are for each item of its work.
    """
    return lambda function: _Command(function, example, seconds)


class _Command(click.Command):
    def __init__(self, function: Callable[..., Document], example: str, seconds: _Seconds) -> None:
        self._function, self._seconds = function, seconds
        self._groups: dict[str, Any] = {}
        parameters: list[inspect.Parameter] = []
        for name, parameter in inspect.signature(function).parameters.items():
            if is_dataclass(parameter.annotation):
                self._groups[name] = parameter.annotation
                parameters += inspect.signature(self._groups[name]).parameters.values()
            else:
                parameters.append(parameter)
        self._marks = {p.name: get_args(p.annotation)[1] for p in parameters}
        name = function.__name__.replace("_", "-")
        self.example = f"symrel {name} {example}"
        super().__init__(name, params=list(map(click_parameter, parameters)), help=function.__doc__)

    def invoke(self, ctx: click.Context) -> None:
        try:
            with in_shell():
                document = self._run(dict(ctx.params))
        except InputError as error:
            stop(f"error: {error}", BAD_INPUT)
        except LimitError as error:
            hint = self._estimate_line(ctx) if "estimate" in error.analyses else ""
            stop(f"limit reached: {error}", LIMIT_REACHED, hint)
        except MemoryError:
            stop(
                "limit reached: the machine ran out of memory. Lower --memory-limit.", LIMIT_REACHED
            )
        except OSError as error:
            stop_writing(error)
        if document.verdict is not True:
            ctx.exit(CHECK_FAILED if document.verdict is False else LIMIT_REACHED)

    def _estimate_line(self, ctx: click.Context) -> str:
        """The command that estimates the same event, ready to paste."""
        if "connection" not in self._groups:
            return ""
        words, names = ["symrel", "estimate"], {f.name for f in fields(self._groups["connection"])}
        for parameter in (parameter for parameter in self.params if parameter.name in names):
            name = parameter.name or ""
            if ctx.get_parameter_source(name) is not click.core.ParameterSource.COMMANDLINE:
                continue
            values = ctx.params[name] if isinstance(ctx.params[name], list) else [ctx.params[name]]
            for value in values:
                if isinstance(value, bool):
                    words += (parameter.opts if value else parameter.secondary_opts)[:1]
                else:
                    words += (
                        [parameter.opts[0]] if isinstance(parameter, click.Option) else []
                    ) + [str(value)]
        return f"  {shlex.join(words)}"

    def _run(self, values: dict[str, Any]) -> Document:
        """The output is held back until it is whole, so a slow reader of it costs no time."""
        if values["time_limit"] is None:
            values["time_limit"] = (
                self._seconds(values) if callable(self._seconds) else self._seconds
            )
        is_latex = values.get("latex") or values.get("page")
        is_once = bool(values.get("once") or values.get("scenarios"))
        arguments, stage = self._arguments(values), "reading the input or computing"
        run = arguments["run"]
        budget = Budget(run.limits())
        with SpooledTemporaryFile(
            _HELD_BYTES, "w+", encoding="utf-8", newline="", errors="surrogatepass"
        ) as held:
            with (
                progress.shown(),
                guarding(budget, lambda: stage) if self._seconds else nullcontext(),
            ):
                document = self._function(**arguments)
                stage = "writing the result"
                if not is_latex:
                    is_tree = getattr(arguments.get("connection"), "is_tree", False)
                    terms = terms_of(self.name or "", is_tree=is_tree, is_once=is_once)
                    document = replace(document, lines=with_key(document.lines, terms))
                for piece in document.pieces(as_json=run.as_json):
                    held.write(piece)
            held.seek(0)
            shutil.copyfileobj(held, sys.stdout)
        if document.content:
            sys.stdout.buffer.write(document.content)
        sys.stdout.flush()
        if document.afterwards:
            drawing = Limits(seconds=max(budget.remaining, _DRAWING_SECONDS), memory=budget.memory)
            with guarding(Budget(drawing), lambda: "drawing"):
                document.afterwards()
        return document

    def _arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        for name, group in self._groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        return values

    def format_arguments(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """They are a section among those of the options."""

    def sections(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        """Under each heading of the help, its options with their explanations."""
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in _SECTIONS}
        for parameter in self.get_params(ctx):
            mark = self._marks.get(parameter.name or "")
            if isinstance(mark, Argument):
                sections["Arguments"].append((mark.metavar, mark.help))
            elif record := parameter.get_help_record(ctx):
                sections.setdefault(mark.section if mark else OUTPUT, []).append(record)
        return {title: records for title, records in sections.items() if records}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, records in self.sections(ctx).items():
            with formatter.section(title):
                formatter.write_dl(records)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        # Unwrapped, so that it can be pasted.
        formatter.write(f"\nExample: {self.example}\n")


def stop(message: str, status: int, line: str = "") -> NoReturn:
    """End the command with a message, and perhaps a line of its own."""
    try:
        for text in filter(None, (f"symrel: {message}", line)):
            print(printable(text), file=sys.stderr)
    except OSError:
        _discard(sys.stderr)
    raise SystemExit(status)


def stop_writing(error: OSError) -> NoReturn:
    """End the command because the system refused its output, as on a full disk."""
    _discard(sys.stdout)
    if isinstance(error, BrokenPipeError):
        raise SystemExit(PIPE_CLOSED)
    what = error.filename or "The output"
    stop(f"error: {what} cannot be written: {error.strerror or error}.", BAD_INPUT)


def _discard(stream: TextIO) -> None:
    """Python would try to write the rest of the buffer as it ends, and fail again."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
