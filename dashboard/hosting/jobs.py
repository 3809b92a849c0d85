"""A bounded pool of worker processes. A run goes on whatever the page does, and is stopped at its limits.

Each job has a thread of its own. The thread waits for a free place, sends the request to a worker, collects the
answers and stores them. A second thread watches the worker's time and memory meanwhile.
"""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import relcore
from relcore.errors import InputError, InputProblem
from relcore.workspace import Outcome

from .settings import Limits
from .worker import CANCEL

# A run that is told to stop gets some time to hand in its estimate. It is counted in processor time, which a busy
# machine is slow to give, and at most so long on the clock.
_GRACE_SECONDS = 3.0
_LONGEST_GRACE_SECONDS = 30.0
_WATCH_SECONDS = 0.05  # between looks at a worker; the longer, the further it can overshoot the memory limit
_MOST_POINTS = 400  # of the progress curve; past this, every other one is dropped
_REUSABLE_MEMORY_SHARE = 0.25  # of the limit; a worker that still holds more would leave the next run too little
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5)  # Windows has classes, and the others a niceness
_MEGABYTE = 2**20


class Point(NamedTuple):
    """A simulation's estimate of the index `watched`, after `done` of its `total` samples."""

    step: str
    watched: str
    done: int
    total: int
    value: float
    std_error: float | None
    low: float | None
    high: float | None


@dataclass(eq=False)
class Job:
    """A request for a worker, and how far it has come. `finish` is called with its outcome, to store it."""

    owner: str
    request: dict[str, Any]
    finish: Callable[[Outcome], None]
    step: str = ""  # the method under way; none while it waits
    points: list[Point] = field(default_factory=list)
    cancel: threading.Event = field(default_factory=threading.Event)
    done: threading.Event = field(default_factory=threading.Event)
    stopped: str = ""  # why it was ended early
    failure: str = ""  # why its outcome was not stored


class _Worker:
    """One process that runs worker.py. It may die at any time, so nothing here raises an error if it has."""

    def __init__(self) -> None:
        own = str(Path(relcore.__file__).parents[1])  # the worker must run this very relcore
        start = f"import sys; sys.path.append({own!r}); from relcore.dashboard.hosting.worker import main; main()"
        self.process = psutil.Popen(
            [sys.executable, "-P", "-c", start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        with suppress(psutil.Error):
            self.process.nice(_LOW_PRIORITY)  # pages come first

    def send(self, line: str) -> None:
        with suppress(OSError, ValueError):
            print(line, file=self.process.stdin, flush=True)

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def megabytes(self) -> float:
        with suppress(psutil.Error):
            return float(self.process.memory_info().rss) / _MEGABYTE
        return 0.0

    def processor_seconds(self) -> float:
        with suppress(psutil.Error):
            times = self.process.cpu_times()
            return float(times.user + times.system)
        return 0.0

    def kill(self) -> None:
        with suppress(psutil.Error):
            self.process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError, ValueError):
            self.process.communicate()


class Pool:
    """The jobs that are running or waiting, each under a key, and the workers that stand ready for the next ones."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._lock = threading.Lock()
        self._places = threading.Semaphore(limits.workers)
        self._jobs: dict[str, Job] = {}
        self._idle = [_Worker()]  # ready before the first run is asked for

    def get(self, key: str) -> Job | None:
        """Return the job that is running or waiting under this key, if there is one."""
        return self._jobs.get(key)

    def submit(self, key: str, job: Job) -> None:
        """Start a job, or let it wait its turn. A key has one job at a time. Raises InputError past a limit."""
        limits = self._limits
        samples = job.request["options"].get("samples") or 0
        if samples > limits.samples:
            raise InputError(InputProblem(f"this server allows at most {limits.samples:,} in a run.", column="samples"))
        with self._lock:
            if key in self._jobs:
                raise InputError("This study is already running. Wait for it, or cancel it.")
            own_jobs = sum(other.owner == job.owner for other in self._jobs.values())
            if own_jobs >= limits.runs_per_person:
                raise InputError(f"You have {limits.runs_per_person} runs going already. Wait for one, or cancel it.")
            if len(self._jobs) >= limits.workers + limits.waiting:
                raise InputError("The server is full. Try again in a minute.")
            self._jobs[key] = job
        threading.Thread(target=self._serve, args=(key, job), daemon=True).start()

    def close(self) -> None:
        """Cancel every job, and end every worker."""
        for job in list(self._jobs.values()):
            job.cancel.set()
            job.done.wait()
        while self._idle:
            self._idle.pop().close()

    def _serve(self, key: str, job: Job) -> None:
        """See a job through. Whatever happens, it ends as done, and its key is free again."""
        try:
            if outcome := self._run_in_turn(job):
                job.finish(outcome)
        except InputError as error:
            job.failure = str(error)
        except Exception:
            job.failure = "relcore met an internal error. The server's log has the details; your study is safe."
            logging.getLogger(__name__).exception("A run could not be carried out or stored")
        finally:
            with self._lock:
                del self._jobs[key]
            job.done.set()

    def _run_in_turn(self, job: Job) -> Outcome | None:
        """Wait for a free place, and run the job. There is no outcome if it is cancelled while it waits."""
        while not self._places.acquire(timeout=_WATCH_SECONDS):
            if job.cancel.is_set():
                return None
        try:
            return self._run(job)
        finally:
            self._places.release()

    def _run(self, job: Job) -> Outcome:
        """Have a worker carry out the job under watch, and keep the worker if it is fit for another."""
        worker = self._take_worker()
        worker.send(json.dumps(job.request))
        over = threading.Event()
        watcher = threading.Thread(target=_watch, args=(job, worker, self._limits, over), daemon=True)
        watcher.start()
        try:
            outcome, is_complete = _collect(job, worker)
        finally:
            over.set()
            watcher.join()
        if is_complete and worker.megabytes() < _REUSABLE_MEMORY_SHARE * self._limits.memory_mb:
            with self._lock:
                self._idle.append(worker)
        else:
            worker.close()
        return outcome

    def _take_worker(self) -> _Worker:
        """An idle worker or a new one. Since starting one takes a second, another is started for the next job."""
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.is_alive()]
            worker = self._idle.pop() if self._idle else _Worker()
            if not self._idle and len(self._jobs) < self._limits.workers:
                self._idle.append(_Worker())
        return worker


def _watch(job: Job, worker: _Worker, limits: Limits, over: threading.Event) -> None:
    """Until the job is over, hold the worker to the limits.

    Past the memory limit it is killed at once. At the time limit, or on a cancel, it is asked to stop, and is killed
    only if it does not do so within its grace.
    """
    deadline = time.monotonic() + limits.seconds
    processor_deadline = 0.0
    while not over.wait(_WATCH_SECONDS):
        is_late = time.monotonic() > deadline
        if worker.megabytes() > limits.memory_mb:
            job.stopped = f"The run needed more than this server's limit of {limits.memory_mb:,} MB."
            worker.kill()
        elif job.stopped:
            if is_late or worker.processor_seconds() > processor_deadline:
                worker.kill()
        elif job.cancel.is_set() or is_late:
            out_of_time = f"The run reached this server's limit of {limits.seconds:g} seconds."
            job.stopped = "The run was cancelled." if job.cancel.is_set() else out_of_time
            deadline = time.monotonic() + _LONGEST_GRACE_SECONDS
            processor_deadline = worker.processor_seconds() + _GRACE_SECONDS
            worker.send(CANCEL)


def _collect(job: Job, worker: _Worker) -> tuple[Outcome, bool]:
    """What the worker hands in, and whether it saw the job through."""
    outcome: Outcome = {"results": [], "refusals": {}}
    task = job.request["task"]
    for line in worker.process.stdout:
        if not line.endswith("\n"):
            break  # the worker died while it wrote this line
        match json.loads(line):
            case {"step": step}:
                job.step = step
                job.points = []
            case {"progress": point}:
                earlier = job.points if len(job.points) < _MOST_POINTS else job.points[::2]
                job.points = [*earlier, Point(**point)]  # a new list, since a page may be reading the old one
            case {"result": result}:
                if job.stopped and not job.cancel.is_set():  # of a cancel, the result speaks by itself
                    result["warnings"].append(job.stopped)
                outcome["results"].append(result)
            case {"refusal": [step, reason]}:
                outcome["refusals"][step] = reason
            case {"failure": reason}:
                outcome["refusals"][job.step or task] = reason
            case {"done": True}:
                if not outcome["results"] and not outcome["refusals"]:
                    outcome["refusals"][task] = job.stopped
                return outcome, True
    outcome["refusals"][job.step or task] = job.stopped or "The run ended unexpectedly. Your study is safe."
    return outcome, False
