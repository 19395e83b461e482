from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp

from heatlib.symbolic import dt, dx, i, molecule, n, phase, stencil, u, x

R = sp.Rational
# Tables 3.1 to 3.5: table, derivative, first offset, printed weights, their divisor, order, error.
TABLES = [
    ("3.1", 1, -1, [-1, 0, 1], 2, 2, R(1, 6)),
    ("3.1", 2, -1, [1, -2, 1], 1, 2, R(1, 12)),
    ("3.1", 3, -2, [-1, 2, 0, -2, 1], 2, 2, R(1, 4)),
    ("3.1", 4, -2, [1, -4, 6, -4, 1], 1, 2, R(1, 6)),
    ("3.2", 1, 0, [-1, 1], 1, 1, R(1, 2)),
    ("3.2", 2, 0, [1, -2, 1], 1, 1, 1),
    ("3.2", 3, 0, [-1, 3, -3, 1], 1, 1, R(3, 2)),
    ("3.2", 4, 0, [1, -4, 6, -4, 1], 1, 1, 2),
    ("3.3", 1, -1, [-1, 1], 1, 1, R(-1, 2)),
    ("3.3", 2, -2, [1, -2, 1], 1, 1, -1),
    ("3.3", 3, -3, [-1, 3, -3, 1], 1, 1, R(-3, 2)),
    ("3.3", 4, -4, [1, -4, 6, -4, 1], 1, 1, -2),
    ("3.4", 1, 0, [-3, 4, -1], 2, 2, R(-1, 3)),
    ("3.4", 2, 0, [2, -5, 4, -1], 1, 2, R(-11, 12)),
    ("3.4", 3, 0, [-5, 18, -24, 14, -3], 2, 2, R(-7, 4)),
    ("3.4", 4, 0, [3, -14, 26, -24, 11, -2], 1, 2, R(-17, 6)),
    ("3.5", 1, -2, [1, -4, 3], 2, 2, R(-1, 3)),
    ("3.5", 2, -3, [-1, 4, -5, 2], 1, 2, R(-11, 12)),
    ("3.5", 3, -4, [3, -14, 24, -18, 5], 2, 2, R(-7, 4)),
    ("3.5", 4, -5, [-2, 11, -24, 26, -14, 3], 1, 2, R(-17, 6)),
]


@pytest.mark.parametrize(("table", "d", "first", "printed", "divisor", "order", "error"), TABLES)
def test_the_course_tables(table, d, first, printed, divisor, order, error):
    found = stencil(d, range(first, first + len(printed)))
    assert [divisor * w for w in found.weights] == printed
    assert found.order == order
    assert found.leading_error == error * dx**order * sp.Function("f")(x).diff(x, d + order)


@pytest.mark.parametrize(
    ("d", "offsets"), [(1, [2, -0.3, 0.5]), (2, [-1, 0, 2]), (0, [-0.5, 0.5]), (2, [-1, 0, 2**0.5])]
)
def test_the_error_on_an_exponential_is_the_leading_error(d, offsets):
    found = stencil(d, offsets)
    error = found.apply(np.exp, at=0.0, step=1e-3) - 1
    assert error == pytest.approx(float(found.error_coefficient) * 1e-3**found.order, rel=0.01)


def test_a_symbolic_offset():
    r = sp.Symbol("r", positive=True)
    found = stencil(2, [-1, 0, r])
    assert found.weights == (2 / (r + 1), -2 / r, 2 / (r * (r + 1)))
    assert (found.order, sp.expand(found.error_coefficient)) == (1, (r - 1) / 3)


@pytest.mark.parametrize(
    "offsets", [[0, 1 / 3, 1.0], np.array([0, 1 / 3, 1]), (0, Fraction(1, 3), np.int64(1))]
)
def test_offsets_of_any_number_type_give_exact_weights(offsets):
    assert stencil(1, offsets).weights == (-4, R(9, 2), R(-1, 2))


def test_apply_shifts_an_index_or_a_coordinate():
    assert stencil(1, [-1, 0]).apply(u[n, i], n, dt) == (u[n, i] - u[n - 1, i]) / dt
    assert sp.expand(stencil(1, [0, 1]).apply(x**2, x)) == 2 * x + dx
    with pytest.raises(ValueError, match="at=0"):
        stencil(1, [0, 1]).apply(u[n, i])


@pytest.mark.parametrize(
    ("d", "offsets", "error", "message"),
    [
        (2, [0, 1], ValueError, "3 or more"),
        (1, [0, 1, 1.0], ValueError, "twice"),
        (-1, [0, 1], ValueError, "derivative"),
        (0, [0, 1], ValueError, "interpolate"),
        (1, [0, float("nan")], ValueError, "finite"),
        (1, [0, 1j], ValueError, "real"),
        (1, [0, "1"], TypeError, "quotes"),
        (1, 3, TypeError, "list"),
    ],
)
def test_nonsense_is_refused(d, offsets, error, message):
    with pytest.raises(error, match=message):
        stencil(d, offsets)


def test_display():
    assert sp.latex(sp.sin(phase) * dt / dx**2).count(r"\Delta") == 2
    assert (sp.latex(phase), phase) == (r"\varphi", sp.Symbol("phase", real=True))
    shown = stencil(1, [0, 1, 2])._repr_latex_()
    assert r"{- 3 f_{i} + 4 f_{i + 1} - f_{i + 2}}{2 \Delta x} = f'(x) - \frac" in shown


def test_molecules_put_each_weight_on_its_node():
    beta = sp.Symbol("beta")
    for ax, expected in [
        (stencil(2, [-1, 0, 1]).plot(), {(-1, 0): "$1$", (0, 0): "$-2$", (1, 0): "$1$"}),
        (molecule({(-2, 0): 1, (0, 1): beta**2}), {(-2, 0): "$1$", (0, 1): r"$\beta^{2}$"}),
    ]:
        ax.figure.canvas.draw()
        assert {text.get_position(): text.get_text() for text in ax.texts} == expected
        plt.close(ax.figure)
    with pytest.raises(ValueError, match="every key"):
        molecule({0: 1, (0, 1): 2})


def test_apply_shifts_any_grid_value_by_whole_nodes():
    forward = stencil(1, [0, 1])
    assert forward.apply(u[n, i + 1], i) == (u[n, i + 2] - u[n, i + 1]) / dx
    assert forward.apply(u[n - 1, i], n) == (u[n, i] - u[n - 1, i]) / dt
    twice = forward.apply(forward.apply(u[n, i], i), i)
    assert sp.expand(twice - (u[n, i + 2] - 2 * u[n, i + 1] + u[n, i]) / dx**2) == 0
    own = sp.Symbol("i")
    assert forward.apply(u[n, i], own) == (u[n, own + 1] - u[n, own]) / dx


def test_apply_to_numbers():
    forward = stencil(1, [0, 1])
    assert forward.apply(np.square, [1, 2], 0.5) == pytest.approx([2.5, 4.5])
    assert forward.apply(np.square, R(1, 2), R(1, 2)) == pytest.approx(1.5)
    with pytest.raises(ValueError, match="step=0"):
        forward.apply(np.sin, 1.0, 0)
    with pytest.raises(TypeError, match="step=dx"):
        forward.apply(np.sin, 1.0)


def test_offsets_with_round_off():
    assert stencil(2, np.arange(-0.3, 0.31, 0.1)).order == 6
    assert stencil(1, np.array([0, 0.1, 0.3], "float32")).weights == (R(-40, 3), 15, R(-5, 3))


@pytest.mark.parametrize("offsets", [[-dx, 0, dx], [i - 1, i, i + 1]])
def test_positions_are_not_taken_for_offsets(offsets):
    with pytest.raises(ValueError, match="Count them in steps"):
        stencil(1, offsets)
