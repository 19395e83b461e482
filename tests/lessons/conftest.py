"""Run a lesson once, for the tests of its claims and of its labs.

In `test_13_fvm_1d.py`, the fixture `lesson` is `notebooks/13_fvm_1d.ipynb`, executed. Its cells run
in this process, so a test reads their variables and calls their functions directly. nbval runs the
same cells in a real kernel. In `solutions/`, the fixture `solution` is the worked solutions. In
`project/`, the fixture `report` is the report that the test file is named after.
"""

import io
import warnings
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

from heatlib.labs import Lab

NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"


class Lesson:
    """Executed cells. `lesson.T` is the variable `T` as the last cell left it."""

    def __init__(self, cells):
        self._names = {"__name__": "__main__"}
        self._history = []
        shown = []
        with (
            patch("heatlib.labs.display", shown.append),
            patch.object(plt, "show", lambda: plt.close("all")),
            redirect_stdout(io.StringIO()),
            complaints() as found,
        ):
            for count, source in enumerate(cells, start=1):
                exec(compile(source, f"<In [{count}]>", "exec"), self._names)
                self._history.append((source, dict(self._names)))
        assert found == []
        self.labs = [thing for thing in shown if isinstance(thing, Lab)]

    def __getattr__(self, name):
        if name not in self._names:
            raise AttributeError(f"The lesson defines no {name!r}.")
        return self._names[name]

    def after(self, text):
        """The names as they were bound after the one cell that contains `text`."""
        found = [names for source, names in self._history if text in source]
        assert len(found) == 1, f"{len(found)} cells contain {text!r}"
        return SimpleNamespace(**found[0])

    def lab_faults(self):
        """What goes wrong when the controls are moved, now that the whole lesson has run."""
        assert self.labs, "The lesson has no lab."
        return [fault for lab in self.labs for fault in faults(lab)]


@contextmanager
def complaints():
    """Collect what a reader would see in red: warnings, and text on stderr."""
    found = []
    with redirect_stderr(io.StringIO()) as stderr, warnings.catch_warnings(record=True) as caught:
        for category in (RuntimeWarning, UserWarning, FutureWarning):
            warnings.simplefilter("always", category)
        yield found
    found += [f"{warning.category.__name__}: {warning.message}" for warning in caught]
    found += stderr.getvalue().splitlines()


def stops(control):
    """Both ends of a slider or a tick box, or every option of a menu, as (trait, values)."""
    if hasattr(control, "options"):
        return "index", list(range(len(control.options)))
    if isinstance(control.value, bool):
        return "value", [False, True]
    ends = [control.min, control.max]
    if hasattr(control, "base"):
        ends = [control.base**end for end in ends]
    if isinstance(control.value, tuple):
        ends = [(end, end) for end in ends]
    return "value", ends


def settings(lab):
    """The start; each control alone at each of its stops; then all low, and all high."""
    ranges = {name: stops(control) for name, control in lab.controls.items()}
    start = {name: getattr(lab.controls[name], trait) for name, (trait, _) in ranges.items()}
    alone = [start | {name: stop} for name, (_, values) in ranges.items() for stop in values]
    corners = [{name: values[end] for name, (_, values) in ranges.items()} for end in (0, -1)]
    distinct = {repr(setting): setting for setting in [start, *alone, *corners]}
    for setting in distinct.values():
        yield [(lab.controls[name], ranges[name][0], value) for name, value in setting.items()]


def faults(lab):
    for control in lab.controls.values():
        control.unobserve(lab._redraw, "value")  # one drawing a setting, not one a control
    for setting in settings(lab):
        for control, trait, value in setting:
            setattr(control, trait, value)
        with complaints() as found:
            lab._redraw(None)
        shown = lab.output.outputs
        found += [output["text"] for output in shown if output.get("name") == "stderr"]
        if not found and not any("image/png" in output.get("data", {}) for output in shown):
            found = ["no figure"]
        values = ", ".join(f"{name}={control.value!r}" for name, control in lab.controls.items())
        yield from (f"{lab.draw.__name__}({values}): {fault}" for fault in found)


@pytest.fixture(scope="module")
def run_cells():
    """`run_cells(sources)` gives a `Lesson`. The styles that it sets end with the module."""
    with plt.rc_context(), np.printoptions():
        yield Lesson


@pytest.fixture(scope="module")
def lesson(request, run_cells):
    name = request.path.stem.removeprefix("test_")
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    lesson = run_cells([cell.source for cell in cells])
    shown = [output.get("data", {}).get("text/plain", "") for c in cells for output in c.outputs]
    stored = sum(text.startswith("Lab(") for text in shown)
    assert len(lesson.labs) >= stored, "A lab on the page would not be driven: show it with lab()."
    return lesson


def sources(folder, request):
    """The code of the notebook in this folder that the test file is named after."""
    name = request.path.stem.removeprefix("test_")
    notebook = nbformat.read(NOTEBOOKS / folder / f"{name}.ipynb", as_version=4)
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


@pytest.fixture(scope="module")
def solution(request, run_cells):
    return run_cells(sources("solutions", request))


@pytest.fixture(scope="module")
def report(request, run_cells):
    return run_cells(sources("project", request))
