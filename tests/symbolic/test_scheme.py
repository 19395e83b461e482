import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib.errors import StabilityWarning
from heatlib.symbolic import Scheme, dt, dx, i, j, n, u, x

lam, alpha = sp.symbols("lambda alpha", positive=True)
nu = sp.Symbol("nu", real=True)
step = u[n + 1, i] - u[n, i]


def d2(m, at=i):
    return u[m, at - 1] - 2 * u[m, at] + u[m, at + 1]


FTCS = Scheme(sp.Eq(u[n + 1, i], u[n, i] + lam * d2(n)))
NICOLSON = Scheme(step - lam * (d2(n) + d2(n + 1)) / 2)
UPWIND = Scheme(step + nu * (u[n, i] - u[n, i - 1]))
LEAPFROG = Scheme(u[n + 1, i] - u[n - 1, i] + nu * (u[n, i + 1] - u[n, i - 1]))
WAVE = Scheme(step - u[n, i] + u[n - 1, i] - nu**2 * d2(n))
WIDE = Scheme(step - lam * (d2(n) - (d2(n, i - 1) - 2 * d2(n) + d2(n, i + 1)) / 12))
X = np.linspace(0, 1, 11)
SINE = np.sin(np.pi * X)


@pytest.mark.parametrize(
    ("equation", "explicit", "levels"),
    [
        (step + lam * (u[n, i] - u[n, i - 1]), True, 2),
        (step + lam * (u[n, i + 1] - u[n + 1, i - 1]), False, 2),
        (
            u[n + 1, i] - 2 * (1 - lam) * u[n, i] - lam * (u[n, i + 1] - u[n, i - 1]) + u[n - 1, i],
            True,
            3,
        ),
        (u[n + 1, i] - 2 * u[n, i] + u[n + 1, i - 1], False, 2),
        (u[n + 1, i] - u[n - 1, i] + lam * (u[n, i + 1] - u[n, i - 1]), True, 3),
        (u[n, i] - u[n - 1, i] - lam * d2(n), False, 2),
        (step + lam * (u[n + 1, i + 1] + 1) - lam * u[n + 1, i + 1], True, 2),
    ],
)
def test_explicit_or_implicit(equation, explicit, levels):
    assert (Scheme(equation).explicit, Scheme(equation).levels) == (explicit, levels)


def test_the_reader_may_use_symbols_of_their_own():
    T, (m, k, step_t) = sp.IndexedBase("T"), sp.symbols("m k dt")
    scheme = Scheme((T[m + 1, k] - T[m, k]) / step_t + T[m, k] - T[m, k - 1])
    assert scheme.weights == {(1, 0): 1 / dt, (0, 0): 1 - 1 / dt, (0, -1): -1}
    assert scheme.stable_range(step_t) == sp.Interval.Lopen(0, 1)
    assert "{T}_{k - 1}^{m}" in scheme._repr_latex_()


@pytest.mark.parametrize(
    ("equation", "error", "message"),
    [
        ("u[n+1,i] - u[n,i]", TypeError, "quotes"),
        (u[n + 1, i] == u[n, i], TypeError, "sp.Eq"),
        (lam, ValueError, "one unknown"),
        (step + u[n, i] * u[n, i - 1], ValueError, "not linear"),
        (step + abs(u[n, i]), ValueError, "not linear"),
        (step + i * d2(n), ValueError, "depends on i"),
        (step + u[n, i + sp.S.Half], ValueError, "whole offsets"),
        (step + u[n, i, j], ValueError, "one unknown"),
        (step + sp.IndexedBase("S")[n, i], ValueError, "one unknown"),
        (u[i + 1, j] - u[i, j], ValueError, "which of the indices i, j is time"),
        (step - u, ValueError, "depends on u"),
        (step + sp.Piecewise((1, u[n, i] > 0), (0, True)), ValueError, "Piecewise"),
        (step + sp.Piecewise((nu, nu > 0), (0, True)) * d2(n), ValueError, "Piecewise"),
        (d2(n), ValueError, "1 time level"),
        (step + sp.I * d2(n), ValueError, "complex"),
        (step + lam * u[n, i - 1] - sp.Symbol("lambda") * u[n, i], ValueError, "one name"),
    ],
)
def test_what_is_not_a_scheme_is_refused(equation, error, message):
    with pytest.raises(error, match=message):
        Scheme(equation)


@pytest.mark.parametrize("shift", [-2, 0, 1])
def test_a_sine_decays_by_the_printed_factor(shift):
    s = np.sin(np.pi * 0.1 / 2) ** 2
    for scheme, factor in [(FTCS, 1 - 1.6 * s), (NICOLSON, (1 - 0.8 * s) / (1 + 0.8 * s))]:
        moved = Scheme(scheme.equation.subs({i: i + shift, n: n + shift}))
        run = moved.march(SINE + 1 + X, steps=20, values={lam: 0.4}, ends=(1, 2))
        assert_allclose(run, np.outer(factor ** np.arange(21), SINE) + 1 + X)


def test_crank_nicolson_ringing_and_whole_numbers():
    start = np.full(21, 50)
    assert NICOLSON.march(start, 1, {lam: 10}, (0, 0))[1, 1] == pytest.approx(-14.187, abs=1e-3)
    assert (start == 50).all()


def test_units_do_not_matter():
    scheme = Scheme(step / dt - alpha * d2(n + 1) / dx**2)
    tiny = scheme.march(SINE, 5, {alpha: 1e-14, dx: 1e-6, dt: 40}, (0, 0))
    huge = scheme.march(SINE, 5, {alpha: 1, dx: 1e10, dt: 4e19}, (0, 0))
    assert_allclose(
        [tiny[-1], huge[-1]], [SINE / (1 + 1.6 * np.sin(np.pi / 20) ** 2) ** 5] * 2, atol=1e-14
    )


def test_a_source_and_ends_that_move():
    times = 0.004 * np.arange(9)  # u = 5t + x² solves u_t = u_xx + 3
    scheme = Scheme(step / dt - d2(n + 1) / dx**2 - 3)
    run = scheme.march(X**2, 8, {dt: 0.004, dx: 0.1}, (5 * times, 5 * times + 1))
    assert_allclose(run, 5 * times[:, None] + X**2)


def test_periodic_ends_and_an_outlet():
    start = np.arange(7.0)
    assert_allclose(UPWIND.march(start, 3, {nu: 1}, "Periodic")[-1], np.roll(start, 3))
    assert_allclose(UPWIND.march(start, 2, {nu: 1}, (0, None))[-1], [0, 0, 0, 1, 2, 3, 4])
    mode = np.exp(2j * np.pi * np.arange(7) / 7)
    implicit = Scheme(step + nu * (u[n + 1, i + 1] - u[n + 1, i - 1]) / 2)
    run = implicit.march(mode.real, 4, {nu: 3}, "periodic")
    assert_allclose(run[-1], (mode / (1 + 3j * mode[1].imag) ** 4).real)


@pytest.mark.parametrize("shift", [0, 1])
def test_implicit_upwind_takes_its_data_from_the_inlet(shift):
    scheme = Scheme((step + nu * (u[n + 1, i] - u[n + 1, i - 1])).subs(i, i + shift))
    assert_allclose(scheme.march([0] * 5, 1, {nu: 1}, (16, None))[1], [16, 16 / 2, 4, 2, 1])


def test_a_wide_stencil_needs_a_rule():
    with pytest.raises(ValueError, match="ghosts="):
        WIDE.march(SINE, 5, {lam: 0.2}, (0, 0))
    s = np.sin(np.pi / 20) ** 2
    run = WIDE.march(SINE + 2, 5, {lam: 0.2}, (2, 2), ghosts="odd")
    assert_allclose(run[-1], 2 + SINE * (1 - 0.8 * s * (1 + s / 3)) ** 5)
    run = WIDE.march([12, 0, 0, 0, 0, 0], 1, {lam: 0.25}, (12, 0), ghosts="constant")
    assert_allclose(run[1], [12, (16 - 1) / 4, -1 / 4, 0, 0, 0])


def test_the_wave_start_up_is_eq_3_75():
    f, g = SINE**3, np.sin(2 * np.pi * X) + 1
    run = WAVE.march(f, 2, {nu: 0.5, dt: 0.05}, (0, 0), velocity=g)
    first = 0.75 * f[1:-1] + 0.125 * (f[:-2] + f[2:]) + 0.05 * g[1:-1]
    assert_allclose(run[1, 1:-1], first)
    assert_allclose(WAVE.march(f, 2, {nu: 0.5}, (0, 0), second=run[1]), run)
    still = WAVE.march(SINE, 10, {nu: 1}, (0, 0), velocity=0)  # exact at ν = 1
    assert_allclose(still, np.outer(np.cos(np.pi * X), SINE), atol=1e-13)


def test_the_start_up_suits_an_implicit_damped_wave():
    swing, rate = (step - u[n, i] + u[n - 1, i]) / dt**2, (u[n + 1, i] - u[n - 1, i]) / (2 * dt)
    scheme = Scheme(swing + 2 * rate - (d2(n + 1) + d2(n - 1)) / (2 * dx**2))
    omega, errors = np.sqrt(np.pi**2 - 1), []
    for N in (20, 40):
        shape = np.sin(np.pi * np.linspace(0, 1, N + 1))
        run = scheme.march(0 * shape, N, {dt: 1 / N, dx: 1 / N}, (0, 0), velocity=omega * shape)
        errors.append(abs(run[-1] - np.exp(-1) * np.sin(omega) * shape).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.05)


def test_a_starter_takes_the_first_step():
    start = np.arange(6.0) ** 2
    run = LEAPFROG.march(start, 4, {nu: 1}, "periodic", starter=UPWIND)
    assert_allclose(run, [np.roll(start, k) for k in range(5)])
    assert LEAPFROG.march(start, 0, {nu: 1}, "periodic", starter=UPWIND).shape == (1, 6)


def test_an_unstable_run_warns_and_then_runs():
    zigzag = (-1.0) ** np.arange(8)
    assert_allclose(FTCS.march(zigzag, 2, {lam: 0.5}, "periodic")[-1], zigzag)
    with pytest.warns(StabilityWarning, match="reaches 1.4 at phase 1.00π"):
        run = FTCS.march(zigzag, 3000, {lam: 0.6}, "periodic")
    assert_allclose(run[10], 1.4**10 * zigzag)


@pytest.mark.parametrize(
    ("scheme", "changes", "error", "message"),
    [
        (FTCS, {"values": None}, ValueError, "no number for lambda"),
        (FTCS, {"values": {lam: -1}}, ValueError, "outside"),
        (FTCS, {"values": {lam: "0.4"}}, TypeError, "quotes"),
        (FTCS, {"values": {lam: np.nan}}, ValueError, "finite"),
        (FTCS, {"values": 0.4}, TypeError, "dictionary"),
        (FTCS, {"values": {lam: 2 * lam}}, ValueError, "by itself"),
        (FTCS, {"ends": None}, TypeError, "pair"),
        (FTCS, {"values": {lam: x}}, ValueError, "depends on x"),
        (FTCS, {"values": {lam: u[n, i]}}, ValueError, "depends on u"),
        (FTCS, {"values": {lam: sp.Function("k")(1)}}, ValueError, "no number for k"),
        (Scheme(step - sp.sqrt(-nu) * d2(n)), {}, ValueError, "complex"),
        (FTCS, {"ends": {0: 1, 10: 2}}, TypeError, "pair"),
        (FTCS, {"ends": {5, 2}}, TypeError, "pair"),
        (FTCS, {"ends": "cyclic"}, ValueError, "periodic"),
        (FTCS, {"ends": (0, None)}, ValueError, "beyond an end"),
        (FTCS, {"ends": (0, [1, 2])}, ValueError, "shape"),
        (FTCS, {"initial": [[1, 2, 3]]}, ValueError, "one row"),
        (FTCS, {"steps": 2.5}, ValueError, "whole"),
        (FTCS, {"steps": 10**9}, ValueError, "several runs"),
        (FTCS, {"velocity": 0}, ValueError, "three levels"),
        (WAVE, {}, ValueError, "exactly one start"),
        (WAVE, {"velocity": 0, "second": SINE}, ValueError, "exactly one start"),
        (WAVE, {"velocity": SINE}, ValueError, "no number for dt"),
        (WAVE, {"starter": WAVE}, TypeError, "two-level"),
        (LEAPFROG, {"velocity": 0}, ValueError, "starter="),
        (Scheme(u[n + 1, i, j] - u[n, i, j]), {}, ValueError, "1D"),
        (
            Scheme(u[n + 1, i] - u[n + 1, i - 1] - u[n, i]),
            {"ends": "periodic"},
            ValueError,
            "singular",
        ),
        (Scheme((nu - 0.5) * u[n + 1, i] - u[n, i]), {}, ValueError, "newest time level"),
    ],
)
def test_march_refuses_what_it_cannot_do_right(scheme, changes, error, message):
    usual = {"initial": SINE, "steps": 3, "values": {lam: 0.4, nu: 0.5}, "ends": (0, 0)}
    with pytest.raises(error, match=message):
        scheme.march(**usual | changes)


def test_a_value_may_remove_the_oldest_level():
    du_fort = Scheme(u[n + 1, i] - u[n - 1, i] - 2 * lam * (d2(n) - step + u[n, i] - u[n - 1, i]))
    run = du_fort.march(SINE, 6, {lam: 0.5}, (0, 0), starter=FTCS)  # it is then the explicit scheme
    assert_allclose(run[-1], np.cos(np.pi / 10) ** 6 * SINE, atol=1e-14)
    assert_allclose(du_fort.amplification_at(1, {lam: 0.5}), [np.cos(1), 0], atol=1e-14)
    assert du_fort.amplification({lam: 0.5})[1] == 0


def test_molecules():
    ax = FTCS.plot()
    assert {text.get_position(): text.get_text() for text in ax.texts} == {
        (0, 1): "$1$",
        (-1, 0): r"$\lambda$",
        (0, 0): r"$1 - 2 \lambda$",
        (1, 0): r"$\lambda$",
    }
    old, new = Scheme(u[n + 1, i, j] - lam * u[n, i, j + 1] - u[n, i, j] / 2).plot()
    assert [len(old.texts), len(new.texts), new.get_title()] == [2, 1, "level $n + 1$"]
    new.figure.canvas.draw()
    plt.close("all")


def test_indices_and_unknowns_are_matched_by_name():
    own = sp.IndexedBase("u", real=True)[sp.Symbol("n"), sp.Symbol("i")]
    assert Scheme(u[n + 1, i] - own - lam * d2(n)).weights == FTCS.weights


@pytest.mark.parametrize("start", ["second", "starter", "velocity"])
@pytest.mark.parametrize("rule", ["periodic", "odd", "constant"])
def test_every_start_and_end_against_a_plain_loop(start, rule):
    rng = np.random.default_rng(0)
    first, other, ends = rng.random(9), rng.random(9), rng.random((5, 2))
    pad = {
        "periodic": {"mode": "wrap"},
        "odd": {"mode": "reflect", "reflect_type": "odd"},
        "constant": {"mode": "edge"},
    }[rule]

    def curvature(v):
        return np.convolve(np.pad(v, 2, **pad), [-1, 16, -30, 16, -1], "valid") / 12

    def held(v, level):
        return v if rule == "periodic" else np.r_[ends[level, 0], v[1:-1], ends[level, 1]]

    v = held(first, 0)
    given, following = {
        "second": (other, other),
        "starter": (WIDE, v + 0.2 * curvature(v)),
        "velocity": (other, v + 0.1 * other + (0.25 * curvature(v) + 3) / 2),
    }[start]
    levels = [v, held(following, 1)]
    for level in range(2, 5):
        levels.append(held(2 * levels[-1] - levels[-2] + 0.25 * curvature(levels[-1]) + 3, level))

    wave = Scheme(WIDE.equation.lhs.subs(lam, nu**2) - u[n, i] + u[n - 1, i] - 3)
    sides = {"ends": rule} if rule == "periodic" else {"ends": ends.T, "ghosts": rule}
    run = wave.march(first, 4, {nu: 0.5, lam: 0.2, dt: 0.1}, **sides, **{start: given})
    assert_allclose(run, levels)


def test_a_run_prints_no_negative_zero():
    assert not np.signbit(UPWIND.march([0, 1, 2, 1, 0], 2, {nu: 1}, "periodic")).any()
