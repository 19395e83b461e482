"""Exact regions, against textbook conditions and against a scan of the roots."""

import itertools

import numpy as np
import pytest
import sympy as sp
from sympy import Interval, oo

from heatlib.symbolic import Scheme, UndecidedError, dt, dx, dy, dz, i, j, n, u

R, k = sp.Rational, sp.Symbol("k", integer=True)
a, b, e, alpha, v = sp.symbols("a b e alpha v", positive=True)
c, d = sp.symbols("c d", real=True)
OLD, NOW, NEW = (u[n + m, i] for m in (-1, 0, 1))
P, Q = u[n, i, j], u[n, i, j, k]


def later(f, steps=1):
    return f.subs(n, n + steps)


def d2(f, along=i):
    return f.subs(along, along + 1) - 2 * f + f.subs(along, along - 1)


def d1(f, along=i):
    return (f.subs(along, along + 1) - f.subs(along, along - 1)) / 2


def back(f, along=i):
    return f - f.subs(along, along - 1)


CENTRED = Scheme(NEW - NOW + c * d1(NOW) - d * d2(NOW))
THETA = Scheme(NEW - NOW - a * (b * d2(NEW) + (1 - b) * d2(NOW)))
PLATE = Scheme(later(P) - P - a * d2(P) - b * d2(P, j))
LAX_2D = Scheme(later(P) - P - (d2(P) + d2(P, j)) / 4 + c * d1(P) + d * d1(P, j))


def test_conditions_read_as_in_a_textbook():
    assert CENTRED.stable_region(c, d) == (c**2 <= 2 * d) & (d <= R(1, 2))
    assert PLATE.stable_region(a, b) == (a + b <= R(1, 2))
    assert str(THETA.stable_region(a, b)) == "2*a*(1 - 2*b) <= 1"
    assert CENTRED.stable_region(d, "c") == CENTRED.stable_region(c, d)


# Each has its equation, its two parameters, and the condition that is printed for it.
KNOWN = {
    "upwind": (NEW - NOW + a * back(NOW) - b * d2(NOW), a, b, a + 2 * b <= 1),
    "either wind": (
        NEW - NOW + c * d1(NOW) - (abs(c) / 2 + b) * d2(NOW),
        c,
        b,
        abs(c) + 2 * b <= 1,
    ),
    "Lax-Wendroff": (NEW - NOW + c * d1(NOW) - (c**2 / 2 + b) * d2(NOW), c, b, c**2 + 2 * b <= 1),
    "implicit diffusion": (NEW - NOW + c * d1(NOW) - b * d2(NEW), c, b, c**2 <= 2 * b),
    "Crank-Nicolson": (NEW - NOW + c * d1(NEW + NOW) - d * d2(NEW + NOW), c, d, d >= 0),
    "lagged leapfrog": (NEW - OLD + 2 * c * d1(NOW) - 2 * b * d2(OLD), c, b, c**2 + 4 * b <= 1),
    "Du Fort-Frankel": (
        NEW - OLD + 2 * c * d1(NOW) - 2 * b * (d2(NOW) + 2 * NOW - NEW - OLD),
        *(c, b, abs(c) <= 1),
    ),
    "QUICK": (
        NEW - NOW + a * (d1(NOW) - back(d2(NOW)) / 8) - b * d2(NOW),
        *(a, b, (a**2 <= 2 * b) & (b + a / 4 <= R(1, 2))),
    ),
    "2D upwind": (
        later(P) - P + c * back(P) + d * back(P, j),
        *(c, d, (c >= 0) & (d >= 0) & (c + d <= 1)),
    ),
    "2D leapfrog": (
        later(P) - later(P, -1) + 2 * c * d1(P) + 2 * d * d1(P, j),
        *(c, d, abs(c) + abs(d) <= 1),
    ),
    "2D centred": (later(P) - P + c * d1(P) + d * d1(P, j), c, d, sp.Eq(c**2 + d**2, 0)),
    "a line": (NEW - NOW + (c - 2 * d) * d1(NOW), c, d, sp.Eq(c, 2 * d)),
    "not solvable": (
        NEW - NOW + back(NEW - NOW) * -R(1, 2) + (c - d) * back(NEW + NOW),
        *(c, d, sp.Ne(c, d)),
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_regions_with_their_edges(name):
    equation, first, second, printed = KNOWN[name]
    found = Scheme(equation).stable_region(first, second)
    values = [R(m, 8) for m in (-12, -8, -4, -1, 0, 1, 2, 3, 4, 6, 8, 12)] + [R(3, 16)]
    for point in itertools.product(values, repeat=2):
        at = dict(zip((first, second), point))
        if all(value > 0 or not symbol.is_positive for symbol, value in at.items()):
            assert found.subs(at) is printed.subs(at), (found, at)


def test_isolated_irrational_points_are_found():
    scheme = Scheme(later(P) - P + (c**2 - 2) * d1(P) + (d**2 - 3) * d1(P, j))
    found = scheme.stable_region(c, d)
    assert found.subs({c: -sp.sqrt(2), d: sp.sqrt(3)}) is sp.true
    assert found.subs({c: sp.sqrt(2), d: 1}) is found.subs({c: 1, d: sp.sqrt(3)}) is sp.false


def test_the_stable_step_with_everything_left_as_a_symbol():
    def longest(equation):
        found = Scheme(equation).stable_range(dt)
        assert found.left_open and found.inf == 0 and not found.right_open
        return found.right

    spread = d2(Q) / dx**2 + d2(Q, j) / dy**2 + d2(Q, k) / dz**2
    across = d2(P) / dx**2 + d2(P, j) / dy**2
    rate, flat = (NEW - NOW) / dt - alpha * d2(NOW) / dx**2, dx**-2 + dy**-2
    for equation, limit in [
        ((later(P) - P) / dt - a / (b * e) * across, b * e / (2 * a * flat)),
        ((later(Q) - Q) / dt - alpha * spread, 1 / (2 * alpha * (flat + dz**-2))),
        ((later(P) - 2 * P + later(P, -1)) / dt**2 - v**2 * across, 1 / (v * sp.sqrt(flat))),
        (rate + v * back(NOW) / dx, 1 / (v / dx + 2 * alpha / dx**2)),
        (
            (later(P) - P) / dt + a * back(P) / dx + b * back(P, j) / dy - alpha * across,
            1 / (a / dx + b / dy + 2 * alpha * flat),
        ),
        ((NEW - NOW) / dt + c * d1(NOW) / dx - c**2 * dt * d2(NOW) / (2 * dx**2), dx / abs(c)),
        (rate + a * NOW, 2 / (a + 4 * alpha / dx**2)),
    ]:
        assert sp.simplify(longest(equation) ** 2 - limit**2) == 0
    assert longest(rate + c * d1(NOW) / dx) == sp.Min(dx**2 / (2 * alpha), 2 * alpha / c**2)
    implicit = (later(P) - P) / dt - alpha * later(across)
    assert Scheme(implicit).stable_range(dt) == Interval.open(0, oo)


def test_repeated_roots_with_several_symbols():
    across = d2(P) / dx**2 + d2(P, j) / dy**2
    wave = Scheme((later(P) - 2 * P + later(P, -1)) / dt**2 - across).stability(dt)
    assert wave.repeated_roots == wave.range  # u = t is a solution
    drift = Scheme((later(P) - later(P, -1)) / (2 * dt) + d1(P) / dx + d1(P, j) / dy).stability(dt)
    assert drift.repeated_roots == sp.FiniteSet(dx * dy / (dx + dy))


def test_a_third_parameter_stays_in_the_condition():
    block = Scheme(later(Q) - Q - a * d2(Q) - b * d2(Q, j) - e * d2(Q, k))
    assert block.stable_region(a, b) == (a + b + e <= R(1, 2))
    assert block.stable_region(a, b, {e: 0.25}) == (a + b <= R(1, 4))
    assert block.stable_range(a, {b: a, e: a}) == Interval.Lopen(0, R(1, 6))


def test_where_algebra_gives_up_it_offers_a_map_that_says_it_is_numerical():
    with pytest.raises(UndecidedError, match="too high a degree.*numerical=True"):
        LAX_2D.stable_region(c, d)
    ax = LAX_2D.plot_region((c, -1, 1), (d, -1, 1), numerical=True)
    assert "Numerical" in ax.get_title()
    edge = np.concatenate([path.vertices for path in ax.collections[1].get_paths()])
    assert np.hypot(*edge.T) == pytest.approx(0.5**0.5, abs=0.03)  # c² + d² ≤ 1/2


def test_the_drawing_of_an_exact_region():
    ax = CENTRED.plot_region((c, -1.5, 1.5), (d, -0.1, 0.7))
    (shaded,) = ax.collections[0].get_paths()
    points = [(0, 0.1), (0.9, 0.45), (0.9, 0.35), (0, 0.55), (0, -0.05)]
    assert shaded.contains_points(points).tolist() == [True, True, False, False, False]
    assert (ax.get_xlabel(), ax.get_title()[:12]) == ("$c$", "Stable where")
    ax.figure.canvas.draw()
    leapfrog = Scheme(NEW - OLD + 2 * c * d1(NOW) - d * d2(NOW))  # stable only with no diffusion
    (line,) = leapfrog.plot_region((c, -2, 2), (d, -0.3, 1)).collections
    across, up = np.concatenate([path.vertices for path in line.get_paths()]).T
    assert [across.min(), across.max(), abs(up).max()] == pytest.approx([-1, 1, 0], abs=0.02)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: THETA.stable_region(a, a), ValueError, "twice"),
        (lambda: THETA.stable_region(a, c), ValueError, "not among"),
        (lambda: THETA.stable_region(a, b, {b: 1}), ValueError, "also fixed"),
        (lambda: THETA.stable_region(a, b, e), TypeError, "two parameters"),
        (
            lambda: THETA.stable_range(a),
            UndecidedError,
            r"stable where 2\*a.*stable_region\(a, b\)",
        ),
        (lambda: THETA.plot_region(a, b), TypeError, "symbol, low, high"),
        (lambda: THETA.plot_region((a, 1, 0), (b, 0, 1)), ValueError, "lower limit first"),
        (lambda: THETA.is_stable({a: 1}), ValueError, "no number for b"),
    ],
)
def test_a_question_that_cannot_be_answered(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_scheme_in_numbers_is_stable_or_not():
    assert Scheme(NEW - NOW - 0.5 * d2(NOW)).is_stable() is True
    assert Scheme(NEW - NOW - 0.5000001 * d2(NOW)).is_stable() is False
    assert CENTRED.is_stable({c: 0.2, d: 0.02}) and not CENTRED.is_stable({c: 0.2, d: 0.0199})
    assert CENTRED.is_stable({c: 1 / sp.sqrt(2), d: 0.25})
    assert not CENTRED.is_stable({c: 0, d: sp.pi / 6})
    with pytest.raises(ValueError, match="is_stable"):
        Scheme(NEW - NOW - 0.5 * d2(NOW)).stable_range(a)


def random_table(seed):
    """The weights of a scheme in c and d that keeps constants. One in five is in 2D."""
    rng = np.random.default_rng(seed)
    flat = seed % 5 == 4
    time = [{1: 1, 0: -1}, {1: 3, 0: -4, -1: 1}, {1: 1, -1: -1}][(0, 0, 1, 2, 0)[seed % 5]]
    table = {(level, 0, 0)[: 2 + flat]: sp.Integer(w) for level, w in time.items()}
    shapes = [{-1: 1, 0: -2, 1: 1}, {-1: -1, 1: 1}, {-1: -1, 0: 1}, {-2: 1, -1: -4, 0: 3}]
    for axis, factor in enumerate([c, d, [c * d, c**2, R(1, 4), 0][rng.integers(4)]]):
        shape = shapes[0 if flat else rng.integers(4)]
        level, size = rng.choice(range(min(time), 2)), int(rng.choice([-2, -1, 1, 2]))
        for offset, w in shape.items():
            place = ((offset, 0), (0, offset))[axis % 2] if flat else (offset,)
            table[int(level), *place] = table.get((level, *place), 0) + size * w * factor
    return table


def growth(table, at):
    """The largest |ξ| − 1 over a fine scan of phases; nan if some phase leaves ξ undefined."""
    line = np.concatenate([np.linspace(0, np.pi, 721), np.geomspace(1e-3, 0.01, 10)])
    flat = len(max(table)) == 3
    phases = [grid.ravel() for grid in np.meshgrid(line[::12], line[::12])] if flat else [line]
    a, b, c = rows = np.zeros((3, len(phases[0])), complex)
    for (level, *place), w in table.items():
        rows[1 - level] += float(sp.S(w).subs(at)) * np.exp(1j * np.dot(place, phases))
    if abs(a).min() < 1e-9:
        return np.nan
    root = np.sqrt(b**2 - 4 * a * c)
    return max(abs((-b + sign * root) / (2 * a)).max() for sign in (1, -1)) - 1


def points_to_try(found, rng):
    """Points at random; and points on each curve of the condition, with one on either side."""
    for _ in range(12):
        yield {c: R(int(rng.integers(-24, 25)), 16), d: R(int(rng.integers(-24, 25)), 16)}, False
    for relation in sp.ordered(found.atoms(sp.Rel)):
        for fixed, free in [(c, d), (d, c)]:
            value = R(int(rng.integers(-12, 13)), 16)
            curve = sp.Poly((relation.lhs - relation.rhs).subs(fixed, value), free)
            for root in set(curve.real_roots()) if 0 < curve.degree() <= 2 else []:
                yield {fixed: value, free: root}, True
                for side in (-1, 1):
                    yield {fixed: value, free: R(round(64 * root) + 2 * side, 64)}, False


def check_against_a_scan(seed):
    """How many stable points, unstable points and stable points on an edge were tried."""
    table, counts = random_table(seed), np.zeros(3, int)
    equation = sum(w * u[tuple(map(sp.Add, (n, i, j), node))] for node, w in table.items())
    found = Scheme(equation).stable_region(c, d)
    for at, on_edge in points_to_try(found, np.random.default_rng(seed)):
        excess, verdict = growth(table, at), bool(found.subs(at).expand())
        # Round-off splits a double root by 1e-8, so only a stable point is allowed that much.
        assert not (excess > 1e-6 if verdict else excess < 1e-13), (seed, found, at, excess)
        counts += [verdict, not verdict, verdict and on_edge]
    return counts


def test_random_regions_agree_with_a_root_scan_on_and_off_their_edges():
    counts, undecided = np.zeros(3, int), 0
    for seed in range(12):
        try:
            counts += check_against_a_scan(seed)
        except UndecidedError:
            undecided += 1
    assert undecided <= 2 and (counts >= [60, 60, 15]).all(), (undecided, counts)
