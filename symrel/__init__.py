"""Symbolic, exact network reliability."""

from symrel.analysis.asymptotics import Asymptotics, asymptotics
from symrel.analysis.availability import Availability, availability, compare_protection
from symrel.analysis.bounds import Bounds, bounds
from symrel.analysis.cut_formula import CutFormula, cut_formula
from symrel.analysis.degrees import Degrees, degrees
from symrel.analysis.disjoint import DisjointForm, disjoint
from symrel.analysis.formula import formula, formula_steps
from symrel.analysis.importance import Importance, importance
from symrel.analysis.minimal_sets import minimal_cuts, minimal_paths
from symrel.analysis.polynomial import Polynomial, polynomial
from symrel.analysis.probability import probability
from symrel.analysis.symbols import latex, symbols
from symrel.errors import InputError, LimitError, SymrelError
from symrel.events.base import Event
from symrel.events.connectivity import connected, restored
from symrel.events.protection.event import Protected, protected
from symrel.formats.reading import read
from symrel.formats.writing import write
from symrel.limits import Limits
from symrel.model.elements import Group, Link, Node
from symrel.model.network import Network

__version__ = "0.1.0"

__all__ = [
    "Asymptotics",
    "Availability",
    "Bounds",
    "CutFormula",
    "Degrees",
    "DisjointForm",
    "Event",
    "Group",
    "Importance",
    "InputError",
    "LimitError",
    "Limits",
    "Link",
    "Network",
    "Node",
    "Polynomial",
    "Protected",
    "SymrelError",
    "asymptotics",
    "availability",
    "bounds",
    "compare_protection",
    "connected",
    "cut_formula",
    "degrees",
    "disjoint",
    "formula",
    "formula_steps",
    "importance",
    "latex",
    "minimal_cuts",
    "minimal_paths",
    "polynomial",
    "probability",
    "protected",
    "read",
    "restored",
    "symbols",
    "write",
]
