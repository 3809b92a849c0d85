"""Percentiles and a histogram of yearly totals, from the fine logarithmic bins that a kernel tallies."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.common.arrays import Floats
from relcore.sampling.intervals import TAIL, Z95, proportion

PERCENTILES = np.array([5, 10, 25, 50, 75, 90, 95, 99])
_BARS = 40
_SHOWN = 0.999  # the share of the years that the bars span; the last bar takes those beyond
_CONSTANT_VARIANCE = 1e-9  # a smaller variance within a bin, relative to its squared mean, is rounding


def yearly_tables(bins: Mapping[str, Floats], years: int) -> dict[str, pd.DataFrame]:
    """The tables `yearly_percentiles` and `yearly_distribution`.

    For each index, `bins` holds the count, sum and sum of squares in each bin. The years in no bin were zero.
    """
    counts = {index: _CumulativeCount.of(cells, years) for index, cells in bins.items()}
    percentiles = [count.percentiles(index) for index, count in counts.items()]
    histograms = [count.histogram(index) for index, count in counts.items()]
    return {
        "yearly_percentiles": pd.concat(percentiles, ignore_index=True),
        "yearly_distribution": pd.concat(histograms, ignore_index=True),
    }


@dataclass(frozen=True)
class _CumulativeCount:
    """The number of years at or below each value, as a line through some corners."""

    values: Floats
    years_below: Floats
    years: int

    @classmethod
    def of(cls, cells: Floats, years: int) -> "_CumulativeCount":
        """Spread each bin's years evenly, with the bin's own mean and variance.

        A value that many years share exactly therefore stays exact.
        """
        count, total, squares = cells[cells[:, 0] > 0].T
        mean = total / count
        variance = squares / count - mean**2
        half_width = np.sqrt(3 * np.where(variance > _CONSTANT_VARIANCE * mean**2, variance, 0))
        years_at_zero = years - count.sum()
        up_to_end = years_at_zero + np.cumsum(count)
        values = np.column_stack([mean - half_width, mean + half_width]).ravel()
        years_below = np.column_stack([up_to_end - count, up_to_end]).ravel()
        if years_at_zero:
            values = np.append([0, 0], values)
            years_below = np.append([0, years_at_zero], years_below)
        return cls(np.maximum.accumulate(np.maximum(values, 0)), years_below, years)

    def _quantile(self, share: Floats | float) -> Floats:
        return np.asarray(np.interp(share * self.years, self.years_below, self.values))

    def percentiles(self, index: str) -> pd.DataFrame:
        """Each percentile, with an error from the binomial spread of the number of years below it."""
        share = PERCENTILES / 100
        reach = Z95 * np.sqrt(share * (1 - share) / self.years) + TAIL / self.years
        std_error = (self._quantile(share + reach) - self._quantile(share - reach)) / (2 * Z95)
        columns = {"percentile": PERCENTILES, "value": self._quantile(share), "value_std_error": std_error}
        return pd.DataFrame({"index": index, **columns})

    def histogram(self, index: str) -> pd.DataFrame:
        """The share of the years in each of some equal ranges."""
        largest = self.values[-1]
        top = float(self._quantile(_SHOWN)) or largest
        edges = np.linspace(0, top, _BARS + 1 if top else 2)
        inner_edges = edges[1:-1]
        below_edges = np.interp(inner_edges, self.values, self.years_below).round()
        in_each_bar = np.diff(below_edges, prepend=0, append=self.years)
        shares = proportion(in_each_bar, self.years).columns("probability", interval=False)
        return pd.DataFrame({"index": index, "from": edges[:-1], "to": np.append(inner_edges, largest), **shares})
