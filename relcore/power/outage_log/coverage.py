"""The time that an outage log covers, judged from the days on which it has rows."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.common.arrays import Flags, Floats

DAYS_PER_YEAR = 365.25

FEWEST_DAYS_TO_JUDGE = 10  # with fewer, the usual gap between rows is not known, and no gap is taken as unusual
_STRAY_SHARE = 0.1  # at most this share of the days, at each end, can be strays
_MOST_STRAY_DAYS = 20

# A gap is unusual if it is longer than so many usual gaps and than so many days. Lower values would take quiet spells
# for missing records, and so overstate the rates. Higher ones would count missing records as time without faults.
_STRAY_GAP = (10, 14)
_MISSING_GAP = (25, 90)

_GAPS_TO_WHOLE_YEARS = 3  # a log that falls short of whole years by so few mean gaps is taken to cover them


@dataclass(frozen=True)
class Period:
    """A stretch of time in which the log was kept, from its first day with a row to its last."""

    first: pd.Timestamp
    last: pd.Timestamp
    days_with_rows: int

    @property
    def years(self) -> float:
        """Its length. The first and last rows lie inside it, so one mean gap between rows is added."""
        if self.days_with_rows == 1:
            return 1.0
        days = (self.last - self.first).days
        mean_gap = days / (self.days_with_rows - 1)
        whole_years = math.ceil(days / DAYS_PER_YEAR)
        if whole_years * DAYS_PER_YEAR - days <= _GAPS_TO_WHOLE_YEARS * mean_gap:
            return float(whole_years)
        return (days + mean_gap) / DAYS_PER_YEAR


@dataclass(frozen=True)
class Coverage:
    """The periods that a log covers.

    A few rows far before or after the rest are strays, and belong to no period. A very long gap among the rest is
    taken as missing records, and parts two periods.
    """

    periods: tuple[Period, ...]

    @classmethod
    def of(cls, days: "pd.Series[pd.Timestamp]") -> "Coverage":
        """Find the periods from the day of each row."""
        distinct = pd.DatetimeIndex(days.unique()).sort_values()
        if len(distinct) < FEWEST_DAYS_TO_JUDGE:
            return cls((Period(distinct[0], distinct[-1], len(distinct)),))
        gaps = np.diff(distinct.to_numpy()) / np.timedelta64(1, "D")
        few = min(math.ceil(_STRAY_SHARE * len(distinct)), _MOST_STRAY_DAYS)
        usual_gap = float(np.sort(gaps)[:-few].mean())

        wide = _is_unusual(gaps, usual_gap, _STRAY_GAP)
        first = _count_strays(wide[:few])
        stop = len(distinct) - _count_strays(wide[::-1][:few])
        missing = _is_unusual(gaps[first : stop - 1], usual_gap, _MISSING_GAP)
        runs = np.split(np.arange(first, stop), np.flatnonzero(missing) + 1)
        periods = [Period(distinct[run[0]], distinct[run[-1]], len(run)) for run in runs]
        return cls(tuple(period for period in periods if period.days_with_rows > 1 or len(periods) == 1))

    @property
    def years(self) -> float:
        """The time covered, in years."""
        return sum(period.years for period in self.periods)

    @property
    def days_with_rows(self) -> int:
        """The number of days in the periods on which the log has a row."""
        return sum(period.days_with_rows for period in self.periods)

    def holds(self, days: "pd.Series[pd.Timestamp]") -> Flags:
        """Return, for each day, whether it lies in one of the periods."""
        inside = np.zeros(len(days), bool)
        for period in self.periods:
            inside |= days.between(period.first, period.last).to_numpy()
        return inside

    def __str__(self) -> str:
        return " and ".join(f"{period.first:%Y-%m-%d} to {period.last:%Y-%m-%d}" for period in self.periods)


def _is_unusual(gaps: Floats, usual_gap: float, limits: tuple[int, int]) -> Flags:
    multiple, days = limits
    return gaps > max(multiple * usual_gap, days)


def _count_strays(wide_gaps: Flags) -> int:
    """The days that lie outside the innermost wide gap. The gaps are listed from the log's end inwards."""
    return int(np.flatnonzero(wide_gaps).max(initial=-1)) + 1
