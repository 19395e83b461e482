"""The claims of the solutions to sheet 09, beyond what `check` confirms on the page."""

import numpy as np
import sympy as sp
from numpy.testing import assert_allclose

lam, Bi, T_inf = sp.symbols("lambda Bi T_inf")
T = sp.IndexedBase("T")


def test_the_equations_of_a_side_and_a_corner_balance_their_cells():
    """A link along a side is half as wide, and a length Δx of surface conducts k Bi."""
    own, inward, along, other = sp.symbols("own inward along other")
    gain = (inward - own) + (along - own) / 2 + (other - own) / 2 + Bi * (T_inf - own)
    side = (1 - 4 * lam - 2 * lam * Bi) * own + lam * (2 * inward + along + other)
    assert sp.expand(own + 2 * lam * gain - side - 2 * lam * Bi * T_inf) == 0

    gain = (along - own) / 2 + (other - own) / 2 + Bi * (T_inf - own)
    corner = (1 - 4 * lam - 4 * lam * Bi) * own + 2 * lam * (along + other) + 4 * lam * Bi * T_inf
    assert sp.expand(own + 4 * lam * gain - corner) == 0
    assert_allclose([1500 * 0.02 / 15, 3.6e6 * 0.02**2 / 15], [2, 96])
    for step, weights in [(6, [0.25, 0.125, 0.5]), (24, [-2, 0.5, 2])]:
        formula = corner.subs({lam: step / 96, Bi: 2})
        assert_allclose([float(formula.diff(v)) for v in (own, along, T_inf)], weights)


def test_the_corner_cools_zigzags_or_blows_up(solution):
    gentle, middling, bold = (solution.corners[step] for step in (6, 12, 24))
    assert_allclose([gentle[1], bold[1]], [420, -780])
    assert (np.diff(gentle) < 0).all()
    changes = np.diff(middling)
    assert (changes[:4] * changes[1:5] < 0).all()
    assert abs(changes[-2:]).max() < abs(changes[0]) / 10
    assert (np.diff(abs(bold[1:])) > 0).all()
    for step, stable in [(12, True), (24, False)]:
        matrix = solution.bar.step("explicit", dt=step).old.toarray()
        assert (abs(np.linalg.eigvals(matrix)).max() < 1) == stable


def test_the_split_scheme_has_the_typeset_nine_points():
    def star(j):
        return lam * T[-1, j] + (1 - 2 * lam) * T[0, j] + lam * T[1, j]

    new = lam * star(-1) + (1 - 2 * lam) * star(0) + lam * star(1)
    sides = T[-1, 0] + T[1, 0] + T[0, -1] + T[0, 1]
    diagonals = T[-1, -1] + T[1, -1] + T[-1, 1] + T[1, 1]
    typeset = (1 - 2 * lam) ** 2 * T[0, 0] + lam * (1 - 2 * lam) * sides + lam**2 * diagonals
    assert sp.expand(new - typeset) == 0
    assert sp.expand(new.xreplace(dict.fromkeys(new.atoms(sp.Indexed), 1))) == 1


def test_splitting_changes_the_factor_at_second_order_and_keeps_its_limit_in_a_block(solution):
    names = solution.after("chessboard = [")
    assert sp.expand(names.xi - (1 - names.mu_x - names.mu_y) - names.mu_x * names.mu_y) == 0
    for step, stable in [(0.5, True), (0.501, False)]:
        rod = 1 - 4 * step * np.sin(np.linspace(0, np.pi, 21) / 2) ** 2
        assert (abs(np.einsum("i,j,k", rod, rod, rod)).max() <= 1) == stable


def test_adi_follows_the_long_waves_more_closely():
    phases = np.linspace(0.02, 0.3, 15)
    mu, exact = 40 * np.sin(phases / 2) ** 2, np.exp(-20 * phases**2)
    assert (abs(((2 - mu) / (2 + mu)) ** 2 - exact) < abs(1 / (1 + mu) ** 2 - exact)).all()


def test_the_boxed_formula_for_the_half_step():
    """X and Y stand for λx δx² and λy δy²."""
    X, Y, old, star, new = sp.symbols("X Y old star new")
    first = (1 - X / 2) * star - (1 + Y / 2) * old
    second = (1 - Y / 2) * new - (1 + X / 2) * star
    (found,) = sp.solve(first - second, star)
    assert sp.expand(found - ((old + new) / 2 - Y / 4 * (new - old))) == 0


def test_the_careless_rim_costs_an_order(solution):
    x, y, t = sp.symbols("x y t")
    exact = sp.exp(-t) * sp.sin((3 * x + 4 * y) / 5)
    assert sp.simplify(exact.diff(t) - exact.diff(x, 2) - exact.diff(y, 2)) == 0
    good, careless = (
        np.array([abs(solution.final_error(step, N)).max() for N in (10, 20, 40)])
        for step in (solution.adi_step, solution.careless_step)
    )
    assert_allclose(good[:-1] / good[1:], 4, rtol=0.03)
    assert_allclose(careless[:-1] / careless[1:], 1.85, atol=0.14)
    assert careless[-1] > 1e4 * good[-1]
    assert abs(solution.with_new_rim).max(axis=1).argmax() in (1, 39)


def test_the_sealed_cube_keeps_its_heat_and_settles(solution):
    def total(values):
        return np.trapezoid(np.trapezoid(np.trapezoid(values))) * 0.01**3

    heats = [total(solution.rho_c_cube * level) for level in solution.history]
    assert_allclose(heats, 3.7e6 * 0.015**3 * 100, rtol=1e-12)
    settled = 100 * 3.7 / (3.7 + 7 * 2.4)
    assert_allclose(solution.T_end, settled)
    assert_allclose(solution.history[-1], settled, atol=1e-3)
    assert_allclose([solution.means[0], solution.means[-1]], [12.5, 18.05], atol=0.005)


def test_the_aluminium_limits_the_step_to_a_fifth_of_a_second(solution):
    weights = []
    for node in np.ndindex(4, 4, 4):
        spike = np.zeros((4, 4, 4))
        spike[node] = 1
        after = solution.sealed(spike, solution.k_cube, solution.rho_c_cube, 0.01, 0.2, 1)
        weights.append(after[node])
    assert abs(min(weights)) < 1e-12
    assert not solution.steel.flat[np.argmin(weights)]
