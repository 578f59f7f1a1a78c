"""Migov's decomposition on vertex cuts: the formulas, and one of his graphs by the first."""

from itertools import combinations

import symrel as sr

for h in (2, 3, 4, 5):
    formula = sr.cut_formula(h)
    determinant = f", det A = {abs(1 / formula.inverse.det())}" if h < 5 else ""
    print(f"h = {h}: {len(formula.partitions)} partitions{determinant}")
print("For two nodes: R =", sr.cut_formula(2))


def reliability(links):
    return sr.probability(sr.connected(sr.Network(links).with_probabilities(0.5)), exact=True)


# K'12 is two copies of K12 that share nodes 0 and 1, with no link between those.
side = [link for link in combinations(range(12), 2) if link != (0, 1)]
other = [(u if u < 2 else -u, -v) for u, v in side]
apart, merged = reliability(side), reliability([(max(u, 1), v) for u, v in side])
by_formula, whole = 2 * apart * merged - apart**2, reliability(side + other)
print(f"K'12 at p = 0.5: R = {float(whole):.12f}")
print("The formula and the engine agree:", by_formula == whole)
