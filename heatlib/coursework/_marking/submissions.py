"""Give each file to a student."""

from __future__ import annotations

import difflib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from .._student import Student, folded
from .files import File
from .names import ClassRoll, Label, words

CROWD = 4  # With no list, a folder of so many unlike notebooks is a class, and not one student.


@dataclass
class Submission:
    """All the files under one name.

    student
        None if the name fits nobody on the list, or several. `doubt` then says so, and
        `candidates` has those whose work it may be.
    depths
        For each file, how many folders round it are not the student's own.
    """

    name: str
    student: Student | None
    doubt: str = ""
    candidates: set[Student] = field(default_factory=set)
    depths: dict[File, int] = field(default_factory=dict)


def label_at(file: File, depth: int) -> Label:
    depth %= len(file.parts)
    return Label.of(file.parts[depth], is_file=depth == len(file.parts) - 1)


def _grouped(files: list[File], depth: int) -> list[list[File]]:
    groups = defaultdict(list)
    for file in files:
        groups[file.parts[depth], len(file.parts) == depth + 1].append(file)
    return list(groups.values())


def _names_inside(files: list[File], depth: int, roll: ClassRoll) -> list[tuple[str, ...]]:
    """The unlike names of the notebooks or their folders, but for versions of one."""
    groups = _grouped([file for file in files if ".ipynb" in file.parts[-1].lower()], depth)
    if len(groups) == 1 and len(groups[0][0].parts) > depth + 1:
        return _names_inside(groups[0], depth + 1, roll)

    def outermost_name(file: File) -> tuple[str, ...]:
        found = (roll.telling_words(label_at(file, n)) for n in range(depth, len(file.parts)))
        return tuple(next(filter(None, found), ()))

    names = {outermost_name(file) for group in groups for file in group} - {()}
    return [name for name in names if not any(name[:n] in names for n in range(1, len(name)))]


def _listed_inside(files: list[File], depth: int, roll: ClassRoll) -> set[Student]:
    labels = {label_at(file, n) for file in files for n in range(depth + 1, len(file.parts))}
    return {student for label in labels for student in roll.candidates(label)}


def _is_wrapper(files: list[File], depth: int, alone: bool, roll: ClassRoll) -> bool:
    """Whether a folder or zip holds students, and is not one student's own."""
    own = label_at(files[0], depth)
    inner = {label_at(f, n) for f in files for n in range(depth + 1, len(f.parts))}
    if not inner or own.platform or roll.told(own):
        return False
    if any(label.platform for label in inner):
        return True
    is_nobodys = alone or not roll.telling_words(own)
    if not roll.students:
        return len(_names_inside(files, depth + 1, roll)) >= (2 if is_nobodys else CROWD)
    others = _listed_inside(files, depth, roll).difference(roll.candidates(own))
    return len(others) >= (1 if is_nobodys and not roll.candidates(own) else 2)


def _labelled(
    files: list[File], depth: int, alone: bool, roll: ClassRoll
) -> Iterator[tuple[Label, File, int]]:
    """Each file, with the outermost name in its path that is not a wrapper's."""
    groups = _grouped(files, depth)
    with_notebooks = [g for g in groups if any(".ipynb" in f.parts[-1].lower() for f in g)]
    alone = alone and len(with_notebooks) == 1
    for group in groups:
        if _is_wrapper(group, depth, alone, roll):
            yield from _labelled(group, depth + 1, alone, roll)
        else:
            yield from ((label_at(file, depth), file, depth) for file in group)


def _in_doubt(label: Label, name: str, roll: ClassRoll) -> Submission:
    if (candidates := roll.candidates(label))[1:]:
        doubt = f"the name fits {' and '.join(student.name for student in candidates)}"
        return Submission(name, None, doubt, set(candidates))
    if candidates:
        doubt = f"two people have handed in as {candidates[0].name}"
        return Submission(name, None, doubt, set(candidates))
    listed = {" ".join(sorted(words(student.name))): student for student in roll.students}
    close = difflib.get_close_matches(" ".join(sorted(roll.telling_words(label))), listed, n=1)
    nearest = "".join(f" (the nearest is {listed[text].name})" for text in close)
    return Submission(
        name, None, f"the name is not on the list{nearest}", {listed[text] for text in close}
    )


def _new(label: Label, is_shared: bool, roll: ClassRoll) -> Submission:
    """`is_shared` is whether the platform has two people of this name."""
    if len(candidates := roll.candidates(label)) == 1 and not is_shared:
        return Submission(candidates[0].name, candidates[0])
    name = label.text if roll.students and not label.platform else label.name
    if is_shared or any(name == student.name for student in roll.students):
        name = f"{name}_{label.number or 'file'}"  # No two rows may have the same.
    return _in_doubt(label, name, roll) if roll.students else Submission(name, Student(name))


def _look_inside(submission: Submission, roll: ClassRoll) -> None:
    """See who else a folder may be for."""
    files, depth = list(submission.depths), min(submission.depths.values())
    if not submission.student:
        submission.candidates |= _listed_inside(files, depth, roll)
    elif not roll.students and not label_at(files[0], depth).platform:
        inner = [file for file in files if len(file.parts) > depth + 1]
        if sum(len(name) > 1 for name in _names_inside(inner, depth + 1, roll)) > 1:
            submission.student = None
            submission.doubt = "it may hold several students. Give the class list with --students"


def submissions(files: list[File], roll: ClassRoll) -> list[Submission]:
    """One for each student who has a file, and one for each name that is in doubt."""
    labelled = list(_labelled(files, 0, True, roll))

    def person(label: Label) -> tuple[Student, ...] | str:
        return tuple(roll.candidates(label)) or folded(label.name)

    numbers = defaultdict(set)  # Two of a platform's numbers under one name are two people.
    for label in (label for label, _, _ in labelled if label.number and not roll.told(label)):
        numbers[person(label)].add(label.number)
    found: dict[str, Submission] = {}
    for label, file, depth in labelled:
        is_shared = bool(label.number and not roll.told(label)) and len(numbers[person(label)]) > 1
        new = _new(label, is_shared, roll)
        is_listed = bool(roll.students and new.student)
        found.setdefault(f"{is_listed} {folded(new.name)}", new).depths[file] = depth
    for submission in found.values():
        _look_inside(submission, roll)
    return list(found.values())
