"""The documents of minimal sets, disjoint forms and formulas."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from symrel.analysis.disjoint import DisjointForm
from symrel.analysis.symbols import latex_names, symbols
from symrel.bits import select
from symrel.limits import Budget
from symrel.model.network import Network
from symrel.output.document import Document, aligned
from symrel.text import counted

if TYPE_CHECKING:
    import sympy


def sets_document(network: Network, noun: str, count: int, masks: Sequence[int] | None) -> Document:
    """Minimal sets, a line each, or only their number if `masks` is None."""
    names = [element.name for element in network.elements]
    data: dict[str, Any] = {"count": count}
    if masks is not None:
        data["sets"] = (list(select(names, mask)) for mask in masks)

    def lines() -> Iterator[str]:
        yield counted(count, noun)
        yield from ("{" + ", ".join(select(names, mask)) + "}" for mask in masks or ())

    return Document(data, lines())


def disjoint_document(
    form: DisjointForm,
    *,
    as_latex: bool,
    steps: bool,
    matrix: bool,
    probability: bool,
    budget: Budget,
) -> Document:
    """A disjoint form, with the parts that were asked for."""
    event, letter = ("disconnected", "Q") if form.source == "paths" else ("connected", "R")
    data: dict[str, Any] = {
        "event": event,
        "count": len(form),
        "terms": ({"all": term.all, "not_all": term.not_all} for term in form.terms),
    }
    lines = [f"{event}, from the {form.source}: {counted(len(form), 'disjoint term')}"]
    lines = form.latex().split("\n") if as_latex else [*lines, *str(form).split("\n")]
    if steps:
        data["steps"] = [step.latex() if as_latex else str(step) for step in form.steps]
        lines += ["", f"{'' if as_latex else 'start:      '}{form.start(latex=as_latex)}"]
        lines += data["steps"]
    if matrix:
        data["matrix"], data["elements"] = form.matrix.tolist(), form.elements
        rows = ((name, *row) for name, row in zip(form.elements, data["matrix"], strict=True))
        lines += ["", *aligned(rows, right=True)]
    if probability:
        style = "latex" if as_latex else "text"
        formula = formula_document(form.probability, form.event.network, letter, style, budget)
        data |= formula.data
        lines += ["", *formula.lines]
    return Document(data, lines)


def formula_document(
    expression: sympy.Expr, network: Network, letter: str, style: str, budget: Budget
) -> Document:
    """A formula as "text", "latex" or "python", and what its symbols stand for."""
    elements: dict[str, list[str]] = defaultdict(list)
    for name, value in symbols(network).items():
        for symbol in value.free_symbols:
            elements[str(symbol)].append(name)
    from symrel.analysis.printing import latex_source, python_source

    python = python_source(expression, budget)
    data = {
        "formula": python,
        "symbols": {symbol: names[0] for symbol, names in elements.items() if len(names) == 1},
        "shared_symbols": {symbol: names for symbol, names in elements.items() if len(names) > 1},
    }
    if style == "latex":
        typeset = latex_source(expression, latex_names(network), budget)
        return Document({**data, "latex": typeset}, [f"{letter} = {typeset}"])
    if style == "python":
        return Document(data, [python])
    used = set(map(str, expression.free_symbols))
    renamed = [
        (symbol, f"is the probability of {names[0]}")
        for symbol, names in elements.items()
        if symbol in used and len(names) == 1 and symbol != f"p_{names[0]}"
    ]
    return Document(data, [f"{letter} = {python}", *([""] if renamed else []), *aligned(renamed)])
