"""Strongly nonlinear runs: a front in a cold body, and melting."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import interp1d
from scipy.optimize import brentq
from scipy.special import erf

from heatlib import (
    AccuracyWarning,
    Convection,
    ConvergenceError,
    Dirichlet,
    Flux,
    Insulated,
    Problem,
    StabilityWarning,
    fdm,
    fvm,
)

both = pytest.mark.parametrize("method", [fdm, fvm])
SEALED = Problem(0.1, conductivity=0.2, left=Insulated(), right=Insulated(), initial=20)


@pytest.mark.parametrize("face_mean", ["harmonic", "arithmetic", "face"])
@pytest.mark.parametrize("dim", [1, 2])
def test_a_front_enters_a_cold_body(face_mean, dim):
    """The similarity solution of k = T³ has 0.83226 at x = 0.2 when t = 0.25."""
    sides = dict.fromkeys(["right", "bottom", "top"][: 2 * dim - 1], Insulated())
    body = Problem(
        (1,) * dim, conductivity=lambda T: T**3, left=Dirichlet(1), initial=0.01, **sides
    )
    run = fvm.transient(body, (50, 2)[:dim], t_end=0.25, steps=100, scheme=1, face_mean=face_mean)
    assert run.at(*(0.2, 0.5)[:dim]) == pytest.approx(0.83226, abs=4e-3)
    assert abs(run.balance().imbalance) < 1e-8


BANDS = {
    "a box": lambda T: 1.6e6 + 1.6e9 * (abs(T - 41) < 0.05),
    "for one number": lambda T: 1.6e6 + 1.6e9 if 40.95 < T < 41.05 else 1.6e6,
    "a bell": lambda T: 1.6e6 + 1.6e8 * np.exp(-(((T - 41) / 0.05) ** 2)) / (0.05 * np.pi**0.5),
    "a table": lambda T: 1.6e6 + np.interp(T, [40.9, 41, 41.1], [0, 1.6e9, 0]),
    "in layers": lambda x, T: 1.6e6 + 1.6e9 * (abs(T - 41 - 5 * (x > 0.05)) < 0.05),
}


@both
@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("scheme", ["implicit", "crank-nicolson"])
def test_a_latent_heat_is_not_stepped_over(method, band, scheme):
    """2.4e8 J/m³ go in. 1.6e8 melt the wax, and the rest warm it by 50 K."""
    wax = SEALED.replace(source=1e5, capacity=BANDS[band])
    run = method.transient(wax, 4, t_end=2400, steps=20, scheme=scheme)
    mean = run.values.mean() if method is fvm else np.trapezoid(run.values) / 4
    assert mean == pytest.approx(70, abs=1e-3)
    assert run.balance().stored == pytest.approx(2.4e7)


@both
@pytest.mark.parametrize("options", [{"scheme": "explicit"}, {"scheme": 1, "nonlinear": "lagged"}])
def test_steps_that_do_not_iterate_say_what_they_missed(method, options):
    wax = SEALED.replace(source=1e5, capacity=BANDS["a box"])
    with pytest.warns(AccuracyWarning, match="capacity changes too much.*scheme='implicit'"):
        method.transient(wax, 4, t_end=2400, steps=20, **options)


def melting(band):
    capacity = lambda T: 1.6e6 + 1.6e8 / band * (abs(T - 41) < band / 2)  # noqa: E731
    return SEALED.replace(capacity=capacity, left=Dirichlet(80), initial=41 - band / 2)


@both
@pytest.mark.parametrize(("band", "steps", "rel"), [(2, 2, 0.1), (2, 40, 0.01), (0.05, 20, 0.01)])
def test_a_slab_melts_as_stefan_has_it(method, band, steps, rel):
    alpha, stefan, t = 0.2 / 1.6e6, 1.6e6 * 39 / 1.6e8, 20_000
    root = brentq(lambda s: s * np.exp(s**2) * erf(s) - stefan / np.pi**0.5, 0, 2)
    taken = 2 * 0.2 * 39 * np.sqrt(t / (np.pi * alpha)) / erf(root)
    run = method.transient(melting(band), 200, t_end=t, steps=steps, scheme="implicit")
    assert run.balance().sides["left"] == pytest.approx(taken, rel=rel + 0.01 * band + 0.01)
    assert abs(run.balance().imbalance) < 1e-6 * taken


@both
@pytest.mark.parametrize(
    "options", [{"nonlinear": "picard", "max_iterations": 9}, {"max_iterations": 3}]
)
def test_the_advice_of_a_failed_iteration_works(method, options):
    options, run = dict(options), {"t_end": 20_000, "steps": 2, "scheme": "implicit"}
    with pytest.raises(ConvergenceError, match="Leave (nonlinear|max_iterations) out"):
        method.transient(melting(0.05), 50, **run, **options)
    while True:
        try:
            found = method.transient(melting(0.05), 50, **run, **options)
            break
        except ConvergenceError as error:
            del options[str(error).split("Leave ")[1].split()[0]]
    assert 42 < found.at(0.02) < 80


@both
def test_a_step_that_has_no_solution_is_halved(method):
    """T′ = T² has T = 1/(1 − t), and an implicit step longer than 1/(4T) has no root."""
    lump = SEALED.replace(source=lambda T: T**2, initial=1)
    run = method.transient(lump, 2, dt=0.3, steps=1, scheme="implicit")
    first = (1 - np.sqrt(1 - 0.6)) / 0.3
    assert_allclose(run.values, (1 - np.sqrt(1 - 0.6 * first)) / 0.3)
    assert run.steps == len(run.iterations) == 2
    with pytest.raises(ConvergenceError, match="run away"):
        method.transient(lump, 2, dt=2, steps=1, scheme="implicit")


@both
def test_a_first_guess_stays_where_the_conductivity_holds(method):
    gas, water = Convection(100, 1500), Convection(2000, 30)
    tube = method.steady(
        Problem(0.02, conductivity=lambda T: 50 - 0.07 * T, left=gas, right=water), 40
    )
    hot, cold = tube.at([0, 0.02])
    assert 100 * (1500 - hot) == pytest.approx(
        (50 - 0.035 * (hot + cold)) * (hot - cold) / 0.02, rel=1e-4
    )


@both
@pytest.mark.parametrize("start", [0.014, 0.02, 0.196])
def test_a_thin_board_that_melts_inside_a_wall(method, start):
    def capacity(x, T):
        return 2e6 + 2e8 * (abs(T - 23) < 0.5) * (x > start) * (x < start + 0.004)

    wall = Problem(0.2, capacity=capacity, left=Convection(200, 50), right=Insulated(), initial=10)
    run = method.transient(wall, 100, t_end=2e6, steps=20, scheme="implicit")
    assert run.balance().stored == pytest.approx(0.2 * 2e6 * 40 + 0.004 * 2e8)


@both
def test_a_small_insert_that_melts_inside_a_plate(method):
    def capacity(x, y, T):
        return 2e6 + 2e9 * (abs(T - 23) < 0.05) * (abs(x - 0.035) < 0.005) * (
            abs(y - 0.065) < 0.005
        )

    sides = dict.fromkeys(["right", "bottom", "top"], Insulated())
    plate = Problem((0.1, 0.1), capacity=capacity, left=Convection(200, 50), initial=10, **sides)
    run = method.transient(plate, 20, t_end=2e6, steps=10, scheme="implicit")
    assert run.balance().stored == pytest.approx(820_000)


@both
def test_tables_that_end_where_the_run_begins(method):
    k = interp1d([20, 100, 800], [50, 48, 27])
    c = interp1d([20, 726, 727, 728, 800], [4e6, 4e6, 6e8 + 4e6, 4e6, 4e6])
    steel = SEALED.replace(conductivity=lambda T: k(T), capacity=lambda T: c(T), initial=800)
    run = method.transient(
        steel.replace(left=Convection(500, 30)), 10, t_end=1e5, steps=20, scheme=1
    )
    assert run.balance().stored == pytest.approx(-0.1 * (4e6 * 770 + 6e8), abs=1e-3 * 6e7)


@both
@pytest.mark.parametrize(("scheme", "steps"), [("implicit", 50), ("crank-nicolson", 10)])
def test_a_step_that_ignites_a_cell_too_early_says_so(method, scheme, steps):
    """An ODE solver has 433.4 K at the end, and ignition 39 s later."""
    cell = Problem(
        0.009, geometry="cylindrical", conductivity=100, capacity=2.5e6,
        source=lambda T: 1e20 * np.exp(-14000 / T), right=Convection(10, 420), initial=300,
    )  # fmt: skip
    with pytest.warns(StabilityWarning, match="runs away within the step"):
        method.transient(cell, 10, t_end=2100, steps=steps, scheme=scheme)
    assert method.transient(cell, 10, t_end=2100, steps=200).at(0) == pytest.approx(433.4, abs=0.2)


@both
def test_a_thermostat_runs_lagged(method):
    plate = Problem(
        0.01, conductivity=200, capacity=2.4e6, source=lambda T: 2e6 * (T < 60),
        left=Convection(100, 20), right=Insulated(), initial=20,
    )  # fmt: skip
    run = method.transient(plate, 10, t_end=100, dt=0.2, scheme="implicit", nonlinear="lagged")
    assert run.at(0.005) == pytest.approx(60, abs=0.2)


def test_a_function_that_fails_is_named():
    short = SEALED.replace(source=lambda t: [1, 2][int(t)])
    with pytest.raises(IndexError) as caught:
        fdm.transient(short, 2, t_end=5, steps=5, scheme=1)
    assert "function given for source" in caught.value.__notes__[0]
    with pytest.raises(TypeError, match="source returns None"):
        fdm.transient(SEALED.replace(source=lambda t: None), 2, t_end=5, steps=5)


def test_a_run_that_diverges_is_not_scanned_for_ever():
    rod = SEALED.replace(left=Dirichlet(80), capacity=lambda T: 2 + np.sin(T))
    with pytest.warns(StabilityWarning):
        run = fdm.transient(rod, 10, dt=1, steps=12, scheme="explicit")
    assert abs(run.values).max() > 1e30


@both
@pytest.mark.parametrize("power", [-3, -2, -1.3, -0.5, 1, 3])
@pytest.mark.parametrize("hottest", [400, 700, 1185, 2000])
@pytest.mark.parametrize("run", [{}, {"dt": 1e9, "steps": 2, "scheme": "implicit"}])
def test_a_power_law_against_kirchhoffs_transform(method, power, hottest, run):
    """Where k falls with T, Newton's method can slide towards T = 0, and stall there."""
    q = 148 * 300 * ((hottest / 300) ** (power + 1) - 1) / (power + 1) / 5e-4
    wafer = Problem(
        5e-4, conductivity=lambda T: 148 * (T / 300) ** power, capacity=1e6,
        left=Dirichlet(300), right=Flux(q), initial=300,
    )  # fmt: skip
    found = (method.transient if run else method.steady)(wafer, 200, **run)
    assert found.at(5e-4) == pytest.approx(hottest, rel=0.02)
