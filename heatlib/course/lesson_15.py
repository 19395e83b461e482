"""Lesson 15: convection and diffusion."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Dirichlet, Gradient, Problem, fvm
from ..exercises import Choice, Exercise, Expression, Kind, LinearSystem, Numbers, Program
from .drawings import draw_uneven_cells, reword


def _channel(N: int, F: float, D: float, left: Any, right: Any) -> Problem:
    """N cells of unit width and area, so that F is the velocity and D the conductivity."""
    return Problem(N, velocity=F, conductivity=D, left=left, right=right)


CENTRAL = _channel(5, 0.1, 0.5, Dirichlet(2), Dirichlet(1))
UPWIND = _channel(5, 0.1, 0.5, Dirichlet(1), Dirichlet(0))
EASTWARD = _channel(3, 0.2, 0.4, Dirichlet(1), Gradient(0))
WESTWARD = _channel(3, -0.2, 0.4, Gradient(0), Dirichlet(1))
PARTS = ("A", "b", "phi")
CELLS = [f"cell {n}" for n in range(1, 4)]


def derivation() -> list[Kind]:
    x, y, z, t = sp.symbols("x y z t")
    rho, phi, u, v, w, Gamma, S = (
        sp.Function(name)(x, y, z, t) for name in ("rho", "phi", "u", "v", "w", "Gamma", "S")
    )
    axes = {x: u, y: v, z: w}
    carried = sum((rho * speed * phi).diff(s) for s, speed in axes.items())
    spread = sum((Gamma * phi.diff(s)).diff(s) for s in axes)
    rates = {
        "What the flow carries out of the box is a loss.": S + carried + spread,
        "Γ may vary, so it stays inside the outer derivative.": (
            S - carried + Gamma * sum(phi.diff(s, 2) for s in axes)
        ),
    }

    F_w, F_e, D_w, D_e = sp.symbols("F_w F_e D_w D_e", positive=True)
    a_W = D_w * fvm.peclet_weight("central", F_w / D_w) + F_w
    a_E = D_e * fvm.peclet_weight("central", F_e / D_e)
    a_P = a_W + a_E + F_e - F_w
    upwind = "That is the upwind scheme. The central one puts the mean of two cells on the face."
    continuity = "That takes F_e = F_w. Keep the two apart."
    example = {F_w: 3, F_e: 3, D_w: sp.S.Half, D_e: sp.S.Half}
    (limit,) = sp.solve(a_E.subs(D_e, 1), F_e)
    terms = ["convection", "diffusion", "source", "storage"]
    return [
        Expression("rate", S - carried + spread, slips=rates),
        Choice("terms", ["diffusion", "storage", "convection"], terms),
        Expression("J", rho * u * phi - Gamma * phi.diff(x)),
        Expression("a_W", a_W, slips={upwind: D_w + F_w}),
        Expression("a_E", a_E, slips={upwind: D_e}),
        Expression("a_P", a_P, slips={continuity: a_W + a_E}),
        Expression("S_P", a_W + a_E - a_P, slips={continuity: sp.S.Zero}),
        Choice("ratio", ["convection", "diffusion"], terms),
        Numbers("Pe_max", limit),
        Numbers("phi_P", ((20 * a_W + 80 * a_E) / a_P).subs(example)),
    ]


def central() -> list[Kind]:
    system = fvm.assemble(CENTRAL, 5, convection="central")
    b = system.b.copy()
    b[-1] -= 0.1
    outlet = {"The flow carries F·φ_L out through the last face.": (system.A.toarray(), b)}
    return [LinearSystem(system, PARTS, slips=outlet, tolerance=0.001)]


def upwind() -> list[Kind]:
    system = fvm.assemble(UPWIND, 5, convection="upwind")
    A = system.A.toarray()
    A[-1, -1] += 0.1
    outlet = (
        "You carry the wall's value through the outlet, as the printed course does. "
        "Upstream of that face lies the last cell."
    )
    slips = {outlet: (A, system.b)}
    return [LinearSystem(system, PARTS, slips=slips, tolerance=0.001)]


def open_ended(channel: Problem) -> list[Kind]:
    system = fvm.assemble(channel, 3, convection="upwind")
    A = system.A.toarray()
    closed, outlet = A.copy(), -1 if channel is EASTWARD else 0
    closed[outlet, outlet] += 0.2
    turned = A.copy()
    turned[1] = A[1, ::-1]
    slips = {
        "A zero gradient stops the diffusion, but the flow still carries φ out.": (
            closed,
            system.b,
        ),
        "Look at the sign of F: which neighbour is upstream?": (turned, system.b),
    }
    fed = fvm.steady(channel.replace(source=[0, 0.2, 0]), 3, convection="upwind")
    return [
        LinearSystem(system, PARTS, slips=slips),
        Numbers("phi_2", fed.values, labels=CELLS),
    ]


def _show_flow(ax: Any, length: float, direction: float, label: str) -> None:
    """Turn the drawing of a rod into that of a channel."""
    reword(ax, "T", "φ")
    head, tail = (length * (0.5 + sign * np.sign(direction) / 8) for sign in (1, -1))
    ax.annotate("", (head, 0.09 * length), (tail, 0.09 * length), arrowprops={"arrowstyle": "->"})
    ax.text(length / 2, 0.11 * length, label, ha="center", fontsize=9)
    ax.set(xlabel="x", ylim=(-0.08 * length, 0.15 * length))


def _draw(channel: Problem, N: int, F: float, ax: Any) -> None:
    ax = fvm.assemble(channel, N).draw(ax)
    _show_flow(ax, N, F, f"F = {F}".replace("-", "−"))
    ax.set_xticks([0, N], ["0", "L"])


def _draw_any_channel(ax: Any) -> None:
    left, right = map(Dirichlet, sp.symbols("varphi_0 varphi_L"))
    _show_flow(draw_uneven_cells(ax, left, right, "S"), 1, 1, "ρu, if it is positive")


def _transport(
    edges: Any, rho_u: float, Gamma: float, ends: Any, S: Any, scheme: str = "power-law"
) -> Any:
    sides: dict[str, Any] = {"left": Dirichlet(ends[0]), "right": Dirichlet(ends[1])}
    channel = Problem(edges[-1], velocity=rho_u, conductivity=Gamma, source=S, **sides)
    return fvm.steady(channel, edges=edges, convection=scheme).values


def transport() -> list[Kind]:
    even, uneven = np.linspace(0, 1.2, 7), np.array([0, 0.3, 0.4, 0.75, 0.9, 0.98, 1])
    none, some = np.zeros(6), np.array([0, 4, 1, 0, -2, 3.0])
    cases = {
        "equal cells with no flow": (even, 0.0, 0.3, (3, 1), none),
        "a flow to the right": (even, 2.0, 0.15, (3, 1), none),
        "a flow to the left": (even, -1.5, 0.15, (-1, 2), none),
        "uneven cells": (uneven, 1.2, 0.1, (0, 1), none),
        "a channel with a source": (uneven, -0.8, 0.2, (1, 4), some),
        "a flow with |Pe| above 10": (uneven, 9.0, 0.05, (2, -1), some),
    }
    slips = {
        f"That is the {name} scheme, not the power law.": partial(_transport, scheme=name)
        for name in ("central", "upwind", "hybrid", "exponential")
    }
    return [Program("transport", _transport, cases, slips=slips)]


FLUX = r"Write the flux $J = F\phi - D\,\Delta\phi$ through each face, then $J_w - J_e = 0$."
SECOND = "For the last part the matrix stays as it is. Only one entry of $b$ changes."

EXERCISES = [
    Exercise(
        "4-01",
        derivation,
        hints=[
            r"Through the two faces normal to $x$ the box gains "
            r"$[J(x) - J(x + \Delta x)]\,\Delta y\,\Delta z$ each second.",
            r"On the east face, $\phi_e = (\phi_P + \phi_E)/2$ and the slope is "
            r"$(\phi_E - \phi_P)/\delta x_e$.",
            r"Collect $\phi_W$, $\phi_P$ and $\phi_E$ in $J_w - J_e = 0$. Which coefficient can "
            "change sign?",
        ],
    ),
    Exercise(
        "4-09",
        central,
        figure=partial(_draw, CENTRAL, 5, 0.1),
        hints=[
            FLUX,
            "On an end face the value is known, and the conductance is $2D$.",
            r"Neither end value is zero here, so both the first and the last cell have an $S_u$.",
        ],
    ),
    Exercise(
        "4-14",
        upwind,
        figure=partial(_draw, UPWIND, 5, 0.1),
        hints=[
            FLUX,
            "The flow carries through each face the value that lies upstream of it.",
            "Upstream of the inlet is the wall's value. Upstream of the outlet is cell 5.",
        ],
    ),
    Exercise(
        "4-10",
        partial(open_ended, EASTWARD),
        figure=partial(_draw, EASTWARD, 3, 0.2),
        hints=[FLUX, "Nothing diffuses through the outlet, but the fluid does cross it.", SECOND],
    ),
    Exercise(
        "4-11",
        partial(open_ended, WESTWARD),
        figure=partial(_draw, WESTWARD, 3, -0.2),
        hints=[
            "With $F < 0$, upstream of a face is the cell on its right.",
            "The inlet is now at $x = L$. Look at 4-10 in a mirror.",
            SECOND,
        ],
    ),
    Exercise(
        "L15-1",
        transport,
        figure=_draw_any_channel,
        hints=[
            r"Give each of the $N + 1$ faces its own $\delta x$, $D$ and Pe. `np.diff` finds the "
            "distances.",
            r"A face's flux is $(a + \max(F, 0))\,\phi_\text{before} - (a + \max(-F, 0))\,"
            r"\phi_\text{after}$, with $a = D\,A(|\mathrm{Pe}|)$.",
            "Treat the ends as neighbours whose values are known, and move their terms to $b$.",
        ],
    ),
]
