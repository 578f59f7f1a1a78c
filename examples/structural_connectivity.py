"""The structural connectivity of a complete network, after Yakushenko and others."""

from fractions import Fraction
from math import comb

import symrel as sr

p, k = Fraction(4, 5), 7
result = sr.degrees(sr.read("complete:10", p=p), exact=True)
print(
    "C(k) is binomial:",
    list(result.average) == [comb(9, n) * p**n * (1 - p) ** (9 - n) for n in range(10)],
)

print(f"p    mean below {k}  C({k})    mean above {k}")
values = [0.5, 0.6, 0.7, 0.8, 0.9]
for value, at in zip(values, result.sweep(values), strict=True):
    below, exactly, above = map(float, (at.mean_below(k), at.exactly(k), at.mean_above(k)))
    print(f"{value}  {below:.4f}        {exactly:.4f}  {above:.4f}")

print(f"A node keeps {k} links with probability 0.99 from p = {result.least_p(k, 0.99):.6f} on.")
