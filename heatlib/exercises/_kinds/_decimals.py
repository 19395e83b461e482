"""Whether a formula is right but for the rounding of its decimals.

It is, if moving each decimal by no more than the tolerance makes it exact. So 0.333·(R² − r²)
passes for (R² − r²)/3, and a stray term fails, however small it is beside the others.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
import sympy as sp
from scipy.optimize import lsq_linear

from ._forms import entries
from ._sampling import Points, names_in, worked_out

HOPELESS = 30  # tolerances: a formula that is mostly as far off as this is not just rounded
STEP = 1e-7  # of a decimal, to find how the formula depends on it


def _is_decimal(number: sp.Basic) -> bool:
    """A whole number of three figures, such as 127 for 400/π, may be rounded too."""
    if number.is_Rational:
        return any(whole > 100 and whole % 100 for whole in (abs(number.p), number.q))
    return bool(number.is_Float)


def _loosened(formula: sp.Basic, factors: dict[sp.Basic, sp.Dummy]) -> sp.Basic:
    """With each decimal multiplied by a symbol. `factors` keeps one for each size of decimal."""
    if _is_decimal(formula):
        return formula * factors.setdefault(abs(formula), sp.Dummy())
    if isinstance(formula, sp.Indexed) or not any(map(_is_decimal, formula.atoms(sp.Number))):
        return formula
    return formula.func(*(_loosened(argument, factors) for argument in formula.args))


class Formulas:
    """An array of formulas, with their `values` at the points."""

    def __init__(self, array: np.ndarray, points: Points) -> None:
        self.formulas = [worked_out(sp.sympify(v, strict=True)) for v in array.ravel().tolist()]
        self.values = points.of(entries(self.formulas).reshape(array.shape))
        self.symbols, self.points = names_in(array), points
        self.rounded = any(_is_decimal(n) for f in self.formulas for n in f.atoms(sp.Number))

    @cached_property
    def _varied(self) -> tuple[int, Callable[..., list[complex]]]:
        """The number of decimals, and the values as a function of a factor on each."""
        own: list[dict[sp.Basic, sp.Dummy]] = [{} for _ in self.formulas]
        loose = list(map(_loosened, self.formulas, own))
        factors = [factor for found in own for factor in found.values()]
        sampled = [
            self.points.evaluate(formula, k, keep=factors)
            for k in range(self.points.count)
            for formula in loose
        ]
        return len(factors), sp.lambdify(factors, sampled, "mpmath")

    def least_errors(
        self, errors: Callable[[np.ndarray], np.ndarray], tolerance: float
    ) -> np.ndarray:
        """`errors(values)`, once the decimals have been moved to make them least."""
        best = errors(self.values)
        if not self.rounded or not tolerance or not np.isfinite(best).all():
            return best
        if np.median(abs(best)) > HOPELESS * tolerance:
            return best
        count, function = self._varied

        def at(changes: np.ndarray) -> np.ndarray:
            values = np.array(function(*(1 + changes).tolist()), complex)
            return errors(values.reshape(self.values.shape))

        def real(array: np.ndarray) -> np.ndarray:
            return np.append(array.real, array.imag)

        changes = np.zeros(count)
        try:
            for _ in range(20):  # Gauss and Newton's method, within bounds
                slopes = [real(at(changes + STEP * unit) - best) / STEP for unit in np.eye(count)]
                room = (-tolerance - changes, tolerance - changes)
                move = lsq_linear(np.transpose(slopes), -real(best), room, "bvls", tol=1e-15).x
                better = at(changes + move)
                if not np.linalg.norm(better) < np.linalg.norm(best):
                    break
                stalled = np.linalg.norm(better) > 0.9 * np.linalg.norm(best)
                changes, best = changes + move, better
                if stalled:
                    break
        except (ArithmeticError, NameError, TypeError, ValueError):  # It cannot be varied.
            pass
        return best
