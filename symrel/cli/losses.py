"""The options that make a weighted sum: of loads, of demands, and over scenarios."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from symrel.cli.connection import Connection
from symrel.cli.options import RunOptions
from symrel.cli.parameters import Option
from symrel.cli.source import Text
from symrel.errors import InputError
from symrel.events.event import Event
from symrel.events.weighted import Subject, weighted
from symrel.formats.reading import Reading
from symrel.limits import Limits
from symrel.model.arguments.amounts import amount
from symrel.model.arguments.rows import Layout, rows_of
from symrel.model.candidates import Candidate, checked_candidates, with_new_links
from symrel.model.devices import checked_switching
from symrel.model.failure.probability import required_level
from symrel.model.names import unused_name
from symrel.model.network import Network, checked_network, node_label
from symrel.model.scenarios import checked_scenarios
from symrel.model.sources import default_sources
from symrel.model.system import as_once
from symrel.model.weights import node_weights

_DEMANDS = Layout(
    "demands",
    (
        ("source", "from", "origin"),
        ("target", "to", "destination"),
        ("weight", "traffic", "demand", "volume"),
        ("at_least", "level", "sla"),
    ),
    needed=2,
    shares=("at_least",),
    amounts=("weight",),
)


def _loss(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, section="What is lost")


Weight = Annotated[Text, _loss("COLUMN", "Weigh each load by its customers or its demand.")]
Scenarios = Annotated[
    Text, _loss("FILE", "A scenario,probability,element,q table. Implies --once.")
]
Devices = Annotated[Text, _loss("FILE", "A link,node,kind table of valves, breakers and ties.")]
SwitchingTime = Annotated[Text, _loss("HOURS", "How long it takes to isolate a fault.")]


def with_weight_column(node_columns: Sequence[str] | None, weight: str | None) -> list[str]:
    """The roles of the nodes' columns, with that of --weight."""
    return [*(node_columns or ()), *([] if weight is None else [f"weight={weight}"])]


@dataclass(frozen=True)
class Loss(Connection):
    """An event, or a weighted sum of events."""

    weight: Weight = None
    demands: Annotated[Text, _loss("FILE", "A source,target,weight,at_least table.")] = None
    scenarios: Scenarios = None
    devices: Devices = None
    switching_time: SwitchingTime = None

    def _node_columns(self) -> list[str]:
        return with_weight_column(self.node_columns, self.weight)

    @property
    def _is_of_loads(self) -> bool:
        return self.weight is not None or (self.devices is not None and self.demands is None)

    def _must_be_joined(self, network: Network) -> Any:
        if self.demands is not None:
            return network.nodes[:1], None
        own = replace(self, file_sources=True) if self._is_of_loads and not self.sources else self
        return Connection._must_be_joined(own, network)

    def subject(
        self,
        run: RunOptions,
        reading: Reading | None = None,
        offers: Sequence[Candidate] | None = None,
    ) -> Subject:
        """The event or the sum. Scenarios and devices may name the new links among some offers."""
        if self.demands is not None and (
            self.weight or self.terminals or self.has_sources or self.is_whole
        ):
            raise InputError(
                "--demands says itself what must work. Leave out terminals, sources and --weight."
            )
        self.maker(run.limits())  # Options that contradict each other need no file.
        reading, columns = reading or self.reading(), dict[str, Any]()
        events: Event | dict[str, Event]
        if self.demands is not None:
            events, columns = self._demands(self.demands, reading.network, run.limits())
        elif self._is_of_loads:
            events, columns = self._loads(reading.network, run.limits())
        else:
            events = self.event(run, reading)
            if self.scenarios is None and self.switching_time is None:
                return events
        system = events.system if isinstance(events, Event) else reading.system
        wider = with_new_links(system, checked_candidates(system, offers or ()), idle=True)
        if self.scenarios is not None:
            columns["scenarios"] = checked_scenarios(wider, self.scenarios, self.decimal)
            wider = as_once(wider)
        if self.devices is not None or self.switching_time is not None:
            given = self.devices, self.switching_time, self.repair_hours(system), self.decimal
            columns["devices"] = checked_switching(checked_network(wider.network), *given)
        return replace(weighted(events, **columns), measure=self.weight or "")

    def _loads(self, network: Network, limits: Limits) -> tuple[dict[str, Event], dict[str, Any]]:
        if not self.has_sources and self.terminals and self.weight is None:
            raise InputError("--devices asks how loads are supplied. Name a source with --source.")
        own = default_sources(network) if self.file_sources or not self.sources else []
        sources = list(map(network.find_node, [*own, *(self.sources or ())]))
        make = replace(self, sources=sources, file_sources=False).maker(limits)  # type: ignore[arg-type]
        feeding = [number for number, node in enumerate(network.nodes) if node in sources]
        sizes = dict(zip(network.nodes, node_weights(network, None, feeding), strict=True))
        chosen = (
            map(network.find_node, self.terminals) if self.terminals else filter(sizes.get, sizes)
        )
        names = _Names(network)
        loads = {names.of(node): node for node in dict.fromkeys(chosen)}
        if not loads:
            raise InputError("No node has a weight above 0, so there is nothing to lose.")
        events = {name: make(network, [node]) for name, node in loads.items()}
        return events, {"weights": [sizes[node] for node in loads.values()]}

    def _demands(
        self, file: str, network: Network, limits: Limits
    ) -> tuple[dict[str, Event], dict[str, Any]]:
        rows, make, names = (
            rows_of(file, _DEMANDS, self.decimal),
            self.maker(limits),
            _Names(network),
        )
        events, weights, levels = {}, [], {}
        has_weights = any("weight" in row.cells for row in rows)
        for row in rows:
            try:
                ends = [network.find_node(row.needed(end)) for end in ("source", "target")]
                if ends[0] == ends[1]:
                    raise InputError("the source is also the target. Mend the row, or remove it.")
                events[name := names.of(*ends)] = make(network, ends)
                weights.append(amount(row.needed("weight"), "the weight") if has_weights else 1)
                if "at_least" in row.cells:
                    levels[name] = required_level(row.cells["at_least"])
            except InputError as error:
                raise error.at(row.place) from None
        return events, {"weights": weights, "at_least": levels}


class _Names:
    """For loads and demands, from the labels of their nodes. No two are the same."""

    def __init__(self, network: Network) -> None:
        self._labels = {node.key: node_label(network, node) for node in network.node_records}
        self._between, self._taken = " > " if network.directed else " - ", set[str]()

    def of(self, *nodes: Hashable) -> str:
        return unused_name(self._between.join(map(self._labels.__getitem__, nodes)), self._taken)
