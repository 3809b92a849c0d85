"""The steps of docs/architecture.md, followed to the letter, add a kind with its files, its report and its page."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import relcore

from browsing import Server

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]

TRY_THE_CHAIN = """
import sys

import relcore
from relcore.cli import app

assert relcore.__file__.startswith(sys.argv[1])
chain = relcore.example("anchor_chain")
assert abs(chain.run()["pf"].value - (1 - 0.99 * 0.98)) < 1e-15
assert relcore.compare(chain, seed=1).agrees
relcore.save(chain, "chain.xlsx")
assert relcore.load("chain.xlsx") == chain
app(["report", "anchor_chain", "-o", "chain.html"], standalone_mode=False)
"""


@pytest.fixture(scope="module")
def with_chain(tmp_path_factory):
    """A copy of relcore in which the manual's steps have been followed."""
    folder = tmp_path_factory.mktemp("with_chain")
    no_bytecode = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(relcore.__file__).parent, folder / "relcore", ignore=no_bytecode)
    shutil.copytree(ROOT / "dashboard", folder / "relcore" / "dashboard", ignore=no_bytecode, dirs_exist_ok=True)
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for name, text in re.findall(r'^```\w+ title="(.+?)"\n(.*?)^```', manual, re.DOTALL | re.MULTILINE):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    (line,) = re.findall(r"^```text\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    kinds = folder / "relcore" / "kinds.py"
    kinds.write_text(
        kinds.read_text(encoding="utf-8").replace("_LISTED = (\n", "_LISTED = (\n" + line), encoding="utf-8"
    )
    return folder


def test_the_new_kind_has_its_files_and_its_report(with_chain):
    environment = os.environ | {"PYTHONPATH": str(with_chain)}
    subprocess.run([sys.executable, "-c", TRY_THE_CHAIN, with_chain], cwd=with_chain, env=environment, check=True)
    report = (with_chain / "chain.html").read_text(encoding="utf-8")
    for words in ("0.0298", "The chain fails if any link breaks.", "Links break independently.", 'alt="Links"'):
        assert words in report


def test_the_new_kind_has_its_page(with_chain, arrive, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(with_chain))
    monkeypatch.chdir(with_chain)
    with Server(tmp_path) as server:
        me = arrive(server)
        me.visit("/chain")
        me.sees("The chain fails if any link breaks.")
        me.type_cell(1, "Breaks", "0.5")
        me.run()
        expect(me.headline("Failure probability")).to_have_text("0.51")
