"""Draw the sketches of scripts/sketches as images, which show wherever a notebook does."""

import argparse
import importlib
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from sketches.pen import Sketch

SCRIPTS = Path(__file__).resolve().parent
FIGURES = SCRIPTS.parent / "notebooks" / "figures"


def save(sketch: Sketch, path: Path) -> None:
    with rc_context({"font.size": 10.5, "mathtext.fontset": "dejavuserif"}):
        figure = Figure(figsize=(sketch.width, sketch.height), facecolor="white")
        ax = figure.add_axes((0, 0, 1, 1), xlim=(0, sketch.width), ylim=(0, sketch.height))
        ax.set_axis_off()
        sketch.draw(ax)
        figure.savefig(path, dpi=100, metadata={"Software": None})


def main() -> None:
    every = sorted(
        path.stem.removeprefix("lesson_") for path in SCRIPTS.glob("sketches/lesson_*.py")
    )
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lessons", nargs="*", default=every, help="such as 13; all by default")
    parser.add_argument("--to", type=Path, default=FIGURES, help="the folder for the images")
    arguments = parser.parse_args()
    for lesson in arguments.lessons:
        if lesson not in every:
            parser.error(f"there are no sketches for {lesson}. Choose from {', '.join(every)}.")
        module = importlib.import_module(f"sketches.lesson_{lesson}")
        for name, thing in vars(module).items():
            if isinstance(thing, Sketch):
                save(thing, arguments.to / f"{lesson}_{name}.png")


if __name__ == "__main__":
    main()
