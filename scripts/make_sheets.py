"""Generate the exercise sheets from the worked solutions, and draw their figures.

python scripts/make_sheets.py [NOTEBOOK ...]     every notebook in notebooks/solutions by default
"""

import sys
from pathlib import Path

import nbformat

from heatlib.coursework import _pictures as pictures
from heatlib.coursework._sheets import sections, sheet
from heatlib.exercises._lookup import find

SOLUTIONS = Path(__file__).resolve().parent.parent / "notebooks" / "solutions"


def main(arguments: list[str]) -> None:
    for path in [Path(a).resolve() for a in arguments] or sorted(SOLUTIONS.glob("*.ipynb")):
        if path.parent.name != "solutions" or not path.is_file():
            sys.exit(f"{path} is not a notebook in a folder called solutions. Name one that is.")
        target = path.parent.with_name("exercises") / path.name
        target.parent.mkdir(exist_ok=True)
        solutions = nbformat.read(path, as_version=4)
        nbformat.write(sheet(solutions, path.name), target)
        figures = path.parent.parent / pictures.FOLDER
        figures.mkdir(parents=True, exist_ok=True)
        for exercise in (find(section.id) for section in sections(solutions)):
            if exercise.figure:
                (figures / f"{exercise.id}.png").write_bytes(pictures.png(exercise))
        print(f"exercises/{path.name}")


if __name__ == "__main__":
    main(sys.argv[1:])
