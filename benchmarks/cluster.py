"""What a Dask cluster on loopback costs beside threads, and what follows for a large one."""

import logging
import time
from functools import partial

import psutil

import relcore
from benchmarks.timing import Rows, figure, timed

_SAMPLES, _WORKERS = 4e9, 2
_GOAL, _MACHINES = 1e12, 100


def overheads() -> Rows:
    yield "Concrete beam", "Measured"
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        yield "Dask", "not installed"
        return
    run = partial(relcore.example("concrete_beam").run, "monte_carlo", seed=1)
    threads, wanted = timed(partial(run, samples=_SAMPLES, threads=_WORKERS))
    quiet = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.ERROR}
    with LocalCluster(n_workers=_WORKERS, threads_per_worker=1, **quiet) as local, Client(local) as client:
        start = timed(partial(run, samples=10**6, executor=client))[0]
        before, own = sum(psutil.Process().cpu_times()[:2]), time.thread_time()
        seconds, found = timed(partial(run, samples=_SAMPLES, executor=client))
        merging, central = time.thread_time() - own, sum(psutil.Process().cpu_times()[:2]) - before
    if found["pf"] != wanted["pf"]:
        raise SystemExit("The cluster's result differs from the threads'.")
    yield f"{_SAMPLES:,.0f} samples on {_WORKERS} threads", f"{figure(threads)} s"
    yield f"The same on {_WORKERS} workers", f"{figure(seconds)} s"
    yield "The first run on new workers, imports included", f"{figure(start)} s"
    yield (
        "Processor time of the client and the scheduler together",
        f"{figure(central)} s, of which merging {figure(merging)} s",
    )
    scale = _GOAL / _SAMPLES
    yield (
        f"So for 10^12 samples: the work of each of {_MACHINES} such machines",
        f"{figure(scale * seconds / _MACHINES)} s",
    )
    yield "and the central work, which does not divide", f"at most {figure(scale * central)} s"
