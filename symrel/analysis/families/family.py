"""What every family can tell."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import MIN_EMIN, Decimal, Underflow, localcontext
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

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
from symrel.typing import Number

if TYPE_CHECKING:
    import sympy

    from symrel.analysis.families.explicit import Named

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
    """Q ~ `coefficient`·h^`exponent` for each n from `holds_from` on. Both may depend on n.

    `frequency` is the leading term of the frequency of failures, where h stands for λ/μ. It is
    None if a probability is written in h.
    """

    exponent: Any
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
    """R(n) for every n from `first` on. All formulas are SymPy objects in n, z and p.

    The `recurrence` holds once the `initial` values are past, and `coefficients` are those of
    R(n − 1), R(n − 2) and so on in it. The `generating_function` is Σ R(n)·zⁿ. `explicit` is R(n)
    from `explicit_from` on, if the roots allow. `decay` is the limit of the n-th root of R(n).
    Nodes work with `node_p`, or always if that is None.

    R(n) = `transfer_start` · `transfer_matrix`^(n − `first`) · `transfer_end`. `transfer_states`
    names the matrix's rows and columns.
    """

    name: str
    end_to_end: bool
    node_p: sympy.Expr | None
    first: int
    recurrence: sympy.Eq
    coefficients: tuple[sympy.Expr, ...] | None
    initial: Mapping[int, sympy.Expr]
    generating_function: sympy.Expr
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

    def member(self, n: int, p: object = None) -> Event:
        """Member n as an event. Its elements work with the family's symbols, or as at p.

        p is a number or an expression for all the symbols, or maps some of them to such.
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
        """Q ~ k(n)·h^f when each symbol is 1 − h. A probability that is written in h stays.

        >>> import symrel as sr
        >>> leading = sr.closed_form("ladder").asymptotics()
        >>> leading.expr, leading.holds_from
        (h**2*(n + 3), 3)
        """
        self._need_symbols("The leading term")
        return self._members.asymptotics(self, Budget(limits))

    def mean_time_to_failure(self, *, limits: Limits | None = None) -> sympy.Expr:
        """Its leading term for large n, when each symbol is exp(−t): the rate of failure is 1.

        >>> import symrel as sr
        >>> sr.closed_form("ladder").mean_time_to_failure()
        sqrt(pi)/(2*sqrt(n))
        """
        self._need_symbols("A mean lifetime", may_be_in_h=False)
        return self._members.mean_life(self, Budget(limits))

    def frequency(
        self, rates: object = "lambda", repair_rates: object = "mu", *, limits: Limits | None = None
    ) -> sympy.Expr:
        """How often member n fails, as a formula that holds where `explicit` does.

        The rates are as in `frequency`: one for all, or a mapping from the family's symbols.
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
        """R(n), multiplied out, from the recurrence."""
        budget = Budget(limits, "A value at one p costs far less.")
        return self._members.polynomial(self, whole_number(n, "n", self.first), budget)

    def reliability(
        self,
        n: Any,
        p: object,
        *,
        exact: bool = False,
        digits: int | None = None,
        limits: Limits | None = None,
    ) -> Any:
        """R(n) at p, given as by `probability`. p may map each of several symbols to a value.

        Arrays of n or of p give an array.
        """
        return self._value("holds", n, p, exact, digits, Budget(limits).limits)

    def unreliability(
        self,
        n: Any,
        p: object,
        *,
        exact: bool = False,
        digits: int | None = None,
        limits: Limits | None = None,
    ) -> Any:
        """The same for Q(n)."""
        return self._value("fails", n, p, exact, digits, Budget(limits).limits)

    def _value(
        self, side: str, n: Any, p: object, exact: bool, digits: int | None, limits: Limits
    ) -> Any:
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
        """The formulas that there are, by their names, broken into lines. Each stands alone."""
        formulas: dict[str, str] = latex_of(self, Budget(limits))
        return formulas

    def latex_page(self, *, limits: Limits | None = None) -> str:
        """A whole LaTeX document with all the formulas."""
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
