"""The options that say where a network comes from, and how to read it."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Annotated, Any

from symrel.cli.parameters import Argument, Option
from symrel.errors import InputError, collected_notes, note
from symrel.formats.detect import PARSERS
from symrel.formats.failures.repair_times import Repairs
from symrel.formats.meaning.columns import LINK_ROLES
from symrel.formats.options import BOTH_DIRECTIONS, ENTRIES, MODELS, Options, Overrides
from symrel.formats.reading import Files, Reading, read_fully
from symrel.model.elements import Component, Link
from symrel.model.network import Network
from symrel.model.system import System
from symrel.structure.apart import why_apart

Text = str | None
Pairs = list[str] | None
Nodes = Sequence[Hashable]


def _probabilities(metavar: str, help: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=help, section="Probabilities")


def _input(metavar: str | None, help: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=help, section="Reading the file")


@dataclass(frozen=True)
class Source:
    """Where the network comes from."""

    file: Annotated[
        str,
        Argument(
            metavar="FILE",
            help="A table or graph file, - for standard input, or a name such as grid:8x8.",
        ),
    ]
    p: Annotated[
        Text,
        _probabilities("P", "Every link's probability; it may be an expression in symbols.", "--p"),
    ] = None
    p_file: Annotated[Text, _probabilities("FILE", "One for each link, in the file's order.")] = (
        None
    )
    node_p: Annotated[Text, _probabilities("P", "Every node's probability.")] = None
    default_p: Annotated[Text, _probabilities("P", "Fills only the gaps.")] = None
    nodes: Annotated[Text, _probabilities("FILE", "A node,p table of the nodes that fail.")] = None
    groups: Annotated[Text, _probabilities("FILE", "A group,p,links table of shared risks.")] = None
    failure_rate: Annotated[
        Text, _probabilities("RATE", "Every link's, such as 0.1/year or 3/1000km/year.")
    ] = None
    failure_data: Annotated[
        Text, _probabilities("FILE", "A failure model for each material, or other attribute.")
    ] = None
    mttr: Annotated[
        Pairs, _probabilities("[NAME=]HOURS", "An element's repair time, or every one's.")
    ] = None
    model: Annotated[Text, _probabilities("NAME", f"For links: {', '.join(MODELS)}.")] = None
    units: Annotated[
        Pairs, _probabilities("ROLE=UNIT", "Such as rate=per-year or p=percent.", "--unit")
    ] = None
    fibre_p: Annotated[str, _probabilities("P", "Of one span of fibre.")] = str(Options.fibre_p)
    fibre_km: Annotated[str, _probabilities("KM", "That span's length.")] = str(Options.fibre_km)
    more_links: Annotated[
        Pairs,
        _input(
            "FILE",
            "A further file of links, or of a tree; repeat it.",
            "--more-links",
            "--more-files",
        ),
    ] = None
    snap: Annotated[
        Text, _input("DISTANCE", "Join the lines of a map across gaps up to this, such as 50m.")
    ] = None
    columns: Annotated[
        Pairs,
        _input(
            "ROLE=NAME",
            f"The column for a role: {', '.join(LINK_ROLES)}.",
            "--column",
        ),
    ] = None
    node_columns: Annotated[
        Pairs,
        _input("ROLE=NAME", "The same for nodes; also node, latitude, longitude.", "--node-column"),
    ] = None
    format: Annotated[Text, _input("NAME", f"{', '.join(PARSERS)}.")] = None
    graph: Annotated[Text, _input("NAME", "Which graph or sheet, by name or number.")] = None
    both_directions: Annotated[
        Text, _input("HOW", f"For links listed each way: {' or '.join(BOTH_DIRECTIONS)}.")
    ] = None
    directed: Annotated[
        bool, _input(None, "Links lead only from source to target.", "--directed")
    ] = False
    undirected: Annotated[bool, _input(None, "Ignore the links' direction.", "--undirected")] = (
        False
    )
    all_links: Annotated[
        bool, _input(None, "Keep links that are out of service.", "--all-links")
    ] = False
    out_of_service: Annotated[Pairs, _input("VALUE", "A status that means so; repeat it.")] = None
    entries: Annotated[Text, _input("ROLE", f"What a matrix holds: {', '.join(ENTRIES)}.")] = None
    encoding: Annotated[Text, _input("NAME", "Such as cp1251.")] = None
    separator: Annotated[Text, _input("CHAR", "A character, tab or space.")] = None
    decimal: Annotated[Text, _input("CHAR", "The decimal mark, . or ,")] = None
    skip_lines: Annotated[int | None, _input("N", "The lines above a table.")] = None
    header: Annotated[
        bool | None, _input(None, "Whether a table's first row names its columns.")
    ] = None

    def reading(self, *, for_lifetimes: bool = False) -> Reading:
        """Read the network, with an account of how."""
        settings = {field.name: getattr(self, field.name) for field in fields(Options)}
        settings["node_columns"] = self._node_columns()
        for name in ("columns", "node_columns", "units"):
            settings[name] = role_values(settings[name] or [], f"--{name[:-1].replace('_', '-')}")
        given = Overrides(self.p, self.node_p, self.default_p, for_lifetimes)
        settings["mttr"] = named_values(self.mttr, "--mttr") or None
        more = self.more_links or ()
        files = Files(self.file, more, self.nodes, self.groups, self.p_file, self.failure_data)
        reading = self._read(files, given, Options(**settings))
        # A node that is not there gets its error from the question itself.
        with collected_notes() as notes, suppress(InputError):
            if reason := why_apart(reading.network, *self._must_be_joined(reading.network)):
                note(f"{self.file}: {reason}")
        return replace(reading, notes=[*reading.notes, *notes])

    def _node_columns(self) -> list[str]:
        return self.node_columns or []

    def _read(self, files: Files, given: Overrides, options: Options) -> Reading:
        return read_fully(files, given, options)

    def _must_be_joined(self, network: Network) -> tuple[Nodes | None, Nodes | None]:
        """The terminals, or None for all nodes; and the sources, if the question has any."""
        return network.terminals, None

    def repair_hours(self, system: System) -> dict[str, Fraction]:
        """Those of --mttr. A bare value does not replace what the failure data says."""
        repairs = Repairs(named_values(self.mttr, "--mttr"))
        if repairs.usual is None:
            return repairs.by_name
        hours = dict.fromkeys((element.name for element in system.elements), repairs.usual)
        if self.failure_data is not None:
            for element in system.elements:
                if isinstance(element.part, Link | Component):
                    del hours[element.name]
        return hours | repairs.by_name

    def network(self) -> Network:
        """Read the network."""
        return self.reading().network


def role_values(pairs: list[str], option: str) -> dict[str, str]:
    """The values of an option that takes ROLE=VALUE."""
    mapping: dict[str, str] = {}
    for pair in pairs:
        role, equals, value = pair.partition("=")
        if not equals or mapping.setdefault(role.strip().lower(), value) != value:
            raise InputError(f"{option} takes ROLE=VALUE once for each role, not {pair!r}.")
    return mapping


def named_values(pairs: Pairs, option: str) -> dict[str, str]:
    """The values of an option that takes [NAME=]VALUE. A bare value has the name ""."""
    values: dict[str, str] = {}
    for pair in pairs or ():
        name, _, value = pair.rpartition("=")
        if values.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name or 'every element'} two values. Keep one.")
    return values
