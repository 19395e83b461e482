"""pyproject.toml, environment.yml, constraints.txt and the Makefile agree."""

import shutil
import subprocess
import tomllib
from pathlib import Path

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
