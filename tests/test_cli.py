"""The `heatlib` command, and how it lays the workbook out."""

import json
import os
import re
import shlex
import subprocess
import sys
import tomllib
import urllib.error
from pathlib import Path

import pytest

from heatlib import _workbook
from heatlib.cli import main

ROOT = Path(__file__).parent.parent
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A small workbook in the place of the packaged one."""
    source = tmp_path / "package"
    for name in ["00_a.ipynb", "01_b.ipynb", "exercises/01_b.ipynb", ".ipynb_checkpoints/x.ipynb"]:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text("first edition")
    monkeypatch.setattr(_workbook, "packaged", lambda: source)
    return source


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "mes cours" / "été"


@pytest.fixture
def run(source, folder, capsys):
    def run(*flags, status=0):
        assert main(["lab", str(folder), "--copy-only", *flags]) == status
        return "".join(capsys.readouterr())

    return run


def files(folder):
    return {name: (folder / name).read_text() for name in _workbook.contents(folder)}


def test_the_first_run_copies_everything_but_checkpoints(run, folder):
    run()
    assert list(files(folder)) == ["00_a.ipynb", "01_b.ipynb", "exercises/01_b.ipynb"]
    assert [path.name for path in folder.glob(".*")] == [".heatlib.json"]


def test_a_second_run_adds_what_is_missing_and_keeps_edits_without_a_word(run, source, folder):
    run()
    (folder / "00_a.ipynb").write_text("my work")
    (folder / "01_b.ipynb").unlink()
    (source / "02_c.ipynb").write_text("a new lesson")
    assert run().splitlines()[1:] == ["Added 01_b.ipynb", "Added 02_c.ipynb"]
    assert files(folder) == files(source) | {"00_a.ipynb": "my work"}


def test_an_outdated_lesson_is_replaced_only_if_untouched(run, source, folder):
    run()
    (folder / "00_a.ipynb").write_text("my work")
    for name in ["00_a.ipynb", "01_b.ipynb"]:
        (source / name).write_text("second edition")
    assert "Updated 01_b.ipynb" in run()
    assert files(folder) == files(source) | {"00_a.ipynb": "my work"}
    assert "Kept your 00_a.ipynb. A newer version exists." in run()


def test_the_command_that_it_offers_fetches_the_newer_lesson(run, source, folder):
    run()
    (folder / "00_a.ipynb").write_text("my work")
    (source / "00_a.ipynb").write_text("second edition")
    offered = shlex.split(run().split("run: ")[1])
    assert main([*offered[1:], "--copy-only"]) == 0
    assert files(folder)["00_a.ipynb"] == "my work"
    assert files(folder)["00_a.new.ipynb"] == "second edition"
    assert "newer" not in run()

    (folder / "00_a.new.ipynb").write_text("more of my work")
    (source / "00_a.ipynb").write_text("third edition")
    run("--newer")
    run("--newer")
    assert {name: text for name, text in files(folder).items() if name.startswith("00")} == {
        "00_a.ipynb": "my work",
        "00_a.new.ipynb": "more of my work",
        "00_a.new2.ipynb": "third edition",
    }


@pytest.mark.parametrize("damage", [None, b"", b"[]", b"\xff", b'{"format": 1, "files": 3}'])
def test_without_a_manifest_nothing_is_overwritten(run, folder, damage):
    run()
    (folder / "00_a.ipynb").write_text("my work")
    manifest = folder / ".heatlib.json"
    manifest.unlink() if damage is None else manifest.write_bytes(damage)
    assert re.findall(r"Kept your (\S+)\.", run()) == ["00_a.ipynb"]
    assert files(folder)["00_a.ipynb"] == "my work"


def test_a_manifest_from_a_later_version_is_left_alone(run, folder):
    folder.mkdir(parents=True)
    (folder / ".heatlib.json").write_text('{"format": 2}')
    assert "Upgrade heatlib" in run(status=1)
    assert files(folder) == {}


def test_a_file_is_not_a_folder(run, folder):
    folder.parent.mkdir()
    folder.write_text("notes")
    assert "is a file" in run(status=1)


def test_the_originals_are_opened_in_place_and_never_copied_into(source):
    assert main(["lab", str(source), "--copy-only"]) == 0
    assert main(["lab", str(source / "mine"), "--copy-only"]) == 1
    assert not (source / ".heatlib.json").exists() and not (source / "mine").exists()


def test_the_default_folder_is_not_nested_in_itself(source, tmp_path, monkeypatch):
    for place in [tmp_path, tmp_path / "heatlib-workbook"]:
        monkeypatch.chdir(place)
        main(["lab", "--copy-only"])
        assert files(tmp_path / "heatlib-workbook") == files(source)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--help"], 0, "open it in JupyterLab"),
        (["lab", "--help"], 0, "--copy-only"),
        (["lab", "--port", "70000"], 2, "not a port"),
        (["lba"], 2, "invalid choice"),
    ],
)
def test_usage(arguments, status, words, capsys):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == status
    assert words in "".join(capsys.readouterr())


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert capsys.readouterr().out == f"heatlib {project['version']}\n"


@pytest.mark.parametrize("locale", [ASCII, {"PYTHONIOENCODING": "ascii"}])
def test_an_accent_is_printed_in_any_locale(folder, locale):
    command = [sys.executable, "-m", "heatlib", "lab", folder, "--copy-only"]
    done = subprocess.run(command, env=os.environ | locale, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"mes cours" in done.stdout
    assert _workbook.contents(folder) == _workbook.contents(ROOT / "notebooks")


def test_the_server_is_on_loopback_behind_a_token_and_opens_the_first_lesson(start_lab, folder):
    server = start_lab(folder, config={"ServerApp": {"ip": "localhost"}}, **ASCII)
    first = min(path.name for path in folder.glob("*.ipynb"))
    assert server.url.startswith("http://127.0.0.1:")
    assert len(server.token) >= 32
    with pytest.raises(urllib.error.HTTPError, match="403"):
        server.get("api/contents", token=False)
    assert json.loads(server.get(f"api/contents/{first}"))["content"]["cells"]
    assert f"lab/tree/{first}?token=" in server.log.read_text(errors="replace")
