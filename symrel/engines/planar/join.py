"""Joining the links of a planar core into one piece: its weight for each partition of its rim."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symrel.algebra.base import Algebra
from symrel.engines.planar.patterns import patterns
from symrel.engines.planar.script import script
from symrel.engines.planar.transfer import Transfer
from symrel.engines.sweep.pieces import Outcome, Piece, Problem, link_weight, possible, survival
from symrel.limits import Budget
from symrel.structure.graph import components
from symrel.structure.ordering.curve_search import Route
from symrel.structure.ordering.medial import Medial


@dataclass(frozen=True)
class Drawing:
    """A core's links in the plane, with any made-up ones last, and the route through them."""

    medial: Medial
    route: Route


def by_pairings(
    drawing: Drawing, problem: Problem, spanning: bool, algebra: Algebra, budget: Budget
) -> Piece:
    """Join mere links and pendants. Inner nodes are all terminals if `spanning`, and else none."""
    links = [piece for piece in problem.pieces if len(piece.nodes) == 2]
    failures = filter(None, (problem.sites[node].failure for node in problem.inner_nodes()))
    others = [*(piece for piece in problem.pieces if len(piece.nodes) != 2), *failures]
    # A piece can lose the goal by itself. The table covers the cases in which none does.
    spare = algebra.all_of((survival(piece, algebra) for piece in others), budget)
    whole = algebra.all_of([spare, *(survival(piece, algebra) for piece in links)], budget)
    steps, line = script(drawing.medial, drawing.route.links)
    transfer = Transfer(steps, budget, loses=spanning)
    nodes = [drawing.medial.node_beside(port) for port in line]
    joins = list(_partitions(nodes, problem.kept)) if len(problem.kept) > 1 else [()]
    weights = algebra.vector([share for link in links for share in link_weight(link, algebra)])
    found = algebra.call(transfer, [weights], (len(joins) + 1, transfer.rows))
    *rest, lost = algebra.scalars(found)
    outcomes = [(Outcome(j), weight * spare.up) for j, weight in zip(joins, rest, strict=True)]
    outcomes.append((Outcome(lost=1), whole.down + lost * spare.up))
    return Piece(problem.kept, ((0, possible(outcomes)),), whole.total, problem.goals())


def _partitions(nodes: list[int], kept: Sequence[int]) -> Iterator[tuple[tuple[int, int], ...]]:
    """For each pairing of strands that run beside these nodes, the kept nodes that it joins."""
    places = [kept.index(node) for node in nodes]
    _, _, partners, spans, _ = patterns(len(nodes))
    for pairing in partners[:, spans[0]].T.tolist():
        blocks = components(len(kept), zip(places, (places[p] for p in pairing), strict=True))
        yield tuple((least, place) for place, least in enumerate(blocks) if least != place)
