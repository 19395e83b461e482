"""Rods, slabs, cylinders and spheres: a steady profile, plus modes that die away."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import brief
from ..boundaries import Periodic
from ..errors import warn_of_runaway
from ..problem import Problem, data_of
from ._modes import Modes, RadialModes, indices
from ._profile import PROBES, Profile
from ._reading import (
    EPS,
    Body,
    as_given,
    fraction,
    out_of_reach,
    plain,
    refuse_overflow,
    side_name,
    times,
    together,
    usable,
)
from ._series import FAR_FROM_STEADY, FORGOTTEN, TOO_SHORT, Series, doubt
from ._steady import Form, Steady


class Rod:
    """T = P(x) + Σ c_n X_n(x) exp(−r_n t), as `solve` returns it for a 1D problem.

    With s the distance from the left end, X_n is sin κ_n s if that end is held, cos κ_n s if its
    flux is given, and cos(κ_n s − ε_n) with tan ε_n = h/(k κ_n) if it is convective. Periodic
    modes run 1, sin, cos, sin, ...; a cylinder's are J₀(κ_n r) and a sphere's sin(κ_n r)/(κ_n r).
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._body = body = Body(problem)
        self._L = L = body.size[0]
        self._time = body.capacity * L**2 / body.k
        self._power = ["cartesian", "cylindrical", "spherical"].index(problem.geometry)
        self._periodic = isinstance(problem.left, Periodic)
        self._Pe = body.velocity[0] * self._time / L
        if self._power and (self._Pe or body.slope):
            raise out_of_reach("a cylinder or sphere may have no velocity or source_slope")
        if problem.initial is not None:
            usable(data_of(problem).values["initial"])
        self._ends: list[Form] = []
        for xi, wall in enumerate(data_of(problem).walls.values()):
            a, b, c = (0, 1, 0) if self._periodic else body.form(wall, float(xi))
            self._ends.append((float(a), float(b) / L, float(c)))
        Pe = 0 if self._periodic else self._Pe  # Round a ring, the flow only carries T along.
        self._steady = Steady(body, self._ends, power=self._power, Pe=Pe)

    def __repr__(self) -> str:
        return f"exact.solve({self.problem!r})"

    def at(self, x: Any, y: Any = None, t: Any = None, *, terms: int | None = None) -> Any:
        """T at the points x and times t, which broadcast. With no t, the steady state.

        `terms` keeps only that many modes, counting those whose coefficient is zero.

        >>> from heatlib import Dirichlet, Insulated, exact
        >>> rod = exact.solve(Problem(size=1, left=Dirichlet(20), right=Insulated(), initial=80))
        >>> rod.at(1, t=[0, 0.5]).round(2), rod.at(1)
        (array([80.  , 42.25]), 20.0)
        """
        if y is not None:
            raise ValueError(f"y={brief(y)} has no meaning in 1D. For a time, write at(x, t=...).")
        xi = fraction("x", x, self._body.origin[0], self._L)
        if t is None:
            if terms is not None:
                raise ValueError(f"terms={terms!r} needs a time: the steady state is no series.")
            T = self._steady(xi) + self._level()
            self._check_stable()
        else:
            xi, Fo = together(x=xi, t=times(t) / self._time)
            T = self._transient(xi, Fo, terms)
            if terms is None and (start := Fo == 0).any():
                given = as_given(x, start, self._body.origin[0], self._L)
                T[start] = data_of(self.problem).values["initial"]([given])
        for end, (a, b, c) in enumerate(self._ends):
            T = np.where(xi == end, c / a, T) if b == 0 else T
        return plain(T)

    def heat_flow(self, side: str, t: Any = None) -> Any:
        """The watts entering through a side: k A ∂T/∂n, and ρc u A T inwards if there is a flow.

        >>> from heatlib import Dirichlet, exact
        >>> wall = Problem(size=0.5, conductivity=2, left=Dirichlet(30), right=Dirichlet(20))
        >>> exact.solve(wall).heat_flow("left")
        40.0
        """
        end = self.problem.sides.index(side_name(side, self.problem))
        body, outward, (a, b, c) = self._body, 2 * end - 1, self._ends[end]
        x = body.point(end)[0]
        if t is None:
            if self._steady.drift:
                self._level()  # which explains why there is no steady state
            self._check_stable()
            slope = outward * self._steady(end, slope=True) if a else c / b
        elif a == 0 and not self._periodic:
            slope = np.full(times(t).shape, c / b)
        else:
            Fo = times(t) / self._time
            slope = outward * self._transient(np.full(Fo.shape, end), Fo, slope=True)
            if (Fo == 0).any():
                if b == 0 or self._periodic:
                    raise ValueError(
                        f"At t=0 the heat flow through the {side} side may be infinite. Give t > 0."
                    )
                slope = np.where(Fo == 0, (c - a * self.at(x, t=0)) / b, slope)
        carried = -outward * self._Pe * self.at(x, t=t) if self._Pe else 0
        area = 2 * self._power * np.pi * x**self._power if self._power else body.section
        return plain(body.k * area / self._L * (slope + carried))

    def wavenumbers(self, terms: int) -> np.ndarray:
        """The first κ_n, in 1/m. The eigenvalues of −∇² are their squares.

        >>> from heatlib import Convection, exact
        >>> ball = Problem(size=1, geometry="spherical", right=Convection(1, 0), initial=1)
        >>> exact.solve(ball).wavenumbers(3) / np.pi
        array([0.5, 1.5, 2.5])
        """
        return self._modes.wavenumbers(indices(terms)) / self._L

    def decay_rates(self, terms: int) -> np.ndarray:
        """The first r_n = (k κ_n² − source_slope)/ρc, in 1/s.

        >>> from heatlib import Insulated, exact
        >>> exact.solve(Problem(size=np.pi, left=Insulated(), right=Insulated())).decay_rates(3)
        array([0., 1., 4.])
        """
        return ((self.wavenumbers(terms) * self._L) ** 2 + self._steady.M) / self._time

    def coefficients(self, terms: int) -> np.ndarray:
        """The first c_n = ∫ (initial − P) X_n dV / ∫ X_n² dV.

        >>> from heatlib import Dirichlet, exact
        >>> rod = Problem(size=np.pi, left=Dirichlet(0), right=Dirichlet(0), initial=lambda x: x)
        >>> exact.solve(rod).coefficients(4).round(3)
        array([ 2.   , -1.   ,  0.667, -0.5  ])
        """
        return self._series.first(terms)[2].copy()

    @cached_property
    def _modes(self) -> Modes:
        if self._Pe and not self._periodic:
            raise out_of_reach("with a velocity only the steady state is known", "Leave t out.")
        if self._steady.inner:
            raise out_of_reach("of a hollow body only the steady state is known", "Leave t out.")
        ends = [(a, b) for a, b, _ in self._ends]
        if self._power:
            return RadialModes(ends, self._power)
        return Modes(None if self._periodic else ends)

    @cached_property
    def _series(self) -> Series:
        return Series(self._modes, self._excess)

    @cached_property
    def _excess(self) -> Profile:
        """The initial state less the steady profile."""
        if self.problem.initial is None:
            raise ValueError("The problem has no initial state. Give it initial=, or leave t out.")
        initial, body = data_of(self.problem).values["initial"], self._body
        return Profile(
            lambda xi: initial(body.point(xi)) - self._steady(xi),
            "initial",
            size=abs(self._steady(PROBES)).max(),
            offset=body.origin[0] / self._L,
        )

    def _check_stable(self) -> None:
        """A run settles on the steady profile only if a source would warm the rod everywhere."""
        steady = self._steady
        if steady.M < 0 or any(a < 0 for a, _, _ in self._ends):
            heated = copy.copy(self._body)
            heated.source = 1.0
            ends = [(a, b, 0.0) for a, b, _ in self._ends]
            rise = Steady(heated, ends, power=steady.power, Pe=steady.Pe)(PROBES)
            if rise.min() < -1e-6 * abs(rise).max():
                cause = "source_slope releases heat" if steady.M < 0 else "A wall adds heat"
                warn_of_runaway(cause)

    def _level(self) -> float:
        """What the initial heat adds to the steady profile, if no wall fixes its level."""
        if self._steady.drift:
            raise ValueError(
                "There is no steady state: the net heat input is not zero, so the mean temperature "
                f"changes by {self._steady.drift / self._time:.6g} per unit time for ever. "
                "Give a time t, or let the heat out."
            )
        if not self._steady.floating:
            return 0.0
        if self.problem.initial is None:
            raise ValueError(
                "The steady state is not unique: no side fixes the temperature, so any constant "
                "can be added. Give initial=, whose heat then sets the level."
            )
        xi, weights = self._excess.quadrature(0)
        return weights @ (self._steady.inner + xi) ** self._power / self._steady.volume

    def _transient(
        self, xi: np.ndarray, Fo: np.ndarray, terms: int | None = None, *, slope: bool = False
    ) -> np.ndarray:
        """T or ∂T/∂ξ. The whole sum is left out where Fo = 0: the caller knows better there."""
        series, steady = self._series, self._steady
        growth = -(series.first(1)[1][0] ** 2 + steady.M) * Fo.max(initial=0)
        refuse_overflow(growth, Fo.max(initial=0) * self._time)

        def decay(kappa: np.ndarray, Fo: np.ndarray) -> np.ndarray:
            return np.exp(-(kappa**2 + steady.M) * Fo)

        T = np.array(steady(xi, slope=slope) + (0 if slope else steady.drift * Fo))
        moved = (xi - self._Pe * Fo) % 1 if self._Pe else xi
        if terms is not None:
            return T + series.partial(moved, Fo, decay, terms)
        late = Fo > 0
        reach = np.sqrt(Fo[late] / FORGOTTEN)
        modes, error = series.total(moved[late], Fo[late], decay, reach, slope=slope)
        T[late] += modes
        scale = max(series.profile.scale, abs(modes).max(initial=0))
        doubt(error, scale, TOO_SHORT)
        if late.any() and not slope:
            initial = data_of(self.problem).values["initial"](self._body.point(PROBES))
            held = [abs(c / a) for a, b, c in self._ends if a > b]
            rise = (abs(steady.Q) + sum(abs(c) / (a + b) for a, b, c in self._ends)) * min(
                Fo.max() ** 0.5, 1
            )
            usual = max(abs(initial).max(), abs(T).max(), rise, *held)
            doubt(4 * EPS * scale, usual, FAR_FROM_STEADY)
        return T
