"""Every case of every brief, solved on a modest grid beside a hand estimate.

The cases are read from the page. Each is solved with the kindest data, the best and the harshest,
and its verdict is "yes" if even the harshest pass, "no" if even the kindest fail, and else "?".
"""

import re
from dataclasses import replace
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import i0, i1, k0, k1

from heatlib import Convection, Cutout, Flux, Insulated, Problem, Radiation, fvm

PROJECT = Path(__file__).resolve().parents[3] / "notebooks" / "project"
SIGMA = 5.670374419e-8
MIRROR = Insulated()


def text(name):
    cells = nbformat.read(PROJECT / f"{name}.ipynb", as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def cases(brief):
    """The numbers in each row of a brief's table of cases."""
    section = text("briefs").split(f"## Brief {brief}")[1].split("\n## ")[0]
    rows = re.findall(r"^\| ([A-Z]) \|(.*)", section, re.MULTILINE)
    return {case: [float(n) for n in re.findall(r"[\d.]+", row)] for case, row in rows}


def verdict(passes):
    return "yes" if all(passes) else "?" if any(passes) else "no"


def test_the_rubric_adds_up_and_has_the_sections_of_both_reports():
    rows = re.findall(r"^\| ([A-Z][\w ]+) \| (\d+) \|", text("briefs").split("## The rub")[1], re.M)
    assert sum(int(marks) for _, marks in rows) == 100
    for name in ("report", "worked_report"):
        assert re.findall(r"^## \d · (.+)", text(name), re.M) == [section for section, _ in rows]


def test_every_case_on_the_page_is_solved_here():
    assert [list(cases(brief)) for brief in (1, 2, 3)] == [list(CHIP), list(BAR), list(FLOOR)]


# Brief 1. The copper's share, k of the epoxy, h, the emissivity, and the package's K/W.
BOARDS = [(0.9, 0.35, 7, 0.95, 3), (0.8, 0.3, 5.5, 0.9, 3.5), (0.7, 0.25, 4, 0.85, 4)]
# The verdicts on 35 µm and on 70 µm.
CHIP = {"A": ("?", "yes"), "B": ("yes", "yes"), "C": ("no", "?"), "D": ("?", "yes")}


def silicon(side, pad, power, copper, share, k_epoxy, h, emissivity, package):
    """A quarter of the board, as a fin that loses heat from both faces."""

    def source(x, y, T):
        loss = h * (T - 40) + emissivity * SIGMA * ((T + 273.15) ** 4 - 313.15**4)
        return (power / pad**2 * ((x < pad / 2) & (y < pad / 2)) - 2 * loss) / 1.6e-3

    board = Problem(
        size=(side / 2, side / 2),
        conductivity=k_epoxy + 2 * copper * 390 * share / 1.6e-3,
        source=source,
        initial=60,
        **dict.fromkeys(["left", "right", "bottom", "top"], MIRROR),
    )
    edges = np.r_[np.linspace(0, pad / 2, 5), np.geomspace(pad / 2, side / 2, 13)[1:]]
    return fvm.steady(board, edges=(edges, edges)).values[:4, :4].mean() + package * power


def silicon_by_hand(side, pad, power, copper, share, k_epoxy, h, emissivity, package):
    """A round fin of the same area, outside a round pad, with radiation as a film at 55 °C."""
    sheet = k_epoxy * 1.6e-3 + 2 * copper * 390 * share
    film = 2 * (h + 4 * emissivity * SIGMA * 328**3)
    a, b = np.sqrt(film / sheet / np.pi) * np.array([pad, side])
    shape = (i1(b) * k1(a) - k1(b) * i1(a)) / (i1(b) * k0(a) + k1(b) * i0(a))
    fin = 2 * np.pi * sheet * a * shape + film * pad**2
    return 40 + power * (1 / fin + 1 / (8 * np.pi * sheet) + package)


@pytest.mark.parametrize("case", CHIP)
def test_the_chip(case):
    side, pad, power = cases(1)[case]
    for copper, expected in zip((35e-6, 70e-6), CHIP[case]):
        design = (side / 1000, pad / 1000, power, copper)
        found = [silicon(*design, *board) for board in BOARDS]
        assert found[1] - 40 == pytest.approx(silicon_by_hand(*design, *BOARDS[1]) - 40, rel=0.05)
        assert verdict([T < 105 for T in found]) == expected
        assert abs(found[1] - 105) < 30  # near enough to the limit to need a model


def test_the_brief_says_which_temperature_of_the_pad_counts():
    """The pad's centre is some 5 K above its mean, which would change cases B and D."""
    assert "to the mean temperature of that copper" in text("briefs")


# Brief 2. h, the emissivity, the gas, the start, the factors on k and on c, and the delay.
QUENCHES = [
    (590, 0.5, 40, 1040, 1.05, 0.95, 0),
    (520, 0.35, 55, 1050, 1, 1, 3),
    (450, 0.2, 70, 1060, 0.95, 1.05, 6),
]
BAR = {"A": "?", "B": "yes", "C": "no", "D": "?"}


def surface(R, L, time, h, emissivity, gas, start, k_factor, c_factor, delay, frozen=True, ends=1):
    """The hottest of the surface when the gas stops, and at any time after, in a tight sling."""
    skin = Radiation(emissivity, gas, unit="C", h=h)
    properties = {
        "conductivity": lambda T: k_factor * (14.6 + 0.0127 * T),
        "capacity": lambda T: c_factor * 7900 * (480 + 0.16 * T),
    }
    if frozen:  # at 450 °C, which is far quicker
        skin = Convection(h + emissivity * 45, gas)
        properties = {name: law(450) for name, law in properties.items()}
    side = replace(skin, h=skin.h * (1 - (ends - 1) * R / (2 * L)))
    walls = {"bottom": MIRROR, "right": side, "top": replace(skin, h=skin.h * ends)}
    bar = Problem((R, L), geometry="cylindrical", initial=start, **walls, **properties)
    quench = fvm.transient(bar, (6, 8), t_end=time - delay, steps=50)
    sling = bar.replace(initial=quench.values, right=MIRROR, top=MIRROR)
    rest = fvm.transient(sling, (6, 8), t_end=300, steps=20, scheme="implicit", save="all")
    middles = ([R, 0], [0, L])  # of the side and of the end
    return quench.at(*middles).max(), max(rest.at(*middles, t=t).max() for t in rest.times[1:])


def mean_by_hand(R, L, time):
    """One lump behind the film and the resistance of a parabola."""
    k, rho_c, h = 20, 7900 * 550, 535
    rate = (2 / R / (1 / h + R / (4 * k)) + 1 / L / (1 / h + L / (3 * k))) / rho_c
    return 55 + 995 * np.exp(-rate * (time - 3))


def bar_case(case):
    diameter, length, time = cases(2)[case]
    return diameter / 2000, length / 2000, time


@pytest.mark.parametrize("case", BAR)
def test_the_bar(case):
    R, L, time = bar_case(case)
    at_stop, later = np.transpose([surface(R, L, time, *quench) for quench in QUENCHES])
    assert later[1] - 55 == pytest.approx(mean_by_hand(R, L, time) - 55, rel=0.25)
    assert verdict(later < 200) == BAR[case]
    assert later[1] > at_stop[1] + 10  # the operator is misled
    safe = brentq(lambda time: surface(R, L, time, *QUENCHES[2])[1] - 200, 300, 650, xtol=5)
    assert 0.8 < safe / time < 2


def test_freezing_the_bars_properties_is_fair():
    run = (*bar_case("A"), *QUENCHES[1])
    assert surface(*run)[1] == pytest.approx(surface(*run, frozen=False)[1], abs=8)


def test_the_bar_that_passes_still_does_with_the_worked_reports_uneven_film():
    assert surface(*bar_case("B"), *QUENCHES[2], frozen=False, ends=1.5)[1] < 190


# Brief 3. The widest spacing that is safe, and the verdict on the next.
SPACINGS = [0.1, 0.15, 0.2, 0.3]
FLOOR = {"A": (0.15, "?"), "B": (0.1, "?"), "C": (0.2, "?"), "D": (0.15, "?")}
PIPE = np.log(16 / 12) / (2 * np.pi * 0.38) + 1 / (1500 * np.pi * 0.012)  # m K/W, with its film


def floor(spacing, water, covering, k, h):
    """The mean flux into the room, and the largest. The pipe is a square that conducts alike."""
    a = 0.016 / 1.18 / 2
    low, high = 0.02 - a, 0.02 + a
    strip = Problem(
        size=(spacing / 2, 0.065),
        conductivity=k,
        left=MIRROR,
        right=MIRROR,
        bottom=Convection(0.035 / 0.08, 12),
        top=Convection(1 / (covering + 1 / h), 20),
        cutouts=[Cutout(x=(0, a), y=(low, high), boundary=Convection(1 / (PIPE * 8 * a), water))],
    )
    x = np.r_[np.linspace(0, a, 4), np.geomspace(a, spacing / 2, 13)[1:]]
    y = np.interp(np.arange(21), [0, 4, 10, 20], [0, low, high, 0.065])
    run = fvm.steady(strip, edges=(x, y))
    return -run.heat_flow("top") / (spacing / 2), (run.at(0, 0.065) - 20) / (covering + 1 / h)


def floor_by_hand(spacing, water, covering, k, h):
    """A row of round line sources and their images in the foam, then layers in series."""
    images = 1 - np.exp(-4 * np.pi * 0.02 / spacing)
    to_plane = spacing * (PIPE + np.log(spacing / (np.pi * 0.016 * images)) / (2 * np.pi * k))
    up, down = 0.045 / k + covering + 1 / h, 0.08 / 0.035
    plane = (water / to_plane + 20 / up + 12 / down) / (1 / to_plane + 1 / up + 1 / down)
    return (plane - 20) / up


@pytest.mark.parametrize("case", FLOOR)
def test_the_floor(case):
    water, thin, thick, needed = cases(3)[case]
    floors = [(thin, 1.6, 11.5), ((thin + thick) / 2, 1.3, 10.5), (thick, 1.0, 9.5)]
    safe, on_the_next = FLOOR[case]
    mean, largest = floor(safe, water, *floors[2])
    assert mean == pytest.approx(floor_by_hand(safe, water, *floors[2]), rel=0.03)
    assert mean > needed
    for covering in (thin, thick):  # with the water turned down to the need, and at its inlet
        mean, largest = floor(safe, water, covering, 1.0, 9.5)
        assert 20 + largest * (needed / mean + 3 / (water - 20)) / 9.5 < 29
    downwards = (water - 12) * 0.035 / 0.08  # at most
    assert 3 < needed * 5 * 4 / (2 * 2 / 60 * 4180) < 6 - downwards * 5 * 4 / (2 * 2 / 60 * 4180)
    wider = SPACINGS[SPACINGS.index(safe) + 1]
    assert verdict([floor(wider, water, *data)[0] > needed for data in floors]) == on_the_next


def test_the_floor_with_a_cosine_for_its_pipe_has_an_exact_solution():
    m, depth, k, U = np.pi / 0.075, 0.065, 1.3, 9
    walls = {"left": MIRROR, "right": MIRROR, "top": Convection(U, 20)}
    strip = Problem((0.075, depth), conductivity=k, bottom=Flux(lambda x: np.cos(m * x)), **walls)
    rise = 1 / (k * m * np.sinh(m * depth) + U * np.cosh(m * depth)) * np.cos(m * 0.025)
    errors = [fvm.steady(strip, N).at(0.025, depth) - 20 - rise for N in (12, 24)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.2)
