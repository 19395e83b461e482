import numpy as np
import pytest
import sympy as sp
from scipy.ndimage import convolve

from heatlib.exercises import check, hint

lam, N, omega, phase, phase_y = sp.symbols("lambda N omega phase phase_y")
CROSS, TENT = np.array([[0, 1, 0], [1, -4, 1], [0, 1, 0]]), np.outer([0.5, 1, 0.5], [0.5, 1, 0.5])


def residual(e, r):
    return np.pad((r - convolve(e, CROSS))[1:-1, 1:-1], 1)


def smooth(e, r, omega=0.8):
    return e - omega / 4 * residual(e, r)


def v_cycle(r, weight=1):
    if len(r) == 3:
        return smooth(0 * r, r, omega=1)
    e, spread = smooth(smooth(0 * r, r), r), np.zeros(r.shape)
    spread[::2, ::2] = v_cycle(weight * convolve(residual(e, r), TENT)[::2, ::2], weight)
    return smooth(smooth(e + convolve(spread, TENT, mode="constant"), r), r)


def smooth_in_place(e, r):
    for i in range(1, len(e) - 1):
        for j in range(1, len(e) - 1):
            e[i, j] -= 0.2 * residual(e, r)[i, j]
    return e


def gathering_r(r):
    if len(r) == 3:
        return v_cycle(r)
    e, spread = smooth(smooth(0 * r, r), r), np.zeros(r.shape)
    spread[::2, ::2] = gathering_r(convolve(r, TENT)[::2, ::2])
    return smooth(smooth(e + convolve(spread, TENT, mode="constant"), r), r)


def with_sweeps(before, after):
    def cycle(r):
        if len(r) == 3:
            return v_cycle(r)
        e, spread = 0 * r, np.zeros(r.shape)
        for _ in range(before):
            e = smooth(e, r)
        spread[::2, ::2] = cycle(convolve(residual(e, r), TENT)[::2, ::2])
        e = e + convolve(spread, TENT, mode="constant")
        for _ in range(after):
            e = smooth(e, r)
        return e

    return cycle


RIGHT = {
    "L11-1": {
        "jacobi": [35, 25, 65, 55],
        "seidel": [46.9, 38.4, 78.4, 69.2],
        "rho": 0.25,
        "T": [50, 40, 80, 70],
    },
    "L11-2": {
        "mu": 4 * lam * sp.cos(sp.pi / N) / (1 + 4 * lam),
        "sweeps": [17, 58, 220],
        "best_omega": 1.603,
    },
    "L11-3": {
        "xi": 1 - omega * (sp.sin(phase / 2) ** 2 + sp.sin(phase_y / 2) ** 2),
        "best_omega": 0.8,
        "smoothing": 0.6,
    },
    "L11-4": {"smooth": smooth, "v_cycle": v_cycle},
}
WRONG = {
    "L11-1": [
        ({"jacobi": [37.5, 33.75, 73.75, 66.875]}, "That is Gauss"),
        ({"seidel": [42.5, 32.5, 72.5, 62.5]}, "That is Jacobi"),
        ({"rho": 0.5}, "Jacobi's"),
        ({"rho": 0.536}, "node 1 has not settled"),
        ({"rho": 4}, "upside down"),
        ({"T": [49.2, 39.6, 79.6, 69.8]}, "only the next change"),
        ({"T": [59.4, 44.7, 84.7, 72.3]}, "counted twice"),
        ({"jacobi": [35, 25, 65, 56]}, "node 4"),
        ({"jacobi": [20, 10, 50, 40]}, "too few"),
        ({"jacobi": [42.5, 32.5, 72.5, 62.5]}, "too many"),
        ({"seidel": [37.5, 33.8, 73.8, 66.9]}, "too few"),
        ({"seidel": [49.2, 39.6, 79.6, 69.8]}, "too many"),
        ({"T": [3.13, 1.56, 1.56, 0.781]}, "Add them to the third sweep"),
    ],
    "L11-2": [
        ({"mu": sp.cos(sp.pi / N)}, "steady plate"),
        ({"sweeps": [33, 114, 438]}, "Jacobi's counts"),
        ({"best_omega": 1.924}, "not it"),
        ({"best_omega": 1.92}, "steady plate"),
        ({"best_omega": 1.49}, "Jacobi's radius"),
        ({"best_omega": 1.145}, "λ changes"),
        ({"sweeps": [17, 17, 18]}, "λ changes"),
        ({"sweeps": [17, 31, 59]}, "as N²"),
        ({"mu": 4 * lam / (1 + 4 * lam)}, "vanish on the rim"),
        ({"mu": (4 * lam * sp.cos(sp.pi / N) / (1 + 4 * lam)) ** 2}, "Gauss–Seidel's"),
        ({"mu": 2 * lam * (2 - sp.pi**2 / N**2) / (1 + 4 * lam)}, "Keep the cosine"),
        ({"sweeps": [2.8, 9.5, 36.5]}, "one digit"),
        ({"sweeps": [7.2, 24.8, 95]}, "logarithm"),
        ({"sweeps": [558, 2240, 8960]}, "steady plate"),
        ({"best_omega": 1.70}, "μ is squared"),
    ],
    "L11-3": [
        ({"xi": omega * (sp.cos(phase) + sp.cos(phase_y)) / 2}, "differs"),
        ({"best_omega": 0.667}, "for a rod"),
        ({"xi": omega * (sp.cos(phase) + sp.cos(phase_y)) / 2}, "old error"),
        ({"smoothing": 0.333}, "for a rod"),
        ({"smoothing": 0.667}, "another ω does better"),
    ],
    "L11-4": [
        ({"smooth": lambda e, r: smooth(e, r, omega=1)}, "plain Jacobi"),
        ({"smooth": lambda e, r: smooth(e, -r)}, "full right side"),
        ({"v_cycle": lambda r: v_cycle(r, weight=0.25)}, "add up to 4"),
        ({"smooth": lambda e, r: smooth(e, -r)}, "sign of r"),
        ({"smooth": smooth_in_place}, "just changed"),
        ({"v_cycle": gathering_r}, "not r itself"),
        ({"smooth": lambda e, r: smooth(e, r, omega=-0.8)}, "the wrong way"),
        ({"v_cycle": lambda r: v_cycle(-r)}, "Look at the sign"),
        ({"v_cycle": with_sweeps(1, 1)}, "and not once"),
        ({"v_cycle": with_sweeps(0, 2)}, "first two sweeps"),
        ({"v_cycle": with_sweeps(2, 0)}, "after the correction"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize(
    "node_4", [(57.5, 66.875, 69.21875), (57.5, 66.9, 69.2), (57.5, 66.9, 69.3)]
)
def test_the_hint_for_the_radius_leads_to_an_accepted_answer(node_4):
    assert "node 4's change in sweep 3" in repr(hint("L11-1", "radius", 1))
    before, last = np.diff(node_4)
    assert check("L11-1", radius=last / before).passed


@pytest.mark.parametrize(
    ("third", "radius"), [([46.9, 38.4, 78.4, 69.2], 0.245), ([47.0, 38.5, 78.5, 69.3], 0.258)]
)
def test_the_leap_follows_from_rounded_sweeps_and_factor(third, radius):
    change = np.subtract(third, [37.5, 33.8, 73.8, 66.9])
    T = (third + radius / (1 - radius) * change).round(1)
    assert check("L11-1", seidel=third, radius=radius, T=T).passed
    assert check("L11-1", seidel=third, rho=radius, T=T).passed


def test_only_ones_own_numbers_excuse_a_leap_that_misses():
    T = [50.3, 40.1, 80.1, 70.1]
    assert not check("L11-1", T=T).passed
    result = check("L11-1", seidel=[47.0, 38.5, 78.5, 69.3], radius=0.258, T=T)
    assert "follows from your seidel and radius" in result.feedback["T"]


@pytest.mark.parametrize("sweeps", [[16.5, 57.1, 219], [16, 57, 219], [17, 59, 225], [17, 60, 220]])
def test_any_fair_estimate_of_the_sweeps(sweeps):
    assert check("L11-2", sweeps=sweeps).passed


def test_the_radius_in_terms_of_the_time_step():
    alpha, dt, dx = sp.symbols("alpha dt dx")
    assert check("L11-2", mu=4 * alpha * dt * sp.cos(sp.pi / N) / (dx**2 + 4 * alpha * dt)).passed


def test_the_smoothing_factor_follows_from_ones_own_omega():
    assert check("L11-3", best_omega=0.803, smoothing=0.606).passed
    assert not check("L11-3", smoothing=0.606).passed


def test_a_wrong_program_is_shown_a_small_input():
    for changes, _ in WRONG["L11-4"]:
        feedback = repr(check("L11-4", **changes))
        assert "# returned" in feedback and "# expected" in feedback
