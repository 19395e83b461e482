"""The table and the plot of what `grid_convergence` finds."""

from __future__ import annotations

import math
from typing import Any

import numpy as np


def _to_place(value: float, small: float, figures: int) -> str:
    """`value`, down to the place where `small` shows this many figures."""
    place = math.floor(math.log10(small)) - figures + 1
    if 1e-4 <= max(abs(value), small) < 1e9:
        return f"{round(value, -place):z.{max(0, -place)}f}"
    leading = math.floor(math.log10(max(abs(value), small)))
    return f"{value:z.{leading - place}e}"


def with_bar(estimate: Any) -> str:
    """The value and its bar, both rounded to the bar's second figure."""
    bar = float(f"{estimate.uncertainty:.2g}")
    return f"{_to_place(estimate.value, bar, 2)} ± {_to_place(bar, bar, 2)}"


def table(estimate: Any, changes: np.ndarray) -> str:
    """A row for each run. `changes` has 0 for round-off, whose digits differ by processor."""
    smallest = min(abs(changes[changes != 0]), default=None)

    def result(value: float) -> str:
        """To three figures of the smallest change, and at most eleven of its own."""
        if smallest is None:
            return f"{value:z.7g}"
        return _to_place(value, max(smallest, 1e-8 * abs(value)), 3)

    columns = [
        [estimate.name, *(f"{n:.0f}" if n % 1 == 0 else f"{n:g}" for n in estimate.levels)],
        ["result", *map(result, estimate.values)],
        ["change", "", *(f"{change:+.2e}" if change else "round-off" for change in changes)],
        ["order", "", "", *("" if np.isnan(p) else f"{p:z.2f}" for p in estimate.orders)],
    ]
    widths = [max(map(len, column)) for column in columns]
    rows = ("   ".join(map(str.rjust, row, widths)).rstrip() for row in zip(*columns))
    return "\n".join(rows)


def plot(estimate: Any, ax: Any, label: str | None, style: dict[str, Any]) -> Any:
    import matplotlib.pyplot as plt

    ax = ax or plt.subplots()[1]
    h, R, p = estimate.steps, estimate.values, estimate.order
    extrapolated = estimate.status in ("as expected", "unexpected order")
    finding = f"order {p:.2f}" if extrapolated else estimate.status
    if estimate.status == "unexpected order":
        finding += f" ({estimate.expected_order:.3g} expected)"
    style.setdefault("marker", "os^Dv<"[len(ax.get_legend_handles_labels()[0]) // 2 % 6])
    if "ls" not in style:
        style.setdefault("linestyle", "none" if extrapolated else ":")
    (runs,) = ax.plot(h, R, label=f"{label or 'runs'}: {finding}", **style)
    colour = runs.get_color()
    if extrapolated:
        along = np.linspace(0, h[-3], 200)
        curve = estimate.value + (R[-3] - estimate.value) * (along / h[-3]) ** p
        ax.plot(along, curve, "-", color=colour, lw=1)
    if np.isfinite(estimate.uncertainty):
        look = {"color": colour, "fmt": "*", "ms": 9, "capsize": 4, "label": with_bar(estimate)}
        ax.errorbar(0, estimate.value, yerr=estimate.uncertainty, **look)
    counts = not np.array_equal(h, estimate.levels)
    ax.set(xlabel=f"1 / {estimate.name}" if counts else estimate.name, ylabel="result")
    ax.update_datalim([(0, R[-1])])
    ax.autoscale_view()
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.legend()
    return ax
