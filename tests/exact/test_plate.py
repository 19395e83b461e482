"""The steady rectangle, against the course's plates and known harmonic functions."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from heatlib import Convection, Dirichlet, Flux, Gradient, Insulated, Periodic, Problem, exact
from heatlib.errors import AccuracyWarning

SIDES = ("left", "right", "bottom", "top")


def plate(size=(1, 1), **changes):
    return exact.solve(Problem(size=size, **dict.fromkeys(SIDES, Dirichlet(0)) | changes))


def test_the_plate_of_equation_2_7():
    square = plate(top=Dirichlet(1))
    expected = [0.25, 0.54052921825951, 0.06797166811306164, 0.43202833188693834]
    assert_allclose(square.at([0.5, 0.5, 0.25, 0.25], [0.5, 0.75, 0.25, 0.75]), expected, 1e-13)
    first = 4 / np.pi * np.sinh(np.pi / 2) / np.sinh(np.pi)
    assert_allclose(square.at(0.5, 0.5, terms=2), first, rtol=1e-13)
    assert square.at([0, 0.3, 0.3], [1, 1, 0]).tolist() == [0.5, 1, 0]
    assert type(square.at(0.5, 0.5)) is float


def test_the_exact_columns_of_section_3_16():
    four = plate(left=Dirichlet(75), right=Dirichlet(50), top=Dirichlet(100))
    expected = [42.59787510847962, 56.25, 69.90212489152039]
    assert_allclose(four.at([0.25, 0.5, 0.75], [0.25, 0.5, 0.75]), expected, rtol=1e-12)
    insulated = plate((15, 15), top=Dirichlet(100), right=Insulated())
    expected = [
        [16.97073193488953, 26.143665075066718, 28.6800631179571],
        [43.92837813578945, 58.63459345743175, 61.80767440860308],
    ]
    assert_allclose(insulated.at([5, 10, 15], [[5], [10]]), expected, rtol=1e-12)
    heated = plate((1, 1.5), conductivity=0.4, source=400)
    n = np.arange(1, 30, 2) * np.pi
    centre = 125 - 4000 * np.sum(np.sin(n / 2) / (n**3 * np.cosh(0.75 * n)))
    assert_allclose(heated.at(0.5, 0.75), [centre, 100.77138478204625], rtol=1e-13)
    assert_allclose(sum(map(heated.heat_flow, SIDES)), -600, rtol=1e-12)


def test_the_plate_of_section_4_2_5():
    walls = {"left": Flux(5e5), "right": Insulated(), "bottom": Insulated(), "top": Dirichlet(100)}
    found = plate((0.3, 0.4), conductivity=1000, section=0.01, **walls)
    x, y = np.linspace(0, 0.3, 7)[:, None], np.linspace(0, 0.39, 5)
    # The same field, separated the other way round.
    m = np.arange(1, 500)[:, None, None] * np.pi / 0.3
    fade = np.exp(m * (y - 0.4)) * (1 + np.exp(-2 * m * y)) / (1 + np.exp(-0.8 * m))
    parabola = ((x - 0.3) ** 2 + 0.16 - y**2 - 0.03) / 2
    expected = 100 + 500 / 0.3 * (parabola - (2 / m**2 * np.cos(m * x) * fade).sum(axis=0))
    assert_allclose(found.at(x, y), expected, rtol=1e-12)
    assert_allclose([found.heat_flow(side) for side in SIDES], [2000, 0, 0, -2000], rtol=1e-11)


def field(x, y):
    """With k = 2 it needs a source of 4."""
    return np.exp(x) * np.sin(y) + x * y - y**2 + 3


def gradient(x, y):
    return np.exp(x) * np.sin(y) + y, np.exp(x) * np.cos(y) + x - 2 * y


def condition(kind, n):
    def ambient(x, y):
        return field(x, y) + (-1) ** (n + 1) * 2 / 5 * gradient(x, y)[n // 2]

    slope = Gradient(lambda x, y: gradient(x, y)[n // 2])
    return {"D": Dirichlet(field), "N": slope, "C": Convection(5, ambient)}[kind]


@pytest.mark.parametrize("kinds", ["DDDD", "DNDN", "NNDC", "CDNN", "CCCC", "NNNC", "NCCD"])
def test_a_known_field_under_mixed_conditions(kinds):
    walls = {side: condition(kind, n) for n, (side, kind) in enumerate(zip(SIDES, kinds))}
    found = plate((1.5, 1), origin=(-1, 2), conductivity=2, source=4, **walls)
    x, y = np.meshgrid(np.linspace(-1, 0.5, 9), np.linspace(2, 3, 9))
    assert_allclose(found.at(x, y), field(x, y), rtol=0, atol=2e-11)
    right = quad(lambda y: 2 * gradient(0.5, y)[0], 2, 3)[0]
    bottom = quad(lambda x: -2 * gradient(x, 2)[1], -1, 0.5)[0]
    assert_allclose([found.heat_flow("right"), found.heat_flow("bottom")], [right, bottom], 1e-10)


@pytest.mark.parametrize(("height", "mode"), list(product([1e-2, 1, 1e3], [1, 150])))
def test_high_modes_and_long_plates_do_not_overflow(height, mode):
    k = mode * np.pi
    found = plate((1, height), bottom=Dirichlet(lambda x: np.sin(k * x)))
    x, y = 0.31, np.array([1e-9, 1e-4, 5e-3, height / 2])
    expected = np.sin(k * x) * np.exp(-k * y) * np.expm1(-2 * k * (height - y))
    assert_allclose(found.at(x, y), expected / np.expm1(-2 * k * height), rtol=0, atol=1e-12)


def test_a_long_heated_strip_is_a_slab():
    middles = plate((1e4, 1), source=8).at(5e3, 0.5), plate((1, 1e4), source=8).at(0.5, 5e3)
    assert_allclose(middles, 1, rtol=1e-13)


def test_close_to_a_hot_wall_and_its_corner():
    strip = plate((1, 30), bottom=Dirichlet(1))
    x, y = np.array([0.5, 0.01, 1e-3, 0.2]), np.array([1e-12, 1e-6, 1e-3, 0.1])
    expected = 2 / np.pi * np.arctan(np.sin(np.pi * x) / np.sinh(np.pi * y))
    assert_allclose(strip.at(x, y), expected, rtol=1e-11)
    with pytest.warns(AccuracyWarning, match="too near a corner"):
        strip.at(1e-8, 1e-8)


def test_heat_flow_is_refused_only_where_it_is_infinite():
    square = plate(top=Dirichlet(1))
    assert_allclose(square.heat_flow("bottom"), -np.log(2) / np.pi, rtol=1e-12)
    with pytest.raises(ValueError, match="left side is infinite"):
        square.heat_flow("left")
    with pytest.raises(ValueError, match="top side is infinite"):
        plate(top=Dirichlet(lambda x: x if x < 0.3 else 0)).heat_flow("top")


def test_periodic_sides():
    wave = Dirichlet(lambda x: 2 + np.sin(x + 1))
    band = plate((2 * np.pi, 1), left=Periodic(), right=Periodic(), top=wave)
    assert_allclose(band.at(2, 0.5), 1 + np.sin(3) * np.sinh(0.5) / np.sinh(1), rtol=1e-13)
    assert_allclose(band.heat_flow("left"), -np.cos(1) * np.tanh(0.5), rtol=1e-12)


def test_units_do_not_matter():
    def scaled(L, degree):
        walls = {"left": Flux(degree / L), "top": Convection(3 / L, degree)}
        found = plate((L, 2 * L), source=degree / L**2, **walls)
        return np.append(found.at([0, 0.3 * L], 1.5 * L), found.heat_flow("top")) / degree

    assert_allclose(scaled(1e-7, 1e-12), scaled(1, 1), rtol=1e-11)
