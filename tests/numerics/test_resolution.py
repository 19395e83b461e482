"""Data that the grid or the steps cannot see are told, and the remedy given works."""

import re

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.special import i0, i1

from heatlib import (
    AccuracyWarning,
    Contact,
    Convection,
    Cutout,
    Dirichlet,
    Flux,
    Insulated,
    Orthotropic,
    Problem,
    fdm,
    fvm,
)

both = pytest.mark.parametrize("method", [fdm, fvm])
SIDES = ["left", "right", "bottom", "top", "back", "front"]


def sealed(size, **fields):
    return Problem(size, **(dict.fromkeys(SIDES[: 2 * np.size(size)], Insulated()) | fields))


def place(caught):
    """The two ends of the cell or the step that the only warning names."""
    (warning,) = caught
    return [float(x) for x in re.search(r"= (\S+) and ([^:,]+)", str(warning.message)).groups()]


@both
@pytest.mark.parametrize(("dim", "divisions"), [(1, 50), (1, 200), (1, 500), (2, 50), (3, 10)])
@pytest.mark.parametrize("middle", [0.05, 0.03137])
def test_a_thin_layer(method, dim, divisions, middle):
    def glue(x):
        return 0.2 if abs(x - middle) < 5e-5 else 200

    wall = sealed((0.1, 1, 1)[:dim], conductivity=glue, left=Dirichlet(100), right=Dirichlet(20))
    with pytest.warns(AccuracyWarning, match="resolve conductivity between x.*edges=") as caught:
        method.steady(wall, divisions)
    low, high = place(caught)
    assert low - 5e-5 <= middle <= high + 5e-5
    edges = [[0, middle - 5e-5, middle + 5e-5, 0.1], [0, 1], [0, 1]][:dim]
    assert method.steady(wall, edges=edges).heat_flow("left") == pytest.approx(80040.02, abs=0.01)


@both
def test_a_thin_track_that_carries_the_heat(method):
    k = lambda y: np.where(abs(y - 0.42) < 1e-3, 400, 0.3)  # noqa: E731
    for conductivity in k, Orthotropic(k, 0.3):
        board = sealed((1, 1), conductivity=conductivity, left=Dirichlet(1), right=Dirichlet(0))
        with pytest.warns(AccuracyWarning, match="between y = 0.4 and 0.5"):
            method.steady(board, 10)


@both
@pytest.mark.parametrize("centre", [(20e-6, 400e-6), (13.3e-6, 271.7e-6)])
def test_a_narrow_source(method, centre):
    def spot(x, y):
        waist = 0.2e-6
        radius = np.hypot(x - centre[0], y - centre[1])
        return 2 / (np.pi * waist**2) * np.exp(-2 * (radius / waist) ** 2)

    chip = sealed((40e-6, 800e-6), conductivity=150, source=spot, left=Dirichlet(0))
    with pytest.warns(AccuracyWarning, match="resolve source"):
        method.steady(chip, (20, 200))
    near = np.linspace(-1e-6, 1e-6, 21)
    edges = [np.r_[0, middle + near, length] for middle, length in zip(centre, chip.size)]
    assert method.steady(chip, edges=edges).balance().source == pytest.approx(1, rel=1e-3)


def strip(x):
    return 1.0 * (abs(x - 0.62) < 0.004)


@both
@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({"top": Flux(strip)}, "the q of top"),
        ({"top": Convection(strip, 9)}, "the h of top"),
        ({"top": Dirichlet(lambda x: 293 + strip(x))}, "the value of top"),
        ({"top": {(0, 0.5): Flux(0), (0.5, 1): Flux(strip)}}, "the q of top 2"),
        ({"initial": lambda x: 293 + strip(x)}, "initial"),
        ({"capacity": lambda x: 1 + 99 * strip(x)}, "capacity"),
        ({"section": lambda x: 1 - 0.99 * strip(x)}, "section"),
        ({"source": lambda x, T: strip(x) * (9 - T)}, "source"),
        ({"source": lambda x, t: strip(x) * (t > 0.4)}, "source"),
        ({"source_slope": lambda x: -strip(x)}, "source_slope"),
    ],
)
def test_every_datum_is_watched(method, fields, name):
    plate = sealed((1, 1), bottom=Dirichlet(0), initial=0).replace(**fields)
    with pytest.warns(AccuracyWarning, match=f"resolve {name}.* between x = 0.6 and 0.7"):
        method.transient(plate, 10, t_end=1, steps=5, scheme=1)


@both
@pytest.mark.filterwarnings("ignore::heatlib.RingingWarning")
@pytest.mark.parametrize("scheme", ["implicit", "crank-nicolson"])
@pytest.mark.parametrize("start", [0, 0.7317])
@pytest.mark.parametrize("vectorised", [False, True])
def test_a_short_pulse(method, scheme, start, vectorised):
    def flash(t):
        if vectorised:
            return 1e7 * ((start <= t) & (t < start + 1e-3))
        return 1e7 if start <= t < start + 1e-3 else 0

    disc = sealed(2e-3, conductivity=20, capacity=4e6, left=Flux(flash), initial=0)
    run = {"t_end": 2, "steps": 400, "scheme": scheme}
    with pytest.warns(AccuracyWarning) as caught:
        method.transient(disc, 20, **run)
    caught = [w for w in caught if re.search("resolve the q of left.*pulse.*save=", str(w.message))]
    low, high = place(caught)
    assert low <= start < high
    landed = method.transient(disc, 20, save=[start, start + 1e-3], **(run | {"scheme": 1}))
    assert_allclose(landed.values, 1.25, rtol=1e-5)


@both
def test_a_daily_swing_seen_once_a_day(method):
    air = Convection(10, lambda t: 10 + 8 * np.cos(2 * np.pi * t))
    wall = sealed(1, left=air, initial=10)
    with pytest.warns(AccuracyWarning, match="steps do not resolve the ambient"):
        method.transient(wall, 5, dt=1, steps=30, scheme=1)
    method.transient(wall, 5, dt=1 / 24, steps=720, scheme=1)


@both
def test_a_spot_that_moves_too_far_in_a_step(method):
    torch = lambda x, t: np.exp(-(((x - t) / 0.01) ** 2))  # noqa: E731
    rod = sealed(1, source=torch, initial=0)
    with pytest.warns(AccuracyWarning, match="steps do not resolve source"):
        method.transient(rod, 200, t_end=1, steps=13, scheme=1)
    method.transient(rod, 200, t_end=1, steps=200, scheme=1)


@both
@pytest.mark.parametrize(
    ("geometry", "area", "bore"),
    [("cylindrical", 2e-5 * np.pi, 2.016202), ("spherical", 4e-10 * np.pi, 13256.28)],
)
def test_a_bore_far_smaller_than_a_cell(method, geometry, area, bore):
    probe = Problem(
        0.02 - 1e-5, origin=1e-5, geometry=geometry, conductivity=0.6,
        left=Flux(1 / area), right=Dirichlet(0),
    )  # fmt: skip
    with pytest.warns(AccuracyWarning, match="bore") as caught:
        method.steady(probe, 50)
    advice = re.search(r"np\.geomspace\(.*\)", str(caught[0].message)).group()
    assert method.steady(probe, edges=eval(advice)).at(1e-5) == pytest.approx(bore, rel=0.02)
    method.steady(probe.replace(left=Insulated(), source=1), 50)


@both
@pytest.mark.parametrize(
    ("fields", "mended"),
    [
        ({"section": lambda x: 1 - x / 2}, lambda x: 50 / (1 - x / 2)),
        ({"geometry": "cylindrical", "origin": 1}, lambda r: 50 / r),
    ],
)
def test_a_flow_that_loses_mass(method, fields, mended):
    duct = sealed(1, velocity=50, left=Dirichlet(20), initial=20, **fields)
    with pytest.warns(AccuracyWarning, match="does not conserve mass"):
        method.steady(duct, 100)
    with pytest.warns(AccuracyWarning, match="does not conserve mass"):
        method.transient(duct, 100, t_end=1, steps=2, scheme=1)
    assert_allclose(method.steady(duct.replace(velocity=mended), 100).values, 20, rtol=1e-4)


@both
@pytest.mark.parametrize(
    "fields",
    [
        {"source": lambda x, y: np.sin(np.pi * x) * np.exp(3 * y)},
        {"source": lambda x, y: np.exp(-((x - 0.4) ** 2 + (y - 0.7) ** 2) / 0.02)},
        {"source": lambda x: np.sqrt(x)},
        {"conductivity": lambda x, y: 1 + 99 * (np.hypot(x - 0.5, y - 0.5) < 0.3)},
        {"conductivity": lambda x, y: 1 + 99 * ((x // 0.25 + y // 0.25) % 2)},
        {"section": lambda x: 1.001 - x},
        {"initial": lambda x: min(x, 0.37)},
        {"initial": lambda x, y: np.random.default_rng().random(np.shape(x))},
        {"top": Dirichlet(lambda t: 100 * (1 - np.exp(-1000 * t)))},
        {"top": Flux(lambda t: max(0, np.sin(7 * t)))},
        {"velocity": (lambda y: np.sin(3 * y), lambda x: x**2)},
        {
            "velocity": (
                lambda x, y: np.sin(3 * x) * np.cos(y),
                lambda x, y: -3 * np.cos(3 * x) * np.sin(y),
            )
        },
        {
            "source": lambda x, y: 1e6 * (np.hypot(x - 0.37, y - 0.37) < 0.01),
            "cutouts": [Cutout(x=(0.25, 0.5), y=(0.25, 0.5), boundary=Insulated())],
        },
    ],
)
def test_sound_runs_are_quiet(method, fields, recwarn):
    plate = sealed((1, 1), bottom=Dirichlet(0), initial=0).replace(**fields)
    method.transient(plate, 20, t_end=1, steps=20, scheme=1)
    assert not recwarn.list


def test_a_function_that_fails_between_the_nodes_is_left_alone():
    table = {0.0: 0, 0.5: 8, 1.0: 0}
    rod = Problem(1, source=lambda x: table[x], left=Dirichlet(0), right=Dirichlet(0))
    assert fdm.steady(rod, 2).at(0.5) == pytest.approx(1)


def test_readings_in_time_given_as_an_array():
    times, readings = np.linspace(0, 1, 21), np.linspace(20, 40, 21)
    rod = sealed(1, left=Dirichlet(readings), initial=20)
    advice = re.escape("lambda t: np.interp(t, times, readings)")
    with pytest.warns(AccuracyWarning, match=advice):
        fdm.transient(rod, 20, t_end=1, steps=20, scheme=1)
    with pytest.raises(ValueError, match=advice):
        fdm.transient(rod, 10, t_end=1, steps=20, scheme=1)
    rod = rod.replace(left=Dirichlet(lambda t: np.interp(t, times, readings)))
    assert fdm.transient(rod, 20, t_end=1, steps=20, scheme=1).at(0) == 40


@both
@pytest.mark.parametrize(
    "delta", [sp.DiracDelta(sp.Symbol("x") - 0.5), lambda x: sp.DiracDelta(x - 0.33)]
)
def test_a_point_source_is_refused_with_a_way_to_write_it(method, delta):
    with pytest.raises(ValueError, match=r"DiracDelta.*Q / dx \* \(x0 < x < x0 \+ dx\)"):
        method.steady(sealed(1, left=Dirichlet(0), source=delta), 10)
    Q, x0, dx = 3, 0.5, 0.1
    rod = sealed(1, left=Dirichlet(0), source=lambda x: Q / dx * (x0 < x < x0 + dx))
    assert method.steady(rod, 10).heat_flow("left") == pytest.approx(-3)


def test_polar_coordinates_are_not_offered():
    with pytest.raises(ValueError, match="no r–θ grid.*lesson 10"):
        sealed((1, 1), geometry="polar")


@both
def test_the_weaker_of_two_chips_is_watched_too(method):
    def chips(x, y):
        first = (abs(x - 0.025) < 0.005) & (abs(y - 0.025) < 0.005)
        return 2e4 * first + 1e4 * ((abs(x - 0.07) < 0.007) & (abs(y - 0.07) < 0.0062))

    with pytest.warns(AccuracyWarning, match=r"resolve source between [xy] = 0\.0[67]"):
        method.steady(sealed((0.1, 0.1), source=chips, left=Dirichlet(0)), 20)


def test_a_bolt_in_a_joint():
    bolt = Contact(y=0.005, resistance=lambda x: 1e-5 if 0.031 < x < 0.034 else 1e-2)
    plates = sealed((0.1, 0.01), bottom=Dirichlet(1), top=Dirichlet(0), contacts=[bolt])
    with pytest.warns(AccuracyWarning, match="resistance of contact 1 between x = 0.03 and 0.04"):
        fvm.steady(plates, 10)


@both
def test_a_fin_whose_layer_is_inside_one_cell(method):
    fin = sealed(1, conductivity=15, source_slope=-2e6, left=Dirichlet(1))
    with pytest.warns(AccuracyWarning, match="layer that source_slope makes.*under 0.00091"):
        method.steady(fin, 20)
    assert method.steady(fin, 1100).heat_flow("left") == pytest.approx(3e7**0.5, rel=0.015)


def test_a_triangular_fin_and_a_leading_edge_are_quiet():
    def section(x):
        return 0.004 * (1 - x / 0.05)

    fin = sealed(0.05, section=section, conductivity=200, left=Dirichlet(1))
    found = fvm.steady(fin.replace(source_slope=lambda x: -100 / section(x)), 50)
    m = 2 * 0.05 * np.sqrt(100 / 0.8)
    assert found.heat_flow("left") == pytest.approx(80**0.5 * i1(m) / i0(m), rel=1e-4)
    fvm.steady(sealed((1, 1), source=1, top=Convection(lambda x: 5 / np.sqrt(x), 0)), 50)


@both
@pytest.mark.parametrize("hollow", ["origin", "cutout"])
def test_the_advice_for_a_bore_can_be_pasted(method, hollow):
    outer = 0.0254 / 3
    pipe = sealed((outer, 1), origin=(1e-5, 0), geometry="cylindrical", left=Dirichlet(100))
    radii = np.linspace(1e-5, 1e-5 + outer, 11)
    if hollow == "cutout":
        bore = Cutout(x=(0, 1e-5), boundary=Dirichlet(100))
        pipe = pipe.replace(size=(outer + 1e-5, 1), origin=0, left=None, cutouts=[bore])
        radii = np.r_[0, radii]
    pipe = pipe.replace(right=Dirichlet(0))
    with pytest.warns(AccuracyWarning, match="bore") as caught:
        method.steady(pipe, edges=[radii, [0, 1]])
    advice = re.search(r"np\..*[)\]]", str(caught[0].message)).group()
    flow = method.steady(pipe, edges=[eval(advice), [0, 1]]).heat_flow("right")
    assert flow == pytest.approx(-200 * np.pi / np.log(outer / 1e-5 + 1), rel=0.005)
