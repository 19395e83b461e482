"""Practice: the von Neumann analysis of a scheme for the heat equation, as the course sets it."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ...exercises import AmplificationFactor, Choice, Exercise, Kind, Range
from ...symbolic import Scheme, dt, dx, i, n, phase, u
from .dice import Dice
from .slips import apart
from .wording import POSITIVE, SWAPPED, factor_and_range, on_screen
from .working import decimal, display, fraction, paragraphs, total

R = sp.Rational
lam = sp.Symbol("lambda", positive=True)
HINTS = {
    "kind": [
        "Level $n$ is known. Underline the values that are not.",
        "Can you find $T_i^{n+1}$ from this one equation, or do you need its neighbours' too?",
    ],
    "xi": [
        r"Put $T_i^n = \xi^n e^{\mathrm{i} i \varphi}$ into the scheme, and divide by $T_i^n$.",
        r"A second difference multiplies the mode by $2\cos\varphi - 2 = -4\sin^2(\varphi/2)$. At "
        r"level $n + 1$ there is a factor $\xi$ as well.",
        r"The equation is linear in $\xi$. Carry every numerical factor along, and solve it.",
    ],
    "stable": [
        r"$\xi$ is real, so you need $-1 \le \xi \le 1$ at every phase. Can $\xi$ exceed 1?",
        r"Write $\xi \ge -1$ at $\varphi = \pi$, clear any denominator, and gather the terms in "
        r"$\lambda$. Does what is left put a limit on $\lambda$?",
    ],
}
DIFFUSIVITIES = [R(c) for c in "0.1 0.2 0.25 0.4 0.5 0.6 0.8 1.2 1.5 2.5".split()]
DIFFUSIVITIES += [R(c) for c in [*range(1, 11), 12, 15, 16, 20]]
THETAS = "0 0 0 0 1/10 1/8 1/6 1/5 1/4 3/10 1/3 3/8 2/5 1/2 1/2 3/5 2/3 3/4 4/5 1"
# The weights of the new level and of the old. As in exercise 3-43, a few do not add up to 1.
WEIGHTS = [(R(theta), 1 - R(theta)) for theta in THETAS.split()]
WEIGHTS += [(R(1, a), R(1, b)) for a, b in [(3, 3), (2, 4), (4, 2), (3, 2), (6, 2), (6, 3)]]


def _factor(new: Any, old: Any) -> Any:
    """ξ of a scheme whose second differences have the factors new·λ and old·λ."""
    sigma = 4 * lam * sp.sin(phase / 2) ** 2
    return (1 - old * sigma) / (1 + new * sigma)


def _range(new: Any, old: Any) -> Any:
    return lam <= 1 / (2 * (old - new)) if old > new else sp.true


def _key(c: Any, new: Any, old: Any) -> list[Kind]:
    mistaken = {
        f"The factor {decimal(c)} is missing: it is no part of λ.": (new / c, old / c),
        "A factor 2 is missing: 2 cos φ − 2 is −4 sin²(φ/2).": (new / 2, old / 2),
    }
    factors = {text: _factor(*pair) for text, pair in mistaken.items()}
    factors[SWAPPED] = _factor(old, new)
    factors["Look at the sign of 2 cos φ − 2."] = _factor(-new, -old)
    ranges = {text: _range(*pair) for text, pair in mistaken.items()}
    if new > old:
        ranges[SWAPPED] = _range(old, new)
    if old:
        ranges[POSITIVE] = lam <= 1 / (4 * old)
    if new and old:
        factors["A term changes sign as it crosses the equals sign."] = _factor(-new, old)
        ranges["That leaves out the difference at level n + 1."] = _range(0, old)
        ranges["An implicit scheme may still have a limit. Try φ = π."] = sp.true
    if (familiar := _range(0, R(1))) not in ranges.values():
        ranges["That is the limit of the lesson's explicit scheme, and this one differs."] = (
            familiar
        )

    xi, stable, where = _factor(new, old), _range(new, old), {dt: lam * dx**2}
    remarks = {
        "explicit": "Count the values at level n + 1.",
        "implicit": "Values at level n are known, however many there are.",
    }
    return [
        Choice("kind", "implicit" if new else "explicit", list(remarks), remarks=remarks),
        AmplificationFactor("xi", xi, where=where, slips=apart(xi, factors)),
        Range("stable", stable, where=where, slips=apart(stable, ranges)),
    ]


def _written(c: Any, levels: list[tuple[Any, str]], as_quotients: bool) -> str:
    """The scheme, with the weight of each level in `levels`."""

    def difference(level: str) -> str:
        nodes = f"T_{{i-1}}^{level} - 2T_i^{level} + T_{{i+1}}^{level}"
        return rf"\frac{{{nodes}}}{{\Delta x^2}}" if as_quotients else rf"\left({nodes}\right)"

    space = total([(weight, difference(level)) for weight, level in levels], fraction)
    if all(weight for weight, _ in levels) and not (as_quotients and c == 1):
        space = rf"\left[{space}\right]"
    if as_quotients:
        return r"\frac{T_i^{n+1} - T_i^n}{\Delta t} = " + total([(c, space)])
    return "T_i^{n+1} = T_i^n + " + total([(c, rf"\lambda\,{space}")])


def _solution(c: Any, new: Any, old: Any) -> str:
    """The factors new·λ and old·λ hold both the diffusivity c and the weights."""
    sigma, wave = r"\sigma", r"\lambda\sin^2\frac{\varphi}{2}"

    def quotient(size: int, name: str) -> str:
        top, bottom = (total([(1, ""), (size * a, name)], fraction) for a in (-old, new))
        return rf"\frac{{{top}}}{{{bottom}}}" if new else top

    differences = [(new, r"\lambda\,\delta^2 T_i^{n+1}"), (old, r"\lambda\,\delta^2 T_i^n")]
    kind = (
        "The equation has three unknown values, at level $n + 1$, so each step needs a system to "
        "be solved. The scheme is **implicit**."
        if new
        else "The only unknown value is $T_i^{n+1}$, so the scheme is **explicit**."
    )
    if old > new:
        limit = fraction(1 / (2 * (old - new)))
        worst = total([(4 * (old - new), r"\lambda")], fraction)
        verdict = paragraphs(
            r"The worst mode is the zigzag, $\varphi = \pi$, for which $\sigma = 4\lambda$. So we "
            rf"need ${worst} \le 2$, and the scheme is stable for",
            display(rf"\boxed{{0 < \lambda \le {limit}}}"),
            rf"In terms of the steps, that is $\Delta t \le {limit}\,\Delta x^2$.",
        )
    else:
        verdict = (
            "The left side is never positive, so this holds too, for every phase and every "
            r"$\lambda$. The scheme is **always stable**."
        )
    inconsistent = (
        f"Its weights add up to ${fraction((new + old) / c)}$, and not to 1. So it approximates "
        f"$T_t = {total([(new + old, 'T_{xx}')], fraction)}$, and not "
        f"$T_t = {total([(c, 'T_{xx}')])}$: a stable scheme need not be a consistent one."
    )
    return paragraphs(
        f"**Solution.** {kind}",
        r"Write $\delta^2 T_i = T_{i-1} - 2T_i + T_{i+1}$. With $\lambda = \Delta t/\Delta x^2$, "
        "and the numbers multiplied out, the scheme is",
        display(f"T_i^{{n+1}} - T_i^n = {total(differences, fraction)}."),
        r"Try the mode $T_i^n = \xi^n e^{\mathrm{i} i \varphi}$. A step multiplies it by $\xi$, "
        "and a second difference by",
        display(
            r"e^{-\mathrm{i}\varphi} - 2 + e^{\mathrm{i}\varphi} = 2\cos\varphi - 2 "
            r"= -4\sin^2\frac{\varphi}{2}."
        ),
        rf"Let $\sigma = 4{wave}$. Divide the scheme by $T_i^n$, and solve for $\xi$:",
        display(r"\xi - 1 = " + total([(-new, r"\sigma\xi"), (-old, sigma)], fraction)),
        display(rf"\boxed{{\xi = {quotient(1, sigma)} = {quotient(4, wave)}}}"),
        r"Stability needs $-1 \le \xi \le 1$ at every phase. As $\sigma \ge 0$, we have "
        r"$\xi \le 1$ whatever $\lambda$ is. What remains is $\xi \ge -1$"
        + (", which we multiply by the positive denominator:" if new else ":"),
        display(
            rf"{total([(1, ''), (-old, sigma)], fraction)} \ge "
            rf"{total([(-1, ''), (-new, sigma)], fraction)} \quad\Longleftrightarrow\quad "
            rf"{total([(old - new, sigma)], fraction)} \le 2."
        ),
        verdict,
        inconsistent * bool(new + old != c),
    )


def make(dice: Dice) -> Exercise:
    c = dice.pick("diffusivity", DIFFUSIVITIES)
    weights = dice.pick("weights", WEIGHTS)
    levels = list(zip(weights, ["{n+1}", "n"]))[:: dice.pick("order of the levels", [1, -1])]
    as_quotients = dice.pick("quotients", [True, False])
    new, old = (c * weight for weight in weights)

    def figure(ax: Any) -> Any:
        later, now = (u[m, i - 1] - 2 * u[m, i] + u[m, i + 1] for m in (n + 1, n))
        scheme = Scheme(u[n + 1, i] - u[n, i] - lam * (new * later + old * now))
        return scheme.plot(ax, title="The scheme's molecule")

    statement = paragraphs(
        "A scheme for the heat equation reads",
        display(_written(c, levels, as_quotients) + "."),
        "Take its weights exactly as they stand. "
        * bool(sum(weights) != 1)
        + r"Give its `kind`, explicit or implicit. With $\lambda = \Delta t/\Delta x^2$, find its "
        r"amplification factor `xi`, and the range of $\lambda$ in which it is `stable`.",
        f"{factor_and_range(0.7)} "
        + on_screen("A limit on `dt` in terms of `dx`, in quotes, will do too."),
    )
    return Exercise(
        dice.id,
        lambda: _key(c, new, old),
        hints=HINTS,
        figure=figure,
        statement=statement,
        solution=_solution(c, new, old),
    )
