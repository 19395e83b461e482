"""Whether a formula is right but for the rounding of its decimals.

It is, if moving each decimal by no more than the tolerance makes it exact. So 0.333·(R² − r²)
passes for (R² − r²)/3, and a stray term fails, however small it is beside the others.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy  # which loads scipy.optimize only if it is used
import sympy as sp

from ._forms import entries
from ._rounding import last_place
from ._sampling import Points, names_in, worked_out

HOPELESS = 30  # tolerances: a formula that is mostly as far off as this is not just rounded
STEP = 1e-7  # of a decimal, to find how the formula depends on it


def _is_decimal(number: sp.Basic) -> bool:
    """A whole number such as 127, for 400/π, may be rounded too."""
    return bool(number.is_Float or number.is_Rational and max(abs(number.p), number.q) >= 10)


def _last_figure(number: sp.Basic, tolerance: float) -> float:
    """How far correct rounding can have moved a number, as a fraction of it."""
    typed = float(abs(number) if number.is_Float else max(abs(number.p), number.q))
    return 0.999 * last_place(typed, tolerance) / typed


def _loosened(formula: sp.Basic, factors: dict[sp.Basic, sp.Dummy]) -> sp.Basic:
    """With each decimal multiplied by a symbol. `factors` keeps one for each size of decimal."""
    if _is_decimal(formula) and formula:
        return formula * factors.setdefault(abs(formula), sp.Dummy())
    if isinstance(formula, sp.Indexed) or not any(map(_is_decimal, formula.atoms(sp.Number))):
        return formula
    return formula.func(*(_loosened(argument, factors) for argument in formula.args))


class Formulas:
    """An array of formulas, with their `values` at the points."""

    def __init__(self, array: np.ndarray, points: Points) -> None:
        self.formulas = [sp.sympify(v, strict=True) for v in array.ravel().tolist()]
        self.values = points.of(entries(self.formulas).reshape(array.shape))
        self.symbols, self.points = names_in(array), points
        self.rounded = any(_is_decimal(n) for f in self.formulas for n in f.atoms(sp.Number))

    def at(self, points: Points) -> np.ndarray:
        return points.of(entries(self.formulas).reshape(self.values.shape[1:]))

    @cached_property
    def _varied(self) -> tuple[list[sp.Basic], Callable[..., list[complex]]]:
        """The decimals, and the values as a function of a factor on each."""
        own: list[dict[sp.Basic, sp.Dummy]] = [{} for _ in self.formulas]
        loose = [worked_out(_loosened(*pair)) for pair in zip(self.formulas, own)]
        factors = [factor for found in own for factor in found.values()]
        sampled = [
            self.points.evaluate(formula, k, keep=factors)
            for k in range(self.points.count)
            for formula in loose
        ]
        return [number for found in own for number in found], sp.lambdify(
            factors, sampled, "mpmath"
        )

    def least_errors(
        self, errors: Callable[[np.ndarray], np.ndarray], tolerance: float, strictly: bool = False
    ) -> np.ndarray:
        """`errors(values)`, once the decimals have been moved to make them least.

        A whole number moves only as far as correct rounding can have moved it; `strictly`, all do.
        """
        best = errors(self.values)
        if not self.rounded or not tolerance or not np.isfinite(best).all():
            return best
        if np.median(abs(best)) > HOPELESS * tolerance:
            return best
        decimals, function = self._varied
        count = len(decimals)
        reach = np.array(
            [
                tolerance if number.is_Float and not strictly else _last_figure(number, tolerance)
                for number in decimals
            ]
        )

        def at(changes: np.ndarray) -> np.ndarray:
            values = np.array(function(*(1 + changes).tolist()), complex)
            return errors(values.reshape(self.values.shape))

        def real(array: np.ndarray) -> np.ndarray:
            return np.append(array.real, array.imag)

        changes = np.zeros(count)
        try:
            for _ in range(20):  # Gauss and Newton's method, within bounds
                slopes = [real(at(changes + STEP * unit) - best) / STEP for unit in np.eye(count)]
                room = (-reach - changes, reach - changes)
                move = scipy.optimize.lsq_linear(
                    np.transpose(slopes), -real(best), room, "bvls", tol=1e-15
                ).x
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
