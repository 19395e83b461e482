"""The vibrating string."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._checks import number
from .._values import Value
from ._modes import Modes
from ._profile import Profile
from ._reading import as_given, fraction, plain, times, together, usable
from ._series import Series


class String:
    """u = Σ (A_n cos κ_n ct + B_n sin κ_n ct) sin κ_n x, as `string` returns it."""

    def __init__(self, length: Any, speed: Any, initial: Any, velocity: Any) -> None:
        self.length = L = number("length", length, positive=True)
        self.speed = c = number("speed", speed, positive=True)
        self._initial = usable(Value("initial", initial, "x", free=""))
        rate = usable(Value("velocity", velocity, "x", free=""))
        modes = Modes([(1, 0), (1, 0)])
        self._shape = Series(modes, Profile(lambda xi: self._initial([L * xi]), "initial"))
        self._kick = Series(modes, Profile(lambda xi: rate([L * xi]) * L / c, "velocity"))

    def __repr__(self) -> str:
        return f"exact.string(length={self.length:g}, speed={self.speed:g}, ...)"

    def at(self, x: Any, t: Any, *, terms: int | None = None) -> Any:
        """u at the points x and times t, which broadcast. `terms` keeps only that many modes.

        No mode decays, so the whole series is summed in closed form, by d'Alembert's formula:
        u = [f(x − ct) + f(x + ct)]/2 + ∫ g/(2c) from x − ct to x + ct, with the initial shape f and
        velocity g continued as odd functions of period 2L.

        >>> from heatlib import exact
        >>> exact.string(velocity=1).at(0.5, t=[0.25, 0.5, 1.5]).round(12)
        array([ 0.25,  0.5 , -0.5 ])
        """
        L = self.length
        xi, travel = together(x=fraction("x", x, 0, L), t=times(t) * self.speed / L % 2)
        if terms is not None:
            shape = self._shape.partial(xi, travel, lambda k, s: np.cos(k * s), terms)
            kick = self._kick.partial(xi, travel, lambda k, s: np.sin(k * s) / k, terms)
            return plain(shape + kick)
        u = np.zeros(xi.shape)
        for sign in (-1, 1):
            foot = xi + sign * travel
            foot -= 2 * np.rint(foot / 2)  # into [−1, 1]
            u += np.sign(foot) * (abs(foot) < 1) * self._initial([L * abs(foot)]) / 2
            u += sign * self._kick.profile.integral(abs(foot)) / 2
        if (start := travel == 0).any():
            u[start] = self._initial([as_given(x, start, 0, L)])
        return plain(np.where(xi % 1 == 0, 0.0, u))

    def wavenumbers(self, terms: int) -> np.ndarray:
        """The first κ_n = nπ/L, in 1/m.

        >>> from heatlib import exact
        >>> exact.string(length=np.pi).wavenumbers(3)
        array([1., 2., 3.])
        """
        return self._shape.first(terms)[1] / self.length

    def coefficients(self, terms: int) -> tuple[np.ndarray, np.ndarray]:
        """The first A_n = (2/L) ∫ f sin κ_n x dx, and B_n = 2/(L κ_n c) ∫ g sin κ_n x dx.

        >>> from heatlib import exact
        >>> A, B = exact.string(length=np.pi, velocity=lambda x: x).coefficients(3)
        >>> B.round(3)
        array([ 2.   , -0.5  ,  0.222])
        """
        _, kappa, kick = self._kick.first(terms)
        return self._shape.first(terms)[2].copy(), kick / kappa
