"""Schemes in stages, in three dimensions, and with many levels."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from sympy import Interval, oo

from heatlib.symbolic import Scheme, UndecidedError, dt, dx, i, j, n, t, u, x, y, z

R, HALF, k = sp.Rational, sp.S.Half, sp.Symbol("k", integer=True)
lam, mu, nu = *sp.symbols("lambda mu", positive=True), sp.Symbol("nu", real=True)
v, k1, k2, k3, k4 = map(sp.IndexedBase, ["v", "k1", "k2", "k3", "k4"])
NOW, NEW, ALWAYS = u[n, i], u[n + 1, i], Interval.open(0, oo)
X = np.linspace(0, 1, 11)


def d2(f, along=i):
    return f.subs(along, along + 1) - 2 * f + f.subs(along, along - 1)


def maccormack(star):
    return [
        sp.Eq(star, NOW - nu * (u[n, i + 1] - NOW)),
        sp.Eq(NEW, (NOW + star - nu * (star - star.subs(i, i - 1))) / 2),
    ]


def runge_kutta(rate):
    return Scheme(
        [
            sp.Eq(k1[i], rate(NOW)),
            sp.Eq(k2[i], rate(NOW + dt * k1[i] / 2)),
            sp.Eq(k3[i], rate(NOW + dt * k2[i] / 2)),
            sp.Eq(k4[i], rate(NOW + dt * k3[i])),
            sp.Eq(NEW, NOW + dt * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6),
        ]
    )


RK4 = runge_kutta(lambda f: d2(f) / dx**2)
RICHTMYER = [
    sp.Eq(u[n + HALF, i + HALF], (NOW + u[n, i + 1]) / 2 - nu / 2 * (u[n, i + 1] - NOW)),
    sp.Eq(NEW, NOW - nu * (u[n + 0.5, i + 0.5] - u[n + 0.5, i - 0.5])),
]
LAX_WENDROFF = Scheme(NEW - NOW + nu * (u[n, i + 1] - u[n, i - 1]) / 2 - nu**2 * d2(NOW) / 2)
BDF3 = Scheme(11 * NEW - 18 * NOW + 9 * u[n - 1, i] - 2 * u[n - 2, i] - 6 * lam * d2(NEW))


@pytest.mark.parametrize(
    "stages", [*map(maccormack, [v[i], v[n, i], v[n + 1, i], u[n + HALF, i]]), RICHTMYER]
)
def test_two_stages_for_a_flow_amount_to_lax_wendroff(stages):
    scheme = Scheme(stages)
    assert scheme.weights == LAX_WENDROFF.weights == Scheme(scheme.equation).weights
    assert scheme.explicit and scheme.stable_range(nu) == Interval(-1, 1)
    f = sp.Function("f")(x, t)
    assert scheme.accuracy(f.diff(t) + f.diff(x), {nu: dt / dx}).terms == (dt**2, dx**2)
    assert scheme._repr_latex_().count("=") == len(scheme.stages) == 2


def test_the_halves_of_adi():
    old, half, new = (u[n + m, i, j] for m in (0, HALF, 1))
    first = sp.Eq(half - old, lam / 2 * d2(half) + mu / 2 * d2(old, j))
    second = sp.Eq(new - half, lam / 2 * d2(half) + mu / 2 * d2(new, j))
    adi = Scheme([first, second])
    assert adi.stable_region(lam, mu) is sp.true and not adi.explicit
    assert adi.stable_range(lam, {mu: lam}) == ALWAYS
    a, b = 2 * 3 * np.sin(0.5) ** 2, 2 * 5 * np.sin(1) ** 2
    expected = (1 - a) * (1 - b) / ((1 + a) * (1 + b))
    assert adi.amplification_at((1, 2), {lam: 3, mu: 5}) == pytest.approx([expected])


def test_runge_kutta_shows_its_limit_in_decimals_and_keeps_it_exact():
    found = RK4.stable_range(lam, {dt: lam * dx**2})
    assert str(found) == "Interval.Lopen(0, 0.696323)" and r"0.696323\ldots" in sp.latex(found)
    z = -4 * found.sup
    assert abs((z + z**2 / 2 + z**3 / 6 + z**4 / 24).evalf(40, chop=True)) < 1e-35
    assert 0.6963 in found and 0.6964 not in found
    assert float(RK4.stable_range(dt).sup / dx**2) == pytest.approx(2.785293563 / 4)
    flow = runge_kutta(lambda f: (f.subs(i, i - 1) - f.subs(i, i + 1)) / 2)
    assert "2*sqrt(2)) ≈ Interval.Lopen(0, 2.82843)" in repr(flow.stability(dt))


@pytest.mark.parametrize("decay", [0, 3])
def test_runge_kutta_marches_as_a_plain_loop_does_with_held_ends(decay):
    def rate(T):
        return np.r_[0, np.diff(T, 2) / 0.01 - decay * T[1:-1] + 7, 0]

    T = start = np.cos(5 * X)
    for _ in range(6):
        a = rate(T)
        b = rate(T + 0.003 * a)
        c = rate(T + 0.003 * b)
        T = T + 0.001 * (a + 2 * b + 2 * c + rate(T + 0.006 * c))
    scheme = runge_kutta(lambda f: d2(f) / dx**2 - decay * f + 7)
    assert_allclose(scheme.march(start, 6, {dt: 0.006, dx: 0.1}, start[[0, -1]])[-1], T)


def test_ends_that_move_are_taken_at_each_stages_own_time():
    times = 0.004 * np.arange(9)  # u = 2t + x² solves u_t = u_xx
    middle = Scheme([v[i] - NOW - dt / 2 * d2(NOW) / dx**2, NEW - NOW - dt * d2(v[i]) / dx**2])
    implicit = Scheme([v[i] - NOW - dt / 2 * d2(v[i]) / dx**2, NEW - 2 * v[i] + NOW])
    third = u[n + R(1, 3), i]
    early = Scheme([third - NOW - dt / 3 * d2(NOW) / dx**2, NEW - NOW - dt * d2(third) / dx**2])
    for scheme in (RK4, middle, implicit, early):
        run = scheme.march(X**2, 8, {dt: 0.004, dx: 0.1}, (2 * times, 2 * times + 1))
        assert_allclose(run, 2 * times[:, None] + X**2, atol=1e-7)


def test_maccormack_and_richtmyer_march():
    start, values = np.sin(7 * X), {nu: 0.6}
    T = start.copy()
    for _ in range(5):
        star = T.copy()
        star[1:-1] -= 0.6 * (T[2:] - T[1:-1])
        T[1:-1] = (T[1:-1] + star[1:-1] - 0.6 * (star[1:-1] - star[:-2])) / 2
    assert_allclose(Scheme(maccormack(v[i])).march(start, 5, values, start[[0, -1]])[-1], T)
    for ends in [{"ends": "periodic"}, {"ends": (1, 2)}, {"ends": (None, None), "ghosts": "odd"}]:
        expected = LAX_WENDROFF.march(start, 5, values, **ends)
        assert_allclose(Scheme(RICHTMYER).march(start, 5, values, **ends), expected, atol=1e-13)
    with pytest.raises(ValueError, match="beyond an end"):
        Scheme(RICHTMYER).march(start, 5, values, (0, None))


def test_a_stage_may_be_written_on_both_sides_of_the_node():
    first, second = RICHTMYER
    assert Scheme([first, first.subs(i, i - 1), second]).weights == LAX_WENDROFF.weights


@pytest.mark.parametrize("size", [0.1, 0.9])
def test_what_is_held_at_an_end_does_not_depend_on_the_values(size):
    split = Scheme([v[i] - (1 - mu) * NOW, NEW - v[i] - d2(v[i]) / 4])
    assert split.march(np.ones(5), 1, {mu: size}, (1, 1))[1, 1] == pytest.approx(1 - 0.75 * size)
    flux = Scheme([v[i] - mu * NOW, NEW - NOW + v[i] - v[i - 1]])
    assert flux.march([1, 0, 0], 1, {mu: size}, (1, None))[1, 1] == pytest.approx(size)


def test_a_flux_is_computed_at_an_end_and_not_held():
    staged = Scheme([sp.Eq(v[i], u[n, i + 1] - NOW), sp.Eq(NEW, NOW + lam * (v[i] - v[i - 1]))])
    expected = Scheme(NEW - NOW - lam * d2(NOW)).march(X**3, 4, {lam: 0.3}, (0, 1))
    assert_allclose(staged.march(X**3, 4, {lam: 0.3}, (0, 1)), expected)


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ([], "no stage"),
        (maccormack(v[i])[::-1], "in their order|in order"),
        ([NEW - NOW - lam * d2(v[n, i]), v[n + 1, i] - v[n, i] - NEW], "system"),
        ([NEW - NOW - v[n + 1, i], v[n + 1, i] - v[n, i] - d2(NEW)], "system"),
        ([v[i] - NOW, v[i] - d2(NOW), NEW - v[i]], "gives nothing new"),
        ([v[i] - NOW, NEW - d2(NOW)], "No later equation uses v"),
        ([v[j] - NOW, NEW - v[j]], "different indices"),
        ([v[i] - NOW**2, NEW - v[i]], "not linear"),
    ],
)
def test_stages_that_make_no_scheme(stages, message):
    with pytest.raises(ValueError, match=message):
        Scheme(stages)


def test_three_dimensions():
    Q = u[n, i, j, k]
    block = Scheme(u[n + 1, i, j, k] - Q - lam * (d2(Q) + d2(Q, j) + d2(Q, k)))
    assert (block.dimensions, block.stable_range(lam)) == (3, Interval.Lopen(0, R(1, 6)))
    assert block.amplification_at((np.pi, 0, np.pi / 2), {lam: 0.1}) == pytest.approx([0.4])
    f = sp.Function("f")(x, y, z, t)
    heat = f.diff(t) - f.diff(x, 2) - f.diff(y, 2) - f.diff(z, 2)
    assert block.accuracy(heat, {lam: dt / dx**2}).terms == (dt, dx**2)
    with pytest.raises(ValueError, match="3D"):
        block.plot()


def test_many_levels():
    def adams(*weights):
        return Scheme(NEW - NOW - lam * d2(sum(w * u[n - m, i] for m, w in enumerate(weights))))

    # Adams and Bashforth's methods are stable on the real axis down to −6/11 and to −3/10.
    assert adams(R(23, 12), R(-4, 3), R(5, 12)).stable_range(lam).sup == R(6, 11) / 4
    assert adams(*(R(w, 24) for w in (55, -59, 37, -9))).stable_range(lam).sup == R(3, 10) / 4
    assert (BDF3.levels, BDF3.stable_range(lam)) == (4, ALWAYS)
    f = sp.Function("f")(x, t)
    assert BDF3.accuracy(f.diff(t) - f.diff(x, 2), {lam: dt / dx**2}).terms == (dt**3, dx**2)
    assert np.poly(BDF3.amplification_at(np.pi, {lam: 1})) * 35 == pytest.approx([35, -18, 9, -2])
    with pytest.raises(UndecidedError, match="amplification_at"):
        BDF3.amplification()


def test_a_double_root_among_many_levels_is_told():
    leapfrog = NEW - u[n - 1, i] + nu * (u[n, i + 1] - u[n, i - 1])
    found = Scheme(2 * leapfrog - leapfrog.subs(n, n - 1)).stability(nu)  # and a root at 1/2
    assert (found.range, found.repeated_roots) == (Interval(-1, 1), sp.FiniteSet(-1, 1))
    wave = NEW - 2 * NOW + u[n - 1, i] - lam * d2(NOW)  # Its two roots multiply to 1.
    assert Scheme(2 * wave - wave.subs(n, n - 1)).stable_range(lam) == Interval.Lopen(0, 1)


def test_many_levels_march():
    sine, s = np.sin(np.pi * X), 4 * 2 * np.sin(np.pi / 20) ** 2
    sizes = [1, 1 / (1 + s), 1 / (1 + s) ** 2]
    for _ in range(4):
        sizes.append((18 * sizes[-1] - 9 * sizes[-2] + 2 * sizes[-3]) / (11 + 6 * s))
    expected, implicit = np.outer(sizes, sine), Scheme(NEW - NOW - lam * d2(NEW))
    for start in [{"starter": implicit}, {"second": expected[1:3]}]:
        assert_allclose(BDF3.march(sine, 6, {lam: 2}, (0, 0), **start), expected, atol=1e-14)
    assert BDF3.march(sine, 1, {lam: 2}, (0, 0), starter=implicit).shape == (2, 11)
    with pytest.raises(ValueError, match="levels 1 to 2"):
        BDF3.march(sine, 6, {lam: 2}, (0, 0), second=sine)
