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
from relcore.sampling.intervals import Estimates, event_total, ratio
from relcore.sampling.spread import yearly_tables

_MOST_OUTAGES_A_YEAR = 1e6
_OCTAVES_BELOW_TYPICAL = 14
FEWEST_YEARS_FOR_VARIANCE = 30


@dataclass(frozen=True, eq=False)
class Elements:
    """As core_ext/histories.h describes them."""

    elements: NDArray[np.void]
    hours: float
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
        """`up_hours` is the scale of a Weibull life, whose shape is 1 / `power`."""
        elements = np.zeros(len(unavailability), _core.ELEMENT)
        with np.errstate(divide="ignore"):
            elements["starts_down"] = -np.log1p(-unavailability)
        elements["up_hours"], elements["down_hours"], elements["power"] = up_hours, down_hours, power
        return cls(elements, hours, float(unavailability @ (1 + hours / down_hours)))

    def state_draws(self, samples: int) -> int:
        mean = samples * self.outages * (2 if len(self.levels) else 1) + (samples // 1024 + 1) * len(self.elements)
        return math.ceil(1.05 * mean + 20 * math.sqrt(mean) + 1024)

    def draws(self, years: int) -> int:
        plain = (self.elements["power"] == 1).all() and not len(self.levels)
        mean = years * (len(self.elements) * (1 if plain else 5) + 2 * self.outages)
        return math.ceil(1.05 * mean + 20 * math.sqrt(mean) + 1024)


@dataclass(frozen=True, eq=False)
class Yearly:
    """The totals that a kernel tallies as core_ext/yearly.h describes. `typical` is the rough size of one event in
    each; it only widens the intervals while few events have been seen."""

    names: Sequence[str]
    typical: Floats

    @property
    def per_floor(self) -> Floats:
        return 2.0**_OCTAVES_BELOW_TYPICAL / np.maximum(self.typical, 1e-100)

    def mean(self, tally: Tally, years: int, name: str) -> Estimates:
        k = self.names.index(name)
        return yearly_mean(tally["sums"][k], tally["products"][k, k], self.typical[k], years)

    def ratio(self, tally: Tally, years: int, top: str, bottom: str) -> Estimates:
        i, j = self.names.index(top), self.names.index(bottom)
        covariance = centred(tally["products"][max(i, j), min(i, j)], tally["sums"][i], tally["sums"][j], years)
        return ratio(self.mean(tally, years, top), self.mean(tally, years, bottom), covariance / years**2)

    def eventful_years(self, tally: Tally) -> float:
        return float(tally["bins"][0, :, 0].sum())

    def tables(self, tally: Tally, years: int, names: Sequence[str] = ()) -> dict[str, pd.DataFrame]:
        return yearly_tables({name: tally["bins"][self.names.index(name)] for name in names or self.names}, years)


def centred(products: Floats, first: Floats, second: Floats, years: int) -> Floats:
    """The covariance of two totals over the years, from their sums and the sum of their products."""
    return (products - first * second / years) * years / max(years - 1, 1)


def yearly_mean(sums: Floats, squares: Floats, typical: ArrayLike, years: int) -> Estimates:
    """From the sums over independent years. The event that may be still to come is the size that the spread of
    those seen suggests, starting from `typical`."""
    variance = np.maximum(centred(squares, sums, sums, years), 0) if years >= FEWEST_YEARS_FOR_VARIANCE else squares
    guess = np.asarray(typical, float)
    return event_total(sums, variance, (variance + guess**2) / np.maximum(sums + guess, 1e-300), years)
