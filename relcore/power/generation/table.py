"""The capacity outage probability table, with its frequencies."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats
from relcore.errors import InputError
from relcore.sampling.simd import isa

_TICKS_PER_MW = 10**9  # levels are whole numbers of these, so that 0.1 + 0.2 is 0.3
_NEGLIGIBLE = 1e-60  # the table ends where the probabilities fall below this
_MOST_LEVELS, _MOST_WORK, _MOST_SPARSE = 3_000_000, 8e8, 300_000
_MOST_LISTED = 200_000


@dataclass(frozen=True)
class UnitStates:
    """One unit. It goes from full capacity to each of its outage states and back."""

    capacity_mw: float
    outages_mw: tuple[float, ...]
    probabilities: tuple[float, ...]
    per_hour: tuple[float, ...]  # how often each outage state is entered; NaN if that is not known

    @classmethod
    def two_state(cls, capacity_mw: float, forced_outage_rate: float, repair_hours: float = math.nan) -> "UnitStates":
        if not (0 <= capacity_mw < math.inf and 0 <= forced_outage_rate <= 1) or repair_hours <= 0:
            raise InputError(
                "A unit needs a capacity of 0 or more, a forced outage rate from 0 to 1, and a repair time above 0."
            )
        return cls(
            capacity_mw,
            (capacity_mw,),
            (forced_outage_rate,),
            (forced_outage_rate and forced_outage_rate / repair_hours,),
        )

    @property
    def availability(self) -> float:
        return max(1 - math.fsum(self.probabilities), 0.0)

    def cumulants(self) -> Floats:
        """The first four, of its outage."""
        mw, p = np.array([0, *self.outages_mw]), np.array([self.availability, *self.probabilities])
        second, third, fourth = (p @ (mw - p @ mw) ** k for k in (2, 3, 4))
        return np.array([p @ mw, second, third, fourth - 3 * second**2])

    def on_grid(self, step: int) -> tuple[list[int], Floats]:
        """Its levels, and for each the probability and the frequencies of leaving upwards and downwards."""
        states = [
            (round(mw * _TICKS_PER_MW / step), p, f)
            for mw, p, f in zip(self.outages_mw, self.probabilities, self.per_hour, strict=True)
        ]
        moving = [(level, p, f) for level, p, f in states if level and p]
        first = self.availability + sum(p for level, p, _ in states if not level), sum(f for *_, f in moving), 0.0
        return [0, *(level for level, *_ in moving)], np.array([first, *((p, 0.0, f) for _, p, f in moving)])


Fleet = Mapping[UnitStates, int]


def cumulants(units: Fleet) -> Floats:
    return sum((count * unit.cumulants() for unit, count in units.items()), np.zeros(4))


def grid_for(units: Fleet) -> tuple[int, bool]:
    """The step between levels, in ticks, and whether outages are rounded to it."""
    failing = {unit: count for unit, count in units.items() if any(unit.probabilities)}
    step = math.gcd(*(round(mw * _TICKS_PER_MW) for unit in failing for mw in unit.outages_mw)) or _TICKS_PER_MW
    if sum(math.log(math.comb(count + len(unit.outages_mw), count)) for unit, count in failing.items()) <= math.log(
        _MOST_SPARSE
    ):
        return step, False
    mean, variance, *_ = cumulants(failing)
    reach = mean + 17 * math.sqrt(variance) + 30 * max(unit.capacity_mw for unit in failing)
    span = min(reach, sum(unit.capacity_mw * count for unit, count in failing.items())) * _TICKS_PER_MW
    least = span / min(_MOST_LEVELS, _MOST_WORK / sum(failing.values()))
    if step >= least:
        return step, False
    return next(digit * 10**power for power in range(20) for digit in (1, 2, 5) if digit * 10**power >= least), True


@dataclass(frozen=True, eq=False)
class CapacityOutageTable:
    """`add` and `remove` give new tables. Removing builds the table anew from the units that are left: running the
    recursion backwards would amplify its rounding until the small probabilities were noise."""

    units: Fleet
    step: int
    rounded: bool
    levels: NDArray[np.int64]
    rows: Floats  # per level: the probability, and the frequencies per hour of leaving upwards and downwards

    @classmethod
    def of(cls, units: Fleet | Iterable[UnitStates], grid: tuple[int, bool] | None = None) -> "CapacityOutageTable":
        fleet = +Counter(units)
        return cls({}, *(grid or grid_for(fleet)), np.zeros(1, np.int64), np.array([[1.0], [0.0], [0.0]])).on_same_grid(
            fleet
        )

    def add(self, unit: UnitStates, count: int = 1) -> "CapacityOutageTable":
        fleet = Counter(self.units) + Counter({unit: count})
        return self.on_same_grid({unit: count}) if grid_for(fleet) == (self.step, self.rounded) else self.of(fleet)

    def remove(self, unit: UnitStates, count: int = 1) -> "CapacityOutageTable":
        if self.units.get(unit, 0) < count:
            raise InputError(f"The table holds {self.units.get(unit, 0)} such units, so {count} cannot be removed.")
        return self.of(Counter(self.units) - Counter({unit: count}))

    def on_same_grid(self, units: Fleet) -> "CapacityOutageTable":
        """With more units, which the grid must suit. The small ones go first, which keeps the table short for
        longest."""
        listed = sorted(Counter(units).elements(), key=lambda unit: unit.capacity_mw, reverse=True)
        grids = {unit: unit.on_grid(self.step) for unit in units}
        waiting, levels, rows = [grids[unit] for unit in listed], self.levels, self.rows
        widest = max((max(shifts) for shifts, _ in waiting), default=0)
        while waiting and (levels[-1] + widest > 100 * len(levels) + 10_000 or widest > _MOST_LEVELS):
            levels, rows = _add_sparse(levels, rows, *waiting.pop())
        if waiting:  # the levels now lie close enough to be kept without gaps
            levels, rows = _add_dense(levels, rows, waiting[::-1])
        return CapacityOutageTable(Counter(self.units) + Counter(units), self.step, self.rounded, levels, rows)

    @cached_property
    def installed_mw(self) -> float:
        return math.fsum(unit.capacity_mw * count for unit, count in self.units.items())

    @property
    def step_mw(self) -> float:
        return self.step / _TICKS_PER_MW

    @cached_property
    def outage_mw(self) -> Floats:
        return self.levels * float(self.step) / _TICKS_PER_MW

    @cached_property
    def cumulative(self) -> Floats:
        """For each level and one past the last: the probability of it or more, the mean excess over it, and the
        frequency of rising to it. Each sum starts from the end at which it is small."""
        probability, up, down = self.rows
        tail = _from_top(probability)
        excess = _from_top(np.append(tail[1:-1] * np.diff(self.outage_mw), 0))
        frequency = np.where(tail < 0.5, _from_top(down - up), np.append(0, np.cumsum(up - down)))
        return np.array([np.minimum(tail, 1), excess, np.maximum(frequency, 0)])

    def risk(self, reserve_mw: Floats, tolerance: float = 1e-9) -> Floats:
        """For each reserve: the probability that the outage exceeds it, the mean shortfall, and the frequency per
        hour."""
        first = np.searchsorted(self.outage_mw, reserve_mw + tolerance, "right")
        probability, excess, frequency = self.cumulative[:, first]
        return np.array(
            [probability, excess + probability * (np.append(self.outage_mw, 0)[first] - reserve_mw), frequency]
        )

    def mean_risk(self, least_mw: float, most_mw: float) -> Floats:
        """The mean of `risk` over an even spread of reserves. Between levels it is linear, so midpoints are exact."""
        inside = self.outage_mw[(self.outage_mw > least_mw) & (self.outage_mw < most_mw)]
        edges = np.concatenate([[least_mw], inside, [most_mw]])
        return self.risk((edges[1:] + edges[:-1]) / 2, 0.0) @ np.diff(edges) / (most_mw - least_mw)

    def frame(self) -> pd.DataFrame:
        (probability, up, down), (tail, _, rising) = self.rows, self.cumulative[:, :-1]
        columns = {"outage_mw": self.outage_mw, "probability": probability, "cumulative_probability": tail}
        if not np.isnan(up).any():
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                columns |= {
                    "departures_up_per_year": up / probability * HOURS_PER_YEAR,
                    "departures_down_per_year": down / probability * HOURS_PER_YEAR,
                    "frequency_per_year": (up + down) * HOURS_PER_YEAR,
                    "duration_hours": probability / (up + down),
                    "cumulative_frequency_per_year": rising * HOURS_PER_YEAR,
                    "cumulative_duration_hours": tail / rising,
                }
        return pd.DataFrame(columns).head(_MOST_LISTED)


def _from_top(values: Floats) -> Floats:
    return np.append(np.cumsum(values[::-1])[::-1], 0)


def _kept(levels: NDArray[np.int64], rows: Floats) -> tuple[NDArray[np.int64], Floats]:
    keep = rows[0] > _NEGLIGIBLE
    return levels[keep], rows[:, keep]


def _add_sparse(
    levels: NDArray[np.int64], rows: Floats, shifts: list[int], states: Floats
) -> tuple[NDArray[np.int64], Floats]:
    merged, where = np.unique(np.concatenate([levels + shift for shift in shifts]), return_inverse=True)
    parts = np.hstack([p * rows + np.outer([0, up, down], rows[0]) for p, up, down in states])
    return _kept(merged, np.array([np.bincount(where, row) for row in parts]))


def _add_dense(
    levels: NDArray[np.int64], rows: Floats, units: list[tuple[list[int], Floats]]
) -> tuple[NDArray[np.int64], Floats]:
    count, instructions = int(levels[-1]) + 1, isa()
    table, spare = np.zeros((3, count)), np.zeros((3, count))
    table[:, levels] = rows
    for shifts, states in units:
        if (longer := count + max(shifts)) > table.shape[1]:
            table = np.pad(table[:, :count], ((0, 0), (0, 2 * longer - count)))
            spare = np.empty_like(table)
        spare[:, :longer] = 0
        for shift, state in zip(shifts, states, strict=True):
            _core.add_state(table, spare, count, shift, state, instructions)
        last = np.flatnonzero(spare[0, count:longer] > _NEGLIGIBLE)
        table, spare, count = spare, table, count + (int(last[-1]) + 1 if len(last) else 0)
    return _kept(np.arange(count), table[:, :count])
