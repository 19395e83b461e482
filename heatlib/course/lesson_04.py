"""Lesson 04: stencils from Taylor series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from ..exercises import (
    Choice,
    DifferenceEquation,
    DifferenceFormula,
    Either,
    Exercise,
    Kind,
    Numbers,
    Program,
)
from ..symbolic import classify, dt, dx, dy, i, j, n, stencil, u, x, y

DIRECTIONS = ["forward", "backward", "centred"]
STEPS = {n: dt, i: dx, j: dy}
ROD, PLATE = u[n, i], u[n, i, j]


def _term(value: Any, index: Any, derivative: int, direction: str, order: int = 2) -> Any:
    """The formula of the course's tables 3.1-3.5 for a first or second derivative."""
    count = derivative + order
    offsets = {"forward": range(count), "backward": range(1 - count, 1), "centred": range(-1, 2)}
    return stencil(derivative, offsets[direction]).apply(value, index, STEPS[index])


def _laplacian(value: Any, direction: str, order: int = 2) -> Any:
    return sum(_term(value, index, 2, direction, order) for index in (i, j))


def single_terms() -> list[Kind]:
    turned = "Turning a stencil round changes the sign of an odd derivative only."
    first_order = "That is of first order. A one-sided formula needs one more node."
    space = _term(ROD, i, 2, "backward")
    centred = _term(ROD, n, 1, "centred")
    return [
        DifferenceFormula(
            "term_1",
            _term(ROD, n, 1, "forward"),
            slips={first_order: _term(ROD, n, 1, "forward", 1)},
        ),
        DifferenceFormula("term_2", _term(ROD, n, 1, "backward", 1)),
        DifferenceFormula(
            "term_3", centred, slips={"How far apart are the two levels?": 2 * centred}
        ),
        DifferenceFormula(
            "term_4", space, slips={first_order: _term(ROD, i, 2, "backward", 1), turned: -space}
        ),
    ]


def _scheme(name: str, time: Any, direction: str, order: int = 2, speed: Any = 1) -> Kind:
    """`time` = speed² u_xx. A one-sided space term has its slips: the other order, and its sign."""
    space, slips = speed**2 * _term(ROD, i, 2, direction, order), {}
    if direction != "centred":
        other = speed**2 * _term(ROD, i, 2, direction, 3 - order)
        slips["The space term is not of the order asked for. Count its nodes."] = time - other
    slips["Look at the sign of one of the two terms."] = time + space
    return DifferenceEquation(name, time - space, slips=slips)


def _one_way(name: str, direction: str) -> Kind:
    """First order in time and second in space, where only time is said to be one-sided."""
    time = _term(ROD, n, 1, direction, 1)
    return Either(
        {
            f"{direction} in space too": _scheme(name, time, direction),
            "centred in space": _scheme(name, time, "centred"),
        }
    )


def heat_schemes() -> list[Kind]:
    centred = _term(ROD, n, 1, "centred")
    return [
        _scheme("scheme_1", centred, "centred"),
        _one_way("scheme_2", "forward"),
        _one_way("scheme_3", "backward"),
        _scheme("scheme_4", centred, "forward", 1),
    ]


def wave_schemes() -> list[Kind]:
    c = sp.Symbol("c", positive=True)
    return [
        _scheme("scheme_1", _term(ROD, n, 2, "centred"), "centred", speed=c),
        _scheme("scheme_2", _term(ROD, n, 2, "backward", 1), "forward", speed=c),
    ]


def heat_and_wave() -> list[Kind]:
    return [_one_way("heat", "backward"), _scheme("wave", _term(ROD, n, 2, "centred"), "forward")]


def _named(term: str, derivative: int, nodes: Sequence[Sequence[int]]) -> list[Kind]:
    """The direction and the order of the formula on each of these lists of offsets."""
    words = ["forward" if min(s) == 0 else "backward" if max(s) == 0 else "centred" for s in nodes]
    orders = [stencil(derivative, s).order for s in nodes]
    return [Choice(term, words, DIRECTIONS), Numbers(f"{term}_orders", orders, tolerance=0)]


def heat_names() -> list[Kind]:
    return [
        *_named("time", 1, [(-1, 1), (-1, 0), (-2, -1, 0)]),
        *_named("space", 2, [(-1, 0, 1), (0, 1, 2), (-3, -2, -1, 0)]),
    ]


def plane_names() -> list[Kind]:
    T = sp.Function("T")(x, y)
    first = "The term in y is a first derivative, so it has no part in b² − 4ac."
    return [
        Choice(
            "kind",
            classify(T.diff(x, 2) - T.diff(y), T).kind,
            ["elliptic", "parabolic", "hyperbolic"],
            remarks={"hyperbolic": first, "elliptic": first},
        ),
        *_named("x_term", 2, [(0, 1, 2, 3), (-2, -1, 0), (-1, 0, 1)]),
        *_named("y_term", 1, [(0, 1, 2), (0, 1), (-1, 0)]),
    ]


def plate_schemes() -> list[Kind]:
    backward = _term(PLATE, n, 1, "backward", 1)
    old = "That is explicit. The space terms belong at the newer of the two levels."
    return [
        DifferenceEquation(
            "explicit", _term(PLATE, n, 1, "centred") - _laplacian(PLATE, "centred")
        ),
        DifferenceEquation(
            "implicit",
            backward - _laplacian(PLATE, "forward", 1),
            slips={old: backward - _laplacian(u[n - 1, i, j], "forward", 1)},
        ),
    ]


def more_plate_schemes() -> list[Kind]:
    centred, forward = _term(PLATE, n, 1, "centred"), _term(PLATE, n, 1, "forward", 1)
    old, new = _laplacian(PLATE, "centred"), _laplacian(u[n + 1, i, j], "centred")
    slips = {
        "That is explicit. At which level must the space terms be?": centred - old,
        "That time difference is one-sided, seen from the level of the space terms.": forward - new,
    }
    readings = {
        "three levels": centred - new,
        "centred on the half step": forward - (old + new) / 2,
    }
    return [
        Either({k: DifferenceEquation("implicit", v, slips=slips) for k, v in readings.items()}),
        DifferenceEquation("explicit", forward - _laplacian(PLATE, "backward", 1)),
    ]


def _slopes(x: Any, T: Any, width: int) -> Any:
    slopes = []
    for node in range(len(x)):
        first = min(max(node - width // 2, 0), len(x) - width)
        used = slice(first, first + width)
        slopes.append(np.array(stencil(1, x[used] - x[node]).weights, float) @ T[used])
    return np.array(slopes)


def sensors() -> list[Kind]:
    even = np.arange(5.0)
    uneven = np.array([0, 2, 5, 9, 14, 22, 35]) / 1000
    cases = {
        "sensors one metre apart, with width 3": (even, np.array([31, 24, 20, 19, 23.0]), 3),
        "sensors 4 mm apart": (0.004 * even, np.array([90, 71.5, 58.2, 49.9, 44.1]), 3),
        "unevenly spaced sensors": (uneven, 15 + 70 * np.exp(-uneven / 0.013), 3),
        "uneven sensors, with width 5": (0.1 + uneven, 40 + 25 * np.cos(110 * uneven), 5),
    }
    slips = {
        "The two ends are only of first order. Use `width` sensors there too.": (
            lambda x, T, width: np.gradient(T, x)
        ),
        "That is the change from one sensor to the next. Divide by the spacing.": (
            lambda x, T, width: _slopes(np.arange(len(x)), T, width)
        ),
    }
    return [Program("slopes", _slopes, cases, slips=slips)]


COUNT = "A one-sided formula of order $p$ for derivative $d$ takes $d + p$ nodes."
TURN = "To turn a forward formula round, change the sign of the step, in the denominator too."
HOLD = "The time term varies $n$ and keeps $i$. The space term varies $i$ and keeps $n$."
LEVEL = "A scheme is implicit when its space terms are at the newest level that it contains."
SIDE = "See on which side of the node itself the other nodes of each term lie."
PLANE = "Write one formula along $x$, with $j$ fixed, and one along $y$, with $i$ fixed. Add them."

EXERCISES = [
    Exercise("3-02", single_terms, hints=[HOLD, COUNT, TURN]),
    Exercise("3-04", heat_schemes, hints=[HOLD, COUNT, TURN]),
    Exercise(
        "3-10",
        wave_schemes,
        hints=[r"Both terms are second derivatives now. In time, divide by $\Delta t^2$.", COUNT],
    ),
    Exercise(
        "3-14",
        heat_and_wave,
        hints=["The heat equation is the one with a single derivative in time.", COUNT, TURN],
    ),
    Exercise(
        "3-16",
        heat_names,
        hints=[SIDE, COUNT, "Symmetry about the node removes every odd power from the error."],
    ),
    Exercise("3-18", plate_schemes, hints=[PLANE, LEVEL, COUNT]),
    Exercise("3-22", more_plate_schemes, hints=[PLANE, LEVEL, COUNT]),
    Exercise(
        "3-41",
        plane_names,
        hints=[
            "Only second derivatives enter the discriminant $b^2 - 4ac$.",
            SIDE + " An equation may have been multiplied by $-1$.",
            COUNT,
        ],
    ),
    Exercise(
        "L04-1",
        sensors,
        hints=[
            "For each sensor, choose the window first. Near an end it slides, and does not shrink.",
            "The lesson's recipe holds for any offsets: take them as $s_k = x_k - x_i$, in metres.",
            r"Solve $\sum_k w_k s_k^m/m! = 1$ for $m = 1$, and $0$ for other $m$ below `width`.",
        ],
    ),
]
