"""What every exercise must have: hints, a tested key, a worked solution and a blank sheet."""

import ast
import re
import runpy
from itertools import takewhile
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

from heatlib.course import exercises_of, lessons
from heatlib.coursework._sheets import role, sections, sheet
from heatlib.exercises import CheckFailed, Result
from heatlib.exercises._lookup import find

HERE = Path(__file__).resolve().parent
NOTEBOOKS = HERE.parent.parent / "notebooks"
COURSE = {1: 2, 2: 4, 3: 47, 4: 14}  # the number of exercises in each chapter

each_lesson = pytest.mark.parametrize("lesson", lessons(), ids="lesson_{}".format)


def path_of(lesson, folder):
    (path,) = NOTEBOOKS.glob(f"{folder}/{lesson}_*.ipynb")
    return path


def read(lesson, folder):
    return nbformat.read(path_of(lesson, folder), as_version=4)


def ids(lesson):
    return [exercise.id for exercise in exercises_of(lesson)]


def test_all_67_exercises_of_the_course_exist():
    wanted = {f"{chapter}-{n:02}" for chapter, last in COURSE.items() for n in range(1, last + 1)}
    assert len(wanted) == 67
    assert sorted(wanted - {name for lesson in lessons() for name in ids(lesson)}) == []


def test_every_lesson_has_exercises():
    assert lessons() == [f"{n:02}" for n in range(1, 17)]
    for folder in ("solutions", "exercises"):
        names = sorted(path.name for path in NOTEBOOKS.glob(f"{folder}/*.ipynb"))
        assert names == [path_of(lesson, ".").name for lesson in lessons()]


@each_lesson
def test_each_has_its_own_id_and_hints(lesson):
    assert len(exercises_of(lesson)) >= 2
    for exercise in exercises_of(lesson):
        assert re.fullmatch(rf"[1-4]-\d\d|L{lesson}-\d+|text-[\w.-]+", exercise.id)
        assert find(exercise.id) is exercise, f"{exercise.id} is registered twice"
        assert len(set(exercise.hints)) >= 2 and not isinstance(exercise.hints, str), exercise.id


@each_lesson
def test_each_key_is_tested_with_a_right_and_a_wrong_answer(lesson):
    module = runpy.run_path(str(HERE / f"test_keys_{lesson}.py"))
    assert sorted(module["RIGHT"]) == sorted(module["WRONG"]) == sorted(ids(lesson))
    held = []
    (parameters,) = module["test_key"].pytestmark
    for name in parameters.args[1]:
        module["test_key"](name, lambda name, right, wrongs: held.append(name))
    assert sorted(held) == sorted(ids(lesson))


@each_lesson
def test_each_is_worked_once_and_passes_in_all_its_parts(lesson):
    found = sections(read(lesson, "solutions"))  # It insists on a heading marked ✍ or ⌨.
    assert sorted(section.id for section in found) == sorted(ids(lesson))
    for section in found:
        exercise = find(section.id)
        assert sorted(section.variables) == sorted(exercise.parts), section.id
        (verdict,) = section.cells[-1].outputs
        assert verdict.data["text/plain"].startswith(f"Exercise {section.id}: all right."), verdict
        working = {cell.cell_type for cell in section.cells if role(cell) == "working"}
        assert working == {"markdown", "code"}, f"{section.id} needs reasoning and steps"
        given = "\n".join(cell.source for cell in section.cells if role(cell) == "given")
        assert (f'draw("{section.id}"' in given) == (exercise.figure is not None), section.id


@each_lesson
def test_the_sheet_is_up_to_date(lesson):
    fresh = sheet(read(lesson, "solutions"), path_of(lesson, "solutions").name)
    assert read(lesson, "exercises") == fresh, "Run python scripts/make_sheets.py"


@each_lesson
def test_nothing_leaks_into_the_sheet(lesson):
    solutions, blank = read(lesson, "solutions"), read(lesson, "exercises")
    public = [cell.source for cell in solutions.cells if role(cell) != "working"]
    for cell in blank.cells[1:]:
        assert not cell.get("outputs") and not cell.get("attachments")
        assert "**Solution" not in cell.source
        if not cell.metadata.nbgrader.solution:
            assert cell.source in public
            continue
        for line in ast.parse(cell.source).body:
            if isinstance(line, ast.FunctionDef):
                assert len(line.body) == 1 + bool(ast.get_docstring(line))
                line = line.body[-1]
            assert line.value.value is ...


@each_lesson
def test_no_blank_overwrites_a_name_that_all_the_exercises_share(lesson):
    cells, shared = read(lesson, "exercises").cells, {}
    with plt.rc_context():
        list(run(takewhile(lambda cell: not cell.id.startswith("statement-"), cells), shared))
    for section in sections(read(lesson, "solutions")):
        assert not shared.keys() & set(section.variables.values()), section.id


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
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_each_blank_exercise_runs_alone_and_is_not_answered_yet(lesson, monkeypatch):
    """So a crash in one exercise cannot cost the marks of another."""
    cells = read(lesson, "exercises").cells
    starts = [n for n, cell in enumerate(cells) if cell.id.startswith("statement-")]
    assert len(starts) == len(ids(lesson))
    for start, stop in zip(starts, [*starts[1:], None]):
        namespace = {}
        with plt.rc_context():
            (result,) = run(cells[: starts[0]] + cells[start:stop], namespace)
        assert isinstance(result, Result) and repr(result).endswith(": not answered yet.")
        assert "hint" in namespace
        with monkeypatch.context() as marking, pytest.raises(CheckFailed):
            marking.setenv("HEATLIB_STRICT", "1")
            list(run([c for c in cells[start:stop] if c.metadata.nbgrader.grade], namespace))
