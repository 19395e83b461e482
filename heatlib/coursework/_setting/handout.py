"""One student's handout."""

from __future__ import annotations

import copy
from collections.abc import Sequence

from nbformat import NotebookNode, v4

from ..._progress import progress
from ...exercises import Exercise, practice
from ...exercises._exercise import blanks_of
from ...exercises._lookup import in_course
from ...exercises._packed import Recipe, built, packed
from ...exercises._withheld import Withheld
from .. import _notebooks as notebooks
from .. import _pictures as pictures
from .._assignment import Plan, key_recipe
from .._frame import KEY_CELL, Frame, seal
from .._sheets import FORMS, HOW_TO, blank, graded_cell, locked, practice_id, student_cells
from .._student import Student
from . import course
from .own import Own
from .working import TOOLS

HOW_TO_WITHOUT_KEY = """\
Run the cells in order. In each answer cell, put your answer in place of every `...`, then run the
`check` below it. Your lecturer has the key, so `check` only confirms that an answer has the right
form, and **not that it is right**. Any equivalent form will do."""
OPENING = """\
# {title}

{how_to}

{forms}

Leave the locked cells as they are, and keep all your code in this notebook. Before you hand it in,
save it and run `heatlib check` on it in a terminal. That runs it afresh, as the marking will."""
UNPACK = """\
# Run this cell first. It tells `check` about the exercises.
from heatlib.exercises import unpack

unpack("{}")"""


def _practice_statement(kind: str, exercise: Exercise) -> NotebookNode:
    name = practice_id(kind)
    text = f"## {kind.capitalize()} ✍\n\n{exercise.statement}"
    statement = graded_cell("markdown", text, f"statement-{name}")
    pictures.add_drawing(statement, name, exercise)
    return statement


class _Handout:
    """The cells of a handout as they are gathered, and the recipes that it must carry."""

    def __init__(self, plan: Plan, student: Student) -> None:
        self.plan, self.student = plan, student
        self.cells: list[NotebookNode] = []
        self.recipes: dict[str, Recipe] = {}

    def _as_handed_out(self, name: str, exercise: Exercise, recipe: Recipe) -> Exercise:
        """The exercise as the student's `check` will have it."""
        if self.plan.secret:
            recipe = Withheld.description_of(exercise)
            exercise = built(name, recipe)
        if recipe:
            self.recipes[name] = recipe
        return exercise

    def add_course(self, lesson: str, solutions: NotebookNode) -> None:
        def finder(name: str) -> Exercise:
            return self._as_handed_out(name, in_course(name), {})

        self.cells += student_cells(solutions, finder, suffix=f"-of-{lesson[:2]}")

    def add_own(self, number: int, own: Own) -> None:
        seed = self.plan.own_seed(self.student)
        worked, recipe = own.worked(seed), key_recipe(own.notebook, seed)

        def finder(name: str) -> Exercise:
            key = worked.keys[name]
            return self._as_handed_out(name, key.exercise, recipe if key.cell else {})

        self.cells.append(graded_cell("code", TOOLS, f"given-tools-{number}"))
        self.cells += student_cells(worked.notebook, finder, suffix=f"-of-own-{number}")

    def add_practice(self, kind: str) -> None:
        name, seed = practice_id(kind), self.plan.seed(self.student)
        exercise = practice(kind, seed)
        self._as_handed_out(name, exercise, {})
        self.cells.append(_practice_statement(kind, exercise))
        parts = blanks_of(exercise)
        subject, blanks = f'"{name}"', [blank(part, part, exercise) for part in parts]
        if not self.plan.secret:
            subject, variable = (
                f"practice({kind!r}, {seed!r})",
                f"{name}_exercise".replace("-", "_"),
            )
            blanks.insert(0, f"# Stuck? Run {variable}.hint().")
            self.cells.append(graded_cell("code", f"{variable} = {subject}", f"given-{name}"))
        call = f"check({subject}, {', '.join(f'{part}={part}' for part in parts)})"
        self.cells += [
            graded_cell("code", "\n".join(blanks), f"answer-{name}", solution=True, locked=False),
            graded_cell("code", call, f"check-{name}", grade=True, points=1),
        ]

    def notebook(self) -> NotebookNode:
        name, how_to = self.student.name, HOW_TO_WITHOUT_KEY if self.plan.secret else HOW_TO
        title = f"{self.plan.title}: {name}" if name else self.plan.title
        text = OPENING.format(title=title, how_to=how_to, forms=FORMS)
        cells = [graded_cell("markdown", text, "title")]
        if self.recipes:
            cells.append(graded_cell("code", UNPACK.format(packed(self.recipes)), KEY_CELL))
        notebook = v4.new_notebook(cells=cells + self.cells)
        frame = Frame.of_handout(notebook)
        checks = [[check.id, frame.slots[slot].source] for slot, check in frame.checks.items()]
        notebook.metadata.kernelspec = copy.deepcopy(notebooks.KERNEL)
        notebook.metadata.heatlib = {"checks": checks} | ({"student": name} if name else {})
        seal(notebook)
        return locked(notebook)


def handouts(plan: Plan, own: Sequence[Own], students: Sequence[Student]) -> list[NotebookNode]:
    """A handout for each student: the course's exercises, the lecturer's, then the practice."""
    solutions, made = course.chosen(plan.exercises), []
    for student in progress(students, "Handouts"):
        handout = _Handout(plan, student)
        for lesson, notebook in solutions.items():
            handout.add_course(lesson, notebook)
        for number, one in enumerate(own, start=1):
            handout.add_own(number, one)
        if plan.practice:
            handout.cells.append(graded_cell("code", TOOLS, "given-practice"))
        for kind in plan.practice:
            handout.add_practice(kind)
        made.append(handout.notebook())
    return made
