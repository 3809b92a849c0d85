"""Reads the time stamps of a load table: their order, the length of a step, and the clock time of each step."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from relcore.common.arrays import Flags, Floats, Integers, places_in_groups
from relcore.power.demand import LoadStep

DAY = 24.0  # hours
_EPOCH = datetime(1970, 1, 1)
_HOUR = timedelta(hours=1)
_MINUTES_A_DAY = 1440
_SAME_TIME = 0.01  # hours; a spreadsheet's rounding moves a stamp by less
_CLOCK_CHANGE = 1.0  # hours
_USUAL_SHARE = 0.9  # of the rows, which must be equally far apart for that distance to count as the step


@dataclass(frozen=True, eq=False)
class Stamps:
    """The steps of a load table in time order. A row stands for as many steps as its count."""

    row_of_step: Integers
    step_hours: float
    clock: Floats  # the local time at which each step begins, in hours since 1970
    follows_gap: Flags  # whether a step does not begin where the one before it ends

    @classmethod
    def of(cls, rows: Sequence[LoadStep], step_hours: float) -> "Stamps":
        """Read rows that have times. If `step_hours` is 1 but the times are evenly spaced otherwise, they decide."""
        clock, universal = _times(rows)
        counts = np.array([row.count for row in rows])
        order = np.argsort(universal, kind="stable")
        order = order[counts[order] > 0]
        row_of_step = np.repeat(order, counts[order])
        has_dates_only = not (clock % DAY).any() and len(np.unique(clock)) < len(clock)
        if step_hours == 1 and has_dates_only and (found := cls._of_dates(row_of_step, clock[row_of_step])):
            return found

        if step_hours == 1:
            step_hours = _usual_step(np.diff(universal[order]) / counts[order[:-1]])
        into_row = step_hours * places_in_groups(counts[order])
        distances = np.diff(universal[row_of_step] + into_row)
        follows_gap = np.append(False, np.abs(distances - step_hours) > _SAME_TIME)
        starts = clock[row_of_step] + into_row
        stamped_by_ends = step_hours <= 1 and abs(starts[0] % DAY - step_hours) < _SAME_TIME
        if stamped_by_ends:
            starts -= step_hours
        return cls(row_of_step, step_hours, starts, follows_gap)

    @classmethod
    def _of_dates(cls, row_of_step: Integers, midnights: Floats) -> "Stamps | None":
        """Read a table that has dates but no times of day, if the steps of each date fill that day."""
        dates, steps_of_date = np.unique(midnights, return_counts=True)
        usual_steps = int(np.median(steps_of_date))
        step_hours = 1.0 if abs(usual_steps - DAY) <= _CLOCK_CHANGE else DAY / usual_steps
        misfit_hours = np.abs(steps_of_date * step_hours - DAY)
        if step_hours > 1 or _MINUTES_A_DAY % round(DAY / step_hours) or (misfit_hours > _CLOCK_CHANGE).any():
            return None
        places = places_in_groups(steps_of_date)
        into_day = np.minimum(step_hours * places, DAY - step_hours)
        follows_gap = np.zeros(len(midnights), bool)
        follows_gap[places == 0] = np.append(False, np.diff(dates) != DAY)
        return cls(row_of_step, step_hours, midnights + into_day, follows_gap)

    @property
    def dates(self) -> Integers:
        """The date of each step, in days since 1970."""
        dates = np.floor((self.clock + _SAME_TIME) / DAY).astype(np.intp)
        return np.maximum.accumulate(dates)  # a clock that is put back at midnight begins no second day

    @property
    def span_days(self) -> float:
        """The time from the start of the first step to the end of the last, less an hour for a change of clock."""
        return float(self.clock[-1] + self.step_hours - self.clock[0] - _CLOCK_CHANGE) / DAY

    @property
    def years(self) -> Integers:
        """For each step, how many anniversaries of the first step have passed."""
        dates = self.dates.astype("datetime64[D]")
        first_month = dates[0].astype("datetime64[M]")
        last_month = dates[-1].astype("datetime64[M]")
        months = np.arange(first_month, last_month + 1, np.timedelta64(1, "Y"))
        month_starts = DAY * months.astype("datetime64[D]").astype(np.intp)
        anniversaries = month_starts - month_starts[0] + self.clock[0]
        passed = np.searchsorted(anniversaries[1:], self.clock + _SAME_TIME)
        return np.maximum.accumulate(passed)


def _times(rows: Sequence[LoadStep]) -> tuple[Floats, Floats]:
    """The time of each row by the local clock and by universal time, in hours since 1970."""
    moments = [datetime.fromisoformat(str(row.time)) for row in rows]
    clock = np.array([(moment.replace(tzinfo=None) - _EPOCH) / _HOUR for moment in moments])
    offsets = np.array([(moment.utcoffset() or timedelta()) / _HOUR for moment in moments])
    return clock, clock - offsets


def _usual_step(distances: Floats) -> float:
    """The distance in hours between nearly all the steps, if it divides a day into whole minutes; otherwise 1."""
    if not len(distances):
        return 1.0
    minutes = round(60 * float(np.median(distances)))
    agreeing = np.abs(distances - minutes / 60) <= _SAME_TIME
    if minutes > 0 and _MINUTES_A_DAY % minutes == 0 and agreeing.mean() >= _USUAL_SHARE:
        return minutes / 60
    return 1.0
