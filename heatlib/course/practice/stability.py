"""Practice: the von Neumann analysis of a two-level scheme."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from ...exercises import AmplificationFactor, Exercise, Kind, Range
from ...symbolic import Scheme, i, molecule, n, phase, u
from .dice import Dice
from .slips import apart
from .wording import POSITIVE, SWAPPED, factor_and_range, on_screen
from .working import display, fraction, paragraphs, total

R = sp.Rational
lam = sp.Symbol("lambda", positive=True)
HINTS = {
    "xi": [
        r"Put $u_i^n = \xi^n e^{\mathrm{i} i \varphi}$ into the scheme, and divide by $u_i^n$.",
        r"Pair the neighbours: "
        r"$e^{\mathrm{i} m \varphi} + e^{-\mathrm{i} m \varphi} = 2\cos m\varphi$. Then $D$ just "
        r"multiplies the mode by a real number, and the equation is linear in $\xi$.",
    ],
    "stable": [
        r"$\xi$ is real, so you need $-1 \le \xi \le 1$. One side always holds. Which?",
        r"Try the other side at the phase where $D$ is most negative, which need not be $\pi$.",
    ],
}


@dataclass(frozen=True)
class Difference:
    """A symmetric difference: its weights at the offsets 0, ±1, ±2, and what it does to a mode.

    It multiplies the mode by −`decay`. That is `largest` at the phase `worst`. `meaning` says
    what it stands for.
    """

    weights: tuple[Any, Any, Any]
    decay: str
    largest: Any
    meaning: str
    worst: str = r"\pi"


HALF = r"\tfrac{\varphi}{2}"
DIFFERENCES = [
    Difference(
        (-2, 1, 0),
        rf"4\sin^2{HALF}",
        4,
        r"the usual second difference, which stands for $\Delta x^2\,u_{xx}$",
    ),
    Difference(
        (R(-5, 2), R(4, 3), R(-1, 12)),
        rf"4\sin^2{HALF} + \tfrac43\sin^4{HALF}",
        R(16, 3),
        r"a wider stencil for $\Delta x^2\,u_{xx}$, whose five points make it of fourth order",
    ),
    Difference(
        (R(-1, 2), 0, R(1, 4)),
        r"\sin^2\varphi",
        1,
        r"a wider stencil for $\Delta x^2\,u_{xx}$: the usual one, taken over steps of "
        r"$2\,\Delta x$",
        r"\pi/2",
    ),
    Difference(
        (-6, 4, -1),
        rf"16\sin^4{HALF}",
        16,
        r"a difference for the fourth derivative, $-\Delta x^4\,u_{xxxx}$, which smooths a profile "
        "as diffusion does",
    ),
]
THETAS = [0, 0, R(1, 10), R(1, 8), R(1, 6), R(1, 5), R(1, 4), R(1, 3), R(3, 8), R(2, 5)]
THETAS += [R(1, 2), R(3, 4)]


def _slips(weights: dict[int, Any], largest: Any, new: Any, old: Any) -> list[dict[str, Any]]:
    """The likely wrong factors, and ranges. `largest` is the greatest decay of any mode."""
    decay = -sum(w * sp.cos(s * phase) for s, w in weights.items())

    def xi(new: Any, old: Any, decay: Any = decay) -> Any:
        return (1 - old * lam * decay) / (1 + new * lam * decay)

    def stable(new: Any, old: Any, decay: Any = largest) -> Any:
        return lam <= 2 / ((old - new) * decay) if old > new and decay else sp.true

    factors = {SWAPPED: xi(old, new)}
    ranges = {
        POSITIVE: lam <= 1 / (old * largest),
        "The worst phase is not π here.": stable(new, old, decay.subs(phase, sp.pi)),
    }
    if new > old:
        ranges[SWAPPED] = stable(old, new)
    if new:
        ranges["That leaves out the difference at level n + 1."] = stable(0, old)
        ranges["An implicit scheme may still have a limit."] = sp.true
    if loss := decay.subs(phase, 0):
        factors["The loss term is missing."] = xi(new, old, decay - loss)
        ranges["The loss term is missing."] = stable(new, old, largest - loss)
    return [apart(xi(new, old), factors), apart(stable(new, old), ranges)]


def make(dice: Dice) -> Exercise:
    difference = dice.pick("difference", DIFFERENCES)
    theta = R(dice.pick("theta", THETAS))
    c = R(dice.pick("diffusivity", [R(1, 4), R(1, 2), 1, R(3, 2), 2, 3, 4, 5, 6, 8]))
    loss = dice.pick("loss", [0, 0, 1, 2, 3, 4])
    weights = {s: R(difference.weights[abs(s)]) - loss * (s == 0) for s in range(-2, 3)}
    weights = {s: w for s, w in weights.items() if w}

    new, old, largest = c * theta, c * (1 - theta), difference.largest + loss

    def key() -> list[Kind]:
        now, later = (sum(w * u[m, i + s] for s, w in weights.items()) for m in (n, n + 1))
        scheme = Scheme(sp.Eq(u[n + 1, i] - u[n, i], lam * (new * later + old * now)))
        factors, ranges = _slips(weights, largest, new, old)
        return [
            AmplificationFactor("xi", scheme, slips=factors),
            Range("stable", scheme.stable_range(lam), slips=ranges),
        ]

    def figure(ax: Any) -> Any:
        return molecule(weights, ax, title="The weights of D")

    def scheme(later: str, now: str) -> str:
        return total([(new, rf"\lambda\,{later}"), (old, rf"\lambda\,{now}")], fraction)

    nodes = [(w, f"u_{{i{s:+}}}" if s else "u_i") for s, w in weights.items()]
    meaning = f"This is {difference.meaning}."
    if loss:
        meaning = (
            f"Most of this is {difference.meaning}. The rest is a loss term, "
            f"${total([(-loss, 'u_i')])}$, as in a rod that is cooled along its sides. That is why "
            f"the weights add up to ${-loss}$, and not to zero."
        )
    statement = paragraphs(
        "A scheme on an unbounded uniform grid reads",
        display(f"u_i^{{n+1}} - u_i^n = {scheme('(Du)_i^{n+1}', '(Du)_i^n')},"),
        r"where $\lambda > 0$ is proportional to the time step, and $D$ is the difference",
        display(f"(Du)_i = {total(nodes, fraction)}."),
        meaning,
        r"Give the scheme's amplification factor `xi`, and the range `stable` of $\lambda$ in "
        rf"which $|\xi| \le 1$ at every phase. {factor_and_range(0.15)}",
        on_screen('For a gentler level, closer to the course, try `practice("heat scheme", 1)`.'),
    )

    cosines = [(weights[0], ""), (2 * weights.get(1, 0), r"\cos\varphi")]
    cosines += [(2 * weights.get(2, 0), r"\cos 2\varphi")]
    z = r"\lambda\sigma"
    identities = []
    if 1 in weights:
        identities += [rf"$\cos\varphi = 1 - 2\sin^2{HALF}$"]
    if 2 in weights:
        halves = rf" = 1 - 8\sin^2{HALF} + 8\sin^4{HALF}" * (1 in weights)
        identities += [rf"$\cos 2\varphi = 1 - 2\sin^2\varphi{halves}$"]
    top, bottom = total([(1, ""), (-old, z)], fraction), total([(1, ""), (new, z)], fraction)
    quotient = rf"\frac{{{top}}}{{{bottom}}}" if new else top
    if old > new:
        limit = 2 / ((old - new) * largest)
        verdict = paragraphs(
            rf"The worst mode has the largest $\sigma$, which is ${fraction(largest)}$, at "
            rf"$\varphi = {difference.worst}$. So the scheme is stable for",
            display(
                rf"\boxed{{0 < \lambda \le "
                rf"\frac{{2}}{{{fraction(old - new)} \times {fraction(largest)}}} "
                f"= {fraction(limit)}}}"
            ),
        )
    else:
        verdict = (
            "The left side is never positive, so this holds too. The scheme is **always stable**."
        )
    solution = paragraphs(
        r"**Solution.** Try the mode $u_i^n = \xi^n e^{\mathrm{i} i \varphi}$. The two neighbours "
        r"$m$ nodes away add up to $2\cos m\varphi$ times $u_i^n$. So $D$ multiplies the mode by a "
        rf"real number, which we call $-\sigma$. With {' and '.join(identities)},",
        display(
            rf"\sigma = {total([(-w, name) for w, name in cosines], fraction)} "
            f"= {total([(loss, ''), (1, difference.decay)])}."
        ),
        r"A step multiplies the mode by $\xi$. Divide the scheme by $u_i^n$, and solve for $\xi$:",
        display(r"\xi - 1 = " + total([(-new, z + r"\,\xi"), (-old, z)], fraction)),
        display(rf"\boxed{{\xi = {quotient}}}"),
        r"As $\sigma \ge 0$, we have $\xi \le 1$ whatever $\lambda$ is. What remains is "
        r"$\xi \ge -1$:",
        display(
            rf"{top} \ge {total([(-1, ''), (-new, z)], fraction)} \quad\Longleftrightarrow\quad "
            rf"{total([(old - new, z)], fraction)} \le 2."
        ),
        verdict,
    )
    return Exercise(
        dice.id, key, hints=HINTS, figure=figure, statement=statement, solution=solution
    )
