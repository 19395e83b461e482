"""Input as students type it gives the same result as clean input; nonsense is refused."""

import functools
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

from heatlib import (
    Convection,
    Cutout,
    Dirichlet,
    Flux,
    Insulated,
    Periodic,
    Problem,
    fdm,
    fvm,
)

both = pytest.mark.parametrize("method", [fdm, fvm])
x, t, a = sp.symbols("x t a")
ROD = Problem(1.5, conductivity=0.5, left=Dirichlet(1), right=Flux(2), initial=0)
PLATE = ROD.replace(size=(1.5, 1), bottom=Insulated(), top=Dirichlet(0))
RUN = {"t_end": 0.5, "steps": 5, "scheme": "implicit"}


@both
@pytest.mark.parametrize("kind", [Fraction, sp.Rational, sp.Float, np.float32, np.array])
def test_every_kind_of_number(method, kind):
    rod = Problem(
        kind(1.5),
        conductivity=kind(0.5),
        left=Dirichlet(kind(1)),
        right=Flux(kind(2)),
        initial=kind(0),
    )
    run = method.transient(rod, kind(6), t_end=kind(0.5), steps=kind(5), scheme=kind(1))
    assert_allclose(run.history, method.transient(ROD, 6, **RUN).history, rtol=1e-13)
    assert run.at(kind(0.5), t=kind(0.5)) == run.at(0.5)


def shifts_in_place(x):
    x += 1
    return np.sin(x - 1)


@both
@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        (lambda x: math.sin(x), lambda x: np.sin(x)),
        (lambda x: sp.sin(x), lambda x: np.sin(x)),
        (lambda r: np.sin(r), lambda x: np.sin(x)),
        (shifts_in_place, lambda x: np.sin(x)),
        (sp.sin(x), lambda x: np.sin(x)),
        (sp.Lambda(x, sp.sin(x)), lambda x: np.sin(x)),
        (sp.lambdify(x, sp.sin(x)), lambda x: np.sin(x)),
        (np.vectorize(lambda x: math.sin(x)), lambda x: np.sin(x)),
        (functools.partial(lambda a, x: a * x, 2), lambda x: 2 * x),
        (functools.partial(lambda x, a: a * x, a=2), lambda x: 2 * x),
        (lambda x, a=2: a * x, lambda x: 2 * x),
        (lambda x: 1 if x < 0.7 else 2, lambda x: np.where(x < 0.7, 1, 2)),
        (sp.Piecewise((1, x < 0.7), (2, True)), lambda x: np.where(x < 0.7, 1, 2)),
        (lambda x: 3, 3),
        (lambda: 3, 3),
        (lambda y, x: x + 2 * y, lambda x, y: x + 2 * y),
        (lambda x, y: np.linalg.norm([x, y]), lambda x, y: np.hypot(x, y)),
        (lambda x, y: np.max([x, y]), lambda x, y: np.maximum(x, y)),
    ],
)
@pytest.mark.filterwarnings("ignore:The grid does not resolve")  # 0.7 is inside a cell
def test_every_way_to_write_a_function(method, typed, clean):
    runs = [
        method.transient(PLATE.replace(initial=f, source=f, top=Dirichlet(f)), (5, 3), **RUN)
        for f in (typed, clean)
    ]
    assert_allclose(runs[0].history, runs[1].history, rtol=1e-13)


@both
def test_arrays_and_lists_stand_for_functions(method):
    grid = np.meshgrid(*method.steady(PLATE, (5, 3)).coords, indexing="ij")
    arrays = PLATE.replace(source=(grid[0] * grid[1]).tolist(), top=Dirichlet(grid[0][:, 0]))
    functions = PLATE.replace(source=lambda x, y: x * y, top=Dirichlet(lambda x: x))
    assert_allclose(method.steady(arrays, (5, 3)).values, method.steady(functions, (5, 3)).values)


@pytest.mark.parametrize(
    ("method", "argument", "typed", "clean", "other"),
    [
        (fdm, "scheme", "Crank-Nicholson", 0.5, 1),
        (fdm, "scheme", " crank nicolson", 0.5, 1),
        (fvm, "scheme", "BACKWARD_EULER", 1, 0.5),
        (fdm, "closure", "Centered", "centred", "first-order"),
        (fdm, "closure", "second order", "second-order", "centred"),
        (fvm, "convection", "Power Law", "power-law", "upwind"),
        (fvm, "convection", "centered", "central", "upwind"),
        (fvm, "face_mean", "Arithmetic", "arithmetic", "harmonic"),
    ],
)
def test_option_names(method, argument, typed, clean, other):
    rod = ROD.replace(velocity=1, conductivity=lambda x: 1 + x)
    runs = [
        method.transient(rod, 6, t_end=0.01, steps=5, **{argument: v}).values
        for v in (typed, clean, other)
    ]
    assert np.array_equal(runs[0], runs[1]) and not np.array_equal(runs[0], runs[2])


def hole(**fields):
    return PLATE.replace(cutouts=[Cutout(**({"boundary": Insulated()} | fields))])


REFUSED = [
    (lambda: ROD.replace(size=0), "size=0 is not positive"),
    (lambda: ROD.replace(size="1"), "size='1' is not a number"),
    (lambda: ROD.replace(size=(1, 1, 1, 1)), "one, two or three"),
    (lambda: ROD.replace(size=math.inf), "size=inf is not finite"),
    (lambda: PLATE.replace(origin=1), "origin=1 needs 2"),
    (lambda: ROD.replace(conductivity=-2), "conductivity is -2.*positive"),
    (lambda: ROD.replace(capacity=0), "capacity is 0.*positive"),
    (lambda: ROD.replace(source=math.nan), "source=nan"),
    (lambda: ROD.replace(source=1j), "source=1j"),
    (lambda: ROD.replace(source=None), "source=None"),
    (lambda: ROD.replace(initial="sin(x)"), "initial='sin.*without quotes"),
    (lambda: ROD.replace(initial=[[1, 2], [3]]), "rectangular"),
    (lambda: ROD.replace(initial=lambda s: s), "parameter 's'"),
    (lambda: ROD.replace(source=lambda y: y), "source depends on y"),
    (lambda: ROD.replace(source=lambda x, T=100: T), "default for T"),
    (lambda: ROD.replace(left=Dirichlet(np.sin)), "does not say what it depends on"),
    (lambda: ROD.replace(conductivity=CubicSpline([0, 9], [1, 2])), "lambda T: f"),
    (lambda: ROD.replace(left=Convection(-1, 0)), "the h of left"),
    (lambda: ROD.replace(left=20), "left=20 is not a boundary condition"),
    (lambda: ROD.replace(left=Insulated), r"Write Insulated\("),
    (lambda: ROD.replace(top=Insulated()), "no top side"),
    (lambda: ROD.replace(left=Periodic()), r"right=Periodic\(\) too"),
    (lambda: ROD.replace(geometry="spherical"), "r = 0"),
    (lambda: ROD.replace(geometry="spherical", origin=-1), "negative radius"),
    (lambda: ROD.replace(geometry="spherical", origin=1, section=2), "section=2"),
    (lambda: ROD.replace(geometry="cylindric"), "Did you mean 'cylindrical'"),
    (lambda: PLATE.replace(velocity=1), "one component per axis"),
    (lambda: fdm.steady(None, 4), "not a Problem"),
    (lambda: fdm.steady(ROD), "either divisions"),
    (lambda: fdm.steady(ROD, 2.5), "divisions=2.5 must be a whole number"),
    (lambda: fdm.steady(ROD, 0), "divisions=0"),
    (lambda: fdm.steady(ROD, "10"), "divisions='10'"),
    (lambda: fdm.steady(ROD, (2, 3)), "does not fit a 1D"),
    (lambda: fdm.steady(ROD, edges=[0, 1]), "must increase from x = 0.0 to 1.5"),
    (lambda: fvm.steady(ROD, edges=[0, 1, 0.5, 1.5]), "must increase"),
    (lambda: fvm.steady(PLATE, edges=[0, 1.5]), "one array per axis"),
    (lambda: fdm.steady(ROD.replace(right=Dirichlet(0)), 1), "no unknown"),
    (lambda: fdm.steady(ROD, 1, closure="second-order"), "too coarse"),
    (lambda: fdm.steady(ROD.replace(left=Flux(1)), 2, closure="second-order"), "too coarse"),
    (lambda: fdm.steady(ROD.replace(source=np.ones(4)), 4), r"\(4,\).*\(5,\).*nodes, not cells"),
    (lambda: fvm.steady(ROD.replace(source=np.ones(5)), 4), r"\(5,\).*\(4,\).*cells, not nodes"),
    (lambda: fvm.steady(PLATE.replace(source=np.ones((3, 5))), (5, 3)), r"\(3, 5\).*\(5, 3\)"),
    (lambda: fdm.steady(PLATE.replace(top=Dirichlet([1, 2])), 4), r"top.*\(2,\).*\(5,\)"),
    (lambda: fdm.steady(ROD.replace(source=lambda x: [x, x]), 4), "one number a point"),
    (lambda: fdm.steady(ROD.replace(source=lambda x: 1 / x), 4), "source is inf at x = 0"),
    (lambda: fdm.steady(ROD.replace(source=lambda x: math.log(x)), 4), "source"),
    (lambda: fdm.steady(ROD.replace(source=lambda x: None), 4), "source"),
    (lambda: fvm.steady(ROD.replace(conductivity=lambda x: 1 - x), 3), "-0.25 at x = 1.25"),
    (lambda: fdm.steady(ROD.replace(source=a * x), 4), "symbol a"),
    (lambda: fdm.steady(ROD.replace(size=a), 4), "holds a symbol"),
    (lambda: fdm.steady(ROD.replace(source=t), 4), "depends on t"),
    (lambda: fdm.assemble(ROD.replace(conductivity=lambda T: 1), 4), "depends on T"),
    (lambda: fdm.steady(ROD, 4, stencil=9), "stencil=9 needs a 2D"),
    (lambda: fdm.steady(PLATE, 4, stencil=7), "stencil"),
    (lambda: fdm.steady(PLATE, 4, solver="thomas"), "tridiagonal"),
    (lambda: fdm.steady(PLATE, 4, solver="jacobbi"), "Did you mean 'jacobi'"),
    (lambda: fdm.steady(PLATE, 4, omega=1.5), "omega= is for"),
    (lambda: fvm.steady(ROD, 4, convection="upwnd"), "Did you mean 'upwind'"),
    (lambda: fvm.steady(ROD.replace(conservative=False), 4), "Use fdm"),
    (lambda: fdm.steady(hole(x=(0.4, 1), y=(0, 0.5)), 6), "pair of grid lines"),
    (lambda: fdm.steady(hole(x=(0.5, 1)), 6), "2 pieces"),
    (lambda: hole(x=(0.5, 1), z=(0, 1)), "has z="),
    (lambda: fdm.transient(ROD.replace(initial=None), 4, **RUN), "initial="),
    (lambda: fdm.transient(ROD, 4, t_end=1), "dt= or steps="),
    (lambda: fdm.transient(ROD, 4, t_end=1, dt=-1), "dt=-1 is not positive"),
    (lambda: fdm.transient(ROD, 4, t_end=1, dt=0.1, steps=5), "do not make"),
    (lambda: fdm.transient(ROD, 4, t_end=1, steps=5, scheme=1.5), "scheme=1.5"),
    (lambda: fdm.transient(ROD, 4, t_end=1, steps=5, scheme="implict"), "Did you mean 'implicit'"),
    (lambda: fdm.transient(ROD, 4, save=[0.1, 2], **RUN), "times from 0 to 0.5"),
    (lambda: fdm.transient(ROD, 4, save=5, **RUN), "save=5"),
    (lambda: fdm.transient(PLATE, 4, t_end=1, steps=5, scheme="adi", stencil=9), "adi"),
    (lambda: fdm.steady(ROD, 4).at(1.6), "x = 1.6 is outside"),
    (lambda: fvm.steady(hole(x=(0.5, 1), y=(0, 0.5)), 6).at(0.7, 0.2), "not in a cutout"),
    (lambda: fdm.steady(ROD, 4).at(0.5, 0.1), "time as t="),
    (lambda: fdm.steady(ROD, 4).at(math.nan), "nan"),
    (lambda: fdm.steady(ROD, 4).heat_flow("top"), "side='top'"),
    (lambda: fdm.transient(ROD, 4, **RUN).at(1, t=0.25), r"not saved.*save=\[0.25\]"),
    (lambda: fdm.steady(PLATE, 100_000), "limit of 20,000,000"),
    (lambda: fvm.steady(PLATE.replace(conductivity=lambda x: 1), 3000), "limit of 5,000,000"),
    (lambda: fdm.transient(ROD, 4, t_end=1, dt=1e-12), "steps, above the limit"),
    (lambda: fdm.transient(PLATE, 500, t_end=1, steps=10**5, save="all"), "shorter list"),
    (lambda: fdm.assemble(PLATE.replace(source=a), 100), "limited to 400"),
]


@pytest.mark.parametrize(("call", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_nonsense_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_solving_loads_no_heavy_library():
    program = (
        "import sys; from heatlib import *\n"
        "rod = Problem(1, left=Dirichlet(0), right=Flux(1), initial=0, conductivity=lambda x: 1)\n"
        "fdm.transient(rod, 9, t_end=0.1, steps=99, scheme=0), fvm.steady(rod, 9).at(1)\n"
        "print({'sympy', 'matplotlib', 'ipywidgets', 'numba', 'pyamg', 'tqdm'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
