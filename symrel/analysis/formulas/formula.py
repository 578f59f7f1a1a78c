"""An event's probability as a SymPy expression."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symrel.algebra.formulas.writing import expanded, in_steps
from symrel.analysis.formulas.element_symbols import complements, stand_ins
from symrel.analysis.formulas.shortest import FROM_THE_COMPLEMENT, Derivation
from symrel.analysis.formulas.symbolic_values import (
    are_shared,
    from_counts,
    in_p_and_q,
    written,
)
from symrel.analysis.polynomials.counting import counted_states
from symrel.engines.choose import AUTO
from symrel.errors import LimitError, note
from symrel.events.event import Event, checked_event
from symrel.limits import Budget, Limits
from symrel.remedies import Advice, analysis, either, option

if TYPE_CHECKING:
    import sympy

FLAT_ADVICE = Advice(
    "The polynomial ({polynomial}) and the probability need no flat form, and reach much further."
)


def formula(
    event: Event,
    *,
    expand: bool = False,
    q: bool = False,
    method: str = AUTO,
    limits: Limits | None = None,
) -> sympy.Expr:
    """The probability of an event as a SymPy expression in the elements' probabilities.

    Each element has a symbol of its own, unless the network has symbolic probabilities. `symbols`
    tells what stands for each element.

    Parameters
    ----------
    event
        Any event. Give ``~event`` for the unreliability.
    expand
        Whether to multiply the formula out.
    q
        Whether each 1 − p has a symbol too, so that nothing is subtracted.
    method
        The name of an engine, as in `probability`. By default the formulas of several engines are
        compared, and the shortest is taken.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    sympy.Expr
        With a symbol for each element, a sum of disjoint cases with common factors taken out. With
        a few symbols that the elements share, a polynomial; with `q` that is Σ Nᵢ·pⁱ·qⁿ⁻ⁱ.

    Raises
    ------
    LimitError
        If the formula would have more than ten symbols for each of `Limits.terms`, would nest
        deeper than 90 levels, or would pass another limit.

    See Also
    --------
    formula_steps : A far shorter form, with names for the parts that recur.
    polynomial : The polynomial in one p, which reaches much larger networks.

    Notes
    -----
    Series–parallel and narrow networks have short formulas: a ring of n links takes about n log n
    symbols, and a ladder n². Those of wide networks grow exponentially, and end at about the 5×5
    grid.

    The formula for Q adds up Q's own cases, and is not 1 − R. It subtracts only in 1 − p and in 1 −
    p₁p₂…, so in floating point it loses no more digits than the rounding of p did. If only the
    opposite event's formula fits the limits, the result is 1 minus that, with a note.

    A polynomial in shared symbols is split into irreducible factors while its degree times the
    number of symbols is at most 60. Past that, only the common monomial is taken out. Do not
    evaluate an expanded or factored polynomial in floats, since its coefficients are huge and
    alternate in sign. Substitute a `sympy.Rational`, use `q`, or call the result of `polynomial`.

    Examples
    --------
    >>> import sympy, symrel as sr
    >>> net = sr.Network([("a", "b"), ("b", "c"), ("a", "c")])
    >>> sr.formula(~sr.connected(net, ["a", "c"]))
    (1 - p_e3)*(-p_e1*p_e2 + 1)
    >>> p, r = sympy.symbols("p r")
    >>> sr.formula(sr.connected(net.with_probabilities(p, r)))
    -p**2*r**3*(2*p - 3)
    >>> sr.formula(sr.connected(net.with_probabilities(p)), q=True)
    p**3 + 3*p**2*q
    """
    values = stand_ins((event := checked_event(event)).system)
    failures = complements(event.system) if q else None
    budget = Budget(limits, FLAT_ADVICE)
    if are_shared(values):
        budget.advice = "A single probability costs less."
        counts, packed = counted_states(event, values, method, budget)
        if failures is None:
            return from_counts(counts, packed, budget, expand=expand)
        return in_p_and_q(counts, packed, dict(zip(values, failures, strict=True)))
    steps = either(option("steps"), analysis("formula_steps"))
    budget.advice = Advice(f"A formula in steps ({steps}) is far shorter. {FLAT_ADVICE.text}")
    derivation, write = Derivation(values, failures, budget), expanded if expand else written
    own = derivation.shortest(event, method, may_be_deep=expand)
    try:
        return write(own, budget)
    except LimitError as error:
        if q or expand or error.is_late:
            raise
        try:
            complement = written(derivation.shortest(~event, method, may_be_deep=False), budget)
        except LimitError:
            raise error from None
    note(FROM_THE_COMPLEMENT)
    return 1 - complement


def formula_steps(
    event: Event, *, q: bool = False, method: str = AUTO, limits: Limits | None = None
) -> tuple[list[tuple[sympy.Symbol, sympy.Expr]], sympy.Expr]:
    """The `formula` of an event with a name for each part that recurs, as from `sympy.cse`.

    Parameters
    ----------
    event
        Any event.
    q
        Whether each 1 − p has a symbol too, so that nothing is subtracted.
    method
        The name of an engine, as in `probability`.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    steps : list
        Pairs of a new symbol and its value, in the elements' symbols and those of earlier steps.
    result : sympy.Expr
        The event's probability in the same symbols.

    Raises
    ------
    LimitError
        If the work would pass a limit.

    Notes
    -----
    The size follows the work of the engine, so it is small for any narrow network. It is linear in
    a ladder's length, where the plain formula is quadratic.

    Examples
    --------
    >>> import sympy, symrel as sr
    >>> ladder = sr.read("ladder:3")
    >>> steps, result = sr.formula_steps(sr.connected(ladder))
    >>> values = dict.fromkeys(sr.symbols(ladder).values(), sympy.Rational(1, 2))
    >>> for symbol, value in steps:
    ...     values[symbol] = value.xreplace(values)
    >>> result.xreplace(values)  # 15 + 7 + 1 of the 128 states are connected
    23/128
    """
    system, budget = (event := checked_event(event)).system, Budget(limits, FLAT_ADVICE)
    derivation = Derivation(stand_ins(system), complements(system) if q else None, budget)
    return in_steps(derivation.in_steps(event, method), budget)
