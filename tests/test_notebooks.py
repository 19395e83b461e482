"""What every notebook must satisfy as stored.

nbval checks that running a notebook gives the text that it stores, and tests/lessons checks each
lesson's claims and labs.
"""

import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from markdown_it import MarkdownIt
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

HOME = Path(__file__).resolve().parent.parent / "notebooks"
LESSONS = sorted(HOME.glob("*.ipynb"))
SOLUTIONS = sorted(HOME.glob("solutions/*.ipynb"))
SHEETS = sorted(HOME.glob("exercises/*.ipynb"))
BRIEFS = [HOME / "project" / "briefs.ipynb"]  # prose alone
REPORTS = sorted(set(HOME.glob("project/*.ipynb")) - set(BRIEFS))
EXECUTED = LESSONS + SOLUTIONS + REPORTS
LARGEST = 1_200_000  # bytes

MACHINE_PATH = re.compile(
    r"(?<![\w.])/(home|Users|root|tmp|work|usr|opt|var)/|site-packages|\b[A-Z]:\\Users|ipykernel_\d"
)
# Python prints a stray warning after a file and a line; `show_warnings` prints neither.
STRAY_WARNING = re.compile(r":\d+: \w*Warning\b")
# A command's option, such as --nbval-current-env, excuses nothing.
ESCAPES = re.compile(r"(?<!--)nbval[-_]|raises[-_]exception|skip[-_]execution", re.IGNORECASE)


def read(path):
    return nbformat.read(path, as_version=4)


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: p.relative_to(HOME).as_posix())


def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


def outputs(notebook):
    return [output for cell in code(notebook) for output in cell.outputs]


def text_of(output):
    shown = [text for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
    return "\n".join([output.get("text", ""), *shown])


def links(markdown):
    prose = re.sub(r"\$\$.*?\$\$|\$[^$\n]*\$", "", markdown, flags=re.DOTALL)
    for block in MarkdownIt().parse(prose):
        for token in block.children or []:
            if token.type in ("link_open", "image"):
                yield unquote(token.attrs.get("href") or token.attrs.get("src") or "")


def faults(notebook):
    """What is wrong with a notebook's cells and stored outputs."""
    for number, cell in enumerate(notebook.cells, start=1):
        if ESCAPES.search(" ".join([cell.source, *cell.metadata.get("tags", [])])):
            yield f"cell {number} is excused from testing"
        shown = cell.get("outputs", [])
        text = "\n".join([cell.source, *map(text_of, shown)])
        if MACHINE_PATH.search(text):
            yield f"cell {number} shows a path of this machine"
        if STRAY_WARNING.search(text):
            yield f"cell {number} shows a stray warning"
        for output in shown:
            if output.output_type == "error" or output.get("name") == "stderr":
                yield f"cell {number} shows an error or writes to stderr"
            if "application/vnd.jupyter.widget-view+json" in output.get("data", {}):
                yield f"cell {number} stores a dead widget: run make notebooks"
            if text_of(output).strip().startswith("Lab(") and "image/png" not in output.data:
                yield f"cell {number} has a lab with no static figure"


def dead_links(notebook, folder):
    """Links that fail in a student's folder, which holds the notebooks and nothing else."""
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    for link in (link for text in prose for link in links(text)):
        target = (folder / link).resolve()
        inside = target.is_file() and target.is_relative_to(HOME)
        if not inside and not link.startswith(("https://", "attachment:")):
            yield link


def test_there_are_lessons():
    assert LESSONS


@each(EXECUTED + SHEETS + BRIEFS)
def test_is_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert list(faults(notebook)) == []
    assert notebook.metadata.kernelspec.name == "python3"
    assert path.stat().st_size <= LARGEST


@each(EXECUTED + SHEETS + BRIEFS)
def test_has_no_dead_link(path):
    assert list(dead_links(read(path), path.parent)) == []


@each(EXECUTED)
def test_was_run_in_order(path):
    counts = [cell.execution_count for cell in code(read(path))]
    assert counts and counts == list(range(1, len(counts) + 1))


@each(SHEETS)
def test_a_sheet_is_blank(path):
    assert not any(cell.outputs or cell.execution_count for cell in code(read(path)))


@each(LESSONS)
def test_a_lesson_has_a_lab(path):
    assert any(text_of(output).strip().startswith("Lab(") for output in outputs(read(path)))


@each(EXECUTED + SHEETS + BRIEFS)
def test_a_notebook_with_a_lab_has_a_test_that_drives_it(path):
    has_lab = any(re.search(r"\b[lL]ab\(", cell.source) for cell in code(read(path)))
    name = path.relative_to(HOME).with_suffix(".py").as_posix()
    tests = Path(__file__).parent / "lessons" / f"test_{name}"
    assert not has_lab or "lesson.lab_faults() == []" in tests.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (new_code_cell("1", metadata={"tags": ["nbval-ignore-output"]}), "excused"),
        (new_code_cell("# NBVAL_SKIP"), "excused"),
        (new_markdown_cell("See /home/me/notes."), "path"),
        (new_code_cell("1", outputs=[new_output("stream", name="stderr", text="!")]), "stderr"),
        (new_code_cell("1", outputs=[new_output("stream", text="a.py:3: UserWarning")]), "stray"),
        (new_code_cell("1", outputs=[new_output("display_data", {"text/plain": "Lab(a)"})]), "lab"),
    ],
)
def test_a_fault_is_caught(cell, fault):
    (found,) = faults(new_notebook(cells=[cell]))
    assert fault in found


def test_a_dead_link_is_caught():
    text = f"[a](gone.ipynb) [b](../README.md) [c]({LESSONS[0].name}) `u[i](x)` $[a](b)$"
    notebook = new_notebook(cells=[new_markdown_cell(text)])
    assert list(dead_links(notebook, HOME)) == ["gone.ipynb", "../README.md"]
