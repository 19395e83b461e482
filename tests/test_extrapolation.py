"""`grid_convergence`, on results whose limit and order are known."""

import numpy as np
import pytest

from heatlib import AccuracyWarning, Dirichlet, Problem, fvm, grid_convergence


@pytest.mark.parametrize("order", [0.5, 1, 4 / 3, 2, 4])
@pytest.mark.parametrize("unit", [-1e-20, 1, 1e20])
@pytest.mark.parametrize("grids", [(4, 8, 16), (10, 11, 70), (3, 30, 33), (20, 21, 22, 23)])
def test_a_power_law_gives_its_limit_and_order_on_any_grids(order, unit, grids):
    found = grid_convergence(lambda N: unit * (7 + 5 / N**order), grids, expected_order=order)
    assert found.status == "as expected"
    assert (found.value / unit, found.order) == pytest.approx((7, order), rel=1e-6)
    assert found.uncertainty / abs(unit) == pytest.approx(1.25 * 5 / grids[-1] ** order, rel=1e-6)


def test_steps_and_a_list_in_any_order():
    found = grid_convergence([3.01, 3.25, 3.04], steps=[0.1, 0.5, 0.2])
    assert (found.value, found.order) == pytest.approx((3, 2))
    assert found.levels.tolist() == [0.5, 0.2, 0.1] and found.values.tolist() == [3.25, 3.04, 3.01]


def test_a_low_order_is_named_and_widens_the_bar():
    found = grid_convergence([16, 12, 10], [5, 10, 20])
    assert (found.value, found.order, found.uncertainty) == pytest.approx((8, 1, 3 * 2))
    assert "The order, 1.00, is below the expected 2" in repr(found)


def test_a_change_that_is_small_by_accident_gives_no_small_bar():
    def result(N):  # It turns round near the finest grid, where its error is 0.045.
        return 1 + 21 / N**2 - 150 / N**3

    found = grid_convergence(result, [4, 8, 16])
    assert found.order > 4 and found.status == "unexpected order"
    assert found.uncertainty > abs(found.value - 1) > 10 * abs(result(16) - result(8)) / 15


def test_a_fourth_run_can_deny_an_order_that_three_show():
    assert grid_convergence([26, 14, 11], [10, 20, 40]).status == "as expected"
    found = grid_convergence([20, 26, 14, 11], [5, 10, 20, 40])
    assert found.uncertainty == pytest.approx(3) and "Only the finest three" in repr(found)


@pytest.mark.parametrize(
    ("results", "status", "value", "bar"),
    [
        ([1, 1.2, 1.15], "oscillating", 1.15, 0.6),
        ([1, 1.1, 0.9], "oscillating", 0.9, np.inf),
        ([1, 2, 4], "diverging", np.nan, np.inf),
        ([1, 1, 1.001], "diverging", np.nan, np.inf),
        (np.log([4, 8, 16]) + [0.04, 0.01, 0.0025], "diverging", np.nan, np.inf),
        ([0, 0, 0], "round-off", 0, np.inf),
        ([27.4, 27.3, 27.3], "round-off", 27.3, np.inf),
        ([1 + 16e-14, 1 + 4e-14, 1 + 1e-14], "round-off", 1, np.inf),
    ],
)
def test_trouble_is_said_and_gets_no_small_bar(results, status, value, bar):
    words = {"oscillating": "oscillate", "diverging": "diverge", "round-off": "round-off"}[status]
    with pytest.warns(AccuracyWarning, match=words):
        found = grid_convergence(results, [4, 8, 16])
    assert found.status == status and words in repr(found) and "Extrapolated" not in repr(found)
    assert (found.value, found.uncertainty) == pytest.approx((value, bar), nan_ok=True)
    assert status in found.plot().get_legend().texts[0].get_text()


def test_nearly_equal_grids_that_oscillate_get_no_small_bar():
    with pytest.warns(AccuracyWarning):
        found = grid_convergence(lambda N: 1 / N + (-1) ** N / N**2, [99, 100, 101])
    assert found.uncertainty > found.value


def test_the_flow_past_a_jump_of_temperature_is_found_to_be_infinite():
    cold = Dirichlet(0)
    plate = Problem(size=(1, 1), left=cold, right=cold, bottom=cold, top=Dirichlet(1))
    with pytest.warns(AccuracyWarning, match="diverge"):
        grid_convergence(lambda N: fvm.steady(plate, N).heat_flow("top"), [8, 16, 32])


@pytest.mark.parametrize("exploded", [1e12, 1e200])
def test_a_coarse_run_that_exploded_is_not_taken_for_round_off(exploded):
    found = grid_convergence([exploded, 0.005, 0.0025], [20, 200, 400], expected_order=1)
    assert found.status == "unexpected order" and found.uncertainty > 1
    assert "0.00250" in repr(found) and max(map(len, repr(found).splitlines())) < 90


def test_counts_given_as_steps_are_suspected():
    with pytest.warns(AccuracyWarning, match="give them as divisions="):
        grid_convergence(lambda steps: 1 + 1 / steps**2, steps=[10, 20, 40])


def test_the_table():
    assert repr(grid_convergence([26, 14, 11], [10, 20, 40], name="N")).splitlines() == [
        " N   result      change   order",
        "10    26.00",
        "20    14.00   -1.20e+01",
        "40    11.00   -3.00e+00    2.00",
        "Extrapolated: 10.0 ± 1.2",
    ]


@pytest.mark.parametrize(
    ("unit", "shown"),
    [(1e3, "10000 ± 1200"), (1e-3, "0.0100 ± 0.0012"), (1e-9, "1.00e-08 ± 1.2e-09")],
)
def test_the_result_is_rounded_to_its_bar(unit, shown):
    found = grid_convergence(lambda N: unit * (10.001 + 0.96 / N**2 * 1600), [10, 20, 40])
    assert repr(found).endswith(shown)


def test_the_plot():
    ax = grid_convergence([26, 14, 11], [10, 20, 40]).plot(label="centred")
    grid_convergence([16, 12, 10], [5, 10, 20]).plot(ax)
    assert ax.lines[0].get_xydata().tolist() == [[0.1, 26], [0.05, 14], [0.025, 11]]
    h, curve = ax.lines[1].get_data()
    assert curve == pytest.approx(10 + 1600 * h**2)
    legend = [text.get_text() for text in ax.get_legend().texts]
    assert legend[:2] == ["centred: order 2.00", "runs: order 1.00 (2 expected)"]
    assert ax.get_xlabel() == "1 / divisions"


@pytest.mark.parametrize(
    ("quantity", "arguments", "kind", "message"),
    [
        ([1, 2], {"divisions": [10, 20]}, ValueError, "three or more"),
        (abs, {"divisions": 10}, ValueError, "three or more"),
        (abs, {"divisions": [(4, 8), (8, 16), (16, 32)]}, ValueError, "one a run"),
        ({4: 1, 8: 2, 16: 3}, {"divisions": [4, 8, 16]}, TypeError, "dict"),
        ({26, 14, 11}, {"divisions": [4, 8, 16]}, TypeError, "set"),
        ([26, 14, 11], {"divisions": [0.1, 0.05, 0.025]}, ValueError, "steps="),
        (np.ones, {"divisions": [4, 8, 16]}, TypeError, "for 4 is array.* one number"),
        (lambda N: None, {"divisions": [4, 8, 16]}, TypeError, "for 4 is None"),
        ([1, np.nan, 2], {"divisions": [4, 8, 16]}, ValueError, "for 8 is nan"),
        ([1, 2, 3], {"steps": [4, 2, 1], "expected_order": 0}, ValueError, "expected_order=0"),
    ],
)
def test_bad_input(quantity, arguments, kind, message):
    with pytest.raises(kind, match=message):
        grid_convergence(quantity, **arguments)
