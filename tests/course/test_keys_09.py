import numpy as np
import pytest
import sympy as sp

from heatlib.exercises import check

lam, Bi, phase, phase_y = sp.symbols("lambda Bi phase phase_y")
a_x, a_y = (4 * lam * sp.sin(angle / 2) ** 2 for angle in (phase, phase_y))


def adi_step(T, rim, lam_x, lam_y, share=None, weight=-0.25):
    """The two half steps, one line at a time."""

    def line(ratio, known, ends):
        size = len(known) + 2
        A = (1 + ratio) * np.eye(size) - ratio / 2 * (np.eye(size, k=1) + np.eye(size, k=-1))
        A[[0, -1]] = np.eye(size)[[0, -1]]
        return np.linalg.solve(A, np.r_[ends[0], known, ends[-1]])

    star, new = T.copy(), rim.copy()
    for j in range(1, T.shape[1] - 1):
        ends = T[:, j] + (0.5 if share is None else share) * (rim - T)[:, j]
        if share is None:
            ends += weight * lam_y * (rim - T)[:, j - 1 : j + 2] @ [1, -2, 1]
        star[:, j] = line(lam_x, T[1:-1, j] + lam_y / 2 * T[1:-1, j - 1 : j + 2] @ [1, -2, 1], ends)
    for i in range(1, len(T) - 1):
        known = star[i, 1:-1] + lam_x / 2 * star[i - 1 : i + 2, 1:-1].T @ [1, -2, 1]
        new[i] = line(lam_y, known, rim[i])
    return new


def sealed(T, k, capacity, dx, dt, steps, link=lambda a, b: 2 * a * b / (a + b), mirror=1):
    for _ in range(steps):
        gain = np.zeros(T.shape)
        for node in np.ndindex(T.shape):
            for step in [*np.eye(3, dtype=int), *-np.eye(3, dtype=int)]:
                inside = ((node + step >= 0) & (node + step < T.shape)).all()
                other = tuple(node + step if inside else node - step)
                gain[node] += (inside or mirror) * link(k[node], k[other]) * (T[other] - T[node])
        T = T + dt * gain / (capacity * dx**2)
    return T


RIGHT = {
    "L09-1": {
        "own": [1 - 4 * lam, 1 - 4 * lam - 2 * lam * Bi, 1 - 4 * lam * (1 + Bi)],
        "limits": [24, 12, 8],
        "T_corner": 420,
    },
    "L09-2": {
        "weights": [(1 - 2 * lam) ** 2, lam - 2 * lam**2, lam**2],
        "xi": (1 - a_x) * (1 - a_y),
        "stable": lam <= sp.S.Half,
        "chessboard": [5.95e-4, 0.819],
    },
    "L09-3": {"adi_step": adi_step},
    "L09-4": {"sealed": sealed},
}
WRONG = {
    "L09-1": [
        ({"own": [1 - 4 * lam] + 2 * [1 - 2 * lam * (2 + Bi)]}, "two of its sides"),
        ({"limits": [24, 16, 12]}, "the side and the corner"),
        ({"own": [1 - 4 * lam, 1 - lam * (4 + Bi), 1 - lam * (4 + 2 * Bi)]}, "factor 2"),
        ({"limits": [24, 12, 12]}, "two of its sides"),
        ({"limits": [0.25, 0.125, 0.0833]}, "seconds"),
        ({"T_corner": 620}, "only half"),
        ({"own": [1 - 4 * lam, 1 - 2 * lam * (1 + Bi), 1 - 4 * lam * (1 + Bi)]}, "end of a rod"),
        ({"own": [1 - 4 * lam, 1 - 3 * lam - lam * Bi, 1 - 2 * lam * (1 + Bi)]}, "a quarter"),
        ({"T_corner": 410}, "water has a weight"),
        ({"T_corner": -780}, "a step of 6 s"),
    ],
    "L09-2": [
        ({"xi": 1 - a_x - a_y}, "ordinary scheme"),
        ({"stable": 4 * lam <= 1}, "leaves out"),
        ({"chessboard": [5.95e-4, -0.905]}, "ADI"),
        ({"weights": [1 - 4 * lam, lam, 0]}, "ordinary scheme"),
        ({"stable": "0 < lam <= 0.25"}, "ordinary scheme"),
        ({"chessboard": [5.95e-4, -0.905]}, "two halves"),
        ({"chessboard": [0.0123, 0.819]}, "ordinary implicit"),
        ({"weights": [(1 - 2 * lam) ** 2, 4 * lam - 8 * lam**2, 4 * lam**2]}, "all four"),
        ({"chessboard": [0.0244, -0.905]}, "two stages"),
        ({"chessboard": [5.95e-4, 0.905]}, "μ/2"),
    ],
    "L09-3": [
        ({"adi_step": lambda *data: adi_step(*data, share=0)}, "not the old"),
        ({"adi_step": lambda *data: adi_step(*data, share=0.5)}, "not quite the mean"),
        ({"adi_step": lambda *data: adi_step(*data, share=1)}, "not the new"),
        ({"adi_step": lambda T, rim, x, y: adi_step(T, rim, y, x)}, "first index"),
        ({"adi_step": lambda *data: adi_step(*data, weight=0.25)}, "wrong sign"),
        ({"adi_step": lambda *data: adi_step(*data, weight=-0.5)}, "coefficient of δy²"),
    ],
    "L09-4": [
        ({"sealed": lambda *data: sealed(*data, mirror=0)}, "uniform block"),
        ({"sealed": lambda *data: sealed(*data, link=lambda a, b: a)}, "one conductivity"),
        ({"sealed": lambda *data: sealed(*data, link=lambda a, b: (a + b) / 2)}, "varies"),
        ({"sealed": lambda T, k, c, *run: sealed(T, k / c, 1, *run)}, "not k/ρc"),
        ({"sealed": lambda *data: sealed(*data, mirror=0)}, "half a cell"),
        ({"sealed": lambda *data: sealed(*data, link=lambda a, b: (a + b) / 2)}, "arithmetic"),
        (
            {"sealed": lambda *data: sealed(*data, link=lambda a, b: a * b / (a + b))},
            "half as well",
        ),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_answers_in_the_symbols_of_the_statement():
    dt, dx, alpha, h, k, rho_c = sp.symbols("dt dx alpha h k rho_c")
    inner, water = 1 - 4 * k * dt / (rho_c * dx**2), h * dt / (rho_c * dx)
    assert check("L09-1", own=[inner, inner - 2 * water, inner - 4 * water]).passed
    step = alpha * dt / dx**2
    assert check(
        "L09-2",
        weights=[(1 - 2 * step) ** 2, step - 2 * step**2, step**2],
        xi=((1 - a_x) * (1 - a_y)).subs(lam, step),
        stable="dt <= dx**2 / (2 * alpha)",
    ).passed


def test_a_list_may_be_given_by_name():
    assert check("L09-1", limits={"the corner": 8, "the side": 12, "the inner node": 24}).passed


@pytest.mark.parametrize("name", ["L09-3", "L09-4"])
def test_a_wrong_program_is_shown_a_small_input(name):
    for changes, _ in WRONG[name]:
        feedback = repr(check(name, **changes))
        assert "# returned" in feedback and "# expected" in feedback
        assert "T=np.array" in feedback
