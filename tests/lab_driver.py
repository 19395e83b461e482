"""Drive every lab of a notebook. test_notebooks.py runs this inside the notebook's kernel."""

import gc
import io
import warnings
from contextlib import redirect_stderr

from heatlib.labs import Lab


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
        with redirect_stderr(io.StringIO()) as stderr, warnings.catch_warnings():
            warnings.simplefilter("always", RuntimeWarning)
            lab._redraw(None)
        shown = lab.output.outputs
        fault = stderr.getvalue() + "".join(o["text"] for o in shown if o.get("name") == "stderr")
        if not fault and not any("image/png" in output.get("data", {}) for output in shown):
            fault = "no figure"
        if fault:
            values = ", ".join(f"{name}={c.value!r}" for name, c in lab.controls.items())
            yield f"{lab.draw.__name__}({values}): {fault.strip()}"


def drive_every_lab():
    labs = [thing for thing in gc.get_objects() if type(thing) is Lab]
    found = [fault for lab in labs for fault in faults(lab)]
    if found:
        raise AssertionError("\n".join(found))
    return len(labs)
