"""A jump on a grid line, or on a time step, is exact however it is written."""

import operator

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import Convection, Cutout, Dirichlet, Flux, Insulated, Periodic, Problem, fdm, fvm

both = pytest.mark.parametrize("method", [fdm, fvm])
either_way = pytest.mark.parametrize("below", [operator.lt, operator.le])
SIDES = ["left", "right", "bottom", "top", "back", "front"]


def sealed(dim, **fields):
    return Problem((1,) * dim, **(dict.fromkeys(SIDES[: 2 * dim], Insulated()) | fields))


@both
@either_way
@pytest.mark.parametrize("dim", [2, 3])
def test_a_strip_of_flux(method, below, dim):
    strip = Flux(lambda x: 1000 * (below(0.4, x) & below(x, 0.5)))
    body = method.steady(sealed(dim, top=strip, bottom=Dirichlet(0)), 20 if dim == 2 else 10)
    assert body.heat_flow("top") == pytest.approx(100, rel=1e-12)
    assert body.heat_flow("bottom") == pytest.approx(-100, rel=1e-9)


@either_way
@pytest.mark.parametrize("options", [{"closure": "second-order"}, {"stencil": 9}])
def test_other_closures_and_stencils_do_not_care_which_way(below, options):
    def solve(below):
        heater = {"top": Flux(lambda x: below(x, 0.5)), "source": lambda y: below(y, 0.25)}
        return fdm.steady(sealed(2, bottom=Dirichlet(0), **heater), 8, **options).values

    assert_allclose(solve(below), solve(lambda a, b: np.heaviside(b - a, 0.5)), rtol=1e-12)


@both
@either_way
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_block_of_source_on_an_uneven_grid(method, below, dim):
    def box(*point):
        return 7 * np.prod([below(0.2, x) & below(x, 0.5) for x in point], axis=0)

    source = [lambda x: box(x), lambda x, y: box(x, y), lambda x, y, z: box(x, y, z)][dim - 1]
    edges = [[0, 0.05, 0.2, 0.3, 0.5, 0.6, 1]] * dim
    body = method.steady(sealed(dim, left=Dirichlet(0), source=source), edges=edges)
    assert body.heat_flow("left") == pytest.approx(-7 * 0.3**dim, rel=1e-10)


@both
@either_way
def test_a_source_in_a_sphere_and_beside_a_cutout(method, below):
    core = Problem(1, geometry="spherical", right=Dirichlet(0), source=lambda r: below(r, 0.5))
    assert method.steady(core, 8).balance().source == pytest.approx(np.pi / 6)
    notch = Cutout(x=(0.5, 1), y=(0.5, 1), boundary=Insulated())
    plate = sealed(2, left=Dirichlet(0), cutouts=[notch], source=lambda y: below(0.5, y))
    assert method.steady(plate, 4).balance().source == pytest.approx(0.25)


@either_way
def test_a_half_heated_wall_has_its_exact_nodes(below):
    wall = sealed(1, right=Dirichlet(0), source=lambda x: 8 * below(x, 0.5))
    assert_allclose(fdm.steady(wall, 4).values, [3, 2.75, 2, 1, 0])


@both
@either_way
def test_a_film_and_a_source_slope_that_jump(method, below):
    """So good a conductor is at one temperature, which the total exchange sets."""
    film = Convection(lambda x: 10 * below(x, 0.3), lambda x: 50 - 50 * below(0.1, x))
    lump = sealed(2, conductivity=1e7, top=film, source_slope=lambda y: -5 * below(y, 0.4))
    assert_allclose(method.steady(lump, 10).values, 50 / (3 + 2), rtol=1e-5)


@both
@either_way
def test_two_bodies_brought_into_contact(method, below):
    pair = sealed(
        1,
        conductivity=lambda x: 400 if below(x, 0.01) else 0.15,
        capacity=lambda x: 3.4e6 if below(x, 0.01) else 1e6,
        initial=lambda x: 100 if below(x, 0.01) else 20,
    ).replace(size=0.02)
    run = method.transient(pair, 20, t_end=1e4, steps=100, scheme="implicit")
    assert_allclose(run.values, (3.4 * 100 + 20) / 4.4, rtol=1e-7)


@both
@either_way
def test_a_ring_whose_seam_is_a_jump(method, below):
    ring = Problem(1, left=Periodic(), right=Periodic(), initial=lambda x: below(x, 0.3))
    assert_allclose(method.transient(ring, 10, t_end=9, steps=90, scheme=1).values, 0.3)


@either_way
def test_exact_assembly_shares_out_a_jump(below):
    x, q = sp.symbols("x q")
    step = sp.Piecewise((q, below(x, 2)), (0, True))
    rod = Problem(4, source=step, left=Dirichlet(0), right=Dirichlet(0))
    assert list(fdm.assemble(rod, 4).b) == [-q, -q / 2, 0]
    held = dict.fromkeys(SIDES[:3], Dirichlet(0))
    assert list(fdm.assemble(Problem((4, 1), top=Flux(step), **held), (4, 1)).b) == [-2 * q, -q, 0]


def test_values_meant_for_one_node_are_left_alone():
    spike = sealed(1, initial=lambda x: 8 * (x == 0.5))
    assert list(fdm.transient(spike, 4, dt=0.01, steps=1, scheme=1).history[0]) == [0, 0, 8, 0, 0]
    held = sealed(2, top=Dirichlet(lambda x: 60 if x <= 0.5 else 30))
    assert list(fdm.steady(held, 2).values[:, -1]) == [60, 60, 30]


def test_smooth_and_random_data_keep_their_values_at_the_nodes():
    x = np.linspace(0, 1, 5)
    rod = Problem(1, source=lambda x: np.sqrt(x) * 16, left=Insulated(), right=Insulated())
    assert list(fdm.assemble(rod, 4).b) == list(-np.sqrt(x))
    rng = np.random.default_rng(0)
    noisy = rod.replace(initial=lambda x: rng.choice([0, 1], np.shape(x)))
    assert set(fdm.transient(noisy, 500, dt=1, steps=1, scheme=1).history[0]) == {0, 1}


SCHEMES = ["explicit", "implicit", "crank-nicolson", 0.7, "adi"]


@both
@either_way
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("matrix", [{}, {"conductivity": lambda t: 0.01 + t / 99}])
@pytest.mark.parametrize("heater", ["left", "source"])
def test_a_heater_switched_on_and_off_on_steps(method, below, scheme, matrix, heater):
    def on(t):
        return 5.0 * (below(0.3, t) & below(t, 0.7))

    fields = {"left": Flux(on)} if heater == "left" else {"source": lambda x, t: 2 * x * on(t)}
    plate = sealed(2, initial=0, **({"conductivity": 0.01} | matrix), **fields)
    balance = method.transient(plate, 4, t_end=1, steps=10, scheme=scheme).balance()
    assert balance.stored == pytest.approx(5 * 0.4, rel=1e-10)
    assert abs(balance.imbalance) < 1e-10


@both
@pytest.mark.parametrize("scheme", SCHEMES[:3])
@pytest.mark.parametrize("conductivity", [0.1, lambda T: 0.1 + T / 50])
@pytest.mark.parametrize("switch", [lambda t: 1 if t > 0.5 else 0, lambda t: 1.0 * (t >= 0.5)])
def test_a_wall_raised_on_a_step_is_a_run_that_starts_there(method, scheme, conductivity, switch):
    rod = sealed(1, conductivity=conductivity, left=Dirichlet(switch), initial=0)
    late = method.transient(rod, 5, t_end=1, steps=20, scheme=scheme)
    fresh = method.transient(rod.replace(left=Dirichlet(1)), 5, t_end=0.5, steps=10, scheme=scheme)
    assert_allclose(late.values, fresh.values, rtol=1e-8)
    assert not late.history[5].any()  # at t = 0.5, the level that the run arrives with


def test_smooth_data_are_read_at_the_steps_own_times():
    ramp = sealed(1, left=Dirichlet(lambda t: 100 * t), initial=0)
    assert list(fdm.transient(ramp, 2, t_end=0.5, steps=2, scheme=1).history[:, 0]) == [0, 25, 50]


@either_way
def test_a_patch_that_is_on_for_one_step_only(below):
    def spot(x, y, t):
        inside = [below(0.25, v) and below(v, 0.5) for v in (x, y, t)]
        return 64 * all(inside)

    for source in spot, lambda x, y, t: np.vectorize(spot)(x, y, t):
        run = fdm.transient(sealed(2, source=source, initial=0), 4, t_end=1, steps=4, scheme=1)
        assert run.balance().stored == pytest.approx(1)


@pytest.mark.filterwarnings("ignore:The (grid does|steps do) not resolve")
@pytest.mark.parametrize(
    "written",
    [
        lambda s: 1 / s if s > 0 else 0,
        lambda s: 1 / np.sqrt(s) if s > 0 else 0,
        lambda s: (1 - np.cos(s)) / s**2 if s > 0 else 0.5,
        lambda s: 100 * (s == 0),
        lambda s: 100 * (s == 1),
        lambda s: {0: 1, 0.25: 2, 0.5: 3, 0.75: 4, 1: 5}[s],
    ],
)
def test_a_pole_an_impulse_and_a_table_are_read_as_written(written):
    values = np.array([written(s) for s in np.linspace(0, 1, 5)])
    rod = sealed(1, source=lambda x: written(x))
    assert_allclose(fdm.assemble(rod, 4).b, -values / 16)
    plate = sealed(2, top=Flux(lambda x: written(x)), bottom=Dirichlet(0))
    assert fdm.steady(plate, 4).heat_flow("top") == pytest.approx(np.trapezoid(values) / 4)
    for source in lambda t: written(t), lambda x, t: written(t), lambda T, t: written(t):
        run = fvm.transient(sealed(1, source=source, initial=0), 1, t_end=1, steps=4)
        assert run.at(0.5) == pytest.approx(np.trapezoid(values) / 4)


@either_way
def test_a_jump_on_the_wall_itself(below):
    rod = sealed(1, right=Dirichlet(0), source=lambda x: below(0, x) & below(x, 0.5))
    assert fdm.steady(rod, 4).heat_flow("right") == pytest.approx(-0.5)


def test_exact_systems_show_no_trace_of_the_hair():
    x, q = sp.symbols("x q")
    rod = sealed(1, right=Dirichlet(0), source=q * sp.sin(2 * sp.pi * x))
    assert list(fdm.assemble(rod, 2).b) == [0, 0]
    ramp = sp.Piecewise((q * x, x < sp.S.Half), (0, True))
    assert list(fdm.assemble(rod.replace(source=ramp), 2).b) == [0, -q / 16]


@pytest.mark.parametrize("scheme", SCHEMES[:3])
@pytest.mark.parametrize("capacity", [1, lambda t: 1 + 0 * t])
def test_the_flow_one_step_after_a_jump_is_that_of_a_fresh_run(scheme, capacity):
    rod = sealed(1, left=Dirichlet(lambda t: 10.0 * (t > 0.002)), capacity=capacity, initial=0)
    late = fdm.transient(rod, 4, dt=0.001, steps=3, scheme=scheme)
    fresh = fdm.transient(rod.replace(left=Dirichlet(10)), 4, dt=0.001, steps=1, scheme=scheme)
    assert late.heat_flow("left") == pytest.approx(fresh.heat_flow("left"))
