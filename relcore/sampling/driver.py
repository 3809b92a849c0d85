"""The one simulation driver. A kind brings a `Sampler`; chunks, threads, stopping and convergence are here."""

import math
import time
from collections.abc import Mapping
from contextlib import closing
from dataclasses import astuple, dataclass, field
from functools import partial
from itertools import islice
from typing import Any, Protocol

import pandas as pd
from numpy.typing import NDArray

from relcore import _core
from relcore.errors import InputError
from relcore.result import Answer, Estimate
from relcore.sampling.checkpoint import Checkpoint
from relcore.sampling.chunks import Chunk, in_order, plan
from relcore.sampling.generators import Generator
from relcore.sampling.options import Options, Progress
from relcore.sampling.simd import instruction_set

Tally = Mapping[str, NDArray[Any]]
"""Arrays that merge by addition."""

_TARGET_ALLOWANCE = 1000  # times the default number of samples, when only a target is given
_FEWEST_FOR_TARGET = 256  # a variance from fewer samples may be small by chance
_USUAL_CHUNKS = 400
_CURVE_SPACING = 1.4
_PROGRESS_SECONDS, _CHECKPOINT_SECONDS = 0.1, 10.0


class Sampler(Protocol):
    """Flat arrays and a kernel. It must pickle, and `tally` must be a pure function of its arguments."""

    @property
    def chunk_samples(self) -> int:
        """The samples in a full chunk: some tens of milliseconds of work."""

    def draws(self, samples: int) -> int:
        """The most uniforms that a chunk of this size takes."""

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally: ...

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """The first is the one that `target_cov` and `progress` watch."""

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """Tables and warnings."""


def _run_chunk(sampler: Sampler, generator: Generator, seed: int, chunk: Chunk) -> tuple[Tally, bool]:
    stream = generator.stream(seed, chunk.number, chunk.position)
    return sampler.tally(stream, chunk), stream.drawn > chunk.draws


@dataclass
class _Run:
    sampler: Sampler
    tally: dict[str, NDArray[Any]] = field(default_factory=dict)
    chunks: int = 0
    samples: int = 0
    draws: int = 0
    overlapped: bool = False
    curve: dict[int, dict[str, Estimate]] = field(default_factory=dict)

    def merge(self, chunk: Chunk, tally: Tally, overlapped: bool) -> None:
        for key, part in tally.items():
            self.tally[key] = self.tally[key] + part if key in self.tally else part
        self.chunks += 1
        self.samples += chunk.samples
        self.draws += chunk.draws
        self.overlapped |= overlapped
        if self.samples >= _CURVE_SPACING * next(reversed(self.curve), 0):
            self.curve[self.samples] = self.indices()

    def indices(self) -> dict[str, Estimate]:
        return self.curve.get(self.samples) or self.sampler.indices(self.tally, self.samples)

    def watched(self) -> tuple[str, Estimate]:
        return next(iter(self.indices().items()))

    def convergence(self) -> pd.DataFrame:
        rows = [
            (samples, index, estimate.value, estimate.std_error, estimate.low, estimate.high)
            for samples, indices in (self.curve | {self.samples: self.indices()}).items()
            for index, estimate in indices.items()
            if estimate.std_error is not None
        ]
        return pd.DataFrame(rows, columns=["samples", "index", "value", "value_std_error", "low", "high"])


def _resumed(sampler: Sampler, options: Options, terms: dict[str, Any]) -> _Run:
    if not options.checkpoint or not (stored := options.checkpoint.read()):
        return _Run(sampler)
    values, tally = stored
    if changed := [key for key, value in terms.items() if values.get(key) != value]:
        raise InputError(
            f"{options.checkpoint.path}: it is of a run with another {changed[0]}. Repeat that run's command, "
            "or give a new file."
        )
    curve = {
        int(samples): {index: Estimate(*parts) for index, parts in point.items()}
        for samples, point in values["curve"].items()
    }
    return _Run(sampler, tally, values["chunks"], values["done"], values["draws"], values["overlapped"], curve)


def _keep(run: _Run, checkpoint: Checkpoint, terms: dict[str, Any]) -> None:
    curve = {
        samples: {index: astuple(estimate) for index, estimate in point.items()} for samples, point in run.curve.items()
    }
    state = {
        "chunks": run.chunks,
        "done": run.samples,
        "draws": run.draws,
        "overlapped": run.overlapped,
        "curve": curve,
    }
    checkpoint.write(terms | state, run.tally)


def simulate(sampler: Sampler, options: Options, default_samples: int) -> tuple[Answer, dict[str, Any]]:
    """The answer, and the record that is needed to repeat it."""
    target, checkpoint = options.target_cov, options.checkpoint
    total = options.samples or _usual(default_samples, sampler.chunk_samples) * (_TARGET_ALLOWANCE if target else 1)
    terms: dict[str, Any] = {
        "study, method or version": checkpoint and checkpoint.identity,
        "seed": options.seed,
        "number of samples": total,
    }
    terms |= {"generator": options.generator.name, "target_cov": target}
    run, stopped, reported, kept = _resumed(sampler, options, terms), "samples", 0.0, -math.inf

    def on_target() -> bool:
        return bool(target and run.samples >= min(_FEWEST_FOR_TARGET, total) and run.watched()[1].cov <= target)

    if on_target():
        stopped = "target_cov"
    work = partial(_run_chunk, sampler, options.generator, options.seed)
    chunks = islice(plan(total, sampler.chunk_samples, sampler.draws), run.chunks, None if stopped == "samples" else 0)
    with closing(in_order(work, chunks, options.threads, options.executor)) as tallies:
        for chunk, outcome in tallies:
            run.merge(chunk, *outcome)
            stopped = "target_cov" if on_target() else stopped
            finished = stopped == "target_cov" or run.samples == total
            if options.progress and (finished or time.monotonic() - reported >= _PROGRESS_SECONDS):
                options.progress(Progress(run.samples, run.samples if finished else total, *run.watched()))
                reported = time.monotonic()
            if not finished and options.cancel and options.cancel.is_set():
                stopped = "cancelled"
            if checkpoint and (finished or stopped == "cancelled" or time.monotonic() - kept >= _CHECKPOINT_SECONDS):
                _keep(run, checkpoint, terms)
                kept = time.monotonic()
            if stopped != "samples":
                break

    tables, warnings = sampler.details(run.tally, run.samples)
    warnings = [*warnings, *_run_warnings(run, options, stopped, total)]
    record = {
        "samples": run.samples,
        "seed": options.seed,
        "generator": options.generator.name,
        "instruction_set": instruction_set(),
        "stopped_by": stopped,
    }
    return Answer(run.indices(), tables | {"convergence": run.convergence()}, warnings), record


def _usual(samples: int, chunk_samples: int) -> int:
    """The default, cut by tens for a model so large that it would take many seconds."""
    while samples > max(_USUAL_CHUNKS * chunk_samples, 100):
        samples //= 10
    return samples


def _run_warnings(run: _Run, options: Options, stopped: str, total: int) -> list[str]:
    warnings = options.generator.warnings(options.seed, run.draws)
    if run.overlapped:
        warnings.append("Chunks overlapped on the generator's sequence, so they are not independent. Use sfc64.")
    if stopped == "cancelled":
        warnings.append(f"The run was cancelled after {run.samples:,} of {total:,} samples.")
    elif options.target_cov and stopped != "target_cov":
        index, estimate = run.watched()
        warnings.append(
            f"After {run.samples:,} samples the coefficient of variation of {index} is {estimate.cov:.3g}, short of "
            f"the target {options.target_cov:g}. Allow more samples."
        )
    return warnings
