"""The reference: a page for each public name from its docstring, and for each command."""

import inspect
import re
from pathlib import Path

import click

import symrel
from symrel.cli.commands import SECTIONS
from symrel.cli.main import app as commands

# A name goes under the first heading that lists its package or its topic.
HEADINGS = {
    "Networks and files": ["model", "formats"],
    "Events": ["events"],
    "Numbers": ["values", "estimates", "bounds", "frequency", "lifetimes"],
    "Planning": ["overview", "importance", "supply", "improvements", "sums", "services"],
    "Formulas and structure": ["formulas", "polynomials", "sets", "asymptotics", "families"],
    "Checks and batches": ["runs"],
    "Plots": ["plot"],
    "Limits and errors": ["limits", "errors"],
}
FOLDER = "reference/generated"


def _public_things():
    things = {name: getattr(symrel, name) for name in symrel.__all__ if name != "plot"}
    return things | {f"plot.{name}": getattr(symrel.plot, name) for name in symrel.plot.__all__}


def _topic(thing):
    _, package, *rest = thing.__module__.split(".")
    return rest[0] if package == "analysis" else package


def _titled(title, *lines):
    return "\n".join([title, "=" * len(title), "", *lines, ""])


def _python_page(name, thing):
    module, _, own = f"symrel.{name}".rpartition(".")
    lines = [f".. currentmodule:: {module}", "", f".. autofunction:: {own}"]
    if inspect.isclass(thing):
        is_result = "\nParameters\n" not in inspect.getdoc(thing)
        lines[-1:] = [f".. autoclass:: {own}{'()' if is_result else ''}", "   :members:"]
        lines += ["   :inherited-members: object, tuple, str, Exception, BaseException, ValueError"]
        lines += ["   :special-members: __call__"]
    return _titled(name, *lines)


def _plain(text):
    """Help text as reStructuredText, with its flags as code."""
    escaped = re.sub(r"([*|`_\\])", r"\\\1", " ".join(text.split()))
    return re.sub(r"(?<!\S)(--[a-z-]+)", r"``\1``", escaped)


def _command_page(name):
    context = click.Context(commands)
    command = commands.get_command(context, name)
    lines = [_plain(command.help), "", ".. code-block:: sh", "", f"   {command.example}", ""]
    for title, records in command.sections(click.Context(command, context)).items():
        lines += [title, "-" * len(title), ""]
        for option, text in records:
            lines += [f"``{option}``", f"   {_plain(text)}", ""]
    return _titled(f"symrel {name}", *lines)


def _write_pages(app):
    pages = {f"symrel.{name}": _python_page(name, own) for name, own in _public_things().items()}
    pages |= {f"command-{name}": _command_page(name) for own in SECTIONS.values() for name in own}
    pages["types"] = _titled("Types", ".. automodule:: symrel.typing", "   :members:")
    # A file system may not tell symrel.Bounds from symrel.bounds.
    pages = {_file_name(name): text for name, text in pages.items()}
    folder = Path(app.srcdir, FOLDER)
    folder.mkdir(exist_ok=True)
    for stale in (path for path in folder.iterdir() if path.stem not in pages):
        stale.unlink()
    for name, text in pages.items():
        (folder / f"{name}.rst").write_text(text, "utf-8")


def _file_name(name):
    return name if name.islower() else f"{name}-class"


def _hidden_contents(names):
    return ["```{toctree}", ":hidden:\n", *(f"generated/{name}" for name in names), "```"]


def _python_index():
    left = _public_things()
    yield "# Python reference\n\nAll names lie in the package itself: `import symrel as sr`.\n"
    for heading, topics in HEADINGS.items():
        names = [name for topic in topics for name in left if _topic(left[name]) == topic]
        names.sort(key=lambda name: inspect.isclass(left[name]))
        left = {name: thing for name, thing in left.items() if name not in names}
        yield f"## {heading}\n\n```{{eval-rst}}\n.. currentmodule:: symrel\n"
        yield from (".. autosummary::", "   :nosignatures:\n", *(f"   {n}" for n in names), "```")
        yield from _hidden_contents(_file_name(f"symrel.{name}") for name in names)
    assert not left, f"These have no heading: {list(left)}"
    yield "## Types\n\n[`symrel.typing`](generated/types.rst) names the types in the signatures.\n"
    yield from _hidden_contents(["types"])


def _command_index():
    yield "# Command reference\n\n`symrel COMMAND --help` shows the same text.\n"
    for heading, names in SECTIONS.items():
        yield f"## {heading}\n\n| command | what it does |\n|---|---|"
        for name in names:
            summary = commands.get_command(click.Context(commands), name).help
            yield f"| [`{name}`](generated/command-{name}.rst) | {' '.join(summary.split())} |"
        yield from ("", *_hidden_contents(f"command-{name}" for name in names))


def _fill_index(app, name, source):
    if index := {"reference/python": _python_index, "reference/commands": _command_index}.get(name):
        source[0] = "\n".join(index())


def _add_types(app, what, name, thing, options, lines):
    """An attribute's entry gets the type of its field."""
    if what == "class" and "Attributes" in lines:
        types = {
            key: own for base in thing.__mro__ for key, own in inspect.get_annotations(base).items()
        }
        for number in range(lines.index("Attributes"), len(lines)):
            if isinstance(kind := types.get(lines[number].partition(",")[0]), str):
                lines[number] += f" : ``{kind}``"


def setup(app):
    app.connect("autodoc-process-docstring", _add_types, priority=100)
    app.connect("builder-inited", _write_pages)
    app.connect("source-read", _fill_index)
    return {"parallel_read_safe": True}
