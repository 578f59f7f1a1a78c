"""What the table must do for each link. None of this depends on states or weights.

The frontier lies on a closed curve, and its strands are held in a line. The table can only act on
the first strands of that line, its *near half*. So when the next link lies elsewhere, the line is
first turned or divided anew.

Four strands meet at a link, and each arrives at a *port*: link x has the ports 4x to 4x + 3, in a
circle. `Medial.mates` gives the port at a strand's other end. The line holds the port that each
strand is heading for. A link takes in those that head for it, and sends out the rest of its four.
"""

from collections.abc import Sequence
from typing import NamedTuple

from symrel.structure.ordering.medial import Medial, turned

# A near half may hold so many strands more than half of them, and a short line lies in it whole.
_EXTRA, _SHORT_LINE = 2, 14


class Move(NamedTuple):
    """A link that takes in some `strands`, from a `position` on. It has two outcomes.

    strands   the line   first outcome                second outcome
    1         grows      a cup at the position        a cup at the next position
    2         stays      a cap, and a cup there       nothing changes
    3         shrinks    a cap at the position        a cap at the next position

    The first outcome is the link's failure if `fails_first`, and else that it works.
    """

    link: int
    strands: int
    position: int
    fails_first: bool


class Divide(NamedTuple):
    """Make the near half so long, after reading the line backwards if `turn`."""

    near: int
    turn: bool = False


class Mirror(NamedTuple):
    """Read each half backwards, which brings the line's two ends to its middle."""


class Step(NamedTuple):
    """A move, and what `then` gets the table ready for the next. `undo` takes that back."""

    move: Move
    width: int
    """The nodes on the frontier after it."""
    then: list[Divide | Mirror]
    undo: list[Divide | Mirror]


def script(medial: Medial, links: Sequence[int]) -> tuple[list[Step], list[int]]:
    """The steps for links in a curve's order, and the ports at which the line ends."""
    # At first the curve crosses one strand twice, which gives the pairing ().
    line = [4 * links[0], medial.mates[4 * links[0]]]
    steps: list[Step] = []
    # `sense` says whether the line runs with the order of the ports, or against it.
    near, sense = 2, 1

    def rearrange(instruction: Divide | Mirror) -> int:
        """Note an instruction, and give the length of the near half after it."""
        steps[-1].then.append(instruction)
        if isinstance(instruction, Mirror):
            steps[-1].undo.insert(0, instruction)
            return near
        steps[-1].undo.insert(0, instruction._replace(near=near))
        return instruction.near

    for link in links:
        places = _places(line, link)
        # The curve is closed, so a link's strands may lie at the two ends of the line.
        if places[-1] - places[0] >= len(places):
            if not 2 <= near <= len(line) - 2:
                near = rearrange(Divide(len(line) // 2))
            rearrange(Mirror())
            line, sense = line[:near][::-1] + line[near:][::-1], -sense
            places = _places(line, link)
        longest = len(line) if len(line) <= _SHORT_LINE else len(line) // 2 + _EXTRA
        if places[-1] >= near or near > longest + 2:
            if turn := places[-1] >= longest:
                line, sense = line[::-1], -sense
                places = _places(line, link)
            near = rearrange(Divide(longest, turn))
        first, strands = line[places[0]], len(places)
        # The corner after an odd port is a node. A cap around a node is the link's failure.
        between = first if sense == 1 else turned(first, -1)
        move = Move(link, strands, places[0], fails_first=between % 2 == 1)
        new = [medial.mates[turned(first, -sense * step)] for step in range(1, 5 - strands)]
        line[places[0] : places[-1] + 1] = new
        near += len(new) - strands
        steps.append(Step(move, len(line) // 2, [], []))
    rearrange(Divide(len(line)))
    return steps, line


def _places(line: list[int], link: int) -> list[int]:
    # The last link has all four strands on the curve, and closes it with the fourth.
    return [place for place, port in enumerate(line) if port >> 2 == link][:3]
