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


def table(estimate: Any, noise: float) -> str:
    """A row for each run. Changes within `noise` are not shown, since they differ by processor."""
    changes = np.diff(estimate.values)
    real = [abs(change) for change in changes if abs(change) > noise]
    smallest = max(min(real), 1e3 * noise) if real else 1e7 * noise or 1

    def shown(change: float) -> str:
        return f"{change:+.2e}" if abs(change) > noise else "round-off"

    columns = [
        [estimate.name, *(f"{level:g}" for level in estimate.levels)],
        ["result", *(_to_place(value, smallest, 3) for value in estimate.values)],
        ["change", "", *map(shown, changes)],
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
