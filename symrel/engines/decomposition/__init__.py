"""Decomposition: reduce the network, split it at its cuts, and solve each core the cheapest way."""
