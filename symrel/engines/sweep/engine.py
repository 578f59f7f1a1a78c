"""The sweep as an engine."""

from functools import partial

from symrel.algebra.base import Algebra, Weight
from symrel.engines.sweep.pieces import Piece, Question, link_pieces, node_piece
from symrel.engines.sweep.schedule import schedule
from symrel.engines.sweep.table import Table
from symrel.events.base import Event
from symrel.limits import Budget
from symrel.structure.growth import rows_at
from symrel.structure.order import find_order

# The verdicts on all goals, two bits each, must fit one word.
MAX_GOALS = 32


def by_sweep(event: Event, algebra: Algebra, budget: Budget) -> Weight:
    """Sweep the links in a good order. The cost is exponential in the frontier's width alone."""
    question = Question(event, budget)
    if len(question.goals) > MAX_GOALS:
        budget.refuse(
            f"The event combines {len(question.goals)} connections, and the sweep has a fixed "
            f"limit of {MAX_GOALS}. The method 'mvi' has none."
        )
    pieces = list(link_pieces(question, algebra))
    linked = {node for piece in pieces for node in piece.nodes}
    isolated = (node for node in range(question.graph.node_count) if node not in linked)
    pieces += (Piece((node,), {}, algebra.one) for node in isolated)
    order = find_order([piece.nodes for piece in pieces], budget, _row_cost(question, algebra))
    steps = schedule(question, [pieces[i] for i in order], partial(node_piece, question, algebra))
    table = Table(question, steps, algebra, budget)
    work = [rows_at(len(step.departures)) for step in steps]
    done, whole = 0.0, sum(work)
    for step, share in zip(steps, work, strict=True):
        table.advance(step, done / whole)
        done += share
    return Weight(table.answers[True], table.answers[False], table.total)


def _row_cost(question: Question, algebra: Algebra) -> float:
    """How much dearer this sweep is than one for all terminals in floats."""
    marks = 1 if all(question.spanning) else 4
    down = 5 if any(map(question.can_be_down, range(question.graph.node_count))) else 1
    return marks * down * (10 if algebra.dtype is object else 1)
