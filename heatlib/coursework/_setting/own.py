"""A lecturer's own notebook of exercises."""

from __future__ import annotations

import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from nbformat import NotebookNode

from ...exercises._own import Variant
from .. import _notebooks as notebooks
from .._sheets import CellFault, tags
from . import course, faults, varying
from .working import Worked, work


@contextmanager
def _apart() -> Iterator[None]:
    """As in the marking: in an empty folder, with no local module and no window for a figure."""
    import matplotlib

    matplotlib.use("Agg")
    path, sys.path = sys.path, [entry for entry in sys.path if entry != os.getcwd()]
    try:
        with tempfile.TemporaryDirectory() as folder, chdir(folder), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        sys.path = path


class Own:
    """Making one raises a ValueError, which names the cell, if the notebook has any fault."""

    def __init__(self, notebook: NotebookNode, path: Path) -> None:
        self.notebook, self.path = notebook, path
        for number, cell in enumerate(notebook.cells, start=1):
            cell.metadata["number"] = number  # It follows the cell into copies.
            cell.metadata["tags"] = [t for t in tags(cell) if isinstance(t, str)]
        notebook.cells = [cell for cell in notebook.cells if "sheet-only" not in tags(cell)]
        with self._naming_cells():
            course.make_portable(notebook, path.parent)
            self.ids = course.ids_in(notebook)
            if not self.ids:
                raise ValueError(
                    f"{path} has no cell tagged `statement`. To see how an exercise is written, "
                    "run: heatlib example NEW.ipynb"
                )
            faults.in_layout(notebook)
        with self._naming_cells(), _apart():
            self.first = work(notebook, Variant())
            faults.in_keys(self.first)
            faults.in_symbols(self.first)

    def doubts(self) -> list[str]:
        """Warnings of data that the students may not be shown. It raises where that is sure."""
        with self._naming_cells(), _apart():
            return varying.doubts(self.notebook, self.first)

    @property
    def varies(self) -> bool:
        return bool(self.first.chosen)

    def worked(self, seed: str) -> Worked:
        """The notebook with the data that a seed gives."""
        if not seed or not self.varies:
            return self.first
        variant = Variant(seed)
        with self._naming_cells(variant), _apart():
            return work(self.notebook, variant)

    @contextmanager
    def _naming_cells(self, variant: Variant | None = None) -> Iterator[None]:
        try:
            yield
        except CellFault as fault:
            opening = notebooks.first_line(fault.cell.source)[:50]
            place = f"{self.path}, cell {fault.cell.metadata['number']} from the top ({opening})"
            data = f"With {varying.data(variant)}: " if variant and variant.chosen else ""
            raise ValueError(f"{place}:\n{data}{fault.message}") from None
