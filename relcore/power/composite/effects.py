"""What each enumerated state does to the system and to each load, averaged over the year's load."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relcore import _core
from relcore.common.arrays import Floats, Integers, places_in_groups
from relcore.power.composite.grid import Grid
from relcore.power.composite.linear_program import contingencies
from relcore.power.composite.states import States

SYSTEM_ROW = 0  # the rows of the loads follow it

_DOUBLES_AT_ONCE = 2**19  # sizes the batches of states, which trade memory for calls into the core
_FEWEST_AT_ONCE = 64
_LEAST_CHANCE = 1e-12  # a smaller one is rounding
_TINY = 1e-300


class Effects(NamedTuple):
    """An entry for each state and each row that it curtails."""

    state: Integers
    row: Integers
    chance: Floats  # that the load is high enough for a curtailment
    mean_mw: Floats
    most_mw: Floats
    isolated_mw: Floats  # the part of the mean that is cut off from every plant
    onsets: Floats  # per year in this state, from the load stepping up
    irregular: Floats  # 1 if a higher load can end the curtailment


class _LoadLevels:
    """The distribution of the load, as a share of its peak."""

    def __init__(self, grid: Grid) -> None:
        self._is_sloped = grid.fall > 0
        self._lowest = grid.lowest
        self._years = grid.calendar.years
        self._sorted = np.sort(grid.levels)
        self._running_sums = np.append(0, np.cumsum(self._sorted))
        before = grid.levels[grid.calendar.previous_step]
        rises = grid.levels > before
        self._rises_from = np.sort(before[rises])
        self._rises_to = np.sort(grid.levels[rises])

    def between(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The probability of a level above `low` and up to `high`, and the mean of those levels."""
        if self._is_sloped:
            return (high - low) / (1 - self._lowest), (low + high) / 2
        first = np.searchsorted(self._sorted, low, "right")
        end = np.searchsorted(self._sorted, high, "right")
        total = self._running_sums[end] - self._running_sums[first]
        return (end - first) / len(self._sorted), total / np.maximum(end - first, 1)

    def rises_past(self, level: Floats) -> Floats:
        """How often in a year the load steps from at most this level to above it."""
        starting_below = np.searchsorted(self._rises_from, level, "right")
        also_ending_below = np.searchsorted(self._rises_to, level, "right")
        return (starting_below - also_ending_below) / self._years


@dataclass(frozen=True)
class _Profiles:
    """The curtailment against the load level for several states, unpacked from core_ext/power/contingencies.h."""

    firsts: Integers  # the first breakpoint of each state
    level: Floats  # a column, with a value for each breakpoint
    shed: Floats  # by breakpoint and row
    isolated: Floats  # by state and load: 1 if it is cut off from every plant

    @classmethod
    def unpacked(cls, data: Floats, places: Integers, loads: int) -> "_Profiles":
        """Read the profiles that start at these places."""
        width = loads + 2  # of a breakpoint: its level, the total and each load
        counts = data[places].astype(int)
        firsts = np.cumsum(counts) - counts
        starts = np.repeat(places + 1 + loads, counts) + places_in_groups(counts) * width
        breakpoints = data[starts[:, None] + np.arange(width)]
        isolated = data[places[:, None] + 1 + np.arange(loads)]
        return cls(firsts, breakpoints[:, :1], breakpoints[:, 1:], isolated)


def effects_of(grid: Grid, states: States) -> Effects:
    """Judge every state in the core, and average its curtailment over the load."""
    judge = contingencies(grid)
    levels = _LoadLevels(grid)
    loads = len(grid.shed_order)
    batch = max(_DOUBLES_AT_ONCE // (loads + 2), _FEWEST_AT_ONCE)
    parts = []
    for start in range(0, len(states), batch):
        places, data = judge.profiles(states.first[start : start + batch + 1], states.items, states.counts)
        failed = np.flatnonzero(places > 0)
        parts.append(_averaged(start + failed, _Profiles.unpacked(data, places[failed], loads), levels))
    return Effects._make(np.concatenate(column) for column in zip(*parts, strict=True))


def _averaged(numbers: Integers, profiles: _Profiles, levels: _LoadLevels) -> Effects:
    """Average the profiles of the states with these numbers, one linear piece at a time.

    Each breakpoint stands for the piece that ends at it. The first of a profile stands for its own level alone.
    """
    firsts = profiles.firsts
    high = profiles.level
    shed_at_high = profiles.shed
    low = np.roll(high, 1, axis=0)
    shed_at_low = np.roll(shed_at_high, 1, axis=0)
    low[firsts] = high[firsts]
    shed_at_low[firsts] = shed_at_high[firsts]
    slope = (shed_at_high - shed_at_low) / np.where(high > low, high - low, 1)

    # A load equal to the limit is served, so the range of a curtailment is drawn in by the core's tolerance.
    margin = np.minimum(_core.SHED_MW / np.maximum(np.abs(slope), _TINY), high - low)
    start = low + margin * (shed_at_low == 0)
    end = high - margin * (shed_at_high == 0)
    start[firsts] = np.nextafter(high[firsts], -1)
    chance, mean_level = levels.between(start, end)
    chance = np.where((shed_at_low > 0) | (shed_at_high > 0), chance, 0)
    mean_mw = chance * (shed_at_low + slope * (mean_level - low))
    begins = (shed_at_low == 0) & (shed_at_high > 0)
    ends = (shed_at_low > 0) & (shed_at_high == 0)
    onsets = np.where(begins, levels.rises_past(start), 0)

    chance = np.add.reduceat(chance, firsts)
    mean_mw = np.add.reduceat(mean_mw, firsts)
    isolated_loads = profiles.isolated * mean_mw[:, SYSTEM_ROW + 1 :]
    isolated_mw = np.column_stack([isolated_loads.sum(axis=1), isolated_loads])
    state, row = np.nonzero(chance > _LEAST_CHANCE)
    return Effects(
        state=numbers[state],
        row=row,
        chance=np.minimum(chance[state, row], 1),
        mean_mw=mean_mw[state, row],
        most_mw=np.maximum.reduceat(shed_at_high, firsts)[state, row],
        isolated_mw=isolated_mw[state, row],
        onsets=np.add.reduceat(onsets, firsts)[state, row],
        irregular=np.maximum.reduceat(ends.astype(float), firsts)[state, row],
    )
