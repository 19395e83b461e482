"""The claims of the worked report that no cell prints. Its own asserts run with it."""

import numpy as np
import pytest

from heatlib import Convection, Radiation, fdm, fvm


def test_the_summary(report):
    assert [round(T, -1) for T in report.low] == [400, 500, 620]
    assert round(report.high[1], -1) == 370
    assert round(report.T_limit - report.decisive.value) == 14
    assert report.numerical_error < 3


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
    assert round(effects["h"] / 50, 1) == 0.9 and round(5 / 0.9) == 6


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
