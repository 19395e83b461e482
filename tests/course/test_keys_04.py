import numpy as np
import pytest
from sympy import Eq, IndexedBase, symbols

from heatlib.exercises import check

T = IndexedBase("T")
n, i, j, dt, dx, dy, c = symbols("n i j dt dx dy c")

FIRST = {
    "forward 1": {0: -1, 1: 1},
    "backward 1": {-1: -1, 0: 1},
    "forward 2": {0: -1.5, 1: 2, 2: -0.5},
    "centred": {-1: -0.5, 1: 0.5},
}
SECOND = {
    "centred": {-1: 1, 0: -2, 1: 1},
    "forward 1": {0: 1, 1: -2, 2: 1},
    "backward 1": {-2: 1, -1: -2, 0: 1},
    "forward 2": {0: 2, 1: -5, 2: 4, 3: -1},
    "backward 2": {-3: -1, -2: 4, -1: -5, 0: 2},
}


def T_t(name, *place):
    return sum(w * T[n + s, i, *place] for s, w in FIRST[name].items()) / dt


def T_tt(name):
    return sum(w * T[n + s, i] for s, w in SECOND[name].items()) / dt**2


def T_xx(name):
    return sum(w * T[n, i + s] for s, w in SECOND[name].items()) / dx**2


def laplacian(name, level=n):
    pairs = SECOND[name].items()
    return sum(w * (T[level, i + s, j] / dx**2 + T[level, i, j + s] / dy**2) for s, w in pairs)


def by_fitting(x, T, width):
    """The slope of the polynomial through each window."""
    windows = [np.arange(first, first + width) for first in range(len(x) - width + 1)]
    nearest = [min(windows, key=lambda w: abs(w.mean() - node)) for node in range(len(x))]
    return [np.polyfit(x[w] - at, T[w], width - 1)[-2] for w, at in zip(nearest, x)]


def evenly(x):
    return (x[1] - x[0]) * np.arange(len(x))


def at_the_middles(x, T, width):
    half = width // 2
    return np.pad(by_fitting(x, T, width)[half:-half], half, "edge")


RIGHT = {
    "3-02": {
        "term_1": T_t("forward 2"),
        "term_2": T_t("backward 1"),
        "term_3": T_t("centred"),
        "term_4": T_xx("backward 2"),
    },
    "3-04": {
        "scheme_1": Eq(T_t("centred"), T_xx("centred")),
        "scheme_2": Eq(T_t("forward 1"), T_xx("forward 2")),
        "scheme_3": Eq(T_t("backward 1"), T_xx("backward 2")),
        "scheme_4": Eq(T_t("centred"), T_xx("forward 1")),
    },
    "3-10": {
        "scheme_1": Eq(T_tt("centred"), c**2 * T_xx("centred")),
        "scheme_2": Eq(T_tt("backward 1"), c**2 * T_xx("forward 2")),
    },
    "3-14": {
        "heat": Eq(T_t("backward 1"), T_xx("backward 2")),
        "wave": Eq(T_tt("centred"), T_xx("forward 2")),
    },
    "3-16": {
        "time": ["centred", "backward", "backward"],
        "time_orders": [2, 1, 2],
        "space": ["centred", "forward", "backward"],
        "space_orders": [2, 1, 2],
    },
    "3-18": {
        "explicit": Eq(T_t("centred", j), laplacian("centred")),
        "implicit": Eq(T_t("backward 1", j), laplacian("forward 1")),
    },
    "3-22": {
        "implicit": Eq(T_t("centred", j), laplacian("centred", n + 1)),
        "explicit": Eq(T_t("forward 1", j), laplacian("backward 1")),
    },
    "3-41": {
        "kind": "parabolic",
        "x_term": ["forward", "backward", "centred"],
        "x_term_orders": [2, 1, 2],
        "y_term": ["forward", "forward", "backward"],
        "y_term_orders": [2, 1, 1],
    },
    "L04-1": {"slopes": by_fitting},
}
WRONG = {
    "3-02": [
        ({"term_3": 2 * T_t("centred")}, "How far apart"),
        ({"term_4": T_xx("backward 1")}, "first order"),
        ({"term_4": -T_xx("backward 2")}, "odd derivative"),
        ({"term_2": T_t("forward 1")}, "the forward formula"),
        ({"term_4": T_xx("forward 2")}, "the forward formula"),
        ({"term_1": T_tt("forward 2")}, "a second derivative"),
        ({"term_3": T_tt("centred")}, "a second derivative"),
        ({"term_4": (3 * T[n, i] - 4 * T[n, i - 1] + T[n, i - 2]) / (2 * dx)}, "first derivative"),
    ],
    "3-04": [
        ({"scheme_2": Eq(T_t("forward 1"), T_xx("forward 1"))}, "Count its nodes"),
        ({"scheme_3": Eq(T_t("backward 1"), -T_xx("backward 2"))}, "sign"),
        ({"scheme_1": Eq(T_tt("centred"), T_xx("centred"))}, "a second derivative"),
        ({"scheme_2": Eq(T_t("forward 1"), T_xx("backward 2"))}, "backward, and not forward"),
        ({"scheme_4": Eq(T_t("centred"), T_xx("centred"))}, "centred, and not forward"),
        ({"scheme_4": Eq(T_t("centred"), (T[n, i + 1] - T[n, i]) / dx)}, "first derivative"),
    ],
    "3-10": [
        ({"scheme_1": Eq(T_tt("centred"), c * T_xx("centred"))}, "square of the speed"),
        ({"scheme_1": Eq(T_t("centred"), c**2 * T_xx("centred"))}, "a first derivative"),
        ({"scheme_2": Eq(T_t("backward 1"), c**2 * T_xx("forward 2"))}, "a first derivative"),
        ({"scheme_2": Eq(T_tt("backward 2"), c**2 * T_xx("forward 2"))}, "Count its levels"),
        ({"scheme_2": Eq(T_tt("centred"), c**2 * T_xx("forward 2"))}, "centred, not backward"),
    ],
    "3-14": [
        ({"wave": Eq(T_t("centred"), T_xx("forward 2"))}, "the wave equation has a second"),
        ({"heat": Eq(T_tt("backward 1"), T_xx("backward 2"))}, "the heat equation has a first"),
        ({"wave": Eq(T_tt("centred"), T_xx("centred"))}, "centred, and not forward"),
    ],
    "3-16": [({"space_orders": [2, 2, 2]}, "scheme 2. The weights 1, −2, 1")],
    "3-18": [
        ({"implicit": Eq(T_t("forward 1", j), laplacian("forward 1"))}, "is explicit"),
        ({"implicit": Eq(T_t("backward 1", j), laplacian("centred"))}, "not forward"),
        ({"implicit": Eq(T_t("backward 1", j), laplacian("forward 2"))}, "Count their nodes"),
        ({"explicit": Eq(T_t("forward 1", j), laplacian("centred"))}, "Centre it"),
    ],
    "3-22": [
        ({"implicit": Eq(T_t("centred", j), laplacian("centred"))}, "is explicit"),
        ({"implicit": Eq(T_t("forward 1", j), laplacian("centred", n + 1))}, "one-sided"),
        ({"explicit": Eq(T_t("forward 1", j), laplacian("centred"))}, "not backward"),
        ({"explicit": Eq(T_t("forward 1", j), laplacian("backward 2"))}, "Count their nodes"),
    ],
    "3-41": [
        ({"kind": "hyperbolic"}, "first derivative"),
        ({"y_term": ["forward", "backward", "backward"]}, "scheme 2"),
        ({"x_term_orders": [2, 2, 2]}, "middle node"),
    ],
    "L04-1": [
        ({"slopes": lambda x, T, width: np.gradient(T, x)}, "two ends"),
        ({"slopes": lambda x, T, width: np.gradient(T, edge_order=2)}, "10 cm apart"),
        ({"slopes": lambda x, T, width: by_fitting(np.arange(len(x)), T, width)}, "spacing"),
        ({"slopes": lambda x, T, width: np.gradient(T, x[1], edge_order=2)}, "unevenly"),
        ({"slopes": lambda x, T, width: np.gradient(T, x, edge_order=2)}, "width 5"),
        ({"slopes": lambda x, T, width: by_fitting(evenly(x), T, width)}, "equal the first"),
        ({"slopes": lambda x, T, width: np.gradient(T, x, edge_order=2)}, "three sensors"),
        ({"slopes": lambda x, T, width: np.negative(by_fitting(x, T, width))}, "Every sign"),
        ({"slopes": lambda x, T, width: at_the_middles(x, T, width)}, "middle of"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_a_centred_space_term_is_accepted_where_only_its_order_is_given():
    forward, backward = (Eq(T_t(f"{way} 1"), T_xx("centred")) for way in ("forward", "backward"))
    assert check("3-04", scheme_2=forward, scheme_3=backward).passed
    assert check("3-14", heat=backward).passed
    assert not check("3-04", scheme_2=backward).passed


def test_crank_nicolson_is_accepted_as_implicit_and_centred():
    mean = (laplacian("centred") + laplacian("centred", n + 1)) / 2
    assert check("3-22", implicit=Eq(T_t("forward 1", j), mean)).passed


def test_the_mean_of_the_outer_levels_is_accepted_as_implicit_and_centred():
    mean = (laplacian("centred", n - 1) + laplacian("centred", n + 1)) / 2
    assert check("3-22", implicit=Eq(T_t("centred", j), mean)).passed
    assert not check("3-22", implicit=Eq(T_t("centred", j), 2 * mean)).passed


def test_the_implicit_scheme_may_be_written_for_the_next_level():
    assert check("3-18", implicit=Eq(T_t("forward 1", j), laplacian("forward 1", n + 1))).passed


@pytest.mark.parametrize(
    ("part", "time", "space"),
    [
        ("scheme_1", "centred", "centred"),
        ("scheme_2", "forward 1", "forward 2"),
        ("scheme_2", "forward 1", "centred"),
        ("scheme_3", "backward 1", "backward 2"),
        ("scheme_3", "backward 1", "centred"),
        ("scheme_4", "centred", "forward 1"),
    ],
)
def test_a_step_that_is_not_squared_is_a_wrong_factor(part, time, space):
    result = check("3-04", **{part: Eq(T_t(time), dx * T_xx(space))})
    assert not result.passed
    assert result.feedback[part].startswith("The factor between the two terms is off. What is a")


def test_a_lost_2_in_the_time_term_is_not_blamed_on_the_space_term():
    said = check("3-04", scheme_1=Eq(2 * T_t("centred"), T_xx("centred"))).feedback["scheme_1"]
    assert "factor between" in said and "second difference" not in said


@pytest.mark.parametrize(
    ("name", "part", "time", "space"),
    [
        ("3-04", "scheme_3", "forward 1", "backward 2"),
        ("3-04", "scheme_3", "forward 1", "centred"),
        ("3-04", "scheme_2", "backward 1", "forward 2"),
        ("3-04", "scheme_2", "backward 1", "centred"),
        ("3-14", "heat", "forward 1", "backward 2"),
        ("3-14", "heat", "forward 1", "centred"),
    ],
)
def test_explicit_for_implicit_or_the_reverse_is_a_wrong_time_level(name, part, time, space):
    result = check(name, **{part: Eq(T_t(time), T_xx(space))})
    assert not result.passed
    assert result.feedback[part].startswith("Look at the time level")
    assert "missing" not in result.feedback[part]


@pytest.mark.parametrize("wrong", [answers for answers, _ in WRONG["L04-1"]])
def test_a_failing_program_is_shown_a_small_call(wrong):
    said = check("L04-1", **wrong).feedback["slopes"]
    assert "x=np.array([0.0, " in said and "# returned" in said and "# expected" in said
