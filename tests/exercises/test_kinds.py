"""Each kind of answer: the forms that it accepts, those that it refuses, and what it says."""

from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy import sparse

from heatlib import Cutout, Dirichlet, Flux, Gradient, Insulated, Problem, fdm, fvm
from heatlib.exercises import (
    AmplificationFactor,
    Choice,
    Custom,
    DifferenceEquation,
    DifferenceFormula,
    Either,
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
from heatlib.symbolic import Scheme, dt, dx, i, j, n, phase, u

lam = sp.Symbol("lambda", positive=True)
x, t, beta, nu, theta, g, T_b = sp.symbols("x t beta nu theta g T_b")
half = sp.S.Half


def accepts(kind, *answer, **answers):
    result = Exercise("test", lambda: [kind]).check(**dict(zip(kind.names, answer)), **answers)
    assert result.passed, result
    return repr(result)


def refuses(kind, phrase, *answer, **answers):
    result = Exercise("test", lambda: [kind]).check(**dict(zip(kind.names, answer)), **answers)
    assert not result.passed and phrase in repr(result), result
    return result.feedback


def test_choice():
    kind = Choice("a", "centred", ["forward", "centred"], remarks={"forward": "Count the nodes."})
    for word in ("Centred", " CENTERED ", "central", "centrée"):
        accepts(kind, word)
    refuses(kind, "Count the nodes.", "forward")
    refuses(kind, "not one of the choices", "upwind")
    refuses(kind, "one word", ["forward", "centred"])
    accepts(Choice("a", [True, False]), ["Yes", np.False_])
    refuses(Choice("a", [True, False]), "1 of the 2 is wrong", [True, True])
    refuses(Choice("a", ["p", "q"], ["p", "q", "r"]), "item 2", ["p", "r"])


def test_numbers():
    kind = Numbers("T", [100.49, 0, 1 / 3])
    for answer in (
        [100, 0, 0.333],
        sp.Matrix([100.5, 0, sp.S(1) / 3]),
        (101 - 0.1, 1e-15, Fraction(1, 3)),
    ):
        assert "0.5 %" in accepts(kind, answer)
    refuses(kind, "item 3", [100, 0, 0.33])
    refuses(kind, "item 2", [100, np.nan, 0.333])
    refuses(kind, "3 values", [100, 0])
    refuses(kind, "sign", [-100, 0, -0.333])
    refuses(kind, "symbol x", [100, 0, x])
    refuses(Numbers("T", 1e-12), "0.5 %", 1.01e-12)
    refuses(Numbers("count", 1000, tolerance=0), "exact", 1001)
    accepts(Numbers("order", 2, tolerance=0, slack=0.1), 1.93)


def test_expression():
    kind = Expression("T", 400 / sp.pi * sp.sin(2 * x) * sp.exp(-lam * t))
    X, L = sp.Symbol("x", positive=True), sp.Symbol("lam")
    accepts(kind, 800 * sp.sin(X) * sp.cos(X) / sp.exp(L * t) / sp.pi)
    accepts(kind, sp.Eq(sp.Symbol("T"), 127.3 * sp.sin(2 * x) * sp.exp(-sp.Symbol("λ") * t)))
    accepts(kind, lambda x, t, lam: 400 / np.pi * np.sin(2 * x) * np.exp(-lam * t))
    refuses(kind, "constant factor", 120 * sp.sin(2 * x) * sp.exp(-lam * t))
    refuses(kind, "symbol β", 400 / sp.pi * sp.sin(2 * x) * sp.exp(-beta * t))
    refuses(kind, "ZeroDivisionError", lambda x: x / 0)
    refuses(kind, "sum is not evaluated", sp.Sum(sp.sin(n * x) / n, (n, 1, sp.oo)))
    accepts(Expression("a", lam, where={lam: dt / dx**2}), dt / sp.Symbol("Δx") ** 2)
    refuses(Expression("a", sp.Abs(x), ranges={x: (-1, 1)}), "x = -", x)


def test_expression_in_unknown_functions_and_grid_values():
    T, k = sp.Function("T")(x, t), sp.Function("k")(x)
    kind = Expression("a", sp.Derivative(k * T.diff(x), x))
    accepts(kind, k * T.diff(x, 2) + k.diff(x) * T.diff(x))
    refuses(kind, "differs", k * T.diff(x, 2))
    kind = Expression("a", u[i + 1] ** 2 - u[i] ** 2)
    accepts(kind, (u[i + 1] - u[i]) * (u[i + 1] + u[i]))
    refuses(kind, "a:", u[i - 1] ** 2 - u[i] ** 2)


def test_coefficients():
    kind = SeriesCoefficients("B", np.array([2 / m * (m % 2) for m in range(1, 13)]))
    accepts(kind, (1 - sp.cos(sp.pi * sp.Symbol("n"))) / n)
    accepts(kind, sp.Piecewise((0, sp.Eq(n % 2, 0)), (2 / n, True)))
    refuses(kind, "not for even n", 2 / n)


def second(level, v=u):
    return v[level, i - 1] - 2 * v[level, i] + v[level, i + 1]


def test_difference_equation():
    ftcs = sp.Eq(u[n + 1, i], u[n, i] + lam * second(n))
    kind, T = DifferenceEquation("a", ftcs, where={lam: dt / dx**2}), sp.IndexedBase("T")
    accepts(kind, Scheme(ftcs))
    accepts(kind, sp.Eq(second(n - 1, T) / dx**2, (T[n, i] - T[n - 1, i]) / dt))
    accepts(kind, T[i, n + 1] - lam * (T[i - 1, n] + T[i + 1, n]) - (1 - 2 * lam) * T[i, n])
    accepts(kind, {(1, 0): -1, (0, -1): lam, (0, 0): 1 - 2 * lam, (0, 1): lam})
    refuses(kind, "time level", sp.Eq(u[n + 1, i], u[n, i] + lam * second(n + 1)))
    refuses(kind, "of u[n, i]. The weights should add", ftcs.rhs + lam * u[n, i] - ftcs.lhs)
    refuses(kind, "no unknown", ftcs.lhs - ftcs.rhs + 1)
    refuses(kind, "linear", ftcs.lhs**2 - ftcs.rhs)
    refuses(kind, "sp.Eq", ftcs.lhs == ftcs.rhs)
    plate = DifferenceEquation("a", {(0, 0): -10, (1, 0): 1, (-1, 0): 1, (0, 1): 4, (0, -1): 4})
    accepts(plate, u[i, j] - 0.1 * (u[i + 1, j] + u[i - 1, j]) - 0.4 * (u[i, j + 1] + u[i, j - 1]))
    refuses(plate, "Look again", {(0, 0): -10, (1, 0): 4, (-1, 0): 4, (0, 1): 1, (0, -1): 1})


def test_a_formula_is_neither_scaled_nor_shifted():
    kind = DifferenceFormula("a", (u[n, i + 1] - u[n, i]) / dx)
    accepts(kind, u[i + 1] / dx - u[i] / dx)
    refuses(kind, "u[n, i-1]", (u[n, i] - u[n, i - 1]) / dx)
    refuses(kind, "divided by", (u[n, i + 1] - u[n, i]) / (2 * dx))


def test_amplification():
    kind = AmplificationFactor("xi", Scheme(sp.Eq(u[n + 1, i], u[n, i] + lam * second(n))))
    accepts(kind, 1 + 2 * sp.Symbol("lam") * (sp.cos(sp.Symbol("phi")) - 1))
    accepts(kind, [1 + lam * (sp.exp(sp.I * phase) - 2 + sp.exp(-sp.I * phase))])
    refuses(kind, "at λ = 0.3 and φ = 1", 1 - 2 * lam * sp.sin(phase / 2) ** 2)
    refuses(kind, "upside down", 1 / (1 - 4 * lam * sp.sin(phase / 2) ** 2))
    leapfrog = AmplificationFactor(
        "xi", Scheme(u[n + 1, i] - u[n - 1, i] + nu * (u[n, i + 1] - u[n, i - 1]))
    )
    s = nu * sp.sin(phase)
    roots = [-sp.I * s - sp.sqrt(1 - s**2), -sp.I * (s + sp.sqrt(s**2 - 1))]
    accepts(leapfrog, [roots[0], -2 * sp.I * s - roots[0]])
    accepts(leapfrog, {roots[1], -2 * sp.I * s - roots[1]})
    refuses(leapfrog, "That is a root", roots[0])
    refuses(leapfrog, "differs", [roots[0], roots[0]])
    refuses(leapfrog, "imaginary", [sp.I * s + sign * sp.sqrt(1 - s**2) for sign in (1, -1)])


def test_range():
    kind, L = Range("stable", sp.Interval.Lopen(0, sp.Rational(1, 6))), sp.Symbol("lam")
    for answer in (6 * lam <= 1, L <= 0.167, sp.Interval(0, 1 / 6), (L > 0) & (L <= half / 3)):
        accepts(kind, answer)
    refuses(kind, "do not belong", lam <= half)
    refuses(kind, "leaves out", "never")
    refuses(kind, "limit itself", 6 * lam < 1)
    refuses(kind, "not a range", 1 / 6)
    refuses(kind, "symbol x", 6 * x <= 1)
    for answer in (lam > 0, "Always", sp.S.Reals, sp.Interval(0, sp.oo)):
        accepts(Range("stable", True), answer)
    accepts(Range("stable", sp.S.EmptySet), sp.FiniteSet(0))
    accepts(Range("a", sp.Interval(-1, 1), nu, domain=sp.S.Reals, strict_ends=False), abs(nu) < 1)


def test_range_with_other_symbols():
    kind = Range("stable", 2 * lam * (1 - 2 * theta) <= 1, ranges={theta: (0, 1)})
    accepts(kind, theta >= half - 1 / (4 * lam))
    refuses(kind, "θ =", lam <= 1 / (2 - 4 * theta))
    accepts(Range("stable", lam <= half, where={dt: lam * dx**2}), dt <= dx**2 / 2)


# Two columns of three unknowns; the top one lies on a side with ∂T/∂y = 5.
PLATE = Problem(
    (3, 3), left=Dirichlet(10), right=Dirichlet(30), bottom=Dirichlet(10), top=Gradient(5)
)
A = np.array(
    [
        [-4, 1, 1, 0, 0, 0],
        [1, -4, 0, 1, 0, 0],
        [1, 0, -4, 1, 1, 0],
        [0, 1, 1, -4, 0, 1],
        [0, 0, 2, 0, -4, 1],
        [0, 0, 0, 2, 1, -4],
    ]
)
b = np.array([-20, -40, -10, -30, -20, -40])
T = np.linalg.solve(A, b)


@pytest.fixture(scope="module")
def plate():
    return LinearSystem(fdm.assemble(PLATE, 3))


def test_a_system_in_any_equivalent_form(plate):
    scales, order = np.array([1, -2, 1 / 3, 1e6, -1e-9, 7]), [3, 0, 5, 1, 2, 4]
    accepts(plate, A.tolist(), list(b), T.round(1))
    accepts(plate, sp.Matrix(A), sp.Matrix(b), sp.Matrix(T).T)
    accepts(plate, sparse.csr_array(-A), -b)
    accepts(plate, (scales[:, None] * A)[order], (scales * b)[order], T)
    accepts(plate, (A / 3).round(3), (b / 3).round(2))
    accepts(plate, sp.Matrix(A) / dx**2, sp.Matrix(b) / dx**2)
    accepts(plate, A[order])
    accepts(plate, b=-b)
    accepts(plate, T=T)


def test_another_system_with_the_same_solution_is_refused(plate):
    refuses(plate, "off in A", np.eye(6), T)
    mixed = np.eye(6) + np.eye(6, k=5)
    refuses(plate, "equation of node 1 is off in A", mixed @ A, mixed @ b)
    refuses(plate, "node 2 is off in A", A[[0, 0, 2, 3, 4, 5]], b[[0, 0, 2, 3, 4, 5]])
    refuses(plate, "off in A", 0 * A, 0 * b)
    refuses(plate, "off in b", A, -b)
    refuses(plate, "give A too", b=2 * b)


def test_the_faulty_node_and_block_are_named(plate):
    slip = np.eye(6)[3]
    said = refuses(plate, "equation of node 4 is off in b", A[::-1], (b + slip)[::-1])
    assert said["A"].startswith("Right")
    said = refuses(plate, "equation of node 4 is off in A", 2 * (A + np.diag(slip)), 2 * b)
    assert said["b"].startswith("Right")
    refuses(plate, "6 × 6", A[:4, :4])


def test_the_classic_slips_on_a_plate(plate):
    flipped, halved = b + [0, 0, 0, 0, 20, 20], b + [0, 0, 0, 0, 5, 5]
    refuses(plate, "sign of the gradient", A, flipped)
    refuses(plate, "sign of the gradient", b=flipped)
    refuses(plate, "sign of the gradient", T=np.linalg.solve(A, flipped))
    refuses(plate, "factor 2", np.where(A == 2, 1, A), b)
    refuses(plate, "factor 2", A, halved)
    refuses(plate, "transposed", A.T, b)
    order = [0, 2, 4, 1, 3, 5]
    refuses(plate, "y fastest", A[order][:, order], b[order])
    refuses(plate, "y fastest", T=T[order])


def test_slips_with_a_cutout_a_function_and_nine_points():
    def body(sign):
        notch = Cutout(x=(2, 4), y=(2, 4), left=Gradient(lambda y: sign * y), bottom=Dirichlet(7))
        return PLATE.replace(size=(4, 4), cutouts=[notch])

    for options in ({}, {"closure": "first-order"}, {"stencil": 9}):
        key, slip = (fdm.assemble(body(sign), 4, **options) for sign in (1, -1))
        refuses(LinearSystem(key), "sign of the gradient", slip.A, slip.b)


def test_a_symbolic_system():
    ends = {side: Dirichlet(sp.Symbol(f"T_{side[0]}")) for side in PLATE.sides}
    kind = LinearSystem(fdm.assemble(Problem((3, 2 / beta), **ends), (3, 2)), ("A", "b"))
    Tl, Tr, Tb, Tt, B = sp.symbols("Tl Tr Tb Tt β")
    matrix = sp.Matrix([[2 + 2 * B**2, -1], [-1, 2 + 2 * B**2]])
    accepts(kind, matrix, [Tl + B**2 * (Tb + Tt), Tr + B**2 * (Tb + Tt)])
    refuses(kind, "node 2 is off in b", matrix, [Tl + B**2 * (Tb + Tt), Tl + B**2 * (Tb + Tt)])
    refuses(kind, "off in A", matrix.subs(B**2, B))


def test_step_matrices():
    rod = fdm.assemble(Problem(3 * dx, left=Gradient(g), right=Dirichlet(T_b)), 3)
    D, one = sp.Matrix([[-2, 2, 0], [1, -2, 1], [0, 1, -2]]), sp.eye(3)
    load = lam * sp.Matrix([-2 * dx * g, 0, T_b])
    kind = StepMatrices(rod, "crank-nicolson")
    accepts(kind, 2 * one - lam * D, 2 * one + lam * D, 2 * load)
    refuses(kind, "off in b", 2 * one - lam * D, 2 * one + lam * D, load)
    refuses(kind, "sign of the gradient", one - lam * D / 2, one + lam * D / 2, load.subs(g, -g))
    explicit = StepMatrices(rod, "explicit", (None, "A", "b"))
    accepts(explicit, one + lam * D, load)
    refuses(explicit, "off in A", 2 * (one + lam * D), 2 * load)
    refuses(explicit, "factor 2", one + lam * (D - sp.Matrix(3, 3, [0, 1, 0] + [0] * 6)), load)
    refuses(explicit, "transposed", one + lam * D.T)
    refuses(StepMatrices(rod, "implicit", ("A", None, "b")), "off in A", one / lam - D)


BAR = Problem(0.15, section=0.01, conductivity=1000, left=Flux(5e4), right=Dirichlet(50))
TABLE = [[0, 200, 0, 500, 200], [200, 200, 0, 0, 400], [200, 0, -400, 20000, 600]]


def test_a_full_cell_at_a_wall():
    kind = LinearSystem(fvm.assemble(BAR, 3))
    matrix = [[-200, 200, 0], [200, -400, 200], [0, 200, -400]]
    assert "half a cell" in refuses(kind, "cell 3", matrix, [-500, 0, -10000])["A"]
    refuses(kind, "half a cell", T=[57.5, 55, 52.5])
    flow = Problem(3, conductivity=0.4, velocity=0.2, left=Dirichlet(1), right=Insulated())
    kind = LinearSystem(fvm.assemble(flow, 3, convection="upwind"))
    refuses(kind, "half a cell", [[-1, 0.4, 0], [0.6, -1, 0.4], [0, 0.6, -0.6]], [-0.6, 0, 0])


def test_table():
    system = fvm.assemble(BAR, 3)
    kind = VolumeTable("table", system)
    accepts(kind, TABLE)
    accepts(kind, dict(zip(["aw", "aE", "Sp", "Su", "a_P"], np.transpose(TABLE))))
    accepts(VolumeTable("table", fvm.assemble(BAR, 3, exact=True)), system.table())
    refuses(kind, "cell 3 (S_P, S_u, a_P). A wall is half", [*TABLE[:2], [200, 0, -200, 1e4, 400]])
    refuses(kind, "sign of the gradient or flux", [[0, 200, 0, -500, 200], *TABLE[1:]])
    refuses(kind, "lacks the columns", {"a_W": [0, 200, 200]})
    refuses(kind, "a row for each", TABLE[:2])
    some = VolumeTable("table", system, cells=[1, 3])
    accepts(some, TABLE[::2])
    accepts(some, TABLE)
    refuses(some, "cell 3", TABLE[:2])


def test_either_reading_but_not_a_mixture():
    kind = Either(
        {"one": [Numbers("a", 1), Numbers("b", 10)], "two": [Numbers("a", 2), Numbers("b", 20)]}
    )
    accepts(kind, 1, 10)
    assert "Reading: two" in accepts(kind, 2, 20)
    refuses(kind, "Reading: one", 1, 20)


def test_function(capsys):
    cases = {"a short rod": (np.array([1.0, 2]),), "a long rod": (np.arange(5.0),)}
    kind = Program(
        "f", np.cumsum, cases, slips={"Start from the left.": lambda T: T[::-1].cumsum()}
    )

    def in_place(T):
        print("working", 1 / np.zeros(1))
        for k in range(1, len(T)):
            T[k] += T[k - 1]
        return T

    def crashing(T):
        return T[7]

    accepts(kind, in_place)
    accepts(kind, in_place)
    assert capsys.readouterr() == ("", "")
    refuses(kind, "On a short rod, it raised IndexError at its line 2", crashing)
    refuses(kind, "on a long rod", lambda T: [1, 3])
    refuses(kind, "Start from the left.", lambda T: T[::-1].cumsum())
    refuses(kind, "nan", lambda T: T * np.nan)
    refuses(kind, "TypeError", lambda: 1)
    refuses(kind, "not answered yet", lambda T: ...)
    refuses(kind, "returns nothing", lambda T: None)


def test_custom():
    kind = Custom("a", lambda a: None if a % 2 else "It is even.")
    accepts(kind, 3)
    refuses(kind, "even", 2)
    refuses(kind, "TypeError", [])


def every_kind():
    return [
        Choice("a", True),
        Numbers("a", [11, 12]),
        Expression("a", x**3),
        SeriesCoefficients("a", 1 / n),
        DifferenceEquation("a", second(n)),
        DifferenceFormula("a", second(n)),
        AmplificationFactor("a", sp.cos(phase)),
        Range("a", lam <= 7),
        LinearSystem(fvm.assemble(BAR, 3)),
        StepMatrices(fvm.assemble(BAR, 3), lam=0.2),
        VolumeTable("a", fvm.assemble(BAR, 3)),
        Program("a", np.exp, {"one": (1,)}),
    ]


@pytest.mark.parametrize("kind", every_kind(), ids=lambda kind: type(kind).__name__)
def test_nonsense_gets_feedback_and_text_is_never_evaluated(kind, tmp_path):
    code = f"open({str(tmp_path / 'touched')!r}, 'w')"
    nonsense = [code, [code] * 3, np.array([code]), {code: code}, [], {}, [[1], [1, 2]], object()]
    nonsense += [np.nan, sp.zoo, 1j, sp.eye(3) * sp.I, sp.Eq(x**2, 1), sp.S.Integers, print, u]
    nonsense += [{1, 2}, np.zeros((2, 0)), sp.Function("f"), 10**400, [1, [2, 3]], {x: 1}]
    for name in kind.names:
        for answer in nonsense:
            refuses(kind, "Exercise test: not", **{name: answer})
    assert not list(tmp_path.iterdir())


def test_a_node_is_named_as_the_student_wrote_it():
    kind, T = DifferenceEquation("a", {-1: 1, 0: -2, 1: 1}), sp.IndexedBase("T")
    refuses(kind, "weight of T[i+1].", T[i - 1] - 2 * T[i] + 3 * T[i + 1])
    plate = {(0, 0): -4, (1, 0): 1, (-1, 0): 1, (0, 1): 1, (0, -1): 1}
    refuses(DifferenceEquation("a", plate), "weight of (0, -1).", plate | {(0, -1): 2})


def test_a_double_equals_sign_is_recognised():
    refuses(Range("a", sp.Eq(x, 1), x), "comes of ==", x == 1)


def test_an_empty_array_is_no_answer():
    refuses(AmplificationFactor("a", [lam, 1 / lam]), "empty", np.array([]))
