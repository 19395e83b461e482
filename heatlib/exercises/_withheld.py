"""An exercise whose key stays with the lecturer. Only the form of an answer can be checked."""

from __future__ import annotations

import dis
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import sympy as sp

from ._exercise import Exercise, kinds_of
from ._kinds._base import Answers, Kind, Sketch, Unreadable, series
from ._kinds._choice import meaning
from ._kinds._equations import are_equations, read_equations
from ._kinds._forms import COMMA, TRUTHS, as_formula, described, entries, is_function
from ._kinds._molecules import from_formula, residual
from ._kinds._range import statement_of
from ._kinds._sampling import names_in
from ._result import BLANK, Mark, Note, wrong

IN_FORM = Mark(True, "It has the right form.")
IDLE = {"RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST"}  # all of `return ...`


def _values(answer: Any) -> Iterator[Any]:
    """Every number or formula in lists, dicts and arrays, however they are nested."""
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, list | tuple | set | frozenset | sp.FiniteSet | sp.Tuple):
        for item in answer:
            yield from _values(item)
    else:
        yield from entries(answer).flat


def _count(values: list[Any], sketch: Sketch) -> None:
    size = sketch.get("size")
    if not values:
        raise Unreadable("The list is empty.")
    if size and len(values) != size:
        remedy = f" {COMMA}" if len(values) > size else ""
        wanted = f"{size} values" if size > 1 else "a single value"
        raise Unreadable(f"It should have {wanted}, and it has {len(values)}.{remedy}")


def _numbers(answer: Any, sketch: Sketch) -> None:
    values = list(_values(answer))
    _count(values, sketch)
    if symbols := names_in(entries(values)):
        raise Unreadable(f"It still has {series(sorted(symbols))} in it. Put in the numbers.")


def _formulas(answer: Any, sketch: Sketch) -> None:
    if not is_function(answer):
        _count(list(_values(as_formula(answer))), sketch)


def _words(answer: Any, sketch: Sketch) -> None:
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, str) and sketch["size"] > 1:
        answer = answer.replace(";", ",").replace("/", ",").split(",")
    words = list(answer) if isinstance(answer, list | tuple | np.ndarray) else [answer]
    if len(words) != sketch["size"]:
        raise Unreadable(f"Give {sketch['size']} of the choices, not {len(words)}.")
    for word in words:
        if sketch["options"] and meaning(word, sketch["options"]) is None:
            choices = series((f'"{option}"' for option in sketch["options"]), most=99, last="or")
            raise Unreadable(f"{described(word)} is not one of the choices: {choices}.")


def _range(answer: Any, sketch: Sketch) -> None:
    answer = as_formula(answer)
    if isinstance(answer, bool | np.bool_):
        raise Unreadable(f"That is plain {answer}. Write the range {sketch['how']}.")
    if not isinstance(answer, int | float | sp.Number):  # A range may be a single value.
        statement_of(answer, sketch["how"])


def _scheme(answer: Any, sketch: Sketch) -> None:
    answer = as_formula(getattr(answer, "equation", answer), fields=["T", "u", "phi"])
    if isinstance(answer, sp.Equality | TRUTHS | str) or getattr(answer, "is_Add", False):
        from_formula(residual(answer), "T[i]")
    else:
        _formulas(answer, {})


def _system(answer: Any, sketch: Sketch) -> None:
    """Equations, or the matrices that they make."""
    answer = as_formula(answer, fields=["T", "phi"])
    known = sketch["known"]
    if not are_equations(answer, known):
        return _formulas(answer, {})
    equations = read_equations(answer, known)[0]
    if len(equations) < sketch["rows"]:
        raise Unreadable(f"Give {sketch['rows']} equations, one for each unknown.")


def _function(answer: Any, sketch: Sketch) -> None:
    if not callable(answer):
        raise Unreadable(f"Give the function itself, with no brackets, not {described(answer)}.")
    try:
        inspect.signature(answer).bind(*range(sketch["arguments"]))
    except TypeError:
        raise Unreadable(f"It should take {sketch['arguments']} arguments.") from None
    except ValueError:  # A function written in C may not say what it takes.
        pass


def _is_unwritten(answer: Any) -> bool:
    """Whether it is a function that still only returns `...`."""
    if not inspect.isfunction(answer) or ... not in answer.__code__.co_consts:
        return False
    return {step.opname for step in dis.get_instructions(answer)} <= IDLE


# Each raises Unreadable, and only for an answer that the key would refuse too.
SORTS: dict[str, Callable[[Any, Sketch], None]] = {
    "numbers": _numbers,
    "formulas": _formulas,
    "words": _words,
    "range": _range,
    "scheme": _scheme,
    "system": _system,
    "function": _function,
}


class Form(Kind):
    """Parts of which only the `Kind.sketch` is known."""

    def __init__(self, names: list[str], stand_ins: dict[str, Any], sketches: Sketch) -> None:
        self.names, self.sketches = tuple(names), sketches
        self.stand_ins = {name: tuple(parts) for name, parts in stand_ins.items()}

    def form(self, name: str) -> str:
        return str(self.sketches[name]["how"])

    def _mark(self, answer: Any, sketch: Sketch) -> Mark:
        if _is_unwritten(answer):
            return BLANK
        try:
            if test := SORTS.get(sketch.get("sort", "")):
                test(answer, sketch)
        except Unreadable as error:
            return wrong(str(error))
        return IN_FORM

    def mark(self, given: Answers, accepted: Answers) -> dict[str, Mark]:
        marks = {name: self._mark(answer, self.sketches[name]) for name, answer in given.items()}
        for name, parts in self.stand_ins.items():
            if name in given:
                marks = dict.fromkeys(parts, marks[name]) | marks
            elif are_equations(given.get(parts[0]), self.sketches[name]["known"]):
                marks = dict.fromkeys(parts, marks[parts[0]]) | marks
        return marks


class Withheld(Exercise):
    form_only = True

    @staticmethod
    def description_of(exercise: Exercise) -> dict[str, Any]:
        """What a student may know of an exercise: its parts, and the form of each."""
        forms = []
        for kind in kinds_of(exercise):
            sketches = {
                name: {**kind.sketch(name), "how": kind.form(name)}
                for name in [*kind.names, *kind.stand_ins]
            }
            stand_ins = dict(kind.stand_ins)
            forms.append({"names": kind.names, "stand_ins": stand_ins, "sketches": sketches})
        return {"forms": forms, "aliases": dict(exercise.aliases)}

    @classmethod
    def described_by(cls, name: str, description: dict[str, Any]) -> Withheld:
        forms = [Form(**form) for form in description["forms"]]
        return cls(name, forms, aliases=description["aliases"])

    def hint(self, part: str | int | None = None, number: int | None = None) -> Note:
        return Note(f"Exercise {self.id} has no hints, since its key is with your lecturer.")
