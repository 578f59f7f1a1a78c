"""The lines that explain terms under a table. Their text is that of the manual's glossary."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

_VALUES = "reliability; unreliability; nines; decomposition; truncated-sweep; modules; diagram"
_LEADING_TERM = "h; leading term; exponent f; coefficient k; dominant; gap; region; k'"
_IMPORTANCE = (
    "Birnbaum; criticality; diagnostic; improvement; RAW; RRW; outages a year; "
    "single point of failure"
)
_ESTIMATE = "interval; standard error; certain bounds"
_INDICES = "SAIDI; SAIFI; CAIDI"
_SUMS = "expected unserved; part of the loss"

# By command. Lists of sets and formulas have no table, and are left fit for other programs.
TERMS = {
    "report": f"share; saves; rank; {_ESTIMATE}; {_SUMS}; {_INDICES}",
    "info": "components; blocks; reductions; hardest core; width; forecast",
    "reliability": f"{_VALUES}; {_SUMS}",
    "estimate": f"{_VALUES}; {_ESTIMATE}; runs",
    "polynomial": (
        "R(p); h-vector; average; fixed points; inflection points; Q(q); working states; "
        "failed states; signature; survival signature; multiplicity; mean time to failure; "
        "least p; nines"
    ),
    "bounds": (
        "kruskal-katona; ball-provan; Q; esary-proschan; litvak-ushakov; bonferroni; "
        "first-sets; truncated-sweep; packing"
    ),
    "asymptotics": _LEADING_TERM,
    "importance": f"{_IMPORTANCE}; rank; {_ESTIMATE}; {_SUMS}",
    "frequency": "availability; frequency; mean up time; mean down time; for rare failures",
    "lifetime": "mean time to failure; hazard",
    "supply": f"{_SUMS}; {_INDICES}",
    "pairs": "reliability; unreliability",
    "improve": "R; saves; rank",
    "protect": (
        "unavailability; 1+1; 2:1; 1:2; 2:2; (1:1)^2; route; segment; ring; p-cycle; "
        "unprotected; if independent; fixed"
    ),
    "degrees": "C(k); mean below; mean above",
    "family": "recurrence; generating function; leading term; frequency; state; decay; nines",
    "verify": "imprecise; blind; digits of R",
    "page": (
        f"{_VALUES}; {_ESTIMATE}; {_LEADING_TERM}; {_IMPORTANCE}; saves; rank; {_SUMS}; {_INDICES}"
    ),
}
_ENTRY = re.compile(r"^- `(?P<words>.+?)`(?: \((?P<place>\w+)\))?: (?P<line>.+)\.$", re.MULTILINE)
_WHOLE_WORD = r"(?<![\w'-]){}(?![\w'-])"


@cache
def _lines() -> dict[tuple[str, str | None], str]:
    """By the term, and by the place where it has a meaning of its own."""
    # A wheel holds the page inside the package, and a checkout beside it.
    package = Path(__file__).parent.parent
    page = package / "glossary.md"
    text = (page if page.exists() else package.parent / "docs" / page.name).read_text("utf-8")
    entries = _ENTRY.finditer(text)
    return {(word, e["place"]): e["line"] for e in entries for word in e["words"].split("`, `")}


def terms_of(command: str, *, is_tree: bool = False, is_once: bool = False) -> dict[str, str]:
    """The terms that a command or the "page" may use, each with its line."""
    lines = _lines()
    places = "trees" if is_tree else "once" if is_once else command, command, None
    return {
        term: next(lines[term, place] for place in places if (term, place) in lines)
        for term in filter(None, TERMS.get(command, "").split("; "))
    }


def with_key(lines: Iterable[str], terms: dict[str, str]) -> Iterator[str]:
    """The lines, and under them a line for each of the terms that they use."""
    unseen = {term: re.compile(_WHOLE_WORD.format(re.escape(term))) for term in terms}
    for line in lines:
        yield line
        for term in [term for term, own in unseen.items() if term in line and own.search(line)]:
            del unseen[term]
    by_meaning: dict[str, list[str]] = {}
    for term in (term for term in terms if term not in unseen):
        by_meaning.setdefault(terms[term], []).append(term)
    if by_meaning:
        yield ""
    yield from (f"{', '.join(own)}: {meaning}." for meaning, own in by_meaning.items())
