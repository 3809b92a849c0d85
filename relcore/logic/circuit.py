"""A Boolean system as the gates that core_ext/states.h describes, and Monte Carlo on its states."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.logic.analysis import outcome_names
from relcore.logic.life import Lives
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.intervals import outcome_warnings, proportion
from relcore.sampling.simd import isa

ALWAYS = 0  # the signal that is always true; element k is signal 1 + k, and the gates follow
_TRACED_SAMPLES = 20
_TRACED_DRAWS = 10_000
_WORK_PER_CHUNK = 2**32


class Gate(NamedTuple):
    needs: int
    inputs: Sequence[tuple[int, int]]  # each counts when both its signals are true
    negate: bool = False


@dataclass(frozen=True, eq=False)
class Circuit:
    gates: NDArray[np.void]
    inputs: NDArray[np.int32]
    elements: int
    output: int  # true when the system works
    loops: bool

    @classmethod
    def of(cls, gates: Sequence[Gate], elements: int, output: int) -> "Circuit":
        rows, inputs, loops = [], list[tuple[int, int]](), False
        for signal, gate in enumerate(gates, 1 + elements):
            rows.append((len(inputs), len(inputs) + len(gate.inputs), gate.needs, gate.negate))
            inputs += gate.inputs
            loops |= any(max(pair) >= signal for pair in gate.inputs)
        return cls(np.array(rows, _core.GATE), np.array(inputs, np.int32).reshape(-1, 2), elements, output, loops)

    def works(self, states: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For each row of states, true where an element works."""
        return _core.judge_states(self, np.ascontiguousarray(states), isa())


@dataclass(frozen=True, eq=False)
class StateSampler:
    """The first chunk takes one uniform per element in turn, so that its trace can be checked by hand."""

    circuit: Circuit
    names: Sequence[str]
    chances: Floats  # per element, of working and of failing
    outcomes: tuple[list[str], list[str]]
    warnings: list[str]

    @classmethod
    def of(
        cls, circuit: Circuit, names: Sequence[str], lives: Lives, failure_index: str, warnings: list[str]
    ) -> "StateSampler":
        return cls(circuit, names, lives.chances(), outcome_names(lives, failure_index), warnings)

    @property
    def chunk_samples(self) -> int:
        work = 1 + 8 * self.circuit.elements + len(self.circuit.inputs) * (4 if self.circuit.loops else 1)
        return max(_WORK_PER_CHUNK // work // _core.TILE, 1) * _core.TILE

    def draws(self, samples: int) -> int:
        return samples * self.circuit.elements

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        if chunk.number:
            return {"failures": np.array(_core.count_failures(self.circuit, self.chances, stream, chunk.samples))}
        u = stream.uniform(self.draws(chunk.samples)).reshape(chunk.samples, self.circuit.elements)
        traced = max(min(_TRACED_SAMPLES, _TRACED_DRAWS // max(self.circuit.elements, 1)), 1)
        return {"failures": np.array((~self.circuit.works(self._states(u))).sum()), "first_draws": u[:traced]}

    def _states(self, u: Floats) -> NDArray[np.bool_]:
        return (u <= self.chances[:, 0]) & (self.chances[:, 0] > 0)

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        failures = int(tally["failures"])
        failing, working = proportion(failures, samples).at(), proportion(samples - failures, samples).at()
        return dict.fromkeys(self.outcomes[0], failing) | dict.fromkeys(self.outcomes[1], working)

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        u = tally["first_draws"]
        states, (count, elements) = self._states(u), u.shape
        trace = {
            "sample": np.repeat(np.arange(1, count + 1), elements),
            "name": list(self.names) * count,
            "u": u.ravel(),
            "reliability": np.tile(self.chances[:, 0], count),
            "up": states.ravel(),
            "system_up": np.repeat(self.circuit.works(states), elements),
        }
        return {"trace": pd.DataFrame(trace)}, self.warnings + outcome_warnings(int(tally["failures"]), samples)
