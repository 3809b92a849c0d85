"""State sampling and sequential simulation of a generating system."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.power.generation.analytic import storage_warnings
from relcore.power.generation.system import DAY, System
from relcore.power.generation.table import UnitStates, cumulants
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.histories import Elements, Yearly, yearly_mean
from relcore.sampling.intervals import outcome_warnings, proportion, scarcity_warnings

if TYPE_CHECKING:
    from relcore.power.generation.model import Generation

_WORK_PER_CHUNK = 2**22
_TOTALS = ("lole_hours", "eens_mwh", "lolf_per_year", "lole_days", "loss_days")  # in the kernel's order


@dataclass(frozen=True, eq=False)
class FlatSystem:
    """As core_ext/generation.h describes it."""

    units: NDArray[np.void]
    outage_mw: Floats
    windows: Floats
    reserves: Floats
    slopes: Floats
    class_odds: Floats
    peaks: NDArray[np.int32]
    stores: NDArray[np.void]
    step_hours: float
    tolerance: float


def _flatten(study: "Generation", system: System) -> FlatSystem:
    """Of identical units, the k-th is in maintenance on the days when at least k are."""
    units, outage_mw, windows, planned = [], list[float](), list[float](), np.zeros(system.days)
    for unit, count in system.fleet.items():
        out = system.maintained.get(unit, np.zeros(0, np.int64))
        planned[: len(out)] += unit.capacity_mw * out
        for k in range(count):
            first = len(windows) // 2
            windows += (
                (DAY * np.flatnonzero(np.diff(out > k, prepend=False, append=False))).tolist() if len(out) else []
            )
            units.append((len(outage_mw), first, len(windows) // 2))
        outage_mw += [0.0, *unit.outages_mw]
    net = system.net_load()
    stores = sorted(study.storage, key=lambda store: -store.energy_mwh / store.power_mw)  # the longest lasting first
    return FlatSystem(
        units=np.array(units, _core.UNIT),
        outage_mw=np.array(outage_mw),
        windows=np.array(windows, float),
        reserves=system.installed_mw - planned[system.day_of_step] - net,
        slopes=system.factors * system.fall / system.hours,
        class_odds=np.cumsum(system.odds),
        peaks=system.peak_steps(net).astype(np.int32),
        stores=np.array([(s.power_mw, s.energy_mwh, s.efficiency, s.initial_charge) for s in stores], _core.STORAGE),
        step_hours=system.step_hours,
        tolerance=system.tolerance,
    )


def _elements(system: System, timed: bool) -> Elements:
    rows, levels, odds, outages = [], list[tuple[float, float, int]](), list[float](), 0.0
    for unit, count in system.fleet.items():
        shares, flows = (
            np.array([unit.availability, *unit.probabilities]),
            np.array(unit.per_hour) if timed else 0 * np.array(unit.probabilities),
        )
        flows = np.append(flows.sum(), flows)
        with np.errstate(divide="ignore", invalid="ignore"):
            stays, starts_down = np.where(flows > 0, shares / flows, math.inf), -np.log1p(-min(shares[1:].sum(), 1))
        several = len(shares) * (len(shares) > 2)
        rows += [(starts_down, stays[0], 1.0, stays[1], len(levels), several)] * count
        if several:  # from full capacity to any outage, and from each outage back
            levels += [
                (stay, upto, len(odds) + several * bool(k))
                for k, (stay, upto) in enumerate(zip(stays, np.cumsum(shares), strict=True))
            ]
            odds += [0.0, *np.cumsum(flows[1:]) / (flows[0] or 1), *([1.0] if several else [])]
        outages += count * (shares[1:].sum() + flows[0] * system.hours)
    return Elements(
        np.array(rows, _core.ELEMENT), system.hours, outages, np.array(levels, _core.LEVEL), np.array(odds, float)
    )


def _typical_shortfall(fleet: dict[UnitStates, int]) -> float:
    return math.sqrt(cumulants(fleet)[1]) or max(unit.capacity_mw for unit in fleet)


@dataclass(frozen=True, eq=False)
class StateSampler:
    """A sample is a state of the units at a random hour."""

    flat: FlatSystem
    elements: Elements
    shortfall: float
    warnings: list[str]

    @classmethod
    def of(cls, study: "Generation") -> "StateSampler":
        system = System.of(study)
        warnings = system.warnings + storage_warnings(study)
        return cls(_flatten(study, system), _elements(system, False), _typical_shortfall(dict(system.fleet)), warnings)

    @property
    def chunk_samples(self) -> int:
        return math.ceil(_WORK_PER_CHUNK / (2 + self.elements.outages) / 1024) * 1024

    def draws(self, samples: int) -> int:
        return self.elements.state_draws(samples) + 3 * samples

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        return {"sums": _core.sample_generation(self.flat, self.elements, stream, chunk.samples)}

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        (losses, total, squares, at_peak), hours = tally["sums"], self.elements.hours
        return {
            "lole_hours": proportion(losses, samples).scaled(hours).at(),
            "lole_days": proportion(at_peak, samples).scaled(self.flat.peaks.shape[1]).at(),
            "eens_mwh": yearly_mean(total, squares, self.shortfall, samples).scaled(hours).at(),
            "lolp": proportion(losses, samples).at(),
        }

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        return {}, self.warnings + outcome_warnings(float(tally["sums"][0]), samples)


@dataclass(frozen=True, eq=False)
class YearSampler:
    flat: FlatSystem
    elements: Elements
    yearly: Yearly
    warnings: list[str]

    @classmethod
    def of(cls, study: "Generation") -> "YearSampler":
        if not (system := System.of(study)).timed:
            name = next(name for name, unit in System.states_of(study).items() if math.isnan(sum(unit.per_hour)))
            raise AnalysisError(
                f"An outage state of {name} has no rate or repair time. Give one, or use the monte_carlo method."
            )
        elements, hours = _elements(system, True), min(system.step_hours * 6, 24)
        typical = np.array([hours, hours * _typical_shortfall(dict(system.fleet)), 1, 1, 1])
        return cls(_flatten(study, system), elements, Yearly(_TOTALS, typical), system.warnings)

    @property
    def chunk_samples(self) -> int:
        work = (
            len(self.flat.units)
            + self.elements.outages
            + self.flat.reserves.shape[1] / (2 if len(self.flat.stores) else 20)
        )
        return math.ceil(2 * _WORK_PER_CHUNK / float(work))

    def draws(self, samples: int) -> int:
        return self.elements.draws(samples) + samples

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        return _core.simulate_generation(self.flat, self.elements, self.yearly.per_floor, stream, chunk.samples)

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        found = {name: self.yearly.mean(tally, samples, name) for name in _TOTALS}
        found["lolp"] = found["lole_hours"].scaled(1 / self.elements.hours).within(0, 1)
        found["mean_duration_hours"] = self.yearly.ratio(tally, samples, "lole_hours", "lolf_per_year")
        return {name: estimates.at() for name, estimates in found.items()}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        scarce = scarcity_warnings(self.yearly.eventful_years(tally), samples, "short year", "years")
        return self.yearly.tables(tally, samples, _TOTALS[:3]), self.warnings + scarce
