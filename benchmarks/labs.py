"""Print how long each lab takes to redraw at its defaults, drawing included.

python benchmarks/labs.py [NOTEBOOK ...]     every lesson by default
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"

# Run in the notebook's kernel, after its last cell.
TIMER = """
def _time_labs():
    import gc, statistics, timeit
    from heatlib.labs import Lab
    labs = [thing for thing in gc.get_objects() if type(thing) is Lab]
    for lab in sorted(labs, key=lambda lab: lab.draw.__name__):
        seconds = statistics.median(timeit.repeat(lab.render, "gc.enable()", number=1, repeat=7))
        print(lab.draw.__name__, seconds)
_time_labs()
"""


def redraw_times(path: Path) -> list[tuple[str, float]]:
    """The name of each lab's drawing function, and the median of seven redraws in seconds."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(TIMER))
    resources = {"metadata": {"path": path.parent}}
    NotebookClient(notebook, kernel_name="python3", timeout=600, resources=resources).execute()
    lines = "".join(output.text for output in notebook.cells[-1].outputs).splitlines()
    return [(name, float(seconds)) for name, seconds in map(str.split, lines)]


def main(arguments: list[str]) -> None:
    print("| Notebook | Lab | Redraw (ms) |\n|---|---|--:|")
    for path in [Path(argument) for argument in arguments] or sorted(NOTEBOOKS.glob("*.ipynb")):
        for name, seconds in redraw_times(path):
            print(f"| {path.stem} | `{name}` | {1000 * seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
