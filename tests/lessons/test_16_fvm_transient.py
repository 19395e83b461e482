"""The claims of lesson 16, in the order of the page."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib import AccuracyWarning, Convection, Dirichlet, Problem, exact, fvm


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_boxed_equation(lesson):
    s, theta = lesson, lesson.theta
    Sigma = s.a_W + s.a_E - s.S_P
    own = s.a_P0 - (1 - theta) * Sigma
    west = s.a_W * (theta * s.T_W + (1 - theta) * s.T_W0)
    east = s.a_E * (theta * s.T_E + (1 - theta) * s.T_E0)
    assert sp.expand(s.own_weight - own) == 0
    assert sp.expand(s.a_P - s.a_P0 - theta * Sigma) == 0
    assert sp.expand(s.surplus + s.a_P * s.T_P - (west + east + own * s.T_P0 + s.S_u)) == 0


def test_a_uniform_body_stays_so_by_our_formula_and_not_by_the_printed_one(lesson):
    s = lesson
    printed = s.a_W * (s.T_E - s.T_E0) / 2 + s.a_E * (s.T_W - s.T_W0) / 2
    printed += (s.a_P0 - s.a_W / 2 - s.a_E / 2) * s.T_P0
    data = {s.theta: sp.S.Half, s.a_W: 1, s.a_E: 1, s.a_P0: 4, s.S_u: 0, s.S_P: 0}
    data |= dict.fromkeys([s.T_W, s.T_E, s.T_W0, s.T_P0, s.T_E0], 100)
    assert sp.solve(s.surplus.subs(data), s.T_P) == [100]
    assert (printed / s.a_P).subs(data) == 60


def test_the_step_by_hand(lesson):
    table = [[0, 8, 0, 0], [8, 8, 0, 0], [8, 8, 0, 0], [8, 0, -16, 320]]
    assert_allclose(lesson.plate_table(4), 1000 * np.array(table))
    assert_allclose(lesson.quench([800] * 4, 0.5, 1, 0)[1], [800, 800, 800, 488])
    A = np.array([[-48, 8, 0, 0], [8, -56, 8, 0], [0, 8, -56, 8], [0, 0, 8, -64]])
    assert_allclose(A @ lesson.quench([800] * 4, 0.5, 1, 1)[1], [-32_000] * 3 + [-32_320])


@pytest.mark.parametrize("theta", [0, 0.5, 1])
def test_the_step_as_a_matrix_equation(lesson, theta):
    steady = fvm.assemble(lesson.plate, 4)
    A, S_u, storage = steady.A.toarray(), -steady.b, 40_000 * np.eye(4)
    old, new = lesson.quench([800, 700, 500, 100], 0.5, 1, theta)
    assert_allclose((theta * A - storage) @ new, -((1 - theta) * A + storage) @ old - S_u)


def test_the_implicit_step_in_joules(lesson):
    T = lesson.quench([800] * 4, 0.5, 1, 1)[1]
    assert_allclose(20 * (800 - T).sum(), 16 * (T[-1] - 20) * 0.5)
    printed = T.round(1)
    assert_allclose([(800 - printed).sum(), printed[-1]], [232.5, 601.4])


@pytest.mark.parametrize("theta", [0, 0.5, 1])
def test_our_quench_is_the_librarys(lesson, theta):
    run = fvm.transient(lesson.plate, 10, t_end=40, dt=0.1, scheme=theta, save="all")
    assert_allclose(run.history, lesson.quench(lesson.hot, 0.1, 400, theta))


def test_the_series_and_the_core_after_40_s(lesson):
    x = np.linspace(0, lesson.L, 101)
    assert_allclose(lesson.series(x, 2), exact.solve(lesson.plate).at(x, t=2))
    assert round(lesson.series(0, 40)) == 104
    assert abs(lesson.cooled.values - lesson.series(lesson.centres, 40)).max() < 1


def test_what_left_is_what_the_cells_lost(lesson):
    lost = lesson.rho_c * lesson.L * (lesson.cooled.values.mean() - 800)
    assert_allclose(lesson.cooled.balance().sides["right"], lost, rtol=1e-10)


def test_the_orders(lesson):
    assert abs(lesson.implicit_study.order - 1) < 0.1
    assert abs(lesson.trapezium_study.order - 2) < 0.1


def test_the_limits_for_positive_weights(lesson):
    assert sp.simplify(lesson.inner_limit - 1 / (2 * (1 - lesson.theta))) == 0
    assert sp.simplify(lesson.wall_limit - 1 / (3 * (1 - lesson.theta))) == 0
    assert_allclose(fvm.assemble(lesson.plate, 10).explicit_limit, lesson.crossing / 3)


def test_the_hot_skin_is_stable_and_not_bounded(lesson):
    assert_allclose(lesson.licked.history[1, -1], 20 + (1 - 3 * 0.45) * 780)
    assert round(lesson.licked.history[1, -1]) == -253
    assert_allclose(lesson.licked.values, 20, atol=0.1)


def test_lab_who_leaves_the_band(lesson):
    def lowest(lam, steps, theta):
        return lesson.quench(lesson.hot, lam * lesson.crossing, steps, theta).min()

    assert lowest(1.45, 3, 0.5) >= 20 > lowest(1.55, 3, 0.5)
    assert lowest(1.6, 3, 0.5) > 0 > lowest(1.65, 3, 0.5)
    assert round(lowest(3, 3, 0.5)) == -170
    assert lowest(0.45, 500, 0) >= 20


@pytest.mark.parametrize(("theta", "lam"), [(0, 1 / 3), (0.5, 2 / 3), (1, 5)])
def test_positive_weights_keep_both_starts_in_the_band(lesson, theta, lam):
    for start in (lesson.hot, lesson.hot_skin):
        levels = lesson.quench(start, lam * lesson.crossing, 50, theta)
        assert 20 - 1e-9 < levels.min() and levels.max() < 800 + 1e-9


def test_lab_a_long_implicit_step_is_100_K_out(lesson):
    dt = 5 * lesson.crossing
    missed = lesson.quench(lesson.hot, dt, 1, 1)[1] - lesson.series(lesson.centres, dt)
    assert 95 < abs(missed).max() < 110


def central_factor(nu, lam, phases):
    return (
        (lam + nu / 2) * np.exp(-1j * phases) + 1 - 2 * lam + (lam - nu / 2) * np.exp(1j * phases)
    )


def is_stable(nu, lam):
    return abs(central_factor(nu, lam, np.linspace(0, np.pi, 2001))).max() < 1 + 1e-12


def test_the_step_with_a_flow_is_that_of_the_finite_volumes(lesson):
    start = np.array([3.0, 1, 4, 1, 5])
    sides = {"left": Dirichlet(0), "right": Dirichlet(0), "initial": start}
    channel = Problem(1, conductivity=0.2, capacity=2, velocity=0.5, **sides)
    run = fvm.transient(channel, 5, dt=0.04, steps=1, scheme=0, convection="central")
    data = dict(zip([lesson.west, lesson.here, lesson.east], start[1:]))
    data |= {lesson.nu: 0.5 * 0.04 / 0.2, lesson.lam: 0.1 * 0.04 / 0.2**2}
    assert_allclose(run.values[2], float(lesson.update.subs(data)))


def test_the_region_by_hand(lesson):
    nu, lam, s = lesson.nu, lesson.lam, lesson.s
    phases = np.linspace(0, np.pi, 9)
    factor = central_factor(0.7, 0.2, phases)
    assert_allclose(factor, 1 - 0.4 * (1 - np.cos(phases)) - 0.7j * np.sin(phases))
    squared = sp.lambdify((nu, lam, s), lesson.modulus_squared)
    assert_allclose(squared(0.7, 0.2, np.sin(phases / 2) ** 2), abs(factor) ** 2)
    assert sp.expand(lesson.line - (2 * lam - nu**2 + (nu**2 - 4 * lam**2) * s)) == 0
    assert sp.expand(lesson.long_waves) == 2 * lam - nu**2
    assert sp.expand(lesson.zigzag - 2 * lam * (1 - 2 * lam)) == 0


def test_the_region_and_its_bounded_part_against_a_scan(lesson):
    for nu in np.arange(1, 21) / 16:
        for lam in np.arange(1, 21) / 32:
            assert is_stable(nu, lam) == (nu**2 <= 2 * lam <= 1) == lesson.is_inside(nu, lam)
            assert (min(lam - nu / 2, 1 - 2 * lam) >= 0) == (nu <= 2 * lam <= 1)
    across, low, high = lesson.outline
    assert_allclose([low, high], [across**2 / 2, 0.5 + 0 * across], atol=1e-3)


@pytest.mark.parametrize("Pe", [0.5, 1, 1.25, 2, 5, 8, 10])
def test_the_peclet_number_sets_the_longest_step(Pe):
    nu = min(Pe / 2, 2 / Pe)
    assert is_stable(nu, nu / Pe) and not is_stable(1.02 * nu, 1.02 * nu / Pe)
    long, zigzag = abs(central_factor(1.02 * nu, 1.02 * nu / Pe, np.array([0.01, np.pi])))
    assert (long > 1, zigzag > 1) == (Pe >= 2, Pe <= 2)


def test_the_longest_steps_in_the_fast_channel(lesson):
    limit = lesson.safe_steps.sup.subs({lesson.u: 2.5, lesson.alpha: 0.1})
    steps = [float(limit.subs(lesson.dx, width)) for width in (0.2, 0.05)]
    assert_allclose(steps, [2 * 0.1 / 2.5**2, 0.05**2 / (2 * 0.1)])
    assert_allclose([min(0.2**2 / (2 * 0.1), 0.2 / 2.5), 2.5 * steps[0]], 0.08)


def test_lab_the_two_ways_to_fail(lesson):
    def wavelength(levels):
        return 80 / abs(np.fft.rfft(levels[-1])).argmax()

    top, bottom, near = (lesson.circulate(*at) for at in [(0.6, 0.55), (0.6, 0.1), (0.8, 0.3)])
    assert len(top) <= 21 and abs(np.diff(np.sign(top[-1, 42:52]))).min() == 2
    assert round(wavelength(bottom)) == 7 and round(len(bottom), -1) == 70
    assert round(abs(central_factor(0.6, 0.1, np.linspace(0, np.pi, 181))).max(), 2) == 1.04
    assert wavelength(near) > 9 and len(near) > 5 * len(bottom) and abs(near[-1]).max() > 15


def test_lab_stable_and_not_bounded_with_a_flow(lesson):
    levels = lesson.circulate(0.6, 0.2)
    assert is_stable(0.6, 0.2) and len(levels) == 601
    assert_allclose([levels[1].min(), 0.6**2 / (2 * 0.2)], [-1, 0.9])
    assert lesson.cells_from_slug[levels[1].argmin()] == -3
    marched = lesson.central.march(lesson.slug, 600, {"nu": 0.6, "lambda": 0.2}, "periodic")
    assert_allclose(levels, marched, atol=1e-10)


def test_lab_half_the_step_saves_only_one_run(lesson):
    points = [(0.8, 0.2), (0.8, 0.1), (0.4, 0.1), (0.4, 0.05)]
    assert [len(lesson.circulate(*at)) == 601 for at in points] == [False, False, True, False]
    assert [is_stable(*at) for at in points] == [False, False, True, False]


def test_thin_cells_set_the_walls_limit(lesson):
    table = fvm.assemble(lesson.in_still_weather, edges=lesson.modern_faces).table()
    storage = np.repeat([200, 25_000], 16)
    limits = storage / np.array(table["a_P"], float)
    assert_allclose(limits[[24, 8, 15]], [98, 12.5, 8.7], rtol=0.005)
    assert round(table["a_E"][15]) == 15 and limits.argmin() == 15
    assert_allclose(lesson.limit, limits.min())
    assert round(lesson.limit) == 9


def test_the_last_day_repeats_the_one_before(lesson):
    runs = [(lesson.runs[name], lesson.q_room[name]) for name in lesson.walls]
    runs += [lesson.simulate(lesson.walls["foam + concrete"], N, 6 * N, 14) for N in (4, 8, 16)]
    for run, q in runs:
        before = [-run.heat_flow("right", t=t) for t in run.times[-2 * len(q) - 1 : -len(q) - 1]]
        assert abs(q - before).max() < 1e-3 * np.ptp(q)


def test_more_generous_choices_change_little(lesson):
    for change in lesson.changes.values():
        assert 0 < abs(change).max() < 0.1


def test_the_modern_wall_has_the_longest_memory(lesson):
    slowest = {}
    for name, layers in lesson.walls.items():
        wall, faces = lesson.build(layers, 16)
        A = fvm.assemble(wall.replace(left=Convection(25, 25)), edges=faces).A.toarray()
        storage = np.repeat([rho_c * d / 16 for d, _, rho_c in layers], 16)
        slowest[name] = abs(np.linalg.eigvals(A / storage[:, None])).min()
    assert min(slowest, key=slowest.get) == "foam + concrete"


def test_every_wall_follows_the_exact_day(lesson):
    for name, q in lesson.q_room.items():
        truth = lesson.periodic(lesson.walls[name], np.arange(96) * 900)
        assert abs(q - truth).max() < 0.015 * np.ptp(q) / 2
    assert abs(lesson.day_study.order - 2) < 0.1 and lesson.day_study.errors[-1] < 0.003


def test_the_stone_wins_by_timing(lesson):
    stone, foam = lesson.q_room["stone"], lesson.q_room["foam"]
    assert round(lesson.share["stone"], 1) == 0.2 and lesson.delay["stone"] == 10.5
    assert round(lesson.share["foam"], 1) == 1 and lesson.delay["foam"] < 0.75
    assert [round(np.ptp(q) / 2, 1) for q in (stone, foam)] == [6.0, 5.5]
    assert stone[60] < 0 < foam[60] and round(stone.mean() / foam.mean()) == 5
    _, k, rho_c = lesson.stone
    assert round(100 * np.sqrt(2 * k / rho_c / lesson.Omega)) == 15


def lag_behind_a_ramp(x, t):
    """How far the plate trails a face that has risen at 1.3 K/s for t seconds, by its series."""
    m = np.arange(200)
    kappa, alpha = (m + 0.5) * np.pi / 0.02, 1e-5
    amplitudes = 2 * (-1) ** m / (kappa * 0.02) * 1.3 / (alpha * kappa**2)
    return (amplitudes * np.cos(kappa * x) * (1 - np.exp(-alpha * kappa**2 * t))).sum()


def test_the_core_trails_the_ramp_by_26_K(lesson):
    assert_allclose([800 - lesson.heating.values[0], lag_behind_a_ramp(0, 600)], 26, atol=0.01)


def test_the_quench_goes_on_from_the_ramp(lesson):
    ours = lesson.quench(lesson.heating.values, 0.1, 400, 0.5)
    assert_allclose(lesson.continued.history, ours)
    assert_allclose(lesson.one_run.history[6000:], ours)
    assert_allclose(lesson.continued.times, np.linspace(600, 640, 401))
    assert lesson.gap < 5e-10


def test_a_restarted_clock_plays_the_ramp_again(lesson):
    assert_allclose(lesson.restarted.at(lesson.L), 72)
    excess = lesson.restarted.values[0] - lesson.continued.values[0]
    assert_allclose(excess, 52 - lag_behind_a_ramp(0.001, 40), atol=0.1)
    assert round(excess) == 28


def test_the_switch_may_be_written_either_way(lesson):
    face = Dirichlet(lambda t: 20 + 1.3 * t if t <= 600 else 20)
    run = fvm.transient(lesson.treated.replace(right=face), 10, t_end=640, dt=0.1, save="all")
    assert_allclose(run.history, lesson.one_run.history)


def test_the_missed_pulse_balances_and_half_the_step_overcounts_it(lesson):
    assert_allclose(lesson.missed.history, 20)
    assert abs(lesson.missed.balance().imbalance) < 1e-3
    with pytest.warns(AccuracyWarning, match="do not resolve"):
        halved = fvm.transient(lesson.flashed, 10, t_end=10, dt=0.25)
    assert_allclose(halved.values.mean(), 20 + 1e7 * 0.25 / 80_000)


def test_a_trapezium_must_read_inside_the_pulse(lesson):
    assert lesson.q_laser(2.2) == lesson.q_laser(2.3) == 0
    assert [lesson.q_laser(t) for t in (2.2 + 1e-9, 2.25, 2.3 - 1e-9)] == [1e7] * 3
    by_name = fvm.transient(
        lesson.flashed, 10, t_end=10, dt=0.5, save=[2.2, 2.3], scheme="crank-nicolson"
    )
    assert_allclose(lesson.caught.values, by_name.values)


def test_two_more_steps_catch_the_pulse(lesson):
    assert_allclose(lesson.caught.values.mean(), 20 + 1e7 * 0.1 / 80_000)
    assert lesson.caught.steps == lesson.missed.steps + 2
    assert np.sqrt(lesson.k / lesson.rho_c * 0.1) < lesson.L / 10


def test_quick_questions(lesson):
    end = lesson.own_weight.subs({lesson.a_W: 0, lesson.a_E: 1, lesson.S_P: 0, lesson.theta: 0})
    assert sp.solve(end.subs(lesson.a_P0, 1 / lesson.lam), lesson.lam) == [1]
    assert is_stable(0.2, 0.02) and not is_stable(0.21, 0.021)

    with_storage = [
        (a_W, a_E, S_P - 4e4, S_u + 4e4 * 800) for a_W, a_E, S_P, S_u in lesson.plate_table(4)
    ]
    steady = lesson.take_step(with_storage, 0, np.zeros(4), 1)
    assert_allclose(steady, lesson.quench([800] * 4, 0.5, 1, 1)[1])

    light, heavy = (lesson.simulate([(0.4, 1.6, rho_c)], days=25)[1] for rho_c in (2e6, 4e6))
    assert_allclose([heavy.mean(), light.mean()], 1 / (1 / 25 + 0.4 / 1.6 + 1 / 8))
    assert np.ptp(heavy) < np.ptp(light) and heavy.argmax() > light.argmax()


def test_the_scheme_cancels_most_of_the_slugs_conduction(lesson):
    assert round(lesson.circulate(0.6, 0.2)[-1].max(), 1) == 3.5
    assert round(50 / np.sqrt(4 * np.pi * 0.2 * 600), 1) == 1.3  # the heat of 5 cells at 10 K
