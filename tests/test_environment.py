"""pyproject.toml, environment.yml, constraints.txt and the Makefile agree."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
LINES = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
PINS = [Requirement(line) for line in LINES if not line.startswith("#")]


def test_conda_gets_the_same_packages_as_pip():
    *packages, through_pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    python = "python" + PROJECT["requires-python"]
    assert sorted(packages) == sorted([python, "pip", *PROJECT["dependencies"]])
    assert through_pip == {"pip": ["-e ."]}


def test_every_dependency_is_pinned_within_its_range():
    listed = sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])
    for wanted in map(Requirement, listed):
        pins = [pin for pin in PINS if pin.name == canonicalize_name(wanted.name)]
        assert pins or wanted.name == "heatlib", f"{wanted} is not pinned: run make constraints"
        for pin in pins:
            assert next(iter(pin.specifier)).version in wanted.specifier


def test_pins_are_exact_and_name_no_address():
    assert all([rule.operator for rule in pin.specifier] == ["=="] for pin in PINS)
    assert not [line for line in LINES if "://" in line]


def test_no_instruction_joins_commands_in_a_way_that_windows_powershell_refuses():
    pages = ["README.md", "environment.yml", "docs/*.md", "notebooks/00_*.ipynb"]
    joined = [
        f"{path.name}: {line}"
        for pattern in pages
        for path in ROOT.glob(pattern)
        for line in path.read_text("utf-8").splitlines()
        if re.search(r" (&&|\|\|) [a-z.]", line)
    ]
    assert joined == []


@pytest.fixture
def make(need, tmp_path):
    """Run make on a copy of the Makefile, where there is no .venv yet."""
    program = need(shutil.which("make"), "make is not installed")
    for name in ["Makefile", "pyproject.toml", "constraints.txt"]:
        shutil.copy(ROOT / name, tmp_path)

    def make(*arguments, path="/usr/bin:/bin"):
        options = {"cwd": tmp_path, "env": {"PATH": path}, "capture_output": True, "text": True}
        return subprocess.run([program, *arguments], **options)

    return make


def test_make_lab_installs_no_extra(make):
    assert '-e "."' in make("-n", "lab").stdout
    assert '-e ".[dev]"' in make("-n", "test").stdout


def test_make_explains_an_old_python(make, tmp_path):
    old = tmp_path / "python"
    old.write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.2\n')
    old.chmod(0o755)
    done = make("lab", "PYTHON=./python")
    assert done.returncode != 0
    assert "needs Python 3.11 or later" in done.stderr and "3.9.2" in done.stderr
    assert not (tmp_path / ".venv").exists()


def test_make_book_explains_a_missing_npm(make, tmp_path):
    done = make("book", path=str(tmp_path))
    assert done.returncode != 0
    assert "The book needs npm" in done.stderr


def test_make_lowest_runs_the_notebooks_at_the_floors_and_not_at_the_pins(make):
    commands = make("-n", "lowest").stdout
    assert "--resolution lowest-direct" in commands and "constraints.txt" not in commands
    assert "build/lowest/bin/python scripts/try_notebooks.py" in commands


def test_trying_a_notebook_reports_its_errors_and_warnings_and_leaves_it_unchanged(tmp_path):
    sources = ["print('fine')", "1 / 0", "import warnings; warnings.warn('stray')"]
    path = tmp_path / "lesson.ipynb"
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    before = path.read_bytes()
    command = [sys.executable, ROOT / "scripts" / "try_notebooks.py", path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert re.findall(r"cell (\d)", done.stdout) == ["2", "3"]
    assert "ZeroDivisionError" in done.stdout and "stray" in done.stdout
    assert path.read_bytes() == before
