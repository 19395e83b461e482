"""Plates, blocks and short cylinders: what the walls drive, plus products of rods that die away."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._checks import count
from ..errors import warn_of_runaway
from ..problem import Problem, data_of
from ._axis import Axis
from ._driven import Rods, SettlingPlate, driven_part
from ._factors import factorise
from ._plate import Plate
from ._reading import (
    Body,
    fraction,
    out_of_reach,
    plain,
    refuse_overflow,
    side_name,
    times,
    together,
    usable,
)
from ._series import Series


class Fading(NamedTuple):
    """The products: their weights w_ijk, and the series of each axis's rods."""

    weights: np.ndarray
    rods: list[list[Series]]


class Box:
    """T = D + Σ w·F(x, t)·G(y, t)·H(z, t), as `solve` returns it in two and three dimensions.

    D is what the walls and the source do to a body that starts at one temperature. Each factor is
    a rod that starts from one factor of the rest of the initial state.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._body = body = Body(problem)
        if any(body.velocity):
            raise out_of_reach("a plate, block or short cylinder may have no velocity")
        if problem.geometry == "cylindrical" and body.origin[0]:
            raise out_of_reach("a short cylinder must be solid, and this one is hollow")
        if not body.is_plain_plate:  # Refuse now what could never be answered.
            _ = self._driven
        elif problem.initial is None:
            _ = self._plate

    def __repr__(self) -> str:
        return f"exact.solve({self.problem!r})"

    def at(
        self, x: Any, y: Any = None, z: Any = None, *, t: Any = None, terms: int | None = None
    ) -> Any:
        """T at these points and times, which broadcast. With no t, the steady state.

        A cylinder's point is at(r, z). Where held sides meet, T is the mean of their values.
        `terms` keeps only that many modes an axis, counting those whose coefficient is zero.

        >>> from heatlib import Dirichlet, exact
        >>> cold = Dirichlet(0)
        >>> square = Problem(size=(1, 1), left=cold, right=cold, bottom=cold, top=Dirichlet(100))
        >>> exact.solve(square).at(0.5, [0.5, 0.75, 1]).round(4)
        array([ 25.    ,  54.0529, 100.    ])
        >>> can = Problem(size=(1, 2), geometry="cylindrical", right=cold, bottom=cold, top=cold,
        ...               initial=100)
        >>> exact.solve(can).at(0, 1, t=[0, 0.1, 0.5]).round(2)
        array([100.  ,  80.53,   3.3 ])
        """
        given, body = self._coordinates(x, y, z), self._body
        if body.is_plain_plate and t is None:
            return self._plate.at(*given, terms=terms)
        named = zip("xyz", given, body.origin, body.size)
        arrays = {name: fraction(name, v, origin, L) for name, v, origin, L in named}
        point = list(arrays.values())
        if t is None:
            if terms is not None:
                raise ValueError(f"terms={terms!r} needs a time: the steady state is no series.")
            T = self._settled().at(point, None, None) + np.zeros(together(**arrays)[0].shape)
            return plain(self._hold(T, point, given))

        t, terms = times(t), None if terms is None else count("terms", terms)
        T = np.zeros(together(**arrays, t=t)[0].shape)
        factors = [
            [axis.value(series, xi, t, terms) for series in rods]
            for axis, rods, xi in zip(self._axes, self._fading.rods, point)
        ]
        T += self._driven.at(point, t, terms) + self._products(factors, t)
        start = np.broadcast_to(t == 0, T.shape)
        if terms is None and start.any():
            T[start] = data_of(self.problem).values["initial"](body.picked(given, start))
        return plain(self._hold(T, point, given))

    def heat_flow(self, side: str, t: Any = None) -> Any:
        """The watts entering through a side, ∫ k ∂T/∂n dA. With no t, in the steady state.

        >>> from heatlib import Dirichlet, exact
        >>> cold = Dirichlet(0)
        >>> square = Problem(size=(1, 1), source=8, left=cold, right=cold, bottom=cold, top=cold)
        >>> round(exact.solve(square).heat_flow("top"), 9)
        -2.0
        """
        if self._body.is_plain_plate and t is None:
            return self._plate.heat_flow(side)
        wall = data_of(self.problem).walls[side_name(side, self.problem)]
        if t is None:
            return plain(self._body.section * self._settled().inflow(wall, None))
        t = times(t)
        if (t == 0).any():
            raise ValueError(
                f"At t=0 the heat flow through the {wall.name} side may be infinite. Give t > 0."
            )
        end = int(wall.outward > 0)
        factors = [
            [
                axis.inflow(s, end, t) if axis.index == wall.axis else axis.content(s, t)
                for s in rods
            ]
            for axis, rods in zip(self._axes, self._fading.rods)
        ]
        watts = self._driven.inflow(wall, t) + self._products(factors, t)
        return plain(self._body.section * watts)

    @cached_property
    def _plate(self) -> Plate:
        return Plate(self.problem)

    @cached_property
    def _axes(self) -> list[Axis]:
        return [Axis(self.problem, self._body, index) for index in range(self.problem.dim)]

    @cached_property
    def _driven(self) -> Rods | SettlingPlate:
        return driven_part(self.problem, self._body, self._axes)

    @cached_property
    def _fading(self) -> Fading:
        if self.problem.initial is None:
            raise ValueError("The problem has no initial state. Give it initial=, or leave t out.")
        initial = usable(data_of(self.problem).values["initial"])
        weights, factors = factorise(
            lambda *point: initial(self._body.point(*point)),
            self._driven.level,
            [axis.origin / axis.L for axis in self._axes],
        )
        rods = [[Series(axis.modes, f) for f in fs] for axis, fs in zip(self._axes, factors)]
        return Fading(weights, rods)

    def _products(self, factors: list[list[np.ndarray]], t: np.ndarray) -> np.ndarray:
        """Σ w_ijk F_i G_j H_k, with the growth or decay that all its terms share."""
        growth = self._growth * t
        refuse_overflow(growth.max(initial=0), t.max(initial=0))
        return np.exp(growth) * _sum_of_products(self._fading.weights, factors)

    @property
    def _growth(self) -> float:
        """The rate at which the slowest product grows, in 1/s. It is usually negative."""
        return self._body.slope / self._body.capacity - sum(axis.slowest for axis in self._axes)

    def _settled(self) -> Rods:
        """What is left when the products have died away."""
        if self._body.slope >= 0 and not any(axis.anchored for axis in self._axes):
            raise out_of_reach(
                "no side fixes its temperature, so a steady state is missing or not unique",
                "Give a time t, or give one side Dirichlet or Convection.",
            )
        assert isinstance(self._driven, Rods)
        if self._growth > 0 and not self._driven.rods:
            warn_of_runaway("source_slope releases heat")  # A rod would say so itself.
        return self._driven

    def _coordinates(self, x: Any, y: Any, z: Any) -> list[Any]:
        given, dim = [x, y, z], self.problem.dim
        if self.problem.geometry == "cylindrical" and y is None:
            given = [x, z, None]
        form = "at(r, z)" if self.problem.geometry == "cylindrical" else "at(x, y)"
        form = "at(x, y, z)" if dim == 3 else form
        for name, value in zip("xyz", given[:dim]):
            if value is None:
                raise ValueError(f"{name} is missing. A point of this body is given as {form}.")
        if dim == 2 and given[2] is not None:
            raise ValueError(f"This body has two coordinates. Write {form}, and a time as t=.")
        return given[:dim]

    def _hold(self, T: np.ndarray, point: list[np.ndarray], given: list[Any]) -> np.ndarray:
        """`T`, with the very values of the held sides at the points that lie on them."""
        walls = [w for axis in self._axes for w, (_, b) in zip(axis.walls, axis.ends) if b == 0]
        on, held = self._body.held(walls, [np.broadcast_to(xi, T.shape) for xi in point], given)
        return np.where(on, held, T)


def _sum_of_products(weights: np.ndarray, factors: list[list[np.ndarray]]) -> Any:
    """Σ_i F_i (Σ_j G_j (Σ_k H_k w_ijk)), an axis at a time."""
    if not factors:
        return weights
    first, *others = factors
    return sum(F * _sum_of_products(rest, others) for F, rest in zip(first, weights))
