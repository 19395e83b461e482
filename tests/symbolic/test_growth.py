"""Schemes for an equation whose own solutions grow: |ξ| ≤ 1 + C·Δt."""

import numpy as np
import pytest
import sympy as sp
from sympy import EmptySet, Interval, oo

from heatlib.errors import StabilityWarning
from heatlib.symbolic import Scheme, UndecidedError, dt, dx, i, n, u

lam, alpha = sp.symbols("lambda alpha", positive=True)
NOW, NEW, HALF = u[n, i], u[n + 1, i], sp.S.Half
D2, D1 = u[n, i + 1] - 2 * NOW + u[n, i - 1], (u[n, i + 1] - u[n, i - 1]) / 2
IN_STEPS = Scheme((NEW - NOW) / dt - D2 / dx**2 - NOW)
WITH_LAMBDA = Scheme(NEW - NOW - lam * D2 - dt * NOW)
SWING = NEW - 2 * NOW + u[n - 1, i]


@pytest.mark.parametrize(
    ("scheme", "parameter", "values", "limit"),
    [
        (WITH_LAMBDA, lam, None, HALF),
        (WITH_LAMBDA, lam, {dt: 0.01}, HALF),
        (IN_STEPS, dt, None, dx**2 / 2),
        (IN_STEPS, dt, {dx: 0.1}, sp.Rational(1, 200)),
        (IN_STEPS, lam, {dt: lam * dx**2}, HALF),
        (Scheme(SWING - lam**2 * D2 - dt**2 * NOW), lam, {dt: 0.01}, 1),
        (Scheme(SWING - lam**2 * D2 - dt * (NEW - u[n - 1, i]) / 2), lam, {dt: 0.01}, 1),
        (Scheme((NEW - NOW) / dt + D1 / dx), lam, {dt: lam * dx**2}, oo),
    ],
)
def test_it_is_never_stable_and_yet_converges(scheme, parameter, values, limit):
    found = scheme.stability(parameter, values)
    assert scheme.stable_range(parameter, values) == found.range == EmptySet
    assert found.convergent == Interval(0, limit, True, limit == oo)
    assert "1 + C·Δt" in repr(found) and "converges" in found._repr_markdown_()


@pytest.mark.parametrize(
    ("equation", "parameter", "values"),
    [
        (NEW - u[n - 1, i] - 2 * lam * D2 - 2 * dt * NOW, lam, {dt: 0.01}),  # Richardson's
        ((NEW - NOW) / dt + D1 / dx - NOW, dt, None),  # At a fixed Δt/Δx it diverges.
        (NEW - NOW + dt * D1, dt, None),  # Δx is 1, so Δt is the mesh ratio.
        (SWING - lam**2 * D2 - dt * NOW, lam, {dt: 0.01}),  # The double root moves by √Δt.
        (NEW - NOW + lam * (NOW - u[n, i - 1]) + 100 * dt * D2, lam, {dt: 1}),  # Δx is 0.1
        (NEW - u[n - 1, i] + 2 * lam * D1 - dt * D2 / alpha**2, lam, None),  # Δx is α
        (NEW - NOW - lam * D2 - NOW / 100, lam, None),
    ],
)
def test_no_more_is_claimed_than_is_so(equation, parameter, values):
    found = Scheme(equation).stability(parameter, values)
    assert found.convergent == EmptySet and repr(found).startswith("never stable")


def test_a_rate_of_either_sign_is_told_with_the_refusal():
    scheme = Scheme(NEW - NOW - lam * D2 - sp.Symbol("r", real=True) * dt * NOW)
    with pytest.raises(UndecidedError, match=r"1 \+ C·Δt for lambda in Interval.Lopen\(0, 1/2\)"):
        scheme.stability(lam)


def test_a_run_says_that_it_converges_and_does():
    errors = []
    for N in (10, 20):
        sine = np.sin(np.pi * np.linspace(0, 1, N + 1))
        with pytest.warns(StabilityWarning, match="as the equation's own does.*converges"):
            run = IN_STEPS.march(sine, N**2, {dx: 1 / N, dt: 0.4 / N**2}, (0, 0))
        errors.append(abs(run[-1] - np.exp((1 - np.pi**2) * 0.4) * sine).max())
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(
    ("scheme", "values", "message"),
    [
        (WITH_LAMBDA, {lam: 0.6, dt: 0.01}, r"unstable.*stability\(\)"),
        (
            Scheme(NEW - NOW - lam * D2 + 300 * dt * NOW),
            {lam: 0.4, dt: 0.01},
            "unstable.*long step",
        ),
        (Scheme(NEW - 1.01 * NOW - lam * D2), {lam: 0.4}, "unstable.*with the symbol dt"),
    ],
)
def test_a_run_that_is_unstable_is_still_called_so(scheme, values, message):
    with pytest.warns(StabilityWarning, match=message):
        scheme.march([0, 1, 0], 1, values, (0, 0))


def test_steps_with_other_names_are_asked_for():
    h, k = sp.symbols("h k", positive=True)
    scheme = Scheme((NEW - NOW) / k - D2 / h**2 - NOW)
    assert "write its steps as dt and dx" in repr(scheme.stability(k))
    assert scheme.stability(dt, {k: dt, h: dx}).convergent == Interval.Lopen(0, dx**2 / 2)


def test_a_range_that_may_be_empty_says_so():
    implicit = Scheme(NEW - NOW - lam * D2.subs(n, n + 1) - dt * NEW)
    assert "if that is not empty" in repr(Scheme(NEW - NOW - lam * D2 + dt * NOW).stability(lam))
    assert "empty" not in repr(Scheme((NEW - NOW) / dt - D2 / dx**2 + NOW).stability(dt))
    assert implicit.stability(lam, {dt: 0.1}).convergent == Interval.open(0, oo)
