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
UPPER = ["exercises", "course", "coursework", "cli", "__main__"]  # each may use those before it
PUBLIC = {"heatlib." + name for name in ("__init__", "fdm", "fvm", "system")}
PUBLIC |= {f"heatlib.{name}.__init__" for name in ("exact", "exercises", "solvers", "symbolic")}


def storey(name):
    """0 for the numerics, and above that the place in UPPER."""
    part = name.split(".")[1]
    return UPPER.index(part) + 1 if part in UPPER else 0


def imports(name):
    """The modules that one imports, also inside a function or only for its annotations."""
    for node in ast.walk(TREES[name]):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
            for alias in node.names:
                choices = f"{source}.{alias.name}", f"{source}.{alias.name}.__init__", source
                yield next((c for c in choices if c in TREES), f"{source}.__init__")


def test_there_is_no_circle_of_imports():
    graph = {name: set(imports(name)) for name in TREES}
    assert "heatlib._show.plots" in graph["heatlib.solution"]
    TopologicalSorter(graph).prepare()  # a circle raises CycleError
    assert [(a, b) for a in graph for b in graph[a] if storey(b) > storey(a)] == []


def test_the_course_uses_only_what_a_lecturer_can():
    course = [name for name in TREES if name.startswith("heatlib.course.")]
    used = {module for name in course for module in imports(name)}
    assert "heatlib.exercises.__init__" in used and used <= {*course, *PUBLIC}


@pytest.mark.parametrize("name", [name for name in TREES if ".symbolic" not in name])
def test_no_module_reaches_into_another(name):
    nodes = list(ast.walk(TREES[name]))
    members = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.id for node in nodes if isinstance(node, ast.Name)}
    own |= {node.attr for node in members if ast.unparse(node.value) == "self"}
    private = {node.attr for node in members if node.attr[0] == "_" and node.attr[1] != "_"}
    assert private - own <= {"_getframe", "_replace"}  # Python's own
