"""The course's worked examples. The numbers are the printed ones, with a tolerance for their
rounding; where none is printed, or the print is wrong, they were computed without heatlib."""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import Cutout, Dirichlet, Flux, Gradient, Insulated, PecletWarning, Problem, fdm, fvm

EXPECTED = json.loads(Path(__file__).with_name("worked_examples.json").read_text())
lam, bet, dx = sp.symbols("lam bet dx", positive=True)
g0, gL = sp.symbols("g0 gL")


def expression(entries):
    return sp.Matrix(sp.sympify(entries, locals={s.name: s for s in (lam, bet, dx, g0, gL)}))


def held(size, *values, **fields):
    sides = dict(zip(["left", "right", "bottom", "top"], map(Dirichlet, values)))
    return Problem(size, **(sides | fields))


def channel(velocity):
    return held(1, 1, 0, conductivity=0.1, velocity=velocity)


HALF = held((15, 15), 0, 0, 0, 100, right=Insulated())
SLAB = held(0.02, 100, 200, conductivity=0.5, source=1e6)
FIN = held(1, 100, right=Insulated(), source=25 * 20, source_slope=-25)
PLATE = Problem(
    (0.3, 0.4), conductivity=1000, section=0.01,
    left=Flux(500e3), right=Insulated(), bottom=Insulated(), top=Dirichlet(100),
)  # fmt: skip
SYSTEMS = {
    "laplace-ex1": (fdm, held((1, 1), 75, 50, 0, 100), 4, {}),
    "laplace-ex4": (fdm, held((0.12, 0.12), 75, 50, 0, lambda x: 2e4 * x**2), 4, {}),
    "neumann-plate-centred": (fdm, HALF, 3, {}),
    "neumann-plate-onesided1": (fdm, HALF, 3, {"closure": "first-order"}),
    "neumann-plate-onesided2": (fdm, HALF, 3, {"closure": "second-order"}),
    "nine-point-ex1": (fdm, held((1, 1), 60, 20, 0, 100), 3, {"stencil": 9}),
    "fvm-ex1": (fvm, held(0.5, 100, 500, conductivity=1000, section=0.01), 5, {}),
    "fvm-ex2": (fvm, SLAB, 5, {}),
    "fvm-ex3": (fvm, FIN, 5, {}),
    "fvm-plate-2d": (fvm, PLATE, (3, 4), {}),
    "slab-15-cells": (fvm, SLAB, 15, {}),
    "central-case1": (fvm, channel(0.1), 5, {"convection": "central"}),
    "central-case2": (fvm, channel(2.5), 5, {"convection": "central"}),
    "central-case3": (fvm, channel(2.5), 20, {"convection": "central"}),
    "upwind-case1": (fvm, channel(0.1), 5, {"convection": "upwind"}),
    "upwind-case2": (fvm, channel(2.5), 5, {"convection": "upwind"}),
}


@pytest.mark.filterwarnings("ignore::heatlib.PecletWarning")
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("name", SYSTEMS)
def test_system(name, exact):
    method, problem, divisions, options = SYSTEMS[name]
    system = method.assemble(problem, divisions, exact=exact, **options)
    values = method.steady(problem, divisions, **options).values[tuple(system.indices.T)]
    A = system.A if exact else system.A.toarray()
    for key, found in [("A", A), ("b", system.b), ("T", system.solve()), ("T", values)]:
        expected = EXPECTED[name]
        found = np.array(found, float).squeeze()
        assert_allclose(found, expected[key], rtol=0, atol=expected["tolerance"][key])
    assert not exact or not (system.A.atoms(sp.Float) | system.b.atoms(sp.Float))


@pytest.mark.parametrize(("name", "nx", "ny"), [("laplace-ex2", 5, 5), ("laplace-ex3", 4, 7)])
def test_plate_with_symbolic_beta_and_boundary_values(name, nx, ny):
    T = np.array([[sp.Symbol(f"T_{i + 1}_{j + 1}") for j in range(ny)] for i in range(nx)])
    plate = held(((nx - 1) * bet, ny - 1), T[0], T[-1], T[:, 0], T[:, -1])
    system = fdm.assemble(plate, (nx - 1, ny - 1))
    assert (system.A - expression(EXPECTED[name]["A"])).expand().is_zero_matrix
    assert (system.b - expression(EXPECTED[name]["b"])).expand().is_zero_matrix
    assert system.unknowns[:2] == ["T[2,2]", "T[3,2]"]


def test_nine_point_weights_of_equation_3_68():
    row = fdm.assemble(held((4 * bet, 4), 0, 0, 0, 0), 4, stencil=9).A[4, :]
    x, y = 2 * (5 - bet**2) / (1 + bet**2), 2 * (5 * bet**2 - 1) / (1 + bet**2)
    assert sp.simplify(row - sp.Matrix([[1, y, 1, x, -20, x, 1, y, 1]])).is_zero_matrix


@pytest.mark.parametrize("scheme", ["explicit", "implicit"])
@pytest.mark.parametrize("closure", ["centred", "first-order", "second-order"])
def test_step_matrices_3_27_to_3_32(closure, scheme):
    rod = Problem(6 * dx, left=Gradient(g0), right=Gradient(gL))
    step = fdm.assemble(rod, 6, closure=closure).step(scheme, lam=lam)
    for key, found in ("A_new", step.new), ("A_old", step.old), ("b", step.b):
        assert (found - expression(EXPECTED[f"rod-{closure}"][scheme][key])).expand().is_zero_matrix


def test_step_matrices_3_25_and_3_26():
    system = fdm.assemble(held(1, g0, gL), 4)
    second = sp.Matrix([[-2, 1, 0], [1, -2, 1], [0, 1, -2]])
    explicit, implicit = system.step("explicit", lam=lam), system.step("implicit", lam=lam)
    assert (explicit.new, explicit.old) == (sp.eye(3), sp.eye(3) + lam * second)
    assert (implicit.new, implicit.old) == (sp.eye(3) - lam * second, sp.eye(3))
    assert explicit.b == implicit.b == sp.Matrix([lam * g0, 0, lam * gL])


@pytest.mark.parametrize("case", EXPECTED["rod-3.12"])
def test_explicit_rod_3_12(case):
    rod = held(case["length"], 0, 0, initial=1)
    run = fdm.transient(rod, case["nodes"] - 1, dt=0.005, steps=15, scheme="explicit")
    assert_allclose(run.values, case["T_step15"], atol=1e-11)


@pytest.mark.parametrize(("scheme", "dt"), [("explicit", 5e-5), ("implicit", 1e-4)])
def test_sine_rod(scheme, dt):
    rod = held(1, 0, 0, initial=lambda x: np.sin(np.pi * x))
    for steps, middle in EXPECTED[f"sine-{scheme}"].items():
        run = fdm.transient(rod, 100, dt=dt, steps=int(steps), scheme=scheme)
        assert run.at(0.5) == pytest.approx(middle, rel=1e-10)


@pytest.mark.parametrize(("name", "dt"), [("half", 0.5), ("quarter", 0.25)])
def test_random_rod(name, dt):
    rod = held(20, 0, 0, initial=EXPECTED["random-rod"]["initial"])
    run = fdm.transient(rod, 20, dt=dt, steps=200, scheme="explicit")
    assert_allclose(run.values, EXPECTED["random-rod"][name], atol=1e-10)


def test_poisson_plate():
    plate = fdm.steady(held((1, 1.5), 0, 0, 0, 0, conductivity=0.4, source=400), (20, 30))
    assert plate.at(0.5, 0.75) == pytest.approx(EXPECTED["poisson-plate"]["centre"], rel=1e-10)
    assert_allclose(plate.values[1:-1, 1:4].T, EXPECTED["poisson-plate"]["first_rows"], rtol=1e-10)


@pytest.mark.parametrize("name", ["uniform", "local", "conservative"])
def test_plate_with_a_hot_window(name):
    n, low, high = (20, 4, 16) if name == "uniform" else (10, 2, 8)
    k = np.full((n, n), 1.0 if name == "uniform" else 2.0)
    if name != "uniform":
        k[1:3, 2:4], k[1:3, 8:10] = 10, 0.1
    plate = held(
        (n - 1, n - 1), lambda y: 10 * (low <= round(y) <= high), 0, 0, 0,
        conductivity=k, conservative=name != "local", initial=0,
    )  # fmt: skip
    for steps, expected in EXPECTED[f"window-{name}"].items():
        run = fdm.transient(plate, n - 1, dt=0.01, steps=int(steps), scheme="explicit")
        assert_allclose(run.values[:, n // 2], expected["middle_row"], atol=1e-10)
        assert run.values.sum() == pytest.approx(expected["total"], rel=1e-10)


def test_central_overshoot_of_4_3_1():
    with pytest.warns(PecletWarning, match="reaches 4"):
        table = fvm.assemble(held(3, 0, 0, velocity=4), 3, convection="central").table()
    west, east, centre = (table[name][1] for name in ("a_W", "a_E", "a_P"))
    assert (west, east, centre) == (3, -1, 2)
    assert (west * 100 + east * 200) / centre == 50


def test_the_slab_is_off_by_the_same_amount_in_every_cell():
    slab = fvm.steady(SLAB, 15)
    (x,) = slab.coords
    assert_allclose(slab.values - (100 + 5000 * x + 1e6 * x * (0.02 - x)), 4 / 9, rtol=1e-9)


def test_table_and_heat_flows_of_the_plate_of_4_2_5():
    table = fvm.assemble(PLATE, (3, 4)).table()
    assert list(table) == ["a_W", "a_E", "a_S", "a_N", "S_P", "S_u", "a_P"]
    assert_allclose([column[9] for column in table.values()], [0, 10, 10, 0, -20, 2500, 40])
    plate = fvm.steady(PLATE, (3, 4))
    assert (plate.heat_flow("left"), plate.heat_flow("top")) == pytest.approx((2000, -2000))


def test_nine_points_with_ghost_nodes_beside_held_corners():
    plate = held((3, 3), 0, 0, 100, 40, left=Gradient(10), right=Gradient(20))
    system = fdm.assemble(plate, 3, stencil=9)
    assert_allclose(system.A.toarray()[0], [-20, 8, 0, 0, 4, 2, 0, 0], atol=1e-12)
    assert_allclose(system.b, [-500, -600, -600, -800, -140, -240, -240, -440])


def test_nine_points_with_two_one_sided_walls():
    plate = Problem(
        (24, 18), left=Dirichlet(lambda y: 3 * y + 20), bottom=Dirichlet(lambda x: 2 * x + 10),
        right=Gradient(10), top=Gradient(5),
    )  # fmt: skip
    system = fdm.assemble(plate, (4, 3), stencil=9, closure="first-order")
    assert_allclose(system.A.toarray()[-1], [0, 1, 5, 0, 5, -11], atol=1e-12)
    assert_allclose(system.b, [-345, -204, -576, -486, -180, -540])


def test_first_derivatives_with_a_ghost_node():
    plate = held((2, 0.75), 0, 40, 100, 10, left=Gradient(10), velocity=(-2, -2))
    system = fdm.assemble(plate, (4, 3))
    assert_allclose(
        system.A.toarray()[:2], [[-10, 2, 0, 0, 5, 0, 0, 0], [0.5, -10, 1.5, 0, 0, 5, 0, 0]]
    )
    assert_allclose(system.b, [-295, -300, -300, -360, -45, -50, -50, -110])


def test_l_shape_written_out_by_hand():
    corner = Cutout(x=(2, 3), y=(2, 3), left=Dirichlet(10), bottom=Dirichlet(30))
    plate = held((3, 3), 1, 2, 4, 8, cutouts=[corner])
    five, nine = fdm.assemble(plate, 3), fdm.assemble(plate, 3, stencil=9)
    assert five.unknowns == ["T[2,2]", "T[3,2]", "T[2,3]"]
    assert_allclose(five.A.toarray(), [[-4, 1, 1], [1, -4, 0], [1, 0, -4]])
    assert_allclose(five.b, [-1 - 4, -2 - 4 - 20, -1 - 8 - 20])  # the inner corner is the mean, 20
    assert nine.b[0] == pytest.approx(-4 * (1 + 4) - (2.5 + 4 + 1 + 20))


def test_two_materials_that_meet_at_a_cell_centre():
    k, area = (lambda x: np.where(x < 0.7, 100, 200)), (lambda x: np.where(x < 0.7, 0.01, 0.02))
    bar = held(1.4, 300, 600, conductivity=k, section=area)
    x, found = (np.arange(7) + 0.5) / 5, fvm.steady(bar, 7, face_mean="face").values
    assert_allclose(found, np.interp(x, [0, 0.7, 1.4], [300, 540, 600]))
