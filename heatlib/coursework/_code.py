"""Read the code in a cell, without running it."""

from __future__ import annotations

import ast

from ..exercises._own import as_python


def tree(source: str) -> ast.Module | None:
    """None if it is not Python."""
    try:
        return ast.parse(as_python(source))
    except Exception:  # IPython and the parser raise many kinds.
        return None


def same_code(first: str, second: str) -> bool:
    """Whether two sources differ only in layout and comments."""
    if first == second:
        return True
    one, other = tree(first), tree(second)
    try:
        return one is not None and other is not None and ast.dump(one) == ast.dump(other)
    except RecursionError:
        return False


def calls(source: str, function: str) -> list[ast.Call]:
    """Each call of a function or a method with this name, from the top."""
    found = [
        node
        for node in ast.walk(tree(source) or ast.Module([], []))
        if isinstance(node, ast.Call)
        and function in (getattr(node.func, "id", None), getattr(node.func, "attr", None))
    ]
    return sorted(found, key=lambda call: (call.lineno, call.col_offset))


def first_text(call: ast.Call) -> str | None:
    """The first argument, if it is text in quotes."""
    match call.args:
        case [ast.Constant(str(text)), *_]:
            return text
    return None


def bound(source: str) -> list[str]:
    """The names that a cell sets, outside its functions."""
    names = []
    for statement in getattr(tree(source), "body", []):
        if isinstance(statement, ast.FunctionDef):
            names.append(statement.name)
        elif isinstance(statement, ast.Assign):
            nodes = (node for target in statement.targets for node in ast.walk(target))
            names += [
                n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)
            ]
    return list(dict.fromkeys(names))
