import numpy as np
import pytest
import sympy as sp

from heatlib.exercises import check, solve_equations

x, y, z, t = sp.symbols("x y z t")
rho, phi, u, v, w, Gamma, S = (
    sp.Function(name)(x, y, z, t) for name in ["rho", "phi", "u", "v", "w", "Gamma", "S"]
)
F_w, F_e, D_w, D_e = sp.symbols("F_w F_e D_w D_e")
convection = (rho * u * phi).diff(x) + (rho * v * phi).diff(y) + (rho * w * phi).diff(z)
uniform = Gamma * (phi.diff(x, 2) + phi.diff(y, 2) + phi.diff(z, 2))
diffusion = uniform + sum(Gamma.diff(s) * phi.diff(s) for s in (x, y, z))


def tridiagonal(west, diagonal, east):
    n = len(diagonal)
    return west * np.eye(n, k=-1) + np.diag(diagonal) + east * np.eye(n, k=1)


def five(a_W, a_E, a_P, S_u):
    """`a_P` is for the first, inner and last cells, and `S_u` for the first and last."""
    A = tridiagonal(a_W, -np.repeat(a_P, [1, 3, 1]), a_E)
    return {"A": A, "b": [-S_u[0], 0, 0, 0, -S_u[1]]}


def power_law(peclet):
    return max(0, 1 - abs(peclet) / 10) ** 5


def solver(share, upstream=lambda F: F < 0, end_gap=1):
    """Face by face, with the two ends among the unknowns."""

    def transport(edges, F, Gamma, ends, S):
        points = [edges[0], *np.convolve(edges, [0.5, 0.5], "valid"), edges[-1]]
        outflow = np.zeros((len(points), len(points)))
        gaps = np.diff(points)
        gaps[[0, -1]] *= end_gap
        for face, gap in enumerate(gaps):
            flux = np.zeros(len(points))
            flux[face : face + 2] = Gamma / gap * share(F * gap / Gamma) * np.array([1, -1])
            flux[face + upstream(F)] += F
            outflow[face] += flux
            outflow[face + 1] -= flux
        outflow[[0, -1]] = np.eye(len(points))[[0, -1]]
        return np.linalg.solve(outflow, [ends[0], *(S * np.diff(edges)), ends[1]])[1:-1]

    return transport


def with_source(change):
    def transport(edges, F, Gamma, ends, S):
        return solver(power_law)(edges, F, Gamma, ends, change(S, np.diff(edges)))

    return transport


RIGHT = {
    "4-01": {
        "rate": diffusion - convection + S,
        "terms": ["diffusion", "storage", "convection"],
        "J": rho * u * phi - Gamma * phi.diff(x),
        "a_W": D_w + F_w / 2,
        "a_E": D_e - F_e / 2,
        "a_P": (D_w + F_w / 2) + (D_e - F_e / 2) + F_e - F_w,
        "S_P": F_w - F_e,
        "ratio": ["convection", "diffusion"],
        "Pe_max": 2,
        "phi_P": 2 * 20 - 80,
    },
    "4-09": {
        "A": tridiagonal(0.55, [-1.55, -1, -1, -1, -1.45], 0.45),
        "b": [-2.2, 0, 0, 0, -0.9],
        "phi": [1.9421, 1.8006, 1.6276, 1.4163, 1.1579],  # the course's example, raised by 1
    },
    "4-14": {
        "A": tridiagonal(0.6, [-1.6, -1.1, -1.1, -1.1, -1.6], 0.5),
        "b": [-1.1, 0, 0, 0, 0],
        "phi": [0.9337, 0.7879, 0.6130, 0.4031, 0.1512],
    },
    "4-10": {
        "A": tridiagonal(0.6, [-1.4, -1, -0.6], 0.4),
        "b": [-1, 0, 0],
        "phi": [1, 1, 1],
        "phi_2": [17 / 15, 22 / 15, 22 / 15],
    },
    "4-11": {
        "A": tridiagonal(0.4, [-0.6, -1, -1.4], 0.6),
        "b": [0, 0, -1],
        "phi": [1, 1, 1],
        "phi_2": [22 / 15, 22 / 15, 17 / 15],
    },
    "L15-1": {"transport": solver(power_law)},
}
WRONG = {
    "4-01": [
        ({"rate": diffusion + convection + S}, "is a loss"),
        ({"rate": uniform - convection + S}, "Γ may vary"),
        ({"a_W": D_w + F_w}, "upwind"),
        ({"S_P": 0}, "Keep the two apart"),
        ({"ratio": ["diffusion", "convection"]}, "items 1 and 2"),
        ({"J": rho * u * phi + Gamma * phi.diff(x)}, "down the slope"),
        ({"a_E": D_e + F_e / 2}, "sign of F"),
        ({"a_P": D_w + D_e + F_e}, "upwind"),
        ({"Pe_max": 1}, "half of F"),
        ({"phi_P": 27.5}, "upwind"),
        ({"phi_P": 140}, "sign of F"),
        ({"a_W": D_w}, "diffusion alone"),
        ({"phi_P": 50}, "no flow"),
        ({"a_P": D_w + D_e}, "That takes F_e = F_w"),
        ({"a_P": D_w + F_w / 2 + D_e - F_e / 2}, "holds only if"),
        ({"rate": diffusion - convection}, "released in the box"),
        ({"rate": S - diffusion - convection}, "sign of the diffusion"),
        ({"rate": S + (Gamma * phi.diff(x) - rho * u * phi).diff(x)}, "has six"),
        ({"J": rho * u * phi}, "Add what diffuses"),
        ({"J": -Gamma * phi.diff(x)}, "Add what the flow carries"),
    ],
    "4-09": [
        ({"b": [-2.2, 0, 0, 0, -1]}, "out through the last face"),
        ({"b": [-2, 0, 0, 0, -0.9]}, "in through the first face"),
        ({"phi": [1.9337, 1.7879, 1.6130, 1.4031, 1.1512]}, "upwind"),
        (five(0.55, 0.45, [1.45, 1, 1.55], [2, 1]), "crosses the end faces"),
        (five(0.55, 0.45, [1.55, 1, 1.65], [2.2, 1.1]), "the flow leaves"),
        (five(0.55, 0.45, [1.5, 1, 1.5], [2.1, 0.95]), "not a mean"),
        (five(0.6, 0.4, [1.5, 1, 1.5], [2.2, 0.9]), "each brings F/2"),
        (five(0.45, 0.55, [1.45, 1, 1.55], [1.8, 1.1]), "sign of F"),
    ],
    "4-14": [
        ({"A": tridiagonal(0.6, [-1.6, -1.1, -1.1, -1.1, -1.5], 0.5)}, "printed course"),
        ({"phi": [0.9348, 0.7914, 0.6194, 0.4129, 0.1652]}, "printed course"),
        ({"phi": [0.9421, 0.8006, 0.6276, 0.4163, 0.1579]}, "central"),
        (five(0.6, 0.5, [1.5, 1.1, 1.6], [1, 0]), "crosses the inlet"),
        (five(0.6, 0.5, [1.6, 1.1, 1.7], [1.1, 0]), "diffusion alone"),
        (five(0.5, 0.6, [1.6, 1.1, 1.6], [1, 0]), "sign of F"),
    ],
    "4-10": [
        ({"A": tridiagonal(0.6, [-1.4, -1, -0.4], 0.4)}, "still carries"),
        ({"phi_2": [1, 2, 2]}, "phi_2"),
        ({"phi_2": [0.867, 0.533, 0.533]}, "raises"),
        ({"phi_2": [1.12, 1.52, 1.52]}, "central"),
        ({"A": tridiagonal(0.6, [-1.4, -1, -1.4], 0.4)}, "gradient that is zero"),
        ({"b": [-1, -0.2, 0]}, "question 2"),
        ({"phi_2": [1.22, 1.56, 1.56]}, "a full cell"),
        ({"phi_2": [1.17, 1.5, 1.5]}, "crosses the inlet"),
    ],
    "4-11": [
        ({"A": [[-0.6, 0.6, 0], [0.6, -1, 0.4], [0, 0.4, -1.4]]}, "which neighbour is upstream"),
        ({"A": tridiagonal(0.4, [-0.4, -1, -1.4], 0.6)}, "still carries"),
        ({"A": tridiagonal(0.2, [-0.4, -0.6, -1], 0.4), "b": [0, 0, -0.8]}, "hold for F > 0"),
        ({"phi_2": [1.13, 1.47, 1.47]}, "reverse order"),
        ({"A": tridiagonal(0.4, [-0.2, -0.6, -1], 0.2), "b": [0, 0, -0.6]}, "size of F"),
        ({"phi_2": [2.67, 2.67, 1.67]}, "size of F"),
    ],
    "L15-1": [
        ({"transport": solver(lambda peclet: 1)}, "upwind scheme"),
        ({"transport": solver(lambda peclet: max(0, 1 - peclet / 10) ** 5)}, "to the left"),
        ({"transport": solver(lambda peclet: (1 - abs(peclet) / 10) ** 5)}, "above 10"),
        ({"transport": solver(lambda peclet: max(0, 1 - peclet / 10) ** 5)}, "without its sign"),
        ({"transport": solver(lambda peclet: (1 - abs(peclet) / 10) ** 5)}, "stops at zero"),
        ({"transport": with_source(lambda S, widths: S / widths)}, "per volume"),
        ({"transport": with_source(lambda S, widths: -S)}, "sign of the source"),
        ({"transport": with_source(lambda S, widths: 0 * S)}, "source is missing"),
        ({"transport": solver(lambda peclet: max(0, 1 - abs(peclet) / 10))}, "fifth power"),
        ({"transport": solver(power_law, end_gap=2)}, "a full cell"),
        ({"transport": solver(power_law, upstream=lambda F: 0)}, "hold for F > 0"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


@pytest.mark.parametrize("name", ["4-09", "4-14", "4-10", "4-11"])
def test_equations_in_the_sheets_own_unknowns(name):
    A, b = RIGHT[name]["A"], RIGHT[name]["b"]
    unknowns = sp.symbols(f"phi_1:{len(b) + 1}")
    equations = [sp.Eq(np.dot(row, unknowns), known) for row, known in zip(A, b)]
    assert check(name, equations=equations, values=solve_equations(equations)).passed


def test_the_renamed_parts():
    assert check("4-01", compared=["advection", "conduction"]).passed
    assert check("4-10", values={1: 1, 2: 1, 3: 1}, values_2={1: 1.13, 2: 1.47, 3: 1.47}).passed
