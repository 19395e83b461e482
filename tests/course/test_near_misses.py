"""A wrong method never passes: near misses, generated for every part of every exercise.

Each generator yields what is wrong, the answers, and the feedback that they must get, if any.
"""

import math
from functools import partial, singledispatch

import numpy as np
import sympy as sp

from heatlib.exercises import (
    Choice,
    DifferenceEquation,
    Expression,
    LinearSystem,
    Numbers,
    Program,
    Range,
    SeriesCoefficients,
    StepMatrices,
    VolumeTable,
    solve_equations,
)
from heatlib.exercises._kinds._forms import entries
from heatlib.exercises._kinds._sampling import names_in

FACTORS = {"one wrong sign": -1, "a dropped term": 0, "a lost factor 2": sp.S.Half}
T, n = sp.IndexedBase("T"), sp.Symbol("n")


def rounded(values, tolerance):
    """To the figures that a tolerance asks for: three for 0.5 %."""
    figures = max(3, math.ceil(-math.log10(tolerance / 5) - 1e-9))
    return np.vectorize(lambda v: float(f"{v:.{figures}g}"))(np.array(values, float))


def some(places, most=3):
    """The first, a middle one and the last."""
    return [places[k] for k in dict.fromkeys(np.linspace(0, len(places) - 1, most).astype(int))]


def spoilt(array, tolerance, most=3):
    """Copies of an array with one of its entries changed."""
    array = np.array(array, object)
    sizes = {i: abs(v) if sp.S(v).is_number else 1 for i, v in np.ndenumerate(array) if v != 0}
    places = [index for index, size in sizes.items() if size > 1e-9 * max(sizes.values())]
    factors = FACTORS | {"twice the tolerance": 1 + 2 * tolerance, "below": 1 - 2 * tolerance}
    for index in some(places, most) if places else []:
        for fault, factor in factors.items():
            if factor != 1:
                changed = array.copy()
                changed[index] *= factor
                yield f"{fault} at {index}", changed


def distinct(slips, key):
    """The slips that differ from the key. Of those that agree, any one's feedback will do."""
    for text, values, answer in slips:
        if values.shape != key.shape or not np.allclose(values, key, rtol=1e-6, atol=1e-9):
            same = [t for t, v, _ in slips if v.shape == values.shape and np.allclose(v, values)]
            yield text, answer, same


@singledispatch
def misses(kind, right):
    raise AssertionError(f"No near misses are made for {type(kind).__name__}.")


@misses.register
def _(kind: Choice, right):
    for item, word in enumerate(kind.key):
        for other in set(kind.options) - {word}:
            words = [*kind.key[:item], other, *kind.key[item + 1 :]]
            yield f"{other} for item {item}", {kind.names[0]: words}, []


@misses.register
def _(kind: Numbers, right):
    (name,) = kind.names
    for fault, values in spoilt(kind.key, 0):
        if np.any(abs(values.astype(float) - kind.key) > 1.9 * kind.slack):
            yield fault, {name: values.astype(float)}, []
    for index, value in np.ndenumerate(kind.key):
        allowed = max(kind.tolerance * abs(value), kind.slack) or 1e-6
        for sign in (1, -1):
            values = np.array(kind.key)
            values[index] += 2 * sign * allowed
            yield f"twice the tolerance at {index}", {name: values}, []
    slips = [(text, values, values) for text, values in kind.named_slips()]
    for text, values, same in distinct(slips, kind.key):
        yield text, {name: values}, same
        if text in kind.slips and kind.tolerance:  # What an exercise teaches must survive rounding.
            yield f"rounded: {text}", {name: rounded(values, kind.tolerance)}, same


def spoilt_formula(formula, tolerance):
    terms = sp.Add.make_args(sp.expand(formula, trig=False))
    for k in some(range(len(terms))):
        for fault, factor in FACTORS.items():
            yield f"{fault} in {terms[k]}", formula + (factor - 1) * terms[k]
    yield "twice the tolerance", (1 + 2 * tolerance) * formula
    if symbols := [s for s in formula.free_symbols if s.is_Symbol and s.name != "T"]:
        yield "a small stray term", 1.0 * formula + 1e-3 * sp.cos(min(symbols, key=str) + 1)


@misses.register
def _(kind: Expression, right):
    (name,) = kind.names
    formulas = entries(right[name])
    for index in np.ndindex(formulas.shape):
        for fault, formula in spoilt_formula(sp.S(formulas[index]), kind.tolerance):
            if formulas[index] != 0:
                changed = formulas.copy()
                changed[index] = formula
                yield f"{fault} at {index}", {name: changed.tolist()}, []
    for text, slip in kind.slips.items():
        if isinstance(kind, SeriesCoefficients) and isinstance(slip, np.ndarray):
            slip = eval(f"lambda {kind.index}: slip[{kind.index} - 1]", {"slip": slip})
        yield text, {name: slip.amplification() if hasattr(slip, "equation") else slip}, [text]


@misses.register
def _(kind: Range, right):
    (name,) = kind.names
    yield "==", {name: False}, []
    yield "a symbol that was overwritten", {name: True}, []
    if len(set(kind.sets)) > 1:  # Its limit depends on another symbol.
        (symbol,) = (s for s in kind.key.free_symbols if s.name == kind.symbol)
        for factor in (2, 0.5, 1.01, 0.99):
            yield f"times {factor}", {name: kind.key.subs(symbol, symbol / factor)}, []
    else:
        values = kind.sets[0]
        others = [kind.domain, sp.S.EmptySet, sp.Interval(0, sp.S.Half), kind.domain - values]
        for factor in (2, 0.5, 1.01, 0.99, -1):
            others.append(sp.imageset(sp.Lambda(n, factor * n), values))
        if kind.strict_ends:
            others += [values.closure, values.interior]
        for other in others:
            differs = sp.SymmetricDifference(other & kind.domain, values)
            if differs.measure or kind.strict_ends and not differs.is_empty:
                if not other.is_FiniteSet or other.is_empty or other != sp.FiniteSet(0.0):
                    yield str(other), {name: other}, []
    for text, slip in kind.slips.items():
        yield text, {name: slip}, [text]


def written(kind, molecule):
    def value(node):
        offsets = dict(zip("nijk", map(sp.nsimplify, node)))
        return T[tuple(sp.Symbol(axis) + offsets[axis] for axis in kind.axes)] if node else 1

    return sum(weight * value(node) for node, weight in molecule.items())


@misses.register
def _(kind: DifferenceEquation, right):
    (name,) = kind.names
    for fault, weights in spoilt(list(kind.molecule.values()), 0.005, most=5):
        yield fault, {name: written(kind, dict(zip(kind.molecule, weights)))}, []
    for text, slip in kind.slips.items():
        if sp.expand(written(kind, kind.read(slip)) - written(kind, kind.molecule)) != 0:
            yield text, {name: slip}, [text]


def as_blocks(kind, rows):
    size = len(rows)
    blocks = [rows[:, k : k + size] for k in range(0, rows.shape[1], size)]
    return {name: block for name, block in zip(kind.block_names, blocks) if name}


def as_equations(kind, rows):
    numbers = [number for (number,) in kind.key.unknowns.numbers]
    numbers = numbers if len(rows) == kind.key.size else range(1, len(rows) + 1)
    values = [T[k] for k in numbers]
    if kind.key.levels == 2:
        values = [*(T[n + 1, k] for k in numbers), *(-T[n, k] for k in numbers)]
    return [sum(a * v for a, v in zip(row, values) if a != 0) - row[-1] for row in rows.tolist()]


@misses.register(LinearSystem)
@misses.register(StepMatrices)
def _(kind, right):
    for name in kind.asked:
        blocks = as_blocks(kind, kind.key.rows)
        for k, (fault, block) in enumerate(spoilt(blocks[name], kind.key.tolerance)):
            yield f"{fault} of {name}", blocks | {name: block}, []
            if kind.equations and k % 2 and None not in kind.block_names:
                rows = np.hstack(list((blocks | {name: block}).values()))
                yield f"{fault} of {name}", {kind.equations: as_equations(kind, rows)}, []

    def scaled(values):
        return values / abs(values[..., :-1]).max(-1, keepdims=True)

    slips = [(text, scaled(kind.key.sampled(rows)), rows) for text, rows in kind.key.named_slips()]
    for text, rows, same in distinct(slips, scaled(kind.key.values)) if kind.asked else []:
        if names_in(rows) <= kind.key.symbols:
            yield text, {kind.equations: as_equations(kind, rows)}, same
        if None not in kind.block_names:
            yield text, as_blocks(kind, rows), same
        if not kind.key.symbols and None not in kind.block_names:
            answers = as_blocks(kind, rounded(rows, kind.key.tolerance))
            yield f"rounded: {text}", answers, []
    if solution := getattr(kind, "solution", None):
        yield from misses(solution, right)


@misses.register
def _(kind: VolumeTable, right):
    name = kind.names[0]
    for fault, table in spoilt(kind.part(kind.whole), kind.tolerance, most=4):
        yield fault, {name: table}, []
    slips = [(t, kind._asked(table), kind.part(table)) for t, table in kind.named_slips()]
    for text, table, same in distinct(slips, kind.key):
        yield text, {name: table}, same
        yield f"rounded: {text}", {name: rounded(table, kind.tolerance)}, []
    if kind.solution:
        yield from misses(kind.solution, right)


@misses.register
def _(kind: Program, right):
    (name,) = kind.names

    def changed(change):
        def function(*arguments):
            result = right[name](*arguments)
            results = list(result) if isinstance(result, tuple) else [result]
            last = np.array(results[-1], float)
            index = np.unravel_index(abs(last).argmax(), last.shape)
            last[index] = change(last[index])
            return (*results[:-1], last) if isinstance(result, tuple) else last

        return function

    for fault, factor in FACTORS.items():
        yield fault, {name: changed(lambda value, factor=factor: float(factor) * value)}, []
    off = changed(lambda value: value + 2 * max(kind.tolerance * abs(value), kind.slack))
    yield "twice the tolerance", {name: off}, ["# expected"]
    for text, slip in kind.slips.items():
        yield text, {name: slip}, [text]
        yield f"shown: {text}", {name: slip}, ["# expected"]


def test_no_near_miss_passes(worked):
    escaped, tried = [], set()
    for kind in worked.kinds():
        for fault, answers, phrases in misses(kind, worked.right):
            result = worked.check(**answers)
            tried |= answers.keys()
            said = " ".join(result.feedback.values())
            if result.passed and "(Reading:" in said:  # The statement allows another reading.
                own = worked.check(**{name: worked.right[name] for name in answers})
                if said.partition("(Reading:")[2] not in repr(own):
                    continue
            if result.passed or phrases and not any(phrase in said for phrase in phrases):
                escaped.append(f"{fault}: {result!r}")
    assert not escaped, "\n\n".join(escaped)
    assert tried >= set(worked.exercise.parts)


def test_a_slip_carried_through_to_the_temperatures_fails_in_them_too(worked):
    """The student's own equations excuse their temperatures only if those equations are right."""
    for kind in worked.kinds():
        if isinstance(kind, LinearSystem) and kind.asked and kind.solution:
            rows = kind.key.rows.astype(float)
            rows[:, -1] *= 1.5
            equations, name = as_equations(kind, rows), kind.solution.names[0]
            result = worked.check(**{kind.equations: equations, name: solve_equations(equations)})
            assert not result.feedback[name].startswith("Right")


def by_position(function, **arguments):
    return function(*arguments.values())


def test_a_failing_test_is_shown_as_code_that_gives_what_it_says(worked):
    for kind in worked.kinds():
        if isinstance(kind, Program):
            (name,), shown = kind.names, 0
            for case, arguments in kind.cases.items():
                alone = Program(name, kind.reference, {case: arguments})
                listing = alone.judge(lambda *_: 1 / 0, {}).listing
                if listing:
                    call, _, expected = listing.partition("\n# expected ")
                    names = {"np": np, name: partial(by_position, worked.right[name])}
                    found, expected = eval(call, names), eval(expected, names)
                    pairs = zip(found, expected) if type(found) is tuple else [(found, expected)]
                    for ours, theirs in pairs:
                        allowed = 10 * kind.tolerance * np.abs(theirs).max() + kind.slack
                        np.testing.assert_allclose(ours, theirs, rtol=0, atol=allowed)
                    shown += 1
            assert shown >= max(1, len(kind.cases) - 2), "Most of its cases should be small."
