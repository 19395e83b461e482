"""Run a restored notebook, and gather the verdict on each exercise."""

from __future__ import annotations

import json
import sys
import tempfile
import threading
from dataclasses import dataclass, field
from pathlib import Path

from ...exercises._packed import Recipe
from . import process
from .installs import TRACE
from .kernel import Verdict
from .outputs import Output, described, error, error_in, is_stop
from .restore import Step

ATTEMPTS = 4
KERNEL = f"__import__('importlib').import_module('{__package__}.kernel')"  # It binds no name.


@dataclass
class Keys:
    """The key of each exercise; and whether it was withheld, so that there is only one try."""

    recipes: dict[str, Recipe] = field(default_factory=dict)
    withheld: bool = False


@dataclass
class Outcome:
    """What came of a run, as plain data.

    outputs
        Those of each step.
    verdicts
        By exercise. One whose check was stopped, or never reached, has none.
    second_thoughts
        The exercises for which a later call of `check` has better answers, that did not count.
    """

    outputs: list[list[Output]]
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    tried_to_install: bool = False
    second_thoughts: list[str] = field(default_factory=list)

    def verdict(self, name: str) -> Verdict:
        return self.verdicts.get(name, Verdict())

    def errors(self) -> dict[int, Output]:
        """By the index of the step."""
        found = {n: error_in(outputs) for n, outputs in enumerate(self.outputs)}
        return {n: fault for n, fault in found.items() if fault}

    def may_be_unfair(self) -> bool:
        """Whether it lacked time or memory, which another notebook could have taken."""
        return any(is_stop(e) or "MemoryError" in e["ename"] for e in self.errors().values())


def _source(step: Step) -> str:
    return f"{KERNEL}.mark({step.check.id!r})" if step.check else str(step.cell.source)


def _counting(locked: Verdict, latest: Verdict, one_try: bool) -> Verdict:
    """The better of the two. But with `one_try`, answers that are all there cannot be replaced."""
    if latest.failure or (one_try and locked.given == 1):
        return locked
    if one_try:
        return latest if latest.given > locked.given else locked
    return max(locked, latest, key=lambda v: (v.complete, bool(v.failure), v.share, v.given))


def _gather(outcome: Outcome, files: dict[str, Path], one_try: bool) -> None:
    for name, file in files.items():
        found = json.loads(file.read_bytes()) if file.exists() else {}
        if "locked" in found:
            locked, latest = Verdict(**found["locked"]), Verdict(**found.get("latest", {}))
            outcome.verdicts[name] = counting = _counting(locked, latest, one_try)
            if latest.share > counting.share:
                outcome.second_thoughts.append(name)


def _without_paths(outputs: list[Output], folder: Path) -> list[Output]:
    """Outputs that do not show where things are on the marker's computer."""
    text = json.dumps(outputs)
    library = Path(__file__).parents[3]
    for path in [folder, library, Path(sys.prefix), Path(sys.base_prefix), Path.home()]:
        if len(path.parts) > 1:
            text = text.replace(json.dumps(str(path))[1:-1], "...")
    cleaned: list[Output] = json.loads(text)
    # A picture's base64 may by chance spell a short path, such as /root.
    return [old if "data" in old else new for old, new in zip(outputs, cleaned)]


def _attempt(
    steps: list[Step],
    keys: Keys,
    dropped: dict[int, list[Output]],
    timeout: int,
    cancel: threading.Event,
) -> tuple[Outcome, list[int]]:
    """Run all but the `dropped` steps. The list has the step that was stopped, and the rest."""
    code = [n for n, step in enumerate(steps) if step.cell.cell_type == "code" and n not in dropped]
    outcome = Outcome([dropped.get(n, []) for n in range(len(steps))])
    with tempfile.TemporaryDirectory(prefix="heatlib-", ignore_cleanup_errors=True) as place:
        folder = Path(place)
        variables = {step.check.id: step.check.variables for step in steps if step.check}
        files = {name: folder / f"{n}.verdict" for n, name in enumerate(variables)}
        checks = {name: (keys.recipes[name], variables[name], str(files[name])) for name in files}
        sources = [f"{KERNEL}.prepare({checks!r})", *(_source(steps[n]) for n in code)]
        prepared, *reached = process.execute(sources, folder, timeout, cancel)
        if fault := error_in(prepared):
            raise OSError(f"the key could not be made: {described(fault)}")
        for n, outputs in zip(code, reached):
            outcome.outputs[n] = _without_paths(outputs, folder)
        _gather(outcome, files, keys.withheld)
        outcome.tried_to_install = (folder / TRACE).exists()
    if reached and is_stop(error_in(reached[-1])):
        return outcome, code[len(reached) - 1 :]
    if len(reached) < len(code):
        raise OSError("nbval stopped before the last cell")
    return outcome, []


def run(
    steps: list[Step],
    keys: Keys,
    timeout: int,
    cancel: threading.Event | None = None,
) -> Outcome:
    """Run the steps. It raises OSError if the fault is not the notebook's.

    After a cell that kills its kernel or runs out of time, the notebook runs again without it, so
    that the other exercises keep their marks.
    """
    dropped: dict[int, list[Output]] = {}
    for _ in range(ATTEMPTS):
        outcome, cut_off = _attempt(steps, keys, dropped, timeout, cancel or threading.Event())
        if not cut_off[1:]:
            return outcome
        dropped[cut_off[0]] = outcome.outputs[cut_off[0]]
    for n in cut_off[1:]:
        outcome.outputs[n] = [error("NotRun", f"given up after {ATTEMPTS} cells were stopped")]
    return outcome
