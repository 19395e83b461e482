"""Lesson 15: convection and diffusion."""

from __future__ import annotations

from collections.abc import Callable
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
PARTS = ("A", "b", "values")
CELLS = [f"cell {n}" for n in range(1, 4)]
DIRECTION = "Look at the sign of F: the neighbour upstream counts for more."
WALLS = "The fluid crosses the end faces, so F enters their coefficients as well as 2D."
INLET = "The fluid crosses the inlet, so the flow adds to its coefficient as well as 2D."


def derivation() -> list[Kind]:
    x, y, z, t = sp.symbols("x y z t")
    rho, phi, u, v, w, Gamma, S = (
        sp.Function(name)(x, y, z, t) for name in ("rho", "phi", "u", "v", "w", "Gamma", "S")
    )
    axes = {x: u, y: v, z: w}
    flow, slope = rho * u * phi, Gamma * phi.diff(x)
    carried = sum((rho * speed * phi).diff(s) for s, speed in axes.items())
    spread = sum((Gamma * phi.diff(s)).diff(s) for s in axes)
    rates = {
        "What the flow carries out of the box is a loss.": S + carried + spread,
        "Γ may vary, so it stays inside the outer derivative.": (
            S - carried + Gamma * sum(phi.diff(s, 2) for s in axes)
        ),
        "ρ and the velocity may vary, so they stay inside the derivatives.": (
            S - rho * sum(speed * phi.diff(s) for s, speed in axes.items()) + spread
        ),
        "Look at the sign of the diffusion: it runs down the slope.": S - carried - spread,
        "What is released in the box is missing.": spread - carried,
        "That has only the faces normal to x. The box has six.": S - (flow - slope).diff(x),
    }
    fluxes = {
        "Diffusion runs down the slope.": flow + slope,
        "That is what the flow carries. Add what diffuses.": flow,
        "That is what diffuses. Add what the flow carries.": -slope,
    }

    F_w, F_e, D_w, D_e = sp.symbols("F_w F_e D_w D_e", positive=True)
    a_W = D_w * fvm.peclet_weight("central", F_w / D_w) + F_w
    a_E = D_e * fvm.peclet_weight("central", F_e / D_e)
    a_P = a_W + a_E + F_e - F_w
    upwind = "That is the upwind scheme. The central one puts the mean of two cells on the face."
    continuity = "That takes F_e = F_w. Keep the two apart."
    wrong_sums = {
        continuity: D_w + D_e,
        "a_P = a_W + a_E holds only if F_e = F_w. Keep the two apart.": a_W + a_E,
        upwind: D_w + D_e + F_e,
    }
    no_flow = "That is the diffusion alone. The flow crosses this face too."
    example = {F_w: 3, F_e: 3, D_w: sp.S.Half, D_e: sp.S.Half}
    (limit,) = sp.solve(a_E.subs(D_e, 1), F_e)
    terms = ["convection", "diffusion", "source", "storage"]

    def between(west: Any, east: Any) -> Any:
        return ((20 * west + 80 * east) / (west + east)).subs(example)

    return [
        Expression("rate", S - carried + spread, slips=rates),
        Choice("terms", ["diffusion", "storage", "convection"], terms),
        Expression("J", flow - slope, slips=fluxes),
        Expression("a_W", a_W, slips={upwind: D_w + F_w, DIRECTION: D_w - F_w / 2, no_flow: D_w}),
        Expression("a_E", a_E, slips={upwind: D_e, DIRECTION: D_e + F_e / 2}),
        Expression("a_P", a_P, slips=wrong_sums),
        Expression("S_P", a_W + a_E - a_P, slips={continuity: sp.S.Zero}),
        Choice("compared", ["convection", "diffusion"], terms),
        Numbers("Pe_max", limit, slips={"Only half of F enters each coefficient.": 1}),
        Numbers(
            "phi_P",
            between(a_W, a_E),
            slips={
                upwind: between(D_w + F_w, D_e),
                DIRECTION: between(a_E, a_W),
                "That is the value with no flow. F makes a_W and a_E differ.": between(D_w, D_e),
            },
        ),
    ]


def _rows(N: int, inner: Any, ends: Any, values: Any) -> tuple[Any, Any]:
    """A and b, from a_W and a_E between cells, and the coefficients and values of the two ends."""
    a_W, a_E = np.full(N, float(inner[0])), np.full(N, float(inner[1]))
    a_W[0], a_E[-1] = ends
    S_u = np.zeros(N)
    S_u[[0, -1]] = np.multiply(ends, values)
    return np.diag(a_W[1:], -1) - np.diag(a_W + a_E) + np.diag(a_E[:-1], 1), -S_u


def _without_inflow(system: Any, inflow: float) -> dict[str, Any]:
    """The slip of leaving F·ϕ_0 out of the first cell's balance."""
    b = system.b.copy()
    b[0] += inflow
    return {"The flow carries F·ϕ_0 in through the first face.": (system.A.toarray(), b)}


def central() -> list[Kind]:
    system = fvm.assemble(CENTRAL, 5, convection="central")
    b = system.b.copy()
    b[-1] -= 0.1
    outlet = {"The flow carries F·ϕ_L out through the last face.": (system.A.toarray(), b)}
    slips = outlet | _without_inflow(system, 0.1 * 2)
    mistaken = {
        WALLS: ((0.55, 0.45), (1, 1)),
        "At the outlet the flow leaves, so F lowers that end's coefficient.": (
            (0.55, 0.45),
            (1.1, 1.1),
        ),
        "An end face convects the end's own value, and not a mean.": ((0.55, 0.45), (1.05, 0.95)),
        "Between two cells the face takes their mean: each brings F/2.": ((0.6, 0.4), (1.1, 0.9)),
        DIRECTION: ((0.45, 0.55), (0.9, 1.1)),
    }
    slips |= {text: _rows(5, *a, values=(2, 1)) for text, a in mistaken.items()}
    return [LinearSystem(system, PARTS, slips=slips, tolerance=0.001)]


def upwind() -> list[Kind]:
    system = fvm.assemble(UPWIND, 5, convection="upwind")
    A = system.A.toarray()
    A[-1, -1] += 0.1
    outlet = (
        "You carry the end's value through the outlet, as the printed course does. "
        "Upstream of that face lies the last cell."
    )
    slips = {outlet: (A, system.b)} | _without_inflow(system, 0.1 * 1)
    mistaken = {
        INLET: ((0.6, 0.5), (1, 1)),
        "The outlet's value is downstream, so it acts by diffusion alone.": (
            (0.6, 0.5),
            (1.1, 1.1),
        ),
        DIRECTION: ((0.5, 0.6), (1, 1.1)),
    }
    slips |= {text: _rows(5, *a, values=(1, 0)) for text, a in mistaken.items()}
    return [LinearSystem(system, PARTS, slips=slips, tolerance=0.001)]


def open_ended(channel: Problem) -> list[Kind]:
    system = fvm.assemble(channel, 3, convection="upwind")
    A, b = system.A.toarray(), system.b
    closed, outlet = A.copy(), -1 if channel is EASTWARD else 0
    closed[outlet, outlet] += 0.2
    turned = A.copy()
    turned[1] = A[1, ::-1]
    slips: dict[str, Any] = {
        "A zero gradient stops the diffusion, but the flow still carries ϕ out.": (closed, b),
        "Look at the sign of F: which neighbour is upstream?": (turned, b),
    }
    if channel is WESTWARD:
        downwind = [[-0.4, 0.4, 0], [0.2, -0.6, 0.4], [0, 0.2, -1]], [0, 0, -0.8]
        slips["Those coefficients hold for F > 0. Here upstream is on the right."] = downwind

    def mirrored(inner: Any, ends: Any) -> tuple[Any, Any]:
        """Both pairs are given as upstream, downstream."""
        A, b = _rows(3, inner, ends, values=(1, 0))
        return (A, b) if channel is EASTWARD else (A[::-1, ::-1], b[::-1])

    mistaken = {
        INLET: mirrored((0.6, 0.4), (0.8, 0)),
        "The inlet is half a cell from the nearest centre, and you have taken a full cell.": (
            mirrored((0.6, 0.4), (0.6, 0))
        ),
        "At the outlet it is the gradient that is zero, and not ϕ.": mirrored((0.6, 0.4), (1, 0.8)),
    }
    if channel is WESTWARD:
        size = "What lies upstream gains the size of F, without its sign."
        mistaken[size] = mirrored((0.2, 0.4), (0.6, 0))
    release = np.array([0, 0.2, 0])
    slips |= mistaken
    slips["The source belongs to question 2. Leave it out here."] = A, b - release

    fed = np.linalg.solve(A, b - release)
    central = fvm.steady(channel.replace(source=release), 3, convection="central")
    wrong_values = {
        "What is released adds to S_u, and so raises ϕ.": np.linalg.solve(A, b + release),
        "That is the central scheme, not upwind.": central.values,
        "Those are in the reverse order. Which end is the inlet?": fed[::-1],
    }
    for text, (wrong_A, wrong_b) in mistaken.items():
        wrong_values[text] = np.linalg.solve(wrong_A, wrong_b - release)
    return [
        LinearSystem(system, PARTS, slips=slips),
        Numbers("values_2", fed, labels=CELLS, slips=wrong_values),
    ]


def _show_flow(ax: Any, length: float, direction: float, label: str) -> None:
    """Turn the drawing of a rod into that of a channel."""
    reword(ax, "T", "ϕ")
    head, tail = (length * (0.5 + sign * np.sign(direction) / 8) for sign in (1, -1))
    ax.annotate("", (head, 0.09 * length), (tail, 0.09 * length), arrowprops={"arrowstyle": "->"})
    ax.text(length / 2, 0.11 * length, label, ha="center", fontsize=9)
    ax.set(xlabel="x", ylim=(-0.08 * length, 0.15 * length))


def _draw(channel: Problem, N: int, F: float, ax: Any) -> None:
    ax = fvm.assemble(channel, N).draw(ax)
    _show_flow(ax, N, F, f"F = {F}".replace("-", "−"))
    ax.set_xticks([0, N], ["0", "L"])


def _draw_any_channel(ax: Any) -> None:
    left, right = map(Dirichlet, sp.symbols("phi_0 phi_L"))
    _show_flow(draw_uneven_cells(ax, left, right, "S"), 1, 1, "ρu, if it is positive")


def _transport(
    edges: Any, rho_u: float, Gamma: float, ends: Any, S: Any, scheme: str = "power-law"
) -> Any:
    sides: dict[str, Any] = {"left": Dirichlet(ends[0]), "right": Dirichlet(ends[1])}
    channel = Problem(edges[-1], velocity=rho_u, conductivity=Gamma, source=S, **sides)
    return fvm.steady(channel, edges=edges, convection=scheme).values


def _power_law(Pe: Any) -> Any:
    return np.maximum(0, 1 - abs(Pe) / 10) ** 5


def _mistaken(
    edges: Any,
    F: float,
    Gamma: float,
    ends: Any,
    S: Any,
    *,
    weight: Callable[[Any], Any] = _power_law,
    carried: Callable[[float], Any] = lambda F: (max(F, 0), max(-F, 0)),
    end_distance: float = 1,
    end_Pe: float = 1,
) -> Any:
    """The solver as a student might mistake it.

    `weight` takes the signed Péclet number, and `carried` gives what F adds to a_W and to a_E. The
    last two multiply the distance and the Péclet number of an end.
    """
    centres = (edges[:-1] + edges[1:]) / 2
    D = Gamma / np.diff([edges[0], *centres, edges[-1]])
    D[[0, -1]] /= end_distance
    Pe = F / D
    Pe[[0, -1]] *= end_Pe
    kept = D * weight(Pe)
    from_west, from_east = carried(F)
    a_W, a_E = kept[:-1] + from_west, kept[1:] + from_east
    A = np.diag(a_W[1:], -1) - np.diag(a_W + a_E) + np.diag(a_E[:-1], 1)
    S_u = S * np.diff(edges)
    S_u[0] += a_W[0] * ends[0]
    S_u[-1] += a_E[-1] * ends[1]
    return np.linalg.solve(A, -S_u)


def transport() -> list[Kind]:
    even, uneven = np.array([0, 1, 2, 3.0]), np.array([0, 0.5, 2, 3])
    none, some = np.zeros(3), np.array([2, 4, -1.0])
    many = np.linspace(0, 1, 41) ** 2
    cases = {
        "equal cells with no flow": (even, 0.0, 1.0, (7, 1), none),
        "a flow to the right": (even, 3.0, 1.0, (3, 1), none),
        "a flow to the left": (even, -3.0, 1.0, (-1, 2), none),
        "uneven cells": (uneven, 1.0, 1.0, (2, 6), none),
        "a channel with a source": (uneven, -1.0, 0.5, (1, 4), some),
        "a flow with |Pe| above 10": (uneven, 8.0, 0.5, (2, -1), some),
        "many uneven cells": (many, -6.0, 0.02, (2, 5), 30 * np.cos(7 * many[1:])),
    }

    def signed(Pe: Any) -> Any:
        return np.maximum(0, 1 - Pe / 10) ** 5

    def unbounded(Pe: Any) -> Any:
        return (1 - abs(Pe) / 10) ** 5

    def per_cell(edges: Any, rho_u: float, Gamma: float, ends: Any, S: Any) -> Any:
        return _transport(edges, rho_u, Gamma, ends, S / np.diff(edges))

    def absorbed(edges: Any, rho_u: float, Gamma: float, ends: Any, S: Any) -> Any:
        return _transport(edges, rho_u, Gamma, ends, -S)

    def unfed(edges: Any, rho_u: float, Gamma: float, ends: Any, S: Any) -> Any:
        return _transport(edges, rho_u, Gamma, ends, 0 * S)

    slips: dict[str, Callable[..., Any]] = {
        f"That is the {name} scheme, not the power law.": partial(_transport, scheme=name)
        for name in ("central", "upwind", "hybrid", "exponential")
    }
    slips |= {
        "The weight takes the size of Pe, without its sign.": partial(_mistaken, weight=signed),
        "The weight stops at zero: it is never negative.": partial(_mistaken, weight=unbounded),
        "The weight has a fifth power.": partial(
            _mistaken, weight=lambda Pe: _power_law(Pe) ** 0.2
        ),
        "An end is half a cell from the nearest centre, and you have taken a full cell.": partial(
            _mistaken, end_distance=2
        ),
        "An end has its own Pe, from its own D.": partial(_mistaken, end_Pe=2),
        "Those coefficients hold for F > 0. Here upstream is on the right.": partial(
            _mistaken, carried=lambda F: (F, 0)
        ),
        "It is the neighbour upstream that gains the size of F.": partial(
            _mistaken, carried=lambda F: (max(-F, 0), max(F, 0))
        ),
        "The source is missing from S_u.": unfed,
        "S is per volume: multiply it by the width of the cell.": per_cell,
        "Look at the sign of the source: it adds to S_u.": absorbed,
    }
    return [Program("transport", _transport, cases, slips=slips)]


FLUX = (
    r"Write $J = F\phi_\text{face} - D\,(\phi_\text{right} - \phi_\text{left})$ for each face, "
    "then $J_w - J_e = 0$ for each cell."
)
HELD = "A held end is half a cell from the nearest centre, so its conductance is $2D$."
SOLVE = (
    r"Solve the first equation for $\phi_1$, put that into the second, and go on down. Then climb "
    "back. Keep five figures on the way."
)
FROM_THE_OUTLET = "Start with the equation of the cell at the outlet, and work upstream."
SECOND = "The coefficients stay as they are. Add what is released to the $S_u$ of the middle cell."
ALIASES = {"phi": "values"}

EXERCISES = [
    Exercise(
        "4-01",
        derivation,
        aliases={"ratio": "compared"},
        hints={
            "rate J": [
                "Two things cross a face: what the flow carries, and what diffuses down the slope."
            ],
            "rate": [
                r"Through the two faces normal to $x$ the box gains "
                r"$[J(x) - J(x + \Delta x)]\,\Delta y\,\Delta z$ each second.",
                r"Add the other two pairs of faces and the source, and divide by the volume. Keep "
                r"$\rho$, the velocity and $\Gamma$ inside the derivatives.",
            ],
            "terms": [
                "Which term would vanish in a steady state, and which in a fluid at rest? Keep "
                "the order of the question."
            ],
            "J": [r"A cubic metre holds $\rho\phi$. What volume crosses a unit area in a second?"],
            "a_W a_E a_P": [
                r"On the east face, $\phi_e = (\phi_P + \phi_E)/2$ and the slope is "
                r"$(\phi_E - \phi_P)/\delta x_e$.",
                r"Gather $J_w - J_e = 0$ as $a_P\phi_P = a_W\phi_W + a_E\phi_E$, with "
                r"$F = \rho u A$ and $D = \Gamma A/\delta x$ on each face.",
            ],
            "S_P": ["Subtract your $a_P$ from the sum of your $a_W$ and $a_E$."],
            "compared": [r"$\mathrm{Pe} = F/D$. From which term does each of the two come?"],
            "Pe_max": ["Which coefficient can change sign? Write it in terms of $D$ and Pe."],
            "phi_P": [
                "Put the numbers into your three coefficients, and trust the result even if it "
                "looks absurd."
            ],
        },
    ),
    Exercise(
        "4-09",
        central,
        figure=partial(_draw, CENTRAL, 5, 0.1),
        aliases=ALIASES,
        hints={
            "A b": [
                FLUX,
                HELD,
                "Neither end value is zero here, so both the first and the last cell have an "
                "$S_u$. Each has a part from the flow and a part from diffusion.",
            ],
            "values": [SOLVE],
        },
    ),
    Exercise(
        "4-14",
        upwind,
        figure=partial(_draw, UPWIND, 5, 0.1),
        aliases=ALIASES,
        hints={
            "A b": [
                FLUX,
                HELD,
                "The flow carries through each face the value that lies upstream of it.",
                "Upstream of the inlet is the end's value. Upstream of the outlet is cell 5.",
            ],
            "values": [SOLVE],
        },
    ),
    Exercise(
        "4-10",
        partial(open_ended, EASTWARD),
        figure=partial(_draw, EASTWARD, 3, 0.2),
        aliases=ALIASES | {"phi_2": "values_2"},
        hints={
            "A b": [
                FLUX,
                HELD,
                "Nothing diffuses through the outlet, but the fluid does cross it.",
            ],
            "values": [FROM_THE_OUTLET],
            "values_2": [SECOND],
        },
    ),
    Exercise(
        "4-11",
        partial(open_ended, WESTWARD),
        figure=partial(_draw, WESTWARD, 3, -0.2),
        aliases=ALIASES | {"phi_2": "values_2"},
        hints={
            "A b": [
                FLUX,
                "With $F < 0$, upstream of a face is the value on its right.",
                "The inlet is now at $x = L$. Look at 4-10 in a mirror.",
            ],
            "values": [FROM_THE_OUTLET],
            "values_2": [SECOND],
        },
    ),
    Exercise(
        "L15-1",
        transport,
        figure=_draw_any_channel,
        hints=[
            r"List the left end, the $N$ centres and the right end. Each face lies between two of "
            r"these points, or on an end, and has its own $\delta x$, $D$ and Pe.",
            r"$a_W = D_w\,\mathcal{A}(|\mathrm{Pe}_w|) + \max(F, 0)$ and "
            r"$a_E = D_e\,\mathcal{A}(|\mathrm{Pe}_e|) + \max(-F, 0)$, with the power law's "
            r"weight $\mathcal{A}$ from the lesson's table.",
            r"Treat the ends as neighbours whose values are known. Their coefficients stay in "
            r"$a_P$, and their terms join $S\,\Delta x$ in $S_u$.",
        ],
    ),
]
