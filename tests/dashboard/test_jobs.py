import random
import sqlite3
import sys
import time
import tomllib
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from streamlit.testing.v1 import AppTest

import relcore
from relcore import editing
from relcore.dashboard.hosting import services, streamlit_internals
from relcore.dashboard.hosting.jobs import Job, Pool
from relcore.dashboard.hosting.server import check_access, serve
from relcore.dashboard.hosting.settings import Limits, Settings

from support import refusal, rows


@pytest.fixture
def pool_with():
    pools = []
    yield lambda **limits: pools.append(Pool(Limits(**limits))) or pools[-1]
    for pool in pools:
        pool.close()


class Submitted:
    def __init__(self, pool, owner, study, method="analytic", **options):
        cells = editing.cells_of(type(study), study.to_dict())
        request = {"task": "run", "inputs": {"methods": [method]}, "options": options, "cells": cells, "notes": []}
        self.outcomes = []
        self.job = Job(owner, request | {"scheduler": None}, self.outcomes.append)
        pool.submit(str(id(self)), self.job)

    def outcome(self):
        assert self.job.done.wait(60)
        return self.outcomes[0]

    def under_way(self):
        while not self.job.points and not self.job.done.is_set():
            time.sleep(0.02)
        return self


def endless(pool, owner):
    return Submitted(pool, owner, relcore.example("concrete_beam"), "monte_carlo", samples=10**11, threads=1)


def entangled():
    rng, names = random.Random(1), [f"e{k}" for k in range(200)]
    gates = [(f"G{k}", "and", rng.sample(names, 3)) for k in range(600)]
    gates = rows("name type inputs", ("Top", "or", [gate[0] for gate in gates]), *gates)
    return relcore.FaultTree(top="Top", gates=gates, events=[{"name": name, "probability": 0.02} for name in names])


def test_a_long_run_blocks_nobody_and_keeps_its_estimate_when_cancelled(pool_with):
    pool = pool_with(runs_per_person=1)
    long = endless(pool, "a").under_way()
    refusal(lambda: endless(pool, "a"), "runs going already")
    refusal(lambda: Submitted(pool, "b", relcore.example("bridge"), "monte_carlo", samples=10**12), "at most")
    assert Submitted(pool, "b", relcore.example("bridge")).outcome()["results"]
    long.job.cancel.set()
    assert long.outcome()["results"][0]["run"]["stopped_by"] == "cancelled"


def test_a_cancelled_run_keeps_its_estimate_on_a_machine_too_busy_to_run_it(pool_with, monkeypatch):
    others = set(psutil.Process().children())
    pool = pool_with(workers=1)
    (worker,) = set(psutil.Process().children()) - others
    long = endless(pool, "a").under_way()
    monkeypatch.setattr("relcore.dashboard.hosting.jobs._GRACE_SECONDS", 1.5)
    worker.suspend()
    long.job.cancel.set()
    assert not long.job.done.wait(2)
    worker.resume()
    assert long.outcome()["results"][0]["run"]["stopped_by"] == "cancelled"


def test_a_worker_that_dies_harms_no_other_run(pool_with):
    others = set(psutil.Process().children())
    pool = pool_with(workers=1)
    (worker,) = set(psutil.Process().children()) - others
    doomed, waiting = endless(pool, "a").under_way(), Submitted(pool, "b", relcore.example("bridge"))
    worker.kill()
    assert "ended unexpectedly" in doomed.outcome()["refusals"]["monte_carlo"]
    assert waiting.outcome()["results"]


@pytest.mark.parametrize(("limit", "words"), [({"seconds": 0.1}, "0.1 seconds"), ({"memory_mb": 200}, "200 MB")])
def test_limits_hold_for_analytic_methods(pool_with, limit, words):
    assert words in str(Submitted(pool_with(workers=1, **limit), "a", entangled()).outcome())


def test_only_loopback_needs_no_sign_in(tmp_path):
    """The check alone: nothing listens here."""
    check_access("127.0.0.1", None, no_auth=False)
    check_access("0.0.0.0", None, no_auth=True)
    for host in ("0.0.0.0", "::", "", "localhost.example"):
        refusal(lambda host=host: check_access(host, None, no_auth=False), "--auth", "--no-auth")
    (path := tmp_path / "auth.toml").write_text('[auth]\nclient_id = "x"')
    refusal(lambda: check_access("0.0.0.0", path, no_auth=False), "client_secret")


@pytest.mark.parametrize("installed", ["1.67.2", "1.69.0", "1.680.0", "2.0.0"])
def test_an_untested_streamlit_is_refused_before_anything_starts(installed, monkeypatch, tmp_path):
    monkeypatch.setattr(streamlit_internals.metadata, "version", lambda package: installed)
    settings = Settings(workspace=tmp_path / "workspace.sqlite")
    refusal(lambda: serve(settings, "127.0.0.1", None, False, None, False), installed, "pip install")
    assert not list(tmp_path.iterdir())


def test_pip_installs_the_tested_streamlit_and_no_other():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    major, minor = streamlit_internals.TESTED_SERIES.split(".")
    assert f"streamlit>={major}.{minor},<{major}.{int(minor) + 1}" in project["dependencies"]
    streamlit_internals.check_version()


@pytest.fixture
def app(tmp_path, monkeypatch):
    """The home page, without a browser."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # Streamlit puts its script there
    monkeypatch.setattr(services, "_started", [])
    pool = services.start(Settings(workspace=tmp_path / "workspace.sqlite")).pool
    yield AppTest.from_file(str(Path(services.__file__).with_name("script.py")), default_timeout=60).run()
    pool.close()


def open_alancuma(app):
    next(button for button in app.button if button.label.startswith("Alancuma")).click().run()


def test_a_run_that_ends_while_the_page_is_drawn_frees_the_button(app, monkeypatch):
    open_alancuma(app)
    (ended := Job("a", {}, print)).done.set()
    seen_once = [ended]
    monkeypatch.setattr(services.shared().pool, "get", lambda key: seen_once.pop() if seen_once else None)
    app.run()
    assert not seen_once
    assert [button.disabled for button in app.button if button.label == "Run"] == [False]


def test_a_locked_workspace_is_explained_and_works_again_once_it_is_free(app, tmp_path, monkeypatch):
    monkeypatch.setattr("relcore.workspace.database.WAIT_SECONDS", 0.01)
    with closing(sqlite3.connect(tmp_path / "workspace.sqlite", isolation_level=None)) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        open_alancuma(app)
        assert not app.exception
        assert any("keeps the workspace locked" in part.proto.body for part in app.get("html"))
    app.run()
    open_alancuma(app)
    assert "Run" in [button.label for button in app.button]
