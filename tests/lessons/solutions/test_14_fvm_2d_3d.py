"""The claims of the solutions to sheet 14, beyond what `check` confirms on the page."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from numpy.testing import assert_allclose

from heatlib.exercises import as_matrices

PAGE = Path(__file__).resolve().parents[3] / "notebooks" / "solutions" / "14_fvm_2d_3d.ipynb"


def typeset(name):
    """All the Markdown of one exercise."""
    cells = nbformat.read(PAGE, as_version=4).cells
    text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return text.split(f"## {name} ·")[1].split("\n## ")[0].replace("−", "-")


def typeset_system(name):
    blocks = re.findall(r"begin\{pmatrix\}(.*?)\\end", typeset(name), re.DOTALL)
    A, _, b = ([row.split("&") for row in block.split(r"\\")] for block in blocks)
    return np.array(A, float), np.array(b, float).ravel()


def balances(k, Ny, dy, held, T_wall, heated, S=0, joint=None):
    """A and b of a plate four cells wide, face by face. `k` is by column."""
    d, dx = 0.02, 0.4
    A, b = np.zeros((4 * Ny, 4 * Ny)), np.full(4 * Ny, -S * d * dx * dy)
    for j, i in np.ndindex(Ny, 4):
        P = i + 4 * j
        for side, di, dj in [("W", -1, 0), ("E", 1, 0), ("S", 0, -1), ("N", 0, 1)]:
            area, distance = (d * dy, dx) if di else (d * dx, dy)
            if 0 <= i + di < 4 and 0 <= j + dj < Ny:
                mean = 2 / (1 / k[i] + 1 / k[i + di])
                if joint and k[i] != k[i + di]:
                    mean = joint
                A[P, P + di + 4 * dj] += mean * area / distance
                A[P, P] -= mean * area / distance
            elif side in held:
                A[P, P] -= 2 * k[i] * area / distance
                b[P] -= 2 * k[i] * area / distance * T_wall
            elif side in heated:
                b[P] -= 1e5 * area
    return A, b


METALS = [500, 500, 200, 200]
PLATES = {
    "4-03": ([500] * 4, 4, 0.4, "WN", 100, "ES"),
    "4-04": (METALS, 5, 0.2, "W", 40, "N"),
    "4-05": (METALS, 5, 0.2, "E", 40, "N"),
    "4-06": ([500] * 4, 5, 0.2, "E", 40, "N", 5000),
}
ASKED = {"4-03": 9, "4-04": 12, "4-05": 12, "4-06": 9}


def solved(name, **options):
    return np.linalg.solve(*balances(*PLATES[name], **options))


@pytest.mark.parametrize("name", PLATES)
def test_the_typeset_table(name):
    A, b = balances(*PLATES[name])
    rows = re.findall(r"^\| (\d+) \|(.*)\|$", typeset(name), re.MULTILINE)
    assert len(rows) == ASKED[name]
    for cell, row in rows:
        P = int(cell) - 1
        a_nb = [A[P, n] if 0 <= n < len(b) else 0 for n in (P - 1, P + 1, P - 4, P + 4)]
        expected = [*a_nb, A[P].sum(), -b[P], -A[P, P]]
        assert_allclose(np.array(row.split("|"), float), expected, rtol=0, atol=5e-4)


@pytest.mark.parametrize("name", PLATES)
def test_the_typeset_equations(name):
    A, b = balances(*PLATES[name])
    term = r"([\d.]+)(?:\\,T_\{?(\d+)\}?)?"
    lines = re.findall(rf"^{term} &= (.*?)(?:, \\\\| \.)$", typeset(name), re.MULTILINE)
    assert len(lines) == ASKED[name]
    for a_P, cell, right in lines:
        P, row = int(cell) - 1, np.zeros(len(b) + 1)
        row[P] = -float(a_P)
        for weight, neighbour in re.findall(term, right):
            row[int(neighbour or 0) - 1] = float(weight)
        assert_allclose(row, [*A[P], -b[P]], rtol=0, atol=5e-4)


def test_the_plates_that_are_shown_are_those_of_the_tables(solution):
    shown = [solution.T_square, solution.T_west, solution.T_east, solution.T_releasing]
    for name, temperatures in zip(PLATES, shown, strict=True):
        assert_allclose(temperatures, solved(name))


def test_the_square_is_its_own_mirror_image():
    field = solved("4-03").reshape(4, 4)
    assert_allclose(field, field[::-1, ::-1].T)
    assert field.argmax() + 1 == 4


@pytest.mark.parametrize(("name", "first", "mean"), [("4-04", 0, 104), ("4-05", 3, 200)])
def test_the_arithmetic_mean(name, first, mean):
    A, _ = balances(*PLATES[name], joint=350)
    assert_allclose(A[1, 2], 3.5)
    assert_allclose(-A.diagonal()[[1, 2, 5, 6, 17, 18]], [28.5, 13.5, 48.5, 21.5, 28.5, 13.5])
    assert_allclose(solved(name, joint=350)[first::4].mean(), mean)


def test_the_poor_conductor_at_the_exit():
    assert round(solved("4-05").max() - solved("4-04").max()) == 131


def test_the_source_warms_every_row_alike(solution):
    gain = solution.gain.reshape(5, 4)
    assert_allclose(gain, np.tile(gain[0], (5, 1)))
    assert round(gain.max()) == 13


def test_six_equations_give_the_whole_sheet(solution):
    names, (A, b) = solution.after("From six equations"), typeset_system("4-07")
    typed_A, typed_b = (np.array(block, float) for block in as_matrices(names.equations_2))
    assert_allclose(A, -typed_A)
    assert_allclose(b, -typed_b.ravel())
    quarter = np.linalg.solve(A, b).reshape(2, 3)
    assert_allclose(quarter[[0, 1, 1, 0]][:, [0, 1, 2, 1, 0]], names.field)
    assert_allclose(names.leaving, 1200)


def test_the_column(solution):
    half_cell, film = 0.25 / 100, 1 / 10
    UA = 0.005 / (half_cell + film)
    assert_allclose([film / half_cell, UA], [40, 0.048780], rtol=2e-5)
    A, b = typeset_system("4-12")
    assert_allclose([A[0, 0], b[0]], [-4 - UA, -1000 - 300 * UA], rtol=2e-7)
    T = np.linalg.solve(A, b)
    assert_allclose(T, [496.58, 496.58, 499.32, 499.32], rtol=0, atol=0.005)
    assert_allclose(T[0], 1414.634 / 2.84878)
    assert 500 - T.min() < 4
    loss = 2 * UA * (T[0] - 300)
    assert_allclose(np.dot([2, 2, 4, 4], 500 - T), loss, rtol=1e-4)
    assert round(loss, 1) == 19.2 and round(4 * 3.42 + 8 * 0.68, 1) == 19.1


def test_four_cells_get_the_loss_but_miss_the_cold_spot(solution):
    fine = solution.fvm.steady(solution.column, 80)
    assert_allclose([solution.Q_air, solution.Q_fine], -fine.heat_flow("bottom"), rtol=0.02)
    assert round(500 - fine.at(0.5, 0)) == 7
