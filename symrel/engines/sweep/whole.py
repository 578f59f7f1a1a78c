"""A whole network, with the weights of its elements, as the pieces of a problem."""

from collections.abc import Iterator

from symrel.algebra.base import Algebra, Weight
from symrel.engines.sweep.pieces import JOINED, NOTHING, Outcome, Piece, Problem, Site, possible
from symrel.engines.sweep.question import SOURCES, Question
from symrel.structure.graph import Graph, components
from symrel.structure.routes.working_routes import useful_links

_BOTH_WAYS, _FED = Outcome(joins=((0, 1), (1, 0))), Outcome(marks=((0, SOURCES),))


def whole_problem(question: Question, algebra: Algebra) -> Problem:
    """The network with a piece for each link, and an empty one for each node that has no other.

    Links that cannot work or help are deleted, and those that cannot fail contracted where no
    end can. A source has a piece that feeds it.
    A group is a node that can fail, and is joined to nothing; a link's piece lies on it too.
    """
    graph, certain = question.graph, Weight(algebra.one, algebra.zero, algebra.one)
    weights = [certain if e is None else algebra.weights[e] for e in graph.link_elements]
    reach, useful = question.reach, set(range(len(weights)))
    joined = [_BOTH_WAYS if reach and not one_way else JOINED for one_way in graph.one_way]
    welds = (
        (u, v)
        for link, ((u, v), weight) in enumerate(zip(graph.ends, weights, strict=True))
        if not (weight.down or (reach and graph.one_way[link]))
        and graph.node_elements[u] is graph.node_elements[v] is None
        and link not in graph.groups_of
    )
    welded = components(graph.node_count, welds)
    node_of = {group: graph.node_count + place for place, group in enumerate(graph.groups)}
    pieces: list[Piece] = []
    if reach and reach.sources:
        useful = set(useful_links(graph, reach.sources, reach.terminals, None))
        fed = ((0, ((_FED, algebra.one),)),)
        pieces += (Piece((welded[s],), fed, algebra.one, 1 << SOURCES) for s in reach.sources)
        for link, twin in _opposite_twins(graph, weights):
            if link in useful and twin in useful:
                joined[link], joined[twin] = _BOTH_WAYS, NOTHING
    for link, ((u, v), (up, down, total)) in enumerate(zip(graph.ends, weights, strict=True)):
        if welded[u] == welded[v] or not up or link not in useful:
            pieces.append(Piece((welded[u],), (), total))
        else:
            ways = [(NOTHING, down), (joined[link], up)]
            cases = ((0, possible(ways)),) if joined[link].joins else ()
            groups = (node_of[g] for g in graph.groups_of.get(link, ()) if algebra.weights[g].down)
            pieces.append(Piece((welded[u], welded[v], *groups), cases, total))
    sites: dict[int, Site] = {}
    for node, element in enumerate([*graph.node_elements, *graph.groups]):
        goals = 0
        if node < graph.node_count:
            goals = question.goals_of(node) | sites.get(welded[node], Site()).goals
            sites[welded[node]] = Site(goals)
        if element is not None:
            up, down, total = algebra.weights[element]
            lost = goals & ~question.residual
            can_be_down = bool(down) and question.answer(0, lost) is None
            failed = Outcome(down=(0,) if can_be_down else (), lost=lost)
            failure = Piece((0,), ((0, possible([(NOTHING, up), (failed, down)])),), total)
            sites[node] = Site(goals, failure, can_be_down)
    for node, element in question.optional_marks.items():
        marked, unmarked, total = algebra.weights[element]
        effects = [Outcome(needs=(1,)) if reach else Outcome(marks=((0, 0),)), Outcome(lost=1)]
        by_state = enumerate(effects[: 1 + sites[welded[node]].can_be_down])
        marks = tuple((down, ((NOTHING, unmarked), (way, marked))) for down, way in by_state)
        pieces.append(Piece((welded[node],), marks, total, goals=1))
    linked = {node for piece in pieces for node in piece.nodes}
    pieces += (Piece((node,), (), algebra.one) for node in sites if node not in linked)
    complete = (
        0
        if question.optional_marks
        else (1 << len(question.goals) + bool(reach and reach.sources)) - 1
    )
    return Problem(pieces, sites, question.kept, complete)


def _opposite_twins(graph: Graph, weights: list[Weight]) -> Iterator[tuple[int, int]]:
    """Pairs of opposite arcs with equal weights and groups.

    A search from the sources tries only one arc of such a pair: by the time it could try the other,
    it has reached both ends. So the pair is worth one two-way link, which has half the outcomes.
    """
    single: dict[tuple[object, ...], int] = {}
    for link, (u, v) in enumerate(graph.ends):
        if graph.one_way[link]:
            groups = graph.groups_of.get(link, ())
            twin = single.get((v, u, *groups))
            if twin is not None and weights[twin] == weights[link]:
                yield single.pop((v, u, *groups)), link
            else:
                single[u, v, *groups] = link
