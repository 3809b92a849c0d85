"""Lays the planned outages on the days of a calendar."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from relcore.columns import placed
from relcore.common.arrays import Integers
from relcore.errors import InputProblem
from relcore.power.calendar import LONGEST_YEAR, Calendar
from relcore.power.generation.rows import Maintenance


@dataclass
class Schedule:
    """The planned outages day by day, and what is wrong or doubtful about them."""

    units_out: dict[str, Integers] = field(default_factory=dict)  # by unit: how many of it are out on each day
    problems: list[InputProblem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def schedule(rows: Sequence[Maintenance], counts: Mapping[str, int], calendar: Calendar) -> Schedule:
    """Lay each row on every year of the calendar. `counts` says how many there are of each unit."""
    found = Schedule()
    day_numbers = calendar.day_of_year
    days_of_year = calendar.days_of_year
    if calendar.years > 1 and any(max(row.first_day, row.days) > LONGEST_YEAR for row in rows):
        day_numbers = day_numbers[0] + np.arange(calendar.days)
        days_of_year = day_numbers[-1:] + 1
        found.warnings.append(
            f"The maintenance table has days beyond {LONGEST_YEAR}, so its days are counted on through all the years "
            "of the load, and no row is repeated each year."
        )

    for place, row in placed("maintenance", rows):
        start = row.first_day - 1
        end = start + row.days
        is_out = (start <= day_numbers) & (day_numbers < end)
        is_out |= day_numbers + days_of_year < end  # past the end of the year, it goes on at the start
        if not is_out.any():
            found.warnings.append(
                f"Row {place.number} of the maintenance table lies outside the days of the load, so it has no effect. "
                "Where the load has times, first_day counts from 1 January."
            )
        units_out = found.units_out.setdefault(row.unit, np.zeros(calendar.days, np.intp))
        units_out[is_out] += row.count
        if units_out.max() > counts[row.unit]:
            day = day_numbers[units_out.argmax()] + 1
            message = f"on day {day} more of {row.unit} are in maintenance than there are."
            found.problems.append(place.fault("count", message))
    return found
