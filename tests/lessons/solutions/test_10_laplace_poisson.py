"""The claims of the solutions to sheet 10, beyond what `check` confirms on the page."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

from heatlib.coursework._sheets import sections
from heatlib.exercises import as_matrices, check

PAGE = Path(__file__).resolve().parents[3] / "notebooks/solutions/10_laplace_poisson.ipynb"
SECTIONS = sections(nbformat.read(PAGE, as_version=4))
PAPER = {section.id: section.cells[1].source for section in SECTIONS}
PLATES = sorted(PAPER.keys() - {"3-06", "3-11", "L10-1"})
T = sp.IndexedBase("T")
beta, gamma, dx, i, j = sp.symbols("beta gamma dx i j", positive=True)
GAMMA = {"3-08": -2 * (1 + beta**2), "3-13": -2 * (1 + beta)}


def read(latex):
    """A typeset formula, as sympy's."""
    text = latex.replace("[", "(").replace("]", ")").replace(r"\cdot", "0")
    for old, new in [
        (r"\\(begin|end)\{aligned\}|\\\\|\\,|&|\\qquad|\n", " "),
        (r"\\tfrac1(\d)", r"(1/\1) "),
        (r"T_\{(.*?)\}|T_(\d)", r" node(\1\2) "),
        (r"\\times", "*"),
        (r"\\Delta x", " dx "),
        (r"\\", " "),
        (r"\^", "**"),
        (r"(\d+\.\d+)", r'Rational("\1")'),
    ]:
        text = re.sub(old, new, text)
    names = {"beta": beta, "gamma": gamma, "dx": dx, "i": i, "j": j, "node": sp.Function("node")}
    rules = (*standard_transformations, implicit_multiplication)
    return parse_expr(text.strip(), names, rules).replace(names["node"], lambda *at: T[at])


@pytest.fixture(scope="module")
def answers(solution):
    """The names as each exercise's check found them."""
    return {section.id: solution.after(section.cells[-1].source) for section in SECTIONS}


def typeset_systems(text):
    """For each system: its nodes' equations, then A, the unknowns and b."""
    blocks = re.findall(r"\$\$(.*?)\$\$", text, re.DOTALL)
    lists = [re.findall(r"\\text\{node \d+:\} \\quad(.*?)= 0", b, re.DOTALL) for b in blocks]
    matrix = r"\\begin\{(?:bmatrix|array\}\{c+)\}(.*?)\\end"
    products = [found for block in blocks if (found := re.findall(matrix, block, re.DOTALL))]
    for lines, product in zip(filter(None, lists), products, strict=True):
        cells = [[row.split("&") for row in part.split(r"\\")] for part in product]
        matrices = [sp.Matrix([list(map(read, row)) for row in part]) for part in cells]
        yield list(map(read, lines)), *matrices


@pytest.mark.parametrize("name", PLATES)
def test_the_typeset_equations_system_and_temperatures_are_those_that_are_checked(name, answers):
    names, systems = vars(answers[name]), list(typeset_systems(PAPER[name]))
    boxes = re.findall(r"\\boxed\{\\mathbf\{T\} = \((.*?)\)", PAPER[name])
    assert len(systems) == {"3-33": 2, "3-26": 3}.get(name, 1)
    assert len(boxes) == len(systems) * (name != "3-13")
    for suffix, (lines, A, unknowns, b) in zip(["", "_2", "_3"], systems):
        assert list(unknowns) == [T[number] for number in range(1, len(lines) + 1)]
        for number, (line, row) in enumerate(zip(lines, A * unknowns - b, strict=True), start=1):
            factor = 3 if (name, suffix) == ("3-26", "_2") and number in (1, 3) else 1
            assert sp.expand(factor * line - row) == 0
        typed = sp.Matrix.hstack(*as_matrices(names[f"equations{suffix}"]))
        gaps = (A.row_join(b).subs(gamma, GAMMA.get(name, gamma)) - typed).expand()
        assert all(gap.is_number and abs(gap) < 1e-9 for gap in gaps)
    for suffix, box in zip(["", "_2", "_3"], boxes):
        for shown, value in zip(box.split(r",\ "), names[f"temperatures{suffix}"], strict=True):
            assert shown == f"{value:.{len(shown.partition('.')[2])}f}"


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("3-06", ["scheme", "scheme_2"]),
        ("3-11", ["scheme", "scheme_1", "scheme_2"]),
        ("3-47", ["scheme"]),
        ("3-08", ["scheme", "scheme_2"]),
        ("3-15", ["scheme", "scheme_1"]),
        ("3-33", ["scheme", "scheme_2"]),
    ],
)
def test_the_boxed_molecules(name, parts, answers):
    boxes = re.findall(r"\\boxed\{((?:(?!\$\$).)*?)= 0", PAPER[name], re.DOTALL)
    for part, box in zip(parts, boxes, strict=True):
        assert check(name, **{part: read(box)}).passed
        assert sp.expand(sum(getattr(answers[name], part).values())).is_zero


def matrix(answers, name):
    return as_matrices(answers[name].equations)[0]


def test_the_strip_is_near_the_mean_of_its_sides_at_two_nodes(answers):
    gaps = abs(answers["3-47"].temperatures - np.repeat([45, 30], 4))
    assert list(np.flatnonzero(gaps < 2) + 1) == [3, 6]
    assert matrix(answers, "3-47").is_upper_hessenberg and matrix(answers, "3-47").is_symmetric()


def test_which_matrices_are_symmetric(answers):
    assert all(matrix(answers, name).is_symmetric() for name in ("3-13", "3-36", "3-37", "3-46"))
    assert not any(matrix(answers, name).is_symmetric() for name in ("3-31", "3-15"))
    assert (sp.diag(*[sp.S.Half, 1, 1] * 2) * matrix(answers, "3-31")).is_symmetric()
    assert matrix(answers, "3-40") == matrix(answers, "3-39")
    assert matrix(answers, "3-29") == matrix(answers, "3-24")


@pytest.mark.parametrize(
    ("name", "node"), [("3-36", 6), ("3-46", 3), ("3-27", 4), ("3-38", 8), ("3-34", 5), ("3-44", 6)]
)
def test_the_warmest_node(name, node, answers):
    assert answers[name].temperatures.argmax() + 1 == node


def test_what_the_pictures_of_held_plates_show(answers):
    flat = answers["3-08"].temperatures.reshape(4, 3)
    assert 10 < flat.min() and flat.max() < 100 and (np.diff(flat, axis=0) < 0).all()
    assert answers["3-36"].temperatures.argmin() == 0
    bar = answers["3-37"].temperatures[2:]
    assert_allclose(bar, bar[::-1])
    assert_allclose(bar, 30, atol=1)
    lower, upper = answers["3-45"].temperatures.reshape(2, 5)
    assert list(upper > lower) == [False, False, True, True, True]
    assert answers["3-15"].temperatures[:4].max() < 43
    up_the_leg = answers["3-40"].temperatures[[0, 3, 4]]
    assert (np.diff(up_the_leg) < 0).all() and round(up_the_leg[1]) == 193


def test_what_the_pictures_of_sloping_sides_show(answers):
    lid = answers["3-20"].temperatures.reshape(3, 2)
    assert 10 < lid.min() and lid.max() < 30
    assert (np.diff(abs(lid - [50 / 3, 70 / 3]), axis=0) < 0).all()
    steps = abs(np.diff(answers["3-31"].temperatures.reshape(2, 3)))
    assert (steps[:, 0] < steps[:, 1]).all()
    assert answers["3-27"].temperatures[3] > 100
    assert_allclose(answers["3-21"].temperatures, np.repeat([80, 60], 2))
    assert_allclose(answers["3-24"].temperatures, np.repeat([80, 60], 4))
    assert_allclose(np.subtract(*answers["3-29"].temperatures.reshape(2, 4)), 20)
    rising = answers["3-44"].temperatures.reshape(2, 3)
    assert (np.diff(rising, axis=0) > 0).all() and (np.diff(rising, axis=1) > 0).all()


def test_the_left_side_has_little_say_against_the_flow(answers):
    names = answers["3-33"]
    moved = abs(names.temperatures_2.reshape(2, 4)[:, 1:] - names.temperatures.reshape(2, 3))
    assert round(moved[:, 0].max(), 1) == 2.2 and moved[:, 1:].max() < 0.2


@pytest.mark.parametrize(("nine", "five", "bound"), [("3-39", "3-46", 0.6), ("3-35", "3-34", 3)])
def test_nine_points_stay_near_five(nine, five, bound, answers):
    assert abs(answers[nine].temperatures - answers[five].temperatures).max() < bound


def test_the_other_rule_for_a_ghost_moves_the_right_wall(answers):
    A = np.array(matrix(answers, "3-29"), float)
    moved = np.linalg.solve(A, [20, 0, 0, -40] * 2)
    assert list(moved[[3, 7]].round()) == [3, 3]


def test_the_three_closures(answers):
    names = answers["3-26"]
    centred = names.temperatures_3[[1, 2, 4, 5]]
    assert abs(names.temperatures_2 - centred).max() < 0.5
    assert round(abs(names.temperatures - centred).max(), 1) == 2


def test_the_program(solution, answers):
    assert_allclose(solution.lid[1:-1, 1:].T.ravel(), answers["3-20"].temperatures)
    assert_allclose(solution.found, solution.field, atol=1e-11)
    heated = solution.heated
    assert np.unravel_index(heated.argmax(), heated.shape) == (15, 20) and heated.max() < 80
