"""The probability of an event and of its complement, to a stated precision."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Literal, overload

import numpy as np

from symrel.algebra.base import Algebra, Weight
from symrel.algebra.exact import Rationals
from symrel.algebra.rounded import Decimals, Floats, Rounded
from symrel.analysis.formulas.element_symbols import stand_ins
from symrel.analysis.values.precision import FLOAT_DIGITS, checked_digits, delivered
from symrel.analysis.values.truncation import GLANCE, METHOD, certain_digits, trial_seconds
from symrel.engines.choose import AUTO, ENGINES, Engine, choose, is_swept
from symrel.engines.partitions import Planned
from symrel.events.event import Event, checked_event
from symrel.events.weighted import Subject, Weighted
from symrel.limits import Budget, Limits
from symrel.model.failure.element_probabilities import has_symbols, numeric_probabilities
from symrel.model.failure.probability import Probability
from symrel.model.system import System, is_once
from symrel.remedies import Advice
from symrel.typing import Number

if TYPE_CHECKING:
    import mpmath

# Sums of positive terms lose less than two units in the last place for each element.
ROUNDINGS_PER_ELEMENT = 2
FLOAT_ERROR = 1e-12
_GUARD_DIGITS = 6
# An irrational probability is rounded far below any error that is allowed for.
IRRATIONAL_DIGITS = 80
_ONE = Decimal(1)

WIDE_ADVICE = Advice(
    "An estimate ({estimate}) takes any network. Bounds ({bounds}) and the leading term "
    "({asymptotics}) reach far too."
)
_FLAT_ADVICE = Advice("The default method needs no flat form, and reaches much further.")


@dataclass(frozen=True)
class Probabilities:
    """An event's probability and its complement's, unrounded, and the engine that found them."""

    holds: Fraction | Decimal
    fails: Fraction | Decimal
    method: str
    is_once: bool = False
    services: tuple[Probabilities, ...] = ()
    """Those of a weighted sum. The same goes for `scenarios`."""
    scenarios: tuple[Probabilities, ...] = ()
    error: Decimal | None = None
    """If they are estimates, how far their interval reaches."""


@overload
def probability(
    event: Subject,
    *,
    exact: Literal[False] = ...,
    digits: None = ...,
    method: str = ...,
    limits: Limits | None = ...,
) -> float: ...
@overload
def probability(
    event: Subject,
    *,
    exact: Literal[True],
    digits: None = ...,
    method: str = ...,
    limits: Limits | None = ...,
) -> Fraction: ...
@overload
def probability(
    event: Subject,
    *,
    exact: Literal[False] = ...,
    digits: int,
    method: str = ...,
    limits: Limits | None = ...,
) -> mpmath.mpf: ...
@overload
def probability(
    event: Subject,
    *,
    exact: bool = ...,
    digits: int | None = ...,
    method: str = ...,
    limits: Limits | None = ...,
) -> Number: ...
def probability(
    event: Subject,
    *,
    exact: bool = False,
    digits: int | None = None,
    method: str = AUTO,
    limits: Limits | None = None,
) -> Number:
    """The probability that an event holds.

    For a service this is its reliability R. For its unreliability Q, ask for ``~event``: in
    floating point, ``1 - R`` has lost the digits of a small Q.

    Parameters
    ----------
    event
        Any event whose elements all have numbers for their probabilities. A sum from `weighted`
        gives the mean by weight.
    exact
        Whether to give a `Fraction`.
    digits
        The number of correct digits, up to 1,000,000. It cannot be combined with `exact`.
    method
        The engine. ``"auto"`` chooses among the first three, and the others serve as checks.

        - ``"decomposition"`` reduces the network, splits it at vertex cuts and solves the rest.
        - ``"modules"`` solves the independent parts of a block diagram or fault tree one by one.
        - ``"diagram"`` builds a binary decision diagram, for any event.
        - ``"sweep"``, ``"planar"``, ``"subsets"`` and ``"factoring"`` need a network.
        - ``"mvi"``, ``"mvi-paths"``, ``"mvi-cuts"`` and ``"inclusion-exclusion"`` list the
          minimal path sets or cuts, and so suit only small systems.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    float, Fraction or mpmath.mpf
        By default a float with a relative error below 1e-12, however small it is. A value below
        the range of floats, about 1e-308, is an mpmath number. So is the result with `digits`.

    Raises
    ------
    InputError
        If a probability is missing or symbolic, or the method is unknown or does not apply.
    LimitError
        If the work would pass a limit.

    See Also
    --------
    formula : The same in symbols.
    evaluator : The same for many probabilities at once.
    bounds, estimate : For networks that are too wide to solve.

    Notes
    -----
    The default engine's cost is exponential in the width of the network, and linear in its length.
    Before an expensive run, it tries sweeps that keep only the likeliest states, and accepts one
    only if what was dropped cannot change the digits. That trial costs at most a seventh of the
    full run, or up to a minute if that run is out of reach. `exact` and a named method skip it.

    mpmath prints and computes at its own global precision, which symrel never changes. Use
    `mpmath.nstr` to show all the digits.

    Examples
    --------
    The bridge has R = 2p² + 2p³ − 5p⁴ + 2p⁵, here at p = 0.9.

    >>> import symrel as sr
    >>> up = sr.connected(sr.read("bridge"), ["1", "4"])
    >>> round(sr.probability(up), 12)
    0.97848
    >>> sr.probability(~up, exact=True)
    Fraction(269, 12500)

    A small Q keeps its digits.

    >>> pair = sr.connected(sr.Network([("a", "b", "0.999999999"), ("a", "b", "0.999999999")]))
    >>> f"{sr.probability(~pair):.12g}"
    '1e-18'
    """
    both = probabilities(event, exact=exact, digits=digits, method=method, limits=limits)
    return delivered(both.holds, exact=exact, digits=digits)


def probabilities(
    event: Subject, *, exact: bool, digits: int | None, method: str, limits: Limits | None
) -> Probabilities:
    """Both probabilities from one run of an engine; neither is taken as 1 minus the other."""
    if isinstance(event, Weighted):
        from symrel.analysis.sums.values import mean_probabilities

        digits = checked_digits(exact, digits)
        return mean_probabilities(event, exact=exact, digits=digits, method=method, limits=limits)
    found = _found(event := checked_event(event), exact, digits, method, limits)
    return replace(found, is_once=is_once(event.system))


def _found(
    event: Event, exact: bool, digits: int | None, method: str, limits: Limits | None
) -> Probabilities:
    system = event.system
    digits = checked_digits(exact, digits)
    budget = Budget(limits, advice_for(method))
    engine = choose(event, method, budget)
    working_digits = digits_to_carry(system, digits)
    values = numeric_probabilities(system, None if exact else working_digits)
    if exact or engine.subtracts:
        up, down, total = engine(event, Rationals(values), budget)
        return Probabilities(Fraction(up, total), Fraction(down, total), engine.name)
    algebras = rounded_algebras(values, digits, working_digits)
    if method != AUTO or not is_swept(event, budget):
        return _first_in_range(algebras, lambda algebra: engine(event, algebra, budget), engine)
    first = next(algebras)
    planned = Planned(event, first, budget, GLANCE)
    seconds = trial_seconds(planned.plan, budget)
    if found := certain_digits(event, values, digits, seconds, budget):
        return Probabilities(min(found.holds, _ONE), min(found.fails, _ONE), METHOD)

    def solved(algebra: Algebra) -> Weight:
        is_planned = algebra is first and not seconds
        return planned.solve(budget)[0] if is_planned else engine(event, algebra, budget)

    return _first_in_range(chain([first], algebras), solved, engine)


def digits_to_carry(system: System, digits: int | None) -> int:
    """The working precision for so many correct digits, or for those of a float."""
    return (digits or FLOAT_DIGITS) + _GUARD_DIGITS + len(str(len(system.elements)))


def working_probabilities(system: System, exact: bool) -> list[Fraction]:
    """Each element's p as a number, with the digits that a result in floats needs."""
    return numeric_probabilities(system, None if exact else digits_to_carry(system, None))


def rounded_algebras(
    values: list[Fraction], digits: int | None, working_digits: int
) -> Iterator[Rounded]:
    """The algebras to try in turn, until one has the range for the result."""
    for dtype in float_types(len(values)) if digits is None else ():
        yield Floats(values, dtype)
    yield Decimals(values, working_digits)


def _first_in_range(
    algebras: Iterable[Rounded], solved: Callable[[Algebra], Weight], engine: Engine
) -> Probabilities:
    for algebra in algebras:
        holds, fails = (min(algebra.decimal(x), _ONE) for x in solved(algebra)[:2])
        if algebra.in_range(holds) and algebra.in_range(fails):
            break
    return Probabilities(holds, fails, engine.name)


def advice_for(method: object) -> Advice:
    """What to ask instead when an engine meets a limit."""
    is_flat = isinstance(method, str) and method in ENGINES and ENGINES[method].flat
    return _FLAT_ADVICE if is_flat else WIDE_ADVICE


def float_types(element_count: int) -> Iterator[type[np.floating]]:
    """The machine's float types that are precise enough, the quickest first."""
    wider = np.finfo(np.longdouble).maxexp > np.finfo(np.float64).maxexp
    for dtype in (np.float64, np.longdouble) if wider else (np.float64,):
        if ROUNDINGS_PER_ELEMENT * element_count * np.finfo(dtype).eps < FLOAT_ERROR:
            yield dtype


def element_probabilities(system: System, exact: bool) -> list[Probability]:
    """Each element's probability: as in a formula if there are symbols, and else as a fraction."""
    if has_symbols(system):
        return stand_ins(system)
    return numeric_probabilities(system, None if exact else IRRATIONAL_DIGITS)
