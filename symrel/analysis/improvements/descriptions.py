"""What a candidate is, in a few words."""

import math
from collections.abc import Callable
from fractions import Fraction

from symrel.events.flow import Carried
from symrel.events.weighted import Weighted
from symrel.model.arguments.amounts import attribute
from symrel.model.candidates import Candidate
from symrel.model.network import Network
from symrel.model.places import place_of, places_of, shown_names, street_of
from symrel.model.system import is_once
from symrel.notation import numbers


def describer(total: Weighted) -> Callable[[Candidate], str]:
    """For the candidates of one sum."""
    system, with_capacity = total.system, any(isinstance(atom, Carried) for atom in total.atoms)
    shown, now = shown_names(system), {element.name: element.p for element in system.elements}
    places, network = places_of(system), system.network or Network()
    joined = {frozenset((link.source, link.target)): link for link in network.links}

    def describe(offer: Candidate) -> str:
        p = numbers.probability_text(offer.p, 1 - offer.p, 8)
        if offer.spare:
            return f"standby for {shown[offer.element or '']}"
        if offer.element:
            place = places[offer.element]
            own = "" if offer.element == offer.name and place else shown[offer.element]
            what = " ".join(filter(None, (own, place)))
            if total.scenarios and offer.p == now[offer.element]:
                return f"protect {what}"
            if total.switching and 2 * offer.p == 1 + (now[offer.element] or 0):
                return f"halve the {'risk' if is_once(system) else 'downtime'} of {what}"
            return f"raise {what} to {p}"
        beside = joined.get(frozenset((offer.source, offer.target)))
        kind = "second" if beside else "new"
        capacity = attribute(offer.attributes, "capacity") if with_capacity else None
        size = numbers.exact_text(capacity) if isinstance(capacity, Fraction) else capacity
        place = place_of(network, offer.source, offer.target, offer.directed)
        place = f"{street}, {place}" if beside and (street := street_of(beside)) else place
        is_limited = size is not None and size != math.inf
        return f"{kind} link {place}, capacity {size}" if is_limited else f"{kind} link {place}"

    return describe
