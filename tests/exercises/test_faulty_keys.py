"""A mistake in a key is an error for its writer, and never a wrong verdict for a student."""

import numpy as np
import pytest
import sympy as sp

from heatlib import Dirichlet, Problem, fdm, fvm
from heatlib.exercises import (
    Choice,
    Custom,
    Exercise,
    Expression,
    LinearSystem,
    Numbers,
    Program,
    Range,
    SeriesCoefficients,
    StepMatrices,
    VolumeTable,
)

x, m, lam, dt = sp.symbols("x m lambda dt")
BAR = Problem(1, left=Dirichlet(10), right=Dirichlet(40))
ROD, CELLS = fdm.assemble(BAR, 3), fvm.assemble(BAR, 3)
FAULTS = [
    (lambda: Numbers("a", 2 * x), "Make it an Expression"),
    (lambda: Numbers("a", 10, tolerance=5), "0.05 for 5 %"),
    (lambda: Numbers("a", [1, 2], labels=["one"]), "one for each"),
    (lambda: Numbers("a", 1, slips=[2]), "should be a dict"),
    (lambda: Numbers("a", 1, slips={2: "Too large."}), "should be a dict"),
    (lambda: Numbers("a", [1, 2], slips={"No.": [1, 2, 3]}), "slip of a cannot be read"),
    (lambda: Numbers("a", 1, follows=lambda b: b), "earlier part"),
    (lambda: [Numbers("b", 1), Numbers("a", 3, follows=lambda b: 2 * b)], "Correct one of the two"),
    (lambda: Choice("a", "p", ["p", "q"], remarks={"r": "No."}), "is no option"),
    (lambda: Expression("a", 20 + 80 * sp.exp(-x / 3000)), "hardly changes"),
    (lambda: Expression("a", [x, 1], slips={"No.": x}), "as many items"),
    (lambda: SeriesCoefficients("a", 1 / m), "index="),
    (lambda: Range("a", "nu <= 2"), "symbol="),
    (lambda: Range("a", "lam <= 1", where={lam: dt / x**2}), "cannot replace it"),
    (lambda: LinearSystem(ROD, unknowns=["node 1"]), "one for each"),
    (lambda: LinearSystem(ROD, slips={"No.": ([[1, 2]], [1])}), "square matrices"),
    (lambda: StepMatrices(ROD, "implicit", (None, "A", "b"), lam=0.5), "not the identity"),
    (lambda: StepMatrices(ROD, "implicit", ("A", "b"), lam=0.5), "all three"),
    (lambda: VolumeTable("a", CELLS, cells=[0, 1]), "cells 1 to 3"),
    (lambda: VolumeTable("a", CELLS, columns=["aP"]), "a_P"),
    (lambda: [3], "list of kinds"),
]


@pytest.mark.parametrize(("key", "words"), FAULTS)
def test_it_is_refused_before_any_answer_meets_it(key, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Exercise("mine", key).check()


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        (Custom("a", lambda a: a == 3), "Return the feedback as text"),
        (Program("a", lambda v: np.inf, {"one": (1,)}), "finite real numbers"),
    ],
)
def test_a_faulty_function_is_not_blamed_on_the_student(kind, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Exercise("mine", lambda: [kind]).check(a=abs)


def test_harmless_shortcuts_work():
    own = Exercise(
        "mine", lambda: Choice("a", "Implicit", ["Explicit", "Implicit"]), hints="Count."
    )
    assert own.check(a="implicite") and repr(own.hint()) == "Hint 1 of 1: Count."
