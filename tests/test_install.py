"""Install heatlib as a student would, in a fresh environment, and run a lesson from it.

Then follow the lecturer's guide there.
"""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import openpyxl
import pypdf
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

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


@pytest.fixture(scope="module")
def wheel(checkout, tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("wheel")
    run(sys.executable, *PIP, "wheel", "--no-deps", checkout, cwd=tmp_path)
    (wheel,) = tmp_path.glob("heatlib-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if ".dist-info/" not in name]
    assert all(name.startswith("heatlib/") and "checkpoint" not in name for name in names)
    return wheel


@pytest.fixture(scope="module")
def git_url(checkout, need):
    need(shutil.which("git"), "git is not installed")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in [["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "Copy"]]:
        run(*git, *step, cwd=checkout)
    return f"git+{checkout.as_uri()}"


@pytest.fixture(scope="module")
def programs(checkout, tmp_path_factory):
    """The folder of programs of a new, empty environment."""
    place = tmp_path_factory.mktemp("student")
    run(sys.executable, "-m", "venv", "env", cwd=place)
    return place / "env" / ("Scripts" if os.name == "nt" else "bin")


@pytest.mark.parametrize("route", ["git_url", "wheel"])
def test_a_fresh_install_lays_out_and_runs_a_lesson(
    route, request, programs, checkout, tmp_path, start_lab
):
    """The first route downloads the dependencies, and the second finds them there."""
    pip = [programs / "python", *PIP]
    run(*pip, "uninstall", "--yes", "heatlib", cwd=tmp_path)
    assert not (programs / "heatlib").exists()
    package, pins = request.getfixturevalue(route), checkout / "constraints.txt"
    run(*pip, "install", "--no-compile", "-c", pins, package, cwd=tmp_path)
    installed = run(programs / "python", "-m", "pip", "list", cwd=tmp_path).split()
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
    assert Path("".join(answer["text"]).strip()).is_relative_to(programs.parent)


GUIDE = (ROOT / "docs/lecturers.md").read_text("utf-8")


def add_the_guides_exercise(path):
    notebook = nbformat.read(path, as_version=4)
    cells = r"\*\*(?:`(\w+)`|no tag)\*\*.*?```(python|markdown)\n(.*?)\n```"
    for tag, language, source in re.findall(cells, GUIDE, re.DOTALL):
        new = new_code_cell if language == "python" else new_markdown_cell
        notebook.cells.append(new(source, metadata={"tags": [tag] if tag else []}))
    nbformat.write(notebook, path)


def save_class_list(path):
    book = openpyxl.Workbook()
    rows = [["M1 Énergétique 2026"], [], ["Matricule", "Nom", "Prénom"]]
    rows += [["0017", "BENALI", "Amina"], ["0023", "Dupont", "Zoé"], ["0031", "Haddad", "Karim"]]
    for row in rows:
        book.active.append(row)
    book.save(path)


def download_from_moodle(folder):
    """Amina and Lina are right about the wall, Zoé is wrong, and Karim hands in nothing."""
    handed_in = {"Amina Benali": "BENALI Amina", "Zoé Dupont": "Dupont Zoé"}
    with zipfile.ZipFile(folder / "moodle.zip", "w") as archive:
        for n, (name, listed) in enumerate([*handed_in.items(), ("Lina Saadi", "Lina Saadi")]):
            notebook = nbformat.read(folder / f"week3/release/{listed}.ipynb", as_version=4)
            cells = {cell.id: cell for cell in notebook.cells}
            h = int(re.search(r"h = (\d+)", cells["statement-wall"].source)[1])
            answer = 5 if "Zoé" in name else (4 * 20 + h * 5) / (4 + h)
            cells["answer-wall"].source = f"%pip install numpy==1.23.5\nT_out = {answer:.3g}"
            path = f"{name}_{100 + n}_assignsubmission_file/week3 (1).ipynb"
            archive.writestr(path, nbformat.writes(notebook))


def test_the_lecturers_guide_can_be_followed_word_for_word(programs, wheel, checkout, tmp_path):
    install, *commands = "\n".join(re.findall(r"```sh\n(.*?)\n```", GUIDE, re.DOTALL)).splitlines()
    program, *words = shlex.split(install.replace('".[', f'"{wheel.as_posix()}['))
    pins = checkout / "constraints.txt"
    run(programs / program, *words, "--no-compile", "-c", pins, cwd=tmp_path)
    save_class_list(tmp_path / "class.xlsx")
    for program, *words in map(shlex.split, commands):
        if "moodle.zip" in words:
            download_from_moodle(tmp_path)
        run(programs / program, *words, cwd=tmp_path)
        if "example" in words:
            add_the_guides_exercise(tmp_path / words[-1])

    with (tmp_path / "week3/graded-1/marks.csv").open(encoding="utf-8") as file:
        rows = [(r["student"], r["status"], r["wall"], r["out_of"]) for r in csv.DictReader(file)]
    assert rows == [
        ("BENALI Amina", "marked", "1", "5"),
        ("Dupont Zoé", "marked", "0", "5"),
        ("Haddad Karim", "missing", "0", "5"),
        ("Lina Saadi", "marked", "1", "5"),
    ]
    assert (
        openpyxl.load_workbook(tmp_path / "week3/graded-1/marks.xlsx").active["B2"].value == "0017"
    )
    (feedback,) = (tmp_path / "week3/graded-1/feedback").glob("Zoé*/*.ipynb")
    assert "That is the air's." in feedback.read_text("utf-8")
    key = pypdf.PdfReader(tmp_path / "week3/print/key.pdf")
    assert "key for Lina Saadi" in "".join(page.extract_text() for page in key.pages)
    assert len(list(tmp_path.glob("06*.pdf"))) == 3
