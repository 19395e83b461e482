import runpy
from functools import cache
from pathlib import Path

import pytest

from heatlib.course import exercises_of, lessons
from heatlib.course.practice import KINDS
from heatlib.exercises import Either, check, practice
from heatlib.exercises._exercise import kinds_of
from heatlib.exercises._lookup import find

HERE = Path(__file__).resolve().parent
LESSON_OF = {exercise.id: lesson for lesson in lessons() for exercise in exercises_of(lesson)}
SEEDS = [1, 2]


@cache
def module(name):
    return runpy.run_path(str(HERE / name))


class Worked:
    """An exercise, and the `right` answers that were found for it without its key."""

    def __init__(self, name):
        if name in LESSON_OF:
            self.exercise = find(name)
            right = module(f"test_keys_{LESSON_OF[name]}.py")["RIGHT"][name]
        else:
            self.exercise = practice(*name)
            right = module("test_practice.py")["SOLVERS"][name[0]](self.exercise.statement)
        self.as_released = right
        self.right = {self.exercise.aliases.get(part, part): v for part, v in right.items()}
        self.check = self.exercise.check

    def kinds(self):
        """Each kind in the key. Of several readings, the one that the right answers follow."""
        for kind in kinds_of(self.exercise):
            if not isinstance(kind, Either):
                yield kind
                continue
            given = {name: self.right[name] for name in kind.names}
            for kinds in kind.readings.values():
                if all(m.passed for k in kinds for m in k.mark(given, {}).values()):
                    yield from kinds
                    break


def pytest_generate_tests(metafunc):
    """A test that takes `worked` runs on every exercise, and on some variants of each practice."""
    if "worked" in metafunc.fixturenames:
        names = {f"lesson_{lesson}-{name}": name for name, lesson in LESSON_OF.items()}
        names |= {f"practice-{kind}-{seed}": (kind, seed) for kind in KINDS for seed in SEEDS}
        metafunc.parametrize("worked", names.values(), ids=list(names), indirect=True)


@pytest.fixture
def worked(request):
    return Worked(request.param)


@pytest.fixture
def holds():
    """`holds(id, right, wrongs)` holds a key against answers that were found without it.

    `right` has every part. Each of `wrongs` is (the parts to change, a phrase of the feedback).
    """

    def holds(name, right, wrongs):
        result = check(name, **right)
        assert result.complete, result
        assert wrongs, f"{name} needs a wrong answer"
        for changes, phrase in wrongs:
            result = check(name, **right | changes)
            assert "not right yet" in repr(result) and not result.passed, changes
            assert phrase and phrase in repr(result), result

    return holds
