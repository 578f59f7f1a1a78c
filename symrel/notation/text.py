"""Names and numbers as text that is safe to show."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from itertools import groupby
from typing import TypeVar

K = TypeVar("K")

# These stand outside \text, where LaTeX and MathJax read them alike.
_LATEX_SPECIALS = {
    **{special: f"\\{special}" for special in "#$%&_{}"},
    **{special: f"{{{special}}}" for special in "<>|"},
    "\\": r"{\backslash}",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
}


def printable(text: str) -> str:
    """The text with its control characters spelled out, so that a terminal cannot obey them."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def latex_text(text: str) -> str:
    r"""The text as it stands, for use inside a LaTeX formula.

    >>> print(latex_text("a_b$"))
    \text{a}\_\text{b}\$
    """
    runs = groupby(printable(text), _LATEX_SPECIALS.__contains__)
    return "".join(
        "".join(map(_LATEX_SPECIALS.__getitem__, run))
        if is_special
        else rf"\text{{{''.join(run)}}}"
        for is_special, run in runs
    )


def integer_text(number: int) -> str:
    """All the digits of an integer; `str` refuses more than 4,300."""
    return str(Decimal(number))


def fraction_text(number: Fraction | Decimal) -> str:
    """A fraction as `a/b`, however long, and also when b is 1."""
    return "/".join(map(integer_text, number.as_integer_ratio()))


def counted(count: int, noun: str) -> str:
    """A count with its noun: `1 link`, `1,200 links`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, most: int) -> str:
    """A long name without its middle, since names often differ only at their ends."""
    half = (most - 3) // 2
    return text if len(text) <= most else f"{text[:half]}...{text[-half:]}"


def listed(names: Iterable[str], most: int = 6, *, are_quoted: bool = True) -> str:
    """The first few names, for a message."""
    shown = [repr(name) if are_quoted else name for name in names]
    rest = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest


def suggestion(wrong: str, known: Iterable[str], most: int = 8) -> str:
    """A sentence that offers the nearest known name, or else the first few."""
    names = list(known)
    by_folded = {name.casefold(): name for name in reversed(names)}
    near = get_close_matches(wrong.casefold(), by_folded, n=1)
    if near:
        return f"Did you mean {by_folded[near[0]]!r}?"
    return f"Choose from {listed(names, most)}." if names else "There is none to choose from."


def aligned(rows: Iterable[Sequence[object]], *, right: bool = False) -> list[str]:
    """Rows of cells as lines with straight columns."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    pad = str.rjust if right else str.ljust
    return ["  ".join(map(pad, row, widths)).rstrip() for row in cells]


def identifiers(wanted: Mapping[K, str], taken: Iterable[str] = ()) -> dict[K, str]:
    """Each name made a Python identifier that differs from the others, and from those `taken`."""
    names = {key: re.sub(r"[^A-Za-z0-9_]", "_", name) for key, name in wanted.items()}
    used, copies = set(taken), Counter[str]()
    # A name that needs no mending has the first claim.
    for key in sorted(names, key=lambda key: names[key] != wanted[key]):
        stem = names[key]
        while names[key] in used:
            copies[stem] += 1
            names[key] = f"{stem}_{copies[stem] + 1}"
        used.add(names[key])
    return names
