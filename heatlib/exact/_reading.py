"""Read the plain numbers that a series needs, or say why the problem has none."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import brief, is_sympy, numbers, option
from .._values import Value
from .._walls import Wall
from ..boundaries import Radiation, linear_form
from ..problem import Problem, data_of

EPS = np.finfo(float).eps


def out_of_reach(reason: str, remedy: str = "Solve it with fdm or fvm.") -> ValueError:
    return ValueError(f"There is no exact series for this problem: {reason}. {remedy}")


def usable(value: Value) -> Value:
    """`value`, if it can be evaluated anywhere and does not change as the body heats."""
    if value.symbols:
        symbol = min(value.symbols, key=str)
        raise out_of_reach(f"{value.name} holds the symbol {symbol}", "Give it a number.")
    if value.is_field:
        raise out_of_reach(
            f"{value.name} is an array, which has no values between its points",
            "Give a number or a function.",
        )
    if "T" in value.depends:
        raise out_of_reach(f"{value.name} depends on T, so solutions cannot be superposed")
    if "t" in value.depends and value.name != "initial":
        raise out_of_reach(f"{value.name} depends on t, and the series need steady data")
    return value


class Body:
    """A problem's box and constant coefficients, as floats."""

    def __init__(self, problem: Problem) -> None:
        for name in ("size", "origin"):
            if any(is_sympy(v) and v.free_symbols for v in getattr(problem, name)):
                given = getattr(problem, name)
                raise out_of_reach(f"{name}={given} holds a symbol", "Give it a number.")
        self.size = [float(length) for length in problem.size]
        self.origin = [float(start) for start in problem.origin]
        data = data_of(problem)
        if data.joints:
            raise out_of_reach("it has contacts", "Solve it with fvm.")
        for wall in data.walls.values():
            if wall.span:
                raise out_of_reach(f"{wall.side} is in parts, so the problem does not separate")
            if isinstance(wall.condition, Radiation):
                raise out_of_reach(f"{wall.name} radiates, so solutions cannot be superposed")
        self.conductivities = [self.constant(k) for k in data.conductivity]
        self.k = self.conductivities[0]
        self.capacity, self.source, self.slope, self.section = (
            self.constant(data.values[name])
            for name in ("capacity", "source", "source_slope", "section")
        )
        self.velocity = [self.constant(component) for component in data.velocity]
        flat = problem.dim == 2 and problem.geometry == "cartesian"
        # Only such a body has a series for any data on its sides.
        self.is_plain_plate = flat and not self.slope and len(set(self.conductivities)) == 1

    def point(self, *fractions: Any) -> list[np.ndarray]:
        """The coordinates of the points at these fractions of each length."""
        return [o + np.asarray(f) * L for o, L, f in zip(self.origin, self.size, fractions)]

    def constant(self, value: Value) -> float:
        samples = usable(value)(self.point(*[np.linspace(0.1, 0.9, 5)] * len(self.size)))
        # A number, or a function that ignores its arguments, comes back as one repeated element.
        if any(samples.strides):
            raise out_of_reach(
                f"{value.name} depends on position",
                "Give a number if it is uniform; otherwise use fdm or fvm.",
            )
        return float(samples[0])

    def form(self, wall: Wall, *fractions: Any) -> tuple[Any, Any, Any]:
        """(a, b, c) of a·T + b·∂T/∂n = c, at these points of a wall."""
        data = {key: usable(value)(self.point(*fractions)) for key, value in wall.data.items()}
        return linear_form(wall.condition, data, self.conductivities[wall.axis], wall.outward)

    def end(self, wall: Wall) -> tuple[float, float]:
        """The a and b of a wall, which must not vary along it."""
        if "h" in wall.data:
            self.constant(wall.data["h"])
        a, b, _ = self.form(wall, *on_wall(wall, *[np.array(0.5)] * (len(self.size) - 1)))
        return float(a), float(b)

    def data_along(self, wall: Wall, s: np.ndarray) -> np.ndarray:
        """The c of a plate's side, at the fractions `s` of its length."""
        return self.form(wall, *on_wall(wall, s))[2] + np.zeros(s.shape)

    def picked(self, given: list[Any], where: np.ndarray) -> list[np.ndarray]:
        """The coordinates, as they were given, of the points picked by `where`."""
        return [as_given(v, where, o, L) for v, o, L in zip(given, self.origin, self.size)]

    def held(
        self, walls: list[Wall], point: Sequence[np.ndarray], given: list[Any]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Which points lie on these held walls, and the walls' value there: a mean where they meet.

        `point` has the fractions of the coordinates `given`, in arrays of one shape.
        """
        total, sides = np.zeros(point[0].shape), np.zeros(point[0].shape)
        for wall in walls:
            on = point[wall.axis] == (wall.outward > 0)
            if on.any():
                total[on] += wall.data["value"](self.picked(given, on))
                sides[on] += 1
        return sides > 0, total / np.maximum(sides, 1)


def on_wall(wall: Wall, *along: np.ndarray) -> list[np.ndarray]:
    """The points of a wall, from their fractions of the other axes."""
    end = np.full(along[0].shape, float(wall.outward > 0))
    return [*along[: wall.axis], end, *along[wall.axis :]]


def side_name(side: Any, problem: Problem) -> str:
    compass = {"west": "left", "east": "right", "south": "bottom", "north": "top"}
    return option("side", side, problem.sides, compass)


def fraction(name: str, given: Any, origin: float, length: float) -> np.ndarray:
    """Coordinates as fractions of the length: exactly 0 or 1 within round-off of a wall."""
    x = numbers(name, given)
    xi, noise = (x - origin) / length, 8 * EPS * (1 + abs(origin) / length)
    outside = abs(xi - 0.5) > 0.5 + 1e-12 + noise
    if outside.any():
        raise ValueError(
            f"{name}={x[outside].flat[0]:.15g} is outside the body. "
            f"Give {name} between {origin:.15g} and {origin + length:.15g}."
        )
    return np.where(xi < noise, 0.0, np.where(xi > 1 - noise, 1.0, xi))


def as_given(x: Any, where: np.ndarray, origin: float, length: float) -> np.ndarray:
    """The coordinates picked by `where`, free of the round-off that could cross a jump."""
    given = np.broadcast_to(np.asarray(x, float), where.shape)
    return np.clip(given[where], origin, origin + length)


def times(t: Any) -> np.ndarray:
    checked = numbers("t", t)
    if (checked < 0).any():
        raise ValueError(f"t={brief(t)} goes back before the initial state. Give t ≥ 0.")
    return checked


def refuse_overflow(growth: float, t: float) -> None:
    """`growth` is the logarithm of what a source_slope has multiplied T by, at the time t."""
    if growth > 600:
        raise ValueError(
            f"By t={t:.6g} the source_slope has multiplied T by "
            f"exp({growth:.3g}), which overflows. Give an earlier time."
        )


def together(**arrays: np.ndarray) -> tuple[np.ndarray, ...]:
    """The arrays, broadcast to one shape."""
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        first, second, *others = arrays
        shapes = " and ".join(f"{name} has shape {a.shape}" for name, a in arrays.items())
        crossed = f"{first}[:, None] and {second}[None, :]"
        if others:
            crossed = f"the arrays of np.ix_({', '.join(arrays)})"
        raise ValueError(
            f"{shapes}, which do not pair up. For every combination, give {crossed}."
        ) from None


def plain(values: Any) -> Any:
    """A float for one point, else the array. Adding 0.0 clears a negative zero."""
    return float(values) + 0.0 if np.ndim(values) == 0 else values + 0.0
