"""The claims of the worked report that no cell prints. Its own asserts run with it."""

from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from heatlib import Convection, Radiation, fdm, fvm

PAGE = Path(__file__).resolve().parents[3] / "notebooks" / "project" / "worked_report.ipynb"
CELLS = nbformat.read(PAGE, as_version=4).cells


def test_the_summary(report):
    assert [round(T, -1) for T in report.low] == [400, 500, 620]
    assert [round(T, -1) for T in report.high[:2]] == [280, 370]
    assert round(report.T_limit - report.decisive.value) == 14
    assert report.numerical_error < 3
    summary = CELLS[0].source.split("Summary")[1].split("<details>")[0]
    assert len(summary.split()) <= 150  # as the skeleton asks


def test_finite_differences_agree_on_the_core(report):
    nodes = fdm.transient(report.bar, (6, 6), t_end=237, steps=40, tol=1e-6)
    assert nodes.at(0, 0) == pytest.approx(report.T_core, abs=report.numerical_error)


def test_the_sizes_of_what_is_neglected(report):
    assert 0.08 < report.h_radiation / 320 < 0.1
    assert (round(report.lee_shift), round(report.T_swollen - report.T_core)) == (7, -9)
    assert round(18e-6 * (700 - 20), 3) == 0.012
    area = 2 * np.pi * report.R * (2 * report.L + report.R)
    wire = np.sqrt(320 * np.pi * 0.003 * 20 * np.pi * 0.0015**2)
    assert (round(wire, 2), round(320 * area), round(wire / (320 * area), 3)) == (0.02, 11, 0.002)
    assert 0.35 * report.sigma * (328.15**4 - 298.15**4) < 100
    assert 320 * (report.run.at(report.R, report.L) - 55) > 70_000  # at the rim, at the end
    most = area * (590 * (1060 - 40) + 0.5 * report.sigma * (1333.15**4 - 313.15**4))
    assert (round(most / 1000), round(most / (2 * 1040))) == (24, 12)


def test_the_ranking(report):
    effects = report.effects
    assert sorted(effects, key=effects.get)[-3:] == ["end_factor", "c_factor", "h"]
    assert 18 < effects["h"] / report.numerical_error < 20
    assert min(effects.values()) > report.numerical_error


def test_the_core_is_hottest_and_warms_steadily_as_the_ends_take_the_film(report):
    assert report.quench(6, 30, 1e-6, **report.worst).values.argmax() == 0
    cores = []
    for share in np.linspace(0.7, 1.5, 5):
        side = Convection(450 * (1 - 0.4 * (share - 1)), 55)
        bar = report.frozen.replace(right=side, top=Convection(450 * share, 55))
        cores.append(fvm.transient(bar, (6, 6), t_end=237, steps=40).at(0, 0))
    assert (np.diff(cores) > 0).all()


def test_the_hand_estimate_catches_half_a_film(report):
    wrong = report.bar.replace(right=Radiation(0.35, 55, unit="C", h=160))
    T_core = fvm.transient(wrong, (4, 4), t_end=237, steps=20, tol=1e-6).at(0, 0)
    assert T_core - report.T_hand > 0.1 * (report.T_hand - 55)


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("right=Radiation(emissivity,", "right=Radiation(0.01,", "nonlinear terms"),
        ("* R / (2 * L)  #", "* R / L  #", "wrong mean"),
    ],
)
def test_a_planted_fault_fails_a_check(run_cells, right, wrong, complaint):
    slow = ("# Figure", "swollen", "lee_shift", "frozen =")
    sources = [cell.source for cell in CELLS if cell.cell_type == "code"]
    sources = [source for source in sources if not any(word in source for word in slow)]
    assert sum(source.count(right) for source in sources) == 1
    with pytest.raises(AssertionError, match=complaint):
        run_cells([source.replace(right, wrong) for source in sources])


def test_a_sound_model_is_not_refuted_by_the_trial(report):
    def readings(**changes):
        case = report.best | changes
        times = np.array([240, 480]) - case["delay"]
        bar = report.model(**case)
        run = fvm.transient(bar, (4, 4), t_end=times[1], steps=24, tol=1e-5, save="all")
        return CubicSpline(run.times, [run.at(0, 0, t=t) for t in run.times])(times)

    # Each fit of h to the first reading is an interpolation between these three runs.
    runs = [readings(h=h) for h in (320, 285, 250)]
    predict = CubicSpline(*np.transpose(runs))
    five = ["emissivity", "k_factor", "c_factor", "delay", "end_factor"]
    four, eight = readings(**{name: report.hottest[name] for name in five})  # the worse end
    from_data = predict(four) - eight
    from_sensor = predict(runs[0][0] + 5) - (runs[0][1] - 5)
    assert 13.5 < from_data < 15
    assert 9 < from_sensor < 10
