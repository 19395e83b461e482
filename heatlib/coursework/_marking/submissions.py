"""Give each file to a student."""

from __future__ import annotations

import difflib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...course.practice.dice import spelling
from .._student import Student
from .files import File
from .names import ClassRoll, Label, words

CROWD = 4  # With no list, a folder of so many unlike notebooks is a class, and not one student.


@dataclass
class Submission:
    """All the files under one name.

    student
        None if the name fits nobody on the list, or several. `doubt` then says so.
    depths
        For each file, how many folders round it are not the student's own.
    """

    name: str
    student: Student | None
    doubt: str = ""
    candidates: list[Student] = field(default_factory=list)
    depths: dict[File, int] = field(default_factory=dict)


def label_at(file: File, depth: int) -> Label:
    depth %= len(file.parts)
    return Label.of(file.parts[depth], is_file=depth == len(file.parts) - 1)


def _grouped(files: list[File], depth: int) -> list[list[File]]:
    groups = defaultdict(list)
    for file in files:
        groups[file.parts[depth], len(file.parts) == depth + 1].append(file)
    return list(groups.values())


def _look_like_a_class(files: list[File], depth: int, least: int, title: str) -> bool:
    """Whether the notebooks at this depth have enough names, and are not versions of one."""
    notebooks = [file for file in files if ".ipynb" in file.parts[-1].lower()]
    groups = _grouped(notebooks, depth)
    if len(groups) == 1 and len(groups[0][0].parts) > depth + 1:
        return _look_like_a_class(groups[0], depth + 1, least, title)
    names = sorted({tuple(words(label_at(group[0], depth).name)) for group in groups})
    if len(names) < least or tuple(words(title)) in names:
        return False
    return not all(name[: len(names[0])] == names[0] for name in names)


def _is_wrapper(files: list[File], depth: int, alone: bool, roll: ClassRoll, title: str) -> bool:
    """Whether a folder or zip holds students, and is not one student's own."""
    own = label_at(files[0], depth)
    inner = {label_at(f, n) for f in files for n in range(depth + 1, len(f.parts))}
    if not inner or own.platform or roll.candidates(own):
        return False
    if any(label.platform for label in inner):
        return True
    least = 1 if alone else 2
    if roll.students:
        return len({student for label in inner for student in roll.candidates(label)}) >= least
    return _look_like_a_class(files, depth + 1, 2 if alone else CROWD, title)


def _labelled(
    files: list[File], depth: int, alone: bool, roll: ClassRoll, title: str
) -> Iterator[tuple[Label, File, int]]:
    """Each file, with the outermost name in its path that is not a wrapper's."""
    groups = _grouped(files, depth)
    with_notebooks = [g for g in groups if any(".ipynb" in f.parts[-1].lower() for f in g)]
    alone = alone and len(with_notebooks) == 1
    for group in groups:
        if _is_wrapper(group, depth, alone, roll, title):
            yield from _labelled(group, depth + 1, alone, roll, title)
        else:
            yield from ((label_at(file, depth), file, depth) for file in group)


def _doubt(label: Label, candidates: list[Student], roll: ClassRoll) -> str:
    if candidates[1:]:
        return f"the name fits {' and '.join(student.name for student in candidates)}"
    if candidates:
        return f"two people have handed in as {candidates[0].name}"
    names = {" ".join(sorted(words(student.name))): student.name for student in roll.students}
    near = difflib.get_close_matches(" ".join(sorted(words(label.name))), names, n=1)
    return "the name is not on the list" + (f" (the nearest is {names[near[0]]})" if near else "")


def submissions(files: list[File], roll: ClassRoll, title: str) -> list[Submission]:
    """One for each student who has a file, and one for each name that is in doubt."""
    labelled = list(_labelled(files, 0, True, roll, title))
    # Two numbers under one name are two people.
    numbers = defaultdict(set)
    for label in (label for label, _, _ in labelled if label.number and not roll.told(label)):
        numbers[tuple(roll.candidates(label)) or spelling(f"_{label.name}")].add(label.number)

    found: dict[Student | str, Submission] = {}
    for label, file, depth in labelled:
        candidates, name = roll.candidates(label), label.name or label.text
        people = numbers[tuple(candidates) or spelling(f"_{label.name}")]
        is_shared = bool(label.number) and len(people) > 1 and not roll.told(label)
        if is_shared or any(name == student.name for student in roll.students):
            name = f"{name}_{label.number or 'file'}"  # No two rows may have the same.
        if len(candidates) == 1 and not is_shared:
            new = Submission(candidates[0].name, candidates[0])
        elif roll.students:
            new = Submission(name, None, _doubt(label, candidates, roll), candidates)
        else:
            new = Submission(name, Student(name))
        key = new.student if roll.students and new.student else spelling(f"_{name}")
        found.setdefault(key, new).depths[file] = depth
    return list(found.values())
