"""Read a range that is written as on paper, such as "0 < λ ≤ 1/2" or "]0, 1/2]".

Python cannot chain two comparisons of a symbol, so a range may come as text. The text is never run:
it is parsed, and only arithmetic and comparisons are built from it.
"""

from __future__ import annotations

import ast
import operator
import re
from typing import Any

import sympy as sp

LONGEST = 200  # characters
SIGNS = {"≤": "<=", "⩽": "<=", "=<": "<=", "≥": ">=", "⩾": ">=", "=>": ">=", "≠": "!=", "−": "-"}
SIGNS |= {"×": "*", "·": "*", "^": "**", "²": "**2", "½": "(1/2)", "¼": "(1/4)", "∞": "oo"}
SIGNS |= {"&": " and ", "sp.": ""}
IF = "if and only if|iff|if|for|when|si et seulement si|ssi|si|pour"
REWRITES = [
    (rf"(?i)^(condition\w+ )?stable ({IF})\b", ""),
    (r"\|([^|]+)\|", r"abs(\1)"),
    (r"(?<![<>=!])=(?!=)", "=="),
    (r"(?<![A-Za-z])lambda\b", "lam"),
    (r"\bet\b", "and"),
    (r"\bou\b", "or"),
    (r"(?<=\d),(?=\d)", "."),
    # A product with no sign: 2λ, cΔt, 2 (1 − θ).
    (r"(?<=[A-Za-zα-ω])(?=[Δα-ω])", " "),
    (r"\b(\d[\d.]*)(?![eE]-?\d)(?=[^\W\d])", r"\1 "),
    (r"(?<=[\w)])(?<!\band)(?<!\bor) +(?!and\b|or\b)(?=[\w(])", "*"),
    (r"(?<=[\d)])(?=\()|(?<=\))(?=\w)", "*"),
]
ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
ARITHMETIC |= {ast.Div: operator.truediv}
RELATIONS = {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge}
RELATIONS |= {ast.Eq: sp.Eq, ast.NotEq: sp.Ne}
FUNCTIONS = {"abs": sp.Abs, "Abs": sp.Abs, "sqrt": sp.sqrt}
CONSTANTS = {"oo": sp.oo, "inf": sp.oo, "pi": sp.pi, "π": sp.pi}


def _built(node: ast.AST) -> Any:
    match node:
        case ast.Constant(int(value) | float(value)):
            return sp.sympify(value, strict=True)
        case ast.Name(name):
            return CONSTANTS.get(name, sp.Symbol(name))
        case ast.UnaryOp(ast.USub(), operand):
            return -_built(operand)
        case ast.UnaryOp(ast.UAdd(), operand):
            return _built(operand)
        case ast.BinOp(base, ast.Pow(), power) if ast.unparse(node).count("**") == 1:
            if abs(_built(power)) < 20:  # A larger power could take for ever.
                return _built(base) ** _built(power)
        case ast.BinOp(left, sign, right) if type(sign) in ARITHMETIC:
            return ARITHMETIC[type(sign)](_built(left), _built(right))
        case ast.Call(ast.Name(name), [argument], []):
            if name in FUNCTIONS:
                return FUNCTIONS[name](_built(argument))
            return sp.Symbol(name) * _built(argument)
        case ast.Compare(left, signs, others) if all(type(sign) in RELATIONS for sign in signs):
            sides = [_built(side) for side in [left, *others]]
            return sp.And(*(RELATIONS[type(s)](a, b) for s, a, b in zip(signs, sides, sides[1:])))
        case ast.BoolOp(join, conditions):
            return (sp.And if isinstance(join, ast.And) else sp.Or)(*map(_built, conditions))
    raise ValueError


def _formula(text: str) -> Any:
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text.strip())
    return _built(ast.parse(text, mode="eval").body)


def _interval(text: str) -> sp.Set | None:
    separator = ";" if ";" in text else ", " if ", " in text else ","
    if text.count(separator) != 1:  # ]0,1,5] could be read in two ways.
        return None
    if not (ends := re.fullmatch(rf"([][(])([^<>=]+){separator}([^<>=]+)([][)])", text)):
        return None
    low, high = _formula(ends[2]), _formula(ends[3])
    return sp.Interval(low, high, left_open=ends[1] != "[", right_open=ends[4] != "]")


def parsed(text: str) -> Any:
    """The sympy condition or interval that a text states, or None."""
    for sign, plain in SIGNS.items():
        text = text.replace(sign, plain)
    if len(text) > LONGEST:
        return None
    pieces = re.split(r"(?<=[][)])\s*[U∪]\s*(?=[][(])", re.sub(r"^\s*\w+\s*(∈| in )", "", text))
    try:
        intervals = [_interval(piece.strip()) for piece in pieces]
        if None not in intervals:
            return sp.Union(*intervals)
        condition = _formula(text)
    except (SyntaxError, TypeError, ValueError):
        return None
    # A comparison of two numbers says nothing of the symbol.
    return None if isinstance(condition, sp.Expr) or not condition.free_symbols else condition
