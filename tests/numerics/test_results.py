"""What a student sees: systems, tables, audits, plots, iteration histories and progress."""

import io
import sys

import nbformat
import numpy as np
import pytest
import sympy as sp
from nbclient import NotebookClient
from numpy.testing import assert_allclose
from PIL import Image

from heatlib import (
    ConvergenceError,
    Cutout,
    Dirichlet,
    Flux,
    Gradient,
    Insulated,
    Periodic,
    Problem,
    StabilityWarning,
    _progress,
    fdm,
    fvm,
)

both = pytest.mark.parametrize("method", [fdm, fvm])
LINEAR = Dirichlet(lambda x, y: 1 + 2 * x + 3 * y)
HOLE = Cutout(x=(1, 2), y=(0.5, 1), boundary=LINEAR, name="hole")
PLATE = Problem((3, 2), left=LINEAR, right=Gradient(2), bottom=LINEAR, top=Flux(3), initial=0)
ROD = Problem(1, left=Dirichlet(1), right=Dirichlet(0), initial=0)
BLOCK = PLATE.replace(size=(3, 2, 1), back=Insulated(), front=Insulated())


@both
def test_a_plane_is_interpolated_exactly_up_to_corners_and_round_a_hole(method):
    plate = method.steady(PLATE.replace(cutouts=[HOLE]), (6, 8))
    x, y = np.array([0, 3, 3, 0, 1, 2, 1.3, 0.77]), np.array([0, 0, 2, 2, 0.5, 1, 1, 0.61])
    assert_allclose(plate.at(x, y), 1 + 2 * x + 3 * y)
    assert np.isnan(plate.values).sum() == (1 if method is fdm else 4)
    flows = [plate.heat_flow(side) for side in ("left", "top", "hole left", "hole", "South")]
    assert flows == pytest.approx([-4, 9, 1, 0, -9], abs=1e-12)
    qx, qy = (q[np.isfinite(q)] for q in plate.heat_flux()[1])
    assert_allclose([qx / 2, qy / 3], -1)


def test_a_wall_held_at_one_temperature_has_it_all_along():
    plate = fvm.steady(PLATE.replace(left=Dirichlet(7), bottom=Flux(50)), 3)
    assert_allclose(plate.at(0, np.linspace(0, 2, 11)), 7)


@both
def test_heat_crosses_a_periodic_side(method):
    ring = Problem(2 * np.pi, left=Periodic(), right=Periodic(), initial=np.sin)
    run = method.transient(ring, 200, t_end=1, steps=100)
    assert run.heat_flow("left") == pytest.approx(-np.exp(-1), rel=1e-3)
    assert run.heat_flow("right") == pytest.approx(np.exp(-1), rel=1e-3)


@both
def test_heat_flow_through_a_wall_whose_temperature_rises(method):
    rod = Problem(1, left=Insulated(), right=Dirichlet(lambda t: 1 + 2 * t), initial=lambda x: x**2)
    assert method.transient(rod, 40, t_end=1, steps=400).heat_flow("right") == pytest.approx(
        2, rel=1e-4
    )


def test_one_sided_closures_show_their_imbalance():
    rod = Problem(1, source=1, left=Insulated(), right=Dirichlet(0))
    assert fdm.steady(rod, 10, closure="first-order").balance().imbalance == pytest.approx(0.05)


@both
def test_newton_squares_its_error_and_picard_does_not(method):
    rod = ROD.replace(conductivity=lambda T: 1 + 5 * T**2)
    newton, picard = (method.steady(rod, 20, nonlinear=n).iterations for n in ("newton", "picard"))
    small = newton[(newton < 0.05) & (newton > 1e-12)]
    assert len(small) >= 2 and (small[1:] < 20 * small[:-1] ** 2).all()
    assert len(picard) > 1.5 * len(newton)
    assert len(method.transient(rod, 20, t_end=1, steps=7, scheme=1).iterations) == 7


@both
def test_radiation_alone_can_hold_a_body(method):
    sky = Flux(lambda T: -5.67e-8 * T**4)
    slab = Problem(0.1, conductivity=2, left=Flux(1000), right=sky, initial=300)
    assert method.steady(slab, 5).at(0.1) == pytest.approx((1000 / 5.67e-8) ** 0.25)


@both
@pytest.mark.parametrize("nonlinear", [None, "newton", "picard"])
def test_thermal_runaway_has_no_solution_and_says_so(method, nonlinear):
    reactor = ROD.replace(left=Dirichlet(0), source=lambda T: 4 * np.exp(T))  # critical at 3.51
    with pytest.raises(ConvergenceError, match="did not converge") as caught:
        method.steady(reactor, 20, nonlinear=nonlinear)
    assert caught.value.history and caught.value.last.ndim == 1


def test_a_solver_that_fails_carries_its_history():
    with pytest.raises(ConvergenceError) as caught:
        fdm.steady(PLATE, 20, solver="jacobi", max_iterations=5)
    assert len(caught.value.history) == 6


def test_a_small_system_shows_its_matrices_and_a_large_one_a_summary():
    assert r"-2 & 1 \\ 1 & -2" in fdm.assemble(ROD, 3)._repr_latex_()
    large = fdm.assemble(PLATE.replace(right=LINEAR, top=LINEAR), (8, 12))
    assert large._repr_latex_() is None and "77 unknowns. A has 349 non-zeros (5.9 %)" in repr(
        large
    )
    assert "image/png" in large._repr_mimebundle_()


def test_a_step_matrix_takes_the_step_that_the_solver_takes():
    rod = ROD.replace(right=Flux(2), conductivity=lambda x: 1 + x, initial=lambda x: 1 - x**2)
    step, run = (
        fdm.assemble(rod, 5).step(0.7, dt=0.01),
        fdm.transient(rod, 5, dt=0.01, steps=1, scheme=0.7),
    )
    assert_allclose(step.new @ run.values[1:], step.old @ run.history[0, 1:] + step.b)


def test_symbolic_finite_volumes():
    k, A, dx, q, F = sp.symbols("k A dx q F", positive=True)
    bar = ROD.replace(size=3 * dx, conductivity=k, section=A, source=q, velocity=F / A)
    system = fvm.assemble(bar, 3, convection="upwind")
    D, table = k * A / dx, system.table()
    expected = [0, D, -2 * D - F, 2 * D + F + q * A * dx, 3 * D + F]
    assert [sp.simplify(column[0] - e) for column, e in zip(table.values(), expected)] == [0] * 5
    assert "T_{2}" in system.equations()._repr_latex_() and r"\frac" in table._repr_latex_()


def test_each_cell_has_its_equation():
    bar = Problem(0.3, section=0.01, conductivity=1000, left=Dirichlet(100), right=Flux(-50))
    assert repr(fvm.assemble(bar, 3).equations()).splitlines() == [
        "300 T[1] = 100 T[2] + 20000",
        "200 T[2] = 100 T[1] + 100 T[3]",
        "100 T[3] = 100 T[2] - 0.5",
    ]


@pytest.mark.filterwarnings("ignore::heatlib.PecletWarning")
@pytest.mark.parametrize(
    ("fields", "convection", "broken"),
    [
        ({"velocity": 25}, "upwind", {}),
        ({"velocity": 1, "left": Periodic(), "right": Periodic()}, "upwind", {}),
        ({"velocity": 25}, "central", {2: [1, 2, 3, 4], 3: [5], 4: [5]}),
        ({"source_slope": lambda x: 1.0 * (x < 0.4)}, "upwind", {3: [1, 2], 4: [2]}),
        ({"velocity": 1, "capacity": [1, 1, 2, 2, 2]}, "upwind", {1: [2]}),
    ],
)
def test_the_audit_names_the_cells_that_break_a_rule(fields, convection, broken):
    audit = fvm.assemble(ROD.replace(**fields), 5, convection=convection).audit()
    assert {rule: cells for rule, cells in audit.broken.items() if cells} == broken
    assert audit.passed == (not broken) == ("BROKEN" not in repr(audit))


@both
def test_a_drawing_numbers_the_unknowns_and_names_the_conditions(method):
    system = method.assemble(PLATE.replace(cutouts=[HOLE]), (3, 4))
    texts = [text.get_text() for text in system.draw().texts]
    assert [t for t in texts if t.isdigit()] == [str(n + 1) for n in range(len(system.b))]
    assert {"T = f(x, y)", "∂T/∂x = 2", "flux in 3 W/m²"} <= set(texts)
    assert len(system.spy().lines[0].get_xdata()) == system.A.nnz


@both
def test_plots_show_the_solution(method):
    x, T = method.steady(ROD, 5).plot().lines[0].get_data()
    assert_allclose(T, 1 - x, atol=1e-12)
    run = method.transient(ROD, 5, t_end=0.1, steps=30, save="all")
    assert len(run.plot().lines) == 11
    assert_allclose(run.plot_history().collections[0].get_array(), run.history)
    filled, *_, arrows = method.steady(PLATE, 6).plot(flux=True).collections
    assert (filled.zmin, filled.zmax) == pytest.approx((1, 13))
    assert_allclose(arrows.V / arrows.U, 1.5)
    titles = [ax.get_title() for ax in method.steady(BLOCK, 4).plot(through=(1, 2, 0))]
    assert titles == ["z = 0 m", "y = 2 m", "x = 1 m"]


@both
def test_a_uniform_or_diverged_plate_can_be_plotted(method):
    sealed = PLATE.replace(**dict.fromkeys(PLATE.sides, Insulated()), initial=5)
    levels = method.steady(sealed, 4).plot(flux=True).collections[0].levels
    assert levels[0] < 5 < levels[-1]
    with pytest.warns(StabilityWarning):
        run = method.transient(PLATE, 6, dt=9, steps=999, scheme=0)
    for t in run.times[[1, -1]]:
        run.plot(t=t).figure.canvas.draw()


def test_round_off_below_the_lowest_level_leaves_no_hole():
    cold = PLATE.replace(**dict.fromkeys(PLATE.sides, Dirichlet(-1e-15)))
    assert fdm.steady(cold, 4).plot(levels=[0, 1, 2]).collections[0].zmin == 0


@pytest.mark.parametrize("problem", [ROD, PLATE, BLOCK])
def test_an_animation_has_a_frame_for_each_level(problem):
    png = fdm.transient(problem, 4, t_end=0.1, steps=2, scheme=1).animate()._repr_png_()
    assert Image.open(io.BytesIO(png)).n_frames == 3


@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_run_shows_a_bar_on_a_terminal_only(terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    quiet = fdm.transient(ROD, 5, t_end=0.1, steps=30).history
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(_progress, "DELAY", -1)
    assert_allclose(fdm.transient(ROD, 5, t_end=0.1, steps=30).history, quiet)
    assert ("Stepping" in screen.getvalue()) == terminal


def test_in_a_kernel_no_bar_is_stored_and_an_interrupt_does_no_harm():
    setup = (
        "import _thread, threading\nfrom heatlib import *\nfrom heatlib import _progress\n"
        "_progress.DELAY = 0\n"
        "rod = Problem(1, left=Dirichlet(lambda t: t), right=Insulated(), initial=0)\n"
        "before = fdm.transient(rod, 9, t_end=1, steps=99).values"
    )
    interrupted = (
        "get_ipython().kernel.get_parent()['content']['allow_stdin'] = True  # as JupyterLab says\n"
        "write = _progress._NotebookLine.write\n"
        "timer = threading.Timer(0.5, _thread.interrupt_main)\n"
        "def start_timer(line, text):\n    write(line, text)\n    timer.ident or timer.start()\n"
        "_progress._NotebookLine.write = start_timer  # once the bar has appeared\n"
        "try:\n    fdm.transient(rod, 9, t_end=1, steps=10**7)\nexcept KeyboardInterrupt:\n    pass"
    )
    after = "print((fdm.transient(rod, 9, t_end=1, steps=99).values == before).all())"
    cells = [nbformat.v4.new_code_cell(source) for source in (setup, interrupted, after)]
    notebook = NotebookClient(nbformat.v4.new_notebook(cells=cells), timeout=120).execute()
    batch, live, last = (cell.outputs for cell in notebook.cells)
    assert not batch and [output.data for output in live] == [{}] and last[0].text == "True\n"
