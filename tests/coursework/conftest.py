import csv
import io
import json
from contextlib import redirect_stderr, redirect_stdout

import nbformat
import pytest

from heatlib.cli import main


@pytest.fixture(scope="session")
def command():
    """`command("grade", folder, status=1)` runs heatlib, and returns all that it printed."""

    def command(*arguments, status=0):
        with redirect_stdout(io.StringIO()) as text, redirect_stderr(text):
            found = main(list(map(str, arguments)))
        assert status in (None, found), text.getvalue()
        return text.getvalue()

    return command


@pytest.fixture
def heatlib(command, tmp_path, monkeypatch):
    """The same, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return command


@pytest.fixture(scope="session")
def fill():
    """`fill(blank, path, {id: source})` saves a copy with these cells changed, or deleted for None.

    Further arguments are functions that change the notebook.
    """

    def fill(blank, path, answers, *changes):
        notebook = nbformat.read(blank, as_version=4)
        assert answers.keys() <= {cell.id for cell in notebook.cells}
        notebook.cells = [cell for cell in notebook.cells if answers.get(cell.id, "") is not None]
        for cell in notebook.cells:
            cell.source = answers.get(cell.id, cell.source)
        for change in changes:
            change(notebook)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(notebook), encoding="utf-8")
        return path

    return fill


@pytest.fixture(scope="session")
def marks():
    """The rows of a folder's marks.csv, by student. No student may have two."""

    def marks(folder):
        with (folder / "marks.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        by_student = {row["student"]: row for row in rows}
        assert len(by_student) == len(rows)
        return by_student

    return marks


@pytest.fixture(scope="session")
def snapshot():
    def snapshot(folder):
        return {
            p: (p.is_file() and p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*")
        }

    return snapshot
