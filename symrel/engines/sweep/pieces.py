"""A network as pieces: parts that are known only by what they do to the nodes at their rim."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from symrel.algebra.base import Algebra, Scalar, Weight
from symrel.bits import mask_of
from symrel.limits import Budget


class Outcome(NamedTuple):
    """What a piece does to its nodes, which it names by their positions in `Piece.nodes`.

    `marks` pairs a position with a goal whose terminals inside the piece reach that node. `met`
    and `lost` are the goals that the piece settles on its own. An outcome that has both met and
    lost a goal is unknown: it stands for the rows that a table has dropped.

    Where links have directions, `joins` are arcs, and `marks` the nodes that a source feeds. Each
    of the `needs` is a mask of positions, of which one must be fed for a target inside.
    """

    joins: tuple[tuple[int, int], ...] = ()
    marks: tuple[tuple[int, int], ...] = ()
    down: tuple[int, ...] = ()
    met: int = 0
    lost: int = 0
    needs: tuple[int, ...] = ()


NOTHING = Outcome()
JOINED = Outcome(joins=((0, 1),))

Outcomes = tuple[tuple[Outcome, Scalar], ...]


class Piece(NamedTuple):
    """A link, a node's failure, or a whole part of the network that has been solved.

    `cases` pairs each set of its nodes that may be down with its outcomes and their weights,
    which sum to `total`. In any other case the piece does nothing. `goals` are those that have
    terminals inside it, and `size` counts the pieces that it was joined from.
    """

    nodes: tuple[int, ...]
    cases: tuple[tuple[int, Outcomes], ...]
    total: Scalar
    goals: int = 0
    size: int = 1

    def outcomes(self, down: int = 0) -> Outcomes:
        """The outcomes when the nodes at these positions are down."""
        for case, outcomes in self.cases:
            if case == down:
                return outcomes
        return ((NOTHING, self.total),)

    def arc_ends(self) -> tuple[int, int]:
        """Where links have directions, the positions that it can lead from, and those it can to."""
        tails = heads = 0
        for outcome in (outcome for _, outcomes in self.cases for outcome, _ in outcomes):
            tails = reduce(or_, outcome.needs, tails | mask_of(a for a, _ in outcome.joins))
            heads |= mask_of(b for _, b in outcome.joins) | mask_of(b for b, _ in outcome.marks)
        return tails, heads


class Site(NamedTuple):
    """A node: the goals that it is a terminal of, and the piece that fails it, if it can fail.

    The piece names no real node. The node `can_be_down` if the question may still be open after
    it has failed.
    """

    goals: int = 0
    failure: Piece | None = None
    can_be_down: bool = False


@dataclass(frozen=True, slots=True)
class Problem:
    """Pieces to be joined into one piece over the nodes `kept`.

    The other nodes belong to the problem, with their failures and their terminals. `complete`
    holds the goals that have no terminal outside it.
    """

    pieces: Sequence[Piece]
    sites: Mapping[int, Site]
    kept: tuple[int, ...]
    complete: int

    def inner_nodes(self) -> list[int]:
        """The nodes that are not kept."""
        nodes = dict.fromkeys(node for piece in self.pieces for node in piece.nodes)
        return [node for node in nodes if node not in self.kept]

    def goals(self) -> int:
        """The goals that have terminals inside."""
        sites = (self.sites[node].goals for node in self.inner_nodes())
        return reduce(or_, (*(piece.goals for piece in self.pieces), *sites), 0)

    def total(self, algebra: Algebra, budget: Budget) -> Scalar:
        """The weight of all the states of all that belongs to the problem."""
        failures = filter(None, (self.sites[node].failure for node in self.inner_nodes()))
        return algebra.product((piece.total for piece in (*self.pieces, *failures)), budget)

    def down_sets(self) -> list[int]:
        """The sets of kept nodes that can be down together, as masks of positions."""
        sets = [0]
        for position, node in enumerate(self.kept):
            if self.sites[node].can_be_down:
                sets += [down | 1 << position for down in sets]
        return sets


def possible(outcomes: Iterable[tuple[Outcome, Scalar]]) -> Outcomes:
    """The outcomes whose weight is not zero."""
    return tuple([pair for pair in outcomes if pair[1]])


def survival(piece: Piece, algebra: Algebra) -> Weight:
    """The weight with which a piece neither loses a goal nor fails its node."""
    outcomes = piece.outcomes()
    bad = [weight for outcome, weight in outcomes if outcome.lost or outcome.down]
    good = [weight for outcome, weight in outcomes if not (outcome.lost or outcome.down)]
    up = sum(good, algebra.zero) if bad else piece.total
    return Weight(up, sum(bad, algebra.zero), piece.total)


def link_weight(piece: Piece, algebra: Algebra) -> Weight:
    """The weights with which a piece on two nodes joins them and does not, if it survives."""
    joins = sum((w for outcome, w in piece.outcomes() if outcome.joins), algebra.zero)
    apart = sum((w for outcome, w in piece.outcomes() if outcome == NOTHING), algebra.zero)
    return Weight(joins, apart, survival(piece, algebra).up)
