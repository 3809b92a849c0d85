"""A composite study as the flat arrays that core_ext/power/grid.h, contingencies.h and composite.h describe."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats, Integers
from relcore.errors import AnalysisError, quoted
from relcore.power.calendar import Calendar
from relcore.power.composite.elimination import FactorPattern
from relcore.power.composite.inputs import CompositeInputs
from relcore.power.composite.items import Items

CRITERIA = ("dc_flow", "transport", "balance", "connectivity")  # in the kernel's order
_PRIORITY_WEIGHT = 1e-5  # the last bus to be shed costs this much more than the first, so the total comes first
_ZERO_REACTANCE = 1e-6  # stands in for 0, as a share of the median reactance
_LINES_NAMED = 5  # in a warning

# A curtailment or an overload so small is rounding: an amount in MW, plus a share of the peak load.
_TOLERANCE_MW = 1e-10
_TOLERANCE_SHARE = 1e-13


@dataclass(frozen=True, eq=False)
class Grid:
    """The network, what can be out, and the load. Buses are numbered in the order of their elimination."""

    criterion: int
    screened: bool
    pattern: FactorPattern
    lines: NDArray[np.void]
    line_first: NDArray[np.int32]  # with `line_at`, the lines at each bus
    line_at: NDArray[np.int32]
    items: Items
    load: Floats  # of each bus at the peak
    cost: Floats  # of shedding 1 MW at each bus
    shed_order: NDArray[np.int32]  # the buses with load, the first to be shed first
    load_names: list[str]  # in that order
    load_rows: Integers  # puts those in the order of the study
    calendar: Calendar
    levels: Floats  # the load at the start of each step, as a share of the peak
    fall: float  # of that share per hour, along a duration curve
    warnings: list[str]

    @property
    def peak_mw(self) -> float:
        """The total load at the peak."""
        return float(np.maximum(self.load, 0).sum())

    @property
    def mean_mw(self) -> float:
        """The mean of the total load."""
        return self.peak_mw * (float(self.levels.mean()) - self.fall * self.calendar.step_hours / 2)

    @property
    def tolerance(self) -> float:
        """A curtailment or an overload of no more than this, in MW, is rounding."""
        return _TOLERANCE_MW + _TOLERANCE_SHARE * self.peak_mw

    @property
    def hours(self) -> float:
        """The length of a year."""
        return self.calendar.hours_a_year

    @property
    def lowest(self) -> float:
        """The lowest load, as a share of the peak."""
        return max(float(self.levels.min()) - self.fall * self.calendar.step_hours, 0.0)


def grid_of(study: CompositeInputs, screened: bool = True) -> Grid:
    """Turn a study's tables into arrays. Without `screened`, every state is solved as a linear program."""
    row_of = {bus.name: row for row, bus in enumerate(study.buses)}
    pattern = FactorPattern.of(len(row_of), [(row_of[line.from_], row_of[line.to]) for line in study.lines])
    bus_number = dict(zip(row_of, pattern.bus_numbers, strict=True))
    lines = _lines(study, bus_number, pattern)
    line_ends = np.concatenate([lines["tail"], lines["head"]])
    ends_by_bus = np.argsort(line_ends, kind="stable")
    line_first = np.searchsorted(line_ends[ends_by_bus], np.arange(len(row_of) + 1))

    calendar, totals = _total_load(study)
    load = np.zeros(len(row_of))
    load[pattern.bus_numbers] = [bus.load_mw * (totals.max() / study.total_mw) for bus in study.buses]
    lowest_share = 1.0 if study.low_mw is None else min(study.low_mw / study.total_mw, 1.0)

    loaded = [bus for bus in reversed(study.buses) if bus.load_mw > 0]
    loaded.sort(key=lambda bus: bus.priority)
    shed_order = np.array([bus_number[bus.name] for bus in loaded], np.int32)
    cost = np.zeros(len(row_of))
    cost[shed_order] = 1 + _PRIORITY_WEIGHT * np.arange(len(loaded)) / len(loaded)
    return Grid(
        criterion=CRITERIA.index(study.criterion),
        screened=screened,
        pattern=pattern,
        lines=lines,
        line_first=line_first.astype(np.int32),
        line_at=(ends_by_bus % max(len(lines), 1)).astype(np.int32),
        items=Items.of(study, bus_number),
        load=load,
        cost=cost,
        shed_order=shed_order,
        load_names=[bus.name for bus in loaded],
        load_rows=np.argsort([row_of[bus.name] for bus in loaded]),
        calendar=calendar,
        levels=totals / totals.max(),
        fall=(1 - lowest_share) / HOURS_PER_YEAR,
        warnings=[*calendar.warnings, *_rating_warnings(study)],
    )


def _lines(study: CompositeInputs, bus_number: Mapping[str, int], pattern: FactorPattern) -> NDArray[np.void]:
    """A record for each line. Flows depend only on the ratios of the reactances, so the median one is taken as 1."""
    sizes = [abs(line.reactance_pu) for line in study.lines if line.reactance_pu]
    median = float(np.median(sizes or [1.0]))
    records = []
    for line in study.lines:
        tail = bus_number[line.from_]
        head = bus_number[line.to]
        entry = pattern.entries[min(tail, head), max(tail, head)]
        size = max(abs(line.reactance_pu / median), _ZERO_REACTANCE)
        susceptance = 1 / math.copysign(size, line.reactance_pu)
        records.append((tail, head, entry, susceptance, line.rating_mw or math.inf))
    return np.array(records, _core.LINE)


def _total_load(study: CompositeInputs) -> tuple[Calendar, Floats]:
    """The calendar, and the system's load in each of its steps. A net load below zero leaves nothing to serve."""
    if not study.load:
        return Calendar.plain_year(steps=1), np.array([study.total_mw])
    calendar = Calendar.of(study.load, step_hours=1.0)
    totals = np.maximum(calendar.values(study.load, "mw"), 0)
    if not totals.any():
        raise AnalysisError("The load is never above zero in the whole years of its table. Complete the last year.")
    return calendar, totals


def _rating_warnings(study: CompositeInputs) -> list[str]:
    """A rating of 0 can be read in two ways, so the one taken is stated."""
    names = [quoted(line.name) for line in study.lines if line.rating_mw == 0]
    if not names or not study.uses_ratings:
        return []
    listed = ", ".join(names[:_LINES_NAMED]) + (", ..." if len(names) > _LINES_NAMED else "")
    return [
        f"A rating of 0 MW is taken as no limit, as MATPOWER takes it: {listed}. Clear the rating if that is meant, "
        "or remove the line if it carries nothing."
    ]
