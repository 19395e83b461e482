"""`heatlib check` on the workbook's sheets. test_awkward.py holds it against `grade`."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from heatlib.coursework._sheets import master

NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"
NAME = "02_classification.ipynb"
SHEET = NOTEBOOKS / "exercises" / NAME
WORKED = master(nbformat.read(NOTEBOOKS / "solutions" / NAME, as_version=4), NAME)
RIGHT = {cell.id: cell.source for cell in WORKED.cells if cell.id.startswith("answer-")}
WRONG = {"answer-1-02": "discriminants = [0, -4, 0, 25]\nkinds = ['parabolic'] * 4"}


def test_a_right_sheet_passes_whatever_it_prints_or_has_around_it_and_is_left_alone(
    heatlib, fill, snapshot, tmp_path, monkeypatch
):
    talk = "for line in range(10_000):\n    print(line, flush=True)"
    trial = f'check("1-02", kinds=...)\n{talk}\n{RIGHT["answer-1-02"]}'
    sheet = fill(SHEET, tmp_path / "mon été [1]" / "mine.ipynb", RIGHT | {"answer-1-02": trial})
    (sheet.parent / "conftest.py").write_text("raise SystemExit")
    monkeypatch.setenv("PYTEST_ADDOPTS", "--collect-only")
    before = snapshot(tmp_path)
    text = heatlib("check", sheet)
    assert "ok    1-01: all right." in text and "2 of 2 exercises right." in text
    assert snapshot(tmp_path) == before


def test_a_wrong_and_a_missing_answer_fail_and_each_sheet_is_reported(heatlib, fill, tmp_path):
    (tmp_path / "notes.ipynb").write_text("my notes")
    nbformat.write(new_notebook(), tmp_path / "other.ipynb")
    sheet = fill(SHEET, tmp_path / "a.ipynb", WRONG)
    text = heatlib("check", "notes.ipynb", "gone.ipynb", "other.ipynb", sheet, status=1)
    for words in [
        "notes.ipynb is not a notebook",
        "gone.ipynb is not a file",
        "other.ipynb is not an exercise sheet",
        "FAIL  1-01: not answered yet.",
        "FAIL  1-02: not right yet.",
        "✗ discriminants: Look again at item 4.",
    ]:
        assert words in text


def test_a_deleted_exercise_fails_also_without_the_metadata(heatlib, fill, tmp_path):
    gone = dict.fromkeys(["statement-1-02", "answer-1-02", "check-1-02"])
    sheet = fill(SHEET, tmp_path / "a.ipynb", RIGHT | gone, lambda nb: nb.metadata.clear())
    text = heatlib("check", sheet, status=1)
    assert "ok    1-01" in text and "FAIL  1-02: not answered yet." in text
    assert "The check of 1-02 was changed or deleted" in text


@pytest.mark.parametrize(("count", "right"), [(1, 2), (4, 1)])
def test_a_cell_that_kills_its_kernel_is_named_and_the_rest_is_tried(
    heatlib, fill, tmp_path, count, right
):
    place = [cell.id for cell in WORKED.cells].index("check-1-01") + 1

    def add(notebook):
        notebook.cells[place:place] = [new_code_cell("import os\nos._exit(1)")] * count

    text = heatlib("check", fill(SHEET, tmp_path / "a.ipynb", RIGHT, add), status=1)
    assert f"FAIL  cell {place + 1} from the top: the kernel died" in text
    assert f"{right} of 2 exercises right, and the sheet does not run cleanly" in text
    assert ("1-02: its check could not finish: NotRun" in text) == (count == 4)
