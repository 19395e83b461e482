"""What every exercise must have: hints, a tested key, a worked solution, and its released names."""

import json
import re
import runpy
from pathlib import Path

import nbformat
import pytest

from heatlib.course import exercises_of, lessons
from heatlib.coursework._sheets import role, sections
from heatlib.exercises._lookup import find

HERE = Path(__file__).resolve().parent
NOTEBOOKS = HERE.parent.parent / "notebooks"
COURSE = {1: 2, 2: 4, 3: 47, 4: 14}  # the number of exercises in each chapter
RELEASED = json.loads((HERE / "released.json").read_bytes())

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
    assert lessons() == [f"{n:02}" for n in range(1, 19)]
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
def test_each_part_has_hints_of_its_own(lesson):
    for exercise in exercises_of(lesson):
        if exercise.parts[1:]:
            assert sorted(exercise._hints_by_part) == sorted(exercise.parts), exercise.id


def test_what_was_released_still_works(worked):
    """released.json has the parts and the number of hints of each exercise at commit e7042cf."""
    if released := RELEASED.get(worked.exercise.id):
        assert sorted(worked.as_released) == sorted(released["parts"].split())
        assert worked.check(**worked.as_released).complete
        assert repr(worked.exercise.hint(released["hints"])).startswith("Hint")
    else:
        assert worked.check(**worked.right).complete


def test_no_released_exercise_has_gone():
    assert len(RELEASED) == 97 and all(find(name).id == name for name in RELEASED)


@each_lesson
def test_each_is_worked_once_and_passes_in_all_its_parts(lesson):
    found = sections(read(lesson, "solutions"))  # It insists on a heading marked ✍ or ⌨.
    assert sorted(section.id for section in found) == sorted(ids(lesson))
    for section in found:
        (verdict,) = section.cells[-1].outputs
        assert verdict.data["text/plain"].startswith(f"Exercise {section.id}: all right."), verdict
        statement = section.cells[0].source
        assert all(f"`{part}" in statement for part in section.variables), section.id
        assert all(part == name for part, name in section.variables.items()), section.id


@each_lesson
def test_a_solution_for_paper_is_written_out_before_any_code(lesson):
    for section in sections(read(lesson, "solutions")):
        working = [cell for cell in section.cells if role(cell) == "working"]
        assert working[0].source.startswith("**Solution.**"), section.id
        assert working[-1].cell_type == "code" or "⌨" in section.cells[0].source, section.id
        if "✍" in section.cells[0].source.partition("\n")[0]:
            kinds = [cell.cell_type for cell in working]
            assert "markdown" not in kinds[kinds.index("code") :], section.id
            assert re.search(r"\$\$|\|--", working[0].source), section.id
