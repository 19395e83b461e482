import pytest
from sympy import Abs, Eq, I, IndexedBase, Rational, cos, sin, sqrt, symbols

from heatlib.exercises import check

T = IndexedBase("T")
n, i, lam, nu, phase, theta, c, g, dt, dx = symbols("n i lam nu phase theta c g dt dx")
s, C = sin(phase / 2) ** 2, cos(phase)
E, M = "explicit", "implicit"


def pair(middle, square, below=1):
    return [(middle + sign * sqrt(square)) / below for sign in (1, -1)]


def level(m, beside, own):
    return beside * T[m, i - 1] + own * T[m, i] + beside * T[m, i + 1]


crank_nicolson = (1 - 2 * lam * s) / (1 + 2 * lam * s)
one_third = (3 - 8 * lam * s) / (3 + 4 * lam * s)  # −1 at s = 1 when 4λ = 6

RIGHT = {
    "3-01": {"kinds": [E, M, M, E, M, M, E]},
    "3-03": {
        "kind": E,
        "xi": pair(1 - 2 * lam * s, 4 * lam**2 * s**2 - 4 * lam * s),
        "stable": lam <= 1,
    },
    "3-05": {"kind": M, "xi": one_third, "stable": lam <= Rational(3, 2)},
    "3-07": {
        "pde": "parabolic",
        "scheme": Eq(level(n + 1, -lam, 2 + 2 * lam), level(n, lam, 2 - 2 * lam)),
        "kind": M,
        "xi": crank_nicolson,
        "stable": "always",
    },
    "3-09": {
        "kind": E,
        "xi": pair(2 * lam * C - 2 * lam, 4 * lam**2 * C**2 - 8 * lam**2 * C + 4 * lam**2 + 1),
        "stable": "never",
        "kind_2": E,
        "xi_2": pair(2 * lam * C, 4 * lam**2 * C**2 - 4 * lam**2 + 1, 2 * lam + 1),
        "stable_2": "always",
    },
    "3-12": {"kind": E, "xi": 1 - 8 * lam * s, "stable": lam <= Rational(1, 4)},
    "3-17": {
        "kind": E,
        "orders": [2, 2],
        "xi": pair(-I * nu * sin(phase), 1 - nu**2 * sin(phase) ** 2),
        "stable": Abs(nu) < 1,
    },
    "3-42": {
        "xi": (1 - lam * (4 - 4 * theta) * s) / (1 + 4 * lam * theta * s),
        "stable_0": lam <= Rational(1, 2),
        "stable_half": "always",
        "stable_1": "always",
        "stable": 2 * lam * (1 - 2 * theta) <= 1,
    },
    "3-43": {
        "xi": (1 - 4 * lam * s / 3) / (1 + 4 * lam * s / 3),
        "stable": "always",
        "alpha": Rational(2, 3),
    },
    "L05-1": {
        "xi_A": 1 - g - 4 * lam * s,
        "stable_A": 4 * lam + g <= 2,
        "xi_B": (1 - 4 * lam * s) / (1 + g),
        "stable_B": 4 * lam <= 2 + g,
        "xi_C": (1 - g) / (1 + 4 * lam * s),
        "stable_C": g <= 2,
        "longest": [2 / (1.92 + 0.4), 2 / (1.92 - 0.4), 2 / 0.4],
    },
}
WRONG = {
    "3-01": [({"kinds": [E, E, M, E, M, M, E]}, "1 of the 7 is wrong")],
    "3-03": [
        ({"xi": RIGHT["3-03"]["xi"][0]}, "more than one"),
        ({"xi": [root.subs(lam, lam**2) for root in RIGHT["3-03"]["xi"]]}, "already the square"),
        ({"stable": lam <= 0.5}, "leaves out"),
        ({"stable": "always"}, "What if they are real?"),
        ({"stable": "dt <= dx"}, "leaves out"),
    ],
    "3-05": [
        ({"xi": (3 - 4 * lam * s) / (3 + 8 * lam * s)}, "swapped"),
        ({"stable": "always"}, "do not belong"),
        ({"stable": "always"}, "need not be unconditionally stable"),
        ({"kind": E}, "count the unknowns"),
        ({"xi": one_third.subs(lam, -lam)}, "sign that δ² leaves"),
        ({"stable": "lam <= 0.375"}, "never negative"),
    ],
    "3-07": [
        ({"scheme": Eq(level(n + 1, -lam, 1 + 2 * lam), level(n, lam, 1 - 2 * lam))}, "mean"),
        ({"xi": 1 / crank_nicolson}, "upside down"),
        ({"xi": crank_nicolson.subs(lam, -lam)}, "sign that δ² leaves"),
        ({"xi": 1 / (1 + 4 * lam * s)}, "the implicit scheme"),
        ({"scheme": Eq(level(n + 1, -lam, 1 + 2 * lam), T[n, i])}, "the implicit scheme"),
        ({"pde": "elliptic"}, "first derivative"),
    ],
    "3-09": [
        ({"stable": lam <= 0.5}, "do not belong"),
        ({"xi_2": pair(2 * lam * C, (2 * lam * C) ** 2 + (2 * lam + 1) ** 2, 2 * lam + 1)}, "sum"),
        ({"kind_2": M}, "still one unknown"),
        ({"xi": pair(4 * lam * s, 1 + 16 * lam**2 * s**2)}, "sign that δ² leaves"),
        ({"stable": lam == 1 / 2}, "plain False"),
        ({"stable": "lam == 1/2"}, "do not belong"),
        ({"stable": "always"}, "Both roots"),
        ({"stable_2": True}, "plain True"),
        ({"stable_2": "lam <= 1/2"}, "Complex ones"),
        ({"stable_2": "never"}, "minus sign"),
    ],
    "3-12": [
        ({"xi": 1 - 4 * lam * s}, "factor 2"),
        ({"xi": 1 + 8 * lam * s}, "sign that δ² leaves"),
        ({"stable": lam < 0.25}, "limit itself"),
    ],
    "3-17": [
        ({"xi": pair(I * nu * sin(phase), 1 - nu**2 * sin(phase) ** 2)}, "imaginary part"),
        ({"orders": [1, 2]}, "order in time"),
        ({"stable": nu <= 1}, "do not belong"),
        ({"stable": "dt <= dx/c"}, "only a positive speed"),
        ({"stable": "c dt/dx <= 1"}, "A negative ν"),
    ],
    "3-42": [
        ({"xi": RIGHT["3-42"]["xi"].subs(theta, 1 - theta)}, "new level"),
        ({"stable": 2 * lam * (1 - theta) <= 1}, "leaves out"),
        ({"stable": "lam <= 1/(4(1 - theta))"}, "never negative"),
        ({"stable_0": "always", "stable_1": "lam <= 1/2"}, "other end"),
        ({"stable": "lam <= 1/2"}, "θ = 0.25"),
        ({"xi": RIGHT["3-42"]["xi"].subs(theta, 1 - theta)}, "θ = 0.25"),
    ],
    "3-43": [
        ({"xi": one_third}, "Both levels"),
        ({"alpha": 1}, "add up"),
        ({"alpha": 0.333}, "Count them both"),
        ({"stable": "lam <= 1.5"}, "2/3 on the old"),
    ],
    "L05-1": [
        ({"xi_A": 1 + g - 4 * lam * s}, "sign of the loss"),
        ({"xi_B": 1 - g - 4 * lam * s}, "scheme A's"),
        ({"stable_A": "lam <= 1/2"}, "with no loss"),
        ({"stable_A": "lam <= 1/2 and g <= 2"}, "share one allowance"),
        ({"stable_A": "4 lam + g <= 1"}, "never negative"),
        ({"stable_A": "1 - 2 lam - g >= 0"}, "own weight"),
        ({"stable_A": "4 lam + g < 2"}, "limit itself"),
        ({"stable_B": "lam <= 1/2 - g/4"}, "scheme A's region"),
        ({"stable_B": "always"}, "still explicit"),
        ({"stable_C": "g - 4 lam <= 2"}, "smallest denominator"),
        ({"stable_C": "always"}, "uniform temperature"),
        ({"stable_C": "g <= 1"}, "never negative"),
        ({"longest": [1.04, 1.32, 5]}, "scheme A"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_a_limit_with_a_double_root_may_be_in_or_out():
    assert check("3-03", stable=lam < 1).passed
    assert check("3-17", stable=Abs(nu) <= 1).passed


@pytest.mark.parametrize("alpha", [2 / 3, 0.667])
def test_the_diffusivity_may_be_a_decimal(alpha):
    assert check("3-43", alpha=alpha).passed


def test_the_seven_kinds_cannot_be_read_off_the_feedback():
    assert "item" not in repr(check("3-01", kinds=[E] * 7))


def test_an_answer_may_be_in_the_steps_themselves():
    assert check("3-12", xi=1 - 8 * s * dt / dx**2, stable=dt <= dx**2 / 4).passed
    assert check("3-42", stable=dt <= dx**2 / (2 - 4 * theta)).passed
    assert check("3-03", stable=c * dt / dx <= 1).passed
    assert check("3-17", stable=Abs(c * dt / dx) <= 1).passed
    assert not check("3-12", stable=dt <= dx**2 / 2).passed
    assert not check("3-12", stable=dt <= dx / 4).passed
    assert not check("3-03", stable=c * dt / dx <= 2).passed


@pytest.mark.parametrize(
    ("name", "part", "limit"),
    [
        ("3-03", "stable", "dt <= dx/c"),
        ("3-03", "stable", "0 < cΔt/Δx ≤ 1"),
        ("3-03", "stable", "c^2 dt^2 < dx^2"),
        ("3-03", "stable", "nu <= 1"),
        ("3-05", "stable", "dt <= 1.5 dx^2"),
        ("3-07", "stable", "dt > 0"),
        ("3-09", "stable_2", "dt/dx^2 > 0"),
        ("3-12", "stable", "0 < Δt ≤ Δx²/4"),
        ("3-17", "stable", "dt <= dx/|c|"),
        ("3-17", "stable", "|c| dt < dx"),
        ("3-17", "stable", "-1 <= nu <= 1"),
        ("3-42", "stable_0", "dt <= dx^2/2"),
        ("3-42", "stable_half", "dt > 0"),
        ("3-42", "stable_1", "dt > 0"),
        ("3-42", "stable", "0 < dt <= dx^2/(2(1 - 2 theta))"),
        ("3-43", "stable", "dt > 0"),
        ("L05-1", "stable_A", "4λ + g ≤ 2"),
        ("L05-1", "stable_A", "0 < lam <= (2 - g)/4"),
        ("L05-1", "stable_A", "g <= 2 - 4 lam"),
        ("L05-1", "stable_A", "lam + 0.25 g <= 0.5"),
        ("L05-1", "stable_A", "g < 2 and lam <= 1/2 - g/4"),
        ("L05-1", "stable_B", "4 lam - g <= 2"),
        ("L05-1", "stable_B", "g >= 4 lam - 2"),
        ("L05-1", "stable_B", "|1 - 4 lam| <= 1 + g"),
        ("L05-1", "stable_C", "0 < g <= 2"),
        ("L05-1", "stable_C", "|1 - g| <= 1"),
        ("L05-1", "stable_C", "g <= 2 and lam > 0"),
    ],
)
def test_a_limit_may_be_written_as_on_paper(name, part, limit):
    assert check(name, **{part: limit}).passed


@pytest.mark.parametrize("name", sorted(set(RIGHT) - {"3-01"}))
def test_every_factor_may_be_in_the_steps(name):
    steps = {lam: (c * dt / dx) ** 2 if name == "3-03" else dt / dx**2, nu: c * dt / dx}
    for part in {"xi", "xi_2"} & RIGHT[name].keys():
        roots = RIGHT[name][part] if isinstance(RIGHT[name][part], list) else [RIGHT[name][part]]
        assert check(name, **{part: [root.subs(steps) for root in roots]}).passed


@pytest.mark.parametrize("limit", [lam <= 1 / 2, "0 < lam <= 1/2", "dt <= dx^2/2"])
def test_the_usual_limit_is_named_as_that_of_another_diffusivity(limit):
    result = check("3-12", stable=limit)
    assert not result.passed and "limit of a rod with diffusivity 1" in repr(result)
    assert "Decimals" not in repr(result)


@pytest.mark.parametrize("symbol", [lam, symbols("lambda", positive=True)])
def test_every_positive_step_may_be_an_inequality(symbol):
    assert check("3-07", stable=symbol > 0).passed


@pytest.mark.parametrize(
    ("never", "always"),
    [
        ("unconditionally unstable", "unconditionally stable"),
        ("unstable", "inconditionnellement stable"),
        ("jamais", "toujours"),
    ],
)
def test_a_range_may_be_in_words(never, always):
    assert check("3-09", stable=never, stable_2=always).passed
    assert not check("3-09", stable=always).passed
    assert not check("3-09", stable_2=never).passed
