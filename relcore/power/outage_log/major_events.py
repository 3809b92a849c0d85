"""Major event days, by the 2.5 beta method of IEEE 1366."""

import math

import numpy as np
import pandas as pd

_DEVIATIONS = 2.5
_HISTORY_YEARS = 5
_ROUNDING = 1e-12  # days that are all alike must not pass their own threshold

# Less than this is no history: the threshold would hang on a few days, or on one season.
_FEWEST_HISTORY_DAYS = 10
_SHORTEST_HISTORY = pd.Timedelta(days=150)


def with_major_event_days(days: pd.DataFrame, covered: pd.DataFrame) -> pd.DataFrame:
    """Add the columns `threshold` and `major` to a table of daily SAIDI.

    Parameters
    ----------
    days
        The columns day, year and saidi, for each day with a sustained interruption.
    covered
        Those of its rows that are no strays. Only they set thresholds.
    """
    thresholds = {year: _threshold(_history(covered, year)) for year in days["year"].unique()}
    threshold = days["year"].map(thresholds).astype(float)
    return days.assign(threshold=threshold, major=days["saidi"] > threshold * (1 + _ROUNDING))


def _history(days: pd.DataFrame, year: int) -> pd.DataFrame:
    """The days that set a year's threshold: the five years before it, or else the year itself, or else the year
    with its two neighbours."""
    for first, last in ((year - _HISTORY_YEARS, year - 1), (year, year)):
        sample = days[days["year"].between(first, last)]
        if len(sample) >= _FEWEST_HISTORY_DAYS and sample["day"].max() - sample["day"].min() >= _SHORTEST_HISTORY:
            return sample
    return days[days["year"].between(year - 1, year + 1)]


def _threshold(history: pd.DataFrame) -> float:
    """T = exp(alpha + 2.5 beta), where alpha and beta are the mean and standard deviation of ln(daily SAIDI)."""
    if len(history) < 2:
        return math.inf
    logarithms = np.log(history["saidi"].to_numpy())
    return math.exp(logarithms.mean() + _DEVIATIONS * logarithms.std(ddof=1))
