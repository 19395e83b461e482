"""Tables 3.6 to 3.8 of the course, from `stencil`."""

import numpy as np
import pytest
import sympy as sp

from heatlib.symbolic import stencil

# As printed for f = exp(-x) at x = 1: the step h, f(1 + h), f(1 - h) and the estimate of f''(1).
TABLE_3_6 = np.array(
    [
        [0.64, 0.193980, 0.697676, 0.380611],
        [0.32, 0.267135, 0.506617, 0.371038],
        [0.16, 0.313486, 0.431711, 0.368699],
        [0.08, 0.339596, 0.398519, 0.368214],
        [0.04, 0.353455, 0.382893, 0.368480],
        [0.02, 0.360595, 0.375311, 0.370098],
        [0.01, 0.364219, 0.371577, 0.376706],
        [0.005, 0.366045, 0.369723, 0.403174],
        [0.0025, 0.366961, 0.368800, 0.509054],
        [0.00125, 0.367420, 0.368340, 0.932579],
        [0.001, 0.367512, 0.368248, 1.250222],
    ]
)
TABLE_3_7 = np.array(
    [
        [0.64, 0.193980042, 0.697676326, 0.380609097],
        [0.32, 0.267135302, 0.506616992, 0.371029414],
        [0.16, 0.313486181, 0.431710523, 0.368664921],
        [0.08, 0.339595526, 0.398519041, 0.368075685],
        [0.04, 0.353454682, 0.382892886, 0.367928494],
        [0.02, 0.360594940, 0.375311099, 0.367891704],
        [0.01, 0.364218980, 0.371576691, 0.367882507],
        [0.005, 0.366044635, 0.369723445, 0.367880208],
        [0.0025, 0.366960891, 0.368800290, 0.367879633],
        [0.00125, 0.367419879, 0.368339578, 0.367879489],
        [0.001, 0.367511746, 0.368247505, 0.367879472],
    ]
)
SECOND = stencil(2, [-1, 0, 1])


def decay(x):
    return np.exp(-x)


def table(function):
    return np.array(
        [
            [h, function(1 + h), function(1 - h), SECOND.apply(function, at=1.0, step=h)]
            for h in TABLE_3_6[:, 0]
        ]
    )


def test_table_3_6_comes_from_cutting_the_middle_value_alone():
    assert table(lambda x: 0.367879 if x == 1 else decay(x)) == pytest.approx(TABLE_3_6, abs=5.1e-7)


@pytest.mark.parametrize(
    ("function", "last"),
    [(lambda x: np.float32(decay(x)), 0.3576), (lambda x: round(decay(x), 6), 2.0)],
    ids=["float32", "six decimals"],
)
def test_table_3_6_does_not_come_from_low_precision(function, last):
    assert table(function)[-1, -1] == pytest.approx(last, abs=5e-5)


def test_table_3_7():
    assert table(decay) == pytest.approx(TABLE_3_7, abs=1e-9)


@pytest.mark.parametrize(
    ("offsets", "printed", "percent", "predicted"),
    [
        ([-1, 0, 1], 1.003353477, 0.34, 0.00333),
        ([0, 1], 0.953101798, 4.69, 0.05),
        ([-1, 0], 1.053605157, 5.36, 0.05),
    ],
    ids=["centred", "forward", "backward"],
)
def test_table_3_8(offsets, printed, percent, predicted):
    formula, x = stencil(1, offsets), sp.Symbol("x")
    estimate = formula.apply(np.log, at=1.0, step=0.1)
    higher = sp.log(x).diff(x, 1 + formula.order).subs(x, 1)
    leading = float(formula.error_coefficient * 0.1**formula.order * higher)
    assert estimate == pytest.approx(printed, abs=1e-9)
    assert 100 * abs(estimate - 1) == pytest.approx(percent, abs=0.005)
    assert abs(leading) == pytest.approx(predicted, abs=5e-6)
    assert np.sign(leading) == np.sign(estimate - 1)
