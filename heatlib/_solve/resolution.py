"""Warn of data that the grid or the steps cannot see: a thin layer, a narrow source, a short pulse.

Each function is sampled finely along a few lines, in space and in time. It is *rough* in a cell, or
a step, if a parabola does not follow it there. The warning comes if it is rough somewhere, and the
method's own samples also miss its integral along the line. Smooth data on a coarse grid are left
to the usual error of the method.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._discretise.model import Model
from .._values import AXES, Value
from .._walls import Wall
from ..errors import AccuracyWarning, warn
from .clock import Clock
from .sampling import ALLOWED, ENDS, MIDDLE, Miss, compare, positions, rough_intervals, spots
from .shape_checks import check_bores, check_ends, check_fins

ALONG_A_LINE, IN_TIME = 2**12, 2**14  # the fewest samples
BLOCK = 2**14  # steps looked at together


@dataclass
class Datum:
    """One function of a problem, at a typical temperature T."""

    model: Model
    value: Value
    wall: Wall | None
    T: float

    def __post_init__(self) -> None:
        model, grid, wall = self.model, self.model.grid, self.wall
        self.cells = grid.solid  # those in which it acts
        self.point = [(lines[0] + lines[-1]) / 2 for lines in grid.edges]  # where it is extreme
        self.axes = [axis for axis in range(grid.dim) if AXES[axis] in self.value.depends]
        self.is_temperature = self.value is model.values.get("initial")
        if wall:
            patch = grid.patch_of(wall)
            self.cells = np.zeros(grid.shape, dtype=bool)
            self.cells[patch.cells] = True
            self.point[wall.axis] = grid.edges[wall.axis][patch.line[0]]
            self.axes = [axis for axis in self.axes if axis != wall.axis]
            self.is_temperature = self.value in (wall.data.get("value"), wall.data.get("ambient"))
        for joint in model.data.joints:
            if self.value is joint.resistance:
                self.point[joint.axis] = float(joint.place)
                self.axes = [axis for axis in self.axes if axis != joint.axis]
        if wall or grid.boxes:  # along any other axis, one solid cell is as good as another
            others = tuple(set(range(grid.dim)) - set(self.axes))
            self.cells = np.broadcast_to(self.cells.any(others, keepdims=True), grid.shape)

    def at(self, coords: list[Any], t: Any) -> tuple[np.ndarray, Any]:
        """The values on an open grid of points, and which of them count."""
        grid, values = self.model.grid, self.value.probe(coords, t, self.T)
        if values is None:
            return np.zeros(np.shape(t) + np.broadcast(*coords).shape), False
        counts = np.isfinite(values)
        if self.wall or grid.boxes:
            cells = [e.searchsorted(x).clip(1, len(e) - 1) - 1 for e, x in zip(grid.edges, coords)]
            counts = counts & self.cells[tuple(cells)]
        return (values, True) if counts.all() else (np.where(counts, values, 0), counts)

    def through(self, point: list[float], lines: dict[int, np.ndarray]) -> list[np.ndarray]:
        """The open grid of `lines`, at `point` along the other axes."""
        return list(np.ix_(*(lines.get(a, np.array([x])) for a, x in enumerate(point))))

    def _evenly(self, axis: int, count: int) -> np.ndarray:
        lines = self.model.grid.edges[axis]
        return np.linspace(lines[0], lines[-1], count)

    def extremes(self, t: float) -> tuple[list[list[float]], float]:
        """Its peaks and troughs, on the grid or at round fractions of the body; and its range."""
        if len(self.axes) < 2:
            return [self.point], 0.0
        grid, found = self.model.grid, []
        fine, coarse = (101, 41) if len(self.axes) == 2 else (21, 11)
        most = coarse if self.value.function.slow else fine
        evenly = {a: self._evenly(a, most) for a in self.axes}
        own = {a: self.model.coords[a][:: len(grid.edges[a]) // (2 * most) + 1] for a in self.axes}
        for lines in evenly, own:
            coords = self.through(self.point, lines)
            values, counts = self.at(coords, t)
            values = values if counts is True else np.where(counts, values, np.nan)
            for index in spots(values) if np.any(counts) else []:
                found.append((values[index], [float(x.flat[i]) for x, i in zip(coords, index)]))
        if not found or (spread := max(found)[0] - min(found)[0]) == 0:
            return [self.point], 0.0
        found.sort(reverse=True)
        points = [point for _, point in found]
        return ([points[0], points[-1]] if len(found) <= 4 else points), spread

    def check_space(self, t: float) -> bool:
        """Warn if the grid misses it at the time t, and tell if so."""
        points, spread = self.extremes(t)
        self.point = list(points[0])
        for point in points:
            for axis in self.axes:
                miss = self._along(axis, point, t, spread, 0)
                if miss and len(self.axes) > 1:  # along a curved outline the errors cancel
                    miss = self._along(axis, point, t, spread, 6 if len(self.axes) == 2 else 2)
                if miss and not self.value.is_random(
                    self.through(point, {axis: self.model.coords[axis]}), t, self.T
                ):
                    self._warn_of_space(axis, point, miss)
                    return True
        return False

    def _along(
        self, axis: int, point: list[float], t: float, spread: float, beside: int
    ) -> Miss | None:
        """What the grid misses along an axis through `point`, and on some lines `beside` it.

        `point` is moved to the line's extreme, so that the next line passes through a narrow peak.
        """
        model, grid = self.model, self.model.grid
        ends = grid.edges[axis]
        x = positions(ends, ALONG_A_LINE, grid.hairs[axis])
        lines = {axis: x.ravel()}
        for other in self.axes if beside else []:
            if other != axis:
                edges = grid.edges[other]
                width = grid.widths[other][max(edges.searchsorted(point[other]) - 1, 0)]
                near = point[other] + width * np.arange(-beside, beside + 1)
                lines[other] = near[(edges[0] <= near) & (near <= edges[-1])]
        found, counted = self.at(self.through(point, lines), t)
        values = np.moveaxis(found, axis, -1).reshape(-1, *x.shape)
        counts = np.moveaxis(np.broadcast_to(counted, found.shape), axis, -1).reshape(values.shape)
        whole = np.asarray(counts.all(-1))
        if not whole.any():
            return None
        values = self._tame_ends(values, axis, lines, point, t)
        inside = values[whole]
        if len(self.axes) > 1 and not beside and np.ptp(inside) > 0:
            point[axis] = float(x[whole[0]].flat[abs(inside - inside.mean()).argmax()])
        rule = ENDS if model.on_lines(self.value) else MIDDLE
        for measure, scale in self._measures(values, counts, spread):
            if self.value is model.values["section"] and measure is not values:
                whole[:, [0, -1]] = False  # a section may close to a point at an end
            rough = rough_intervals(measure, whole, scale)
            if rough.any():
                base = np.median(inside) if self.is_temperature else 0.0
                weights = whole[..., None] * self._area(
                    axis, lines, point, values.shape, measure is values
                )
                miss = compare(measure, weights, ends, rule, base, rough)
                if miss.share > ALLOWED:
                    return miss
        return None

    def _measures(
        self, values: np.ndarray, counts: np.ndarray, spread: float
    ) -> list[tuple[np.ndarray, float]]:
        """What is to be integrated, each with a range: the datum, its reciprocal, or both."""
        model, data = self.model, self.model.data
        conducts = self.value in data.conductivity
        resists = any(self.value is joint.resistance for joint in data.joints)
        in_series = conducts or resists or self.value is model.values["section"]
        side_by_side = not conducts or model.grid.dim > 1
        measures = [(values, spread)] if side_by_side else []
        if in_series and values.max() > 0:
            least = 1e-12 * values.max()
            measures.append((1 / np.where(counts, values.clip(min=least), 1), 0.0))
        return measures

    def _area(
        self, axis: int, lines: dict[int, np.ndarray], point: list[float], shape: Any, matters: bool
    ) -> Any:
        """What a datum that is given per volume or per area is multiplied by, along the lines."""
        section = self.model.values["section"]
        if not matters:
            return 1.0
        area = self.model.grid.metric(axis, lines[axis].reshape(shape[1:]))
        if section.depends and self.value is not section:
            found = section.probe(self.through(point, lines))
            area = area * (1.0 if found is None else np.moveaxis(found, axis, -1).reshape(shape))
        return area

    def _tame_ends(
        self,
        values: np.ndarray,
        axis: int,
        lines: dict[int, np.ndarray],
        point: list[float],
        t: float,
    ) -> np.ndarray:
        """At a wall where it is infinite, as 1/√x is, the sample there gives way to the next."""
        ends, next_in = values[:, [0, -1], [0, -1]], values[:, [0, -1], [1, -2]]
        if not (abs(ends) > 10 * abs(next_in)).any():
            return values
        inward = lines[axis][[0, -1]] + 1e3 * self.model.grid.hairs[axis] * np.array([1, -1])
        near = np.moveaxis(self.at(self.through(point, lines | {axis: inward}), t)[0], axis, -1)
        values = values.copy()
        values[:, [0, -1], [0, -1]] = np.where(
            abs(ends) > 2 * abs(near.reshape(-1, 2)), next_in, ends
        )
        return values

    def _warn_of_space(self, axis: int, point: list[float], miss: Miss) -> None:
        letters = self.model.data.letters
        place = "".join(f", at {letters[a]} = {point[a]:.4g}" for a in self.axes if a != axis)
        warn(
            f"The grid does not resolve {self.value.name} between {letters[axis]} = "
            f"{miss.where[0]:.6g} and {miss.where[1]:.6g}{place}: it changes within that cell, and "
            f"the grid's samples misjudge its effect by {miss.in_words}. Give edges= that put a "
            "grid line on each jump and several across each peak, or use more divisions.",
            AccuracyWarning,
        )

    def check_time(self, clock: Clock, theta: float, base: float) -> None:
        """Warn if the steps miss it: at its extreme, and at the corners and middle of the body."""
        lines = {a: np.r_[self._evenly(a, 3), self.point[a]] for a in self.axes}
        coords = self.through(self.point, lines)
        samples = IN_TIME // ((8 if self.axes else 1) * (4 if self.value.function.slow else 1))
        rule, base = (1 - theta, 0.0, theta), base if self.is_temperature else 0.0
        total = Miss(np.zeros(2), np.zeros(2), 0.0, (0.0, 0.0))
        for first, last in clock.blocks(BLOCK // np.broadcast(*coords).size):
            ends = clock.between(first, last)[0]
            t = positions(ends, samples * (last - first) // clock.steps, clock.hair)
            values = self.at(coords, t.ravel())[0].reshape(t.size, -1).T.reshape(-1, *t.shape)
            rough = rough_intervals(values)
            if rough.any() or last - first < clock.steps:
                total = total.plus(compare(values, 1.0, ends, rule, base, rough))
        if total.share > ALLOWED and not self.value.is_random(coords, clock.start, self.T):
            warn(
                f"The steps do not resolve {self.value.name} between t = {total.where[0]:.6g} and "
                f"{total.where[1]:.6g}: it has a pulse or a jump within that step, and the steps' "
                f"samples misjudge its effect by {total.in_words}. List the time of each jump in "
                "save=, so that a step ends there, or take shorter steps.",
                AccuracyWarning,
            )


def check_steady_data(model: Model, T: np.ndarray) -> None:
    check_bores(model)
    check_fins(model, 0.0, T)
    for datum in _data(model, model.functions(), T):
        if datum.axes:
            datum.check_space(0.0)


def check_run_data(
    model: Model, clock: Clock, theta: float, states: np.ndarray, busiest: dict[Value, float]
) -> None:
    """`states` are the saved levels, and `busiest` tells when to look at each datum."""
    check_bores(model)
    check_ends(model)
    if np.isfinite(states[-1]).all():
        check_fins(model, clock.end - clock.hair, states[-1])
    start, end, base = clock.start + clock.hair, clock.end - clock.hair, None
    for datum in _data(model, [*model.functions(), (model.values["initial"], None)], states[-1]):
        value = datum.value
        timed = "t" in value.depends and value is not model.values["initial"]
        times = [clock.start]
        if timed:
            times = [start, busiest.get(value, start), start + 0.53 * clock.duration, end]
        if datum.axes and any(datum.check_space(t) for t in dict.fromkeys(times)):
            continue
        if timed:
            base = states[0, model.numbering.unknown].mean() if base is None else base
            datum.check_time(clock, theta, base)


def _data(model: Model, values: list[tuple[Value, Wall | None]], T: np.ndarray) -> list[Datum]:
    """The functions of position or time. A flow is the concern of the Péclet number."""
    typical = float(np.nan_to_num(T[model.in_use]).mean()) if model.nonlinear else 0.0
    return [
        Datum(model, value, wall, typical)
        for value, wall in values
        if value.depends - {"T"} and value not in model.data.velocity
    ]
