"""The leading term for exponents in symbols, by a parametric search (Eisner and Severance, 1976).

Each cut's order is linear in the symbols, and f is the least of them: a concave roof with flat
faces. The cuts that are known make a roof that lies above f. Where the two agree at every corner,
they agree everywhere. So each corner is solved with numbers, and a cut that is lower there joins
the roof. Its faces, edges and corners are then the regions.

A point is (x₀, x₁, …), which stands for the values x₁/x₀, … of the symbols. So a corner at infinity
is one with x₀ = 0.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from symrel.analysis.asymptotics.dominant_cuts import minimum_cuts_of
from symrel.analysis.asymptotics.exponents import Scale, common_unit, parts_of, summed
from symrel.analysis.asymptotics.powers import Powers, PowerSum, one_term, tidy
from symrel.bits import members
from symrel.errors import InputError
from symrel.events.event import Event
from symrel.limits import Budget
from symrel.notation.text import listed
from symrel.notation.views import TypesetTables
from symrel.structure.cones import Cone, Ray, dot, whole_ray
from symrel.structure.cuts.minimum import MinimumCuts
from symrel.typing import Exact

if TYPE_CHECKING:
    from sympy.logic.boolalg import Boolean


@dataclass(frozen=True, repr=False)
class Region(TypesetTables, views="asymptotics"):
    """The leading term for one range of the exponents' symbols, from `Asymptotics.regions`.

    Attributes
    ----------
    condition
        The positive values of the symbols for which it holds: a SymPy relation, several joined by
        `And`, or true.
    exponent
        f of Q ~ k·h^f in this region.
    coefficient
        k in this region.
    dominant
        The names of the dominant elements. See `Asymptotics`.
    k_prime
        Each dominant element's part of k.
    cut_count
        The number of dominant cuts.

    Examples
    --------
    One link is in series with two parallel links, whose cut has the order 2.

    >>> import symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("b", "c")])
    >>> result = sr.asymptotics(sr.connected(net), {"e1": "alpha"})
    >>> [(region.condition, region.term) for region in result.regions]
    [(alpha < 2, h^alpha), (Eq(alpha, 2), 2*h^2), (alpha > 2, h^2)]
    """

    condition: Boolean
    exponent: Exact | float
    coefficient: Exact
    dominant: tuple[str, ...]
    k_prime: Mapping[str, Exact]
    cut_count: int
    _corners: tuple[Ray, ...] = field(default=(), compare=False)

    @property
    def term(self) -> PowerSum:
        """The leading term."""
        return one_term(self.exponent, self.coefficient)


def corners_of(region: Region) -> tuple[Ray, ...]:
    """The points (x₀, x₁, …) that span it."""
    return region._corners


def weighed(event: Event, powers: Powers, least: MinimumCuts) -> tuple[Any, dict[str, Any], int]:
    """k, each dominant element's k′, and the number of the cuts."""
    elements = event.system.elements
    counts = least.tally([1] * len(elements))
    sums = counts if set(powers.coefficients) <= {1} else least.tally(powers.coefficients)
    shares = {elements[e].name: tidy(sums.shares[e]) for e, count in counts.shares.items() if count}
    return tidy(sums.total), shares, counts.total


def regions_of(event: Event, powers: Powers, budget: Budget) -> list[Region]:
    """All of them, by the size of the first symbol beside the others."""
    roof = _Roof(event, powers, budget)
    return roof.regions() if roof.is_found() else []


class _Roof:
    """A cone of points (x₀, x₁, …, d), where d is a depth below the first cut that was found.

    Its first `_borders` walls keep the symbols and the exponents above 0. Each wall in `_orders`
    keeps the point below a cut with that order.
    """

    def __init__(self, event: Event, powers: Powers, budget: Budget) -> None:
        self._event, self._powers, self._budget = event, powers, budget
        self._symbols = powers.symbols
        exponents = dict.fromkeys(filter(None, powers.exponents))
        constants = (self._constant(c) for c in powers.exponents if c)
        self._scale = Scale([Fraction(1), *constants])
        self._forms = {c: self._form(c) for c in exponents}
        self._cone = Cone(len(self._symbols) + 2)
        self._borders = dict(enumerate([1, *self._symbols]))
        for c, form in self._forms.items():
            if min(form) < 0:
                self._borders[len(self._cone.walls)] = c
                self._cone.cut((*form, 0), budget)
        self._orders: dict[int, Any] = {}
        self._inside = _middle(list(self._cone.rays))
        if not all(dot(self._cone.walls[n], (*self._inside, 0)) for n in self._borders):
            signed = listed(str(c) for c, form in self._forms.items() if min(form) < 0)
            raise InputError(f"No positive values of the symbols make all of {signed} above 0.")

    def _constant(self, exponent: Any) -> Any:
        parts = parts_of(exponent)
        return summed(exponent - sum(parts.get(s, 0) * s for s in self._symbols))

    def _form(self, exponent: Any) -> tuple[Fraction, ...]:
        constant = Fraction(self._scale.whole(self._constant(exponent)), self._scale.whole(1))
        parts = parts_of(exponent)
        return constant, *(parts.get(symbol, Fraction(0)) for symbol in self._symbols)

    def _least(self, point: Ray) -> MinimumCuts:
        """On a border some exponents are 0, so there the point moves a trace inward."""
        forms = self._forms
        at, trace = (whole_ray([dot(f, x) for f in forms.values()]) for x in (point, self._inside))
        weight = max(trace) * len(self._powers.exponents) + 1
        values = at if all(at) else [weight * a + b for a, b in zip(at, trace, strict=True)]
        capacity = dict(zip(forms, values, strict=True))
        capacities = [capacity.get(c) for c in self._powers.exponents]
        return minimum_cuts_of(self._event, capacities, self._budget)

    def _mean_order(self, least: MinimumCuts) -> tuple[Any, list[Fraction]]:
        """The mean of some cuts' orders lies above f too, and needs no listing."""
        exponents = self._powers.exponents
        total, shares = least.tally([1] * len(exponents))
        counts: Counter[Any] = Counter()
        for element, share in shares.items():
            counts[exponents[element]] += share
        means = [(Fraction(count, total), c) for c, count in counts.items() if count]
        axes = range(len(self._inside))
        form = [sum((n * self._forms[c][axis] for n, c in means), Fraction(0)) for axis in axes]
        return summed(sum(n * c for n, c in means)), form

    def is_found(self) -> bool:
        """Solve at the corners until none is lower than the roof. False if there is no cut."""
        if (least := self._least(self._inside)).capacity is None:
            return False
        self._orders[len(self._inside)], first = self._mean_order(least)
        solved = {(0,) * len(first)}
        while unsolved := [ray for ray in self._cone.rays if whole_ray(ray[:-1]) not in solved]:
            for ray in (ray for ray in unsolved if ray in self._cone.rays):
                solved.add(point := whole_ray(ray[:-1]))
                order, form = self._mean_order(self._least(point))
                wall = [*(a - b for a, b in zip(form, first, strict=True)), Fraction(1)]
                if dot(wall, ray) < 0:
                    self._orders[len(self._cone.walls)] = order
                    self._cone.cut(wall, self._budget)
        return True

    def regions(self) -> list[Region]:
        """Each face is a mask of rays. Those of the roof's faces meet in all the others."""
        rays, on = list(self._cone.rays), self._cone.faces()
        tops = _greatest({on[wall]: wall for wall in self._orders})
        faces, found = [face for face in tops if self._is_inside(face, on)], {}
        flat, seen = {tops[face]: face for face in faces}, set(faces)
        for face in faces:
            self._budget.count(len(faces), "regions")
            tight = [wall for wall, top in flat.items() if top & face == face]
            order = min((self._orders[wall] for wall in tight), key=lambda c: len(str(c)))
            # A border comes last, and so stands for a side that a cut shares with it.
            walls = [wall for wall in (*flat, *self._borders) if wall not in tight]
            sides = _greatest({face & on[wall]: wall for wall in walls})
            new = [side for side in sides if side not in seen and self._is_inside(side, on)]
            faces += new
            seen.update(new)
            corners = tuple(rays[n][:-1] for n in members(face))
            point = _middle([rays[n] for n in members(face)])
            k, shares, count = weighed(self._event, self._powers, self._least(point))
            condition = self._condition(order, tight, list(sides.values()))
            place = Fraction(point[1], sum(point[2:]) or point[0]), point
            found[place] = Region(condition, order, k, tuple(shares), shares, count, corners)
        return [found[place] for place in sorted(found)]

    def _is_inside(self, face: int, on: list[int]) -> bool:
        return all(face & on[wall] != face for wall in self._borders)

    def _condition(self, order: Any, tight: list[int], sides: list[int]) -> Any:
        import sympy

        ties = [own for wall in tight if (own := summed(self._orders[wall] - order))]
        solved = sympy.linsolve(ties, self._symbols[::-1]).args[0] if ties else self._symbols[::-1]
        known = {s: own for s, own in zip(self._symbols[::-1], solved, strict=True) if own != s}
        margins = (
            self._borders[wall] if wall in self._borders else self._orders[wall] - order
            for wall in sides
            if wall >= len(self._inside)
        )
        return sympy.And(
            *(_relation(symbol - value, sympy.Eq) for symbol, value in known.items()),
            *(_relation((sympy.S.One * own).xreplace(known), sympy.Gt) for own in margins),
        )


def _middle(rays: Sequence[Ray]) -> Ray:
    """A point strictly inside their cone, without its depth."""
    scaled: Iterator[list[Fraction]] = (
        [Fraction(x, ray[0] or 1) for x in ray[:-1]] for ray in rays
    )
    return whole_ray([sum(column) for column in zip(*scaled, strict=True)])


def _greatest(faces: dict[int, int]) -> dict[int, int]:
    """Those masks that lie in no other."""
    return {a: wall for a, wall in faces.items() if not any(a & b == a != b for b in faces)}


def _relation(margin: Any, kind: Any) -> Any:
    """`margin` > 0, or = 0, with no minus sign. A single symbol stands alone on the left."""
    import sympy

    parts = parts_of(margin := summed(margin))
    symbols = sorted(getattr(margin, "free_symbols", ()), key=str)
    if not symbols:
        return sympy.true
    factor = parts[symbols[0]]
    if len(symbols) == 1:
        left, right = symbols[0], summed(symbols[0] - margin / factor)
    else:
        unit = common_unit(parts[symbol] for symbol in symbols) * (1 if factor > 0 else -1)
        wholes = {part: c / unit for part, c in parts.items()}
        left = sum(c * part for part, c in wholes.items() if c > 0)
        right = sum(-c * part for part, c in wholes.items() if c < 0)
    return (sympy.Lt if kind is sympy.Gt and factor < 0 else kind)(left, right)
