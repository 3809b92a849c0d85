"""Monte Carlo on limit states. Each of them, and the system, is tallied on the same samples."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.generators import SFC64
from relcore.sampling.intervals import Estimates, outcome_warnings, proportion, symmetric
from relcore.sampling.program import Builder, Program
from relcore.structural.margins import CALLABLE_CHUNK, OPERATIONS_PER_CHUNK, Margins

_PILOT_SAMPLES = 2048
_BINS = 128
_ALL_BINNED = 28  # chunks, some millions of samples; later ones add little to a histogram, so only a part go in


@dataclass(frozen=True, eq=False)
class MarginSampler:
    margins: Margins
    drawing: Program  # gives the margins, or where Python callables must be fed, the variables
    scaling: Floats  # per margin, a rough centre and 1 / spread, which keep the power sums well conditioned
    bin_width: float
    zero_bin: float  # the first bin above zero, so that no bin holds both failures and survivals
    overhead: int  # the calls that the pilot run took

    @property
    def chunk_samples(self) -> int:
        if self.margins.callables:
            return 64 if self.margins.frugal else CALLABLE_CHUNK
        return max(OPERATIONS_PER_CHUNK // (len(self.drawing.code) + 4 * len(self.scaling)) // 256, 1) * 256

    def draws(self, samples: int) -> int:
        return self.drawing.draws(samples)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        program, inputs = self.drawing, None
        if self.margins.callables:
            program, inputs = self.margins.program, self.margins.inputs(self.drawing.sample(stream, chunk.samples))
        binned = chunk.number < _ALL_BINNED or chunk.number % 8 == 0
        sums, histogram = _core.tally_margins(
            program, stream, chunk.samples, inputs, self.scaling, 1 / self.bin_width, self.zero_bin, _BINS * binned
        )
        if not binned:
            return {"sums": sums}
        histogram[0] -= int(sums[-1, 1])  # the undefined samples are in no bin
        return {"sums": sums, "histogram": histogram, "binned": np.array(chunk.samples)}

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        indices = {name: estimates.at(-1) for name, estimates in self._estimates(tally, samples).items()}
        if undefined := tally["sums"][-1, 1]:
            indices["undefined"] = proportion(undefined, samples).at()
        if self.margins.callables:
            indices["calls"] = Estimate(self.overhead + samples * len(self.margins.callables))
        return indices

    def _estimates(self, tally: Tally, samples: int) -> dict[str, Estimates]:
        failed, undefined, finite, *powers = tally["sums"].T
        pf = proportion(failed, samples)._replace(low=proportion(failed - undefined, samples).low)
        centre, scale = self.scaling.T
        with np.errstate(all="ignore"):
            first, second, third, fourth = (total / finite for total in powers)
            variance = np.maximum(second - first**2, 0)
            fourth = fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4
            std = np.sqrt(variance * finite / (finite - 1))
            std_error = np.where(variance == 0, 0, np.sqrt(np.maximum(fourth - variance**2, 0) / finite) / (2 * std))
            return {
                "pf": pf,
                "beta": reliability_index(pf),
                "margin_mean": symmetric(centre + first / scale, std / np.sqrt(finite) / scale),
                "margin_std": symmetric(std / scale, std_error / scale),
            }

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        names, (failed, undefined) = self.margins.names, tally["sums"].T[:2]
        if undefined[-1] == samples:
            name = names[int(undefined[: len(names)].argmax())]
            raise AnalysisError(f"Limit state {name} is undefined in every sample. {WHY_UNDEFINED}")
        table = pd.DataFrame({"name": names})
        for name, estimates in self._estimates(tally, samples).items():
            columns = estimates.columns(name, interval=name in ("pf", "beta"))
            table = table.assign(**{key: values[: len(names)] for key, values in columns.items()})
        warnings = [
            f"Limit state {name} is undefined in {count:,.0f} of {samples:,} samples. They are counted as failures, "
            f"and the low end of the interval leaves them out. {WHY_UNDEFINED}"
            for name, count in zip(names, undefined, strict=False)
            if count
        ]
        tables = {"limit_states": table, "margin_histogram": self._histogram(tally)}
        return tables, self.margins.warnings + warnings + outcome_warnings(failed[-1], samples)

    def _histogram(self, tally: Tally) -> pd.DataFrame:
        counts = tally["histogram"]
        edges = (np.arange(_BINS + 1) - self.zero_bin) * self.bin_width
        edges[0], edges[-1] = -math.inf, math.inf
        shares = proportion(counts, int(tally["binned"])).columns("probability", interval=False)
        filled = np.flatnonzero(counts)
        table = pd.DataFrame({"from": edges[:-1], "to": edges[1:], **shares})
        return table.iloc[filled[0] : filled[-1] + 1].reset_index(drop=True)


WHY_UNDEFINED = "Look for a division by zero, or a root, power or logarithm of a negative number."


def reliability_index(pf: Estimates) -> Estimates:
    with np.errstate(all="ignore"):
        beta = -special.ndtri(np.clip(pf.value, 0, 1))
        error = pf.std_error * math.sqrt(2 * math.pi) * np.exp(beta**2 / 2)
    return Estimates(beta, error, -special.ndtri(pf.high), -special.ndtri(pf.low))


def sampler(margins: Margins) -> MarginSampler:
    """A small pilot run with a seed of its own sets the scales, so that they are the same for every run of a study."""
    builder = Builder()
    variables = builder.finish(margins.joint.emit(builder))
    pilot = margins.at(variables.sample(SFC64().stream(0), 16 if margins.frugal else _PILOT_SAMPLES))
    ranges = np.array([_range(row[np.isfinite(row)]) for row in pilot])
    low, high = ranges[-1]
    low, high = low - 0.6 * (high - low), high + 0.6 * (high - low)
    width = (high - low) / _BINS
    return MarginSampler(
        margins=margins,
        drawing=variables if margins.callables else margins.drawing_program(),
        scaling=np.column_stack([ranges.mean(1), 1 / (ranges[:, 1] - ranges[:, 0])]),
        bin_width=width,
        zero_bin=float(round(-low / width)),
        overhead=margins.calls,
    )


def _range(values: Floats) -> tuple[float, float]:
    low, high = np.quantile(values.clip(-1e300, 1e300), [0.005, 0.995]).tolist() if len(values) else (0.0, 0.0)
    if high - low > 1e-12 * abs(low) + 1e-290:
        return low, high
    return low - max(abs(low), 1e-290 if low else 1.0), high + max(abs(high), 1e-290 if low else 1.0)
