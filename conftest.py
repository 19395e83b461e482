"""Settings and fixtures shared by the tests and the doctests."""

import gc
import json
import os
import subprocess
import sys
import time
import urllib.request
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("Agg")

# These have few tests and take long. Started last, they would leave the other workers idle.
SLOWEST = ["test_install", "test_browser", "test_awkward", "test_near_misses", "test_own"]


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem not in SLOWEST)


def pytest_collection_finish():
    """Keep Python from searching the tests and their libraries for garbage again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(autouse=True)
def lenient(monkeypatch):
    monkeypatch.delenv("HEATLIB_STRICT", raising=False)
    monkeypatch.delenv("NBGRADER_EXECUTION", raising=False)


@pytest.fixture(scope="session")
def need():
    """`need(thing, reason)` skips the test if the thing is missing; HEATLIB_NO_SKIP=1 fails it."""

    def need(thing, reason):
        if not thing:
            (pytest.fail if os.environ.get("HEATLIB_NO_SKIP") else pytest.skip)(reason)
        return thing

    return need


@dataclass
class Server:
    """A running `heatlib lab`."""

    folder: Path
    url: str
    token: str
    log: Path

    def get(self, path, *, token=True):
        headers = {"Authorization": f"token {self.token}"} if token else {}
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(
            urllib.request.Request(self.url + path, None, headers), timeout=60
        ) as page:
            return page.read().decode()


@contextmanager
def running_lab(folder, home, command, config, environment):
    home.mkdir(exist_ok=True)
    (home / "jupyter_server_config.json").write_text(json.dumps(config))
    own = {
        "JUPYTER_CONFIG_DIR": home,
        "JUPYTER_DATA_DIR": home / "data",
        "JUPYTER_RUNTIME_DIR": home / "runtime",
        "IPYTHONDIR": home / "ipython",
    }
    log = home / "log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, "lab", folder, "--no-browser"],
            cwd=home,
            env=os.environ | own | environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        deadline, server = time.monotonic() + 180, None
        while server is None:
            assert process.poll() is None, log.read_text(errors="replace")
            assert time.monotonic() < deadline, log.read_text(errors="replace")
            time.sleep(0.2)
            for record in home.glob("runtime/jpserver-*.json"):
                with suppress(OSError, ValueError):  # half written, or not listening yet
                    info = json.loads(record.read_bytes())
                    starting = Server(folder, info["url"], info["token"], log)
                    starting.get("api/status")
                    server = starting
        yield server
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


@pytest.fixture
def start_lab(tmp_path_factory):
    """`start_lab(folder)` runs the real `heatlib lab`, with Jupyter settings of its own."""
    with ExitStack() as servers:

        def start(folder, *, command=(sys.executable, "-m", "heatlib"), config=None, **environment):
            home = tmp_path_factory.mktemp("jupyter")
            offline = {
                "expose_app_in_browser": True,
                "news_url": None,
                "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
                "extension_manager": "readonly",
            }
            config = {"LabApp": offline} | (config or {})
            return servers.enter_context(running_lab(folder, home, command, config, environment))

        yield start
