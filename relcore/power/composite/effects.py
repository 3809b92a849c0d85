"""What each enumerated state does to the system and to each load, averaged over the year's load."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.power.composite.grid import Grid
from relcore.power.composite.programme import contingencies
from relcore.power.composite.states import States

_DOUBLES_AT_ONCE = 2**19


@dataclass(frozen=True, eq=False)
class Effects:
    """An entry for each state and each row that it curtails. Row 0 is the system, and the loads follow."""

    state: NDArray[np.intp]
    row: NDArray[np.intp]
    chance: Floats  # that the load is high enough for a curtailment
    mean_mw: Floats
    most_mw: Floats
    isolated_mw: Floats  # the part of the mean
    onsets: Floats  # per year in this state, from the load stepping up
    irregular: Floats  # 1 if a higher load can end the curtailment


class _Levels:
    """The distribution of the load level."""

    def __init__(self, grid: Grid) -> None:
        self._lowest, self._sorted, self._sloped = grid.lowest, np.sort(grid.levels), grid.fall > 0
        self._sums = np.append(0, np.cumsum(self._sorted))
        rising = grid.levels > np.roll(grid.levels, 1)
        self._rises = np.sort(np.roll(grid.levels, 1)[rising]), np.sort(grid.levels[rising])

    def between(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The probability of a level above `low` and up to `high`, and the mean of those levels."""
        if self._sloped:
            return (high - low) / (1 - self._lowest), (low + high) / 2
        first, last = (np.searchsorted(self._sorted, end, "right") for end in (low, high))
        return (last - first) / len(self._sorted), (self._sums[last] - self._sums[first]) / np.maximum(last - first, 1)

    def rises_past(self, level: Floats) -> Floats:
        return 1.0 * np.searchsorted(self._rises[0], level, "right") - np.searchsorted(self._rises[1], level, "right")


def effects_of(grid: Grid, states: States) -> Effects:
    judge, levels, loads, parts = contingencies(grid), _Levels(grid), len(grid.shed_order), []
    batch = max(_DOUBLES_AT_ONCE // (loads + 2), 64)
    for start in range(0, len(states.probability), batch):
        places, data = judge.profiles(states.first[start : start + batch + 1], states.items, states.counts)
        failed = np.flatnonzero(places > 0)
        at, counts = places[failed], data[places[failed]].astype(int)
        firsts = np.cumsum(counts) - counts
        starts = np.repeat(at + 1 + loads - firsts * (loads + 2), counts) + np.arange(counts.sum()) * (loads + 2)
        knots = data[starts[:, None] + np.arange(loads + 2)]
        chance, mean, most, onsets, irregular = _averages(knots[:, :1], knots[:, 1:], firsts, levels)
        isolated = data[at[:, None] + 1 + np.arange(loads)] * mean[:, 1:]
        isolated = np.column_stack([isolated.sum(1), isolated])
        state, row = np.nonzero(chance)
        parts.append(
            (start + failed[state], row, *(a[state, row] for a in (chance, mean, most, isolated, onsets, irregular)))
        )
    return Effects(*map(np.concatenate, zip(*parts, strict=True)))


def _averages(level: Floats, shed: Floats, firsts: NDArray[np.intp], levels: _Levels) -> list[Floats]:
    """Each knot stands for the piece that ends at it; the first of a profile, for its own level alone."""
    if not len(firsts):
        return [shed] * 5
    before, low = np.roll(shed, 1, 0), np.roll(level, 1, 0)
    before[firsts], low[firsts] = shed[firsts], level[firsts]
    slope = (shed - before) / np.where(level > low, level - low, 1)
    margin = np.minimum(_core.SHED_MW / np.maximum(np.abs(slope), 1e-300), level - low)  # equal to the limit is served
    start, end = low + margin * (before == 0), level - margin * (shed == 0)
    start[firsts] = np.nextafter(level[firsts], -1)
    chance, middle = levels.between(start, end)
    chance = np.where((before > 0) | (shed > 0), chance, 0)
    mean = chance * (before + slope * (middle - low))
    onsets = np.where((before == 0) & (shed > 0), levels.rises_past(start), 0)
    sums = [np.add.reduceat(part, firsts) for part in (chance, mean, onsets)]
    most, irregular = (np.maximum.reduceat(part, firsts) for part in (shed, 1.0 * ((before > 0) & (shed == 0))))
    return [np.where(sums[0] > 1e-12, np.minimum(sums[0], 1), 0), sums[1], most, sums[2], irregular]
