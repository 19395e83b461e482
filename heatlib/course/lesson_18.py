"""Lesson 18: validation against measured ground temperatures."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from .. import grid_convergence
from ..exercises import Choice, Exercise, Expression, Kind, Numbers, Program

DAY = 86_400
YEAR = 365.25 * DAY


def daily_wave() -> list[Kind]:
    d = np.sqrt(0.3e-6 * DAY / np.pi)

    def amplitude(damping: float) -> float:
        return float(12 * np.exp(-0.2 / damping))

    def delay(damping: float) -> float:
        return 0.2 / damping * 24 / (2 * np.pi)

    def depth(damping: float) -> float:
        return float(damping * np.log(12 / 0.1))

    lengths = {
        "Ω is 2π over the period, and not 1 over it.": d * np.sqrt(2 * np.pi),
        "There is a factor 2 under the root.": d / np.sqrt(2),
    }
    radians = "That is the lag in radians. A whole day is 2π of them."
    delays = {radians: 0.2 / d, "That is in seconds. Give hours.": 3600 * delay(d)}
    decimal = "The wave fades by powers of e, so take the natural logarithm."
    return [
        Numbers("damping", d, slips=lengths),
        Numbers("amplitude", amplitude(d), follows=amplitude),
        Numbers("delay", delay(d), follows=delay, slips=delays),
        Numbers("depth", depth(d), follows=depth, slips={decimal: depth(d) / np.log(10)}),
    ]


def two_thermometers() -> list[Kind]:
    readings = np.array([[14.0, 15.5, 26.0, 24.5], [19.8, 17.0, 20.2, 23.0]])
    waves = readings @ np.array([1, 1j, -1, -1j]) / 2
    amplitudes, lags = abs(waves), np.angle(waves) % (2 * np.pi)

    def diffusivity(change: float) -> float:
        return 1e6 * np.pi / DAY * (0.1 / change) ** 2

    def from_fading(amplitudes: Any) -> float:
        return diffusivity(np.log(amplitudes[0] / amplitudes[1]))

    def from_lag(lags: Any) -> float:
        return diffusivity(lags[1] - lags[0])

    sensors = ["5 cm", "15 cm"]
    whole = "An amplitude is half of the swing from trough to peak."
    quadrant = "The arctangent has lost the quadrant. Look at the signs of both coefficients."
    angles = {
        quadrant: lags - np.pi,
        "Add 2π to a negative angle.": lags - 2 * np.pi,
        "Give radians, and not degrees.": np.degrees(lags),
    }
    apart = "Use the distance between the sensors, and not the depth of the lower."
    fading, lag = from_fading(amplitudes), from_lag(lags)
    return [
        Numbers("amplitudes", amplitudes, labels=sensors, slips={whole: 2 * amplitudes}),
        Numbers("lags", lags, labels=sensors, slips=angles),
        Numbers("alpha_fading", fading, follows=from_fading, slips={apart: 2.25 * fading}),
        Numbers("alpha_lag", lag, follows=from_lag, slips={apart: 2.25 * lag}),
    ]


def stored_heat() -> list[Kind]:
    k, B, d, Omega, t = sp.symbols("k B d Omega t", positive=True)
    q = k * B / d * (sp.cos(Omega * t) - sp.sin(Omega * t))
    frequency = 2 * np.pi / YEAR
    peak = 2e6 * 14 * np.sqrt(0.5e-6 * frequency)

    def heat(peak: float) -> float:
        return 2 * peak / frequency / 1e6

    half = "The depth is in the cosine as well as in the exponential: differentiate both."
    quarter = "The flux enters for half a year, from one of its zeros to the next."
    return [
        Expression("q", q, slips={half: k * B / d * sp.cos(Omega * t)}),
        Numbers("lead", 365.25 / 8, tolerance=0.01),
        Numbers("peak", peak, slips={"A cosine minus a sine has the amplitude √2.": peak / 2**0.5}),
        Numbers("heat", heat(peak), follows=heat, slips={quarter: heat(peak) / 2}),
    ]


def budget() -> list[Kind]:
    refits = np.array([0.62, 0.60, 0.63, 0.61, 0.54])
    u_alpha = 2 * refits.std()
    grid = grid_convergence([0.880, 0.904, 0.910], [50, 100, 200]).uncertainty

    def witnesses(u_alpha: float) -> float:
        return 60 * (0.02 / u_alpha) ** 2

    def u_depth(u_alpha: float) -> float:
        return 0.91 * u_alpha / 0.6 / 2

    scatter = "That is the standard deviation of the refits. The jackknife scales it up."
    square = "The error goes as 1/√M, so square the ratio of the errors."
    root = "The depth goes as the square root of α, and not as α."
    return [
        Numbers("u_alpha", u_alpha, slips={scatter: refits.std(ddof=1)}),
        Numbers("witnesses", witnesses(u_alpha), follows=witnesses, slips={square: 1.2 / u_alpha}),
        Numbers(
            "u_depth",
            u_depth(u_alpha),
            tolerance=0.04,
            follows=u_depth,
            slips={root: 2 * u_depth(u_alpha)},
        ),
        Numbers("u_grid", grid, slips={"Include the safety factor.": grid / 1.25}),
        Choice(
            "effort",
            "sensors",
            ["grid", "months", "sensors"],
            remarks={
                "grid": "Compare the two errors in the depth.",
                "months": "A sensor's own fault comes back in every month.",
            },
            synonyms={
                "maillage": "grid",
                "grille": "grid",
                "mois": "months",
                "capteurs": "sensors",
            },
        ),
    ]


def _drifting(t: Any, T: Any, period: float) -> tuple[float, float, float]:
    angle = 2 * np.pi * t / period
    columns = np.column_stack([np.ones(len(t)), t, np.cos(angle), np.sin(angle)])
    _, drift, C_1, C_2 = np.linalg.lstsq(columns, T)[0]
    return drift, np.hypot(C_1, C_2), np.arctan2(C_2, C_1) % (2 * np.pi)


def drifting_wave() -> list[Kind]:
    def line_first(t: Any, T: Any, period: float) -> tuple[float, float, float]:
        line = np.polyfit(t, T, 1)
        angle = 2 * np.pi * t / period
        columns = np.column_stack([np.ones(len(t)), np.cos(angle), np.sin(angle)])
        _, C_1, C_2 = np.linalg.lstsq(columns, T - np.polyval(line, t))[0]
        return line[0], np.hypot(C_1, C_2), np.arctan2(C_2, C_1) % (2 * np.pi)

    def signed(t: Any, T: Any, period: float) -> tuple[float, float, float]:
        drift, amplitude, lag = _drifting(t, T, period)
        return drift, amplitude, (lag + np.pi) % (2 * np.pi) - np.pi

    even, uneven = np.arange(0.0, 30, 6), np.array([0.0, 2, 3, 5, 8, 9, 11])
    days = np.linspace(0, 8, 50) ** 2
    cases = {
        "a peak in the morning": (even, np.array([13.0, 17, 13, 15, 25]), 24),
        "a peak in the evening": (even, np.array([13.0, 9, 13, 23, 25]), 24),
        "uneven times and another period": (uneven, np.array([9.0, 5, 4, 6, 7, 5, 1]), 8),
        "a long record": (days, 15 - days / 9 + 4 * np.cos(days / 4 - 4) + np.sin(days), 25),
    }
    slips = {
        "Fit the line and the wave together: a line alone takes up part of the wave.": line_first,
        "Give the lag between 0 and 2π.": signed,
    }
    return [Program("drifting_harmonic", _drifting, cases, slips=slips)]


def seepage() -> list[Kind]:
    f, g, Omega = sp.symbols("f g Omega", positive=True)
    alpha = Omega * f / (g * (f**2 + g**2))
    u = Omega * (g**2 - f**2) / (g * (f**2 + g**2))
    data = {f: 0.35, g: 0.45, Omega: 2 * np.pi / YEAR}
    still = {
        "That is from the fading alone, as if the water stood still.": Omega / (2 * f**2),
        "That is from the lag alone, as if the water stood still.": Omega / (2 * g**2),
    }
    numbers = {words: 1e6 * float(wrong.subs(data)) for words, wrong in still.items()}
    speed = float(u.subs(data))
    return [
        Expression("alpha", alpha, slips=still),
        Expression("u", u),
        Numbers("alpha_site", 1e6 * float(alpha.subs(data)), slips=numbers),
        Numbers("u_site", YEAR * speed, slips={"That is in m/s. Give metres a year.": speed}),
    ]


EXERCISES = [
    Exercise(
        "L18-1",
        daily_wave,
        hints={
            "damping": [r"Find $\Omega$ in radians per second, and put $\alpha$ in m²/s."],
            "amplitude": ["How many damping depths is 20 cm? Each divides the wave by $e$."],
            "delay": ["Each damping depth costs one radian. How many hours is a radian?"],
            "depth": ["Set the amplitude at the depth $x$ equal to 0.1 K, and take logarithms."],
        },
    ),
    Exercise(
        "L18-2",
        two_thermometers,
        hints={
            "amplitudes": [
                r"Write $\bar T + C_1\cos\Omega t + C_2\sin\Omega t$ at each of the four times.",
                "Subtract the readings that are twelve hours apart.",
            ],
            "lags": [r"Sketch the point $(C_1, C_2)$. The lag is its angle, from 0 to $2\pi$."],
            "alpha_fading": [r"Find $f$, the fall of $\ln B$ per metre. It should be $1/d$."],
            "alpha_lag": [r"Find $g$, the rise of $\psi$ per metre. It too should be $1/d$."],
        },
    ),
    Exercise(
        "L18-3",
        stored_heat,
        hints={
            "q": [r"Fourier's law gives $q = -k\,\partial T/\partial x$. Put $x = 0$ last."],
            "lead": [r"Write $\cos\Omega t - \sin\Omega t$ as a single cosine."],
            "peak": [r"You need $k = \alpha\,\rho c$, and the yearly damping depth."],
            "heat": ["Integrate the flux over the half period in which it is positive."],
        },
    ),
    Exercise(
        "L18-4",
        budget,
        hints={
            "u_alpha": ["Add the squared distances of the refits from their mean. Here $n = 5$."],
            "witnesses": ["Sixty independent readings would give 0.02. Scale from there."],
            "u_depth": [r"If the depth goes as $\sqrt\alpha$, what does 1 % in $\alpha$ do to it?"],
            "u_grid": [
                "Find the order from the two changes.",
                "Divide the last change by $2^p - 1$, and apply the safety factor of lesson 17.",
            ],
            "effort": ["Which error is the larger? What would make it cancel?"],
        },
    ),
    Exercise(
        "L18-5",
        drifting_wave,
        hints=[
            "Start from the lesson's `harmonic`. The new formula is still linear in its unknowns.",
            "Each unknown has a column in the matrix. What multiplies the drift?",
        ],
    ),
    Exercise(
        "L18-6",
        seepage,
        hints={
            "alpha u": [
                "Put the wave into the equation, and gather the cosines and the sines.",
                r"The cosines give $u$ in terms of $\alpha$. Put that into the sines' equation.",
            ],
            "alpha_site": [r"Use the yearly $\Omega$, in radians per second."],
            "u_site": ["Your formula gives metres per second. A year has 365.25 days."],
        },
    ),
]
