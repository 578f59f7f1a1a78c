"""Fokin's protection schemes on the backbone, with his availability of 0.99994 for every node."""

import symrel as sr

backbone = sr.read("backbone", node_p=0.99994)
service = ["Frankfurt", "Tokyo"]

table = sr.compare_protection(backbone, service)
print(table, end="\n\n")
print("No route has a backup from end to end.", table.reasons["1+1", "route"], end="\n\n")

best = min(table.results.values(), key=lambda result: result.unavailability)
print(best, end="\n\n")

restored = sr.availability(sr.restored(backbone, service, 1))
print(f"With restoration over any route, the unavailability is {restored.unavailability:.6g}.")
