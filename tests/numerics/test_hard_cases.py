"""Corners of the input where a plausible wrong number is easy to give."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import (
    AccuracyWarning,
    Convection,
    Cutout,
    Dirichlet,
    Flux,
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
SEALED = Problem(1, left=Insulated(), right=Insulated(), initial=1)
ROD = SEALED.replace(left=Dirichlet(0), right=Dirichlet(1))
PLATE = Problem((1, 1), **dict.fromkeys(SIDES[:4], Dirichlet(0)))
CUBE = Problem((1, 1, 1), **dict.fromkeys(SIDES, Dirichlet(0)), initial=1)


@both
@pytest.mark.parametrize("name", ["conductivity", "capacity", "section"])
def test_exact_assembly_takes_each_side_of_a_jump(method, name):
    plate = PLATE.replace(top=Flux(1), **{name: lambda x, y: (1 if y < 0.5 else 10) + (x <= 0.5)})
    floats, exact = (method.assemble(plate, 4, exact=e).step(0, dt=0.01) for e in (False, True))
    assert_allclose(np.array(exact.old, float), floats.old.toarray(), atol=1e-12)
    assert max(entry.q for entry in exact.old) < 10**6


def test_layers_with_symbolic_conductivities():
    x, a, b = sp.symbols("x a b", positive=True)
    wall = ROD.replace(conductivity=sp.Piecewise((a, x < sp.S.Half), (b, True)))
    assert sp.simplify(fdm.assemble(wall, 2).solve()[0] - b / (a + b)) == 0


@both
def test_a_narrow_heater_in_a_sealed_body_has_no_steady_state(method):
    centre = 0.5 if method is fdm else 0.45
    with pytest.raises(ValueError, match="not zero"):
        method.steady(SEALED.replace(source=lambda x: 1000 * (abs(x - centre) < 0.02)), 10)


@both
@pytest.mark.filterwarnings("ignore::heatlib.RingingWarning")
@pytest.mark.parametrize(
    ("fields", "dt"),
    [
        (
            {
                "conductivity": lambda x, y, z: (
                    1 + 99 * (np.hypot(np.hypot(x - 0.5, y - 0.5), z - 0.5) < 0.3)
                )
            },
            1e-3,
        ),
        (dict.fromkeys(SIDES, Periodic()) | {"conductivity": 0.05, "velocity": (1, 1, 1)}, 1),
    ],
)
@pytest.mark.filterwarnings("ignore:The grid does not resolve")  # a ball on ten divisions
def test_adi_warns_where_three_factors_are_unstable(method, fields, dt):
    block = CUBE.replace(initial=lambda x, y, z: 1 + np.sin(2 * np.pi * (x + y + z)), **fields)
    with pytest.warns(StabilityWarning, match="ADI amplifies"):
        run = method.transient(block, 10, dt=dt, steps=80, scheme="adi")
    assert abs(run.values).max() > 4


@both
@pytest.mark.filterwarnings("ignore:The grid does not resolve")  # a disc eight cells wide
def test_a_function_for_one_point_is_not_taken_for_a_constant(method):
    def heater(distance):
        return PLATE.replace(source=lambda x, y: 100 * (distance(x - 0.5, y - 0.25) < 0.1))

    typed, clean = heater(lambda a, b: np.linalg.norm([a, b])), heater(np.hypot)
    assert_allclose(method.steady(typed, 40).values, method.steady(clean, 40).values)
    with pytest.raises(ValueError, match="alone, and another"):
        method.steady(PLATE.replace(source=lambda x, y: x * np.linalg.norm([x, y])), 4)


@both
@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"scheme": "explicit"}, StabilityWarning),
        ({"scheme": "implicit", "nonlinear": "lagged"}, StabilityWarning),
        ({"scheme": "crank-nicolson"}, RingingWarning),
    ],
)
def test_a_stiff_source_written_with_T(method, options, warning):
    rod = SEALED.replace(source=lambda T: -1000 * T)
    with pytest.warns(warning):
        method.transient(rod, 4, t_end=0.1, dt=0.01, **options)
    calm = method.transient(rod, 4, t_end=0.001, steps=100, **options)
    assert_allclose(calm.values, np.exp(-1), rtol=0.01)


def test_a_radiating_wall_limits_the_explicit_step():
    sky = Flux(lambda T: 5.67e-8 * (300**4 - T**4))
    tile = SEALED.replace(size=0.01, right=sky, conductivity=0.05, capacity=1e5, initial=1500)
    with pytest.warns(StabilityWarning):
        fdm.transient(tile, 5, dt=1, steps=2, scheme="explicit")


@both
def test_a_capacity_that_depends_on_T_stores_its_enthalpy(method):
    smooth = SEALED.replace(source=1, capacity=lambda T: 1 + 3 * T**2, initial=0)
    run = method.transient(smooth, 2, t_end=10, steps=3, scheme="implicit")
    assert_allclose(run.values, 2)  # T + T³ = 10, whatever the step
    melting = smooth.replace(capacity=lambda T: 1 + 100 * (abs(T - 1) < 0.05))
    with pytest.warns(AccuracyWarning, match="capacity changes too much"):
        run = method.transient(melting, 2, t_end=5, steps=7, nonlinear="lagged")
    assert run.balance().imbalance < -5


def test_cutouts_that_touch_at_a_corner():
    boxes = [
        Cutout(x=(1, 2), y=(0, 2), boundary=Insulated()),
        Cutout(x=(2, 3), y=(2, 3), boundary=Insulated()),
    ]
    with pytest.raises(ValueError, match="touch at a corner"):
        fdm.steady(PLATE.replace(size=(4, 4), cutouts=boxes), 8)


def test_a_wall_cell_has_a_peclet_number_too():
    with pytest.warns(PecletWarning, match="reaches 3.5"):
        fvm.steady(ROD.replace(velocity=5), edges=[0, 0.1, 0.2, 0.3, 1], convection="central")


@both
def test_a_source_that_loses_what_it_gains_is_not_taken_for_round_off(method):
    shut = {"left": Insulated(), "right": Insulated()}
    board = Problem(size=1, source=lambda x: 1.0 * (x < 0.5), source_slope=-1, **shut)
    assert abs(method.steady(board, 8).balance().source) < 1e-12


@both
def test_heat_flows_lost_in_round_off(method):
    wall = ROD.replace(left=Dirichlet(300), right=Dirichlet(301))
    solution = method.steady(wall.replace(conductivity=lambda x: 1e12 if x < 0.5 else 1), 100)
    with pytest.warns(AccuracyWarning, match="lost in round-off"):
        solution.heat_flow("left")


@both
def test_an_exchange_below_round_off_is_refused(method):
    with pytest.raises(ValueError, match="singular"):
        method.transient(SEALED.replace(size=1e-3), 1000, dt=1e5, steps=1, scheme="implicit")
    with pytest.raises(ValueError, match="singular"):
        method.steady(SEALED.replace(right=Convection(1e-12, 20)), 1000)


@both
def test_saved_times_far_shorter_than_the_step(method):
    times = [0, 0.01, 0.02, 1, 1e9]
    run = method.transient(
        SEALED.replace(source=1, initial=0), 2, t_end=1e9, dt=1e8, save=times, scheme=1
    )
    assert_allclose(run.history[:, 0], times, rtol=1e-6)


@both
def test_a_source_slope_that_runs_away(method):
    with pytest.warns(StabilityWarning, match="change of sign"):
        method.transient(SEALED.replace(source_slope=3), 4, dt=1, steps=1, scheme="implicit")
    for body in ROD, PLATE:
        with pytest.warns(StabilityWarning, match="runaway"):
            method.steady(body.replace(source_slope=25), 20)
    held = method.transient(ROD.replace(source_slope=4), 50, dt=1, steps=20, scheme="implicit")
    assert held.at(0.5) == pytest.approx(np.sin(1) / np.sin(2), rel=1e-3)


def test_earlier_levels_use_their_own_data():
    rod = ROD.replace(conductivity=lambda x, t: 1 + 100 * t * (x > 0.5), initial=lambda x: x)
    assert fvm.transient(rod, 4, t_end=1, steps=9, scheme=1).at(0.5, t=0) == pytest.approx(0.5)
    ramp = SEALED.replace(right=Dirichlet(lambda t: 0.5 + t), initial=lambda x: x**2 / 2)
    assert fdm.transient(ramp, 4, t_end=1, steps=99).heat_flow("right", t=0) == pytest.approx(1)


@both
def test_a_tiny_body_far_from_the_origin(method):
    rod = method.steady(ROD.replace(size=1e-6, origin=1000), 4)
    assert_allclose(rod.at([1000, 1000 + 1e-6]), [0, 1], atol=1e-6)


def test_code_run_without_a_module_is_warned_too():
    with pytest.warns(PecletWarning):
        exec("fdm.steady(rod, 4)", {"fdm": fdm, "rod": ROD.replace(velocity=20)})
