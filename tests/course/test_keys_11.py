import numpy as np
import pytest
import sympy as sp
from scipy.ndimage import convolve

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
    ],
    "L11-2": [
        ({"mu": sp.cos(sp.pi / N)}, "steady plate"),
        ({"sweeps": [33, 114, 438]}, "Jacobi's counts"),
        ({"best_omega": 1.924}, "not it"),
    ],
    "L11-3": [
        ({"xi": omega * (sp.cos(phase) + sp.cos(phase_y)) / 2}, "differs"),
        ({"best_omega": 0.667}, "for a rod"),
    ],
    "L11-4": [
        ({"smooth": lambda e, r: smooth(e, r, omega=1)}, "plain Jacobi"),
        ({"smooth": lambda e, r: smooth(e, -r)}, "full right side"),
        ({"v_cycle": lambda r: v_cycle(r, weight=0.25)}, "add up to 4"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])
