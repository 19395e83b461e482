"""`heatlib grade`: its options, its own failures, and going on after a stop."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import psutil
import pytest

from heatlib.coursework._marking import runs
from heatlib.coursework._running.kernel import Verdict
from heatlib.coursework._running.outcome import Outcome
from heatlib.coursework._running.outputs import TIMED_OUT, error

HALF = "discriminants = [0, -4, 0, 100]\nkinds = ['parabolic'] * 4"
RIGHT = 'discriminants = [0, -4, 0, 100]\nkinds = "parabolic, elliptic, parabolic, hyperbolic"'


@pytest.fixture
def hand_in(heatlib, fill, tmp_path):
    """Release `a`, of 1-01 and 1-02. `hand_in(name, code)` answers the second."""
    heatlib("release", "a", "02")

    def hand_in(name, code=RIGHT):
        path = tmp_path / f"a/submitted/{name}.ipynb"
        return fill(tmp_path / "a/release/a.ipynb", path, {"answer-1-02": code})

    return hand_in


def all_right(steps, keys, *_):
    return Outcome([[] for _ in steps], {name: Verdict(True, True, 1) for name in keys.recipes})


def test_credit_by_part_and_weights(heatlib, hand_in, marks, tmp_path):
    hand_in("half", HALF)
    hand_in("one name lost", "discriminants = [0, -4, 0, 100]")
    heatlib("grade", "a", "--by-part", "--weights", "1.2=2.5,1-01=0.25")
    rows = marks(tmp_path / "a/graded-1")
    assert [(r["1-01"], r["1-02"], r["mark"], r["out_of"], r["status"]) for r in rows.values()] == [
        ("0", "1.25", "1.25", "2.75", "marked"),
        ("0", "1.25", "1.25", "2.75", "error"),
    ]


def test_the_workbook_has_names_as_text_and_marks_as_numbers(
    heatlib, hand_in, marks, tmp_path, monkeypatch
):
    monkeypatch.setattr(runs, "run", all_right)
    names = ["007", "1e5", "=1+1", "Zoé"]
    for name in names:
        hand_in(name)
    heatlib("grade", "a")
    assert list(marks(tmp_path / "a/graded-1")) == ["007", "1e5", "'=1+1", "Zoé"]
    header, *rows = openpyxl.load_workbook(tmp_path / "a/graded-1/marks.xlsx").active
    columns = ["student", "status", "mark", "out_of", "1-01", "1-02", "file", "notes"]
    assert [cell.value for cell in header] == columns
    assert [(row[0].value, row[0].data_type, row[2].value) for row in rows] == [
        (name, "s", 2) for name in names
    ]


def test_a_broken_library_gives_no_mark(heatlib, hand_in, marks, tmp_path, monkeypatch):
    hand_in("Amina")
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken/sympy.py").write_text("raise ImportError('built for another numpy')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "broken"))
    assert "the marks are not complete" in heatlib("grade", "a", status=1)
    row = marks(tmp_path / "a/graded-1")["Amina"]
    assert (row["status"], row["mark"], row["1-02"]) == ("not marked", "", "")
    assert "built for another numpy" in row["notes"]


def test_what_is_not_the_students_fault_is_not_a_zero(heatlib, hand_in, marks, tmp_path):
    sabotage = "import heatlib.exercises as e\ne.Choice.judge = lambda *_: 1 / 0"
    hand_in("checker fails", f"{RIGHT}\n{sabotage}")
    hand_in("needs a package", f"%pip install no-such-thing\nimport no_such_thing\n{RIGHT}")
    hand_in("on Colab", f"!pip install --no-index heatlib\n{HALF}\nfrom google.colab import drive")
    heatlib("grade", "a", status=1)
    failing, needing, colab = marks(tmp_path / "a/graded-1").values()
    assert (colab["status"], colab["mark"]) == ("error", "0")
    for row in (failing, needing):
        assert (row["status"], row["mark"], row["1-01"], row["1-02"]) == ("not marked", "", "0", "")
    assert "the marking of 1-02 failed: ZeroDivisionError" in failing["notes"]
    assert "No module named 'no_such_thing'" in needing["notes"]


def test_no_mark_is_given_once_the_packages_have_changed(
    heatlib, hand_in, marks, tmp_path, monkeypatch
):
    def run(steps, *rest):
        if any("escape" in step.cell.source for step in steps):
            (tmp_path / "site/numpy-1.23.5.dist-info").mkdir(parents=True)
        return all_right(steps, *rest)

    monkeypatch.setattr(runs, "run", run)
    monkeypatch.setattr("site.getsitepackages", lambda: [tmp_path / "site"])
    for name, code in [("A", RIGHT), ("B", "escape"), ("C", RIGHT)]:
        hand_in(name, code)
    heatlib("grade", "a", "--jobs", 1, status=1)
    assert [row["mark"] for row in marks(tmp_path / "a/graded-1").values()] == ["2", "", ""]


def test_a_run_that_was_short_of_time_beside_others_is_repeated_alone(
    heatlib, hand_in, tmp_path, monkeypatch
):
    tried = []

    def run(steps, *rest):
        name = next(step.cell.source for step in steps if step.slot == "answer-1-02")
        tried.append(name)
        if name == "starved" and tried.count(name) == 1:
            return Outcome([[error(TIMED_OUT, "stopped")] for _ in steps])
        return all_right(steps, *rest)

    monkeypatch.setattr(runs, "run", run)
    for name in ["starved", "greedy"]:
        hand_in(name, name)
    assert "starved: 2/2, marked" in heatlib("grade", "a", "--jobs", 2)
    assert sorted(tried[:2]) + tried[2:] == ["greedy", "starved", "starved"]


@pytest.mark.skipif(os.name == "nt", reason="It sends Ctrl+C as a signal.")
def test_an_interrupted_run_leaves_no_process_and_goes_on(heatlib, hand_in, marks, tmp_path):
    def visit(name):
        return f"open({str(tmp_path / 'visits')!r}, 'a').write({name!r})"

    wait = f"import os, time\nwhile not os.path.exists({str(tmp_path / 'go')!r}): time.sleep(0.1)"
    hand_in("A", f"{visit('A')}\n{RIGHT}")
    hand_in("B", f"{visit('B')}\n{wait}\n{RIGHT}")
    visits = tmp_path / "visits"
    grading = subprocess.Popen(
        [sys.executable, "-m", "heatlib", "grade", "a", "--jobs", "1"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while not (visits.exists() and visits.read_text() == "AB"):
        assert grading.poll() is None
        time.sleep(0.1)
    children = psutil.Process(grading.pid).children(recursive=True)
    grading.send_signal(signal.SIGINT)
    assert b"run the same command again" in grading.communicate(timeout=60)[1]
    alive = psutil.wait_procs(children, timeout=2)[1]
    assert children and all(child.status() == psutil.STATUS_ZOMBIE for child in alive)
    assert not Path("a/graded-1/marks.csv").exists()

    (tmp_path / "go").touch()
    assert "1 of 2 are marked already" in heatlib("grade", "a")
    assert visits.read_text() == "ABB"
    assert [row["mark"] for row in marks(tmp_path / "a/graded-1").values()] == ["1", "1"]
    assert sorted(os.listdir("a/graded-1")) == ["feedback", "marks.csv", "marks.xlsx"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["b"], "not an assignment"),
        (["a", "empty"], "is empty"),
        (["a", "nowhere"], "is not a folder"),
        (["a", "broken.zip"], "is damaged"),
        (["a", "."], "holds the assignment itself"),
        (["a", "--weights", "3-20=2"], "Name only 1-01, 1-02"),
        (["a", "--match", "x=y"], "needs a class list"),
        (["a", "--columns", "A"], "Give --students"),
        (["a", "--students", "class.txt", "--match", "Amina=Zoé"], "not one student of the list"),
        (["a", "--students", "class.txt", "--match", "Aminah=Amina"], "no submission is called"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(
    heatlib, hand_in, snapshot, tmp_path, arguments, words
):
    hand_in("Amina")
    (tmp_path / "empty").mkdir()
    (tmp_path / "broken.zip").write_bytes(b"PK\x03\x04")
    (tmp_path / "class.txt").write_text("Amina")
    before = snapshot(tmp_path)
    assert words in heatlib("grade", *arguments, status=1)
    assert snapshot(tmp_path) == before
