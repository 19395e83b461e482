"""Run every script, several at once, and keep each result so that a stopped run can go on."""

from __future__ import annotations

import hashlib
import json
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from tqdm import tqdm

from ..._workbook import write_whole
from .._running.installs import installed
from .._running.kernel import Verdict
from .._running.outcome import Outcome, run
from .scripts import Script

CHANGED = "the installed packages changed during the marking. Repair them, and grade again"


class Runs:
    """`results` has each script's outcome, or else why there is none. `folder` keeps them."""

    def __init__(self, folder: Path, timeout: int) -> None:
        self.folder, self.timeout = folder, timeout
        self.results: dict[Script, Outcome | str] = {}
        self.packages, self.cancel = installed(), threading.Event()

    def _file(self, script: Script) -> Path:
        """It is named after all that the result depends on."""
        cells = [(step.cell.cell_type, step.cell.source, step.slot) for step in script.steps]
        text = json.dumps([cells, asdict(script.keys), self.timeout, sorted(self.packages)])
        return self.folder / f"{hashlib.sha256(text.encode()).hexdigest()[:32]}.json"

    def recall(self, scripts: Sequence[Script]) -> int:
        """Take up what an earlier run finished. Returns how many that is."""
        for script in scripts:
            with suppress(OSError, KeyError, TypeError, ValueError):
                kept = json.loads(self._file(script).read_bytes())
                verdicts = {name: Verdict(**verdict) for name, verdict in kept["verdicts"].items()}
                self.results[script] = Outcome(**kept | {"verdicts": verdicts})
        return len(self.results)

    def _run(self, script: Script) -> Outcome | str:
        try:
            outcome = run(script.steps, script.keys, self.timeout, self.cancel)
        except Exception as error:  # Whatever goes wrong, it costs the others nothing.
            return str(error) if isinstance(error, OSError) else f"{type(error).__name__}: {error}"
        return outcome if installed() == self.packages else CHANGED

    def _round(self, scripts: Sequence[Script], jobs: int, bar: tqdm) -> None:
        """With several at once, a run that was stopped or that failed is not believed."""
        with ThreadPoolExecutor(jobs) as pool:
            try:
                running = {pool.submit(self._run, script): script for script in scripts}
                for done in as_completed(running):
                    script, result = running[done], done.result()
                    if jobs > 1 and (isinstance(result, str) or result.may_be_unfair()):
                        continue
                    self.results[script] = result
                    if isinstance(result, Outcome):
                        write_whole(self._file(script), json.dumps(asdict(result)).encode())
                    bar.update()
            except BaseException:
                self.cancel.set()
                pool.shutdown(cancel_futures=True)
                raise

    def finish(self, scripts: Sequence[Script], jobs: int) -> None:
        """Run those that have no result: side by side, and then alone if there is any doubt."""
        done = len(self.results)
        with tqdm(None, "Marking", len(scripts), initial=done, leave=False, disable=None) as bar:
            for most in (jobs, 1):
                if waiting := [script for script in scripts if script not in self.results]:
                    self._round(waiting, min(most, len(waiting)), bar)
