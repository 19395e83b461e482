"""Convergence studies: the error table, the observed order and the log-log plot."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import numbers
from ._refinement import read_runs

__all__ = ["Study", "convergence_study"]


@dataclass(frozen=True, repr=False, eq=False)
class Study:
    """Errors on finer and finer grids, as `convergence_study` returns them. Shows as a table.

    >>> convergence_study([0.4, 0.1], divisions=[5, 10]).orders
    array([2.])
    """

    name: str
    levels: np.ndarray  # the divisions or the steps, as given
    steps: np.ndarray  # h: the step, or 1 / divisions
    errors: np.ndarray

    @property
    def orders(self) -> np.ndarray:
        """p = log(E₁/E₂) / log(h₁/h₂) between each run and the next."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.diff(np.log(self.errors)) / np.diff(np.log(self.steps))

    @property
    def order(self) -> float:
        """The order between the two finest runs."""
        if not self.errors[-2:].all():
            raise ValueError(
                "An error of exactly 0 has no order: the method reproduces this solution. "
                "Use one that it cannot, such as a sine or an exponential."
            )
        return float(self.orders[-1])

    def _rows(self) -> list[tuple[str, str, str]]:
        orders = ["", *(f"{p:z.2f}" if np.isfinite(p) else "" for p in self.orders)]
        rows = [(f"{n:g}", f"{e:.2e}", p) for n, e, p in zip(self.levels, self.errors, orders)]
        return [(self.name, "error", "order"), *rows]

    def __repr__(self) -> str:
        return "\n".join("{:>10} {:>10} {:>6}".format(*row).rstrip() for row in self._rows())

    def plot(self, ax: Any = None, *, label: str | None = None, **style: Any) -> Any:
        """Draw the errors on log-log axes, with the observed order in the legend."""
        import matplotlib.pyplot as plt
        from matplotlib.ticker import NullLocator

        ax = ax or plt.subplots()[1]
        style.setdefault("marker", "os^Dv<"[len(ax.lines) % 6])
        legend = f"order {self.order:.2f}" if label is None else f"{label}: order {self.order:.2f}"
        ax.loglog(self.levels, self.errors, label=legend, **style)
        ax.set_xticks(self.levels, [f"{level:.3g}" for level in self.levels])
        ax.xaxis.set_minor_locator(NullLocator())
        ax.set(xlabel=self.name, ylabel="error")
        ax.legend()
        return ax


def convergence_study(
    error: Callable[[Any], Any] | Sequence[float],
    divisions: Sequence[int] | None = None,
    *,
    steps: Sequence[float] | None = None,
    name: str | None = None,
) -> Study:
    """Measure the order p in E ≈ C·hᵖ, from runs at several `divisions` or `steps` h.

    `error` is a list of errors, or a function of one division count (or step) that returns the
    error. If it returns an array, the largest magnitude in it is taken. `name` heads the table.

    >>> convergence_study(lambda h: (np.exp(h) - 1) / h - 1, steps=[0.1, 0.05, 0.025])
          step      error  order
           0.1   5.17e-02
          0.05   2.54e-02   1.02
         0.025   1.26e-02   1.01
    """
    runs = read_runs("error", error, divisions, steps, least=2)
    errors = np.array([np.abs(numbers("error", result)).max() for result in runs.results])
    return Study(name or runs.noun, runs.levels, runs.steps, errors)
