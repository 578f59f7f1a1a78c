"""Plots of networks and of results.

They need Matplotlib, which ``pip install 'symrel[plot]'`` adds, and raise `InputError` without it.
Each function takes an `ax`, and returns the axes that it drew on. A name in a script that
Matplotlib's font lacks shows in SVG, but not in PNG or PDF.
"""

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
