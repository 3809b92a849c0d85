"""The one simulation driver. A kind brings a `Sampler`; chunks, threads, stopping and convergence are here."""

import math
import time
from collections.abc import Iterable, Mapping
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
_USUAL_CHUNKS = 400  # a default run has no more, which keeps it to some seconds
_FEWEST_BY_DEFAULT = 100
_CURVE_SPACING = 1.4  # each point of the convergence curve has so many times the samples of the last
_PROGRESS_SECONDS = 0.1
_CHECKPOINT_SECONDS = 10.0


class Sampler(Protocol):
    """Flat arrays and a kernel. It must pickle, and `tally` must be a pure function of its arguments."""

    @property
    def chunk_samples(self) -> int:
        """The samples in a full chunk: some tens of milliseconds of work."""

    def draws(self, samples: int) -> int:
        """The most uniforms that a chunk of this size takes."""

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        """Simulate one chunk with the numbers of `stream`, and return what it counted."""

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """The indices from the tally so far. The first is the one that `target_cov` and `progress` watch."""

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """The tables and the warnings, from the final tally."""


def merged(tallies: Iterable[Tally]) -> dict[str, NDArray[Any]]:
    """The sum of several tallies, in their order."""
    total: dict[str, NDArray[Any]] = {}
    for tally in tallies:
        for key, part in tally.items():
            total[key] = total[key] + part if key in total else part
    return total


def _run_chunk(sampler: Sampler, generator: Generator, seed: int, chunk: Chunk) -> tuple[Tally, bool]:
    stream = generator.stream(seed, chunk.number, chunk.position)
    return sampler.tally(stream, chunk), stream.drawn > chunk.draws


@dataclass
class _Run:
    """The state of a run: its merged tally, and the points of its convergence curve."""

    sampler: Sampler
    tally: dict[str, NDArray[Any]] = field(default_factory=dict)
    chunks: int = 0
    samples: int = 0
    draws: int = 0
    overlapped: bool = False
    curve: dict[int, dict[str, Estimate]] = field(default_factory=dict)

    def merge(self, chunk: Chunk, tally: Tally, overlapped: bool) -> None:
        """Add the next chunk's tally."""
        self.tally = merged([self.tally, tally])
        self.chunks += 1
        self.samples += chunk.samples
        self.draws += chunk.draws
        self.overlapped |= overlapped
        if self.samples >= _CURVE_SPACING * next(reversed(self.curve), 0):
            self.curve[self.samples] = self.indices()

    def indices(self) -> dict[str, Estimate]:
        """The indices as they stand."""
        return self.curve.get(self.samples) or self.sampler.indices(self.tally, self.samples)

    def watched(self) -> tuple[str, Estimate]:
        """The first index, by name."""
        return next(iter(self.indices().items()))

    def convergence(self) -> pd.DataFrame:
        """The curve as a table."""
        rows = [
            (samples, index, estimate.value, estimate.std_error, estimate.low, estimate.high)
            for samples, indices in (self.curve | {self.samples: self.indices()}).items()
            for index, estimate in indices.items()
            if estimate.std_error is not None
        ]
        return pd.DataFrame(rows, columns=["samples", "index", "value", "value_std_error", "low", "high"])


def _resumed(sampler: Sampler, options: Options, terms: dict[str, Any]) -> _Run:
    """The run as its checkpoint left it, or else a new one."""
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
    """Write the state of a run to its checkpoint."""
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


class _Every:
    """Says when something that is done at intervals is due. The first time, it is."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._last = -math.inf

    def is_due(self) -> bool:
        """Whether the interval has passed."""
        return time.monotonic() - self._last >= self._seconds

    def done(self) -> None:
        """Start the interval anew."""
        self._last = time.monotonic()


def _terms(options: Options, total: int) -> dict[str, Any]:
    """What must be the same for a run to go on from a checkpoint. The keys are the words of the error message."""
    return {
        "study, method or version": options.checkpoint and options.checkpoint.identity,
        "seed": options.seed,
        "number of samples": total,
        "generator": options.generator.name,
        "target_cov": options.target_cov,
    }


def _on_target(run: _Run, target_cov: float | None, total: int) -> bool:
    if not target_cov or run.samples < min(_FEWEST_FOR_TARGET, total):
        return False
    _, estimate = run.watched()
    return estimate.cov <= target_cov


def _sample(run: _Run, options: Options, total: int) -> str:
    """Add chunks to a run until it stops, and return why: "samples", "target_cov" or "cancelled"."""
    if _on_target(run, options.target_cov, total):
        return "target_cov"
    work = partial(_run_chunk, run.sampler, options.generator, options.seed)
    chunks_left = islice(plan(total, run.sampler.chunk_samples, run.sampler.draws), run.chunks, None)
    reporting = _Every(_PROGRESS_SECONDS)
    keeping = _Every(_CHECKPOINT_SECONDS)
    with closing(in_order(work, chunks_left, options.threads, options.executor)) as tallies:
        for chunk, (tally, overlapped) in tallies:
            run.merge(chunk, tally, overlapped)
            on_target = _on_target(run, options.target_cov, total)
            finished = on_target or run.samples == total
            if options.progress and (finished or reporting.is_due()):
                options.progress(Progress(run.samples, run.samples if finished else total, *run.watched()))
                reporting.done()
            cancelled = not finished and options.cancel is not None and options.cancel.is_set()
            if options.checkpoint and (finished or cancelled or keeping.is_due()):
                _keep(run, options.checkpoint, _terms(options, total))
                keeping.done()
            if on_target:
                return "target_cov"
            if cancelled:
                return "cancelled"
    return "samples"


def simulate(sampler: Sampler, options: Options, default_samples: int) -> tuple[Answer, dict[str, Any]]:
    """Run a simulation, and return the answer with the record that is needed to repeat it."""
    allowance = _TARGET_ALLOWANCE if options.target_cov else 1
    total = options.samples or _usual(default_samples, sampler.chunk_samples) * allowance
    run = _resumed(sampler, options, _terms(options, total))
    stopped = _sample(run, options, total)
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
    while samples > max(_USUAL_CHUNKS * chunk_samples, _FEWEST_BY_DEFAULT):
        samples //= 10
    return samples


def _run_warnings(run: _Run, options: Options, stopped: str, total: int) -> list[str]:
    """What speaks against the generator, and why the run ended early or short of its target."""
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
