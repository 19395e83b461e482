"""`Scheme`: write a finite-difference scheme once, then analyse it and run it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from .._checks import brief, count, numbers
from . import (
    _fourier,
    _growth,
    _map,
    _march,
    _march_stages,
    _reading,
    _region,
    _stability,
    _taylor,
    _weights,
)
from ._molecule import draw
from ._stability import Stability
from ._stages import Stages
from ._symbols import dt, n, xi
from ._taylor import Accuracy
from ._warning import warn_if_growing

Values = Mapping[Any, Any] | None


class Scheme:
    """A linear scheme Σ w·u[n + dn, i + di] = 0, in one, two or three dimensions.

    equation
        An `Eq`, or an expression that equals zero, in grid values such as `u[n, i]`. Or a list of
        stages, in order. Each gives one new quantity: a half level such as `u[n + 1/2, i]`, or a
        predictor with a name of its own, such as `v[i]`. The last gives the new level.
    time
        The index of time, wherever it stands. It is asked for unless that is plain.

    Coefficients are constants: numbers, or symbols such as λ, or `dt`, `dx` and a diffusivity. A
    float stands for the fraction that it looks like. In every method, `values` replaces symbols,
    matched by name, with numbers or expressions: `{lam: 0.4}`, or `{lam: alpha * dt / dx**2}`.

    The attribute `stages` has the equations as given, and `equation` the one that they amount to.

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

    def __init__(self, equation: Any, *, time: Any = None) -> None:
        given = list(equation) if isinstance(equation, list | tuple) else [equation]
        if not given:
            raise ValueError("equation=[] has no stage. Give one equation, or a list of them.")
        stages, self._time = _reading.read(given, time)
        self._stages = Stages(stages)
        self.stages = tuple(e if isinstance(e, sp.Equality) else sp.Eq(e, 0) for e in given)
        self._weights = _weights.tidy(self._stages.weights())
        self.equation = self.stages[0]
        if given[1:]:
            self._weights = _weights.scaled(self._weights)
            self.equation = self._in_one()

    def _in_one(self) -> sp.Eq:
        """The equation that the stages amount to, with the newest level on the left."""
        values = sp.ordered(self.stages[-1].atoms(sp.Indexed))
        model = next(value for value in values if str(value.base) == self._stages.newest.name)
        letters = [index.as_coeff_Add()[1] for index in model.indices]
        axis = list(map(str, letters)).index(self._time)
        left: list[sp.Expr] = []
        newest, right = max(self.weights)[0], [-self._weights.get((), 0)]
        for (level, *place), weight in self.weights.items():
            place.insert(axis, level)
            value = model.base[tuple(map(sp.Add, letters, place))]
            side, sign = (left, 1) if level == newest else (right, -1)
            side.append(sp.expand(sign * weight) * value)
        return sp.Eq(sp.Add(*left), sp.Add(*right))

    @property
    def weights(self) -> dict[tuple[int, ...], sp.Expr]:
        """{(dn, di): w}, with dj and dk in 2D and 3D, of the left side minus the right side."""
        return _weights.without_source(self._weights)

    @property
    def parameters(self) -> set[sp.Symbol]:
        """The symbols in the coefficients."""
        return _weights.symbols_of(self._weights)

    @property
    def levels(self) -> int:
        """The number of time levels from the oldest to the newest."""
        return max(self.weights)[0] - min(self.weights)[0] + 1

    @property
    def dimensions(self) -> int:
        """The number of space indices: 1, 2 or 3."""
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

        They are formulas in `phase`, `phase_y` and `phase_z`, for up to three time levels.
        """
        roots = _fourier.roots(self._with(values))
        return roots + [sp.S.Zero] * (self.levels - 1 - len(roots))  # values may remove a level

    def amplification_at(self, phases: Any, values: Values = None) -> np.ndarray:
        """The factors ξ as complex numbers: one row for each root, one column for each phase.

        In 2D and 3D, `phases` holds an array for each axis, and these broadcast.
        """
        several = self.dimensions > 1
        if several and not (np.iterable(phases) and len(list(phases)) == self.dimensions):
            group, last = ("a pair", "") if self.dimensions == 2 else ("a triple", ", along z")
            raise ValueError(
                f"phases={brief(phases)} is not {group}. Give (along x, along y{last})."
            )
        arrays = [numbers("phases", p) for p in (phases if several else [phases])]
        weights = _weights.require_numbers(_weights.without_source(self._with(values)))
        roots = _fourier.numerical_roots(weights, *arrays)
        return np.concatenate([roots, *[np.zeros_like(roots)] * self.levels])[: self.levels - 1]

    def _free(self, parameter: Any, values: Values) -> sp.Symbol:
        """The scheme's own symbol of this name, which `values` must have left free."""
        if not isinstance(parameter, sp.Symbol | str):
            raise TypeError(
                f"parameter={parameter!r} is not a symbol. For a range in λ from a scheme in dt, "
                "write stable_range(lam, values={dt: lam * dx**2 / alpha})."
            )
        name, weights = _weights.name_of(parameter), self._with(values)
        if name in map(_weights.name_of, values or ()):
            raise ValueError(
                f"parameter={parameter} is also fixed by values. Leave it out of them, or ask "
                "is_stable(values)."
            )
        known = {_weights.name_of(s): s for s in [*self.parameters, *_weights.symbols_of(weights)]}
        if not known:
            raise ValueError(
                f"parameter={parameter} is not among the symbols: the scheme has none. "
                "Ask is_stable(), or write it with a symbol in place of a number."
            )
        if name not in known:
            raise ValueError(
                f"parameter={parameter} is not among the symbols: {', '.join(sorted(known))}. "
                "Name one of those, or bring it in, as in values={dt: lam * dx**2 / alpha}."
            )
        return known[name]

    def is_stable(self, values: Values = None) -> bool:
        """Whether every root has |ξ| ≤ 1 at every phase, for these numbers. It is exact."""
        weights = _weights.scaled(_weights.without_source(self._with(values)))
        _weights.require_numbers(weights)
        with _stability.explained("Its stability", "Look at |ξ| with amplification_at()."):
            return _region.holds(weights)

    def stable_range(self, parameter: sp.Symbol, values: Values = None) -> sp.Set:
        """The exact set of values of `parameter` at which every root has |ξ| ≤ 1 at every phase.

        The set keeps within the symbol's sign assumptions. Other symbols may stay, if they are
        positive: the range of `dt` comes out in `dx`, `dy` and α. A limit that has no short formula
        prints in decimals, and is still exact. Raises `UndecidedError` where algebra cannot decide.
        """
        return _stability.stable_range(self._with(values), self._free(parameter, values))

    def stability(self, parameter: sp.Symbol, values: Values = None) -> Stability:
        """`stable_range`; the repeated roots on the unit circle; and where |ξ| ≤ 1 + C·Δt."""
        own, part = self._free(parameter, values), _growth.principal(self._weights, values)
        return _stability.stability(self._with(values), own, part)

    def stable_region(self, a: sp.Symbol, b: sp.Symbol, values: Values = None) -> sp.Basic:
        """The exact condition on two parameters for |ξ| ≤ 1, which `.subs` makes true or false.

        It is for the values that the symbols' signs allow, and any other symbol stays in it. Raises
        `UndecidedError` where algebra cannot decide. On its very edge, round-off decides for
        floats: put in fractions there, or ask `is_stable`.

        >>> from heatlib.symbolic import u, i
        >>> c, d = sp.symbols("c d", real=True)
        >>> flow = c * (u[n, i + 1] - u[n, i - 1]) / 2
        >>> spread = d * (u[n, i + 1] - 2 * u[n, i] + u[n, i - 1])
        >>> Scheme(sp.Eq(u[n + 1, i], u[n, i] - flow + spread)).stable_region(c, d)
        (d <= 1/2) & (c**2 <= 2*d)
        """
        if isinstance(values, sp.Symbol):
            raise TypeError(f"Name two parameters. {values} will stay in the condition too.")
        own = self._pair(a, b, values)
        remedy = (
            f"For a numerical map, give any other symbol a value, and ask for plot_region(({a}, "
            f"low, high), ({b}, low, high), numerical=True). Or fix {b}, and ask for stable_range."
        )
        with _stability.explained(f"The stable region in {a} and {b}", remedy):
            found = _region.condition(self._with(values), own)
        return found.xreplace({s: p for s, p in zip(own, (a, b)) if isinstance(p, sp.Symbol)})

    def _pair(self, a: Any, b: Any, values: Values) -> list[sp.Symbol]:
        own = [self._free(parameter, values) for parameter in (a, b)]
        if own[0] == own[1]:
            raise ValueError(f"{a} is named twice. For one parameter, ask for stable_range({a}).")
        return own

    def plot_region(
        self, a: Any, b: Any, values: Values = None, *, numerical: bool = False, ax: Any = None
    ) -> Any:
        """Shade `stable_region`, for `a` across and `b` up, each as (symbol, low, high).

        With `numerical=True` it scans the roots on a grid instead, and its title says so. That
        works for any scheme, and may miss a slow growth. Returns the matplotlib axes.
        """
        given = [_map.span("a", a), _map.span("b", b)]
        first, second = self._pair(given[0][0], given[1][0], values)
        spans = [(own, low, high) for own, (_, low, high) in zip((first, second), given)]
        if numerical:
            return _map.draw_scan(self._with(values), spans, ax)
        return _map.draw_exact(self.stable_region(first, second, values), spans, ax)

    def accuracy(self, pde: Any, values: Values = None) -> Accuracy:
        """The truncation error against `pde`, with the consistency and orders that follow from it.

        `pde` is linear, in a function of x (y, z) and t. A scheme in λ needs its meaning,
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
        scheme with more levels gives the equation of its root that is 1 at phase 0.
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
        With more levels, `second` has a row for each that is lacking, or `starter` takes them all.

        Stages are taken in turn, and a predictor is held at an end where the unknown is.

        If a mode grows there is a `StabilityWarning`, and then the run. It says so if the growth is
        only the equation's own, with |ξ| ≤ 1 + C·Δt: the scheme then converges.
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
        if self.levels > 2 and len(given) != 1:
            raise ValueError(
                f"A scheme with {self.levels} levels needs exactly one start: second= (level 1"
                f"{' and on' * (self.levels > 3)}), starter= (a two-level Scheme) or, with three "
                "levels, velocity= (∂u/∂t at t = 0)."
            )
        weights = _weights.require_numbers(self._with(values))
        line = _march.Line(len(first), steps, ends, ghosts)
        first[line.fixed] = line.held[0]
        start = [first]
        if second is not None:
            start += _march.later_levels(second, self.levels - 2, line.size)
        elif starter is not None:
            if not isinstance(starter, Scheme) or (starter.levels, starter.dimensions) != (2, 1):
                raise TypeError(
                    f"starter={brief(starter)} will not do. Give a two-level 1D Scheme."
                )
            start = list(starter._run(values, line.first(self.levels - 2), start))
        elif velocity is not None:
            if self.levels > 3 or self.stages[1:]:
                raise ValueError("velocity is for one equation in three levels. Give starter.")
            shift = _march.profile("velocity", velocity, line.size)
            if shift.any():
                shift *= _weights.require_numbers({(): _weights.substitute(dt, values)})[()]
            start.append(_march.first_step(weights, line, first, shift) if steps else first)
        history = self._run(values, line, start + [first] * (self.levels - 1 - len(start)))
        warn_if_growing(weights, lambda: _growth.principal(self._weights, values))
        return history

    def _run(self, values: Values, line: _march.Line, start: list[np.ndarray]) -> np.ndarray:
        weights = _weights.require_numbers(self._with(values))
        if self.stages[1:] and not line.periodic:  # With no ends, the one equation is the same.
            return _march_stages.run(self._stages, values, weights, line, start)
        return _march.run(weights, line, start)

    def plot(self, ax: Any = None, values: Values = None, *, title: str | None = None) -> Any:
        """Draw the molecule: the weighted sum of the shaded, new values equals that of the others.

        Returns the matplotlib axes. A 2D scheme takes and returns one for each level, oldest first.
        """
        import matplotlib.pyplot as plt

        if self.dimensions == 3:
            raise ValueError("A 3D molecule cannot be drawn flat. Look at weights instead.")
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
        return f"Scheme({list(self.stages) if self.stages[1:] else self.equation})"

    def _repr_latex_(self) -> str:
        def typeset(node: sp.Indexed) -> sp.Symbol:
            timed = [k for k in node.indices if str(k.as_coeff_Add()[1]) == self._time]
            place = ",".join(sp.latex(k) for k in node.indices if k not in timed)
            level = "".join(f"^{{{sp.latex(k)}}}" for k in timed)
            return sp.Symbol(f"{{{sp.latex(node.base)}}}_{{{place}}}{level}")

        lines = [
            sp.latex(stage.xreplace({node: typeset(node) for node in stage.atoms(sp.Indexed)}))
            for stage in self.stages
        ]
        text = r"\begin{gathered} " + r" \\ ".join(lines) + r" \end{gathered}"
        return rf"$\displaystyle {text if lines[1:] else lines[0]}$"
