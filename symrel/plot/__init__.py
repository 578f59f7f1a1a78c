"""Plots, with Matplotlib (the extra `plot`). Each takes an `ax`, and returns the one it drew on."""

from symrel.plot.blocks import system
from symrel.plot.charts import (
    asymptote,
    bounds,
    degrees_by_k,
    degrees_by_p,
    polynomial,
    roots,
)
from symrel.plot.heat_map import pairs
from symrel.plot.lifetimes import lifetime
from symrel.plot.networks import network, supply
from symrel.plot.ranking import importance
from symrel.plot.regions import regions

__all__ = [
    "asymptote",
    "bounds",
    "degrees_by_k",
    "degrees_by_p",
    "importance",
    "lifetime",
    "network",
    "pairs",
    "polynomial",
    "regions",
    "roots",
    "supply",
    "system",
]
