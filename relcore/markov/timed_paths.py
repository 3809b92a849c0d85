"""Simulated state probabilities at the study's `times`, from paths that are followed from the start until the last."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.markov.chain import Chain
from relcore.markov.flat import FlatChain
from relcore.markov.over_time import MOST_ROWS
from relcore.sampling.driver import Tally
from relcore.sampling.generators import SFC64
from relcore.sampling.intervals import proportion

_PILOT_PATHS = 64
_MOST_JUMPS_PER_PATH = 10_000  # on average; with more, a run would follow too few paths to be of use
_WORK_PER_CHUNK = 2**17  # jumps and times, which adds about an eighth to the work on the long-run values
_MOST_JUMPS_PER_CHUNK = 2**26  # reached only if some rare paths are far longer than those of the pilot


@dataclass(frozen=True, eq=False)
class TimedPaths:
    """What the method `monte_carlo` adds to a study that gives `times`."""

    chain: Chain
    flat: FlatChain
    times: Floats  # in rising order
    jumps: float  # of a mean path

    @classmethod
    def of(cls, chain: Chain, flat: FlatChain, times: Sequence[float]) -> "TimedPaths | None":
        """None if there are no times, or if they are too many or too late to simulate."""
        rising = np.unique(np.array(times, float))
        if not 0 < len(rising) * chain.size <= MOST_ROWS:
            return None
        allowed = _PILOT_PATHS * _MOST_JUMPS_PER_PATH
        jumps, _ = _core.follow_paths(flat, rising, SFC64().stream(0), _PILOT_PATHS, allowed)
        return cls(chain, flat, rising, jumps / _PILOT_PATHS) if jumps <= allowed else None

    def paths(self, samples: int) -> int:
        """How many paths a chunk of so many samples follows."""
        return min(samples, math.ceil(_WORK_PER_CHUNK / (self.jumps + len(self.times))))

    def tally(self, stream: _core.Stream, samples: int) -> Tally:
        """Count the paths that are in each state at each time, and those that have not yet been down."""
        paths = self.paths(samples)
        jumps, counts = _core.follow_paths(self.flat, self.times, stream, paths, _MOST_JUMPS_PER_CHUNK)
        if jumps > _MOST_JUMPS_PER_CHUNK:
            raise AnalysisError("Some paths take too many jumps to reach the times given. Use the analytic method.")
        return {"timed_paths": np.array(paths), **counts}

    def tables(self, tally: Tally) -> dict[str, pd.DataFrame]:
        """The tables `transient` and `over_time`."""
        paths = int(tally["timed_paths"])
        in_state = tally["paths_by_time_and_state"]
        each = {
            "time": np.repeat(self.times, self.chain.size),
            "state": np.tile(self.chain.names, len(self.times)),
            **proportion(in_state.ravel(), paths).columns("probability", interval=False),
        }
        counts = {
            "availability": in_state[:, self.chain.up].sum(1),
            "unavailability": in_state[:, ~self.chain.up].sum(1),
            "reliability": tally["survivors_by_time"],
        }
        sums = {"time": self.times}
        for name, count in counts.items():
            sums |= proportion(count, paths).columns(name, interval=False)
        return {"transient": pd.DataFrame(each), "over_time": pd.DataFrame(sums)}
