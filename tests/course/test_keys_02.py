import pytest
import sympy as sp

from heatlib.exercises import check

x, y, M = sp.symbols("x y M")

RIGHT = {
    "1-01": {
        "kind_1": "hyperbolic",
        "elliptic_2": M < 1,
        "parabolic_2": sp.Eq(M, 1),
        "hyperbolic_2": 4 * M - 4 > 0,
        "elliptic_3": x > 0,
        "parabolic_3": sp.FiniteSet(0),
        "hyperbolic_3": sp.Interval.open(-sp.oo, 0),
        "kind_4": "parabolic",
    },
    "1-02": {
        "discriminants": [0, -4, 0, 100],
        "kinds": ["parabolic", "elliptic", "parabolic", "hyperbolic"],
    },
}
WRONG = {
    "1-01": [
        ({"kind_1": "parabolic"}, "first order"),
        ({"kind_1": "elliptic"}, "real characteristics"),
        ({"elliptic_3": x < 0}, "do not belong"),
        ({"elliptic_2": M <= 1}, "limit itself"),
        ({"elliptic_3": "x < 0"}, "where b² − 4ac is positive"),
        ({"hyperbolic_2": "M < 1"}, "where b² − 4ac is negative"),
        ({"elliptic_2": "0 < M < 1"}, "may be negative"),
        ({"parabolic_3": "never"}, "does vanish"),
        ({"parabolic_2": M == 1}, "write = in it"),
        ({"kind_4": "elliptic"}, "steady state"),
    ],
    "1-02": [
        ({"discriminants": [0, -4, 0, -28]}, "item 4"),
        ({"discriminants": [0, -1, 0, 25]}, "b² − 4ac"),
        ({"discriminants": [0, -4, 0, -28]}, "keeps its sign"),
        ({"discriminants": [0, 4, 0, 100]}, "wave equation"),
        ({"discriminants": [0, -3, 0, 100]}, "first derivative"),
        ({"discriminants": [0, 0, 0, 100]}, "t plays the part of y"),
        ({"discriminants": [-32, -4, 0, 100]}, "negative b"),
        ({"discriminants": [0, -4, -8 * x**2 * y**2, 100]}, "whole of b"),
        ({"kinds": ["parabolic", "hyperbolic", "parabolic", "hyperbolic"]}, "item 2"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])


def test_answers_as_on_paper_and_in_french():
    ranges = {"elliptic_2": "]-∞, 1[", "parabolic_2": "M = 1", "hyperbolic_2": "1 - M < 0"}
    assert check("1-01", kind_1="hyperbolique", parabolic_3="x=0", **ranges).passed
    assert check("1-02", kinds="parabolique, elliptique, parabolique, hyperbolique").passed
