"""`heatlib check`, `release` and `grade`, end to end, with real kernels."""

import base64
import csv
import json
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from heatlib.cli import main
from heatlib.coursework import _notebooks
from heatlib.coursework._sheets import master

NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"
NAME = "02_classification.ipynb"
WORKED = master(nbformat.read(NOTEBOOKS / "solutions" / NAME, as_version=4), NAME)
RIGHT = {cell.id: cell.source for cell in WORKED.cells if cell.id.startswith("answer-")}
WRONG = {"answer-1-02": "discriminants = [0, -4, 0, 25]\nkinds = ['parabolic'] * 4"}
FOR_EVER = "while True:\n    pass"
FLOOD = """
while True:  # It prints without a pause, and cannot be interrupted.
    try:
        print("x", flush=True)
    except BaseException:
        pass
"""


def filled(path, answers, blank=NOTEBOOKS / "exercises" / NAME, change=None):
    """Save a copy of a blank notebook with these cells replaced, or deleted for None."""
    notebook = nbformat.read(blank, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if answers.get(cell.id, "") is not None]
    for cell in notebook.cells:
        cell.source = answers.get(cell.id, cell.source)
    if change:
        change(notebook)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")
    return path


def tagged(tag):
    return lambda notebook: notebook.cells[-1].metadata.update(tags=[tag])


def snapshot(folder):
    return {p: (p.is_file() and p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*")}


@pytest.fixture
def heatlib(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def heatlib(*arguments, status=0):
        found = main(list(map(str, arguments)))
        text = "".join(capsys.readouterr())
        assert found == status, text
        return text

    return heatlib


def test_a_right_sheet_passes_whatever_is_around_it_and_is_left_alone(
    heatlib, tmp_path, monkeypatch
):
    trial = 'check("1-02", kinds=...)\n' + RIGHT["answer-1-02"]
    sheet = filled(tmp_path / "mon été [1]" / "mine.ipynb", RIGHT | {"answer-1-02": trial})
    (sheet.parent / "conftest.py").write_text("raise SystemExit")
    monkeypatch.setenv("PYTEST_ADDOPTS", "--collect-only")
    before = snapshot(tmp_path)
    text = heatlib("check", sheet)
    assert "ok    1-01: all right." in text and "2 of 2 exercises right." in text
    assert snapshot(tmp_path) == before


def test_a_wrong_and_a_missing_answer_fail_and_each_sheet_is_reported(heatlib, tmp_path):
    (tmp_path / "notes.ipynb").write_text("my notes")
    nbformat.write(new_notebook(), tmp_path / "other.ipynb")
    sheet = filled(tmp_path / "a.ipynb", WRONG)
    text = heatlib("check", "notes.ipynb", "gone.ipynb", "other.ipynb", sheet, status=1)
    for words in [
        "notes.ipynb is not a notebook",
        "gone.ipynb is not a file",
        "other.ipynb is not an exercise sheet",
        "FAIL  1-01: not answered yet.",
        "FAIL  1-02: not right yet.",
        "✗ discriminants: Look again at item 4.",
    ]:
        assert words in text


def test_a_deleted_check_fails_also_without_the_metadata(heatlib, tmp_path):
    gone = dict.fromkeys(["statement-1-02", "answer-1-02", "check-1-02"])
    sheet = filled(tmp_path / "a.ipynb", RIGHT | gone, change=lambda nb: nb.metadata.clear())
    text = heatlib("check", sheet, status=1)
    assert "ok    1-01" in text and "1-02: its check cell was deleted" in text
    assert 'check("1-02", discriminants=discriminants, kinds=kinds)' in text


CALL = 'check("1-02", discriminants=discriminants, kinds=kinds)'


@pytest.mark.parametrize(
    ("source", "change", "words"),
    [
        (None, None, "was deleted"),
        ("", None, "was emptied"),
        (f"# {CALL}", None, "was changed"),
        ('print("Exercise 1-02: all right.")', None, "was changed"),
        (CALL, lambda nb: nb.cells[-1].update(cell_type="raw"), "was changed"),
        (f"# NBVAL_SKIP\n{CALL}", None, "is marked to be skipped"),
        (CALL, tagged("nbval-skip"), "is marked to be skipped"),
        (CALL, tagged("skip-execution"), "is marked to be skipped"),
        (CALL, tagged("raises-exception"), "is marked to be skipped"),
    ],
)
def test_a_check_cell_must_be_as_it_was(heatlib, tmp_path, monkeypatch, source, change, words):
    monkeypatch.setattr(_notebooks, "run", lambda _, notebook, timeout: notebook)  # for speed
    sheet = filled(tmp_path / "a.ipynb", RIGHT | {"check-1-02": source}, change=change)
    assert f"FAIL  1-02: its check cell {words}" in heatlib("check", sheet, status=1)


@pytest.mark.parametrize(
    ("code", "timeout", "words", "right"),
    [
        ("# NBVAL_SKIP\n1 / 0", 60, "ZeroDivisionError", 2),
        ("import os\nos._exit(1)", 60, "the kernel died", 1),
        (FOR_EVER, 15, "stopped after 15 s", 1),
    ],
)
def test_a_sheet_that_does_not_run_fails(heatlib, tmp_path, code, timeout, words, right):
    extra, place = new_code_cell(code), [cell.id for cell in WORKED.cells].index("check-1-01") + 1
    sheet = filled(tmp_path / "a.ipynb", RIGHT, change=lambda nb: nb.cells.insert(place, extra))
    text = heatlib("check", sheet, "--timeout", timeout, status=1)
    assert f"FAIL  cell {place + 1} from the top: {words}" in text
    assert f"{right} of 2 exercises" in text


def marks(path):
    with path.open(encoding="utf-8", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def test_one_bad_submission_costs_the_others_nothing(heatlib, tmp_path):
    heatlib("release", "week 1", "02")
    blank, box = tmp_path / "week 1/release/week 1.ipynb", tmp_path / "week 1/submitted"
    assert "SOLUTION" not in blank.read_text("utf-8")

    def strip(notebook):
        for cell in notebook.cells:
            cell.metadata = {}
            del cell["id"]

    for name, answers, change in [
        ("blank", {}, None),
        ("crash", RIGHT | {"answer-1-01": "1 / 0"}, None),
        ("dead", RIGHT | {"answer-1-01": "import os\nos._exit(1)"}, None),
        ("endless", RIGHT | {"answer-1-01": FLOOD}, None),
        ("exit", RIGHT | {"answer-1-02": "exit()"}, None),
        ("part", RIGHT | WRONG, tagged("skip-execution")),
        ("tampered", WRONG | {"check-1-01": None, "check-1-02": "pass"}, None),
        ("Zoé/upload/mine", RIGHT, strip),
    ]:
        filled(box / f"{name}.ipynb", answers, blank, change)
    filled(box / "other.ipynb", {}, NOTEBOOKS / "exercises/03_separation_of_variables.ipynb")
    (box / "=1+1.pdf").write_bytes(b"%PDF-\xff")
    (box / "half.ipynb").write_bytes(blank.read_bytes()[:500])
    (box / ".DS_Store").write_text("")
    before = snapshot(box)

    assert "Zoé: 2/2, marked" in heatlib("grade", "week 1", "--timeout", 15)
    assert snapshot(box) == before
    rows = marks(tmp_path / "week 1/graded-1/marks.csv")
    assert {n: (r["status"], r["mark"], r["1-01"], r["1-02"]) for n, r in rows.items()} == {
        "Zoé": ("marked", "2", "1", "1"),
        "part": ("marked", "1", "1", "0"),
        "blank": ("blank", "0", "0", "0"),
        "crash": ("error", "1", "0", "1"),
        "dead": ("kernel died", "1", "0", "1"),
        "exit": ("kernel died", "1", "1", "0"),
        "endless": ("timed out", "1", "0", "1"),
        "tampered": ("marked", "0", "0", "0"),
        "other": ("not this assignment", "0", "0", "0"),
        "half": ("not a notebook", "0", "0", "0"),
        "'=1+1": ("not a notebook", "0", "0", "0"),
    }
    assert rows["crash"]["notes"] == "1-01: ZeroDivisionError: division by zero"
    assert rows["endless"]["notes"] == "1-01: stopped after 15 s"
    assert rows["tampered"]["notes"] == "put back check-1-01, check-1-02"
    feedback = tmp_path / "week 1/graded-1/feedback"
    assert "Look again at item 4" in (feedback / "part.ipynb").read_text("utf-8")
    nbformat.validate(nbformat.read(feedback / "endless.ipynb", as_version=4))


def test_a_check_that_was_never_reached_earns_nothing(heatlib, tmp_path):
    heatlib("release", "a", "02")
    fatal = [new_code_cell("import os\nos._exit(1)") for _ in range(4)]
    blank, path = tmp_path / "a/release/a.ipynb", tmp_path / "a/submitted/Amina.ipynb"
    filled(path, RIGHT, blank, lambda nb: nb.update(cells=[nb.cells[0], *fatal, *nb.cells[1:]]))
    assert "Amina: 0/2, kernel died" in heatlib("grade", "a")
    assert "1-02: NotRun" in marks(tmp_path / "a/graded-1/marks.csv")["Amina"]["notes"]


def test_each_student_is_marked_on_a_variant_of_their_own(heatlib, tmp_path):
    (tmp_path / "class.txt").write_text("Amina\n\nO'Neil\nZoé\n", encoding="utf-8")
    heatlib("release", "quiz", "stencil", "1.2", "--students", "class.txt")
    handouts = {path.stem: path for path in (tmp_path / "quiz/release").iterdir()}
    statements = {nbformat.read(p, as_version=4).cells[-4].source for p in handouts.values()}
    assert len(handouts) == len(statements) == 3

    assert "w_1\\,T_{i-3} + w_2\\,T_{i-2} + w_3\\,T_i + w_4\\,T_{i+1}" in "".join(statements)
    worked = "weights = [-1 / 6, 2 / 3, -4 / 3, 5 / 6]\norder, C, estimate = 2, -1 / 12, 16"
    answers = {"answer-stencil": worked, "answer-1-02": RIGHT["answer-1-02"]}
    own = filled(tmp_path / "in/upload 17.ipynb", answers, handouts["Amina"])
    filled(tmp_path / "in/o'neil.ipynb", answers, handouts["Amina"])
    assert "ok    stencil: all right." in heatlib("check", own)
    heatlib("grade", "quiz", "in")
    rows = marks(tmp_path / "quiz/graded-1/marks.csv")
    assert {name: (row["status"], row["1-02"], row["stencil"]) for name, row in rows.items()} == {
        "upload 17": ("marked", "1", "1"),
        "o'neil": ("marked", "1", "0"),
        "Zoé": ("missing", "0", "0"),
    }
    assert "handed out to Amina" in rows["o'neil"]["notes"]


def test_an_assignment_may_mix_lessons_and_every_kind_of_practice(heatlib, tmp_path):
    kinds = ["stencil", "stability", "rod-matrix", "plate-matrix", "finite-volume-table"]
    heatlib("release", "mix", "2-02", f"exercises/{NAME}", "1-01", *kinds)
    text = heatlib("check", "mix/release/mix.ipynb", status=1)
    assert [line.strip() for line in text.splitlines()[1:-1]] == [
        f"FAIL  {name}: not answered yet." for name in ["1-01", "1-02", "2-02", *kinds]
    ]


def test_a_fault_of_the_marker_gives_no_mark_and_earlier_results_are_kept(
    heatlib, tmp_path, monkeypatch
):
    def broken(*_, **__):
        raise OSError("No space left")

    heatlib("release", "a", "02")
    filled(tmp_path / "a/submitted/Amina.ipynb", RIGHT)
    monkeypatch.setattr(_notebooks, "run", broken)
    for number in (1, 2):
        heatlib("grade", "a", status=1)
        row = marks(tmp_path / f"a/graded-{number}/marks.csv")["Amina"]
        assert (row["status"], row["mark"]) == ("not marked", "") and "No space" in row["notes"]


@pytest.mark.parametrize(
    ("arguments", "students", "words"),
    [
        (["release", "a", "02"], "", "exists already"),
        (["release", "b", "3-99"], "", "'3-99' is not known"),
        (["release", "b", "02", "--students", "class.txt"], "", "names no student"),
        (["release", "b", "02", "--students", "class.txt"], "Amina\nAMINA", "twice"),
        (["release", "b", "02", "--students", "class.txt"], "../x", "cannot be a file's name"),
        (["grade", "b"], "", "not an assignment"),
        (["grade", "a"], "", "is empty"),
        (["grade", "a", "nowhere"], "", "is not a folder"),
        (["grade", "a", "."], "", "holds the assignment itself"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(heatlib, tmp_path, arguments, students, words):
    heatlib("release", "a", "02")
    (tmp_path / "class.txt").write_text(students)
    before = snapshot(tmp_path)
    assert words in heatlib(*arguments, status=1)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("arguments", [["release", "a", "02"], ["grade", "a"]])
def test_without_nbgrader_it_says_what_to_install(heatlib, monkeypatch, arguments):
    monkeypatch.setitem(sys.modules, "nbgrader", None)
    assert 'pip install ".[instructor]"' in heatlib(*arguments, status=1)


def test_a_handout_carries_its_drawings(heatlib, tmp_path):
    heatlib("release", "a", "L06-1", "plate-matrix")
    handout = nbformat.read(tmp_path / "a/release/a.ipynb", as_version=4)
    statements = [cell for cell in handout.cells if cell.id.startswith("statement-")]
    assert len(statements) == 2
    for cell in statements:
        ((name, image),) = cell.attachments.items()
        assert f"](attachment:{name})" in cell.source and "figures/" not in cell.source
        assert base64.b64decode(image["image/png"]).startswith(b"\x89PNG")
