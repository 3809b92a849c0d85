"""State sampling and sequential simulation of a composite system."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.power.composite.analytic import bulk_indices
from relcore.power.composite.grid import Grid, grid_of
from relcore.power.composite.programme import contingencies
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.histories import Elements, Yearly, yearly_mean
from relcore.sampling.intervals import Estimates, outcome_warnings, proportion, scarcity_warnings

if TYPE_CHECKING:
    from relcore.power.composite.model import Composite

_WORK_PER_CHUNK = 2**32
_YEARLY = ("lole_hours", "eens_mwh", "lolf_per_year")  # in the kernel's order


@dataclass(frozen=True, eq=False)
class _Sampler:
    grid: Grid
    elements: Elements

    @property
    def states_per_chunk(self) -> float:
        """A larger grid costs more for each state, and repeats fewer."""
        return min(max(_WORK_PER_CHUNK / (len(self.grid.load) + len(self.grid.lines) + 10) ** 2, 64), 2**20)

    @property
    def typical_mw(self) -> Floats:
        """Of a curtailment of the system and of each load; it only widens the intervals while few have been seen."""
        loads = self.grid.load[self.grid.shed_order]
        return np.append(loads.mean(), loads / 2)

    def rows(self, tally: Tally, samples: int) -> dict[str, Estimates]:
        raise NotImplementedError

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        rows = self.rows(tally, samples)
        rows |= {
            name: rows[key].scaled(factor) for name, (key, factor) in bulk_indices(self.grid).items() if key in rows
        }
        return {name: estimates.at(0) for name, estimates in rows.items()}

    def tables(self, tally: Tally, samples: int) -> dict[str, pd.DataFrame]:
        columns = {
            key: cells[1:]
            for name, found in self.rows(tally, samples).items()
            for key, cells in found.columns(name).items()
        }
        points = pd.DataFrame({"name": self.grid.load_names, **columns}).iloc[self.grid.load_rows]
        effort = pd.DataFrame([tally["effort"]], columns=["states_judged", "programmes"])
        return {"load_points": points.reset_index(drop=True), "effort": effort}


class StateSampler(_Sampler):
    @classmethod
    def of(cls, study: "Composite", screened: bool = True) -> "StateSampler":
        return cls(grid := grid_of(study, screened), grid.elements(timed=False))

    @property
    def chunk_samples(self) -> int:
        return math.ceil(self.states_per_chunk)

    def draws(self, samples: int) -> int:
        return self.elements.state_draws(samples) + samples

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        return contingencies(self.grid).sample(self.elements, stream, chunk.samples)

    def rows(self, tally: Tally, samples: int) -> dict[str, Estimates]:
        (sums, squares), grid, mw = tally["rows"].transpose(1, 2, 0), self.grid, self.typical_mw
        lolp, leaving = proportion(sums[0], samples), grid.departure + float(grid.rates[1].max())
        measures = {"eens_mwh": (1, mw), "isolation_eens_mwh": (4, mw)}
        if grid.timed:
            measures |= {
                "state_frequency_per_year": (2, leaving + 0 * mw),
                "load_curtailed_mw_per_year": (3, leaving * mw),
            }
        means = {
            name: yearly_mean(sums[k], squares[k], one, samples).scaled(grid.hours)
            for name, (k, one) in measures.items()
        }
        return {"lolp": lolp, "lole_hours": lolp.scaled(grid.hours), **means}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        return self.tables(tally, samples), self.grid.warnings + outcome_warnings(
            float(tally["rows"][0, 0, 0]), samples
        )


class YearSampler(_Sampler):
    @classmethod
    def of(cls, study: "Composite") -> "YearSampler":
        if not (grid := grid_of(study)).timed:
            name = grid.item_names[int(np.isnan(grid.per_hour).argmax())]
            raise AnalysisError(f"{name} has no failure rate or repair time. Give one, or use the monte_carlo method.")
        return cls(grid, grid.elements(timed=True))

    @property
    def _typical(self) -> list[Floats]:
        hours = min(1 / (self.grid.departure + float(self.grid.rates[1].mean()) or 1), self.grid.hours)
        return [hours + 0 * self.typical_mw, hours * self.typical_mw, 1 + 0 * self.typical_mw, hours * self.typical_mw]

    @property
    def yearly(self) -> Yearly:
        return Yearly(_YEARLY, np.array(self._typical)[:3, 0])

    @property
    def chunk_samples(self) -> int:
        return math.ceil(
            4
            * self.states_per_chunk
            / (len(self.elements.elements) / 4 + 2 * self.elements.outages + len(self.grid.levels) / 50)
        )

    def draws(self, samples: int) -> int:
        return self.elements.draws(samples)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        return contingencies(self.grid).simulate(self.elements, self.yearly.per_floor, stream, chunk.samples)

    def rows(self, tally: Tally, samples: int) -> dict[str, Estimates]:
        sums, squares = tally["rows"].transpose(1, 2, 0)
        names = (*_YEARLY, "isolation_eens_mwh")
        rows = {name: yearly_mean(sums[k], squares[k], self._typical[k], samples) for k, name in enumerate(names)}
        return {"lolp": rows["lole_hours"].scaled(1 / self.grid.hours).within(0, 1), **rows}

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        duration = self.yearly.ratio(tally, samples, "lole_hours", "lolf_per_year").at()
        return super().indices(tally, samples) | {"mean_duration_hours": duration}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        scarce = scarcity_warnings(self.yearly.eventful_years(tally), samples, "short year", "years")
        return self.tables(tally, samples) | self.yearly.tables(tally, samples), self.grid.warnings + scarce
