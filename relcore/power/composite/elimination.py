"""Orders the buses for a sparse factorisation of the susceptance matrix, by the minimum degree rule."""

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore.errors import AnalysisError

_MOST_UPDATES = 2e7  # in one factorisation; real grids need far fewer


@dataclass(frozen=True, eq=False)
class FactorPattern:
    """Where the factor has entries, as `rc_grid` in core_ext/power/grid.h describes it."""

    bus_numbers: list[int]  # for each row of the study's buses, its place in the order of elimination
    entries: dict[tuple[int, int], int]  # by the numbers of two buses, the lower one first
    first: NDArray[np.int32]
    below: NDArray[np.int32]
    updates: NDArray[np.int32]

    @classmethod
    def of(cls, bus_count: int, ends: Sequence[tuple[int, int]]) -> "FactorPattern":
        """The pattern for a grid whose lines join these rows of the study's buses."""
        neighbours_when_eliminated = _minimum_degree_order(bus_count, ends)
        number_of = {row: number for number, row in enumerate(neighbours_when_eliminated)}
        columns = [sorted(number_of[row] for row in rows) for rows in neighbours_when_eliminated.values()]
        pairs = [(bus, other) for bus, others in enumerate(columns) for other in others]
        entries = {pair: entry for entry, pair in enumerate(pairs)}
        updates = [entries[pair] for others in columns for pair in itertools.combinations(others, 2)]
        return cls(
            bus_numbers=[number_of[row] for row in range(bus_count)],
            entries=entries,
            first=np.cumsum([0, *map(len, columns)], dtype=np.int32),
            below=np.array([other for _, other in pairs], np.int32),
            updates=np.array(updates, np.int32),
        )


def _minimum_degree_order(bus_count: int, ends: Sequence[tuple[int, int]]) -> dict[int, set[int]]:
    """Eliminate the bus with the fewest neighbours each time, and join those neighbours to each other.

    Returns the buses in that order, each with the neighbours that it had when it was eliminated.
    """
    neighbours: list[set[int]] = [set() for _ in range(bus_count)]
    for one, other in ends:
        neighbours[one].add(other)
        neighbours[other].add(one)
    by_degree = sorted((len(others), bus) for bus, others in enumerate(neighbours))
    eliminated: dict[int, set[int]] = {}
    updates = 0
    while by_degree:
        degree, bus = heapq.heappop(by_degree)
        if bus in eliminated or degree != len(neighbours[bus]):  # the heap holds outdated degrees too
            continue
        eliminated[bus] = neighbours[bus]
        updates += degree**2
        if updates > _MOST_UPDATES:
            raise AnalysisError("This grid is far more densely meshed than a power system, and too large to factorise.")
        for other in neighbours[bus]:
            neighbours[other] |= neighbours[bus]
            neighbours[other] -= {bus, other}
            heapq.heappush(by_degree, (len(neighbours[other]), other))
    return eliminated
