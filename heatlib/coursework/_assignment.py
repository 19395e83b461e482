"""An assignment's folder.

    release/                  the handouts
    private/assignment.json   what they were made from: the `Plan`
    private/*.ipynb           the lecturer's own notebooks
    submitted/                what comes back
    graded-N/                 each run's marks

An assignment from before there was a private/ has all that is needed in its handouts.
"""

from __future__ import annotations

import ast
import hmac
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from .._workbook import write_whole
from ..course.practice.dice import spelling
from ..exercises._packed import Recipe
from . import _code as code
from . import _notebooks as notebooks
from ._frame import Frame
from ._sheets import practice_id, role, sections
from ._student import Student

RELEASE, PRIVATE, SUBMITTED = "release", "private", "submitted"
PLAN, FORMAT = f"{PRIVATE}/assignment.json", 1
EVERYONE = Student("")  # who gets the handout, when there is one for all


@dataclass
class Plan:
    """What an assignment is made from.

    exercises, notebooks, practice
        The ids of the course's exercises; the lecturer's own files; the kinds of practice.
    draws
        The calls of `vary` in each of those files, which a correction must leave as they are.
    secret
        If the key is withheld, every seed is drawn from this.
    """

    title: str
    exercises: list[str] = field(default_factory=list)
    notebooks: list[str] = field(default_factory=list)
    practice: list[str] = field(default_factory=list)
    draws: list[list[str]] = field(default_factory=list)
    secret: str = ""
    students: list[Student] = field(default_factory=list)

    def seed(self, student: Student) -> str:
        """The seed of a student's practice variants."""
        seed = f"{self.title} {student.seed or student.name}".strip()
        if self.secret:
            return hmac.new(self.secret.encode(), spelling(seed).encode(), "sha256").hexdigest()
        return seed

    def own_seed(self, student: Student) -> str:
        """The seed of `vary`. A handout for all has the data that the lecturer saw."""
        return spelling(self.seed(student)) if student.name else ""

    def save(self, folder: Path) -> None:
        write_whole(
            folder / PLAN, json.dumps({"format": FORMAT, **asdict(self)}, indent=1).encode()
        )

    @classmethod
    def load(cls, folder: Path) -> Plan:
        try:
            data = json.loads((folder / PLAN).read_bytes())
            if data.pop("format") == FORMAT:
                return cls(**data | {"students": [Student(**s) for s in data["students"]]})
        except (AttributeError, KeyError, TypeError, ValueError):
            raise ValueError(f"{folder / PLAN} is damaged. Restore it from a backup.") from None
        raise ValueError(f"{folder} was released by a later version of heatlib. Upgrade heatlib.")


def key_recipe(own: NotebookNode, seed: str) -> Recipe:
    """The key of each exercise in a lecturer's notebook: its given and key cells."""
    cells = [cell for cell in own.cells if cell.cell_type == "code"]
    if not any(role(cell) == "key" for cell in cells):
        return {}
    return {"cells": [c.source for c in cells if role(c) in ("given", "key")], "seed": seed}


def draws_in(own: NotebookNode) -> list[str]:
    sources = [cell.source for cell in own.cells if cell.cell_type == "code"]
    return [ast.unparse(call) for source in sources for call in code.calls(source, "vary")]


def _plan_behind(name: str, handout: NotebookNode) -> Plan:
    """The plan of an assignment that has only its handouts."""
    heading = notebooks.first_line(handout.cells[0].source).removeprefix("# ")
    plan = Plan(heading.removesuffix(f": {name}") if name else heading)
    for exercise, recipe in Frame.of_handout(handout).recipes.items():
        if "practice" in recipe:
            plan.practice.append(recipe["practice"])
        elif not recipe:
            plan.exercises.append(exercise)
    return plan


class Assignment:
    """A released assignment.

    handouts
        By the student's name, in the order of the list. One for all is under "".
    points
        What each exercise is worth, by its id.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        handouts = {
            str(record.get("student", "")): handout
            for handout in map(notebooks.read, sorted((folder / RELEASE).glob("[!.]*.ipynb")))
            if "checks" in (record := notebooks.record(handout))
        }
        if not handouts:
            raise ValueError(
                f"{folder} is not an assignment: it has no handouts in {RELEASE}/. Put them back "
                "there, or make one with heatlib release."
            )
        name, first = next(iter(handouts.items()))
        self.plan = Plan.load(folder) if (folder / PLAN).exists() else _plan_behind(name, first)
        self.title = self.plan.title
        listed = {student.name: student for student in self.plan.students}
        names = [*(name for name in listed if name in handouts), *handouts]
        self.handouts = {name: handouts[name] for name in names}
        self.students = {name: listed.get(name, Student(name)) for name in names}
        self.own = [notebooks.read(folder / PRIVATE / name) for name in self.plan.notebooks]
        for file, own, draws in zip(self.plan.notebooks, self.own, self.plan.draws):
            if changed := [draw for draw in draws if draw not in draws_in(own)]:
                raise ValueError(
                    f"{folder / PRIVATE / file} no longer has {changed[0]}, so its key would not "
                    "fit the handouts. Put that back."
                )

        frame = Frame.of_handout(first)
        if frame.form_only and not self.plan.secret:
            raise ValueError(
                f"The key of {folder} was withheld, and {PLAN} has gone. Put the folder "
                f"{PRIVATE} back: nothing can be marked without it."
            )
        grading = {notebooks.grade_id(c): c.metadata.get("nbgrader") for c in first.cells}
        self.points = {check.id: grading[slot].points for slot, check in frame.checks.items()}

    @property
    def is_shared(self) -> bool:
        return EVERYONE.name in self.handouts

    def recipes(self, name: str, frame: Frame) -> dict[str, Recipe]:
        """The true keys of a student's handout, which has this frame."""
        student, recipes = self.students[name], dict(frame.recipes)
        if self.plan.secret:
            recipes = dict.fromkeys(recipes, {})
            for kind in self.plan.practice:
                seed = self.plan.seed(student)
                recipes[practice_id(kind)] = {"practice": kind, "seed": seed}
        for own in self.own:
            recipe = key_recipe(own, self.plan.own_seed(student))
            recipes |= {section.id: recipe for section in sections(own) if section.id in recipes}
        return recipes
