"""The claims of the solutions to sheet 12, beyond what `check` confirms on the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

nu, phase, z = sp.symbols("nu phase z", real=True)
PARABOLAS = [z * (z + 1) / 2, -z * (z + 2), (z + 1) * (z + 2) / 2]
WEIGHTS = [parabola.subs(z, -nu) for parabola in PARABOLAS]
XI = sum(weight * sp.exp(sp.I * m * phase) for weight, m in zip(WEIGHTS, [-2, -1, 0]))


def vanishes(formula):
    return sp.expand(formula.rewrite(sp.exp)) == 0


def test_the_weights_are_lagrange_s_parabolas_at_the_foot(solution):
    assert sp.Matrix([[p.subs(z, m) for m in (-2, -1, 0)] for p in PARABOLAS]) == sp.eye(3)
    for typed, weight in zip(solution.weights, WEIGHTS, strict=True):
        assert vanishes(typed.subs(solution.nu, nu) - weight)
    assert vanishes(sum(WEIGHTS) - 1)


def test_each_step_towards_the_modulus():
    mu, drop, sine = 1 - nu, 1 - sp.cos(phase), sp.sin(phase)
    for weight, in_mu in zip(WEIGHTS, [(mu**2 - mu) / 2, 1 - mu**2, (mu**2 + mu) / 2]):
        assert vanishes(weight - in_mu)
    assert vanishes(XI - sp.exp(-sp.I * phase) * (1 - mu**2 * drop + sp.I * mu * sine))
    assert vanishes(sine**2 - 2 * drop + drop**2)
    for line in [
        1 - 2 * mu**2 * drop + mu**4 * drop**2 + mu**2 * sine**2,
        1 - mu**2 * (1 - mu**2) * drop**2,
        1 - nu * (2 - nu) * (1 - nu) ** 2 * drop**2,
    ]:
        assert vanishes(XI * sp.conjugate(XI) - line)


def test_the_short_wave_is_a_quarter_too_fast():
    assert [8 * weight.subs(nu, sp.S.Half) for weight in WEIGHTS] == [-1, 6, 3]
    xi = complex(XI.subs({nu: sp.S.Half, phase: sp.pi / 2}))
    assert xi == 0.5 - 0.75j
    assert_allclose([np.angle(xi), -np.angle(xi) / (np.pi / 4)], [-0.983, 1.25], rtol=2e-3)


def test_the_wiggles_are_on_opposite_sides(solution):
    ahead, behind = solution.pulses["Beam–Warming"], solution.pulses["Lax–Wendroff"]
    assert behind.argmin() < 50 < ahead.argmin()
    assert max(ahead.min(), behind.min()) < -1


def test_the_working_for_the_grids():
    c, ell, P = sp.symbols("c ell P", positive=True)
    kappa, dx, t, half = 2 * sp.pi / ell, ell / P, 10 * ell / c, sp.S.Half
    assert c * dx * (1 - half) / 2 * kappa**2 * t == 10 * sp.pi**2 / P
    assert c * dx**2 * (1 - half**2) / 6 * kappa**2 * t / ell == 5 * sp.pi**2 / P**2
    top, bottom, P_lax_wendroff = 10 * np.pi**2, -np.log(0.95), np.pi * np.sqrt(500)
    found = [top / 50, np.exp(-top / 50), top, bottom, top / bottom, P_lax_wendroff]
    assert_allclose(found, [1.974, 0.139, 98.70, 0.05129, 1924, 70.2], rtol=1e-3)
    assert round((top / bottom / P_lax_wendroff) ** 2, -1) == 750


def test_the_runs_bear_out_the_modified_equations(solution):
    def factor(wave):
        """What has multiplied the sine."""
        return 2j * np.fft.rfft(wave)[1] / len(wave)

    assert_allclose(abs(factor(solution.waves["upwind"])), 0.139, rtol=0.005)
    assert_allclose(np.angle(factor(solution.waves["Lax–Wendroff"])) / (2 * np.pi), 0.01, rtol=0.01)


def test_the_echo_is_of_first_order(solution):
    echoes = np.array(list(solution.echoes.values()))
    assert_allclose(echoes[:-1] / echoes[1:], 2, rtol=0.1)
    assert_allclose(solution.echoes[100], 0.015, rtol=0.05)
    assert abs(solution.open_string(solution.hump(100), 1, 225)).max() < 1e-12


def test_a_hump_half_as_wide_echoes_twice_as_much(solution):
    narrow = solution.hump(200) ** 4
    echo = abs(solution.open_string(narrow, 0.5, 900)).max() / 0.5
    assert_allclose(echo / solution.echoes[200], 2, rtol=0.15)


def test_after_a_second_half_the_hump_is_back_upside_down(solution):
    hump = solution.hump(100)
    assert_allclose(solution.open_string(hump, 0.5, 200), -hump / 2, rtol=0, atol=0.02)


def test_unlimited_slopes_give_lax_wendroff():
    west, here, east = sp.symbols("west here east")
    bend = west - 2 * here + east
    scheme = here - nu * (here - west) - nu * (1 - nu) / 2 * ((east - here) - (here - west))
    assert vanishes(scheme - (here - nu / 2 * (east - west) + nu**2 / 2 * bend))


def test_the_limited_pulse_is_bounded_sharp_and_keeps_its_heat(solution):
    laps, square = solution.laps, solution.square
    upwind, wendroff = (
        solution.schemes[name].march(square, 200, {solution.nu: 0.5}, ends="periodic")[-1]
        for name in ("upwind", "Lax–Wendroff")
    )
    assert_allclose([laps["upwind"], laps["Lax–Wendroff"]], [upwind, wendroff], atol=1e-9)
    assert 0 <= laps["minmod"].min() and laps["minmod"].max() <= 10
    assert min(laps, key=lambda name: abs(laps[name] - square).mean()) == "minmod"
    assert abs(np.diff(laps["minmod"])).max() > abs(np.diff(upwind)).max()
    assert_allclose(laps["minmod"].sum(), square.sum())


@pytest.mark.parametrize("nu", [0.05, 0.5, 0.9, 1])
def test_each_limited_value_is_an_average_of_two_old_ones(solution, nu):
    old = np.random.default_rng(0).normal(size=200).cumsum()
    C = (old - solution.limited(old, nu, 1)) / (old - np.roll(old, 1))
    spread = nu * (1 - nu) / 2
    assert abs(C - nu).max() <= spread + 1e-9
    assert 0 <= nu - spread and nu + spread <= 1
