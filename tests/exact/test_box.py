"""Plates, blocks and short cylinders in time: against formulas, and against finite volumes."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin
from numpy.testing import assert_allclose
from scipy.special import erf, erfcx, j0, j1, jn_zeros

from heatlib import (
    AccuracyWarning,
    Convection,
    Dirichlet,
    Flux,
    Insulated,
    Orthotropic,
    Periodic,
    Problem,
    StabilityWarning,
    exact,
    fvm,
)

COLD, SHUT, RING = Dirichlet(0), Insulated(), Periodic()
ODD = np.arange(1, 200, 2)


def body(size, wall, **more):
    sides = ["left", "right", "bottom", "top", "back", "front"][: 2 * len(size)]
    axis = {"left": None} if more.get("geometry") == "cylindrical" else {}
    return Problem(size=size, **dict.fromkeys(sides, wall) | axis | more)


def slab(x, L, t):
    """A slab that starts at 1, with its faces at 0 and a diffusivity of 1."""
    return np.sum(4 / (pi * ODD) * sin(ODD * pi * x / L) * exp(-((ODD * pi / L) ** 2) * t))


def test_a_quenched_brick_is_a_product_of_slabs():
    brick = body((1, 2, 0.5), Dirichlet(20), conductivity=6, capacity=3, initial=120)
    expected = 20 + 100 * slab(0.3, 1, 0.04) * slab(1.1, 2, 0.04) * slab(0.1, 0.5, 0.04)
    assert_allclose(exact.solve(brick).at(0.3, 1.1, 0.1, t=0.02), expected, rtol=1e-12)


def test_a_quenched_can_is_a_cylinder_times_a_slab():
    can = exact.solve(body((0.5, 2), COLD, geometry="cylindrical", initial=1))
    zeros, t = jn_zeros(0, 60), 0.03
    fade = exp(-4 * zeros**2 * t)
    cylinder = np.sum(2 * j0(zeros * 0.4) / (zeros * j1(zeros)) * fade)
    assert_allclose(can.at(0.2, z=0.3, t=t), cylinder * slab(0.3, 2, t), rtol=1e-12)
    length = np.sum(16 / (pi * ODD) ** 2 * exp(-((ODD * pi / 2) ** 2) * t))  # ∫ of the slab
    assert_allclose(can.heat_flow("right", t), -4 * pi * fade.sum() * length, rtol=1e-12)
    assert can.heat_flow("left", t) == 0


def test_one_term_an_axis_is_the_product_of_two_charts():
    plate = exact.solve(body((1, 2), COLD, initial=1))
    assert_allclose(plate.at(0.5, 1, t=0.1, terms=1), 16 / pi**2 * exp(-1.25 * pi**2 * 0.1))


@pytest.mark.parametrize("t", [1e-4, 1e-7])
def test_at_first_a_corner_is_that_of_an_endless_body(t):
    d = np.sqrt(t) * np.array([0.3, 1, 4])
    held = exact.solve(body((1, 1, 1), COLD, initial=1))
    assert_allclose(held.at(*d, t=t), erf(d / (2 * np.sqrt(t))).prod(), rtol=1e-10)
    cooled = exact.solve(body((1, 1, 1), Convection(50, 0), initial=1))
    assert_allclose(cooled.at(0, 1, 0, t=t), erfcx(50 * np.sqrt(t)) ** 3, rtol=1e-10)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_modes_on_a_warm_ground_in_a_material_with_a_grain(unit):
    def T(x, y, z, t):
        first = sin(pi * x) * cos(pi * y) * exp(-3 * pi**2 * t)
        second = sin(2 * pi * x) * sin(2 * pi * z) * exp(-(4 + 4 * 5) * pi**2 * t)
        return unit * (300 + (first + 3 * second) * exp(-7 * t))

    held = Dirichlet(300 * unit)
    block = body(
        (1, 1, 1), held, bottom=SHUT, top=SHUT, back=RING, front=RING, origin=(2, -1, 0),
        conductivity=Orthotropic(1, 2, 5), source=2100 * unit, source_slope=-7,
        initial=lambda x, y, z: T(x, y, z, 0),
    )  # fmt: skip
    grid = np.ix_([2, 2.3, 2.9], [-1, -0.2], [0.1, 0.7], [0, 0.001, 0.01])
    assert_allclose(exact.solve(block).at(*grid[:3], t=grid[3]), T(*grid), rtol=1e-13)


def test_a_hot_patch_spreads_as_in_an_endless_plate():
    def start(x, y):
        return 90 if 0.41 < x < 0.53 and 0.47 < y < 0.55 else 20

    def spread(x, low, high):
        return (erf((x - low) / 0.02) - erf((x - high) / 0.02)) / 2

    x, y = np.array([0.4, 0.5, 0.53]), np.array([0.5, 0.56, 0.47])
    plate = exact.solve(body((1, 1), SHUT, initial=start))
    expected = 20 + 70 * spread(x, 0.41, 0.53) * spread(y, 0.47, 0.55)
    assert_allclose(plate.at(x, y, t=1e-4), expected, rtol=1e-11)
    assert_allclose(plate.at(0.1, 0.9, t=50), 20 + 70 * 0.12 * 0.08, rtol=1e-12)
    assert plate.at(x, y, t=0).tolist() == [20, 20, 20] and plate.at(0.5, 0.5, t=0) == 90


def test_four_plates_with_one_hot_side_add_up_to_a_quench():
    def one_hot(side):
        return exact.solve(body((1, 2), COLD, initial=0, **{side: Dirichlet(1)}))

    total = sum(one_hot(side).at(0.3, 1.7, t=0.02) for side in ("left", "right", "bottom", "top"))
    assert_allclose(total, 1 - slab(0.3, 1, 0.02) * slab(1.7, 2, 0.02), rtol=1e-11)
    assert_allclose(one_hot("left").at(0.01, 1, t=1e-4), 1 - erf(0.5), rtol=1e-10)
    assert one_hot("left").at([0, 0, 0.5], [0, 1, 1], t=0).tolist() == [0.5, 1, 0]


MATERIAL = {"conductivity": 2, "capacity": 5, "initial": lambda x, y: 10 + 30 * x * cos(y)}
AIR, OIL = Convection(3, 15), Convection(8, 15)
BODIES = {
    "plate with four kinds of side": body(
        (1, 0.6), AIR, left=Flux(lambda y: 90 * y), bottom=Convection(9, lambda x: 40 * x),
        top=Convection(2, 70), source=200, section=0.1, origin=(1, -1), **MATERIAL,
    ),
    "periodic plate": body(
        (1, 0.6), RING, bottom=Flux(lambda x: 50 * sin(2 * pi * x) + 20), top=AIR,
        **MATERIAL | {"initial": lambda x, y: 10 * cos(2 * pi * x) + y},
    ),
    "plate between two fluids": body(
        (1, 0.6), SHUT, bottom=AIR, top=Convection(1, 90), source=60, source_slope=-2, **MATERIAL
    ),
    "plate with fluxes only": body((1, 0.6), Flux(40), top=Flux(-9), source=25, **MATERIAL),
    "cooled can": body((1, 0.6), AIR, geometry="cylindrical", right=OIL, **MATERIAL),
    "wire": body((1, 0.6), SHUT, geometry="cylindrical", right=OIL, source=300, **MATERIAL),
    "heated can": body((1, 0.6), Flux(30), geometry="cylindrical", source=10, **MATERIAL),
    "block": body(
        (1, 0.6, 0.4), AIR, top=OIL, back=SHUT, **MATERIAL | {"conductivity": Orthotropic(2, 1, 4)}
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", BODIES)
def test_finite_volumes_close_in_on_it_at_second_order(name):
    problem, t = BODIES[name], 0.1
    truth, errors, flows = exact.solve(problem), [], []
    watts = np.array([truth.heat_flow(side, t) for side in problem.sides])
    for N in (8, 16) if problem.dim == 3 else (16, 32):
        run = fvm.transient(problem, N, t_end=t, steps=4 * N)
        errors.append(abs(run.values - truth.at(*np.ix_(*run.coords), t=t)).max())
        flows.append(abs([run.heat_flow(side) for side in problem.sides] - watts).max())
    assert errors[1] < errors[0] / 3.5 and errors[1] < 0.05
    assert flows[1] < flows[0] / 3.5 + 1e-10


def test_the_steady_state_of_a_block_or_a_cylinder():
    wire = exact.solve(BODIES["wire"])
    assert_allclose(wire.at(0, [0.1, 0.5]), 15 + 300 / 16 + 300 / 8)
    assert_allclose(wire.heat_flow("right"), -300 * pi * 0.6)
    assert exact.solve(BODIES["block"]).at(0, 0, 0) == 15
    with pytest.warns(StabilityWarning, match="runaway"):
        exact.solve(body((1, 1, 1), COLD, source_slope=3.1 * pi**2)).at(0.5, 0.5, 0.5)
    assert exact.solve(body((1, 1, 1), COLD, source_slope=2.9 * pi**2)).at(0.5, 0.5, 0.5) == 0


@pytest.mark.parametrize(
    ("dim", "start", "mean"),
    [
        (2, lambda x, y: 20 + x + y, 21),
        (2, lambda x, y: 300 + sin(pi * x) * sin(pi * y), 300 + 4 / pi**2),
        (2, lambda x, y: (x + y) ** 3, 1.5),
        (2, lambda x, y: 1 / (1 + x * y), pi**2 / 12),
        (3, lambda x, y, z: 300 + x * y * z, 300.125),
        (3, lambda x, y, z: 1e4 + cos(x + 2 * y - z), 1e4 + 4 * sin(0.5) ** 2 * sin(1) * cos(1)),
        (3, lambda x, y: 100.0 * ((x < 0.55) & (y < 0.3)) + 100.0 * ((x < 0.56) & (y > 0.8)), 27.7),
    ],
)
def test_an_insulated_body_starts_from_any_short_sum_and_ends_at_its_mean(dim, start, mean):
    point = [0.3, 0.1, 0.6][:dim]
    early, late = exact.solve(body((1,) * dim, SHUT, initial=start)).at(*point, t=[1e-7, 10])
    assert_allclose(early, start(*point[: start.__code__.co_argcount]), rtol=1e-5)
    assert_allclose(late, mean, rtol=1e-11)


def test_a_plate_far_from_its_steady_state_says_that_it_loses_digits():
    with pytest.warns(AccuracyWarning, match="far-off steady state"):
        exact.solve(body((1, 1), Convection(1e-8, 0), source=1, initial=0)).at(0.5, 0.5, t=1e-3)


def test_a_long_thin_plate_is_a_rod_far_from_its_ends():
    sheet = exact.solve(body((1000, 1), COLD, top=Dirichlet(1), initial=0))
    assert_allclose(sheet.at(500, 0.5, t=0.01), 1 - erf(2.5), rtol=1e-8)


def test_a_steady_plate_that_is_a_fin():
    fin = body((1, 1), SHUT, left=Dirichlet(1), source_slope=-1, conductivity=Orthotropic(1, 4))
    assert_allclose(exact.solve(fin).at(1, 0.5), 1 / np.cosh(1))


def test_a_growth_that_conduction_outweighs_does_not_overflow():
    plate = exact.solve(body((1, 1), COLD, source_slope=19.7, initial=1))
    assert_allclose(plate.at(0.5, 0.5, t=100), 16 / pi**2 * exp(1970 - 200 * pi**2), rtol=1e-10)
    assert plate.heat_flow("top", []).shape == (0,)
