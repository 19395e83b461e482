"""The `lesson` fixture notices what it should."""

import pytest

BROKEN_LABS = """
import sys
import warnings
import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from heatlib.labs import lab

def add(body, **controls):
    def draw(n=5, m=5, kind="a", on=False):
        if body(n=n, m=m, kind=kind, on=on) != "blank":
            plt.figure(figsize=(1, 1))
    lab(draw, **controls)

table = [1, 2]
add(lambda n, **_: 1 / n, n=(0, 10))
add(lambda n, **_: np.log(10.0 - n), n=(0, 10))
add(lambda n, **_: n == 7 and warnings.warn("no legend"), n=(0, 7))
add(lambda kind, **_: {"a": 1, "c": 2}[kind], kind=["a", "b", "c"])
add(lambda on, **_: on and "blank", on=False)
add(lambda n, **_: n == 100 and sys.stderr.write("oops"), n=ipywidgets.FloatLogSlider(5, max=2))
add(lambda n, m, **_: 1 / (n + m), n=(0, 10), m=(0, 10))
add(lambda **_: table[0], m=(1, 9))
table = None
"""


def test_every_kind_of_broken_lab_is_caught(run_cells):
    found = "\n".join(run_cells([BROKEN_LABS]).lab_faults())
    for fault in [
        "draw(n=0): ZeroDivisionError",
        "RuntimeWarning: divide by zero",
        "draw(n=7): UserWarning: no legend",
        "draw(kind='b'): KeyError",
        "draw(on=True): no figure",
        "draw(n=100.0): oops",
        "draw(n=0, m=0): ZeroDivisionError",
        "draw(m=9): TypeError",
    ]:
        assert fault in found


@pytest.mark.parametrize(
    "cell", ["import sys\nsys.stderr.write('oops')", "import warnings\nwarnings.warn('oops')"]
)
def test_a_cell_that_complains_fails(run_cells, cell):
    with pytest.raises(AssertionError, match="oops"):
        run_cells([cell])


def test_a_name_is_read_at_the_end_or_after_one_cell(run_cells):
    lesson = run_cells(["T = 1  # first", "T = 2"])
    assert (lesson.T, lesson.after("first").T) == (2, 1)
    with pytest.raises(AssertionError, match="2 cells"):
        lesson.after("T =")
    with pytest.raises(AttributeError, match="no 'U'"):
        _ = lesson.U
    with pytest.raises(AssertionError, match="no lab"):
        lesson.lab_faults()
