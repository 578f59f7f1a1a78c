"""Disjoint forms by multi-variable inversion."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.algebra.exact import Rationals
from symrel.algebra.formulas.formula import ZERO, Formulas
from symrel.algebra.formulas.writing import to_sympy
from symrel.analysis.formulas.element_symbols import stand_ins
from symrel.analysis.formulas.formula import FLAT_ADVICE
from symrel.analysis.sets.set_order import ordered_sets
from symrel.analysis.values.probability import IRRATIONAL_DIGITS
from symrel.bits import members, select
from symrel.engines.flat import TermWeigher
from symrel.errors import InputError
from symrel.events.event import Event, checked_event
from symrel.limits import Budget, Limits
from symrel.logic.inversion import Rewrite, Variant, disjoint_sum, invert
from symrel.logic.terms import Literals, Term
from symrel.model.failure.element_probabilities import numeric_probabilities
from symrel.notation.views import Framed, Typeset, View, Viewed, latex_of, text_of

if TYPE_CHECKING:
    import sympy
    from sympy.logic.boolalg import Boolean


start_of = View[str]()


class Either(NamedTuple):
    """At least one of the elements `working` works, or one of those `failed` has failed."""

    working: tuple[str, ...]
    failed: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class DisjointTerm(Viewed, views="sets"):
    """One case of a disjoint form, from `DisjointForm.terms`.

    The elements `working` work, those `failed` have failed, and each condition in `either` holds.
    These three mean the same whatever the form was made from. `all` and `not_all` say it in the
    literals of the form's source. From paths, a literal is an element's name and means "works";
    from cuts it means "has failed". In a form from both, ``~name`` means "has failed".

    Attributes
    ----------
    all
        The literals that hold.
    not_all
        Groups of literals. In each, at least one does not hold.
    masks
        The term in an internal form, as bit masks.
    elements
        The names of all the elements of the system.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b", 0.9), ("b", "c", 0.9), ("b", "c", 0.9)]))
    >>> term = sr.disjoint(~up).terms[1]
    >>> term, term.working, term.failed, term.value
    (e1·¬e2·¬e3, ('e1',), ('e2', 'e3'), Fraction(9, 1000))
    """

    all: tuple[str, ...]
    not_all: tuple[tuple[str, ...], ...]
    masks: Term = field(compare=False)
    elements: tuple[str, ...] = field(compare=False)
    _form: DisjointForm = field(compare=False)

    def _sides(self, product: int) -> Either:
        sides = Literals(len(self.elements)).split(product)
        return Either(*(tuple(select(self.elements, side)) for side in sides))

    @cached_property
    def _certain(self) -> Either:
        alone = sum(group for group in self.masks.groups if group.bit_count() == 1)
        return self._sides(self.masks.plain | Literals(len(self.elements)).opposite(alone))

    @property
    def working(self) -> tuple[str, ...]:
        """The names of the elements that must work."""
        return self._certain.working

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the elements that must have failed."""
        return self._certain.failed

    @property
    def either(self) -> tuple[Either, ...]:
        """Conditions that each need one of their `working` to work, or one of `failed` to fail."""
        groups = (group for group in self.masks.groups if group.bit_count() > 1)
        return tuple(Either(*self._sides(group)[::-1]) for group in groups)

    @cached_property
    def probability(self) -> sympy.Expr:
        """The term's probability as a product, in the symbols of `formula`."""
        return to_sympy(self._form._in_symbols.weigh(self.masks), self._form._budget())

    @cached_property
    def value(self) -> Fraction:
        """The term's probability as a fraction. Every element needs a numeric probability."""
        weigher = self._form._in_numbers
        return Fraction(weigher.weigh(self.masks), weigher.weigh(Term()))

    def __repr__(self) -> str:
        return text_of(self)

    def latex(self) -> str:
        """The term as LaTeX."""
        return str(latex_of(self))


@dataclass(frozen=True, repr=False)
class DerivationStep(Viewed, views="sets"):
    """One use of a rule in the derivation of a disjoint form, from `DisjointForm.steps`.

    It prints as an equation.

    Attributes
    ----------
    rule
        "absorption", "splitting", "redundancy", "resolution" or "expansion".
    rewrite
        The two sides of the equation, in an internal form.
    elements
        The names of all the elements of the system.

    Examples
    --------
    >>> import symrel as sr
    >>> sr.disjoint(~sr.system("a & b | a & c")).steps[0]
    splitting:  ¬(a·b)·¬(a·c)  =  ¬a  ∨  a·¬b·¬c
    """

    rule: str
    rewrite: Rewrite
    elements: tuple[str, ...]

    def __repr__(self) -> str:
        return text_of(self)

    def latex(self) -> str:
        """The step as LaTeX."""
        return str(latex_of(self))


class _Derivation(NamedTuple):
    is_union: bool
    variant: Variant

    def terms(
        self,
        products: Sequence[int],
        literals: Literals,
        budget: Budget,
        record: Callable[[Rewrite], None] | None = None,
    ) -> tuple[Term, ...]:
        if self.is_union:
            return tuple(disjoint_sum(products, literals, budget, record, self.variant))
        found = invert(products, literals, budget, record, self.variant)
        return tuple(term for term, holds in found if holds)


@dataclass(frozen=True, repr=False)
class DisjointForm(Framed, Typeset, views="sets"):
    """An event as a sum of terms of which no two can hold at once, as `disjoint` returns it.

    `len` counts its terms, and a loop goes through them. In print, ``·`` means "and", ``∨`` "or"
    and ``¬`` "not".

    Attributes
    ----------
    event
        The event that the terms add up to.
    source
        What the form was made from: "paths", "cuts", or "both" if the event is not monotone.
    products
        Those sets in an internal form, as bit masks.
    masks
        The terms in an internal form. `terms` has them with the elements' names.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b", 0.9), ("b", "c", 0.9), ("b", "c", 0.9)]))
    >>> form = sr.disjoint(~up)
    >>> form.source, len(form), sum(term.value for term in form)
    ('paths', 2, Fraction(109, 1000))
    """

    event: Event
    source: str
    products: tuple[int, ...]
    masks: tuple[Term, ...]
    _limits: Limits | None = field(compare=False)
    _derivation: _Derivation = field(compare=False)

    @cached_property
    def elements(self) -> tuple[str, ...]:
        """The names of the elements, in the order of the matrix's rows."""
        return tuple(element.name for element in self.event.system.elements)

    @cached_property
    def terms(self) -> tuple[DisjointTerm, ...]:
        """The terms, in the order in which they were derived."""
        names = self.elements
        labels = (*names, *(names if self.source == "cuts" else (f"~{name}" for name in names)))
        return tuple(
            DisjointTerm(
                tuple(select(labels, term.plain)),
                tuple(tuple(select(labels, group)) for group in term.groups),
                term,
                names,
                self,
            )
            for term in self.masks
        )

    @cached_property
    def expr(self) -> Boolean:
        """The form as a SymPy Boolean, in the symbols of `Event.expr`."""
        import sympy

        works = [sympy.Symbol(name) for name in self.elements]
        literals = [*works, *(~symbol for symbol in works)]
        budget, terms = self._budget(), []
        for term in self.masks:
            budget.tick("writing the Boolean expression")
            groups = (~sympy.And(*select(literals, group)) for group in term.groups)
            terms.append(sympy.And(*select(literals, term.plain), *groups))
        return sympy.Or(*terms)

    @cached_property
    def probability(self) -> sympy.Expr:
        """The event's probability, a product for each term, in the symbols of `formula`."""
        return to_sympy(sum(map(self._in_symbols.weigh, self.masks), ZERO), self._budget())

    @cached_property
    def _in_symbols(self) -> TermWeigher:
        return TermWeigher(self.event, Formulas(stand_ins(self.event.system)))

    @cached_property
    def _in_numbers(self) -> TermWeigher:
        values = numeric_probabilities(self.event.system, IRRATIONAL_DIGITS)
        return TermWeigher(self.event, Rationals(values))

    @property
    def is_union(self) -> bool:
        """Whether it is the union of its sets, and not the intersection of their negations."""
        return self._derivation.is_union

    @property
    def matrix(self) -> NDArray[np.int32]:
        """Fokin's matrix, with a row for each element and a column for each term.

        An entry is −1 if the element is absent, 0 if it is plain, and g ≥ 1 if it is in the term's
        negated group g. A form from "both" has the rows twice: for "works", then for "has failed".
        """
        count = len(self.elements) * (2 if self.source == "both" else 1)
        matrix = np.full((count, len(self.masks)), -1, dtype=np.int32)
        for column, term in enumerate(self.masks):
            for entry, product in enumerate((term.plain, *term.groups)):
                matrix[[literal % count for literal in members(product)], column] = entry
        return matrix

    @cached_property
    def steps(self) -> tuple[DerivationStep, ...]:
        """The derivation, rule by rule. Sets that a term already excludes are dropped unseen."""
        rewrites: list[Rewrite] = []
        self._derivation.terms(self.products, self.event.literals, self._budget(), rewrites.append)
        return tuple(DerivationStep(step.rule, step, self.elements) for step in rewrites)

    def start(self, *, latex: bool = False) -> str:
        """What the derivation starts from: a product of negated sets, or a union of sets.

        Parameters
        ----------
        latex
            Whether to write it in LaTeX, and not as plain text.
        """
        return start_of(self, latex)

    def latex(self, most: int | None = None) -> str:
        """The form as LaTeX, with one term on each line.

        Parameters
        ----------
        most
            The most terms to write. By default all are written.
        """
        return str(latex_of(self, most))

    def _budget(self) -> Budget:
        return Budget(self._limits, FLAT_ADVICE)

    def __len__(self) -> int:
        return len(self.masks)

    def __iter__(self) -> Iterator[DisjointTerm]:
        return iter(self.terms)

    def __repr__(self) -> str:
        return f"<DisjointForm of {self.event!r} from {self.source}: {len(self):,} terms>"


def disjoint(
    event: Event,
    source: str | None = None,
    *,
    order: str | Iterable[Iterable[str]] | None = None,
    single: bool = False,
    limits: Limits | None = None,
) -> DisjointForm:
    """An event as a sum of disjoint terms, by multi-variable inversion (Fokin, 2024).

    Parameters
    ----------
    event
        Any event. The terms of ``~event`` add up to the unreliability.
    source
        "paths" or "cuts". By default, failure is made from the negated paths, and success from the
        negated cuts. The other source gives the classical sum of disjoint products: each set, less
        those before it.
    order
        The order of the sets: "given", as they were written for `system`; "size", the smallest
        first; or a list of all the minimal sets, each as its elements' names. By default each next
        set is chosen to keep the form short.
    single
        Whether to invert one variable at a time, as Abraham's method does.
    limits
        The most time, memory and terms that it may take. See `Limits`.

    Returns
    -------
    DisjointForm
        The terms, with their probabilities and their derivation.

    Raises
    ------
    InputError
        If `source` is given for an event that is not monotone, or if a list for `order` does not
        have each minimal set exactly once.
    LimitError
        If the terms or the minimal sets are more than `Limits.terms`, or at another limit.

    Notes
    -----
    The number of terms grows exponentially, so this suits networks of up to a few dozen links.

    Examples
    --------
    >>> import symrel as sr
    >>> up = sr.connected(sr.Network([("a", "b"), ("b", "c"), ("b", "c")]))
    >>> print(sr.disjoint(~up))
      ¬e1
    ∨ e1·¬e2·¬e3
    >>> print(sr.disjoint(up))
      e1·(e2 ∨ e3)
    >>> print(sr.disjoint(up, source="paths"))
      e1·e2
    ∨ e1·¬e2·e3
    """
    budget, event = Budget(limits, FLAT_ADVICE), checked_event(event)
    own = "both" if len(event.signs) > 1 else "cuts" if True in event.signs else "paths"
    if source not in (None, "paths", "cuts"):
        raise InputError(f"source is 'paths' or 'cuts', not {source!r}.")
    if source and own == "both":
        side = event.increasing(f"A form from the {source}", budget.limits)
        event = side if side.holds_in(0) == event.holds_in(0) else ~side
        own = "cuts" if True in event.signs else "paths"
    is_union = source not in (None, own)
    products = ordered_sets(event, is_union, order, budget)
    # Within one part of a union, the order of the earlier sets matters only to Abraham's method.
    in_order = single if is_union else order is not None
    derivation = _Derivation(is_union, Variant(in_order, bool(single)))
    terms = derivation.terms(products, event.literals, budget)
    return DisjointForm(event, source or own, tuple(products), terms, limits, derivation)
