import numpy as np
import pytest
import sympy as sp

from heatlib.exercises import check

nu, phase, c, dt, dx = sp.symbols("nu phase c dt dx")
back = 1 - sp.exp(-sp.I * phase)  # what a backward difference does to a mode
WEIGHTS = [nu * (nu - 1) / 2, nu * (2 - nu), (1 - nu) * (2 - nu) / 2]


def open_string(shape, courant, steps, start=0.5, outlet=1, first=0, level=0, power=2):
    U = np.zeros((steps + 1, len(shape)))
    U[0] = shape
    for n in range(steps):
        for i in range(1, len(shape) - 1):
            pull = courant**power * (U[n, i - 1] - 2 * U[n, i] + U[n, i + 1])
            U[n + 1, i] = 2 * U[n, i] - U[n - 1, i] + pull if n else U[0, i] + start * pull
        if n >= first:
            U[n + 1, -1] = outlet * ((1 - courant) * U[n, -1] + courant * U[n + level, -2])
    return U[-1]


def minmod(a, b):
    return (np.sign(a) + np.sign(b)) / 2 * np.minimum(abs(a), abs(b))


def lower(a, b):
    return np.minimum(a, b) * (a * b > 0)


def whatever_the_signs(a, b):
    return np.array([min(pair, key=abs) for pair in zip(b, a)])


def with_ties_the_other_way(a, b):
    return whatever_the_signs(b, a)


def unsigned(a, b):
    return np.minimum(abs(a), abs(b)) * (a * b > 0)


def rising_only(a, b):
    return np.minimum(a, b) * (a > 0) * (b > 0)


def larger(a, b):
    return np.where(abs(a) > abs(b), a, b) * (a * b > 0)


def not_turned_back(u, courant, steps):
    return limited(u[::-1], -courant, steps) if courant < 0 else limited(u, courant, steps)


def limited(u, courant, steps, slope=minmod, mirror=True):
    side, size = (int(np.sign(courant)), abs(courant)) if mirror else (1, courant)
    for _ in range(steps):
        behind = u - np.roll(u, side)
        s = slope(behind, np.roll(u, -side) - u)
        u = u - size * behind - size * (1 - size) / 2 * (s - np.roll(s, side))
    return u


RIGHT = {
    "L12-1": {
        "weights": WEIGHTS,
        "xi": 1 - nu * back - nu * (1 - nu) / 2 * back**2,
        "stable": nu <= 2,
        "wiggles": "ahead",
    },
    "L12-2": {
        "height": np.exp(-10 * np.pi**2 / 50),
        "P_upwind": 10 * np.pi**2 / -np.log(0.95),
        "P_lax_wendroff": np.pi * np.sqrt(500),
    },
    "L12-3": {"open_string": open_string},
    "L12-4": {"limited": limited},
}
WRONG = {
    "L12-1": [
        ({"weights": [weight.subs(nu, -nu) for weight in WEIGHTS]}, "upstream"),
        ({"stable": nu <= 1}, "leaves out"),
        ({"stable": "0 < nu <= 1"}, "only one node upstream"),
        ({"stable": "0 < nu < 2"}, "the limit itself"),
        ({"weights": WEIGHTS[::-1]}, "reverse order"),
        ({"weights": [-WEIGHTS[0], *WEIGHTS[1:]]}, "at node i − 2."),
        ({"xi": 1 + nu * back + nu * (1 + nu) / 2 * back**2}, "upstream"),
        ({"xi": 1 - nu**2 * (1 - sp.cos(phase)) - sp.I * nu * sp.sin(phase)}, "Lax–Wendroff's"),
        ({"wiggles": "behind"}, "too fast"),
        ({"wiggles": "behind the pulse"}, "too fast"),
        ({"weights": [nu * (1 + nu) / 2, 1 - nu**2, nu * (nu - 1) / 2]}, "Lax–Wendroff's"),
    ],
    "L12-2": [
        ({"height": 0.0193}, "2 %"),
        ({"P_lax_wendroff": 22.2}, "2 %"),
        ({"height": 0.0193}, "twice too large"),
        ({"height": 0.821}, "travels ten"),
        ({"height": 0.861}, "that it loses"),
        ({"P_upwind": 3850}, "twice too large"),
        ({"P_upwind": 192}, "travels ten"),
        ({"P_lax_wendroff": 22.2}, "travels ten"),
        ({"P_lax_wendroff": 81.1}, "1 − ν²"),
        ({"height": 13.9}, "percentage"),
        ({"P_upwind": 1974}, "too rough"),
        ({"P_lax_wendroff": 57.4}, "and not 1 − ν."),
        ({"P_lax_wendroff": 4935}, "square root"),
        ({"P_lax_wendroff": 7.02}, "a whole wavelength"),
    ],
    "L12-3": [
        ({"open_string": lambda *data: open_string(*data, start=1)}, "half the acceleration"),
        ({"open_string": lambda *data: open_string(*data, start=0)}, "does move"),
        ({"open_string": lambda *data: open_string(*data, outlet=0)}, "reaches the ends"),
        ({"open_string": lambda *data: open_string(*data, outlet=0)}, "stays at zero"),
        ({"open_string": lambda *data: open_string(*data, first=1)}, "in the first step too"),
        ({"open_string": lambda *data: open_string(*data, level=1)}, "at the old level"),
        ({"open_string": lambda *data: open_string(*data, power=1)}, "is squared"),
        ({"open_string": lambda f, courant, steps: open_string(f, courant, steps - 1)}, "short"),
    ],
    "L12-4": [
        ({"limited": lambda *data: limited(*data, slope=lambda a, b: 0 * a)}, "plain upwind"),
        ({"limited": lambda *data: limited(*data, slope=lambda a, b: b)}, "not limited"),
        ({"limited": lambda u, courant, steps: limited(u, abs(courant), steps)}, "to the left"),
        ({"limited": lambda u, courant, steps: limited(u, abs(courant), steps)}, "changed sides"),
        ({"limited": lambda *data: limited(*data, slope=lower)}, "nearer to zero"),
        ({"limited": lambda *data: limited(*data, slope=whatever_the_signs)}, "disagree in sign"),
        ({"limited": lambda *data: limited(*data, slope=with_ties_the_other_way)}, "disagree"),
        ({"limited": lambda *data: limited(*data, slope=unsigned)}, "keep the sign"),
        ({"limited": lambda *data: limited(*data, slope=rising_only)}, "same sign too"),
        ({"limited": lambda *data: limited(*data, slope=larger)}, "not the larger"),
        ({"limited": lambda *data: limited(*data, mirror=False)}, "looks downwind"),
        ({"limited": not_turned_back}, "back to front"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize("stable", ["0 < nu <= 2", "ν ≤ 2", "dt <= 2*dx/c", c * dt / dx <= 2])
def test_the_limit_may_be_typed_as_on_paper(stable):
    assert check("L12-1", stable=stable).passed


@pytest.mark.parametrize("wiggles", ["ahead of the pulse", "downstream", "en aval", "devant"])
def test_the_side_of_the_wiggles_may_be_said_in_other_words(wiggles):
    assert check("L12-1", wiggles=wiggles).passed


@pytest.mark.parametrize("P_upwind", [1900, 1920, 1924, 1925, 1930, 1950])
def test_any_grid_within_two_per_cent(P_upwind):
    assert check("L12-2", P_upwind=P_upwind).passed


def test_the_scheme_may_be_in_the_steps():
    weights = [weight.subs(nu, c * dt / dx) for weight in WEIGHTS]
    assert check("L12-1", weights=weights, xi=RIGHT["L12-1"]["xi"].subs(nu, c * dt / dx)).passed


@pytest.mark.parametrize("height", [0.137, 0.139, 0.14])
@pytest.mark.parametrize("P_lax_wendroff", [70, 71])
def test_the_grid_may_follow_from_a_rounded_height(height, P_lax_wendroff):
    P_upwind = round(50 * np.log(height) / np.log(0.95), -1)
    assert check("L12-2", height=height, P_upwind=P_upwind, P_lax_wendroff=P_lax_wendroff).passed


@pytest.mark.parametrize("name", ["L12-3", "L12-4"])
def test_a_wrong_program_is_shown_a_small_call(name):
    for answers, _ in WRONG[name]:
        assert "# expected" in repr(check(name, **answers))
