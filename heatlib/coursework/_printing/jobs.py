"""Find what the command line names, choose where each PDF goes, and make them all."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ... import _workbook
from .. import _notebooks as notebooks
from . import cells, files, sheet
from .document import typeset
from .parts import Part

SHORT_NAME = re.compile(r"(?:(lesson|exercise|solution|project)s?[/\\])?(\w+)")
PACKAGED = {"lesson": ".", "exercise": "exercises", "solution": "solutions", "project": "project"}


@dataclass
class Job:
    """One PDF."""

    path: Path
    title: str
    parts: list[Part]
    two_sided: bool = False


def print_all(names: Sequence[str], output: Path | None, paper: str) -> list[Job]:
    """Make and save the PDFs. The parts of the jobs that are returned hold any complaints."""
    sources = dict.fromkeys(_find(name).resolve() for name in names)
    jobs = [job for source in sources for job in _jobs(source)]
    if output is not None:
        _send_to(output, jobs)
    paths = [str(job.path.absolute()).casefold() for job in jobs]
    for job, path in zip(jobs, paths):
        if paths.count(path) > 1:
            raise ValueError(
                f"Two PDFs would both be {job.path}. Print them one at a time, with --output."
            )
    files.check_free(job.path for job in jobs)
    files.save(
        {job.path: typeset(job.parts, job.title, paper, two_sided=job.two_sided) for job in jobs}
    )
    return jobs


def _find(name: str) -> Path:
    """The path that a name stands for. The user's own file or folder comes first."""
    if name and Path(name).exists():
        return Path(name)
    if short := SHORT_NAME.fullmatch(name):
        folder = _workbook.packaged() / PACKAGED[short[1] or "exercise"]
        wanted = short[2].zfill(2) if short[2].isdecimal() else short[2].lower()
        for path in folder.glob("*.ipynb"):
            if wanted in (path.stem.lower(), path.stem.lower().partition("_")[0]):
                return path
    raise ValueError(
        f"{name!r} is not known. Give a notebook's path, an assignment's folder, a sheet's number "
        "such as 06, or a name such as lessons/06, lessons/A, solutions/06 or project/briefs."
    )


def _shown(path: Path) -> Path:
    """A path as short as it can be."""
    here = Path.cwd().resolve()
    return path.relative_to(here) if path.is_relative_to(here) else path


def _jobs(source: Path) -> list[Job]:
    if source.is_dir():
        return _assignment(_shown(source))
    notebook, name = notebooks.read(source), str(_shown(source))
    if sheet.is_sheet(notebook):
        part, ending = sheet.questions(notebook, name, source.parent), "-sheet"
    else:
        part = cells.whole(notebook, name, source.parent)
        is_solution = source.parent.name == "solutions" or part.title.endswith(": solutions")
        ending = "-solutions" if is_solution else ""
    return [Job(Path(f"{source.stem}{ending}.pdf"), part.title, [part])]


def _assignment(folder: Path) -> list[Job]:
    """The handouts, and apart from them the key."""
    from .._assignment import Assignment
    from .._setting.key import worked

    assignment = Assignment(folder)
    handouts = [
        sheet.questions(notebook, f"the handout {student or assignment.title}", folder, student)
        for student, notebook in assignment.handouts.items()
    ]
    key = [sheet.key(notebook, folder) for notebook in worked(assignment)]
    return [
        Job(folder / "print" / "handouts.pdf", assignment.title, handouts, two_sided=True),
        Job(folder / "print" / "key.pdf", f"{assignment.title}: key", key),
    ]


def _send_to(output: Path, jobs: list[Job]) -> None:
    """`output` is the one PDF if it ends in .pdf, and otherwise the folder for them all."""
    if output.suffix.lower() != ".pdf" or output.is_dir():
        for job in jobs:
            job.path = output / job.path.name
    elif len(jobs) == 1:
        jobs[0].path = output
    else:
        raise ValueError(
            f"This makes {len(jobs)} PDFs, and {output} can be only one. Give --output a folder."
        )
