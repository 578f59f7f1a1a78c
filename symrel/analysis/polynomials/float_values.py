"""A reliability polynomial on arrays of floats, as a sum of positive terms."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np

from symrel.analysis.values.arrays import LEAST_SURE, Array, kept_above_zero

_OF_ZERO = -(1 << 40)


class _ArrayOrSeries(Protocol):
    def __len__(self) -> int: ...

    def __array__(self) -> Any: ...


Values: TypeAlias = list[Any] | tuple[Any, ...] | range | _ArrayOrSeries
"""Several values in place of one: a list, a tuple, a range, a NumPy array or a Series."""
Plain: TypeAlias = float | Fraction | Decimal
"""One real number, which cannot hold a symbol as text can."""


def _split(values: Array, exponents: Any = 0) -> tuple[Array, np.ndarray]:
    mantissas, more = np.frexp(values)
    return mantissas, np.where(mantissas > 0, more.astype(np.int64) + exponents, _OF_ZERO)


def _shifted(mantissas: Array, exponents: np.ndarray) -> Array:
    shifted: Array = np.ldexp(mantissas, np.maximum(exponents, -2000).astype(np.intc))
    return shifted


def weighted_sums(counts: Sequence[int], p: Array, q: Array) -> Array:
    """Σ counts[i]·pⁱ·qⁿ⁻ⁱ by Horner's rule. Counts and powers have exponents of their own."""
    (up, up_shift), (down, down_shift) = _split(p), _split(q)
    power, power_shift = _split(np.ones(p.shape))
    total, shift = _split(np.zeros(p.shape))
    with np.errstate(under="ignore"):
        for count in counts:
            total, shift = total * down, shift + down_shift
            if count:
                bits = count.bit_length()
                term, term_shift = power * (count / (1 << bits)), power_shift + bits
                common = np.maximum(shift, term_shift)
                total = _shifted(total, shift - common) + _shifted(term, term_shift - common)
                shift = common
            total, shift = _split(total, shift)
            power, power_shift = _split(power * up, power_shift + up_shift)
        values = np.minimum(_shifted(total, shift), 1)
    return kept_above_zero(values, (values < LEAST_SURE) & (total > 0), "The value")
