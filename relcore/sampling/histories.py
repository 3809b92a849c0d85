"""What the sequential methods share: elements that fail and are repaired, and estimates from yearly totals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.sampling.driver import Tally
from relcore.sampling.intervals import Z95, Estimates, event_total, ratio
from relcore.sampling.spread import yearly_tables

FEWEST_YEARS_FOR_VARIANCE = 30  # a variance from fewer may be small by chance, so the mean square stands in for it

_MOST_OUTAGES_A_YEAR = 1e6  # more would not fit in memory on every thread
_OCTAVES_BELOW_TYPICAL = 14  # where a histogram starts; the rest of its 32 octaves lie above the typical event
_SMALLEST_TYPICAL = 1e-100
_TINY = 1e-300
_OUTAGES_SURELY_MET = 3  # a run that expects fewer of some outage meets none in more than 5% of cases

# The random numbers that are set aside for a chunk on a congruential generator. Too few would make chunks overlap,
# and too many would waste its period.
_MARGIN_FACTOR = 1.05
_MARGIN_DEVIATIONS = 20
_MARGIN_FOR_BATCHES = 1024
_STATES_PER_BLOCK = 1024  # each block of states takes one more draw for each element
_DRAWS_FOR_OTHER_START = 5  # to start a year with a Weibull life or with several levels, where others take one


def draws_with_margin(mean: float) -> int:
    """A number of draws that a chunk which takes `mean` of them on average will not exceed."""
    return math.ceil(_MARGIN_FACTOR * mean + _MARGIN_DEVIATIONS * math.sqrt(mean) + _MARGIN_FOR_BATCHES)


@dataclass(frozen=True, eq=False)
class Elements:
    """Independent elements that fail and are repaired, as the flat arrays that core_ext/histories.h describes."""

    elements: NDArray[np.void]
    hours: float  # in a year
    outages: float  # the mean number in a year
    levels: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, _core.LEVEL))
    odds: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if self.outages > _MOST_OUTAGES_A_YEAR:
            raise AnalysisError(
                f"With {self.outages:.3g} outages a year, even one year is too much to simulate. Check the units, or "
                "use the monte_carlo method."
            )

    @classmethod
    def two_state(
        cls, unavailability: Floats, up_hours: Floats, down_hours: Floats, hours: float, power: ArrayLike = 1.0
    ) -> "Elements":
        """Elements that are either up or down. `up_hours` is the scale of a Weibull life of shape 1 / `power`."""
        elements = np.zeros(len(unavailability), _core.ELEMENT)
        with np.errstate(divide="ignore"):
            elements["starts_down"] = -np.log1p(-unavailability)
        elements["up_hours"] = up_hours
        elements["down_hours"] = down_hours
        elements["power"] = power
        outages = unavailability @ (1 + hours / down_hours)  # those under way at the start, and those that begin
        return cls(elements, hours, float(outages))

    def state_draws(self, samples: int) -> int:
        """The most random numbers that so many independent states take."""
        draws_per_outage = 2 if len(self.levels) else 1
        blocks = samples // _STATES_PER_BLOCK + 1
        return draws_with_margin(samples * self.outages * draws_per_outage + blocks * len(self.elements))

    def draws(self, years: int) -> int:
        """The most random numbers that so many years take."""
        all_exponential = (self.elements["power"] == 1).all() and not len(self.levels)
        to_start = len(self.elements) * (1 if all_exponential else _DRAWS_FOR_OTHER_START)
        return draws_with_margin(years * (to_start + 2 * self.outages))

    def rare_outage_warnings(self, years: int, error_hours: float) -> list[str]:
        """A warning if outages that the run may not have met could add more hours a year than its interval allows.

        `error_hours` is the standard error of the hours a year with a loss of load.
        """
        shares, stays = self._outage_states()
        expected = years * shares * (1 + self.hours / stays)
        hours_at_stake = self.hours * shares[expected < _OUTAGES_SURELY_MET].sum()
        if hours_at_stake <= Z95 * error_hours:
            return []
        return [
            f"Some outages are so rare that {years:,} years may hold none of them, yet they last {hours_at_stake:.3g} "
            "hours a year on average. If they cause a loss of load, the stated errors are too small. Run more years, "
            "or check with the analytic method."
        ]

    def _outage_states(self) -> tuple[Floats, Floats]:
        """The long-run share of the time, and the mean stay in hours, of each state of an element other than up."""
        has_levels = self.elements["level_count"] > 0
        two_state = self.elements[~has_levels]
        shares = [-np.expm1(-two_state["starts_down"])]
        stays = [two_state["down_hours"]]
        for element in self.elements[has_levels]:
            levels = self.levels[element["first_level"] :][: element["level_count"]]
            shares.append(np.diff(levels["long_run"]))
            stays.append(levels["hours"][1:])
        return np.concatenate(shares), np.concatenate(stays)


@dataclass(frozen=True, eq=False)
class Yearly:
    """The totals that a kernel tallies for each year, as core_ext/yearly.h describes.

    `typical` is the rough size of one event in each total. It only widens the intervals while few events have been
    seen.
    """

    names: Sequence[str]
    typical: Floats

    @property
    def per_floor(self) -> Floats:
        """For each total, 1 over the value at which its histogram starts."""
        return 2.0**_OCTAVES_BELOW_TYPICAL / np.maximum(self.typical, _SMALLEST_TYPICAL)

    def total(self, tally: Tally, name: str) -> float:
        """The sum of one total over all the years."""
        return float(tally["sums"][self.names.index(name)])

    def mean(self, tally: Tally, years: int, name: str) -> Estimates:
        """The mean of one total per year."""
        k = self.names.index(name)
        return yearly_mean(tally["sums"][k], tally["products"][k, k], self.typical[k], years)

    def covariance_of_means(self, tally: Tally, years: int, first: str, second: str) -> Floats:
        """The covariance of the means of two totals."""
        i = self.names.index(first)
        j = self.names.index(second)
        products = tally["products"][max(i, j), min(i, j)]  # only the lower triangle is filled
        return centred(products, tally["sums"][i], tally["sums"][j], years) / years**2

    def ratio(self, tally: Tally, years: int, top: str, bottom: str) -> Estimates:
        """The ratio of the means of two totals."""
        covariance = self.covariance_of_means(tally, years, top, bottom)
        return ratio(self.mean(tally, years, top), self.mean(tally, years, bottom), covariance)

    def eventful_years(self, tally: Tally) -> float:
        """The number of years in which the first total was above zero."""
        return float(tally["bins"][0, :, 0].sum())

    def tables(self, tally: Tally, years: int, names: Sequence[str] = ()) -> dict[str, pd.DataFrame]:
        """The percentiles and histograms of the named totals, or of all."""
        return yearly_tables({name: tally["bins"][self.names.index(name)] for name in names or self.names}, years)


def centred(products: Floats, first: Floats, second: Floats, years: int) -> Floats:
    """The covariance of two totals over the years, from their sums and the sum of their products."""
    return (products - first * second / years) * years / max(years - 1, 1)


def yearly_mean(sums: Floats, squares: Floats, typical: ArrayLike, years: int) -> Estimates:
    """The mean per year, from the sums and the sums of squares over independent years.

    The interval allows for one more event still to come. Its size is what the spread of those seen suggests, starting
    from `typical`.
    """
    variance = np.maximum(centred(squares, sums, sums, years), 0) if years >= FEWEST_YEARS_FOR_VARIANCE else squares
    guess = np.asarray(typical, float)
    next_event = (variance + guess**2) / np.maximum(sums + guess, _TINY)
    return event_total(sums, variance, next_event, years)
