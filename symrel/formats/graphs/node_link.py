"""Node-link JSON, as NetworkX and D3 write it."""

import json
import re
from itertools import accumulate
from typing import Any

from symrel.errors import InputError
from symrel.formats.draft import Draft, LinkRecord, NodeRecord, check_nesting, pick
from symrel.formats.options import Options
from symrel.formats.source import Source

_NOT_A_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]+', re.DOTALL)


def parse(source: Source, options: Options) -> Draft:
    """The graph of an object with `nodes`, and `edges` or `links`; or of one in a list of them."""
    document = _load(source)
    graphs = document if isinstance(document, list) else [document]
    if not all(isinstance(g, dict) and ("edges" in g) != ("links" in g) for g in graphs):
        raise InputError(
            f"{source.name} is JSON but not node-link data. It needs an object with the lists "
            '"nodes" and one of "edges" or "links".'
        )
    graph = pick(graphs, _title, options.graph, source.name)
    draft = Draft(directed=_text(graph.get("directed")).lower() in ("true", "1"))
    for number, (item, place) in enumerate(_items(graph, "nodes", source)):
        cells = _cells(item) if isinstance(item, dict) else {"id": _text(item)}
        # D3's nodes may have no id; its links then give their positions.
        draft.nodes.append(NodeRecord(cells.pop("id", str(number)), cells, place))
    for item, place in _items(graph, "edges" if "edges" in graph else "links", source):
        cells = _cells(item) if isinstance(item, dict) else {}
        roles = [str(options.columns.get(role, role)) for role in ("source", "target")]
        if not set(roles) <= cells.keys():
            raise InputError(
                f"{place}: expected an object with {roles[0]!r} and {roles[1]!r}. "
                "Other keys can be named with --column source=KEY --column target=KEY."
            )
        draft.links.append(LinkRecord(cells.pop(roles[0]), cells.pop(roles[1]), cells, place))
        draft.meanings = dict(zip(roles, ("source", "target"), strict=True))
    draft.columns = list(draft.meanings)
    if "nodes" in graph:
        draft.check_declared()
    return draft


def _load(source: Source) -> Any:
    brackets = _NOT_A_BRACKET.sub("", source.text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    check_nesting(max(depths, default=0), source.name)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            repeated = next(key for key in keys if keys.count(key) > 1)
            raise InputError(f"{source.name}: an object has the key {repeated!r} twice. Keep one.")
        return found

    try:
        # Numbers stay text, so that none is rounded.
        return json.loads(
            source.text,
            parse_float=str,
            parse_int=str,
            parse_constant=str,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source.at(error.lineno)}: the JSON is broken ({error.msg}). "
            "Mend it; the file may be truncated."
        ) from None


def _title(graph: dict[str, Any]) -> str:
    about = graph.get("graph")
    return _text(about.get("name") if isinstance(about, dict) else graph.get("name"))


def _items(graph: dict[str, Any], key: str, source: Source) -> list[tuple[Any, str]]:
    items = graph.get(key, [])
    if not isinstance(items, list):
        raise InputError(f"{source.name}: {key!r} must be a list.")
    return [(item, f"{source.name}, {key}[{index}]") for index, item in enumerate(items)]


def _cells(item: dict[str, Any]) -> dict[str, str]:
    if isinstance(position := item.get("pos"), list) and len(position) == 2:
        item = {**item, "pos": None, "x": position[0], "y": position[1]}
    return {key: text for key, value in item.items() if (text := _text(value))}


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(_text, value))})"
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)
