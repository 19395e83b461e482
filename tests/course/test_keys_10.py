import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

from heatlib.course import exercises_of
from heatlib.exercises import LinearSystem, as_matrices, check, draw, solve_equations
from heatlib.exercises._exercise import kinds_of

beta, dx, dy = sp.symbols("beta dx dy")
T = known = sp.IndexedBase("T")
w, g = beta**2, -2 * beta**2 - 2
FIVE = {(0, 0): -2 * (beta**2 + 1), (-1, 0): 1, (1, 0): 1, (0, -1): beta**2, (0, 1): beta**2}
NINE = {(p, q): [-20, 4, 1][p * p + q * q] for p in (-1, 0, 1) for q in (-1, 0, 1)}
UNKNOWNS = a, b, c, d, e, f, h, k, m, n = sp.symbols("u:10")
_ = None


def five(up=1):
    return {(0, 0): -2 - 2 * up, (-1, 0): 1, (1, 0): 1, (0, -1): up, (0, 1): up}


def worked(weights, *rows, suffix=""):
    """A, b and T from a picture of the nodes, ghosts included, with the top row first.

    An unknown's own node is the one inside the rim of the picture that holds it alone.
    """
    nodes = {(i, j): v for j, row in enumerate(rows[::-1]) for i, v in enumerate(row)}
    inside = [(i, j) for i, j in nodes if 0 < i < len(rows[0]) - 1 and 0 < j < len(rows) - 1]
    own = [node for node in inside if nodes[node] in UNKNOWNS]
    sums = [sum(v * nodes[i + p, j + q] for (p, q), v in weights.items()) for i, j in own]
    system = sp.linear_eq_to_matrix(sums, [nodes[node] for node in own])
    A, B = (np.array(part, float) for part in system)
    return {f"A{suffix}": A, f"b{suffix}": B.ravel(), f"T{suffix}": np.linalg.solve(A, B).ravel()}


def strip(up=81 / 16, joint=35):
    return worked(
        five(up),
        [_, 8.1, 32.4, 72.9, 129.6, 202.5, _],
        [10, f, h, k, m, n, 160],
        [10, a, b, c, d, e, 80],
        [_, 50, 50, joint, 20, 20, _],
    )


def tee(up=2.25):
    return worked(
        five(up),
        [_, 10, 10, 10, 10, 10, _],
        [30, c, d, e, f, h, 30],
        [_, 50, 50, b, 50, 50, _],
        [_, _, 50, a, 50, _, _],
        [_, _, _, 120, _, _, _],
    )


def ell(weights, inner=26, top_left=37, top_right=15, tread=72):
    return worked(
        weights,
        [top_left, 10, top_right, _, _],
        [36, e, 20, _, _],
        [16, d, inner, tread, 114],
        [4, a, b, c, 100],
        [5, 10, 10, 10, 55],
    )


def hot_ell(corner=50):
    return worked(
        NINE,
        [55, 10, 20, _, _],
        [100, e, 30, _, _],
        [100, d, 45, 60, 570],
        [100, a, b, c, 270],
        [corner, 450, 1800, 4050, 3600],
    )


def band(weights, left=0, right=0):
    """`left` and `right` are what each ghost adds to its mirror image."""
    upper, lower = [f + left, e, f, h, k, h + right], [b + left, a, b, c, d, c + right]
    return worked(weights, [40] * 6, upper, lower, [100] * 6)


def lid(*ghosts):
    return worked(five(), [_, *ghosts, _], [10, e, f, 30], [10, c, d, 30], [10, a, b, 30], [10] * 4)


def ghost_on_left(weights, rise, suffix=""):
    upper, lower = [e - rise, d, e, f, 20], [b - rise, a, b, c, 20]
    return worked(weights, [100] * 4 + [60], upper, lower, [40] * 4 + [30], suffix=suffix)


def one_sided(wall, suffix="", left=(40, 100), right=(30, 60)):
    """`left` and `right` are the corners, the lower one first."""
    upper, lower = [wall(c, d), c, d, 20], [wall(a, b), a, b, 20]
    top, bottom = [left[1], 100, 100, right[1]], [left[0], 40, 40, right[0]]
    return worked(NINE, top, upper, lower, bottom, suffix=suffix)


def sloping_ell(right=10, top=20, inner=65, up=4):
    return worked(
        five(up),
        [_, k + top, _, _, _],
        [10, k, 100, _, _],
        [10, h, inner, 30, _],
        [10, d, e, f, f + right],
        [10, a, b, c, c + right],
        [_, 50, 50, 50, _],
    )


def bracket(weights, sign=1, corner=110, inner=15):
    return worked(
        weights,
        [100, c + sign * 32, d + sign * 44, e + sign * 56, e + corner],
        [100, c, d, e, e + 44],
        [60, 20, inner, b, b + 36],
        [_, _, 10, a, a + 28],
        [_, _, 25, 40, 40],
    )


def bracket_rising(up_the_right, along_the_top):
    """The plate of 3-34, with these rises to its walls."""
    (p, q, r), (s, t, u) = up_the_right, along_the_top
    return worked(
        five(),
        [_, c + s, d + t, e + u, _],
        [100, c, d, e, e + r],
        [_, 20, 15, b, b + q],
        [_, _, 10, a, a + p],
        [_, _, _, 40, _],
    )


def two_slopes(first=15, corner=90):
    return worked(
        NINE,
        [74, d + 30, e + 30, f + 30, f + corner],
        [56, d, e, f, f + 60],
        [38, a, b, c, c + 60],
        [first, 22, 34, 46, 58],
    )


def drifting(along):
    """The plate of 3-15, where each first derivative moves the weight `along`."""
    weights = {(p, q): weight + along * (p + q) for (p, q), weight in five().items()}
    return worked(weights, [10] * 6, [20, e, f, h, k, 40], [20, a, b, c, d, 40], [100] * 6)


def solver(on_slope=2, on_heating=1, power=2, mirror=2, crossing=-1, slope_power=0):
    """A solver by Kronecker products, with the factors that a student may get wrong."""

    def second_difference(size):
        return np.eye(size, k=-1) - 2 * np.eye(size) + np.eye(size, k=1)

    def solve_plate(left, right, bottom, slope, dx, dy, heating):
        nx, ny, up = len(bottom) - 2, len(left) - 1, (dx / dy) ** power
        along_y = second_difference(ny)
        along_y[-1, -2] = mirror
        A = np.kron(second_difference(nx), np.eye(ny)) + up * np.kron(np.eye(nx), along_y)
        load = np.full((nx, ny), on_heating * heating * dx**2)
        load[0] += left[1:]
        load[-1] += right[1:]
        load[:, 0] += up * bottom[1:-1]
        load[:, -1] += up * on_slope * dy * slope * (dx / dy) ** slope_power
        inner = np.linalg.solve(A, crossing * load.ravel()).reshape(nx, ny)
        return np.vstack([left, np.column_stack([bottom[1:-1], inner]), right])

    return solve_plate


DRIFT = {(0, 0): -4, (-1, 0): 0.5, (1, 0): 1.5, (0, -1): 0.5, (0, 1): 1.5}
# Reference answers, computed without heatlib.
RIGHT = {
    "3-06": {
        "scheme": {
            (-2, 0): 1,
            (-1, 0): -2,
            (0, 0): 2 * beta**2 + 1,
            (0, 1): -5 * beta**2,
            (0, 2): 4 * beta**2,
            (0, 3): -(beta**2),
        },
        "scheme_2": {(-2, 0): 1, (-1, 0): -2, (0, 0): 9, (0, 1): -20, (0, 2): 16, (0, 3): -4},
    },
    "3-11": {
        "scheme": {
            (-3, 0): -1,
            (-2, 0): 4,
            (-1, 0): -5,
            (0, 0): -2 * (beta - 1),
            (0, -1): beta,
            (0, 1): beta,
        },
        "scheme_1": {(-3, 0): -1, (-2, 0): 4, (-1, 0): -5, (0, 0): 0, (0, -1): 1, (0, 1): 1},
        "scheme_2": {(-3, 0): -1, (-2, 0): 4, (-1, 0): -5, (0, 0): -2, (0, -1): 2, (0, 1): 2},
    },
    "3-08": {
        "scheme": FIVE,
        "scheme_2": {(0, 0): -10, (-1, 0): 1, (1, 0): 1, (0, -1): 4, (0, 1): 4},
        "A": [
            [g, 1, 0, w, 0, 0, 0, 0, 0, 0, 0, 0],
            [1, g, 1, 0, w, 0, 0, 0, 0, 0, 0, 0],
            [0, 1, g, 0, 0, w, 0, 0, 0, 0, 0, 0],
            [w, 0, 0, g, 1, 0, w, 0, 0, 0, 0, 0],
            [0, w, 0, 1, g, 1, 0, w, 0, 0, 0, 0],
            [0, 0, w, 0, 1, g, 0, 0, w, 0, 0, 0],
            [0, 0, 0, w, 0, 0, g, 1, 0, w, 0, 0],
            [0, 0, 0, 0, w, 0, 1, g, 1, 0, w, 0],
            [0, 0, 0, 0, 0, w, 0, 1, g, 0, 0, w],
            [0, 0, 0, 0, 0, 0, w, 0, 0, g, 1, 0],
            [0, 0, 0, 0, 0, 0, 0, w, 0, 1, g, 1],
            [0, 0, 0, 0, 0, 0, 0, 0, w, 0, 1, g],
        ],
        "b": [
            -100 * w - 20,
            -100 * w,
            -100 * w - 40,
            -20,
            0,
            -40,
            -20,
            0,
            -40,
            -10 * w - 20,
            -10 * w,
            -10 * w - 40,
        ],
        "T": [
            69.602,
            77.559,
            74.147,
            49.614,
            57.96,
            55.978,
            34.945,
            40.943,
            41.308,
            22.511,
            25.334,
            27.057,
        ],
    },
    "3-13": {
        "A": [
            [-2 * beta - 2, 1, beta, 0, 0, 0],
            [1, -2 * beta - 2, 0, beta, 0, 0],
            [beta, 0, -2 * beta - 2, 1, beta, 0],
            [0, beta, 1, -2 * beta - 2, 0, beta],
            [0, 0, beta, 0, -2 * beta - 2, 1],
            [0, 0, 0, beta, 1, -2 * beta - 2],
        ],
        "b": [
            -known[1, 2] - known[2, 1] * beta,
            -known[3, 1] * beta - known[4, 2],
            -known[1, 3],
            -known[4, 3],
            -known[1, 4] - known[2, 5] * beta,
            -known[3, 5] * beta - known[4, 4],
        ],
    },
    "3-21": {
        "A": [[-16, 4, 5, 1], [4, -16, 1, 5], [5, 1, -16, 4], [1, 5, 4, -16]],
        "b": [-600, -600, -240, -240],
        "T": [80, 80, 60, 60],
    },
    "3-29": {
        "A": [
            [-20, 8, 0, 0, 4, 2, 0, 0],
            [4, -20, 4, 0, 1, 4, 1, 0],
            [0, 4, -20, 4, 0, 1, 4, 1],
            [0, 0, 8, -20, 0, 0, 2, 4],
            [4, 2, 0, 0, -20, 8, 0, 0],
            [1, 4, 1, 0, 4, -20, 4, 0],
            [0, 1, 4, 1, 0, 4, -20, 4],
            [0, 0, 2, 4, 0, 0, 8, -20],
        ],
        "b": [-500, -600, -600, -800, -140, -240, -240, -440],
        "T": [73.351, 79.362, 84.607, 95.379, 53.351, 59.362, 64.607, 75.379],
    },
    "3-33": {
        "kind": "elliptic",
        "scheme": {
            (0, 0): -2 * (beta**2 + 1),
            (-1, 0): 1 - dx,
            (1, 0): dx + 1,
            (0, -1): beta * (beta - dx),
            (0, 1): beta * (beta + dx),
        },
        "scheme_2": {(0, 0): -10, (-1, 0): 0.5, (1, 0): 1.5, (0, -1): 3, (0, 1): 5},
        "A": [
            [-10, 1.5, 0, 5, 0, 0],
            [0.5, -10, 1.5, 0, 5, 0],
            [0, 0.5, -10, 0, 0, 5],
            [3, 0, 0, -10, 1.5, 0],
            [0, 3, 0, 0.5, -10, 1.5],
            [0, 0, 3, 0, 0.5, -10],
        ],
        "b": [-310, -300, -360, -60, -50, -110],
        "T": [51.852, 53.835, 52.774, 25.554, 26.653, 28.165],
        "A_2": [
            [-10, 2, 0, 0, 5, 0, 0, 0],
            [0.5, -10, 1.5, 0, 0, 5, 0, 0],
            [0, 0.5, -10, 1.5, 0, 0, 5, 0],
            [0, 0, 0.5, -10, 0, 0, 0, 5],
            [3, 0, 0, 0, -10, 2, 0, 0],
            [0, 3, 0, 0, 0.5, -10, 1.5, 0],
            [0, 0, 3, 0, 0, 0.5, -10, 1.5],
            [0, 0, 0, 3, 0, 0, 0.5, -10],
        ],
        "b_2": [-295, -300, -300, -360, -45, -50, -50, -110],
        "T_2": [53.179, 54.009, 53.993, 52.786, 25.754, 26.503, 26.749, 28.173],
    },
    "3-44": {
        "A": [
            [-20, 4, 0, 4, 1, 0],
            [4, -20, 4, 1, 4, 1],
            [0, 4, -16, 0, 1, 5],
            [4, 1, 0, -16, 5, 0],
            [1, 4, 1, 5, -16, 5],
            [0, 1, 5, 0, 5, -11],
        ],
        "b": [-345, -204, -576, -486, -180, -540],
        "T": [57.06, 81.351, 115.05, 87.488, 120.845, 163.711],
    },
}
# The others, from pictures of the nodes.
RIGHT |= {
    "3-47": {"scheme": FIVE}
    | worked(five(), [40] * 10, [10, *UNKNOWNS[:8], 60], [50] * 5 + [20] * 5),
    "3-36": worked(
        five(), [_, 60, 60, _, _, _], [20, e, f, 80, 80, _], [20, a, b, c, d, 40], [0] * 6
    ),
    "3-37": tee(),
    "3-46": ell(five()),
    "3-45": strip(),
    "3-20": lid(c, d),
    "3-31": ghost_on_left(five(), 0),
    "3-27": band(five(), -40, 80),
    "3-38": sloping_ell(),
    "3-34": bracket(five()),
    "3-15": {
        "scheme": FIVE
        | {(s, 0): 1 + s * dx / 2 for s in (-1, 1)}
        | {(0, s): w + s * beta * dx / 2 for s in (-1, 1)},
        "scheme_1": DRIFT,
        **worked(DRIFT, [10] * 6, [20, e, f, h, k, 40], [20, a, b, c, d, 40], [100] * 6),
    },
    "3-39": ell(NINE),
    "3-40": hot_ell(),
    "3-24": band(NINE),
    "3-26": one_sided(lambda near, far: near - 2)
    | one_sided(lambda near, far: (4 * near - far - 4) / 3, "_2")
    | ghost_on_left(NINE, 4, "_3"),
    "3-35": bracket(NINE),
    "L10-1": {"solve_plate": solver()},
}


def altered(name, part, entries):
    values = np.array(RIGHT[name][part], dtype=object)
    for place, value in entries.items():
        values[place] = value
    return {part: values}


three_nodes = {(-2, 0): 1, (-1, 0): -2, (0, 0): 1 + w, (0, 1): -2 * w, (0, 2): w}
WRONG = {
    "3-06": [({"scheme": three_nodes}, "only of first order")],
    "3-11": [
        (
            {"scheme": RIGHT["3-11"]["scheme"] | {(0, 0): 2 - 2 * w, (0, 1): w, (0, -1): w}},
            "do not square",
        )
    ],
    "3-47": [
        ({"scheme": five(beta)}, "divided by Δy²"),
        (altered("3-47", "b", {4: -90}), "node 5 is off in b"),
    ],
    "3-08": [
        (altered("3-08", "A", {(2, 3): 1, (3, 2): 1}), "node 3 and node 4 are off in A"),
        (altered("3-08", "b", {1: -100}), "node 2 is off in b"),
    ],
    "3-13": [({p: sp.Matrix(v).subs(beta, w) for p, v in RIGHT["3-13"].items()}, "do not square")],
    "3-36": [(altered("3-36", "A", {(3, 4): 1}), "node 4 is off in A")],
    "3-37": [(tee(up=1.5), "off in A")],
    "3-46": [(ell(five(), inner=20), "node 2 and node 4 are off in b")],
    "3-45": [(strip(up=(81 / 16) ** 2), "do not square"), (strip(joint=50), "node 3 is off in b")],
    "3-20": [(altered("3-20", "A", {(4, 2): 1, (5, 3): 1}), "factor 2")],
    "3-31": [({"A": RIGHT["3-31"]["A"].T}, "transposed")],
    "3-27": [(band(five(), 40, 80), "sign of the gradient"), (band(five(), -20, 40), "factor 2")],
    "3-38": [
        (sloping_ell(top=40), "node 8 is off in b"),
        (sloping_ell(right=-10), "sign of the gradient"),
    ],
    "3-34": [(bracket(five(), sign=-1), "sign of the gradient")],
    "3-15": [
        ({"scheme_1": five() | {(-1, 0): 0, (1, 0): 2, (0, -1): 0, (0, 1): 2}}, "two steps"),
        ({"A": RIGHT["3-15"]["A"].T}, "transposed"),
    ],
    "3-33": [
        ({"kind": "parabolic"}, "not it"),
        (altered("3-33", "A_2", {(0, 1): 3, (4, 5): 3}), "node 1 and node 5 are off in A_2"),
    ],
    "3-39": [(altered("3-39", "A", {(1, 3): 0, (3, 1): 0}), "node 2 and node 4 are off in A")],
    "3-40": [
        (hot_ell(corner=100), "node 1 is off in b"),
        (altered("3-40", "b", {2: -23550}), "node 3 is off in b"),
    ],
    "3-21": [
        (altered("3-21", "A", {(0, 2): 4}), "node 1 is off in A"),
        (RIGHT["3-24"], "centred closure"),
    ],
    "3-24": [(altered("3-24", "A", {(0, 5): 1}), "node 1 is off in A")],
    "3-29": [
        ({"b": [-480, -600, -600, -840, -120, -240, -240, -480]}, "keeps that side's temperature")
    ],
    "3-26": [
        (one_sided(lambda near, far: near + 2), "sign of the gradient"),
        (one_sided(lambda near, far: near - 2, "_2"), "first-order closure"),
    ],
    "3-44": [
        ({"b": [-18165, -14460, -21960, -21870, -180, -540]}, "in metres"),
        ({"b": [-345, -204, -624, -498, -180, -540]}, "node 3 and node 4 are off in b"),
    ],
    "3-35": [(bracket(NINE, corner=100), "node 5 is off in b")],
    "L10-1": [
        ({"solve_plate": solver(power=1)}, "cells that are not square"),
        ({"solve_plate": solver(on_slope=-2)}, "sign of the slope"),
        ({"solve_plate": solver(on_slope=1)}, "two steps"),
        ({"solve_plate": solver(on_heating=-1)}, "sign of the source"),
        ({"solve_plate": lambda *data: solver()(*data).T}, "x first"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_the_pictures_agree_with_a_reference_answer():
    for part, values in band(NINE, -20, 40).items():
        assert np.allclose(values, RIGHT["3-29"][part], rtol=0, atol=1e-3)


@pytest.mark.parametrize("name", ["3-06", "3-11"])
def test_a_molecule_may_be_written_in_both_steps(name):
    ratio = {"3-06": dx / dy, "3-11": dx**2 / dy**2}[name]
    scheme = {p: sp.S(v).subs(beta, ratio) / dx**2 for p, v in RIGHT[name]["scheme"].items()}
    assert check(name, scheme=scheme).passed


@pytest.mark.parametrize(("name", "digits"), [("3-45", 3), ("3-37", 3), ("3-40", 5)])
def test_the_figures_asked_for_are_enough(name, digits):
    rounded = np.vectorize(lambda value: float(f"{value:.{digits}g}"))
    assert check(name, **{part: rounded(v) for part, v in RIGHT[name].items()}).complete


@pytest.mark.parametrize("name", sorted(RIGHT.keys() - {"3-06", "3-11"}))
def test_a_drawing_spells_out_every_condition(name):
    ax = Figure().subplots()
    draw(name, ax)
    for panel in ax.child_axes or [ax]:
        labels = [text.get_text() for text in panel.texts]
        assert labels and not any("f(" in label for label in labels)


@pytest.mark.parametrize(("name", "sizes"), [("3-26", [4, 4, 6]), ("3-33", [6, 8])])
def test_each_numbering_is_drawn(name, sizes):
    ax = Figure().subplots()
    draw(name, ax)
    circles = [[t.get_text() for t in p.texts if t.get_text().isdigit()] for p in ax.child_axes]
    assert circles == [[str(number) for number in range(1, size + 1)] for size in sizes]


def equations_of(answer, suffix=""):
    A, B = sp.Matrix(answer[f"A{suffix}"]), sp.Matrix(answer[f"b{suffix}"])
    unknowns = sp.Matrix([T[number] for number in range(1, A.rows + 1)])
    return list(map(sp.Eq, A * unknowns, B))


def first_order(near, far):
    return near - 2


def second_order(near, far):
    return (4 * near - far - 4) / 3


three_figures = np.vectorize(lambda value: float(f"{value:.3g}"))
# What each exercise teaches, got wrong on a picture of the nodes.
TAUGHT = [
    ("3-47", worked(five(), [40] * 10, [10, *UNKNOWNS[:8], 60], [50] * 6 + [20] * 4), "joint"),
    ("3-36", RIGHT["3-36"] | altered("3-36", "b", {2: 0, 5: -60}), "inner corner is missing"),
    ("3-37", tee(up=1.5), "divided by Δy²"),
    ("3-37", tee(up=1 / 2.25), "upside down"),
    ("3-37", tee(up=1), "square cells"),
    ("3-37", tee() | {"b": tee(up=1)["b"]}, "keeps its weight"),
    ("3-46", ell(five(), inner=32), "inner corner takes the mean"),
    ("3-45", strip(up=9 / 4), "not Δx/Δy"),
    ("3-45", strip(joint=20), "joint takes the mean"),
    ("3-27", band(five(), -20, 40), "2Δx × slope"),
    ("3-38", sloping_ell(top=40), "top wall is Δy"),
    ("3-38", sloping_ell(right=5), "right wall is Δx"),
    ("3-38", sloping_ell(inner=30), "not the value of the level one"),
    ("3-38", sloping_ell(up=2), "divided by Δy²"),
    ("3-34", bracket(five(), inner=10), "not the value of the upright one"),
    ("3-15", drifting(1), "two steps"),
    ("3-15", drifting(-0.5), "wrong sign"),
    ("3-15", drifting(0), "first derivatives are missing"),
    ("3-39", ell(NINE, top_left=64), "top left corner takes the mean"),
    ("3-39", ell(NINE, top_right=10), "right of the top takes the mean"),
    ("3-39", ell(NINE, inner=20), "inner corner takes the mean"),
    ("3-40", hot_ell(corner=0), "bottom left corner takes the mean"),
    ("3-24", band(five()), "molecule of 5 points"),
    ("3-29", band(NINE, 20, -40), "sign of the gradient"),
    ("3-26", one_sided(first_order, left=(38, 98)), "needs no closure"),
    ("3-26", one_sided(first_order, right=(20, 20)), "A corner between held edges"),
    ("3-26", one_sided(second_order), "second-order closure"),
    ("3-44", two_slopes(first=10), "bottom left corner takes the mean"),
    ("3-44", two_slopes(corner=60), "left out the rise along y"),
    ("3-44", two_slopes(corner=30), "left out the rise along x"),
    ("3-35", bracket(NINE, corner=108), "only along the top"),
    ("3-35", bracket(NINE, corner=112), "only up the right side"),
    ("3-35", bracket(NINE, corner=100), "uses the slope there"),
    ("3-35", bracket(NINE, inner=20), "inner corner takes the mean"),
    ("3-47", RIGHT["3-47"] | altered("3-47", "b", {3: -75}), "node 4 needs no mean"),
    ("3-47", RIGHT["3-47"] | altered("3-47", "b", {4: -75}), "node 5 needs no mean"),
    ("3-46", ell(five(), inner=10, tread=8), "not from the notch"),
    ("3-20", lid(0, 0), "counts twice"),
    ("3-20", lid(e, f), "not the wall node"),
    ("3-31", RIGHT["3-31"] | altered("3-31", "A", {(0, 1): 1, (3, 4): 1}), "counts twice"),
    ("3-38", sloping_ell(right=0.1, top=0.2), "per centimetre"),
    ("3-34", bracket_rising([56, 72, 88], [64, 88, 112]), "one step, and not two"),
    ("3-34", bracket_rising([36, 44, 52], [44, 56, 68]), "one step too far"),
    ("3-39", ell(NINE) | altered("3-39", "b", {0: -108, 2: -764, 4: -306}), "corners of the"),
    ("3-21", RIGHT["3-21"] | {"b": [-500, -500, -200, -200]}, "corners of the"),
    ("3-26", one_sided(lambda near, far: near - 10), "multiplied by a length"),
    ("3-26", one_sided(lambda near, far: near - 0.02), "per centimetre"),
    ("3-44", two_slopes(corner=45), "both rises"),
]


@pytest.mark.parametrize(
    ("name", "answer", "phrase"), TAUGHT, ids=[f"{t[0]} {t[2]}" for t in TAUGHT]
)
def test_what_an_exercise_teaches_is_named(name, answer, phrase):
    equations = equations_of(answer)
    result = check(name, equations=equations)
    assert not result.passed and phrase in result.feedback["equations"]
    temperatures = solve_equations(equations)
    if not np.allclose(temperatures, RIGHT[name]["T"], rtol=1e-4):  # 3-24 has a straight line.
        result = check(name, temperatures=temperatures)
        assert not result.passed and phrase in result.feedback["temperatures"]
        assert not check(name, temperatures=three_figures(temperatures)).passed


@pytest.mark.parametrize("exercise", exercises_of("10"), ids=lambda exercise: exercise.id)
def test_every_slip_moves_an_equation_by_more_than_the_tolerance(exercise):
    def scaled(rows):
        return rows / np.diagonal(rows)[:, None]

    for kind in kinds_of(exercise):
        if isinstance(kind, LinearSystem) and kind.asked:
            key, own = scaled(kind.key.values[0]), dict(kind.key.own_slips)
            for text, (rows, *_) in kind.key.slips:
                if rows.shape == key.shape:
                    change = abs(scaled(rows) - key)
                    idle = change.max() < 1e-9 and text not in own  # as with no slope
                    assert idle or (change > kind.key.tolerance * abs(key) + 1e-9).any(), text


@pytest.mark.parametrize("known_terms", [[-232, -330, -592, -660], [-230, -330, -592, -660]])
def test_the_diagonal_wall_node_carries_the_slope(known_terms):
    A = [[-16, 4, 5, 1], [4, -20, 1, 4], [5, 1, -16, 4], [1, 4, 4, -20]]
    result = check("3-26", A=A, b=known_terms)
    assert not result.passed and "diagonal neighbour" in result.feedback["b"]


def test_a_corner_is_held_at_second_order_too():
    answer = one_sided(second_order, "_2", left=(40 - 4 / 3, 100 - 4 / 3))
    result = check("3-26", equations_2=equations_of(answer, "_2"))
    assert not result.passed and "needs no closure" in result.feedback["equations_2"]


def test_a_ghost_keeps_its_own_weight():
    result = check("3-33", **RIGHT["3-33"] | altered("3-33", "A_2", {(0, 1): 3, (4, 5): 3}))
    assert "is not doubled" in result.feedback["A_2"]


def test_the_slope_in_a_ghost_has_the_weight_of_the_ghost():
    answer = RIGHT["3-33"] | altered("3-33", "b_2", {0: -290, 4: -40})
    result = check("3-33", equations_2=equations_of(answer, "_2"))
    assert not result.passed and "its term in the slope" in result.feedback["equations_2"]


@pytest.mark.parametrize(
    ("kind", "phrase"), [("parabolic", "do not count"), ("hyperbolic", "signs")]
)
def test_a_wrong_type_is_told_where_to_look(kind, phrase):
    assert phrase in check("3-33", kind=kind).feedback["kind"]


@pytest.mark.parametrize("name", ["3-06", "3-11"])
def test_a_backward_difference_that_looks_forward(name):
    scheme = {(-p, q): weight for (p, q), weight in RIGHT[name]["scheme"].items()}
    assert "nodes to the left" in check(name, scheme=scheme).feedback["scheme"]


def test_the_formulas_of_the_two_directions_are_exchanged():
    scheme = {(0, 0): 2 + w, (1, 0): -5, (2, 0): 4, (3, 0): -1, (0, -1): -2 * w, (0, -2): w}
    assert "each other's formulas" in check("3-06", scheme=scheme).feedback["scheme"]


@pytest.mark.parametrize(("name", "moved"), [("3-15", dx / 2), ("3-33", dx)])
def test_the_first_derivative_along_y_has_its_own_step(name, moved):
    scheme = RIGHT[name]["scheme"] | {(0, -1): w - moved, (0, 1): w + moved}
    assert "not by Δx" in check(name, scheme=scheme).feedback["scheme"]


def test_the_tolerance_holds_for_each_known_term():
    right = RIGHT["3-46"]
    assert not check("3-46", A=right["A"], b=right["b"] * [1, 1, 1.009, 1, 1]).passed


@pytest.mark.parametrize("name", ["3-45", "3-35"])
def test_the_temperatures_may_follow_from_a_rounded_system(name):
    A, B = three_figures(RIGHT[name]["A"]), three_figures(RIGHT[name]["b"])
    found = np.linalg.solve(A, B)
    assert check(name, A=A, b=B, T=found).complete
    equations = equations_of({"A": A, "b": B})
    assert check(name, equations=equations, temperatures=three_figures(found)).complete


def test_a_negated_right_side_is_told_of_its_sign():
    result = check("3-47", A=RIGHT["3-47"]["A"], b=-RIGHT["3-47"]["b"])
    assert not result.passed and "as it crosses the equals sign" in result.feedback["b"]


def test_five_points_for_nine_are_told_of_the_molecule():
    answer = worked(five(), [40] * 4, [c, c, d, d], [a, a, b, b], [100] * 4)
    for given in {"A": answer["A"], "b": answer["b"]}, {"equations": equations_of(answer)}:
        result = check("3-21", **given)
        assert not result.passed and "molecule of 5 points" in repr(result)


HALVES = {
    "3-37": worked(
        five(2.25),
        [_, 10, 10, 10, _],
        [30, c, d, e, d],
        [_, 50, 50, b, 50],
        [_, _, 50, a, 50],
        [_, _, _, 120, _],
    ),
    "3-21": worked(NINE, [40] * 3, [b] * 3, [a] * 3, [100] * 3),
}


@pytest.mark.parametrize("name", HALVES)
def test_a_system_halved_by_symmetry_has_its_own_message(name):
    for given in HALVES[name], {"equations": equations_of(HALVES[name])}:
        result = check(name, **given)
        assert not result.passed
        assert all("symmetry" in text and "give all" in text for text in result.feedback.values())


@pytest.mark.parametrize(
    ("name", "part", "rows"),
    [
        ("3-47", "scheme", [[0, w, 0], [1, g, 1], [0, w, 0]]),
        ("3-08", "scheme_2", [[0, 4, 0], [1, -10, 1], [0, 4, 0]]),
        ("3-33", "scheme_2", [[0, 5, 0], [0.5, -10, 1.5], [0, 3, 0]]),
    ],
)
def test_a_molecule_may_be_a_list_of_rows(name, part, rows):
    assert check(name, **{part: rows}).passed


def test_cells_of_any_shape_need_no_matrix():
    equations = equations_of(RIGHT["3-08"])
    temperatures = solve_equations([equation.subs(beta, 2) for equation in equations])
    assert check("3-08", equations=equations, temperatures=temperatures).passed


@pytest.mark.parametrize(("name", "shape"), [("3-08", dx / dy), ("3-13", dx**2 / dy**2)])
def test_equations_may_be_written_in_both_steps(name, shape):
    equations = [(e.lhs - e.rhs).subs(beta, shape) / dx**2 for e in equations_of(RIGHT[name])]
    assert check(name, equations=equations).passed


def test_known_values_with_two_indices_stand_beside_the_unknowns():
    equations = equations_of(RIGHT["3-13"])
    assert check("3-13", equations=equations).complete
    assert list(as_matrices(equations)[1]) == RIGHT["3-13"]["b"]
    swapped = [equations[0].xreplace({T[1, 2]: T[2, 1], T[2, 1]: T[1, 2]}), *equations[1:]]
    assert "node 1 is off, in the known term" in repr(check("3-13", equations=swapped))


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"power": 1}, "divided by Δy²"),
        ({"power": -2}, "upside down"),
        ({"on_slope": 1}, "two steps"),
        ({"slope_power": -2}, "has the weight β²"),
        ({"slope_power": 1}, "across the top is Δy"),
        ({"mirror": 1}, "+="),
        ({"crossing": 1}, "changes sign"),
    ],
)
def test_a_program_is_shown_a_small_plate(changes, phrase):
    feedback = check("L10-1", solve_plate=solver(**changes)).feedback["solve_plate"]
    assert phrase in feedback and "# expected" in feedback


def test_right_equations_clear_rounded_temperatures_of_a_slip():
    assert check("3-35", **RIGHT["3-35"] | {"T": [52.5, 82.4, 81.1, 94.2, 135]}).complete
