"""The sweep: one weight for each partition of the frontier, carried across the network."""
