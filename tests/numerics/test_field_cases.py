"""Small problems of kinds on which solvers have gone wrong, in both methods."""

import itertools
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from heatlib import (
    AccuracyWarning,
    Convection,
    Cutout,
    Dirichlet,
    Flux,
    Gradient,
    Insulated,
    PecletWarning,
    Periodic,
    Problem,
    RingingWarning,
    StabilityWarning,
    fdm,
    fvm,
)

both = pytest.mark.parametrize("method", [fdm, fvm])
SIDES = ["left", "right", "bottom", "top", "back", "front"]
CONVECTION = ["central", "upwind", "hybrid", "exponential", "power-law"]


def boxed(size, condition, **fields):
    return Problem(size, **(dict.fromkeys(SIDES[: 2 * np.size(size)], condition) | fields))


@both
@pytest.mark.parametrize(("dim", "side"), [(d, s) for d in (1, 2, 3) for s in range(2 * d)])
def test_sign_of_a_convective_wall_on_every_side(method, dim, side):
    walls = {SIDES[side]: Convection(10, 2), SIDES[side ^ 1]: Dirichlet(3)}
    solution = method.steady(boxed((1,) * dim, Insulated(), conductivity=2, **walls), 4)
    for depth in 0, 0.3, 1:
        point = [0.9] * dim
        point[side // 2] = 1 - depth if side % 2 else depth
        assert solution.at(*point) == pytest.approx(13 / 6 + 5 / 6 * depth)
    assert solution.heat_flow(SIDES[side]) == pytest.approx(-10 / 6)


@both
def test_conductivity_is_not_diffusivity(method):
    capacity = lambda x: 10 if 12.5 < x < 37.5 else 1  # noqa: E731
    rod = Problem(50, capacity=capacity, left=Dirichlet(0), right=Gradient(1), initial=0)
    late = method.transient(rod, 20, t_end=1e6, steps=100, scheme="implicit")
    for solution in method.steady(rod, 20), late:
        assert_allclose(solution.values, solution.coords[0], atol=1e-9)


@both
@pytest.mark.parametrize(
    "k", [lambda x: 1 if x < 0.5 else 100, lambda x: np.where(x <= 0.5, 1, 100)]
)
def test_layered_wall(method, k):
    wall = method.steady(Problem(1, conductivity=k, left=Dirichlet(0), right=Dirichlet(1)), 4)
    assert wall.heat_flow("right") == pytest.approx(200 / 101, rel=1e-12)
    assert wall.at(0.5) == pytest.approx(100 / 101, rel=1e-12)
    assert_allclose(wall.heat_flux()[1][0], -200 / 101)


@both
def test_layers_side_by_side_conduct_in_parallel(method):
    plate = boxed((1, 1), Insulated(), conductivity=lambda y: 1 if y < 0.5 else 100)
    plate = plate.replace(left=Dirichlet(1), right=Dirichlet(0))
    assert method.steady(plate, 4).heat_flow("left") == pytest.approx(50.5)


@both
def test_layered_pipe(method):
    pipe = Problem(
        0.05, origin=0.05, geometry="cylindrical", conductivity=lambda r: 45 if r < 0.06 else 0.05,
        left=Dirichlet(150), right=Convection(10, 20),
    )  # fmt: skip
    assert method.steady(pipe, 500).heat_flow("left") == pytest.approx(72.796, abs=5e-4)


@both
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_no_steady_state(method, dim):
    body = boxed((2, 1, 1)[:dim], Insulated(), right=Flux(1), capacity=4, initial=0)
    with pytest.raises(ValueError, match="net heat input is 1 W, not zero"):
        method.steady(body, 6)
    run = method.transient(body, 6, t_end=80, steps=1000, scheme="implicit")
    assert run.balance().stored == pytest.approx(80)
    rise = (run.history[-1] - run.history[-2]) / (run.times[-1] - run.times[-2])
    assert_allclose(rise, 1 / (2 * 4), rtol=1e-9)


@both
def test_a_small_net_input_is_not_mistaken_for_none(method):
    with pytest.raises(ValueError, match="not zero"):
        method.steady(Problem(1, left=Flux(1000), right=Flux(-999.999), initial=0), 10)


@both
@pytest.mark.parametrize("solver", [None, "direct", "cg"])
@pytest.mark.parametrize("wall", [Insulated(), Periodic()])
@pytest.mark.parametrize("size", [50, (50, 3)])
def test_steady_state_that_is_not_unique(method, size, wall, solver):
    body = boxed(size, wall)
    with pytest.raises(ValueError, match="not unique.*initial="):
        method.steady(body, 10, solver=solver)
    body = body.replace(initial=lambda x: 20 < x < 30)
    assert_allclose(method.steady(body, 10, solver=solver).values, 0.2, rtol=1e-9)


@both
def test_heat_that_balances_only_in_the_limit_of_fine_grids(method):
    rod = Problem(1, source=lambda x: -12 * x**2, left=Flux(0), right=Flux(4), initial=0.2)
    solution = method.steady(rod, 200)
    assert_allclose(solution.values, solution.coords[0] ** 4, atol=1e-4)


@both
@pytest.mark.parametrize(
    "fields",
    [
        {"capacity": lambda x: 1 + 5 * x, "left": Flux(1), "right": Flux(-1)},
        {"velocity": 3},
        {"velocity": lambda x: 2 + np.sin(2 * np.pi * x), "left": Periodic(), "right": Periodic()},
        {"conductivity": lambda T: 1 + T**2, "left": Flux(1), "right": Flux(-1)},
    ],
)
@pytest.mark.filterwarnings("ignore:velocity does not conserve mass")
def test_an_unheld_steady_state_is_where_a_run_ends(method, fields):
    rod = boxed(1, Insulated(), initial=lambda x: np.sin(np.pi * x) ** 2, **fields)
    late = method.transient(rod, 12, t_end=200, steps=40, scheme="implicit")
    assert_allclose(method.steady(rod, 12).values, late.values, atol=1e-8)


@both
@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson"])
@pytest.mark.parametrize("dt", [0.001, 0.007])
def test_output_times_are_hit(method, dt, scheme):
    ring, times = boxed(2 * np.pi, Periodic(), initial=np.sin), np.arange(0, 3.01, 0.1)
    run = method.transient(ring, 40, t_end=3, dt=dt, save=times, scheme=scheme)
    assert_array_equal(run.times, times)
    assert run.dt <= dt * (1 + 1e-9)
    assert_allclose(run.history, np.exp(-times)[:, None] * np.sin(run.coords[0]), atol=2.5e-3)
    assert len(method.assemble(ring, 40).unknowns) == 40


@both
@pytest.mark.parametrize("scheme", [0, 1])
def test_integer_data(method, scheme):
    initial = np.arange(6 + (method is fdm)) ** 2
    kept = initial.copy()
    whole = Problem(
        12, conductivity=3, capacity=7, left=Dirichlet(1), right=Flux(2), initial=initial
    )
    real = Problem(
        12.0,
        conductivity=3.0,
        capacity=7.0,
        left=Dirichlet(1.0),
        right=Flux(2.0),
        initial=initial * 1.0,
    )
    runs = [
        method.transient(p, edges=np.arange(0, 13, 2), t_end=5, dt=1, scheme=scheme)
        for p in (whole, real)
    ]
    assert_array_equal(runs[0].history, runs[1].history)
    assert_array_equal(initial, kept)


ROUGH = boxed(1, Dirichlet(0), initial=50)


def test_crank_nicolson_rings():
    with pytest.warns(RingingWarning, match="flip sign.*implicit"):
        assert fdm.transient(ROUGH, 20, t_end=0.025, steps=1).at(0.05) == pytest.approx(
            -14.187, abs=5e-4
        )
    implicit = fdm.transient(ROUGH, 20, t_end=0.025, steps=1, scheme="implicit")
    assert implicit.at(0.05) == pytest.approx(13.449, abs=5e-4)


@both
@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (ROUGH, {"steps": 1}),
        (ROUGH.replace(conductivity=lambda T: 1 + T / 1000), {"steps": 1}),
        (ROUGH.replace(initial=0, left=Dirichlet(lambda t: 50 * (t > 0.11))), {"steps": 20}),
        (boxed((1, 1), Dirichlet(0), initial=50), {"steps": 5}),
        (boxed((1, 1), Dirichlet(0), initial=50), {"steps": 5, "scheme": "adi"}),
    ],
)
def test_ringing_is_noticed_in_every_kind_of_run(method, problem, options):
    with pytest.warns(RingingWarning):
        method.transient(problem, 20, dt=0.025, **options)


@both
def test_smooth_data_do_not_ring_at_a_large_lambda(method):
    run = method.transient(
        ROUGH.replace(initial=lambda x: np.sin(np.pi * x)), 1000, dt=1e-3, steps=50
    )
    assert run.at(0.5) == pytest.approx(np.exp(-(np.pi**2) * 0.05), rel=1e-4)


@both
@pytest.mark.parametrize("extra", [{}, {"source": lambda t: 0 * t}, {"conductivity": lambda x: 1}])
def test_blow_up_warns_and_runs(method, extra):
    plate = boxed((10, 10), Dirichlet(0), initial=1, **extra)
    with pytest.warns(StabilityWarning, match=r"dt ≤ 0\.25,") as caught:
        run = method.transient(plate, 10, dt=10, steps=300, scheme="explicit")
    assert len(caught) == 1 and caught[0].filename == __file__
    assert abs(run.history[1]).max() > 1e30 and not np.isfinite(run.values).all()


@pytest.mark.parametrize(
    ("size", "divisions", "theta", "limit"),
    [
        (1, 2, 0, 1 / 8),
        (0.3, 70, 0, (0.3 / 70) ** 2 / 2),
        (1, 10, 1 / 3, 0.015),
        ((1, 2), 10, 0, 1 / (2 * (100 + 25))),
        ((1, 1, 1), 5, 0, 1 / 150),
    ],
)
@pytest.mark.filterwarnings("ignore::heatlib.RingingWarning")
def test_a_step_at_the_limit_does_not_warn(size, divisions, theta, limit):
    body = boxed(size, Dirichlet(0), initial=1)
    assert abs(fdm.transient(body, divisions, dt=limit, steps=20, scheme=theta).values).max() <= 1
    with pytest.warns(StabilityWarning, match=re.escape(f"dt ≤ {limit:.6g},")):
        fdm.transient(body, divisions, dt=limit * 1.001, steps=20, scheme=theta)


def test_finite_volumes_go_by_positive_coefficients():
    assert fvm.assemble(ROUGH, 10).explicit_limit == pytest.approx(0.01 / 3)
    assert fvm.transient(ROUGH, 10, dt=0.01 / 3, steps=9, scheme=0).history.min() >= 0
    with pytest.warns(StabilityWarning, match="positive"):
        fvm.transient(ROUGH, 10, dt=0.004, steps=9, scheme=0)


@pytest.mark.filterwarnings("ignore::heatlib.PecletWarning")
@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (ROUGH.replace(right=Convection(50, 0)), {}),
        (ROUGH.replace(right=Convection(50, 0)), {"closure": "second-order"}),
        (ROUGH.replace(left=None, geometry="spherical"), {}),
        (ROUGH.replace(source_slope=-500), {}),
        (ROUGH.replace(conductivity=lambda x: 1 + 9 * x), {}),
        (boxed(1, Periodic(), velocity=100), {}),
        (boxed((1, 1), Insulated()), {"stencil": 9}),
    ],
)
def test_the_explicit_limit_is_safe_and_nearly_sharp(problem, options):
    system = fdm.assemble(problem, 10, **options)

    def radius(dt):
        return abs(np.linalg.eigvals(system.step("explicit", dt=dt).old.toarray())).max()

    assert radius(system.explicit_limit) <= 1 + 1e-9 < radius(1.3 * system.explicit_limit)


@both
def test_a_limit_that_moves_with_the_temperature_is_watched(method):
    rod = boxed(1, Insulated(), conductivity=lambda T: 1 + T**2, source=100, initial=0)
    with pytest.warns(StabilityWarning):
        method.transient(rod, 10, dt=0.002, steps=10, scheme="explicit")


@pytest.mark.parametrize("convection", CONVECTION)
@pytest.mark.parametrize("speed", [0.1, 1e6])
@pytest.mark.filterwarnings("ignore::heatlib.PecletWarning")
def test_convective_outlet(convection, speed):
    for sign, (inlet, outlet) in zip((1, -1), itertools.permutations(SIDES[:2])):
        ends = {inlet: Dirichlet(1), outlet: Gradient(0)}
        duct = Problem(1, conductivity=0.1, velocity=sign * speed, **ends)
        assert_allclose(fvm.steady(duct, 5, convection=convection).values, 1)
        assert_allclose(fdm.steady(duct, 5).values, 1)


def test_upwind_outflow_face():
    duct = Problem(1, conductivity=0.1, velocity=2.5, left=Dirichlet(1), right=Dirichlet(0))
    found = fvm.steady(duct, 5, convection="upwind").values
    assert_allclose(found, [0.9998, 0.9987, 0.9921, 0.9524, 0.7143], atol=5e-5)


@pytest.mark.parametrize("peclet", [0, 1e-12, 3, -3, 60, -60, 1e7, -1e7])
def test_the_exponential_scheme_is_exact_on_any_grid(peclet):
    duct = Problem(1, velocity=peclet, left=Dirichlet(0), right=Dirichlet(1))
    solution = fvm.steady(duct, edges=[0, 0.1, 0.15, 0.6, 0.7, 0.99, 1], convection="exponential")
    (x,) = solution.coords
    rise = np.exp(max(peclet, 0) * (x - 1))
    exact = rise * np.expm1(-abs(peclet) * x) / np.expm1(-abs(peclet)) if peclet else x
    assert_allclose(solution.values, exact, atol=1e-13)


def test_central_differences_warn_above_a_cell_peclet_number_of_two():
    duct = Problem(1, velocity=20, left=Dirichlet(1), right=Dirichlet(0), initial=0)
    at_the_limit = fvm.steady(duct, 10, convection="central").values
    assert_allclose(at_the_limit, fvm.steady(duct, 10, convection="hybrid").values)
    for method, options in (fdm, {}), (fvm, {"convection": "central"}):
        with pytest.warns(PecletWarning, match="reaches 2.5"):
            method.steady(duct, 8, **options)
        with pytest.warns(PecletWarning):
            method.transient(duct, 8, t_end=1, steps=3, scheme=1, **options)


@pytest.mark.parametrize("side", SIDES)
def test_an_unstated_side(side):
    with pytest.raises(ValueError, match=f"No boundary condition for: {side}"):
        boxed((1, 1, 1), Insulated(), **{side: None})


@both
def test_an_unstated_edge_of_a_cutout(method):
    plate = boxed((2, 2), Dirichlet(0), cutouts=[Cutout(x=(1, 2), y=(1, 2), left=Insulated())])
    with pytest.raises(ValueError, match="bottom edge of cutout 1"):
        method.steady(plate, 4)


def test_a_singular_or_nearly_singular_matrix_is_not_solved_silently():
    resonance = (2 * 10 * np.sin(np.pi / 10)) ** 2  # the grid's second eigenvalue
    with pytest.raises(ValueError, match="singular"):
        fdm.steady(boxed(1, Dirichlet(1), source_slope=resonance), 10)
    unheld_inlet = Problem(1, velocity=34, left=Insulated(), right=Dirichlet(1))
    with pytest.warns(AccuracyWarning):
        fvm.steady(unheld_inlet, 10, convection="exponential")


@both
def test_results_do_not_change_when_a_closure_variable_does(method):
    runs = []
    for q in 1, 2:
        plate = boxed((1, 1), Dirichlet(0), source=lambda x: q + 0 * x)  # noqa: B023
        runs.append(method.steady(plate, 4))
    assert [run.balance().source for run in runs] == pytest.approx([1, 2])
