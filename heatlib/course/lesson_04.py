"""Lesson 04: stencils from Taylor series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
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
SCHEMES = ["scheme 1", "scheme 2", "scheme 3"]
ONCE_IN_TIME = "That time term is a first derivative, and the wave equation has a second."
TWICE_IN_TIME = "That time term is a second derivative, and the heat equation has a first."
ONCE_IN_SPACE = "That is a formula for the first derivative in space. The equation has the second."
OTHER_ORDER = "The space terms are not of the order asked for. Count their nodes."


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
    forward = "That is the forward formula. A backward one reaches to the lower indices."
    space = _term(ROD, i, 2, "backward")
    centred = _term(ROD, n, 1, "centred")
    return [
        DifferenceFormula(
            "term_1",
            _term(ROD, n, 1, "forward"),
            slips={
                first_order: _term(ROD, n, 1, "forward", 1),
                TWICE_IN_TIME: _term(ROD, n, 2, "forward"),
            },
        ),
        DifferenceFormula(
            "term_2",
            _term(ROD, n, 1, "backward", 1),
            slips={forward: _term(ROD, n, 1, "forward", 1)},
        ),
        DifferenceFormula(
            "term_3",
            centred,
            slips={
                "How far apart are the two levels?": 2 * centred,
                TWICE_IN_TIME: _term(ROD, n, 2, "centred"),
            },
        ),
        DifferenceFormula(
            "term_4",
            space,
            slips={
                first_order: _term(ROD, i, 2, "backward", 1),
                turned: -space,
                forward: _term(ROD, i, 2, "forward"),
                ONCE_IN_SPACE: _term(ROD, i, 1, "backward"),
            },
        ),
    ]


def _scheme(
    name: str,
    time: Any,
    direction: str,
    order: int = 2,
    speed: Any = 1,
    *,
    wrong_times: Mapping[str, Any],
) -> Kind:
    """`time` = speed² u_xx, with the slips that its space term invites.

    `wrong_times` are likely wrong time terms: {feedback: term}.
    """
    space = speed**2 * _term(ROD, i, 2, direction, order)
    unsquared = "The factor between the two terms is off. What is a second difference divided by?"
    slips = {
        "Look at the sign of one of the two terms.": time + space,
        unsquared: time - dx * space,
        ONCE_IN_SPACE: time - speed**2 * _term(ROD, i, 1, direction, order),
        **{text: wrong - space for text, wrong in wrong_times.items()},
    }
    if direction != "centred":
        other = speed**2 * _term(ROD, i, 2, direction, 3 - order)
        slips["The space term is not of the order asked for. Count its nodes."] = time - other
        for way in DIRECTIONS:
            if way != direction:
                text = f"That space term is {way}, and not {direction}."
                slips[text] = time - speed**2 * _term(ROD, i, 2, way, order)
    if speed != 1:
        slips["The weight of the space term needs the square of the speed."] = time - space / speed
    return DifferenceEquation(name, time - space, slips=slips)


def _one_way(name: str, direction: str) -> Kind:
    """First order in time and second in space, where only time is said to be one-sided."""
    time = _term(ROD, n, 1, direction, 1)
    twice = {TWICE_IN_TIME: _term(ROD, n, 2, direction, 1)}
    return Either(
        {
            f"{direction} in space too": _scheme(name, time, direction, wrong_times=twice),
            "centred in space": _scheme(name, time, "centred", wrong_times=twice),
        }
    )


def heat_schemes() -> list[Kind]:
    centred = _term(ROD, n, 1, "centred")
    twice = {TWICE_IN_TIME: _term(ROD, n, 2, "centred")}
    return [
        _scheme("scheme_1", centred, "centred", wrong_times=twice),
        _one_way("scheme_2", "forward"),
        _one_way("scheme_3", "backward"),
        _scheme("scheme_4", centred, "forward", 1, wrong_times=twice),
    ]


def wave_schemes() -> list[Kind]:
    c = sp.Symbol("c", positive=True)
    centred, backward = _term(ROD, n, 2, "centred"), _term(ROD, n, 2, "backward", 1)
    for_centred = {ONCE_IN_TIME: _term(ROD, n, 1, "centred")}
    for_backward = {
        ONCE_IN_TIME: _term(ROD, n, 1, "backward", 1),
        "That time term is of second order. Count its levels.": _term(ROD, n, 2, "backward"),
        "Seen from the level of the space term, that time term is centred, not backward.": centred,
    }
    return [
        _scheme("scheme_1", centred, "centred", speed=c, wrong_times=for_centred),
        _scheme("scheme_2", backward, "forward", speed=c, wrong_times=for_backward),
    ]


def heat_and_wave() -> list[Kind]:
    once = {ONCE_IN_TIME: _term(ROD, n, 1, "centred")}
    return [
        _one_way("heat", "backward"),
        _scheme("wave", _term(ROD, n, 2, "centred"), "forward", wrong_times=once),
    ]


def _named(term: str, derivative: int, nodes: Sequence[Sequence[int]]) -> list[Kind]:
    """The direction and the order of the formula on each of these lists of offsets."""
    words = ["forward" if min(s) == 0 else "backward" if max(s) == 0 else "centred" for s in nodes]
    orders = [stencil(derivative, s).order for s in nodes]
    slips = {}
    if derivative == 2:
        middle = "The weights 1, −2, 1 are of second order only about their middle node."
        slips[middle] = [2 if len(s) == 3 else order for s, order in zip(nodes, orders)]
    return [
        Choice(term, words, DIRECTIONS, labels=SCHEMES),
        Numbers(f"{term}_orders", orders, tolerance=0, labels=SCHEMES, slips=slips),
    ]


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
    one_sided = "That time term is forward, and of first order. Centre it on level n."
    space = _laplacian(PLATE, "centred")
    return [
        DifferenceEquation(
            "explicit",
            _term(PLATE, n, 1, "centred") - space,
            slips={one_sided: _term(PLATE, n, 1, "forward", 1) - space},
        ),
        DifferenceEquation(
            "implicit",
            backward - _laplacian(PLATE, "forward", 1),
            slips={
                old: backward - _laplacian(u[n - 1, i, j], "forward", 1),
                "Those space terms are centred, and not forward.": backward - space,
                OTHER_ORDER: backward - _laplacian(PLATE, "forward"),
            },
        ),
    ]


def more_plate_schemes() -> list[Kind]:
    centred, forward = _term(PLATE, n, 1, "centred"), _term(PLATE, n, 1, "forward", 1)
    old, new = _laplacian(PLATE, "centred"), _laplacian(u[n + 1, i, j], "centred")
    oldest = _laplacian(u[n - 1, i, j], "centred")
    slips = {
        "That is explicit. At which level must the space terms be?": centred - old,
        "That time difference is one-sided. Take it between the levels n − 1 and n + 1.": forward
        - new,
    }
    readings = {
        "three levels": centred - new,
        "averaged over levels n − 1 and n + 1": centred - (oldest + new) / 2,
        "centred on the half step": forward - (old + new) / 2,
    }
    return [
        Either({k: DifferenceEquation("implicit", v, slips=slips) for k, v in readings.items()}),
        DifferenceEquation(
            "explicit",
            forward - _laplacian(PLATE, "backward", 1),
            slips={
                "Those space terms are centred, and not backward.": forward - old,
                OTHER_ORDER: forward - _laplacian(PLATE, "backward"),
            },
        ),
    ]


def _slopes(x: Any, T: Any, width: int) -> Any:
    slopes = []
    for node in range(len(x)):
        first = min(max(node - width // 2, 0), len(x) - width)
        used = slice(first, first + width)
        slopes.append(np.array(stencil(1, x[used] - x[node]).weights, float) @ T[used])
    return np.array(slopes)


def _at_middles(x: Any, T: Any, width: int) -> Any:
    """The slip of measuring the offsets from the middle of each window."""
    half = width // 2
    return _slopes(x, T, width)[np.clip(np.arange(len(x)), half, len(x) - 1 - half)]


def sensors() -> list[Kind]:
    even, readings = np.arange(5.0), np.array([31, 24, 20, 19, 23.0])
    uneven, more = np.array([0, 1, 2, 4, 5, 6, 8.0]), np.array([90, 70, 60, 40, 35, 30, 20.0])
    depths = 0.1 + np.array([0, 2, 5, 9, 14, 22, 35, 41, 50]) / 1000
    cases = {
        "sensors one metre apart, with width 3": (even, readings, 3),
        "sensors 10 cm apart": (even / 10, readings, 3),
        "unevenly spaced sensors": (np.array([0, 1, 3, 4.0]), readings[:4], 3),
        "uneven sensors, with width 5": (uneven, more, 5),
        "sensors millimetres apart, deep in a wall": (depths, 40 + 25 * np.cos(110 * depths), 5),
    }
    slips = {
        "The two ends are only of first order. Use `width` sensors there too.": (
            lambda x, T, width: np.gradient(T, x)
        ),
        "That is the change from one sensor to the next. Divide by the spacing.": (
            lambda x, T, width: _slopes(np.arange(len(x)), T, width)
        ),
        "That takes every gap to equal the first. Each window needs weights of its own.": (
            lambda x, T, width: _slopes((x[1] - x[0]) * np.arange(len(x)), T, width)
        ),
        "That uses three sensors, whatever the width.": lambda x, T, width: _slopes(x, T, 3),
        "Every sign is wrong. An offset is the neighbour's depth minus the sensor's own.": (
            lambda x, T, width: -_slopes(x, T, width)
        ),
        "Near an end, measure the offsets from the sensor, not from the middle of its window.": (
            _at_middles
        ),
    }
    return [Program("slopes", _slopes, cases, slips=slips)]


COUNT = "A one-sided formula of order $p$ for derivative $d$ takes $d + p$ nodes."
TURN = "To turn a forward formula round, change the sign of the step, in the denominator too."
HOLD = "The time term varies $n$ and keeps $i$. The space term varies $i$ and keeps $n$."
SPAN = "A centred first difference joins the levels on each side of $n$. How far apart are they?"
BEHIND = "A backward time term ends at level $n$, and the space term stays at that level."
TWICE = r"A second derivative in time has the same weights as one in space, over $\Delta t^2$."
SIDE = "See on which side of the node itself the other nodes of each term lie."
SYMMETRY = "A centred formula gains by symmetry, which removes every odd power from its error."
PLANE = "Write one formula along $x$, with $j$ fixed, and one along $y$, with $i$ fixed. Add them."
NEWEST = (
    "Find the newest level of the time term. The scheme is implicit if the space terms are there."
)
OLDER = "Only one value of the newest level may appear, so keep the space terms at level $n$."

EXERCISES = [
    Exercise(
        "3-02",
        single_terms,
        hints={
            "term_1 term_2 term_3 term_4": [HOLD],
            "term_1 term_2 term_4": [COUNT],
            "term_1": [
                "Combine the series of levels $n + 1$ and $n + 2$ so that $T_{tt}$ cancels."
            ],
            "term_2 term_4": [TURN],
            "term_3": [SPAN],
        },
    ),
    Exercise(
        "3-04",
        heat_schemes,
        hints={
            "scheme_1 scheme_2 scheme_3 scheme_4": [HOLD],
            "scheme_1 scheme_4": [SPAN],
            "scheme_2 scheme_3 scheme_4": [COUNT],
            "scheme_3": [BEHIND, TURN],
        },
    ),
    Exercise(
        "3-10",
        wave_schemes,
        hints={
            "scheme_1 scheme_2": [HOLD, TWICE],
            "scheme_1": ["Each term takes one neighbour on each side. Keep the factor $c^2$."],
            "scheme_2": [COUNT, BEHIND],
        },
    ),
    Exercise(
        "3-14",
        heat_and_wave,
        hints={
            "heat wave": ["The heat equation is the one with a single derivative in time.", COUNT],
            "heat": [BEHIND, TURN],
            "wave": [TWICE],
        },
    ),
    Exercise(
        "3-16",
        heat_names,
        hints={
            "time": ["Which levels does each time term use: later than $n$, earlier, or both?"],
            "space": [SIDE],
            "time_orders space_orders": [COUNT, SYMMETRY],
        },
    ),
    Exercise(
        "3-18",
        plate_schemes,
        hints={
            "explicit implicit": [PLANE],
            "explicit": [SPAN, OLDER],
            "implicit": [NEWEST, COUNT],
        },
    ),
    Exercise(
        "3-22",
        more_plate_schemes,
        hints={
            "implicit explicit": [PLANE],
            "implicit": [SPAN, NEWEST],
            "explicit": [OLDER, COUNT, TURN],
        },
    ),
    Exercise(
        "3-41",
        plane_names,
        hints={
            "kind": ["Only second derivatives enter the discriminant $b^2 - 4ac$."],
            "x_term y_term": [SIDE, "Look only at the indices. Signs do not change a direction."],
            "x_term_orders y_term_orders": [COUNT, SYMMETRY],
        },
    ),
    Exercise(
        "L04-1",
        sensors,
        hints=[
            "For each sensor, choose the window first. Near an end it slides, and does not shrink.",
            r"The lesson's recipe holds for any offsets. With $\Delta x = 1$ m they are "
            "$s_k = x_k - x_i$.",
            r"Solve $\sum_k a_k s_k^m/m! = 1$ for $m = 1$, and $0$ for the other $m$ from 0 to "
            r"`width - 1`. The slope is $\sum_k a_k T_k$.",
        ],
    ),
]
