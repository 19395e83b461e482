import pytest
import sympy as sp

x, M = sp.symbols("x M")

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
        ({"elliptic_3": x < 0}, "do not belong"),
        ({"elliptic_2": M <= 1}, "limit itself"),
    ],
    "1-02": [
        ({"discriminants": [0, -4, 0, -28]}, "item 4"),
        ({"discriminants": [0, -1, 0, 25]}, "b² − 4ac"),
        ({"kinds": ["parabolic", "hyperbolic", "parabolic", "hyperbolic"]}, "item 2"),
    ],
}


@pytest.mark.parametrize("name", RIGHT)
def test_key(name, holds):
    holds(name, RIGHT[name], WRONG[name])
