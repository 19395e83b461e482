"""Set out working in LaTeX, as on paper. The numbers are exact sympy rationals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Context
from typing import Any

import sympy as sp

Term = tuple[Any, str]  # a coefficient, and the name that it multiplies ("" for a constant)


def decimal(value: Any) -> str:
    """A number to six significant figures, or to the nearest unit if it is larger."""
    return f"{round(value)}" if abs(value) >= 10**6 else f"{float(value):.6g}"


def fraction(value: Any) -> str:
    value = sp.Rational(value)
    sign = "-" * bool(value < 0)
    return str(value.p) if value.q == 1 else rf"{sign}\tfrac{{{abs(value.p)}}}{{{value.q}}}"


def product(*values: Any) -> str:
    """Numbers multiplied, with the negative ones in brackets."""
    return r" \times ".join(f"({decimal(v)})" if v < 0 else decimal(v) for v in values)


def total(terms: Iterable[Term], write: Any = decimal) -> str:
    """A sum such as 2 T_1 − T_2 + 40, without its zeros."""
    text = ""
    for value, name in terms:
        if value != 0:
            size = "" if abs(value) == 1 and name else write(abs(value))
            sign = (" - " if text else "-") if value < 0 else " + " * bool(text)
            text += sign + r"\,".join(filter(None, [size, name]))
    return text or "0"


def display(*lines: str) -> str:
    """One equation, or several aligned at their first equals signs."""
    if len(lines) == 1:
        return f"$$\n{lines[0]}\n$$"
    body = " \\\\\n".join(line.replace("=", "&=", 1) for line in lines)
    return f"$$\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n$$"


def matrix(rows: Iterable[Iterable[Any]]) -> str:
    body = r" \\ ".join(" & ".join(map(decimal, row)) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def table(columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """A Markdown table with a row for each cell."""
    lines = [["cell", *(f"${column}$" for column in columns)], ["--:"] * (len(columns) + 1)]
    lines += [[str(cell), *map(decimal, row)] for cell, row in enumerate(rows, start=1)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _four_figures(value: Any) -> str:
    """As on paper: a final 5 rounds up, and a zero that comes of rounding is kept."""
    value = sp.Rational(value)
    return f"{Context(prec=4, rounding=ROUND_HALF_UP).divide(value.p, value.q):f}"


def boxed(names: Sequence[str], values: Sequence[Any], unit: str = "°C") -> str:
    """The results, to four significant figures."""
    results = r", \quad ".join(f"{n} = {_four_figures(v)}" for n, v in zip(names, values))
    return display(rf"\boxed{{{results}}}" + rf" \quad \text{{in {unit}}}" * bool(unit))


def paragraphs(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks))


def equations(rows: Sequence[Sequence[Any]], names: Sequence[str], write: Any = decimal) -> str:
    """Rows of coefficients, each ending in its right-hand side."""
    return display(*(f"{total(zip(row, names), write)} = {write(row[-1])}" for row in rows))


def gathered(rows: Sequence[Sequence[Any]]) -> str:
    """The rows as A and b."""
    return display(
        rf"\mathbf{{A}} = {matrix(r[:-1] for r in rows)}, \qquad "
        rf"\mathbf{{b}} = {matrix(r[-1:] for r in rows)}"
    )


def eliminate(
    system: Sequence[Sequence[Any]], names: Sequence[str], write: Any = decimal
) -> tuple[str, list[Any]]:
    """Gaussian elimination, step by step, and the solution. No pivot may be zero."""
    rows, size = [list(map(sp.Rational, row)) for row in system], len(names)
    steps = []
    for k in range(size):
        for m in range(k + 1, size):
            if factor := -rows[m][k] / rows[k][k]:
                rows[m] = [a + factor * b for a, b in zip(rows[m], rows[k])]
                move = total([(1, f"({m + 1})"), (factor, f"({k + 1})")], write)
                left = total(zip(rows[m], names), write)
                steps.append(rf"({m + 1}) \leftarrow {move}: \qquad {left} = {write(rows[m][-1])}")
    values: list[Any] = [0] * size
    back = []
    for k in reversed(range(size)):
        later = [(-rows[k][m], m) for m in range(k + 1, size)]
        values[k] = (rows[k][-1] + sum(a * values[m] for a, m in later)) / rows[k][k]
        sign, pivot = sp.sign(rows[k][k]), abs(rows[k][k])
        top = total([(sign * rows[k][-1], ""), *((sign * a, names[m]) for a, m in later)], write)
        quotient = top if pivot == 1 else rf"\frac{{{top}}}{{{write(pivot)}}}"
        back.append(" = ".join(dict.fromkeys([names[k], quotient, write(values[k])])))
    text = paragraphs(
        f"Call the equations (1) to ({size}), and use each to clear one unknown from those below "
        "it:",
        display(*steps),
        "Then substitute back, from the last equation up:",
        display(*back),
    )
    return text, values
