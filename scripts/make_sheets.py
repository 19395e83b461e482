"""Generate the exercise sheets from the worked solutions, with nbgrader's preprocessors.

python scripts/make_sheets.py [NOTEBOOK ...]     every notebook in notebooks/solutions by default
"""

import sys
from pathlib import Path

import nbformat

from heatlib.coursework._sheets import sheet

SOLUTIONS = Path(__file__).resolve().parent.parent / "notebooks" / "solutions"


def main(arguments: list[str]) -> None:
    for path in [Path(a).resolve() for a in arguments] or sorted(SOLUTIONS.glob("*.ipynb")):
        if path.parent.name != "solutions" or not path.is_file():
            sys.exit(f"{path} is not a notebook in a folder called solutions. Name one that is.")
        target = path.parent.with_name("exercises") / path.name
        target.parent.mkdir(exist_ok=True)
        nbformat.write(sheet(nbformat.read(path, as_version=4), path.name), target)
        print(f"exercises/{path.name}")


if __name__ == "__main__":
    main(sys.argv[1:])
