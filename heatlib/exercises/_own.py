"""A lecturer's own exercise: data that vary by student, and a key that is written in cells."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .._checks import brief
from ._exercise import Exercise
from ._lookup import own_register

Item = TypeVar("Item")


@dataclass
class Variant:
    """One student's data: their seed, and what `vary` has chosen with it so far.

    With no seed it takes the first of the options; or the last, for the names in `last`.
    """

    seed: str = ""
    last: frozenset[str] = frozenset()
    chosen: dict[str, Any] = field(default_factory=dict)


_VARIANT: ContextVar[Variant | None] = ContextVar("variant", default=None)


def vary(name: str, options: Iterable[Item]) -> Item:
    """One of the options: the first in your notebook, and each student's own in their handout.

    Each `name` is drawn independently. To vary several values together, give a list of tuples.

    >>> vary("top", [60, 80, 100])
    60
    """
    if not isinstance(name, str):
        raise TypeError(f'name={brief(name)} is not in quotes. Write vary("top", [60, 80, 100]).')
    if isinstance(options, str | set | frozenset | Mapping) or not isinstance(options, Iterable):
        raise TypeError(f"The options of {name} are {brief(options)}. Give a list or a range.")
    values = list(options)
    if not values:
        raise ValueError(f"There are no options for {name}. Give at least one.")
    variant = _VARIANT.get() or Variant()
    # Handouts that are out depend on this rule, so it must never change.
    digest = hashlib.sha256(f"{variant.seed}\n{name}".encode("utf-8", "surrogatepass")).digest()
    place = int.from_bytes(digest, "big") % len(values)
    if not variant.seed:
        place = -1 if name in variant.last else 0
    variant.chosen[name] = values[place]
    return values[place]


def _ignore(*_: Any, **__: Any) -> None:
    pass


class _NoShell:
    """Stands in for IPython, and does nothing."""

    def __getattr__(self, name: str) -> Any:
        return _ignore


class Cells:
    """Runs a notebook's cells for one student, apart from whatever else is running.

    names
        The variables that the cells have made.
    exercises
        Those that they have registered, by id.
    """

    def __init__(self, variant: Variant) -> None:
        self.variant = variant
        self.exercises: dict[str, Exercise] = {}
        self.names: dict[str, Any] = {"display": _ignore, "get_ipython": _NoShell, "vary": vary}

    def run(self, source: str) -> None:
        """Run a cell. What it prints or plots is dropped, and so are its % and ! commands."""
        with self.active():
            exec(compile(as_python(source), "<cell>", "exec"), self.names)

    @contextmanager
    def active(self) -> Iterator[None]:
        """While `vary`, `register` and `check` serve these cells."""
        from IPython.utils.capture import capture_output

        token, figures = _VARIANT.set(self.variant), _open_figures()
        try:
            with own_register(self.exercises), capture_output():
                yield
        finally:
            _VARIANT.reset(token)
            for number in _open_figures() - figures:
                sys.modules["matplotlib.pyplot"].close(number)


def _open_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def as_python(source: str) -> str:
    """A cell's source, with its % and ! commands as calls on `get_ipython()`."""
    from IPython.core.inputtransformer2 import TransformerManager

    return str(TransformerManager().transform_cell(source))


def made_by(sources: Sequence[str], name: str, seed: str) -> Exercise | None:
    """The exercise that these cells register. No later cell is run, as it might change its data."""
    cells = Cells(Variant(seed))
    for source in sources:
        cells.run(source)
        if name in cells.exercises:
            return cells.exercises[name]
    return None
