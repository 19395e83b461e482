"""Convergence studies, on errors whose order is known."""

import numpy as np
import pytest

from heatlib.convergence import convergence_study


@pytest.mark.parametrize("order", [0.5, 1, 2, 6])
@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_a_power_law_gives_its_order_on_any_grids_in_any_unit(order, unit):
    by_count = convergence_study(lambda n: unit / n**order, [10, 15, 70])
    by_step = convergence_study(lambda h: unit * h**order, steps=[0.3, 0.2, 0.01])
    assert by_count.orders == pytest.approx([order, order])
    assert by_step.orders == pytest.approx([order, order])


def test_the_order_comes_from_the_two_finest_runs_however_they_are_listed():
    study = convergence_study([1, 8, 4], [40, 10, 20])
    assert study.levels.tolist() == [10, 20, 40]
    assert study.orders == pytest.approx([1, 2])
    assert study.order == pytest.approx(2)


def test_an_array_counts_by_its_largest_magnitude_and_divisions_are_whole():
    study = convergence_study(lambda n: np.linspace(-4, 1, n) / n, [4.0, 8.0])
    assert study.errors.tolist() == [1, 0.5]


def test_the_table():
    assert repr(convergence_study([0.4, 0.1], [5, 10], name="N")).splitlines() == [
        "         N      error  order",
        "         5   4.00e-01",
        "        10   1.00e-01   2.00",
    ]


def test_the_table_shows_no_order_beside_an_error_of_zero_and_no_minus_zero():
    rows = repr(convergence_study([0.1, 0.10001, 0, 0], [1, 2, 4, 8])).splitlines()
    assert [row.split()[2:] for row in rows[2:]] == [["0.00"], [], []]


def test_the_plot():
    ax = convergence_study([0.4, 0.1], [5, 10]).plot(label="centred")
    convergence_study([0.4, 0.2], [5, 10]).plot(ax)
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert ax.lines[0].get_xydata().tolist() == [[5, 0.4], [10, 0.1]]
    assert [t.get_text() for t in ax.get_legend().texts] == ["centred: order 2.00", "order 1.00"]
    assert ax.lines[0].get_marker() != ax.lines[1].get_marker()


def test_an_exact_method_has_no_order():
    with pytest.raises(ValueError, match="exactly 0"):
        _ = convergence_study([0, 0], [5, 10]).order


@pytest.mark.parametrize(
    ("error", "levels", "kind", "message"),
    [
        ([1, 2], {}, TypeError, "either"),
        ([1, 2], {"divisions": [1, 2], "steps": [1, 2]}, TypeError, "not both"),
        ([1], {"divisions": [10]}, ValueError, "two or more"),
        ([1, 2], {"divisions": [10, 10]}, ValueError, "distinct"),
        ([1, 2], {"steps": [0.1, 0]}, ValueError, "positive"),
        ([1, 2], {"divisions": [0.1, 0.05]}, ValueError, "whole number"),
        ([1, 2, 3], {"divisions": [10, 20]}, ValueError, "3 entries for 2 runs"),
        ([1, np.nan], {"divisions": [10, 20]}, ValueError, "nan"),
        (lambda n: None, {"divisions": [10, 20]}, TypeError, "error=None"),
        (0.1, {"divisions": [10, 20]}, TypeError, "error=0.1"),
    ],
)
def test_bad_input(error, levels, kind, message):
    with pytest.raises(kind, match=message):
        convergence_study(error, **levels)
