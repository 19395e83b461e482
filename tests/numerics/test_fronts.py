"""Strongly nonlinear runs: a front in a cold body, and melting."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.special import erf

from heatlib import (
    AccuracyWarning,
    ConvergenceError,
    Dirichlet,
    Insulated,
    Problem,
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
