"""Every public name explains itself, with an example that the doctests run."""

import importlib
import inspect
import pkgutil

import pytest

import heatlib

MODULES = ["heatlib"] + [
    f"heatlib.{module.name}"
    for module in pkgutil.iter_modules(heatlib.__path__)
    if not module.name.startswith("_") and module.name not in ("cli", "notebooks")
]


@pytest.mark.parametrize("name", MODULES)
def test_public_names_have_a_docstring_with_an_example(name):
    module = importlib.import_module(name)
    assert module.__doc__
    for public in (getattr(module, key) for key in module.__all__):
        if inspect.isclass(public) or inspect.isfunction(public):
            assert ">>>" in (public.__doc__ or ""), public
        for key, member in vars(public).items() if inspect.isclass(public) else []:
            if not key.startswith("_") and (callable(member) or isinstance(member, property)):
                assert inspect.getdoc(getattr(public, key)), f"{public.__name__}.{key}"
