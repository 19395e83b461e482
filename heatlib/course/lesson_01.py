"""Lesson 01: the heat equation."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from .. import Convection, Dirichlet, Insulated, Problem, exact, fvm
from ..exercises import Choice, Exercise, Expression, Kind, Numbers, Program
from .drawings import axes

# k in W/(m K), ρ in kg/m³, c_p in J/(kg K), thickness in m
SLABS = {
    "steel": (45, 7800, 480, 0.12),
    "glass": (1, 2500, 800, 0.02),
    "cork": (0.04, 120, 1900, 0.01),
}


def slabs() -> list[Kind]:
    names = list(SLABS)
    k, rho, c_p, L = np.transpose(list(SLABS.values()))
    alpha = k / (rho * c_p)
    times = L**2 / alpha
    glass = names.index("glass")

    def time_constant(alpha: Any) -> Any:
        slab = Problem(L[glass], conductivity=alpha[glass], left=Dirichlet(1), right=Insulated())
        solution: Any = exact.solve(slab)
        return 1 / solution.decay_rates(1)[0]

    t_c = time_constant(alpha)
    held = "That is for a slab with both faces held. Which sine is flat at the insulated face?"
    return [
        Numbers(
            "alpha",
            alpha,
            labels=names,
            slips={
                "They are upside down: a diffusivity is in m²/s.": 1 / alpha,
                "The density is missing: the capacity is that of a cubic metre.": k / c_p,
            },
        ),
        Choice(
            "quickest",
            names[times.argmin()],
            names,
            remarks={
                "steel": "The thickness counts too, and it counts twice.",
                "glass": "Compare L²/α for all three, with L in metres.",
            },
            synonyms={"acier": "steel", "verre": "glass", "liège": "cork"},
        ),
        Numbers(
            "t_c",
            t_c,
            slips={
                held: t_c / 4,
                "That is L²/α. The shape of the profile puts a factor before it.": times[glass],
                "That is the rate of fading, in 1/s. Give the time.": 1 / t_c,
                **{
                    f"That is for the {name}, and not for the glass.": t_c * time / times[glass]
                    for name, time in zip(names, times)
                    if name != "glass"
                },
            },
            follows=time_constant,
        ),
    ]


WIRE = Problem(
    2e-3, geometry="cylindrical", conductivity=15, source=6e7, right=Convection(1200, 25)
)


def wire() -> list[Kind]:
    r, R, S, k, h, T_s, T_inf = sp.symbols("r R S k h T_s T_inf")
    solution = exact.solve(WIRE)
    surface, centre = solution.at(2e-3), solution.at(0)
    film, metal = surface - 25, centre - surface  # the two falls of temperature

    def profile(r: float, R: float, S: float, k: float, T_s: float) -> Any:
        wire = WIRE.replace(size=R, conductivity=k, source=S, right=Dirichlet(T_s))
        return exact.solve(wire).at(r)

    # Each fall is twice as large in a slab, and two thirds as large in a ball.
    flat = "That is a flat slab's. In a wire the heat crosses an area that grows with r."
    ball = "That is a ball's. In a wire the area grows as r, and not as r²."
    kelvin = "That is in kelvin. Give it in °C."
    rise = S * (R**2 - r**2) / (4 * k)
    return [
        Expression(
            "T",
            profile,
            ranges={r: (0, 1), R: (1, 2)},
            where={T_inf: T_s - S * R / (2 * h)},
            slips={
                flat: T_s + 2 * rise,
                ball: T_s + 2 * rise / 3,
                "That is coldest on the axis. Mind the sign in Fourier's law.": T_s - rise,
                "That has T_s on the axis, and not at the surface.": T_s - S * r**2 / (4 * k),
            },
            boundaries=[{r: R}],
        ),
        Numbers(
            "T_surface",
            surface,
            slips={
                flat: 25 + 2 * film,
                ball: 25 + 2 * film / 3,
                "That is the fall across the film. Add the temperature of the water.": film,
                "That is the water. The film needs a fall of temperature to carry the heat.": 25,
                kelvin: surface + 273.15,
            },
        ),
        Numbers(
            "T_centre",
            centre,
            slips={
                "The rise from the surface to the axis is a flat slab's.": surface + 2 * metal,
                flat: 25 + 2 * (film + metal),
                ball: 25 + 2 * (film + metal) / 3,
                "Start from the surface, which is warmer than the water.": 25 + metal,
                "The axis cannot be colder than the surface, where heat leaves.": surface - metal,
                "That is the rise above the water. Add the water's temperature.": film + metal,
                kelvin: centre + 273.15,
            },
            follows=lambda T_surface: T_surface + metal,
        ),
    ]


def _draw_wire(ax: Any) -> None:
    ax = axes(ax, (5.6, 2.8))
    angles = np.linspace(0, 2 * np.pi, 201)
    ax.fill(np.cos(angles), np.sin(angles), facecolor="0.95", edgecolor="0.15", linewidth=2)
    ax.plot(0.6 * np.cos(angles), 0.6 * np.sin(angles), "--", color="0.45", linewidth=1)
    ax.plot(0, 0, "k.")
    arrow = {"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (0.8, 0.6), (0, 0), arrowprops=arrow)
    ax.annotate("", (-0.6, 0), (0, 0), arrowprops=arrow)
    ax.text(0.55, 0.6, "$R$", ha="center", va="center")
    ax.text(-0.3, 0.06, "$r$", ha="center")
    ax.text(0, -0.32, "$k$,  $S$", ha="center", va="center")
    ax.annotate("surface at $T_s$", (-0.8, 0.6), (-2.2, 0.85), arrowprops=arrow)
    ax.text(1.25, 0, "water at $T_\\infty$,\nfilm coefficient $h$", va="center")
    ax.set(xlim=(-2.3, 2.7), ylim=(-1.1, 1.1), aspect="equal", title="A section across the wire")
    ax.set_axis_off()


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
        "a wall of one layer": ([0.2], [0.8], (5, 20), (20, -5)),
        "a wall of two layers": ([0.2, 0.1], [0.8, 0.2], (5, 20), (20, 0)),
        "a cold store, where heat flows to the left": ([0.1, 0.2], [0.05, 1], (5, 10), (-20, 30)),
        "a wall of three layers": ([0.013, 0.1, 0.2], [0.25, 0.035, 0.8], (7, 23), (21, -8)),
    }

    def bare(L: Any, k: Any, h: Any, air: Any) -> Any:
        resistances = np.cumsum([0, *np.divide(L, k)])
        q = (air[0] - air[1]) / resistances[-1]
        return q, air[0] - q * resistances

    def layers_inverted(L: Any, k: Any, h: Any, air: Any) -> Any:
        return _layers(k, L, h, air)

    def films_inverted(L: Any, k: Any, h: Any, air: Any) -> Any:
        return _layers(L, k, (1 / h[0], 1 / h[1]), air)

    def films_swapped(L: Any, k: Any, h: Any, air: Any) -> Any:
        return _layers(L, k, h[::-1], air)

    def one_film(L: Any, k: Any, h: Any, air: Any) -> Any:
        resistances = np.cumsum([1 / h[0], *np.divide(L, k)])
        q = (air[0] - air[1]) / resistances[-1]
        return q, air[0] - q * resistances

    def from_the_air(L: Any, k: Any, h: Any, air: Any) -> Any:
        q, T = _layers(L, k, h, air)
        return q, T + q / h[0]

    def leftwards(*data: Any) -> Any:
        q, T = _layers(*data)
        return -q, T

    def unsigned(*data: Any) -> Any:
        q, T = _layers(*data)
        return abs(q), T

    slips = {
        "The films are missing: a surface is not at the temperature of its air.": bare,
        "The resistance of a layer is L/k, and not k/L.": layers_inverted,
        "The resistance of a film is 1/h, and not h.": films_inverted,
        "The films have changed sides: h[0] is on the left.": films_swapped,
        "The right film is missing: the flux must cross that too.": one_film,
        "The flux is right, but T[0] is the left surface, and not the left air.": from_the_air,
        "The flux counts as positive towards the right.": leftwards,
        "Keep the sign of the flux: it is negative when heat flows to the left.": unsigned,
    }
    return [Program("wall", _layers, cases, slips=slips)]


def _draw_layers(ax: Any) -> None:
    ax = axes(ax, (6.4, 2.2))
    edges = [0, 0.8, 2.1, 3]
    for n, shade in enumerate(["0.95", "0.87", "0.95"]):
        ax.fill_between(edges[n : n + 2], 0, 1, color=shade, linewidth=0)
        ax.text(np.mean(edges[n : n + 2]), 0.5, f"$L_{n}$, $k_{n}$", ha="center", va="center")
    ax.vlines(edges, 0, 1, color="0.15")
    for n, edge in enumerate(edges):
        ax.text(edge, -0.06, f"$T_{n}$", ha="center", va="top")
    for side, place in enumerate([-0.5, 3.5]):
        ax.text(place, 0.5, f"air[{side}]\nh[{side}]", ha="center", va="center", family="monospace")
    ax.annotate("$q$", (2, 1.15), (1, 1.15), va="center", arrowprops={"arrowstyle": "->"})
    ax.set(xlim=(-1, 4), ylim=(-0.25, 1.3))
    ax.set_axis_off()


EXERCISES = [
    Exercise(
        "L01-1",
        slabs,
        aliases={"tau": "t_c"},
        hints={
            "alpha": [r"The diffusivity is $k/(\rho\,c_p)$. Keep to SI units."],
            "quickest": [
                "There is one way to make a time from a thickness and a diffusivity.",
                r"All three reach the same stage at the same Fourier number, $\alpha t/L^2$.",
            ],
            "t_c": [
                "What is lacking is zero on the held face, and flat on the insulated one.",
                r"Put $\sin(\pi x/2L)\,e^{-t/t_c}$ into the heat equation, and solve for $t_c$.",
            ],
        },
    ),
    Exercise(
        "L01-2",
        wire,
        figure=_draw_wire,
        hints={
            "T": [
                "In a steady state, all the heat released inside the radius $r$ crosses that "
                "radius.",
                r"Per metre, $S\,\pi r^2$ watts cross the area $2\pi r$. Now use Fourier's law.",
                "Integrate the slope, and choose the constant so that $T = T_s$ at $r = R$.",
            ],
            "T_surface": [
                "All the heat that the wire releases leaves through its surface. Find that flux.",
                r"At $r = R$ the flux must also equal $h\,(T_s - T_\infty)$. Put $R$ in metres.",
            ],
            "T_centre": ["Put $r = 0$ in your profile, with the $T_s$ that you have found."],
        },
    ),
    Exercise(
        "L01-3",
        layers,
        figure=_draw_layers,
        hints=[
            "Nothing is stored, so the same flux crosses both films and every layer.",
            "The temperature falls by $q/h$ across a film, and by $qL/k$ across a layer.",
            "The falls add up to `air[0] - air[1]`, which gives $q$. Then start from the left air, "
            "and take off one fall after another, as far as the right surface.",
        ],
    ),
]
