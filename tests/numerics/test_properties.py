"""What must hold for any problem, tried on seeded random ones."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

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
from heatlib._solve import constant, factor, jacobian, modes

pytestmark = pytest.mark.filterwarnings("ignore::heatlib.RingingWarning")
both = pytest.mark.parametrize("method", [fdm, fvm])
SIDES = ["left", "right", "bottom", "top", "back", "front"]
CLOSURES = ["centred", "first-order", "second-order"]
BOUNDED = ["upwind", "hybrid", "exponential", "power-law"]


def seeded(examples=25):
    quick = settings(max_examples=examples, derandomize=True, database=None, deadline=None)
    return lambda test: quick(given(seed=st.integers(0, 2**32))(test))


class Case:
    """A random problem, which can be restated in other units or in a mirror."""

    def __init__(self, seed, dims=(1, 2, 3), kinds="DFCIP", uniform=False, flow=False, source=True):
        self.rng = rng = np.random.default_rng(seed)
        self.dim = dim = int(rng.choice(dims))
        self.size, self.divisions = rng.integers(2, 9, dim) / 4, rng.integers(3, 7, dim)
        self.kinds = list(rng.choice(list(kinds), 2 * dim))
        self.kinds[0] = rng.choice(["D", "C"])
        for n in range(0, 2 * dim, 2):
            if "P" in self.kinds[n : n + 2]:
                self.kinds[n : n + 2] = ["P", "P"] if n else [self.kinds[0], "I"]
        self.data = rng.integers(1, 20, (2 * dim + 1, 2)) / 2
        self.velocity = rng.integers(-9, 10, dim) / 2 * flow
        self.uniform, self.source = uniform, source

    def problem(self, metre=1.0, second=1.0, kelvin=1.0, joule=1.0, mirror=False, **fields):
        watt, length = joule / second, self.size[0] * metre

        def varying(scale):
            if self.uniform:
                return scale
            return lambda x: scale * (1 + ((length - x if mirror else x) / length) ** 2)

        walls = [
            {
                "D": Dirichlet(value * kelvin),
                "F": Flux(value * watt / metre**2),
                "C": Convection(h * watt / metre**2 / kelvin, value * kelvin),
                "I": Insulated(),
                "P": Periodic(),
            }[kind]
            for kind, (value, h) in zip(self.kinds, self.data)
        ]
        velocity = self.velocity * metre / second
        if mirror:
            walls[:2], velocity[0] = walls[1::-1], -velocity[0]
        k, capacity = self.data[-1]
        stated = {
            "conductivity": varying(k * watt / metre / kelvin),
            "capacity": capacity * joule / metre**3 / kelvin,
            "source": varying(3 * self.source * watt / metre**3),
            "source_slope": -self.source * watt / metre**3 / kelvin,
            "velocity": tuple(velocity),
            "initial": varying(2 * kelvin),
        }
        return Problem(self.size * metre, **dict(zip(SIDES, walls)), **(stated | fields))

    def edges(self):
        steps = [np.append(0, self.rng.uniform(1, 2, n)).cumsum() for n in self.divisions]
        return [length * s / s[-1] for length, s in zip(self.size, steps)]

    def options(self, method):
        return {"closure": str(self.rng.choice(CLOSURES))} if method is fdm else {}


def closes(balance):
    gross = sum(map(abs, [*balance.sides.values(), balance.source, balance.stored]))
    return abs(balance.imbalance) <= 1e-10 * gross


@both
@pytest.mark.filterwarnings("ignore::heatlib.PecletWarning")
@pytest.mark.filterwarnings("ignore:.*leaves standing")
@seeded()
def test_energy_is_conserved(method, seed):
    case = Case(seed, flow=method is fvm or seed % 2)
    changing = [{}, {"source": lambda t, x: t * x}, {"conductivity": lambda T: 1 + T**2 / 99}]
    problem, edges = case.problem(**changing[seed % 3]), case.edges()
    if seed % 3 != 1:
        assert closes(method.steady(problem, edges=edges).balance())
    scheme = case.rng.choice(["implicit", "crank-nicolson", "adi" if seed % 3 == 0 else "cn"])
    run = method.transient(problem, edges=edges, t_end=0.2, steps=4, scheme=str(scheme))
    assert closes(run.balance())


@both
def test_stored_heat_and_flows_are_those_of_the_temperatures(method):
    slab = Problem(2, capacity=3, section=5, left=Flux(7), right=Convection(4, 1), initial=0)
    run = method.transient(slab, 8, t_end=1, steps=50, scheme="explicit", save="all")
    mean = run.values.mean() if method is fvm else np.trapezoid(run.values) / 8
    lost = [4 * 5 * (run.at(2, t=t) - 1) for t in run.times]
    assert run.balance().stored == pytest.approx(mean * 2 * 3 * 5)
    assert run.balance().sides == pytest.approx({"left": 35, "right": -sum(lost[:-1]) / 50})
    assert run.heat_flow("right", t=0.5) == pytest.approx(-lost[25])


@seeded()
def test_the_maximum_principle(seed):
    case = Case(seed, kinds="DCIP", flow=True, source=False)
    case.velocity *= 10
    case.velocity[0] = abs(case.velocity[0])  # in through the side that is held
    problem, edges, convection = case.problem(), case.edges(), BOUNDED[seed % 4]
    given = [2, 4, *(value for kind, (value, _) in zip(case.kinds, case.data) if kind in "DC")]
    limit = fvm.assemble(problem, edges=edges, convection=convection).explicit_limit
    for scheme, dt in ("explicit", limit), ("implicit", 100 * limit):
        run = fvm.transient(
            problem, edges=edges, dt=dt, steps=10, scheme=scheme, convection=convection
        )
        assert min(given) - 1e-9 <= run.history.min() and run.history.max() <= max(given) + 1e-9


@both
@pytest.mark.filterwarnings("ignore::heatlib.PecletWarning")
@seeded()
def test_a_mirror_and_a_change_of_units_change_nothing(method, seed):
    case = Case(seed, flow=seed % 2, uniform=seed % 3 == 0)
    options = case.options(method)

    def solve(second=1.0, **others):
        problem = case.problem(second=second, **others)
        run = method.transient(problem, case.divisions, t_end=0.1 * second, steps=3, **options)
        return np.array([method.steady(problem, case.divisions, **options).values, run.values])

    plain = solve()
    assert_allclose(solve(mirror=True)[:, ::-1], plain, rtol=1e-8)
    assert_allclose(solve(100.0, metre=1e-6, kelvin=1e-12, joule=1e-30), plain * 1e-12, rtol=1e-8)
    assert_allclose(solve(1e-9, metre=1e7, kelvin=1e9, joule=1e20), plain * 1e9, rtol=1e-8)


@both
@pytest.mark.parametrize("nonlinear", ["newton", "picard"])
def test_nonlinear_iteration_does_not_depend_on_units(method, nonlinear):
    def solve(kelvin):
        k = lambda T: 1e-14 * (1 + T / kelvin)  # noqa: E731
        rod = Problem(1e-6, conductivity=k, left=Dirichlet(0), right=Dirichlet(2 * kelvin))
        return method.steady(rod, 200, nonlinear=nonlinear)

    for kelvin in 1e-15, 1, 1e15:
        rod = solve(kelvin)
        kirchhoff = np.sqrt(1 + 8e6 * rod.coords[0]) - 1
        assert_allclose(rod.values / kelvin, kirchhoff, atol=1e-4)
        assert len(rod.iterations) <= (7 if nonlinear == "newton" else 25)


@seeded(15)
def test_differences_and_volumes_converge_to_each_other(seed):
    case = Case(seed, dims=(1, 2), flow=seed % 2)
    case.velocity /= 10
    points = np.meshgrid(*(length * np.array([0.25, 0.5, 0.75]) for length in case.size))
    gaps = [
        abs(fdm.steady(case.problem(), n).at(*points) - fvm.steady(case.problem(), n).at(*points))
        for n in (16, 64)
    ]
    assert gaps[1].max() < gaps[0].max() / 5


def test_they_converge_to_each_other_round_a_singular_corner_too():
    corner = Cutout(x=(2, 3), y=(1, 2), left=Dirichlet(20), bottom=Flux(5))
    sides = Dirichlet(100), Convection(1, 20), Insulated(), Dirichlet(0)
    plate = Problem((3, 2), cutouts=[corner], **dict(zip(SIDES, sides)))
    gaps = [
        abs(np.subtract(*(m.steady(plate, (3 * n, 2 * n)).at(2.5, 0.5) for m in (fdm, fvm))))
        for n in (8, 64)
    ]
    assert gaps[1] < gaps[0] / 3  # T ~ r^(1/3) there, which leaves an order of 2/3


@both
@seeded(12)
def test_every_solver_agrees_with_the_direct_one(method, seed):
    case = Case(seed)
    problem, edges = case.problem(), case.edges()
    direct = method.steady(problem, edges=edges, solver="direct").values
    names = ["jacobi", "gauss-seidel", "sor", "line", "adi", "conjugate-gradients", "multigrid"]
    for solver in names + ["thomas"] * (case.dim == 1):
        found = method.steady(problem, edges=edges, solver=solver)
        assert_allclose(found.values, direct, rtol=1e-6, err_msg=solver)
        assert (len(found.iterations) > 0) == (solver != "thomas")


@both
@pytest.mark.filterwarnings("ignore::heatlib.PecletWarning")
@seeded(12)
def test_symbolic_and_float_assembly_agree(method, seed):
    case = Case(seed, dims=(1, 2), flow=seed % 2)
    options = case.options(method) or {"convection": ["central", *BOUNDED][seed % 5]}
    floats, exact = (method.assemble(case.problem(), 3, exact=e, **options) for e in (False, True))
    assert_allclose(np.array(exact.A, float), floats.A.toarray(), rtol=1e-10, atol=1e-12)
    assert_allclose(np.array(exact.b, float).ravel(), floats.b, rtol=1e-10)


@both
@seeded(60)
def test_separation_of_variables_agrees_with_the_general_path(method, seed):
    case = Case(seed, kinds="DDFFCP", uniform=True)
    round_body = (
        {"geometry": "cylindrical", "origin": (1, 0)} if case.dim == 2 and seed % 5 == 0 else {}
    )
    problem = case.problem(source=lambda x: x**2, initial=lambda x: np.cos(3 * x), **round_body)
    options = case.options(method) if seed % 2 else {}
    uneven = seed % 3 == 0 and not round_body
    options |= {"edges": case.edges()} if uneven else {"divisions": case.divisions}
    theta = [0, 0.5, 1][case.rng.integers(3)]
    dt = method.assemble(problem, **options).explicit_limit * (3 if theta else 0.9)
    run = {"dt": dt, "steps": 600, "scheme": theta, "save": [0, 7 * dt, 50.5 * dt]}
    for solve, extra in (method.steady, {}), (method.transient, run):
        fast, general = (solve(problem, solver=s, **options, **extra) for s in (None, "direct"))
        assert_allclose(fast.history, general.history, rtol=1e-9, atol=1e-11)
        assert fast.heat_flow("left") == pytest.approx(general.heat_flow("left"), rel=1e-7)


def counting(monkeypatch, module, name):
    calls, original = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *a, **k: calls.append(1) or original(*a, **k))
    return calls


@both
def test_a_uniform_body_is_solved_in_its_modes(method, monkeypatch):
    transforms = counting(monkeypatch, modes.Modes, "backward")
    factorisations = counting(monkeypatch, factor.linalg, "splu")
    problem = Case(1, dims=[3], uniform=True).problem()
    method.steady(problem, 5), method.transient(problem, 5, t_end=1, steps=9)
    assert transforms and not factorisations


@both
@pytest.mark.parametrize("source", [1, lambda t: t])
@pytest.mark.parametrize("timing", [{"steps": 50}, {"dt": 0.007}, {"dt": 0.01, "save": [0.1, 0.3]}])
def test_an_implicit_run_factors_once(method, source, timing, monkeypatch):
    factorisations = counting(monkeypatch, factor, "eliminate")
    run = method.transient(Case(2, dims=[1]).problem(source=source), 20, t_end=1, **timing)
    assert len(factorisations) == 1 and run.times[-1] == 1


@both
@pytest.mark.parametrize("flow", [False, True])
@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.filterwarnings("ignore:The grid does not resolve")  # the squares are off the lines
def test_algebraic_multigrid_agrees_with_elimination(method, dim, flow, monkeypatch):
    for limits in factor.MULTIGRID_FROM, factor.MULTIGRID_FROM_IF_REUSED:
        monkeypatch.setitem(limits, dim, 100)
    rough = lambda x, y: np.where((x // 0.25 + y // 0.25) % 2, 1000, 1)  # noqa: E731
    problem, n = (
        Case(3, dims=[dim], flow=flow).problem(conductivity=rough, capacity=1),
        60 // dim**2 * 2,
    )
    for solve, extra in (method.steady, {}), (method.transient, {"t_end": 1, "steps": 2}):
        direct = solve(problem, n, solver="direct", **extra).values
        with monkeypatch.context() as patch:
            patch.setattr(factor, "eliminate", None)  # so that it cannot fall back
            assert_allclose(solve(problem, n, **extra).values, direct, rtol=1e-7)


@both
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_compiled_kernel_agrees_with_scipy(method, dim, monkeypatch):
    pytest.importorskip("numba")
    from heatlib._solve import kernel

    problem, n = Case(4, dims=[dim], kinds="DFC").problem(), round(5000 ** (1 / dim))
    run = {"dt": method.assemble(problem, n).explicit_limit, "steps": 23, "scheme": "explicit"}
    plain = method.transient(problem, n, **run).history
    monkeypatch.setattr(constant, "KERNEL_FROM", 0)
    calls = counting(monkeypatch, kernel, "explicit_steps")
    assert_allclose(method.transient(problem, n, **run).history, plain, rtol=1e-12)
    assert calls


@both
@seeded(20)
def test_data_read_many_steps_at_once_agree_with_one_step_at_a_time(method, seed):
    """A capacity that is written with t has its equations built again at every step."""
    case = Case(seed, kinds="DDFCP", uniform=seed % 2 == 0)
    scheme = ["explicit", "implicit", "crank-nicolson", 0.7, "adi"][seed % 5]
    options = case.options(method) | {"divisions": case.divisions}
    dt = method.assemble(case.problem(capacity=2), **options).explicit_limit / 2
    left = [Dirichlet(lambda t: 3 + np.sin(t / dt / 9)), Flux(lambda x, t: x + t / dt)][
        seed % 3 % 2
    ]
    problem = case.problem(capacity=2, source=lambda x, t: np.cos(x + t / dt / 7)).replace(
        left=left
    )
    options |= {"t_start": dt, "t_end": 38 * dt, "dt": dt, "save": [dt, 2 * dt, 20.5 * dt]}
    quick, slow = (
        method.transient(body, scheme=scheme, **options)
        for body in (problem, problem.replace(capacity=lambda t: 2 + 0 * t))
    )
    assert_allclose(quick.history, slow.history, rtol=1e-10, atol=1e-12)
    assert quick.balance().sides == pytest.approx(slow.balance().sides, rel=1e-8, abs=1e-10)
    for t in quick.times:
        assert quick.heat_flow("left", t=t) == pytest.approx(slow.heat_flow("left", t=t), rel=1e-8)


@both
@pytest.mark.parametrize("scheme", ["implicit", "crank-nicolson"])
def test_a_kept_jacobian_gives_newtons_answer_with_few_factorisations(method, scheme, monkeypatch):
    rod = Problem(1, conductivity=lambda T: 1 + T, left=Dirichlet(1), right=Flux(-1), initial=1)
    run = {"divisions": 20, "dt": 1e-3, "steps": 200, "scheme": scheme}
    textbook = method.transient(rod, nonlinear="newton", **run)
    factorisations = counting(monkeypatch, jacobian, "eliminate")
    assert_allclose(method.transient(rod, **run).history, textbook.history, rtol=1e-9)
    assert len(factorisations) < 60


@pytest.mark.parametrize("scheme", ["implicit", "adi"])
def test_memory_does_not_grow_with_the_number_of_steps(scheme):
    plate = Case(5, dims=[2], uniform=True).problem(source=lambda x, y, t: np.sin(x + y + t))

    def peak(steps):
        tracemalloc.start()
        fdm.transient(plate, 24, dt=1e-4, steps=steps, scheme=scheme).balance()
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(6000) < 1.2 * peak(1500)
