"""The skeleton passes as it stands, and its checks can fail."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from heatlib import _workbook

SKELETON = Path(__file__).resolve().parents[3] / "notebooks" / "project" / "report.ipynb"
CELLS = nbformat.read(SKELETON, as_version=4).cells


def test_the_stand_in_lags_its_mean_and_cannot_be_decided(report):
    assert round(report.q * report.L / (6 * report.best["k"])) == 4
    assert report.least < report.T_limit < report.most


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("Flux(q)", "Flux(q / 2)", "does not add up"),
        ("Convection(h, T_inf)", "Convection(2 * h, T_inf)", "hand estimate"),
        ("solve(**settings).at(L)", "solve(**settings).values[-1]", "exact solution"),
        ("solve(**settings).at(L)", "solve(**settings).at(L) - 0.005", "second order"),
        ("def solve(N=8", "def solve(N=4", "too coarse"),
    ],
)
def test_a_planted_fault_fails_a_check(run_cells, right, wrong, complaint):
    sources = [cell.source for cell in CELLS if cell.cell_type == "code"]
    assert sum(source.count(right) for source in sources) == 1
    with pytest.raises(AssertionError, match=complaint):
        run_cells([source.replace(right, wrong) for source in sources])


def test_the_command_on_the_page_passes_in_a_students_folder(tmp_path):
    _workbook.lay_out(_workbook.packaged(), tmp_path)
    (tmp_path / "project" / "report.ipynb").rename(tmp_path / "project" / "my_report.ipynb")
    (command,) = re.findall(r"```sh\npython (.+)\n```", "\n".join(cell.source for cell in CELLS))
    done = subprocess.run(
        [sys.executable, *shlex.split(command)],
        cwd=tmp_path,
        env=os.environ | {"PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    assert "passed" in done.stdout.splitlines()[-1]
