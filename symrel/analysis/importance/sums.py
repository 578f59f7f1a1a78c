"""What each element does to a weighted sum. Every conditional value is the mean of its terms'."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import Any

from symrel.analysis.importance.conditionals import Conditional, Conditionals, Recording
from symrel.analysis.importance.solving import recorded, solved
from symrel.analysis.sums.means import joint_error, mean
from symrel.analysis.supply.each_node import FEW_LOADS, marked_loads
from symrel.analysis.supply.switching import Run, runs_of
from symrel.decimals import as_decimal
from symrel.events.supply import Feed
from symrel.events.weighted import Weighted, loads_in, weight_shares
from symrel.limits import Budget
from symrel.model.failure.element_probabilities import has_symbols, numeric_probabilities
from symrel.model.network import Network, checked_network
from symrel.model.system import System, numbers_of

_ERRORS = ("birnbaum_error", "potential_error")
# The runs of switching are subtracted, and so carry this many digits more.
_SPARE_DIGITS = 15


def of_case(
    part: Weighted, values: Sequence[Any], hours: Sequence[Any], digits: int | None, budget: Budget
) -> Conditionals:
    """For events on one system. The caller's context rounds the means."""
    weights = weight_shares(part)
    terms: list[tuple[Fraction, Conditionals]] = []
    alone = {number for number, weight in enumerate(weights) if weight}
    is_symbolic = has_symbols(part.system)
    for feed, nodes in loads_in(part).items():
        own = {number: node for number, node in nodes.items() if number in alone}
        if own and (part.switching or (len(own) > FEW_LOADS and not is_symbolic)):
            share, network = sum(weights[number] for number in own), checked_network(part.network)
            loads = _added((node, weights[number] / share) for number, node in own.items())
            if part.switching:
                numbers = numeric_probabilities(network, None if digits is None else 80)
                runs = runs_of(network, feed, part.switching, numbers, hours)
                terms.append((Fraction(share), _switched(runs, loads, numbers, digits, budget)))
            else:
                terms.append(
                    (Fraction(share), _of_loads(network, feed, loads, values, digits, budget))
                )
            alone -= own.keys()
    for number in sorted(alone):
        event = part.services[number].event
        if is_symbolic:
            terms.append((weights[number], recorded(event, budget).in_symbols(list(values))))
        else:
            terms.append((weights[number], solved(event, values, digits, budget)))
    return mixed(terms)


def _added(pairs: Any) -> dict[int, Fraction]:
    sums: dict[int, Fraction] = defaultdict(Fraction)
    for node, share in pairs:
        sums[node] += share
    return sums


def mixed(terms: Sequence[tuple[Fraction, Conditionals]]) -> Conditionals:
    """The mean of some whose elements are the same, by shares that add up to 1."""
    if len(terms) == 1:
        return terms[0][1]
    shares, each = [share for share, _ in terms], [own for _, own in terms]

    def of_element(*given: Conditional) -> Conditional:
        columns = zip(Conditional._fields, zip(*given, strict=True), strict=True)
        return Conditional._make(
            (joint_error if name in _ERRORS else mean)(shares, column) for name, column in columns
        )

    elements = list(map(of_element, *(own.elements for own in each)))
    return Conditionals(
        mean(shares, (o.r for o in each)), mean(shares, (o.q for o in each)), elements
    )


def carried_over(
    found: Conditionals, values: Sequence[Any], own: System, whole: System
) -> Conditionals:
    """Those of one case, for all the elements of a sum. One that the case lacks does nothing."""
    zero, numbers = 0 * found.q, numbers_of(own)
    idle = Conditional(found.r, found.q, found.r, found.q, zero, zero, zero, zero, zero, zero)
    elements = []
    for number in (numbers.get(element.name) for element in whole.elements):
        given = idle if number is None else found.elements[number]
        if number is not None:
            fails = 1 - values[number]
            blame = given.q_down * (as_decimal(fails) if isinstance(zero, Decimal) else fails)
            starts = given.potential if given.starts is None else given.starts
            given = given._replace(blame=blame, starts=starts)
        elements.append(given)
    return Conditionals(found.r, found.q, elements)


def _of_loads(
    network: Network,
    feed: Feed,
    loads: Mapping[int, Fraction],
    values: Sequence[Fraction],
    digits: int | None,
    budget: Budget,
) -> Conditionals:
    """From one marked run, where that pays."""
    if len(loads) > FEW_LOADS and (marked := marked_loads(network, feed, list(loads), budget)):
        run, marks = marked
        shares = _added(zip(marks, loads.values(), strict=True))
        in_order = [shares[mark] for mark in range(len(shares))]
        return Recording(run.tape, run.results, budget, in_order).in_numbers(values, digits)
    each = (solved(feed.event(network, node), values, digits, budget) for node in loads)
    return mixed(list(zip(loads.values(), each, strict=True)))


def _switched(
    runs: Sequence[Run],
    loads: Mapping[int, Fraction],
    values: Sequence[Fraction],
    digits: int | None,
    budget: Budget,
) -> Conditionals:
    """From the importance of the zones to that of the elements in them."""
    longer, number = digits and digits + _SPARE_DIGITS, as_decimal if digits else Fraction
    found = []
    for run in runs:
        places = _added((run.places[node], share) for node, share in loads.items())
        zones = numeric_probabilities(run.network, None)
        found.append(_of_loads(run.network, run.feed, places, zones, longer, budget))
    signs = [run.sign for run in runs]
    effects = [_effects(run, own, number) for run, own in zip(runs, found, strict=True)]

    def tidy(first: Any, second: Any) -> Any:
        """A sum, which is 0 if only rounding is left of it."""
        is_noise = longer and abs(first + second) < max(first, -second) / 10 ** (longer - 3)
        return number(Fraction(0)) if is_noise else first + second

    def signed(terms: Sequence[Any]) -> Any:
        sides = (mean((max(way * sign, 0) for sign in signs), terms) for way in (1, -1))
        return tidy(number(next(sides)), -number(next(sides)))

    r, q = signed([own.r for own in found]), signed([own.q for own in found])
    elements = []
    for p, *each in zip(values, *effects, strict=True):
        up, down = number(p), number(1 - p)
        birnbaum = signed([own for own, _ in each])
        given = r + down * birnbaum, tidy(q, -down * birnbaum), tidy(r, -up * birnbaum)
        own = Conditional(*given, q + up * birnbaum, birnbaum, down * birnbaum)
        elements.append(own._replace(starts=down * each[0][1]))
    return Conditionals(r, q, elements)


def _effects(run: Run, found: Conditionals, number: Any) -> list[tuple[Any, Any]]:
    """For each element its Birnbaum importance in a run, and the chance that a fault starts one."""
    zones = numeric_probabilities(run.network, None)
    factors: dict[int, list[Fraction]] = defaultdict(list)
    for fault in run.faults:
        factors[fault.late].append(fault.factors[1])
    zeros = Counter(fault.late for fault in run.faults if not fault.factors[1])

    def without(zone: int, factor: Fraction) -> Fraction:
        """The zone's p if this element always works."""
        if factor:
            return zones[zone] / factor
        return Fraction(prod(filter(None, factors[zone])) if zeros[zone] == 1 else 0)

    effects = []
    for early, late, (first, second), (early_share, late_share) in run.faults:
        others, slope = without(late, second), found.elements[late].birnbaum
        if early is None:
            own = number(others) * slope
            effects.append((number(Fraction(late_share)) * own, own if second else 0 * own))
            continue
        # The late zone lies in the early one, and so matters only while that works.
        around, outer = without(early, first), found.elements[early].birnbaum
        inner = slope / number(zones[early]) if zones[early] else 0 * slope
        at_first = outer + number(others - zones[late]) * inner
        both = number(early_share) * at_first + number(late_share * others) * inner
        effects.append((number(around) * both, number(around / second) * outer))
    return effects
