"""Sequential simulation of a repairable system: failures and repairs are followed in time order."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.errors import AnalysisError
from relcore.logic.gates import HISTORY_WORK_PER_CHUNK, Circuit
from relcore.logic.long_outages import least_variance
from relcore.logic.mission.simulation import Missions, too_long_warnings
from relcore.logic.system import System, mixed_warnings
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.histories import Elements, Yearly
from relcore.sampling.intervals import Estimates, event_total, ratio, scarcity_warnings

_DOWN_HOURS, _FAILURES = "down_hours", "failures_per_year"  # the yearly totals of core_ext/logic/repairs.h


@dataclass(frozen=True, eq=False)
class RepairSampler:
    """The sampler of the method `sequential`.

    A sample is a year that starts from a long-run state, and with a mission time also a mission that starts new.
    """

    system: System
    circuit: Circuit
    elements: Elements
    yearly: Yearly
    missions: Missions | None
    least_variance: float = 0.0  # of the down hours in one year

    @classmethod
    def of(cls, system: System, circuit: Circuit) -> "RepairSampler":
        """Make the sampler of a system, which must have some repair."""
        if not system.is_repaired:
            raise AnalysisError("Nothing here is repaired. Give repair_hours, or use the monte_carlo method.")
        lives = system.lives
        typical_outage_hours = min(float(np.median(lives.repair[lives.repairable])), HOURS_PER_YEAR)
        yearly = Yearly((_DOWN_HOURS, _FAILURES), np.array([typical_outage_hours, 1.0]))
        missions = Missions.of(system, circuit)
        return cls(system, circuit, lives.elements(), yearly, missions, least_variance(system, circuit))

    @property
    def chunk_samples(self) -> int:
        """The years in a full chunk."""
        work = self.circuit.history_work(self.elements.outages) + (self.missions.work if self.missions else 0)
        return math.ceil(HISTORY_WORK_PER_CHUNK / work)

    def draws(self, samples: int) -> int:
        """The most random numbers that a chunk of this size takes."""
        return self.elements.draws(samples) + (self.missions.draws(samples) if self.missions else 0)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        """Simulate the years of one chunk, and as many missions."""
        years = _core.simulate_repairs(self.circuit, self.elements, self.yearly.per_floor, stream, chunk.samples)
        return {**years, **self.missions.tally(stream, chunk.samples)} if self.missions else years

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """The long-run indices from the yearly totals, and the reliability from the missions."""
        down_hours = self._down_hours(tally, samples)
        failures = self.yearly.mean(tally, samples, _FAILURES)
        covariance = self.yearly.covariance_of_means(tally, samples, _DOWN_HOURS, _FAILURES)
        unavailability = down_hours.scaled(1 / HOURS_PER_YEAR).within(0, 1)
        availability = unavailability.complement()

        names = self.system.outcome_names
        estimates = dict.fromkeys(names.failing, unavailability) | dict.fromkeys(names.working, availability)
        estimates["failures_per_year"] = failures
        estimates["mean_up_hours"] = ratio(availability.scaled(HOURS_PER_YEAR), failures, -covariance)
        estimates["mean_down_hours"] = ratio(down_hours, failures, covariance)
        indices = {name: estimate.at() for name, estimate in estimates.items()}
        return indices | (self.missions.indices(tally) if self.missions else {})

    def _down_hours(self, tally: Tally, years: int) -> Estimates:
        """The mean down time in a year. If it varied less than it must, the error allows for unseen long outages."""
        seen = self.yearly.mean(tally, years, _DOWN_HOURS)
        variance_seen = float(seen.std_error * years) ** 2
        variance_missing = self.least_variance * years - variance_seen
        if variance_missing <= 0:
            return seen
        return event_total(seen.value * years, variance_seen, math.sqrt(variance_missing), years)

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """The tables and the warnings."""
        tables = self.yearly.tables(tally, samples)
        failures_seen = max(self.yearly.total(tally, _FAILURES), self.yearly.eventful_years(tally))
        warnings = self.system.warnings + mixed_warnings(self.system.lives)
        warnings += scarcity_warnings(failures_seen, samples, among="years")
        if self.missions:
            tables |= self.missions.tables(tally)
            warnings += self.missions.warnings(tally)
        return tables, warnings + too_long_warnings(self.system)
