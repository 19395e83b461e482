"""Make a student's sheet from a notebook of worked solutions.

Three cell tags mark what the student sees. Every other cell is working, and is left out.

statement
    Markdown that opens an exercise with the heading `## ID · Title ✍` (or ⌨). With the further tag
    `in-words`, the sheet has a place for the answers that `check` cannot mark.
given
    Code or Markdown that is kept, locked: the imports, the symbols, the data. With the further tag
    `sheet-only`, an assignment leaves it out.
check
    The one call `check("ID", part=name, ...)` that closes the exercise. It is worth one point, or
    N with the further tag `points-N`. What follows it, such as a picture, is no part of the answer.

A lecturer's own notebook has a fourth, `key`, for the code that registers an exercise. With the
further tag `give-values`, the students get the values that the cell sets, and not its code.
"""

from __future__ import annotations

import ast
import copy
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..course.practice import AFTER_LESSON
from ..exercises import Exercise
from ..exercises._exercise import form_of
from ..exercises._lookup import find
from ..exercises._own import as_python

Finder = Callable[[str], Exercise]
HEADING = re.compile(r"\s*## +([^\s:]+?)(?: *[:·] *| +[-–—] +)\S.*$", re.MULTILINE)
TITLE = re.compile(r"(# .+): solutions$", re.MULTILINE)
# An answer cell has its blanks already, so nbgrader is to put nothing in place of a solution.
NBGRADER_CONFIG = {"ClearSolutions": {"code_stub": {"python": ""}}}
HOW_TO = """\
Run the cells in order. In each answer cell, put your answer in place of every `...`, then run the
`check` below it. If an answer is wrong, `check` says where to look, and `hint` gives one more hint
each time that you run it. Any equivalent form will do."""
FORMS = """\
| To give | Type |
|---|---|
| a number | `47.4`, with a point. Three significant figures are enough, unless more are asked for |
| a word | `"implicit"`, in English or French |
| a formula | `1 - 4 * lam * sp.sin(phase / 2) ** 2`, with the symbols given and no quotes |
| a range | `"5 < lam <= 7"`, `"always"` or `"never"`, in quotes |
| equations | `[sp.Eq(3 * T[1], T[2] + 80), ...]`, in any order, numbered as in the drawing |

Keep the names of the given symbols for those symbols. If you have overwritten one, run its cell
again."""
PRIVATE_WORKING = "private-working"  # Release gives this tag to a lecturer's own statements.
IN_WORDS = "**In words** (not checked). Double-click here, and answer the rest of the question."
INSTRUCTIONS = """\
These exercises go with [the lesson](../{name}). Those marked ✍ are for pen and paper, and those
marked ⌨ for the computer.

{how_to}

{forms}

To test the whole sheet, save it and run `heatlib check {name}` in a terminal, in its folder."""
PRACTICE = """

**Want more?** Run `from heatlib.exercises import practice`, then `more = practice("{kind}", 1)` and
`more`. Every number gives a fresh exercise, with `more.draw()`, `more.check(...)`, `more.hint()`
and `more.solution`."""


@dataclass
class Section:
    """The cells of one exercise, and the variable that its check passes for each part."""

    id: str
    cells: list[NotebookNode] = field(default_factory=list)
    variables: dict[str, str] = field(default_factory=dict)
    points: int = 1


class CellFault(ValueError):
    """Something is wrong with one cell of a notebook of solutions."""

    def __init__(self, cell: NotebookNode, message: str) -> None:
        super().__init__(f"{message}\n{cell.source}")
        self.cell, self.message = cell, message


def tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", []))


def role(cell: NotebookNode) -> str:
    roles = {"statement", "given", "check", "key"} & set(tags(cell))
    if len(roles) > 1:
        raise CellFault(cell, f"It has the tags {sorted(roles)}. Give it one.")
    return roles.pop() if roles else "working"


def _variables(cell: NotebookNode, name: str) -> dict[str, str]:
    with suppress(SyntaxError):
        match ast.parse(cell.source).body:
            case [ast.Expr(ast.Call(ast.Name("check"), [ast.Constant(called)], keywords))]:
                named = [(k.arg, k.value) for k in keywords if k.arg]
                found = {part: value.id for part, value in named if isinstance(value, ast.Name)}
                if called == name and keywords and len(found) == len(keywords):
                    return found
    raise CellFault(cell, f'It should be just check("{name}", part=variable, ...).')


def _points(check: NotebookNode) -> int:
    given = [tag.removeprefix("points-") for tag in tags(check) if tag.startswith("points-")]
    if given[1:] or not all(number.isdecimal() for number in given):
        raise CellFault(check, "Give it one tag for its points, with a whole number: points-3.")
    return int(given[0]) if given else 1


def sections(solutions: NotebookNode) -> list[Section]:
    """The exercises of a notebook, each from its statement to its check."""
    found: list[Section] = []
    for cell in solutions.cells:
        is_open = bool(found) and not found[-1].variables
        if role(cell) == "statement":
            if cell.cell_type != "markdown" or not (heading := HEADING.match(cell.source)):
                raise CellFault(
                    cell,
                    "A statement is Markdown that opens with '## ID: Title', where the ID is one "
                    "word, such as wall or ex-1.",
                )
            if is_open:
                break
            found.append(Section(heading[1], [cell]))
        elif is_open:
            found[-1].cells.append(cell)
            if role(cell) == "check":
                found[-1].variables = _variables(cell, found[-1].id)
                found[-1].points = _points(cell)
        elif role(cell) == "check":
            raise CellFault(cell, "It follows no statement. Tag its statement `statement`.")
    if found and not found[-1].variables:
        raise CellFault(
            found[-1].cells[0],
            f"Exercise {found[-1].id} has no cell tagged `check`. Close it with one.",
        )
    return found


def blank(name: str, part: str, exercise: Exercise) -> str:
    """The line on which a student answers a part, with how to type it."""
    return f"{name} = ...  # {form_of(exercise, part)}".removesuffix("  # ")


def _stub(function: ast.FunctionDef, private: bool) -> str:
    """A function with no body. Its docstring and defaults stay, unless they are `private`."""
    docstring = function.body[:1] if ast.get_docstring(function) and not private else []
    function.body, function.decorator_list = [*docstring, ast.Return(ast.Constant(...))], []
    if private:
        function.args.defaults = [ast.Constant(None) for _ in function.args.defaults]
        function.args.kw_defaults = [ast.Constant(None) for _ in function.args.kw_defaults]
    return ast.unparse(function)


def _blanks(section: Section, working: str, exercise: Exercise) -> str:
    """`name = ...` for each answer, and how to type it."""
    functions = {f.name: f for f in ast.parse(working).body if isinstance(f, ast.FunctionDef)}
    last, *others = reversed(section.variables)
    for_a_part = f', or for one part hint("{section.id}", "{last}")' if others else ""
    lines = [f'# Stuck? Run hint("{section.id}"){for_a_part}.'] if exercise.hints else []
    for name, part in {name: part for part, name in section.variables.items()}.items():
        if function := functions.get(name):
            private = PRIVATE_WORKING in tags(section.cells[0])
            lines.append(f"\n\n{_stub(function, private)}\n\n")
        else:
            lines.append(blank(name, part, exercise))
    return re.sub(r"\n{4,}", "\n\n\n", "\n".join(lines)).strip()


def practice_id(kind: str) -> str:
    """A kind of practice as one word, which is its id in an assignment."""
    return kind.replace(" ", "-")


def cell_id(name: str) -> str:
    return re.sub(r"[^\w-]", "_", name)


def graded_cell(kind: str, text: str, name: str, **grading: Any) -> NotebookNode:
    name = cell_id(name)
    settings = {"grade": False, "solution": False, "locked": True, "task": False} | grading
    metadata = {"nbgrader": {"schema_version": 3, "grade_id": name, **settings}}
    return (new_code_cell if kind == "code" else new_markdown_cell)(
        text, id=name, metadata=metadata
    )


def _answer_and_check(section: Section, exercise: Exercise, worked: bool) -> list[NotebookNode]:
    own = [cell for cell in section.cells if cell.cell_type == "code" and role(cell) == "working"]
    text = _blanks(section, "".join(as_python(cell.source) for cell in own), exercise)
    if worked:
        code = "\n".join(cell.source for cell in own)
        text += f"\n### BEGIN SOLUTION\n{code}\n### END SOLUTION"
    statement, check, name = section.cells[0], section.cells[-1], section.id
    cells = [
        graded_cell("code", text, f"answer-{name}", solution=True, locked=False),
        graded_cell("code", check.source, f"check-{name}", grade=True, points=section.points),
    ]
    if "in-words" in tags(statement):
        cells.append(new_markdown_cell(IN_WORDS, id=cell_id(f"words-{name}")))
    return cells


def student_cells(
    solutions: NotebookNode, finder: Finder, *, worked: bool = False, suffix: str = ""
) -> list[NotebookNode]:
    """For each exercise, a locked statement, one cell of blanks, and a locked check with points.

    If `worked`, the worked code follows the blanks, as a solution region. The `suffix` tells these
    given cells from another notebook's.
    """
    cells: list[NotebookNode] = []
    opening = {id(section.cells[0]): section for section in sections(solutions)}
    for cell in solutions.cells:
        if role(cell) == "statement":
            section = opening[id(cell)]
            cells.append(graded_cell("markdown", cell.source, f"statement-{section.id}"))
        elif role(cell) == "given":
            name = f"given-{len(cells) + 1}{suffix}"
            cells.append(graded_cell(cell.cell_type, cell.source, name))
        elif role(cell) == "check":
            cells += _answer_and_check(section, finder(section.id), worked)
        if role(cell) in ("statement", "given") and cell.get("attachments"):
            cells[-1].attachments = copy.deepcopy(cell.attachments)
    return cells


def master(solutions: NotebookNode, name: str, finder: Finder = find) -> NotebookNode:
    """The instructor's version that nbgrader starts from, for the notebook with this file name."""
    if not (title := TITLE.match(solutions.cells[0].source)):
        raise ValueError(f"{name} should open with the heading '# NN · Title: solutions'.")
    exercises = sections(solutions)
    for statement in (section.cells[0] for section in exercises):
        if not statement.source.partition("\n")[0].endswith(("✍", "⌨")):
            raise CellFault(statement, "Its heading should end with ✍ or ⌨.")
    instructions = INSTRUCTIONS.format(name=name, how_to=HOW_TO, forms=FORMS)
    opening = f"{title[1]}: exercises\n\n{instructions}"
    if kinds := AFTER_LESSON.get(name[:2]):
        opening += PRACTICE.format(kind=kinds[0])
        opening += "".join(f' The kind `"{kind}"` suits this sheet too.' for kind in kinds[1:])
    cells = [graded_cell("markdown", opening, "title")]
    cells += student_cells(solutions, finder, worked=True)
    # The checks are on record, so that `heatlib check` can put back one that has gone.
    checks = [[section.id, section.cells[-1].source] for section in exercises]
    metadata = copy.deepcopy(solutions.metadata) | {"heatlib": {"checks": checks}}
    return new_notebook(cells=cells, metadata=metadata)


def sheet(solutions: NotebookNode, name: str, finder: Finder = find) -> NotebookNode:
    """The student's version, by the steps of `nbgrader generate_assignment`."""
    clear = ["ClearSolutions", "ClearOutput", "ClearHiddenTests", "ClearMarkScheme"]
    return locked(master(solutions, name, finder), clear)


def locked(notebook: NotebookNode, steps: Sequence[str] = ()) -> NotebookNode:
    """The notebook with its cells locked by nbgrader, after any of its other `steps`."""
    from nbgrader import preprocessors
    from traitlets.config import Config

    for name in ["LockCells", *steps, "ComputeChecksums", "CheckCellMetadata"]:
        step = getattr(preprocessors, name)(config=Config(NBGRADER_CONFIG))
        notebook, _ = step.preprocess(notebook, {})
        for cell in notebook.cells:  # An empty stub leaves an empty line.
            cell.source = cell.source.rstrip("\n")
    return notebook
