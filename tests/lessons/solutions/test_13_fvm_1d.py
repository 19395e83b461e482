"""The claims of the solutions to sheet 13, beyond what `check` confirms on the page."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from numpy.testing import assert_allclose

from heatlib.exercises import as_matrices

PAGE = Path(__file__).resolve().parents[3] / "notebooks" / "solutions" / "13_fvm_1d.ipynb"
HELD, HEATED, STEPPED = "Q = 2667", "T_face = 57.5", "equations_2.append"


def typeset_systems():
    """The A and b of each system in the prose, in order."""
    cells = nbformat.read(PAGE, as_version=4).cells
    prose = "".join(cell.source for cell in cells).replace(r"\,", "")
    blocks = re.findall(r"\\begin{pmatrix}(.*?)\\end{pmatrix}", prose, re.DOTALL)
    rows = [[row.split("&") for row in block.split(r"\\")] for block in blocks]
    return [(np.array(A, float), np.array(b, float)) for A, b in zip(rows[::3], rows[2::3])]


@pytest.mark.parametrize(
    ("number", "cell", "suffix"),
    [(0, HELD, ""), (1, HEATED, ""), (2, STEPPED, ""), (3, STEPPED, "_2")],
)
def test_each_typeset_system_is_that_of_the_equations(solution, number, cell, suffix):
    names, (A, b) = vars(solution.after(cell)), typeset_systems()[number]
    matrix, known = as_matrices(names[f"equations{suffix}"])
    assert matrix.tolist() == A.astype(int).tolist() and known.tolist() == b.astype(int).tolist()
    assert_allclose(np.linalg.solve(A, b).ravel(), names[f"temperatures{suffix}"], rtol=3e-4)


@pytest.mark.parametrize("number", range(4))
def test_each_table_of_coefficients_gives_its_typeset_system(number):
    prose = "\n\n".join(cell.source for cell in nbformat.read(PAGE, as_version=4).cells)
    table = re.findall(r"\| Cell \|.*\n.*\n((?:\|.*\n)+)", prose)[number]
    A, b = typeset_systems()[number]
    beside = np.pad(A, ((0, 0), (1, 1)))
    seen = []
    for line in table.replace("−", "-").replace(" ", "").splitlines():
        cells, *row = line.strip("|").split("|")
        a_W, a_E, S_P, S_u, a_P = map(float, row)
        assert a_P == a_W + a_E - S_P
        for P in map(int, cells.split(",")):
            assert [*beside[P - 1, P - 1 : P + 2], b[P - 1, 0]] == [a_W, -a_P, a_E, -S_u]
            seen.append(P)
    assert seen == list(range(1, len(b) + 1))


def test_the_held_bar_is_exact(solution):
    names = solution.after(HELD)
    exact = 10 + 40 * np.array([0.025, 0.075, 0.125]) / 0.15
    assert_allclose(names.temperatures, exact, rtol=0, atol=0.005)
    assert_allclose([(exact[1] + 20) / 3, (exact[1] + 100) / 3], exact[[0, 2]])
    flows = [400 * (exact[0] - 10), 400 * (50 - exact[2]), 1000 * 0.01 * 40 / 0.15]
    assert_allclose(flows, names.Q, rtol=0, atol=0.5)


def test_the_heated_bar_is_exact(solution):
    names = solution.after(HEATED)
    exact = 50 + 50e3 * (0.15 - np.array([0, 0.025, 0.075, 0.125])) / 1000
    assert_allclose([names.T_face, *names.temperatures], exact)


def test_the_two_pieces_are_resistances_in_series(solution):
    faces = np.array([10, 5, 5, 5, 20, 20, 20, 40])
    left, right = 0.7 / (100 * 0.01), 0.7 / (200 * 0.02)
    assert_allclose([left, right, left + right, (1 / faces).sum()], [0.7, 0.175, 0.875, 0.875])
    Q = 300 / (left + right)
    assert_allclose(
        Q / np.array([1, 10, 5, 20, 40]), [342.86, 34.29, 68.57, 17.14, 8.57], atol=5e-3
    )
    assert_allclose(300 + Q * left, 540)
    exact = np.interp(0.1 + 0.2 * np.arange(7), [0, 0.7, 1.4], [300, 540, 600])
    assert_allclose(solution.after(STEPPED).temperatures, exact, rtol=0, atol=0.05)


def test_the_floor_passes_its_two_tests(solution):
    in_series = 12 / (1 / 10 + 0.06 / 1.2 + 0.08 / 0.04 + 1 / 6)
    assert_allclose(solution.Q_off, [in_series, -in_series])
    assert_allclose(sum(solution.Q_on), -2000 * 0.04)


def test_what_the_picture_of_the_floor_shows(solution):
    assert -solution.Q_on[0] > 0.8 * 80
    fine = solution.T_fine
    assert fine[60] - fine[-1] > 0.9 * (fine.max() - 8)
    assert_allclose(solution.T_on, np.interp([0.01, 0.04, 0.1], solution.depth, fine), atol=0.4)
