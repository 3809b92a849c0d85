"""State sampling and sequential simulation of a generating system."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore import _core
from relcore.errors import AnalysisError
from relcore.power.calendar import draws_over_years, share_among_years
from relcore.power.generation.inputs import GenerationInputs
from relcore.power.generation.kernel import FlatSystem, flatten
from relcore.power.generation.system import System, has_frequencies, reported, states_by_name, storage_warnings
from relcore.power.generation.unit_states import Fleet, cumulants
from relcore.power.time_stamps import DAY
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally, merged
from relcore.sampling.histories import Yearly, yearly_mean
from relcore.sampling.intervals import outcome_warnings, proportion, scarcity_warnings

_YEARLY_TOTALS = ("lole_hours", "eens_mwh", "lolf_per_year", "lole_days", "loss_days")  # in the kernel's order
_TYPICAL_SHORTAGE_STEPS = 6  # only widens the intervals while few shortages have been seen

# These size the chunks. One unit of work is about what one outage costs.
_WORK_PER_CHUNK = 2**22
_STATES_AT_ONCE = 1024
_STEPS_PER_WORK = 20  # most days are skipped whole
_STEPS_PER_WORK_WITH_STORAGE = 2
_DRAWS_PER_STATE = 3  # its hour, its day and its forecast class


def _typical_shortfall_mw(fleet: Fleet) -> float:
    """The rough size of a shortfall. It only widens the intervals while few have been seen."""
    _, variance, _, _ = cumulants(fleet)
    return math.sqrt(variance) or max(unit.capacity_mw for unit in fleet)


@dataclass(frozen=True, eq=False)
class StateSampler:
    """A sample is a state of the units, judged at a random hour and at the peak of a random day."""

    flat: FlatSystem
    hours_a_year: float
    days_a_year: float
    daily_peaks: bool
    typical_shortfall_mw: float
    warnings: list[str]

    @classmethod
    def of(cls, study: GenerationInputs) -> "StateSampler":
        """The sampler of a study, over all the years of its load."""
        system = System.of(study)
        calendar = system.calendar
        return cls(
            flat=flatten(system, stores=(), timed=False),
            hours_a_year=calendar.hours_a_year,
            days_a_year=calendar.days / calendar.years,
            daily_peaks=system.daily_peaks,
            typical_shortfall_mw=_typical_shortfall_mw(system.fleet),
            warnings=system.warnings + storage_warnings(study),
        )

    @property
    def chunk_samples(self) -> int:
        """The states in a full chunk."""
        states = _WORK_PER_CHUNK / (2 + self.flat.elements.outages)
        return math.ceil(states / _STATES_AT_ONCE) * _STATES_AT_ONCE

    def draws(self, samples: int) -> int:
        """The most uniforms that so many states take."""
        return self.flat.elements.state_draws(samples) + _DRAWS_PER_STATE * samples

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        """Draw and judge the states of one chunk."""
        return _core.sample_generation(self.flat, stream, chunk.samples)

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """LOLE, EENS and LOLP from the states so far."""
        lolp = proportion(tally["short_states"], samples)
        short_at_peak = proportion(tally["short_at_peak"], samples)
        shortfall = yearly_mean(tally["shortfall"], tally["shortfall_squared"], self.typical_shortfall_mw, samples)
        indices = {
            "lole_hours": lolp.scaled(self.hours_a_year).at(),
            "lole_days": short_at_peak.scaled(self.days_a_year).at(),
            "eens_mwh": shortfall.scaled(self.hours_a_year).at(),
            "lolp": lolp.at(),
        }
        return reported(indices, self.daily_peaks)

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """No tables, and a warning if few states were short."""
        return {}, self.warnings + outcome_warnings(float(tally["short_states"]), samples)


@dataclass(frozen=True, eq=False)
class YearSampler:
    """A sample is one year in time order, against a year of the load that is chosen at random."""

    load_years: list[FlatSystem]
    yearly: Yearly
    hours_a_year: float
    daily_peaks: bool
    warnings: list[str]

    @classmethod
    def of(cls, study: GenerationInputs) -> "YearSampler":
        """The sampler of a study, whose outages must all have frequencies."""
        system = System.of(study)
        if not has_frequencies(system.fleet):
            name = next(name for name, unit in states_by_name(study).items() if not unit.has_frequencies)
            raise AnalysisError(
                f"An outage state of {name} has no rate or repair time. Give one, or use the monte_carlo method."
            )
        warnings = list(system.warnings)
        if system.daily_peaks and study.storage:
            warnings.append(
                "With daily peaks the storage has to last all day at each peak, so this overstates the risk. "
                "Give an hourly load."
            )
        typical_hours = min(_TYPICAL_SHORTAGE_STEPS * system.calendar.step_hours, DAY)
        typical_mwh = typical_hours * _typical_shortfall_mw(system.fleet)
        yearly = Yearly(_YEARLY_TOTALS, np.array([typical_hours, typical_mwh, 1, 1, 1]))
        load_years = [flatten(year, study.storage, timed=True) for year in system.each_year()]
        return cls(load_years, yearly, system.calendar.hours_a_year, system.daily_peaks, warnings)

    @property
    def chunk_samples(self) -> int:
        """The years in a full chunk."""
        flat = self.load_years[0]
        steps_per_work = _STEPS_PER_WORK_WITH_STORAGE if len(flat.stores) else _STEPS_PER_WORK
        work = len(flat.units) + flat.elements.outages + flat.reserves.shape[1] / steps_per_work
        return math.ceil(2 * _WORK_PER_CHUNK / float(work))

    def draws(self, samples: int) -> int:
        """The most uniforms that so many years take: for their outages, forecast classes and years of load."""
        return draws_over_years([flat.elements for flat in self.load_years], samples) + samples

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        """Simulate the years of one chunk."""
        shares = share_among_years(chunk.samples, len(self.load_years), stream)
        return merged(
            _core.simulate_generation(flat, self.yearly.per_floor, stream, years)
            for flat, years in zip(self.load_years, shares, strict=True)
            if years
        )

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """The mean of each yearly total, with LOLP and the mean duration."""
        found = {name: self.yearly.mean(tally, samples, name) for name in _YEARLY_TOTALS}
        found["lolp"] = found["lole_hours"].scaled(1 / self.hours_a_year).within(0, 1)
        found["mean_duration_hours"] = self.yearly.ratio(tally, samples, "lole_hours", "lolf_per_year")
        return reported({name: estimates.at() for name, estimates in found.items()}, self.daily_peaks)

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """How the indices vary from year to year, and a warning if shortages or some outages were few."""
        shown = ("lole_days",) if self.daily_peaks else ("lole_hours", "eens_mwh", "lolf_per_year")
        scarce = scarcity_warnings(self.yearly.eventful_years(tally), samples, "short year", "years")
        error_hours = self.yearly.mean(tally, samples, "lole_hours").std_error
        unmet = self.load_years[0].elements.rare_outage_warnings(samples, float(error_hours))
        return self.yearly.tables(tally, samples, shown), self.warnings + (scarce or unmet)
