"""The shortest linear recurrence of a transfer matrix's sequence.

Elimination over polynomials swells beyond use at a few dozen states. So the recurrence is found at
many points modulo a large prime (Berlekamp–Massey), and its coefficients are interpolated. They are
polynomials of known degree, because the recurrence divides the matrix's characteristic polynomial.
"""

import math
import random
from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

from symrel.analysis.families.transfer import LOST, MET, Transfer
from symrel.errors import LimitError
from symrel.limits import Budget

_STAGE = "finding the recurrence"
_PRIMES = [2**bits - 1 for bits in (127, 521, 1279, 2281, 4423, 9689, 19937)]
_SECONDS_PER_PRODUCT = 2e-7


class Recurrence(NamedTuple):
    """Term k is Σ coefficients[i] · term (k − 1 − i), for each k past the `initial` terms.

    The terms' generating function is `numerator` over 1 − Σ coefficients[i] · z^(i + 1).
    """

    coefficients: list[Any]
    initial: list[Any]
    numerator: list[Any]


class _Sequence:
    """The terms, with every weight times `scale` so that its coefficients are integers."""

    def __init__(self, transfer: Transfer) -> None:
        place = {state: n for n, state in enumerate(s for s in transfer.steps if s != LOST)}
        self.size, zero = len(place), transfer.ring.zero
        self._start = [transfer.start.get(state, zero) for state in place]
        self._end = [transfer.end[state].get(MET, zero) for state in place]
        self._columns = [
            [
                (place[state], transfer.steps[state][after])
                for state in place
                if after in transfer.steps[state]
            ]
            for after in place
        ]
        self.inside = {weight for column in self._columns for _, weight in column}
        self.outside = set(self._start), set(self._end)
        self._weights = self.inside.union(*self.outside)
        self.scale = math.lcm(
            *(int(c.denominator) for weight in self._weights for c in weight.values())
        )

    def solved(self, point: Sequence[int], prime: int) -> tuple[list[int], list[int], list[int]]:
        """The three lists of a `Recurrence` at a point, all of one length."""
        value = {
            weight: sum(
                int(c * self.scale) * math.prod(map(pow, point, powers, [prime] * len(point)))
                for powers, c in weight.items()
            )
            % prime
            for weight in self._weights
        }
        columns = [
            ([row for row, _ in column], [value[w] for _, w in column]) for column in self._columns
        ]
        vector, end, terms = [value[w] for w in self._start], [value[w] for w in self._end], []
        for _ in range(2 * self.size):
            terms.append(sum(map(mul, vector, end)) % prime)
            vector = [
                sum(map(mul, map(vector.__getitem__, rows), weights)) % prime
                for rows, weights in columns
            ]
        denominator = _berlekamp_massey(terms, prime)
        length = len(denominator) - 1
        numerator = [sum(map(mul, denominator, terms[k::-1])) % prime for k in range(length)]
        return [-c % prime for c in denominator[1:]], terms[:length], numerator


def _berlekamp_massey(terms: list[int], prime: int) -> list[int]:
    """The shortest 1, c₁, c₂, … whose convolution with the terms ends in zeros."""
    current, earlier, length, gap, last = [1], [1], 0, 1, 1
    for k in range(len(terms)):
        if error := sum(map(mul, current, terms[k::-1])) % prime:
            factor = error * pow(last, -1, prime)
            mended = current + [0] * (gap + len(earlier) - len(current))
            for place, value in enumerate(earlier, gap):
                mended[place] = (mended[place] - factor * value) % prime
            if 2 * length <= k:
                earlier, length, gap, last = current, k + 1 - length, 0, error
            current = mended
        gap += 1
    return (current + [0] * length)[: length + 1]


def shortest_recurrence(transfer: Transfer, budget: Budget) -> Recurrence:
    """It is checked at a random point modulo another prime, which a wrong one would not survive."""
    sequence, ring, rng = _Sequence(transfer), transfer.ring, random.Random(0)
    probe = [rng.randrange(_PRIMES[0]) for _ in ring.gens]
    expected = sequence.solved(probe, _PRIMES[0])
    length = len(expected[0])

    def degree(weights: set[Any], symbol: int) -> int:
        return max((weight.degree(symbol) for weight in weights if weight), default=0)

    # Several symbols become powers of one, so far apart that no two terms meet.
    sizes = [
        1
        + length * degree(sequence.inside, symbol)
        + sum(degree(side, symbol) for side in sequence.outside)
        for symbol in range(ring.ngens)
    ]
    *strides, count = accumulate(sizes, mul, initial=1)
    budget.foresee(count**2 * (3 * length + 3) * _SECONDS_PER_PRODUCT, "The recurrence", 2)
    budget.reserve(count**2 * 150, "The recurrence")
    for prime in _PRIMES[1:]:
        base, samples = rng.randrange(prime), list[Any]()
        for x in range(base, base + count):
            budget.tick(_STAGE, len(samples) / count)
            samples.append(sequence.solved([pow(x, stride, prime) for stride in strides], prime))
        basis = _lagrange_basis(base, count, prime, budget)
        found: list[list[Any]] = [[], [], []]
        for polynomials, lists in zip(found, zip(*samples, strict=True), strict=True):
            for values in zip(*lists, strict=True):
                budget.tick(_STAGE)
                signed = (
                    (sum(map(mul, values, row)) + prime // 2) % prime - prime // 2 for row in basis
                )
                powers = (
                    tuple(k // s % size for s, size in zip(strides, sizes, strict=True))
                    for k in range(count)
                )
                polynomials.append(
                    ring({key: c for key, c in zip(powers, signed, strict=True) if c})
                )
        if tuple([int(f(*probe)) % _PRIMES[0] for f in part] for part in found) == expected:
            return _unscaled(found, sequence.scale)
    raise LimitError("The recurrence has coefficients past the fixed limit of 6,000 digits.")


def _unscaled(found: list[list[Any]], scale: int) -> Recurrence:
    coefficients, initial, numerator = (
        [f / scale ** (k + shift) for k, f in enumerate(part)]
        for part, shift in zip(found, (1, 2, 2), strict=True)
    )
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return Recurrence(coefficients, initial, numerator)


def _lagrange_basis(base: int, count: int, prime: int, budget: Budget) -> list[tuple[int, ...]]:
    """Row k turns the values at base, base + 1, … into the coefficient of xᵏ."""
    whole = [1]
    for x in range(base, base + count):
        whole = [
            (low - x * high) % prime for low, high in zip([0, *whole], [*whole, 0], strict=True)
        ]
    columns = []
    for place in range(count):
        budget.tick(_STAGE)
        after = count - 1 - place
        factor = pow((-1) ** after * math.factorial(place) * math.factorial(after), -1, prime)
        quotient, carry = [], 0
        for coefficient in whole[:0:-1]:
            carry = (coefficient + carry * (base + place)) % prime
            quotient.append(carry * factor % prime)
        columns.append(quotient[::-1])
    return list(zip(*columns, strict=True))
