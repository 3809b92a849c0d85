"""The options of a simulation, and their checks."""

import math
import numbers
import os
import secrets
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event
from typing import Any, TypedDict

from relcore.errors import AnalysisError, Fault, InputError, not_one_of, quoted
from relcore.result import Estimate
from relcore.sampling.checkpoint import Checkpoint
from relcore.sampling.cluster import as_executor
from relcore.sampling.generators import Generator, as_generator, whole_number

MOST_SAMPLES = 2**53  # counts stay exact in a double
_MOST_THREADS = 1024


@dataclass(frozen=True)
class Progress:
    """How far a run is, and its estimate so far of the index that it watches."""

    done: int
    total: int
    index: str
    estimate: Estimate

    @property
    def fraction(self) -> float:
        return self.done / self.total


class RunOptions(TypedDict, total=False):
    samples: int | float | None  # with target_cov, the most to draw
    seed: int | None  # by default a new one, which the result records
    threads: int | None  # by default one for each processor; the result does not depend on it
    generator: Generator | str | None
    target_cov: float | None  # stop once the watched index has this coefficient of variation
    progress: Callable[[Progress], object] | None  # called in the caller's thread
    cancel: Event | None  # set it to end the run with the estimate so far
    executor: Executor | None  # runs the chunks in place of threads; a Dask client will do too
    checkpoint: str | os.PathLike[str] | None  # a file that keeps the state of the run, and that it goes on from


@dataclass(frozen=True)
class Options:
    samples: int | None
    seed: int
    threads: int
    generator: Generator
    target_cov: float | None
    progress: Callable[[Progress], object] | None
    cancel: Event | None
    executor: Executor | None
    checkpoint: Checkpoint | None

    @classmethod
    def checked(cls, options: Mapping[str, Any]) -> "Options":
        known = RunOptions.__annotations__
        if unknown := [key for key in options if key not in known]:
            raise InputError(Fault(not_one_of(key, "an option of a run", known)) for key in unknown)
        given = {key: value for key, value in options.items() if value is not None}
        target = given.get("target_cov")
        if target is not None and not (isinstance(target, numbers.Real) and 0 < float(target) < 1):
            raise InputError(
                Fault(f"must be between 0 and 1, such as 0.01, not {quoted(target)}.", column="target_cov")
            )
        for key, member in (("progress", "__call__"), ("cancel", "is_set"), ("executor", "submit")):
            if key in given and not hasattr(given[key], member):
                raise InputError(Fault(f"must have a {member} method, which {quoted(given[key])} lacks.", column=key))
        checkpoint = Checkpoint(Path(given["checkpoint"])) if "checkpoint" in given else None
        stored = checkpoint and checkpoint.read()
        return cls(
            samples=whole_number("samples", given["samples"], 1, MOST_SAMPLES) if "samples" in given else None,
            seed=checked_seed(given.get("seed", stored[0].get("seed") if stored else None)),
            threads=whole_number("threads", given.get("threads", _processors()), 1, _MOST_THREADS),
            generator=as_generator(given.get("generator", "sfc64")),
            target_cov=None if target is None else float(target),
            progress=given.get("progress"),
            cancel=given.get("cancel"),
            executor=as_executor(given.get("executor")),
            checkpoint=checkpoint,
        )


class Share:
    """Spreads one progress bar, and one cancel, over the several runs that a question takes."""

    _TICKS = 1000

    def __init__(self, options: RunOptions, runs: int) -> None:
        self._options, self._runs, self._started = options, runs, 0

    def check(self) -> None:
        if (cancel := self._options.get("cancel")) and cancel.is_set():
            raise AnalysisError("It was cancelled before the answer was complete.")

    def next(self, options: RunOptions) -> RunOptions:
        """The options for one more run."""
        self.check()
        self._report(Progress(0, 1, "", Estimate(math.nan)), before := min(self._started, self._runs - 1))
        self._started += 1
        return {**options, "progress": lambda progress: self._report(progress, before)}

    def _report(self, progress: Progress, before: int) -> None:
        if progress.done:
            self.check()
        if report := self._options.get("progress"):
            report(
                replace(progress, done=int((before + progress.fraction) * self._TICKS), total=self._runs * self._TICKS)
            )


def checked_seed(seed: object) -> int:
    return secrets.randbits(31) | 1 if seed is None else whole_number("seed", seed, 0, 2**128)


def _processors() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, _MOST_THREADS)
