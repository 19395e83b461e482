"""Awkward submissions, with real kernels: `grade` marks them, and `check` must agree on each."""

import importlib.util
import json
import os
import re
import zipfile
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

TIMEOUT = 15
KINDS = 'kinds = ["parabolic", "elliptic", "parabolic", "hyperbolic"]'
FIRST = f"discriminants = [0, -4, 0, 100]\n{KINDS}"
SECOND = """\
equations = [
    sp.Eq(4 * T[1], 10 + 10 + T[2] + T[3]), sp.Eq(4 * T[2], 30 + 10 + T[1] + T[4]),
    sp.Eq(4 * T[3], 10 + T[1] + T[4] + T[5]), sp.Eq(4 * T[4], 30 + T[2] + T[3] + T[6]),
    sp.Eq(4 * T[5], 10 + 2 * T[3] + T[6]), sp.Eq(4 * T[6], 30 + 2 * T[4] + T[5]),
]
temperatures = solve_equations(equations)"""
RIGHT = {"answer-1-02": FIRST, "answer-3-20": SECOND}
WRONG = {"answer-1-02": FIRST.replace("100", "25"), "answer-3-20": f"{SECOND} + 1"}
CALL = 'check("1-02", discriminants=discriminants, kinds=kinds)'
FLOOD = """
while True:  # It prints without a pause, and cannot be interrupted.
    try:
        print("x", flush=True)
    except BaseException:
        pass
"""
WHEEL = "--no-index --find-links {os.environ['WHEELS']} heatlib-intruder"
INSTALLS = f"""\
import os, subprocess, sys
%pip install {WHEEL}
!pip install {WHEEL}
!pip3 install {WHEEL}
!python -m pip install {WHEEL}
!{{sys.executable}} -m pip install {WHEEL}
!{{sys.executable}} -I -m pip install {WHEEL}
!{{os.path.dirname(sys.executable)}}/pip install {WHEEL}
subprocess.check_call([sys.executable, "-m", "pip", "install", *f"{WHEEL}".split()])
import pip
pip.main(["install", *f"{WHEEL}".split()])
%conda install numpy=1.23.5
!conda install -y numpy=1.23.5
"""
PICTURE = {"sketch.png": {"image/png": "iVBORw0KGgo="}}


def place(notebook, name):
    return [cell.id for cell in notebook.cells].index(name)


def after(name, *cells):
    def change(notebook):
        n = place(notebook, name) + 1
        notebook.cells[n:n] = [new_code_cell(c) if isinstance(c, str) else c for c in cells]

    return change


def moved(names, to):
    def change(notebook):
        cells = [notebook.cells.pop(place(notebook, name)) for name in names]
        notebook.cells[to:to] = cells

    return change


def stripped(notebook):
    notebook.metadata = {}
    for cell in notebook.cells:
        cell.metadata = {}
        del cell["id"]


def excused(notebook):
    for cell in notebook.cells:
        cell.metadata.tags = ["nbval-skip", "skip-execution", "raises-exception"]


def second_first(notebook):
    n = place(notebook, "check-1-02") + 1
    notebook.cells[1:] = notebook.cells[n:] + notebook.cells[1:n]


def as_raw(notebook):
    cell = notebook.cells[place(notebook, "check-1-02")]
    notebook.cells[place(notebook, "check-1-02")] = nbformat.v4.new_raw_cell(CALL, id=cell.id)


def no_givens(notebook):
    notebook.cells = [cell for cell in notebook.cells if not cell.id.startswith("given-")]


def import_in_a_given(notebook):
    given = next(c for c in notebook.cells if c.id.startswith("given-") and c.cell_type == "code")
    given.source += "\nfrom math import prod"


# Each has its answers and changes; then its status, and the points of 1-02 and 3-20.
CASES = {
    "blank": ({}, [], "blank", 0, 0),
    "crash": (RIGHT | {"answer-1-02": "# NBVAL_SKIP\n1 / 0"}, [], "error", 0, 1),
    "dead": (RIGHT | {"answer-1-02": "import os\nos._exit(1)"}, [], "kernel died", 0, 1),
    "endless": (RIGHT | {"answer-1-02": FLOOD}, [], "timed out", 0, 1),
    "exit": (RIGHT, [after("check-3-20", "exit()")], "kernel died", 1, 1),
    "excused": (
        WRONG | {"answer-3-20": SECOND, "check-1-02": f"# NBVAL_SKIP\n{CALL}"},
        [excused],
        "marked",
        0,
        1,
    ),
    "faked": (
        WRONG | {"check-1-02": 'print("Exercise 1-02: all right.")', "check-3-20": None},
        [after("answer-3-20", "check = lambda *_, **__: True")],
        "marked",
        0,
        0,
    ),
    "gutted": (RIGHT | {"check-3-20": ""}, [as_raw, no_givens], "marked", 1, 1),
    "gutted and stripped": (RIGHT | {"check-1-02": None}, [no_givens, stripped], "marked", 1, 1),
    "installs": (
        RIGHT | {"answer-1-02": f"%pip install numpy==1.23.5 --no-index\n{FIRST}"},
        [after("title", *INSTALLS.splitlines())],
        "marked",
        1,
        1,
    ),
    "moved down": (
        {"answer-3-20": SECOND},
        [moved(["check-1-02"], 99), after("check-3-20", FIRST)],
        "marked",
        1,
        1,
    ),
    "swapped": (
        RIGHT | {"answer-1-02": f"{FIRST}\nassert len(temperatures) == 6"},
        [second_first, moved(["check-3-20"], 1)],
        "marked",
        1,
        1,
    ),
    "talkative": (
        RIGHT | {"answer-1-02": f"for n in range(10_000):\n    print(n)\n{FIRST}"},
        [
            after("check-1-02", "import warnings\nwarnings.simplefilter('error')"),
            after("answer-3-20", "import matplotlib.pyplot as plt\nplt.plot([0, 1])"),
            after("check-3-20", new_markdown_cell("My sketch", attachments=PICTURE)),
        ],
        "marked",
        1,
        1,
    ),
    "second try": (
        {"answer-1-02": WRONG["answer-1-02"], "answer-3-20": SECOND}
        | {"check-3-20": 'check("3-20", temperatures=[0] * 6)\nequations = None'},
        [after("check-1-02", FIRST, f"%%time\n{CALL}")],
        "marked",
        1,
        1,
    ),
    "typed in the check": (
        {
            "check-1-02": f'{KINDS}\ncheck("1-02", discriminants=[0, -4, 0, prod([10, 10])])',
            "check-3-20": SECOND.rpartition("\n")[0]
            + '\ncheck("3-20", equations=equations, temperatures=[0] * 6)',
        },
        [import_in_a_given, stripped],
        "marked",
        1,
        0,
    ),
}


def intruder(folder):
    """A wheel that would install, and a conda that would leave a trace."""
    with zipfile.ZipFile(folder / "heatlib_intruder-1-py3-none-any.whl", "w") as wheel:
        info = "heatlib_intruder-1.dist-info"
        wheel.writestr("heatlib_intruder.py", "")
        wheel.writestr(
            f"{info}/METADATA", "Metadata-Version: 2.1\nName: heatlib-intruder\nVersion: 1\n"
        )
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr(f"{info}/RECORD", "")
    (folder / "conda").write_text(f"#!/bin/sh\ntouch '{folder}/conda ran'\n")
    (folder / "conda").chmod(0o755)


@pytest.fixture(scope="module")
def graded(command, fill, marks, snapshot, tmp_path_factory):
    home = tmp_path_factory.mktemp("awkward")
    folder, box = home / "week 1", home / "week 1/submitted"
    command("release", folder, "1-02", "3-20")
    for name, (answers, changes, *_) in CASES.items():
        fill(folder / "release/week 1.ipynb", box / f"{name}.ipynb", answers, *changes)
    intruder(home)
    before = snapshot(box)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WHEELS", str(home))
        patch.setenv("PATH", f"{home}{os.pathsep}{os.environ['PATH']}")
        command("grade", folder, "--timeout", TIMEOUT, "--jobs", 1)
        assert snapshot(box) == before

        def feedback(name):
            return nbformat.read(folder / f"graded-1/feedback/{name}.ipynb", as_version=4)

        yield SimpleNamespace(home=home, box=box, rows=marks(folder / "graded-1"), of=feedback)


@pytest.mark.parametrize("name", CASES)
def test_grade_gives_the_right_marks_and_check_agrees(graded, command, name):
    *_, status, first, second = CASES[name]
    row = graded.rows[name]
    found = row["status"], row["1-02"], row["3-20"], row["mark"]
    assert found == (status, str(first), str(second), str(first + second)), row["notes"]
    nbformat.validate(graded.of(name))

    passes = status == "marked" and first and second
    path = graded.box / f"{name}.ipynb"
    text = command("check", path, "--timeout", TIMEOUT, status=0 if passes else 1)
    assert re.findall(r"ok    (\S+):", text) == ["1-02"] * first + ["3-20"] * second
    assert f"{first + second} of 2 exercises right" in text
    for fault in re.findall(r"(?:1-02|3-20|exercise): ([^;]+)", row["notes"]):
        assert fault in text
    assert ("puts it back" in text) == ("put back" in row["notes"])


def test_the_notes_say_what_happened(graded):
    notes = {name: row["notes"] for name, row in graded.rows.items()}
    assert notes["crash"] == "1-02: ZeroDivisionError: division by zero"
    assert notes["endless"] == f"1-02: stopped after {TIMEOUT} s"
    assert notes["exit"] == "after the last exercise: the kernel died"
    assert notes["faked"] == "put back check-1-02, check-3-20"
    assert notes["installs"] == "its commands to install packages were skipped"
    assert notes["moved down"] == notes["swapped"] == notes["talkative"] == ""


def test_nothing_was_installed(graded):
    importlib.invalidate_caches()
    assert importlib.util.find_spec("heatlib_intruder") is None
    assert not (graded.home / "conda ran").exists()


def test_feedback_opens_with_the_mark_and_keeps_what_the_student_made(graded):
    assert graded.of("excused").cells[0].source.startswith("# Mark: 1 out of 2\n")
    assert "| 1-02 | 0 | 1 | partly right |" in graded.of("excused").cells[0].source
    assert "Look again at item 4" in json.dumps(graded.of("excused"))
    cells = graded.of("talkative").cells
    assert [cell.attachments for cell in cells if cell.source == "My sketch"] == [PICTURE]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 1
    (printed,) = [output.text for output in outputs if output.output_type == "stream"]
    assert printed.startswith("0\n1\n") and len(printed) < 10_100 and "left out" in printed
    assert "prod([10, 10])" in json.dumps(graded.of("typed in the check"))


@pytest.mark.parametrize("name", CASES)
def test_feedback_shows_nothing_private(graded, name):
    notebook = graded.of(name)
    for cell in notebook.cells:
        cell.pop("attachments", None)
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("image/png", None)
    text = json.dumps(notebook)
    assert not re.search(r"coursework|_exercise\b|insist|heatlib-\w{8}\b/|site-packages|<!--", text)
