"""What the two discretisations share: sampling the data, the source, and the list of terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from .._values import Value
from .._walls import Wall
from ..boundaries import Dirichlet, linear_form
from .equations import Equations, Numbering, Terms
from .grid import Grid, Index, Patch

MAX_UNKNOWNS = 5_000_000  # for a problem whose matrix must be built

State = np.ndarray | None  # the temperature at every point, if anything depends on it
Part = Callable[[Any, State], list[Terms]]


class Model:
    """A problem on a grid. `Nodes` (finite differences) and `Cells` (finite volumes) complete it.

    The first points are those of the array that the user sees, in C order.
    """

    noun: str  # "node" or "cell"
    coords: list[np.ndarray]  # the array's positions on each axis
    present: np.ndarray  # which of them are in the body
    points: int
    numbering: Numbering
    separable = True  # whether the operator is a sum of one per axis

    def __init__(self, grid: Grid, **options: Any) -> None:
        self.grid, self.problem, self.options = grid, grid.problem, options
        self.data, self.values = grid.data, grid.data.values
        self.shape = tuple(map(len, self.coords))
        self.continuous: set[Value] = set()  # functions known to jump on no point at any step
        self._kept: dict[Any, Any] = {}

    def on(self, grid: Grid) -> Self:
        """The same method on another grid."""
        return type(self)(grid, **self.options)

    # Each discretisation gives these.

    def conduction(self, axis: int, t: Any, T: State, *, rim: bool = False) -> list[Terms]:
        """Conduction and convection along an axis. With `rim`, only what reaches a tied point."""
        raise NotImplementedError

    def wall(self, patch: Patch, t: Any, T: State) -> list[Terms]:
        raise NotImplementedError

    def integral(self, *values: Value, t: Any = 0.0, T: State = None) -> np.ndarray:
        """The integral of the product of `values` over each point's volume."""
        raise NotImplementedError

    def interpolate(
        self, t: float, T: np.ndarray, cells: Index, across: Sequence[np.ndarray]
    ) -> np.ndarray:
        """The temperature at points that are `across` their `cells`, from 0 to 1 on each axis."""
        raise NotImplementedError

    def on_lines(self, value: Value) -> bool:
        """Whether a function is sampled on the grid lines, or else midway between them."""
        raise NotImplementedError

    def beside(self, patch: Patch) -> np.ndarray:
        """The points whose volumes touch a wall."""
        raise NotImplementedError

    def cell_conductivity(self, axis: int, t: Any, T: State) -> np.ndarray:
        """The conductivity of each solid cell, along an axis."""
        raise NotImplementedError

    def row_scale(self) -> np.ndarray:
        """What the course multiplies each unknown's balance by."""
        return self.zeros(len(self.numbering.unknown)) + 1

    def flows(self, terms: Sequence[Terms], heats: np.ndarray, stored: Any) -> dict[str, float]:
        """The heat entering through each wall and from the source, given each term's heat."""
        flows = dict.fromkeys([*(patch.wall.name for patch in self.grid.patches), "source"], 0.0)
        for part, heat in zip(terms, heats):
            if part.label in flows:
                flows[part.label] += float(heat.sum())
        return flows

    # Sampling the problem's data.

    def zeros(self, n: int | tuple[int, ...]) -> np.ndarray:
        return np.full(n, self.grid.one * 0) if self.grid.exact else np.zeros(n)

    def flat(self, index: Index) -> np.ndarray:
        return np.ravel_multi_index(index, self.shape)

    @cached_property
    def body(self) -> np.ndarray:
        """The points of the user's array that are in the body."""
        return np.flatnonzero(self.present)

    @cached_property
    def in_use(self) -> np.ndarray:
        """The points that have a temperature: those of the body, and any on its walls."""
        return np.append(self.body, np.arange(self.present.size, self.points))

    def functions(self) -> list[tuple[Value, Wall | None]]:
        """Each datum of the equations that is a function, with its wall if it has one."""
        body = dict.fromkeys([*self.values.values(), *self.transport_data])
        walls = {v: patch.wall for patch in self.grid.patches for v in patch.wall.data.values()}
        initial = self.values.get("initial")
        return [(v, wall) for v, wall in (body | walls).items() if v.depends and v is not initial]

    def scale(self, T: np.ndarray) -> float:
        """The size of the temperatures, against which a change counts as small."""
        return max(abs(T).max(), -(self.data.absolute_zero or 0.0))

    def check_above_zero(self, T: np.ndarray, what: str, remedy: str) -> None:
        """Radiation fixes the scale of temperature, and has no meaning below its zero."""
        zero = self.data.absolute_zero
        if zero is not None and not (lowest := T[self.in_use].min()) >= zero:
            unit = "°C" if zero else "K"
            raise ValueError(f"{what} below absolute zero, at {lowest:.6g} {unit}. {remedy}")

    def picker(self, value: Value, *points: np.ndarray, mean: str = "arithmetic") -> Any:
        """How to read `value`, if it is an array: the mean of its entries at `points`."""

        def pick(array: np.ndarray) -> np.ndarray:
            self._check_shape(value, array, self.shape)
            samples = [array.ravel()[at] for at in points]
            if mean == "harmonic":
                return len(samples) / sum(1 / sample for sample in samples)
            return sum(samples) / len(samples)

        return pick

    def _check_shape(self, value: Value, array: np.ndarray, *shapes: tuple[int, ...]) -> None:
        if array.shape not in shapes:
            rule = "one more than divisions" if self.noun == "node" else "as many as divisions"
            hint = " For readings in time, write lambda t: np.interp(t, times, readings)."
            if value in self.data.conductivity and array.shape == (self.grid.dim,) * 2:
                hint = " For one conductivity per axis, write Orthotropic(kx, ky)."
            elif array.ndim > 1 or value in self.data.conductivity or value.name == "initial":
                hint = ""
            raise ValueError(
                f"{value.name} has shape {array.shape}, but needs {shapes[0] or 'to be a number'}: "
                f"one value a {self.noun} ({self.noun}s, not {_OTHER[self.noun]}s: {rule}), "
                f"indexed [x, y, z]. A function of x works on any grid.{hint}"
            )

    def sample(self, value: Value, t: Any = 0.0, T: State = None) -> np.ndarray:
        """`value` at each point of `body`."""
        if self.grid.boxes:
            at = self.body
            coords = [x[i] for x, i in zip(self.coords, np.nonzero(self.present))]
        else:
            at = self.body.reshape(self.shape)
            coords = list(np.meshgrid(*self.coords, indexing="ij", sparse=True))
        values = value(coords, t, temperature(value, T, at), self.picker(value, at))
        return values.reshape(*values.shape[: values.ndim - at.ndim], -1)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """From one value a point of the body to one a point, with zeros at the others."""
        everywhere = self.zeros((*values.shape[:-1], self.points))
        everywhere[..., self.body] = values
        return everywhere

    def averaged(self, value: Value, t: Any = 0.0, T: State = None) -> np.ndarray:
        """`sample`, but where a point lies on a jump, the mean over that point's volume."""
        return self.sample(value, t, T)

    def straddle(self, wall: Wall | None = None) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Where the body or a wall is sampled, as open grids: a hair below, and a hair above."""
        lines = list(self.coords)
        if wall:
            lines[wall.axis] = self.grid.edges[wall.axis][self.grid.patch_of(wall).line[:1]]
        low, high = zip(*(self._either_side(axis, x) for axis, x in enumerate(lines)))
        return list(np.ix_(*low)), list(np.ix_(*high))

    def _either_side(self, axis: int, line: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return line, line

    def _on_wall(
        self,
        value: Value,
        patch: Patch,
        at: np.ndarray,
        coords: list[np.ndarray],
        t: Any,
        T: Any,
        pick: Any,
    ) -> np.ndarray:
        """A datum of a wall's condition, at the points `at` of that wall."""
        return value(coords, t, T, pick)

    def condition(
        self, patch: Patch, index: Index, coords: list[np.ndarray], t: Any, wall_T: Any
    ) -> tuple[np.ndarray, ...]:
        """(a, b, c) of a·T + b·∂T/∂n = c at points of a wall, and the conductivity there.

        `index` has the points' positions in the user's array, and `patch` the cell of each.
        """
        wall, at = patch.wall, self.flat(index)
        along = [a for a in range(self.grid.dim) if a != wall.axis]
        side = tuple(self.shape[a] for a in along)
        shapes = [side, self.shape] if wall.side in self.problem.sides else [self.shape]

        def pick(value: Value, array: np.ndarray) -> np.ndarray:
            self._check_shape(value, array, *shapes)
            return array[index if array.shape == self.shape else tuple(index[a] for a in along)]

        data = {
            key: self._on_wall(value, patch, at, coords, t, wall_T, partial(pick, value))
            for key, value in wall.data.items()
        }
        zeros = self.zeros(len(at))
        k, conductivity = zeros + 1, self.data.conductivity[wall.axis]
        if not isinstance(wall.condition, Dirichlet):
            inside = self.grid.just_inside(coords, patch.cells)
            k = conductivity(inside, t, wall_T, self.picker(conductivity, at))
        return *(zeros + item for item in linear_form(wall.condition, data, k, wall.outward)), k

    # The equations.

    def kept(self, key: Any, values: Sequence[Value], compute: Callable[[], Any]) -> Any:
        """`compute()`, done only once unless one of `values` changes with t or T."""
        if key in self._kept:
            return self._kept[key]
        result = compute()
        if not any(value.depends & {"t", "T"} for value in values):
            self._kept[key] = result
        return result

    def geometry(self, key: Any, compute: Callable[[], Any]) -> Any:
        """`compute()`, kept only if the equations will be built again."""
        return compute() if self.constant else self.kept(("geometry", key), [], compute)

    @cached_property
    def volume(self) -> np.ndarray:
        return self.integral()

    def capacities(self, t: Any = 0.0, T: State = None) -> np.ndarray:
        """The heat capacity of each point's volume, in J/K."""
        capacity = self.values["capacity"]
        return self.kept("capacity", [capacity], lambda: self.integral(capacity, t=t, T=T))

    def mass(self, t: Any = 0.0, T: State = None) -> np.ndarray:
        """M: the heat capacity of each unknown's volume."""
        gather = self.numbering.gather
        return self.kept("M", [self.values["capacity"]], lambda: gather(self.capacities(t, T)))

    def source(self, t: Any, T: State) -> list[Terms]:
        terms = Terms("source")
        for name, columns in ("source", None), ("source_slope", self.body):
            if not self.values[name].is_zero:
                rate = self.averaged(self.values[name], t, T)
                terms.heat.add(self.body, rate * self.volume[self.body], columns)
        return [terms]

    @cached_property
    def transport_data(self) -> list[Value]:
        """The data that conduction and convection are made of."""
        flow = [*self.data.velocity, self.values["capacity"]] if self.data.moving else []
        return [*self.data.conductivity, *flow, *(joint.resistance for joint in self.data.joints)]

    def wall_data(self, wall: Wall) -> list[Value]:
        """The data that a wall's terms are made of."""
        return [*self.transport_data, *wall.data.values()]

    @cached_property
    def _parts(self) -> list[tuple[Part, list[Value]]]:
        """Each part of the equations other than conduction, with the data that it is made of."""
        parts = [(self.source, [self.values["source"], self.values["source_slope"]])]
        walls = [(patch, self.wall_data(patch.wall)) for patch in self.grid.patches]
        return [*parts, *((partial(self.wall, patch), data) for patch, data in walls)]

    def equations(self, t: Any = 0.0, T: State = None, *, rim: bool = False) -> Equations:
        """The system at time t, with any coefficient that depends on T frozen at `T`.

        With `rim` it is far cheaper, and good for `b` and `extend` only.
        """
        if ("all", False) in self._kept:
            return self._kept["all", False]
        if not rim and math.prod(self.grid.shape) > MAX_UNKNOWNS:
            raise ValueError(
                f"divisions={self.grid.shape} is above the limit of {MAX_UNKNOWNS:,} cells for "
                "a problem whose matrix must be built. Use fewer divisions."
            )
        terms: list[Terms] = []
        for axis in range(self.grid.dim):
            part = partial(self.conduction, axis, t, T, rim=rim)
            terms += self.kept(("axis", axis, rim), self.transport_data, part)
        for n, (function, data) in enumerate(self._parts):
            terms += self.kept(n, data, partial(function, t, T))
        if self.constant:
            return self.kept(("all", rim), [], lambda: Equations(terms, self.numbering))
        return Equations(terms, self.numbering)

    def driven_terms(self, times: np.ndarray) -> list[Terms]:
        """With a `fixed_matrix`, the terms that depend on t. Their constants have a row a time."""
        timed = [part for part, data in self._parts if any("t" in v.depends for v in data)]
        return [terms for part in timed for terms in part(times, None)]

    @cached_property
    def nonlinear(self) -> bool:
        return self.data.depends("T")

    @cached_property
    def reacts(self) -> bool:
        """Whether the source, or what a wall lets in, is given as a function of T."""
        data = [self.values["source"], self.values["source_slope"]]
        data += [value for wall in self.data.walls.values() for value in wall.data.values()]
        return any("T" in value.depends for value in data)

    @cached_property
    def constant(self) -> bool:
        """Whether M, A and b are the same at all times."""
        return not (self.nonlinear or self.data.depends("t"))

    @cached_property
    def fixed_matrix(self) -> bool:
        """Whether M and A are the same at all times, though b may change."""
        films = [v for w in self.data.walls.values() for key, v in w.data.items() if key == "h"]
        data = [*self.transport_data, self.values["capacity"], self.values["source_slope"], *films]
        return not (self.nonlinear or any("t" in value.depends for value in data))

    def initial(self, t: float = 0.0) -> np.ndarray:
        """The initial temperature at every point, before the boundary conditions act."""
        return self.spread(self.sample(self.values["initial"], t))

    def array(self, T: np.ndarray) -> np.ndarray:
        """The user's array, from the temperatures at every point. A cutout holds nan."""
        values = T[..., : self.present.size].reshape(T.shape[:-1] + self.shape)
        return np.where(self.present, values, np.nan) if self.grid.boxes else values

    def course_order(self, chosen: np.ndarray) -> np.ndarray:
        """The points of the mask `chosen`, from the bottom left with x fastest."""
        unknown = np.arange(chosen.size).reshape(self.shape).T[chosen.T]
        if not unknown.size:
            raise ValueError(
                f"divisions={self.grid.shape} leaves no unknown: the boundary conditions fix "
                f"every {self.noun}. Use more divisions."
            )
        return unknown

    @cached_property
    def indices(self) -> np.ndarray:
        """The position of each unknown in the user's array: one row each."""
        return np.column_stack(np.unravel_index(self.numbering.unknown, self.shape))


_OTHER = {"node": "cell", "cell": "node"}


def temperature(value: Value, T: State, *points: np.ndarray) -> State:
    """The mean of T at `points`, if `value` needs it."""
    if T is None or "T" not in value.depends:
        return None
    total = T[points[0]]
    for at in points[1:]:
        total = total + T[at]
    return total / len(points)
