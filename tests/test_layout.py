"""The library's modules depend on each other one way, and keep out of each other's insides."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import heatlib

HOME = Path(heatlib.__file__).parent
TREES = {
    ".".join(["heatlib", *path.relative_to(HOME).with_suffix("").parts]): ast.parse(
        path.read_bytes()
    )
    for path in HOME.rglob("*.py")
}
NUMERICS = [name for name in TREES if name.split(".")[1] not in ("exercises", "cli", "labs")]


def imports(name):
    """The modules that one imports, also inside a function or only for its annotations."""
    for node in ast.walk(TREES[name]):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
            for alias in node.names:
                choices = f"{source}.{alias.name}", f"{source}.{alias.name}.__init__", source
                yield next((c for c in choices if c in TREES), f"{source}.__init__")


def test_there_is_no_circle_of_imports():
    graph = {name: set(imports(name)) for name in NUMERICS}
    assert "heatlib._show.plots" in graph["heatlib.solution"]
    order = list(TopologicalSorter(graph).static_order())  # a circle raises CycleError
    assert not [name for name in order if ".exercises" in name]


@pytest.mark.parametrize("name", [name for name in NUMERICS if ".symbolic" not in name])
def test_no_module_reaches_into_another(name):
    nodes = list(ast.walk(TREES[name]))
    members = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.id for node in nodes if isinstance(node, ast.Name)}
    own |= {node.attr for node in members if ast.unparse(node.value) == "self"}
    private = {node.attr for node in members if node.attr[0] == "_" and node.attr[1] != "_"}
    assert private - own <= {"_getframe", "_replace"}  # Python's own
