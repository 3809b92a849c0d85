"""Importance sampling around all the design points that were found."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.generators import SFC64
from relcore.structural.margins import Margins
from relcore.structural.mixture import Mixture
from relcore.structural.modes import centres_of, modes_of
from relcore.structural.subset import Pilot, pilot_size
from relcore.structural.weighted import WeightedSampler

_WIDE_SHARE = 0.15
_FROM_PILOT = 24  # centres, where no design point is to be had


def _centres(margins: Margins, budget: int) -> tuple[list[Floats], bool, int]:
    """With whether they are those of surviving, and the evaluations of any pilot run."""
    try:
        modes = modes_of(margins)
    except AnalysisError:
        modes = []
    if live := [mode for mode in modes if mode.points]:
        survival = (max if margins.parallel else min)(mode.beta for mode in modes) < 0
        return centres_of(margins, live, survival), survival, 0
    if not margins.joint.dimension:
        raise AnalysisError("Nothing here is random, so it cannot fail by chance. Use the analytic method.")
    pilot = Pilot.of(margins, pilot_size(budget))
    return list(pilot.failures.T[:: pilot.failures.shape[1] // _FROM_PILOT + 1]), False, pilot.evaluations


@dataclass(frozen=True, eq=False)
class ImportanceSampler(WeightedSampler):
    mixture: Mixture

    @classmethod
    def of(cls, margins: Margins, budget: int) -> "ImportanceSampler":
        thrifty = replace(margins, frugal=True) if margins.callables and budget < 100_000 else margins
        centres, survival, spent = _centres(thrifty, budget)
        scale = max(float(special.ndtr(-min(np.linalg.norm(centres, axis=1)))), 1e-300)
        first = cls(margins, spent, scale, survival, Mixture.around(centres, _WIDE_SHARE))
        mixture = first._recentred(size := min(budget // 10, 10_000))
        spent = margins.calls // len(margins.callables) if margins.callables else spent + size
        return replace(first, mixture=mixture, overhead=spent)

    def _recentred(self, samples: int) -> Mixture:
        """Behind a curved surface the failures lie well past the design point, so each centre that has enough of
        them in a trial run moves to their mean."""
        if samples < 100:
            return self.mixture
        margin = self.margins.sampled(u := self.mixture.draw(SFC64().stream(0), samples))
        u = u[:, (margin > 0) == self.survival]
        weights = self.mixture.weights(u) / self.scale
        own = (
            special.softmax(self.mixture.log_ratios(u)[:-1], axis=0) * weights
            if len(weights)
            else np.zeros((len(self.mixture.means) - 1, 0))
        )
        means, totals = self.mixture.means.copy(), own.sum(1)
        sure = np.flatnonzero(totals**2 > 5 * (len(u) + 4) * (own**2).sum(1))
        means[sure] = own[sure] @ u.T / totals[sure, None]
        return replace(self.mixture, means=means)

    @property
    def chunk_samples(self) -> int:
        return self.margins.evaluations_per_chunk(self.mixture.means.size + 6 * len(self.mixture.means))

    def draws(self, samples: int) -> int:
        return (samples + 1) * (self.margins.joint.dimension + 1)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        sums = self.margins.in_core().importance(self.mixture, self.scale, self.survival, stream, chunk.samples)
        return self.tallied(chunk.samples, sums)

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        means, values = self.mixture.means[:-1], self.margins.joint.from_normal(self.mixture.means[:-1].T)
        centres = {
            "centre": np.repeat(np.arange(1, len(means) + 1), len(values)),
            "share": np.repeat(self.mixture.shares[:-1], len(values)),
            "variable": list(self.margins.variables) * len(means),
            "value": values.T.ravel(),
        }
        return {"centres": pd.DataFrame(centres), "effort": self.effort(tally)}, self.warnings(tally, "subset")
