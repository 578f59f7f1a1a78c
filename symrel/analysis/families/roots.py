"""What the roots of a recurrence give: an explicit formula, and the decay. This imports SymPy."""

from typing import Any

import sympy

X = sympy.Symbol("x")
N = sympy.Symbol("n")

# Factoring a longer recurrence is slow, and finds no factor low enough for a formula.
_MOST_FACTORED = 8
_SAMPLES = [sympy.Rational(tenths, 10) for tenths in range(1, 10, 2)]


class LargestRoot(sympy.Function):  # type: ignore[misc]
    """The largest real root in x of a polynomial. It becomes a number once the rest of it is."""

    @classmethod
    def eval(cls, polynomial: sympy.Expr) -> Any:
        if polynomial.free_symbols != {X}:
            return None
        exact = sympy.Poly(sympy.nsimplify(polynomial, rational=True), X)
        return exact.real_roots()[-1]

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
    roots = [centre + rest for factor, _ in factors or () for centre, rest in _roots(factor)]

    def largest_at(value: sympy.Rational) -> sympy.Expr:
        return max(
            roots, key=lambda root: abs(complex(root.subs(dict.fromkeys(root.free_symbols, value))))
        )

    leaders = set(map(largest_at, _SAMPLES)) if roots else set()
    has_one_symbol = len(characteristic.free_symbols - {X}) <= 1
    is_plain = len(leaders) == 1 and (has_one_symbol or len(factors or ()) == 1)
    return leaders.pop() if is_plain else LargestRoot(characteristic.as_expr())
