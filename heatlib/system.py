"""The linear system A·T = b, as the course writes it on paper."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ._checks import is_sympy, listed, number
from ._discretise.grid import Grid, divide
from ._discretise.model import Model
from ._show import display as show
from ._solve.acceptance import Singular
from ._solve.limits import check_peclet, explicit_limit, rates
from ._solve.linear import LinearSolver
from ._solve.transient import read_scheme
from ._values import rational
from .problem import Problem, data_of

__all__ = ["Step", "System"]

MAX_EXACT = 400  # cells; exact arithmetic is for systems that a person reads


def assembly_grid(problem: Problem, divisions: Any, edges: Any, exact: bool | None) -> Grid:
    """The grid for `assemble`, in exact arithmetic if that is asked for or the data are sympy's."""
    cells = math.prod(divide(problem, divisions, edges))
    lines = [] if edges is None else [v for axis in listed(edges) for v in listed(axis)]
    lengths = [v for v in (*problem.size, *problem.origin, *lines) if is_sympy(v)]
    values = list(data_of(problem).every_value())
    if exact is None:
        symbols = any(v.free_symbols for v in lengths) or any(v.symbols for v in values)
        exact = symbols or cells <= MAX_EXACT and (bool(lengths) or any(v.sympy for v in values))
    if exact and cells > MAX_EXACT:
        raise ValueError(
            f"A symbolic system is limited to {MAX_EXACT} cells, and this one has {cells:,}. "
            "Use fewer divisions, or numbers in place of the symbols."
        )
    return Grid(problem, divisions, edges, bool(exact))


def _tidy(expression: Any) -> Any:
    """A sympy entry as a person would write it: −2(β² + 1), but −T₁ − β²T₂."""
    import sympy as sp

    expression = rational(expression)
    if expression.is_Rational or expression.has(sp.exp, sp.Max):  # factoring those takes ages
        return expression
    return min(sp.factor(expression), sp.expand(sp.cancel(expression)), key=sp.count_ops)


@dataclass(frozen=True, repr=False, eq=False)
class Step:
    """One time step as matrices: new·Tⁿ⁺¹ = old·Tⁿ + b. `System.step` makes it.

    >>> from heatlib import Dirichlet, fdm
    >>> rod = Problem(size=1, left=Dirichlet(0), right=Dirichlet(0))
    >>> fdm.assemble(rod, 3).step("implicit").new
    Matrix([
    [2*lambda + 1,      -lambda],
    [     -lambda, 2*lambda + 1]])
    """

    new: Any
    old: Any
    b: Any
    unknowns: list[str]

    def __repr__(self) -> str:
        if len(self.unknowns) > show.LARGEST_SHOWN:
            return f"<new·T(n+1) = old·T(n) + b with {len(self.unknowns):,} unknowns>"
        parts = zip(*map(show.rows_of, (self.new, self.unknowns, self.old, self.b)))
        rows = [
            [*new, "|", f"{T}(n+1)", "=", *old, "|", f"{T}(n)", "+", b]
            for new, [T], old, [b] in parts
        ]
        return show.text_table(rows)

    def _repr_latex_(self) -> str | None:
        if len(self.unknowns) > show.LARGEST_SHOWN:
            return None
        T, identity = (
            show.latex_matrix(self.unknowns),
            np.eye(len(self.unknowns), dtype=int).tolist(),
        )
        new, old = (
            "" if show.rows_of(m) == identity else show.latex_matrix(m)
            for m in (self.new, self.old)
        )
        load = f" + {show.latex_matrix(self.b)}" if any(b != 0 for b in self.b) else ""
        return f"$\\displaystyle {new} {T}^{{n+1}} = {old} {T}^{{n}}{load}$"


class System:
    """The steady equations A·T = b, from `assemble`. Shows as matrices, or a summary if large.

    A, b
        A scipy sparse matrix and an array; sympy matrices if `exact`. The diagonal is negative.
    unknowns
        Their names, from the bottom left with x fastest, counting from 1 as the course does.
    indices
        Their positions in a solution's `values`, counting from 0: one row each.

    >>> from heatlib import Dirichlet, fdm
    >>> fdm.assemble(Problem(size=1, left=Dirichlet(10), right=Dirichlet(40)), divisions=3)
    -2   1  |  T[2]  =  -10
     1  -2  |  T[3]  =  -40
    """

    def __init__(self, model: Model) -> None:
        for value in model.data.every_value():
            for variable in sorted(value.depends & {"t", "T"}):
                raise ValueError(
                    f"{value.name} depends on {variable}, so there is no single system A·T = b. "
                    "Solve with steady or transient, or assemble with that value frozen."
                )
        self._model, self._equations, self._scale = model, model.equations(), model.row_scale()
        self.problem, self.indices, self.exact = model.problem, model.indices, model.grid.exact
        self.A, self.b = self._scaled(self._scale)
        self.b = -self.b if self.exact else 0.0 - self.b
        if not self.exact:
            check_peclet(model, self._equations)

    def _scaled(self, scale: np.ndarray) -> tuple[Any, Any]:
        """The A and b of "watts entering = A u + b", with each row multiplied by `scale`."""
        equations = self._equations
        if not self.exact:
            A = sparse.csr_array(sparse.diags_array(scale) @ equations.A)
            A.sort_indices()
            return A, scale * equations.b
        import sympy as sp

        A = sp.zeros(equations.size)
        for row, column, value in zip(*equations.entries(equations.terms)):
            A[row, column] += scale[row] * value
        return A.applyfunc(_tidy), sp.Matrix(scale * equations.b).applyfunc(_tidy)

    @cached_property
    def unknowns(self) -> list[str]:
        """The names of the unknowns."""
        return [f"T[{','.join(map(str, index))}]" for index in (self.indices + 1).tolist()]

    def solve(self, solver: str | None = None, **settings: Any) -> Any:
        """The unknowns, in order. `solver` and its settings are as in `steady`."""
        if not self.exact:
            A = sparse.csr_array(sparse.diags_array(1 / self._scale) @ self.A)
            return LinearSolver(self._model, solver, **settings)(A, -self.b / self._scale)
        if solver is not None:
            raise ValueError(
                f"solver={solver!r} works on floats. Assemble with exact=False for it."
            )
        import sympy as sp

        names = sp.symbols(f"u:{len(self.b)}", cls=sp.Dummy)
        found = list(sp.linsolve((self.A, self.b), names))
        if not found or found[0].has(*names):
            raise Singular
        return sp.Matrix(found[0]).applyfunc(_tidy)

    def _in(self, exact: bool) -> System:
        """The same system, in exact arithmetic or in floats."""
        if exact == self.exact:
            return self
        return System(self._model.on(assembly_grid(self.problem, *self._model.grid.given, exact)))

    @property
    def explicit_limit(self) -> float:
        """The largest step of the explicit scheme: stable for `fdm`, and positive for `fvm`."""
        model = self._in(exact=False)._model
        return float(explicit_limit(model, rates(model, model.equations(), model.mass())))

    def step(self, scheme: Any = "crank-nicolson", *, lam: Any = None, dt: Any = None) -> Step:
        """The matrices of a time step: (I − θΔt·L)·Tⁿ⁺¹ = (I + (1 − θ)Δt·L)·Tⁿ + b.

        Give the step as `dt`, or as `lam` = αΔt/Δx². By default they come out in the symbol λ.
        `scheme` is a name or θ, which may be a symbol too.
        """
        if lam is not None and dt is not None:
            raise TypeError("Give the step as lam= or as dt=, and not both.")
        if lam is None and dt is None:
            import sympy

            lam = sympy.Symbol("lambda", positive=True)
        theta, adi = (
            (scheme, False) if is_sympy(scheme) and scheme.free_symbols else read_scheme(scheme)
        )
        if adi:
            raise ValueError(
                "scheme='adi' takes several sweeps, not one pair of matrices. Use θ = 1/2."
            )
        name, size = ("lam", lam) if dt is None else ("dt", dt)
        if not (is_sympy(size) and size.free_symbols):
            number(name, size, positive=True)
        system = self._in(self.exact or is_sympy(size) or is_sympy(scheme))
        model, convert = system._model, rational if system.exact else float
        theta, step = (
            convert(theta),
            convert(size) * (system._diffusion_time() if dt is None else 1),
        )
        L, b = system._scaled(step / model.mass())
        if not system.exact:
            identity = sparse.eye_array(len(b), format="csr")
            return Step(identity - theta * L, identity + (1 - theta) * L, b, self.unknowns)
        identity = L.eye(len(b))
        new, old = (identity - theta * L).expand(), (identity + (1 - theta) * L).expand()
        return Step(new, old, b, self.unknowns)

    def _diffusion_time(self) -> Any:
        """Δx²/α, the step at which λ = 1."""
        grid = self._model.grid
        k, capacity = grid.data.conductivity[0], grid.data.values["capacity"]
        if not grid.uniform[0] or k.constant is None or capacity.constant is None:
            raise ValueError("λ is not one number on an uneven grid or material. Give dt= instead.")
        return grid.widths[0][0] ** 2 * capacity([grid.size])[0] / k([grid.size])[0]

    def draw(self, ax: Any = None, *, numbers: bool = True, unit: str = "m") -> Any:
        """Draw the body with its grid, its conditions and the number of each unknown.

        `unit` is the unit of length, for the axes.
        """
        from ._show.sketch import sketch

        return sketch(self._model, ax, numbers, unit)

    def spy(self, ax: Any = None) -> Any:
        """Draw where A is not zero."""
        from ._show.sketch import sparsity

        return sparsity(self._pattern(), ax)

    def _pattern(self) -> sparse.csr_array:
        if self.exact:
            return sparse.csr_array(np.array([[v != 0 for v in row] for row in self.A.tolist()]))
        return self.A != 0

    def __repr__(self) -> str:
        n = len(self.indices)
        if n <= show.LARGEST_SHOWN:
            rows = zip(show.rows_of(self.A), self.unknowns, self.b)
            return show.text_table([[*row, "|", name, "=", b] for row, name, b in rows])
        rows, columns = self._pattern().nonzero()
        width = abs(rows - columns).max()
        return (
            f"A·T = b with {n:,} unknowns. A has {len(rows):,} non-zeros "
            f"({100 * len(rows) / n**2:.2g} %), at most {width} from the diagonal."
        )

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if len(self.indices) <= show.LARGEST_SHOWN:
            return {}
        from ._show.sketch import sparsity_png

        return {"image/png": sparsity_png(self._pattern(), repr(self).replace(". ", ".\n"))}

    def _repr_latex_(self) -> str | None:
        if len(self.indices) > show.LARGEST_SHOWN:
            return None
        A, T, b = map(show.latex_matrix, (self.A, self.unknowns, self.b))
        return f"$\\displaystyle {A} {T} = {b}$"


def model_of(system: System) -> Model:
    """The discretisation behind a system, for the rest of the library."""
    return system._model
