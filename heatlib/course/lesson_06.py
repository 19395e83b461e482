"""Lesson 06: the heat equation in one dimension."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from .. import Dirichlet, Gradient, Problem, convergence_study, fdm
from ..exercises import (
    AmplificationFactor,
    Choice,
    DifferenceEquation,
    Exercise,
    Expression,
    Kind,
    LinearSystem,
    Numbers,
    Program,
    Range,
    StepMatrices,
)
from ..symbolic import Scheme, classify, dt, dx, i, n, stencil, t, u, x
from .drawings import draw_any_rod, draw_nodes

lam = sp.Symbol("lambda", positive=True)
T_a, T_b, g_0 = sp.symbols("T_a T_b g_0")
BAR = Problem(6 * dx, conductivity=3, left=Dirichlet(T_a), right=Dirichlet(T_b))
NODES = [f"node {node}" for node in range(1, 6)]


def bar() -> list[Kind]:
    def explicit(alpha: int) -> Scheme:
        second = stencil(2, [-1, 0, 1]).apply(u[n, i], i, 1)
        return Scheme(u[n + 1, i] - u[n, i] - alpha * lam * second)

    def inner(N: int) -> Any:
        return fdm.assemble(BAR.replace(size=1), N).indices[[0, -1], 0]

    def matrices(problem: Problem, names: tuple[str, str]) -> Kind:
        system = fdm.assemble(problem, 6, closure="first-order")
        plain = system.step("explicit", lam=lam)
        return StepMatrices(
            system,
            "explicit",
            (None, *names),
            lam=3 * lam,
            unknowns=NODES,
            where=where,
            slips={three: (plain.new, plain.old, plain.b)},
        )

    T, scheme, where = sp.Function("T")(x, t), explicit(3), {dt: lam * dx**2}
    three = "Here λ is Δt/Δx², so the equation's factor 3 must appear beside it."
    limits = {
        three: "lam <= 1/2",
        "A negative factor is stable too, as long as it is not below −1.": "lam <= 1/12",
    }
    pde = classify(T.diff(t) - 3 * T.diff(x, 2), T)
    return [
        Choice("pde", pde.kind, ["elliptic", "parabolic", "hyperbolic"]),
        DifferenceEquation("scheme", scheme, where=where, slips={three: explicit(1)}),
        Choice("kind", "explicit" if scheme.explicit else "implicit", ["explicit", "implicit"]),
        AmplificationFactor("xi", scheme, slips={three: explicit(1).amplification()}, where=where),
        Range("stable", scheme.stable_range(lam), where=where, slips=limits),
        Expression("nodes", inner, ranges={"N": [4, 5, 6]}, labels=["the first", "the last"]),
        matrices(BAR, ("A", "b")),
        matrices(BAR.replace(left=Gradient(g_0)), ("A_2", "b_2")),
    ]


METAL = Problem(0.08, conductivity=1e-4, left=Dirichlet(100), right=Dirichlet(20), initial=20)


def one_step() -> list[Kind]:
    system, start = fdm.assemble(METAL, 4), np.full(3, 20.0)

    def equations(scheme: str) -> tuple[Any, Any]:
        step = system.step(scheme, dt=8)
        return step.new.toarray(), step.old @ start + step.b

    def after(scheme: str) -> Any:
        return np.linalg.solve(*equations(scheme))

    A, b = equations("implicit")
    slips = {
        "Each held end must appear on the right-hand side of the row beside it.": (A, start),
        "A held end changes sign as it crosses to the right-hand side.": (A, 2 * start - b),
        "The old temperatures are missing from the right-hand side.": (A, b - start),
        "A held end has the weight λ, like any other neighbour.": (A, start + (b - start) / 2),
    }
    late = "The left end is already at 100 °C at level 0."
    A_cn, b_cn = equations("crank-nicolson")
    halves = {
        "That is the implicit step. Give half of λ to each level.": after("implicit"),
        late: np.linalg.solve(A_cn, b_cn - [100 - 20, 0, 0]),
        "The ends appear twice: at the old level, and at the new.": np.linalg.solve(
            A_cn, b_cn - [100, 0, 20]
        ),
        "Average the second differences of the two levels, and not the results of two schemes.": (
            (after("explicit") + after("implicit")) / 2
        ),
    }
    return [
        Numbers("T_explicit", after("explicit"), labels=NODES[:3], slips={late: start}),
        LinearSystem((A, b), ("A", "b", "T_implicit"), unknowns=NODES[:3], slips=slips),
        Numbers("T_cn", after("crank-nicolson"), labels=NODES[:3], slips=halves),
    ]


READINGS = {10: 125.36, 20: 126.53, 40: 127.10}  # steps: °C


def three_runs() -> list[Kind]:
    steps, readings = list(READINGS), list(READINGS.values())
    changes = np.diff(readings)
    order = convergence_study(changes.tolist(), steps[1:]).order
    whole = round(order)
    error = changes[-1] / (2**whole - 1)
    second, needed = "That would hold for a scheme of second order.", steps[-1] * error / 0.05
    orders = {
        "That is the ratio of the two changes, which is 2 to the power of the order.": 2**order,
        "The step is halved each time, so take the logarithm to base 2.": order * np.log(2),
    }
    return [
        Numbers("order", order, slack=0.05, slips=orders),
        Choice(
            "scheme", {1: "implicit", 2: "crank-nicolson"}[whole], ["implicit", "crank-nicolson"]
        ),
        Numbers(
            "T_limit",
            readings[-1] + error,
            tolerance=0,
            slack=0.05,
            slips={second: readings[-1] + error / 3},
        ),
        Numbers("steps", needed, tolerance=0.15, slips={second: np.sqrt(steps[-1] * needed)}),
    ]


def _rod(
    start: Any, L: float, alpha: float, ends: Any, heating: Any, dt: float, steps: int, theta: float
) -> Any:
    problem = Problem(
        L,
        conductivity=alpha,
        source=heating,
        left=Dirichlet(lambda t: ends(t)[0]),
        right=Dirichlet(lambda t: ends(t)[1]),
        initial=start,
    )
    return fdm.transient(
        problem, len(start) - 1, t_end=steps * dt, steps=steps, scheme=theta
    ).values


def solver() -> list[Kind]:
    def held(t: float) -> Any:
        return 75.0, 10.0

    def moving(t: float) -> Any:
        return 75 + 20 * np.sin(t / 40), 10 + t / 9

    def none(x: Any, t: float) -> Any:
        return 0 * x

    def steady(x: Any, t: float) -> Any:
        return 4 * x

    def fading(x: Any, t: float) -> Any:
        return (1 + 9 * x) * np.exp(-t / 50)

    short, long = np.array([75, 31, 44, 17, 10.0]), np.linspace(75, 10, 40)
    cases = {
        "one explicit step with fixed ends": (short, 0.08, 2e-5, held, none, 5, 1, 0),
        "implicit steps with fixed ends": (short, 0.08, 2e-5, held, none, 20, 2, 1),
        "Crank–Nicolson with fixed ends": (short, 0.08, 2e-5, held, none, 20, 2, 0.5),
        "heating that is constant in time": (short, 0.2, 5e-5, held, steady, 10, 2, 1),
        "ends that vary in time": (short, 0.08, 2e-5, moving, none, 20, 2, 0.5),
        "heating and ends that vary, with θ = 0.7": (short, 0.2, 5e-5, moving, fading, 10, 3, 0.7),
        "a long run on a fine grid": (long, 0.3, 4e-5, moving, fading, 9, 11, 0.6),
    }

    def swapped(*data: Any) -> Any:
        changed: list[Any] = [*data[:-1], 1 - data[-1]]
        return _rod(*changed)

    def per_step(start: Any, L: float, alpha: float, ends: Any, heating: Any, *run: Any) -> Any:
        return _rod(start, L, alpha, ends, lambda x, t: heating(x, t) / run[0], *run)

    def miscounted(start: Any, L: float, *rest: Any) -> Any:
        return _rod(start, L * (len(start) - 1) / len(start), *rest)

    def stale_ends(start: Any, L: float, alpha: float, ends: Any, heating: Any, *run: Any) -> Any:
        return _rod(start, L, alpha, lambda t: ends(max(t - run[0], 0)), heating, *run)

    def heated_once(share: float | None) -> Callable[..., Any]:
        """With the heating taken only at this share of each step, or else at the share θ."""

        def slip(start: Any, L: float, alpha: float, ends: Any, heating: Any, *run: Any) -> Any:
            dt, steps, theta = run
            values = start
            for t_old in dt * np.arange(steps):
                t_heating = t_old + dt * (theta if share is None else share)
                values = _rod(
                    values,
                    L,
                    alpha,
                    lambda t, t_old=t_old: ends(t_old + t),
                    lambda x, t, t_heating=t_heating: heating(x, t_heating),
                    dt,
                    1,
                    theta,
                )
            return values

        return slip

    slips = {
        "The ends are a step late: the new level is at the time (n + 1) Δt.": stale_ends,
        "The heating is taken at the old level only. Weight both levels.": heated_once(0),
        "The heating is taken at the new level only. Weight both levels.": heated_once(1),
        "Weight the two values of the heating, and not the two times.": heated_once(None),
        "θ is the weight of the new level.": swapped,
        "The heating is a rate: multiply it by Δt.": per_step,
        "There is one interval fewer than there are nodes.": miscounted,
    }
    return [Program("rod", _rod, cases, slips=slips)]


EXERCISES = [
    Exercise(
        "3-32",
        bar,
        figure=lambda ax: draw_nodes(fdm.assemble(BAR, 6), ax),
        hints={
            "pde": ["Only the second derivatives enter $b^2 - 4ac$. How many are there?"],
            "scheme": [
                r"The diffusivity is 3, and this $\lambda$ does not contain it.",
                r"Multiply by $\Delta t$: $T_i^{n+1} - T_i^n$ is $3\lambda$ times a second "
                "difference.",
            ],
            "kind": ["How many values of level $n + 1$ does one equation hold?"],
            "xi": [
                r"For a mode, $T_{i-1} + T_{i+1}$ is $2\cos\varphi$ times $T_i$, and $T_i^{n+1}$ "
                r"is $\xi\,T_i^n$."
            ],
            "stable": [
                r"$\xi$ is real and never above 1. Ask that $\xi \ge -1$ at the worst phase."
            ],
            "nodes": ["A node whose temperature is given needs no equation."],
            "A b": [
                "Write the scheme at nodes 1 to 5, with $T_a$ for $T_0$ and $T_b$ for $T_6$. "
                "Whatever is known goes into $b$."
            ],
            "A_2 b_2": [
                r"Solve $(T_1 - T_0)/\Delta x = g_0$ for $T_0$.",
                "Put that into the equation of node 1. No other equation changes.",
            ],
        },
    ),
    Exercise(
        "L06-1",
        one_step,
        figure=lambda ax: draw_nodes(fdm.assemble(METAL, 4), ax, "m"),
        aliases={"T": "T_implicit"},
        hints={
            "T_explicit A b T_cn": [r"Find $\lambda$ first, with $\Delta x$ in metres."],
            "T_explicit": [r"Add $\lambda$ times the old second difference to each old value."],
            "A b": [
                r"Each right side holds the node's old value, and $\lambda$ times an end beside it."
            ],
            "T_implicit": [
                "Use each row to clear one unknown from the row below. Then climb back from node 3."
            ],
            "T_cn": [
                "For Crank–Nicolson, half of each second difference is old and half is new. "
                "The ends appear in both halves."
            ],
        },
    ),
    Exercise(
        "L06-2",
        three_runs,
        hints={
            "order": [
                r"Each reading is the limit plus $C\,\Delta t^p$. Subtract two of them.",
                "Successive changes are in the ratio $2^p$.",
            ],
            "scheme": ["Which of the two schemes has this order in time?"],
            "T_limit": ["The changes still to come form a geometric series. Add it up."],
            "steps": [
                "You know the error with 40 steps. It falls as the $p$-th power of the step."
            ],
        },
    ),
    Exercise(
        "L06-3",
        solver,
        figure=lambda ax: draw_any_rod(ax, BAR.left, BAR.right, "α,  heating s(x, t)"),
        hints=[
            "Start from the lesson's `theta_rod`, and get fixed ends right first.",
            "The old ends are already in the old second differences. The new ends, at the time "
            r"$(n + 1)\,\Delta t$, join the first and last rows with the weight $\theta\lambda$.",
            r"The heating adds $\Delta t\,[\theta\,s^{n+1} + (1 - \theta)\,s^n]$ to every row.",
        ],
    ),
]
