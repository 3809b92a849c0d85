"""Subset simulation, in the form of generalised splitting (Botev and Kroese).

A pilot run fixes the levels and the step sizes. After that each first sample founds a family of its own, and the
families are independent. So the estimate has no bias, and its error is measured, not modelled from chain correlations.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.generators import SFC64
from relcore.structural.margins import Margins
from relcore.structural.mixture import standard_normals
from relcore.structural.weighted import WeightedSampler

_SPLIT = 8
_ACCEPTANCE = 0.4
_LEAST_PROBABILITY = 1e-30


class Level(NamedTuple):
    margin: float
    steps: int  # of each chain within it
    stride: float
    probability: float  # by the pilot


def _margin(margins: Margins, u: Floats) -> Floats:
    return np.nan_to_num(margins.sampled(u), nan=-math.inf, posinf=math.inf, neginf=-math.inf)


def _step(
    margins: Margins, stream: _core.Stream, u: Floats, g: Floats, level: float, stride: float
) -> tuple[Floats, Floats, Floats]:
    """A move that keeps the standard normal distribution, taken if it stays within the level. Last, the trials."""
    trial = math.sqrt(1 - stride**2) * u + stride * standard_normals(stream, len(u), u.shape[1])
    taken = (found := _margin(margins, trial)) <= level
    return np.where(taken, trial, u), np.where(taken, found, g), found


@dataclass(frozen=True, eq=False)
class Pilot:
    levels: list[Level]
    failures: Floats  # some points of the failure region
    probability: float
    evaluations: int

    @classmethod
    def of(cls, margins: Margins, size: int) -> "Pilot":
        stream, levels, probability, stride, evaluations = SFC64().stream(0), list[Level](), 1.0, 0.7, size
        g = _margin(margins, u := standard_normals(stream, margins.joint.dimension, size))
        while (level := float(np.quantile(g, 1 / _SPLIT, method="lower"))) > 0:
            if (g <= level).mean() > 0.5:  # a plateau: go by whatever lies below it
                level = float(g[g < level].max(initial=-math.inf))
                if level <= 0 and (g <= 0).any():
                    break
            probability *= (share := float((within := g <= level).mean()))
            if probability < _LEAST_PROBABILITY:
                raise AnalysisError(
                    f"The margin went no lower than {g.min():.4g}, so it seems unable to fail; or it is flat "
                    "there, and "
                    "gives no lead to follow. Check the formula, or use the monte_carlo method."
                )
            chain = [(u[:, within], g[within])]
            for _ in range(round(1 / share)):
                *moved, trials = _step(margins, stream, *chain[-1], level, stride)
                chain.append((moved[0], moved[1]))
                stride = min(stride * math.exp(float((trials <= level).mean()) - _ACCEPTANCE), 1.0)
            u, g = (np.hstack(parts[1:]) for parts in zip(*chain, strict=True))
            levels.append(Level(level, len(chain) - 1, stride, probability))
            evaluations += len(g)
            if len(g) > 1.5 * size or len(g) < size / 1.5:  # rounding the steps must not let the population drift
                u, g = u[:, np.arange(size) * len(g) // size], g[np.arange(size) * len(g) // size]
        return cls(levels, u[:, g <= 0], probability * float((g <= 0).mean()), evaluations)


def pilot_size(budget: int) -> int:
    return int(np.clip(budget // 50, 120, 4000))


@dataclass(frozen=True, eq=False)
class SubsetSampler(WeightedSampler):
    levels: list[Level]

    @classmethod
    def of(cls, margins: Margins, budget: int) -> "SubsetSampler":
        if not margins.joint.dimension:
            raise AnalysisError("Nothing here is random. Use the analytic method.")
        pilot = Pilot.of(margins, pilot_size(budget))
        spent = margins.calls // len(margins.callables) if margins.callables else pilot.evaluations
        return cls(margins, spent, 1 / math.prod(level.steps for level in pilot.levels), False, pilot.levels)

    def _growth(self) -> Iterator[float]:
        """The evaluations that a family is expected to take at each stage."""
        yield (splits := 1.0)
        for level in self.levels:
            yield level.probability * (splits := splits * level.steps)

    @property
    def chunk_samples(self) -> int:
        return self.margins.evaluations_per_chunk(10) * (2 if self.margins.frugal else 1)

    def draws(self, samples: int) -> int:
        return 8 * (samples + 1000) * (self.margins.joint.dimension + 1)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        founders = max(round(chunk.samples / sum(self._growth())), 1)
        stages = np.array([(level.margin, level.stride, level.steps) for level in self.levels], _core.STAGE)
        if (sums := self.margins.in_core().split(stages, stream, founders, 10 * (chunk.samples + 10_000))) is None:
            raise AnalysisError("The pilot run misjudged the levels. Allow more samples, or use the importance method.")
        return self.tallied(founders, sums)

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        levels = pd.DataFrame(
            [(k, *level) for k, level in enumerate(self.levels, 1)], columns=["level", *Level._fields]
        )
        return {"levels": levels, "effort": self.effort(tally)}, self.warnings(tally, "importance")
