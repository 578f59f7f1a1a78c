"""A closed form: the reliability of a ladder with any number of rungs."""

import sympy

import symrel as sr

for end_to_end in (False, True):
    ladder = sr.closed_form("ladder", end_to_end=end_to_end)
    print("From corner to corner:" if end_to_end else "All nodes:")
    print(f"  R(n) = {ladder.recurrence.rhs}")
    decay = ladder.decay.subs("p", sympy.Rational(9, 10))
    print(f"  each further rung keeps {decay.evalf(6)} of R at p = 0.9")
    print(f"  R(100) = {ladder.reliability(100, 0.9):.5f}")
