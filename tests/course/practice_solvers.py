"""Solve each kind of practice as a student would: from the statement alone, and without heatlib."""

import math
import re
from fractions import Fraction

import numpy as np
import sympy as sp

NUMBER = r"(-?[\d.]+)"
lam, phase = sp.symbols("lambda phase")


def number(pattern, text):
    found = re.search(pattern.replace("#", NUMBER), text)
    return float(found[1].rstrip(".")) if found else 0.0


def weighted(text, name):
    """The terms of a sum in LaTeX, as (coefficient, the group in `name`)."""
    text = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2", text).replace("\\,", "")
    terms = re.findall(rf"(-?) ?([\d/]*){name}", text)
    return [(Fraction(sign + (size or "1")), rest) for sign, size, rest in terms]


def stencil(text):
    d = len(re.search("T('+)", text)[1])
    readings = re.findall(r"\$T_(?:i|\{i([+-]\d)\}) = (\d+)\$", text)
    s, T = np.array([(int(offset or 0), int(value)) for offset, value in readings]).T
    # Each weight is the derivative of the polynomial that is 1 at its node and 0 at the others.
    w = math.factorial(d) * np.polyfit(s, np.eye(len(s)), len(s) - 1)[-1 - d]
    w[abs(w) < 1e-9] = 0
    m = next(m for m in range(len(s), 9) if abs(w @ s**m) > 1e-9)
    estimate = w @ T / number(r"\\Delta x = #", text) ** d
    return {"weights": w, "order": m - d, "C": w @ s**m / math.factorial(m), "estimate": estimate}


def stability(text):
    _, scheme, _, difference, _ = text.split("$$")
    levels = {n: c for c, n in weighted(scheme, r"\\lambda\(Du\)_i\^(n|\{n\+1\})")}
    new, old = (sp.Rational(levels.get(n, 0)) for n in ("{n+1}", "n"))
    nodes = weighted(difference, r"u_(?:i|\{i([+-]\d)\})")
    D = sum(w * sp.exp(sp.I * int(s or 0) * phase) for w, s in nodes)
    xi = (1 + old * lam * D) / (1 - new * lam * D)
    factor, phases = sp.lambdify((lam, phase), xi), np.linspace(0, np.pi, 181)
    low, high = 0.0, 1e4
    for _ in range(50):
        middle = (low + high) / 2
        grows = abs(factor(middle, phases)).max() > 1 + 1e-9
        low, high = (low, middle) if grows else (middle, high)
    return {"xi": xi, "stable": "always" if high == 1e4 else lam <= low}


def condition(text, side, k, outward):
    """The a, b and c of a·T + b·∂T/∂n = c."""
    words = re.search(rf"{side} (?:end|side|edge) (.*?)\.(\s|$)", text)[1]
    if "held" in words:
        return 1, 0, number(r"at (?:\$\\phi = )?#", words)
    if "fluid" in words:
        h = number("h = #", words)
        return h, k, h * number("at #", words)
    return 0, 1, outward * number("= #", words) + number("flux of #", words) / k


def line(text, sides, k, step, intervals):
    """Δ²·T'' along one axis, as L·T + c on its unknown nodes."""
    size = intervals + 1
    L, c = np.eye(size, k=1) + np.eye(size, k=-1) - 2 * np.eye(size), np.zeros(size)
    unknown = np.ones(size, bool)
    for side, outward, end, inner in zip(sides, (-1, 1), (0, -1), (1, -2)):
        a, b, value = condition(text, side, k, outward)
        if b:
            L[end, [inner, end]] += [1, -2 * step * a / b]
            c[end] += 2 * step * value / b
        else:
            unknown[end] = False
            c[inner] += value
    return L[np.ix_(unknown, unknown)], c[unknown]


def solved(A, b):
    return {"A": A, "b": b.round(9), "T": np.linalg.solve(A, b)}


def rod(text):
    dx, k = number("rod # m", text) / 4, number("k = #", text)
    L, c = line(text, ("left", "right"), k, dx, 4)
    if "steady" in text:
        return solved(L, -c - number("S = #", text) * dx**2 / k)
    step = number(r"x\^2 = #", text)
    return solved(np.eye(4) - step * L, number("starts at #", text) + step * c)


def plate(text):
    dx, dy = number("Delta x = #", text), number("Delta y = #", text)
    X, x = line(text, ("left", "right"), 1, dx, round(number("# m wide", text) / dx))
    Y, y = line(text, ("bottom", "top"), 1, dy, round(number("# m high", text) / dy))
    A = np.kron(np.eye(len(y)), X) + (dx / dy) ** 2 * np.kron(Y, np.eye(len(x)))
    return solved(A, -np.add.outer((dx / dy) ** 2 * y, x).ravel())


def volumes(text):
    dx, k, area = number("bar # m", text) / 4, number("k = #", text), number("A = #", text)
    a_W = k * area / dx * np.array([0, 1, 1, 1])
    a_E, S_P, S_u = a_W[::-1], np.zeros(4), np.full(4, number("S = #", text) * area * dx)
    for side, cell in [("left", 0), ("right", -1)]:
        a, b, c = condition(text, side, k, 0)  # On the wall, T = T_P + (∂T/∂n)·dx/2.
        S_P[cell] -= k * area * a / (a * dx / 2 + b)
        S_u[cell] += k * area * c / (a * dx / 2 + b)
    a_P = a_W + a_E - S_P
    T = np.linalg.solve(np.diag(a_P) - np.diag(a_W[1:], -1) - np.diag(a_E[:-1], 1), S_u)
    return {"table": np.transpose([a_W, a_E, S_P, S_u, a_P]), "T": T}


def heat_scheme(text):
    """Put a mode into the scheme as it is printed, with Δx = 1 and so Δt = λ."""
    scheme = text.split("$$")[1].strip().rstrip(".")
    implicit = "T_{i-1}^{n+1}" in scheme
    for pattern, plain in [
        (r"\^\{n\+1\}", " xi"),
        (r"\^n", ""),
        (r"T_\{i([+-])1\}", r" (cos(phase) \1 I*sin(phase))"),
        (r"T_i|\\Delta x\^2", " (1)"),
        (r"\\Delta t|\\lambda", " lam"),
        (r"\\t?frac\{(.*?)\}\{(.*?)\}", r" ((\1)/(\2))"),
        (r"\\left.", " ("),
        (r"\\right.", ")"),
        (r"\\,", " "),
        (r"(?<=[\w)]) +(?=[\w(])", "*"),
    ]:
        scheme = re.sub(pattern, plain, scheme)
    left, right = (sp.sympify(side, {"lam": lam}, rational=True) for side in scheme.split("="))
    residual, xi = sp.expand(sp.numer(sp.together(left - right))), sp.Symbol("xi")
    factor = -residual.coeff(xi, 0) / residual.coeff(xi, 1)
    # The factor is monotonic in cos φ, so it first leaves [−1, 1] where ξ(π) = −1.
    margin = residual.subs({xi: -1, phase: sp.pi})
    limit = -margin.coeff(lam, 0) / margin.coeff(lam, 1) if margin.has(lam) else 0
    return {
        "kind": "implicit" if implicit else "explicit",
        "xi": factor,
        "stable": lam <= limit if limit > 0 else "always",
    }


def reduced(A, b, unknown):
    """The system that is left when the other nodes have been eliminated, and every node's value."""
    rest = ~unknown
    through = A[np.ix_(unknown, rest)] @ np.linalg.inv(A[np.ix_(rest, rest)])
    matrix = A[np.ix_(unknown, unknown)] - through @ A[np.ix_(rest, unknown)]
    vector, values = b[unknown] - through @ b[rest], np.linalg.solve(A, b)
    return {"A": matrix.round(12), "b": vector.round(9), "temperatures": values[unknown]}, values


def closure(text):
    """An equation at each of the six nodes. The two at the ends are the boundary conditions."""
    dx, k = number("rod # m", text) / 5, number("k = #", text)
    second = np.eye(6, k=1) + np.eye(6, k=-1) - 2 * np.eye(6)
    if "steady" in text:
        A, b = second, np.full(6, -number("S = #", text) * dx**2 / k)
    else:
        A = np.eye(6) - number(r"x\^2 = #", text) * second
        b = np.full(6, number("starts at #", text))
    slope = np.array([1.5, -2, 0.5] if "second-order" in text else [1, -1, 0]) / dx
    for side, outward, nodes in [("left", -1, [0, 1, 2]), ("right", 1, [5, 4, 3])]:
        held, sloping, b[nodes[0]] = condition(text, side, k, outward)
        A[nodes[0], nodes] = held * np.eye(3)[0] + sloping * slope
    answers, T = reduced(A, b, np.arange(6) % 5 > 0)
    return answers | {"T_wall": T[0 if "closure at the left" in text else 5]}


def nine_points(text):
    """An equation at each of 4 × 4 nodes, ghosts included. The middle four are the unknowns."""
    step, span = number("Delta y = #", text), 2 if "centred" in text else 1
    sides = {"left": (0, -1), "right": (0, 1), "bottom": (1, -1), "top": (1, 1)}
    for axis, word in enumerate(["wide", "high"]):
        slopes = f"partial {'xy'[axis]}" in text
        assert round(number(f"# m {word}", text) / step) == (4 - span if slopes else 3)
    A, b = np.zeros((4, 4, 4, 4)), np.zeros((4, 4))  # indexed [j, i], so that x runs fastest
    for j, i in np.ndindex(4, 4):
        on = [s for s, (axis, out) in sides.items() if (i, j)[axis] == 1.5 + 1.5 * out]
        conditions = [condition(text, side, 1, sides[side][1]) for side in on]
        held = [value for _, sloping, value in conditions if not sloping]
        A[j, i, j, i] = 1
        if not on:
            A[j, i, j - 1 : j + 2, i - 1 : i + 2] = [[1, 4, 1], [4, -20, 4], [1, 4, 1]]
        elif held:
            b[j, i] = np.mean(held)
        else:
            axis, out = sides[on[0]]
            A[j, i, j - span * out * axis, i - span * out * (1 - axis)] = -1
            b[j, i] = span * step * conditions[0][2]
    return reduced(A.reshape(16, 16), b.ravel(), np.pad(np.ones((2, 2), bool), 1).ravel())[0]


def volume_plate(text):
    steps = number("# m wide", text) / 2, number("# m high", text) / 2
    k, volume = number("k = #", text), number("d = #", text) * steps[0] * steps[1]
    sides = {"west": (0, -1), "east": (0, 1), "south": (1, -1), "north": (1, 1)}
    table, A = np.zeros((4, 7)), np.zeros((4, 4))
    for cell, row in enumerate(table):
        row[5] = number("S = #", text) * volume
        for column, (side, (axis, outward)) in enumerate(sides.items()):
            step, area = steps[axis], volume / steps[axis]
            if (cell % 2, cell // 2)[axis] + outward in (0, 1):
                row[column] = k * area / step
                A[cell, cell + outward * (axis + 1)] = -row[column]
            else:
                a, b, c = condition(text, side, k, 0)
                row[4:6] += k * area * np.array([-a, c]) / (a * step / 2 + b)
        A[cell, cell] = row[6] = row[:4].sum() - row[4]
    return {"table": table, "temperatures": np.linalg.solve(A, table[:, 5])}


def convection(text):
    """The table of lesson 15 for a flow to the right, seen in a mirror if it is to the left."""
    N, area = int(number("into # equal", text)), number("A = #", text)
    flow = number("rho = #", text) * number(r"\$u = #", text) * area
    F, D = abs(flow), number("Gamma = #", text) * area * N / number("channel # m", text)
    order = slice(None, None, 1 if flow > 0 else -1)
    inlet, outlet = [condition(text, side, 1, 0)[2] for side in ("left", "right")][order]
    a_W, a_E, last = (D + F / 2, D - F / 2, 2 * D - F) if "central" in text else (D + F, D, 2 * D)
    A, b = a_W * np.eye(N, k=-1) + a_E * np.eye(N, k=1), np.zeros(N)
    A -= np.diag(A.sum(1) + np.r_[2 * D + F, np.zeros(N - 2), last])
    b[[0, -1]] = -(2 * D + F) * inlet, -last * outlet
    A, b = A[order, order], b[order]
    return {"Pe": flow / D, "A": A, "b": b, "values": np.linalg.solve(A, b)}


SOLVERS = {
    "stencil": stencil,
    "stability": stability,
    "rod matrix": rod,
    "plate matrix": plate,
    "finite-volume table": volumes,
    "heat scheme": heat_scheme,
    "nine points": nine_points,
    "one-sided closure": closure,
    "finite-volume plate": volume_plate,
    "convection-diffusion": convection,
}
