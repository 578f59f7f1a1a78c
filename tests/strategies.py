"""Small networks of every odd kind, and events on them."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import combinations
from operator import and_

from hypothesis import assume, settings, strategies as st

import symrel as sr
from tests.oracle import Case, TruthTable, connection_vector

probabilities = st.sampled_from(
    [Fraction(text) for text in ("0.9", "1/3", "0.5", "0.75", "0.999999999999", "1e-9", "1", "0")]
)


@st.composite
def cases(draw, max_elements=10):
    """Multigraphs with loops, isolated nodes and failing nodes; most are connected."""
    rng = draw(st.randoms(use_true_random=True))
    nodes = [f"n{number}" for number in range(rng.choice([1, 2, 3, 4, 4, 5, 5, 6, 6, 7]))]
    failing = rng.sample(nodes, min(len(nodes), max_elements, rng.choice([0, 0, 1, 2, 3, 4])))
    tree = [(node, rng.choice(nodes[:number])) for number, node in enumerate(nodes) if number]
    ends = [link for link in tree if rng.random() < 0.95][: max_elements - len(failing)]
    room = max_elements - len(failing) - len(ends)
    for _ in range(max(rng.randint(0, room), rng.randint(0, room))):
        ends.append(tuple(rng.choices(nodes, k=2)))
    rng.shuffle(ends)
    rng.shuffle(nodes)
    links = tuple((f"e{n}", u, v, draw(probabilities)) for n, (u, v) in enumerate(ends, 1))
    return Case(tuple(nodes), links, {node: draw(probabilities) for node in failing})


@st.composite
def glued_cases(draw):
    """Cliques glued at one, two or three nodes, so that cores and cuts survive the reductions."""
    rng = draw(st.randoms(use_true_random=True))
    nodes, ends = [], []
    for size in rng.choice([(4, 4), (4, 4, 4), (5, 4), (5, 5), (4, 4, 3), (6,), (4, 4, 4, 4)]):
        shared = rng.sample(nodes, min(len(nodes), rng.choice([1, 2, 2, 2, 3])))
        fresh = [f"n{len(nodes) + number}" for number in range(size - len(shared))]
        nodes += fresh
        pairs = combinations(shared + fresh, 2)
        ends += (pair for pair in pairs if pair[1] in fresh and rng.random() < 0.97)
    failing = rng.sample(nodes, rng.choice([0, 1, 2, 3]))
    rng.shuffle(ends)
    rng.shuffle(nodes)
    links = tuple((f"e{n}", u, v, Fraction(rng.randint(1, 6), 7)) for n, (u, v) in enumerate(ends))
    return Case(tuple(nodes), links, {node: Fraction(rng.randint(1, 4), 5) for node in failing})


@st.composite
def terminal_sets(draw, case):
    rng = draw(st.randoms(use_true_random=True))
    size = rng.choice([None, None, 1, 2, 2, 2, 3, 3, 4])
    return size and rng.sample(case.nodes, min(size, len(case.nodes)))


@st.composite
def connections(draw, max_elements=10):
    case = draw(cases(max_elements))
    return case, draw(terminal_sets(case))


@st.composite
def rich_cases(draw, max_elements=10):
    """Cases that may also have directed links and shared-risk groups."""
    rng = draw(st.randoms(use_true_random=True))
    group_count = rng.choice([0, 0, 1, 2])
    case = draw(cases(max_elements - group_count))
    names, share = [name for name, *_ in case.links], rng.choice([0, 0, 0.5, 1])
    groups = {
        f"g{number}": (draw(probabilities), rng.sample(names, min(len(names), rng.randint(1, 3))))
        for number in range(group_count)
    }
    return replace(case, one_way=frozenset(n for n in names if rng.random() < share), groups=groups)


@st.composite
def streets(draw, max_elements=18):
    """A case with one-way links and opposite arcs, an event of reach, and its truth as a vector."""
    rng = draw(st.randoms(use_true_random=True))
    nodes = [f"n{number}" for number in range(rng.randint(2, 2 + max_elements // 3))]
    choices = [draw(probabilities) for _ in range(2)] + [Fraction(n, 7) for n in range(2, 7)]
    choices = rng.choice([choices, choices, choices[2:], [Fraction("0.999999999")]])
    failing = rng.sample(nodes, min(len(nodes), rng.choice([0, 0, 1, 3])))
    group_count, share = rng.choice([0, 0, 0, 1, 2]), rng.choice([0.3, 0.7, 1])
    room = max_elements - len(failing) - group_count
    ring = list(zip(nodes, nodes[1:] + nodes[:1], strict=True))
    links, one_way = [], {"e0"}
    for u, v in [*ring, *(rng.sample(nodes, 2) for _ in range(rng.randint(room // 3, room)))]:
        links.append((f"e{len(links)}", u, v, p := rng.choice(choices)))
        if rng.random() < share:
            one_way.add(links[-1][0])
            if rng.random() < 0.2:
                links.append((f"e{len(links)}", v, u, rng.choice([p, rng.choice(choices)])))
                one_way.add(links[-1][0])
    names = [name for name, *_ in links[:room]]
    groups = {f"g{n}": (rng.choice(choices), rng.sample(names, 2)) for n in range(group_count)}
    rng.shuffle(nodes)
    node_p = {node: rng.choice(choices) for node in failing}
    case = Case(tuple(nodes), tuple(links[:room]), node_p, frozenset(one_way), groups)
    terminals = rng.sample(nodes, min(len(nodes), rng.choice([2, 2, 3, 4, 5, 99])))
    kind = rng.choice(["reach", "reach", "supply", "strong"])
    if kind == "reach":
        return case, sr.connected(case.network, terminals), connection_vector(case, terminals)
    if kind == "supply":
        sources = rng.sample(nodes, 2)
        event = sr.supplied(case.network, sources, terminals[1:])
        return case, event, connection_vector(case, terminals[1:], sources)
    truth = reduce(and_, (connection_vector(case, None, [node]) for node in nodes))
    return case, sr.strongly_connected(case.network), truth


def _supplied(case, loads, rng):
    sources = rng.sample(case.nodes, min(len(case.nodes), rng.choice([1, 2, 2, 3])))
    loads = loads or [node for node in case.nodes if node not in sources] or sources
    inward = rng.random() < 0.3
    event = sr.supplied(case.network, sources, loads, to_sources=inward)
    return event, partial((case.turned() if inward else case).supplies, sources, loads)


@st.composite
def supplies(draw, max_elements=10):
    """A case with no directions, an event of supply on it, and its truth table."""
    case = replace(draw(cases(max_elements) | rich_cases(max_elements)), one_way=frozenset())
    rng = draw(st.randoms(use_true_random=True))
    event, holds = _supplied(case, draw(terminal_sets(case)), rng)
    return case, event, TruthTable(case.p, holds)


@st.composite
def atoms(draw, case, rich):
    """A connection, or if `rich` any other kind of atom; and its test."""
    terminals = draw(terminal_sets(case))
    kinds = ["plain", "hops", "restored", "supplied", "carried"] if rich else ["plain"]
    kind, rng = draw(st.sampled_from(kinds)), draw(st.randoms(use_true_random=True))
    if kind == "supplied":
        return _supplied(case, terminals, rng)
    if kind == "carried" and len(case.nodes) > 1:
        sizes = rng.choice([[1, 2, 3], [Fraction(1, 3), Fraction(5, 2), 1], [1, 2, 1000.5]])
        capacities = {name: Fraction(rng.choice(sizes)) for name, *_ in case.links}
        ends, demand = case.nodes[:2], rng.choice([1, 2, Fraction(5, 2), 3, 4])
        if rng.random() < 0.4:
            more, inward = case.nodes[2 : rng.choice([2, 3, 4])], rng.random() < 0.5
            feed = {"sources": [ends[0], *more], "to_sources": inward}
            holds = (case.turned() if inward else case).carries
            event = sr.carried(case.network, ends[1:], demand, capacities, **feed)
            return event, partial(holds, *ends, demand, capacities, more=more)
        event = sr.carried(case.network, ends, demand, capacities)
        return event, partial(case.carries, *ends, demand, capacities)
    if kind == "restored" and len(case.nodes) > 1:
        ends, count = case.nodes[:2], draw(st.sampled_from([1, 2, 2, 3]))
        return sr.restored(case.network, ends, count), partial(
            case.has_disjoint_routes, *ends, count
        )
    max_hops = draw(st.sampled_from([0, 1, 2, 2, 3, 3])) if kind == "hops" else None
    event = sr.connected(case.network, terminals, max_hops=max_hops)
    return event, partial(case.connects, terminals, max_hops=max_hops)


@st.composite
def events(draw, max_elements=9, monotone=False, rich=False):
    """A case, an atom or a combination of several on it, and its truth table."""
    case = draw((rich_cases if rich else cases)(max_elements))

    def build(depth):
        if depth and draw(st.booleans()):
            (a, holds_a), (b, holds_b) = build(depth - 1), build(depth - 1)
            if draw(st.booleans()):
                event, holds = a & b, lambda state: holds_a(state) and holds_b(state)
            else:
                event, holds = a | b, lambda state: holds_a(state) or holds_b(state)
        else:
            event, holds = draw(atoms(case, rich))
        if not monotone and draw(st.booleans()):
            return ~event, lambda state: not holds(state)
        return event, holds

    event, holds = build(2)
    table = TruthTable(case.p, holds)
    # Up to half of all these events are certain or impossible, and a few of those are enough.
    is_constant = len(table.true) in (0, len(table.states))
    assume(not is_constant or draw(st.randoms(use_true_random=True)).random() < 0.25)
    return case, event, table


@st.composite
def systems(draw, monotone=False, with_network=None, max_components=6):
    """Each element's p, gates on components and perhaps on a network, and their truth table."""
    rng = draw(st.randoms(use_true_random=True))
    with_network = rng.random() < 0.5 if with_network is None else with_network
    case = draw(rich_cases(5)) if with_network else None
    count = rng.randint(1, 3) if case else rng.randint(2, max_components)
    p = {f"c{number}": draw(probabilities) for number in range(count)}
    p = {name: rng.choice([own, Fraction(rng.randint(1, 9), 10)]) for name, own in p.items()}
    made = [(sr.component(name, p[name]), lambda state, name=name: name in state) for name in p]
    if case:
        p |= case.p
        made += (draw(atoms(case, rng.random() < 0.3)) for _ in range(rng.randint(1, 3)))
        for name in rng.sample(sorted(case.p), min(len(case.p), rng.choice([0, 1, 2]))):
            made.append((sr.works(case.network, name), lambda state, name=name: name in state))
        if rng.random() < 0.2:
            made.append((sr.strongly_connected(case.network), case.is_strong))
        if rng.random() < 0.3 and not (monotone or case.one_way):
            made.append((sr.residual(case.network), case.is_residual))

    def gate(parts):
        signs = [monotone or rng.random() < 0.75 for _ in parts]
        least = rng.choice([1, len(parts), rng.randint(1, len(parts))])
        pairs = list(zip(parts, signs, strict=True))
        event = sr.at_least(least, [part if sign else ~part for (part, _), sign in pairs])
        return event, cache(lambda s: sum(holds(s) == sign for (_, holds), sign in pairs) >= least)

    unused = made.copy()
    for _ in range(rng.randint(0, 6)):
        parts = rng.choices(made, k=rng.randint(2, 3))
        made.append(gate(parts))
        unused = [*(own for own in unused if own not in parts), made[-1]]
    event, holds = gate(unused)
    names = [element.name for element in event.system.elements]
    return p, event, TruthTable(names, holds)


def monotone_events(max_elements):
    """Those that the sweep takes, and those of every kind."""
    rich = events(max_elements, monotone=True, rich=True)
    return events(max_elements, monotone=True) | rich | supplies(max_elements)


def examples(in_ci):
    """For a test that CI runs on so many examples: its share of those of this run."""
    return max(2, in_ci * settings().max_examples // 80)
