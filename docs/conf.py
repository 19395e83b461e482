"""The book. `make book` runs Sphinx on the whole project, so that relative links work unchanged."""

import importlib
import inspect
import pkgutil
import re
import shutil
from collections.abc import Iterator
from importlib.metadata import version as installed_version
from itertools import groupby
from pathlib import Path
from typing import Any

import heatlib

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
TERM = r"\w+(?:, \w+)*\n +\S"  # in a docstring: argument names, then their meaning, indented

project = "heatlib"
release = installed_version("heatlib")
language = "en_GB"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
root_doc = "docs/index"
include_patterns = ["docs/**", "notebooks/**"]
exclude_patterns = [".*", "**/.*", "build", "**/*.new*.ipynb"]

myst_enable_extensions = ["amsmath", "dollarmath"]
myst_heading_anchors = 3
myst_dmath_double_inline = True
nb_execution_mode = "off"  # the stored outputs are shown; `make test` checks that they are current
nb_merge_streams = True
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
nb_render_markdown_format = "myst"  # so that outputs in Markdown get their maths and tables

autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = "Numerical methods for the heat equation"
html_theme_options = {
    "use_download_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],
}
html_context = {"default_mode": "light"}
html_copy_source = False
html_static_path = ["book.css", str(ROOT / "build/mathjax/node_modules/mathjax/es5")]
html_css_files = ["book.css"]
mathjax_path = "tex-svg-full.js"


def public_modules() -> Iterator[tuple[str, list[str]]]:
    """Each public module with its `__all__`, less what a shorter import already offers."""
    found = [module.name for module in pkgutil.walk_packages(heatlib.__path__, "heatlib.")]
    seen = set()
    for name in ["heatlib", *sorted(found, key=lambda name: name.split("."))]:
        if "._" in name:
            continue
        module, fresh = importlib.import_module(name), []
        for member in getattr(module, "__all__", []):
            thing = getattr(module, member)
            if not inspect.ismodule(thing) and (member, id(thing)) not in seen:
                seen.add((member, id(thing)))
                fresh.append(member)
        if fresh:
            yield name, fresh


def write_reference(app: Any) -> None:
    """Write one page a module in docs/api, which is not committed."""
    shutil.rmtree(DOCS / "api", ignore_errors=True)
    (DOCS / "api").mkdir()
    for name, members in public_modules():
        lines = [name, "=" * len(name), "", f".. automodule:: {name}", ""]
        for member in members:
            thing = getattr(importlib.import_module(name), member)
            if inspect.isclass(thing):
                lines += [f".. autoclass:: {member}", "   :members:"]
                lines += ["   :inherited-members: BaseException, tuple, dict, list", ""]
            elif inspect.isroutine(thing):
                lines += [f".. autofunction:: {member}", ""]
            else:
                lines += [f".. data:: {member}", ""]
        (DOCS / "api" / f"{name}.rst").write_text("\n".join(lines), encoding="utf-8")


def as_markup(text: str) -> str:
    """Plain prose as reStructuredText: `backticks` are code, and nothing else is markup."""
    parts = re.split(r"`([^`]+)`", " ".join(text.split()))
    parts[::2] = [re.sub(r"([^\w\s]|_)", r"\\\1", part, flags=re.ASCII) for part in parts[::2]]
    parts[1::2] = [f"\\ ``{part.strip()}``\\ " for part in parts[1::2]]
    return "".join(parts)


def convert_docstring(app: Any, what: str, name: str, obj: Any, options: Any, lines: Any) -> None:
    """Docstrings are plain text: paragraphs, lists, terms, indented formulas and doctests."""
    converted = []
    for filled, group in groupby(lines, key=lambda line: bool(line.strip())):
        text = "\n".join(group)
        if not filled:
            continue
        prose, prompt, example = text.partition(">>> ")
        starts = rf"^(?=- |{TERM})"
        for block in filter(str.strip, re.split(starts, prose, flags=re.MULTILINE)):
            if re.match(TERM, block):
                term, meaning = block.split("\n", 1)
                converted += [f"``{term}``", f"   {as_markup(meaning)}", ""]
                continue
            if block.startswith("- "):
                converted += [f"- {as_markup(block[2:])}", ""]
                continue
            for indented, rows in groupby(block.splitlines(), key=lambda row: row.startswith(" ")):
                if indented:
                    converted += [".. code-block:: text", "", *(f"   {row}" for row in rows), ""]
                else:
                    converted += [as_markup(" ".join(rows)), ""]
        if prompt:
            rows = (prompt + example).splitlines()
            converted += [".. code-block:: pycon", "", *(f"   {row}" for row in rows), ""]
    lines[:] = converted


def skip_workings(app: Any, what: str, name: str, obj: Any, skip: bool, options: Any) -> Any:
    """A kind of answer is public for its arguments alone."""
    of_a_kind = what == "class" and "exercises._kinds" in (getattr(obj, "__module__", None) or "")
    return True if of_a_kind else None


def write_front_door(app: Any, error: Exception | None) -> None:
    page = '<!doctype html><meta http-equiv="refresh" content="0; url=docs/index.html">'
    Path(app.outdir, "index.html").write_text(page, encoding="utf-8")


def setup(app: Any) -> None:
    app.connect("builder-inited", write_reference)
    app.connect("autodoc-process-docstring", convert_docstring)
    app.connect("autodoc-skip-member", skip_workings)
    app.connect("build-finished", write_front_door)
