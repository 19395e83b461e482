"""Practice: a difference formula from Taylor series."""

from __future__ import annotations

from itertools import combinations
from math import factorial
from typing import Any

import sympy as sp

from ...exercises import Exercise, Kind, Numbers
from ...symbolic import molecule, stencil
from .dice import Dice
from .working import decimal, display, eliminate, equations, fraction, paragraphs, total

HINTS = {
    "weights": [
        r"Expand each value in a Taylor series about $x_i$. At the offset $s$, the step is "
        r"$s\,\Delta x$.",
        "In the weighted sum, the derivative that you want must have the coefficient 1. Each "
        "further weight lets you cancel one more term, starting from the lowest.",
    ],
    "order C": [
        r"With offsets $s_k$, the coefficient of the $m$-th derivative is $\sum w_k s_k^m/m!$. The "
        "first that you could not cancel is $C$. If it vanishes by symmetry, go on to the next.",
    ],
    "order": [
        r"That term comes with $\Delta x^m$. What power is left after the formula's own division?"
    ],
    "estimate": [
        "Multiply each reading by its weight, and add. Keep the weights as fractions: the readings "
        "nearly cancel, so rounding would spoil the sum.",
        r"Divide the sum by the power of $\Delta x$ that the formula has.",
    ],
}


def _derivative(m: int) -> str:
    return "T" + "'" * m if m < 4 else f"T^{{({m})}}"


def _step(power: int) -> str:
    return {0: "", 1: r"\Delta x"}.get(power, rf"\Delta x^{{{power}}}")


def _node(offset: int) -> str:
    return f"T_{{i{offset:+}}}" if offset else "T_i"


def make(dice: Dice) -> Exercise:
    d = dice.pick("derivative", [1, 1, 2, 2, 3])
    size = 4 if d == 3 else dice.pick("size", [3, 4])
    near = [s for s in combinations(range(-3, 4), size) if s[0] <= 0 <= s[-1]]
    offsets = dice.pick("offsets", near)
    dx = sp.Rational(1, dice.pick("spacing", [2, 5, 10]))
    cubic = [dice.pick("level", range(100, 160)), dice.pick("slope", range(2, 10))]
    cubic += [dice.pick("bend", [-3, -2, 2, 3]), dice.pick("twist", [-1, 1])]
    readings = [sum(c * s**m for m, c in enumerate(cubic)) for s in offsets]

    names = [f"w_{k + 1}" for k in range(size)]
    rows = [[*(s**m for s in offsets), factorial(d) * (m == d)] for m in range(size)]
    elimination, weights = eliminate(rows, names, fraction)
    if sum(w * T for w, T in zip(weights, readings)) == 0:  # Nothing is within 0.5 % of zero.
        readings[next(k for k, w in enumerate(weights) if w)] += 1

    def key() -> list[Kind]:
        found = stencil(d, offsets)
        estimate = sum(w * T for w, T in zip(found.weights, readings)) / dx**d
        moment = found.error_coefficient * factorial(d + found.order)
        forgotten = {"Each term of a Taylor series is divided by a factorial.": moment}
        return [
            Numbers("weights", found.weights, labels=names),
            Numbers("order", found.order, tolerance=0),
            Numbers("C", found.error_coefficient, slips=forgotten),
            Numbers("estimate", estimate),
        ]

    def figure(ax: Any) -> Any:
        return molecule(dict(zip(offsets, map(sp.Symbol, names))), ax)

    weighted = " + ".join(rf"{w}\,{_node(s)}" for w, s in zip(names, offsets))
    measured = ", ".join(f"${_node(s)} = {T}$" for s, T in zip(offsets, readings))
    statement = paragraphs(
        f"Find the most accurate formula for ${_derivative(d)}(x_i)$ on a uniform grid, of the "
        "form",
        display(
            rf"\frac{{{weighted}}}{{{_step(d)}}} = {_derivative(d)}(x_i) "
            rf"+ C\,\Delta x^p\,T^{{({d}+p)}}(x_i) + \dots"
        ),
        "Give the list `weights`, the `order` $p$ and the coefficient `C`. Then use your formula, "
        f"with exact weights, on the readings {measured} (in °C) at $\\Delta x = {decimal(dx)}$ m, "
        f"and give the `estimate` in K/m{['', '²', '³'][d - 1]}.",
    )

    moments = [sum(w * s**m for w, s in zip(weights, offsets)) for m in range(size + 2)]
    last = next(m for m in range(size, size + 2) if moments[m])
    series = [
        f"{_node(s)} = "
        + total(
            [
                (sp.Rational(s**m, factorial(m)), rf"{_step(m)}\,{_derivative(m)}")
                for m in range(last + 1)
            ],
            fraction,
        )
        + r" + \dots"
        for s in offsets
        if s
    ]
    errors = [
        rf"m = {m}: \quad \tfrac{{1}}{{{m}!}}\left("
        + total([(s**m, w) for s, w in zip(offsets, names)], fraction)
        + rf"\right) = {fraction(moments[m] / factorial(m))}"
        for m in range(size, last + 1)
    ]
    products = total([(w, f"({T})") for w, T in zip(weights, readings)], fraction)
    estimate = sum(w * T for w, T in zip(weights, readings)) / dx**d
    solution = paragraphs(
        "**Solution.** Expand the values about $x_i$:",
        display(*series),
        "In the weighted sum, the $m$-th derivative comes with $\\Delta x^m \\sum w_k s_k^m/m!$, "
        f"where the $s_k$ are the offsets. With {size} weights we can set that sum for $m = 0$ to "
        f"{size - 1}: it must be ${d}!$ for $m = {d}$, and zero for the others.",
        equations(rows, names, fraction),
        elimination,
        "The error is the first term that the weights do not cancel:",
        *map(display, errors),
        f"That term has ${_step(last)}$, and the formula divides by ${_step(d)}$. So the order is "
        f"$p = {last - d}$, and $C = {fraction(moments[last] / factorial(last))}$. With the "
        "readings,",
        display(
            rf"{_derivative(d)}(x_i) \approx \frac{{{products}}}{{{decimal(dx**d)}}} "
            f"= {decimal(estimate)}"
        ),
    )
    return Exercise(
        dice.id, key, hints=HINTS, figure=figure, statement=statement, solution=solution
    )
