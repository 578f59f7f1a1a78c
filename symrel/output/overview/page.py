"""A report as one HTML page that needs nothing else: MathML for formulas, inline SVG for plots."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial
from html import escape
from importlib.resources import files

import symrel.plot as plot
from symrel import __version__
from symrel.analysis.importance.importance import ranked_by
from symrel.analysis.overview.report import Report
from symrel.events.event import is_of_graph
from symrel.events.supply import as_load
from symrel.events.weighted import as_sum
from symrel.limits import Budget, Limits
from symrel.model.places import shown_names
from symrel.model.system import is_once, top_event
from symrel.notation.glossary import terms_of
from symrel.notation.tables import Table
from symrel.notation.text import printable
from symrel.notation.views import tables_of
from symrel.output.overview.answer import answer, whole_of
from symrel.output.overview.markup import figure, formula, key, paragraph, table, text
from symrel.output.overview.tables import (
    causes_table,
    crowd_of,
    detail_rows,
    fixes_table,
    likeliest_table,
    missing_rows,
    parts_tables,
    purchase_table,
    same_p,
)
from symrel.output.sums import noun_of
from symrel.output.supply import not_modelled
from symrel.plot import canvas
from symrel.plot.blocks import natural_size
from symrel.plot.networks import Shades, drawn, size_for

# The page may load nothing and run nothing, whatever a name in it holds.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_PLOT_SECONDS = 5
_CAUSES, _FIXES, _SMALL_NETWORK = 8, 5, 12
_MARKED_SHARE = 0.02
_R_OF_P = '<mi>R</mi><mo stretchy="false">(</mo><mi>p</mi><mo stretchy="false">)</mo><mo>=</mo>'

_SHARES = (
    "A share is the part of {} that would go if this element never failed. Two failures "
    "that are needed together count for both, so the shares need not add up to 100%. A single "
    "point of failure breaks the service alone."
)
_SAVINGS = (
    "A second link or a "
    "standby is as good as the first, and a new link is like the two that it bypasses, for its "
    "length if that is known. p is the probability that it works."
)
_SPARES = (
    "A standby is a "
    "second unit, as good as the first and independent of it. p is the probability that one of the "
    "two works."
)
_ALONE = "Each saving {}holds if that fix alone is made: they do not add up."
_PROTECTING = "To protect an element is to keep it at its own p through every scenario."
_HALVING = "Each halves the q of one element. p is then the probability that it works."
_UNIT_COSTS = "No candidates were given, so each of these fixes is taken to cost 1."
_OFFERS = "Each saving holds if that candidate alone is bought: they do not add up."
_BLOCKS = (
    "It works while working blocks make a way from one end to the other. A name that recurs is one "
    "component."
)
_CUTS = (
    "A minimal cut is a set of basic events that together bring about the top event, and of which "
    "none can be spared. Its probability is the product of theirs."
)
_GATES = "Each gate is true if so many of the inputs below it are. A name that recurs is one event."
_SAME_H = (
    "Suppose that every element fails with the same small probability h, in place of its own. "
    "The unreliability Q then comes close to its leading term:"
)
_OWN_H = (
    "Suppose that each element fails with a·h^c, by its own coefficient a and exponent c, where h "
    "is a small number. The unreliability Q then comes close to its leading term:"
)
_SAME_P = "If {}, the reliability is exactly:"
_EXACT = (
    "R and Q are each a sum over disjoint cases, with a relative error below 1e-12. Elements fail "
    "independently{}. {}The method is {}."
)
_GIVEN = ", within each scenario"
_GROUPS = ", apart from shared-risk groups"


def page(result: Report, title: str, inputs: Mapping[str, str], limits: Limits) -> bytes:
    """The page of a report. `inputs` says what it was made from."""
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<link rel="icon" href="data:,">',
        f"<title>{escape(printable(title))}</title>",
        f"<style>\n{style}</style>\n</head>\n<body>",
        f"<h1>{text(title)}</h1>",
        *_conclusion(result),
        *_map(result),
        *_details(result, inputs),
        *_mathematics(result, Budget(limits)),
        f"<footer>Made by symrel {__version__}.</footer>\n</body>\n</html>\n",
    ]
    return "\n".join(lines).encode(errors="backslashreplace")


def _conclusion(result: Report) -> Iterator[str]:
    verdict = {True: "met", False: "unmet", None: "open"}[result.meets]
    yield f'<section class="answer {verdict}">{"".join(map(paragraph, answer(result)))}</section>'
    if not (result.values or result.estimate or result.bounds):
        yield paragraph(result.left_out["reliability"], "note")
    if result.causes:
        yield f"<h2>What causes {whole_of(result)}</h2>"
        yield table(causes_table(result, _CAUSES), "causes") + paragraph(
            _SHARES.format(whole_of(result)), "key"
        )
    elif not result.values and (found := result.asymptotics) and found.dominant:
        yield f"<h2>Where the {'network' if result.event.atoms else 'system'} is weakest</h2>"
        yield paragraph(
            "There is no exact value to share out. By the structure alone, these elements lie in "
            "the smallest sets whose failure breaks the service."
        )
        weakest = _with_shown_names(tables_of(found)[1], result)
        yield table(Table([row[:-1] for row in weakest.rows], ("element", *weakest.header[1:-1])))
    if result.cuts:
        yield "<h2>The likeliest cuts</h2>"
        yield table(likeliest_table(result, len(result.cuts))) + paragraph(_CUTS, "key")
    if result.fixes:
        yield "<h2>What would help most</h2>"
        yield table(fixes_table(result, _FIXES)) + paragraph(_about_fixes(result), "key")
    if result.purchase:
        yield "<h2>What to buy</h2>" + table(purchase_table(result))
        yield "" if result.has_candidates else paragraph(_UNIT_COSTS, "key")
    for title, own in zip(
        ("In each scenario", "Who is hit most"), parts_tables(result), strict=True
    ):
        yield f"<h2>{title}</h2>{table(own, 'wide')}" if own.rows else ""


def _with_shown_names(elements: Table, result: Report) -> Table:
    names = shown_names(result.event.system)
    return elements._replace(rows=[(names[name], *rest) for name, *rest in elements.rows])


def _about_fixes(result: Report) -> str:
    total = as_sum(result.event)
    if result.has_candidates:
        return _OFFERS
    start = _ALONE.format("" if is_once(total.system) else "is for a year, and ")
    if total.scenarios or total.switching:
        return f"{start} {_PROTECTING if total.scenarios else _HALVING}"
    return f"{start} {_SAVINGS if total.atoms else _SPARES}"


def _main_causes(result: Report) -> list[str]:
    """Those in the table, and whatever ties with one of them; but no crowd, nor what lies below."""
    crowd = crowd_of(result)
    causes = result.causes[: result.causes.index(crowd[0]) if crowd else None]
    if not (shown := causes[:_CAUSES]):
        return []
    least = 0.999 * (shown[-1].criticality or 0) - 2 * (shown[-1].criticality_error or 0)
    least = max(least, _MARKED_SHARE * (shown[0].criticality or 0))
    return [element.name for element in causes if (element.criticality or 0) >= least]


def _map(result: Report) -> Iterator[str]:
    total = as_sum(result.event)
    is_tree, event = bool(top_event(total.system)), total.services[0].event
    yield f"<h2>The {'tree' if is_tree else 'network' if total.atoms else 'system'}</h2>"
    if not canvas.is_available():
        yield paragraph("The plots need Matplotlib: pip install 'symrel[plot]'.", "note")
    marked, name, caption = _main_causes(result), "main cause", "The main causes are in colour."
    if result.causes and not marked:
        caption = "No cause stands out from the others."
    elif not marked:
        marked, name = list(result.asymptotics.dominant if result.asymptotics else ()), "weakest"
        caption = "The weakest elements are in colour." if marked else ""
    if len(total.services) == 1 and not is_of_graph(event):
        drawing = partial(plot.system, event, marked=marked)
        yield figure(
            drawing, f"{_GATES if is_tree else _BLOCKS} {caption}", natural_size(event), "blocks"
        )
    if total.atoms and total.network:
        shades, size = _shades(result), size_for(total.network)
        drawing = partial(drawn, total, marked, name, shades=shades, names_marked=True)
        size = canvas.CHART if result.summary.nodes <= _SMALL_NETWORK and not shades else size
        if shades:
            caption = "The darker a load, the worse off it is." + (
                " The main causes are blue." if marked else ""
            )
        yield figure(drawing, caption or "The network.", size)


def _shades(result: Report) -> Shades | None:
    """Each load's Q."""
    total = as_sum(result.event)
    loads = [as_load(own.event) for own in total.services]
    if len(result.services) < 2 or noun_of(total) != "load" or None in loads:
        return None
    pairs = zip(filter(None, loads), result.services, strict=True)
    return {load.node: float(own.unreliability) for load, own in pairs}


def _details(result: Report, inputs: Mapping[str, str]) -> Iterator[str]:
    system = result.event.system
    terms = terms_of("page", is_tree=bool(top_event(system)), is_once=is_once(system))
    yield "<h2>Details</h2>"
    facts = Table(detail_rows(result))
    missing = [(name, f"Left out. {reason}") for name, reason in missing_rows(result)]
    yield table(Table([*facts.rows, *missing])) + key(facts, terms=terms)
    if (values := result.values) and not as_sum(result.event).switching:
        yield paragraph(
            _EXACT.format(
                (_GROUPS if result.summary.groups else "") + (_GIVEN if result.scenarios else ""),
                "" if values.is_once else "A year has 365 days. ",
                values.method,
            ),
            "key",
        )
    if as_sum(result.event).switching:
        yield paragraph(" ".join(not_modelled(True, is_once(system))), "key")
    if result.importance and result.causes:
        yield "<h3>Each element</h3>"
        if result.causes[0] not in crowd_of(result):
            chart = partial(plot.importance, result.importance, measure="criticality")
            yield figure(chart, "The elements with the greatest shares.", canvas.RANKING)
        measures = tables_of(ranked_by(result.importance, "criticality"))[1]
        measures = _with_shown_names(measures, result)
        if not measures.header[-1]:
            measures = Table([row[:-1] for row in measures.rows], measures.header[:-1])
        yield table(measures, "wide") + key(measures, terms=terms)
    yield "<h3>Input</h3>"
    yield table(Table(list(inputs.items())))


def _mathematics(result: Report, budget: Budget) -> Iterator[str]:
    found = result.asymptotics if result.asymptotics and result.asymptotics.cut_count else None
    if found or result.polynomial:
        yield "<h2>Mathematics</h2>"
    if found:
        yield "<h3>Leading term</h3>" + paragraph(_SAME_H if found.powers.are_plain else _OWN_H)
        yield formula("<mi>Q</mi><mo>∼</mo>", "h", found.term.terms)
        facts, shares, _ = tables_of(found)
        facts = Table(facts.rows[1:])
        yield table(facts) + table(_with_shown_names(shares, result)) + key(facts, shares)
        curve = partial(plot.asymptote, found, limits=budget.part(_PLOT_SECONDS).limits)
        yield figure(curve, "The leading term, and the exact Q where that is quick.")
    if result.polynomial:
        yield "<h3>Reliability polynomial</h3>" + paragraph(_SAME_P.format(same_p(result)))
        terms = [(Fraction(n), c) for n, c in enumerate(result.polynomial.coefficients) if c]
        yield formula(_R_OF_P, "p", terms)
        yield figure(partial(plot.polynomial, result.polynomial), "R as a function of p.")
