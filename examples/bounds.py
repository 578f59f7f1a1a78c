"""Batenkov's bounds on the Europe–Asia backbone, beside the exact values."""

import symrel as sr

backbone = sr.read("backbone")
up = sr.connected(backbone, ["Frankfurt", "Tokyo"])
paths, cuts = list(sr.minimal_paths(up)), list(sr.minimal_cuts(up))
print(f"Frankfurt - Tokyo: {len(paths)} path sets, {len(cuts)} cuts")

result = sr.bounds(up)
independent, packed = result["esary-proschan"], result["litvak-ushakov"]
print(f"Esary-Proschan  {independent.reliability_lower:.9f} <= {sr.probability(up):.9f} = R")
print(f"Litvak-Ushakov  {packed.reliability_lower:.9f} <= R <= {packed.reliability_upper:.9f}")
for i in (1, 2, 5, 10, 20):
    low, high = (
        result.first_paths[i - 1].reliability_lower,
        result.first_cuts[i - 1].reliability_upper,
    )
    print(f"first {i:2} sets   {low:.9f} <= R <= {high:.9f}")

# The paper ran out of memory on this one.
print(f"All 48 nodes: R = {sr.probability(sr.connected(backbone)):.12f}")
