"""Graphviz's DOT language."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from symrel.errors import InputError
from symrel.formats.draft import (
    Draft,
    LinkRecord,
    NodeRecord,
    check_count,
    check_nesting,
    filled,
    pick,
    truncated,
)
from symrel.formats.options import Options
from symrel.formats.source import Source

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/|\#[^\n]*)
    |(?P<string>"(?:[^"\\]++|\\.)*+")
    |(?P<mark>--|->|[{}\[\];,=:+<])
    |(?P<word>-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?![\w.])|(?:\w|[^\x00-\x7f])+)""",
    re.DOTALL | re.VERBOSE,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAME, _END = "name", "end"


class _Token(NamedTuple):
    kind: str
    text: str
    offset: int


def parse(source: Source, options: Options) -> Draft:
    """One graph of a DOT file, with chains, subgraphs and default attributes spelled out."""
    graphs = list(_Parser(source).graphs())
    return pick(graphs, lambda graph: graph[0], options.graph, source.name)[1]


def _tokens(source: Source) -> Iterator[_Token]:
    text, offset = source.text, 0
    while offset < len(text):
        match = _TOKEN.match(text, offset)
        if match is None:
            if text.startswith(('"', "/*"), offset):
                raise truncated(source.at_offset(offset), "a string or comment that begins here")
            raise InputError(f"{source.at_offset(offset)}: {text[offset]!r} needs quotes in DOT.")
        token, end = match[0], match.end()
        if token == "<":
            end = _html_end(source, offset)
            yield _Token(_NAME, text[offset + 1 : end - 1], offset)
        elif match["string"]:
            yield _Token(_NAME, token[1:-1].replace("\\\n", "").replace('\\"', '"'), offset)
        elif not match["skip"]:
            is_name = match["word"] and token.lower() not in _KEYWORDS
            yield _Token(_NAME if is_name else token.lower(), token, offset)
        offset = end
    yield _Token(_END, "", max(offset - 1, 0))


def _html_end(source: Source, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(source.text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise truncated(source.at_offset(start), "an HTML label that begins here")


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = _tokens(source)
        self._next = next(self._tokens)
        self._nodes: dict[str, NodeRecord] = {}
        self._links: list[LinkRecord] = []
        self._subgraphs: dict[str, dict[str, None]] = {}
        self._edge_mark = "--"

    def graphs(self) -> Iterator[tuple[str, Draft]]:
        while self._next.kind != _END:
            self._nodes, self._links, self._subgraphs = {}, [], {}
            strict, directed = self._take("strict"), self._take("digraph")
            if not directed:
                self._expect("graph")
            self._edge_mark = "->" if directed else "--"
            title = self._name() if self._next.kind == _NAME else ""
            self._block({"node": {}, "edge": {}, "graph": {}}, 1)
            self._take(";")
            links = _merged(self._links, directed) if strict else self._links
            yield (
                title,
                Draft(
                    [link._replace(cells=filled(link.cells.items())) for link in links],
                    [
                        node._replace(cells=filled(node.cells.items()))
                        for node in self._nodes.values()
                    ],
                    directed,
                ),
            )

    def _place(self) -> str:
        return self._source.at_offset(self._next.offset)

    def _take(self, *kinds: str) -> bool:
        if found := self._next.kind in kinds:
            self._next = next(self._tokens)
        return found

    def _expect(self, kind: str) -> str:
        token = self._next
        if token.kind == _END:
            raise truncated(self._place(), "a graph")
        if not self._take(kind):
            wanted = "a name" if kind == _NAME else repr(kind)
            raise InputError(f"{self._place()}: expected {wanted}, not {token.text!r}. Mend it.")
        return token.text

    def _name(self) -> str:
        pieces = [self._expect(_NAME)]
        while self._take("+"):
            pieces.append(self._expect(_NAME))
        return "".join(pieces)

    def _attributes(self) -> dict[str, str]:
        found = {}
        while self._take("["):
            while not self._take("]"):
                key = self._name()
                found[key] = self._name() if self._take("=") else "true"
                self._take(";", ",")
        return found

    def _block(self, outer: dict[str, dict[str, str]], depth: int) -> list[str]:
        """The statements in braces. Returns the nodes that they name."""
        check_nesting(depth, self._place())
        self._expect("{")
        defaults = {kind: dict(values) for kind, values in outer.items()}
        named: list[str] = []
        while not self._take("}"):
            kind = self._next.kind
            if self._take(*defaults):
                defaults[kind] |= self._attributes()
            elif not self._take(";", ","):
                named += self._statement(defaults, depth)
        return list(dict.fromkeys(named))

    def _statement(self, defaults: dict[str, dict[str, str]], depth: int) -> list[str]:
        place = self._place()
        groups = [self._group(defaults, depth)]
        while self._take(self._edge_mark):
            groups.append(self._group(defaults, depth))
        attributes = self._attributes()
        for name in groups[0] if len(groups) == 1 else ():
            self._nodes[name].cells.update(attributes)
        for firsts, seconds in pairwise(groups):
            check_count(len(self._links) + len(firsts) * len(seconds), "links", place)
            cells = defaults["edge"] | attributes
            self._links += (LinkRecord(u, v, cells, place) for u in firsts for v in seconds)
        return [name for group in groups for name in group]

    def _group(self, defaults: dict[str, dict[str, str]], depth: int) -> list[str]:
        """A subgraph or a list of nodes; no node if this is an attribute of the graph."""
        title = self._name() if self._take("subgraph") and self._next.kind == _NAME else ""
        if title or self._next.kind == "{":
            # A subgraph that is named again is the same one.
            members = self._subgraphs.setdefault(title, {}) if title else {}
            if self._next.kind == "{":
                members |= dict.fromkeys(self._block(defaults, depth + 1))
            return list(members)
        names: list[str] = []
        while not names or (self._take(",") and self._next.kind == _NAME):
            place, name = self._place(), self._name()
            if self._take("="):
                self._name()
                break
            while self._take(":"):
                self._name()
            self._nodes.setdefault(name, NodeRecord(name, dict(defaults["node"]), place))
            names.append(name)
        return names


def _merged(links: list[LinkRecord], directed: bool) -> list[LinkRecord]:
    """In a strict graph, a link that is stated again is the same link."""
    merged: dict[object, LinkRecord] = {}
    for link in links:
        key = link[:2] if directed else frozenset(link[:2])
        first = merged.setdefault(key, link)
        merged[key] = first._replace(cells=first.cells | link.cells)
    return list(merged.values())
