"""`heatlib release`: make an assignment's folder, or add late students to it."""

from __future__ import annotations

import itertools
import secrets
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..._workbook import write_whole
from ...exercises._lookup import same_id
from .._assignment import EVERYONE, PRIVATE, RELEASE, SUBMITTED, Assignment, Plan, draws_in
from .._sheets import cell_id, practice_id
from .._student import Student, file_stem, folded
from . import course, items
from .handout import handouts
from .own import Own


@dataclass
class Released:
    paths: list[Path]
    remarks: list[str]


def _free_names(stems: Sequence[str], taken: Collection[str] = ()) -> list[str]:
    """A notebook's name for each. No two differ only in their capitals or accents' encoding."""
    names, used = [], set(map(folded, taken))
    for stem in map(file_stem, stems):
        name, number = f"{stem}.ipynb", 1
        while folded(name) in used:
            number += 1
            name = f"{stem} [{number}].ipynb"
        names.append(name)
        used.add(folded(name))
    return names


def _write(folder: Path, stems: Sequence[str], notebooks: Sequence[NotebookNode]) -> list[Path]:
    names = _free_names(stems, [path.name for path in folder.glob("*")])
    for name, notebook in zip(names, notebooks):
        write_whole(folder / name, nbformat.writes(notebook).encode() + b"\n")
    return [folder / name for name in names]


def _refuse_repeats(chosen: items.Items) -> None:
    ids = [*chosen.exercises, *(practice_id(kind) for kind in chosen.practice)]
    ids += [name for own in chosen.own for name in own.ids]
    if not ids:
        raise ValueError("There is no exercise to hand out. Name a sheet, an id or a notebook.")
    for n, name in enumerate(ids):
        if any(same_id(name, other) or cell_id(name) == cell_id(other) for other in ids[:n]):
            raise ValueError(f"The exercise {name} is there twice. Leave one out, or rename yours.")


def _remarks(plan: Plan, chosen: items.Items) -> list[str]:
    remarks, public = list(chosen.remarks), list(plan.exercises)
    for own in chosen.own:
        public += [name for name, key in own.first.keys.items() if key.cell is None]
        remarks.append(f"{own.path}: {', '.join(own.ids)}. Each solution passes its key.")
        remarks += [f"Warning: {doubt}" for doubt in own.doubts()]
        if own.varies and not plan.students:
            remarks.append("With no --students, everyone gets the first of the options of vary.")
    if plan.secret and public:
        remarks.append(f"Note: the solutions of {', '.join(public)} still come with the library.")
    if chosen.own and not plan.secret:
        remarks.append("Note: the handout carries your key. --withhold-key keeps it with you.")
    return remarks


def release(
    folder: Path, names: Sequence[str], students: Sequence[Student], withhold_key: bool
) -> Released:
    """Make the assignment's folder. Nothing is written unless every handout can be made."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValueError(
            f"{folder} exists already. Give the assignment a new name. To add a late student, "
            "name no exercises, and give --add or a longer --students list."
        )
    chosen = items.resolved(names)
    _refuse_repeats(chosen)
    in_order = (name for nb in course.solutions().values() for name in course.ids_in(nb))
    plan = Plan(
        title=folder.resolve().name,
        exercises=[name for name in in_order if name in chosen.exercises],
        practice=chosen.practice,
        secret=secrets.token_hex(16) if withhold_key else "",
        students=list(students),
    )
    remarks = _remarks(plan, chosen)
    made = handouts(plan, chosen.own, students or [EVERYONE])

    stems = [own.path.stem for own in chosen.own]
    copies = _write(folder / PRIVATE, stems, [own.notebook for own in chosen.own])
    plan.notebooks = [path.name for path in copies]
    plan.draws = [draws_in(own.notebook) for own in chosen.own]
    plan.save(folder)
    (folder / SUBMITTED).mkdir()
    paths = _write(folder / RELEASE, [s.name for s in students] or [plan.title], made)
    return Released(paths, remarks)


def _is_among(student: Student, others: Collection[Student]) -> bool:
    for other in others:
        if student.id and other.id:
            if student.id == other.id:
                return True
        elif folded(other.name) in map(folded, (student.name, student.seed or student.name)):
            return True
    return False


def add(folder: Path, students: Sequence[Student]) -> Released:
    """Make a handout for each of these students who has none. No other handout changes."""
    assignment = Assignment(folder)
    if assignment.is_shared:
        raise ValueError(f"{folder} has one handout for all. Give that to the late student too.")
    plan, present = assignment.plan, list(assignment.students.values())
    late: list[Student] = []
    for student in students:
        if not _is_among(student, present + late):
            is_taken = folded(student.name) in (folded(s.name) for s in present + late)
            late.append(
                replace(student, name=f"{student.name} ({student.id})") if is_taken else student
            )
    own = [Own(nb, folder / PRIVATE / name) for name, nb in zip(plan.notebooks, assignment.own)]
    made = handouts(plan, own, late)
    plan.students = present + late
    if late:
        plan.save(folder)
    paths = _write(folder / RELEASE, [student.name for student in late], made)
    remarks = [f"{len(present)} students had a handout already."]
    for new, old in itertools.product(late, present):
        if sorted(folded(new.name).split()) == sorted(folded(old.name).split()):
            remarks.append(f"Warning: if {new.name} is {old.name}, delete the new handout.")
    return Released(paths, remarks)
