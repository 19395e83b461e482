import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp

from heatlib.exercises import check, draw

r, R, S, k, h, T_s, T_inf = sp.symbols("r R S k h T_s T_inf")


def wall(thicknesses, conductivities, h, air, films=1):
    resistances = [films / h[0], *np.divide(thicknesses, conductivities), films / h[1]]
    q = (air[0] - air[1]) / sum(resistances)
    return q, air[0] - q * np.cumsum(resistances[:-1])


def starting_at_the_air(L, k, h, air):
    q, T = wall(L, k, h, air)
    return q, T - T[0] + air[0]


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
        ({"tau": 800}, "That is L²/α"),
        ({"tau": 231}, "for the cork"),
        ({"tau": 486}, "for the steel"),
        ({"tau": 0.00308}, "rate of fading"),
        ({"alpha": [83200, 2e6, 5.7e6]}, "upside down"),
        ({"alpha": [0.0938, 0.00125, 2.11e-5]}, "density"),
        ({"alpha": [1.20e-5, 5e-7, 1.75e-6]}, "at cork"),
    ],
    "L01-2": [
        ({"T": T_s + S * (R**2 - r**2) / (2 * k)}, "flat"),
        ({"T": T_s + S * (R**2 - r**2) / (6 * k)}, "ball"),
        ({"T": T_s + S * (r**2 - R**2) / (4 * k)}, "coldest on the axis"),
        ({"T": T_s - S * r**2 / (4 * k)}, "not at the surface"),
        ({"T_surface": 125}, "flat"),
        ({"T_surface": 58.3}, "ball"),
        ({"T_surface": 50}, "Add the temperature of the water"),
        ({"T_centre": 83}, "flat"),
        ({"T_centre": 29}, "Start from the surface"),
        ({"T_centre": 54}, "rise above the water"),
        ({"T_surface": 348}, "kelvin"),
        ({"T_centre": 352}, "kelvin"),
        ({"T_centre": 80}, "0.5 %"),
    ],
    "L01-3": [
        ({"wall": lambda *data: wall(*data, films=0)}, "one layer"),
        ({"wall": lambda *data: (abs(wall(*data)[0]), wall(*data)[1])}, "cold store"),
        ({"wall": lambda *data: wall(*data, films=0)}, "films are missing"),
        ({"wall": lambda *data: (abs(wall(*data)[0]), wall(*data)[1])}, "Keep the sign"),
        ({"wall": lambda L, k, h, air: wall(k, L, h, air)}, "not k/L"),
        ({"wall": lambda L, k, h, air: wall(L, k, h[::-1], air)}, "changed sides"),
        ({"wall": lambda L, k, h, air: wall(L, k, (h[0], np.inf), air)}, "right film is missing"),
        ({"wall": starting_at_the_air}, "not the left air"),
        ({"wall": lambda L, k, h, air: wall(L[::-1], k[::-1], h, air)}, "two layers"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_the_time_constant_has_the_name_that_the_lesson_gives_it():
    assert check("L01-1", alpha=[1.2e-5, 5e-7, 1.75e-7], quickest="le liège", t_c=324).complete


def test_a_part_may_follow_from_earlier_rounded_ones():
    assert check("L01-1", alpha=[1.2e-5, 4.98e-7, 1.75e-7], t_c=326).passed
    assert not check("L01-1", t_c=326).passed
    assert check("L01-2", T_surface=75.3, T_centre=79.3).passed


@pytest.mark.parametrize(
    "T",
    [
        T_s + 0.25 * S * (R**2 - r**2) / k,
        T_inf + S * R / (2 * h) + S * (R**2 - r**2) / (4 * k),
    ],
)
def test_the_profile_in_other_forms(T):
    assert check("L01-2", T=T).passed


@pytest.mark.parametrize(
    "T",
    [
        T_s + S * (0.25 * R**2 - 0.251 * r**2) / k,
        T_s + 0.25 * S * (R**2 - r**2) / k + 0.001,
        1.001 * T_s + 0.25 * S * (R**2 - r**2) / k,
        T_inf + 0.25 * S * (R**2 - r**2) / k,
    ],
)
def test_a_profile_with_decimals_that_misses_the_surface_temperature_fails(T):
    assert not check("L01-2", T=T).passed


def test_the_wire_is_drawn_as_a_circle():
    ax = plt.subplots()[1]
    draw("L01-2", ax)
    assert ax.get_aspect() == 1
    np.testing.assert_allclose(np.hypot(*ax.patches[0].get_xy().T), 1)
