"""The shape that every lesson has on the page. docs/architecture.md gives the reasons."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
SOLUTIONS = sorted(ROOT.glob("notebooks/solutions/*.ipynb"))
PROJECT = sorted(ROOT.glob("notebooks/project/*.ipynb"))
FIGURES = sorted(ROOT.glob("notebooks/figures/*.png"))
ENDING = ["What to remember", "Quick questions", "Further reading"]
FOLD = re.compile(r"<details>.*?</details>", re.DOTALL)
SKETCH = re.compile(r"!\[[^\]]+\]\((?:\.\./)?figures/([^)]+)\)")
DRAWING = re.compile(r"\b(plt|ax|axes|fig)\b[.\[]")
MOST_DRAWING_IN_VIEW = 3  # lines
# Other names for what lesson 00 calls lam, nu and omega; and `march` is a method of `Scheme`.
RIVAL_NAMES = {"ratio", "lambda_", "courant", "relaxation", "march"}

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def cells(path):
    return nbformat.read(path, as_version=4).cells


def prose(path):
    return "\n\n".join(cell.source for cell in cells(path) if cell.cell_type == "markdown")


def names_bound(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.FunctionDef):
            yield node.name


def faults(cell):
    if cell.cell_type == "markdown":
        if "following the printed course" in FOLD.sub("", cell.source):
            yield "has a note on a misprint that is not folded"
        if cell.source.count("<details>") != cell.source.count("</details>"):
            yield "has a fold that does not close"
        return
    tags, tree = cell.metadata.get("tags", []), ast.parse(cell.source)
    collapsed = "hide-input" in tags
    if collapsed != cell.metadata.get("jupyter", {}).get("source_hidden", False):
        yield "is collapsed in only one of JupyterLab and the book: run make notebooks"
    if (
        any(isinstance(node, ast.Assert) for node in ast.walk(tree))
        and "teaches-assert" not in tags
    ):
        yield "has an assert, which belongs in tests/lessons"
    for name in names_bound(tree):
        if name in RIVAL_NAMES or not name.isascii():
            yield f"departs from the notation of lesson 00 with {name}"
    if collapsed:
        if not cell.source.startswith("# "):
            yield "is collapsed, with no opening comment for JupyterLab to show"
        return
    if sum(bool(DRAWING.search(line)) for line in cell.source.splitlines()) > MOST_DRAWING_IN_VIEW:
        yield "draws in plain view: tag it hide-input"
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and not ast.get_docstring(node):
            yield f"defines {node.name} with no docstring"


@pytest.mark.parametrize(
    "path", LESSONS + SOLUTIONS + PROJECT, ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_cells_keep_the_page_plain(path):
    found = [f"cell {n} {fault}" for n, cell in enumerate(cells(path), 1) for fault in faults(cell)]
    assert found == []


@each_lesson
def test_opens_with_a_sketch(path):
    assert SKETCH.search(cells(path)[0].source)


@each_lesson
def test_ends_with_a_summary_folded_answers_and_reading(path):
    text = prose(path)
    headings = re.findall(r"^## (.+)", text, re.MULTILINE)
    assert headings[-3:] == ENDING
    assert "Going further" not in headings[:-4]
    questions = text.split("## Quick questions")[1].split("## Further reading")[0]
    assert len(FOLD.findall(questions)) in (2, 3)


def collapsed(source):
    metadata = {"tags": ["hide-input"], "jupyter": {"source_hidden": True}}
    return new_code_cell(source, metadata=metadata)


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (new_markdown_cell("> If you are following the printed course"), "not folded"),
        (new_markdown_cell("<details><summary>Answer</summary>"), "does not close"),
        (new_code_cell("# Figure", metadata={"tags": ["hide-input"]}), "only one"),
        (collapsed("# Figure\nassert True"), "assert"),
        (collapsed("plt.show()"), "opening comment"),
        (new_code_cell("λ = 1"), "notation"),
        (new_code_cell("f = lambda ratio: 1"), "notation"),
        (new_code_cell("ax.plot()\n" * 4), "plain view"),
        (new_code_cell("def f(): pass"), "docstring"),
    ],
)
def test_a_fault_is_caught(cell, fault):
    (found,) = faults(cell)
    assert fault in found


def test_every_sketch_is_shown():
    shown = {name for path in LESSONS + PROJECT for name in SKETCH.findall(prose(path))}
    assert shown == {path.name for path in FIGURES}


def test_every_sketch_can_be_drawn_again(tmp_path):
    script = ROOT / "scripts" / "draw_sketches.py"
    subprocess.run(
        [sys.executable, "-W", "error::UserWarning", script, "--to", tmp_path], check=True
    )

    def sizes(paths):
        return {path.name: Image.open(path).size for path in paths}

    assert sizes(tmp_path.iterdir()) == sizes(FIGURES)
