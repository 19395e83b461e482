from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import solve_banded

from heatlib.solvers import thomas


@pytest.mark.parametrize("n", [1, 2, 3, 500])
def test_agrees_with_lapack_whatever_the_row_scaling(n):
    rng = np.random.default_rng(n)
    l, u, b = rng.uniform(-1, 1, (3, n))
    d, scale = rng.uniform(2, 3, n), 10 ** rng.uniform(-30, 30, n)
    expected = solve_banded((1, 1), [np.roll(u, 1), d, np.roll(l, -1)], b)
    x = thomas((l * scale)[1:], d * scale, (u * scale)[:-1], b * scale)
    np.testing.assert_allclose(x, expected, atol=1e-13)


def test_takes_fractions_and_leaves_its_arguments_alone():
    d = np.array([2.0, 2.0])
    np.testing.assert_allclose(thomas([Fraction(1, 2)], d, (1,), [4, 4.5]), [1, 2])
    assert d.tolist() == [2, 2]


@pytest.mark.parametrize("d", [[0, 1], [1e-17, 1], [1, 1]])
def test_refuses_a_bad_pivot(d):
    with pytest.raises(ValueError, match="pivot"):
        thomas([1], d, [1], [1, 2])


def test_refuses_an_insulated_rod_whose_last_pivot_is_round_off():
    k = np.geomspace(1e6, 1, 200) / 3
    with pytest.raises(ValueError, match="row 200"):
        thomas(k, -np.r_[k, 0] - np.r_[0, k], k, np.ones(201))


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (([1, 1], [2, 2], [1], [0, 0]), "lower"),
        (([1], [2, 2], [], [0, 0]), "upper"),
        (([1], [2, 2], [1], [0]), "rhs"),
        (([], [], [], []), "diagonal"),
        (([1], [2, np.nan], [1], [0, 0]), "diagonal"),
    ],
)
def test_names_the_wrong_argument(arguments, name):
    with pytest.raises(ValueError, match=f"^{name}"):
        thomas(*arguments)
