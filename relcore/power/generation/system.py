"""A generation study as numbers: its units' states, its load step by step, and who is in maintenance each day."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relcore.columns import HOURS_PER_YEAR, placed
from relcore.common.arrays import Floats
from relcore.errors import Fault
from relcore.power.demand import Timetable
from relcore.power.generation.table import Fleet, UnitStates

if TYPE_CHECKING:
    from relcore.power.generation.model import Generation

DAY = 24.0
_DAYS = 365


def _step_hours(study: "Generation") -> float:
    return 1.0 if study.load and study.load_step == "hour" else DAY


def maintenance_days(study: "Generation") -> tuple[dict[str, NDArray[np.int64]], list[Fault]]:
    """For each unit that has some, how many of it are out on each day."""
    days = math.ceil(sum(row.count for row in study.load) * _step_hours(study) / DAY) or _DAYS
    counts, out, faults = {unit.name: unit.count for unit in study.units}, dict[str, NDArray[np.int64]](), []
    for place, row in placed("maintenance", study.maintenance):
        if max(row.first_day, row.days) > days:
            faults.append(
                place.fault("first_day" if row.first_day > days else "days", f"the load's year has only {days:,} days.")
            )
            continue
        taken = out.setdefault(row.unit, np.zeros(days, np.int64))
        taken[(np.arange(row.days) + row.first_day - 1) % days] += row.count
        if taken.max() > counts[row.unit]:
            faults.append(
                place.fault(
                    "count", f"on day {taken.argmax() + 1} more of {row.unit} are in maintenance than there are."
                )
            )
    return out, faults


@dataclass(frozen=True, eq=False)
class System:
    fleet: Fleet
    timed: bool  # every outage has a frequency
    maintained: dict[UnitStates, NDArray[np.int64]]  # how many are out on each day
    load: Floats  # at the start of each step
    fall: float  # of a duration curve, from its start to its end
    renewables: Floats
    step_hours: float
    factors: Floats  # of the forecast classes
    odds: Floats
    warnings: list[str]

    @staticmethod
    def states_of(study: "Generation") -> dict[str, UnitStates]:
        derated, found = defaultdict(list), {}
        for state in study.derated_states:
            derated[state.unit].append(state)
        for unit in study.units:
            partial = math.fsum(state.probability for state in derated[unit.name])
            share, per_hour = unit.outage(partial)
            states = [(unit.capacity_mw, share, per_hour)]
            for s in derated[unit.name]:
                by_rate = s.failures_per_year and (1 - partial - share) * s.failures_per_year / HOURS_PER_YEAR
                states.append(
                    (
                        s.outage_mw,
                        s.probability,
                        s.probability and (by_rate or s.probability / (s.repair_hours or math.nan)),
                    )
                )
            found[unit.name] = UnitStates(unit.capacity_mw, *zip(*states, strict=True))
        return found

    @classmethod
    def units_of(cls, study: "Generation") -> tuple[Fleet, bool]:
        states, fleet = cls.states_of(study), Counter[UnitStates]()
        for unit in study.units:
            fleet[states[unit.name]] += unit.count
        return +fleet, not any(math.isnan(sum(unit.per_hour)) for unit in +fleet)

    @classmethod
    def of(cls, study: "Generation") -> "System":
        timetable, step_hours = Timetable.of(study.load, _step_hours(study)), _step_hours(study)
        fall = (study.peak_mw or 0) - (study.low_mw or 0) if study.is_sloped else 0.0
        load = timetable.steps("mw") if study.load else (study.peak_mw or 0) - fall * np.arange(_DAYS) / _DAYS
        renewables = timetable.steps("wind_mw") + timetable.steps("solar_mw") if study.load else np.zeros(_DAYS)
        sigmas = np.arange(-3.0, 4.0) if study.load_uncertainty else np.zeros(1)
        odds = np.diff(special.ndtr(np.concatenate([[-np.inf], sigmas[1:] - 0.5, [np.inf]])))
        states, maintained = cls.states_of(study), dict[UnitStates, NDArray[np.int64]]()
        for name, out in maintenance_days(study)[0].items():
            maintained[states[name]] = maintained.get(states[name], 0) + out
        factors = 1 + study.load_uncertainty * sigmas
        return cls(
            *cls.units_of(study), maintained, load, fall, renewables, step_hours, factors, odds, timetable.warnings
        )

    @property
    def hours(self) -> float:
        return len(self.load) * self.step_hours

    @property
    def days(self) -> int:
        return math.ceil(self.hours / DAY)

    @property
    def day_of_step(self) -> NDArray[np.intp]:
        return np.arange(len(self.load)) // round(DAY / self.step_hours)

    @property
    def installed_mw(self) -> float:
        return math.fsum(unit.capacity_mw * count for unit, count in self.fleet.items())

    @property
    def tolerance(self) -> float:
        """A load that rounding puts this little above the capacity is served."""
        return 1e-9 + 1e-13 * self.installed_mw

    def net_load(self, scale: float = 1.0, shift: float = 0.0) -> Floats:
        """A row for each forecast class."""
        return np.outer(self.factors, scale * self.load) + shift - self.renewables

    def peak_steps(self, net: Floats) -> NDArray[np.intp]:
        """For each class and day."""
        per_day = round(DAY / self.step_hours)
        padded = np.pad(net, ((0, 0), (0, self.days * per_day - net.shape[1])), constant_values=-np.inf)
        return np.asarray(padded.reshape(len(net), self.days, per_day).argmax(2) + per_day * np.arange(self.days))
