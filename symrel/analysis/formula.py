"""An event's probability as a SymPy expression."""

from __future__ import annotations

import math
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from symrel.algebra.base import Weight
from symrel.algebra.exact import Counts, power_coefficients
from symrel.algebra.symbolic import Formula, Formulas, depth, expanded, in_steps, to_sympy
from symrel.analysis.arguments import checked_event
from symrel.analysis.symbols import stand_ins
from symrel.engines.choose import AUTO, ENGINES, Engine, choose
from symrel.errors import LimitError
from symrel.events.base import Event
from symrel.limits import Budget, Limits
from symrel.model.probability import Probability

if TYPE_CHECKING:
    import sympy

FLAT_ADVICE = (
    "The polynomial (symrel polynomial, sr.polynomial) and the probability need no flat form, "
    "and reach much further."
)

_STEPS_ADVICE = f"A formula in steps (--steps, sr.formula_steps) is far shorter. {FLAT_ADVICE}"

# The limit on terms allows a formula this many symbols for each term.
_SYMBOLS_PER_TERM = 10
# SymPy prints and differentiates by recursion, several calls to a level of brackets.
_MAX_DEPTH = 90
# A flat form of up to this many terms is quick, and may beat a nested one that has more than
# a few symbols for each element. As the last hope it may have five times as many.
_FLAT_TRIAL_TERMS, _SHORT = 3_000, 4
# With few symbols, each shared by many elements, the states are counted instead.
_MAX_COUNTED_SYMBOLS = 6
_MAX_MONOMIALS = 20_000
# Above this degree, and with more symbols, factoring can take hours and cannot be stopped.
_MAX_FACTORED_DEGREE = 60


def formula(
    event: Event, *, expand: bool = False, method: str = AUTO, limits: Limits | None = None
) -> sympy.Expr:
    """The probability of an event as an expression in the elements' probabilities.

    `symbols` tells what stands for each element: a symbol of its own, or the network's symbolic
    probability. The result is factored unless `expand` is set. With a symbol an element it is
    short for a network that is series–parallel between its terminals, and otherwise exponential,
    so that `LimitError` comes early. With a few shared symbols it is a polynomial.

    >>> import sympy, symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("a", "c")])
    >>> sr.formula(~sr.connected(net, ["a", "c"]))
    (1 - p_e3)*(-p_e1*p_e2 + 1)
    >>> p, r = sympy.symbols("p r")
    >>> sr.formula(sr.connected(net.with_probabilities(p, r)))
    -p**2*r**3*(2*p - 3)
    """
    values = stand_ins(checked_event(event).network)
    engine = choose(event, method)
    budget = Budget(limits, FLAT_ADVICE)
    shared = Counter(value for value in values if not isinstance(value, Fraction))
    if (
        0 < len(shared) <= _MAX_COUNTED_SYMBOLS
        and max(shared.values()) > 1
        and math.prod(size + 1 for size in shared.values()) <= _MAX_MONOMIALS
    ):
        return _from_counts(event, values, engine, expand, budget)
    budget.advice = _STEPS_ADVICE
    candidates, failure = [], None
    try:
        candidates.append(_shorter(engine(event, _Watched(values, budget), budget)))
    except LimitError as error:
        failure = error
    for other in ("sweep", "mvi") if method == AUTO else ():
        if any(c.size <= _SHORT * len(values) and depth(c) <= _MAX_DEPTH for c in candidates):
            break
        with suppress(LimitError):
            most = _FLAT_TRIAL_TERMS * (1 if candidates else 5) if other == "mvi" else math.inf
            trial = Budget(replace(budget.limits, terms=int(min(budget.limits.terms, most))))
            candidates.append(_shorter(ENGINES[other](event, _Watched(values, trial), trial)))
    if failure and not candidates:
        raise failure
    best = min(candidates, key=lambda c: (not expand and depth(c) > _MAX_DEPTH, c.size))
    return expanded(best, budget) if expand else written(best, budget)


def formula_steps(
    event: Event, *, method: str = AUTO, limits: Limits | None = None
) -> tuple[list[tuple[sympy.Symbol, sympy.Expr]], sympy.Expr]:
    """`formula` with a name for each part that it uses twice, in the shape of `sympy.cse`.

    Each step defines a symbol from earlier ones, and the result comes last. The size follows the
    work of the engine, so it is linear in a ladder's length where the plain formula is exponential.

    >>> import symrel as sr
    >>> steps, result = sr.formula_steps(sr.connected(sr.read("ladder:100")))
    >>> len(steps) < 1000
    True
    """
    values = stand_ins(checked_event(event).network)
    budget = Budget(limits, FLAT_ADVICE)
    return in_steps(choose(event, method)(event, _Stepwise(values, budget), budget).up, budget)


class _Watched(Formulas):
    """Stops an engine as soon as it holds more terms than a formula may."""

    def __init__(self, values: list[Probability], budget: Budget) -> None:
        super().__init__(values)
        self._budget = budget

    def expect(self, terms: int) -> None:
        _check_size(terms, self._budget)

    def sum_runs(self, values: np.ndarray, starts: np.ndarray) -> np.ndarray:
        self.expect(self._held(values))
        return super().sum_runs(values, starts)

    def _held(self, table: np.ndarray) -> int:
        return sum(int(value.size) for value in table) // _SYMBOLS_PER_TERM


class _Stepwise(_Watched):
    """For steps, where a part costs the same however often it is used."""

    _rows = 0

    def simplified(self, shares: list[Formula]) -> list[Formula]:
        return super().simplified(shares) if len(shares) < 3 else shares

    def _held(self, table: np.ndarray) -> int:
        self._rows += len(table)
        return self._rows


def _shorter(weight: Weight) -> Formula:
    """The event's own formula, unless one minus its complement's is far shorter."""
    shorter: Formula = (
        weight.up if weight.up.size <= 2 * weight.down.size else weight.down.complement()
    )
    return shorter


def _check_size(size: int, budget: Budget) -> None:
    budget.count(size // _SYMBOLS_PER_TERM, "terms in the formula")


def written(result: Formula, budget: Budget) -> sympy.Expr:
    """The formula in SymPy, if it is small enough to be of use there."""
    _check_size(result.size, budget)
    if depth(result) > _MAX_DEPTH:
        budget.refuse(
            f"The formula nests deeper than the {_MAX_DEPTH} levels that SymPy takes. "
            "The method 'mvi' gives a flat one."
        )
    return to_sympy(result, budget)


def _from_counts(
    event: Event, values: list[Probability], engine: Engine, expand: bool, budget: Budget
) -> sympy.Expr:
    import sympy

    budget.advice = "A single probability costs less."
    algebra = Counts(values, budget)
    counts = algebra.unpack(engine(event, algebra, budget).up)
    table = np.array(list(counts.values()), dtype=object)
    table = np.flip(table.reshape([size + 1 for size in algebra.sizes.values()]))
    for axis in range(table.ndim):
        table = np.apply_along_axis(
            lambda line: np.array(power_coefficients(list(line)), dtype=object), axis, table
        )
    terms = {powers: value for powers, value in np.ndenumerate(table) if value}
    variables = [sympy.Dummy() for _ in algebra.sizes]
    poly = sympy.Poly.from_dict(terms or {(0,) * table.ndim: 0}, variables)
    kinds = list(algebra.sizes)
    if expand:
        return sympy.expand(poly.as_expr(*kinds) / algebra.denominator)
    common, rest = poly.terms_gcd()
    content, factors = 1, [(rest, 1)]
    if rest.total_degree() * len(variables) <= _MAX_FACTORED_DEGREE:
        content, factors = rest.factor_list()
    return sympy.Mul(
        sympy.Rational(content, algebra.denominator),
        *(kind**power for kind, power in zip(kinds, common, strict=True)),
        *(factor.as_expr(*kinds) ** power for factor, power in factors),
    )
