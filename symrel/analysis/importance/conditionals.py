"""R and Q with each element up and with it down, by reverse-mode differentiation of one run.

Both are linear in each element's three weights, so the derivatives by those are the conditional
probabilities: sums of positive terms. Only their difference, Birnbaum's importance, can cancel.
The tape is then replayed with more digits, and at last exactly, until every difference is known.
Where it can, a replay in long decimals leaves out the rows that are too light to matter.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from symrel.algebra.base import Algebra, Scalar, Weight
from symrel.algebra.double_double import DoubleDouble
from symrel.algebra.exact import Rationals
from symrel.algebra.pruning import pruned
from symrel.algebra.replay import Replay
from symrel.algebra.rounded import Decimals, Floats, Rounded
from symrel.algebra.tape import Tape
from symrel.analysis.formulas.symbolic_values import SymbolicValues
from symrel.analysis.values.probability import FLOAT_ERROR, ROUNDINGS_PER_ELEMENT, float_types
from symrel.decimals import as_decimal, wide_context
from symrel.engines.marks import WeightedReplay
from symrel.limits import Budget
from symrel.model.failure.probability import Probability
from symrel.structure.routes.router import log_cost

STAGE = "working out the measures"

_GUARD_DIGITS = 9
# Up to 76 digits, a decimal takes no memory of its own.
_SPARE_DIGITS, _LONG_DIGITS = 66, 2_000
_VERY_RARE = 1e-7
# A pruned tape resolves importances down to about 10⁻ⁿ of Q, for each of these n in turn.
_LOSS_ZEROS, _LEAST_LOSS = (20, 35, 50, 65, 90, 130, 180), 1e-280
_LEAST_COMPLEMENT = Decimal("0.001")
# A measure is a ratio of two values, each of which may be a difference of two.
_SHARES_OF_THE_ERROR = 4
# Below this many rows decimals cost no more than the engine's own run; and pairs of floats pay
# only where an operation has this many rows on average.
_FEW_ROWS, _ROWS_PER_OPERATION = 20_000, 100


class Conditional(NamedTuple):
    """What one element does.

    In a sum, `blame` is the probability that it is down in an outage, and `starts` the outages that
    it starts in one repair time. An estimate has errors, which are None where it knows nothing.
    """

    r_up: Any
    q_up: Any
    r_down: Any
    q_down: Any
    birnbaum: Any
    potential: Any
    blame: Any = None
    starts: Any = None
    birnbaum_error: Any = None
    potential_error: Any = None


@dataclass(frozen=True)
class Conditionals:
    """R and Q, and the same given each element's state."""

    r: Any
    q: Any
    elements: list[Conditional]


class Recording:
    """One run of an engine on an event: its tape, and the registers of its result.

    That of a marked run has the weight of each of its `marks`, which add up to 1.
    """

    def __init__(
        self, tape: Tape, result: Sequence[Scalar], budget: Budget, marks: Sequence[Fraction] = ()
    ) -> None:
        self._tape, self._result, self._budget, self._marks = tape, result, budget, marks

    def in_symbols(self, values: list[Probability]) -> Conditionals:
        """As SymPy expressions."""
        symbolic = SymbolicValues(values, self._budget)
        algebra, written = symbolic.algebra, symbolic.expression
        replay = Replay(self._tape, algebra, self._budget)
        works, fails = map(replay.derivatives, self._result[:2])
        elements = []
        for (_, down, total), r, q in zip(algebra.weights, works, fails, strict=True):
            sums = (r.up + r.total, q.up + q.total, r.down + r.total, q.down + q.total)
            differences = (symbolic.difference(q.down * w, q.up * w) for w in (total, down))
            elements.append(Conditional(*(written(s * total) for s in sums), *differences))
        up, down = map(replay.value, self._result[:2])
        return Conditionals(written(up), written(down), elements)

    def in_numbers(self, values: Sequence[Fraction], digits: int | None) -> Conditionals:
        """As decimals with so many correct digits, or else as fractions."""
        found = self._settled(values, digits, self._algebras([*values, *self._marks], digits))
        assert found is not None, "the last algebra settles all"
        return found

    def in_floats(self, values: Sequence[Fraction], digits: int) -> Conditionals | None:
        """The same, if NumPy's floats leave so many digits of every difference."""
        algebras = (Floats(values, dtype) for dtype in float_types(len(values)))
        return self._settled(values, digits, algebras)

    def _settled(
        self, values: Sequence[Fraction], digits: int | None, algebras: Iterable[Algebra]
    ) -> Conditionals | None:
        whole: tuple[Any, Any] | None = None
        run: _NumericReplay | None = None
        given: list[tuple[Any, ...]] = []
        birnbaum: list[Any] = [None] * len(values)
        for algebra in algebras:
            if run and not run.leaves_hope(algebra):
                continue
            may_prune = self._tape.rows > _FEW_ROWS and not self._marks
            if whole and digits and isinstance(algebra, Decimals) and may_prune:
                birnbaum = self._from_heavy_rows(birnbaum, values, min(whole), digits)
                if None not in birnbaum:
                    break
            with algebra.arithmetic():
                run = _NumericReplay(
                    self._tape, self._result, algebra, len(values), digits, self._budget
                )
                if whole is None and (found := run.given(values)) is not None:
                    whole, given = run.whole, found
                birnbaum = [run.birnbaum(n) if b is None else b for n, b in enumerate(birnbaum)]
            if whole is not None and None not in birnbaum:
                break
        if self._marks and digits:
            birnbaum = [Decimal(0) if own is None else own for own in birnbaum]
        if whole is None or None in birnbaum:
            return None
        with localcontext(wide_context((digits or 0) + _GUARD_DIGITS)):
            fails = (1 - p if digits is None else as_decimal(1 - p) for p in values)
            rows = zip(given, birnbaum, fails, strict=True)
            elements = []
            for four, importance, q in rows:
                self._budget.tick(STAGE)
                elements.append(Conditional(*(*four, importance, q * importance)))
        return Conditionals(*whole, elements)

    def _from_heavy_rows(
        self, known: list[Any], values: Sequence[Fraction], lesser: Decimal, digits: int
    ) -> list[Any]:
        """More importances, from a tape that lacks ever less weight while that leaves it short."""
        # Given an element's state, the missing weight counts this many times as much.
        chances = [float(min(p, 1 - p)) for p in values]
        least = min(
            (chance for chance, b in zip(chances, known, strict=True) if b is None), default=0
        )
        for zeros in _LOSS_ZEROS:
            if (
                None not in known
                or (loss := float(lesser) * least * 10.0 ** -(digits + zeros)) < _LEAST_LOSS
            ):
                break
            tape, result = pruned(self._tape, self._result, Floats(values), loss, self._budget)
            if tape.held_rows > self._tape.held_rows / 3:
                break
            longer = Decimals(values, digits + zeros + _GUARD_DIGITS)
            with longer.arithmetic():
                run = _NumericReplay(tape, result, longer, len(values), digits, self._budget)
                for n in (n for n, b in enumerate(known) if b is None):
                    floor = Decimal(loss / chances[n] * _SHARES_OF_THE_ERROR).scaleb(digits)
                    known[n] = b if (b := run.birnbaum(n)) is not None and abs(b) >= floor else None
        return known

    def _algebras(self, values: Sequence[Fraction], digits: int | None) -> Iterator[Algebra]:
        """Ever costlier and more precise ones."""
        if digits is not None:
            tape, tolerance = self._tape, 10.0 ** -min(digits, 99) / _SHARES_OF_THE_ERROR
            roundings = ROUNDINGS_PER_ELEMENT * len(values)
            if tape.rows > _FEW_ROWS:
                if roundings * (floats := Floats(values)).error < min(tolerance, FLOAT_ERROR):
                    yield floats
                # Among very reliable elements pairs fall short, and few rows matter.
                is_wide = tape.rows > _ROWS_PER_OPERATION * tape.vector_operations
                is_wide &= any(1 - p > _VERY_RARE for p in values)
                if is_wide and roundings * (pairs := DoubleDouble(values)).error < tolerance:
                    yield pairs
            exact_digits = 0.3 * sum(p.denominator.bit_length() for p in values)
            working = digits + _SPARE_DIGITS
            yield Decimals(values, working)
            # Only exact numbers could prove an importance 0, and a large marked run is too long for
            # those. What is below some 1e-60 of Q then stands as 0.
            if self._marks and exact_digits > _LONG_DIGITS and tape.rows > _FEW_ROWS:
                return
            while 2 * (working := 3 * working) < exact_digits:
                yield Decimals(values, working)
        yield Rationals(values)


class _NumericReplay:
    """One replay in numbers. It goes backward from the lesser of R and Q, which cancels less.

    The algebra's weights past the `count` of elements are those of marks.
    """

    def __init__(
        self,
        tape: Tape,
        result: Sequence[Scalar],
        algebra: Algebra,
        count: int,
        digits: int | None,
        budget: Budget,
    ) -> None:
        self._algebra, self._result, self._is_exact = algebra, result, digits is None
        self._budget = budget
        total = algebra.product((weight.total for weight in algebra.weights), budget)
        budget.reserve(tape.held_rows * algebra.cost(total).bytes / 2, "The backward pass")
        self._replay, self._total = (
            WeightedReplay(tape, algebra, count, budget)
            if count < len(algebra.weights)
            else Replay(tape, algebra, budget),
            total,
        )
        self._rounded = algebra if isinstance(algebra, Rounded) else None
        each = self._rounded.error if self._rounded else Decimal(0)
        error = ROUNDINGS_PER_ELEMENT * len(algebra.weights) * each
        carried = max((digits or 0) + _GUARD_DIGITS, _GUARD_DIGITS - error.adjusted())
        self._context = wide_context(carried)
        # What is left of a difference must be this share of its terms.
        self._least_share = self._context.scaleb(error * _SHARES_OF_THE_ERROR, digits or 0)
        r, q = (self._number(self._replay.value(side)) for side in result[:2])
        self.whole = r, q
        self._lesser = int(q <= r)
        self._slopes = self._replay.derivatives(result[self._lesser])

    def _number(self, weight: Scalar, total: Scalar = 1) -> Any:
        """A probability, from a weight that lacks the factor `total`."""
        if self._rounded:
            return self._rounded.decimal(weight)
        self._budget.tick(STAGE)
        if self._is_exact:
            return Fraction(weight * total, self._total)
        return self._context.divide(weight * total, self._total)

    def _conditional(self, slopes: list[Weight]) -> list[tuple[Any, Any]]:
        return [
            (self._number(up + either, weight.total), self._number(down + either, weight.total))
            for (up, down, either), weight in zip(slopes, self._algebra.weights, strict=False)
        ]

    def birnbaum(self, element: int) -> Any:
        """The element's importance, if enough of its digits are left."""
        up, down, _ = self._slopes[element]
        greater, lesser = (down, up) if self._lesser else (up, down)
        if up is down is self._algebra.zero:
            return self._number(up)
        if not self._rounded:
            return self._number(greater - lesser, self._algebra.weights[element].total)
        terms = self._number(greater), self._number(lesser)
        size = (difference := self._context.subtract(*terms)).copy_abs()
        is_known = size >= self._context.multiply(self._least_share, max(terms))
        return difference if is_known and self._rounded.in_range(size) else None

    def leaves_hope(self, longer: Algebra) -> bool:
        """False for longer floats of NumPy's in which some difference would still be too small."""
        if not (self._rounded and isinstance(longer, Floats) and longer.fills_matrices):
            return True
        share = float(self._least_share) * float(longer.error) / float(self._rounded.error)
        return all(abs(up - down) >= share * max(up, down) for up, down, _ in self._slopes)

    def given(self, values: Sequence[Fraction]) -> list[tuple[Any, ...]] | None:
        """For each element R and Q when it is up, then when it is down; None after an underflow."""
        lesser = self._conditional(self._slopes)
        with localcontext(self._context):
            greater = [(1 - up, 1 - down) for up, down in lesser]
        least_share = 0 if self._is_exact else max(self._least_share, _LEAST_COMPLEMENT)
        if any(min(pair) < least_share for pair in greater):
            greater = self._conditional(self._replay.derivatives(self._result[1 - self._lesser]))
        r, q = (greater, lesser) if self._lesser else (lesser, greater)
        # An R that is not 0 is at least the weight of the best state.
        best_state = wide_context(9).exp(-Decimal(sum(log_cost(p) for p in values if p)))
        least_r = min(value or best_state for pair in (self.whole[:1], *r) for value in pair)
        if self._rounded and not self._rounded.in_range(min(least_r, self.whole[1], *map(min, q))):
            return None
        return [(a[0], b[0], a[1], b[1]) for a, b in zip(r, q, strict=True)]
