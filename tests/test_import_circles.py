"""No modules import each other in a circle."""

import ast
import graphlib
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[1]


def modules():
    """The source of each module, by the name that it is installed under."""
    found = {}
    for folder, package in (("relcore", "relcore"), ("dashboard", "relcore.dashboard")):
        for path in (ROOT / folder).rglob("*.py"):
            parts = path.relative_to(ROOT / folder).with_suffix("").parts
            found[".".join([package, *parts]).removesuffix(".__init__")] = path
    return found


def imported(name, path, known):
    """The modules that one imports, also inside functions and for types alone."""
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" if f"{base}.{alias.name}" in known else base for alias in node.names)


def test_no_modules_import_each_other_in_a_circle():
    sources = modules()
    known = {*sources, "relcore._core"}
    imports = {name: set(imported(name, path, known)) & known for name, path in sources.items()}
    assert "relcore.study" in imports["relcore.kinds"]
    assert "relcore.dashboard.session" in imports["relcore.dashboard.app"]
    graphlib.TopologicalSorter(imports).prepare()  # raises an error that lists the circle
