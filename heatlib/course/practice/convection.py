"""Practice: steady convection and diffusion along a channel of three or four cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from ... import Dirichlet, Problem, fvm
from ...exercises import Exercise, Kind, LinearSystem, Numbers
from ..drawings import reword
from .dice import Dice
from .slips import apart, as_pair
from .wording import ELIMINATION, how_to_type
from .working import (
    boxed,
    decimal,
    display,
    eliminate,
    equations,
    gathered,
    paragraphs,
    product,
    table,
    total,
)

R = sp.Rational
# At |Pe| = 2 the central scheme would give every cell the inlet's value.
PECLETS = {"central": [R(1, 2), 1, R(3, 2), 3, 4], "upwind": [R(1, 2), 1, 2, 3, 4, 5]}
# What each scheme carries through a face.
CARRIED = {
    "central": "The central scheme carries the mean of the two cells through an inner face, and "
    "the end's own value through an end face.",
    "upwind": "The upwind scheme carries through each face the value that lies upstream of it: at "
    "the inlet that is the end's value, and at the outlet that of the cell beside it.",
}
NO_DENSITY = "The density is missing: F = ρuA."


@dataclass(frozen=True)
class Channel:
    """N cells between two held `ends`, with the mass flow F and the conductance D."""

    N: int
    F: Any
    D: Any
    ends: Sequence[int]
    scheme: str

    def shares(self) -> list[Any]:
        """For each face, the share of the value on its west in what the flow carries through."""
        if self.scheme == "central":
            return [1, *[R(1, 2)] * (self.N - 1), 0]
        return [1 if self.F > 0 else 0] * (self.N + 1)

    def conductances(self) -> list[Any]:
        return [2 * self.D, *[self.D] * (self.N - 1), 2 * self.D]

    def faces(self, shares: Sequence[Any]) -> list[tuple[Any, Any]]:
        """The a and c of each face's eastward flow, J = a·φ_west − c·φ_east."""
        pairs = zip(shares, self.conductances())
        return [(D + self.F * share, D - self.F * (1 - share)) for share, D in pairs]

    def rows(self, faces: Sequence[tuple[Any, Any]]) -> list[list[Any]]:
        """[A | b] of J_w − J_e = 0, with −a_P on the diagonal."""
        rows = []
        for cell, ((a_w, c_w), (a_e, c_e)) in enumerate(zip(faces, faces[1:]), start=1):
            weights = {cell - 1: a_w, cell: -c_w - a_e, cell + 1: c_e}
            first, *inner, last = (weights.get(m, 0) for m in range(self.N + 2))
            rows.append([*inner, -first * self.ends[0] - last * self.ends[1]])
        return rows


def _slips(channel: Channel, rho: int) -> dict[str, Any]:
    shares, (inlet, outlet) = channel.shares(), (0, -1) if channel.F > 0 else (-1, 0)
    other_value, no_inflow = channel.shares(), channel.faces(shares)
    other_value[outlet] = 1 - shares[outlet]
    no_inflow[inlet] = (2 * channel.D, 2 * channel.D)
    at_outlet = {
        "central": "Through the outlet this scheme carries the end's own value, not the cell's.",
        "upwind": "Through the outlet the flow carries the upstream cell's value, not the end's.",
    }
    if abs(channel.F) == channel.D:  # Then two slips give the same equation.
        at_outlet["upwind"] += " Or you have put that end a full cell from the centre."
    backwards = Channel(channel.N, -channel.F, channel.D, channel.ends, channel.scheme)
    faces = {
        at_outlet[channel.scheme]: channel.faces(other_value),
        "The flow carries φ in through the inlet, besides what diffuses.": no_inflow,
        "Look at the sign of F: which way does the fluid go?": backwards.faces(backwards.shares()),
    }
    if rho != 1:
        faces[NO_DENSITY] = replace(channel, F=channel.F / rho).faces(shares)
    return {text: as_pair(channel.rows(own)) for text, own in faces.items()}


def _solution(channel: Channel, rho: int, dx: Any) -> str:
    N, F, D = channel.N, channel.F, channel.D
    names = [rf"\phi_{cell}" for cell in range(1, N + 1)]
    places = [str(channel.ends[0]), *names, str(channel.ends[1])]
    faces, flows = channel.faces(channel.shares()), []
    for face, (share, conductance) in enumerate(zip(channel.shares(), channel.conductances())):
        (west, east), (a, c) = places[face : face + 2], faces[face]
        carried = {1: west, 0: east}.get(share, rf"\frac{{{west} + {east}}}{{2}}")
        terms = [(a * channel.ends[0], "") if face == 0 else (a, west)]
        terms += [(-c * channel.ends[1], "") if face == N else (-c, east)]
        raw = rf"{decimal(F)} \times {carried} - {decimal(conductance)} \times ({east} - {west})"
        flows.append(f"J_{face} = {raw} = {total(terms)}")
    rows = channel.rows(faces)
    coefficients = []
    for cell, row in enumerate(rows):
        a_W, a_E = row[cell - 1] if cell else 0, row[cell + 1] if cell < N - 1 else 0
        coefficients.append([a_W, a_E, a_W + a_E + row[cell], -row[-1], -row[cell]])
    elimination, values = eliminate(rows, names)
    if channel.scheme == "upwind":
        remark = (
            "With upwind, no neighbour ever has a negative coefficient, so the values lie between "
            "those of the ends."
        )
    elif abs(F) < 2 * D:
        remark = (
            r"As $|\mathrm{Pe}| < 2$, no neighbour has a negative coefficient, and the values lie "
            "between those of the ends."
        )
    else:
        remark = (
            r"As $|\mathrm{Pe}| > 2$, the downstream neighbour has a negative coefficient. The "
            "values wiggle and overshoot, whereas the true ones lie between those of the ends. "
            "Finer cells or the upwind scheme would cure that."
        )
    return paragraphs(
        rf"**Solution.** The cells are $\Delta x = {decimal(dx)}$ m long. The mass flow and the "
        "conductance between two centres, both in kg/s, are",
        display(
            rf"F = \rho u A = {product(rho, F / rho, 1)} = {decimal(F)}, \qquad "
            rf"D = \frac{{\Gamma A}}{{\Delta x}} = \frac{{{decimal(D * dx)} \times 1}}"
            rf"{{{decimal(dx)}}} = {decimal(D)},"
        ),
        display(rf"\boxed{{\mathrm{{Pe}} = F/D = {decimal(F / D)}}}"),
        f"The fluid enters on the {'left' if F > 0 else 'right'}. {CARRIED[channel.scheme]} An end "
        f"is half a cell from a centre, so its conductance is $2D$. Number the faces 0 to {N} from "
        "the left. What passes each towards the east is $F$ times the value carried, less the "
        r"conductance times the rise in $\phi$:",
        display(*flows),
        "Each cell passes on what it receives, so $J_w - J_e = 0$:",
        equations(rows, names),
        r"In the form $a_P\phi_P = a_W\phi_W + a_E\phi_E + S_u$, with $a_P = a_W + a_E - S_P$, "
        "that is",
        table(["a_W", "a_E", "S_P", "S_u", "a_P"], coefficients),
        "and as a system it is",
        gathered(rows),
        elimination,
        boxed(names, values, unit=""),
        remark,
    )


def make(dice: Dice) -> Exercise:
    N = dice.pick("cells", [3, 4])
    scheme = dice.pick("scheme", ["central", "upwind"])
    direction = dice.pick("direction", [1, -1])
    Pe = direction * R(dice.pick("peclet", PECLETS[scheme]))
    D = R(dice.pick("conductance", [2, 4, 10, 20, 40]), 10)
    dx = R(dice.pick("spacing", [1, 2, 5]), 10)
    rho = dice.pick("density", [1, 2])
    low, high = dice.pick("low", [1, 2, 3]), dice.pick("high", [6, 8, 10, 12])
    # Wiggles overshoot the inlet's value. If that is the higher, they keep clear of zero.
    wiggles = scheme == "central" and abs(Pe) > 2
    ends = [high, low][:: direction if wiggles else dice.pick("high end", [1, -1])]
    channel, length, u = Channel(N, Pe * D, D, ends, scheme), N * dx, Pe * D / rho
    left, right = map(Dirichlet, ends)
    problem = Problem(length, conductivity=D * dx, velocity=rho * u, left=left, right=right)

    def key() -> list[Kind]:
        mistaken = {
            "That is the Péclet number of the whole channel, and not of a cell.": N * Pe,
            "It is upside down: convection comes over diffusion.": 1 / Pe,
            NO_DENSITY: Pe / rho,
        }
        system = fvm.assemble(problem, N, convection=scheme)
        return [
            Numbers("Pe", Pe, slips=apart(Pe, mistaken)),
            LinearSystem(system, ("A", "b", "values"), slips=_slips(channel, rho)),
        ]

    def figure(ax: Any) -> Any:
        ax, L = fvm.assemble(problem, N).draw(ax), float(length)
        reword(ax, "T", "ϕ")
        head, tail = ((L * (0.5 + sign * direction / 8), 0.09 * L) for sign in (1, -1))
        ax.annotate("", head, tail, arrowprops={"arrowstyle": "->"})
        label = f"u = {decimal(u)} m/s".replace("-", "−")
        ax.text(L / 2, 0.11 * L, label, ha="center", fontsize=9)
        ax.set_ylim(-0.08 * L, 0.15 * L)
        return ax

    faces = {
        "central": "which carries the end's own value through an end face",
        "upwind": "on every face, the outlet included",
    }
    statement = paragraphs(
        f"A channel {decimal(length)} m long has a section $A = 1$ m². A fluid with "
        rf"$\rho = {rho}$ kg/m³ flows along it at $u = {decimal(u)}$ m/s (positive is to the "
        r"right). It carries a scalar $\phi$, which diffuses with "
        rf"$\Gamma = {decimal(D * dx)}$ kg/(m s). The left end "
        rf"is held at $\phi = {ends[0]}$. The right end is held at $\phi = {ends[1]}$. The state "
        "is steady, with no source.",
        f"Cut it into {N} equal cells, numbered from the left. Give the cell Péclet number `Pe`, "
        f"with the sign of $u$. Use the **{scheme}** scheme, {faces[scheme]}. Write the cells' "
        r"`equations`, and solve them for the `values` of $\phi$.",
        how_to_type(range(1, N + 1), "phi"),
    )
    hints = {
        "Pe": [
            "It compares the mass flow $F$ through a face with that face's conductance $D$.",
            r"$F = \rho u A$, and $D = \Gamma A/\Delta x$, where $\Delta x$ is a cell's length.",
        ],
        "A b": [
            r"Write what passes each face towards the east, $J = F\phi_\text{face} - "
            r"D\,(\phi_\text{east} - \phi_\text{west})$. Each cell has $J_w - J_e = 0$.",
            "An end is half a cell from a centre, so its conductance is $2D$. $F$ keeps the sign "
            "of $u$ on every face.",
            CARRIED[scheme],
        ],
        "values": ELIMINATION,
    }
    return Exercise(
        dice.id,
        key,
        hints=hints,
        figure=figure,
        statement=statement,
        solution=_solution(channel, rho, dx),
    )
