"""A lecturer's own exercises, starting from the notebook that `heatlib example` writes."""

import json
import re

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from heatlib.coursework._assignment import Assignment
from heatlib.coursework._setting.key import worked
from heatlib.exercises._packed import unpacked


def cells(path):
    return {cell.id: cell.source for cell in nbformat.read(path, as_version=4).cells}


@pytest.fixture
def mine(heatlib, tmp_path):
    """`mine(old, new, ...)` edits the example. A new cell goes above the one that has `old`."""
    heatlib("example", "mine")
    (tmp_path / "class.txt").write_text("Amina\nKarim\nZoé\n", encoding="utf-8")

    def mine(*edits):
        notebook = nbformat.read(tmp_path / "mine.ipynb", as_version=4)
        for old, new in zip(edits[::2], edits[1::2]):
            (cell,) = [cell for cell in notebook.cells[1:] if old in cell.source]
            if isinstance(new, str):
                cell.source = cell.source.replace(old, new)
            elif isinstance(new, list):
                cell.metadata.tags = new
            else:
                notebook.cells.insert(notebook.cells.index(cell), new)
        nbformat.write(notebook, tmp_path / "mine.ipynb")

    return mine


def given(source):
    return new_code_cell(source, metadata={"tags": ["given"]})


def plate_answer(statement, ghost=2):
    """From the statement alone. With `ghost=1` the mirror is forgotten."""
    hot, cold = map(int, re.findall(r"(\d+) °C", statement))
    A = [[4, -1, -1, 0], [-1, 4, 0, -1], [-ghost, 0, 4, -1], [0, -ghost, -1, 4]]
    b = [hot + cold, 2 * cold, hot, cold]
    return f"equations = {A}, {b}\ntemperatures = {np.linalg.solve(A, b).round(2).tolist()}"


def test_the_example_is_never_written_over(heatlib, mine):
    assert "exists already" in heatlib("example", "mine.ipynb", status=1)


def test_it_is_marked_beside_ours_with_the_same_diagnosis(heatlib, mine, fill, marks, tmp_path):
    heatlib("release", "a", "mine.ipynb", "1-02", "--students", "class.txt")
    handouts = {path.stem: path for path in (tmp_path / "a/release").iterdir()}
    plates = {name: cells(path)["statement-plate"] for name, path in handouts.items()}
    assert len(set(plates.values())) == 3
    for name, source, ghost in [("Amina", "Amina", 2), ("Karim", "Karim", 1), ("Zoé", "Amina", 2)]:
        answer = {"answer-plate": plate_answer(plates[source], ghost)}
        fill(handouts[source], tmp_path / f"a/submitted/{name}.ipynb", answer)
    (tmp_path / "mine.ipynb").unlink()
    heatlib("grade", "a")
    rows = marks(tmp_path / "a/graded-1")
    assert list(rows["Amina"])[2:7] == ["mark", "out_of", "1-02", "plate", "step"]
    assert [(row["plate"], row["out_of"]) for row in rows.values()] == [
        ("2", "4"),
        *[("0", "4")] * 2,
    ]

    report = heatlib("check", "a/submitted/Karim.ipynb", status=1)
    (diagnosis,) = re.findall(r"✗ equations: (.+)", report)
    assert "node 3 and node 4" in diagnosis and "ghost" in diagnosis
    assert diagnosis in (tmp_path / "a/graded-1/feedback/Karim.ipynb").read_text("utf-8")

    keys = worked(Assignment(tmp_path / "a"))
    assert [key.cells[0].source for key in keys] == [
        "# a: key",
        *(f"# a: key for {name}" for name in ["Amina", "Karim", "Zoé"]),
    ]
    warmest = eval(plate_answer(plates["Zoé"]).rpartition("= ")[2])[2]
    assert f"3, at {warmest:.1f} °C" in "".join(cell.source for cell in keys[3].cells)


@pytest.mark.parametrize("withheld", [False, True])
def test_a_handout_has_no_solution_and_no_key_if_that_is_withheld(heatlib, mine, withheld):
    mine(
        "a = vary",
        given('L = 2 * vary("L", [-7, 8])'),
        "longest=longest)",
        "longest=longest)  # Solution",
        "A bar obeys",
        "<!-- Solution --> $10^{{ 6 * a }}$ A bar obeys",
    )
    heatlib("release", "a", "mine.ipynb", *["--withhold-key"] * withheld)
    text = "\n".join(cells("a/release/a.ipynb").values())
    carried = json.dumps([unpacked(word) for word in re.findall(r"\beN[\w+/=]{40,}", text)])
    assert "$10^{12}$" in text
    assert "held at 60 °C" in text and "L = 2 * (-7)" in text and "T_t = 2\\," in text
    assert not re.search(r"Solution|solve_equations\(|4 \* a \* lam|Property", text + carried)
    for private in ["fdm.assemble", "Mirror", "range(60", "spacing**2", "seed"]:
        assert private not in text and (private in carried) != withheld


def test_with_the_key_withheld_check_tells_only_the_form(heatlib, mine, fill, tmp_path):
    heatlib("release", "a", "mine.ipynb", "--withhold-key")
    answers = {
        "answer-plate": "equations = [T[k] - 1 for k in (1, 2, 3, 4)]\ntemperatures = [0] * 4",
        "answer-step": 'xi = "1 - lam"\nstable = "lam is small"\nlongest = 0,5',
    }
    own = fill("a/release/a.ipynb", tmp_path / "a/submitted/Amina.ipynb", answers)
    report = heatlib("check", own, status=1)
    assert "ok    plate: in the right form." in report and "does not say that they" in report
    assert re.findall(r"✗ (\w+)", report) == ["xi", "stable", "longest"]
    assert "Amina: 0/3, marked" in heatlib("grade", "a")


def test_a_picture_beside_the_notebook_goes_into_the_handout(heatlib, mine, tmp_path):
    (tmp_path / "my bar.svg").write_text("<svg/>")
    mine(
        "A bar obeys",
        "![A bar](my%20bar.svg) A bar obeys",
        "import sympy",
        "%time pass\nimport sympy",
    )
    heatlib("release", "a", "mine.ipynb")
    handout = nbformat.read("a/release/a.ipynb", as_version=4)
    (cell,) = [cell for cell in handout.cells if cell.id == "statement-step"]
    assert cell.attachments == {"my_bar.svg": {"image/svg+xml": "PHN2Zy8+"}}
    assert "](attachment:my_bar.svg)" in cell.source


LONGEST = 'Numbers("longest", spacing**2 / (2 * a), slips={f"Mind the {a}.": spacing**2 / 2})'
CUSTOM = '__import__("heatlib").exercises.Custom("longest", lambda v: {})'


@pytest.mark.parametrize(
    ("edits", "cell", "words"),
    [
        (["(3, 2))", "(3, 2)"], 3, "SyntaxError"),
        (["Insulated(), **", "Insulate(), **"], 3, "Line 4 raises NameError"),
        (["import sympy as sp", []], 3, "only the given and key cells"),
        (["hot = vary", []], 3, "Give it the tag `key`"),
        (["hot = vary", ["given"]], 3, "Give it the tag `key`"),
        (['vary("hot", range(60, 200, 10))', "np.random.randint(60, 200)"], 3, "at random"),
        (["figure=plate.draw", "figure=lambda ax: 1 / 0", 'draw("plate")', ""], 3, "ZeroDivision"),
        (['"temperatures"))]', '"temperatures")), 5]', 'draw("plate")', ""], 3, "list of kinds"),
        (["## plate:", "## plaque:"], 7, "check("),
        (["## plate:", "# plate"], 4, "'## ID: Title'"),
        (["## plate:", []], 7, "follows no statement"),
        (["{{ hot }}", "{{ warm }}"], 4, "{{ warm }} gives NameError"),
        (["{{ hot }}", "{{ temperatures }}"], 4, "NameError"),
        (["{{ spacing }}", "0.1"], 9, "changes with spacing"),
        (["A bar obeys", "![A bar](bar.png)"], 9, "bar.png"),
        (["hot + T[4] + 2 * T[1]", "hot + T[4] + T[1]"], 7, "does not pass the key"),
        (["hot + T[4] + 2 * T[1]", "60 + T[4] + 2 * T[1]"], 7, "With hot = 190, cold = 10"),
        (["equations = [", ["given"]], 6, "sets the answer equations"),
        (['check("plate"', []], 4, "no cell tagged `check`"),
        (['check("plate"', ["check", "points-1.5"]], 7, "a whole number"),
        (['check("plate"', ["check", "point-3"]], 7, "Did you mean `points-n`"),
        (["## plate:", ["statement", "points-3"]], 4, "belongs on a cell that is tagged `check`"),
        (["Each node is", ["Given"]], 5, "Did you mean `given`"),
        (["{{ hot }}", "60"], 4, "the text still has 60"),
        (["{{ spacing }}", "{{ spacing / 3:.2f }}"], 9, "shows 0.0333333 as 0.03"),
        (
            [
                "spacing = vary",
                "spacing, _ = vary",
                "[0.1, 0.2, 0.5]",
                "[(0.1, 1), (0.2, 2)]",
                "{{ spacing }}",
                "0.1 + 0 {{ _ }}",
            ],
            9,
            "still has 0.1",
        ),
        (["a = vary", given("spacing = 3")], 9, "changes spacing, which the students are given"),
        (
            [
                "xi = 1 - 4",
                "xi = sp.Symbol('q') - 4",
                'AmplificationFactor("xi", scheme)',
                CUSTOM.format("None if 'q' in str(v) else 'No.'").replace("longest", "xi"),
            ],
            12,
            "has q, which the students do not",
        ),
        (["temperatures=temperatures", "T_1=temperatures"], 7, "has no part 'T_1'"),
        (["temperatures=temperatures", "temperatures=found"], 7, "No cell sets found"),
        ([", longest=longest", ""], 12, "Still to check: longest"),
        (["## step:", given("L = spacing")], 9, "no cell but the given ones"),
        (["[2, 3, 4, 5]", "[2, 3, 4, 0]"], 8, "a = 0, spacing = 0.1: Line 7"),
        ([LONGEST, CUSTOM.format("None")], 8, "takes any answer"),
        ([LONGEST, CUSTOM.format("None if v > 0 else False")], 8, "returned False"),
        (
            ["## step:", new_markdown_cell("## mark: No", metadata={"tags": ["statement"]})],
            9,
            "check",
        ),
    ],
)
def test_a_faulty_exercise_is_refused_with_its_cell(heatlib, mine, tmp_path, edits, cell, words):
    mine(*edits)
    said = heatlib("release", "a", "mine.ipynb", status=1)
    assert f"mine.ipynb, cell {cell} from the top" in said and words in said
    assert not (tmp_path / "a").exists()


def test_a_fault_in_one_students_data_is_found_at_release(heatlib, mine, tmp_path):
    mine("cold = vary", "assert hot in (60, 190)\ncold = vary")
    said = heatlib("release", "a", "mine.ipynb", "--students", "class.txt", status=1)
    assert re.search(r"cell 3 from the top .*\nWith hot = \d+: Line 2 raises AssertionError", said)
    assert not (tmp_path / "a").exists()


def test_students_get_computed_data_and_a_stub_but_not_how_they_were_made(heatlib, mine):
    measured = "readings = np.round(np.exp(-np.arange(3) / a), 2)"
    mine(
        *("## step:", new_code_cell(measured, metadata={"tags": ["key", "give-values"]})),
        *("import sympy as sp", "import numpy as np\nimport sympy as sp"),
        *(LONGEST, '__import__("heatlib").exercises.Program("longest", abs, {"one": (-1,)})'),
        *(
            "longest = spacing**2 / (2 * a)",
            'def longest(x, how=abs):\n    "Solution"\n    return how(x)',
        ),
    )
    heatlib("release", "a", "--withhold-key", "mine.ipynb")
    text = "\n".join(cells("a/release/a.ipynb").values())
    assert "readings = np.array([1.0, 0.61, 0.37])" in text and "np.exp" not in text
    assert "def longest(x, how=None):\n    return ..." in text


def test_a_value_that_is_only_in_the_drawing_gets_a_warning(heatlib, mine):
    mine("{{ hot }} °C", "the temperature shown")
    assert "handouts of plate show hot" in heatlib("release", "a", "mine.ipynb")


def test_a_key_may_be_corrected_after_release_but_not_its_data(heatlib, mine, fill, tmp_path):
    heatlib("release", "a", "mine.ipynb", "--withhold-key")
    step = 'xi = 1 - 8 * lam * sp.sin(phase / 2) ** 2\nstable = "lam <= 1/4"\nlongest = 0.0026'
    plate = plate_answer("60 °C, 10 °C")
    answers = {"answer-step": step, "answer-plate": f"{plate}\ntemperatures = [0] * 4"}
    answers["check-plate"] = f'{plate}\ncheck("plate", temperatures=temperatures)'
    fill("a/release/a.ipynb", tmp_path / "a/submitted/Amina.ipynb", answers)
    copy = tmp_path / "a/private/mine.ipynb"
    copy.write_text(copy.read_text("utf-8").replace("slips=", "tolerance=0.05, slips="), "utf-8")
    said = heatlib("grade", "a")
    assert "Amina: 1/3" in said and "plate: a later call of check has better answers" in said
    copy.write_text(copy.read_text("utf-8").replace("4, 5]", "4, 5, 6]"), "utf-8")
    assert "no longer has vary('a', [2, 3, 4, 5])" in heatlib("grade", "a", status=1)
