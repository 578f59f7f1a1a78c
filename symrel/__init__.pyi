"""The public names. `lazy_loader` reads this list too, and imports each on first use."""

from . import plot as plot
from .analysis.asymptotics.asymptotics import (
    AsymptoteCheck as AsymptoteCheck,
    Asymptotics as Asymptotics,
    asymptotics as asymptotics,
)
from .analysis.asymptotics.powers import PowerSum as PowerSum
from .analysis.asymptotics.regions import Region as Region
from .analysis.asymptotics.what_if import WhatIf as WhatIf
from .analysis.bounds.bounds import Bound as Bound, Bounds as Bounds, bounds as bounds
from .analysis.estimates.estimate import Estimate as Estimate, estimate as estimate
from .analysis.families.closed_form import closed_form as closed_form
from .analysis.families.family import (
    ClosedForm as ClosedForm,
    FamilyAsymptotics as FamilyAsymptotics,
)
from .analysis.families.units import Unit as Unit
from .analysis.formulas.cut_formula import (
    CutFormula as CutFormula,
    cut_formula as cut_formula,
)
from .analysis.formulas.element_symbols import symbols as symbols
from .analysis.formulas.formula import (
    formula as formula,
    formula_steps as formula_steps,
)
from .analysis.formulas.typesetting import latex as latex, legend as legend
from .analysis.frequency.frequency import Frequency as Frequency, frequency as frequency
from .analysis.importance.importance import (
    ElementImportance as ElementImportance,
    Importance as Importance,
    importance as importance,
)
from .analysis.improvements.improve import (
    Gain as Gain,
    Improvement as Improvement,
    improve as improve,
)
from .analysis.lifetimes.lifetime import Lifetime as Lifetime, lifetime as lifetime
from .analysis.overview.report import Report as Report, report as report
from .analysis.overview.summary import Summary as Summary
from .analysis.polynomials.polynomial import (
    Polynomial as Polynomial,
    polynomial as polynomial,
)
from .analysis.polynomials.survival import (
    SurvivalSignature as SurvivalSignature,
    survival_signature as survival_signature,
)
from .analysis.polynomials.thresholds import Meeting as Meeting, Ranking as Ranking
from .analysis.services.availability import (
    Availability as Availability,
    availability as availability,
)
from .analysis.services.degrees import Degrees as Degrees, degrees as degrees
from .analysis.services.scheme_comparison import (
    ProtectionTable as ProtectionTable,
    compare_protection as compare_protection,
)
from .analysis.sets.counts import (
    count_cuts as count_cuts,
    count_cuts_by_size as count_cuts_by_size,
    count_paths as count_paths,
)
from .analysis.sets.disjoint import (
    DerivationStep as DerivationStep,
    DisjointForm as DisjointForm,
    DisjointTerm as DisjointTerm,
    disjoint as disjoint,
)
from .analysis.sets.minimal_sets import (
    minimal_cuts as minimal_cuts,
    minimal_paths as minimal_paths,
)
from .analysis.sums.values import Contribution as Contribution
from .analysis.supply.pairs import (
    Pair as Pair,
    PairMatrix as PairMatrix,
    Pairs as Pairs,
    pairs as pairs,
)
from .analysis.supply.supply import (
    NodeSupply as NodeSupply,
    Supply as Supply,
    supply as supply,
)
from .analysis.values.evaluator import (
    Evaluation as Evaluation,
    Evaluator as Evaluator,
    evaluator as evaluator,
)
from .analysis.values.probability import probability as probability
from .errors import (
    InputError as InputError,
    LimitError as LimitError,
    SymrelError as SymrelError,
)
from .events.components import (
    all_of as all_of,
    any_of as any_of,
    at_least as at_least,
    component as component,
    works as works,
)
from .events.connectivity import connected as connected, restored as restored
from .events.event import Event as Event
from .events.flow import carried as carried
from .events.protection.event import (
    Protected as Protected,
    Section as Section,
    protected as protected,
)
from .events.supply import supplied as supplied
from .events.systems import system as system
from .events.weighted import Weighted as Weighted, weighted as weighted
from .events.whole_graph import residual as residual, strongly_connected as strongly_connected
from .formats.candidates import read_candidates as read_candidates
from .formats.reading import read as read, read_components as read_components
from .formats.trees.reading import read_system as read_system
from .formats.writing.write import write as write
from .limits import Limits as Limits
from .model.candidates import Candidate as Candidate
from .model.elements import Element as Element, Group as Group, Link as Link, Node as Node
from .model.network import Network as Network
from .model.system import System as System
from .runs.batch import BatchResult as BatchResult, batch as batch
from .runs.verification.corpus import Corpus as Corpus
from .runs.verification.verify import (
    Finding as Finding,
    KindSummary as KindSummary,
    Verification as Verification,
    verify as verify,
)

__version__: str
