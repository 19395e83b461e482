"""Practice exercises, held against the answers that `practice_solvers.py` finds for them."""

import hashlib
import re
import runpy
import unicodedata
from fractions import Fraction
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp

from heatlib.course.practice import AFTER_LESSON, ALIASES, KINDS
from heatlib.exercises import check, practice, solve_equations

SOLVERS = runpy.run_path(str(Path(__file__).with_name("practice_solvers.py")))["SOLVERS"]
lam, phase = sp.symbols("lambda phase")
PARTS = {
    "stencil": ("weights", "order", "C", "estimate"),
    "stability": ("xi", "stable"),
    "rod matrix": ("A", "b", "T"),
    "plate matrix": ("A", "b", "T"),
    "finite-volume table": ("table", "T"),
    "heat scheme": ("kind", "xi", "stable"),
    "nine points": ("A", "b", "temperatures"),
    "one-sided closure": ("A", "b", "temperatures", "T_wall"),
    "finite-volume plate": ("table", "temperatures"),
    "convection-diffusion": ("Pe", "A", "b", "values"),
}
ASKED_AS = {"A": "equations", "b": "equations", "T": "temperatures"}
SEEDS = dict.fromkeys(["stencil", "rod matrix", "plate matrix", "finite-volume table"], 40)
SEEDS |= {"stability": 16}
SCHEMES = ["stability", "heat scheme"]
each_kind = pytest.mark.parametrize("kind", SOLVERS)


def solved(kind, seed):
    exercise = practice(kind, seed)
    return exercise, SOLVERS[kind](exercise.statement)


def first(kind, *phrases):
    """The first variant whose statement has all these phrases, and its answers."""
    seeds = (n for n in range(500) if all(p in practice(kind, n).statement for p in phrases))
    return solved(kind, next(seeds))


def solution_in(answers):
    return next(answers[part] for part in ("T", "temperatures", "values") if part in answers)


def rounded(values):
    return np.vectorize(lambda value: float(f"{value:.3g}"))(values)


def spoilt(answer):
    """The answer with its largest entry 3 % off."""
    if isinstance(answer, str):
        return {"always": lam <= 100, "explicit": "implicit", "implicit": "explicit"}[answer]
    if isinstance(answer, sp.Basic):
        return answer.subs(lam, 1.03 * lam)
    answer = np.array(answer, float)
    answer.flat[abs(answer).argmax()] *= 1.03
    return answer


def worked(solution, pattern):
    """The values that end the lines of a worked solution that match."""
    ends = re.findall(rf"^{pattern}.*= (\S+?)\.?(?: \\\\)?$", solution, re.MULTILINE)
    return [float(Fraction(re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2", end))) for end in ends]


def boxed_factor(solution):
    """The last form of ξ in a worked solution, in terms of cos φ."""
    text = re.search(r"\\boxed\{\\xi = .* = (.*)\}", solution)[1]
    text = text.replace(r"\lambda\sin^2\frac{\varphi}{2}", "lam*(1 - cos(phase))/2")
    text = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2", text).replace("\\,", "*")
    return sp.sympify(re.sub(r"\\frac\{(.*)\}\{(.*)\}", r"(\1)/(\2)", text), {"lam": lam})


def test_every_kind_has_a_solver_and_every_name_leads_to_a_kind():
    assert KINDS.keys() == SOLVERS.keys() >= {k for kinds in AFTER_LESSON.values() for k in kinds}
    for alias, kind in ALIASES.items():
        assert practice(alias, 1).id == f"{kind} (1)"


@each_kind
def test_an_independent_answer_passes_agrees_with_the_solution_and_a_wrong_one_fails(kind):
    for seed in range(SEEDS.get(kind, 10)):
        exercise, answers = solved(kind, seed)
        assert exercise.parts == PARTS[kind]
        assert check(exercise, **answers).complete, (exercise, exercise.check(**answers))
        for part, answer in answers.items():
            assert not exercise.check(**answers | {part: spoilt(answer)}), (exercise, part)

        last = exercise.solution.rpartition("substitute back")[2]
        if kind == "stability":
            limit = [] if answers["stable"] == "always" else [float(answers["stable"].rhs)]
            unboxed = re.sub(r"\\boxed\{(.*)\}", r"\1", last)
            assert worked(unboxed, "0 < ") == pytest.approx(limit, rel=1e-5)
            assert ("always stable" in last) == (not limit)
        elif kind == "heat scheme":
            limit = "**always stable**"
            if answers["stable"] != "always":
                limit = sp.latex(answers["stable"].rhs).replace("frac", "tfrac")
                limit = rf"\boxed{{0 < \lambda \le {limit}}}"
            assert limit in last and f"**{answers['kind']}**" in last
            assert sp.cancel(boxed_factor(last) - answers["xi"]) == 0
        elif kind == "stencil":
            assert worked(last, r"w_\d &")[::-1] == pytest.approx(answers["weights"])
            assert worked(last, "m = ")[-1] == pytest.approx(answers["C"])
            assert worked(last, "T'") == pytest.approx([answers["estimate"]], rel=1e-5)
        else:
            values = worked(last, r"(?:T|\\phi)_\d &")[:: 1 if kind == "nine points" else -1]
            assert values == pytest.approx(solution_in(answers), rel=1e-5)
            box = re.findall(r"= ([\d.]+)", last.rpartition(r"\boxed")[2])
            values += [answers["T_wall"]] if "T_wall" in answers else []
            assert list(map(float, box)) == pytest.approx(values, rel=6e-4)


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
        if kind in SCHEMES:
            continue
        answers = SOLVERS[kind](exercise.statement)
        if kind == "stencil":
            assert len(answers["weights"]) <= 4 and abs(answers["estimate"]) > 0.01
        elif kind == "convection-diffusion":
            assert len(answers["values"]) in (3, 4) and 1 <= answers["values"].min()
        else:  # No temperature is so near zero that three figures would be hard to get.
            T = solution_in(answers)
            assert len(T) == 4 and 10 < T.min() < T.max() < 400


@each_kind
def test_it_has_a_drawing_hints_and_typeset_text(kind):
    exercise = practice(kind, "Amina")
    exercise.draw()
    plt.gcf().canvas.draw()
    assert plt.gca().texts
    assert exercise.solution._repr_markdown_().startswith("**Solution.**")
    asked = {ASKED_AS.get(part, part) for part in exercise.parts}
    assert all(f"`{name}`" in exercise._repr_markdown_() for name in asked)
    assert ("sp.IndexedBase(" in exercise.statement) == ("equations" in asked)

    def count(part=None):
        return int(re.match(r"Hint 1 of (\d+)", repr(exercise.hint(part, 1)))[1])

    assert count() >= 3 and all(count(name) < count() for name in asked)


@pytest.mark.parametrize("kind", [kind for kind, parts in PARTS.items() if "A" in parts])
def test_equations_typed_as_the_statement_says_pass_and_faults_are_named_as_drawn(kind):
    for seed in range(2):
        exercise, answers = solved(kind, seed)
        names = {"sp": sp}
        exec(re.search(r"`(\w+ = sp.IndexedBase.*?)`", exercise.statement)[1], names)
        base, low, high = re.search(
            r"`(\w+)\[(\d)\]` to `\w+\[(\d)\]`", exercise.statement
        ).groups()
        unknowns = [names[base][m] for m in range(int(low), int(high) + 1)]
        equations = list(map(sp.Eq, answers["A"] @ unknowns, answers["b"]))
        given = {part: value for part, value in answers.items() if part not in ASKED_AS}
        given["values" if base == "phi" else "temperatures"] = solve_equations(equations)
        assert exercise.check(equations=equations, **given).complete

        equations[-1] = sp.Eq(equations[-1].lhs, 1234)
        assert re.search(f"(node|cell) {high} is off", repr(exercise.check(equations=equations)))


def test_temperatures_may_follow_from_a_rounded_table():
    exercise, answers = solved("finite-volume table", 1)

    def with_diagonal_times(factor):
        a_W, a_E, _, S_u, a_P = (table := answers["table"] * [1, 1, 1, 1, factor]).T
        T = np.linalg.solve(np.diag(a_P) - np.diag(a_W[1:], -1) - np.diag(a_E[:-1], 1), S_u)
        return {"table": table, "temperatures": T}

    near = with_diagonal_times(0.999)
    assert exercise.check(**near).complete
    assert not exercise.check(temperatures=near["temperatures"]).passed
    assert "sensitive" in repr(exercise.check(**with_diagonal_times(0.996)))


def test_a_heat_scheme_takes_a_limit_on_the_time_step():
    exercise, answers = solved("heat scheme", 2)
    assert answers["stable"] == (lam <= sp.Rational(3, 20))
    for limit in ["0 < lam <= 0.15", "dt <= 0.15 * dx**2", "Δt ≤ 3 Δx²/20"]:
        assert exercise.check(stable=limit).passed
    assert not exercise.check(stable="dt <= 0.15 * dx").passed
    assert "The factor 5 is missing" in repr(exercise.check(stable="lam <= 0.75"))
    assert "may still have a limit" in repr(exercise.check(stable="always"))


def test_stability_explains_an_unusual_difference():
    for seed in range(40):
        text = practice("stability", seed).statement
        difference = text.split("$$")[3].partition("=")[2]
        weights = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2", difference.strip().rstrip("."))
        total = sp.sympify(re.sub(r"u_(i|\{.*?\})", "1", weights.replace("\\,", "*")))
        assert (f"add up to ${total}$, and not to zero" in text) == bool(total)
        assert ("wider stencil" in text or "fourth derivative" in text) == ("i+2" in difference)
        assert '"0 < lam <= 0.15"' in text and '"heat scheme"' in text


@pytest.mark.parametrize(
    ("kind", "old", "new", "part", "feedback"),
    [
        ("one-sided closure", "second-order", "first-order", "temperatures", "first-order closure"),
        (
            "one-sided closure",
            "first-order",
            "second-order",
            "temperatures",
            "second-order closure",
        ),
        ("one-sided closure", "$S = ", "$S = -", "temperatures", "source changes sign"),
        ("one-sided closure", "$S = ", "$", "temperatures", "releases is missing"),
        ("one-sided closure", "starts at", "is at", "temperatures", "start of the step"),
        ("convection-diffusion", "rho = 2", "rho = 1", "Pe", "density is missing"),
        ("convection-diffusion", "rho = 2", "rho = 1", "values", "density is missing"),
        ("nine points", "partial x = -", "partial x = ", "temperatures", "sign of the gradient"),
        ("finite-volume plate", "$d = ", "$d = 1$, not $", "table", "thickness"),
        ("finite-volume plate", "meets a fluid", "is held", "temperatures", "film is missing"),
        ("finite-volume plate", "$S = ", "$", "temperatures", "releases is missing"),
        ("convection-diffusion", "central", "upwind", "values", "upwind differencing"),
        ("convection-diffusion", "$u = -", "$u = ", "values", "sign of F"),
    ],
)
def test_the_rounded_answer_to_a_misread_statement_is_named(kind, old, new, part, feedback):
    exercise, _ = first(kind, old)
    answer = SOLVERS[kind](exercise.statement.replace(old, new))[part]
    result = exercise.check(**{part: rounded(answer)})
    assert not result.passed and feedback in result.feedback[part]


@pytest.mark.parametrize("edge", ["west", "north"])
def test_a_film_without_its_half_cell_is_named(edge):
    exercise, answers = first("finite-volume plate", f"{edge} edge meets a fluid")
    text, table = exercise.statement, answers["table"]
    T_inf, h = map(float, re.search(r"fluid at (\d+) °C, with \$h = ([\d.]+)", text).groups())
    width, height, d, k = map(float, re.findall(r"\d[\d.]*", text)[:4])
    across, along = (width / 2, height / 2) if edge == "west" else (height / 2, width / 2)
    extra = d * along * (h - 1 / (1 / h + across / (2 * k)))
    table[[0, 2] if edge == "west" else [2, 3], 4:] += extra * np.array([-1, T_inf, 1])
    assert "add the two resistances" in repr(exercise.check(table=rounded(table)))


@pytest.mark.parametrize(
    ("kind", "seed", "changes", "feedback"),
    [
        ("one-sided closure", 7, {"flux of 5000": "flux of 50000"}, "divide it by k"),
        ("one-sided closure", 42, {"= 500$": "= 25000$"}, "multiplied by Δx"),
        ("one-sided closure", 7, {"rod 0.1 m": "rod 0.083333 m"}, "five intervals"),
        ("one-sided closure", "Camille", {"rod 0.25 m": "rod 0.208333 m"}, "five intervals"),
        ("finite-volume plate", 7, {"flux of 2500": "flux of 2500000"}, "area of the cell's face"),
        (  # Another half cell is a resistance of 0.001 m² K/W.
            "finite-volume plate",
            7,
            {"h = 250": "h = 200", "is held at 100 °C": "meets a fluid at 100 °C, with $h = 1000$"},
            "not a full cell",
        ),
    ],
)
def test_a_slip_with_the_data_is_named(kind, seed, changes, feedback):
    exercise = practice(kind, seed)
    text = exercise.statement
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    answers = {part: rounded(answer) for part, answer in SOLVERS[kind](text).items()}
    result = exercise.check(**answers)
    assert feedback in result.feedback["table" if "table" in answers else "b"]
    assert feedback in result.feedback["temperatures"]


@pytest.mark.parametrize(
    ("seed", "left_out", "feedback"),
    [(7, [35, 60, 30, 80], "all four corners"), (10, [120, 0, 60, 0], "ghost in line")],
)
def test_a_forgotten_corner_of_the_molecule_is_named(seed, left_out, feedback):
    exercise, answers = solved("nine points", seed)
    assert feedback in repr(exercise.check(A=answers["A"], b=answers["b"] + left_out))


@pytest.mark.parametrize(
    ("kind", "seed", "limit", "feedback"),
    [
        ("heat scheme", 42, "1/7", ["could be any", "levels are swapped", "keeps ξ ≥ 0"]),
        ("heat scheme", 7, "1/2", ["lesson's explicit scheme"]),
        ("stability", 42, "3/4", ["loss term"]),
        ("stability", 42, "4/19", ["keeps ξ ≥ 0"]),
        ("stability", 42, "8/19", ["level n + 1"]),
    ],
)
def test_a_wrong_limit_is_named(kind, seed, limit, feedback):
    said = practice(kind, seed).check(stable=f"lam <= {limit}").feedback["stable"]
    assert all(phrase in said for phrase in feedback)


def test_a_wrong_factor_or_phase_is_named():
    s = lam * sp.sin(phase / 2) ** 2
    assert "changes sign" in repr(practice("heat scheme", 7).check(xi=(1 - 20 * s) / (1 - 4 * s)))
    z = lam * (21 - 16 * sp.cos(phase) + sp.cos(2 * phase)) / 6
    assert "swapped" in repr(practice("stability", 42).check(xi=(4 - z) / (4 + 3 * z)))
    exercise, answers = first("stability", "taken over steps of", "This is")
    assert answers["stable"] != "always"
    assert "not π" in repr(exercise.check(stable="always"))


def test_the_hints_suit_the_wall():
    assert r"\frac{T_5 - T_4}{\Delta x}" in repr(
        practice("one-sided closure", 42).hint("equations", 3)
    )
    assert r"q = -k\,T_x" in repr(practice("one-sided closure", 7).hint("equations", 2))
    for kind in ["finite-volume table", "finite-volume plate"]:
        exercise = practice(kind, 7)
        assert any("adds $qA$" in repr(exercise.hint("table")) for _ in range(6))


def test_results_are_rounded_as_on_paper():
    halves = practice("finite-volume table", 42).solution  # 187.75, 179.25, 166.75 and 150.25
    assert re.findall(r"= ([\d.]+)", halves.rpartition("boxed")[2]) == [
        "187.8",
        "179.3",
        "166.8",
        "150.3",
    ]
    assert "T_3 = 23.20," in practice("one-sided closure", 7).solution


def test_weights_that_do_not_add_up_to_one_are_explained():
    assert r"approximates $T_t = \tfrac{2}{3}\,T_{xx}$" in practice("heat scheme", "quiz").solution
    assert "approximates" not in practice("heat scheme", 7).solution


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
    "heat scheme": 0.78502091234,
    "nine points": 24.306564268,
    "one-sided closure": 21.971406039,
    "finite-volume plate": 14.723017872,
    "convection-diffusion": -35.477911699,
}


def fingerprint(kind):
    """A checksum of the answers for many seeds. The wording of a statement is free to change."""
    seeds = [*range(30), -1, 10**30, "Amina", "Zoé Müller", "أمينة", "2024/0173"]
    values = []
    for seed in seeds:
        answers = SOLVERS[kind](practice(kind, seed).statement)
        if kind in SCHEMES:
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
