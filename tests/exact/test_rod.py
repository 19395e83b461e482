"""Transient rods, cylinders and spheres, against closed forms that use no series of modes."""

import math
from fractions import Fraction
from itertools import product

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.special import erf, erfc, erfcx, jn_zeros

from heatlib import (
    Convection,
    Dirichlet,
    Flux,
    Gradient,
    Insulated,
    Neumann,
    Periodic,
    Problem,
    Robin,
    exact,
)
from heatlib.errors import AccuracyWarning

X = np.linspace(0, 1, 21)


def rod(size=1, **changes):
    fields = {"left": Dirichlet(0), "right": Dirichlet(0), "initial": 1} | changes
    return exact.solve(Problem(size=size, **fields))


def close(actual, expected, scale=1, tolerance=1e-12):
    assert_allclose(actual, expected, rtol=0, atol=tolerance * scale)


def test_the_rod_of_equation_2_4():
    x, t = [0.5, 0.5, 0.25, 0.1], [0.01, 0.1, 0.05, 0.2]
    expected = [0.9991860959651101, 0.47448746037974915, 0.5531758918500854, 0.054654961067053365]
    close(rod().at(x, t=t), expected)
    n = np.arange(1, 3001)
    close(rod().coefficients(3000), 4 / (np.pi * n) * (n % 2))
    assert_allclose(rod(2, conductivity=3).decay_rates(3000), 3 * (n * np.pi / 2) ** 2)


def test_the_exact_columns_of_example_3_12():
    long = [0.39442003858625363, 0.6982643278656085, 0.8783641520531215, 0.9591871224943284]
    close(rod(2).at([0.2, 0.4, 0.6, 0.8], t=0.075), long)
    unit = [0.1881194037722368, 0.3575053986238912, 0.4915213065333412, 0.57730185440761]
    close(rod().at([0.1, 0.2, 0.3, 0.4], t=0.075), unit)


@pytest.mark.parametrize("mode", [1, 2, 40, 300])
def test_a_sine_only_decays(mode):
    t = np.array([[0], [1e-9], [1e-3], [0.075], [3]]) / mode**2
    x = np.linspace(0, 1, 38)
    found = rod(initial=lambda x: np.sin(mode * np.pi * x)).at(x, t=t)
    close(found, np.exp(-((mode * np.pi) ** 2) * t) * np.sin(mode * np.pi * x))


def test_late_times_keep_their_relative_accuracy():
    assert_allclose(rod().at(0.5, t=20), 4 / np.pi * np.exp(-20 * np.pi**2), rtol=1e-12)


@pytest.mark.parametrize("t", [1e-3, 1e-5, 1e-7])
def test_short_times_match_the_half_space(t):
    x = np.array([0, 0.3, 1, 3]) * np.sqrt(t)
    z = x / (2 * np.sqrt(t))
    close(rod().at(x, t=t), erf(z))
    assert_allclose(rod().heat_flow("left", t=t), -1 / np.sqrt(np.pi * t), rtol=1e-10)
    heated = 2 * np.sqrt(t / np.pi) * np.exp(-(z**2)) - x * erfc(z)
    close(rod(left=Flux(1), initial=0).at(x, t=t), heated)
    cooled = erf(z) + np.exp(-(z**2)) * erfcx(z + 30 * np.sqrt(t))
    close(rod(right=Convection(30, 0)).at(1 - x, t=t), cooled)


@pytest.mark.parametrize(("a", "b"), [(0.3, 0.55), (0.25, 0.5), (0.4001, 0.4009)])
def test_jumps_spread_as_error_functions(a, b):
    band = rod(initial=lambda x: 1 if a < x < b else 0)
    x, root = np.append(X, [a, b, a + 1e-3]), 2 * np.sqrt(1e-4)
    close(band.at(x, t=1e-4), (erf((x - a) / root) - erf((x - b) / root)) / 2)
    assert band.at([a, (a + b) / 2, b], t=0).tolist() == [0, 1, 0]


def test_kinks_and_roots_have_accurate_coefficients():
    n = np.arange(1, 200)
    tent = rod(initial=lambda x: np.interp(x, [0, 0.3, 1], [0, 1, 0]))
    close(tent.coefficients(199), 2 * np.sin(0.3 * n * np.pi) / (0.21 * (n * np.pi) ** 2))
    first = 2 * mp.quad(lambda x: mp.sqrt(x) * mp.sin(mp.pi * x), [0, 1])
    close(rod(initial=np.sqrt).coefficients(1), float(first))


def test_a_time_too_short_warns_only_where_it_matters():
    close(rod().at(X[1:-1], t=1e-30), 1)
    for x in (1e-5, 1e-13):
        with pytest.warns(AccuracyWarning, match="too short"):
            rod().at(x, t=1e-30)
    with pytest.warns(AccuracyWarning, match="too short"):
        rod().heat_flow("left", t=1e-12)


def test_other_losses_of_accuracy_warn():
    with pytest.warns(AccuracyWarning, match="far-off steady state"):
        rod(left=Flux(1), right=Convection(1e-12, 0)).at(0.5, t=1)
    noise = np.random.default_rng(0)
    with pytest.warns(AccuracyWarning, match="rough or noisy"):
        rod(initial=lambda x: noise.random(np.shape(x))).coefficients(1)


def transformed(x, s, left, right, slope):
    """The Laplace transform of 2 T_t = 3 T_xx + 5 + slope T on (0, 1), from T = 4."""
    m, forced = mp.sqrt((2 * s - slope) / 3), (8 + 5 / s) / (2 * s - slope)
    (a, b, c), (d, e, f) = left, right
    A = mp.matrix([[a + b * m, (a - b * m) * mp.exp(-m)], [(d - e * m) * mp.exp(-m), d + e * m]])
    u, v = mp.lu_solve(A, [c / s - a * forced, f / s - d * forced])
    return forced + u * mp.exp(-m * x) + v * mp.exp(m * (x - 1))


ENDS = [(Dirichlet(7), (1, 0, 7)), (Flux(-6), (0, 3, -6)), (Convection(4, 9), (4, 3, 36))]


@pytest.mark.parametrize(("left", "right", "slope"), list(product(ENDS, ENDS, [0, -20, 1, 11])))
def test_every_pair_of_ends_against_the_laplace_transform(left, right, slope):
    data = {"conductivity": 3, "capacity": 2, "source": 5, "source_slope": slope, "initial": 4}
    found = rod(origin=-2, left=left[0], right=right[0], **data).at(-1.7, t=0.05)
    expected = mp.invertlaplace(lambda s: transformed(0.3, s, left[1], right[1], slope), 0.05)
    close(found, float(expected), scale=10)


@pytest.mark.parametrize(("geometry", "surface"), list(product(["cylindrical", "spherical"], ENDS)))
def test_cylinders_and_spheres_against_the_laplace_transform(geometry, surface):
    condition, (a, b, c) = surface
    data = {"conductivity": 3, "capacity": 2, "source": 5, "initial": 4, "geometry": geometry}
    body = exact.solve(Problem(size=0.5, right=condition, **data))

    def shapes(z):
        if geometry == "cylindrical":
            return mp.besseli(0, z), mp.besseli(1, z)
        return (mp.sinh(z) / z, mp.cosh(z) / z - mp.sinh(z) / z**2) if z else (1, 0)

    def transform(s, r, gradient=False):
        m, forced = mp.sqrt(2 * s / 3), (8 + 5 / s) / (2 * s)
        value, slope = shapes(m / 2)
        weight = (c / s - a * forced) / (a * value + b * m * slope)
        return weight * m * slope if gradient else forced + weight * shapes(m * r)[0]

    for r, t in [(0, 0.02), (0.49, 1e-4)]:
        close(body.at(r, t=t), float(mp.invertlaplace(lambda s, r=r: transform(s, r), t)), scale=10)
    gradient = float(mp.invertlaplace(lambda s: transform(s, 0.5, True), 0.02))
    assert_allclose(body.heat_flow("right", t=0.02), 3 * np.pi * gradient, rtol=1e-11)
    assert body.heat_flow("left", t=0.02) == 0


def test_eigenvalues():
    wall = rod(left=Insulated(), right=Convection(1, 0))
    assert_allclose(wall.wavenumbers(4), [0.8603, 3.4256, 6.4373, 9.5293], atol=5e-5)
    bar = exact.solve(Problem(size=2, geometry="cylindrical", right=Dirichlet(0)))
    assert_allclose(bar.wavenumbers(500), jn_zeros(0, 500) / 2, rtol=1e-14)


@pytest.mark.parametrize(
    ("power", "geometry"), [(0, "cartesian"), (1, "cylindrical"), (2, "spherical")]
)
def test_the_limits_of_the_biot_number(power, geometry):
    def body(surface):
        return rod(geometry=geometry, left=Insulated(), right=surface)

    close(body(Convection(1e-14, 0)).at(X, t=1e14), np.exp(-(power + 1)))
    close(body(Convection(1e14, 0)).at(X, t=0.1), body(Dirichlet(0)).at(X, t=0.1))
    close(body(Convection(0, 50)).at(X, t=0.1), 1)


def test_unbalanced_fluxes_drift_and_have_no_steady_state():
    heated = rod(2, capacity=5, left=Flux(0), right=Flux(1), initial=0)
    close(heated.at(2 * X, t=200), 200 / 10 + X**2 - 1 / 3, scale=20)
    for ask in (lambda: heated.at(1), lambda: heated.heat_flow("left")):
        with pytest.raises(ValueError, match="net heat input is not zero"):
            ask()


def test_the_initial_heat_fixes_a_floating_level():
    ends = {"left": Insulated(), "right": Insulated()}
    close(rod(50, initial=lambda x: 20 < x < 30, **ends).at(50 * X), 0.2)
    close(rod(left=Gradient(0.3), right=Neumann(0.1 * 3)).at(X), 1 + 0.3 * (X - 0.5))
    close(rod(geometry="spherical", initial=lambda r: r, **ends).at(X), 3 / 4)
    close(rod(geometry="cylindrical", origin=1, initial=lambda r: r, **ends).at(1 + X), 14 / 9)
    with pytest.raises(ValueError, match="not unique"):
        rod(initial=None, **ends).at(0.5)


@pytest.mark.parametrize("u", [0, 3, -3])
def test_a_ring(u):
    ends = {"left": Periodic(), "right": Periodic(), "velocity": u, "origin": -1}
    ring = rod(2 * np.pi, source=2, initial=lambda x: 5 + np.sin(x) + np.cos(3 * x), **ends)
    x, t = 2 * np.pi * X - 1, 0.2
    waves = np.exp(-t) * np.sin(x - u * t) + np.exp(-9 * t) * np.cos(3 * (x - u * t))
    close(ring.at(x, t=t), 5 + 2 * t + waves)
    close(ring.heat_flow("left", t=t), -ring.heat_flow("right", t=t))


@pytest.mark.parametrize(("L", "alpha", "degree"), [(1e-6, 1e-14, 1e-20), (1e7, 1e5, 1e15)])
def test_units_do_not_matter(L, alpha, degree):
    def scaled(L, alpha, degree):
        return rod(
            L,
            conductivity=alpha,
            left=Robin(2 / L, 3 * degree / L),
            right=Flux(alpha * degree / L),
            source=alpha * degree / L**2,
            initial=lambda x: degree * (x > 0.37 * L),
        ).at(L * X, t=0.003 * L**2 / alpha)

    close(scaled(L, alpha, degree) / degree, scaled(1, 1, 1))


def test_input_as_people_type_it():
    x = sp.Symbol("x")
    for initial in (lambda x: math.sin(math.pi * x), sp.sin(sp.pi * x)):
        typed = rod(sp.Integer(1), conductivity=lambda x: 2, capacity=Fraction(2), initial=initial)
        close(typed.at(Fraction(1, 2), t=sp.Rational(3, 40)), 0.47700880455302586)


def test_shapes_walls_and_partial_sums():
    hot = rod(0.3, right=Dirichlet(5))
    assert type(hot.at(0.1, t=1)) is type(hot.at(0.1)) is type(hot.heat_flow("Left", t=1)) is float
    assert hot.at(0.3 * X[:, None], t=[0, 1, 2]).shape == (21, 3)
    assert hot.at([], t=1).shape == (0,)
    assert hot.at([0, 0.1, 0.1 * 3], t=0).tolist() == [0, 1, 5]
    close(rod().at(X, t=0, terms=4), 4 / np.pi * (np.sin(np.pi * X) + np.sin(3 * np.pi * X) / 3))
    assert rod(left=Convection(4, 3), section=0.5).heat_flow("left", t=0) == 4
