"""Closed forms in n for whole families of networks."""
