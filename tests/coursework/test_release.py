"""`heatlib release`: what is handed out, and to whom."""

import base64
import json
import re
import runpy
import shutil
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

from heatlib import _workbook
from heatlib.course.practice import KINDS
from heatlib.coursework._setting import course
from heatlib.exercises._packed import unpacked

ROOT = Path(__file__).resolve().parents[2]
NAME = "02_classification.ipynb"
SHEET, SOLUTIONS = (ROOT / "notebooks" / folder / NAME for folder in ("exercises", "solutions"))
SOLVERS = runpy.run_path(str(ROOT / "tests/course/practice_solvers.py"))["SOLVERS"]


def cells(path):
    return {cell.id: cell for cell in nbformat.read(path, as_version=4).cells}


def text(path):
    return "\n".join(cell.source for cell in cells(path).values())


def test_an_assignment_may_mix_lessons_and_every_kind_of_practice(heatlib):
    kinds = [kind.replace(" ", "-") for kind in KINDS]
    heatlib("release", "mix", "2-02", f"exercises/{NAME}", "1.1", *kinds)
    report = heatlib("check", "mix/release/mix.ipynb", status=1)
    assert [line.strip() for line in report.splitlines()[1:-1]] == [
        f"FAIL  {name}: not answered yet." for name in ["1-01", "1-02", "2-02", *kinds]
    ]


def test_a_handout_has_the_cells_of_its_sheet_and_none_of_the_solutions(heatlib):
    heatlib("release", "a", *(name[:2] for name in course.solutions()))
    handout = cells("a/release/a.ipynb")
    for path in (ROOT / "notebooks/exercises").glob("*.ipynb"):
        for name, cell in cells(path).items():
            if name.startswith(("answer-", "check-", "words-")):
                assert (handout[name].source, handout[name].metadata) == (
                    cell.source,
                    cell.metadata,
                )
    whole = text("a/release/a.ipynb")
    assert not re.search(r"SOLUTION|\*\*Solution|nobody needs|\]\(\.\./", whole)


def test_a_handout_carries_its_drawings(heatlib):
    heatlib("release", "a", "L06-1", "plate-matrix")
    statements = [c for n, c in cells("a/release/a.ipynb").items() if n.startswith("statement-")]
    assert len(statements) == 2
    for cell in statements:
        ((name, image),) = cell.attachments.items()
        assert f"](attachment:{name})" in cell.source and "figures/" not in cell.source
        assert base64.b64decode(image["image/png"]).startswith(b"\x89PNG")


def test_what_was_typed_in_a_sheet_is_never_handed_out(heatlib, fill, tmp_path, monkeypatch):
    clone = tmp_path / "notebooks"
    shutil.copytree(ROOT / "notebooks", clone)
    fill(SHEET, clone / "exercises" / NAME, {"answer-1-02": "SECRET", "words-1-01": "SECRET"})
    monkeypatch.setattr(_workbook, "packaged", lambda: clone)
    course.solutions.cache_clear()
    heatlib("release", "a", "02")
    assert "is a sheet" in heatlib("release", "b", clone / "exercises" / NAME)
    assert "is a lesson" in heatlib("release", "c", clone / NAME)
    for name in "abc":
        handout = text(f"{name}/release/{name}.ipynb")
        assert "SECRET" not in handout and "discriminants = ..." in handout


def test_a_file_with_one_of_our_names_is_read(heatlib, fill, tmp_path):
    gone = dict.fromkeys(["statement-1-01", "answer-1-01", "check-1-01"])
    heatlib("release", "a", fill(SHEET, tmp_path / "mine" / NAME, gone))
    assert "1-01" not in text("a/release/a.ipynb")

    edited = fill(SHEET, tmp_path / "mine" / NAME, {"statement-1-02": "## 1-02 · Mine"})
    assert "in a copy of its solutions" in heatlib("release", "b", edited, status=1)
    edited.write_text(SOLUTIONS.read_text("utf-8").replace("Four discr", "My discr"), "utf-8")
    heatlib("release", "b", edited)
    assert "My discriminants" in text("b/release/b.ipynb")
    assert "**Solution" not in text("b/release/b.ipynb")


def test_late_students_are_added_and_no_other_handout_changes(heatlib, snapshot, tmp_path):
    (tmp_path / "class.csv").write_bytes("Nom;Prénom\nBenali;Amina\n".encode("cp1252"))
    assert "  Benali Amina\n" in heatlib("release", "quiz", "stencil", "--students", "class.csv")
    before = snapshot(tmp_path / "quiz/release")
    (tmp_path / "class.csv").write_text('Nom;Prénom\nBENALI;Amina\nDupont;Jean "JJ"\n', "utf-16")
    heatlib("release", "quiz", "--students", "class.csv")
    heatlib("release", "quiz", "--add", "Zoé", "--add", "benali  amina")
    after = snapshot(tmp_path / "quiz/release")
    assert before.items() <= after.items()
    assert sorted(path.stem for path in after) == ["Benali Amina", "Dupont Jean _JJ_", "Zoé"]
    assert "practice('stencil', 'quiz Zoé')" in text("quiz/release/Zoé.ipynb")


def test_practice_with_its_key_withheld(heatlib, fill, marks, tmp_path):
    (tmp_path / "class.txt").write_text("Amina\nZoé\n", encoding="utf-8")
    arguments = ["stencil", "rod-matrix", "--students", "class.txt", "--withhold-key"]
    for folder in ("quiz", "other/quiz"):
        heatlib("release", folder, *arguments)
    own = tmp_path / "quiz/release/Amina.ipynb"
    seen = [
        cells(path)["statement-rod-matrix"].source
        for path in (own, "other/quiz/release/Amina.ipynb")
    ]
    assert seen[0] != seen[1]  # So the names of the assignment and the student do not tell it.

    sources = text(own)
    carried = json.dumps([unpacked(word) for word in re.findall(r"\beN[\w+/=]{40,}", sources)])
    assert '"forms"' in carried
    assert not re.search(
        r"practice\(|seed|[0-9a-f]{32}|hint\(", carried + re.sub(r"\beN\S+", "", sources)
    )

    answers = {}
    for kind in ("stencil", "rod matrix"):
        name = kind.replace(" ", "-")
        found = SOLVERS[kind](cells(own)[f"statement-{name}"].source)
        code = [f"{part} = {np.array(value).tolist()}" for part, value in found.items()]
        answers[f"answer-{name}"] = "\n".join(code)
    answers["answer-rod-matrix"] += "\nequations, temperatures = (A, b), T"
    fill(own, tmp_path / "quiz/submitted/Amina.ipynb", answers)
    borrowed = fill(own, tmp_path / "quiz/submitted/Zoé.ipynb", answers)
    assert "2 of 2 exercises in the right form" in heatlib("check", borrowed)
    heatlib("grade", "quiz")
    rows = marks(tmp_path / "quiz/graded-1")
    assert rows["Amina"]["mark"] == "2" and rows["Zoé"]["stencil"] == "0"
    feedback = json.dumps(list(cells("quiz/graded-1/feedback/Zoé.ipynb").values()))
    assert "not right yet" in feedback
    assert not re.search(r"[0-9a-f]{32}", re.sub(r'"iVBOR[^"]+"', "", feedback))

    shutil.rmtree(tmp_path / "quiz/private")
    assert "nothing can be marked without it" in heatlib("grade", "quiz", status=1)


@pytest.mark.parametrize(
    ("arguments", "students", "words"),
    [
        (["a", "02"], "", "exists already"),
        (["a", "--add", "Amina"], "", "one handout for all"),
        (["b", "--add", "Amina"], "", "not an assignment"),
        (["b"], "", "Name the exercises"),
        (["b", "3-99"], "", "'3-99' is not known"),
        (["b", f"mine/{NAME}"], "", "There is no file"),
        (["b", "a/release/a.ipynb"], "", "is a handout"),
        (["b", "1-02", SOLUTIONS], "", "1-02 is there twice"),
        (["b", "02", "--students", "class.txt"], "", "names no student"),
        (["b", "02", "--students", "class.txt"], "Amina\nAMINA", "twice"),
        (["b", "02", "--students", "class.txt"], "../x", "cannot be a file's name"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(
    heatlib, snapshot, tmp_path, arguments, students, words
):
    heatlib("release", "a", "02")
    (tmp_path / "class.txt").write_text(students)
    before = snapshot(tmp_path)
    assert words in heatlib("release", *arguments, status=1)
    assert snapshot(tmp_path) == before


def test_without_nbgrader_it_says_what_to_install(heatlib, monkeypatch):
    monkeypatch.setitem(sys.modules, "nbgrader", None)
    assert 'pip install ".[instructor]"' in heatlib("release", "a", "02", status=1)
