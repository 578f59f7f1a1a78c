"""What a service is, in a clause that names its ends."""

from collections.abc import Iterable

from symrel.events.event import Event
from symrel.events.flow import Carried
from symrel.events.protection.event import Protected
from symrel.events.routed import Reaches, Restored
from symrel.events.supply import Supplied, as_load
from symrel.events.weighted import Subject, Weighted
from symrel.events.whole_graph import Residual, Strong
from symrel.model.network import Network, node_label
from symrel.notation.numbers import exact_text
from symrel.notation.text import counted, shortened
from symrel.output.sums import noun_of, service_ends

_LONGEST_NAME, _LONGEST_EXPRESSION, _MOST_NAMES = 30, 120, 5


def claim(subject: Subject) -> str:
    """What an event says. For a sum, what each of its events does."""
    if isinstance(subject, Weighted):
        return _of_sum(subject)
    text = repr(subject)
    expression = shortened(text[1:-1] if text[0] == "(" else text, _LONGEST_EXPRESSION)
    return (
        own_claim(subject)
        or f"the {'service' if subject.network else 'system'} works: {expression}"
    )


def _of_sum(total: Weighted) -> str:
    events = [own.event for own in total.services]
    if len(events) == 1:
        return claim(events[0])
    noun, feeds = noun_of(total), {(load := as_load(event)) and load.feed for event in events}
    what = {"load": "is supplied", "demand": "is served", "event": "holds"}[noun]
    if noun == "load" and len(feeds) == 1 and (feed := feeds.pop()) and total.network:
        sources = _names(total.network, feed.sources, "or")
        what = f"reaches {sources}" if feed.to_sources else f"is supplied from {sources}"
    elif noun == "demand" and None not in feeds:
        what = "has a route between its ends"
    by = (
        f" by {total.measure or 'weight'}"
        if len({own.weight for own in total.services}) > 1
        else ""
    )
    article = "an" if noun == "event" else "a"
    return f"{article} {noun} {what}, averaged over {counted(len(events), noun)}{by}"


def _names(network: Network, nodes: Iterable[int], word: str = "and") -> str:
    records = (network.node_records[node] for node in nodes)
    *names, last = (shortened(node_label(network, node), _LONGEST_NAME) for node in records)
    if len(names) >= _MOST_NAMES:
        names, last = names[: _MOST_NAMES - 1], f"{len(names) + 2 - _MOST_NAMES:,} more"
    return f"{', '.join(names)} {word} {last}" if names else last


def own_claim(event: Event) -> str | None:
    """None for an event that has no words but its expression."""
    if isinstance(event, Residual):
        return "some node works, and all those that do are connected"
    if isinstance(event, Strong):
        return f"each of the {len(event.terminals):,} nodes reaches every other"
    if (network := event.network) is None or not (ends := service_ends(event)):
        return None
    first, last = _names(network, ends[:1]), _names(network, ends[-1:])
    if isinstance(event, Supplied):
        return _supply_claim(event)
    if isinstance(event, Carried):
        first = _names(network, event.sources or ends[:1])
        first, last = (last, first) if event.feed and event.feed.to_sources else (first, last)
        return f"a flow of {exact_text(event.demand)} gets from {first} to {last}"
    if isinstance(event, Protected):
        return f"the service from {first} to {last} works, with {event.scheme} protection"
    if isinstance(event, Restored):
        return f"{event.routes} routes that share nothing lead from {first} to {last}"
    if len(ends) == 1:
        return f"{first} works"
    hops = event.max_hops if isinstance(event, Reaches) else None
    within = "" if hops is None else f" within {counted(hops, 'hop')}"
    is_all = len(ends) == len(network.nodes) > 2
    if network.directed:
        others = f"all {len(ends) - 1:,} other nodes" if is_all else _names(network, ends[1:])
        return f"{first} reaches {others}{within}"
    nodes = f"all {len(ends):,} nodes" if is_all else _names(network, ends)
    return f"{nodes} are connected{within}"


def _supply_claim(event: Supplied) -> str:
    network, count = event.network, len(event.terminals)
    sources, is_one = _names(network, event.sources, "or"), count == 1
    loads = f"all {count:,} loads" if count > _MOST_NAMES else _names(network, event.terminals)
    if event.to_sources:
        return f"{loads} {'reaches' if is_one else 'reach'} {sources}"
    return f"{loads} {'is' if is_one else 'are'} supplied from {sources}"
