"""The `heatlib` command, and how it lays the workbook out."""

import json
import os
import re
import shlex
import subprocess
import sys
import tomllib
import urllib.error
import urllib.request
from contextlib import closing
from pathlib import Path

import pytest
import websocket

from heatlib import _workbook
from heatlib._jupyter.terminals import without_login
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


def create(server, kind):
    """Open a terminal or a kernel, as JupyterLab's launcher does."""
    headers = {"Authorization": f"token {server.token}"}
    request = urllib.request.Request(f"{server.url}api/{kind}", b"{}", headers)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(request, timeout=60) as reply:
        return json.load(reply)


def connect(server, path):
    address = f"{server.url.replace('http', 'ws', 1)}{path}?token={server.token}"
    return closing(websocket.create_connection(address, timeout=120, http_no_proxy=["*"]))


def type_in_a_terminal(server, line):
    with connect(server, f"terminals/websocket/{create(server, 'terminals')['name']}") as terminal:
        terminal.send(json.dumps(["stdin", f"{line}; echo status=$?\r"]))
        screen = ""
        while not re.search(r"status=\d", screen):
            kind, text = json.loads(terminal.recv())
            screen += text if kind == "stdout" else ""
    return screen


def run_in_a_cell(server, code):
    header = {"msg_id": "1", "msg_type": "execute_request", "session": "1", "version": "5.3"}
    request = {"header": header, "parent_header": {}, "metadata": {}, "channel": "shell"}
    with connect(server, f"api/kernels/{create(server, 'kernels')['id']}/channels") as kernel:
        kernel.send(json.dumps(request | {"content": {"code": code, "silent": False}}))
        printed = ""
        while "\n" not in printed:
            printed += json.loads(kernel.recv())["content"].get("text", "")
    return printed


@pytest.mark.skipif(os.name != "posix", reason="needs a Unix shell")
def test_the_command_is_found_in_a_terminal_and_in_a_cell(start_lab, folder, tmp_path):
    """The environment is not activated, and the profile resets PATH, as Debian's does."""
    (tmp_path / ".profile").write_text("PATH=/usr/bin:/bin\n")
    server = start_lab(folder, PATH="/usr/bin:/bin", SHELL="/bin/sh", HOME=str(tmp_path))
    screen = type_in_a_terminal(server, "heatlib --version; ls exercises")
    assert re.search(r"heatlib \d+\.\d+", screen)
    assert "02_classification.ipynb" in screen  # it opened in the workbook's folder
    assert re.match(r"heatlib \d+\.\d+", run_in_a_cell(server, "!heatlib --version"))


@pytest.mark.parametrize(
    ("configured", "opened"),
    [
        ("zsh", "zsh"),
        ("bash --login -i", "bash -i"),
        ("ssh -l student cluster", "ssh -l student cluster"),
    ],
)
def test_the_users_own_choice_of_shell_is_kept(configured, opened):
    assert without_login(configured.split()) == opened.split()


def test_a_command_installed_for_one_user_comes_first_on_the_path(
    source, folder, tmp_path, monkeypatch
):
    """The files are where `pip install --user` leaves them, far from Python itself."""
    packages = tmp_path / ".local/lib/python3/site-packages"
    record = packages / "heatlib-1.0.dist-info/RECORD"
    script = tmp_path / ".local/bin/heatlib"
    for file in [record, script]:
        file.parent.mkdir(parents=True)
        file.touch()
    record.write_text("../../../bin/heatlib,,\n")
    monkeypatch.syspath_prepend(packages)
    monkeypatch.setenv("PATH", "elsewhere")
    started = {}
    monkeypatch.setattr(os, "execve", lambda program, command, env: started.update(env))
    monkeypatch.setattr(subprocess, "call", lambda command, env: started.update(env))
    main(["lab", str(folder)])
    assert started["PATH"].split(os.pathsep) == [str(script.parent), "elsewhere"]
