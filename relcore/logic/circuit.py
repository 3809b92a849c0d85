"""Monte Carlo on a system's states: each sample draws the state of every element, and judges the system by them."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore import _core
from relcore.common.arrays import Flags, Floats
from relcore.logic.gates import ALWAYS, HISTORY_WORK_PER_CHUNK, Circuit, Gate
from relcore.logic.life import WORKS
from relcore.logic.mission.simulation import Missions, too_long_warnings
from relcore.logic.system import System
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.intervals import outcome_warnings, proportion

__all__ = ["ALWAYS", "Circuit", "Gate", "StateSampler"]

_TRACED_SAMPLES = 20
_TRACED_DRAWS = 10_000  # a large system gets fewer samples in its trace

# Costs of one sample, measured against that of one gate input.
_WORK_PER_ELEMENT = 8
_PASSES_WITH_LOOPS = 4
_WORK_PER_CHUNK = 2**32  # some tens of milliseconds


@dataclass(frozen=True, eq=False)
class StateSampler:
    """The sampler of the method `monte_carlo`.

    The first chunk takes one uniform number per element in turn, so that its trace can be checked by hand. A state
    does not show whether the system has failed earlier, so for a system that can recover, each chunk also follows as
    many missions as take about as long as a full chunk of states.
    """

    system: System
    circuit: Circuit
    chances: Floats
    missions: Missions | None

    @classmethod
    def of(cls, system: System, circuit: Circuit) -> "StateSampler":
        """Make the sampler of a system."""
        return cls(system, circuit, system.lives.chances(), Missions.of(system, circuit))

    @property
    def chunk_samples(self) -> int:
        """The samples in a full chunk, in whole tiles."""
        passes = _PASSES_WITH_LOOPS if self.circuit.loops else 1
        work = 1 + _WORK_PER_ELEMENT * self.circuit.elements + passes * len(self.circuit.inputs)
        return max(_WORK_PER_CHUNK // work // _core.TILE, 1) * _core.TILE

    def draws(self, samples: int) -> int:
        """The most random numbers that a chunk of this size takes."""
        for_missions = self.missions.draws(_mission_count(self.missions, samples)) if self.missions else 0
        return samples * self.circuit.elements + for_missions

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        """Count the failed states of one chunk, and follow its missions."""
        if chunk.number == 0:
            tally = self._traced_tally(stream, chunk.samples)
        else:
            tally = {"failures": np.array(_core.count_failures(self.circuit, self.chances, stream, chunk.samples))}
        if self.missions:
            return {**tally, **self.missions.tally(stream, _mission_count(self.missions, chunk.samples))}
        return tally

    def _traced_tally(self, stream: _core.Stream, samples: int) -> Tally:
        elements = self.circuit.elements
        uniforms = stream.uniform(samples * elements).reshape(samples, elements)
        failed = ~self.circuit.works(self._states(uniforms))
        traced = int(np.clip(_TRACED_DRAWS // max(elements, 1), 1, _TRACED_SAMPLES))
        return {"failures": np.array(failed.sum()), "first_draws": uniforms[:traced]}

    def _states(self, uniforms: Floats) -> Flags:
        works = self.chances[:, WORKS]
        return (uniforms <= works) & (works > 0)

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """The shares of the states that failed and that worked, and likewise of the missions."""
        failures = int(tally["failures"])
        names = self.system.outcome_names
        indices = dict.fromkeys(names.failing, proportion(failures, samples).at())
        indices |= dict.fromkeys(names.working, proportion(samples - failures, samples).at())
        return indices | (self.missions.indices(tally) if self.missions else {})

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """The tables and the warnings."""
        tables = {"trace": self._trace(tally["first_draws"])}
        warnings = self.system.warnings + outcome_warnings(int(tally["failures"]), samples)
        if self.missions:
            tables |= self.missions.tables(tally)
            warnings += self.missions.warnings(tally)
        return tables, warnings + too_long_warnings(self.system)

    def _trace(self, uniforms: Floats) -> pd.DataFrame:
        """A row for each element in each of the first samples."""
        samples, elements = uniforms.shape
        states = self._states(uniforms)
        columns = {
            "sample": np.repeat(np.arange(1, samples + 1), elements),
            "name": list(self.system.names) * samples,
            "u": uniforms.ravel(),
            "reliability": np.tile(self.chances[:, WORKS], samples),
            "up": states.ravel(),
            "system_up": np.repeat(self.circuit.works(states), elements),
        }
        return pd.DataFrame(columns)


def _mission_count(missions: Missions, samples: int) -> int:
    return min(samples, math.ceil(HISTORY_WORK_PER_CHUNK / missions.work))
