"""The vibrating string."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from heatlib import exact


@pytest.mark.parametrize("terms", [None, 2, 50])
@pytest.mark.parametrize(("L", "c"), [(1, 1), (0.65, 140), (1e-6, 3e-5)])
def test_the_string_of_equation_2_9(L, c, terms):
    k = np.pi / L
    string = exact.string(
        length=L,
        speed=c,
        initial=lambda x: 2 * np.sin(k * x),
        velocity=lambda x: -np.sin(2 * k * x),
    )
    x, t = np.linspace(0, L, 14)[:, None], np.linspace(0, 7.3, 12) * L / c
    expected = 2 * np.sin(k * x) * np.cos(k * c * t)
    expected -= np.sin(2 * k * x) * np.sin(2 * k * c * t) / (2 * k * c)
    assert_allclose(string.at(x, t, terms=terms), expected, rtol=0, atol=1e-13)
    assert_allclose(string.coefficients(2), [[2, 0], [0, -1 / (2 * k * c)]], rtol=0, atol=1e-14)


def test_a_pulse_splits_and_reflects_upside_down():
    pulse = exact.string(initial=lambda x: 1 if 0.2 < x < 0.3 else 0)
    assert pulse.at([0.15, 0.25, 0.35], t=0.1).tolist() == [0.5, 0, 0.5]
    assert pulse.at(0.75, t=1) == -1
    assert pulse.at([0.2, 0.25, 0.3], t=0).tolist() == [0, 1, 0]


def test_a_hammer_blow_leaves_a_plateau():
    struck = exact.string(speed=2, velocity=lambda x: 8 * (abs(x - 0.5) < 0.05))
    assert_allclose(struck.at([0.1, 0.4, 0.5], t=0.1), [0, 0.2, 0.2], rtol=0, atol=1e-14)


def test_the_initial_shape_is_returned_as_given_at_a_jump():
    stepped = exact.string(length=0.7, initial=lambda x: float(x >= 0.3))
    assert stepped.at([np.nextafter(0.3, 0), 0.3], t=0).tolist() == [0, 1]
