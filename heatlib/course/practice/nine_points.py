"""Practice: the nine-point equations of a plate with square cells and four unknowns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ... import Problem, fdm
from ...exercises import Exercise, Kind, LinearSystem
from .dice import Dice
from .slips import as_pair
from .walls import Wall
from .wording import how_to_type
from .working import boxed, decimal, display, equations, gathered, paragraphs, product, total

Node = tuple[int, int]  # The unknowns have the indices 0 and 1, and what is round them −1 and 2.
UNKNOWNS = [(0, 0), (1, 0), (0, 1), (1, 1)]
NAMES = ["T_1", "T_2", "T_3", "T_4"]
SIDES = [("left", "right"), ("bottom", "top")]
NEAR = [(-1, 0), (1, 0), (0, -1), (0, 1)]
DIAGONAL = [(-1, -1), (1, -1), (-1, 1), (1, 1)]
CORNERS = [(-1, -1), (2, -1), (-1, 2), (2, 2)]
MOLECULE_HINTS = [
    "Write every known temperature on the drawing, the corners too. Then put a finger on each "
    "unknown in turn, and go round its eight neighbours.",
    "On square cells the centre weighs $-20$, the four near neighbours 4 each, and the four "
    "diagonal ones 1 each. Move what is known to the right, where it changes sign.",
]
SLOPE_HINT = (
    "Towards the side with a slope, the molecule lacks three values. One is in line with a held "
    "side, and has that side's temperature. Replace the other two by the closure, each along its "
    "own grid line, and keep their weights."
)


def _mean(first: Any, second: Any) -> Any:
    return sp.Rational(first + second, 2)


@dataclass(frozen=True)
class Plate:
    """Its four walls, its spacing, and the closure of the side that has a slope, if one has."""

    walls: dict[str, Wall]
    step: Any
    closure: str

    @property
    def sloping(self) -> Wall | None:
        return next((wall for wall in self.walls.values() if wall.kind != "held"), None)

    @property
    def span(self) -> int:
        """The number of steps over which the closure takes the slope."""
        return 2 if self.closure == "centred" else 1

    @property
    def divisions(self) -> list[int]:
        """With ghosts, two of the unknowns lie on a side, and the plate is a cell shorter."""
        ghosts = self.sloping.axis if self.sloping and self.closure == "centred" else None
        return [2 if axis == ghosts else 3 for axis in "xy"]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The unknowns, in pairs that are mirror images between two held sides."""
        return [(0, 1), (2, 3)] if self.sloping and self.sloping.axis == "y" else [(0, 2), (1, 3)]

    def walls_at(self, node: Node) -> list[Wall]:
        """The walls that a node is on, or beyond."""
        return [self.walls[sides[m > 0]] for sides, m in zip(SIDES, node) if m not in (0, 1)]

    def value(self, node: Node, corner: Callable[[Any, Any], Any]) -> tuple[int | None, Any]:
        """A node's temperature, as one of the unknowns (or None) plus a number."""
        walls = self.walls_at(node)
        if not walls:
            return UNKNOWNS.index(node), 0
        if held := [wall.value for wall in walls if wall.kind == "held"]:
            return None, corner(*held) if held[1:] else held[0]
        (wall,), (i, j) = walls, node
        move = self.span * wall.outward
        inside = (i - move, j) if wall.axis == "x" else (i, j - move)
        return UNKNOWNS.index(inside), move * self.step * wall.value

    def rows(
        self, corner: Callable[[Any, Any], Any] = _mean, skipped: Sequence[Node] = ()
    ) -> list[list[Any]]:
        """[A | b], without the nodes that are `skipped`.

        `corner` makes a corner's value from those of its upright and level sides.
        """
        rows = []
        for m, (i, j) in enumerate(UNKNOWNS):
            row = [-20 * int(other == m) for other in range(5)]
            for weight, moves in [(4, NEAR), (1, DIAGONAL)]:
                for di, dj in moves:
                    if (i + di, j + dj) in skipped:
                        continue
                    unknown, number = self.value((i + di, j + dj), corner)
                    row[-1] -= weight * number
                    if unknown is not None:
                        row[unknown] += weight
            rows.append(row)
        return rows

    def written(self, i: int, j: int, moves: list[Node]) -> str:
        """The sum of some neighbours of a node, as it is first set down on paper."""
        terms = []
        for di, dj in moves:
            unknown, number = self.value((i + di, j + dj), _mean)
            text = (
                decimal(number) if unknown is None else total([(1, NAMES[unknown]), (number, "")])
            )
            terms.append(f"[{text}]" if unknown is not None and number else text)
        return " + ".join(terms)


def _plate(dice: Dice) -> Plate:
    step = sp.Rational(dice.pick("spacing", [2, 5, 10, 20]), 100)
    # Opposite sides differ widely, or five points would give the same three figures as nine.
    pairs = [
        (dice.pick("cold", [10, 20, 30]), dice.pick("warm", [70, 80, 90])),
        (dice.pick("cool", [40, 50, 60]), dice.pick("hot", [100, 120, 140])),
    ]
    walls = {}
    for sides, pair in zip(SIDES, pairs[:: dice.pick("hot axis", [1, -1])]):
        for side, value in zip(sides, pair[:: dice.pick(f"{sides[0]} is cooler", [1, -1])]):
            walls[side] = Wall(side, "held", value)
    closure = dice.pick("closure", ["", "", "centred", "first-order"])
    if closure:
        side = dice.pick("sloping side", ["left", "right", "bottom", "top"])
        walls[side] = Wall(side, "gradient", dice.pick("slope", [-10, -5, 5, 10]) / step)
    return Plate(walls, step, closure)


def _crossed(*entries: Any) -> str:
    """A determinant of two rows, as the difference of two products."""
    return f"{product(*entries[:2])} - {product(*entries[2:])}"


def _by_symmetry(rows: list[list[Any]], pairs: list[tuple[int, int]]) -> str:
    """Solve for the sums and the differences of the pairs, which make two systems of two."""
    blocks, found = [], []
    for letter, sign, verb in [("s", 1, "Add"), ("d", -1, "Subtract")]:
        names, mark = [f"{letter}_1", f"{letter}_2"], "+" if sign > 0 else "-"
        columns = [first for first, _ in pairs] + [-1]
        half = [[rows[m][c] + sign * rows[image][c] for c in columns] for m, image in pairs]
        (a, b, e), (c, d, f) = half
        tops, determinant = [e * d - b * f, a * f - e * c], a * d - b * c
        found.append([sp.Rational(top, determinant) for top in tops])
        meanings = [f"${n} = {NAMES[m]} {mark} {NAMES[o]}$" for n, (m, o) in zip(names, pairs)]
        moves = [f"$({m + 1}) {mark} ({image + 1})$" for m, image in pairs]
        solved = [
            rf"{name} = \frac{{{crossed}}}{{{_crossed(a, d, b, c)}}} "
            rf"= \frac{{{decimal(top)}}}{{{decimal(determinant)}}} = {decimal(value)}"
            for name, crossed, top, value in zip(
                names, [_crossed(e, d, b, f), _crossed(a, f, e, c)], tops, found[-1]
            )
        ]
        blocks += [
            f"{verb} them in pairs. With {' and '.join(meanings)}, {' and '.join(moves)} are",
            equations(half, names),
            "By Cramer's rule,",
            display(*solved),
        ]
    values, lines = {}, {}
    for n, (pair, s, d) in enumerate(zip(pairs, *found), start=1):
        for m, mark, value in zip(pair, "+-", [(s + d) / 2, (s - d) / 2]):
            values[m], lines[m] = value, f"{NAMES[m]} = (s_{n} {mark} d_{n})/2 = {decimal(value)}"
    return paragraphs(
        "Call the equations (1) to (4). The matrix is the same in a mirror that exchanges the "
        f"unknowns {pairs[0][0] + 1} and {pairs[0][1] + 1}, and {pairs[1][0] + 1} and "
        f"{pairs[1][1] + 1}, so the system splits in two.",
        *blocks,
        "Half the sum and half the difference give back the temperatures:",
        display(*(lines[m] for m in range(4))),
        boxed(NAMES, [values[m] for m in range(4)]),
    )


def _solution(plate: Plate) -> str:
    corners = []
    for level in SIDES[1]:
        for upright in SIDES[0]:
            walls = plate.walls[upright], plate.walls[level]
            held = [wall.value for wall in walls if wall.kind == "held"]
            value = f"({held[0]} + {held[1]})/2 = {_mean(*held)}" if held[1:] else held[0]
            corners.append(f"- {level} {upright}: ${value}$ °C")
    closure = ""
    if wall := plate.sloping:
        lacking, source = ("ghost", "mirror") if plate.span == 2 else ("wall", "inside")
        mark, distance = "+" if wall.outward > 0 else "-", plate.span * plate.step
        jump = wall.outward * plate.span * plate.step * wall.value
        inside = rf"T_\text{{{source}}}"
        closure = paragraphs(
            f"On the {wall.side} side, the slope is the difference between "
            + (
                "a ghost and its mirror image, over two steps. (A ghost in line with a held side "
                "has that side's temperature instead.)"
                if plate.span == 2
                else "a node on the wall and the next one inside, over one step."
            )
            + " So, along each of the two grid lines that have unknowns,",
            display(
                rf"T_\text{{{lacking}}} = {inside} {mark} {product(distance, wall.value)} "
                f"= {total([(1, inside), (jump, '')])}."
            ),
        )
    written = [
        rf"-20\,{name} + 4\,({plate.written(*node, NEAR)}) + ({plate.written(*node, DIAGONAL)}) = 0"
        for name, node in zip(NAMES, UNKNOWNS)
    ]
    rows = plate.rows()
    return paragraphs(
        "**Solution.** On square cells, the nine-point equation at a node P is",
        display(
            r"-20\,T_P + 4\,(T_W + T_E + T_S + T_N) + (T_{SW} + T_{SE} + T_{NW} + T_{NE}) = 0."
        ),
        "It reaches the corners of the plate, which are at",
        "\n".join(corners),
        closure,
        "Write the equation at each unknown, with its neighbours in that order"
        + (". What the closure gives is in square brackets:" if closure else ":"),
        display(*written),
        "Gather the unknowns, and move the numbers to the right:",
        equations(rows, NAMES),
        "That is,",
        gathered(rows),
        _by_symmetry(rows, plate.pairs),
    )


def make(dice: Dice) -> Exercise:
    plate = _plate(dice)
    width, height = (count * plate.step for count in plate.divisions)
    conditions: dict[str, Any] = {side: wall.condition for side, wall in plate.walls.items()}
    problem = Problem((width, height), **conditions)

    def system() -> Any:
        return fdm.assemble(problem, plate.divisions, stencil=9, closure=plate.closure or "centred")

    def key() -> list[Kind]:
        one_side = "A corner between two held sides takes their mean, not the value of the {} side."
        corners: dict[str, Callable[[Any, Any], Any]] = {
            "The molecule reaches the corners between held sides too.": lambda *_: 0,
            "A corner takes the mean of its two sides, not their sum.": lambda a, b: a + b,
            one_side.format("left or right"): lambda upright, _: upright,
            one_side.format("bottom or top"): lambda _, level: level,
        }
        slips = {text: as_pair(plate.rows(corner)) for text, corner in corners.items()}
        if plate.sloping and plate.span == 1:
            slips["The molecule reaches all four corners of the plate."] = as_pair(
                plate.rows(skipped=CORNERS)
            )
        elif plate.sloping:
            text = "A ghost in line with a held side counts too, with that side's temperature."
            ghosts = [node for node in CORNERS if plate.sloping in plate.walls_at(node)]
            slips[text] = as_pair(plate.rows(skipped=ghosts))
        return [LinearSystem(system(), ("A", "b", "temperatures"), slips=slips)]

    rules = ["A corner between two held sides takes the mean of their temperatures."]
    if wall := plate.sloping:
        closure = "**centred**" if plate.span == 2 else "one-sided **first-order**"
        rules += [f"On the {wall.side}, use the {closure} closure."]
        rules += ["Each corner of that side has the temperature of the held side that it is on."]
        if plate.span == 2:
            rules += ["A ghost in line with a held side has that side's temperature."]
    statement = paragraphs(
        f"A plate {decimal(width)} m wide and {decimal(height)} m high is in a steady state, with "
        rf"no source. Its cells are square, with $\Delta x = \Delta y = {decimal(plate.step)}$ m.",
        "\n".join(f"- The {side} side {each.words}." for side, each in plate.walls.items()),
        " ".join(rules),
        "Write the nine-point `equations`, and solve them for the four `temperatures`, in °C. "
        "Number the unknowns from the bottom left, with $x$ fastest.",
        how_to_type(range(1, 5)),
    )
    (a, b), (c, d) = ((m + 1, image + 1) for m, image in plate.pairs)
    hints = {
        "A b": MOLECULE_HINTS + [SLOPE_HINT] * bool(plate.sloping),
        "temperatures": [
            "Check your equations first. Elimination will solve them, but the matrix has a mirror "
            "symmetry that is quicker.",
            f"Add the equations of nodes {a} and {b}, and those of {c} and {d}. That leaves two "
            f"equations in $T_{a} + T_{b}$ and $T_{c} + T_{d}$. Then subtract them instead.",
        ],
    }
    return Exercise(
        dice.id,
        key,
        hints=hints,
        figure=lambda ax: system().draw(ax),
        statement=statement,
        solution=_solution(plate),
    )
