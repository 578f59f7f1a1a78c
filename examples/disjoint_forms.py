"""Fokin's multi-variable inversion on the bridge, from its paths and from its cuts."""

import sympy

import symrel as sr

bridge = sr.read("bridge")
up = sr.connected(bridge, ["1", "4"])
p = sympy.Rational(9, 10)

for letter, event in (("Q", ~up), ("R", up)):
    form = sr.disjoint(event)
    # From the paths a name says "works", and from the cuts "has failed".
    chance = p if form.source == "paths" else 1 - p
    values = [
        chance ** len(term.all) * sympy.prod(1 - chance ** len(group) for group in term.not_all)
        for term in form.terms
    ]
    print(f"{letter}, from the {form.source}:\n{form}")
    terms = ", ".join(str(float(value)) for value in values)
    print(f"At p = 0.9: {terms}, in all {float(sum(values))}\n")

print("R(p) =", sr.polynomial(up))
