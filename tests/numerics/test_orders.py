"""Manufactured solutions: pick T, derive its source and boundary data, and observe the order."""

import numpy as np
import pytest
import sympy as sp

from heatlib import (
    Convection,
    Cutout,
    Dirichlet,
    Flux,
    Gradient,
    Neumann,
    Periodic,
    Problem,
    Robin,
    fdm,
    fvm,
)

x, y, z, t, T = sp.symbols("x y z t T")
AXES, SIDES = [x, y, z], ["left", "right", "bottom", "top", "back", "front"]
SIZE, COARSE = (1.2, 0.7, 0.9), (6, 4, 3)
SMOOTH = {
    1: 2 + sp.sin(2 * x + 0.3),
    2: 2 + sp.sin(2 * x + 0.3) * sp.exp(y / 2) + x * y**3,
    3: 2 + sp.sin(2 * x + 0.3) * sp.exp(y / 2) * sp.cos(z + 0.4) + x * y * z**2,
}
METHODS = {
    "centred": (fdm, {}, 2),
    "second-order": (fdm, {"closure": "second-order"}, 2),
    "first-order": (fdm, {"closure": "first-order"}, 1),
    "volumes": (fvm, {}, 2),
}


def manufactured(solution, kinds, **fields):
    """The problem that `solution` solves, with one letter of `kinds` for each side's condition."""
    dim = len(kinds) // 2

    def field(name, default):
        return sp.S(fields.get(name, default)).subs(T, solution)

    k, capacity = field("conductivity", 1), field("capacity", 1)
    velocity = [sp.S(v).subs(T, solution) for v in fields.get("velocity", [0] * dim)]
    power = ["cartesian", "cylindrical", "spherical"].index(fields.get("geometry", "cartesian"))
    area = field("section", 1) * x**power
    source = capacity * solution.diff(t) - field("source_slope", 0) * solution
    for axis, v in zip(AXES, velocity):
        slope = solution.diff(axis)
        if fields.get("conservative", True):
            source += (
                capacity * (area * v * solution).diff(axis) - (area * k * slope).diff(axis)
            ) / area
        else:
            source += capacity * v * slope - k * (area * slope).diff(axis) / area

    def condition(kind, axis, outward):
        slope = outward * solution.diff(axis)
        return {
            "D": Dirichlet(solution),
            "N": Neumann(slope),
            "G": Gradient(outward * slope),
            "F": Flux(k * slope),
            "C": Convection(3, solution + k * slope / 3),
            "R": Robin(2, slope + 2 * solution),
            "S": Flux(k * slope + (solution**4 - T**4) / 20),
            "P": Periodic(),
            "-": None,
        }[kind]

    sides = {SIDES[n]: condition(c, AXES[n // 2], 2 * (n % 2) - 1) for n, c in enumerate(kinds)}
    if hole := fields.pop("hole", None):
        edges = {
            SIDES[n]: condition(c, AXES[n // 2], 1 - 2 * (n % 2)) for n, c in enumerate(hole[2])
        }
        fields["cutouts"] = [Cutout(x=hole[0], y=hole[1], **edges)]
    source = source if power == 0 else sp.cancel(sp.expand(source))
    initial = solution.subs(t, 0) if solution.has(t) else None
    return Problem(
        fields.pop("size", SIZE[:dim]), source=source, initial=initial, **sides, **fields
    )


def error(run, solution, time=0):
    exact = sp.lambdify(AXES[: run.problem.dim], solution.subs(t, time))
    return np.nanmax(abs(run.values - exact(*np.meshgrid(*run.coords, indexing="ij"))))


def steady_order(method, problem, solution, level=None, stretch=0.0, **options):
    errors, dim = [], problem.dim
    for refine in np.array([1, 2]) * (level or {1: 16, 2: 6, 3: 3}[dim]):
        even = [np.linspace(0, 1, refine * n + 1) for n in COARSE[:dim]]
        edges = [
            o + L * (s + stretch * s * (1 - s))
            for s, L, o in zip(even, problem.size, problem.origin)
        ]
        errors.append(error(method.steady(problem, edges=edges, **options), solution))
    return np.log2(errors[0] / errors[1])


@pytest.mark.parametrize("kinds", ["DN", "FC", "RG", "DNFC", "GRCD", "CFDGNR"])
@pytest.mark.parametrize("stretch", [0, 0.5])
@pytest.mark.parametrize("varying", [False, True])
@pytest.mark.parametrize("name", METHODS)
def test_every_closure_and_condition(name, varying, stretch, kinds):
    method, options, order = METHODS[name]
    dim = len(kinds) // 2
    k = 1 + sum(AXES[:dim]) ** 2 / 2 if varying else 1.7
    problem = manufactured(SMOOTH[dim], kinds, conductivity=k, source_slope=-0.5)
    observed = steady_order(method, problem, SMOOTH[dim], stretch=stretch, **options)
    assert observed == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize(
    ("kinds", "closure", "order"),
    [
        ("DDDD", "centred", 4),
        ("DNFC", "centred", 2),
        ("GRDD", "centred", 2),
        ("DNFC", "second-order", 2),
        ("DNFC", "first-order", 1),
    ],
)
def test_nine_points_with_a_source(kinds, closure, order):
    problem = manufactured(SMOOTH[2], kinds, conductivity=1.7, source_slope=-1 - x)
    level = 2 if order == 4 else 6
    observed = steady_order(fdm, problem, SMOOTH[2], level, stencil=9, closure=closure)
    assert observed == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize(("size", "order"), [((1.2, 0.8), 6), ((1.2, 0.4), 4)])
def test_nine_points_on_laplace(size, order):
    harmonic = sp.sin(3 * x) * sp.exp(3 * y)
    problem = manufactured(harmonic, "DDDD", size=size)
    assert steady_order(fdm, problem, harmonic, 2, stencil=9) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("closure", ["centred", "second-order"])
@pytest.mark.parametrize("stencil", [5, 9])
@pytest.mark.parametrize("hole", [None, ((0.4, 0.8), (0.175, 0.35), "NGFD")])
def test_second_order_closures_reproduce_a_quadratic(stencil, closure, hole):
    quadratic = 1 + x * y + x**2 - 2 * y**2 + 3 * y
    problem = manufactured(quadratic, "NRFC", **({"hole": hole} if hole else {}))
    found = error(fdm.steady(problem, (12, 16), stencil=stencil, closure=closure), quadratic)
    assert found < (1e-2 if hole else 1e-11)  # the inner corners of a hole are not exact


@pytest.mark.parametrize(
    "hole", [((0.4, 0.8), (0.175, 0.525), "DNFC"), ((0.6, 1.2), (0.35, 0.7), "F-G-")]
)
@pytest.mark.parametrize("name", [*METHODS, "nine"])
def test_holes_and_l_shapes(name, hole):
    method, options, order = METHODS.get(name, (fdm, {"stencil": 9}, 2))
    problem = manufactured(SMOOTH[2], "DNCD", hole=hole)
    assert steady_order(method, problem, SMOOTH[2], 8, **options) == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    ("solution", "kinds", "fields"),
    [
        (SMOOTH[1], "FC", {"section": 1 + x**2}),
        (SMOOTH[2], "FCDN", {"section": 1 + x * y}),
        (SMOOTH[1], "NC", {"geometry": "spherical", "origin": 0.5}),
        (SMOOTH[2], "FCDN", {"geometry": "cylindrical", "origin": (0.5, 0)}),
        (1 + x**2 + x**4, "-C", {"geometry": "spherical"}),
        (1 + x**2 * y + x**4 + y**3, "-CDF", {"geometry": "cylindrical"}),
        (sp.sin(2 * sp.pi * x / 1.2 + 1) * sp.exp(y) + y**3, "PPNC", {"velocity": (1, 0)}),
        (SMOOTH[1], "FC", {"conductivity": 1 + T**2}),
        (SMOOTH[2], "DSNC", {"conductivity": 1 + T * (1 + x)}),
        (SMOOTH[1], "DN", {"velocity": (T / 2,), "conductivity": 2}),
        (SMOOTH[2], "DNCF", {"velocity": (1 + y, -x), "capacity": 1 + x}),
    ],
)
def test_geometry_flow_and_nonlinear_data(name, solution, kinds, fields):
    method, options, order = METHODS[name]
    problem = manufactured(solution, kinds, **fields)
    assert steady_order(method, problem, solution, **options) == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize("kinds", ["DN", "CD"])
def test_the_non_conservative_equation_3_33(kinds):
    fields = {"conductivity": 1 + T, "velocity": (T,), "conservative": False}
    problem = manufactured(SMOOTH[1], kinds, **fields)
    assert steady_order(fdm, problem, SMOOTH[1]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("kinds", ["DC", "DCFD", "DCFDCN"])
@pytest.mark.parametrize(
    ("convection", "order"),
    [("central", 2), ("upwind", 1), ("hybrid", 2), ("exponential", 2), ("power-law", 2)],
)
def test_convection_schemes(convection, order, kinds, sign):
    dim = len(kinds) // 2
    problem = manufactured(SMOOTH[dim], kinds, velocity=[2 * sign, -sign, 1.5 * sign][:dim])
    observed = steady_order(fvm, problem, SMOOTH[dim], convection=convection)
    assert observed == pytest.approx(order, abs=0.25)


def transient_order(method, problem, solution, level, steps, **options):
    errors = []
    for refine in 1, 2:
        divisions = [refine * level * n for n in COARSE[: problem.dim]]
        run = method.transient(problem, divisions, t_end=0.5, steps=steps * refine, **options)
        errors.append(error(run, solution, 0.5))
    return np.log2(errors[0] / errors[1])


@pytest.mark.parametrize("kinds", ["DF", "DDDD", "DNCD", "DDDDDD", "DFCDND"])
@pytest.mark.parametrize(("scheme", "order"), [("implicit", 1), (0.75, 1), ("cn", 2), ("adi", 2)])
def test_time_schemes_with_boundary_values_that_vary(scheme, order, kinds):
    """Differences are exact on a quadratic, so all of the error is that of the time scheme."""
    dim = len(kinds) // 2
    space = sp.prod(1 + axis + axis**2 for axis in AXES[:dim])
    solution = space * sp.exp(2 * t)
    problem = manufactured(solution, kinds, conductivity=0.8, capacity=1.5)
    observed = transient_order(fdm, problem, solution, 3, 20, scheme=scheme)
    assert observed == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize("method", [fdm, fvm])
@pytest.mark.parametrize(
    ("kinds", "fields", "options", "order"),
    [
        ("DC", {"conductivity": 1 + x * t, "capacity": 2 + x + t}, {}, 2),
        ("DNCF", {"conductivity": 1 + x * y + t, "capacity": 2 + x}, {"scheme": "adi"}, 2),
        ("DFCNNC", {"conductivity": 1 + x * z}, {"scheme": "adi"}, 2),
        ("DS", {"conductivity": 1 + T, "capacity": 1 + T}, {}, 2),
        ("DC", {"conductivity": 1 + T, "capacity": 1 + T}, {"nonlinear": "picard"}, 2),
        ("DC", {"conductivity": 1 + T**2}, {"nonlinear": "lagged"}, 1),
    ],
)
def test_coefficients_that_vary_in_time_or_with_temperature(method, kinds, fields, options, order):
    dim = len(kinds) // 2
    solution = SMOOTH[dim] * sp.exp(t)
    problem = manufactured(solution, kinds, **fields)
    observed = transient_order(method, problem, solution, 8 if dim == 1 else 3, 20, **options)
    assert observed == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize("method", [fdm, fvm])
def test_adi_in_a_block_whose_held_faces_meet(method):
    """Along such an edge the largest error of fvm nears order 2 only slowly, whatever the time
    scheme. So this measures ADI's own error, against Crank–Nicolson, in the mean square."""
    problem, gaps = manufactured(SMOOTH[3] * sp.exp(t), "DFCDND", conductivity=1 + x * z), []
    for n in 4, 8:
        run = {"divisions": [n * c for c in COARSE], "t_end": 0.1, "steps": 2 * n}
        adi, whole = (method.transient(problem, scheme=s, **run).values for s in ("adi", "cn"))
        gaps.append(np.sqrt(np.mean((adi - whole) ** 2)))
    assert np.log2(gaps[0] / gaps[1]) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(("method", "options"), [(fdm, {}), (fvm, {}), (fdm, {"stencil": 9})])
def test_the_explicit_scheme_at_fixed_lambda(method, options):
    solution = SMOOTH[2] * sp.exp(t)
    problem = manufactured(solution, "DNCD", conductivity=0.1 + (0 if options else T / 50))
    runs = [
        method.transient(problem, (6 * n, 4 * n), t_end=0.2, steps=8 * n**2, scheme=0, **options)
        for n in (3, 6)
    ]
    coarse, fine = (error(run, solution, 0.2) for run in runs)
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("method", [fdm, fvm])
def test_heat_flows_and_interpolation_are_of_second_order(method):
    k, solution = 1 + x * y, SMOOTH[2]
    problem, points = manufactured(solution, "DNDC", conductivity=k), np.mgrid[0:1.2:42j, 0:0.7:38j]
    through_left = float(sp.Integral((-k * solution.diff(x)).subs(x, 0), (y, 0, 0.7)))
    runs = [method.steady(problem, (6 * n, 4 * n)) for n in (4, 16)]
    flows = [abs(run.heat_flow("left") - through_left) for run in runs]
    values = [abs(run.at(*points) - sp.lambdify((x, y), solution)(*points)).max() for run in runs]
    assert flows[0] / flows[1] > 4**1.7 and values[0] / values[1] > 4**1.7
