"""A scheme in a student's own letters is read rightly, or there is a question."""

import itertools

import pytest
import sympy as sp

from heatlib.symbolic import Scheme, UndecidedError, classify, dt, dx, i, n, stencil, t, u, x, y

P, R = sp.IndexedBase("P"), sp.Rational
w, a, h, k = sp.symbols("w a h k", positive=True)


def schemes(U, w=w):
    """In U(level, node): each has its two sides, and the highest stable w."""

    def d2(m):
        return U(m, -1) - 2 * U(m, 0) + U(m, 1)

    step, sides = U(1, 0) - U(0, 0), U(0, 1) + U(0, -1)
    return {
        "explicit": (U(1, 0), U(0, 0) + w * d2(0), R(1, 2)),
        "explicit, as a difference": (step, w * d2(0), R(1, 2)),
        "explicit, backwards": (w * d2(0), step, R(1, 2)),
        "implicit": (U(1, 0) - w * d2(1), U(0, 0), sp.oo),
        "implicit, from n - 1": (U(0, 0) - U(-1, 0), w * d2(0), sp.oo),
        "Crank-Nicolson": (step, w * (d2(0) + d2(1)) / 2, sp.oo),
        "upwind": (step, -w * (U(0, 0) - U(0, -1)), 1),
        "implicit upwind": (step, -w * (U(1, 0) - U(1, -1)), sp.oo),
        "Lax": (U(1, 0) - sides / 2, -w * (U(0, 1) - U(0, -1)) / 2, 1),
        "leapfrog": (U(1, 0) - U(-1, 0), -w * (U(0, 1) - U(0, -1)), 1),
        "wave": (step - U(0, 0) + U(-1, 0), w**2 * d2(0), 1),
        "Du Fort-Frankel": (U(1, 0) - U(-1, 0), 2 * w * (sides - U(1, 0) - U(-1, 0)), sp.oo),
    }


NAMES = list(schemes(lambda *_: w))
LETTERS = ["n i", "n j", "t x", "m k", "l k", "k l", "k n", "p m", "j i", "p n"]  # time, space


@pytest.mark.parametrize("value", [w, 0.3])
@pytest.mark.parametrize("name", NAMES)
def test_time_is_never_mistaken_and_can_always_be_named(name, value):
    for letters, time_first in itertools.product(LETTERS, [True, False]):
        time, space = sp.symbols(letters)

        def U(level, node, order=1 if time_first else -1, time=time, space=space):
            return P[(time + level, space + node)[::order]]

        left, right, limit = schemes(U, value)[name]
        expected = Scheme(sp.Eq(*schemes(lambda m, d: u[n + m, i + d], value)[name][:2])).weights
        assert Scheme(sp.Eq(left, right), time=time).weights == expected
        for equation in (sp.Eq(left, right), left - right):
            try:
                assert Scheme(equation).weights == expected, (letters, equation)
            except ValueError as question:
                assert "is time" in str(question) and "time=" in str(question)
                # What was read rightly before there was a time= is still read.
                assert not time_first or letters in ("k n", "j i", "p n"), (letters, equation)
    assert Scheme(sp.Eq(*schemes(U)[name][:2]), time=str(time)).stable_range(w).sup == limit


def test_the_question_suggests_the_likely_index():
    K, L, m, p = sp.symbols("k l m p")
    with pytest.raises(ValueError, match="It may be l.*time=l"):
        Scheme(sp.Eq(P[K, L + 1], 0.4 * P[K - 1, L] + 0.2 * P[K, L] + 0.4 * P[K + 1, L]))
    with pytest.raises(ValueError, match="It may be i"):
        Scheme(sp.Eq(u[n, i + 1], w * u[n - 1, i] + (1 - 2 * w) * u[n, i] + w * u[n + 1, i]))
    around = P[p, m + 1, n] + P[p, m - 1, n] + P[p, m, n + 1] + P[p, m, n - 1]
    plate = sp.Eq(P[p + 1, m, n], w * around + (1 - 4 * w) * P[p, m, n])
    with pytest.raises(ValueError, match="time=p"):
        Scheme(plate)
    assert Scheme(plate, time=p).stable_range(w).sup == R(1, 4)
    assert "{P}_{m,n}^{p + 1}" in Scheme(plate, time=p)._repr_latex_()
    with pytest.raises(ValueError, match="one of p, m, n"):
        Scheme(plate, time=t)


def test_steps_with_other_names_are_asked_for():
    f = sp.Function("u")(x, t)
    upwind = Scheme((u[n + 1, i] - u[n, i]) / k + a * (u[n, i] - u[n, i - 1]) / h)
    for ask in (upwind.modified_equation, lambda: upwind.accuracy(f.diff(t) + a * f.diff(x))):
        with pytest.raises(UndecidedError, match="which symbols are the steps"):
            ask()
    for values, (H, K) in [({h: dx, k: dt}, (dx, dt)), ({dx: h, dt: k}, (h, k))]:
        expected = -a * f.diff(x) + a * (H - a * K) / 2 * f.diff(x, 2)
        assert sp.expand(upwind.modified_equation(2, values).rhs - expected) == 0
    assert upwind.stable_range(k) == sp.Interval.Lopen(0, h / a)
    with pytest.raises(UndecidedError, match="the steps"):
        upwind.modified_equation(2, {h: dx})


@pytest.mark.parametrize(("time", "space"), [("tau", "h"), ("Delta_t", "Δx"), ("dt", "dz")])
def test_the_advice_on_steps_is_in_the_schemes_own_letters(time, space):
    step, length = sp.symbols([time, space], positive=True)
    d2 = u[n, i + 1] - 2 * u[n, i] + u[n, i - 1]
    with pytest.raises(UndecidedError, match=f"{space}: dx" + f", {time}: dt" * (time != "dt")):
        Scheme((u[n + 1, i] - u[n, i]) / step - a * d2 / length**2).modified_equation()


@pytest.mark.parametrize(("ratio", "number"), [("w", "Pe"), ("lambda", "rho"), ("nu", "M")])
def test_a_ratio_of_numbers_is_no_step(ratio, number):
    w, Pe = sp.symbols([ratio, number], positive=True)
    spread = w / Pe * (u[n, i + 1] - 2 * u[n, i] + u[n, i - 1])
    found = Scheme(u[n + 1, i] - u[n, i] - spread).modified_equation(2).rhs
    assert found == w * dx**2 / (Pe * dt) * sp.Function("u")(x, t).diff(x, 2)


@pytest.mark.parametrize("offsets", [[-h, 0, h], [0, h], [-a, 0, 2 * a], sp.symbols("h1 h2")])
def test_offsets_that_are_lengths_give_no_error_in_dx(offsets):
    with pytest.raises(ValueError, match="Count them in steps"):
        _ = stencil(1, offsets).leading_error


def test_offsets_that_are_ratios_do():
    assert stencil(1, [-a, 0, w]).leading_error == a * w * dx**2 / 6 * sp.Function("f")(x).diff(
        x, 3
    )
    assert stencil(1, [-h, 0, h]).weights == (-1 / (2 * h), 0, 1 / (2 * h))


F, U = sp.IndexedBase("f"), sp.Function("u")


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        (u[n + 1, i] - u[n, i] - dt * F[n, i], "A source does not change the stability"),
        (u[n + 1, i] - u[n, i] - dt * F[i], "A source does not change the stability"),
        (u[n + 1, i] - u[n, i] - F[i] * u[n, i - 1], "Freeze its coefficients"),
        (U(n + 1, i) - U(n, i), r"square brackets.*u\["),
        (u[n + 1, i] - u[n, i] - sp.I * w * u[n, i - 1], "only real coefficients"),
        (u[n + 1, 0] - u[n, 1], "a general node"),
        (u[n + 1] - u[n], "one index for time"),
        (u[n + 1, i] - u[n + sp.S.Half, i], "an equation of its own"),
    ],
)
def test_a_refusal_gives_its_true_reason(equation, message):
    with pytest.raises(ValueError, match=message):
        Scheme(equation)


def test_the_type_of_a_fully_nonlinear_equation():
    f = sp.Function("f")(x, y)
    hessian = f.diff(x, 2) * f.diff(y, 2) - f.diff(x, y) ** 2
    assert [classify(hessian - s).kind for s in (1, -1)] == ["elliptic", "hyperbolic"]
    assert "depends on the solution" in repr(classify(f.diff(x, 2) ** 2 + f.diff(y, 2) - 1))
