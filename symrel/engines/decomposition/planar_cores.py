"""The candidate for a core whose links can be drawn in the plane."""

from collections.abc import Iterator

from symrel.engines.decomposition.candidates import Setting
from symrel.engines.decomposition.costs import Cost
from symrel.engines.decomposition.parts import Kind, Part
from symrel.engines.planar.join import Drawing
from symrel.structure.ordering.curve_search import CurveSearch
from symrel.structure.ordering.medial import Medial, medial_graph

# The table becomes a piece with an outcome for each partition of the keys.
_MOST_KEYS = 6
_HUB = -1


class Planar:
    """A core's mere links as one planar part on its `keys`, beside the `rest` of its children."""

    def __init__(
        self, setting: Setting, part: Part, rest: list[Part], medial: Medial, slowdown: float
    ) -> None:
        self._slowdown = slowdown
        self._prices, self._part, self._rest, self._medial = setting.prices, part, rest, medial
        spared = [link for link, ends in enumerate(medial.ends) if _HUB in ends]
        self._search = CurveSearch(medial, spared, setting.budget)

    @property
    def cost(self) -> Cost:
        """That of the best route so far."""
        return self._prices.planar(len(self._medial.ends), self._search.route)

    @property
    def seconds(self) -> float:
        return self._slowdown * self.cost.seconds

    def improve(self, share: float, seconds: float) -> None:
        """Search on, for a share of the route's time and at most so many seconds."""
        self._search.improve(self._prices.entry_seconds, share, seconds)

    def adopt(self, core: Part) -> tuple[Part, Cost]:
        self._part.drawing = Drawing(self._medial, self._search.route)
        core.children = [self._part, *self._rest]
        return self._part, self.cost


def planar(setting: Setting, core: Part, slowdown: float) -> Planar | None:
    """None unless the keys, the nodes whose partition must be known, lie around one face."""
    has_matrices = setting.algebra.fills_matrices or setting.algebra.calls_fill_matrices
    if len(setting.question.goals) > 1 or not has_matrices:
        return None
    spanning = setting.question.spanning[0]
    inside, rest = list[Part](), list[Part]()
    for child in core.children if spanning else _opened(core.children):
        is_plain = len(child.nodes) in (1, 2) and (spanning or not child.held)
        (inside if is_plain else rest).append(child)
    ends = [child.nodes for child in inside if len(child.nodes) == 2]
    nodes = dict.fromkeys(node for pair in ends for node in pair)
    rest += (child for child in inside if child.nodes[0] not in nodes)
    inside = [child for child in inside if child.nodes[0] in nodes]
    shared = {*core.nodes, *(node for child in rest for node in child.nodes)}
    keys = [node for node in nodes if node in shared or (setting.held[node] and not spanning)]
    if len(keys) > _MOST_KEYS or any(setting.sites[node].can_be_down for node in nodes):
        return None
    # A made-up node with a link to each key holds them on the frontier to the end.
    medial = medial_graph([*ends, *((_HUB, key) for key in keys if len(keys) > 1)])
    if medial is None:
        return None
    keys = keys or [ends[0][0]]
    held = sum(child.held for child in inside)
    held += sum(setting.held[node] for node in nodes if node not in keys)
    part = Part(Kind.PLANAR, tuple(keys), held, inside, sum(child.size for child in inside))
    return Planar(setting, part, rest, medial, slowdown)


def _opened(children: list[Part]) -> Iterator[Part]:
    """With the reductions around terminals undone: a terminal is one key, and its link two."""
    stack = children[::-1]
    while stack:
        child = stack.pop()
        if child.held and len(child.nodes) == 2 and child.kind in (Kind.SERIES, Kind.PARALLEL):
            stack += child.children
        else:
            yield child
