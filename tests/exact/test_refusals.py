"""What has no series, or makes no sense, gets an error that says why."""

import pytest
import sympy as sp

from heatlib import Cutout, Dirichlet, Flux, Insulated, Orthotropic, Problem, Robin, exact

COLD, SHUT = Dirichlet(0), Insulated()
ROD = Problem(size=1, left=COLD, right=COLD, initial=1)
PLATE = ROD.replace(size=(1, 1), bottom=COLD, top=COLD)
CAN = PLATE.replace(geometry="cylindrical", left=None)
BLOCK = PLATE.replace(size=(1, 1, 1), back=COLD, front=COLD)


@pytest.mark.parametrize(
    ("problem", "changes", "reason"),
    [
        (ROD, {"conductivity": lambda x: 1 + x}, "conductivity depends on position"),
        (ROD, {"source": lambda x: 1 if 0.6 < x < 0.6001 else 0}, "source depends on position"),
        (ROD, {"section": lambda x: 1 + x}, "section depends on position"),
        (ROD, {"capacity": lambda T: 1 + T}, "capacity depends on T"),
        (ROD, {"left": Dirichlet(lambda t: t)}, "left=Dirichlet.* depends on t"),
        (ROD, {"initial": [0, 1, 0]}, "initial is an array"),
        (ROD, {"source": sp.Symbol("S")}, "symbol S"),
        (ROD, {"size": sp.Symbol("L")}, "holds a symbol"),
        (ROD, {"initial": None}, "no initial state"),
        (ROD, {"velocity": 1}, "with a velocity only the steady"),
        (ROD, {"velocity": 1, "source_slope": 1}, "positive source_slope"),
        (ROD, {"velocity": 1, "left": SHUT, "right": SHUT}, "nothing fixes the level"),
        (ROD, {"velocity": 1e6, "left": SHUT}, "at the inlet"),
        (ROD, {"left": Robin(-3, 0)}, "h < 0"),
        (ROD, {"source_slope": 1e4}, "overflows"),
        (ROD, {"geometry": "spherical", "origin": 0.25}, "hollow"),
        (ROD, {"geometry": "spherical", "left": None, "source_slope": -1}, "source_slope"),
        (PLATE, {"initial": None}, "no initial state"),
        (PLATE, {"initial": lambda x, y: x > y}, "initial is not a product"),
        (PLATE, {"initial": [[0, 1], [1, 0]]}, "initial is an array"),
        (PLATE, {"source_slope": 1e4}, "overflows"),
        (PLATE, {"source_slope": -1, "top": Dirichlet(1)}, "source . source_slope·T is 0"),
        (PLATE, {"conductivity": Orthotropic(1, 2), "source": 1}, "not a product of rods"),
        (PLATE, {"velocity": (1, 0)}, "no velocity"),
        (PLATE, {"top": Robin(lambda x: 1 + x, 0)}, "h of top.* depends on position"),
        (PLATE, dict.fromkeys(PLATE.sides, Flux(lambda x: x)), "varies along its side"),
        (CAN, {"origin": (0.25, 0), "left": COLD}, "hollow"),
        (CAN, {"top": SHUT, "bottom": SHUT, "source": 1, "source_slope": -1}, "along the radius"),
        (CAN, {"source": 1}, "not a product of rods"),
        (CAN, {"top": Flux(1)}, "not a product of rods"),
        (BLOCK, {"front": Dirichlet(1)}, "not a product of rods"),
        (BLOCK, {"front": Dirichlet(lambda x: x)}, "not a product of rods"),
        (BLOCK, {"initial": lambda x, y, z: (x - 0.5) ** 2 + (y - 0.5) ** 2 < 1e-5}, "not a prod"),
        (PLATE, {"cutouts": Cutout(x=(0, 0.5), y=(0, 0.5), boundary=COLD)}, "cutouts"),
    ],
)
def test_problems_out_of_reach(problem, changes, reason):
    problem = problem.replace(**changes)
    with pytest.raises(ValueError, match=reason):
        exact.solve(problem).at(*[0.5] * problem.dim, t=1)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: exact.solve(ROD).at([0.5, 1.001], t=1), "x=1.001 is outside"),
        (lambda: exact.solve(ROD.replace(size=1e-15)).at(2e-15), "outside"),
        (lambda: exact.solve(ROD).at(0.5, 0.1), r"write at\(x, t="),
        (lambda: exact.solve(ROD).at(0.5, t=-1), "t=-1"),
        (lambda: exact.solve(ROD).at(float("nan")), "nan"),
        (lambda: exact.solve(ROD).at("0.5"), "x='0.5'"),
        (lambda: exact.solve(ROD).at([0, 1], t=[1, 2, 3]), r"\(2,\) and t has shape \(3,\)"),
        (lambda: exact.solve(ROD).at(0.5, t=1, terms=0), "terms=0"),
        (lambda: exact.solve(ROD).at(0.5, t=1, terms=10**9), "at most"),
        (lambda: exact.solve(ROD).wavenumbers(10**12), "at most"),
        (lambda: exact.solve(ROD).at(0.5, terms=3), "needs a time"),
        (lambda: exact.solve(ROD).heat_flow("top"), "side='top'"),
        (lambda: exact.solve(ROD).heat_flow("left", t=0), "infinite"),
        (lambda: exact.solve(PLATE).at(0.5), "y is missing"),
        (lambda: exact.solve(PLATE).at(0.5, -0.1), "y=-0.1 is outside"),
        (lambda: exact.solve(PLATE).at(0.5, 0.5, 0.1), "a time as t="),
        (lambda: exact.solve(PLATE).at([0, 1], 0.5, t=[1, 2, 3]), r"np.ix_\(x, y, t\)"),
        (lambda: exact.solve(PLATE).heat_flow("top", t=0), "infinite"),
        (lambda: exact.solve(PLATE.replace(source=1)).at(0.5, 0.5, t=1e-9), "later time"),
        (lambda: exact.solve(PLATE.replace(**dict.fromkeys(PLATE.sides, SHUT))).at(0, 0), "fixes"),
        (lambda: exact.solve(BLOCK.replace(**dict.fromkeys(BLOCK.sides, SHUT))).at(0, 0, 0), "fix"),
        (lambda: exact.solve(BLOCK).at(0.5, 0.5, t=1), "z is missing"),
        (lambda: exact.solve("rod"), "not a Problem"),
        (lambda: exact.string(speed=0), "speed=0"),
        (lambda: exact.string(initial=[0, 1, 0]), "initial is an array"),
        (lambda: exact.string().at(2, t=0), "outside"),
    ],
)
def test_nonsense(ask, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ask()
