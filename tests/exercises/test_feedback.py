"""What is said of an answer is true: its tolerance, its slip, and the way that it was typed."""

import numpy as np
import pytest
import sympy as sp

from heatlib import Convection, Dirichlet, Flux, Gradient, Insulated, Problem, fdm
from heatlib.exercises import (
    Choice,
    DifferenceEquation,
    Exercise,
    Expression,
    LinearSystem,
    Numbers,
    Program,
    Range,
    StepMatrices,
    as_matrices,
    solve_equations,
)
from heatlib.symbolic import dt, dx, i, n

T, (lam, nu, r, R, T_s, g) = sp.IndexedBase("T"), sp.symbols("lambda nu r R T_s g")


def said(kind, answer=None, **answers):
    answers = answers or {kind.names[0]: answer}
    return " ".join(Exercise("test", lambda: [kind]).check(**answers).feedback.values())


def passes(kind, answer=None, **answers):
    return Exercise("test", lambda: [kind]).check(**answers or {kind.names[0]: answer}).passed


def test_a_slip_within_the_tolerance_fails_but_the_rounded_key_does_not():
    kind = Numbers("T", 300.2, slips={"You forgot the film.": 300.9})
    assert "film" in said(kind, 300.9) and "film" in said(kind, 301)
    assert passes(kind, 300) and passes(kind, 300.2) and passes(kind, 299.5)
    assert passes(Numbers("T", 300.2, slips={"Rounding hides it.": 300.4}), 300)


def test_the_tolerance_is_quoted_only_of_a_near_miss():
    assert "0.5 %" in said(Numbers("T", 100), 101) and "%" not in said(Numbers("T", 100), 130)
    assert "0.01 %" in said(Numbers("T", 496.58, tolerance=1e-4), 497)
    assert "0.5 %" in said(Numbers("T", 1.24), 1.2)
    assert "0.5 %" in said(Range("a", "lam <= 1/6"), "lam <= 0.169")
    assert "%" not in said(Range("a", "lam <= 1/4"), lam <= 0.5)


def test_a_number_follows_only_from_parts_that_were_accepted():
    key = [Numbers("T", 49.96), Numbers("Q", 16, follows=lambda T: 400 * (50 - T))]
    bar = Exercise("bar", lambda: key)
    assert "follows from your T" in bar.check(T=49.9, Q=40).feedback["Q"]
    assert not bar.check(Q=40) and "Right" not in bar.check(T=45, Q=2000).feedback["Q"]


def test_only_the_decimals_of_a_formula_may_be_off():
    kind = Expression("T", T_s + (R**2 - r**2) / 6)
    assert passes(kind, T_s + 0.167 * (R**2 - r**2)) and passes(kind, T_s + (R**2 - r**2) / 6.0)
    for wrong in (T_s + 0.167 * R**2 - 0.165 * r**2, T_s + 0.167 * (R**2 - r**2) + 0.001):
        assert not passes(kind, wrong)
    held = Expression("T", (1 - r**2) / 4, boundaries=[{r: 1}])
    assert passes(held, 0.251 * (1 - r**2)) and "at r = 1" in said(held, 0.25 - 0.251 * r**2)


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        (Numbers("T", 47.4), (47, 4)),
        (Numbers("T", 47.4), "47,4"),
        (Numbers("T", [47.4, 50]), [47, 4, 50]),
        (Numbers("alpha", 1.2e-5), (1, 2e-5)),
        (Expression("T", r / 2), (0, 5 * r)),
        (Range("stable", "lam <= 1/2"), (lam <= 0, 5)),
        (DifferenceEquation("a", {-1: 1, 0: -2, 1: 1}), {-1: (0, 5), 0: -1, 1: (0, 5)}),
    ],
)
def test_a_decimal_comma_is_recognised(kind, answer):
    assert "with a point" in said(kind, answer)


def test_one_value_too_many_is_not_always_a_comma():
    assert "point" not in said(Numbers("T", [47.4, 50.1]), [47.4, 50.1, 52.5])


def test_an_overwritten_symbol_is_recognised():
    assert "It has no β. If you have given a value" in said(
        Expression("a", sp.Symbol("beta") * r), 0.25 * r
    )
    scheme = T[n + 1, i] - T[n, i] - lam * (T[n, i - 1] - 2 * T[n, i] + T[n, i + 1])
    assert "It has no λ" in said(DifferenceEquation("a", scheme), scheme.subs(lam, 0.25))
    for truth in (True, False, np.True_):
        assert "given a value" in said(Range("a", "always"), truth)


@pytest.mark.parametrize(
    "text",
    ["-1 <= nu <= 1", "|nu| <= 1", "abs(ν) ≤ 1", "[-1, 1]", "[-1;1]", "nu² ⩽ 1", "1 >= nu >= -1"]
    + ["nu >= -1 and nu <= 1", "nu ≥ −1 et nu ≤ 1", "stable if -1,0 <= nu <= 1,0", "2|nu| <= 2"]
    + ["|c|Δt/Δx ≤ 1", "dt <= dx/|c|", "-dx/dt <= c <= dx/dt", "(-1 <= nu) & (nu <= 1)"],
)
def test_a_range_as_on_paper(text):
    where = {sp.Symbol("c"): nu * dx / dt}
    kind = Range("a", sp.Interval(-1, 1), nu, domain=sp.S.Reals, strict_ends=False, where=where)
    assert passes(kind, text), said(kind, text)
    assert not passes(Range("a", sp.Interval(-2, 2), nu, domain=sp.S.Reals, where=where), text)


def test_the_ends_of_an_interval_in_text():
    kind = Range("a", "lam <= 1/2")
    assert passes(kind, "]0, 1/2]") and passes(kind, "(0; 0,5]") and passes(kind, "2λ ≤ 1")
    assert "limit itself" in said(kind, "]0, 1/2[") and "not a range" in said(kind, "]0,0,5]")
    for text in (
        "stable if and only if lam <= 1/2",
        "λ ∈ ]0, 1/2]",
        "lam <= 5*10^-1",
        "lam <= 5E-1",
        "]0, 1/4] U [1/4, 1/2]",
    ):
        assert passes(kind, text), text


@pytest.mark.parametrize(
    "text",
    [
        "not stable if lam <= 1/2",
        "conditionally stable",
        "lam",
        "1 < 2",
        "lam <",
        "lam.real < 1",
        "lam < 9**9**9",
        "(" * 150,
    ]
    + ["__import__('os') < lam", "lam < 1/0", "[a, b]", "lam < 1 or 3", "lam < 1e999", "", "\0"],
)
def test_other_text_is_no_range(text):
    assert not passes(Range("a", "lam <= 1/2"), text)


def test_a_remark_on_a_word_must_fit_every_wrong_item():
    kind = Choice("a", ["p", "q"], ["p", "q"], remarks={"p": "Not p.", "q": "Not q."})
    assert "Not p." in said(kind, ["p", "p"]) and "Not" not in said(kind, ["q", "p"])


def test_the_factor_and_the_level_of_a_term():
    def scheme(level=n, step=dx**2):
        space = T[level, i - 1] - 2 * T[level, i] + T[level, i + 1]
        return (T[n + 1, i] - T[n, i]) / dt - space / step

    kind = DifferenceEquation("a", scheme())
    assert "factor between the terms" in said(kind, scheme(step=dx))
    assert "time level" in said(kind, scheme(level=n + 1))
    assert "sign" in said(kind, scheme(step=-(dx**2)))
    assert "level" not in said(kind, scheme(level=n + 1, step=dx))


def test_a_molecule_as_it_is_drawn():
    kind = DifferenceEquation("a", {(0, 0): -10, (1, 0): 1, (-1, 0): 1, (0, 1): 4, (0, -1): 4})
    assert passes(kind, [[0, 4, 0], [1, -10, 1], [0, 4, 0]])
    assert "as they are drawn" in said(kind, [[0, 1, 0], [4, -10, 4], [0, 1, 0]])


# Nodes 2, 3 and 4 of a rod that is held at 100 on the left, with a slope of 5 on the right.
ROD = fdm.assemble(Problem(3, left=Dirichlet(100), right=Gradient(5)), 3)
ROWS = [100 - 2 * T[2] + T[3], T[2] - 2 * T[3] + T[4], 2 * T[3] - 2 * T[4] + 10]


def test_equations_stand_in_for_a_and_b():
    rod = Exercise("rod", lambda: [LinearSystem(ROD)])
    solved = sp.solve(ROWS, [T[2], T[3], T[4]])
    for answers in (
        {"equations": ROWS},
        {"A": ROWS},
        {"A": ROWS, "b": ...},
        {"A": ROWS, "b": ROWS},
    ):
        assert rod.check(**answers, T=solved).complete, answers
    assert rod.check(equations=..., A=ROD.A, b=ROD.b, T=solved).complete
    assert "Still to check: equations (or A and b)." in repr(rod.check(T=solved))
    assert repr(rod.check(equations=..., T=...)) == "Exercise rod: not answered yet."
    assert not rod.check(equations=ROWS, b=2 * ROD.b)
    left = [row - row.as_coeff_Add()[0] for row in ROWS]
    assert rod.check(A=left, b=[-100, 0, -10]) and not rod.check(A=left, b=[-100, 0, 10])
    assert not rod.check(A=[sp.Eq(row, 0) for row in ROWS], b=[1, 2, 3])


def test_the_known_nodes_and_the_ghosts_may_have_equations_of_their_own():
    general = [T[k - 1] - 2 * T[k] + T[k + 1] for k in (2, 3, 4)]
    kind = LinearSystem(ROD)
    assert passes(kind, equations=[sp.Eq(T[1], 100), *general, sp.Eq((T[5] - T[3]) / 2, 5)])
    assert "T[1] and T[5] should not appear" in said(kind, equations=general)
    assert "sign" in said(kind, equations=[T[1] - 100, *general, T[5] - T[3] + 10])


@pytest.mark.parametrize(
    ("equations", "words"),
    [
        ([(row + T[3]).subs(T[3], sp.Symbol("phi_3")) for row in ROWS], "Look at phi_3 in"),
        (ROWS[:2], "should have 3 equations, one for each unknown, and it has 2"),
        ([ROWS[0], ROWS[0], ROWS[2]], "equation of node 3 is off"),
        ([ROWS[0] + T[3], *ROWS[1:]], "node 2 is off. Look at T[3]."),
        ([ROWS[0] + 10, *ROWS[1:]], "node 2 is off, in the known term."),
        ([ROWS[0], ROWS[1] == 0, ROWS[2]], "equation 2 of the list. Write sp.Eq"),
        ([ROWS[0] * T[2], *ROWS[1:]], "linear"),
        ([T[i - 1] - 2 * T[i] + T[i + 1]], "no node in particular"),
        ([ROWS[0] + g, *ROWS[1:]], "symbol g should not appear"),
        ([ROWS[0], T[2] - T[3] + 5], "first-order closure"),
        ("T2 = 1", "text"),
    ],
)
def test_what_is_said_of_wrong_equations(equations, words):
    assert words in said(LinearSystem(ROD), equations=equations)


def test_the_equations_of_a_step_have_levels():
    kind = StepMatrices(fdm.assemble(Problem(2, left=Dirichlet(8), right=Dirichlet(0)), 2), lam=lam)
    assert passes(kind, equations=[sp.Eq(T[n + 1, 2] - T[n, 2], lam * (8 - 2 * T[n, 2]))])
    assert passes(kind, equations=[sp.Eq(T[2, n] - T[2, n - 1], lam * (8 - 2 * T[2, n - 1]))])
    assert "time level" in said(kind, equations=[T[n + 1, 2] * (1 + 2 * lam) - T[n, 2] - 8 * lam])
    assert "Give each value its time level" in said(kind, equations=[T[n + 1, 2] - T[2]])


def test_a_formula_may_be_written_at_any_one_level():
    kind = Expression("T_left", (4 * T[1] - T[2]) / 3)
    assert passes(kind, (4 * T[n + 1, 1] - T[n + 1, 2]) / 3)
    assert not passes(kind, (4 * T[n + 1, 1] - T[n, 2]) / 3)


def test_half_of_a_symmetric_body_has_its_own_message():
    sides = {"left": Dirichlet(0), "right": Dirichlet(0), "bottom": Dirichlet(60)}
    kind = LinearSystem(fdm.assemble(Problem((3, 2), top=Insulated(), **sides), (3, 2)))
    half = [T[2] - 3 * T[1] + 60, 2 * T[1] - 3 * T[2]]
    assert "symmetry" in said(kind, equations=half)
    assert "symmetry" in said(kind, A=[[-3, 1], [2, -3]], b=[-60, 0])
    assert "symmetry" in said(kind, T=[180 / 7, 120 / 7])
    assert "symmetry" not in said(kind, T=[30, 20])
    tied = [T[3] - 3 * T[1] + 60, 2 * T[1] - 3 * T[3], T[2] - T[1], T[4] - T[3]]
    assert "no use of symmetry" in said(kind, equations=tied)


def test_the_helpers_say_what_stops_them():
    np.testing.assert_allclose(solve_equations(ROWS), [105, 110, 115])
    for equations, words in [
        (ROWS[:2], "2 equations for 3 unknowns"),
        ([ROWS[0] + g, *ROWS[1:]], "still have g in them"),
        ([T[1] - T[2], 2 * T[2] - 2 * T[1]], "no single solution"),
        ([T[n + 1, 1] - T[n, 1]], "two time levels"),
        ([True], "sp.Eq"),
    ]:
        with pytest.raises(ValueError, match=words):
            solve_equations(equations)
    A, b = as_matrices([T[1, 2] - 2 * T[1] + T[2], T[1] - 2 * T[2] + T[4, 2]])
    assert A == sp.Matrix([[-2, 1], [1, -2]]) and list(b) == [-T[1, 2], -T[4, 2]]


def test_a_program_is_shown_its_smallest_failing_test():
    def scale(x):
        return 2 * x

    cases = {"a long rod": (np.arange(99.0), scale), "a short rod": (np.array([1.0, 2.5]), scale)}
    kind = Program("total", lambda T, f: f(T).cumsum(), cases)
    assert said(kind, lambda values, law: law(values)).splitlines() == [
        "On a short rod, 1 of the 2 values is wrong. At [1] it has 5, and not 7.",
        "total(values=np.array([1.0, 2.5]), law=lambda x: 2 * x)",
        "# returned np.array([2.0, 5.0])",
        "# expected np.array([2.0, 7.0])",
    ]


def test_a_program_with_a_slip_fails_within_a_loose_tolerance():
    slips = {"Not quite.": lambda a: 1.001 * a}
    kind = Program("f", lambda a: a, {"one": (2.0,)}, tolerance=0.01, slips=slips)
    assert "Not quite." in said(kind, lambda a: 1.001 * a) and passes(kind, lambda a: 1.003 * a)


def test_a_slip_in_a_program_must_explain_every_small_case():
    cases, slips = {"a": (0.5,), "b": (3,)}, {"The half is missing.": lambda x: x**2}
    kind = Program("f", lambda x: x**2 / 2, cases, slips=slips)
    assert "half" in said(kind, lambda x: x * x) and "half" not in said(kind, lambda x: x / 2)


def test_the_students_own_names_show_whether_a_symbol_was_overwritten():
    kind = Exercise("a", lambda: [Expression("a", lam * r)])
    overwritten, intact = ({"kind": kind, "r": r, "lam": value} for value in (0.25, lam))
    assert "Your lam is now the number 0.25" in repr(eval("kind.check(a=lam * r)", overwritten))
    assert eval("kind.check(a=r)", intact).feedback["a"].endswith("It has no λ.")


@pytest.mark.parametrize("value", [np.nan, np.inf, sp.sqrt(-2)])
def test_a_single_number_that_is_none(value):
    assert said(Numbers("T", 1), value) == "It is not a real, finite number."


def test_a_film_that_hides_within_the_tolerance_cannot_be_dropped():
    wall = Problem(0.1, conductivity=50, left=Flux(1000), right=Convection(5, 20))
    kind = LinearSystem(fdm.assemble(wall, 2))

    def rows(diagonal):
        return [2 * T[2] - 2 * T[1] + 2, T[1] - 2 * T[2] + T[3], 2 * T[2] - diagonal * T[3] + 0.2]

    assert passes(kind, equations=rows(2.01), T=[222, 221, 220])
    for diagonal in (2, 2.005):
        assert "sensitive" in said(kind, equations=rows(diagonal))


def test_signs_count_in_a_choice():
    kind = Choice("a", "T1 > T2", ["T1 > T2", "T1 < T2"])
    assert passes(kind, "t1>t2") and not passes(kind, "T1 < T2")
    assert passes(Choice("a", "-1", ["-1", "0"]), -1) and not passes(Choice("a", "-1", ["-1"]), "1")


def test_a_whole_number_in_a_formula_is_exact_or_correctly_rounded():
    assert passes(Expression("a", 40.02 * r + 3), 40 * r + 3)
    assert not passes(Expression("a", r / 720), r / 721)
    assert not passes(Expression("a", 273 + r), 274 + r)


def test_each_number_is_held_to_its_own_size():
    assert not passes(Numbers("a", [1e-7, 1e5]), [5e-7, 1e5]) and passes(Numbers("a", 0), 5e-17)


def test_a_route_that_rounding_breaks_excuses_nothing():
    key = [Numbers("T", 49.96), Numbers("Q", 25, follows=lambda T: 1 / (50 - T))]
    bar = Exercise("bar", lambda: key)
    assert bar.check(T=50, Q=25) and not bar.check(T=50, Q=-12345)


def test_small_remarks_are_true():
    assert "Give only the 2" in said(Numbers("T", [80, 60]), [100, 80, 60, 40])
    assert "power of ten" in said(Numbers("a", [1e-5, 2e-7]), [1e-5, 2e-6])
    assert "exact" not in said(Numbers("orders", [1, 2], tolerance=0), [1, 1])
    assert "%" not in said(Numbers("steps", 456, tolerance=0.15), 228)
    assert passes(Range("a", sp.Eq(r, 1), r), 1) and not passes(Range("a", "r <= 1", r), 1)
    scheme = DifferenceEquation("a", T[n + 1, i] - (T[n, i - 1] + T[n, i + 1]) / 2)
    assert "give both" in said(scheme, (T[n, i - 1] + T[n, i + 1]) / 2)
    pair = Program("f", lambda: (1.0, np.ones(2)), {"nothing": ()})
    assert "should return 2 results" in said(pair, lambda: np.ones(2))
