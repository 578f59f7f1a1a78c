"""Which of an event and its complement is "the service", and whether that is monotone."""

from collections.abc import Callable

from symrel.errors import InputError, note
from symrel.events.event import Event, Not, combined, gates_of
from symrel.events.weighted import S, as_sum, with_events
from symrel.limits import Budget, Limits
from symrel.model.system import top_event
from symrel.notation.text import listed


def monotone_side(event: Event, limits: Limits | None = None) -> Event | None:
    """The event or its complement, if a repair can only help it. How it is written is no matter."""
    # In a fault tree, Q is that of the top event, even if only repairs can bring that about.
    is_tree = bool(top_event(event.system))
    event = event.event if is_tree and isinstance(event, Not) else event
    signs = event.signs if len(event.signs) == 1 else gates_of(event).signs(Budget(limits))
    if len(signs) > 1 or (is_tree and False in signs):
        return None
    if len(event.signs) == 1:
        return event if True in signs else ~event
    known = combined(1, [~event if False in signs else event])
    vars(known)["signs"] = frozenset([True])
    if False not in signs:
        vars(known)["_gates"] = gates_of(event)
    return known


def oriented(event: Event, limits: Limits | None) -> Event:
    """The side of an event that is called R: the one that a repair helps, if it is monotone."""
    if top_event(event.system):
        return event.event if isinstance(event, Not) else event
    side = monotone_side(event, limits)
    return event if side is None else side


def with_cuts(event: Event, question: str, limits: Limits | None) -> Event:
    """The side of an event that has cuts. It must be monotone, or else a fault tree."""
    if event.atoms or not top_event(event.system):
        return event.increasing(question, limits)
    side = oriented(event, limits)
    if False in gates_of(side).written_signs() and "_is_noted" not in vars(side):
        vars(side)["_is_noted"] = True
        note(
            "The tree has negations, so a cut is a least set of failures that brings about the top "
            "event while all else works."
        )
    return side


def with_sides(subject: S, side_of: Callable[[Event], Event]) -> S:
    """With each event or its complement in its place. A sum must be turned whole or not at all."""

    def is_turned(old: Event, new: Event) -> bool:
        return new is not old and new.holds_in(0) != old.holds_in(0)

    changed = with_events(subject, side_of)
    pairs = list(zip(as_sum(subject).services, as_sum(changed).services, strict=True))
    turned = [old.name for old, new in pairs if len(pairs) > 1 and is_turned(old.event, new.event)]
    if 0 < len(turned) < len(pairs):
        raise InputError(
            f"This sum mixes events that must work with events of failure: {listed(turned, 2)}. "
            "To find its causes, give each as what must work, with ~."
        )
    return changed
