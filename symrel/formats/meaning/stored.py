"""The columns in which a written file holds what other programs have no place for.

Both directions are here, so that they stay alike. `docs/reference/writing.md` has the format.
"""

import json
from collections.abc import Mapping, Sequence
from decimal import Context
from fractions import Fraction
from typing import Any

from symrel.errors import InputError, note
from symrel.formats.draft import NodeRecord, Record, count_in
from symrel.formats.meaning.columns import Columns, value_in
from symrel.formats.meaning.quantities import Reader
from symrel.model.elements import Group
from symrel.model.failure.probability import MAX_DIGITS, parse_number
from symrel.model.network import Network
from symrel.notation.text import fraction_text

EXACT_P, GROUPS = "p_exact", "symrel_groups"
TERMINAL, ORDER, NODE_ROW = "symrel_terminal", "symrel_order", "symrel_node_row"
END_PREFIXES = ("source_node.", "target_node.")

# What a spreadsheet keeps of a number.
_FLOAT_DIGITS = 15
_ROUNDING, _UNDERFLOW = Fraction(1, 10**14), Fraction(1, 10**300)


def probability_cells(p: Any) -> dict[str, str]:
    """p as a number that any program reads, and exactly beside it where that is rounded."""
    if not isinstance(p, Fraction):
        raise InputError(f"The probability {p} is no fraction, and no format can hold it.")
    rounded = Context(_FLOAT_DIGITS).divide(p.numerator, p.denominator)
    if rounded == p and (not p or p > _UNDERFLOW):
        return {"p": str(rounded)}
    return {"p": repr(float(p)), EXACT_P: _exact_text(p)}


def _exact_text(p: Fraction) -> str:
    text = min(_plain_text(p), f"1 - {_plain_text(1 - p)}", key=len)
    try:
        _exact_value(text)
    except InputError as error:
        raise InputError(f"A probability could not be read back: {error}.") from None
    return text


def _plain_text(value: Fraction) -> str:
    if not pow(10, value.denominator.bit_length(), value.denominator):
        decimal = Context(MAX_DIGITS).divide(value.numerator, value.denominator)
        if decimal == value:
            return str(decimal)
    return fraction_text(value)


def _exact_value(text: str) -> Fraction:
    text = text.removeprefix("'")
    value = parse_number(text.removeprefix("1 - "))
    return 1 - value if text.startswith("1 - ") else value


def with_exact_p(read: Reader, columns: Columns) -> Reader:
    """A reader of p that gives the exact value, unless p has been edited since."""
    if EXACT_P not in columns.free() or "p" not in columns.meanings:
        return read
    columns.meanings[EXACT_P] = "p (exactly)"
    edited: list[Record] = []

    def exactly(record: Record) -> Fraction | None:
        p, text = read(record), value_in(record, EXACT_P)
        if p is None or text is None:
            return p
        try:
            exact = _exact_value(text)
            if 0 <= exact <= 1 and abs(p - exact) <= _ROUNDING * exact + _UNDERFLOW:
                return exact
        except InputError:
            pass
        if not edited:
            edited.append(record)
            note(f"{record.place}: {EXACT_P!r} is not the p beside it. Wherever so, p was used.")
        return p

    return exactly


def group_cells(network: Network) -> dict[str, str]:
    """For each link's name, its groups as JSON. A group with no link rides on the first link."""
    entries: dict[str, list[dict[str, Any]]] = {}
    links = network.links
    for number, group in enumerate(network.groups, 1):
        entry: dict[str, Any] = {"name": group.name, "number": number}
        if group.nodes:
            entry["nodes"] = list(map(network.node_name, group.nodes))
        if group.p is not None:
            cells = probability_cells(group.p)
            entry["p"] = cells.get(EXACT_P, cells["p"])
        traits = {**group.attributes, **group.traits}
        if traits := {str(key): str(v) for key, v in traits.items() if v is not None}:
            entry["traits"] = traits
        if not links:
            raise InputError("A network with groups and no links cannot be written.")
        for name in group.links or [links[0].name]:
            entries.setdefault(str(name), []).append(entry | ({} if group.links else {"empty": 1}))
    return {name: json.dumps(own) for name, own in entries.items()}


def stored_groups(records: Sequence[Record], names: Sequence[str]) -> list[Group]:
    """The groups in the cells of some links, whose names these are."""
    entries: dict[str, tuple[int, Fraction | None, Mapping[str, str], tuple[str, ...]]] = {}
    members: dict[str, list[str]] = {}
    for record, link in zip(records, names, strict=True):
        if (text := value_in(record, GROUPS)) is None:
            continue
        try:
            for entry in json.loads(text):
                name, p = str(entry["name"]), entry.get("p")
                p = None if p is None else _exact_value(str(p))
                nodes = tuple(map(str, entry.get("nodes", ())))
                own = int(entry["number"]), p, dict(entry.get("traits", {})), nodes
                if entries.setdefault(name, own) != own:
                    raise ValueError(f"group {name!r} was described otherwise above")
                members.setdefault(name, []).extend([link] if "empty" not in entry else [])
        except (ValueError, TypeError, KeyError, RecursionError, OverflowError) as error:
            raise InputError(
                f"{record.place}: {GROUPS!r} is not as symrel wrote it ({error}). Mend it."
            ) from None
    return [
        Group(name, tuple(members[name]), p, traits=traits, nodes=nodes)
        for name, (_, p, traits, nodes) in sorted(entries.items(), key=lambda item: item[1][0])
    ]


def ranked(nodes: Sequence[NodeRecord], column: str) -> list[NodeRecord]:
    """The nodes that have a number in a column, in the order of those numbers."""
    numbers = {
        node.key: count_in(text.removesuffix(".0"), node.place)
        for node in nodes
        if (text := value_in(node, column))
    }
    return sorted((node for node in nodes if node.key in numbers), key=lambda n: numbers[n.key])
