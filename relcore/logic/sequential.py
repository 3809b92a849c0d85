"""Sequential simulation of a repairable system: a sample is a year."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.errors import AnalysisError
from relcore.logic.analysis import mixed_warnings, outcome_names
from relcore.logic.circuit import Circuit
from relcore.logic.life import Lives
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.histories import Elements, Yearly, centred
from relcore.sampling.intervals import ratio, scarcity_warnings

_WORK_PER_CHUNK = 2**21


@dataclass(frozen=True, eq=False)
class RepairSampler:
    circuit: Circuit
    elements: Elements
    yearly: Yearly
    outcomes: tuple[list[str], list[str]]
    warnings: list[str]

    @classmethod
    def of(cls, circuit: Circuit, lives: Lives, failure_index: str, warnings: list[str]) -> "RepairSampler":
        if not lives.repairable.any():
            raise AnalysisError("Nothing here is repaired. Give repair_hours, or use the monte_carlo method.")
        outage = min(float(np.median(lives.repair[lives.repairable])), HOURS_PER_YEAR)
        yearly = Yearly(("down_hours", "failures_per_year"), np.array([outage, 1.0]))
        return cls(
            circuit, lives.elements(), yearly, outcome_names(lives, failure_index), warnings + mixed_warnings(lives)
        )

    @property
    def chunk_samples(self) -> int:
        per_state = 4 + (self.circuit.elements + len(self.circuit.inputs)) / 100
        return math.ceil(_WORK_PER_CHUNK / (self.circuit.elements + (1 + 2 * self.elements.outages) * per_state))

    def draws(self, samples: int) -> int:
        return self.elements.draws(samples)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        return _core.simulate_repairs(self.circuit, self.elements, self.yearly.per_floor, stream, chunk.samples)

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        down, failures = (self.yearly.mean(tally, samples, name) for name in self.yearly.names)
        unavailability = down.scaled(1 / HOURS_PER_YEAR).within(0, 1)
        covariance = centred(tally["products"][1, 0], tally["sums"][0], tally["sums"][1], samples) / samples**2
        indices = dict.fromkeys(self.outcomes[0], unavailability) | dict.fromkeys(
            self.outcomes[1], unavailability.complement()
        )
        indices |= {
            "failures_per_year": failures,
            "mean_up_hours": ratio(unavailability.complement().scaled(HOURS_PER_YEAR), failures, -covariance),
            "mean_down_hours": ratio(down, failures, covariance),
        }
        return {name: estimates.at() for name, estimates in indices.items()}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        seen = max(float(tally["sums"][1]), self.yearly.eventful_years(tally))
        return self.yearly.tables(tally, samples), self.warnings + scarcity_warnings(seen, samples, among="years")
