"""What a Dask cluster on loopback costs beside threads, and what follows for a large one."""

import logging
import time
from functools import partial

import relcore
from benchmarks.timing import Rows, figure, timed
from relcore.sampling.chunks import TASK_SECONDS
from relcore.sampling.cluster import DaskExecutor

_SAMPLES, _WORKERS, _TRIAL_TASKS = 4e9, 2, 1000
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
        merging, (seconds, found) = timed(
            partial(timed, partial(run, samples=_SAMPLES, executor=client)), time.thread_time
        )
        # The scheduler lives in this process, so this counts its time with the client's.
        per_task = (
            timed(lambda: list(DaskExecutor(client).map(abs, range(_TRIAL_TASKS))), time.process_time)[0] / _TRIAL_TASKS
        )
    if found["pf"] != wanted["pf"]:
        raise SystemExit("The cluster's result differs from the threads'.")
    yield f"{_SAMPLES:,.0f} samples on {_WORKERS} threads", f"{figure(threads)} s"
    yield f"The same on {_WORKERS} workers, with the same result", f"{figure(seconds)} s"
    yield "Of that, the client's time to plan and merge", f"{figure(merging)} s"
    yield "The first run on new workers, imports included", f"{figure(start)} s"
    yield "The client's and the scheduler's time for each task", f"{figure(1000 * per_task)} ms"
    scale = _GOAL / _SAMPLES
    central = scale * (merging + per_task * _WORKERS * seconds / TASK_SECONDS)
    yield (
        f"So for 10^12 samples, the work of each of {_MACHINES} such machines",
        f"{figure(scale * seconds / _MACHINES)} s",
    )
    yield "And the central work, which goes on beside it", f"{figure(central)} s"
