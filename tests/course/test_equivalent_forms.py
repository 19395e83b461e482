"""A right answer never fails for its form: other forms, generated for every part of every exercise.

Each starts from the answer that was worked without the key. A generator yields the name of a form,
and the answers in it.
"""

import math
import random
from fractions import Fraction
from functools import singledispatch

import numpy as np
import sympy as sp
from scipy import sparse

from heatlib.exercises import (
    AmplificationFactor,
    Choice,
    DifferenceEquation,
    Expression,
    LinearSystem,
    Numbers,
    Program,
    Range,
    StepMatrices,
    VolumeTable,
    as_matrices,
    solve_equations,
)
from heatlib.exercises._kinds._forms import entries
from heatlib.exercises._packed import built, packed, unpacked
from heatlib.exercises._withheld import Withheld

T, n = sp.IndexedBase("T"), sp.Symbol("n")
WORDS = {
    "elliptic": ["elliptique", "an elliptic equation"],
    "parabolic": ["Parabolique", "de type parabolique"],
    "hyperbolic": ["hyperbolique", "it is hyperbolic"],
    "explicit": ["explicite", "schéma explicite", "the explicit scheme"],
    "implicit": ["implicite", "backward Euler", "fully implicit"],
    "forward": ["forwards", "décentrée avant", "forward difference"],
    "backward": ["backwards", "décentrée arrière", "arriere"],
    "centred": ["centered", "centrée", "central difference"],
    "storage": ["accumulation", "the transient term"],
    "convection": ["advection", "terme convectif"],
    "diffusion": ["diffusive", "terme de diffusion"],
    "always": ["toujours", "inconditionnellement stable", "Unconditionally stable"],
    "never": ["jamais", "unstable", "instable", "inconditionnellement instable"],
}


def figures(tolerance):
    return max(3, math.ceil(-math.log10(tolerance / 5) - 1e-9))


def with_decimals(formula, count=3):
    """Each fraction and π in it, rounded. Powers and indices stay."""
    formula = sp.sympify(formula)
    if formula.is_Integer or isinstance(formula, sp.Indexed | sp.Derivative):
        return formula
    if formula.is_Number or formula is sp.pi:
        return sp.Float(f"{float(formula):.{count}g}", 15)
    if formula.is_Pow:
        return with_decimals(formula.base, count) ** formula.exp
    return (
        formula.func(*(with_decimals(a, count) for a in formula.args)) if formula.args else formula
    )


def rounded(values, tolerance):
    def one(value):
        value, count = sp.sympify(value), figures(tolerance)
        return (
            float(f"{float(value):.{count}g}") if value.is_number else with_decimals(value, count)
        )

    return np.vectorize(one, [object])(entries(values))


def in_other_symbols(formula, kind):
    """With symbols that were made another way, and with those that the key ties to them."""
    symbols = [s for s in formula.free_symbols if isinstance(s, sp.Symbol) and s.name != "T"]
    greek = {"lambda": "λ", "lam": "λ", "beta": "β", "nu": "ν", "dx": "Δx", "dt": "Δt"}
    yield formula.xreplace({s: sp.Symbol(greek.get(s.name, s.name), real=True) for s in symbols})


@singledispatch
def forms(kind, right):
    raise AssertionError(f"No forms are made for {type(kind).__name__}.")


@forms.register
def _(kind: Choice, right):
    (name,) = kind.names
    yield "capitals", {name: [word.upper() for word in kind.key]}
    yield "one text", {name: ", ".join(kind.key)}
    yield "a dict", {name: dict(enumerate(kind.key, start=1))}
    for k in range(3):
        words = [(WORDS.get(word, [word]) * 3)[k] for word in kind.key]
        yield str(words), {name: tuple(words)}


@forms.register
def _(kind: Numbers, right):
    (name,) = kind.names
    values = np.array(entries(right[name]), float).reshape(kind.key.shape)
    yield "an array", {name: values}
    yield "a sympy column", {name: sp.Matrix(values.ravel().tolist())}
    yield "fractions", {name: [Fraction(v).limit_denominator(10**12) for v in values.ravel()]}
    if kind.tolerance:
        yield "rounded", {name: rounded(kind.key, kind.tolerance).tolist()}
    if values.ndim == 1:
        labels = kind.labels or range(1, len(values) + 1)
        yield "a dict by label", {name: dict(reversed(list(zip(labels, values))))}


@forms.register
def _(kind: Expression, right):
    (name,) = kind.names
    array = entries(right[name])

    def each(change):
        return np.vectorize(lambda v: change(sp.sympify(v)), [object])(array).tolist()

    yield "expanded", {name: each(sp.expand)}
    yield "over one denominator", {name: each(sp.together)}
    yield "with decimals", {name: each(lambda v: with_decimals(v, figures(kind.tolerance)))}
    yield "in other symbols", {name: each(lambda v: next(in_other_symbols(v, kind)))}
    if isinstance(kind, AmplificationFactor):
        yield "in exponentials", {name: each(lambda v: v.rewrite(sp.exp))}
        yield "as a set", {name: set(array.flat)}
    elif array.ndim == 0:
        yield "as an equation", {name: sp.Eq(sp.Symbol("answer"), array[()], evaluate=False)}
    else:
        yield "as a dict", {name: dict(zip(kind.labels or range(1, 99), array))}
    whole = sp.Tuple(*array.flat)
    if not whole.has(sp.Indexed, sp.core.function.AppliedUndef):
        names = {s: sp.Symbol("lam" if s.name == "lambda" else s.name) for s in whole.free_symbols}
        body = each(lambda v: v.xreplace(names))
        for module in (["numpy", {"sqrt": np.emath.sqrt}][::-1], "sympy"):
            yield "as a function", {name: sp.lambdify(list(names.values()), body, module)}


def ends(piece, letter):
    if piece.is_FiniteSet:
        return " or ".join(f"{letter} = {point}" for point in piece)
    low = f"{piece.start} {'<' if piece.left_open else '<='} " * piece.start.is_finite
    high = f" {'<' if piece.right_open else '<='} {piece.end}" * piece.end.is_finite
    return low + letter + high


@forms.register
def _(kind: Range, right):
    (name,) = kind.names
    symbol = sp.Symbol(kind.symbol, real=True)
    if len(set(kind.sets)) > 1:  # Its limit depends on another symbol.
        yield "as text", {name: str(right[name])}
        return
    values = kind.sets[0] & kind.domain
    if values in (kind.domain, sp.S.EmptySet):
        for word in WORDS["never" if values.is_empty else "always"]:
            yield word, {name: word}
    yield "as a set", {name: values}
    if values.is_empty:
        return
    condition = values.as_relational(symbol)
    yield "as an inequality", {name: condition}
    yield "with decimals", {name: with_decimals(condition)}
    pieces = values.args if values.is_Union else [values]
    for letter in {kind.symbol, {"lambda": "lam"}.get(kind.symbol, kind.symbol)}:
        text = " or ".join(ends(piece, letter) for piece in pieces)
        yield text, {name: text}
        yield text, {name: text.replace("<=", "≤").replace("lambda", "λ").replace(" ", "  ")}
    if step := kind.points.where.get("dt"):  # A limit on the time step
        (own,) = (s for s in step.free_symbols if s.name == kind.symbol)
        (inverse,) = sp.solve(step - sp.Symbol("dt", positive=True), own)
        yield "in the steps", {name: condition.xreplace({symbol: inverse})}


@forms.register
def _(kind: DifferenceEquation, right):
    (name,) = kind.names
    molecule = {node: w for node, w in kind.read(right[name]).items() if node and w != 0}

    def formula(base, shift=0, axes=kind.axes):
        def value(node):
            offsets = dict(zip("nijk", map(sp.nsimplify, node)))
            return sp.IndexedBase(base)[tuple(sp.Symbol(a) + offsets[a] + shift for a in axes)]

        return sum(weight * value(node) for node, weight in molecule.items())

    def offsets(node, axes):
        return tuple(int(node["nijk".index(axis)]) for axis in axes)

    yield "in u", {name: formula("u")}
    yield "with the indices turned round", {name: formula("T", axes=kind.axes[::-1])}
    yield "over one denominator", {name: sp.together(formula("T"))}
    yield "with decimals", {name: with_decimals(sp.expand(formula("T")))}
    yield "as a dict", {name: {offsets(node, kind.axes): w for node, w in molecule.items()}}
    if len(kind.moving) == 2:
        axes = sorted(kind.moving, key=lambda axis: axis == "i")
        weights, span = {offsets(node, axes): w for node, w in molecule.items()}, range(-3, 4)
        yield "as drawn", {name: [[weights.get((-j, i), 0) for i in span] for j in span]}
    if kind.scalable:
        yield "shifted", {name: sp.Eq(formula("T", shift=1), 0)}
        yield "scaled and rounded", {name: with_decimals(sp.expand(formula("T") / -3))}
        value = max(formula("T").atoms(sp.Indexed), key=str)
        yield "solved", {name: sp.Eq(value, sp.solve(formula("T"), value)[0])}


def solution_forms(kind, right):
    yield from forms(kind, right)
    name, unknowns = kind.names[0], kind.unknowns
    values = np.ravel(np.array(right[name], float)).tolist()
    yield "by number", {name: {k: v for (k,), v in zip(unknowns.numbers, values)}}
    yield "by symbol", {name: {sp.Symbol(f"T_{k}"): v for (k,), v in zip(unknowns.numbers, values)}}
    if unknowns.nodes:
        yield "by place", {name: dict(zip(unknowns.nodes, values))}
        heights = sorted({j for _, j in unknowns.nodes})
        rows = [[v for (_, j), v in zip(unknowns.nodes, values) if j == row] for row in heights]
        yield "in rows", {name: rows}
        yield "as drawn", {name: rows[::-1]}


def equations_of(kind, blocks, value):
    """`value(level, column)` names an unknown."""
    size = kind.key.size
    squares = [sp.Matrix(blocks[name]) if name else sp.eye(size) for name in kind.block_names[:-1]]
    right = sp.Matrix(np.ravel(entries(blocks[kind.block_names[-1]])).tolist())
    if kind.key.levels == 2:
        right += squares[1] * sp.Matrix([value(n, k) for k in range(size)])
    left = squares[0] * sp.Matrix([value(n + 1, k) for k in range(size)])
    return [sp.Eq(*sides, evaluate=False) for sides in zip(left, right)]  # much the quicker


@forms.register(LinearSystem)
@forms.register(StepMatrices)
def _(kind, right):
    solution = getattr(kind, "solution", None)
    if solution:
        yield from solution_forms(solution, right)
    if not kind.asked:
        return
    blocks = {name: entries(right[name]) for name in kind.asked}
    numbers, stepping = kind.key.unknowns.numbers, kind.key.levels == 2
    yield "sympy matrices", {name: sp.Matrix(block.tolist()) for name, block in blocks.items()}
    yield "a pair", {kind.equations: tuple(block.tolist() for block in blocks.values())}

    def indexed(level, k):
        return T[(level, *numbers[k]) if stepping else numbers[k]]

    equations = equations_of(kind, blocks, indexed)
    mixed = [(-1) ** k * (k + 1) * (e.lhs - e.rhs) for k, e in enumerate(equations)]
    yield "equations", {kind.equations: equations}
    yield "scaled, in any order", {kind.equations: random.Random(1).sample(mixed, len(mixed))}
    yield "equations as the matrix", {kind.asked[0]: equations}
    yield "equations by node", {kind.equations: dict(zip(numbers, equations))}
    if not stepping:
        named = equations_of(kind, blocks, lambda _, k: sp.Symbol(f"T{numbers[k][0]}"))
        yield "plain symbols", {kind.equations: named}
        yield "as_matrices", {kind.equations: as_matrices(equations)}
    if kind.key.unknowns.nodes and not stepping:
        placed = equations_of(kind, blocks, lambda _, k: T[kind.key.unknowns.nodes[k]])
        yield "by place", {kind.equations: placed}

    scales = [1] if None in kind.block_names else [1, sp.Rational(-1, 3), sp.Rational(7, 6)]
    exact = dict(
        zip(kind.block_names, np.split(kind.key.rows, [kind.key.size, -1][: kind.key.levels], 1))
    )
    for scale in scales:
        answers = {name: rounded(scale * exact[name], kind.key.tolerance) for name in kind.asked}
        written = {kind.equations: equations_of(kind, answers, indexed)}
        if solution:
            name = solution.names[0]
            written[name] = solve_equations(written[kind.equations])
            A, b = (block.astype(float) for block in answers.values())
            answers |= {name: rounded(np.linalg.solve(A, b), kind.key.tolerance)}
            answers[kind.asked[0]] = sparse.csr_array(A)
        yield f"times {scale}, rounded, and solved as rounded", answers
        yield f"equations times {scale}, rounded, and solved as rounded", written


@forms.register
def _(kind: VolumeTable, right):
    name, rows = kind.names[0], kind._read(right[kind.names[0]]).tolist()
    yield "by cell", {name: dict(reversed(list(zip(kind.cells, rows))))}
    yield "by column", {name: dict(zip(kind.columns, zip(*rows)))}
    yield "with the cells' numbers", {name: [[cell, *row] for cell, row in zip(kind.cells, rows)]}
    sparse_rows = [{c.replace("_", ""): v for c, v in zip(kind.columns, row) if v} for row in rows]
    yield "dicts without zeros", {name: {f"cell {c}": r for c, r in zip(kind.cells, sparse_rows)}}
    answers = {name: rounded(kind.part(kind.whole), kind.tolerance).astype(float)}
    if kind.solution:
        yield from solution_forms(kind.solution, right)
        system = kind._equations(answers[name])
        answers[kind.names[1]] = np.linalg.solve(system[:, :-1], system[:, -1])
    yield "rounded, and solved as rounded", answers


@forms.register
def _(kind: Program, right):
    (name,) = kind.names

    def untidy(*arguments):
        result = right[name](*arguments)
        print("working")
        plain = [np.array(v).tolist() for v in (result if type(result) is tuple else [result])]
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                argument *= 0
        return plain if type(result) is tuple else plain[0]

    yield "it prints, spoils its inputs and returns lists", {name: untidy}


def test_every_equivalent_form_passes(worked):
    refused, tried = [], set()
    for kind in worked.kinds():
        for form, answers in forms(kind, worked.right):
            result = worked.check(**answers)
            tried |= answers.keys()
            if not result.passed:
                refused.append(f"{form}: {answers}\n{result!r}")
    assert not refused, "\n\n".join(refused)
    assert tried >= set(worked.exercise.parts)


def test_a_check_with_no_key_takes_every_equivalent_form(worked):
    recipe = unpacked(packed(Withheld.description_of(worked.exercise)))
    form_only = built(worked.exercise.id, recipe)
    assert form_only.check(**worked.as_released).complete
    assert not form_only.check(**dict.fromkeys(worked.right, ...)).passed
    for kind in worked.kinds():
        for form, answers in forms(kind, worked.right):
            assert (result := form_only.check(**answers)).passed, f"{form}: {answers}\n{result!r}"
