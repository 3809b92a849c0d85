"""The periods of the year in which the same units are in service, and the capacity outage table of each."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from relcore.common.arrays import Integers
from relcore.power.generation.system import System
from relcore.power.generation.table import CapacityOutageTable, grid_for
from relcore.power.generation.unit_states import UnitStates

# Tables are kept for the next load only while all of them together have no more levels than this, which is about
# 200 MB. Beyond it they are built again for each pass, and only a few are in memory at a time.
_MOST_LEVELS_KEPT = 3_000_000


@dataclass(frozen=True)
class Changeover:
    """A midnight at which some units go into maintenance or come back from it."""

    step: int  # the first one after midnight
    previous_step: int
    leaving: Counter[UnitStates]
    returning: Counter[UnitStates]


@dataclass
class Period:
    """All the time in which one set of units is in maintenance."""

    units_out: Integers  # for each type of unit that has some maintenance
    days: list[int] = field(default_factory=list)
    changeovers: list[Changeover] = field(default_factory=list)  # at which the other units serve on both sides


class PeriodTables:
    """Gives each period with the table of the units that are then in service. The first has every unit."""

    def __init__(self, system: System, with_changeovers: bool) -> None:
        self._types = list(system.maintained)
        self._periods = self._find_periods(system, with_changeovers)
        self._most_out = np.max([period.units_out for period in self._periods], axis=0)
        never_maintained = Counter(system.fleet) - self._units(self._most_out)
        self.grid = grid_for(system.fleet)
        self._shared = CapacityOutageTable.of(never_maintained, self.grid)
        self.full = self._shared.on_same_grid(self._units(self._most_out))
        self.are_kept = len(self._periods) == 1 or len(self._periods) * len(self.full.levels) <= _MOST_LEVELS_KEPT
        self._kept = list(self._built()) if self.are_kept else []

    def __iter__(self) -> Iterator[tuple[Period, CapacityOutageTable]]:
        return iter(self._kept) if self.are_kept else self._built()

    def _units(self, counts: Integers) -> Counter[UnitStates]:
        return +Counter(dict(zip(self._types, counts.tolist(), strict=True)))

    def _find_periods(self, system: System, with_changeovers: bool) -> list[Period]:
        """Group the days by the units in maintenance, in the order in which the groups first occur."""
        calendar = system.calendar
        out_by_type = np.array([system.maintained[unit] for unit in self._types], np.intp)
        out_by_day = out_by_type.reshape(len(self._types), calendar.days).T
        periods: dict[bytes, Period] = {}

        def period_of(units_out: Integers) -> Period:
            return periods.setdefault(units_out.tobytes(), Period(units_out))

        period_of(np.zeros(len(self._types), np.intp))
        if not self._types:
            period_of(out_by_day[0]).days.extend(range(calendar.days))
            return list(periods.values())
        previous_steps = calendar.previous_step
        for day, out_today in enumerate(out_by_day):
            step = int(calendar.day_starts[day])
            out_yesterday = out_by_day[calendar.day_of_step[previous_steps[step]]]
            if with_changeovers and (out_today != out_yesterday).any():
                out_on_either = np.maximum(out_today, out_yesterday)
                leaving = self._units(out_on_either - out_yesterday)
                returning = self._units(out_on_either - out_today)
                changeover = Changeover(step, int(previous_steps[step]), leaving, returning)
                period_of(out_on_either).changeovers.append(changeover)
            period_of(out_today).days.append(day)
        return list(periods.values())

    def _built(self) -> Iterator[tuple[Period, CapacityOutageTable]]:
        without_maintenance, *others = self._periods
        yield without_maintenance, self.full
        if others:
            yield from self._by_halves(self._shared, self._most_out, others)

    def _by_halves(
        self, table: CapacityOutageTable, missing: Integers, periods: list[Period]
    ) -> Iterator[tuple[Period, CapacityOutageTable]]:
        """Add to `table` those of its `missing` units that serve in all the periods, and go on with each half of them.

        Neighbouring periods have most units in common, so each unit is added a few times and not once for each table.
        """
        still_missing = np.max([period.units_out for period in periods], axis=0)
        table = table.on_same_grid(self._units(missing - still_missing))
        if len(periods) == 1:
            yield periods[0], table
            return
        middle = len(periods) // 2
        yield from self._by_halves(table, still_missing, periods[:middle])
        yield from self._by_halves(table, still_missing, periods[middle:])
