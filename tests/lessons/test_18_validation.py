"""The claims of lesson 18, in the order of the page."""

from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

from heatlib import Dirichlet, Problem, fdm

NOTEBOOK = Path(__file__).resolve().parents[2] / "notebooks" / "18_validation.ipynb"
HOUR, DAY, YEAR = 3600, 86400, 365.25 * 86400


def cell(text):
    cells = nbformat.read(NOTEBOOK, as_version=4).cells
    (source,) = [c.source for c in cells if c.cell_type == "code" and text in c.source]
    return source


def test_the_labs_work(lesson):
    assert lesson.lab_faults() == []


def test_the_readings(lesson):
    assert lesson.readings.shape == (24, 5) and lesson.readings.min() == 0.6
    assert_allclose(lesson.readings.sum(axis=0), [341.2, 344.9, 344.2, 337.5, 349.0])
    assert_allclose(np.ptp(lesson.T_2014, axis=0)[[0, -1]], [26.3, 17.5])
    assert_array_equal(lesson.T_2014.argmin(axis=0)[[0, -1]], [0, 1])


def test_the_rates_are_equal_and_a_mean_only_scales_the_wave(lesson):
    names = lesson.after("averaged = ")
    assert set(names.rates.values()) == {sp.sqrt(names.Omega / (2 * names.alpha))}
    half = names.Omega * names.w / 2
    assert names.averaged == sp.sin(half) / half * sp.cos(names.Omega * names.t)
    assert np.sinc(1 / 12) == pytest.approx(0.989, abs=5e-4)


def test_the_diffusivities_are_those_of_a_fourier_transform(lesson):
    years = [
        (lesson.T_2014, [lesson.alpha_fading, lesson.alpha_lag], [5.20, 5.49], [0.437, 0.426]),
        (lesson.T_2015, [lesson.fading_2015, lesson.lag_2015], [5.22, 5.29], [0.437, 0.434]),
    ]
    for table, ours, expected, on_the_sheet in years:
        waves = np.fft.fft(table, axis=0)[1]
        slope = -np.polyfit(lesson.depths, np.log(waves / waves[0]), 1)[0]
        rates = np.array([slope.real, slope.imag])
        assert_allclose(ours, np.pi / YEAR / rates**2)
        assert_allclose(1e7 * np.array(ours), expected, atol=0.005)
        assert_allclose(rates, on_the_sheet, atol=5e-4)
        assert_allclose(1 / rates, 2.3, atol=0.05)


def test_the_answers_on_paper():
    rates = np.array([np.log(13.36 / 8.79), 3.914 - 3.505]) / 0.95
    assert_allclose(rates, [0.441, 0.431], atol=5e-4)
    assert_allclose(1e7 * np.pi / YEAR / rates**2, [5.1, 5.4], atol=0.05)
    assert np.exp(-0.8 / (2.3 / np.sqrt(365))) == pytest.approx(0.001, abs=4e-4)


def test_the_model_gives_back_a_pure_wave(lesson):
    assert_allclose(lesson.computed, lesson.pure[:, 1:], atol=0.003)


def test_nothing_of_2015_reaches_the_fit_and_only_its_top_sensor_the_prediction(lesson):
    names = vars(lesson.after("def predict_2015")).copy()
    hidden = lesson.readings.copy()
    hidden[12:] = np.nan
    names.update(readings=hidden, T_2014=hidden[:12], T_2015=hidden[12:])
    exec(cell("def model("), names)
    exec(cell("def fit("), names)
    assert names["alpha_fit"] == pytest.approx(lesson.alpha_fit, rel=1e-9)
    hidden[12:, 0] = lesson.readings[12:, 0]
    exec(cell("def predict_2015"), names)
    assert_allclose(names["predicted"], lesson.predicted)


def test_true_means_over_calendar_months_predict_much_the_same(lesson):
    """Daily steps under a surface with the measured means, averaged month by month."""
    edges = DAY * np.cumsum([0, *2 * [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]])
    area = np.cumsum([0, *lesson.readings[:, 0] * np.diff(edges)])
    top = CubicSpline(edges, area).derivative()
    wave = lesson.harmonic(lesson.t_2014, lesson.T_2014[:, 0], YEAR)
    soil = Problem(
        12,
        conductivity=lesson.alpha_fit,
        left=Dirichlet(lambda t: top(t)),
        right=Dirichlet(wave[0]),
        initial=lambda x: lesson.damped_wave(x, 0, wave, lesson.alpha_fit, YEAR),
    )
    run = fdm.transient(soil, 240, t_end=edges[-1], dt=DAY / 2, scheme="implicit", save="all")
    integral = CubicSpline(run.times, run.history[:, [1, 3, 9, 19]]).antiderivative()
    means = (np.diff(integral(edges), axis=0) / np.diff(edges)[:, None])[12:]
    assert lesson.rms(means - lesson.predicted) < 0.1
    assert lesson.rms(means - lesson.measured) == pytest.approx(0.42, abs=0.03)


def test_the_fit_and_the_rivals(lesson):
    below = 1 - lesson.alpha_fit / np.array([lesson.alpha_fading, lesson.alpha_lag])
    assert_allclose(below, [0.06, 0.11], atol=0.005)
    assert abs(np.sum(lesson.J * lesson.residuals_2014) / np.sum(lesson.J**2)) < 1e-10
    old, shifted, regressed, ours = (lesson.measured - f for f in lesson.forecasts.values())
    assert lesson.rms(regressed) == pytest.approx(0.36, abs=0.005) and lesson.multiples.size == 12
    assert lesson.rms(regressed) < lesson.rms(ours)
    assert lesson.rms(ours) / lesson.rms(old) == pytest.approx(1 / 3, abs=0.01)
    assert lesson.rms(ours) < 0.6 * lesson.rms(shifted)
    assert list(lesson.rms(ours, 0) < lesson.rms(shifted, 0)) == [False, True, True, True]


def test_the_budget(lesson):
    *suspects, misfit = lesson.budget.values()
    assert lesson.estimate.status == "as expected"
    assert 1.4 < lesson.u_jackknife / lesson.u_textbook < 1.5
    assert lesson.numerical < misfit / 100
    assert max(suspects) < 0.1 and 0.5 < sum(suspects) / misfit < 0.6


def test_what_the_model_misses(lesson):
    deepest = lesson.all_residuals[:, -1]
    assert deepest.min() > 0
    assert_allclose(deepest.reshape(2, 12).mean(axis=1), [0.4, 0.5], atol=0.05)
    for table in (lesson.T_2014, lesson.T_2015):
        means = table.mean(axis=0)
        assert np.ptp(means) == pytest.approx(0.5, abs=0.03)
        assert (means.argmin(), means.argmax()) == (3, 4) and means[1] > means[0]


def test_the_design_winter_against_a_numerical_one(lesson):
    T = lesson.winter()
    assert abs(lesson.day_grid[lesson.winter(drop=0)[0].argmin()] - 7) <= 0.5
    spell = Problem(
        6,
        conductivity=lesson.alpha_fit,
        left=Dirichlet(lambda t: np.where(t < 14 * DAY, -10, 0)),
        right=Dirichlet(0),
        initial=0,
    )
    run = fdm.transient(spell, 300, t_end=20 * DAY, dt=HOUR, scheme="implicit", save=[15 * DAY])
    cooling = (T - lesson.winter(drop=0))[:, lesson.day_grid == 15].ravel()
    assert_allclose(run.at(lesson.x_grid.ravel(), t=15 * DAY), cooling, atol=0.06)
    design, low, high, colder, both, *_, harshest = map(lesson.frost_depth, lesson.cases.values())
    assert max(design - low, high - design) < 0.051 and 1.3 < harshest < 1.39
    assert colder - design == pytest.approx(0.1) and 0.95 < both < 0.99


@pytest.mark.parametrize(
    ("setting", "depth", "after"),
    [
        ((20, 7, 0.5e-6), 0.93, (0, 3)),
        ((5, 28, 0.5e-6), 0.62, (0, 3)),
        ((10, 14, 0.5e-6), 0.82, (1, 2)),
        ((10, 14, 0.25e-6), 0.59, (5, 6)),
        ((10, 14, 1e-6), 1.16, (0, 1)),
    ],
)
def test_the_labs_answers(lesson, setting, depth, after):
    T = lesson.winter(*setting)
    assert lesson.frost_depth(T) == pytest.approx(depth)
    assert after[0] < lesson.day_grid[T[99].argmin()] - setting[1] < after[1]


def invented(t, depths, alpha, period, second=0.0):
    """Exact readings under a wave, and under a second one of half its period."""
    T = 12.0
    for m, amplitude in [(1, 8), (2, second)]:
        Omega = 2 * np.pi * m / period
        mu = np.sqrt(1j * Omega / alpha)
        T = T + amplitude * np.exp(1j * (Omega * t[:, None] - 5.5) - mu * np.array(depths)).real
    return T


def test_the_sample_is_what_it_is_said_to_be(lesson):
    assert_allclose(lesson.my_alphas, 0.4e-6, rtol=0.03)


@pytest.mark.parametrize(
    ("period", "depths", "alpha", "rows"),
    [(DAY, [0.17, 0.03, 0.085], 0.7e-6, 90), (YEAR, [0.3, 2.1], 0.25e-6, 40)],
)
def test_a_file_of_uneven_noisy_readings_gives_its_diffusivity_and_is_left_alone(
    lesson, tmp_path, monkeypatch, period, depths, alpha, rows
):
    rng = np.random.default_rng(18)
    t = (np.arange(rows) + rng.uniform(0, 0.95, rows)) * 2.3 * period / rows
    T = invented(t, depths, alpha, period) + rng.normal(0, 0.03, (rows, len(depths)))
    lines = [";".join(["Time (h)", *(f"{100 * x:g} cm" for x in depths)])]
    lines += [";".join(f"{value:.3f}" for value in row) for row in np.column_stack([t / HOUR, T])]
    saved = "\r\n".join(lines).replace(".", ",").encode("utf-8-sig")
    (tmp_path / "mine.csv").write_bytes(saved)
    monkeypatch.chdir(tmp_path)

    source = cell("my_file = None").replace("my_file = None", "my_file = 'mine.csv'")
    names = vars(lesson.after("def analyse(")).copy()
    exec(source.replace("my_period = DAY", f"my_period = {period}"), names)
    assert_allclose(names["my_alphas"], alpha, rtol=0.03)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [saved]


def test_a_few_uneven_readings_of_a_day_that_is_no_cosine_can_mislead(lesson):
    t = HOUR * np.array([0, 1, 2, 3, 7, 11, 12, 13, 14, 18, 22, 24.0])
    depths = np.array([0.02, 0.07, 0.13])
    found = lesson.two_diffusivities(t, invented(t + HOUR, depths, 6e-7, DAY, 2), depths, DAY)
    t = HOUR * np.array([0, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24.0])
    found += lesson.two_diffusivities(t, invented(t, depths, 6e-7, DAY, 2), depths, DAY)
    assert 0.1 < abs(np.array(found) / 6e-7 - 1).max() < 0.25


PLAIN = "time (h),5 cm,10 cm\n" + "".join(f"{4 * n},{n - 1.5},{n}.25\n" for n in range(7))
DATED = "date,5 cm,10 cm\n" + "".join(
    f"2026-06-0{1 + n // 6} {4 * n % 24:02}:30,{n - 1.5},{n}.25\n" for n in range(7)
)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        DATED,
        DATED.replace(":30,", ":30:00Z,"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t"),
        PLAIN.replace("\n", ",,\r\n,,\r\n"),
        PLAIN.replace("5 cm,10 cm", '"50MM","0,1 m"').replace("-", "−"),
    ],
)
def test_a_table_is_read_as_spreadsheets_save_it(lesson, text):
    t, T, depths = lesson.read_table(text)
    assert_allclose(t, 4 * HOUR * np.arange(7))
    assert_allclose(T, np.arange(7)[:, None] + [-1.5, 0.25])
    assert_allclose(depths, [0.05, 0.1])


@pytest.mark.parametrize("blank", ["8,,2.25", "8,0.5,", ",0.5,2.25"])
def test_a_row_with_a_blank_is_left_out_aloud(lesson, capsys, blank):
    t, _, _ = lesson.read_table(PLAIN.replace("8,0.5,2.25", blank))
    assert list(t / HOUR) == [0, 4, 12, 16, 20, 24]
    assert "Left out" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("", "first cell"),
        ("My garden\n" + PLAIN, "rows above"),
        (PLAIN.encode("utf-16").decode("utf-8", "replace"), "CSV UTF-8"),
        (PLAIN.replace("5 cm", "5"), "like 5 cm"),
        (PLAIN.replace("5 cm", "0.1 m"), "all different"),
        (PLAIN.replace(".", ","), "more cells"),
        (PLAIN.replace("2.25", "n/a"), "plain numbers"),
        (PLAIN.replace("2.25", "-9999"), "missing reading"),
        (PLAIN.replace("2.25", "285.4"), "widen my_limits"),
        (PLAIN.replace("2.25", "nan"), "missing reading"),
        (PLAIN.replace("\n8,", "\n4,"), "later than"),
        (DATED.replace("2026-06-01", "01/06/2026"), "my_dates"),
        (PLAIN[:50], "six full rows"),
    ],
)
def test_a_doubtful_table_is_refused_with_a_remedy(lesson, text, remedy):
    with pytest.raises(ValueError, match=remedy):
        lesson.read_table(text)


@pytest.mark.parametrize(
    ("hours", "true_depths", "period", "remedy"),
    [
        (np.arange(20.0), [0.05, 0.1], DAY, "Measure for longer"),
        (np.arange(48.0), [0.05, 0.1], YEAR, "Measure for longer"),
        (np.r_[0:10, 20:48], [0.05, 0.1], DAY, "A gap of 11 h"),
        (np.arange(48.0), [0.05, 0.1], DAY / 2, "No clear wave at 0.05 m"),
        (np.arange(48.0), [0.05, 1.0], DAY, "No clear wave at 0.1 m"),
        (np.arange(48.0), [0.1, 0.05], DAY, "each column's depth"),
    ],
)
def test_a_record_that_cannot_give_a_diffusivity_is_refused(
    lesson, hours, true_depths, period, remedy
):
    T = invented(HOUR * hours, true_depths, 5e-7, DAY)
    with pytest.raises(ValueError, match=remedy):
        lesson.analyse(HOUR * hours, T, np.array([0.05, 0.1]), period)


def test_seconds_with_a_separator_of_thousands_are_stopped(lesson):
    rows = "".join(f'"{10_800 * n:,}",{10 + n % 8},{10 + n % 8 / 2}\n' for n in range(17))
    with pytest.raises(ValueError, match="separator of thousands"):
        lesson.analyse(*lesson.read_table("time (s),5 cm,10 cm\n" + rows), DAY)


def test_estimates_that_disagree_are_not_passed_in_silence(lesson, capsys):
    t = HOUR * np.arange(0.0, 24, 2)
    T = invented(t, [0.05, 0.1], 5e-7, DAY) * [1, 0.8]
    lesson.analyse(t, T, np.array([0.05, 0.1]), DAY)
    said = capsys.readouterr().out
    assert "Trust none" in said and "nothing was predicted" in said


def test_dates_with_the_day_first_and_kelvin_are_read_when_declared(lesson):
    rows = [f"0{1 + n // 6}/06/2026 {4 * n % 24:02}:30;28{n},5;290" for n in range(7)]
    text = "\n".join(["Date;5 cm;10 cm", *rows])
    t, T, _ = lesson.read_table(text, "%d/%m/%Y %H:%M", (200, 400))
    assert_allclose(t, 4 * HOUR * np.arange(7))
    assert_allclose(T[:, 0], 280.5 + np.arange(7))


BED = np.array([0.03, 0.1, 0.2])


def test_a_mean_that_falls_with_depth_and_a_broken_period_do_not_move_alpha(lesson, capsys):
    t = HOUR * np.arange(0, 34, 0.5)
    T = invented(t, BED, 7e-7, DAY, second=2.8) - 20 * BED
    alphas, values = lesson.analyse(t, T, BED, DAY)
    assert_allclose(alphas[:2], 7e-7, rtol=1e-3)
    assert_allclose(alphas[2], 7e-7, rtol=0.03)
    assert lesson.rms(values - T[:, 1:]) < 0.15
    said = capsys.readouterr().out
    assert "[-1.4 -3.4]" in said and "20 rows predicted" in said and "Warning" not in said


def test_a_wild_reading_and_a_drift_are_named(lesson, capsys):
    t = HOUR * np.arange(0, 72, 0.5)
    T = invented(t, BED, 7e-7, DAY)
    lesson.check_record(t, T + 0.5 * t[:, None] / DAY, BED, DAY)
    assert "0.2 m drifts by 0.5 K" in capsys.readouterr().out
    T[40, 0] = 0
    lesson.check_record(t, T, BED, DAY)
    assert "0 at 0.03 m, 20 h after the first, looks wild" in capsys.readouterr().out


def test_a_rod_that_loses_heat_gives_alpha_by_angstroms_product(lesson):
    t = np.arange(0.0, 400, 10)
    mu = np.sqrt((0.004 + 2j * np.pi / 400) / 34e-6)
    T = np.exp(2j * np.pi * t[:, None] / 400 - mu * BED).real
    fading, lag = lesson.two_diffusivities(t, T, BED, 400)
    assert fading < 30e-6 and lag > 40e-6
    assert np.sqrt(fading * lag) == pytest.approx(34e-6, rel=1e-6)
