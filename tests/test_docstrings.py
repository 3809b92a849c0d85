"""The examples in the docstrings run, and what is public has a docstring."""

import ast
import doctest
import importlib
from pathlib import Path

import pytest

import relcore
from relcore.columns import settings_of, tables_of
from relcore.kinds import KINDS

PACKAGE = Path(relcore.__file__).parent
SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path.read_text("utf-8")
    for path in sorted(PACKAGE.rglob("*.py"))
}


@pytest.mark.parametrize("name", [name for name, text in SOURCES.items() if ">>> " in text])
def test_the_examples_in_a_module_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(importlib.import_module(name), extraglobs={"relcore": relcore})
    assert outcome.attempted > 0
    assert outcome.failed == 0


def undocumented(node):
    for child in node.body:
        if isinstance(child, ast.FunctionDef | ast.ClassDef) and not child.name.startswith("_"):
            if not ast.get_docstring(child):
                yield child.name
            if isinstance(child, ast.ClassDef):
                yield from undocumented(child)


def test_every_public_function_and_class_has_a_docstring():
    assert [f"{module}: {name}" for module, text in SOURCES.items() for name in undocumented(ast.parse(text))] == []


@pytest.mark.parametrize("kind", KINDS.values())
def test_help_lists_the_settings_tables_and_columns(kind):
    for key in settings_of(kind):
        assert f"\n{key} : " in kind.__doc__
    for table, columns in tables_of(kind).items():
        assert kind.__doc__.count(f"\nTable {table}\n") + kind.__doc__.count(f"\nTable {table} (optional)\n") == 1
        section = kind.__doc__.split(f"\nTable {table}")[1].split("\n\n")[0]
        assert [key for key in columns if f"\n{key} : " not in section] == []
