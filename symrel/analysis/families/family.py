"""What every family can tell."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import MIN_EMIN, Decimal, Underflow, localcontext
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, overload

from symrel.analysis.asymptotics.written_in_h import is_in_h
from symrel.analysis.values.arrays import elementwise
from symrel.analysis.values.precision import FLOAT_DIGITS, checked_digits, delivered
from symrel.analysis.values.probability import Probabilities
from symrel.decimals import as_decimal, wide_context
from symrel.errors import InputError
from symrel.events.connectivity import connected
from symrel.events.event import Event
from symrel.limits import Budget, Limits
from symrel.model.arguments.arrays import is_array, is_pandas
from symrel.model.arguments.numbers import is_negative, real_value, whole_number
from symrel.model.elements import Node
from symrel.model.failure.probability import as_probability, is_symbolic, to_fraction
from symrel.model.network import Network
from symrel.notation.numbers import exact_text
from symrel.notation.text import listed, suggestion
from symrel.notation.views import TypesetTables, latex_of, latex_page_of
from symrel.remedies import analysis, either, option
from symrel.typing import Exact, Number, NumberLike, ValueLike

if TYPE_CHECKING:
    import mpmath
    import pandas as pd
    import sympy
    from numpy.typing import NDArray

    from symrel.analysis.families.explicit import Named
    from symrel.analysis.polynomials.float_values import Plain, Values
    from symrel.analysis.values.arrays import Array

_BySymbol: TypeAlias = "ValueLike | Mapping[Any, ValueLike]"
_Point: TypeAlias = "Plain | str | Mapping[Any, Plain | str]"
_Points: TypeAlias = "NumberLike | Values | Mapping[Any, NumberLike | Values] | pd.DataFrame"

_GUARD_DIGITS = 8
# What underflows in a decimal is negligible beside this.
_LEAST_VALUE = Decimal(f"1e{MIN_EMIN + 10**7}")


class Members(Protocol):
    """What differs between the kinds of family."""

    @property
    def probabilities(self) -> Sequence[Any]:
        """Those that were given to links and nodes."""

    def member(self, n: int) -> tuple[Network, list[Hashable]]:
        """Its links, and its two ends."""

    def polynomial(self, form: ClosedForm, n: int, budget: Budget) -> sympy.Expr: ...

    def decay_at(self, form: ClosedForm, point: list[Fraction], budget: Budget) -> Fraction: ...

    def values(
        self, form: ClosedForm, n: int, point: list[Fraction], number: Any, budget: Budget
    ) -> tuple[Any, Any]:
        """R and Q, as sums of positive terms in the kind of `number`."""

    def asymptotics(self, form: ClosedForm, budget: Budget) -> FamilyAsymptotics: ...

    def mean_life(self, form: ClosedForm, budget: Budget) -> sympy.Expr: ...

    def flow(self, form: ClosedForm, symbols: Sequence[Any], budget: Budget) -> Named | None:
        """Σ s·∂R/∂s over some symbols s, if it has a formula in n."""


@dataclass(frozen=True, repr=False)
class FamilyAsymptotics(TypesetTables, views="families.family"):
    """A family's leading term Q ~ k(n)·h^f, as `ClosedForm.asymptotics` returns it.

    Attributes
    ----------
    exponent
        f, which may depend on n. It is `math.inf` if the members never fail.
    coefficient
        k, as an expression in n.
    holds_from
        The first n from which the term is right.
    frequency
        The leading term of the frequency of failures, where h stands for λ/μ, in the symbols n,
        lambda and mu. It is None if a probability is written in h.

    Notes
    -----
    The term is for a fixed n. It is close to Q only while k(n)·h^f is small, and the next term may
    grow faster with n.

    Examples
    --------
    >>> import symrel as sr
    >>> leading = sr.closed_form("ladder").asymptotics()
    >>> leading.expr, leading.holds_from
    (h**2*(n + 3), 3)
    """

    exponent: Exact | float
    coefficient: sympy.Expr
    holds_from: int
    frequency: sympy.Expr | None

    @property
    def expr(self) -> sympy.Expr:
        """The leading term in SymPy, in the symbols n and h."""
        import sympy

        return self.coefficient and self.coefficient * sympy.Symbol("h") ** self.exponent


@dataclass(frozen=True, repr=False)
class ClosedForm(TypesetTables, views="families.family"):
    """The reliability R(n) of every member of a family, as `closed_form` returns it.

    The formulas are SymPy objects in n, z and the family's `symbols`.

    Attributes
    ----------
    name
        The family's name, or "unit" if it was made from a `Unit`.
    end_to_end
        Whether the terminals are the two ends, and not all nodes.
    node_p
        The probability that a node works, or None if nodes never fail.
    first
        The least n.
    recurrence
        The equation that gives R(n) from earlier members, once the `initial` values are past.
    coefficients
        The coefficients of R(n − 1), R(n − 2) and so on in the recurrence.
    initial
        R(n) for each n before the recurrence starts.
    generating_function
        Σ R(n)·zⁿ, a rational function.
    explicit
        R(n) as a sum over the roots of the recurrence. It is None if there are more than 16 roots,
        or if one needs more than a square root. At a p where two roots meet, take a limit.
    explicit_from
        The first n for which `explicit` holds, or None.
    decay
        The factor by which R falls with each further unit: the limit of the n-th root of R(n).
        Without an explicit formula it is ``LargestRoot(...)``, which becomes an exact number when p
        is substituted. SymPy's `diff`, `series` and `lambdify` work on that, except where roots
        meet, as at p = 0.
    transfer_matrix
        The matrix M that adds one unit, with R(n) = s·M^(n − first)·e.
    transfer_start
        The row s.
    transfer_end
        The column e.
    transfer_states
        The names of the matrix's rows and columns. ``{a, b} {c}`` says which shared nodes are
        joined so far. With directed links, ``a → b`` is a path, and ``needs a or b`` means that a
        node further back depends on one of the two.
    symbols
        The symbols in the probabilities of the links and nodes.
    named
        `explicit` in an internal form for printing, with names for its radicals and roots.
    numerator
        The coefficients in the numerator of the generating function, from z^first upward.

    Notes
    -----
    The family "complete" has no linear recurrence, so `coefficients`, `explicit` and the transfer
    attributes are None. Its recurrence sums over the size of one node's component. From end to end
    it uses A(k), the probability that all of k nodes are connected when only links fail. Its
    generating function is exponential: Σ R(n)·q^(−n(n−1)/2)·zⁿ/n!, and from end to end the same
    with zⁿ⁻²/(n − 2)!. From end to end with failing nodes, that function is None.

    Jupyter typesets a result of up to 200 terms, and shows the start of a longer one.

    Examples
    --------
    A ring is connected while at most one link has failed.

    >>> import symrel as sr
    >>> cycle = sr.closed_form("cycle")
    >>> cycle.polynomial(3), cycle.decay
    (-2*p**3 + 3*p**2, p)
    >>> cycle.reliability([2, 3, 4], 0.5)
    array([0.75  , 0.5   , 0.3125])
    """

    name: str
    end_to_end: bool
    node_p: sympy.Expr | None
    first: int
    recurrence: sympy.Eq
    coefficients: tuple[sympy.Expr, ...] | None
    initial: Mapping[int, sympy.Expr]
    generating_function: sympy.Expr | None
    explicit: sympy.Expr | None
    explicit_from: int | None
    decay: sympy.Expr
    transfer_matrix: sympy.ImmutableMatrix | None
    symbols: tuple[sympy.Symbol, ...]
    named: Named | None
    numerator: tuple[sympy.Expr, ...]
    _members: Members = field(compare=False)
    transfer_start: sympy.ImmutableMatrix | None = None
    transfer_end: sympy.ImmutableMatrix | None = None
    transfer_states: tuple[str, ...] | None = None

    def member(self, n: int, p: _BySymbol | None = None) -> Event:
        """One member as an ordinary event, which any analysis takes.

        Parameters
        ----------
        n
            The member, from `first` on.
        p
            A number or an expression for all the family's symbols, or a mapping from some of them,
            or their names, to such values. By default the symbols stay.
        """
        network, ends = self._members.member(whole_number(n, "n", self.first))
        given = (
            p if isinstance(p, Mapping) else dict.fromkeys(self.symbols if p is not None else (), p)
        )
        values = {key: as_probability(own, str(key)) for key, own in self._by_symbol(given).items()}
        link_p = next((symbol for symbol in self.symbols if str(symbol) == "p"), None)

        @cache
        def at_p(own: Any) -> Any:
            return own.subs(values, simultaneous=True) if is_symbolic(own) else own

        links = [replace(k, p=at_p(link_p if k.p is None else k.p)) for k in network.links]
        keys = dict.fromkeys([ends[0], *network.nodes])
        network = Network(links, [Node(key, at_p(self.node_p)) for key in keys])
        return connected(network, ends if self.end_to_end else None)

    def _by_symbol(self, given: Mapping[Any, Any]) -> dict[sympy.Symbol, Any]:
        symbols = {str(symbol): symbol for symbol in self.symbols}
        for name in sorted(set(map(str, given)) - set(symbols)):
            raise InputError(f"The family has no symbol {name}. {suggestion(name, symbols)}")
        return {symbols[str(key)]: value for key, value in given.items()}

    def asymptotics(self, *, limits: Limits | None = None) -> FamilyAsymptotics:
        """The leading term Q ~ k(n)·h^f when each symbol is 1 − h.

        A probability that is written in h stays as it is.

        Parameters
        ----------
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If a probability is a number other than 0 and 1, if the term alternates with n, or if
            k(n) has no formula in square roots.
        """
        self._need_symbols("The leading term")
        return self._members.asymptotics(self, Budget(limits))

    def mean_time_to_failure(self, *, limits: Limits | None = None) -> sympy.Expr:
        """The leading term of the mean lifetime for large n, when each element fails at the rate 1.

        Each symbol is taken to be exp(−t), and nothing is repaired.

        Parameters
        ----------
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If a probability is written in h or is a number other than 0 and 1, or if the term
            alternates with n.

        Examples
        --------
        >>> import symrel as sr
        >>> sr.closed_form("ladder").mean_time_to_failure()
        sqrt(pi)/(2*sqrt(n))
        """
        self._need_symbols("A mean lifetime", may_be_in_h=False)
        return self._members.mean_life(self, Budget(limits))

    def frequency(
        self,
        rates: _BySymbol = "lambda",
        repair_rates: _BySymbol = "mu",
        *,
        limits: Limits | None = None,
    ) -> sympy.Expr:
        """How often member n fails in the long run, as a formula that holds where `explicit` does.

        Parameters
        ----------
        rates, repair_rates
            The rates of failure and of repair, as numbers above 0 or expressions: one for all
            elements, or a mapping with one for each of the family's symbols.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Raises
        ------
        InputError
            If R(n) has no explicit formula, or if a probability is written in h or is a number
            other than 0 and 1. `FamilyAsymptotics.frequency` needs no explicit formula.
        """
        both = []
        for name, given in (("rates", rates), ("repair_rates", repair_rates)):
            own = given if isinstance(given, Mapping) else dict.fromkeys(self.symbols, given)
            if missing := set(self.symbols) - set(found := self._by_symbol(own)):
                raise InputError(f"{name} has no value for {listed(sorted(map(str, missing)))}.")
            both.append({symbol: _rate(value, name) for symbol, value in found.items()})
        (failing, mending), budget = both, Budget(limits)
        works = {s: mending[s] / (failing[s] + mending[s]) for s in self.symbols}
        terms = (
            rate
            * flow_formula(
                self, [s for s in failing if failing[s] == rate], budget
            ).explicit.xreplace(works)
            for rate in set(failing.values())
        )
        return sum(terms)

    def _need_symbols(self, what: str, *, may_be_in_h: bool = True) -> None:
        for p in self._members.probabilities:
            if p not in (None, 0, 1) and (not is_symbolic(p) or (is_in_h(p) and not may_be_in_h)):
                raise InputError(
                    f"{what} needs a symbol, such as r, for the probability {exact_text(p)}."
                )

    def polynomial(self, n: int, *, limits: Limits | None = None) -> sympy.Expr:
        """One member's reliability as a SymPy polynomial, multiplied out.

        Parameters
        ----------
        n
            The member, from `first` on.
        limits
            The most time, memory and terms that it may take. See `Limits`.
        """
        budget = Budget(limits, "A value at one p costs far less.")
        return self._members.polynomial(self, whole_number(n, "n", self.first), budget)

    @overload
    def reliability(self, n: int, p: _Point, *, limits: Limits | None = None) -> float: ...
    @overload
    def reliability(
        self, n: int, p: _Point, *, exact: Literal[True], limits: Limits | None = None
    ) -> Fraction: ...
    @overload
    def reliability(
        self, n: int, p: _Point, *, digits: int, limits: Limits | None = None
    ) -> mpmath.mpf: ...
    @overload
    def reliability(
        self, n: Values, p: _Point | Values, *, limits: Limits | None = None
    ) -> Array: ...
    @overload
    def reliability(self, n: int, p: Values, *, limits: Limits | None = None) -> Array: ...
    @overload
    def reliability(
        self,
        n: int | Values,
        p: _Points,
        *,
        exact: bool = False,
        digits: int | None = None,
        limits: Limits | None = None,
    ) -> Number | NDArray[Any]: ...
    def reliability(
        self,
        n: int | Values,
        p: _Points,
        *,
        exact: bool = False,
        digits: int | None = None,
        limits: Limits | None = None,
    ) -> Number | NDArray[Any]:
        """R(n) at a value of p. It is a sum of positive terms, so no digits are lost.

        Parameters
        ----------
        n
            The member, from `first` up to 10¹⁵, or an array of members. The time grows as log n,
            but for "complete" as n².
        p
            A number for all the symbols, or an array of such numbers, or a mapping or DataFrame
            that has them for each symbol. If the nodes have a symbol of their own, it must be a
            mapping.
        exact
            Whether to give a `Fraction`, which may have up to a million digits.
        digits
            Give an mpmath number with so many correct digits.
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Returns
        -------
        float, Fraction, mpmath.mpf or numpy.ndarray
            By default a float, or an mpmath number if it is below the range of floats. Arrays are
            broadcast and give an array of floats, or with `exact` or `digits` one of objects. In an
            array of floats, a value below 10⁻³⁰⁰ gets a note and is never given as 0.
        """
        return self._value("holds", n, p, exact, digits, Budget(limits).limits)

    @overload
    def unreliability(self, n: int, p: _Point, *, limits: Limits | None = None) -> float: ...
    @overload
    def unreliability(
        self, n: int, p: _Point, *, exact: Literal[True], limits: Limits | None = None
    ) -> Fraction: ...
    @overload
    def unreliability(
        self, n: int, p: _Point, *, digits: int, limits: Limits | None = None
    ) -> mpmath.mpf: ...
    @overload
    def unreliability(
        self, n: Values, p: _Point | Values, *, limits: Limits | None = None
    ) -> Array: ...
    @overload
    def unreliability(self, n: int, p: Values, *, limits: Limits | None = None) -> Array: ...
    @overload
    def unreliability(
        self,
        n: int | Values,
        p: _Points,
        *,
        exact: bool = False,
        digits: int | None = None,
        limits: Limits | None = None,
    ) -> Number | NDArray[Any]: ...
    def unreliability(
        self,
        n: int | Values,
        p: _Points,
        *,
        exact: bool = False,
        digits: int | None = None,
        limits: Limits | None = None,
    ) -> Number | NDArray[Any]:
        """Q(n) at a value of p. It is not computed as 1 − R(n), so it keeps all its digits.

        Parameters
        ----------
        n, p, exact, digits, limits
            As in `reliability`.
        """
        return self._value("fails", n, p, exact, digits, Budget(limits).limits)

    def _value(
        self, side: str, n: Any, p: object, exact: bool, digits: int | None, limits: Limits
    ) -> Number | NDArray[Any]:
        if is_pandas(p, "DataFrame"):
            p = dict(p.items())  # type: ignore[attr-defined]

        def one(member: Any, *values: object) -> Number:
            is_whole = is_array(n) and isinstance(member, float) and member.is_integer()
            member = int(member) if is_whole else member
            point = dict(zip(p, values, strict=True)) if isinstance(p, Mapping) else values[0]
            both = member_values(self, member, point, exact, digits, limits)
            return delivered(getattr(both, side), exact=exact, digits=digits)

        arguments = [n, *(p.values() if isinstance(p, Mapping) else [p])]
        if not any(map(is_array, arguments)):
            return one(*arguments)
        return elementwise(one, *arguments, as_floats=not (exact or digits))

    def latex(self, *, limits: Limits | None = None) -> dict[str, str]:
        """The formulas as LaTeX, broken into lines. Each defines the names that it uses.

        Parameters
        ----------
        limits
            The most time, memory and terms that it may take. See `Limits`.

        Returns
        -------
        dict
            The LaTeX under the keys "recurrence", "generating_function", "explicit" and "decay",
            for those that the family has.
        """
        formulas: dict[str, str] = latex_of(self, Budget(limits))
        return formulas

    def latex_page(self, *, limits: Limits | None = None) -> str:
        """A whole LaTeX document with all the formulas.

        Parameters
        ----------
        limits
            The most time, memory and terms that it may take. See `Limits`.
        """
        return latex_page_of(self, Budget(limits))


def symbol_values(form: ClosedForm, p: object, digits: int | None) -> dict[sympy.Symbol, Fraction]:
    """A number for each symbol; without `digits`, exactly the one that was given."""
    given = {str(key): value for key, value in p.items()} if isinstance(p, Mapping) else None
    of_nodes = sorted({str(s) for s in getattr(form.node_p, "free_symbols", ())} - {"p"})
    if given is None and of_nodes and len(form.symbols) > 1:
        raise InputError(
            f"There is no value for the nodes' symbol {of_nodes[0]}.",
            either(
                f"Give {option('node_p')} a number.",
                f"Give p as a mapping such as {{'p': 0.9, '{of_nodes[0]}': 0.99}}.",
            ),
        )
    point = {}
    for symbol in form.symbols:
        if given is not None and str(symbol) not in given:
            raise InputError(f"There is no value for the symbol {symbol}.")
        value = as_probability(p if given is None else given[str(symbol)], str(symbol))
        if is_symbolic(value) or (digits is None and not isinstance(value, Fraction)):
            raise InputError(f"{value} is no fraction. Substitute it in the polynomial.")
        point[symbol] = to_fraction(value, digits or 0)
    return point


def member_values(
    form: ClosedForm, n: int, p: object, exact: bool, digits: int | None, limits: Limits | None
) -> Probabilities:
    """R and Q of one member."""
    n, digits = whole_number(n, "n", form.first), checked_digits(exact, digits)
    working = (digits or FLOAT_DIGITS) + _GUARD_DIGITS + 2 * len(str(n))
    point = list(symbol_values(form, p, None if exact else working).values())
    with localcontext(wide_context(working)) as context:
        budget = Budget(limits)
        r, q = form._members.values(form, n, point, Fraction if exact else as_decimal, budget)
        if context.flags[Underflow] and min(r, q) < _LEAST_VALUE:
            budget.refuse(f"R or Q is below the fixed limit of {_LEAST_VALUE:e}. Take a smaller n.")
        return Probabilities(min(r, r * 0 + 1), min(q, q * 0 + 1), "closed form")


def decay_value(form: ClosedForm, p: object, limits: Limits | None) -> Fraction:
    """The decay at p, to the digits of a float."""
    point = list(symbol_values(form, p, FLOAT_DIGITS).values())
    return form._members.decay_at(form, point, Budget(limits))


def flow_formula(form: ClosedForm, symbols: Sequence[Any], budget: Budget) -> Named:
    """The frequency of the failures that the elements with these symbols start, over their rate."""
    form._need_symbols("A frequency", may_be_in_h=False)
    if (found := form._members.flow(form, symbols, budget)) is None:
        ways = either(option("asymptotics"), "asymptotics().frequency")
        raise InputError(
            "R(n) has no explicit formula, and so the frequency has none. "
            f"{ways} gives its leading term in n, and {analysis('frequency')} that of one member."
        )
    return found


def _rate(value: object, name: str) -> Any:
    import sympy

    if (rate := real_value(value, name)) == 0 or is_negative(rate):
        raise InputError(f"{name}: {value} is not above 0.")
    if "n" in map(str, getattr(rate, "free_symbols", ())):
        raise InputError("The symbol n has a meaning of its own here. Rename it.")
    return sympy.S.One * rate
