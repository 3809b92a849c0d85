"""A bounded pool of worker processes. A run goes on whatever the page does, and is stopped at its limits."""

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
from relcore.errors import Fault, InputError
from relcore.workspace import Outcome

from .settings import Limits

# For a stopped run to hand in its estimate: of processor time, which a busy machine is slow to give, and of the clock.
_GRACE_SECONDS, _LONGEST_GRACE_SECONDS = 3.0, 30.0
_WATCH_SECONDS = 0.05
_MOST_POINTS = 400


class Point(NamedTuple):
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
    owner: str
    request: dict[str, Any]
    finish: Callable[[Outcome], None]
    step: str = ""  # the method under way; none while it waits
    points: list[Point] = field(default_factory=list)
    cancel: threading.Event = field(default_factory=threading.Event)
    done: threading.Event = field(default_factory=threading.Event)
    stopped: str = ""  # why it was ended early


class _Worker:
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
        with suppress(psutil.Error):  # pages come first
            self.process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5))

    def send(self, line: str) -> None:
        with suppress(OSError, ValueError):
            print(line, file=self.process.stdin, flush=True)

    def megabytes(self) -> float:
        with suppress(psutil.Error):
            return float(self.process.memory_info().rss) / 2**20
        return 0.0

    def processor_seconds(self) -> float:
        with suppress(psutil.Error):
            return float(sum(self.process.cpu_times()[:2]))
        return 0.0

    def end(self) -> None:
        with suppress(psutil.Error):
            self.process.kill()

    def close(self) -> None:
        self.end()
        with suppress(OSError, ValueError):
            self.process.communicate()


class Pool:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._lock = threading.Lock()
        self._slots = threading.Semaphore(limits.workers)
        self._jobs: dict[str, Job] = {}
        self._idle = [_Worker()]  # ready before the first run is asked for

    def get(self, key: str) -> Job | None:
        return self._jobs.get(key)

    def submit(self, key: str, job: Job) -> None:
        """One job at a time runs under a key. Raises InputError if the pool cannot take this one."""
        limits = self._limits
        if (job.request["options"].get("samples") or 0) > limits.samples:
            raise InputError(Fault(f"this server allows at most {limits.samples:,} in a run.", column="samples"))
        with self._lock:
            if key in self._jobs:
                raise InputError("This study is already running. Wait for it, or cancel it.")
            if sum(other.owner == job.owner for other in self._jobs.values()) >= limits.runs_per_person:
                raise InputError(f"You have {limits.runs_per_person} runs going already. Wait for one, or cancel it.")
            if len(self._jobs) >= limits.workers + limits.waiting:
                raise InputError("The server is full. Try again in a minute.")
            self._jobs[key] = job
        threading.Thread(target=self._serve, args=(key, job), daemon=True).start()

    def close(self) -> None:
        for job in list(self._jobs.values()):
            job.cancel.set()
            job.done.wait()
        while self._idle:
            self._idle.pop().close()

    def _serve(self, key: str, job: Job) -> None:
        try:
            while not self._slots.acquire(timeout=_WATCH_SECONDS):
                if job.cancel.is_set():
                    return
            try:
                outcome = self._run(job)
            finally:
                self._slots.release()
            job.finish(outcome)
        except Exception:
            logging.getLogger(__name__).exception("A run could not be carried out or stored")
        finally:
            with self._lock:
                del self._jobs[key]
            job.done.set()

    def _run(self, job: Job) -> Outcome:
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.process.poll() is None]
            worker = self._idle.pop() if self._idle else _Worker()
            if not self._idle and len(self._jobs) < self._limits.workers:
                self._idle.append(_Worker())
        worker.send(json.dumps(job.request))
        over = threading.Event()
        watcher = threading.Thread(target=self._watch, args=(job, worker, over), daemon=True)
        watcher.start()
        try:
            outcome, whole = _collect(job, worker)
        finally:
            over.set()
            watcher.join()
        with self._lock:
            if reusable := whole and worker.megabytes() < self._limits.memory_mb / 4:
                self._idle.append(worker)
        if not reusable:
            worker.close()
        return outcome

    def _watch(self, job: Job, worker: _Worker, over: threading.Event) -> None:
        limits, deadline, allowance = self._limits, time.monotonic() + self._limits.seconds, 0.0
        while not over.wait(_WATCH_SECONDS):
            if worker.megabytes() > limits.memory_mb:
                job.stopped = f"The run needed more than this server's limit of {limits.memory_mb:,} MB."
                worker.end()
            elif job.stopped and (time.monotonic() > deadline or worker.processor_seconds() > allowance):
                worker.end()
            elif not job.stopped and (job.cancel.is_set() or time.monotonic() > deadline):
                late = f"The run reached this server's limit of {limits.seconds:g} seconds."
                job.stopped = "The run was cancelled." if job.cancel.is_set() else late
                deadline = time.monotonic() + _LONGEST_GRACE_SECONDS
                allowance = worker.processor_seconds() + _GRACE_SECONDS
                worker.send("cancel")


def _collect(job: Job, worker: _Worker) -> tuple[Outcome, bool]:
    """What the worker hands in, and whether it saw the job through."""
    outcome: Outcome = {"results": [], "refusals": {}}
    task = job.request["task"]
    for line in worker.process.stdout:
        if not line.endswith("\n"):
            break
        match json.loads(line):
            case {"step": step}:
                job.step, job.points = step, []
            case {"progress": point}:
                job.points = [*(job.points if len(job.points) < _MOST_POINTS else job.points[::2]), Point(*point)]
            case {"result": result}:
                result["warnings"] += [job.stopped] if job.stopped and not job.cancel.is_set() else []
                outcome["results"].append(result)
            case {"refusal": [step, reason]}:
                outcome["refusals"][step] = reason
            case {"failure": reason}:
                outcome["refusals"][job.step or task] = reason
            case _:
                if not outcome["results"] and not outcome["refusals"]:
                    outcome["refusals"][task] = job.stopped
                return outcome, True
    outcome["refusals"][job.step or task] = job.stopped or "The run ended unexpectedly. Your study is safe."
    return outcome, False
