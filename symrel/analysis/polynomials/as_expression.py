"""What lets a polynomial in p stand wherever its SymPy expression could."""

from __future__ import annotations

import operator
from collections.abc import Callable
from numbers import Number
from typing import TYPE_CHECKING, Any, TypeAlias

from symrel.model.arguments.numbers import real_value
from symrel.notation.numbers import is_expression

if TYPE_CHECKING:
    import sympy

_Operator: TypeAlias = "Callable[[Any, Any], sympy.Expr]"


def _both_ways(operation: Callable[[Any, Any], Any]) -> tuple[_Operator, _Operator]:
    def applied(first: Any, second: Any) -> Any:
        if not all(
            isinstance(own, AsExpression | Number) or is_expression(own) for own in (first, second)
        ):
            return NotImplemented
        return operation(_operand(first), _operand(second))

    return applied, lambda own, other: applied(other, own)


def _operand(value: Any) -> Any:
    """A float means its decimal here too."""
    if isinstance(value, AsExpression):
        return value.expr
    return real_value(value, "The number") if isinstance(value, float) else value


class AsExpression:
    """Arithmetic gives SymPy expressions, and two are equal if they are for every p."""

    @property
    def expr(self) -> sympy.Expr:
        raise NotImplementedError

    def _sympy_(self) -> Any:
        return self.expr

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __pow__, __rpow__ = _both_ways(operator.pow)

    def __neg__(self) -> sympy.Expr:
        return -self.expr

    def __eq__(self, other: Any) -> bool:
        import sympy

        if isinstance(other, sympy.Poly):
            other = other.as_expr()
        if not isinstance(other, AsExpression | Number | sympy.Expr):
            return NotImplemented
        # Whatever is assumed of another symbol named p, it stands for the same.
        plain = {s: sympy.Symbol("p") for s in getattr(other, "free_symbols", ()) if str(s) == "p"}
        difference = self.expr - sympy.sympify(other, strict=True).xreplace(plain)
        return bool(sympy.expand(difference).is_zero)

    def __hash__(self) -> int:
        expression = self.expr
        return hash(int(expression) if expression.is_Integer else expression)
