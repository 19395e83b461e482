import numpy as np
import pytest
import sympy as sp

r, R, S, k, T_s = sp.symbols("r R S k T_s")


def wall(thicknesses, conductivities, h, air, films=1):
    resistances = [films / h[0], *np.divide(thicknesses, conductivities), films / h[1]]
    q = (air[0] - air[1]) / sum(resistances)
    return q, air[0] - q * np.cumsum(resistances[:-1])


RIGHT = {
    "L01-1": {"alpha": [1.20e-5, 5e-7, 1.75e-7], "quickest": "cork", "tau": 324},
    "L01-2": {"T": T_s + S * (R**2 - r**2) / (4 * k), "T_surface": 75, "T_centre": 79},
    "L01-3": {"wall": wall},
}
WRONG = {
    "L01-1": [
        ({"alpha": [12.0, 0.5, 0.175]}, "units"),
        ({"quickest": "steel"}, "thickness"),
        ({"tau": 81.1}, "both faces"),
    ],
    "L01-2": [({"T": T_s + S * (R**2 - r**2) / (2 * k)}, "flat"), ({"T_centre": 83}, "0.5 %")],
    "L01-3": [
        ({"wall": lambda *data: wall(*data, films=0)}, "one layer"),
        ({"wall": lambda *data: (abs(wall(*data)[0]), wall(*data)[1])}, "cold store"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])
