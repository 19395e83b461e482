"""Lesson 08: nonlinear problems."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import fsolve

from .. import Dirichlet, Flux, Problem, fdm
from ..exercises import Exercise, Expression, Kind, Numbers, Program, Range, outline
from .drawings import draw_any_rod, reword

SIGMA = 5.67e-8  # W/(m² K⁴)

FUEL = Problem(
    0.01,
    conductivity=lambda T: 8 / (1 + T / 500),
    source=3e8,
    left=Dirichlet(300),
    right=Dirichlet(300),
)


def fuel() -> list[Kind]:
    def centre(**changes: Any) -> Any:
        return fdm.steady(FUEL.replace(**changes), 400).at(0.005)

    T, s, k_0, gamma = sp.symbols("T s k_0 gamma", positive=True)
    U = sp.integrate(k_0 / (1 + gamma * s), (s, 0, T))
    frozen = centre(conductivity=FUEL.conductivity(300))
    from_zero = centre(left=Dirichlet(0), right=Dirichlet(0))
    flux = -fdm.steady(FUEL, 400).heat_flow("left")
    transforms = {
        "That is k times T. The transform is the integral of k.": k_0 * T / (1 + gamma * T),
        "Differentiate it: the chain rule brings out a factor γ, which k has not.": gamma * U,
        "It has the right derivative, but it is not zero at 0 °C.": (
            k_0 / gamma * sp.log(T + 1 / gamma)
        ),
    }
    fourfold = "The rise is four times too large. The centre is only L/2 from each face."
    U_centre = U.subs({k_0: 8, gamma: 0.002, T: centre()})
    centres = {
        "That is U at the centre. Transform it back to a temperature.": float(U_centre),
        fourfold: centre(source=4 * FUEL.source),
        "That takes the conductivity of the faces for the whole plate.": frozen,
        "U is not zero on the faces. Add its value there to the rise.": from_zero,
        "Add the rise to the faces' U, and only then transform back.": 300 + from_zero,
    }
    frozen_centres = {
        "That takes k at 0 °C, and the faces are at 300 °C.": centre(conductivity=8),
        "That is the rise. Add the temperature of the faces.": frozen - 300,
        fourfold: 300 + 4 * (frozen - 300),
    }
    return [
        Expression("U", U, slips=transforms),
        Numbers("T_centre", centre(), slips=centres),
        Numbers("T_frozen", frozen, slips=frozen_centres),
        Numbers("q", flux, slips={"The plate has two faces to share the heat.": 2 * flux}),
    ]


def foil() -> list[Kind]:
    T, T_e, omega = sp.symbols("T T_e omega", positive=True)
    picard, imbalance = T_e**4 / T**3, T_e**4 - T**4
    guesses = [sp.S(310)]
    for _ in range(3):
        guesses.append(picard.subs({T_e: 300, T: guesses[-1]}))
    relaxed = (T + omega * (picard - T)).diff(T).subs(T, T_e)
    correction = -imbalance / imbalance.diff(T)
    large = "That is the ratio for an error of 10 K. Take the limit of a very small one."
    ranges = {
        "A negative factor shrinks the error too, as long as it is above −1.": "omega <= 1/4",
        "The correction is the new value minus the old, and both depend on T.": "omega <= 2/3",
    }
    newtons = {
        "That is the correction. Add it to the guess.": correction,
        "The correction has the wrong sign: it leads away from the solution.": T - correction,
    }
    return [
        Numbers(
            "iterates",
            guesses[1:],
            labels=["iterate 1", "iterate 2", "iterate 3"],
            slips={"The guess itself is not one of the three.": guesses[:-1]},
        ),
        Numbers("factor", relaxed.subs(omega, 1), slips={large: (guesses[1] - 300) / 10}),
        # At ω = 1/2 the factor is −1, and only the terms of higher order decide.
        Range(
            "converges", sp.And(relaxed > -1, relaxed < 1), omega, strict_ends=False, slips=ranges
        ),
        Expression("newton", T + correction, slips=newtons),
    ]


def _lining(k: Any, L: float, N: int, T_hot: float, emissivity: float, T_inf: float) -> Any:
    wall = Problem(
        L,
        conductivity=lambda T: k(T),
        left=Dirichlet(T_hot),
        right=Flux(lambda T: emissivity * SIGMA * (T_inf**4 - T**4)),
        initial=T_hot,
    )
    return fdm.steady(wall, N).values


def _nodal_k(
    left: float, k: Any, L: float, N: int, T_hot: float, emissivity: float, T_inf: float
) -> Any:
    """The lining of one who mixes the k of a link's nodes, with the share `left` for the first."""

    def imbalances(unknowns: Any) -> Any:
        T = np.append(T_hot, unknowns)
        conducted = -(left * k(T[:-1]) + (1 - left) * k(T[1:])) * np.diff(T) * N / L
        return conducted - emissivity * SIGMA * (T[-1] ** 4 - T_inf**4)

    guess = _lining(k, L, N, T_hot, emissivity, T_inf)[1:]
    return np.append(T_hot, fsolve(imbalances, guess, xtol=1e-12))


def lining() -> list[Kind]:
    def constant(T: Any) -> Any:
        return 1.5 + 0 * T

    def linear(T: Any) -> Any:
        return 0.5 + T / 1000

    def rising(T: Any) -> Any:
        return 0.2 + 2e-9 * T**3

    def falling(T: Any) -> Any:
        return 9000 / T

    cases = {
        "a wall of constant conductivity": (constant, 0.12, 3, 900.0, 0.9, 300.0),
        "a wall whose conductivity rises": (rising, 0.1, 4, 1400.0, 0.7, 300.0),
        "a wall that the room heats": (linear, 0.08, 4, 600.0, 0.8, 1100.0),
        "a wall whose conductivity falls": (falling, 0.05, 25, 1500.0, 0.5, 300.0),
    }

    def radiating(times: float, *data: Any) -> Any:
        k, L, N, T_hot, emissivity, T_inf = data
        return _lining(k, L, N, T_hot, times * emissivity, T_inf)

    def cold_room(*data: Any) -> Any:
        k, L, N, T_hot, emissivity, _ = data
        return _lining(k, L, N, T_hot, emissivity, 0)

    def slope_as_film(
        k: Any, L: float, N: int, T_hot: float, emissivity: float, T_inf: float
    ) -> Any:
        film = Flux(lambda T: 4 * emissivity * SIGMA * T**3 * (T_inf - T))
        wall = Problem(
            L,
            conductivity=lambda T: k(T),
            left=Dirichlet(T_hot),
            right=film,
            initial=max(T_hot, T_inf),
        )
        return fdm.steady(wall, N).values

    balance = "The face radiates just what the last link brings it, and yours radiates"
    slips: dict[str, Callable[..., Any]] = {
        f"{balance} twice the stated flux.": partial(radiating, 2),
        f"{balance} half the stated flux.": partial(radiating, 0.5),
        "The room radiates back: its fourth power is missing.": cold_room,
        "Take k at a link's mean temperature, and not the mean of two values of k.": partial(
            _nodal_k, 0.5
        ),
        "Take k at a link's mean temperature, and not at its left node.": partial(_nodal_k, 1),
        "The loss is not the tangent's slope times T − T∞. Start the tangent from the loss at "
        "the guess.": slope_as_film,
    }
    # The more precise σ of the lesson moves the results by up to 8.4e-6, and must pass too.
    return [Program("lining", _lining, cases, tolerance=2e-5, slips=slips)]


def _freeze(
    wall: float,
    L: float,
    N: int,
    dt: float,
    steps: int,
    skin: float = 0.5,
    partly: bool = True,
    most: float = 1,
) -> Any:
    """`skin` is the ice of node 0, in cells. `partly` counts the cells that are freezing.

    `most` is the largest frozen fraction that a cell may have.
    """
    k, rho_c, latent, dx = 2.2, 1.9e6, 3.06e8, L / N
    H = np.array([rho_c * wall] + N * [latent])
    for _ in range(steps):
        H[1:-1] += k * dt / dx**2 * np.diff(np.minimum(H, 0) / rho_c, 2)
    frozen = np.clip(1 - H[1:] / latent, 0, most) if partly else H[1:] <= 0
    return np.minimum(H, 0) / rho_c, dx * (skin + frozen.sum())


def pond() -> list[Kind]:
    cases = {
        "a single step": (-10.0, 0.04, 4, 40.0, 1),
        "a run in which node 1 freezes and starts to cool": (-50.0, 0.04, 4, 30.0, 12),
        "a mild night": (-5.0, 0.08, 8, 20.0, 750),
        "a very cold wall": (-70.0, 0.2, 25, 20.0, 400),
    }

    def with_alpha(wall: float, L: float, N: int, dt: float, steps: int) -> Any:
        return _freeze(wall, L, N, dt / 1.9e6, steps)

    slips: dict[str, Callable[..., Any]] = {
        "The half cell at the surface is ice too.": partial(_freeze, skin=0),
        "The node on the surface has only half a cell.": partial(_freeze, skin=1),
        "A cell that is still freezing counts, by its fraction.": partial(_freeze, partly=False),
        "It is k, not α, that multiplies the second difference: H is heat.": with_alpha,
        "Once H is negative, the frozen fraction stays at 1.": partial(_freeze, most=np.inf),
    }
    return [Program("freeze", _freeze, cases, slips=slips)]


def _draw_fuel(ax: Any) -> None:
    ax = outline(FUEL.replace(conductivity=1), "k = k₀/(1 + γT),  S = 300 MW/m³")(ax)
    reword(ax, "T = 300", "T = 300 °C")


def _draw_lining(ax: Any) -> None:
    T_hot, q = sp.symbols("T_hot q")
    ax = draw_any_rod(ax, Dirichlet(T_hot), Flux(q), "k(T)")
    reword(ax, "T_{hot}", r"T_\mathrm{hot}")
    reword(ax, "flux in $q$", "flux out →\n" r"$\varepsilon\sigma\,(T_N^4 - T_\infty^4)$")


def _draw_pond(ax: Any) -> None:
    ax = draw_any_rod(ax, Dirichlet(sp.Symbol("T_w")), Dirichlet(0))
    reword(ax, "T = 0", "T = 0 °C")
    ax.vlines(0.35, *ax.lines[0].get_ydata(), color="0.3", linestyle="--")
    for x, text in [(0.175, "ice"), (0.675, "water at 0 °C")]:
        ax.text(x, 0, text, ha="center", va="center")


EXERCISES = [
    Exercise(
        "L08-1",
        fuel,
        figure=_draw_fuel,
        hints={
            "U": [
                "$U$ is the integral of $k$, from 0 to $T$.",
                r"Substitute $w = 1 + \gamma T$. To check the result, differentiate it.",
            ],
            "T_centre": [
                r"Since $U_x = k\,T_x$, the equation $(k\,T_x)_x + S = 0$ is linear in $U$.",
                "$U$ is a parabola. Find how far its top lies above its value on the faces.",
                "Transform the face temperature, add that rise, and transform back.",
            ],
            "T_frozen": [
                "Work out $k$ at 300 °C. With a constant $k$, it is $T$ that is a parabola.",
                r"Solve $k\,T_{xx} = -S$, with both faces at 300 °C.",
            ],
            "q": [
                "An energy balance is enough. Where does the heat that is released go?",
                "Behind a square metre of face lie $L$ cubic metres of fuel, and it has two faces.",
            ],
        },
    ),
    Exercise(
        "L08-2",
        foil,
        hints={
            "iterates": [
                r"Solve for $T_\text{new}$. Each result is the next $T_\text{old}$: keep four "
                "figures of it."
            ],
            "factor": [
                r"Write the iteration as $T \leftarrow G(T)$, and put in $T = T_e + e$.",
                "By Taylor's series, a small error is multiplied by $G'(T_e)$.",
            ],
            "converges": [
                r"If Picard's new value is $G(T)$, the relaxed one is $T + \omega\,(G(T) - T)$.",
                "Differentiate that at $T_e$. The error shrinks if the result lies between $-1$ "
                "and $1$.",
            ],
            "newton": [
                "The residual is $R = T_e^4 - T^4$. Where is its tangent at $T$ zero?",
                "Newton's new value is $T - R/R'$.",
            ],
        },
    ),
    Exercise(
        "L08-3",
        lining,
        figure=_draw_lining,
        hints=[
            "There are $N$ unknowns. At the last, what the link brings equals what is radiated.",
            "Freeze the conductivities at the present guess, as Picard does, and you need no $k'$. "
            r"A uniform $T_\text{hot}$ will do as the first guess.",
            "Do not freeze the radiation: replace it by its tangent at the guess $T_*$. The slope, "
            r"$4\varepsilon\sigma T_*^3$, goes on the diagonal of the last row.",
        ],
    ),
    Exercise(
        "L08-4",
        pond,
        figure=_draw_pond,
        hints=[
            r"Store $H$, and work out $T$ from it at every step. The water starts at $H = \ell$.",
            r"In a step, $H_i$ gains $k\,\Delta t\,(T_{i-1} - 2T_i + T_{i+1})/\Delta x^2$. Update "
            "every $H$ before you change any $T$.",
            r"The thickness is $\Delta x/2$ for node 0, plus $\Delta x$ times the frozen fraction "
            "of each inner node.",
        ],
    ),
]
