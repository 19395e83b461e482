"""What commit e7042cf released still opens, and gets the same marks.

The zip has two assignments that it made, five submissions to the one with variants, and the
marks.csv that it wrote for them.
"""

import zipfile
from pathlib import Path

import nbformat
import pytest


@pytest.fixture
def quiz(tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("released-e7042cf.zip")) as archive:
        archive.extractall(tmp_path)
    return tmp_path / "quiz"


def test_it_gets_the_same_marks_and_the_earlier_ones_are_kept(heatlib, marks, snapshot, quiz):
    before = snapshot(quiz / "graded-1")
    heatlib("grade", "quiz")
    assert snapshot(quiz / "graded-1") == before
    then, now = marks(quiz / "graded-1"), marks(quiz / "graded-2")
    assert [row["mark"] for row in then.values()] == ["6", "0", "0", "4", "3", "0"]
    assert now.keys() == then.keys()
    for name, row in then.items():
        assert list(now[name]) == list(row)
        assert now[name] | {"notes": ""} == row | {"notes": ""}
    assert "handed out to Amina" in now["O'Neil"]["notes"]


def test_check_takes_its_handouts_even_with_no_metadata(heatlib, fill, quiz):
    own = quiz / "submitted/Amina.ipynb"
    bare = fill(own, quiz / "bare.ipynb", {}, lambda notebook: notebook.metadata.clear())
    text = heatlib("check", own, bare)
    assert text.count("5 of 5 exercises right.") == 2 and text.count("lost its list") == 1


def test_one_handout_for_all_is_marked(heatlib, fill, tmp_path, quiz):
    answer = 'discriminants = [0, -4, 0, 100]\nkinds = "parabolic, elliptic, parabolic, hyperbolic"'
    handout = tmp_path / "week1/release/week1.ipynb"
    fill(handout, tmp_path / "week1/submitted/Amina.ipynb", {"answer-1-02": answer})
    assert "Amina: 1/2, marked" in heatlib("grade", "week1")


def test_the_same_list_gets_the_same_variants_and_so_does_a_late_student(heatlib, tmp_path, quiz):
    def checks(path):
        pairs = nbformat.read(path, as_version=4).metadata.heatlib.checks
        return [call.partition("), ")[0] for _, call in pairs if "practice" in call]

    (tmp_path / "class.txt").write_text("Amina\nO'Neil\nZoé\n", encoding="utf-8")
    heatlib("release", "again/quiz", "stencil", "rod-matrix", "--students", "class.txt")
    for name in ["Amina", "O'Neil", "Zoé"]:
        handout = f"release/{name}.ipynb"
        assert checks(tmp_path / "again/quiz" / handout) == checks(quiz / handout) != []

    then = checks(quiz / "release/Yanis.ipynb")
    (quiz / "release/Yanis.ipynb").unlink()
    heatlib("release", "quiz", "--add", "Yanis")
    assert checks(quiz / "release/Yanis.ipynb") == then
