"""What each node counts for: its customers, or its demand."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from symrel.errors import InputError, note
from symrel.model.arguments.amounts import amount, attribute
from symrel.model.arguments.arrays import as_mapping
from symrel.model.network import Network
from symrel.notation.text import suggestion


def node_weights(network: Network, given: object, sources: Sequence[int]) -> list[Fraction]:
    """As given, or else the file's, or else 1 for each node but the sources."""
    records = network.node_records
    values: list[object]
    if isinstance(given, str):
        values = [attribute(node.attributes, given) for node in records]
        if all(value is None for value in values):
            known = {name for node in records for name in node.attributes}
            raise InputError(f"No node has a {given!r}. {suggestion(given, sorted(known))}")
        if doubtful := _thousands_or_decimals(values):
            note(
                f"The {given} {doubtful!r} was read with a decimal point. If that separates "
                f"thousands, read the file with node_columns={{'weight': {given!r}}}."
            )
    elif given is None and any("weight" in node.traits for node in records):
        values = [node.traits.get("weight") for node in records]
    elif given is None:
        values = [int(node not in sources) for node in range(len(records))]
    elif isinstance(named := as_mapping(given, network.nodes, "node", network.find_node), Mapping):
        by_key = {network.find_node(name): value for name, value in named.items()}
        values = [by_key.get(key) for key in network.nodes]
    else:
        raise InputError(f"weights must be a mapping, an array or an attribute's name: {given!r}.")
    return [
        amount(0 if value is None else value, f"The weight of node {network.node_name(node)!r}")
        for node, value in zip(network.nodes, values, strict=True)
    ]


def _thousands_or_decimals(values: Sequence[object]) -> str:
    """A text such as 1.200, unless another shows that the point is the decimal mark."""
    pointed = [value for value in values if isinstance(value, str) and "." in value]
    are_alike = all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in pointed)
    return pointed[0] if pointed and are_alike else ""
