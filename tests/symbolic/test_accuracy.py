import numpy as np
import pytest
import sympy as sp

from heatlib.symbolic import Scheme, UndecidedError, dt, dx, dy, i, j, n, t, u, x, y

R = sp.Rational
lam, alpha, c, k, nu = sp.symbols("lambda alpha c k nu", positive=True)
f, U = sp.Function("f")(x, t), sp.Function("u")(x, t)
HEAT, ADVECTION = sp.Eq(f.diff(t), alpha * f.diff(x, 2)), f.diff(t) + c * f.diff(x)
MEANING = {lam: alpha * dt / dx**2, nu: c * dt / dx}
step, leap, sides = u[n + 1, i] - u[n, i], u[n + 1, i] - u[n - 1, i], u[n, i - 1] + u[n, i + 1]
slope = (u[n, i + 1] - u[n, i - 1]) / 2


def d2(m):
    return u[m, i - 1] - 2 * u[m, i] + u[m, i + 1]


def weighted(w):
    return Scheme(step - lam * (w * d2(n + 1) + (1 - w) * d2(n)))


DU_FORT = Scheme(leap - 2 * lam * (sides - u[n + 1, i] - u[n - 1, i]))
UPWIND = Scheme(step + nu * (u[n, i] - u[n, i - 1]))
LAX = Scheme(u[n + 1, i] - sides / 2 + nu * slope)
WENDROFF = Scheme(step + nu * slope - nu**2 * d2(n) / 2)
WAVE = Scheme(step - u[n, i] + u[n - 1, i] - nu**2 * d2(n))


@pytest.mark.parametrize(
    ("scheme", "pde", "orders"),
    [
        (weighted(0), HEAT, (1, 2)),
        (weighted(1), HEAT, (1, 2)),
        (weighted(0.5), HEAT, (2, 2)),
        (weighted(R(1, 2) - 1 / (12 * lam)), HEAT, (2, 4)),
        (Scheme(weighted(0.5).equation.subs({n: n + 1, i: i - 2})), HEAT, (2, 2)),
        (Scheme(leap - 2 * lam * d2(n)), HEAT, (2, 2)),
        (Scheme(leap - 2 * lam * d2(n + 1)), HEAT, (1, 2)),
        (Scheme(step - lam * d2(n).subs(i, i + 1)), HEAT, (1, 1)),
        (Scheme(step - lam * d2(n) + k * dt * u[n + 1, i]), HEAT.lhs - HEAT.rhs + k * f, (1, 2)),
        (Scheme(step - lam * d2(n) - k * dt), HEAT.lhs - HEAT.rhs - k, (1, 2)),
        (UPWIND, ADVECTION, (1, 1)),
        (WENDROFF, ADVECTION, (2, 2)),
        (Scheme(leap + 2 * nu * slope), ADVECTION, (2, 2)),
        (WAVE, f.diff(t, 2) - c**2 * f.diff(x, 2), (2, 2)),
    ],
)
def test_orders(scheme, pde, orders):
    found = scheme.accuracy(pde, MEANING)
    assert (found.time_order, found.space_order) == orders
    assert found.consistent and not found.conditionally_consistent


def test_the_error_does_not_depend_on_how_the_equations_are_scaled():
    expected = (alpha**2 * dt / 2 - alpha * dx**2 / 12) * f.diff(x, 4)
    for scheme in weighted(0), Scheme(sp.Eq(7 * alpha * d2(n) / dx**2, 7 * step / dt)):
        assert (
            sp.expand(scheme.truncation_error(3 * (HEAT.rhs - HEAT.lhs), MEANING) - expected) == 0
        )


@pytest.mark.parametrize("scheme", [weighted(0), weighted(0.5), weighted(1), DU_FORT])
def test_the_error_is_what_an_exact_solution_leaves(scheme):
    solution, steps = sp.exp(2 * x + 4 * t), {alpha: 1, dt: R(1, 10**7), dx: R(1, 10**3)}
    weights = {node: w.subs(MEANING).subs(steps) for node, w in scheme.weights.items()}
    left = sum(w * solution.subs({t: a * dt, x: b * dx}) for (a, b), w in weights.items())
    left /= sum(w * a * dt for (a, b), w in weights.items())
    predicted = scheme.truncation_error(HEAT, MEANING).subs(f, solution).doit().subs({x: 0, t: 0})
    assert float(predicted.subs(steps)) == pytest.approx(float(left.subs(steps).n(40)), rel=1e-4)


def test_conditional_consistency_and_inconsistency():
    for scheme, pde, term in [(DU_FORT, HEAT, dt**2 / dx**2), (LAX, ADVECTION, dx**2 / dt)]:
        found = scheme.accuracy(pde, MEANING)
        assert found.conditionally_consistent and not found.consistent and term in found.terms
    for found in [
        Scheme(step - lam / 3 * (d2(n) + d2(n + 1))).accuracy(HEAT, MEANING),
        Scheme(leap - 2 * lam * (sides - leap)).accuracy(HEAT, MEANING),
        Scheme(step - lam * d2(n) - k * dt).accuracy(HEAT, MEANING),
        DU_FORT.accuracy(HEAT, MEANING | {dt: dx}),
        UPWIND.accuracy(HEAT, MEANING),
    ]:
        assert not found.consistent and not found.conditionally_consistent
        assert repr(found).startswith("not consistent")


@pytest.mark.parametrize(
    ("theta", "ratio", "order"),
    [
        (0, R(1, 4), 2),
        (0, R(1, 6), 4),
        (R(1, 2), 1 / sp.sqrt(20), 2),
        (R(1, 2) - 1 / (12 * lam), 1 / sp.sqrt(20), 6),
    ],
)
def test_orders_at_a_fixed_ratio(theta, ratio, order):
    found = weighted(theta).accuracy(HEAT, {lam: ratio, dt: lam * dx**2 / alpha})
    assert (found.space_order, found.time_order, found.consistent) == (order, None, True)


def test_advection_at_a_fixed_courant_number():
    assert LAX.accuracy(ADVECTION, {dt: nu * dx / c}).terms == (dx,)
    assert UPWIND.truncation_error(ADVECTION, {nu: 1, dt: dx / c}) == 0


def test_two_dimensions():
    g = sp.Function("g")(*sp.symbols("t y x"))
    xx, yy = (
        u[n, i - 1, j] - 2 * u[n, i, j] + u[n, i + 1, j],
        u[n, i, j - 1] - 2 * u[n, i, j] + u[n, i, j + 1],
    )
    pde = g.diff(g.args[0]) - g.diff(g.args[1], 2) - g.diff(g.args[2], 2)
    change = u[n + 1, i, j] - u[n, i, j]
    uneven = Scheme(change / dt - xx / dx**2 - yy / dy**2)
    assert set(uneven.accuracy(pde).terms) == {dt, dx**2, dy**2}
    assert Scheme(change - lam * (xx + yy)).accuracy(pde, {lam: dt / dx**2}).terms == (dt, dx**2)
    V = sp.Function("u")(x, y, t)
    assert uneven.modified_equation().rhs.coeff(V.diff(x, 2, y, 2)) == -dt


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        (UPWIND, [-c, c * dx * (1 - nu) / 2, -c * dx**2 * (2 * nu**2 - 3 * nu + 1) / 6]),
        (LAX, [-c, c * dx * (1 / nu - nu) / 2, c * dx**2 * (1 - nu**2) / 3]),
        (WENDROFF, [-c, 0, c * dx**2 * (nu**2 - 1) / 6, -c * dx**3 * nu * (1 - nu**2) / 8]),
        (WAVE, [0, c**2, 0, c**2 * dx**2 * (1 - nu**2) / 12]),
    ],
)
def test_modified_equations(scheme, expected):
    found = scheme.modified_equation(len(expected), {dt: nu * dx / c})
    assert found.lhs == U.diff(t, 2 if scheme is WAVE else 1)
    assert sp.expand(found.rhs - sum(a * U.diff(x, m + 1) for m, a in enumerate(expected))) == 0


@pytest.mark.parametrize(
    "scheme", [weighted(0.3), DU_FORT, WENDROFF, Scheme(step - lam * d2(n) + nu * u[n + 1, i - 1])]
)
def test_the_modified_equation_is_the_logarithm_of_the_factor(scheme):
    values, angle = {lam: 0.4, nu: 0.3, dt: 1, dx: 1}, 0.05
    rate = (
        scheme.modified_equation(6, values).rhs.subs(U, sp.exp(sp.I * angle * x)).doit().subs(x, 0)
    )
    assert abs(np.exp(complex(rate)) - scheme.amplification_at(angle, values)[0]) < 1e-10


@pytest.mark.parametrize(
    ("pde", "values", "message"),
    [
        (HEAT, None, "stands for"),
        (HEAT, MEANING | {dx: 0.1}, "fixes a step"),
        (f.diff(t) + f * f.diff(x), MEANING, "not linear"),
        (f.diff(t) - x * f.diff(x, 2), MEANING, "constant coefficients"),
        (f.diff(x, 2), MEANING, "time derivative"),
        (sp.Function("f")(x, y).diff(x), MEANING, "function of t, x"),
    ],
)
def test_a_question_without_an_answer_is_refused(pde, values, message):
    with pytest.raises(ValueError, match=message):
        weighted(0).accuracy(pde, values)


def test_no_modified_equation_without_a_root_near_one():
    with pytest.raises(UndecidedError, match="sum to 0"):
        Scheme(leap - 2 * lam * (sides - leap)).modified_equation()


def test_symbols_of_one_name_are_one_symbol():
    plain = sp.Symbol("alpha")
    in_steps = Scheme(step / dt - alpha * d2(n) / dx**2)
    tau = alpha * (alpha * dt / 2 - dx**2 / 12) * f.diff(x, 4)
    for found in [
        in_steps.truncation_error(f.diff(t) - plain * f.diff(x, 2)),
        weighted(0).truncation_error(HEAT, {lam: plain * dt / dx**2}).subs(plain, alpha),
        in_steps.truncation_error(HEAT, {dt: lam * dx**2 / plain}).subs(lam, alpha * dt / dx**2),
    ]:
        assert sp.expand(found - tau) == 0
    assert in_steps.stable_range(lam, {dt: lam * dx**2 / plain}) == sp.Interval.Lopen(0, R(1, 2))
    corrected = f.diff(t) - alpha * f.diff(x, 2) - alpha * sp.Symbol("dx") ** 2 * f.diff(x, 4) / 12
    assert in_steps.accuracy(corrected).space_order == 4


@pytest.mark.parametrize(
    ("equation", "pde", "meaning"),
    [
        (step / dt - alpha * d2(n) / k**2, HEAT, {k: dx}),
        (step / dt - k * d2(n) / dx**2, HEAT, {k: alpha}),
        (step - lam * d2(n) - c * dt, HEAT.lhs - HEAT.rhs - c, {lam: MEANING[lam]}),
    ],
)
def test_a_symbol_without_a_meaning_is_not_called_inconsistent(equation, pde, meaning):
    with pytest.raises(UndecidedError, match=f"depends on {next(iter(meaning))},"):
        Scheme(equation).accuracy(pde)
    assert Scheme(equation).accuracy(pde, meaning).terms == (dt, dx**2)


@pytest.mark.parametrize("value", [3**0.5, np.pi * 1e-14, np.e * 1e9])
def test_round_off_in_floats_costs_no_order(value):
    slope, advection = (u[n, i + 1] - u[n, i - 1]) / (2 * dx), f.diff(t) + value * f.diff(x)
    for slip, order in [(1, 2), (1 + 1e-9, 1)]:
        scheme = Scheme(step / dt + value * slope - slip * value**2 * dt * d2(n) / (2 * dx**2))
        assert scheme.accuracy(advection).time_order == order
    split = Scheme(step / dt - (0.3 * value * d2(n + 1) + 0.7 * value * d2(n)) / dx**2)
    assert split.accuracy(HEAT, {alpha: value}).terms == (dt, dx**2)


def test_the_space_step_may_be_tied_to_the_time_step():
    found = UPWIND.truncation_error(ADVECTION, {dx: c * dt / nu})
    assert sp.expand(found - c**2 * dt * (1 - 1 / nu) / 2 * f.diff(x, 2)) == 0


def test_an_error_that_grows_on_stretched_cells_is_only_conditionally_consistent():
    g = sp.Function("g")(x, y, t)
    xx = u[n, i - 1, j] - 2 * u[n, i, j] + u[n, i + 1, j]
    yy = u[n, i, j - 1] - 2 * u[n, i, j] + u[n, i, j + 1]
    xxxx = xx.subs(i, i - 1) - 2 * xx + xx.subs(i, i + 1)
    scheme = Scheme((u[n + 1, i, j] - u[n, i, j]) / dt - xx / dx**2 - (yy + xxxx) / dy**2)
    found = scheme.accuracy(g.diff(t) - g.diff(x, 2) - g.diff(y, 2))
    assert dx**4 / dy**2 in found.terms and found.conditionally_consistent and not found.consistent
