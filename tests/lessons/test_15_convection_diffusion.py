"""The claims of lesson 15, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import Dirichlet, Insulated, exact, fvm
from heatlib.labs import show_warnings

SCHEMES = ["central", "upwind", "hybrid", "exponential", "power-law"]


def rows(lesson, u, N, scheme, **changes):
    """The library's table for the channel, in the lesson's columns."""
    with show_warnings():
        table = fvm.assemble(lesson.channel(u).replace(**changes), N, convection=scheme).table()
    return np.transpose([table[name] for name in ("a_W", "a_E", "S_P", "S_u", "a_P")])


def values(lesson, u, N, scheme):
    with show_warnings():
        return fvm.steady(lesson.channel(u), N, convection=scheme).values


def assert_rows(lesson, balances, typeset):
    """Each typeset row is the balance of its cell, and has a_P = a_W + a_E − S_P."""
    for balance, (a_W, a_E, S_P, S_u, a_P) in zip(balances, typeset, strict=True):
        equation = a_W * lesson.phi_W + a_E * lesson.phi_E + S_u - a_P * lesson.phi_P
        assert sp.expand(balance - equation) == 0 == sp.expand(a_W + a_E - S_P - a_P)


def numbers(lesson, typeset):
    """The typeset rows, at F = 0.3, D = 0.7, ϕ_0 = 2 and ϕ_L = 5."""
    data = {lesson.F: 0.3, lesson.D: 0.7, lesson.phi_0: 2, lesson.phi_L: 5}
    return np.array(sp.Matrix(typeset).subs(data), dtype=float)


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_exact_solution(lesson):
    typeset = (sp.exp(lesson.Pe_L * lesson.s) - 1) / (sp.exp(lesson.Pe_L) - 1)
    assert sp.simplify(lesson.fraction - typeset) == 0
    for u in (0.1, 2.5, -2.5):
        truth = exact.solve(lesson.channel(u)).at(lesson.along)
        assert_allclose(lesson.phi_exact(lesson.along, u), truth, atol=1e-12)


def test_the_central_table(lesson):
    F, D = lesson.F, lesson.D
    typeset = [
        (0, D - F / 2, -(2 * D + F), (2 * D + F) * lesson.phi_0, 3 * D + F / 2),
        (D + F / 2, D - F / 2, 0, 0, 2 * D),
        (D + F / 2, 0, -(2 * D - F), (2 * D - F) * lesson.phi_L, 3 * D - F / 2),
    ]
    balances = [lesson.central_first, lesson.central_balance, lesson.central_last]
    assert_rows(lesson, balances, typeset)
    assert_allclose(lesson.central_table(3, 0.3, 0.7, 2, 5), numbers(lesson, typeset))


def test_case_1_has_the_typeset_matrix_and_the_courses_values(lesson):
    A = np.diag([-1.55, -1, -1, -1, -1.45]) + 0.55 * np.eye(5, k=-1) + 0.45 * np.eye(5, k=1)
    assert_allclose(lesson.slow_system.A.toarray(), A)
    assert_allclose(lesson.slow_system.b, [-1.1, 0, 0, 0, 0])
    assert_allclose(lesson.phi_slow, [0.9421, 0.8006, 0.6276, 0.4163, 0.1579], atol=5e-5)
    assert_allclose(lesson.phi_slow, lesson.slow_system.solve())
    assert_allclose(lesson.phi_slow, lesson.phi_exact(np.arange(0.1, 1, 0.2), 0.1), rtol=0.05)


def test_case_2_has_the_courses_values_and_breaks_the_rules(lesson):
    assert_allclose(lesson.phi_fast, [1.0356, 0.8694, 1.2573, 0.3521, 2.4644], atol=5e-5)
    assert_allclose(lesson.phi_fast, lesson.fast_system.solve())
    assert lesson.fast_system.audit().broken == {1: [], 2: [1, 2, 3, 4], 3: [5], 4: [5]}
    assert round(100 * (1 - lesson.phi_fast[1] / lesson.phi_exact(0.3, 2.5)), 2) == 13.06


def test_on_paper_a_cell_leaves_the_range_of_its_neighbours(lesson):
    for west, east, expected in [(100, 200, 50), (200, 100, 250)]:
        data = {lesson.F: 4, lesson.D: 1, lesson.phi_W: west, lesson.phi_E: east}
        assert sp.solve(lesson.central_balance.subs(data), lesson.phi_P) == [expected]


def test_the_factor_from_cell_to_cell(lesson):
    Pe, r = lesson.Pe, lesson.r
    powers = {lesson.phi_W: 1, lesson.phi_P: r, lesson.phi_E: r**2}
    assert sp.expand(lesson.central_balance.subs(powers) - lesson.quadratic) == 0
    factor = (2 + Pe) / (2 - Pe)
    assert {sp.cancel(root) for root in lesson.roots} == {1, sp.cancel(factor)}
    assert {root.subs(Pe, 5) for root in lesson.roots} == {1, sp.Rational(-7, 3)}
    steps = np.diff(lesson.phi_fast)
    assert_allclose(steps[1:] / steps[:-1], -7 / 3)
    assert_allclose([float(factor.subs(Pe, 0.2)), np.exp(0.2)], [1.222, 1.221], atol=5e-4)
    assert round(np.exp(5)) == 148


def test_case_3_has_the_courses_values_and_keeps_the_rules(lesson):
    system = fvm.assemble(lesson.channel(2.5), 20, convection="central")
    assert_allclose(lesson.phi_fine[-4:], [0.9954, 0.9800, 0.9135, 0.6250], atol=5e-5)
    assert_allclose(lesson.phi_fine, system.solve())
    assert system.audit().passed
    assert round(2 * 1.4e-7 / 1e-6, 1) == 0.3  # water's cells, in micrometres


def test_the_upwind_table(lesson):
    F, D, phi_P = lesson.F, lesson.D, lesson.phi_P
    typeset = [
        (0, D, -(2 * D + F), (2 * D + F) * lesson.phi_0, 3 * D + F),
        (D + F, D, 0, 0, 2 * D + F),
        (D + F, 0, -2 * D, 2 * D * lesson.phi_L, 3 * D + F),
    ]
    outlet = F * phi_P - 2 * D * (lesson.phi_L - phi_P)
    first = lesson.inlet - lesson.upwind_flux(phi_P, lesson.phi_E)
    last = lesson.upwind_flux(lesson.phi_W, phi_P) - outlet
    assert_rows(lesson, [first, lesson.upwind_balance, last], typeset)
    assert_allclose(lesson.upwind_table(3, 0.3, 0.7, 2, 5), numbers(lesson, typeset))


@pytest.mark.parametrize(
    ("u", "upwind", "printed"),
    [
        (0.1, [0.9337, 0.7879, 0.6130, 0.4031, 0.1512], [0.9348, 0.7914, 0.6194, 0.4129, 0.1652]),
        (2.5, [0.9998, 0.9987, 0.9921, 0.9524, 0.7143], [1.0008, 1.0066, 1.0413, 1.2496, 2.4992]),
    ],
)
def test_upwind_and_the_printed_outlet(lesson, u, upwind, printed):
    assert_allclose(lesson.phi_upwind[u], values(lesson, u, 5, "upwind"))
    assert_allclose(lesson.phi_upwind[u], upwind, atol=5e-5)
    F, D = u, 0.5
    table = lesson.upwind_table(5, F, D, 1, 0)
    table[-1] = (D + F, 0, F - 2 * D, 0, 3 * D)
    assert_allclose(lesson.solve_table(table), printed, atol=5e-5)


def test_on_paper_the_flow_reversed(lesson):
    ends = {"conductivity": 0.4, "left": Dirichlet(2), "right": Dirichlet(3)}
    table = rows(lesson, -1, 5, "upwind", **ends)
    assert_allclose(table[[0, -1]], [[0, 3, -4, 4 * 2, 7], [2, 0, -5, 5 * 3, 7]])


def test_upwind_is_central_with_more_diffusion(lesson):
    F, D, pair = lesson.F, lesson.D, (lesson.phi_P, lesson.phi_E)
    raised = lesson.central_flux(*pair).subs(D, D + F / 2)
    assert sp.expand(raised - lesson.upwind_flux(*pair)) == 0


def test_an_open_outlet_adds_nothing(lesson):
    assert_allclose(rows(lesson, 2.5, 5, "upwind", right=Insulated())[-1], [3, 0, 0, 0, 3])


def test_three_fluxes_differ_only_in_a_weight_that_depends_on_pe(lesson):
    F, D, Pe, phi_P, phi_E = lesson.F, lesson.D, lesson.Pe, lesson.phi_P, lesson.phi_E
    assert not lesson.J_exponential.has(lesson.s)
    typeset = {
        "central": (lesson.central_flux(phi_P, phi_E), 1 - Pe / 2),
        "upwind": (lesson.upwind_flux(phi_P, phi_E), sp.S.One),
        "exponential": (lesson.J_exponential, Pe / (sp.exp(Pe) - 1)),
    }
    for scheme, (J, weight) in typeset.items():
        assert sp.simplify((J - F * phi_P - D * weight * (phi_P - phi_E)).subs(F, Pe * D)) == 0
        assert_allclose(lesson.peclet_weight(scheme, 3), float(weight.subs(Pe, 3)))
    assert lesson.true_weight.free_symbols == {Pe}
    assert sp.limit(lesson.true_weight, Pe, sp.oo) == 0


@pytest.mark.parametrize("scheme", SCHEMES)
def test_our_weights_and_rows_are_the_librarys(lesson, scheme):
    peclets = [0, 1e-6, *np.linspace(-12, 12, 2400)]
    ours = [lesson.peclet_weight(scheme, Pe) for Pe in peclets]
    assert_allclose(ours, fvm.peclet_weight(scheme, peclets), atol=1e-12)
    assert (min(ours) < 0) == (scheme == "central")
    for u in (0.1, -0.1, 1.5, 2.5, -2.5):
        table = lesson.scheme_table(scheme, 5, u, 0.5, 1, 3)
        assert_allclose(table, rows(lesson, u, 5, scheme, right=Dirichlet(3)), atol=1e-12)


def test_unequal_mass_flows_add_their_difference_to_the_centre(lesson):
    F_w, F_e, weighted_w, weighted_e = sp.symbols("F_w F_e DA_w DA_e")
    W, P, E = lesson.phi_W, lesson.phi_P, lesson.phi_E
    J_w = lesson.upwind_flux(W, P).subs({lesson.F: F_w, lesson.D: weighted_w})
    J_e = lesson.upwind_flux(P, E).subs({lesson.F: F_e, lesson.D: weighted_e})
    a_W, a_E = weighted_w + F_w, weighted_e
    assert sp.expand(J_w - J_e - a_W * W - a_E * E + (a_W + a_E + F_e - F_w) * P) == 0


def test_hybrid_is_central_and_then_upwind_without_diffusion(lesson):
    assert_allclose(rows(lesson, 2.5, 20, "hybrid"), lesson.fine_table)
    fast = rows(lesson, 2.5, 5, "hybrid")
    assert_allclose(fast[[0, 2, 4], :3], [[0, 0, -3.5], [2.5, 0, 0], [2.5, 0, 0]])
    assert_allclose(rows(lesson, 2.5, 5, "upwind")[2, :2], [3, 0.5])


def test_five_cells_of_the_power_law_are_within_one_per_cent(lesson):
    truth = lesson.phi_exact(np.arange(0.1, 1, 0.2), 2.5)
    assert_allclose(values(lesson, 2.5, 5, "power-law"), truth, rtol=0.01)


@pytest.mark.parametrize("u", [2.5, -2.5])
def test_the_exponential_scheme_is_exact_on_any_grid(lesson, u):
    run = fvm.steady(lesson.channel(u), edges=lesson.uneven, convection="exponential")
    assert_allclose(run.values, lesson.phi_exact(run.coords[0], u), rtol=0, atol=1e-12)


@pytest.mark.parametrize(("scheme", "order"), [("upwind", 1), ("central", 2), ("power-law", 2)])
def test_the_orders(lesson, scheme, order):
    assert abs(lesson.studies[scheme].order - order) < 0.06


def test_lab_central_overshoots_as_soon_as_pe_passes_two(lesson):
    for u, N in [(2.0, 10), (4.0, 20)]:
        assert_allclose(values(lesson, u, N, "central"), 1, rtol=0, atol=1e-12)
    assert round(values(lesson, 2.1, 10, "central")[-1], 2) == 1.05
    assert all(values(lesson, 4.0, N, "central").max() > 1.01 for N in range(3, 20))


def test_lab_central_wins_in_a_slow_flow_and_loses_in_a_fast_one(lesson):
    def worst(scheme, u):
        with show_warnings():
            return abs(lesson.channel_error(10, scheme, u)).max()

    assert worst("central", 0.5) < worst("upwind", 0.5)
    assert worst("central", 5) > 5 * worst("upwind", 5)


def test_lab_the_wiggles_fade_upstream_from_the_outlet(lesson):
    wiggles = abs(np.diff(values(lesson, -4.0, 10, "central")))
    assert (np.diff(wiggles) < 0).all()


def band(lesson, degrees, N):
    return lesson.band(lesson.streams(degrees, N, "upwind").values[N // 2])


def test_lab_the_smearing_is_worst_at_45_degrees(lesson):
    for N, angles in [(20, range(0, 46, 5)), (80, (0, 15, 30, 45))]:
        bands = [band(lesson, degrees, N) for degrees in angles]
        assert bands[0] < 1e-5 and bands == sorted(bands)
    phi = lesson.streams(45, 20, "upwind").values
    assert_allclose(phi[1:, 1:], (phi[:-1, 1:] + phi[1:, :-1]) / 2, atol=1e-6)


@pytest.mark.parametrize(("degrees", "N"), [(30, 20), (40, 80)])
def test_lab_the_four_bounded_schemes_agree(lesson, degrees, N):
    upwind = lesson.streams(degrees, N, "upwind")
    for scheme in lesson.bounded:
        assert_allclose(lesson.streams(degrees, N, scheme).values, upwind.values, atol=1e-5)
    assert fvm.assemble(upwind.problem, N, convection="upwind").audit().passed


def test_lab_halving_the_band_takes_sixteen_times_the_cells(lesson):
    assert abs(band(lesson, 30, 20) / band(lesson, 30, 80) - 2) < 0.1


def test_only_the_fourth_and_fifth_powers_fit(lesson):
    assert [K for K, gap in lesson.misfit.items() if gap < 0.02] == [4, 5]


def test_the_false_diffusivity(lesson):
    sin, cos = sp.sin(lesson.gamma), sp.cos(lesson.gamma)
    share = lesson.alpha_false / (lesson.U * lesson.dx)
    assert sp.simplify(share - sin * cos * (sin + cos) / 2) == 0
    shares = sp.lambdify(lesson.gamma, share)(np.radians(np.arange(91)))
    assert shares[0] == 0 and shares.argmax() == 45 and round(shares.max(), 2) == 0.35


def test_false_diffusion_predicts_the_cut_better_on_a_finer_grid(lesson):
    coarse, fine = (abs(lesson.cuts[N] - lesson.predicted_cut(40, N)).max() for N in (20, 80))
    assert fine < 0.03 < coarse


def test_quick_is_the_parabola_through_three_centres(lesson):
    W, P, E = lesson.phi_W, lesson.phi_P, lesson.phi_E
    parabola = sp.interpolate([(-1, W), (0, P), (1, E)], lesson.x)
    assert sp.expand(parabola.subs(lesson.x, sp.S.Half) - (6 * P + 3 * E - W) / 8) == 0


def test_quick_questions(lesson):
    Pe = 2 * 1e-3 / 2e-5
    assert_allclose([Pe, 2 / Pe, 1 + Pe / 2], [100, 0.02, 51])
    for scheme, pair in [("upwind", [1, 4]), ("hybrid", [0, 3]), ("power-law", [0.168, 3.168])]:
        assert_allclose(lesson.scheme_table(scheme, 3, -3, 1, 1, 0)[1, :2], pair, atol=5e-4)
    F, D, phi = 2.5, 0.5, lesson.phi_fast
    assert_allclose(F - 2 * D * (phi[0] - 1), 2 * D * phi[-1])
