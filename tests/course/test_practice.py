"""Practice exercises, solved as a student would: from the statement alone, and without heatlib."""

import hashlib
import math
import re
import unicodedata
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp

from heatlib.exercises import check, practice

NUMBER = r"(-?[\d.]+)"
lam, phase = sp.symbols("lambda phase")


def number(pattern, text):
    found = re.search(pattern.replace("#", NUMBER), text)
    return float(found[1].rstrip(".")) if found else 0.0


def weighted(text, name):
    """The terms of a sum in LaTeX, as (coefficient, the group in `name`)."""
    text = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2", text).replace("\\,", "")
    terms = re.findall(rf"(-?) ?([\d/]*){name}", text)
    return [(Fraction(sign + (size or "1")), rest) for sign, size, rest in terms]


def stencil(text):
    d = len(re.search("T('+)", text)[1])
    readings = re.findall(r"\$T_(?:i|\{i([+-]\d)\}) = (\d+)\$", text)
    s, T = np.array([(int(offset or 0), int(value)) for offset, value in readings]).T
    # Each weight is the derivative of the polynomial that is 1 at its node and 0 at the others.
    w = math.factorial(d) * np.polyfit(s, np.eye(len(s)), len(s) - 1)[-1 - d]
    w[abs(w) < 1e-9] = 0
    m = next(m for m in range(len(s), 9) if abs(w @ s**m) > 1e-9)
    estimate = w @ T / number(r"\\Delta x = #", text) ** d
    return {"weights": w, "order": m - d, "C": w @ s**m / math.factorial(m), "estimate": estimate}


def stability(text):
    _, scheme, _, difference, _ = text.split("$$")
    levels = {n: c for c, n in weighted(scheme, r"\\lambda\(Du\)_i\^(n|\{n\+1\})")}
    new, old = (sp.Rational(levels.get(n, 0)) for n in ("{n+1}", "n"))
    nodes = weighted(difference, r"u_(?:i|\{i([+-]\d)\})")
    D = sum(w * sp.exp(sp.I * int(s or 0) * phase) for w, s in nodes)
    xi = (1 + old * lam * D) / (1 - new * lam * D)
    factor, phases = sp.lambdify((lam, phase), xi), np.linspace(0, np.pi, 181)
    low, high = 0.0, 1e4
    for _ in range(50):
        middle = (low + high) / 2
        grows = abs(factor(middle, phases)).max() > 1 + 1e-9
        low, high = (low, middle) if grows else (middle, high)
    return {"xi": xi, "stable": "always" if high == 1e4 else lam <= low}


def condition(text, side, k, outward):
    """The a, b and c of a·T + b·∂T/∂n = c."""
    words = re.search(rf"{side} (?:end|side) (.*?)\.(\s|$)", text)[1]
    if "held" in words:
        return 1, 0, number("at #", words)
    if "fluid" in words:
        h = number("h = #", words)
        return h, k, h * number("at #", words)
    return 0, 1, outward * number("= #", words) + number("flux of #", words) / k


def line(text, sides, k, step, intervals):
    """Δ²·T'' along one axis, as L·T + c on its unknown nodes."""
    size = intervals + 1
    L, c = np.eye(size, k=1) + np.eye(size, k=-1) - 2 * np.eye(size), np.zeros(size)
    unknown = np.ones(size, bool)
    for side, outward, end, inner in zip(sides, (-1, 1), (0, -1), (1, -2)):
        a, b, value = condition(text, side, k, outward)
        if b:
            L[end, [inner, end]] += [1, -2 * step * a / b]
            c[end] += 2 * step * value / b
        else:
            unknown[end] = False
            c[inner] += value
    return L[np.ix_(unknown, unknown)], c[unknown]


def solved(A, b):
    return {"A": A, "b": b.round(9), "T": np.linalg.solve(A, b)}


def rod(text):
    dx, k = number("rod # m", text) / 4, number("k = #", text)
    L, c = line(text, ("left", "right"), k, dx, 4)
    if "steady" in text:
        return solved(L, -c - number("S = #", text) * dx**2 / k)
    step = number(r"x\^2 = #", text)
    return solved(np.eye(4) - step * L, number("starts at #", text) + step * c)


def plate(text):
    dx, dy = number("Delta x = #", text), number("Delta y = #", text)
    X, x = line(text, ("left", "right"), 1, dx, round(number("# m wide", text) / dx))
    Y, y = line(text, ("bottom", "top"), 1, dy, round(number("# m high", text) / dy))
    A = np.kron(np.eye(len(y)), X) + (dx / dy) ** 2 * np.kron(Y, np.eye(len(x)))
    return solved(A, -np.add.outer((dx / dy) ** 2 * y, x).ravel())


def volumes(text):
    dx, k, area = number("bar # m", text) / 4, number("k = #", text), number("A = #", text)
    a_W = k * area / dx * np.array([0, 1, 1, 1])
    a_E, S_P, S_u = a_W[::-1], np.zeros(4), np.full(4, number("S = #", text) * area * dx)
    for side, cell in [("left", 0), ("right", -1)]:
        a, b, c = condition(text, side, k, 0)  # On the wall, T = T_P + (∂T/∂n)·dx/2.
        S_P[cell] -= k * area * a / (a * dx / 2 + b)
        S_u[cell] += k * area * c / (a * dx / 2 + b)
    a_P = a_W + a_E - S_P
    T = np.linalg.solve(np.diag(a_P) - np.diag(a_W[1:], -1) - np.diag(a_E[:-1], 1), S_u)
    return {"table": np.transpose([a_W, a_E, S_P, S_u, a_P]), "T": T}


SOLVERS = {
    "stencil": stencil,
    "stability": stability,
    "rod matrix": rod,
    "plate matrix": plate,
    "finite-volume table": volumes,
}
each_kind = pytest.mark.parametrize("kind", SOLVERS)


def spoilt(answer):
    """The answer with its largest entry 3 % off."""
    if isinstance(answer, str):
        return lam <= 100
    if isinstance(answer, sp.Basic):
        return answer.subs(lam, 1.03 * lam)
    answer = np.array(answer, float)
    answer.flat[abs(answer).argmax()] *= 1.03
    return answer


def worked(solution, pattern):
    """The values that end the lines of a worked solution that match."""
    ends = re.findall(rf"^{pattern}.*= (\S+?)\.?(?: \\\\)?$", solution, re.MULTILINE)
    return [float(Fraction(re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2", end))) for end in ends]


@each_kind
def test_an_independent_answer_passes_agrees_with_the_solution_and_a_wrong_one_fails(kind):
    for seed in range(16 if kind == "stability" else 40):
        exercise = practice(kind, seed)
        answers = SOLVERS[kind](exercise.statement)
        assert check(exercise, **answers).complete, (exercise, exercise.check(**answers))
        for part, answer in answers.items():
            assert not exercise.check(**answers | {part: spoilt(answer)}), (exercise, part)

        last = exercise.solution.rpartition("substitute back")[2]
        if kind == "stability":
            limit = [] if answers["stable"] == "always" else [float(answers["stable"].rhs)]
            assert worked(last, "0 < ") == pytest.approx(limit, rel=1e-5)
            assert ("always stable" in last) == (not limit)
        elif kind == "stencil":
            assert worked(last, r"w_\d &")[::-1] == pytest.approx(answers["weights"])
            assert worked(last, "m = ")[-1] == pytest.approx(answers["C"])
            assert worked(last, "T'") == pytest.approx([answers["estimate"]], rel=1e-5)
        else:
            assert worked(last, r"T_\d &")[::-1] == pytest.approx(answers["T"], rel=1e-5)


@each_kind
def test_the_variants_differ_and_suit_paper(kind):
    exercises = [practice(kind, f"student {n}") for n in range(200)]
    assert len({exercise.statement for exercise in exercises}) >= 180
    for exercise in exercises:
        text = exercise.statement + exercise.solution
        assert not re.search(r"\de[+-]\d|nan|zoo|\+ -|- -", text), text
        assert text.count("{") == text.count("}") and text.count("$") % 2 == 0
        figures = [
            digits.replace(".", "").strip("0")
            for digits in re.findall(r"[\d.]+", exercise.statement)
        ]
        assert max(map(len, figures)) <= 4, exercise
        if kind == "stability":
            continue
        answers = SOLVERS[kind](exercise.statement)
        if kind == "stencil":
            assert len(answers["weights"]) <= 4 and abs(answers["estimate"]) > 0.01
        else:  # No temperature is so near zero that three figures would be hard to get.
            assert len(answers["T"]) == 4 and 10 < answers["T"].min() < answers["T"].max() < 400


@each_kind
def test_it_has_a_drawing_hints_and_typeset_text(kind):
    exercise = practice(kind, "Amina")
    exercise.draw()
    plt.gcf().canvas.draw()
    assert plt.gca().texts
    assert repr(exercise.hint()).startswith("Hint 1 of 3")
    assert exercise.solution._repr_markdown_().startswith("**Solution.**")
    assert all(f"`{part}`" in exercise._repr_markdown_() for part in exercise.parts)


def test_a_choice_is_the_hash_that_is_documented():
    digest = hashlib.sha256(b"rod matrix\namina\nconductivity").hexdigest()
    k = [10, 20, 40, 50, 100, 200][int(digest, 16) % 6]
    assert f"$k = {k}$" in practice("rod matrix", "Amina").statement


# These hold the promise that a seed gives the same exercise for ever. Never update them: the first
# test shows that the answers are right, and this one that they stay the same.
PINNED = {
    "stencil": 19.385977373,
    "stability": -2.0766756342,
    "rod matrix": 24.432732597,
    "plate matrix": 23.389152396,
    "finite-volume table": -1.9777636071,
}


def fingerprint(kind):
    """A checksum of the answers for many seeds. The wording of a statement is free to change."""
    seeds = [*range(30), -1, 10**30, "Amina", "Zoé Müller", "أمينة", "2024/0173"]
    values = []
    for seed in seeds:
        answers = SOLVERS[kind](practice(kind, seed).statement)
        if kind == "stability":
            answers = {"xi": complex(answers["xi"].subs({lam: 0.37, phase: 1.1})).real}
        values += [v for answer in answers.values() for v in np.ravel(answer)]
    return float(np.arcsinh(values) @ np.cos(np.arange(len(values))))


@each_kind
def test_a_seed_gives_the_same_exercise_for_ever(kind):
    assert fingerprint(kind) == pytest.approx(PINNED[kind], rel=1e-8)


def test_a_seed_may_be_written_in_several_ways():
    def same(*seeds):
        return len({practice("Plate_Matrix", seed).statement for seed in seeds}) == 1

    assert same(7, "7", " 7 ", np.int64(7), sp.Integer(7))
    assert same("Zoé Müller", " ZOÉ  müller", unicodedata.normalize("NFD", "Zoé Müller"))
    assert not same("Zoé", "Zoe")


@pytest.mark.parametrize("seed", [1.5, None, True, b"a", " "])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises((TypeError, ValueError), match="seed=.*whole number"):
        practice("stencil", seed)


def test_an_unknown_kind_is_refused():
    with pytest.raises(ValueError, match="Did you mean 'stability'"):
        practice("stabilty", 1)
