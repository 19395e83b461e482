"""Radiation, contacts, parts of a side, a grain and t_start, each against a closed form."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.optimize import brentq, fsolve

from heatlib import (
    Contact,
    Convection,
    Cutout,
    Dirichlet,
    Flux,
    Insulated,
    Orthotropic,
    Periodic,
    Problem,
    Radiation,
    exact,
    fdm,
    fvm,
)

both = pytest.mark.parametrize("method", [fdm, fvm])
SIDES = ["left", "right", "bottom", "top", "back", "front"]
SIGMA = 5.670374419e-8


def sealed(size, **fields):
    return Problem(size, **(dict.fromkeys(SIDES[: 2 * np.size(size)], Insulated()) | fields))


def closes(solution):
    balance = solution.balance()
    gross = sum(map(abs, [*balance.sides.values(), balance.source, balance.stored]))
    return abs(balance.imbalance) <= 1e-8 * gross


def labels(ax):
    return " ".join([ax.get_title(), *(text.get_text() for text in ax.texts)])


# Radiation


@both
@pytest.mark.parametrize(("unit", "zero"), [("K", 0), ("C", -273.15)])
@pytest.mark.parametrize("guess", [None, -500, -10, 0, 1e-3, 300, 1e5])
@pytest.mark.parametrize("nonlinear", [None, "newton", "picard"])
def test_a_slab_between_two_skies_from_any_guess(method, unit, zero, guess, nonlinear):
    def balances(T):
        through = 20 * (T[1] - T[0])
        return SIGMA * (T[0] ** 4 - 300**4) - through, SIGMA * (310**4 - T[1] ** 4) - through

    left, right = (Radiation(1, sky + zero, unit=unit) for sky in (300, 310))
    slab = Problem(1, conductivity=20, left=left, right=right, initial=guess)
    found = method.steady(slab, 5, nonlinear=nonlinear)
    assert_allclose(found.at([0, 1]) - zero, fsolve(balances, [300, 310]), rtol=1e-9)
    assert closes(found)


@both
@pytest.mark.parametrize("power", [1e-2, 1e3, 1e8])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_heated_body_in_empty_space(method, power, dim):
    body = sealed((1,) * dim, conductivity=50, left=Flux(power), right=Radiation(0.8, 0, unit="K"))
    surface = method.steady(body, 3).at(1, *[0.5] * (dim - 1))
    assert surface == pytest.approx((power / 0.8 / SIGMA) ** 0.25, rel=1e-8)


@both
def test_a_heated_sphere_with_a_film_too(method):
    skin = Radiation(0.9, 20, unit="celsius", h=10)
    ball = method.steady(Problem(0.03, geometry="sphere", source=1e6, right=skin), 10)
    lost = lambda T: 0.9 * SIGMA * ((T + 273.15) ** 4 - 293.15**4) + 10 * (T - 20)  # noqa: E731
    assert ball.at(0.03) == pytest.approx(brentq(lambda T: lost(T) - 1e4, 20, 2000))


@both
@pytest.mark.parametrize(
    ("options", "rel"),
    [({}, 1e-4), ({"scheme": 1}, 5e-3), ({"scheme": 1, "nonlinear": "lagged"}, 5e-3)],
)
def test_a_thin_foil_cools_by_the_inverse_cube_law(method, options, rel):
    foil = sealed(1e-5, conductivity=400, capacity=3e6, right=Radiation(0.5, 0, unit="K"))
    run = method.transient(foil.replace(initial=1000), 2, t_end=2, steps=200, **options)
    assert run.at(0) == pytest.approx((1e-9 + 3 * 0.5 * SIGMA * 2 / 30) ** (-1 / 3), rel=rel)
    assert closes(run)


@both
@pytest.mark.parametrize("nonlinear", [None, "lagged"])
@pytest.mark.parametrize(("start", "sky"), [(1500, -270), (-273.15, 1200), (50, 0)])
def test_long_implicit_steps_stay_between_the_start_and_the_sky(method, start, sky, nonlinear):
    tile = sealed(0.01, capacity=1e5, right=Radiation(1, sky, unit="C"), initial=start)
    run = method.transient(tile, 5, dt=1e4, steps=30, scheme=1, nonlinear=nonlinear)
    assert (
        min(start, sky) - 1e-6 <= run.history.min() <= run.history.max() <= max(start, sky) + 1e-6
    )


@both
@pytest.mark.filterwarnings("ignore::heatlib.HeatlibWarning")
def test_nothing_below_absolute_zero_is_returned(method):
    tile = sealed(0.01, capacity=1e5, right=Radiation(1, 20, unit="C"), initial=1500)
    for options in {"scheme": "explicit"}, {"scheme": "crank-nicolson"}:
        with pytest.raises(ValueError, match="below absolute zero.*scheme='implicit'"):
            method.transient(tile, 5, dt=100, steps=5, **options)
    with pytest.raises(ValueError, match="no steady state.*below absolute zero"):
        method.steady(tile.replace(left=Flux(-500)), 5)
    with pytest.raises(ValueError, match="initial is below absolute zero"):
        method.transient(tile.replace(initial=-300), 5, dt=1, steps=5)


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: Radiation(0.9, 20), TypeError, "unit"),
        (lambda: Radiation(0.9, 20, unit="F"), ValueError, "'K' or 'C'"),
        (lambda: sealed(1, left=Radiation(90, 20, unit="C")), ValueError, "from 0 to 1"),
        (lambda: sealed(1, left=Radiation(1, -5, unit="K")), ValueError, "absolute zero"),
        (lambda: sealed(1, left=Radiation(1, 5, unit="K", h=-1)), ValueError, "non-negative"),
        (
            lambda: Problem(1, left=Radiation(1, 5, unit="K"), right=Radiation(1, 5, unit="C")),
            ValueError,
            "one scale",
        ),
        (lambda: exact.solve(sealed(1, left=Radiation(1, 5, unit="K"))), ValueError, "radiates"),
        (lambda: fdm.assemble(sealed(1, left=Radiation(1, 5, unit="K")), 4), ValueError, "on T"),
    ],
)
def test_radiation_refuses(make, error, words):
    with pytest.raises(error, match=words):
        make()


# Contacts


@pytest.mark.parametrize(("dim", "axis"), [(1, 0), (2, 0), (2, 1), (3, 2)])
@pytest.mark.parametrize("face_mean", ["harmonic", "arithmetic", "face"])
def test_a_joint_is_a_resistance_in_series(dim, axis, face_mean):
    ends = {SIDES[2 * axis]: Dirichlet(100), SIDES[2 * axis + 1]: Dirichlet(20)}
    joint = Contact(**{"xyz"[axis]: 0.03}, resistance=2e-4)
    bar = sealed((0.1,) * dim, conductivity=200, contacts=[joint], **ends)
    found, q = fvm.steady(bar, 10, face_mean=face_mean), 80 / (0.1 / 200 + 2e-4)
    assert found.heat_flow(SIDES[2 * axis]) == pytest.approx(q * 0.1 ** (dim - 1))
    assert_allclose(found.heat_flux()[1][axis], q)
    point = [0.04] * dim
    point[axis] = np.array([0.03 - 1e-9, 0.03, 0.03 + 1e-9])
    assert_allclose(found.at(*point), 100 - q * (0.03 / 200 + np.array([0, 1e-4, 2e-4])), rtol=1e-7)


def test_the_gap_round_a_fuel_pellet():
    rod = Problem(
        0.005, geometry="cylindrical", conductivity=lambda r: 3 if r < 0.004 else 15,
        source=lambda r: 4e8 * (r < 0.004), right=Dirichlet(300),
        contacts=Contact(x=0.004, resistance=1e-4),
    )  # fmt: skip
    q = 4e8 * 0.004 / 2
    centre = 300 + q * (0.004 * np.log(5 / 4) / 15 + 1e-4 + 0.004 / 6)
    assert fvm.steady(rod, 50).at(0) == pytest.approx(centre, rel=1e-5)


@pytest.mark.parametrize("scheme", ["crank-nicolson", "adi"])
@pytest.mark.parametrize(("resistance", "exponent"), [(0.5, 4), (lambda t: 0.5 + t, 2 * np.log(3))])
def test_two_blocks_even_out_across_a_joint(scheme, resistance, exponent):
    pair = sealed((2, 1), conductivity=1e5, initial=lambda x: 1.0 * (x < 1))
    pair = pair.replace(contacts=[Contact(x=1, resistance=resistance)])
    run = fvm.transient(pair, (2, 1), t_end=1, steps=400, scheme=scheme)
    assert run.values[0, 0] - run.values[1, 0] == pytest.approx(np.exp(-exponent), rel=1e-3)
    assert run.values.mean() == pytest.approx(0.5) and abs(run.balance().imbalance) < 1e-9


def test_a_joint_with_symbols():
    k, R = sp.symbols("k R", positive=True)
    wall = Problem(2, conductivity=k, left=Dirichlet(1), right=Dirichlet(0))
    table = fvm.assemble(wall.replace(contacts=[Contact(x=1, resistance=R)]), 2).table()
    assert sp.simplify(table["a_E"][0] - 1 / (1 / k + R)) == 0


@pytest.mark.parametrize(
    ("contact", "fields", "solve", "words"),
    [
        ({"x": 0.5}, {}, fdm.steady, "Use fvm"),
        ({"x": 0.5}, {}, lambda problem, _: exact.solve(problem), "contacts"),
        ({"x": 0.55}, {}, fvm.steady, "not on a grid line"),
        ({"x": 1}, {}, fvm.steady, "Convection with h = 1/resistance"),
        ({"y": 0.5}, {}, fvm.steady, "give x="),
        ({}, {}, fvm.steady, "give x="),
        ({"x": 0.5, "resistance": -1}, {}, fvm.steady, "non-negative"),
        ({"x": 0.5}, {"velocity": 1}, fvm.steady, "nothing flows through"),
    ],
)
def test_contacts_refuse(contact, fields, solve, words):
    with pytest.raises(ValueError, match=words):
        joint = Contact(**({"resistance": 1} | contact))
        solve(sealed(1, left=Dirichlet(0), contacts=[joint], **fields), 10)


# Parts of a side

HALF = sealed((1, 1), top={(0.5, 1): Insulated(), (0, 0.5): Dirichlet(1)}, bottom=Dirichlet(0))


@both
def test_a_half_held_side_against_its_conformal_map(method):
    """Where the parts meet the flux is singular, so the order is 1, and two grids extrapolate."""
    coarse, fine = (method.steady(HALF, n) for n in (40, 80))
    flow = 2 * fine.heat_flow("top") - coarse.heat_flow("top")
    assert flow == pytest.approx(0.819644, abs=1e-4)
    assert fine.heat_flow("top 1") == pytest.approx(fine.heat_flow("top"))
    assert abs(fine.heat_flow("top 2")) < 1e-12
    assert closes(fine) and list(fine.balance().sides) == SIDES[:4]


@both
@pytest.mark.parametrize("scheme", ["implicit", "adi"])
def test_parts_that_all_fit_one_solution(method, scheme):
    """T = t + (x² + y²)/4."""
    held = Dirichlet(lambda x, y, t: t + (x**2 + y**2) / 4)
    film = Convection(2, lambda y, t: t + (1 + y**2) / 4 + 1 / 4)
    right = {(0, 0.25): Flux(0.5), (0.25, 0.75): held, (0.75, 1): film}
    plate = sealed((1, 1), right=right, top=Flux(0.5), initial=lambda x, y: (x**2 + y**2) / 4)
    run = method.transient(plate, 16, t_end=0.1, steps=50, scheme=scheme)
    x, y = np.ix_(*run.coords)
    assert_allclose(run.values, 0.1 + (x**2 + y**2) / 4, atol=1e-12 if method is fdm else 5e-4)
    assert run.heat_flow("right 1") == pytest.approx(0.125)
    assert run.heat_flow("right 2") == pytest.approx(0.25, rel=0.01)
    still = HALF.replace(initial=1)  # ADI's balance closes exactly only if the walls hold still
    assert closes(method.transient(still, 8, t_end=0.1, steps=20, scheme=scheme))


@both
def test_a_spot_on_the_end_of_a_cylinder(method):
    end = {(0, 0.25): Flux(16), (0.25, 1): Radiation(0.9, 300, unit="K")}
    rod = sealed((1, 1), left=None, geometry="cylindrical", top=end)
    found = method.steady(rod, 8)
    assert found.heat_flow("top 1") == pytest.approx(np.pi)
    assert found.heat_flow("top 2") == pytest.approx(-np.pi)


@pytest.mark.parametrize(
    ("solve", "words"),
    [
        (lambda: HALF.replace(top={(0, 0.4): Flux(1), (0.5, 1): Flux(0)}), "no gap or overlap"),
        (lambda: HALF.replace(top={(0, 0.6): Flux(1), (0.5, 1): Flux(0)}), "no gap or overlap"),
        (lambda: HALF.replace(top={}), "must cover"),
        (lambda: HALF.replace(top={0.5: Flux(1)}), r"\(low, high\)"),
        (lambda: HALF.replace(top={(0, 1): 20}), "not a boundary condition"),
        (lambda: HALF.replace(top={(0, 1): Periodic()}), "whole side"),
        (lambda: sealed(1, left={(0, 1): Flux(1)}), "only a plate"),
        (lambda: sealed((1, 1, 1), left={(0, 1): Flux(1)}), "only a plate.*varies along"),
        (lambda: HALF.replace(cutouts=[Cutout(x=(0, 0.5), boundary=HALF.top)]), "two cutouts"),
        (lambda: fvm.steady(HALF, 5), "x = 0.5, which is not on a grid line"),
        (lambda: fdm.steady(HALF, 4, stencil=9), "one condition on each side"),
        (lambda: exact.solve(HALF), "in parts"),
    ],
)
def test_parts_refuse(solve, words):
    with pytest.raises((ValueError, TypeError), match=words):
        solve()


# A grain


@both
@pytest.mark.parametrize("solver", [None, "direct"])
def test_a_grain_is_a_stretch_of_one_axis(method, solver):
    sides = {"left": Dirichlet(0), "right": Convection(12, 1), "bottom": Dirichlet(3)}
    board = sealed((1, 1), conductivity=Orthotropic(4, 1), top=Flux(2), source=5, **sides)
    stretched = board.replace(size=(1, 2), conductivity=4, top=Flux(4))
    found = method.steady(board, 60, solver=solver)
    assert_allclose(found.values, method.steady(stretched, 60).values, rtol=1e-9)
    assert found.at(0.5, 0.5) == pytest.approx(exact.solve(stretched).at(0.5, 1), rel=1e-3)
    assert closes(found)


@both
@pytest.mark.parametrize("scheme", ["explicit", "crank-nicolson", "adi"])
@pytest.mark.parametrize("kz", [3, lambda T: 3 + 0 * T])
def test_a_mode_decays_at_the_sum_of_three_rates(method, scheme, kz):
    if scheme == "adi" and callable(kz):
        kz = lambda z: 3 + 0 * z  # noqa: E731
    mode = lambda x, y, z: np.cos(np.pi * x) * np.cos(np.pi * y / 2) * np.cos(np.pi * z / 3)  # noqa: E731
    block = sealed((1, 2, 3), conductivity=Orthotropic(1, 2, kz), initial=mode)
    run = method.transient(block, 8, t_end=0.02, steps=20, scheme=scheme)
    fading = np.exp(-(np.pi**2) * (1 + 2 / 4 + 3 / 9) * 0.02)
    assert_allclose(run.values, fading * mode(*np.ix_(*run.coords)), atol=4e-3)


@both
def test_the_flux_follows_the_grain(method):
    held = dict.fromkeys(SIDES[:4], Dirichlet(lambda x, y: x + y))
    flux = method.steady(Problem((1, 1), conductivity=Orthotropic(10, 1), **held), 4).heat_flux()[1]
    assert_allclose(flux, np.broadcast_to([[[-10]], [[-1]]], (2, 4, 4)))


@pytest.mark.parametrize("given", [(10, 1), [[10, 0], [0, 1]], np.diag([10, 1]), [[10, 2], [2, 1]]])
def test_a_tensor_is_pointed_to_orthotropic(given):
    with pytest.raises(ValueError, match=r"Orthotropic\(kx, ky\)"):
        fvm.steady(HALF.replace(conductivity=given), 4)


def test_a_grain_refuses():
    plate = sealed((1, 1), left=Dirichlet(0), conductivity=Orthotropic(10, 1))
    with pytest.raises(ValueError, match="one value for each axis"):
        plate.replace(conductivity=Orthotropic(1, 2, 3))
    with pytest.raises(ValueError, match="ky of Orthotropic.*positive"):
        plate.replace(conductivity=Orthotropic(1, -2))
    with pytest.raises(ValueError, match="one number for conductivity"):
        fdm.steady(plate, 4, stencil=9)
    with pytest.raises(ValueError, match="not a product of rods"):
        exact.solve(plate.replace(top=Dirichlet(1)))


def test_each_shows_in_the_drawing_and_the_repr():
    plate = HALF.replace(
        conductivity=Orthotropic(10, 1),
        right=Radiation(0.9, 20, unit="C"),
        contacts=[Contact(y=0.5, resistance=2e-4)],
    )
    shown = labels(fvm.steady(plate, 4).draw())
    for words in "T = 1", "insulated", "ε = 0.9", "20 °C", "R = 0.0002", "$k_x$ = 10", "$k_y$ = 1":
        assert words in shown
    for words in "Orthotropic(10, 1)", "unit='C'", "Contact(y=0.5,", "(0, 0.5): Dirichlet(1)":
        assert words in repr(plate)


# t_start


@both
@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson", "adi"])
@pytest.mark.parametrize("conductivity", [0.1, lambda t: 0.1 + t / 9])
def test_a_run_goes_on_from_anothers_last_level(method, scheme, conductivity):
    hole = Cutout(x=(0.25, 0.5), y=(0.25, 0.5), boundary=Flux(lambda t: t))
    plate = sealed((1, 1), left=Dirichlet(lambda t: 100 * t), cutouts=[hole], initial=0)
    plate, run = plate.replace(conductivity=conductivity), {"dt": 0.025, "scheme": scheme}
    whole, first = (method.transient(plate, 4, t_end=t, **run) for t in (1, 0.5))
    second = method.transient(plate.replace(initial=first.values), 4, t_start=0.5, t_end=1, **run)
    assert_allclose(second.values, whole.values, rtol=1e-10)
    assert_allclose(second.times, np.linspace(0.5, 1, 11))
    parts = first.balance().sides["left"] + second.balance().sides["left"]
    assert parts == pytest.approx(whole.balance().sides["left"])


@both
def test_a_ramp_in_two_runs_against_its_series(method):
    rod = sealed(1, left=Dirichlet(lambda t: 100 * t), initial=0)
    half = method.transient(rod, 100, t_end=0.5, steps=200).values
    run = method.transient(rod.replace(initial=half), 100, t_start=0.5, dt=0.0025, steps=200)
    k = np.pi * (np.arange(20) + 0.5)
    assert run.at(1, t=1) == pytest.approx(
        50 + (200 * np.sin(k) * np.exp(-(k**2)) / k**3).sum(), abs=3e-3
    )


@pytest.mark.parametrize("start", [-3, 0.3, 1.7e9])
def test_the_clock_can_start_anywhere(start):
    lump = sealed(1, source=lambda t: 5.0 * (t > start + 0.5), initial=lambda t: t - start)
    run = fvm.transient(lump, 1, t_start=start, t_end=start + 1, dt=0.1, save=[start, start + 0.7])
    assert run.steps == 10 and run.at(0.5, t=start + 0.7) == pytest.approx(1, rel=1e-6)
    assert_allclose(run.history.ravel(), [0, 1, 2.5], rtol=1e-6)


def test_a_clock_that_runs_backwards_is_refused():
    lump = sealed(1, initial=0)
    with pytest.raises(ValueError, match="t_end = t_start \\+ the duration"):
        fvm.transient(lump, 1, t_start=2, t_end=1, steps=5)
    with pytest.raises(ValueError, match="from 2 to 3"):
        fvm.transient(lump, 1, t_start=2, t_end=3, steps=5, save=[0.5])


@both
@pytest.mark.filterwarnings("always:The matrix magnifies round-off")
@pytest.mark.parametrize("thickness", [1e-3, 1e-4, 6e-6])
@pytest.mark.parametrize(("warm", "cold"), [(77, 4), (300, 77)])
@pytest.mark.parametrize("divisions", [1, 5, 20])
def test_a_radiation_shield(method, thickness, warm, cold, divisions, recwarn):
    """Its conduction is up to 10¹¹ times its radiation, so round-off sets the last digits."""
    left, right = (Radiation(0.03, sky, unit="K") for sky in (warm, cold))
    foil = method.steady(Problem(thickness, conductivity=400, left=left, right=right), divisions)
    rel = 1e-2 if recwarn.list else 1e-3
    assert foil.at(0) == pytest.approx(((warm**4 + cold**4) / 2) ** 0.25, rel=rel)
    assert thickness < 1e-3 or not recwarn.list


@both
def test_a_shield_settles_in_long_steps(method):
    left, right = (Radiation(0.03, sky, unit="K") for sky in (77, 4))
    foil = Problem(1e-3, conductivity=400, capacity=1e6, left=left, right=right, initial=77)
    run = method.transient(foil, 20, t_end=1e7, steps=30, scheme="implicit")
    assert run.at(0) == pytest.approx(((77**4 + 4**4) / 2) ** 0.25, rel=1e-4)


def test_a_large_radiating_block_needs_no_elimination(monkeypatch):
    block = sealed((1, 1, 1), conductivity=50, left=Flux(1e4), right=Radiation(1, 3, unit="K"))
    for module in "factor", "jacobian":
        monkeypatch.setattr(f"heatlib._solve.{module}.eliminate", None)
    assert fvm.steady(block, 22).at(1, 0.5, 0.5) == pytest.approx((1e4 / SIGMA + 81) ** 0.25)


@pytest.mark.parametrize("top", [Radiation(0.9, 300, unit="K"), Convection(700, 1500)])
def test_a_wall_that_a_film_grips_does_not_overshoot_between_its_faces(top):
    furnace = sealed((0.2, 0.2), conductivity=0.03, right=Dirichlet(300), top=top)
    found = fvm.steady(furnace.replace(left=Radiation(0.9, 1500, unit="K")), 20)
    assert found.at(*np.ix_(*[np.linspace(0, 0.2, 81)] * 2)).max() <= 1500


@both
@pytest.mark.parametrize("capacity", [2, lambda T: 2 + T / 50])
def test_the_balances_of_two_stages_add_up_across_a_quench(method, capacity):
    bar = sealed(1, capacity=capacity, left=Dirichlet(lambda t: 80 if t < 1 else 20), initial=20)
    whole, first = (method.transient(bar, 10, t_end=t, dt=0.1, scheme=1) for t in (2, 1))
    second = method.transient(
        bar.replace(initial=first.values), 10, t_start=1, t_end=2, dt=0.1, scheme=1
    )
    assert first.balance().stored + second.balance().stored == pytest.approx(whole.balance().stored)
    assert closes(second)


def test_a_sweep_can_be_read_after_its_loop():
    runs, during = [], []
    for a in 1, 9:
        joint = Contact(x=0.5, resistance=lambda x: a + 0 * x)  # noqa: B023
        bar = sealed(1, conductivity=lambda T: 1 + a * T, contacts=[joint])  # noqa: B023
        runs.append(fvm.steady(bar.replace(left=Dirichlet(1), right=Dirichlet(0)), 4))
        during.append(runs[-1].at([0.25, 0.45]))
    assert_allclose([run.at([0.25, 0.45]) for run in runs], during, rtol=1e-14)
