"""The options that say which event a command asks about."""

import csv
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Annotated, Any

import symrel
from symrel.cli.options import RunOptions
from symrel.cli.parameters import QUESTION, Argument, Option
from symrel.cli.source import Nodes, Pairs, Source, Text
from symrel.errors import InputError, collected_notes, note
from symrel.events.connectivity import connected, named_terminals, restored
from symrel.events.event import Event
from symrel.events.protection.wishes import SCOPES
from symrel.formats.detect import tree_format
from symrel.formats.opening import IsFaultTree, load
from symrel.formats.options import Options, Overrides
from symrel.formats.reading import Files, Reading, read_fully
from symrel.formats.source import Source as Loaded
from symrel.limits import Limits
from symrel.model.network import Network, changed, checked_network
from symrel.model.sources import file_sources
from symrel.model.system import as_once
from symrel.remedies import option

_FOR_TREES = {
    "file",
    "top",
    "mission_time",
    "more_links",
    "p",
    "default_p",
    "mttr",
    "encoding",
    "once",
    "scenarios",
}

ToSources = Annotated[
    bool,
    Option(
        "--to-sources",
        help="Along one-way links, a load must reach a source, and not be reached from one.",
        section=QUESTION,
    ),
]
Once = Annotated[
    bool,
    Option(
        "--once",
        help="The probabilities are chances on one occasion, not shares of the time.",
        section=QUESTION,
    ),
]


def _service(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, section="Protection and restoration")


def _tree(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, section="Fault trees")


@dataclass(frozen=True)
class Connection(Source):
    """A network or some components, and what must hold of them."""

    file: Annotated[
        str,
        Argument(
            metavar="FILE",
            help="A table or graph file, - for standard input, or a name such as grid:8x8. With "
            "--system it may be a table of components, or be left out. It may also be a fault "
            "tree.",
        ),
    ] = ""
    terminals: Annotated[
        list[str] | None,
        Option(
            "--terminal",
            "-t",
            metavar="NAME",
            help="A node that must be connected; repeat it. Without it, those that the file "
            "names, or else all nodes.",
            section=QUESTION,
        ),
    ] = None
    all_nodes: Annotated[
        bool,
        Option(
            "--all-nodes",
            help="All nodes are terminals, whichever the file names.",
            section=QUESTION,
        ),
    ] = False
    sources: Annotated[
        Pairs,
        Option(
            "--source",
            metavar="NAME",
            help="A node that supplies; repeat it. Each terminal must then reach one of them.",
            section=QUESTION,
        ),
    ] = None
    file_sources: Annotated[
        bool,
        Option(
            "--file-sources",
            help="The file's reservoirs, tanks, inflows and generators are sources.",
            section=QUESTION,
        ),
    ] = False
    to_sources: ToSources = False
    demand: Annotated[
        Text,
        Option(
            metavar="D",
            help="A flow of this size must fit the column 'capacity'.",
            section=QUESTION,
        ),
    ] = None
    max_hops: Annotated[
        int | None, Option(metavar="N", help="Only routes of at most N links.", section=QUESTION)
    ] = None
    strong: Annotated[
        bool, Option("--strong", help="Every node must reach every other.", section=QUESTION)
    ] = False
    residual: Annotated[
        bool,
        Option("--residual", help="The nodes that work must be connected.", section=QUESTION),
    ] = False
    system: Annotated[
        Text,
        Option(
            metavar="TEXT",
            help="What must work, or @FILE: names, & | ~ ( ), at_least(k, ...), connected(A, B).",
            section=QUESTION,
        ),
    ] = None
    once: Once = False
    components: Annotated[
        Text,
        Option(metavar="FILE", help="Components for --system, beside a network.", section=QUESTION),
    ] = None
    top: Annotated[Text, _tree("NAME", "The gate to take as the top event.")] = None
    mission_time: Annotated[
        Text, _tree("HOURS", "The time at which to take the probabilities; 8760.")
    ] = None
    restore: Annotated[int | None, _service("N", "Any N routes that share nothing.")] = None
    scheme: Annotated[Text, _service("S", "1+1, 1:n, (1:1)^n or m:n, such as 1:2.")] = None
    scope: Annotated[Text, _service("S", f"{', '.join(SCOPES)}. By default route.")] = None
    route: Annotated[Text, _service("A,B,...", "The service's route, by nodes or by links.")] = None
    segment: Annotated[Text, _service("A,B", "The ends of the segment to protect.")] = None
    link: Annotated[Text, _service("NAME", "The link to protect.")] = None
    node: Annotated[Text, _service("NAME", "The transit node to protect.")] = None
    cycle: Annotated[Text, _service("A,B,...", "The ring or the p-cycle.")] = None
    working: Annotated[Pairs, _service("A,B,...", "A working section; repeat it.")] = None
    backup: Annotated[Pairs, _service("A,B,...", "A backup section; repeat it.")] = None

    def reading(self, *, for_lifetimes: bool = False) -> Reading:
        """Read the network, with an account of how."""
        if self.all_nodes and self.terminals:
            raise InputError("Give --all-nodes or --terminal, not both.")
        if self.once and for_lifetimes:
            raise InputError("--once has no meaning for a lifetime.")
        if not (self.file or self.system):
            raise InputError("Name a FILE, or give --system.")
        if self.components and not (self.system and self.file):
            raise InputError("--components is for --system, beside the FILE of a network.")
        try:
            reading = super().reading(for_lifetimes=for_lifetimes)
        except IsFaultTree as found:
            return self._tree_reading(found.source, for_lifetimes)
        if self.top is not None or self.mission_time is not None:
            raise InputError(
                f"--top and --mission-time are for a fault tree, and {self.file or '--system'} is "
                "none."
            )
        if self.all_nodes and reading.network.terminals:
            reading = replace(reading, system=changed(reading.network, terminals=None))
        return replace(reading, system=as_once(reading.system)) if self.once else reading

    def _tree_reading(self, source: Loaded, for_lifetimes: bool) -> Reading:
        from symrel.formats.trees.reading import tree_of

        if stray := self._given() - _FOR_TREES:
            raise InputError(
                f"{option(min(stray))} has no meaning for the fault tree {source.name}."
            )
        vars(self)["is_tree"] = True
        others = (load(file, Options(encoding=self.encoding)) for file in self.more_links or ())
        with collected_notes() as notes:
            tree = tree_of(
                [source, *others], self.top, self.mission_time, is_timed=not for_lifetimes
            )
        p, default_p = self.p, self.default_p
        elements = tree.system.elements
        values = {e.name: p or default_p for e in elements if p or (default_p and e.p is None)}
        tree = tree.on(tree.system.with_probabilities(values)) if values else tree
        return Reading(tree.system, {}, {}, {}, str(tree_format(source)), notes, tree)

    def _given(self) -> set[str]:
        return {field.name for field in fields(self) if getattr(self, field.name) != field.default}

    @property
    def asks_something(self) -> bool:
        """Whether any option says what must work."""
        return bool(self._given() - {"once", *(field.name for field in fields(Source))})

    def _read(self, files: Files, given: Overrides, options: Options) -> Reading:
        if self.system is None:
            return read_fully(files, given, options)
        from symrel.cli.systems import read_for_system

        return read_for_system(self._expression, files, given, options, self.components)

    @cached_property
    def _expression(self) -> tuple[str, str]:
        """The text of --system, and where it came from."""
        text = self.system or ""
        return (load(text[1:], Options()).text, text[1:]) if text[:1] == "@" else (text, "--system")

    def _must_be_joined(self, network: Network) -> tuple[Nodes | None, Nodes | None]:
        if self.system or self.residual:
            return network.nodes[:1], None
        sources = [*(self.sources or ()), *(file_sources(network) if self.file_sources else ())]
        return self.terminals or (None if self.all_nodes else network.terminals), sources

    @property
    def has_sources(self) -> bool:
        """Whether the question is one of supply."""
        return bool(self.sources or self.file_sources)

    @property
    def is_whole(self) -> bool:
        """Whether the question has no terminals."""
        return self.strong or self.residual or self.system is not None

    def terminals_in(self, network: Network) -> Sequence[Hashable] | None:
        """The terminals that were given, or else those of the file. None means all nodes."""
        return self.terminals or named_terminals(network)

    def wishes(self) -> dict[str, Any]:
        """The parts of a protected service that were given, as keywords of `protected`."""
        wishes: dict[str, Any] = {"link": self.link, "node": self.node}
        wishes |= {
            name: (text := getattr(self, name)) and names_in(text)
            for name in ("route", "segment", "cycle")
        }
        wishes |= {
            name: list(map(names_in, getattr(self, name) or ())) for name in ("working", "backup")
        }
        return {name: value for name, value in wishes.items() if value}

    def maker(self, limits: Limits | None = None) -> Callable[..., Event]:
        """What makes the event from a network and terminals."""
        if self.to_sources and not self.has_sources:
            raise InputError("--to-sources needs --source or --file-sources.")
        kinds = {
            "--max-hops": self.max_hops,
            "--restore": self.restore,
            "--scheme": self.scheme,
            "--demand": None if self.has_sources else self.demand,
            "--source": self.has_sources or None,
            "--strong": self.strong or None,
            "--residual": self.residual or None,
            "--system": self.system,
        }
        if len(given := [option for option, value in kinds.items() if value is not None]) > 1:
            raise InputError(f"Give only one of {' and '.join(given)}.")
        if self.is_whole and (self.terminals or (self.all_nodes and self.system)):
            raise InputError(f"{given[0]} says itself what must work. Leave out the terminals.")
        if self.scheme is None and (stray := [*self.wishes(), *(["scope"] if self.scope else [])]):
            raise InputError(f"--{stray[0]} is for a protected service. Give its --scheme too.")
        if self.system is not None:
            from symrel.cli.systems import of_text

            return partial(of_text, expression=self._expression)
        if self.is_whole:
            return _strong if self.strong else _residual
        if self.scheme is not None:
            from symrel.events.protection.event import protected

            scope = self.scope or "route"
            return partial(
                protected, scheme=self.scheme, scope=scope, limits=limits, **self.wishes()
            )
        if self.has_sources:
            from symrel.events.supply import from_sources

            return partial(
                from_sources,
                sources=tuple(self.sources or ()),
                with_own=self.file_sources,
                to_sources=self.to_sources,
                demand=self.demand,
            )
        if self.demand is not None:
            from symrel.events.flow import carried

            return partial(carried, demand=self.demand)
        if self.restore is not None:
            return partial(restored, routes=self.restore)
        return connected if self.max_hops is None else partial(connected, max_hops=self.max_hops)

    def event(self, run: RunOptions, reading: Reading | None = None) -> Event:
        """The event, from the `reading` if the file has been read already."""
        make, reading = self.maker(run.limits()), reading or self.reading()
        if reading.tree is not None:
            return reading.tree
        system = reading.system
        if self.is_whole:
            return make(system, None)
        network = checked_network(system)
        event = make(network, terminals := self.terminals_in(network))
        if network.directed and not (terminals or self.has_sources):
            first = network.node_name(network.nodes[0])
            note(f"The links are directed, so the first node, {first!r}, must reach the others.")
        return event


def _strong(network: Network, terminals: object) -> Event:
    return symrel.strongly_connected(network)


def _residual(network: Network, terminals: object) -> Event:
    return symrel.residual(network)


def names_in(text: str) -> list[str]:
    """Names between commas. One that holds a comma stands in double quotes."""
    return [
        name.strip()
        for name in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    ]
