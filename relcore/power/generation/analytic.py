"""The loss-of-load indices from capacity outage tables, and their Gram-Charlier approximation."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from relcore.common.arrays import Floats
from relcore.power.generation.system import System
from relcore.power.generation.table import CapacityOutageTable, UnitStates, cumulants, grid_for
from relcore.result import Answer, Estimate

if TYPE_CHECKING:
    from relcore.power.generation.model import Generation

_TOLERATED_ERROR = 0.1


class Risk(Protocol):
    @property
    def installed_mw(self) -> float: ...
    def risk(self, reserve_mw: Floats, tolerance: float = ...) -> Floats: ...
    def mean_risk(self, least_mw: float, most_mw: float) -> Floats: ...


@dataclass(frozen=True, eq=False)
class GramCharlier:
    """The outage as a normal distribution corrected for its skewness and kurtosis."""

    installed_mw: float
    cumulants: Floats

    def risk(self, reserve_mw: Floats, tolerance: float = 0.0) -> Floats:
        mean, variance, third, fourth = self.cumulants
        sigma = math.sqrt(variance) or 1e-9
        z = np.clip((reserve_mw + tolerance - mean) / sigma, -1e30, 1e30)
        terms = {3: third / sigma**3 / 6, 4: fourth / sigma**4 / 24, 6: (third / sigma**3) ** 2 / 72}
        density, tail = np.exp(-z * z / 2) / math.sqrt(2 * math.pi), special.ndtr(-z)
        once, twice = (density * sum(c * special.eval_hermitenorm(n - k, z) for n, c in terms.items()) for k in (1, 2))
        return np.array([np.clip(tail + once, 0, 1), np.maximum(sigma * (density - z * tail + twice), 0), z * math.nan])

    def mean_risk(self, least_mw: float, most_mw: float) -> Floats:
        return np.asarray(self.risk(least_mw + (most_mw - least_mw) * (np.arange(20_000) + 0.5) / 20_000).mean(1))


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A system with a table for each set of units in maintenance, so that any load can be judged quickly."""

    system: System
    table_of_day: NDArray[np.intp]
    tables: list[CapacityOutageTable]  # the first has every unit
    changes: dict[int, tuple[CapacityOutageTable, ...]]  # by day: the units in service on both sides, before, and after

    @classmethod
    def of(cls, system: System, frequencies: bool = True) -> "Evaluation":
        grid, units = grid_for(system.fleet), list(system.maintained)
        out = np.array([system.maintained[unit] for unit in units], np.int64).reshape(len(units), system.days).T
        days = np.flatnonzero((out != np.roll(out, 1, 0)).any(1)).tolist() if frequencies and system.timed else []
        patterns = [np.zeros(len(units), np.int64), *out, *(np.maximum(out[day], out[day - 1]) for day in days)]
        numbers: dict[bytes, int] = {}
        where = [numbers.setdefault(pattern.tobytes(), len(numbers)) for pattern in patterns]
        distinct = np.array([np.frombuffer(key, np.int64) for key in numbers]).reshape(len(numbers), len(units))

        def fleet(counts: NDArray[np.int64]) -> Counter[UnitStates]:
            return +Counter(dict(zip(units, counts.tolist(), strict=True)))

        def build(
            table: CapacityOutageTable, missing: NDArray[np.int64], wanted: NDArray[np.int64]
        ) -> Iterator[CapacityOutageTable]:
            """By halves, each adding the units that all its tables share."""
            table = table.on_same_grid(fleet(missing - wanted.max(0)))
            for half in np.array_split(wanted, 2) if len(wanted) > 1 else ():
                yield from build(table, wanted.max(0), half)
            yield from ([table] if len(wanted) == 1 else [])

        most = distinct.max(0)
        tables = list(build(CapacityOutageTable.of(Counter(system.fleet) - fleet(most), grid), most, distinct))
        changes = {
            day: (
                tables[number],
                *(CapacityOutageTable.of(fleet(distinct[number] - out[side]), grid) for side in (day - 1, day)),
            )
            for day, number in zip(days, where[1 + system.days :], strict=True)
        }
        return cls(system, np.array(where[1 : 1 + system.days]), tables, changes)

    def step_risk(self, net: Floats, tables: list[Risk]) -> Floats:
        """The probability, shortfall and frequency, by class and step."""
        found, numbers = np.empty((3, *net.shape)), self.table_of_day[self.system.day_of_step]
        for number in np.unique(numbers):
            table, steps = tables[number], numbers == number
            found[:, :, steps] = table.risk(table.installed_mw - net[:, steps], self.system.tolerance)
        return found

    def indices(self, scale: float = 1.0, shift: float = 0.0, approximate: bool = False) -> dict[str, float]:
        system, net = self.system, self.system.net_load(scale, shift)
        tables: list[Risk] = [
            GramCharlier(t.installed_mw, cumulants(t.units)) if approximate else t for t in self.tables
        ]
        if system.fall * scale > system.tolerance:
            least = tables[0].installed_mw - net[:, 0]
            spans = zip(least, least + system.factors * scale * system.fall, strict=True)
            lolp, shortfall, frequency = system.odds @ np.array([tables[0].mean_risk(*span) for span in spans])
            days, stepping = lolp * system.days, 0.0
        else:
            risk = self.step_risk(net, tables)
            lolp, shortfall, frequency = risk.mean(2) @ system.odds
            days = np.take_along_axis(risk[0], system.peak_steps(net), 1).sum(1) @ system.odds
            stepping = float(self._onsets(net, risk[0]) @ system.odds)
        indices = {
            "lole_hours": lolp * system.hours,
            "lole_days": days,
            "eens_mwh": shortfall * system.hours,
            "lolp": lolp,
        }
        if system.timed and not approximate:
            indices["lolf_per_year"] = lolf = frequency * system.hours + stepping
            indices["mean_duration_hours"] = indices["lole_hours"] / lolf if lolf else math.inf if lolp else math.nan
        return indices

    def _onsets(self, net: Floats, probability: Floats) -> Floats:
        """The shortages that begin because the load steps up, or a unit goes into maintenance."""
        rises = np.maximum(probability - np.roll(probability, 1, 1), 0)
        for day, (both, before, after) in self.changes.items():
            step = int(np.searchsorted(self.system.day_of_step, day))
            then, now = (
                both.risk(
                    both.installed_mw + own.installed_mw - own.outage_mw - net[:, at, None], self.system.tolerance
                )[0]
                for own, at in ((before, step - 1), (after, step))
            )
            for k in range(len(net)):  # the mean of max(now - then, 0), for independent values that both rise
                lower, weighed = (np.append(0, np.cumsum(before.rows[0] * part)) for part in (1, then[k]))
                count = np.searchsorted(then[k], now[k])
                rises[k, step] = after.rows[0] @ (now[k] * lower[count] - weighed[count])
        return np.asarray(rises.sum(1))

    def warnings(self, study: "Generation") -> list[str]:
        found = self.system.warnings + storage_warnings(study)
        if self.tables[0].rounded:
            found.append(
                "The exact table would be too long, so each unit's outage is rounded to a step of "
                f"{self.tables[0].step_mw:g} MW."
            )
        return found


def storage_warnings(study: "Generation") -> list[str]:
    return (
        ["This leaves the storage out, and so overstates the risk. Use the sequential method."] if study.storage else []
    )


def solve(study: "Generation") -> Answer:
    evaluation = Evaluation.of(system := System.of(study))
    tables = {"capacity_outage": evaluation.tables[0].frame()}
    if (study.load or study.maintenance) and system.days > 7:
        hours = system.odds @ evaluation.step_risk(system.net_load(), [*evaluation.tables])[0] * system.step_hours
        weekly = np.bincount(system.day_of_step // 7, hours)
        tables["weekly_risk"] = pd.DataFrame({"week": np.arange(1, len(weekly) + 1), "lole_hours": weekly})
    return Answer(
        {name: Estimate(value) for name, value in evaluation.indices().items()}, tables, evaluation.warnings(study)
    )


def approximate(study: "Generation") -> Answer:
    evaluation = Evaluation.of(System.of(study), frequencies=False)
    found, exact, table = evaluation.indices(approximate=True), evaluation.indices(), evaluation.tables[0]
    warnings = evaluation.warnings(study)
    if any(abs(found[key] - exact[key]) > _TOLERATED_ERROR * exact[key] for key in found):
        warnings.append(
            f"The approximation is poor here: it gives a LOLP of {found['lolp']:.3g} and an EENS of "
            f"{found['eens_mwh']:.4g}, "
            f"against the exact {exact['lolp']:.3g} and {exact['eens_mwh']:.4g}. It needs many units of like "
            "size. Use the analytic method."
        )
    shown = np.flatnonzero(table.cumulative[0, :-1] > 1e-10)
    shown = shown[:: len(shown) // 400 + 1]
    curve = GramCharlier(table.installed_mw, cumulants(table.units)).risk(table.outage_mw[shown])[0]
    frame = pd.DataFrame(
        {"outage_mw": table.outage_mw[shown], "exact": table.cumulative[0, shown], "gram_charlier": curve}
    )
    return Answer({name: Estimate(value) for name, value in found.items()}, {"approximation": frame}, warnings)
