"""Figures that move: labs with sliders, and films. Also the look of figures and warnings."""

from __future__ import annotations

import base64
import inspect
import io
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
from cycler import cycler
from IPython.display import display
from IPython.utils.capture import capture_output
from matplotlib.backends.backend_agg import FigureCanvasAgg

from ._checks import number
from ._progress import bars_in_the_cell
from ._show.film import Film
from .errors import HeatlibWarning

__all__ = ["Lab", "animate", "lab", "show_warnings", "use_style"]


def use_style() -> None:
    """Make figures look like the workbook's: curves differ by dash as well as by colour.

    >>> with plt.rc_context():
    ...     use_style()
    ...     plt.rcParams["image.cmap"]
    'inferno'
    """
    colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#444444"]
    dashes = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))]
    plt.rcParams.update(
        {
            "figure.figsize": (6.4, 3.6),
            "figure.dpi": 90,
            "figure.constrained_layout.use": True,
            "axes.prop_cycle": cycler(color=colours) + cycler(linestyle=dashes),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": "medium",
            "legend.fontsize": "small",
            "image.cmap": "inferno",
        }
    )


@contextmanager
def show_warnings() -> Iterator[None]:
    """Print the library's warnings as plain text, for a run that is meant to provoke one.

    >>> with show_warnings():
    ...     warnings.warn("too large a step", HeatlibWarning)
    HeatlibWarning: too large a step
    """
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", HeatlibWarning)
            yield
    finally:
        ours = [w for w in caught if issubclass(w.category, HeatlibWarning)]
        for line in dict.fromkeys(f"{w.category.__name__}: {w.message}" for w in ours):
            print(line)
        for other in caught:
            if other not in ours:
                warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)


class Lab:
    """A drawing function tied to its controls. `lab` makes one and shows it.

    >>> wave = Lab(lambda height=2: print(height), height=(1, 5))
    >>> wave.controls["height"].value = 4
    >>> wave.output.outputs[0]["text"]
    '4\\n'
    """

    def __init__(self, draw: Callable[..., Any], /, **controls: Any) -> None:
        self.draw = draw
        parameters = inspect.signature(draw).parameters
        self.controls = {}
        for name, given in controls.items():
            if name not in parameters:
                raise TypeError(
                    f"The control {name!r} is not a parameter of the drawing function, "
                    f"which takes: {', '.join(parameters)}. Use one of those names."
                )
            self.controls[name] = _control(name, given, parameters[name].default)
        self.output = widgets.Output()
        self.output.outputs = self.render()
        for control in self.controls.values():
            control.observe(self._redraw, "value")

    def render(self) -> tuple[dict[str, Any], ...]:
        """Draw at the controls' present values, and return the result as notebook outputs."""
        with (
            bars_in_the_cell(),
            capture_output(stderr=False) as captured,
            show_warnings(),
            _figures() as pictures,
        ):
            self.draw(**{name: control.value for name, control in self.controls.items()})
        shown = [{"image/png": base64.b64encode(png).decode()} for png in pictures]
        bundles = [output.data for output in captured.outputs] + shown
        outputs = [{"output_type": "display_data", "data": b, "metadata": {}} for b in bundles]
        if captured.stdout:
            outputs.append({"output_type": "stream", "name": "stdout", "text": captured.stdout})
        return tuple(outputs)

    def _redraw(self, _change: Any) -> None:
        try:
            self.output.outputs = self.render()
        except Exception as error:  # A widget would hide it, and leave the old figure standing.
            text = f"{type(error).__name__}: {error}"
            self.output.outputs = ({"output_type": "stream", "name": "stderr", "text": text},)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The live widget, with its first figure for readers who have no kernel."""
        bundle = widgets.VBox([*self.controls.values(), self.output])._repr_mimebundle_()
        bundle["text/plain"] = f"Lab({', '.join(self.controls)}): run this cell for the controls"
        images = [o["data"].get("image/png") for o in self.output.outputs if "data" in o]
        if any(images):
            bundle["image/png"] = next(filter(None, images))
        return bundle


@contextmanager
def _figures() -> Iterator[list[bytes]]:
    """Collect the figures drawn in the block as PNG images, and close them."""
    pictures: list[bytes] = []
    open_before = set(plt.get_fignums())
    spare = plt.figure() if open_before else None  # or plt.plot would draw on someone else's
    show, plt.show = plt.show, lambda *_, **__: None  # a notebook's plt.show() discards the figure
    try:
        yield pictures
        for figure in map(plt.figure, sorted(set(plt.get_fignums()) - open_before)):
            if figure is not spare or figure.axes:
                png = io.BytesIO()
                FigureCanvasAgg(figure).print_png(png)  # savefig would draw it twice
                pictures.append(png.getvalue())
    finally:
        plt.show = show
        for opened in set(plt.get_fignums()) - open_before:
            plt.close(opened)


def _control(name: str, given: Any, default: Any) -> Any:
    if isinstance(given, widgets.ValueWidget):
        control = given
    else:
        if isinstance(given, tuple) and isinstance(default, float) and len(given) == 2:
            given = (float(given[0]), float(given[1]))  # whole ends would make a slider of integers
        control = widgets.interactive.widget_from_abbrev(given, default)
        if control is None:
            raise TypeError(
                f"{name}={given!r} is not a control. Give (low, high, step), a list of choices, "
                "True or False, or a widget."
            )
        has_default = default is not inspect.Parameter.empty and default is not None
        if isinstance(given, tuple | list | dict) and has_default and control.value != default:
            raise ValueError(
                f"The default {name}={default!r} is not among the control's values {given!r}. "
                "Change one or the other."
            )
        if isinstance(control, widgets.FloatSlider):
            control.readout_format = ".3g"
    control.description = control.description or name
    control.style.description_width = "initial"
    if hasattr(control, "readout"):
        control.continuous_update = False
        control.layout.width = "28em"
    return control


def lab(draw: Callable[..., Any], /, **controls: Any) -> None:
    """Show what `draw` plots and prints, and draw it again whenever a control moves.

    Each keyword names a parameter of `draw`, whose default is the starting value. Give
    `(low, high, step)` for a slider, a list for a menu, a bool for a tick box, or any widget.

    >>> def parabola(a=1.0):
    ...     plt.plot([a * x**2 for x in range(5)])
    >>> lab(parabola, a=(0.0, 2.0, 0.1))
    <heatlib.labs.Lab object at ...>
    """
    display(Lab(draw, **controls))


def animate(draw: Callable[[Any], Any], frames: Iterable[Any], *, interval: float = 120) -> None:
    """Show a film: `draw(frame)` plots one figure for each of the frames, `interval` ms apart.

    Give the axes fixed limits, or they will jump. The film rests on its last frame, then repeats.

    >>> def pulse(t):
    ...     plt.plot([t, t + 1, t + 2], [0, 1, 0])
    ...     plt.xlim(0, 5)
    >>> animate(pulse, [0, 1, 2, 3])
    <Film of 4 frames>
    """
    interval = number("interval", interval, positive=True)
    pictures = []
    for frame in frames:
        with _figures() as drawn:
            draw(frame)
        if len(drawn) != 1:
            raise ValueError(
                f"The drawing function made {len(drawn)} figures for the frame {frame!r}. "
                "Make it plot one new figure each time, with plt.subplots() or plt.plot()."
            )
        pictures.append(drawn[0])
    display(Film(pictures, interval))
