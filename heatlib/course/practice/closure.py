"""Practice: a rod with a one-sided closure at one end, steady or over one implicit step.

Its nodes run from 0 to 5, as in lesson 07. The data keep the two closures a clear distance apart.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import sympy as sp

from ... import Problem, fdm
from ...exercises import Exercise, Kind, LinearSystem, Numbers
from ..drawings import draw_nodes
from .dice import Dice
from .rod import Law, implicit_step, steady
from .slips import apart
from .walls import Wall
from .wording import ELIMINATION, how_to_type
from .working import (
    boxed,
    decimal,
    display,
    eliminate,
    equations,
    fraction,
    gathered,
    paragraphs,
    total,
)

R = sp.Rational
NODES = range(1, 5)
NAMES = [f"T_{node}" for node in NODES]
# T_wall = near·T[next node] + far·T[the one after] + share·Δx·∂T/∂n, as (near, far, share).
CLOSURES = {"first-order": (1, 0, 1), "second-order": (R(4, 3), R(-1, 3), R(2, 3))}
# The outward slope as a difference: its denominator, and its weights from the wall inwards.
DIFFERENCES = {"first-order": (r"\Delta x", [1, -1]), "second-order": (r"2\,\Delta x", [3, -4, 1])}


def _data(dice: Dice, k: int, dx: Any) -> tuple[Wall, Wall, Law]:
    """The held end, the other end, and the equation of an inner node."""
    held_side, side = dice.pick("held end", [("left", "right"), ("right", "left")])
    held = Wall(held_side, "held", dice.pick("held value", range(30, 90, 10)))
    ends = [("gradient", 5), ("gradient", 10), ("flux", 5), ("flux", 10)]  # each with Δx·∂T/∂n
    if dice.pick("steady", [True, False]):
        law = steady(dice.pick("source", [6, 8, 10, 12]), k, dx)
        ends += [("gradient", -10), ("insulated", 0)]
    else:
        lam = R(dice.pick("lambda", [1, 2, 3, 4]), 2)
        law = implicit_step(lam, dice.pick("start", [10, 15, 20, 25]), k, dx)
    kind, rise = dice.pick("end", ends)
    free = Wall(side, kind)
    return held, replace(free, value=rise / dx * (k if kind == "flux" else free.outward)), law


def _inwards(free: Wall) -> list[int]:
    """The node on this end, and the next two."""
    return [0, 1, 2] if free.side == "left" else [5, 4, 3]


def _slope(free: Wall, closure: str) -> str:
    """The one-sided difference for the slope at this end, towards increasing x."""
    span, weights = DIFFERENCES[closure]
    terms = [(free.outward * w, f"T_{node}") for w, node in zip(weights, _inwards(free))]
    return rf"\frac{{{total(terms)}}}{{{span}}}"


def _hints(free: Wall, law: Law, closure: str) -> dict[str, list[str]]:
    end, near, _ = _inwards(free)
    inner = (
        r"$k\,T_{xx} + S = 0$, with a centred difference"
        if law.is_steady
        else r"$T_t = \alpha\,T_{xx}$, with the centred difference at the new level"
    )
    given = {
        "insulated": "No heat gets through it, so that slope is zero.",
        "gradient": "Set it equal to the given gradient, sign and all.",
        "flux": f"Heat that enters runs downhill: there $q = {'-' * (free.outward < 0)}k\\,T_x$.",
    }
    return {
        "A b": [
            f"At each of nodes 1 to 4, write {inner}. Two of these equations reach an end.",
            f"Write the slope at the {free.side} end as a one-sided difference, towards increasing "
            f"$x$. {given[free.kind]}",
            f"That difference is ${_slope(free, closure)}$. Solve the condition for $T_{end}$, and "
            f"put that into the equation of node {near}.",
        ],
        "temperatures": ELIMINATION,
        "T_wall": [
            "The end's temperature dropped out of the system. Which equation did you use to remove "
            "it?",
            "Put your temperatures into the closure, solved for the end's node.",
        ],
    }


def _slips(closure: str, free: Wall, law: Law, k: int, dx: Any) -> dict[str, dict[str, Any]]:
    """Each likely slip, as the changes to the rod that would make it right."""

    def scaled(times: Any) -> dict[str, Any]:
        return {free.side: replace(free, value=times * free.value).condition}

    factors = {"The slope must be multiplied by Δx to give a difference of temperature.": 1 / dx}
    if free.kind == "flux":
        factors["A flux is not a slope: divide it by k."] = R(k)
    if closure == "second-order":
        factors["The second-order difference is over 2Δx: a factor 2 is missing."] = R(1, 2)
    slips = {text: scaled(times) for text, times in apart(1, factors).items() if free.value}
    source, shorter = law.sources["source"], scaled(R(5, 6))
    if law.is_steady:
        slips["The source changes sign as it crosses the equals sign."] = {"source": -source}
        slips["The heat that the rod releases is missing."] = {"source": 0}
        shorter["source"] = source * R(5, 6) ** 2
    else:
        slips["The temperature at the start of the step is missing."] = {"source": 0}
    return slips | {"Look at Δx: six nodes make five intervals.": shorter}


def _key(rod: Problem, closure: str, free: Wall, law: Law, k: int, dx: Any) -> list[Kind]:
    rise = dx * free.outward_slope(k)[1]

    def assembled(**changes: Any) -> Any:
        return fdm.assemble(rod.replace(**changes), 5, closure=closure)

    def wall(temperatures: Any, closure: str = closure, rise: Any = rise) -> float:
        near, far = (temperatures[node - 1] for node in _inwards(free)[1:])
        return float(sum(w * value for w, value in zip(CLOSURES[closure], (near, far, rise))))

    slips = {text: assembled(**each) for text, each in _slips(closure, free, law, k, dx).items()}
    found = fdm.steady(rod, 5, closure=closure).values
    inner, (other,) = found[1:-1], CLOSURES.keys() - {closure}
    mistaken = {f"That is the {other} closure, which is not the one asked for.": wall(inner, other)}
    if rise:
        mistaken["Look at the sign of the slope: which way is uphill?"] = wall(inner, rise=-rise)
    return [
        LinearSystem(
            assembled(),
            ("A", "b", "temperatures"),
            unknowns=[f"node {node}" for node in NODES],
            slips=slips,
        ),
        Numbers(
            "T_wall",
            found[_inwards(free)[0]],
            slips=mistaken,
            follows=lambda temperatures: wall(temperatures),
        ),
    ]


def _solution(held: Wall, free: Wall, law: Law, closure: str, k: int, dx: Any) -> str:
    out, (end, near, far) = free.outward, _inwards(free)
    slope = out * free.outward_slope(k)[1]
    a, c, share = CLOSURES[closure]
    jump, minus = share * dx * out * slope, "-" * (out < 0)
    reason = {
        "insulated": "no heat gets through, so the slope is $g = 0$",
        "gradient": f"the slope is $g = {decimal(slope)}$ K/m",
        "flux": f"heat enters and runs downhill, so the slope is $g = {minus}q/k "
        f"= {minus}{decimal(free.value)}/{k} = {decimal(slope)}$ K/m",
    }[free.kind]
    _, weights = DIFFERENCES[closure]
    wall = total([(a, f"T_{near}"), (c, f"T_{far}"), (jump, "")], fraction)

    rows, written = [], []
    for node in NODES:
        row = [law.centre if m == node else law.side * int(abs(m - node) == 1) for m in NODES]
        row.append(law.load)
        beside = {m: f"T_{m}" for m in (node - 1, node + 1)}
        if 5 - end in beside:
            beside[5 - end] = f"({held.value})"
            row[-1] -= law.side * held.value
        if end in beside:
            beside[end] = rf"\left[{wall}\right]"
            row[near - 1] += law.side * a
            row[far - 1] += law.side * c
            row[-1] -= law.side * jump
            row = [weights[0] * entry for entry in row]  # This clears the thirds.
        before, after = beside.values()
        terms = [(law.side, before), (law.centre, f"T_{node}"), (law.side, after)]
        written.append(f"{total(terms)} = {law.load}")
        rows.append(row)
    elimination, values = eliminate(rows, NAMES)
    numbers = [(a, f"({decimal(values[near - 1])})"), (c, f"({decimal(values[far - 1])})")]
    if not c:
        numbers = [(values[near - 1], "")]
    sum_up = total([*numbers, (jump, "")], fraction if c else decimal) if c or jump else wall
    T_wall = a * values[near - 1] + c * values[far - 1] + jump
    return paragraphs(
        rf"**Solution.** The spacing is $\Delta x = {decimal(dx)}$ m. {law.working}",
        f"At the {free.side} end, {reason}. Write it as a {closure} difference, and solve for the "
        "end's temperature:",
        display(
            f"{_slope(free, closure)} = {decimal(slope)} "
            rf"\quad\Longrightarrow\quad T_{end} = {wall}."
        ),
        f"Write the equation at nodes 1 to 4, with the held $T_{5 - end}$ in round brackets and "
        f"$T_{end}$ in square:",
        display(*written),
        "Gather the unknowns, and move the numbers to the right"
        + (f". Multiply the equation of node {near} by 3, to clear the thirds:" if c else ":"),
        equations(rows, NAMES),
        "That is,",
        gathered(rows),
        elimination,
        "Last, the closure gives back the end's temperature:",
        display(f"T_{end} = {sum_up} = {decimal(T_wall)}"),
        boxed([*NAMES, f"T_{end}"], [*values, T_wall]),
    )


def make(dice: Dice) -> Exercise:
    dx = R(dice.pick("spacing", [2, 5, 10, 20]), 100)
    k = dice.pick("conductivity", [10, 20, 40, 50, 100, 200])
    closure = dice.pick("closure", ["first-order", "second-order"])
    held, free, law = _data(dice, k, dx)
    left, right = sorted([held, free], key=lambda wall: wall.outward)
    rod = Problem(5 * dx, conductivity=k, left=left.condition, right=right.condition, **law.sources)

    statement = paragraphs(
        f"A rod {decimal(5 * dx)} m long, with $k = {k}$ W/(m K), has six evenly spaced nodes, "
        f"numbered 0 to 5 from the left. Its left end {left.words}. Its right end {right.words}. "
        f"{law.task}",
        f"Use the one-sided **{closure}** closure at the {free.side} end. Write the "
        "finite-difference `equations` for $T_1$ to $T_4$, and solve them for these four "
        f"`temperatures`. Then find `T_wall`, the temperature $T_{_inwards(free)[0]}$ of that end. "
        "All are in °C.",
        how_to_type(NODES),
    )
    return Exercise(
        dice.id,
        lambda: _key(rod, closure, free, law, k, dx),
        hints=_hints(free, law, closure),
        figure=lambda ax: draw_nodes(fdm.assemble(rod, 5, closure=closure), ax, "m"),
        statement=statement,
        solution=_solution(held, free, law, closure, k, dx),
    )
