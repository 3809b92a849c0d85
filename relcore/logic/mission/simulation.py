"""Simulated missions: each starts with all new, and fails if the system is ever down before the mission time."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from relcore import _core
from relcore.common.arrays import Floats
from relcore.logic.gates import Circuit
from relcore.logic.life import FAILS, Lives
from relcore.logic.system import SPANS, System
from relcore.result import Estimate
from relcore.sampling.driver import Tally
from relcore.sampling.histories import draws_with_margin
from relcore.sampling.intervals import proportion, scarcity_warnings

_MOST_OUTAGES = 1e6  # in one mission; more would not fit in memory on every thread
_SHORTEST_MISSION = 1e-300  # hours; a mission of 0 still has its first instant


@dataclass(frozen=True, eq=False)
class Missions:
    """What the sampling methods add to give the reliability of a system that can recover."""

    circuit: Circuit
    lives: NDArray[np.void]  # as core_ext/logic/repairs.h describes them
    hours: float
    outages: float  # at most so many in a mission, on average

    @classmethod
    def of(cls, system: System, circuit: Circuit) -> "Missions | None":
        """None if the system needs no missions, or if they are too long to simulate."""
        if not system.has_mission_history or too_long_warnings(system):
            return None
        lives = system.lives
        records = np.zeros(len(system.names), _core.LIFE)
        failed_at_start = lives.chances_at(np.zeros(1))[0, :, FAILS]
        with np.errstate(divide="ignore"):
            records["starts_down"] = -np.log1p(-failed_at_start)
        records["scale_hours"] = np.where(lives.changing, lives.scale, math.inf)
        records["power"] = 1 / lives.shape
        records["share"] = lives.share
        records["repair_hours"] = lives.repair
        return cls(circuit, records, lives.mission or 0.0, _most_outages(lives))

    @property
    def work(self) -> float:
        """The rough cost of one mission, in the units of `Circuit.history_work`."""
        return self.circuit.history_work(self.outages)

    @property
    def _times(self) -> Floats:
        return np.linspace(0, self.hours, SPANS + 1)

    def draws(self, missions: int) -> int:
        """The most random numbers that so many missions take."""
        return draws_with_margin(missions * (len(self.lives) + 2 * self.outages))

    def tally(self, stream: _core.Stream, missions: int) -> Tally:
        """Follow so many missions, and count those that have failed by each time of the table."""
        hours = max(self.hours, _SHORTEST_MISSION)
        first_failures = _core.simulate_missions(self.circuit, self.lives, hours, stream, missions)
        failed = np.searchsorted(np.sort(first_failures), self._times, side="right")
        return {"missions": np.array(missions), "missions_failed_by_time": failed}

    def indices(self, tally: Tally) -> dict[str, Estimate]:
        """The shares of the missions that failed, and that lasted."""
        missions = int(tally["missions"])
        failed = int(tally["missions_failed_by_time"][-1])
        return {
            "unreliability": proportion(failed, missions).at(),
            "reliability": proportion(missions - failed, missions).at(),
        }

    def tables(self, tally: Tally) -> dict[str, pd.DataFrame]:
        """The same shares over time."""
        missions = int(tally["missions"])
        failed = tally["missions_failed_by_time"]
        reliability = proportion(missions - failed, missions).columns("reliability", interval=False)
        unreliability = proportion(failed, missions).columns("unreliability", interval=False)
        return {"over_time": pd.DataFrame({"hours": self._times, **reliability, **unreliability})}

    def warnings(self, tally: Tally) -> list[str]:
        """Say so if too few missions failed, or too few lasted, for a good estimate."""
        missions = int(tally["missions"])
        failed = int(tally["missions_failed_by_time"][-1])
        if 2 * failed <= missions:
            return scarcity_warnings(failed, missions, among="missions")
        return scarcity_warnings(missions - failed, missions, "survival", among="missions")


def too_long_warnings(system: System) -> list[str]:
    """Say so if the mission holds too many outages to simulate."""
    if not system.has_mission_history or _most_outages(system.lives) <= _MOST_OUTAGES:
        return []
    return [
        f"One mission holds over {_MOST_OUTAGES:,.0f} outages, which is too many to simulate, so this result has no "
        "reliability. Check the units of mission_hours, or use the analytic method."
    ]


def _most_outages(lives: Lives) -> float:
    """An upper bound on the mean number of outages in a mission."""
    hours = lives.mission or 0.0
    with np.errstate(over="ignore"):
        if_every_life_were_new = np.expm1((hours / lives.scale) ** lives.shape)
        life_spread = special.gamma(1 + 2 / lives.shape) / special.gamma(1 + 1 / lives.shape) ** 2
        by_lorden_inequality = hours / (lives.mean_life + lives.repair) + life_spread + 2
        if_always_under_repair = 1 + hours / lives.repair
    bounds = np.minimum.reduce([if_every_life_were_new, by_lorden_inequality, if_always_under_repair])
    return float(np.where(lives.repairable, bounds, lives.chances()[:, FAILS]).sum())
