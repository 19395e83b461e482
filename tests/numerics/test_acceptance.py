"""Whatever its size or path, a solve is right, or it says that it is not."""

import sys
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from heatlib import (
    AccuracyWarning,
    Convection,
    ConvergenceError,
    Dirichlet,
    Flux,
    Insulated,
    Problem,
    RingingWarning,
    Robin,
    StabilityWarning,
    exact,
    fdm,
    fvm,
)
from heatlib._solve import constant, factor, modes

both = pytest.mark.parametrize("method", [fdm, fvm])
SIDES = ["left", "right", "bottom", "top", "back", "front"]


def sealed(dim, size=1, **fields):
    return Problem((size,) * dim, **(dict.fromkeys(SIDES[: 2 * dim], Insulated()) | fields))


@both
@pytest.mark.parametrize("divisions", [17, 18, 19])
@pytest.mark.parametrize("h", [1e7, 1e12, 1e30])
def test_a_huge_film_does_not_hide_the_other_rows(method, divisions, h):
    cube = sealed(3, left=Convection(h, 100), right=Dirichlet(20))
    centre = method.steady(cube, divisions).at(0.5, 0.5, 0.5)
    assert centre == pytest.approx(20 + 40 / (1 + 1 / h), rel=1e-8)


def wild(seed, dim, divisions):
    """A body of blocks whose coefficients, and whose films, are spread over many decades."""
    rng = np.random.default_rng(seed)
    decades = [0, 3, 6][seed % 3]

    def blocks(low, high):
        table = 10 ** rng.uniform(low, high, (4,) * dim)
        return table[np.ix_(*[np.arange(divisions) * 4 // divisions] * dim)]

    def wall():
        kinds = Convection(10 ** rng.uniform(-2, 13), rng.uniform(0, 100)), Flux(rng.normal())
        return [*kinds, Dirichlet(rng.uniform(0, 100)), Insulated()][rng.integers(4)]

    sides = {side: wall() for side in SIDES[1 : 2 * dim]}
    return Problem(
        10 ** rng.uniform(-0.7, 0.7, dim),
        left=Convection(10 ** rng.uniform(0, 14), 100),
        conductivity=blocks(-decades / 2, decades / 2) if decades else 10 ** rng.uniform(-3, 3),
        capacity=blocks(0, decades) if decades else 1,
        source=blocks(-2, 2),
        initial=20,
        **sides,
    )


def outcome(solve, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = solve(*arguments, **options)
    return found, {warning.category for warning in caught}


@pytest.mark.parametrize(
    ("dim", "divisions", "run", "seeds"),
    [(3, 18, {}, 9), (3, 19, {}, 9), (2, 244, {}, 3), (2, 245, {}, 3)]
    + [(3, n, {"t_end": 50, "steps": 2, "scheme": 1}, 1) for n in (31, 32)],
)
def test_the_default_path_on_both_sides_of_each_threshold(dim, divisions, run, seeds):
    threshold = (factor.MULTIGRID_FROM_IF_REUSED if run else factor.MULTIGRID_FROM)[dim]
    assert (divisions - 1) ** dim < threshold <= (divisions + 1) ** dim
    solve = fvm.transient if run else fvm.steady
    for seed in range(2, 2 + seeds):
        problem = wild(seed, dim, divisions)
        default, warned = outcome(solve, problem, divisions, **run)
        direct, also = outcome(solve, problem, divisions, solver="direct", **run)
        assert warned == also == set(), seed
        assert_allclose(default.values, direct.values, atol=1e-6 * abs(direct.values).max())


@both
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("above", [False, True])
def test_every_threshold_moved_down_to_a_small_grid(method, seed, above, monkeypatch):
    """This reaches the thresholds that are too large to test where they are."""
    dim, divisions = (2, 24) if seed % 2 else (3, 8)
    for thresholds in factor.MULTIGRID_FROM, factor.MULTIGRID_FROM_IF_REUSED:
        monkeypatch.setitem(thresholds, dim, 100 if above else 10_000)
    monkeypatch.setattr(modes, "LONGEST_DENSE_AXIS", 3 if above else 100)
    problem = wild(100 + seed, dim, divisions + (method is fdm))
    driven = problem.replace(right=Convection(1e11, lambda t: t))
    run = {"t_end": 50, "steps": 3, "scheme": 1}
    for solve, body, options in (
        (method.steady, problem, {}),
        (method.transient, problem, run),
        (method.transient, driven, run),
    ):
        default, warned = outcome(solve, body, divisions, **options)
        direct, also = outcome(solve, body, divisions, solver="direct", **options)
        assert warned == also == set()
        assert_allclose(default.values, direct.values, atol=1e-6 * abs(direct.values).max())


def test_a_multigrid_that_fails_is_replaced_by_elimination(monkeypatch):
    iterate = factor.Multigrid.iterate

    def stalls(self, b, enough, most):  # it passes its trial load, then gets nowhere
        return iterate(self, b, enough, most) if b.min() > 0 else 0 * b

    monkeypatch.setattr(factor.Multigrid, "iterate", stalls)
    cube = sealed(3, left=Dirichlet(100), right=Dirichlet(20), conductivity=lambda y: 1 + y)
    assert fvm.steady(cube, 19).at(0.5, 0.5, 0.5) == pytest.approx(60)
    monkeypatch.setitem(factor.LARGEST_ELIMINATION, 3, 100)
    with pytest.raises(ConvergenceError, match="too many to eliminate"):
        fvm.steady(cube, 19)


def test_modes_that_fail_the_test_are_not_used(monkeypatch):
    sines = modes._sines
    monkeypatch.setattr(
        modes, "_sines", lambda rod: (axis := sines(rod))._replace(decay=axis.decay * 1.001)
    )
    plate = sealed(2, left=Dirichlet(0), right=Dirichlet(0), source=8, initial=0)
    assert fdm.steady(plate, 8).at(0.5, 0.5) == pytest.approx(1, rel=1e-12)
    late = fdm.transient(plate, 8, t_end=50, steps=20, scheme=1)
    assert late.at(0.5, 0.5) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("divisions", [18, 19])
def test_a_poor_condition_is_told_at_any_size(divisions):
    cube = sealed(3, velocity=(30, 0, 0), right=Dirichlet(20))
    with pytest.warns(AccuracyWarning, match="magnifies round-off"):
        assert_allclose(fvm.steady(cube, divisions).values, 20, rtol=0.02)


@pytest.mark.parametrize("nonlinear", [None, "newton"])
@pytest.mark.parametrize("velocity", [10, 20, 25, 28, 34, 45])
@pytest.mark.parametrize("run", [{}, {"t_end": 1e25, "steps": 2, "scheme": 1}])
def test_newton_is_right_or_warns(velocity, nonlinear, run):
    rod = sealed(1, velocity=velocity, right=Dirichlet(20), initial=5)
    rod = rod.replace(conductivity=lambda T: 1 + 0 * T)
    options = {"convection": "exponential", "nonlinear": nonlinear} | run
    try:
        found, warned = outcome(fvm.transient if run else fvm.steady, rod, 20, **options)
    except ConvergenceError:
        assert nonlinear == "newton" and velocity >= 20
        return
    assert warned == ({AccuracyWarning} if velocity > 30 else set())
    if not warned:
        assert_allclose(found.values, 20, rtol=1e-3 if velocity > 20 else 1e-5)


def test_tol_and_max_iterations_act_on_the_default_multigrid():
    cube = sealed(3, left=Dirichlet(0), right=Dirichlet(1), conductivity=lambda y: 1 + y)
    loose, tight = (fvm.steady(cube, 20, tol=tol) for tol in (1e-4, 1e-13))
    errors = [abs(found.values - found.coords[0][:, None, None]).max() for found in (loose, tight)]
    assert errors[1] < 1e-11 < errors[0] < 1e-2
    assert 0 < len(loose.iterations) < len(tight.iterations)
    with pytest.raises(ConvergenceError, match="max_iterations=2"):
        fvm.steady(cube, 20, max_iterations=2)
    with pytest.raises(ConvergenceError, match="max_iterations=1"):
        fvm.transient(cube.replace(initial=0), 32, dt=1, steps=1, scheme=1, max_iterations=1)


@both
@pytest.mark.parametrize(("dim", "divisions"), [(1, 40), (2, 12), (3, 20)])
@pytest.mark.parametrize("written", ["source", "source_slope"])
def test_a_steady_state_that_runs_away(method, dim, divisions, written):
    """A wire's resistance rises with T. Past a slope of π² no run settles."""

    def wire(slope):
        heating = {"source": 3000 - 20 * slope, "source_slope": slope}
        if written == "source":
            heating = {"source": lambda T: 3000 + slope * (T - 20)}
        return sealed(dim, left=Dirichlet(20), right=Dirichlet(20), **heating)

    divisions = 6 if dim == 3 and written == "source" else divisions
    with pytest.warns(StabilityWarning, match="runaway"):
        method.steady(wire(12), divisions)
    middle = 20 + 750 * (1 / np.cos(1) - 1)
    assert method.steady(wire(4), divisions).at(*[0.5] * dim) == pytest.approx(middle, rel=0.04)


@pytest.mark.parametrize(
    "solve",
    [lambda p: fdm.steady(p, 40), lambda p: fvm.steady(p, 40, solver="thomas"), exact.solve],
)
@pytest.mark.parametrize(
    ("unstable", "stable"),
    [
        ({"source_slope": 12}, {"source_slope": 9}),
        ({"right": Robin(-1.2, 0)}, {"right": Robin(-0.8, 0)}),
    ],
)
def test_every_kind_of_solution_knows_a_runaway(solve, unstable, stable):
    rod = sealed(1, left=Dirichlet(20), right=Dirichlet(20), source=2760)
    assert solve(rod.replace(**stable)).at(0.5) > 20
    with pytest.warns(StabilityWarning, match="runaway"):
        assert solve(rod.replace(**unstable)).at(0.5) < 0


@both
def test_the_upper_branch_of_an_ignition_is_unstable(method):
    """Bratu's problem has T(½) = 0.1405 and 4.0915."""
    slab = sealed(1, left=Dirichlet(0), right=Dirichlet(0), source=lambda T: np.exp(T))
    assert method.steady(slab, 200).at(0.5) == pytest.approx(0.14054, abs=1e-4)
    with pytest.warns(StabilityWarning, match="runaway"):
        hot = method.steady(slab.replace(initial=lambda x: 4 * np.sin(np.pi * x)), 200)
    assert hot.at(0.5) == pytest.approx(4.0915, abs=1e-3)


@both
def test_a_fourth_power_written_by_hand_has_a_false_root(method):
    left, right = (Flux(lambda T, sky=sky: 5.67e-8 * (sky**4 - T**4)) for sky in (300, 310))
    slab = Problem(1, conductivity=20, left=left, right=right, initial=-10)
    with pytest.warns(StabilityWarning, match="runaway"):
        method.steady(slab, 10)
    with pytest.raises(ValueError, match="Radiation"):
        method.steady(slab.replace(initial=0), 10)


@both
@pytest.mark.parametrize("growth", [{"source": lambda T: 3 * T}, {"source_slope": lambda t: 3 * t}])
def test_a_step_too_long_for_a_growth_however_written(method, growth):
    with pytest.warns(StabilityWarning, match="change of sign"):
        method.transient(sealed(1, initial=1, **growth), 4, dt=1, steps=2, scheme=1)


COPPER = {"conductivity": 400, "capacity": 3.4e6}


@both
@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize(
    "start", [20, lambda x, y: 100 - 80 * np.sin(100 * np.pi * x) * np.sin(100 * np.pi * y)]
)
def test_adi_with_long_steps_warns_and_its_advice_works(method, dim, start):
    walls = dict.fromkeys(SIDES[: 2 * dim], Dirichlet(100))
    chip = sealed(dim, 0.01, initial=start, **walls, **COPPER)
    run = {"divisions": 20 if dim == 2 else 8, "t_end": 3600, "steps": 60}
    with pytest.warns((AccuracyWarning, RingingWarning), match="scheme='implicit'"):
        method.transient(chip, scheme="adi", **run)
    assert_allclose(method.transient(chip, scheme="implicit", **run).values, 100)


@both
@pytest.mark.parametrize("conductivity", [1, lambda T: 1 + T / 1000])
def test_crank_nicolson_overshoots_a_jump_on_its_last_step(method, conductivity):
    rod = sealed(1, left=Dirichlet(lambda t: 100 * (t > 90)), conductivity=conductivity, initial=0)
    with pytest.warns(AccuracyWarning, match="At t = 100 .* leaves standing"):
        assert method.transient(rod, 20, t_end=100, steps=10).at(1) > 150


@both
@pytest.mark.parametrize("scheme", ["adi", "crank-nicolson"])
def test_long_steps_on_a_slow_swing_are_quiet(method, scheme):
    swing = Dirichlet(lambda t: 1 - np.cos(t / 10))
    run = method.transient(sealed(2, left=swing, initial=0), 30, t_end=100, steps=50, scheme=scheme)
    wave = np.exp(10j) / np.cosh(np.sqrt(0.1j))
    assert run.at(1, 0.5) == pytest.approx(1 - wave.real, abs=2e-3)


def test_a_numba_that_cannot_be_imported_is_done_without(monkeypatch):
    monkeypatch.setattr(constant, "KERNEL_FROM", 0)
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.delitem(sys.modules, "heatlib._solve.kernel", raising=False)
    rod = Problem(4, left=Dirichlet(0), right=Dirichlet(0), initial=[0, 0, 8, 0, 0])
    assert list(fdm.transient(rod, 4, t_end=0.5, dt=0.25, scheme=0).values) == [0, 2, 3, 2, 0]
