"""A Boolean system as the gates that core_ext/logic/states.h describes, which all the sampling methods judge it by."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Flags
from relcore.sampling.simd import isa

ALWAYS = 0  # the signal that is always true; element k is signal 1 + k, which is true while it works; the gates follow

# Costs in following a history, measured against that of drawing one element's life.
_WORK_PER_STATE = 4
_SIGNALS_PER_WORK = 100
HISTORY_WORK_PER_CHUNK = 2**21  # some tens of milliseconds


class Gate(NamedTuple):
    """True when at least `needs` of its inputs are; or, with `negate`, when fewer are."""

    needs: int
    inputs: Sequence[tuple[int, int]]  # each counts when both its signals are true
    negate: bool = False


@dataclass(frozen=True, eq=False)
class Circuit:
    """The gates as flat arrays for the core."""

    gates: NDArray[np.void]
    inputs: NDArray[np.int32]
    elements: int
    output: int  # the signal that is true when the system works
    loops: bool  # some gate reads itself or a later one, as in a meshed network

    @classmethod
    def of(cls, gates: Sequence[Gate], elements: int, output: int) -> "Circuit":
        """Lay the gates' inputs end to end."""
        rows = []
        inputs: list[tuple[int, int]] = []
        loops = False
        for signal, gate in enumerate(gates, 1 + elements):
            rows.append((len(inputs), len(inputs) + len(gate.inputs), gate.needs, gate.negate))
            inputs += gate.inputs
            loops |= any(max(pair) >= signal for pair in gate.inputs)
        return cls(np.array(rows, _core.GATE), np.array(inputs, np.int32).reshape(-1, 2), elements, output, loops)

    def works(self, states: Flags) -> Flags:
        """Whether the system works in each row of `states`, which is true where an element works."""
        return _core.judge_states(self, np.ascontiguousarray(states), isa())

    def history_work(self, outages: float) -> float:
        """The rough cost of following one history with so many outages, which sizes the chunks."""
        per_state = _WORK_PER_STATE + (self.elements + len(self.inputs)) / _SIGNALS_PER_WORK
        return self.elements + (1 + 2 * outages) * per_state
