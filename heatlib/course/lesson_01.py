"""Lesson 01: the heat equation."""

from __future__ import annotations

from typing import Any

import sympy as sp

from .. import Convection, Dirichlet, Insulated, Problem, exact, fvm
from ..exercises import Choice, Exercise, Expression, Kind, Numbers, Program, outline

# k in W/(m K), ρ in kg/m³, c in J/(kg K), thickness in m
SLABS = {
    "steel": (45, 7800, 480, 0.12),
    "glass": (1, 2500, 800, 0.02),
    "cork": (0.04, 120, 1900, 0.01),
}


def slabs() -> list[Kind]:
    alpha = [k / (rho * c) for k, rho, c, _ in SLABS.values()]
    times = [slab[3] ** 2 / a for slab, a in zip(SLABS.values(), alpha)]
    k, rho, c, L = SLABS["glass"]
    glass = Problem(L, conductivity=k, capacity=rho * c, left=Dirichlet(1), right=Insulated())
    solution: Any = exact.solve(glass)
    tau = 1 / solution.decay_rates(1)[0]
    held = "That is for a slab with both faces held. Which sine is flat at the insulated face?"
    return [
        Numbers("alpha", alpha, labels=list(SLABS)),
        Choice(
            "quickest",
            list(SLABS)[times.index(min(times))],
            list(SLABS),
            remarks={"steel": "The thickness counts too, and it counts twice."},
        ),
        Numbers("tau", tau, slips={held: tau / 4}),
    ]


WIRE = Problem(
    2e-3, geometry="cylindrical", conductivity=15, source=6e7, right=Convection(1200, 25)
)


def wire() -> list[Kind]:
    r, R, S, k, T_s = sp.symbols("r R S k T_s")
    solution = exact.solve(WIRE)
    flat = "That is a flat slab's. In a wire the heat crosses an area that grows with r."

    def profile(r: float, R: float, S: float, k: float, T_s: float) -> Any:
        wire = WIRE.replace(size=R, conductivity=k, source=S, right=Dirichlet(T_s))
        return exact.solve(wire).at(r)

    return [
        Expression(
            "T",
            profile,
            ranges={r: (0, 1), R: (1, 2)},
            slips={flat: T_s + S * (R**2 - r**2) / (2 * k)},
        ),
        Numbers("T_surface", solution.at(2e-3), slips={flat: 25 + 6e7 * 2e-3 / 1200}),
        Numbers("T_centre", solution.at(0)),
    ]


def _layers(thicknesses: Any, conductivities: Any, h: Any, air: Any) -> tuple[Any, Any]:
    edges = [sum(thicknesses[:n]) for n in range(len(thicknesses) + 1)]
    wall = Problem(
        edges[-1],
        conductivity=conductivities,
        left=Convection(h[0], air[0]),
        right=Convection(h[1], air[1]),
    )
    solution = fvm.steady(wall, edges=edges)  # One cell a layer is exact.
    return solution.heat_flow("left"), solution.at(edges)


def layers() -> list[Kind]:
    cases = {
        "a wall of one layer": ([0.15], [1.4], (9, 21), (19, -3)),
        "a wall of three layers": ([0.013, 0.1, 0.2], [0.25, 0.035, 0.8], (7, 23), (21, -8)),
        "a cold store, where heat flows to the left": (
            [0.12, 0.05],
            [0.03, 1.1],
            (11, 17),
            (-22, 31),
        ),
    }
    return [Program("wall", _layers, cases)]


def _draw_layers(ax: Any) -> None:
    wall = Problem(
        0.3, left=Convection(*sp.symbols("h_0 T_0")), right=Convection(*sp.symbols("h_1 T_1"))
    )
    ax = outline(wall)(ax)
    low, high = ax.lines[0].get_ydata()
    ax.vlines([0.1, 0.2], low, high, color="0.3")
    for n in range(3):
        ax.text(0.05 + 0.1 * n, 0, f"$L_{n}$, $k_{n}$", ha="center", va="center")
    ax.set_xticks([])


EXERCISES = [
    Exercise(
        "L01-1",
        slabs,
        hints=[
            r"The diffusivity is $k/(\rho c)$. Keep to SI units.",
            r"There is one way to make a time from a thickness and a diffusivity.",
            r"Put $\sin(\pi x/2L)\,e^{-t/\tau}$ into the heat equation, and solve for $\tau$.",
        ],
    ),
    Exercise(
        "L01-2",
        wire,
        figure=outline(WIRE, "k = 15 W/(m K),  S = 60 MW/m³"),
        hints=[
            r"In a steady state, all the heat released inside the radius $r$ crosses that radius.",
            r"Per metre, $S\,\pi r^2$ watts cross the area $2\pi r$. Now use Fourier's law.",
            r"At $r = R$ the same flux must also equal $h\,(T_s - T_\infty)$.",
        ],
    ),
    Exercise(
        "L01-3",
        layers,
        figure=_draw_layers,
        hints=[
            "Nothing is stored, so the same flux crosses both films and every layer.",
            "The temperature falls by $q/h$ across a film, and by $qL/k$ across a layer.",
            "Add up the falls to find $q$. Then `np.cumsum` walks through the wall.",
        ],
    ),
]
