"""A composite study as the flat arrays that core_ext/grid.h, contingencies.h and composite.h describe."""

import heapq
import itertools
import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.power.demand import Timetable
from relcore.sampling.histories import Elements

if TYPE_CHECKING:
    from relcore.power.composite.model import Composite

CRITERIA = ("dc_flow", "transport", "balance", "connectivity")
_PRIORITY_WEIGHT = 1e-5  # the last bus to be shed costs this much more than the first, so the total comes first
_ZERO_REACTANCE = 1e-6  # of the median one
_MOST_UPDATES = 2e7
_Indices = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Grid:
    lines: NDArray[np.void]
    first: _Indices
    below: _Indices
    updates: _Indices
    line_first: _Indices
    line_at: _Indices
    shed_order: _Indices
    load: Floats
    cost: Floats
    criterion: int
    screened: bool
    items: NDArray[np.void]
    takes: _Indices
    unit_count: int
    item_names: list[str]
    shares: Floats  # per item: the probability that one of it is out
    per_hour: Floats  # and how often it goes out
    levels: Floats
    step_hours: float
    fall: float
    load_names: list[str]  # in the order of shedding
    load_rows: NDArray[np.intp]  # those in the order of the study
    warnings: list[str]

    @property
    def tolerance(self) -> float:
        return 1e-10 + 1e-13 * self.peak_mw

    @property
    def peak_mw(self) -> float:
        return float(np.maximum(self.load, 0).sum())

    @property
    def hours(self) -> float:
        return len(self.levels) * self.step_hours

    @property
    def lowest(self) -> float:
        return max(float(self.levels.min()) - self.fall * self.step_hours, 0.0)

    @property
    def timed(self) -> bool:
        return not np.isnan(self.per_hour).any()

    @property
    def rates(self) -> tuple[Floats, Floats]:
        """Per item and hour: of one that works failing, and of one that is out coming back."""
        moving = self.per_hour != 0
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(moving, self.per_hour / (1 - self.shares), 0), np.where(
                moving, self.per_hour / self.shares, 0
            )

    @property
    def departure(self) -> float:
        return float(self.rates[0] @ self.items["count"])

    @cached_property
    def item_of(self) -> _Indices:
        return np.repeat(
            np.arange(len(self.items), dtype=np.int32), (self.items["count"] * (self.shares > 0)).astype(int)
        )

    def elements(self, timed: bool) -> Elements:
        with np.errstate(divide="ignore"):
            up, down = (1 / (rate[self.item_of] if timed else np.zeros(len(self.item_of))) for rate in self.rates)
        return Elements.two_state(self.shares[self.item_of], up, down, self.hours)


def _elimination(count: int, ends: list[tuple[int, int]]) -> dict[int, set[int]]:
    """The buses, each time the one with the fewest neighbours, and those neighbours when it goes."""
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for a, b in ends:
        neighbours[a].add(b)
        neighbours[b].add(a)
    heap, order, updates = sorted((len(others), bus) for bus, others in enumerate(neighbours)), dict[int, set[int]](), 0
    while heap:
        degree, bus = heapq.heappop(heap)
        if bus not in order and degree == len(neighbours[bus]):
            order[bus] = neighbours[bus]
            if (updates := updates + degree**2) > _MOST_UPDATES:
                raise AnalysisError(
                    "This grid is far more densely meshed than a power system, and too large to factorise."
                )
            for other in order[bus]:
                neighbours[other] |= order[bus]
                neighbours[other] -= {bus, other}
                heapq.heappush(heap, (len(neighbours[other]), other))
    return order


def _items(study: "Composite", number: dict[str, int]) -> tuple[list[str], NDArray[np.void], _Indices, Floats]:
    """Their names, their records, what they take out, and each one's probability and frequency."""
    codes = {row.name: k for k, row in enumerate(study.units)} | {row.name: ~k for k, row in enumerate(study.lines)}
    at_bus = defaultdict(list)
    for k, unit in enumerate(study.units):
        at_bus[unit.bus].append(k)
    for k, line in enumerate(study.lines):
        at_bus[line.from_].append(~k)
        at_bus[line.to].append(~k)
    events = [(line.name, line.failures_per_year, line.repair_hours, [~k]) for k, line in enumerate(study.lines)]
    events += [
        (c.name, c.failures_per_year, c.repair_hours, [codes[name] for name in c.members]) for c in study.common_mode
    ]
    events += [
        (f"station {bus.name}", bus.failures_per_year, bus.repair_hours, at_bus[bus.name]) for bus in study.buses
    ]

    names, takes = [unit.name for unit in study.units], list[int]()
    records = [(0, unit.capacity_mw, unit.count, 0.0, number[unit.bus], 0, 0) for unit in study.units]
    outages = [unit.outage() if unit.count else (0.0, 0.0) for unit in study.units]
    for name, per_year, repair, taken in (event for event in events if event[1]):
        odds = per_year / HOURS_PER_YEAR * repair
        names.append(name)
        records.append((0, 0.0, 1, 0.0, 0, len(takes), len(takes) + len(taken)))
        outages.append((odds / (1 + odds), odds / (1 + odds) / repair))
        takes += taken
    items = np.array(records, _core.ITEM)
    items["key"] = np.random.SFC64(0).random_raw(len(items))
    return names, items, np.array(takes, np.int32), np.array(outages).T


def grid_of(study: "Composite", screened: bool = True) -> Grid:
    row_of = {bus.name: k for k, bus in enumerate(study.buses)}
    order = _elimination(len(row_of), [(row_of[line.from_], row_of[line.to]) for line in study.lines])
    rank = {row: k for k, row in enumerate(order)}
    number = {name: rank[row] for name, row in row_of.items()}
    columns = [sorted(rank[other] for other in others) for others in order.values()]
    entry = {pair: k for k, pair in enumerate((bus, other) for bus, others in enumerate(columns) for other in others)}

    sizes = [abs(line.reactance_pu) for line in study.lines if line.reactance_pu]
    usual, lines = float(np.median(sizes or [1.0])), np.zeros(len(study.lines), _core.LINE)
    for k, line in enumerate(study.lines):
        a, b, x = number[line.from_], number[line.to], line.reactance_pu / usual
        lines[k] = (
            a,
            b,
            entry[min(a, b), max(a, b)],
            1 / math.copysign(max(abs(x), _ZERO_REACTANCE), x),
            line.rating_mw or math.inf,
        )
    ends = np.concatenate([lines["tail"], lines["head"]])

    timetable = Timetable.of(study.load, 1.0)
    totals = timetable.steps("mw") if study.load else np.array([study.total_mw])
    loaded = sorted((bus for bus in reversed(study.buses) if bus.load_mw > 0), key=lambda bus: bus.priority)
    shed_order, load, cost = (
        np.array([number[bus.name] for bus in loaded], np.int32),
        np.zeros(len(rank)),
        np.zeros(len(rank)),
    )
    load[list(number.values())] = [bus.load_mw * (totals.max() / study.total_mw) for bus in study.buses]
    cost[shed_order] = 1 + _PRIORITY_WEIGHT * np.arange(len(loaded)) / len(loaded)
    names, items, takes, (shares, per_hour) = _items(study, number)
    grid = Grid(
        lines=lines,
        first=np.cumsum([0, *map(len, columns)], dtype=np.int32),
        below=np.array([other for _, other in entry], np.int32),
        updates=np.array([entry[pair] for others in columns for pair in itertools.combinations(others, 2)], np.int32),
        line_first=np.searchsorted(np.sort(ends), np.arange(len(rank) + 1)).astype(np.int32),
        line_at=(np.argsort(ends, kind="stable") % max(len(lines), 1)).astype(np.int32),
        shed_order=shed_order,
        load=load,
        cost=cost,
        criterion=CRITERIA.index(study.criterion),
        screened=screened,
        items=items,
        takes=takes,
        unit_count=len(study.units),
        item_names=names,
        shares=shares,
        per_hour=per_hour,
        levels=totals / totals.max(),
        step_hours=1.0 if study.load else HOURS_PER_YEAR,
        fall=0.0 if study.low_mw is None else max(1 - study.low_mw / study.total_mw, 0.0) / HOURS_PER_YEAR,
        load_names=[bus.name for bus in loaded],
        load_rows=np.argsort([row_of[bus.name] for bus in loaded]),
        warnings=timetable.warnings,
    )
    items["departure"] = grid.rates[1] - grid.rates[0]
    return grid
