"""A real scheduler and workers, on loopback."""

import json
import os
import subprocess
import sys
import time

import psutil
import pytest
from distributed import Client, LocalCluster

import relcore


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options, **scheduler) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


@pytest.mark.slow
def test_a_cluster_gives_the_same_result_even_when_a_worker_is_killed(client):
    study, killed = relcore.example("concrete_beam"), []
    pids = list(client.run(os.getpid).values())

    def kill_one(progress):
        if not killed and 0.05 < progress.fraction < 1:
            psutil.Process(pids[0]).kill()
            killed.append(time.monotonic())

    there = study.run("monte_carlo", samples=2e8, seed=9, executor=client.get_executor(), progress=kill_one)
    here = study.run("monte_carlo", samples=2e8, seed=9, threads=1)
    assert killed
    assert there.indices == here.indices
    assert there.tables["margin_histogram"].equals(here.tables["margin_histogram"])

    command = ["run", "rbts", "--method", "sequential", "--samples", "500", "--seed", "2", "--json"]
    printed = subprocess.run(
        [sys.executable, "-m", "relcore", *command, "--scheduler", client.scheduler.address],
        capture_output=True,
        check=True,
    )
    assert (
        json.loads(printed.stdout)["indices"]
        == relcore.example("rbts").run("sequential", samples=500, seed=2).to_dict()["indices"]
    )
