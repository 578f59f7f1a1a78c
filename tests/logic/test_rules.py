"""Each rule against the identity that it is named for."""

from symrel.logic.rules import Case, absorption, redundancy, resolution, splitting
from symrel.logic.terms import Literals, Term

LITERALS = Literals(6)
A, B, C = 0b000011, 0b001100, 0b110000


def test_absorption():
    assert absorption(Term(A | B), A | C, LITERALS) == [Case(Term(A | B), C)]
    assert absorption(Term(A | B), A, LITERALS) == []
    assert absorption(Term(A), C, LITERALS) is None


def test_splitting():
    not_a = Case(Term(0, (A,)), None)
    assert splitting(Term(0, (A | B,)), A | C, LITERALS) == [not_a, Case(Term(A, (B,)), C)]
    assert splitting(Term(0, (A | B,)), A, LITERALS) == [not_a]
    assert splitting(Term(0, (B,)), C, LITERALS) is None


def test_redundancy():
    assert redundancy(Term(0, (A,)), A | C, LITERALS) == [Case(Term(0, (A,)), None)]
    assert redundancy(Term(A), LITERALS.failed(1) | C, LITERALS) == [Case(Term(A), None)]
    assert redundancy(Term(0, (A | B,)), A | C, LITERALS) is None


def test_resolution():
    x = 1
    assert resolution(Term(0, (x | B,)), LITERALS.failed(x) | C, LITERALS) == [
        Case(Term(0, (x,)), C),
        Case(Term(x, (B,)), None),
    ]
