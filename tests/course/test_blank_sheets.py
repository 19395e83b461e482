"""Each sheet as a student gets it: up to date, with its drawings, and safe to fill in any order."""

import ast
import io
import random
import re
import symtable
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from PIL import Image

from heatlib.course import exercises_of, lessons
from heatlib.coursework._pictures import FOLDER, LINK, png
from heatlib.coursework._sheets import IN_WORDS, role, sections, sheet
from heatlib.exercises import CheckFailed, Result

NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"

each_lesson = pytest.mark.parametrize("lesson", lessons(), ids="lesson_{}".format)
pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")


def path_of(lesson, folder):
    (path,) = NOTEBOOKS.glob(f"{folder}/{lesson}_*.ipynb")
    return path


def read(lesson, folder):
    return nbformat.read(path_of(lesson, folder), as_version=4)


def code(cells, wanted):
    return [cell.source for cell in cells if cell.cell_type == "code" and role(cell) == wanted]


@pytest.fixture(autouse=True)
def own_style():
    with plt.rc_context():
        yield


@each_lesson
def test_the_sheet_is_up_to_date(lesson):
    fresh = sheet(read(lesson, "solutions"), path_of(lesson, "solutions").name)
    assert read(lesson, "exercises") == fresh, "Run make notebooks"


@each_lesson
def test_nothing_leaks_into_the_sheet(lesson):
    solutions, blank = read(lesson, "solutions"), read(lesson, "exercises")
    public = [cell.source for cell in solutions.cells if role(cell) != "working"]
    for cell in blank.cells[1:]:
        assert not cell.get("outputs") and not cell.get("attachments")
        assert "**Solution" not in cell.source
        if not cell.id.startswith("answer-"):
            assert cell.source in [*public, IN_WORDS]
            continue
        for line in ast.parse(cell.source).body:
            if isinstance(line, ast.FunctionDef):
                assert len(line.body) == 1 + bool(ast.get_docstring(line))
                line = line.body[-1]
            assert line.value.value is ...


@each_lesson
def test_each_statement_shows_its_drawing_before_anything_is_run(lesson):
    statements = {section.id: section.cells[0] for section in sections(read(lesson, "solutions"))}
    for exercise in exercises_of(lesson):
        name = f"{exercise.id}.png"
        assert LINK.findall(statements[exercise.id].source) == [name] * bool(exercise.figure)
        if exercise.figure:
            stored, fresh = NOTEBOOKS / FOLDER / name, io.BytesIO(png(exercise))
            assert Image.open(stored).size == Image.open(fresh).size, "Run make notebooks"


def test_every_drawing_belongs_to_an_exercise():
    drawn = {e.id for lesson in lessons() for e in exercises_of(lesson) if e.figure}
    assert {path.stem for path in (NOTEBOOKS / FOLDER).iterdir()} == drawn


def names_bound(sources):
    """The global names that these cells set or import."""
    symbols = symtable.symtable("\n".join(sources), "sheet", "exec").get_symbols()
    return {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}


@each_lesson
def test_no_answer_overwrites_a_given_name(lesson):
    cells = read(lesson, "solutions").cells
    given = names_bound(code(cells, "given"))
    for section in sections(read(lesson, "solutions")):
        assert not given & names_bound(code(section.cells, "working")), section.id


@each_lesson
def test_a_solution_imports_no_tool_that_the_sheet_lacks(lesson):
    for section in sections(read(lesson, "solutions")):
        answer = "\n".join(code(section.cells, "working"))
        assert not re.search(r"^\s*(from \S+ )?import ", answer, re.MULTILINE), section.id


def run(cells, namespace):
    """Run code cells as a kernel would, and yield the verdicts that they show."""
    for cell in cells:
        if cell.cell_type == "code":
            is_check = cell.metadata.nbgrader.grade
            value = (eval if is_check else exec)(cell.source, namespace)
            plt.close("all")
            if is_check:
                yield value


@each_lesson
def test_the_blank_sheet_runs_and_then_takes_the_right_answers_in_any_order(lesson):
    namespace, found = {}, sections(read(lesson, "solutions"))
    blanks = list(run(read(lesson, "exercises").cells, namespace))
    assert [repr(result) for result in blanks] == [
        f"Exercise {section.id}: not answered yet." for section in found
    ]
    shuffled = random.Random(lesson).sample(found, len(found))
    for section in [*reversed(found), *shuffled]:
        exec("\n".join(code(section.cells, "working")), namespace)
        result = eval(section.cells[-1].source, namespace)
        assert result.complete, result


@each_lesson
def test_each_blank_exercise_runs_alone_and_is_not_answered_yet(lesson, monkeypatch):
    """So a crash in one exercise cannot cost the marks of another."""
    cells = read(lesson, "exercises").cells
    starts = [n for n, cell in enumerate(cells) if cell.id.startswith("statement-")]
    found = sections(read(lesson, "solutions"))
    for start, stop, section in zip(starts, [*starts[1:], None], found, strict=True):
        namespace = {}
        (result,) = run(cells[: starts[0]] + cells[start:stop], namespace)
        assert isinstance(result, Result) and repr(result).endswith(": not answered yet.")
        assert "hint" in namespace
        with monkeypatch.context() as marking, pytest.raises(CheckFailed):
            marking.setenv("HEATLIB_STRICT", "1")
            eval(section.cells[-1].source, namespace)
        exec("\n".join(code(section.cells, "working")), namespace)  # It needs no other exercise.
