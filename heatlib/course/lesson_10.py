"""Lesson 10: steady plates. The plates themselves, and their drawings, are in plates.py."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from .. import Gradient, Orthotropic, Problem, fdm
from ..exercises import Choice, DifferenceEquation, Exercise, Kind, LinearSystem, Program
from ..symbolic import classify, stencil
from . import plates
from .plates import Node, Plate, held

beta, dx, dy = sp.symbols("beta dx dy", positive=True)
CENTRED = (-1, 0, 1)
Molecule = dict[Node, Any]
Slips = dict[str, Any]  # {feedback: the wrong molecule or system}

SQUARED = "Here β = Δx/Δy, and the second derivative is divided by Δy²."
NOT_SQUARED = "In this exercise β is Δx²/Δy² already: do not square it."
INVERTED = "The ratio of the steps is upside down: the nearer neighbours should count for more."
FEW_NODES = "A one-sided second derivative on three nodes is only of first order."
TWO_STEPS = "A centred first derivative spans two steps."
UNWEIGHTED = "What is known above or below keeps its weight when it crosses the equals sign."
APART = "Two unknowns with consecutive numbers are not neighbours if they lie in different rows."
THIRD_GHOST = "A ghost in line with a held side keeps that side's temperature."
HELD_CORNER = "A corner that is also on a held side has the held temperature, and needs no closure."
NO_CORNERS = "The corners of the plate are missing: the nine-point molecule reaches them."
PER_CENTIMETRE = (
    "A slope is missing, or far too small. It is per centimetre, so the step must be too."
)

# Molecules


def _molecule(along_x: Any, along_y: Any, step_y: Any, drift: int = 0) -> Molecule:
    """Δx²·(T_xx + T_yy + drift·(T_x + T_y)), from the offsets that each direction uses."""
    weights: Molecule = defaultdict(int)
    for (right, up), offsets, step in ((1, 0), along_x, dx), ((0, 1), along_y, step_y):
        for order, factor in (2, 1), (1, drift):
            for offset, weight in zip(offsets, stencil(order, offsets).weights):
                weights[offset * right, offset * up] += factor * weight * dx**2 / step**order
    return dict(weights)


def _scheme(
    name: str, key: Molecule, slips: Slips, step_y: Any, at: Mapping[Any, Any] | None = None
) -> Kind:
    """A molecule and its likely slips, with the values `at` put in. Δy is `step_y`."""

    def put(weights: Molecule) -> Molecule:
        return {node: sp.S(weight).subs(at or {}) for node, weight in weights.items()}

    wrong = {text: put(slip) for text, slip in slips.items()}
    return DifferenceEquation(name, put(key), where={dy: step_y.subs(at or {})}, slips=wrong)


def _five_point(name: str, at: Mapping[Any, Any] | None = None) -> Kind:
    with_step = partial(_molecule, CENTRED, CENTRED)
    slips = {SQUARED: with_step(dx / sp.sqrt(beta)), INVERTED: with_step(dx * beta)}
    return _scheme(name, with_step(dx / beta), slips, dx / beta, at)


def _one_sided_slips(along_x: Sequence[int], along_y: Sequence[int], step_y: Any) -> Slips:
    """For a molecule that is backward along x."""
    mirrored = tuple(-offset for offset in along_x)
    return {
        "A backward difference uses the nodes to the left.": _molecule(mirrored, along_y, step_y),
        "The two directions have each other's formulas.": _molecule(along_y, along_x, step_y),
    }


def backward_forward() -> list[Kind]:
    behind, ahead, step = (-2, -1, 0), (0, 1, 2, 3), dx / beta
    key = _molecule(behind, ahead, step)
    slips = {
        FEW_NODES: _molecule(behind, (0, 1, 2), step),
        SQUARED: _molecule(behind, ahead, dx / sp.sqrt(beta)),
        INVERTED: _molecule(behind, ahead, dx * beta),
        "Along x that is the centred difference.": _molecule(CENTRED, ahead, step),
        "Along x, first order is asked for.": _molecule((-3, *behind), ahead, step),
        **_one_sided_slips(behind, ahead, step),
    }
    return [_scheme("scheme", key, slips, step), _scheme("scheme_2", key, slips, step, {beta: 2})]


def backward_centred() -> list[Kind]:
    behind, step = (-3, -2, -1, 0), dx / sp.sqrt(beta)
    key = _molecule(behind, CENTRED, step)
    negated = {node: -weight.subs(beta, -beta) for node, weight in key.items()}  # along x only
    slips = {
        FEW_NODES: _molecule((-2, -1, 0), CENTRED, step),
        NOT_SQUARED: _molecule(behind, CENTRED, dx / beta),
        "A second derivative keeps its signs when a forward formula is mirrored.": negated,
        **_one_sided_slips(behind, CENTRED, step),
    }
    special = [_scheme(f"scheme_{n}", key, slips, step, {beta: n}) for n in (1, 2)]
    return [_scheme("scheme", key, slips, step), *special]


def _drifting(drift: int, name: str, at: Mapping[Any, Any]) -> list[Kind]:
    with_drift = partial(_molecule, CENTRED, CENTRED, dx / beta)
    key = with_drift(drift)
    over_dx = key | {(0, up): beta**2 + up * drift * dx / 2 for up in (-1, 1)}
    slips = {
        "The first derivative along y is divided by Δy, and not by Δx.": over_dx,
        TWO_STEPS: with_drift(2 * drift),
        "Look at the sign of the first derivatives.": with_drift(-drift),
    }
    return [_scheme("scheme", key, slips, dx / beta), _scheme(name, key, slips, dx / beta, at)]


# What the systems share. `LinearSystem` itself knows the slips of a slope's sign, a ghost's
# factor 2, a diagonal neighbour's slope, and the choice of molecule or closure.


def _system(plate: Plate, slips: Slips | None = None, suffix: str = "", **options: Any) -> Kind:
    names = [name + suffix for name in ("A", "b", "temperatures")]
    return LinearSystem(plate.system(), names, slips=slips, **options)


def _weighted(plate: Plate, factor: Any) -> Any:
    """The system, with the weight of the nodes above and below multiplied by a factor."""
    return plate.system(conductivity=Orthotropic(1, factor))


def _shape_slips(plate: Plate, shape: Any, unsquared: str = SQUARED) -> Slips:
    """For cells whose Δx/Δy is `shape`."""
    square = _weighted(plate, 1 / shape**2)
    return {
        UNWEIGHTED: (plate.system().A, square.b),
        unsquared: _weighted(plate, 1 / shape),
        INVERTED: _weighted(plate, 1 / shape**4),
        "Those are the weights of square cells.": square,
    }


def _corner_slips(plate: Plate, corners: Mapping[str, tuple[Node, float, float]]) -> Slips:
    """`corners` gives each one's node, and its temperature by its level and its upright edge."""
    slips = {}
    for edge, sign in ("level", 1), ("upright", -1):
        rule = f"the mean of its two edges, and not the value of the {edge} one."
        rises = {node: sign * (level - upright) / 2 for node, level, upright in corners.values()}
        for name, (node, *_) in corners.items():
            slips[f"The {name} takes {rule}"] = plate.warmed({node: rises[node]})
        if len(corners) > 1:
            slips[f"A corner between held edges takes {rule}"] = plate.warmed(rises)
    return slips


# Held sides


def strip() -> list[Kind]:
    plate = plates.STRIP
    slips = {
        "Node 4 lies to the left of the joint in the bottom.": plate.warmed({(5, 1): 20 - 50}),
        "Node 5 lies to the right of the joint in the bottom.": plate.warmed({(6, 1): 50 - 20}),
        "No node lies on the joint, so node 4 needs no mean.": plate.warmed({(5, 1): 35 - 50}),
        "No node lies on the joint, so node 5 needs no mean.": plate.warmed({(6, 1): 35 - 20}),
    }
    return [_five_point("scheme"), _system(plate, slips)]


def flat_cells() -> list[Kind]:
    def slips(plate: Plate, shape: Any) -> Slips:
        return _shape_slips(plate, shape) | {APART: plate.linked(1, (3, 4), (6, 7), (9, 10))}

    flat, general = plates.FLAT_CELLS, plates.FLAT_CELLS.changed(size=(4 * beta, 5))
    where = {dy: dx / beta}
    return [
        _five_point("scheme"),
        _five_point("scheme_2", {beta: 2}),
        LinearSystem(general.system(), ("A", "b"), slips=slips(general, beta), where=where),
        LinearSystem(flat.system(), (None, None, "temperatures"), slips=slips(flat, 2)),
    ]


def letters() -> list[Kind]:
    names = np.array([[sp.Symbol(f"T_{i}_{j}") for j in range(1, 6)] for i in range(1, 5)])
    sides = held(left=names[0], right=names[-1], bottom=names[:, 0], top=names[:, -1])
    plate = plates.LETTERS.changed(size=(3 * sp.sqrt(beta), 4), **sides)
    system = plate.system()
    slips = {
        NOT_SQUARED: _weighted(plate, beta),
        UNWEIGHTED: (system.A, system.b.subs(beta, 1)),
        APART: plate.linked(1, (2, 3), (4, 5)),
    }
    return [LinearSystem(system, ("A", "b"), slips=slips, where={dy: dx / sp.sqrt(beta)})]


def stepped() -> list[Kind]:
    slips = {
        "The inner corner is missing: it is a held node.": plates.STEP.warmed({(4, 3): -80}),
        APART: plates.STEP.linked(1, (4, 5)),
    }
    return [_system(plates.STEP, slips)]


def tee() -> list[Kind]:
    return [_system(plates.TEE, _shape_slips(plates.TEE, 1.5))]


def varying_strip() -> list[Kind]:
    plate, weight = plates.VARYING_STRIP, "The nodes above and below have the weight Δx²/Δy²"
    joint = "The node on the joint takes the mean of the two halves, and not the value of the {}."
    slips = _shape_slips(plate, 9 / 4, f"{weight}, and not Δx/Δy.") | {
        f"{weight}: do not square it again.": _weighted(plate, (9 / 4) ** 2),
        joint.format("left one"): plate.warmed({(4, 1): 15}),
        joint.format("right one"): plate.warmed({(4, 1): -15}),
    }
    return [_system(plate, slips)]


def _in_centimetres(plate: Plate) -> Slips:
    slip = Plate(plates.ell(2), plate.divisions, plate.stencil)
    return {"The two laws take x and y in metres.": slip.system()}


def ell_five() -> list[Kind]:
    plate = plates.ELL
    slips = _corner_slips(plate, {"inner corner": ((3, 3), 32, 20)}) | _in_centimetres(plate)
    from_notch = plate.warmed({(3, 3): (0 - 32) / 2, (4, 3): 8 - 72})
    slips["Measure x from the left of the plate, and not from the notch."] = from_notch
    return [_system(plate, slips | {APART: plate.linked(1, (3, 4))})]


def _nine_on_an_ell(plate: Plate, *edges: tuple[float, float]) -> Slips:
    """`edges` are the level and the upright value at each corner, anticlockwise."""
    nodes = {
        "bottom left corner": (1, 1),
        "bottom right corner": (5, 1),
        "corner at the top of the right side": (5, 3),
        "inner corner": (3, 3),
        "corner at the right of the top": (3, 5),
        "top left corner": (1, 5),
    }
    corners = {name: (node, *pair) for (name, node), pair in zip(nodes.items(), edges)}
    bend = "Nodes 2 and 4 are diagonal neighbours, across the bend."
    outer = {node: -sum(pair) / 2 for node, pair in zip(nodes.values(), edges) if node != (3, 3)}
    slips = {bend: plate.linked(0, (2, 4)), NO_CORNERS: plate.warmed(outer)}
    return _corner_slips(plate, corners) | slips


def ell_nine() -> list[Kind]:
    plate = plates.ELL_NINE
    slips = _nine_on_an_ell(plate, (10, 0), (10, 100), (128, 100), (32, 20), (10, 20), (10, 64))
    return [_system(plate, slips | _in_centimetres(plate))]


def hot_ell() -> list[Kind]:
    edges = (0, 100), (7200, 0), (60, 1080), (60, 30), (10, 30), (10, 100)
    slips = _nine_on_an_ell(plates.HOT_ELL, *edges)
    # In the equation of node 3, a wrong inner corner hides within 0.5 %.
    return [_system(plates.HOT_ELL, slips, tolerance=1e-4)]


# Given slopes


def insulated(plate: Plate, *pairs: tuple[int, int]) -> list[Kind]:
    """Each pair is the number of a wall node, and that of its ghost's mirror image."""
    dropped, b = plate.linked(1, *pairs)
    copied = dropped.copy()
    for wall, _ in pairs:
        copied[wall - 1, wall - 1] += 1
    slips = {
        "A ghost equals its mirror image, which counts twice: a factor 2 is missing.": (dropped, b),
        "A centred ghost equals the node inside the wall, and not the wall node.": (copied, b),
    }
    return [_system(plate, slips)]


def slopes_five() -> list[Kind]:
    text = "A ghost differs from its mirror image by 2Δx × slope, with Δx = 2: a factor 2 is lost."
    halved = plates.SLOPES_FIVE.system(left=Gradient(5), right=Gradient(10))
    return [_system(plates.SLOPES_FIVE, {text: halved})]


def sloping_ell() -> list[Kind]:
    plate = plates.SLOPING_ELL
    slips = _shape_slips(plate, 2) | _corner_slips(plate, {"inner corner": ((3, 4), 30, 100)})
    slips["The step to the top wall is Δy."] = plate.system(top=Gradient(2 * 20))
    slips["The step to the right wall is Δx."] = plate.system(right=Gradient(5 / 2))
    slips[PER_CENTIMETRE] = plate.system(right=Gradient(5 / 100), top=Gradient(20 / 100))
    return [_system(plate, slips)]


def _bracket_slips(plate: Plate) -> Slips:
    per_step = {"right": Gradient(lambda y: y + 5), "top": Gradient(lambda x: 1.5 * x + 5)}
    two_steps = {"right": Gradient(lambda y: 4 * y + 20), "top": Gradient(lambda x: 6 * x + 20)}
    further = {"right": Gradient(lambda y: 2 * y + 14), "top": Gradient(lambda x: 3 * x + 16)}
    in_metres = {
        "right": Gradient(lambda y: 0.02 * y + 10),
        "top": Gradient(lambda x: 0.03 * x + 10),
    }
    return {
        "The rise to a wall is the slope times the step, which is 2 cm.": plate.system(**per_step),
        "The two slopes take x and y in centimetres.": plate.system(**in_metres),
        "A closure of first order spans one step, and not two.": plate.system(**two_steps),
        "Each slope is read one step too far: node (1, 1) is at x = y = 0.": plate.system(
            **further
        ),
    }


def bracket_five() -> list[Kind]:
    plate = plates.BRACKET
    corner = _corner_slips(plate, {"inner corner": ((3, 3), 20, 10)})
    return [_system(plate, _bracket_slips(plate) | corner)]


def bracket_nine() -> list[Kind]:
    plate, route = plates.BRACKET_NINE, "The top right corner takes the mean of both routes"
    corners = {
        "inner corner": ((3, 3), 20, 10),
        "corner at the foot of the left end": ((1, 3), 20, 100),
        "corner at the left of the bottom end": ((3, 1), 40, 10),
    }
    slips = _bracket_slips(plate) | _corner_slips(plate, corners)
    slips |= {
        f"{route}, and you have come only along the top.": plate.warmed({(5, 5): 108 - 110}),
        f"{route}, and you have come only up the right side.": plate.warmed({(5, 5): 112 - 110}),
        "The move to the top right corner uses the slope there.": plate.warmed({(5, 5): 100 - 110}),
        HELD_CORNER: plate.warmed({(5, 1): 20, (1, 5): 20}),
    }
    # One route for the mean of two changes a known term by 0.33 %. Only the equations can be held
    # to less, since the temperatures may be given to three figures.
    names = "A", "b", "temperatures"
    return [
        LinearSystem(plate.system(), names, slips=slips, tolerance=1e-3, solution_tolerance=0.005)
    ]


def band_one_sided() -> list[Kind]:
    plate = plates.BAND_ONE_SIDED
    text = "A wall node copies its inner neighbour also where it is a diagonal neighbour."
    left_out = plate.warmed({(1, 1): -100, (4, 1): -100, (1, 4): -40, (4, 4): -40})
    return [_system(plate, {text: plate.linked(4, (1, 3), (2, 4)), NO_CORNERS: left_out})]


def band_centred() -> list[Kind]:
    plate = plates.BAND_CENTRED
    unmirrored = plate.linked(1, (1, 6), (2, 5), (3, 8), (4, 7))
    left_out = plate.warmed({(0, 1): -100, (5, 1): -100, (0, 4): -40, (5, 4): -40})
    slips = {"A diagonal ghost has a mirror image too.": unmirrored, THIRD_GHOST: left_out}
    return [_system(plate, slips)]


def slopes_nine() -> list[Kind]:
    sloping = plates.SLOPES_NINE.warmed({(0, 1): -20, (0, 4): -20, (5, 1): 40, (5, 4): 40})
    return [_system(plates.SLOPES_NINE, {THIRD_GHOST: sloping})]


def three_closures() -> list[Kind]:
    first, second, centred = plates.CLOSURES
    corners = {"bottom right corner": ((4, 1), 40, 20), "top right corner": ((4, 4), 100, 20)}
    # The closure applied along the held sides too. At second order it lowers the two left corners
    # by 4/3, in rows that are multiplied by 3.
    overdone: list[Slips] = [
        {HELD_CORNER: first.warmed({(1, 1): -2, (1, 4): -2})},
        {HELD_CORNER: second.warmed({(1, 1): -4, (1, 4): -4})},
        {THIRD_GHOST: centred.warmed({(0, 1): -4, (0, 4): -4})},
    ]
    no_step = "The slope must be multiplied by a length, and the step is 0.2 cm."
    for plate, slips in zip(plates.CLOSURES, overdone):
        slips[no_step] = plate.system(left=Gradient(10 / 0.2))
        slips[PER_CENTIMETRE] = plate.system(left=Gradient(10 / 100))
    return [
        _system(plate, slips | _corner_slips(plate, corners), suffix)
        for plate, slips, suffix in zip(plates.CLOSURES, overdone, ["", "_2", "_3"])
    ]


def mixed_units() -> list[Kind]:
    plate, slopes = plates.MIXED_UNITS, {"right": Gradient(10), "top": Gradient(5)}
    both = "The top right corner lies a step along each axis from node 6, and you have left out"
    slips = {
        "The two temperature laws take x and y in metres.": plate.system(size=(24, 18), **slopes),
        "The slopes are per centimetre, so the step must be too.": plate.system(**slopes),
        f"{both} the rise along x.": plate.warmed({(5, 4): -60}),
        f"{both} the rise along y.": plate.warmed({(5, 4): -30}),
        "The top right corner takes both rises, and not their mean.": plate.warmed({(5, 4): -45}),
        HELD_CORNER: plate.warmed({(5, 1): 46 + 60 - 58, (1, 4): 56 + 30 - 74}),
    }
    return [_system(plate, slips | _corner_slips(plate, {"bottom left corner": ((1, 1), 10, 20)}))]


# First derivatives


def _drift_slips(plate: Plate, drift: int) -> Slips:
    swapped = (
        "Opposite neighbours have each other's weights: the first derivatives have the wrong sign, "
        "or the matrix is transposed."
    )
    factors = {TWO_STEPS: 2, swapped: -1, "The first derivatives are missing.": 0}
    return {text: plate.system(velocity=(-f * drift, -f * drift)) for text, f in factors.items()}


def drift() -> list[Kind]:
    schemes = _drifting(1, "scheme_1", {beta: 1, dx: 1})
    return [*schemes, _system(plates.DRIFT, _drift_slips(plates.DRIFT, 1))]


def fast_drift() -> list[Kind]:
    x, y = sp.symbols("x y")
    T = sp.Function("T")(x, y)
    kind = classify(T.diff(x, 2) + 2 * T.diff(x) + 2 * T.diff(y) + T.diff(y, 2), T).kind
    # By habit the ghost takes the weight 3/2 of its mirror image, in place of its own 1/2.
    sloping = plates.SLOPING_DRIFT
    doubled = sloping.system().A.toarray()
    doubled[[0, 4], [1, 5]] = 3
    habit = "The ghost has the weight of a left neighbour"
    slips = {
        f"{habit}, so the right one's is not doubled.": (doubled, sloping.system().b),
        f"{habit}, and not of a right one.": (doubled, sloping.system(left=Gradient(30)).b),
        f"{habit}, and so has its term in the slope.": sloping.system(left=Gradient(20)),
    }
    second = "The first derivatives do not count: only the second ones decide the type."
    remarks = {"parabolic": second, "hyperbolic": "Compare the signs of the second derivatives."}
    return [
        Choice("kind", kind, ["elliptic", "parabolic", "hyperbolic"], remarks=remarks),
        *_drifting(2, "scheme_2", {beta: 2, dx: sp.S.Half}),
        _system(plates.FAST_DRIFT, _drift_slips(plates.FAST_DRIFT, 2)),
        _system(sloping, slips | _drift_slips(sloping, 2), "_2"),
    ]


# A solver


def _any_plate(
    left: Any, right: Any, bottom: Any, slope: float, dx: float, dy: float, heating: float
) -> tuple[Problem, tuple[int, int]]:
    divisions = len(bottom) - 1, len(left) - 1
    sides = held(left=left, right=right, bottom=bottom)
    size = divisions[0] * dx, divisions[1] * dy
    return Problem(size, top=Gradient(slope), source=heating, **sides), divisions


def _solve_plate(
    left: Any, right: Any, bottom: Any, slope: float, dx: float, dy: float, heating: float
) -> Any:
    return fdm.steady(*_any_plate(left, right, bottom, slope, dx, dy, heating)).values


def solver() -> list[Kind]:
    def sides(*lists: Sequence[float]) -> list[Any]:
        return [np.array(values, float) for values in lists]

    square = sides([10, 20, 40], [50, 60, 90], [10, 30, 50])
    wide = sides([10, 20, 40], [50, 60, 90], [10, 0, 30, 50])
    tall = sides([10, 20, 40, 70], [50, 60, 90, 80], [10, 30, 50])
    x, y = np.linspace(0, 1, 37), np.linspace(0, 1, 29)
    fine = 15 + 40 * y**2, 85 - 30 * np.sin(2 * y), 15 + 70 * x**3
    cases = {
        "square cells under an insulated top": (*square, 0, 0.5, 0.5, 0),
        "a plate that is wider than it is high": (*wide, 0, 0.5, 0.5, 0),
        "cells that are not square": (*tall, 0, 0.5, 0.25, 0),
        "a top with a slope": (*square, -40, 0.5, 0.25, 0),
        "a heated plate": (*square, 0, 0.5, 0.25, 200),
        "a heated plate with a slope": (*wide, 30, 0.1, 0.2, 1000),
        "a fine grid": (*fine, 220, 0.004, 0.003, -9e3),
    }

    def slipped(**changes: Callable[[dict[str, Any]], Any]) -> Any:
        """The reference, with some arguments replaced by functions of them all."""

        def solve_plate(*values: Any) -> Any:
            data = dict(zip(["left", "right", "bottom", "slope", "dx", "dy", "heating"], values))
            return _solve_plate(**data | {name: change(data) for name, change in changes.items()})

        return solve_plate

    def reshaped(step: Callable[[dict[str, Any]], Any]) -> Any:
        """The weights of another Δy, while the ghost keeps its true rise of 2Δy × slope."""
        return slipped(dy=step, slope=lambda d: d["slope"] * d["dy"] / step(d))

    def unsigned(*data: Any) -> Any:
        T = np.array(_solve_plate(*data))
        T[1:-1, 1:] *= -1
        return T

    def overwritten(*data: Any) -> Any:
        system = fdm.assemble(*_any_plate(*data))
        A, T = system.A.toarray(), np.array(_solve_plate(*data))
        across = len(T) - 2
        for row in range(len(A) - across, len(A)):  # the nodes of the top
            A[row, row - across] /= 2
        T[tuple(system.indices.T)] = np.linalg.solve(A, system.b)
        return T

    slips = {
        "Index the result [i, j], with x first.": lambda *data: _solve_plate(*data).T,
        SQUARED: reshaped(lambda d: np.sqrt(d["dx"] * d["dy"])),
        INVERTED: reshaped(lambda d: d["dx"] ** 2 / d["dy"]),
        "Look at the sign of the slope.": slipped(slope=lambda d: -d["slope"]),
        "The ghost lies two steps above the node that it mirrors.": slipped(
            slope=lambda d: d["slope"] / 2
        ),
        "The ghost's term in the slope has the weight β², like the ghost.": slipped(
            slope=lambda d: d["slope"] * (d["dy"] / d["dx"]) ** 2
        ),
        "The step across the top is Δy.": slipped(slope=lambda d: d["slope"] * d["dx"] / d["dy"]),
        "A known term changes sign as it crosses into b.": unsigned,
        "The mirror node counts twice: add its weights with +=.": overwritten,
        "Look at the sign of the source.": slipped(heating=lambda d: -d["heating"]),
        "The source is multiplied by Δx², like the rest of the equation.": slipped(
            heating=lambda d: d["heating"] / d["dx"] ** 2
        ),
    }
    return [Program("solve_plate", _solve_plate, cases, slips=slips)]


KNOWN = "A known neighbour goes into the equation as a number, with its weight."
NINE = "On square cells: 4 for each side neighbour, 1 for each diagonal one, and −20 at the centre."
RIM_FIRST = "Write the temperature of every boundary node on the drawing first, corners included."
WITH_BETA = r"Multiply by $\Delta x^2$, and replace $\Delta y$ by $\Delta x/\beta$."
FIVE = ["Add the centred second differences along $x$ and along $y$.", WITH_BETA]
FIRST = r"A centred first derivative is $(T_{i+1,j} - T_{i-1,j})/(2\Delta x)$."
PUT_IN = "Put the numbers into each weight of `scheme`. The weights must still add up to zero."
SOLVE = "Get `equations` right first. Then `solve_equations(equations)` solves them."


def _on(
    name: str,
    key: Callable[[], list[Kind]],
    figure: Callable[[Any], Any],
    *hints: str,
    solving: Sequence[str] = (SOLVE,),
    **earlier: Sequence[str],
) -> Exercise:
    """An exercise on one plate, with `hints` for its equations and for any `earlier` parts."""
    by_part = {**earlier, "A b": hints, "temperatures": solving}
    return Exercise(name, key, hints=by_part, aliases={"T": "temperatures"}, figure=figure)


EXERCISES = [
    Exercise(
        "3-06",
        backward_forward,
        hints={
            "scheme": [
                "A one-sided second derivative of order $p$ needs $p + 2$ nodes.",
                "Use the nodes $i - 2$ to $i$ along $x$, and $j$ to $j + 3$ along $y$.",
                r"Multiply by $\Delta x^2$. Both formulas contribute to the weight of $T_{i,j}$.",
            ],
            "scheme_2": [PUT_IN],
        },
    ),
    Exercise(
        "3-11",
        backward_centred,
        hints={
            "scheme": [
                "The backward formula of second order reaches $i - 3$.",
                "A second derivative keeps its signs when a forward formula is mirrored.",
                r"After multiplying by $\Delta x^2$, the $y$ term has the plain factor $\beta$.",
            ],
            "scheme_1 scheme_2": [PUT_IN],
        },
    ),
    _on(
        "3-47",
        strip,
        partial(plates.draw_strip, plates.STRIP),
        "There is one row of unknowns, so the nodes above and below are all known.",
        KNOWN,
        "Find $x$ at each node, and so the half of the bottom that lies below it.",
        scheme=FIVE,
    ),
    _on(
        "3-08",
        flat_cells,
        plates.FLAT_CELLS.draw,
        "Four intervals by five leave three unknowns by four.",
        "The node above is three places further on. Nodes 3 and 4 are not neighbours.",
        r"The bottom and top temperatures have the weight $\beta^2$, like any node below or above.",
        scheme=FIVE,
        scheme_2=[PUT_IN],
        solving=[
            r"Put $\beta = 2$ into every equation, and then solve them.",
            "`solve_equations([equation.subs(beta, 2) for equation in equations])` does both.",
        ],
    ),
    Exercise(
        "3-13",
        letters,
        figure=plates.draw_letters,
        hints={
            "A b": [
                r"The vertical neighbours have the weight $\Delta x^2/\Delta y^2$.",
                "Every unknown touches the left or the right side. Four also touch the bottom or "
                "the top.",
                "The neighbours of node 1 are `T[1, 2]`, `T[2]`, `T[2, 1]` and `T[3]`.",
            ]
        },
    ),
    _on(
        "3-36",
        stepped,
        plates.STEP.draw,
        "The rows differ in length, so read each neighbour's number from the drawing.",
        "The inner corner is a boundary node. Which two unknowns have it as a neighbour?",
    ),
    _on(
        "3-37",
        tee,
        plates.TEE.draw,
        r"The cells are not square. Find $\beta^2$ first.",
        "Only the middle node of the bar has an unknown below it.",
        solving=[
            SOLVE,
            "The plate is symmetric, so your seven values must be too.",
        ],
    ),
    _on(
        "3-46",
        ell_five,
        plates.ELL.draw,
        "Evaluate the two laws at the nodes, with $x$ and $y$ in metres.",
        "Of the six corners, the five-point molecule touches only the inner one.",
    ),
    _on(
        "3-45",
        varying_strip,
        partial(plates.draw_strip, plates.VARYING_STRIP),
        r"Find $\Delta x$ and $\Delta y$. The nodes above and below weigh $\Delta x^2/\Delta y^2$.",
        "Write the temperature of each boundary node on the drawing first. No corner is needed.",
        KNOWN,
    ),
    _on(
        "3-20",
        partial(insulated, plates.LID, (5, 3), (6, 4)),
        plates.LID.draw,
        "With the centred closure, the nodes of the insulated side are unknowns too.",
        "Each has a ghost above it. What does a zero slope say about that ghost?",
        "The ghost equals the node below the wall, whose weight is therefore doubled.",
    ),
    _on(
        "3-31",
        partial(insulated, plates.MIRROR, (1, 2), (4, 5)),
        plates.MIRROR.draw,
        "The two wall nodes are unknowns, and each needs an equation.",
        "The ghost to the left of a wall node is the mirror image of its right neighbour.",
    ),
    _on(
        "3-27",
        slopes_five,
        plates.SLOPES_FIVE.draw,
        r"On either wall, $(T_{i+1,j} - T_{i-1,j})/(2\Delta x)$ equals the slope.",
        "Solve that for the ghost: $T_{i-1,j}$ on the left, but $T_{i+1,j}$ on the right.",
        "The slopes change only the known terms, and with opposite signs on the two sides.",
    ),
    _on(
        "3-38",
        sloping_ell,
        plates.SLOPING_ELL.draw,
        "A one-sided closure leaves only the inner nodes as unknowns.",
        "A wall node is its inner neighbour plus slope × step. The two steps differ.",
        r"The node of the top wall has the weight $\beta^2$, and so have both of its terms.",
    ),
    _on(
        "3-34",
        bracket_five,
        plates.BRACKET.draw,
        "Evaluate each slope at the wall node, with $x$ and $y$ in centimetres.",
        "A wall node is its inner neighbour plus slope × step.",
        "Node 5 touches both sloping sides, so its own weight changes twice.",
    ),
    _on(
        "3-15",
        drift,
        plates.DRIFT.draw,
        "Lay `scheme_1` on each unknown.",
        "Opposite neighbours now have different weights, and the known ones keep theirs.",
        scheme=[FIRST, WITH_BETA],
        scheme_1=[PUT_IN],
    ),
    Exercise(
        "3-33",
        fast_drift,
        figure=plates.draw_fast_drift,
        aliases={"T": "temperatures", "T_2": "temperatures_2"},
        hints={
            "kind": ["Only the second derivatives decide the type. Work out $b^2 - 4ac$."],
            "scheme": [FIRST, WITH_BETA],
            "scheme_2": [PUT_IN],
            "A b": ["Lay `scheme_2` on each unknown. Its four neighbours all weigh differently."],
            "temperatures": [SOLVE],
            "A_2 b_2": [
                r"On the wall, $(T_{i+1,j} - T_{i-1,j})/(2\Delta x) = 10$. Solve for the ghost.",
                "The ghost has the weight of the left neighbour, and not that of the right one.",
            ],
            "temperatures_2": ["`solve_equations(equations_2)` gives all eight values."],
        },
    ),
    _on(
        "3-39",
        ell_nine,
        plates.ELL_NINE.draw,
        RIM_FIRST,
        NINE,
        "Nodes 2 and 4 are now neighbours, diagonally.",
    ),
    _on(
        "3-40",
        hot_ell,
        plates.HOT_ELL.draw,
        "The weights depend on the outline and the molecule, and not on the temperatures.",
        RIM_FIRST,
        NINE,
    ),
    _on(
        "3-21",
        band_one_sided,
        plates.BAND_ONE_SIDED.draw,
        NINE,
        "Each wall node copies its inner neighbour, also where it is a diagonal neighbour.",
        solving=[
            "No heat crosses the sides. Can you guess the four values?",
            SOLVE,
        ],
    ),
    _on(
        "3-24",
        band_centred,
        plates.BAND_CENTRED.draw,
        "The wall nodes are unknowns, and the molecule of each covers three ghosts.",
        "Two of those ghosts mirror unknowns. The third is in line with a held side.",
    ),
    _on(
        "3-29",
        slopes_nine,
        plates.SLOPES_NINE.draw,
        "The slopes change only the known terms, so the unknowns have the weights of 3-24.",
        r"In the middle rows a ghost is its image $\mp 2\Delta x$ × slope, with minus on the left.",
        "In a wall node's equation two ghosts carry the slope, one of them diagonally.",
    ),
    Exercise(
        "3-26",
        three_closures,
        figure=plates.draw_closures,
        aliases={f"T{suffix}": f"temperatures{suffix}" for suffix in ("", "_2", "_3")},
        hints={
            "A b A_2 b_2": [
                "Write the four equations with the wall nodes in them, and then substitute.",
                "Nodes 1 and 3 each reach both wall nodes, one of them diagonally.",
            ],
            "A b": [r"At first order, $(T_{2,j} - T_{1,j})/\Delta x$ equals the slope."],
            "A_2 b_2": [
                r"At second order, $(-3T_{1,j} + 4T_{2,j} - T_{3,j})/(2\Delta x)$ equals the slope."
            ],
            "A_3 b_3": [
                "The centred closure keeps the wall nodes, and adds an equation for each.",
                "Each of those reaches three ghosts. Two carry the slope, and the third is held.",
            ],
            "temperatures temperatures_2 temperatures_3": [
                "Get the equations of a closure right first. Then give them to `solve_equations`."
            ],
        },
    ),
    _on(
        "3-44",
        mixed_units,
        plates.MIXED_UNITS.draw,
        "The temperature laws take metres, but the slopes are per centimetre.",
        "Write each node of the right and top sides that is not held as an unknown plus a rise.",
        "Reach the top right corner from node 6 by one step right and one step up.",
    ),
    _on(
        "3-35",
        bracket_nine,
        plates.BRACKET_NINE.draw,
        "Keep the wall values of 3-34, and add the six corners.",
        "There are two routes from node 5 to the top right corner, and they do not agree.",
        "On each route, take the second slope at the corner itself. Average the two results.",
    ),
    Exercise(
        "L10-1",
        solver,
        figure=plates.draw_any_plate,
        hints=[
            "Number the unknowns with a dictionary from `(i, j)` to the row. Include the top row.",
            "For each of the five weights: into `A` if the node is unknown, else into `b`.",
            r"The ghost is $T_{i,N_y-1} + 2\,\Delta y$ × slope. Add to `A` with `+=`.",
        ],
    ),
]
