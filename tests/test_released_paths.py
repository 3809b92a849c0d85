"""Programs that were written against a release keep importing."""

import importlib
from pathlib import Path

import pytest

from relcore.common.moved import MOVED

RELEASED_MODULES = Path(__file__).with_name("released_modules.txt").read_text(encoding="utf-8").split()


@pytest.mark.parametrize("name", RELEASED_MODULES)
def test_a_released_module_still_imports(name):
    assert importlib.import_module(name).__name__ == MOVED.get(name, name)
