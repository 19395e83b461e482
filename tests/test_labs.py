"""The lab helper. tests/lessons drives the workbook's own labs."""

import base64
import io
import warnings

import ipywidgets as widgets
import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient
from PIL import Image

from heatlib.errors import StabilityWarning
from heatlib.labs import Lab, animate, show_warnings, use_style


def line(slope=1.0, kind="solid", grid=False):
    plt.figure(figsize=(1, 1))
    plt.plot([0, slope], linestyle=kind)
    plt.grid(grid)


def picture(lab):
    return base64.b64decode(lab.output.outputs[0]["data"]["image/png"])


def test_controls_start_at_the_defaults():
    lab = Lab(line, slope=(0.0, 4.0, 0.5), kind=["dashed", "solid"], grid=False)
    assert [control.value for control in lab.controls.values()] == [1.0, "solid", False]
    assert [control.description for control in lab.controls.values()] == ["slope", "kind", "grid"]


def test_a_move_redraws_and_a_move_back_restores():
    lab = Lab(line, slope=(0.0, 4.0, 0.5))
    first = picture(lab)
    assert first.startswith(b"\x89PNG")
    lab.controls["slope"].value = 3
    assert picture(lab) != first
    lab.controls["slope"].value = 1
    assert picture(lab) == first


def test_a_lab_closes_its_own_figures_and_leaves_others_alone():
    mine = plt.figure()
    lab = Lab(lambda slope=1.0: plt.plot([0, slope]), slope=(0.0, 4.0))
    assert picture(lab)
    assert plt.get_fignums() == [mine.number] and not mine.axes


def test_a_habitual_show_loses_no_figure(monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))  # as a notebook's does

    def draw(slope=1.0):
        line(slope)
        plt.show()

    assert picture(Lab(draw, slope=(0.0, 4.0))) == picture(Lab(line, slope=(0.0, 4.0)))


def test_a_reader_with_no_kernel_gets_the_first_figure():
    lab = Lab(line, slope=(0.0, 4.0))
    bundle = lab._repr_mimebundle_()
    assert base64.b64decode(bundle["image/png"]) == picture(lab)
    assert bundle["text/plain"] == "Lab(slope): run this cell for the controls"
    assert "application/vnd.jupyter.widget-view+json" in bundle


def test_an_error_replaces_the_figure_until_the_control_moves_back():
    lab = Lab(lambda n=1: (line(), 1 // n), n=(0, 3))
    lab.controls["n"].value = 0
    (shown,) = lab.output.outputs
    assert shown["name"] == "stderr" and shown["text"].startswith("ZeroDivisionError")
    assert plt.get_fignums() == []
    lab.controls["n"].value = 2
    assert picture(lab)


def test_an_error_at_the_defaults_is_raised():
    with pytest.raises(ZeroDivisionError):
        Lab(lambda n=0: 1 / n, n=(0, 3))


def test_a_library_warning_is_shown_under_the_figure():
    lab = Lab(lambda n=1: (line(), warnings.warn("too big", StabilityWarning, 1)), n=(0, 3))
    assert lab.output.outputs[1]["text"] == "StabilityWarning: too big\n"


def test_a_widget_keeps_its_own_description():
    slider = widgets.FloatLogSlider(0.1, min=-2, max=1, description="λ")
    assert Lab(line, slope=slider).controls["slope"].description == "λ"


@pytest.mark.parametrize(
    ("controls", "error", "message"),
    [
        ({"slop": (0, 1)}, TypeError, "'slop' is not a parameter.*slope, kind, grid"),
        ({"slope": None}, TypeError, "slope=None is not a control"),
        ({"slope": (2.0, 4.0)}, ValueError, "default slope=1.0"),
        ({"kind": ["dashed", "dotted"]}, ValueError, "default kind='solid'"),
    ],
)
def test_bad_controls(controls, error, message):
    with pytest.raises(error, match=message):
        Lab(line, **controls)


def test_whole_ends_do_not_cut_a_fractional_default():
    assert Lab(lambda a=0.5: None, a=(0, 2)).controls["a"].value == 0.5


def test_show_warnings_prints_ours_once_and_passes_others_on(capsys):
    with pytest.warns(UserWarning, match="foreign") as passed_on, show_warnings():
        for _ in range(2):
            warnings.warn("too big", StabilityWarning, 1)
        warnings.warn("foreign", UserWarning, 1)
    assert capsys.readouterr().out == "StabilityWarning: too big\n"
    assert len(passed_on) == 1


def test_curves_differ_by_dash_as_well_as_by_colour():
    with plt.rc_context():
        use_style()
        cycle = list(plt.rcParams["axes.prop_cycle"])
    assert len({s["color"] for s in cycle}) == len({s["linestyle"] for s in cycle}) == len(cycle)


def test_a_film_has_each_frame_in_order_and_rests_on_the_last(monkeypatch):
    shown = []
    monkeypatch.setattr("heatlib.labs.display", shown.append)
    colours = {"red": (255, 0, 0), "lime": (0, 255, 0), "blue": (0, 0, 255)}
    animate(lambda name: plt.figure(figsize=(1, 1), facecolor=name), iter(colours), interval=50)
    film = Image.open(io.BytesIO(shown[0]._repr_png_()))
    found = []
    for frame in range(film.n_frames):
        film.seek(frame)
        found.append((film.convert("RGB").getpixel((9, 9)), film.info["duration"]))
    assert found == list(zip(colours.values(), [50, 50, 1500]))
    assert plt.get_fignums() == []


@pytest.mark.parametrize(
    ("draw", "frames", "options", "message"),
    [
        (line, [], {}, "no frames"),
        (line, [1], {"interval": 0}, "interval"),
        (lambda _: None, [1], {}, "0 figures for the frame 1"),
        (lambda _: [line(), line()], [1], {}, "2 figures"),
        (lambda width: plt.figure(figsize=(width, 1)), [1, 2], {}, "same figsize"),
    ],
)
def test_a_film_that_cannot_be_made_says_why(draw, frames, options, message):
    with pytest.raises(ValueError, match=message):
        animate(draw, frames, **options)


SLOW_DRAWING = """
import matplotlib.pyplot as plt
from heatlib import _progress
from heatlib.labs import Lab, animate

_progress.DELAY = -1

def slow(height=1):
    get_ipython().kernel.get_parent()["content"]["allow_stdin"] = True  # as JupyterLab says
    for _ in _progress.progress(range(3), "Stepping"):
        pass
    plt.figure(figsize=(1, 1))

def kept(lab):
    print([list(output["data"]) for output in lab.output.outputs])
"""


def test_a_slow_drawing_shows_its_bar_and_keeps_no_frame_of_it():
    drawings = [
        "first = Lab(slow, height=(1, 5)); kept(first)",
        "first.controls['height'].value = 2; kept(first)",
        "kept(Lab(lambda: animate(slow, [1, 2])))",
        "animate(slow, [1, 2])",
    ]
    cells = [nbformat.v4.new_code_cell(source) for source in [SLOW_DRAWING, *drawings]]
    shown_in = set()

    class Watcher(NotebookClient):
        def process_message(self, message, cell, cell_index):
            if message["msg_type"] == "update_display_data" and "Stepping" in str(message):
                shown_in.add(cell_index)
            return super().process_message(message, cell, cell_index)

    notebook = Watcher(nbformat.v4.new_notebook(cells=cells), timeout=120).execute()
    first, redrawn, film_in_a_lab, film = (cell.outputs for cell in notebook.cells[1:])
    assert first[-1].text == redrawn[-1].text == "[['image/png']]\n"
    assert film_in_a_lab[-1].text == "[['text/plain', 'image/png']]\n"
    assert "image/png" in film[-1].data
    assert "Stepping" not in str([first, redrawn, film_in_a_lab, film])
    assert shown_in == {1, 2, 3, 4}
