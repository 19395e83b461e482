"""The claims of the solutions to sheet 15, beyond what `check` confirms on the page."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from heatlib.exercises import as_matrices

SOLUTIONS = Path(__file__).resolve().parents[3] / "notebooks" / "solutions"
CENTRES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
FALLING = 1 - np.expm1(CENTRES) / np.expm1(1)  # the exact profile from 1 to 0, at Pe_L = 1
CHANNELS = ["4-09", "4-14", "4-10", "4-11"]


def typeset(name):
    """All the Markdown of one exercise."""
    cells = nbformat.read(SOLUTIONS / "15_convection_diffusion.ipynb", as_version=4).cells
    text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return text.split(f"## {name} ·")[1].split("\n## ")[0].replace("−", "-")


def typeset_system(name):
    blocks = re.findall(r"begin\{pmatrix\}(.*?)\\end", typeset(name), re.DOTALL)
    A, _, b = ([row.split("&") for row in block.split(r"\\")] for block in blocks)
    return np.array(A, float), np.array(b, float).ravel()


def solved(name):
    return np.linalg.solve(*typeset_system(name))


def test_the_balance_of_a_cell_gives_the_coefficients(solution):
    west, own, east = sp.symbols("phi_W phi_P phi_E")
    entering = solution.F_w * (west + own) / 2 - solution.D_w * (own - west)
    leaving = solution.F_e * (own + east) / 2 - solution.D_e * (east - own)
    gathered = solution.a_W * west + solution.a_E * east - solution.a_P * own
    assert sp.expand(entering - leaving - gathered) == 0


def test_the_central_value_leaves_along_the_tangent(solution):
    Pe = sp.Symbol("Pe")
    true = 20 + 60 * (sp.exp(Pe) - 1) / (sp.exp(2 * Pe) - 1)  # midway along two cells
    Pe_values = solution.Pe_values
    assert_allclose(solution.phi_true[1:], sp.lambdify(Pe, true)(Pe_values[1:]))
    assert sp.series(true, Pe, 0, 2).removeO() == 50 - 15 * Pe
    assert_allclose(solution.phi_central, 50 - 15 * Pe_values, atol=1e-12)
    assert 20 < true.subs(Pe, 6) < 20.2


@pytest.mark.parametrize("name", CHANNELS)
def test_the_typeset_matrix_and_table_are_those_of_the_equations(solution, name):
    A, b = typeset_system(name)
    typed = as_matrices(solution.after(f'check("{name}"').equations)
    assert_allclose(np.column_stack([A, b]), -np.hstack(typed).astype(float))
    covered = []
    for cells, row in re.findall(r"^\| ([\d, ]+) \|(.*)\|$", typeset(name), re.MULTILINE):
        for P in np.array(cells.split(","), int) - 1:
            a_W, _, a_E = np.pad(A[P], 1)[P : P + 3]
            expected = [a_W, a_E, A[P].sum(), -b[P], -A[P, P]]
            assert_allclose(np.array(row.split("|"), float), expected, atol=1e-12)
            covered.append(P)
    assert covered == list(range(len(b)))


@pytest.mark.parametrize("name", CHANNELS)
def test_the_boxed_values_are_rightly_rounded(name):
    A, b = typeset_system(name)
    boxes = re.findall(r"boxed\{\\boldsymbol\{\\phi\} = \((.*)\)\}", typeset(name))
    sides = [b, b - [0, 0.2, 0]] if len(b) == 3 else [b]
    for box, side in zip(boxes, sides, strict=True):
        rounded = [float(f"{value:.4g}") for value in np.linalg.solve(A, side)]
        assert list(map(float, box.split(",\\"))) == rounded


@pytest.mark.parametrize("name", ["4-09", "4-14"])
def test_the_way_down(name):
    (A, b), text = typeset_system(name), typeset(name)
    factor = constant = 0
    for P in range(5):
        a_W, diagonal, a_E = np.pad(A[P], 1)[P : P + 3]
        pivot, right = -diagonal - a_W * factor, a_W * constant - b[P]
        factor, constant = a_E / pivot, right / pivot
        if P < 4:
            assert rf"\phi_{P + 1} &= {factor:.5f}\,\phi_{P + 2} + {constant:.5f}" in text
    assert rf"{pivot:.5f}\,\phi_5 = {right:.5f}" in text


def test_the_central_scheme_on_five_cells():
    phi = solved("4-09")
    assert_allclose([2.2 - phi[0], phi[4] - 0.9], 0.258, rtol=0, atol=5e-4)
    assert abs(phi - (1 + FALLING)).max() < 0.01
    assert (np.diff(phi) < 0).all() and (phi > 2 - CENTRES).all()


def test_the_upwind_scheme_on_five_cells():
    phi = solved("4-14")
    assert_allclose([1.1 - phi[0], 1.1 * phi[4]], 0.1663, rtol=0, atol=5e-5)
    assert abs(phi - FALLING).max() < 0.01
    assert ((1 - CENTRES < phi) & (phi < FALLING))[:4].all()


def test_the_printed_outlet():
    A, b = typeset_system("4-14")
    A[4, 4] = -1.5
    last = np.linalg.solve(A, b)[4]
    assert round(last, 4) == 0.1652 and round(last / FALLING[4], 2) == 1.1
    assert abs(solved("4-14")[4] / FALLING[4] - 1) < 0.01


def test_more_than_half_of_the_release_diffuses_back(solution):
    A, b = typeset_system("4-10")
    phi = np.linalg.solve(A, b - [0, 0.2, 0])
    assert_allclose([0.2 * (phi[2] - 1), 0.8 * (phi[0] - 1)], [0.093, 0.107], rtol=0, atol=5e-4)
    # Of what is released at x, the share 1 − exp(−F·x/Γ) reaches the outlet.
    outlet = 2 - 2 * (np.exp(-0.5) - np.exp(-1))
    assert_allclose(solution.fine_eastward[200:], outlet, rtol=1e-4)
    assert round(outlet - phi[2], 2) == 0.06


def test_the_reversed_flow_is_a_mirror_image(solution):
    assert_allclose(typeset_system("4-11")[0], typeset_system("4-10")[0][::-1, ::-1])
    assert_allclose(solution.fine_westward, solution.fine_eastward[::-1])


def test_the_program(solution):
    for Pe_L, values in solution.computed.items():
        assert abs(values - np.expm1(Pe_L * solution.centres) / np.expm1(Pe_L)).max() < 0.01
    assert_allclose(solution.fast, [3.8, 4, 4.7, 4.94, 5])
