"""Symbolic, exact network reliability."""

from symrel.analysis.asymptotics import Asymptotics, asymptotics
from symrel.analysis.availability import Availability, availability, compare_protection
from symrel.analysis.bounds import Bounds, bounds
from symrel.analysis.cut_formula import CutFormula, cut_formula
from symrel.analysis.degrees import Degrees, degrees
from symrel.analysis.disjoint import DisjointForm, disjoint
from symrel.analysis.families.base import ClosedForm
from symrel.analysis.families.closed_form import closed_form
from symrel.analysis.families.units import Unit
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
from symrel.runs.batch import batch
from symrel.runs.verification.corpus import Corpus
from symrel.runs.verification.verify import Verification, verify

__version__ = "0.1.0"

__all__ = [
    "Asymptotics",
    "Availability",
    "Bounds",
    "ClosedForm",
    "Corpus",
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
    "Unit",
    "Verification",
    "asymptotics",
    "availability",
    "batch",
    "bounds",
    "closed_form",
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
    "verify",
    "write",
]
