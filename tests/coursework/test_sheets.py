"""From worked solutions to a sheet, and from a filled-in sheet to its marks."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.preprocessors import Execute
from nbgrader.utils import determine_grade, is_grade

from heatlib.coursework._sheets import master, sheet
from heatlib.exercises import Exercise, Numbers, Program

SOLUTIONS = Path(__file__).resolve().parents[2] / "notebooks" / "solutions"

ROD = Exercise("text-3.1", lambda: [Numbers("T", 1), Program("f", abs, {"one": (1,)})])


def solutions(heading="## text-3.1 · A rod ⌨", call='check("text-3.1", T=T, f=solve)'):
    return new_notebook(
        cells=[
            new_markdown_cell("# 06 · Rods: solutions\n\nSECRET"),
            new_markdown_cell(heading, metadata={"tags": ["statement"]}),
            new_markdown_cell("SECRET"),
            new_code_cell('def solve(T, steps=1):\n    """March."""\n    return SECRET'),
            new_code_cell("T = SECRET"),
            new_code_cell(call, metadata={"tags": ["check", "points-3"]}),
            new_markdown_cell("SECRET"),
            new_code_cell("AFTERWARDS"),
        ]
    )


def test_a_sheet_has_a_locked_statement_blanks_and_a_locked_check():
    blank = sheet(solutions(), "06_rods.ipynb", lambda name: ROD)
    assert "AFTERWARDS" not in nbformat.writes(master(solutions(), "06_rods.ipynb", lambda _: ROD))
    assert "SECRET" not in nbformat.writes(blank)
    title, statement, answer, check = blank.cells
    assert title.source.startswith("# 06 · Rods: exercises")
    assert (
        'T = ...  # a number\n\n\ndef solve(T, steps=1):\n    """March."""\n    return ...'
        in answer.source
    )
    assert statement.metadata.editable is check.metadata.editable is False
    assert answer.metadata.nbgrader.solution and "editable" not in answer.metadata
    assert check.metadata.nbgrader.points == 3


@pytest.mark.parametrize(
    "fault",
    [
        {"heading": "## text-3.1 · Neither paper nor computer"},
        {"call": 'check("3-01", T=T)'},
        {"call": 'check("text-3.1", T=42)'},
        {"call": 'T = 42\ncheck("text-3.1", T=T)'},
    ],
)
def test_a_malformed_solution_is_refused(fault):
    with pytest.raises(ValueError, match="text-3.1"):
        sheet(solutions(**fault), "06_rods.ipynb")


def test_nbgrader_marks_each_exercise_on_its_own(monkeypatch):
    name = "03_separation_of_variables.ipynb"
    worked = nbformat.read(SOLUTIONS / name, as_version=4)
    right = {cell.id: cell.source for cell in master(worked, name).cells}
    answers = {  # 2-03 is left blank.
        "answer-2-01": "1 / 0",
        "answer-2-02": right["answer-2-02"] + "\nB = 2 * B",
        "answer-2-04": right["answer-2-04"],
    }
    submission = sheet(worked, name)
    for cell in submission.cells:
        cell.source = answers.get(cell.id, cell.source)
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    Execute(timeout=300).preprocess(submission, {})
    assert [determine_grade(cell)[0] for cell in submission.cells if is_grade(cell)] == [0, 0, 0, 1]
