"""Practice: the finite-difference equations of a rod, steady or over one implicit step."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from ... import Problem, fdm
from ...exercises import Exercise, LinearSystem
from .dice import Dice
from .walls import Wall, ends
from .wording import ELIMINATION, how_to_type
from .working import boxed, decimal, display, eliminate, equations, gathered, paragraphs, total

EQUATION_HINTS = [
    "The node on a held end is known. Every other node is an unknown, and has one equation.",
    "Write the same three-point equation at each unknown, and move what is known to the right.",
    "At the end that is not held, the equation reaches a ghost node. Write the condition there as "
    "a centred difference over $2\\,\\Delta x$, and solve it for the ghost.",
]
HINTS = {"A b": EQUATION_HINTS, "T": ELIMINATION}


@dataclass(frozen=True)
class Law:
    """The equation of an inner node: side·(T[i−1] + T[i+1]) + centre·T[i] = load.

    `sources` are the arguments of a steady `Problem` that has it. `task` is for the statement, and
    `working` derives it.
    """

    side: Any
    centre: Any
    load: Any
    sources: dict[str, Any]
    task: str
    working: str

    @property
    def is_steady(self) -> bool:
        return "source_slope" not in self.sources


def steady(rise: int, k: Any, dx: Any) -> Law:
    """A steady state with a source, for which `rise` is S·Δx²/k."""
    source = rise * k / dx**2
    task = f"It releases $S = {decimal(source)}$ W/m³, and is in a steady state."
    working = paragraphs(
        r"The rod obeys $k\,T_{xx} + S = 0$. Take a centred difference, and multiply by "
        r"$\Delta x^2/k$:",
        display(
            r"T_{i-1} - 2\,T_i + T_{i+1} = -\frac{S\,\Delta x^2}{k} "
            rf"= -\frac{{{decimal(source)} \times {decimal(dx)}^2}}{{{k}}} = {-rise}."
        ),
    )
    return Law(1, -2, -rise, {"source": source}, task, working)


def implicit_step(lam: Any, start: int, k: Any, dx: Any) -> Law:
    """One step from a uniform `start`: a steady problem, with the stored heat as a source."""
    slope = -k / (lam * dx**2)
    task = (
        f"It starts at {start} °C, and takes one implicit (backward Euler) step with "
        rf"$\lambda = \alpha\,\Delta t/\Delta x^2 = {decimal(lam)}$."
    )
    working = paragraphs(
        r"The rod obeys $T_t = \alpha\,T_{xx}$. The implicit scheme takes $T_{xx}$ at the new "
        "level:",
        display(
            r"-\lambda\,T_{i-1} + (1 + 2\lambda)\,T_i - \lambda\,T_{i+1} = T_i^{\text{old}} "
            f"= {start}."
        ),
    )
    sources = {"source": -slope * start, "source_slope": slope}
    return Law(-lam, 1 + 2 * lam, start, sources, task, working)


def _ghost(wall: Wall, node: int, k: Any, dx: Any) -> tuple[str, Any, Any]:
    """The working for the ghost node, and the a and c of: ghost = mirror + a·T + c."""
    out = wall.outward
    T, ghost, mirror = (f"T_{m}" for m in (node, node + out, node - out))
    slope, constant = wall.outward_slope(k)
    law = {
        "insulated": "no heat gets through",
        "gradient": "the gradient is given",
        "flux": f"the flux entering is ${'-' * (out < 0)}k\\,T_x$",
        "fluid": f"${'-' * (out < 0)}k\\,T_x = h\\,(T_\\infty - {T})$",
    }[wall.kind]
    gradient = total([(out * constant, ""), (out * slope, T)])
    a, c = 2 * dx * slope, 2 * dx * constant
    text = paragraphs(
        f"At the {wall.side} end, {law}. With a ghost node ${ghost}$ beyond it,",
        display(
            rf"T_x = \frac{{T_{node + 1} - T_{node - 1}}}{{{decimal(2 * dx)}}} = {gradient} "
            rf"\quad\Longrightarrow\quad {ghost} = {total([(1, mirror), (a, T), (c, '')])}."
        ),
    )
    return text, a, c


def make(dice: Dice) -> Exercise:
    dx = sp.Rational(dice.pick("spacing", [2, 5, 10, 20]), 100)
    k = dice.pick("conductivity", [10, 20, 40, 50, 100, 200])
    held, free = ends(dice, k, dx, ["insulated", "gradient", "gradient", "flux", "fluid"])
    left, right = sorted([held, free], key=lambda wall: wall.outward)
    walls: dict[str, Any] = {wall.side: wall.condition for wall in (held, free)}
    if dice.pick("steady", [True, False]):
        law = steady(dice.pick("source", [1, 2, 4, 5, 10]), k, dx)
    else:
        lam = sp.Rational(dice.pick("lambda", [1, 2, 3, 4, 6]), 2)
        law = implicit_step(lam, dice.pick("start", range(20, 60, 5)), k, dx)
    side, centre, load = law.side, law.centre, law.load
    rod = Problem(4 * dx, conductivity=k, **law.sources, **walls)

    nodes = range(2, 6) if held is left else range(1, 5)
    names = [f"T_{node}" for node in nodes]
    statement = paragraphs(
        f"A rod {decimal(4 * dx)} m long, with $k = {k}$ W/(m K), has five evenly spaced nodes, "
        f"numbered 1 to 5 from the left. Its left end {left.words}. Its right end {right.words}. "
        f"{law.task}",
        f"Write the finite-difference `equations` for ${', '.join(names)}$, with a ghost node at "
        f"the {free.side} end. Solve them for these four `temperatures`, in °C.",
        how_to_type(nodes),
    )

    end, known = (5, 1) if held is left else (1, 5)
    ghost, a, c = _ghost(free, end, k, dx)
    rows = []
    for node in nodes:
        row = [centre if m == node else side * int(abs(m - node) == 1) for m in nodes] + [load]
        if abs(node - known) == 1:
            row[-1] -= side * held.value
        if node == end:
            row[nodes.index(end - free.outward)] += side
            row[nodes.index(end)] += side * a
            row[-1] -= side * c
        rows.append(row)
    elimination, values = eliminate(rows, names)
    solution = paragraphs(
        rf"**Solution.** The spacing is $\Delta x = {decimal(dx)}$ m. {law.working}",
        ghost,
        f"Write the equation at nodes {nodes[0]} to {nodes[-1]}. Replace the ghost, and move the "
        f"known $T_{known} = {held.value}$ to the right:",
        equations(rows, names),
        "That is,",
        gathered(rows),
        elimination,
        boxed(names, values),
    )
    return Exercise(
        dice.id,
        lambda: [LinearSystem(fdm.assemble(rod, 4))],
        hints=HINTS,
        aliases={"temperatures": "T"},
        figure=lambda ax: fdm.assemble(rod, 4).draw(ax),
        statement=statement,
        solution=solution,
    )
