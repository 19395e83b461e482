"""Install heatlib as a student would, in a fresh environment, and run a lesson from it."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from heatlib import _workbook

ROOT = Path(__file__).parent.parent
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]


def run(*command, cwd):
    outside = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=outside, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def checkout(need, tmp_path_factory):
    """A copy of the working tree, with the litter that JupyterLab leaves."""
    place = tmp_path_factory.mktemp("install")
    probe = [sys.executable, *PIP, "download", "--no-deps", "--retries=1", "hatchling"]
    online = subprocess.run(probe, cwd=place, capture_output=True).returncode == 0
    need(online, "pip cannot reach a package index, so fresh installs were not tested")
    litter = shutil.ignore_patterns(".venv", ".git", ".*_cache", ".hypothesis", "build", "dist")
    copy = shutil.copytree(ROOT, place / "checkout", ignore=litter)
    (copy / "notebooks/.ipynb_checkpoints").mkdir(exist_ok=True)
    (copy / "notebooks/.ipynb_checkpoints/old-checkpoint.ipynb").write_text("{}")
    return copy


@pytest.fixture
def wheel(checkout, tmp_path):
    run(sys.executable, *PIP, "wheel", "--no-deps", checkout, cwd=tmp_path)
    (wheel,) = tmp_path.glob("heatlib-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if ".dist-info/" not in name]
    assert all(name.startswith("heatlib/") and "checkpoint" not in name for name in names)
    return wheel


@pytest.fixture
def git_url(checkout, need):
    need(shutil.which("git"), "git is not installed")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in [["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "Copy"]]:
        run(*git, *step, cwd=checkout)
    return f"git+{checkout.as_uri()}"


@pytest.mark.parametrize("route", ["wheel", "git_url"])
def test_a_fresh_install_lays_out_and_runs_a_lesson(route, request, checkout, tmp_path, start_lab):
    package = request.getfixturevalue(route)
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    programs = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    python = programs / "python"
    pins = checkout / "constraints.txt"
    run(python, *PIP, "install", "--no-compile", "-c", pins, package, cwd=tmp_path)
    installed = run(python, "-m", "pip", "list", cwd=tmp_path).split()
    assert "jupyterlab" in installed and "nbgrader" not in installed

    folder = tmp_path / "méthodes numériques"
    server = start_lab(folder, command=[programs / "heatlib"])
    assert _workbook.contents(folder) == _workbook.contents(checkout / "notebooks")
    assert '"@jupyter/nbgrader"' in server.get("lab")  # the wheel has the settings that disable it

    first = min(folder.glob("*.ipynb"))
    notebook = json.loads(first.read_bytes())
    where = ["import heatlib\n", "print(heatlib.__file__)"]
    notebook["cells"].append(
        {"cell_type": "code", "id": "where", "metadata": {}, "source": where}
        | {"execution_count": None, "outputs": []}
    )
    first.write_text(json.dumps(notebook))
    run(programs / "jupyter-execute", "--inplace", first, cwd=folder)
    (answer,) = json.loads(first.read_bytes())["cells"][-1]["outputs"]
    assert Path("".join(answer["text"]).strip()).is_relative_to(tmp_path / "env")
