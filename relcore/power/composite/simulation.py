"""State sampling and sequential simulation of a composite system."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.power.calendar import draws_over_years, share_among_years
from relcore.power.composite.analytic import bulk_indices
from relcore.power.composite.effects import SYSTEM_ROW
from relcore.power.composite.grid import Grid, grid_of
from relcore.power.composite.inputs import CompositeInputs
from relcore.power.composite.linear_program import contingencies
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally, merged
from relcore.sampling.histories import Elements, Yearly, yearly_mean
from relcore.sampling.intervals import Estimates, outcome_warnings, proportion, scarcity_warnings

_YEARLY_TOTALS = ("lole_hours", "eens_mwh", "lolf_per_year")  # in the kernel's order

# These size the chunks. A state costs about the square of the grid's size: a larger grid also repeats fewer states.
_WORK_PER_CHUNK = 2**32
_SMALLEST_GRID = 10
_FEWEST_STATES = 64
_MOST_STATES = 2**20
_SEQUENTIAL_ALLOWANCE = 4  # states in time order repeat more often, so a chunk takes so many times as many
_ELEMENTS_PER_STATE = 4  # starting so many elements costs as much as one state
_STEPS_PER_STATE = 50


def _mean(tally: Tally, measure: str, typical: ArrayLike, samples: int) -> Estimates:
    """The mean per sample of one of the kernel's measures, for the system and for each load."""
    return yearly_mean(tally[measure], tally[f"{measure}_squared"], typical, samples)


@dataclass(frozen=True, eq=False)
class _Sampler(ABC):
    """What the two methods share. A value by row has the system first, and then each load."""

    grid: Grid

    @property
    def states_per_chunk(self) -> float:
        """The states that one chunk can afford to judge."""
        size = len(self.grid.load) + len(self.grid.lines) + _SMALLEST_GRID
        return min(max(_WORK_PER_CHUNK / size**2, _FEWEST_STATES), _MOST_STATES)

    @property
    def typical_mw(self) -> Floats:
        """By row, the rough size of a curtailment. It only widens the intervals while few have been seen."""
        loads = self.grid.load[self.grid.shed_order]
        return np.append(loads.mean(), loads / 2)

    @abstractmethod
    def indices_by_row(self, tally: Tally, samples: int) -> dict[str, Estimates]:
        """Every index that the system and the load points both have."""

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """The indices of the system."""
        by_row = self.indices_by_row(tally, samples)
        for name, (base_index, factor) in bulk_indices(self.grid).items():
            if base_index in by_row:
                by_row[name] = by_row[base_index].scaled(factor)
        return {name: estimates.at(SYSTEM_ROW) for name, estimates in by_row.items()}

    def tables(self, tally: Tally, samples: int) -> dict[str, pd.DataFrame]:
        """The indices of each load point, and the effort that the states took."""
        columns: dict[str, Floats] = {}
        for name, estimates in self.indices_by_row(tally, samples).items():
            columns |= {key: by_row[SYSTEM_ROW + 1 :] for key, by_row in estimates.columns(name).items()}
        load_points = pd.DataFrame({"name": self.grid.load_names, **columns}).iloc[self.grid.load_rows]
        effort = {"states_judged": float(tally["states_judged"]), "programmes": float(tally["linear_programs"])}
        return {"load_points": load_points.reset_index(drop=True), "effort": pd.DataFrame([effort])}


@dataclass(frozen=True, eq=False)
class StateSampler(_Sampler):
    """A sample is a state of the units and lines, judged at the load of a random hour."""

    elements: Elements

    @classmethod
    def of(cls, study: CompositeInputs, screened: bool = True) -> "StateSampler":
        """The sampler of a study. Without `screened`, every state is solved as a linear program."""
        grid = grid_of(study, screened)
        return cls(grid, grid.items.elements(grid.hours, timed=False))

    @property
    def chunk_samples(self) -> int:
        """The states in a full chunk."""
        return math.ceil(self.states_per_chunk)

    def draws(self, samples: int) -> int:
        """The most uniforms that so many states take, with one for the hour of each."""
        return self.elements.state_draws(samples) + samples

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        """Draw and judge the states of one chunk."""
        judge = contingencies(self.grid)
        sums = judge.sample(self.elements, self.grid.levels, stream, chunk.samples)
        return sums | judge.effort()

    def indices_by_row(self, tally: Tally, samples: int) -> dict[str, Estimates]:
        """The means over the states, times the hours of a year."""
        items = self.grid.items
        hours = self.grid.hours
        lolp = proportion(tally["short_states"], samples)
        indices = {"lolp": lolp, "lole_hours": lolp.scaled(hours)}
        indices["eens_mwh"] = _mean(tally, "shed_mw", self.typical_mw, samples).scaled(hours)
        indices["isolation_eens_mwh"] = _mean(tally, "isolated_mw", self.typical_mw, samples).scaled(hours)
        if items.have_frequencies:
            typical_rate = items.departure + float(items.repair_rates.max())
            departures = _mean(tally, "departures", typical_rate, samples)
            curtailed_mw = _mean(tally, "shed_mw_departures", typical_rate * self.typical_mw, samples)
            indices["state_frequency_per_year"] = departures.scaled(hours)
            indices["load_curtailed_mw_per_year"] = curtailed_mw.scaled(hours)
        return indices

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """The tables, and a warning if few states had a curtailment."""
        scarce = outcome_warnings(float(tally["short_states"][SYSTEM_ROW]), samples)
        return self.tables(tally, samples), self.grid.warnings + scarce


@dataclass(frozen=True, eq=False)
class YearSampler(_Sampler):
    """A sample is one year in time order, against a year of the load that is chosen at random."""

    load_years: list[tuple[Elements, Floats]]  # for each, the elements over its hours and its levels

    @classmethod
    def of(cls, study: CompositeInputs) -> "YearSampler":
        """The sampler of a study, whose units must all have frequencies."""
        grid = grid_of(study)
        if not grid.items.have_frequencies:
            name = grid.items.names[int(np.isnan(grid.items.per_hour).argmax())]
            raise AnalysisError(f"{name} has no failure rate or repair time. Give one, or use the monte_carlo method.")
        load_years = [
            (grid.items.elements(year.hours_a_year, timed=True), grid.levels[steps])
            for year, steps, _ in grid.calendar.each_year()
        ]
        return cls(grid, load_years)

    @property
    def _typical(self) -> dict[str, Floats]:
        """By row, what one curtailment roughly adds to each total."""
        items = self.grid.items
        departure_rate = items.departure + float(items.repair_rates.mean())
        hours = min(1 / (departure_rate or 1), self.grid.hours)
        each_row = np.ones(len(self.typical_mw))
        energy = hours * self.typical_mw
        return {
            "lole_hours": hours * each_row,
            "eens_mwh": energy,
            "lolf_per_year": each_row,
            "isolation_eens_mwh": energy,
        }

    @property
    def yearly(self) -> Yearly:
        """The system's totals, of which the kernel keeps a histogram."""
        return Yearly(_YEARLY_TOTALS, np.array([self._typical[name][SYSTEM_ROW] for name in _YEARLY_TOTALS]))

    @property
    def chunk_samples(self) -> int:
        """The years in a full chunk."""
        elements, levels = self.load_years[0]
        changes_a_year = 2 * elements.outages
        states_a_year = len(elements.elements) / _ELEMENTS_PER_STATE + changes_a_year + len(levels) / _STEPS_PER_STATE
        return math.ceil(_SEQUENTIAL_ALLOWANCE * self.states_per_chunk / states_a_year)

    def draws(self, samples: int) -> int:
        """The most uniforms that so many years take."""
        return draws_over_years([elements for elements, _ in self.load_years], samples)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        """Simulate the years of one chunk."""
        judge = contingencies(self.grid)
        per_floor = self.yearly.per_floor
        shares = share_among_years(chunk.samples, len(self.load_years), stream)
        totals = merged(
            judge.simulate(elements, levels, per_floor, stream, years)
            for (elements, levels), years in zip(self.load_years, shares, strict=True)
            if years
        )
        return totals | judge.effort()

    def indices_by_row(self, tally: Tally, samples: int) -> dict[str, Estimates]:
        """The mean of each yearly total, and LOLP."""
        means = {name: _mean(tally, name, typical, samples) for name, typical in self._typical.items()}
        return {"lolp": means["lole_hours"].scaled(1 / self.grid.hours).within(0, 1), **means}

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        """The indices of the system, with the mean duration of a curtailment."""
        duration = self.yearly.ratio(tally, samples, "lole_hours", "lolf_per_year").at()
        return super().indices(tally, samples) | {"mean_duration_hours": duration}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """The tables with the spread from year to year, and a warning if curtailments or some outages were few."""
        scarce = scarcity_warnings(self.yearly.eventful_years(tally), samples, "short year", "years")
        elements, _ = self.load_years[0]
        error_hours = self.yearly.mean(tally, samples, "lole_hours").std_error
        unmet = elements.rare_outage_warnings(samples, float(error_hours))
        return self.tables(tally, samples) | self.yearly.tables(tally, samples), self.grid.warnings + (scarce or unmet)
