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

from relcore.errors import AnalysisError, InputError, InputProblem, not_one_of, quoted
from relcore.result import Estimate
from relcore.sampling.checkpoint import Checkpoint
from relcore.sampling.cluster import as_executor
from relcore.sampling.generators import Generator, as_generator, whole_number

MOST_SAMPLES = 2**53  # counts stay exact in a double
_MOST_THREADS = 1024
_NEW_SEED_BITS = 31
_LARGEST_SEED = 2**128


@dataclass(frozen=True)
class Progress:
    """How far a run is, and its estimate so far of the index that it watches.

    Attributes
    ----------
    done, total : int
        The samples drawn so far, and those of the whole run.
    index : str
        The name of the watched index.
    estimate : Estimate
        Its estimate so far.
    """

    done: int
    total: int
    index: str
    estimate: Estimate

    @property
    def fraction(self) -> float:
        """The share of the run that is done."""
        return self.done / self.total


class RunOptions(TypedDict, total=False):
    """The options of `Study.run`. They matter to the methods that sample.

    Attributes
    ----------
    samples : int
        How many samples or years to draw. With `target_cov` it is the most to draw.
    seed : int
        Repeats a run. By default a new one is chosen, which the result records.
    threads : int
        By default one for each processor. The result does not depend on it.
    generator : str or generator
        "sfc64" (the default), a preset such as "textbook", or a `relcore.random.LCG`.
    target_cov : float
        Stop once the first index has this coefficient of variation.
    progress : callable
        Is given a `Progress` about ten times a second, in the caller's thread.
    cancel : threading.Event
        Set it to end the run with the estimate so far.
    executor : concurrent.futures.Executor
        Runs the chunks in place of threads. A Dask client will do too.
    checkpoint : str or path
        A file that keeps the state of the run, and from which the same call goes on.
    """

    samples: int | float | None
    seed: int | None
    threads: int | None
    generator: Generator | str | None
    target_cov: float | None
    progress: Callable[[Progress], object] | None
    cancel: Event | None
    executor: Executor | None
    checkpoint: str | os.PathLike[str] | None


@dataclass(frozen=True)
class Options:
    """`RunOptions` after checking, with the defaults filled in."""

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
        """Check the options. Raises InputError for one that is unknown or out of range."""
        known = RunOptions.__annotations__
        if unknown := [key for key in options if key not in known]:
            raise InputError(InputProblem(not_one_of(key, "an option of a run", known)) for key in unknown)
        given = {key: value for key, value in options.items() if value is not None}
        target = given.get("target_cov")
        if target is not None and not (isinstance(target, numbers.Real) and 0 < float(target) < 1):
            raise InputError(
                InputProblem(f"must be between 0 and 1, such as 0.01, not {quoted(target)}.", column="target_cov")
            )
        for key, member in (("progress", "__call__"), ("cancel", "is_set"), ("executor", "submit")):
            if key in given and not hasattr(given[key], member):
                raise InputError(
                    InputProblem(f"must have a {member} method, which {quoted(given[key])} lacks.", column=key)
                )
        checkpoint = Checkpoint(Path(given["checkpoint"])) if "checkpoint" in given else None
        if "seed" not in given and checkpoint and (stored := checkpoint.read()):
            stored_values, _ = stored
            given["seed"] = stored_values.get("seed")
        samples = whole_number("samples", given["samples"], 1, MOST_SAMPLES) if "samples" in given else None
        threads = whole_number("threads", given.get("threads", _processors()), 1, _MOST_THREADS)
        return cls(
            samples=samples,
            seed=checked_seed(given.get("seed")),
            threads=threads,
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
        self._options = options
        self._runs = runs
        self._started = 0

    def check(self) -> None:
        """Raise AnalysisError if the question was cancelled."""
        if (cancel := self._options.get("cancel")) and cancel.is_set():
            raise AnalysisError("It was cancelled before the answer was complete.")

    def next(self, options: RunOptions) -> RunOptions:
        """The options for one more run."""
        self.check()
        before = min(self._started, self._runs - 1)
        self._report(Progress(0, 1, "", Estimate(math.nan)), before)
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
    """The seed as an int, or a new one. That is short enough to type, and odd, which suits every LCG."""
    if seed is None:
        return secrets.randbits(_NEW_SEED_BITS) | 1
    return whole_number("seed", seed, 0, _LARGEST_SEED)


def _processors() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, _MOST_THREADS)
