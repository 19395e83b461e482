import pytest
from sympy import Eq, Piecewise, cos, cosh, exp, pi, sin, sinh, symbols, sympify

from heatlib.exercises import check

m, n, x, y, t, L, c = symbols("m n x y t L c")
odd = (1 - (-1) ** n) / 2
released = 3 * sin(pi * x / L) * cos(pi * c * t / L)
first, second = (sin(j * pi * x / L) * sin(j * pi * c * t / L) for j in (1, 2))
slow_second = sin(2 * pi * x / L) * sin(pi * c * t / L)

RIGHT = {
    "2-01": {
        "kappa": n * pi,
        "rate": n**2 * pi**2,
        "B": odd * 400 / (pi * n),
        "T_middle": 47.448746037974914,
    },
    "2-02": {
        "kappa": n * pi,
        "Y": sinh(pi * n * y) / sinh(2 * pi * n),
        "B": odd * 2 / (pi * n),
        "T_centre": 0.027442449853551775,
    },
    "2-03": {
        "kappa": n * pi / 2,
        "Y": sinh(pi * n * y / 2) / sinh(pi * n / 2),
        "B": odd * 8 / (pi * n),
        "T_centre": 0.890230200585793,
    },
    "2-04": {"u_1": released, "u_2": released + L / (pi * c) * (3 * first - second / 2)},
}
WRONG = {
    "2-01": [
        ({"B": 400 / (pi * n)}, "not for even m"),
        ({"B": odd * 200 / (pi * n)}, "constant factor"),
        ({"B": odd * 4 / (pi * n)}, "starts at 1"),
        ({"kappa": (2 * m - 1) * pi}, "only the odd modes"),
        ({"rate": m * pi}, "κ twice"),
        ({"B": 400 / ((2 * m - 1) * pi)}, "only the odd modes"),
        ({"T_middle": 37.3}, "not at 100"),
    ],
    "2-02": [
        ({"Y": sinh(pi * n * y)}, "top side"),
        ({"Y": sinh(pi * m * y) / sinh(pi * m)}, "not the width"),
        ({"Y": cosh(pi * m * y) / cosh(2 * pi * m)}, "vanish at the bottom"),
        ({"B": odd * 2 / (pi * n * sinh(2 * pi * n))}, "how Y is scaled"),
        ({"B": 2 / (pi * m * sinh(2 * pi * m))}, "not in B. Then make B vanish for even m"),
        ({"B": odd * 4 / (pi * n)}, "top at 1"),
        ({"Y": sinh(pi * m * y / 2) / sinh(pi * m)}, "built on the height"),
        ({"T_centre": 0.125}, "Only in a square"),
        ({"T_centre": 0.027}, "0.5 %"),
    ],
    "2-03": [
        ({"kappa": n * pi}, "m = 1"),
        ({"kappa": m * pi}, "across the width"),
        ({"B": odd * 8 / (pi * n * sinh(pi * n / 2))}, "how Y is scaled"),
        ({"B": odd * 2.55 / (n * sinh(1.57 * n))}, "how Y is scaled"),
        ({"B": 8 / (pi * m * sinh(pi * m / 2))}, "not in B. Then make B vanish for even m"),
        ({"B": odd * 16 / (pi * n)}, "half the width"),
        ({"T_centre": 0.961}, "T_centre"),
        ({"T_centre": 0.961}, "first term alone"),
        ({"T_centre": 0.882}, "two terms"),
        ({"T_centre": 1.05}, "alternate"),
        ({"T_centre": 1.04}, "second term is negative"),
        ({"B": odd * 4 / (pi * n)}, "half the length. And the top is at 2"),
        ({"Y": sinh(pi * m * y) / sinh(pi * m)}, "built on the height"),
    ],
    "2-04": [
        ({"u_2": released + 3 * first - second}, "frequency"),
        ({"u_2": released + L / (pi * c) * (3 * first - second)}, "differs"),
        ({"u_2": released + L / (pi * c) * (3 * first - second)}, "twice the frequency"),
        ({"u_2": L / (pi * c) * (3 * first - second / 2)}, "given shape"),
        ({"u_1": 3 * sin(pi * x / L) * cos(pi * t / L)}, "speed c"),
        ({"u_2": released - L / (2 * pi * c) * second}, "first mode too"),
        ({"u_2": released + L / (pi * c) * (3 * first - slow_second / 2)}, "twice as fast"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize("name", ["2-01", "2-02", "2-03"])
def test_the_modes_are_counted_with_m(name):
    in_m = {part: sympify(answer).subs(n, m) for part, answer in RIGHT[name].items()}
    assert check(name, **in_m).complete


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("2-01", {"kappa": 3.14 * m, "rate": 9.86 * m**2, "B": 127.3 * odd / n, "T_middle": 47.3}),
        ("2-01", {"B": 127 * (1 - (-1) ** m) / 2 / m}),
        ("2-01", {"B": lambda m: 400 / (m * 3.1416) if m % 2 else 0}),
        ("2-01", {"B": 200 * (1 - cos(m * pi)) / (m * pi)}),
        ("2-01", {"B": Piecewise((400 / (m * pi), Eq(m % 2, 1)), (0, True))}),
        ("2-02", {"Y": sinh(3.14 * m * y) / sinh(6.28 * m), "T_centre": 0.0275}),
        ("2-02", {"Y": (exp(m * pi * y) - exp(-m * pi * y)) / (2 * sinh(2 * m * pi))}),
        ("2-03", {"kappa": 1.57 * m, "Y": sinh(1.57 * m * y) / sinh(1.57 * m), "T_centre": 0.892}),
        ("2-04", {"u_2": (released + L / c * (0.955 * first - 0.159 * second)).subs(pi, 3.14)}),
    ],
)
def test_other_forms_and_three_figures_pass(name, answers):
    assert check(name, **answers).passed


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("2-01", {"kappa": 3.15 * m}),
        ("2-02", {"Y": sinh(3.13 * m * y) / sinh(6.31 * m)}),
        ("2-02", {"Y": sinh(3.14 * m * y) / sinh(6.28 * m) + 0.001}),
        ("2-03", {"Y": 1.004 * sinh(m * pi * y / 2) / sinh(m * pi / 2)}),
        ("2-04", {"u_1": 3 * sin(3.15 * x / L) * cos(pi * c * t / L)}),
        ("2-04", {"u_1": 1.0 * released + 0.001 * x}),
    ],
)
def test_a_formula_with_decimals_that_breaks_a_boundary_condition_fails(name, answers):
    assert not check(name, **answers).passed
