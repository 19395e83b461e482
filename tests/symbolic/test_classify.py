import numpy as np
import pytest
import sympy as sp

from heatlib.symbolic import classify

x, y, z, t, M, c = sp.symbols("x y z t M c")
f = sp.Function("f")(x, y)
g = sp.Function("g")(x, y, t)
h = sp.Function("h")(x, y, z, t)
k = sp.Function("k")
fx, fy, fxx, fxy, fyy = f.diff(x), f.diff(y), f.diff(x, 2), f.diff(x, y), f.diff(y, 2)


@pytest.mark.parametrize(
    ("equation", "kind", "discriminant"),
    [
        (4 * fyy - 4 * fxy + fxx + 3 * f, "parabolic", 0),
        (sp.Eq(fx + fyy + fxx, k(y)), "elliptic", -4),
        (x**2 * fxx - 2 * x * y * fxy + y**2 * fyy + x * fx + y * fy, "parabolic", 0),
        (fxx + 6 * fxy - 16 * fyy, "hyperbolic", 100),
        (sp.Eq(fyy, c**2 * fxx), "hyperbolic", 4 * c**2),
        (fxy, "hyperbolic", 1),
        (0.1 * fxx + 0.6 * fxy + 0.9 * fyy, "parabolic", 0),
        (1e-20 * fxx + 1e-20 * fyy, "elliptic", -4 * sp.Integer(10) ** -40),
        ((1 + x**2 + y**2) * fxx + fyy, "elliptic", -4 * (1 + x**2 + y**2)),
        ((x**2 + x + 1) * fxx + fyy, "elliptic", -4 * (x**2 + x + 1)),
        ((2 + sp.sin(x)) * fxx + fyy, "elliptic", -4 * (2 + sp.sin(x))),
        (sp.Derivative(k(x) * fx, x) + sp.Derivative(k(x) * fy, y), "elliptic", -4 * k(x) ** 2),
        (fxx + x * y * fyy, "mixed", -4 * x * y),
        (fxx + sp.sin(x) * fyy, "mixed", -4 * sp.sin(x)),
        ((1 - fx**2) * fxx + fyy, "mixed", 4 * fx**2 - 4),
        (fxx + (x**2 + x * y + y**2 + 1) * fyy, "undecided", -4 * (x**2 + x * y + y**2 + 1)),
    ],
)
def test_two_variables(equation, kind, discriminant):
    found = classify(equation, f)
    assert (found.order, found.kind) == (2, kind)
    assert sp.expand(found.discriminant - discriminant) == 0


def test_regions():
    assert classify((1 - M) * fxx + fyy, f).regions == {
        "elliptic": M < 1,
        "parabolic": sp.Eq(M, 1),
        "hyperbolic": M > 1,
    }
    mach = sp.Symbol("M", positive=True)
    assert classify((1 - mach**2) * fxx + fyy).regions["elliptic"] == (mach < 1)
    assert classify(fyy - c**2 * fxx).regions["parabolic"] == sp.Eq(c, 0)
    assert classify(fxx + sp.sin(x) * fyy).regions["elliptic"].subs(x, 7)
    assert classify(fxx + mach * fyy).regions == {"elliptic": True}
    assert "hyperbolic where x < 0" in repr(classify(fxx + x * fyy))


@pytest.mark.parametrize(
    ("equation", "kind"),
    [
        (g.diff(t) - c * (g.diff(x, 2) + g.diff(y, 2)), "parabolic"),
        (g.diff(t, 2) - c**2 * (g.diff(x, 2) + g.diff(y, 2)), "hyperbolic"),
        (g.diff(t, 2) + g.diff(x, 2) + g.diff(y, 2), "elliptic"),
        (g.diff(t, 2) + g.diff(x, 2) + x * g.diff(y, 2), "mixed"),
        (g.diff(t, 2) + g.diff(x, 2) + g.diff(y, 2) + c * g.diff(x, y), "mixed"),
        (g.diff(t) - g.diff(x, 2) + g.diff(y, 2), "degenerate"),
        (h.diff(t, 2) + h.diff(x, 2) - h.diff(y, 2) - h.diff(z, 2), "ultrahyperbolic"),
    ],
)
def test_more_variables(equation, kind):
    assert classify(equation).kind == kind


def test_full_principal_parts_agree_with_numerical_eigenvalues():
    rng, seen = np.random.default_rng(0), set()
    for signs in [(1, 1, 1), (-1, -1, -1), (1, 1, -1), (1, -1, -1), (1, 1, 0), (1, -1, 0)]:
        change = np.triu(rng.integers(1, 4, (3, 3)))
        A = change.T @ np.diag(signs) @ change
        found = classify(
            sum(int(A[p, q]) * g.diff(g.args[p], g.args[q]) for p, q in np.ndindex(3, 3))
        )
        values = sorted(complex(v).real for v in found.eigenvalues)
        assert values == pytest.approx(np.linalg.eigvalsh(A), abs=1e-9)
        seen.add((abs(sum(signs)), signs.count(0), found.kind))
    assert seen == {
        (3, 0, "elliptic"),
        (1, 0, "hyperbolic"),
        (2, 1, "parabolic"),
        (0, 1, "degenerate"),
    }


@pytest.mark.parametrize(
    ("equation", "order", "linearity", "kind"),
    [
        (fy + 2 * fx, 1, "linear", "hyperbolic"),
        (fy + f * fx - fxx, 2, "semilinear", "parabolic"),
        (fyy - fxx + sp.sin(f), 2, "semilinear", "hyperbolic"),
        (fy - (k(f) * fx).diff(x), 2, "quasilinear", "parabolic"),
        (fx**2 + fy**2 - 1, 1, "fully nonlinear", "hyperbolic"),
        (fy + f * fx + f.diff(x, 3), 3, "semilinear", None),
        (x * (fxx + fx) - x * fxx + fy, 1, "linear", "hyperbolic"),
    ],
)
def test_order_and_linearity(equation, order, linearity, kind):
    found = classify(equation, f)
    assert (found.order, found.linearity, found.kind) == (order, linearity, kind)
    assert found.linear == (linearity == "linear")


@pytest.mark.parametrize(
    ("equation", "function", "error", "message"),
    [
        ("f_xx + f_yy", f, TypeError, "quotes"),
        (fxx == fyy, f, TypeError, "sp.Eq"),
        (fxx, g, ValueError, "one unknown"),
        (fxx + g.diff(t), None, ValueError, "one unknown"),
        (f + x, f, ValueError, "no derivative"),
        (sp.I * fy + fxx, f, ValueError, "complex"),
    ],
)
def test_nonsense_is_refused(equation, function, error, message):
    with pytest.raises(error, match=message):
        classify(equation, function)


def test_round_off_in_floats_does_not_change_the_kind():
    root = 2**0.5  # (√2 ∂x + ∂y)² is a perfect square
    assert classify(2 * fxx + 2 * root * fxy + fyy).kind == "parabolic"
    assert classify(1e-20 * x**2 * (2 * fxx + 2 * root * fxy + fyy)).kind == "parabolic"
    assert classify(2 * fxx + 2.000000002 * root * fxy + fyy).kind == "hyperbolic"
    square = 2 * g.diff(x, 2) + 2 * root * g.diff(x, y) + g.diff(y, 2)
    assert classify(square + g.diff(t, 2)).kind == "parabolic"


@pytest.mark.parametrize(
    ("switch", "linearity"),
    [(x, "linear"), (f, "semilinear"), (fxx, "fully nonlinear")],
)
def test_a_switch_on_the_unknown_is_nonlinear(switch, linearity):
    assert classify(fxx - fy + sp.Piecewise((1, switch > 0), (0, True)), f).linearity == linearity


@pytest.mark.parametrize("term", [f.subs(y, y - 1) ** 2, sp.Integral(f, x)])
def test_a_delay_or_an_integral_is_refused(term):
    with pytest.raises(ValueError, match="Give a PDE"):
        classify(fy - fxx + term, f)


def test_a_kind_that_holds_at_the_origin_alone():
    assert classify((x**2 + y**2) * fxx + fyy).kind == "mixed"
