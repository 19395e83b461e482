"""A check that has no key; and `register` and `vary`, as a lecturer's notebook uses them."""

import pytest
import sympy as sp

from heatlib import Dirichlet, Problem, fdm
from heatlib.exercises import (
    Choice,
    DifferenceEquation,
    Exercise,
    Expression,
    LinearSystem,
    Numbers,
    Program,
    Range,
    check,
    vary,
)
from heatlib.exercises._own import Cells, Variant
from heatlib.exercises._packed import built, packed, unpacked
from heatlib.exercises._withheld import Withheld
from heatlib.symbolic import i, n

T, x = sp.IndexedBase("T"), sp.Symbol("x")


def exercise(k):
    """Two values of k give the same parts, and another answer to each."""
    rod = fdm.assemble(Problem(1, left=Dirichlet(k), right=Dirichlet(40)), 3)
    key = [
        Numbers("Q", [k, 2 * k]),
        Choice("kind", ["explicit", "implicit"][k % 2], ["explicit", "implicit"]),
        Expression("u", k * x),
        Range("stable", f"lam <= {k}"),
        DifferenceEquation("scheme", sp.Eq(T[n + 1, i], k * T[n, i - 1])),
        LinearSystem(rod),
        Program("f", lambda a, b: k * a + b, {"ones": (1, 1)}),
    ]
    return Exercise("all", key, hints=[f"Try {k}."])


FORM_ONLY = built("all", unpacked(packed(Withheld.description_of(exercise(1)))))


def test_what_is_handed_out_does_not_depend_on_the_answers():
    assert Withheld.description_of(exercise(1)) == Withheld.description_of(exercise(2))
    assert "no hints" in repr(FORM_ONLY.hint())


@pytest.mark.parametrize(
    ("part", "in_form", "misshapen", "words"),
    [
        ("Q", [7, 7], [1, 5, 2], "2 values"),
        ("Q", [7, 7], [1, x], "still has x"),
        ("Q", [7, 7], ["1", "2"], "text"),
        ("kind", "explicite", "fast", "not one of the choices"),
        ("u", x**2, "x", "text"),
        ("stable", "never", True, "plain True"),
        ("stable", "lam < 9", [0, 1], "not a range"),
        ("scheme", sp.Eq(T[n + 1, i], T[n, i]), T[n + 1, i] == T[n, i], "not =="),
        ("equations", [sp.Eq(T[2], 0), sp.Eq(T[3], 0)], [sp.Eq(T[2], 0)], "Give 2 equations"),
        ("T", [0, 0], 0, "2 values"),
        ("f", lambda a, b: a * b, lambda a: a, "2 arguments"),
        ("f", max, 2, "the function itself"),
    ],
)
def test_it_passes_a_wrong_answer_and_refuses_a_wrong_form(part, in_form, misshapen, words):
    assert FORM_ONLY.check(**{part: in_form}).passed
    result = FORM_ONLY.check(**{part: misshapen})
    assert "not in the right form" in repr(result) and words in result.feedback[part]
    assert not exercise(1).check(**{part: misshapen})


def test_a_function_that_is_still_blank_is_not_answered():
    def f(a, b):
        """Its docstring."""
        return ...

    assert "not answered yet" in repr(FORM_ONLY.check(f=f))


def test_vary_keeps_its_rule_for_ever():
    # The SHA-256 of "quiz amina\nhot" and of "quiz amina\ncold", by sha256sum, modulo 256.
    with Cells(Variant("quiz amina")).active():
        assert [vary(name, range(256)) for name in ("hot", "cold")] == [0xF7, 0xAA]


@pytest.mark.parametrize(("name", "options"), [([1], [1]), ("k", {1, 2}), ("k", 3), ("k", [])])
def test_vary_refuses_what_it_could_not_repeat(name, options):
    with pytest.raises((TypeError, ValueError), match="Give|Write"):
        vary(name, options)


def test_a_registered_exercise_takes_the_place_of_ours_only_in_its_own_notebook():
    cells = Cells(Variant())
    cells.run("from heatlib.exercises import *\nregister(Exercise('1-02', [Numbers('k', 3)]))")
    cells.run("found = check('1.2', k=3).complete")
    assert cells.names["found"]
    with pytest.raises(TypeError, match="no part 'k'"):
        check("1-02", k=3)


def test_french_options_take_english_too():
    key = [Choice("a", "implicite", ["explicite", "implicite"]), Choice("b", "non", ["oui", "non"])]
    french = Exercise("french", key)
    assert french.check(a="backward Euler", b=False).complete
    assert not french.check(a="explicit") and not french.check(b="yes")
