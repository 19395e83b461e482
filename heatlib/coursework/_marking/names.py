"""Read a student's name from that of a file or folder, and find it on the class list."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from .._student import Student, file_stem, folded

GROUP = r"(?i:(?:group|grupo|[ée]quipe|team|section|bin[ôo]me|t[dp]\b|[^-_]*\d)[^-_]*-)?"
MOODLE = re.compile(GROUP + r"(?P<name>.+?)(_\d+)?_(?P<number>\d+)_assignsubmission_.*")
CANVAS = re.compile(
    r"(?P<name>[^\sA-Z_]{3,})(_LATE|_late)?_(?P<number>\d+)_(?!20\d\d_)(?P<file>\d{3,})_.+"
)
ENDINGS = re.compile(r"(\.(ipynb|txt|json|zip)| \(\d\d?\)(?=\.))*(\.[A-Za-z0-9]{1,5})?$", re.I)
COPY = re.compile(
    r"^(copy of|copie de) | ?\((?P<n>\d\d?)\)$|( - | |-)(copy|copie) ?(?P<m>\d*)$", re.IGNORECASE
)
# Words that go into the name of a file or a folder, and that are nobody's name.
FILLERS = set(
    "answers assignment attempt checkpoint copia copie copy corrected de devoir done downloads "
    "exercice exercices exercise exercises files fin final finale group groupe homework hw kopia "
    "late mail new notebook rendu rendus reponses retard submission submissions submitted td tp "
    "version working".split()
)
PLAIN_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ı": "i", "ł": "l", "ø": "o", "đ": "d"})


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
        1 for "NAME (1)". From Canvas it is the number of the upload, which rises with time.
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
            return cls(text, found["name"], "canvas", found["number"], int(found["file"]))
        return cls(text, name.strip() or "no name", copy=copy)


def _accented(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


def words(text: str) -> list[str]:
    """In lower case, with no accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(PLAIN_LETTERS))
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
        self.students = list(students)
        self.fillers = FILLERS | set(re.findall(r"[^\W\d]+", " ".join(words(title))))
        self.matches: dict[str, Student] = {}
        self.used: set[str] = set()
        self._known: dict[Label, list[Student]] = {}
        for written, listed in matches.items():
            found = self._by_name(Label(listed, listed))
            if len(found) != 1:
                raise ValueError(
                    f"In --match, {listed!r} is not one student of the list. Spell it as there."
                )
            self.matches[folded(written)] = found[0]

    def telling_words(self, label: Label) -> list[str]:
        """Its words that may be part of a person's name."""
        return [w for w in words(label.name) if w.isalpha() and w[1:] and w not in self.fillers]

    def told(self, label: Label) -> Student | None:
        """The student whom the lecturer has named for this file."""
        on_platform = [f"{label.name}_{label.number}", label.name] if label.platform else []
        for text in [label.text, *on_platform]:
            if (key := folded(text)) in self.matches:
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
        as_written = {folded(label.text), folded(label.name)}

        def is_as_listed(student: Student) -> bool:
            ways = [student.name, file_stem(student.name), student.seed, student.id, student.email]
            return any(folded(way) in as_written for way in ways if way)

        def has_the_words(student: Student) -> bool:
            return sorted(_accented(_own_name(student))) == sorted(_accented(label.name))

        def has_the_letters(student: Student) -> bool:
            name = _own_name(student)
            return sorted(words(name)) == sorted(given) or "".join(given) in _run_together(name)

        # A platform may put the surname last and the list first, so their order tells nothing.
        tests: dict[str, list[Callable[[Student], bool]]] = {
            "moodle": [has_the_words, has_the_letters],
            "canvas": [has_the_letters],
            "": [is_as_listed, has_the_words, has_the_letters],
        }
        passing = (list(filter(test, self.students)) for test in tests[label.platform])
        found = next(filter(None, passing), []) if given else []
        return found or ([] if label.platform else self._among_other_words(label))

    def _among_other_words(self, label: Label) -> list[Student]:
        """Those whose name or id it has beside other words. If the two disagree, it has both."""
        given, telling = words(label.name), self.telling_words(label)
        by_id = [s for s in self.students if len(s.id) > 3 and s.id.casefold() in given]
        named = [
            student
            for student in self.students
            if Counter(words(_own_name(student))) <= Counter(given)
            or "".join(telling) in _run_together(_own_name(student))
        ]
        if by_id:
            both = [student for student in by_id if student in named]
            return both or (named + by_id if named or not telling else [])

        def is_plain(student: Student) -> bool:
            """Whether there is no word of another name, and nothing like another's id."""
            name = _own_name(student)
            is_whole = set(telling) <= set(words(name)) or "".join(telling) in _run_together(name)
            like_ids = [w for w in given if w.isdecimal() and len(w) == len(student.id) > 4]
            return is_whole and not like_ids

        return list(filter(is_plain, named))
