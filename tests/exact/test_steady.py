"""Steady 1D profiles, against printed values and closed forms."""

from itertools import product

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from heatlib import Convection, Dirichlet, Flux, Insulated, Problem, exact

X = np.linspace(0, 1, 11)


def solve(size=1, **fields):
    return exact.solve(Problem(size=size, **fields))


def test_a_convective_wall_and_its_mirror_image():
    wall = solve(conductivity=2, left=Convection(10, 2), right=Dirichlet(3))
    mirror = solve(conductivity=2, right=Convection(10, 2), left=Dirichlet(3))
    assert_allclose([wall.at(0), mirror.at(1)], 13 / 6, rtol=1e-14)
    assert_allclose([wall.heat_flow("left"), mirror.heat_flow("East")], -10 / 6, rtol=1e-14)


def test_the_heated_slab():
    slab = solve(0.02, conductivity=0.5, source=1e6, left=Dirichlet(100), right=Dirichlet(200))
    assert_allclose(slab.at([0.002, 0.006, 0.01, 0.014, 0.018]), [146, 214, 250, 254, 226], 1e-13)
    assert_allclose([slab.heat_flow("left"), slab.heat_flow("right")], [-12500, -7500], 1e-13)


@pytest.mark.parametrize("m", [1e-9, 0.99, 1.01, 5, 1e4])
def test_the_fin(m):
    fin = solve(source=20 * m**2, source_slope=-(m**2), left=Dirichlet(100), right=Insulated())
    expected = [float(20 + 80 * mp.cosh(m * (1 - x)) / mp.cosh(m)) for x in X]
    assert_allclose(fin.at(X), expected, rtol=1e-13)
    assert_allclose(fin.heat_flow("left"), 80 * m * np.tanh(m), rtol=1e-13)


def test_the_exact_columns_of_section_4_3_7():
    def profile(u):
        flow = solve(conductivity=0.1, velocity=u, left=Dirichlet(1), right=Dirichlet(0))
        return flow.at([0.1, 0.5, 0.9])

    assert_allclose(
        profile(0.1), [0.9387929754399109, 0.6224593312018545, 0.1505449880326548], 1e-13
    )
    assert_allclose(
        profile(2.5), [0.9999999998446981, 0.9999962733607158, 0.9179150013888492], 1e-13
    )


@pytest.mark.parametrize(
    ("size", "sign", "M"),
    list(product([1e-14, 1e-5, 0.9, 1.1, 30, 1e6], [1, -1], [0, 1e-9, 2, 80])),
)
def test_convection_and_diffusion_at_any_peclet_number(size, sign, M):
    Pe, x = sign * size, np.array([0, 2**-20, 0.25, 0.5, 1 - 2**-20, 1])
    flow = solve(velocity=Pe, source=3, source_slope=-M, left=Dirichlet(1), right=Dirichlet(2))
    with mp.workdps(80):
        root = mp.sqrt(mp.mpf(Pe) ** 2 + 4 * mp.mpf(M))
        up, down = (Pe + root) / 2, (Pe - root) / 2

        def forced(x):
            return 3 / mp.mpf(M) if M else 3 * mp.mpf(x) / Pe

        u, v = mp.lu_solve([[mp.exp(-up), 1], [1, mp.exp(down)]], [1 - forced(0), 2 - forced(1)])
        expected = [float(forced(s) + u * mp.exp(up * (s - 1)) + v * mp.exp(down * s)) for s in x]
    assert_allclose(flow.at(x), expected, rtol=0, atol=1e-13)
    if M == 0:
        net = flow.heat_flow("left") + flow.heat_flow("right")
        assert_allclose(net, -3, rtol=0, atol=1e-13 * max(1, size))


@pytest.mark.parametrize("u", [0.1, 1e5])
def test_an_outlet_keeps_the_inlet_value(u):
    forward = solve(conductivity=0.1, velocity=u, left=Dirichlet(1), right=Insulated())
    backward = solve(conductivity=0.1, velocity=-u, right=Dirichlet(1), left=Insulated())
    assert_allclose([forward.at(X), backward.at(X)], 1, rtol=1e-14)
    assert_allclose([forward.heat_flow("left"), forward.heat_flow("right")], [u, -u], rtol=1e-14)


def test_a_source_that_grows_with_temperature():
    ends = {"left": Dirichlet(0), "right": Dirichlet(0), "source": 4}
    assert_allclose(solve(source_slope=4, **ends).at(0.5), 1 / np.cos(1) - 1, rtol=1e-13)
    with pytest.raises(ValueError, match="one finite steady profile"):
        solve(source_slope=np.pi**2, **ends)


def test_a_pipe_and_a_shell():
    data = {"origin": 0.05, "conductivity": 2, "left": Dirichlet(150), "right": Convection(10, 20)}
    pipe, shell = (solve(0.03, geometry=shape, **data) for shape in ("cylindrical", "spherical"))
    watts = 130 * 2 * np.pi / (np.log(8 / 5) / 2 + 1 / 0.8)
    assert_allclose([pipe.heat_flow("left"), -pipe.heat_flow("right")], watts, rtol=1e-13)
    assert_allclose(pipe.at(0.06), 150 - watts * np.log(1.2) / (4 * np.pi), rtol=1e-13)
    watts = 130 * 4 * np.pi / ((20 - 12.5) / 2 + 1 / 0.064)
    assert_allclose([shell.heat_flow("left"), -shell.heat_flow("right")], watts, rtol=1e-13)


@pytest.mark.parametrize(("d", "geometry"), [(2, "cylindrical"), (3, "spherical")])
def test_heated_round_bodies(d, geometry):
    data = {"geometry": geometry, "source": 2 * d, "right": Dirichlet(1)}
    assert_allclose(solve(2, **data).at(2 * X), 5 - 4 * X**2, rtol=1e-13)
    assert_allclose(solve(origin=1, left=Flux(2), **data).at(1 + X), 5 - (1 + X) ** 2, rtol=1e-13)
