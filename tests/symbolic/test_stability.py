import numpy as np
import pytest
import sympy as sp
from sympy import FiniteSet, Interval, oo

from heatlib.symbolic import Scheme, UndecidedError, dt, dx, dy, i, j, n, phase, phase_y, u, xi

R = sp.Rational
lam, alpha, c, theta = sp.symbols("lambda alpha c theta", positive=True)
nu = sp.Symbol("nu", real=True)
ALWAYS, NEVER = Interval.open(0, oo), sp.EmptySet
step, leap, swing = (
    u[n + 1, i] - u[n, i],
    u[n + 1, i] - u[n - 1, i],
    u[n + 1, i] - 2 * u[n, i] + u[n - 1, i],
)


def d2(m, at=i):
    return u[m, at - 1] - 2 * u[m, at] + u[m, at + 1]


def d1(m):
    return (u[m, i + 1] - u[m, i - 1]) / 2


def weighted(w):
    return step - lam * (w * d2(n + 1) + (1 - w) * d2(n))


def up_to(limit):
    return Interval.Lopen(0, limit)


def plate(m, table):
    return sum(w * u[m, i + a, j + b] for (a, b), w in table.items())


XX, YY = {(-1, 0): 1, (0, 0): -2, (1, 0): 1}, {(0, -1): 1, (0, 0): -2, (0, 1): 1}
xx, yy = plate(n, XX), plate(n, YY)
xy = plate(n, {(1, 1): 1, (-1, -1): 1, (1, -1): -1, (-1, 1): -1}) / 4
drift = plate(n, {(1, 0): 1, (-1, 0): -1, (0, 1): 1, (0, -1): -1}) / 2
step_2d, leap_2d = u[n + 1, i, j] - u[n, i, j], u[n + 1, i, j] - u[n - 1, i, j]
sides = u[n, i - 1] + u[n, i + 1]

KNOWN = {
    "explicit": (weighted(0), up_to(R(1, 2))),
    "implicit": (weighted(1), ALWAYS),
    "Crank-Nicolson": (weighted(0.5), ALWAYS),
    "3-05": (weighted(R(1, 3)), up_to(R(3, 2))),
    "3-05 in floats": (weighted(1 / 3), up_to(R(3, 2))),
    "3-12": (step - 2 * lam * d2(n), up_to(R(1, 4))),
    "3-32": (step - 3 * lam * d2(n), up_to(R(1, 6))),
    "3-43": (step - lam / 3 * (d2(n) + d2(n + 1)), ALWAYS),
    "Richardson": (leap - 2 * lam * d2(n), NEVER),
    "Du Fort-Frankel": (leap - 2 * lam * (sides - u[n + 1, i] - u[n - 1, i]), ALWAYS),
    "Du Fort-Frankel with a minus": (leap - 2 * lam * (sides - leap), NEVER),
    "BDF2": (3 * u[n + 2, i] - 4 * u[n + 1, i] + u[n, i] - 2 * lam * d2(n + 2), ALWAYS),
    "Adams-Bashforth": (step - lam * (3 * d2(n) - d2(n - 1)) / 2, up_to(R(1, 4))),
    "five points": (
        step - lam * (d2(n) - (d2(n, i - 1) - 2 * d2(n) + d2(n, i + 1)) / 12),
        up_to(R(3, 8)),
    ),
    "shifted": (weighted(0).subs({i: i + 3, n: n - 1}), up_to(R(1, 2))),
    "weights in 1/λ": (weighted(R(1, 2) - 1 / (12 * lam)), ALWAYS),
    "wave": (swing - lam * d2(n), up_to(1)),
    "square root": (step + sp.sqrt(lam) * (u[n, i] - u[n, i - 1]) / 2, up_to(4)),
    "with a source": (weighted(0) - alpha * dt, up_to(R(1, 2))),
    "downwind": (step + nu * (u[n, i + 1] - u[n, i]), Interval(-1, 0)),
    "centred": (step + nu * d1(n), FiniteSet(0)),
    "upwind": (step + nu * (u[n, i] - u[n, i - 1]), Interval(0, 1)),
    "upwind both ways": (step + nu * d1(n) - abs(nu) * d2(n) / 2, Interval(-1, 1)),
    "Lax": (u[n + 1, i] - sides / 2 + nu * d1(n), Interval(-1, 1)),
    "Lax-Wendroff": (step + nu * d1(n) - nu**2 * d2(n) / 2, Interval(-1, 1)),
    "Beam-Warming": (
        step + nu * (u[n, i] - u[n, i - 1]) + nu * (1 - nu) * d2(n, i - 1) / 2,
        Interval(0, 2),
    ),
    "leapfrog": (leap + 2 * nu * d1(n), Interval(-1, 1)),
    "implicit centred": (step + nu * d1(n + 1), sp.Reals),
    "implicit upwind": (
        step + nu * (u[n + 1, i] - u[n + 1, i - 1]),
        Interval(-oo, -1) | Interval(0, oo),
    ),
    "isolated irrational points": (step + (nu**2 - 2) * d1(n), FiniteSet(-sp.sqrt(2), sp.sqrt(2))),
    "2D": (step_2d - lam * (xx + yy), up_to(R(1, 4))),
    "2D Richardson": (leap_2d - 2 * lam * (xx + yy), NEVER),
    "2D one-sided": (step_2d - lam * (xx.subs(i, i - 1) + yy.subs(j, j - 1)), NEVER),
    "2D cross term": (step_2d - lam * (xx + 3 * yy + xy), up_to(R(1, 8))),
    "2D ill-posed cross term": (step_2d - lam * (xx + yy + 2.1 * xy), NEVER),
    "2D Lax": (step_2d + nu * drift - (xx + yy) / 4, Interval(-R(1, 2), R(1, 2))),
    "2D Lax-Wendroff": (
        step_2d + nu * drift - nu**2 * (xx + yy + 2 * xy) / 2,
        Interval(-1 / sp.sqrt(8), 1 / sp.sqrt(8)),
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_ranges(name):
    equation, expected = KNOWN[name]
    assert Scheme(equation).stable_range(nu if equation.has(nu) else lam) == expected


S2, SIN = sp.sin(phase / 2) ** 2, sp.sin(phase)


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("explicit", xi - (1 - 2 * lam * (1 - sp.cos(phase)))),
        ("implicit", xi - 1 / (1 + 4 * lam * S2)),
        ("Crank-Nicolson", xi - (1 - 2 * lam * S2) / (1 + 2 * lam * S2)),
        ("wave", xi**2 - 2 * (1 - 2 * lam * S2) * xi + 1),
        ("downwind", xi - (1 - nu * (sp.exp(sp.I * phase) - 1))),
        ("centred", xi - (1 - sp.I * nu * SIN)),
        ("upwind", xi - (1 - nu * (1 - sp.exp(-sp.I * phase)))),
        ("Lax", xi - (sp.cos(phase) - sp.I * nu * SIN)),
        ("leapfrog", xi**2 + 2 * sp.I * nu * SIN * xi - 1),
        ("implicit centred", xi - 1 / (1 + sp.I * nu * SIN)),
        ("Richardson", xi**2 + 8 * lam * S2 * xi - 1),
        ("Du Fort-Frankel", (1 + 2 * lam) * xi**2 - 4 * lam * sp.cos(phase) * xi + 2 * lam - 1),
    ],
)
def test_the_course_amplification_factors(name, printed):
    scheme = Scheme(KNOWN[name][0])
    for value, angle in [(0.3, 0.7), (1.7, -2.1)]:
        at = {lam: value, nu: value, phase: angle}
        expected = np.poly([complex(r) for r in sp.Poly(sp.N(printed.subs(at)), xi).nroots()])
        formulas = [complex(root.subs(at)) for root in scheme.amplification()]
        assert np.poly(formulas) == pytest.approx(expected)
        assert np.poly(scheme.amplification_at(angle, {lam: value, nu: value})) == pytest.approx(
            expected
        )
        assert abs(complex(scheme.polynomial().subs(at).subs(xi, formulas[0]))) < 1e-12


def test_factors_read_as_they_do_on_paper():
    def first(name):
        return Scheme(KNOWN[name][0]).amplification()[0]

    assert first("explicit") == first("shifted") == 1 - 4 * lam * S2
    assert first("Crank-Nicolson") == (1 - 2 * lam * S2) / (1 + 2 * lam * S2)
    assert first("Lax") == sp.cos(phase) - sp.I * nu * SIN
    assert first("Du Fort-Frankel") == (
        2 * lam * sp.cos(phase) + sp.sqrt(1 - 4 * lam**2 * SIN**2)
    ) / (1 + 2 * lam)
    assert first("2D") == 1 - 4 * lam * S2 - 4 * lam * sp.sin(phase_y / 2) ** 2


def test_schemes_in_steps_and_material_constants():
    heat = Scheme(sp.Eq(step / dt, alpha * d2(n) / dx**2))
    assert heat.stable_range(dt) == up_to(dx**2 / (2 * alpha))
    assert heat.stable_range(dx) == Interval(sp.sqrt(2 * alpha * dt), oo)
    assert heat.stable_range(lam, {dt: lam * dx**2 / alpha}) == up_to(R(1, 2))
    assert heat.stable_range(dt, {alpha: 1e-14, dx: 1e-6}) == up_to(50)
    assert Scheme(swing / dt**2 - c**2 * d2(n) / dx**2).stable_range(dt) == up_to(dx / c)
    uneven = Scheme(step_2d / dt - xx / dx**2 - yy / dy**2)
    assert uneven.stable_range(dt, {dy: 2 * dx}) == up_to(2 * dx**2 / 5)


def test_the_range_keeps_to_the_assumptions_of_the_symbol():
    for assumptions, expected in [
        ({}, Interval(-1, 1)),
        ({"nonnegative": True}, Interval(0, 1)),
        ({"negative": True}, Interval.Ropen(-1, 0)),
    ]:
        p = sp.Symbol("p", **assumptions)
        assert Scheme(KNOWN["Lax"][0].subs(nu, p)).stable_range(p) == expected


def test_other_parameters_are_fixed_by_values():
    scheme = Scheme(weighted(theta))
    assert scheme.stable_range(lam, values={theta: 0.4}) == up_to(R(5, 2))
    assert scheme.stable_range(theta, values={"lam": 2}) == Interval(R(3, 8), oo)
    transport = Scheme(step + nu * d1(n) - lam * d2(n))  # stable if ν² ≤ 2λ ≤ 1
    assert transport.stable_range(nu, {lam: 0.1}) == Interval(-1 / sp.sqrt(5), 1 / sp.sqrt(5))


def test_floats_that_sum_to_one_only_roughly():
    for r in np.random.default_rng(0).uniform(0.01, 0.4, 8):
        scheme = Scheme(u[n + 1, i] - (1 - 2 * r) * u[n, i] - r * sides - lam * d2(n))
        assert float(scheme.stable_range(lam).sup) == pytest.approx(0.5 - r)


def test_repeated_roots_are_reported_beside_the_range():
    def repeated(equation):
        return Scheme(equation).stability(nu if equation.has(nu) else lam).repeated_roots

    assert repeated(KNOWN["leapfrog"][0]) == FiniteSet(-1, 1)
    assert repeated(KNOWN["wave"][0]) == up_to(1)  # u = t is a solution
    assert repeated(KNOWN["Du Fort-Frankel"][0]) == repeated(KNOWN["Lax"][0]) == NEVER
    assert repeated(leap_2d + 2 * nu * drift) == FiniteSet(-R(1, 2), R(1, 2))
    # Fourth-order leapfrog: the worst phase is irrational, with cos φ = 1 − √6/2.
    wide = repeated(leap + nu * (8 * d1(n) - (u[n, i + 2] - u[n, i - 2]) / 2) / 3)
    cosine = 1 - 6**0.5 / 2
    limit = 3 / ((4 - cosine) * (1 - cosine**2) ** 0.5)
    assert sorted(map(float, wide)) == pytest.approx([-limit, limit])


def test_a_vanishing_leading_coefficient():
    box = step + step.subs(i, i + 1) + nu * sum(u[m, i + 1] - u[m, i] for m in (n, n + 1))
    found = Scheme(box).stability(nu)  # at ν = 0 and phase π the equation reads 0 = 0
    assert (found.range, found.singular) == (sp.Reals - FiniteSet(0), FiniteSet(0))
    assert "not solvable" in repr(found)
    assert Scheme(nu * u[n + 1, i] - u[n, i]).stable_range(nu) == sp.Reals - Interval.open(-1, 1)


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        (weighted(theta), "Fix theta"),
        (step - sp.Symbol("k") * lam * d2(n), "positive=True"),
        (step - sp.exp(-lam) * d2(n), "polynomials"),
        (step - sp.pi * lam * d2(n), "rational coefficients"),
    ],
)
def test_it_says_when_it_cannot_decide(equation, message):
    with pytest.raises(UndecidedError, match=message):
        Scheme(equation).stable_range(lam)


def largest_root(table, value):
    """The largest |ξ| over a fine scan of phases, from companion matrices."""
    if len(next(iter(table))) == 2:
        phases = [np.concatenate([np.linspace(0, np.pi, 1501), np.geomspace(1e-4, 0.01, 30)])]
    else:
        line = np.concatenate([np.linspace(-np.pi, np.pi, 121), np.linspace(-0.1, 0.1, 21)])
        phases = [grid.ravel() for grid in np.meshgrid(line, line)]
    rows = np.zeros((3, len(phases[0])), complex)
    for (level, *place), w in table.items():
        rows[1 - level] += float(w.subs(nu, value)) * np.exp(1j * np.dot(place, phases))
    companion = np.zeros((len(phases[0]), 2, 2), complex)
    companion[:, 0], companion[:, 1, 0] = (-rows[1:] / rows[0]).T, 1
    return abs(np.linalg.eigvals(companion)).max()


def random_scheme(seed):
    """Weights of a scheme that keeps constants: 1D and up to five points wide, or 2D."""
    rng = np.random.default_rng(seed)
    flat = seed % 8 == 7
    time = [{1: 1, 0: -1}, {1: 3, 0: -4, -1: 1}][seed % 8 in (3, 5)]
    terms = [
        [(0, nu)],
        [(0, nu), (0, nu**2)],
        [(0, nu), (1, nu)],
        [(1, nu)],
        [(0, nu), (-1, nu / 3)],
        [(1, nu), (0, nu / 3), (-1, nu / 5)],
        [(0, nu), (0, R(1, 20))],
        [(0, nu)],
    ][seed % 8]
    table = {(level, 0, 0)[: 2 + flat]: sp.Integer(w) for level, w in time.items()}
    for level, factor in terms:
        width = rng.integers(3, 6)
        first = rng.integers(-2, 4 - width)
        places = (
            [(-1, 0), (1, 0), (0, 0), (0, 1), (0, -1)]
            if flat
            else [(first + k,) for k in range(width)]
        )
        weights = rng.integers(-3, 3, len(places))
        weights[len(places) // 2] -= weights.sum()
        for place, w in zip(places, weights * rng.choice([-1, 1])):
            node = (level, *map(int, place))
            table[node] = table.get(node, 0) + int(w) * factor
    return table


def check_against_a_scan(seed):
    table = random_scheme(seed)
    equation = sum(
        w * u[tuple(k + d for k, d in zip((n, i, j), node))] for node, w in table.items()
    )
    found = Scheme(equation).stable_range(nu)
    parts = [part for part in (found.args if found.is_Union else [found]) if part != NEVER]
    spans = [(float(p.inf), float(p.sup)) for p in parts if p.is_Interval]
    spans += [(float(v), float(v)) for p in parts if p.is_FiniteSet for v in p]
    ends = {end for span in spans for end in span if np.isfinite(end)}
    nearby = [end + side * 0.02 * (abs(end) or 1) for end in ends for side in (-1, 0, 1)]
    for value in [*nearby, -7.1, -1.3, -0.21, 0.17, 0.9, 11.3]:
        inside = any(low <= value <= high for low, high in spans)
        assert (largest_root(table, value) <= 1 + 1e-12) == inside, (seed, value, found)
    return [end for p in parts if p.is_Interval for end in (p.inf, p.sup) if end.is_finite]


def test_random_schemes_agree_with_a_root_scan():
    limits = [limit for seed in range(32) for limit in check_against_a_scan(seed)]
    assert sum(not limit.is_Rational for limit in limits) >= 3
    assert sum(float(limit) < 0 for limit in limits) >= 3


@pytest.mark.parametrize("shift", [-1, 1])
def test_the_implicit_one_sided_plate_scheme_is_never_stable(shift):
    # Along φ_y = −φ, 1/ξ = 1 + 8λ sin²(φ/2) cos φ, which is just under 1 just past φ = π/2.
    one_sided = (xx.subs(i, i + shift) + yy.subs(j, j + shift)).subs(n, n + 1)
    assert Scheme(step_2d - lam * one_sided).stable_range(lam) == NEVER


def test_round_off_in_floats_does_not_decide_stability():
    def lax_wendroff(speed):
        return Scheme(step + speed * lam * d1(n) - speed**2 * lam**2 * d2(n) / 2)

    for speed in (2**0.5, np.pi, np.e):
        with pytest.raises(UndecidedError, match="round-off"):
            lax_wendroff(speed).stable_range(lam)
        found = lax_wendroff(c).stable_range(lam, {c: speed})
        assert float(found.sup) == pytest.approx(1 / speed)


def test_a_source_needs_no_value_for_the_amplification():
    assert Scheme(weighted(0) - c).amplification_at(np.pi, {lam: 1}) == pytest.approx([-3])


@pytest.mark.parametrize(
    ("parameter", "values", "error", "message"),
    [
        (0.4, None, TypeError, "not a symbol"),
        (lam, {lam: 0.4}, ValueError, "also fixed"),
        (dt, None, ValueError, "not among the symbols: lambda"),
    ],
)
def test_the_parameter_must_be_a_free_symbol(parameter, values, error, message):
    with pytest.raises(error, match=message):
        Scheme(weighted(0)).stable_range(parameter, values)


@pytest.mark.parametrize("value", [np.pi, 401 / 8933 / 385, 7**0.5])
def test_crank_nicolson_in_floats_has_no_limit(value):
    old, new = xx + yy, (xx + yy).subs(n, n + 1)
    equation = sp.Eq(step_2d / dt - value * new / 2, value * old / 2)
    assert Scheme(equation).stable_range(dt) == ALWAYS
    wide = sum(value * (16 * d2(m) - d2(m, i - 1) - d2(m, i + 1)) / 7 for m in (n, n + 1))
    assert Scheme(step / dt - wide).stable_range(dt) == ALWAYS


def test_crank_nicolson_with_a_flow_in_floats_has_no_limit():
    for a, b in np.random.default_rng(1).uniform(0.05, 0.45, (6, 2)).tolist():
        scheme = Scheme(step / dt + a * (d1(n) + d1(n + 1)) - b * (d2(n) + d2(n + 1)) / 3)
        assert scheme.stable_range(dt) == ALWAYS
