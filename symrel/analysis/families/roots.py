"""What the roots of a recurrence give: an explicit formula, and the decay. This imports SymPy."""

from itertools import pairwise
from typing import Any

import sympy

X = sympy.Symbol("x")
N = sympy.Symbol("n")

# Factoring a longer recurrence is slow, and finds no factor low enough for a formula.
_MOST_FACTORED = 8


class LargestRoot(sympy.Function):  # type: ignore[misc]
    """The largest real root in x of a polynomial. It becomes a number once the rest of it is."""

    @classmethod
    def eval(cls, polynomial: sympy.Expr) -> Any:
        if polynomial.free_symbols != {X}:
            return None
        exact = sympy.Poly(
            polynomial.xreplace({f: sympy.Rational(str(f)) for f in polynomial.atoms(sympy.Float)}),
            X,
        )
        return exact.real_roots()[-1] if exact.domain.is_QQ or exact.domain.is_ZZ else None

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return set(self.args[0].free_symbols) - {X}

    def _eval_evalf(self, bits: int) -> Any:
        rounded = self.func(self.args[0].evalf(bits))
        return None if isinstance(rounded, LargestRoot) else rounded._evalf(bits)

    def _latex(self, printer: Any) -> str:
        return rf"\max\left\{{x : {printer._print(self.args[0])} = 0\right\}}"


def low_factors(characteristic: sympy.Poly) -> list[tuple[sympy.Poly, int]] | None:
    """The irreducible factors with their powers, if each is linear or a simple quadratic."""
    if characteristic.degree() > _MOST_FACTORED:
        return None
    factors = [
        (sympy.Poly(f, X), power)
        for f, power in sympy.factor_list(characteristic.as_expr())[1]
        if f.has(X)
    ]
    return (
        factors
        if all(f.degree() == 1 or (f.degree(), power) == (2, 1) for f, power in factors)
        else None
    )


def _roots(factor: sympy.Poly) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """Each root as a rational part and the rest."""
    coefficients = [c / factor.LC() for c in factor.all_coeffs()]
    if factor.degree() == 1:
        return [(sympy.factor(-coefficients[1]), sympy.S.Zero)]
    _, linear, constant = coefficients
    content, parts = sympy.factor_list(linear**2 / 4 - constant)
    # Both signs are taken, so a square may leave the root without its absolute value.
    outside = sympy.Mul(*(part ** (power // 2) for part, power in parts))
    rest = outside * sympy.sqrt(
        content * sympy.expand(sympy.Mul(*(part for part, power in parts if power % 2)))
    )
    return [(sympy.factor(-linear / 2), rest), (sympy.factor(-linear / 2), -rest)]


def explicit_formula(
    characteristic: sympy.Poly,
    factors: list[tuple[sympy.Poly, int]],
    terms: list[sympy.Expr],
    first: int,
) -> sympy.Expr:
    """The sequence that begins with these terms at n = `first`, as a sum over the roots."""
    order, whole = characteristic.degree(), characteristic.as_expr()
    coefficients = characteristic.all_coeffs()
    # Term k is the sum of the residues of xᵏ · top / characteristic.
    top = sum(
        coefficients[i] * terms[k - i] * X ** (order - 1 - k)
        for k in range(order)
        for i in range(k + 1)
    )
    total = sympy.S.Zero
    for factor, power in factors:
        for centre, rest in _roots(factor):
            if factor.degree() == 1:
                regular = sympy.cancel(top * (X - centre) ** power / whole)
                derivatives = (
                    sympy.diff(regular, X, power - 1 - j).subs(X, centre)
                    / sympy.factorial(power - 1 - j)
                    for j in range(power)
                )
                weight = sympy.factor(
                    sum(
                        d * sympy.expand_func(sympy.binomial(N - first, j)) / centre**j
                        for j, d in enumerate(derivatives)
                    )
                )
            else:
                modulus = factor.as_expr()
                residue = sympy.Poly(
                    sympy.rem(top * sympy.invert(sympy.diff(whole, X), modulus, X), modulus, X), X
                )
                weight = sympy.factor(residue.eval(centre)) + sympy.factor(residue.nth(1) * rest)
            total += weight * (centre + rest) ** (N - first)
    return sympy.powsimp(total, combine="exp")


def decay(characteristic: sympy.Poly, factors: list[tuple[sympy.Poly, int]] | None) -> sympy.Expr:
    """The largest root. A sequence that is never negative has a real one of the greatest size."""
    if not characteristic.degree():
        return sympy.S.Zero
    roots = [pair for factor, _ in factors or () for pair in _roots(factor)]
    symbols = characteristic.free_symbols - {X}
    if factors and len(symbols) <= 1:
        leaders = {_largest(roots, dict.fromkeys(symbols, p)) for p in _stretches(factors)}
        if len(leaders) == 1:
            return leaders.pop()
    if factors and all(factor.degree() == 1 for factor, _ in factors):
        return sympy.Max(*(centre for centre, _ in roots), evaluate=False)
    if factors and len(factors) == 1:
        return roots[0][0] + sympy.sqrt(sympy.factor(roots[0][1] ** 2))
    return LargestRoot(characteristic.as_expr())


def _largest(roots: list[tuple[sympy.Expr, sympy.Expr]], point: dict[Any, Any]) -> sympy.Expr:
    values = {centre + rest: (centre + rest).subs(point).evalf(50) for centre, rest in roots}
    return max((root for root in values if values[root].is_real), key=values.__getitem__)


def _stretches(factors: list[tuple[sympy.Poly, int]]) -> list[sympy.Rational]:
    """A p in each stretch of (0, 1) in which no two roots meet, so that the largest stays so."""
    discriminant = sympy.discriminant(sympy.Mul(*(factor.as_expr() for factor, _ in factors)), X)
    if discriminant.is_number:
        return [sympy.S.Half]
    meetings = sympy.Poly(discriminant).sqf_part().real_roots()
    ends = [0, *(sympy.Rational(root.evalf(40)) for root in meetings if 0 < root < 1), 1]
    return [sympy.S.Half * (low + high) for low, high in pairwise(ends)]
