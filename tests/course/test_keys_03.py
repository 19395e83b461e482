import pytest
from sympy import cos, pi, sin, sinh, symbols

n, x, y, t, L, c = symbols("n x y t L c")
odd = (1 - (-1) ** n) / 2
released = 3 * sin(pi * x / L) * cos(pi * c * t / L)
first, second = (sin(m * pi * x / L) * sin(m * pi * c * t / L) for m in (1, 2))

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
        ({"B": 400 / (pi * n)}, "not for even n"),
        ({"B": odd * 200 / (pi * n)}, "constant factor"),
    ],
    "2-02": [({"Y": sinh(pi * n * y)}, "top side"), ({"T_centre": 0.125}, "0.5 %")],
    "2-03": [({"kappa": n * pi}, "n = 1"), ({"T_centre": 0.961}, "T_centre")],
    "2-04": [
        ({"u_2": released + 3 * first - second}, "frequency"),
        ({"u_2": released + L / (pi * c) * (3 * first - second)}, "differs"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])
