"""Reading a fault tree from one file or several."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction
from typing import Any

from symrel.errors import InputError
from symrel.events.event import Event
from symrel.formats.detect import GALILEO, OPEN_PSA, tree_format
from symrel.formats.failures.repair_times import hours_of
from symrel.formats.graphs.xml_tree import Tag
from symrel.formats.opening import load
from symrel.formats.options import Options
from symrel.formats.reading import collector_paused
from symrel.formats.source import Source
from symrel.formats.trees import galileo, open_psa
from symrel.formats.trees.building import built
from symrel.formats.trees.definitions import Definitions
from symrel.remedies import analysis
from symrel.typing import File, NumberLike


def read_system(
    path: File | Sequence[File],
    top: str | None = None,
    mission_time: NumberLike | timedelta | None = None,
) -> Event:
    """Read a fault tree, as the event that its top event does *not* occur.

    Parameters
    ----------
    path
        A path or an open file, in Open-PSA's Model Exchange Format or the static part of Galileo's.
        A list gives several Open-PSA files that make one model.
    top
        The gate to take as the top event. It is needed if there are several top gates.
    mission_time
        The time at which failure laws give their probabilities, in hours or as a duration. By
        default it is 8,760 hours.

    Returns
    -------
    Event
        The event that the system works, so that ``~tree`` is the top event and Q its probability. A
        basic event is a component that works while it has not occurred. `Event.replace` can put a
        network in its place.

    Raises
    ------
    InputError
        For a broken file, for several top gates and no `top`, and for what is not read and would
        change the value, such as a gate that depends on the order of failures.

    Examples
    --------
    >>> import io, symrel as sr
    >>> tree = io.StringIO('toplevel "T"; "T" and "A" "B"; "A" prob=0.1; "B" prob=0.2;')
    >>> sr.probability(~sr.read_system(tree), exact=True)
    Fraction(1, 50)
    """
    paths: Any = path if isinstance(path, list | tuple) else [path]
    return tree_of([load(own, Options()) for own in paths], top, mission_time)


@collector_paused()
def tree_of(
    sources: Sequence[Source], top: str | None, mission_time: object, *, is_timed: bool = True
) -> Event:
    """The same, from files that are loaded. Unless it `is_timed`, the mission time gets no note."""
    if not sources:
        raise InputError("Give at least one file.")
    hours = None if mission_time is None else hours_of(mission_time, "mission_time")
    if not isinstance(hours, Fraction | None):
        raise InputError(
            f"The mission time must be a plain number. {analysis('lifetime')} takes a symbol."
        )
    definitions, own_top = Definitions(), None
    for source in sources:
        if (format := tree_format(source)) == OPEN_PSA:
            open_psa.parse(source, definitions)
        elif format == GALILEO and len(sources) == 1:
            own_top = galileo.parse(source, definitions)
        else:
            alone = "A Galileo file stands alone, and " if format else ""
            raise InputError(
                f"{alone}{source.name} is no fault tree that symrel reads here. An Open-PSA file "
                "begins with <opsa-mef>, and a Galileo file has a line with toplevel."
            )
    chosen: str | Tag | None = own_top if top is None else str(top)
    return built(definitions, sources[0].name, chosen, hours, is_timed)
