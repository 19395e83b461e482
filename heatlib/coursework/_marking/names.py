"""Read a student's name from that of a file or folder, and find it on the class list."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from ...course.practice.dice import spelling
from .._student import Student, file_stem

MOODLE = re.compile(r"(?P<name>.+?)_(?P<number>\d+)_assignsubmission_.*")
CANVAS = re.compile(r"(?P<name>[^\sA-Z_]+)(_LATE|_late)?_(?P<number>\d+)_\d{3,}_(?P<file>.+)")
ENDINGS = re.compile(r"(\.(ipynb|txt|json|zip)| \(\d\d?\)(?=\.))*(\.[A-Za-z0-9]{1,5})?$", re.I)
COPY = re.compile(
    r"^(copy of|copie de) | ?\((?P<n>\d\d?)\)$|( - | |-)(copy|copie) ?(?P<m>\d*)$", re.IGNORECASE
)
# Words that students add to a file's name, and that are nobody's name.
FILLERS = set(
    "answers assignment copie copy corrected corrige devoir done exercice exercices exercise "
    "exercises fin final finale homework hw late new notebook rendu reponses submission td tp "
    "version".split()
)


@dataclass(frozen=True)
class Label:
    """What the name of a file or folder says.

    text
        All of it, but for a file's extensions.
    name
        Without what a platform or a browser has added.
    platform, number
        "moodle" or "canvas", and that platform's number for the student.
    copy
        1 for "NAME (1)", and for Canvas's "NAME-1".
    """

    text: str
    name: str
    platform: str = ""
    number: str = ""
    copy: int = 0

    @classmethod
    def of(cls, part: str, is_file: bool) -> Label:
        text = part
        if is_file or part.lower().endswith(".zip"):
            text = ENDINGS.sub(lambda end: "".join(re.findall(r" \(\d+\)", end[0])), part) or part
        name, copy = text, 0
        while (mark := COPY.search(name)) and len(mark[0]) < len(name):
            name = name[: mark.start()] + name[mark.end() :]
            copy = max(copy, int(mark["n"] or mark["m"] or 1))
        if found := MOODLE.fullmatch(text):
            return cls(text, found["name"], "moodle", found["number"], copy)
        if (is_file or text != part) and (found := CANVAS.fullmatch(name)):
            again = re.search(r"-(\d\d?)$", name)
            return cls(
                text, found["name"], "canvas", found["number"], int(again[1]) if again else 0
            )
        return cls(text, name.strip(), copy=copy)


def _accented(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", spelling(f"_{text}"))


def words(text: str) -> list[str]:
    """In lower case, with no accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe").replace("æ", "ae"))
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _run_together(name: str) -> set[str]:
    """As Canvas may write it: from any word round, with its accented letters plain or dropped."""
    dropped = [word.encode("ascii", "ignore").decode() for word in _accented(name)]
    found = set()
    for pieces in (words(name), dropped):
        found |= {"".join(pieces[n:] + pieces[:n]) for n in range(len(pieces))}
    return found - {""}


def _own_name(student: Student) -> str:
    """Without the id that tells namesakes apart."""
    return student.name.removesuffix(f" ({student.id})").removesuffix(f" ({student.email})")


class ClassRoll:
    """The students to whom a file may belong. `matches` are the lecturer's: {file's: list's}."""

    def __init__(self, students: Iterable[Student], title: str, matches: Mapping[str, str]) -> None:
        self.students, self.fillers = list(students), FILLERS | set(words(title))
        self.matches: dict[str, Student] = {}
        self.used: set[str] = set()
        self._known: dict[Label, list[Student]] = {}
        for written, listed in matches.items():
            found = self._by_name(Label(listed, listed))
            if len(found) != 1:
                raise ValueError(
                    f"In --match, {listed!r} is not one student of the list. Spell it as there."
                )
            self.matches[spelling(written)] = found[0]

    def told(self, label: Label) -> Student | None:
        """The student whom the lecturer has named for this file."""
        for text in (label.text, f"{label.name}_{label.number}", label.name):
            if (key := spelling(text or "_")) in self.matches:
                self.used.add(key)
                return self.matches[key]
        return None

    def candidates(self, label: Label) -> list[Student]:
        """Everyone whom the label fits equally well."""
        if student := self.told(label):
            return [student]
        if label not in self._known:
            found = self._by_name(label)
            by_number = [s for s in found if label.platform == "canvas" and s.id == label.number]
            self._known[label] = by_number or found
        return self._known[label]

    def _by_name(self, label: Label) -> list[Student]:
        """Those who pass the strictest of these tests that anyone passes."""
        given = words(label.name)
        as_written = {spelling(label.text or "_"), spelling(label.name or "_")}

        def is_as_listed(student: Student) -> bool:
            ways = [student.name, file_stem(student.name), student.seed, student.id, student.email]
            return any(spelling(way) in as_written for way in ways if way)

        def has_the_words(student: Student) -> bool:
            return sorted(_accented(_own_name(student))) == sorted(_accented(label.name))

        def has_the_letters(student: Student) -> bool:
            name = _own_name(student)
            return sorted(words(name)) == sorted(given) or "".join(given) in _run_together(name)

        def is_among_fillers(student: Student) -> bool:
            if len(student.id) > 3 and student.id.casefold() in given:
                return True
            own = Counter(words(_own_name(student)))
            rest = Counter(given) - own
            return own <= Counter(given) and all(w in self.fillers or not w.isalpha() for w in rest)

        # A platform may put the surname last and the list first, so their order tells nothing.
        tests: dict[str, list[Callable[[Student], bool]]] = {
            "moodle": [has_the_words, has_the_letters],
            "canvas": [has_the_letters],
            "": [is_as_listed, has_the_words, has_the_letters, is_among_fillers],
        }
        passing = (list(filter(test, self.students)) for test in tests[label.platform])
        return next(filter(None, passing), []) if given else []
