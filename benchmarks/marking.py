"""Time `heatlib release` and `heatlib grade` on a class.

python benchmarks/marking.py [STUDENTS]

Each student has the two exercises of `heatlib example`, with the key withheld, one of the course's
and a practice variant. They answer the example's plate, and hand in through a Moodle zip.
"""

import csv
import os
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import nbformat

ANSWER = """\
equations = [
    sp.Eq(4 * T[1], {0} + T[2] + {1} + T[3]),
    sp.Eq(4 * T[2], T[1] + 2 * {1} + T[4]),
    sp.Eq(4 * T[3], {0} + T[4] + 2 * T[1]),
    sp.Eq(4 * T[4], T[3] + {1} + 2 * T[2]),
]
temperatures = solve_equations(equations)"""


def seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "heatlib", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def hand_in(handouts: list[Path], name: str) -> None:
    with zipfile.ZipFile(name, "w") as archive:
        for number, path in enumerate(handouts):
            notebook = nbformat.read(path, as_version=4)
            cells = {cell.id: cell for cell in notebook.cells}
            data = re.findall(r"(\d+) °C", cells["statement-plate"].source)
            cells["answer-plate"].source = ANSWER.format(*data)
            folder = f"{path.stem}_{number}_assignsubmission_file"
            archive.writestr(f"{folder}/week.ipynb", nbformat.writes(notebook))


def main(size: int) -> None:
    Path("class.txt").write_text("\n".join(f"s{number:04d}" for number in range(size)))
    seconds("example", "mine.ipynb")
    items = ["mine.ipynb", "3-20", "rod-matrix", "--withhold-key"]
    print(f"release: {seconds('release', 'week', *items, '--students', 'class.txt'):.0f} s")
    handouts = sorted(Path("week/release").iterdir())
    hand_in(handouts, "all.zip")
    together = seconds("grade", "week", "all.zip")
    with open("week/graded-1/marks.csv", encoding="utf-8") as table:
        if [row["mark"] for row in csv.DictReader(table)] != ["2"] * size:
            sys.exit("The marks are wrong.")
    print(f"grade: {together:.0f} s, or {together / size:.2f} s a notebook")
    hand_in(few := handouts[:20], "few.zip")
    alone = seconds("grade", "week", "few.zip", "--jobs", "1") / len(few)
    print(f"with --jobs 1, on {len(few)} of them: {alone * size / together:.2f} times as long each")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main(int(sys.argv[1]) if sys.argv[1:] else 200)
