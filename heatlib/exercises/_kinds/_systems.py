"""Sets of equations: A·T = b, and the matrices of a time step."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...system import System
from .._result import Mark
from ._base import Answers, Sketch, feedback_on
from ._matrices import Equations
from ._molecules import LEVEL
from ._numbers import Route
from ._rounding import PAPER, fraction
from ._sampling import Symbols
from ._system_key import SystemKey
from ._unknowns import Solved


def _pair(source: Any) -> Sequence[Any]:
    return (source.A, source.b) if isinstance(source, System) else source


class LinearSystem(Equations):
    """A·T = b and its solution. The equations may be rescaled, negated or reordered.

    In place of A and b the student may give `equations`: a list of sympy equations in T[1], T[2],
    ..., numbered as in the drawing. For A_2 and b_2 the name is `equations_2`. T may follow from
    their own rounded equations, and may be a dict.

    source
        A system from `fdm.assemble` or `fvm.assemble`, from which the classic slips follow too; or
        a pair (A, b), with `like=` a system that has the same unknowns.
    names
        What the student calls A, b and T. None, or a shorter tuple, for a part that is not asked.
    unknowns
        Their names, such as "node 3", if the numbers are not those that the system draws.
    slips
        Further wrong answers: {feedback: system or pair}.
    where, follows
        As in `Expression`, and as in `Numbers` for T.
    solution_tolerance
        For T, if it may be rounded more than the equations.

    >>> from heatlib import Dirichlet, Problem, fdm
    >>> from heatlib.exercises import Exercise
    >>> rod = fdm.assemble(Problem(1, left=Dirichlet(10), right=Dirichlet(40)), 3)
    >>> exercise = Exercise("rod", lambda: [LinearSystem(rod)])
    >>> exercise.check(A=[[2, -1], [-1, 2]], b=[10, 40], T=[20, 30]).complete
    True
    """

    signs = (1, -1)

    def __init__(
        self,
        source: Any,
        names: Sequence[str | None] = ("A", "b", "T"),
        *,
        unknowns: Sequence[str] | None = None,
        like: System | None = None,
        slips: Mapping[str, Any] | None = None,
        where: Symbols = None,
        follows: Route | Sequence[Route] = (),
        tolerance: float = PAPER,
        solution_tolerance: float | None = None,
    ) -> None:
        names, tolerance = [*names, None, None][:3], fraction("the system", tolerance)
        key = SystemKey(
            source,
            _pair,
            unknowns,
            like,
            [*feedback_on("the system", slips).items()],
            where,
            tolerance,
        )
        super().__init__(key, names)
        self.solution = None
        if names[2] and key.symbols:
            raise ValueError(f"The system has symbols in it. Ask for {names[2]} as an Expression.")
        if names[2]:
            tolerance = tolerance if solution_tolerance is None else solution_tolerance
            self.solution = Solved(
                names[2], key.values[0], key.unknowns, lambda: key.slips, tolerance, follows
            )

    def sketch(self, name: str) -> Sketch:
        if self.solution and name in self.solution.names:
            return self.solution.sketch(name)
        return super().sketch(name)

    def verify(self, earlier: Answers) -> Answers:
        super().verify(earlier)
        return self.solution.verify(earlier) if self.solution else {}

    def mark(self, given: Answers, accepted: Answers) -> dict[str, Mark]:
        marks = super().mark(given, accepted)
        if self.solution and (name := self.solution.names[0]) in given:
            rows = marks[self.asked[0]].value if self.asked and self.asked[0] in marks else None
            marks |= self.solution.mark(given, {**accepted, name: rows})
        return marks


class StepMatrices(Equations):
    """One time step, A_new·Tⁿ⁺¹ = A_old·Tⁿ + b, as `source.step(scheme, lam=, dt=)` gives it.

    `source` may also be the triple (A_new, A_old, b). A name of None stands for a matrix that is
    not asked for, such as the identity of an explicit step. The student's `equations` are in
    T[n + 1, 1] and T[n, 1]. The rest is as in `LinearSystem`.

    >>> from heatlib import Dirichlet, Problem, fdm
    >>> from heatlib.exercises import Exercise
    >>> rod = fdm.assemble(Problem(1, left=Dirichlet(10), right=Dirichlet(40)), 3)
    >>> step = StepMatrices(rod, "explicit", (None, "A", "b"), lam=0.5)
    >>> Exercise("step", lambda: [step]).check(A=[[0, 0.5], [0.5, 0]], b=[5, 20]).complete
    True
    """

    def __init__(
        self,
        source: Any,
        scheme: Any = "explicit",
        names: Sequence[str | None] = ("A_new", "A_old", "b"),
        *,
        lam: Any = None,
        dt: Any = None,
        unknowns: Sequence[str] | None = None,
        like: System | None = None,
        slips: Mapping[str, Any] | None = None,
        where: Symbols = None,
        tolerance: float = PAPER,
    ) -> None:
        def matrices(source: Any, scheme: Any = scheme) -> Sequence[Any]:
            if not isinstance(source, System):
                return source
            step = source.step(scheme, lam=lam, dt=dt)
            return step.new, step.old, step.b

        others = ["explicit", "implicit", "crank-nicolson"] if isinstance(source, System) else []
        levels = [(LEVEL, matrices(source, other)) for other in others]
        mistaken = [*feedback_on("the system", slips).items(), *levels]
        tolerance = fraction("the step", tolerance)
        key = SystemKey(source, matrices, unknowns, like, mistaken, where, tolerance)
        if key.levels != 2 or len(names) != 3:
            raise ValueError("A step has three parts, A_new, A_old and b. Give and name all three.")
        for name, matrix in zip(names, np.split(key.values[..., :-1], 2, axis=2)):
            if name is None and not np.allclose(matrix, np.eye(key.size)):
                raise ValueError(
                    f"In the names {tuple(names)}, None stands for a matrix that is not the "
                    "identity. Give that one a name."
                )
        super().__init__(key, names)
