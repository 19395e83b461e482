"""How often the bar of `grid_convergence` covers the true error, on problems with exact answers.

Each quantity is computed by both methods, on every ladder of grids below. To print the table that
docs/error-bars.md quotes:   make test ARGS="-n0 -s -k test_the_table_of_coverage"
"""

import warnings
from collections import namedtuple
from functools import cache, partial
from itertools import product
from operator import methodcaller

import numpy as np
import pytest

from heatlib import (
    Convection,
    Cutout,
    Dirichlet,
    Flux,
    HeatlibWarning,
    Insulated,
    Problem,
    exact,
    fdm,
    fvm,
    grid_convergence,
)

COLD, HOT, SHUT = Dirichlet(0), Dirichlet(100), Insulated()
LADDERS = [(4, 8, 16), (8, 16, 32), (16, 32, 64), (8, 12, 16), (12, 20, 48), (4, 12, 36)]
LADDERS += [(16, 24, 36), (8, 16, 32, 64)]
ON_ROD = [(0.25,), (0.5,), (0.75,)]  # on a grid line of every grid
OFF_ROD = [(0.13,), (0.41,), (0.93,)]
ON_PLATE = [(0.5, 0.5), (0.25, 0.75), (0.5, 0.25)]
OFF_PLATE = [(0.31, 0.44), (0.07, 0.9), (0.46, 0.48)]
Trial = namedtuple("Trial", "bar error aligned")


def runs(problem, t=None, convection="central", **options):
    """For each method, a function that solves the problem on N divisions. Only `fvm` upwinds."""

    def run(method, N):
        chosen = options | ({"convection": convection} if method is fvm else {})
        if t is None:
            return method.steady(problem, N, **chosen)
        return method.transient(problem, N, t_end=t, steps=2 * N, **chosen)

    methods = [fdm, fvm] if convection == "central" else [fvm]
    return [cache(partial(run, method)) for method in methods]


def case(problem, T, flows=None, order=2, **options):
    """The trials of six temperatures and any heat flows."""
    on, off = (ON_PLATE, OFF_PLATE) if problem.dim == 2 else (ON_ROD, OFF_ROD)
    asked = [(methodcaller("at", *point), float(T(*point)), point in on) for point in on + off]
    asked += [(methodcaller("heat_flow", side), Q, True) for side, Q in (flows or {}).items()]
    found = []
    for run, (read, truth, aligned) in product(runs(problem, **options), asked):
        results = {N: read(run(N)) for N in set().union(*LADDERS)}
        for ladder in LADDERS:
            estimate = grid_convergence(results.get, ladder, expected_order=order)
            # The bar must hold both the extrapolated value and the finest run.
            error = max(abs(estimate.value - truth), abs(estimate.values[-1] - truth))
            found.append(Trial(estimate.uncertainty, error, aligned))
    return found


def by_series(problem, sides=(), t=None, **options):
    truth = exact.solve(problem)
    flows = {side: truth.heat_flow(side, t) for side in sides}
    return case(problem, partial(truth.at, t=t), flows, t=t, **options)


def held_at(T, **more):
    """A square, with T on all its sides."""
    walls = dict.fromkeys(["left", "right", "bottom", "top"], Dirichlet(T))
    return Problem(size=(1, 1), **walls | more)


def smooth():
    for m in (1, 3):
        fin = Problem(size=1, left=HOT, right=Convection(2, 0), source_slope=-(m**2))
        yield by_series(fin, ["left"])
    for geometry in ("cylindrical", "spherical"):
        shell = Problem(size=1, origin=0.1, geometry=geometry, left=HOT, right=Convection(5, 0))
        yield by_series(shell, ["left"])
    for geometry in ("cartesian", "cylindrical", "spherical"):
        left = Flux(50) if geometry == "cartesian" else None
        body = Problem(size=1, geometry=geometry, left=left, right=Convection(3, 0), initial=100)
        yield by_series(body, ["right"], t=0.2)
        yield by_series(body, ["right"], t=0.2, order=1, scheme="implicit")
    varying = Problem(size=1, conductivity=lambda T: 1 + T / 50, left=COLD, right=HOT)
    yield case(varying, lambda x: 50 * (np.sqrt(1 + 8 * x) - 1), flows={"right": 200})
    for T in (
        lambda x, y: np.sin(np.pi * x) * np.sinh(np.pi * y),
        lambda x, y: np.exp(2 * x) * np.cos(2 * y),
    ):
        yield case(held_at(T), T)
    film = Convection(4, 0)
    cooled = Problem(size=(1, 1), left=SHUT, bottom=SHUT, right=film, top=film, initial=100)
    yield by_series(cooled.replace(source=100), ["top"])
    yield by_series(cooled, ["top"], t=0.1)
    yield by_series(cooled.replace(geometry="cylindrical", left=None), ["top"], t=0.1)


def wedge(power):
    """rᵖ sin pθ about the middle of the square, with θ from the upward vertical, anticlockwise."""

    def T(x, y):
        angle = (np.arctan2(y - 0.5, x - 0.5) - np.pi / 4) % (2 * np.pi) - np.pi / 4
        return 100 * np.hypot(x - 0.5, y - 0.5) ** power * np.sin(power * angle)

    return T


def corners():
    yield by_series(held_at(0, top=HOT), ["bottom"])  # a jump of temperature
    yield by_series(held_at(0, source=100), ["top"])
    yield by_series(held_at(0, left=HOT, top=Convection(10, 0)), ["top"])
    yield by_series(held_at(0, top=Flux(100)), ["bottom"])
    for power, edge in [(2 / 3, COLD), (1 / 3, SHUT)]:  # the inner corner of an L
        notch = Cutout(x=(0.5, 1), y=(0.5, 1), left=COLD, bottom=edge)
        yield case(held_at(wedge(power), cutouts=notch), wedge(power))

    def root(x, y):  # a side that changes from insulated to held
        return 100 * np.sqrt(x - 0.5 + 1j * y).real

    split = held_at(root, bottom={(0, 0.5): COLD, (0.5, 1): SHUT})
    yield case(split, root)


def layers():
    for Pe in (10, 30, 100):  # a boundary layer at the outlet
        stream = Problem(size=1, velocity=Pe, left=COLD, right=HOT)
        yield by_series(stream)
        yield by_series(stream, convection="upwind", order=1)
    for m in (10, 30):  # a long fin
        yield by_series(Problem(size=1, left=HOT, right=SHUT, source_slope=-(m**2)), ["left"])
    for t in (0.003, 0.02):  # the skin of a quench
        yield by_series(Problem(size=1, left=COLD, right=COLD, initial=100), ["left"], t=t)
    for joint in (0.5, 0.37):  # two materials, which meet on the grid lines or between them
        yield two_layers(joint)


def two_layers(joint):
    """k is 1 and then 20, with a source of 100 throughout and both ends cold."""

    def k(x):
        return np.where(x < joint, 1, 20)

    def from_left(x, power):  # ∫ x^(power − 1)/k
        return (min(x, joint) ** power + (max(x, joint) ** power - joint**power) / 20) / power

    q = 100 * from_left(1, 2) / from_left(1, 1)  # what leaves on the left
    wall = Problem(size=1, conductivity=k, source=100, left=COLD, right=COLD)
    return case(wall, lambda x: q * from_left(x, 1) - 100 * from_left(x, 2), flows={"left": -q})


@pytest.fixture(scope="module")
def survey():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HeatlibWarning)  # Even the runs that warn are counted.
        problems = {family.__name__: list(family()) for family in (smooth, corners, layers)}
    groups = {f"{name}, {len(found)} problems": sum(found, []) for name, found in problems.items()}
    everything = sum(groups.values(), [])
    return groups | {
        "on grid lines, and heat flows": [trial for trial in everything if trial.aligned],
        "between grid lines": [trial for trial in everything if not trial.aligned],
        "all": everything,
    }


def summary(trials):
    """The share that get a bar; the share of those bars that hold; and their usual width."""
    barred = [trial for trial in trials if np.isfinite(trial.bar)]
    covered = np.mean([trial.error <= trial.bar for trial in barred])
    width = np.median([trial.bar / trial.error for trial in barred if trial.error])
    return len(barred) / len(trials), covered, width


def test_the_table_of_coverage(survey):
    for name, trials in survey.items():
        barred, covered, width = summary(trials)
        print(f"\n| {name} | {len(trials)} | {barred:.0%} | {covered:.1%} | {width:.1f} |", end="")
        assert covered >= 0.95, name
        assert barred >= 0.75 and width < 6, name  # Refusing, or a huge bar, would always cover.
    assert summary(survey["all"])[1] >= 0.975
    assert summary(survey["on grid lines, and heat flows"])[1] >= 0.99
