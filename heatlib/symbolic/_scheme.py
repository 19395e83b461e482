"""`Scheme`: write a finite-difference scheme once, then analyse it and run it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from .._checks import brief, count, numbers
from . import _fourier, _march, _stability, _taylor, _weights
from ._molecule import draw
from ._stability import Stability
from ._symbols import dt, n, xi
from ._taylor import Accuracy

Values = Mapping[Any, Any] | None


class Scheme:
    """A linear scheme Σ w·u[n + dn, i + di] = 0, with two or three time levels, in 1D or 2D.

    Give an `Eq`, or an expression that equals zero, in `u[n, i]` or `u[n, i, j]`. Coefficients are
    constants: numbers, or symbols such as λ, or `dt`, `dx` and a diffusivity. A float stands for
    the fraction that it looks like. In every method, `values` replaces symbols, matched by name,
    with numbers or expressions: `{lam: 0.4}`, or `{lam: alpha * dt / dx**2}`.

    >>> from heatlib.symbolic import u, i
    >>> lam = sp.Symbol("lambda", positive=True)
    >>> ftcs = Scheme(sp.Eq(u[n + 1, i], u[n, i] + lam * (u[n, i - 1] - 2 * u[n, i] + u[n, i + 1])))
    >>> ftcs.explicit, ftcs.amplification(), ftcs.stable_range(lam)
    (True, [-4*lambda*sin(phase/2)**2 + 1], Interval.Lopen(0, 1/2))
    >>> ftcs.march([0, 0, 8, 0, 0], steps=2, values={lam: 0.25}, ends=(0, 0))
    array([[0., 0., 8., 0., 0.],
           [0., 2., 4., 2., 0.],
           [0., 2., 3., 2., 0.]])
    """

    def __init__(self, equation: Any) -> None:
        self._weights = _weights.read(equation)
        self.equation = equation if isinstance(equation, sp.Equality) else sp.Eq(equation, 0)

    @property
    def weights(self) -> dict[tuple[int, ...], sp.Expr]:
        """{(dn, di): w} or {(dn, di, dj): w}, of the left side minus the right side."""
        return _weights.without_source(self._weights)

    @property
    def parameters(self) -> set[sp.Symbol]:
        """The symbols in the coefficients."""
        return _weights.symbols_of(self._weights)

    @property
    def levels(self) -> int:
        """The number of time levels from the oldest to the newest: 2 or 3."""
        return max(self.weights)[0] - min(self.weights)[0] + 1

    @property
    def dimensions(self) -> int:
        """The number of space indices: 1 or 2."""
        return len(max(self.weights)) - 1

    @property
    def explicit(self) -> bool:
        """Whether the equation holds only one value of the newest level."""
        return len(_weights.by_level(self._weights)[0]) == 1

    def _with(self, values: Values) -> _weights.Weights:
        return _weights.tidy(self._weights, values)

    def polynomial(self, values: Values = None) -> sp.Expr:
        """The polynomial in `xi` that is left when u[n, i] = ξⁿ·exp(i·iφ) is substituted."""
        coefficients = _fourier.coefficients(self._with(values))
        return sp.Add(*(c * xi**power for power, c in enumerate(reversed(coefficients))))

    def amplification(self, values: Values = None) -> list[sp.Expr]:
        """The factors ξ by which a step multiplies a mode: the roots of `polynomial`.

        They are formulas in `phase`, and in 2D also in `phase_y`.
        """
        roots = _fourier.roots(self._with(values))
        return roots + [sp.S.Zero] * (self.levels - 1 - len(roots))  # values may remove a level

    def amplification_at(self, phases: Any, values: Values = None) -> np.ndarray:
        """The factors ξ as complex numbers: one row for each root, one column for each phase.

        In 2D, `phases` is a pair of arrays that broadcast, for x and for y.
        """
        if self.dimensions == 2 and not (np.iterable(phases) and len(list(phases)) == 2):
            raise ValueError(f"phases={brief(phases)} is not a pair. Give (along x, along y).")
        arrays = [numbers("phases", p) for p in (phases if self.dimensions == 2 else [phases])]
        weights = _weights.require_numbers(_weights.without_source(self._with(values)))
        roots = _fourier.numerical_roots(weights, *arrays)
        return np.concatenate([roots, np.zeros_like(roots)])[: self.levels - 1]

    def stable_range(self, parameter: sp.Symbol, values: Values = None) -> sp.Set:
        """The exact set of values of `parameter` at which every root has |ξ| ≤ 1 at every phase.

        The set keeps within the symbol's sign assumptions. Other symbols need `values`, unless
        they are positive and only scale the parameter: the range of `dt` comes out in `dx` and α.
        Raises `UndecidedError` where algebra cannot decide. `stability` also gives repeated roots.
        """
        return self.stability(parameter, values).range

    def stability(self, parameter: sp.Symbol, values: Values = None) -> Stability:
        """`stable_range`, and beside it the values with a repeated root on the unit circle."""
        if not isinstance(parameter, sp.Symbol | str):
            raise TypeError(
                f"parameter={parameter!r} is not a symbol. For a range in λ from a scheme in dt, "
                "write stable_range(lam, values={dt: lam * dx**2 / alpha})."
            )
        name, weights = _weights.name_of(parameter), self._with(values)
        if name in map(_weights.name_of, values or ()):
            raise ValueError(
                f"parameter={parameter} is also fixed by values. Leave it out of them."
            )
        known = {_weights.name_of(s): s for s in [*self.parameters, *_weights.symbols_of(weights)]}
        if name not in known:
            raise ValueError(
                f"parameter={parameter} is not among the symbols: "
                f"{', '.join(sorted(known)) or 'the scheme has none'}. "
                "Name one of those, or bring it in, as in values={dt: lam * dx**2 / alpha}."
            )
        return _stability.stability(weights, known[name])

    def accuracy(self, pde: Any, values: Values = None) -> Accuracy:
        """The truncation error against `pde`, with the consistency and orders that follow from it.

        `pde` is linear, in a function of x (and y) and t. A scheme in λ needs its meaning,
        `values={lam: alpha * dt / dx**2}`. To refine at a fixed λ, which gives one overall order,
        tie the steps instead: `values={dt: lam * dx**2 / alpha}`. With no `dy`, Δy is Δx.
        Raises `UndecidedError` if consistency hangs on a symbol that nothing explains.
        """
        return _taylor.accuracy(self._with(values), pde, values, self.parameters)

    def truncation_error(self, pde: Any, values: Values = None) -> sp.Expr:
        """The leading terms of what a solution of `pde` leaves in the scheme: `accuracy().error`.

        The scheme is scaled to read ∂u/∂t + … = τ (or ∂²u/∂t² + …), and the PDE is used to turn
        higher time derivatives into space derivatives.
        """
        return self.accuracy(pde, values).error

    def modified_equation(self, order: int = 4, values: Values = None) -> sp.Eq:
        """The PDE that the scheme really solves, ∂u/∂t = Σ aₘ ∂ᵐu/∂xᵐ, up to m = `order`.

        It is written in `Function("u")(x, t)`. A wave scheme gives ∂²u/∂t² on the left. Another
        scheme with three levels gives the equation of its root that is 1 at phase 0.
        """
        return _taylor.modified_equation(self._with(values), count("order", order), values)

    def march(
        self,
        initial: Any,
        steps: int,
        values: Values = None,
        ends: Any = None,
        *,
        ghosts: str | None = None,
        velocity: Any = None,
        second: Any = None,
        starter: Scheme | None = None,
    ) -> np.ndarray:
        """Run a 1D scheme from the nodal values `initial`. Row n of the result is level n.

        `ends` is "periodic" (do not repeat the first node at the end), or (left, right). Each is a
        number held from level 0 on, an array with one value a level, or None where the scheme
        itself can reach the end, as upwind does at an outlet. A scheme that reaches beyond an end
        needs `ghosts`: "odd" (u₋₁ = 2u₀ − u₁) or "constant" (u₋₁ = u₀).

        Three levels need one of three starts. `second` is level 1 itself. `starter` is a two-level
        scheme that takes the first step. `velocity` is ∂u/∂t at t = 0: it eliminates level −1
        through u¹ − u⁻¹ = 2Δt·velocity (eq. 3.75), and unless it is 0, `values` must give `dt`.

        An unstable scheme gives a `StabilityWarning`, then runs.
        """
        if self.dimensions != 1:
            raise ValueError("march runs 1D schemes only. Use heatlib.fdm.transient for a plate.")
        first, steps = numbers("initial", initial), count("steps", steps, least=0)
        if first.ndim != 1 or len(first) < 3:
            raise ValueError(f"initial has shape {first.shape}. Give one row of 3 or more nodes.")
        starts = {"velocity": velocity, "second": second, "starter": starter}
        given = [name for name, start in starts.items() if start is not None]
        if self.levels == 2 and given:
            raise ValueError(f"{given[0]} is for a scheme with three levels. Leave it out.")
        if self.levels == 3 and len(given) != 1:
            raise ValueError(
                "A scheme with three levels needs exactly one start: second= (level 1), "
                "starter= (a two-level Scheme) or velocity= (∂u/∂t at t = 0)."
            )
        weights = _weights.require_numbers(self._with(values))
        line = _march.Line(len(first), steps, ends, ghosts)
        first[line.fixed] = line.held[0]
        start = [first]
        if second is not None:
            start.append(_march.profile("second", second, line.size))
        elif starter is not None:
            if not isinstance(starter, Scheme) or (starter.levels, starter.dimensions) != (2, 1):
                raise TypeError(
                    f"starter={brief(starter)} will not do. Give a two-level 1D Scheme."
                )
            opening = _weights.require_numbers(starter._with(values))
            start.append(_march.run(opening, line, [first], min(steps, 1))[-1])
        elif velocity is not None:
            shift = _march.profile("velocity", velocity, line.size)
            if shift.any():
                shift *= _weights.require_numbers({(): _weights.substitute(dt, values)})[()]
            start.append(_march.first_step(weights, line, first, shift) if steps else first)
        history = _march.run(weights, line, start, steps)
        _march.warn_if_unstable(weights)
        return history

    def plot(self, ax: Any = None, values: Values = None, *, title: str | None = None) -> Any:
        """Draw the molecule: the weighted sum of the shaded, new values equals that of the others.

        Returns the matplotlib axes. A 2D scheme takes and returns one for each level, oldest first.
        """
        import matplotlib.pyplot as plt

        weights = _weights.scaled(_weights.without_source(self._with(values)))
        newest = max(weights)[0]
        signed = {node: w if node[0] == newest else -w for node, w in weights.items()}
        if self.dimensions == 1:
            nodes: Any = {node[::-1]: w for node, w in signed.items()}
            return draw(nodes, "in", [node for node in nodes if node[1] == newest], ax, title)
        levels = sorted({node[0] for node in signed})
        if ax is None:
            size = (4 * len(levels), 3)
            _, (ax,) = plt.subplots(
                1, len(levels), figsize=size, layout="constrained", squeeze=False
            )
        if np.shape(ax) != (len(levels),):
            raise ValueError(
                f"ax={brief(ax)} will not do in 2D. Give {len(levels)} axes, one a level."
            )
        for level, panel in zip(levels, ax):
            nodes = {node[1:]: w for node, w in signed.items() if node[0] == level}
            heading = ", ".join(filter(None, [title, f"level ${sp.latex(n + level)}$"]))
            draw(nodes, "ij", nodes if level == newest else (), panel, heading)
        return ax

    def __repr__(self) -> str:
        return f"Scheme({self.equation})"

    def _repr_latex_(self) -> str:
        def typeset(node: sp.Indexed) -> sp.Symbol:
            level, *place = map(sp.latex, node.indices)
            return sp.Symbol(f"{{{sp.latex(node.base)}}}_{{{','.join(place)}}}^{{{level}}}")

        names = {node: typeset(node) for node in self.equation.atoms(sp.Indexed)}
        return rf"$\displaystyle {sp.latex(self.equation.xreplace(names))}$"
