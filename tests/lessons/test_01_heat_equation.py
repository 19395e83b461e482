"""The claims of lesson 01, in the order of the page."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

from heatlib import Convection, Dirichlet, Problem, exact


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_copper_and_water_meet_at_27_degrees(lesson):
    assert len(lesson.solutions) == 1
    assert round(lesson.meeting) == 27


def test_the_walls_surface_balances_and_a_third_is_radiated(lesson):
    assert abs(lesson.convection + lesson.radiation - lesson.conduction) < 0.1
    assert 0.3 < lesson.radiation / lesson.conduction < 0.4


def test_the_wall_that_does_not_radiate(lesson):
    film = Convection(lesson.h_air, lesson.T_air)
    inside = Dirichlet(lesson.T_inside)
    wall = exact.solve(Problem(lesson.L_wall, conductivity=lesson.k_brick, left=inside, right=film))
    assert round(wall.heat_flow("left"), 1) == 43.8
    assert round(wall.at(lesson.L_wall), 1) == 5.5


def test_the_typeset_equations_of_a_rod(lesson):
    x, T, k, area, S = lesson.x, lesson.T, lesson.k, lesson.area, lesson.S
    typeset = [
        (lesson.balance, -lesson.Q.diff(x) / area + S),
        (lesson.general, (k * area * T.diff(x)).diff(x) / area + S),
        (lesson.uniform, (k * T.diff(x)).diff(x) + S),
    ]
    for derived, right in typeset:
        assert derived.lhs == lesson.rho_c * T.diff(lesson.t)
        assert sp.expand(derived.rhs.doit() - right) == 0


def test_the_profile_is_steep_but_straight_at_5_cm(lesson):
    assert lesson.profile.diff(lesson.x, 2).subs(lesson.x, 5) == 0
    assert lesson.profile.diff(lesson.x).subs(lesson.x, 5) < -7


@pytest.mark.parametrize(("name", "power"), [("in_cylinder", 1), ("in_sphere", 2)])
def test_the_radial_laplacians(lesson, name, power):
    r, T = lesson.r, lesson.T.subs(lesson.x, lesson.r)
    derived = getattr(lesson, name)
    assert derived == T.diff(r, 2) + power / r * T.diff(r)
    assert derived == sp.expand((r**power * T.diff(r)).diff(r) / r**power)


def test_the_steady_profiles_carry_the_same_watts_through_every_shell(lesson):
    r = lesson.r
    C1, C2 = sp.symbols("C1 C2")
    shapes = [sp.dsolve(lesson.T_steady.diff(r, 2)).rhs, lesson.pipe.rhs, lesson.ball.rhs]
    assert shapes == [C1 + C2 * r, C1 + C2 * sp.log(r), C1 + C2 / r]
    for power, shape in enumerate(shapes):
        assert (r**power * shape.diff(r)).diff(r) == 0


def test_the_ball_with_a_source(lesson):
    r, S = lesson.r, lesson.S
    R, k, h, T_inf = sp.symbols("R k h T_inf", positive=True)
    T = T_inf + S * R / (3 * h) + S * (R**2 - r**2) / (6 * k)
    laplacian = lesson.in_sphere.subs(lesson.T.subs(lesson.x, r), T).doit()
    assert sp.simplify(laplacian + S / k) == 0
    assert (-k * T.diff(r)).subs(r, R) == S * R / 3 == h * (T.subs(r, R) - T_inf)


def test_the_quarter_wave_suits_both_ends_and_has_the_typeset_time_constant(lesson):
    assert lesson.guess.subs(lesson.x, 0) == 100
    assert lesson.guess.diff(lesson.x).subs(lesson.x, lesson.L) == 0
    assert lesson.time_constant == 4 * lesson.L**2 / (sp.pi**2 * lesson.alpha)


def test_the_order_of_the_materials(lesson):
    alpha = lesson.diffusivity
    assert round(0.1**2 / alpha("copper")) == 86
    assert round(0.1**2 / alpha("wood") / 3600) == 22
    assert 900 < alpha("copper") / alpha("wood") < 1000
    assert alpha("still air") > alpha("carbon steel")


def test_heatlib_agrees_with_the_quarter_wave(lesson):
    x = np.linspace(0, 0.1, 201)
    assert_allclose(lesson.wave.at(x, t=30), lesson.quarter_wave(x, 30))


def test_the_far_ends(lesson):
    assert round(lesson.copper.at(0.1, t=60)) == 82
    assert round(lesson.wood.at(0.1, t=4 * 3600)) == 35


@pytest.mark.parametrize("t", [20, 60, 180])
def test_the_later_profiles_are_quarter_waves(lesson, t):
    x = np.linspace(0, 0.1, 21)
    wave = 4 / np.pi * (100 - lesson.quarter_wave(x, t))  # the first term of the Fourier series
    assert_allclose(100 - lesson.copper.at(x, t=t), wave, atol=0.01 * wave.max())


def test_what_came_in_is_stored(lesson):
    assert_allclose(lesson.came_in, lesson.stored, rtol=1e-8)


def test_lab_stainless_steel_keeps_up_at_18_mm(lesson):
    slower = lesson.diffusivity("copper") / lesson.diffusivity("stainless steel")
    short = 0.1 / np.sqrt(slower)
    steel = exact.solve(lesson.dipped("stainless steel", short))
    assert_allclose(steel.at(short, t=30), lesson.copper.at(0.1, t=30))
    assert round(slower, -1) == 30
    assert round(100 * short, 1) == 1.8


def test_lab_the_short_rod_takes_a_fifth_of_the_heat(lesson):
    lesson.race("stainless steel", 1.8, 60)
    labels = plt.gcf().axes[0].get_legend_handles_labels()[1]
    plt.close()
    copper, steel = (int(re.search(r"(\d+) J", label)[1]) for label in labels)
    assert copper == round(lesson.came_in)
    assert round(copper / steel) == 5


def test_lab_every_rod_follows_one_curve(lesson):
    Fo = np.array([0.05, 0.3, 1, 2])
    wood = exact.solve(lesson.dipped("wood", 0.3))
    assert_allclose(
        wood.at(0.3, t=Fo * 0.3**2 / lesson.diffusivity("wood")),
        lesson.copper.at(0.1, t=Fo * 0.1**2 / lesson.diffusivity("copper")),
    )


def test_the_processes_of_a_gas(lesson):
    R, C_v, T_1 = lesson.R, lesson.C_v, 293.15
    assert abs(lesson.c_p_air - lesson.materials["still air"][2]) < 1

    isothermal_work = quad(lambda V: -R * T_1 / V, 1, 2)[0]
    assert_allclose(isothermal_work, -R * T_1 * np.log(2))
    isobaric_work = -R * T_1 * (2 - 1)  # doubling the volume doubles T, so ΔT = T_1
    assert_allclose(C_v * T_1 - isobaric_work, lesson.C_p * T_1)
    adiabatic = solve_ivp(lambda V, T: -R * T / V / C_v, (1, 0.5), [T_1], rtol=1e-10)
    assert_allclose(adiabatic.y[0, -1], lesson.T_pumped)


def test_the_typeset_laplacians_with_angles(lesson):
    r, psi, polar, z = lesson.r, lesson.psi, lesson.vartheta, lesson.z
    T = lesson.T_cylinder
    typeset = (r * T.diff(r)).diff(r) / r + T.diff(psi, 2) / r**2 + T.diff(z, 2)
    assert sp.expand(lesson.laplacian(T, [r, psi, z], [1, r, 1]) - typeset) == 0

    T, sine = sp.Function("T")(r, polar, psi), sp.sin(polar)
    typeset = (
        (r**2 * T.diff(r)).diff(r) / r**2
        + (sine * T.diff(polar)).diff(polar) / (r**2 * sine)
        + T.diff(psi, 2) / (r * sine) ** 2
    )
    assert sp.expand(lesson.laplacian(T, [r, polar, psi], [1, r, r * sine]) - typeset) == 0


def test_a_change_of_coordinates_keeps_the_laplacian(lesson):
    assert lesson.cylindrical == 0
    assert lesson.spherical == 0


def test_quick_questions(lesson):
    longer = exact.solve(lesson.dipped("copper", 0.2))
    assert_allclose(longer.at(0.2, t=120), lesson.copper.at(0.1, t=30))

    x = lesson.x
    T = 50 - 200 * x + 1000 * x**2
    assert (T.diff(x).subs(x, sp.Rational(1, 20)), T.diff(x, 2)) == (-100, 2000)

    assert round(np.sqrt(lesson.diffusivity("brick") * 43_200), 2) == 0.14
    thick = exact.solve(lesson.dipped("brick", 0.5))
    assert (thick.at(0.5, t=43_200) - 20) / 80 < 0.03
