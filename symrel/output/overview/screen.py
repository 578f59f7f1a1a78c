"""A report on one screen: the answer, its causes and fixes, the details, and the mathematics."""

from __future__ import annotations

from textwrap import wrap

from symrel.analysis.overview.report import Report
from symrel.events.weighted import as_sum
from symrel.model.places import with_places
from symrel.model.system import is_once
from symrel.notation.polynomials import powers_text
from symrel.notation.tables import Table
from symrel.notation.text import shortened
from symrel.notation.views import Records, records_of, tables_of
from symrel.output.overview.answer import answer
from symrel.output.overview.tables import (
    causes_table,
    detail_rows,
    fixes_table,
    likeliest_table,
    missing_rows,
    parts_tables,
    purchase_table,
    same_p,
)
from symrel.output.supply import not_modelled

_CAUSES, _FIXES, _DOMINANT = 5, 3, 3
_WIDTH, _VALUE_WIDTH, _LONGEST_POLYNOMIAL = 100, 82, 60
_LONGEST_CELLS = {"cause": 20, "between": 48, "label": 40, "cut": 44, "best fixes": 72}


@tables_of.register(Report)
def screen(result: Report) -> list[Table]:
    """The tables, in the order in which a reader needs them."""
    rows = detail_rows(result) + _mathematics(result)
    rows += ((name, f"left out. {reason}") for name, reason in missing_rows(result))
    if as_sum(result.event).switching:
        rows.append(("model", " ".join(not_modelled(True, is_once(result.event.system)))))
    details = [
        ("" if number else name, line)
        for name, text in rows
        for number, line in enumerate(_wrapped(text, _VALUE_WIDTH))
    ]
    return [
        Table([(line,) for sentence in answer(result) for line in _wrapped(sentence, _WIDTH)]),
        _narrowed(causes_table(result, _CAUSES)),
        _narrowed(likeliest_table(result, _CAUSES)),
        _narrowed(fixes_table(result, _FIXES)),
        purchase_table(result),
        *(own._replace(rows=own.rows[:_CAUSES]) for own in parts_tables(result)),
        Table(details),
    ]


def _mathematics(result: Report) -> list[tuple[str, str]]:
    rows = []
    if (found := result.asymptotics) and found.cut_count:
        plain = "if every element fails with the same small probability h"
        meaning = (
            plain if found.powers.are_plain else "if each element fails with a*h^c, for small h"
        )
        rows.append(("leading term", f"Q ~ {found.term}, {meaning}"))
        if found.dominant and not result.causes:
            names = with_places(result.event.system, found.dominant[:_DOMINANT])
            rest = len(found.dominant) - _DOMINANT
            rows.append(
                ("in least cuts", ", ".join(names) + (f" and {rest:,} more" if rest > 0 else ""))
            )
    if result.polynomial:
        text = powers_text(result.polynomial.coefficients, "p")
        if len(text) <= _LONGEST_POLYNOMIAL or not result.causes:
            rows.append(("polynomial", f"R(p) = {text}, if {same_p(result)}"))
    return rows


def _wrapped(text: str, width: int) -> list[str]:
    # A probability such as 1 - 2e-24 is one number.
    lines = wrap(
        text.replace("1 - ", "1\0-\0"), width, break_long_words=False, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines] or [""]


def _narrowed(table: Table) -> Table:
    most = [_LONGEST_CELLS.get(title, _WIDTH) for title in table.header]
    return table._replace(rows=[tuple(map(shortened, row, most)) for row in table.rows])


@records_of.register(Report)
def _report_records(result: Report) -> Records:
    whole = {"reliability": result.reliability, "unreliability": result.unreliability}
    return Records([vars(result.summary) | whole])
