"""Percentiles and a histogram of yearly totals, from the fine logarithmic bins that a kernel tallies."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relcore.common.arrays import Floats
from relcore.sampling.intervals import TAIL, Z95, proportion

PERCENTILES = np.array([5, 10, 25, 50, 75, 90, 95, 99])
_BARS = 40
_SHOWN = 0.999  # the last bar takes the years beyond


def yearly_tables(bins: Mapping[str, Floats], years: int) -> dict[str, pd.DataFrame]:
    """`bins` holds, per index, the count, sum and sum of squares in each bin. The years in no bin were zero."""
    percentiles, histograms = [], []
    for index, cells in bins.items():
        values, counts = _cumulative(cells, years)
        level = PERCENTILES / 100
        reach = Z95 * np.sqrt(level * (1 - level) / years) + TAIL / years
        low, value, high = (np.interp((level + side * reach) * years, counts, values) for side in (-1, 0, 1))
        columns = {"percentile": PERCENTILES, "value": value, "value_std_error": (high - low) / (2 * Z95)}
        percentiles.append(pd.DataFrame({"index": index, **columns}))

        top = np.interp(_SHOWN * years, counts, values) or values[-1]
        edges = np.linspace(0, top, _BARS + 1 if top else 2)
        below = np.concatenate([[0], np.interp(edges[1:-1], values, counts).round(), [years]])
        shares = proportion(np.diff(below), years).columns("probability", interval=False)
        ends = np.append(edges[1:-1], values[-1])
        histograms.append(pd.DataFrame({"index": index, "from": edges[:-1], "to": ends, **shares}))
    return {
        "yearly_percentiles": pd.concat(percentiles, ignore_index=True),
        "yearly_distribution": pd.concat(histograms, ignore_index=True),
    }


def _cumulative(cells: Floats, years: int) -> tuple[Floats, Floats]:
    """The corners of the cumulative count. Each bin's years are spread evenly with the bin's own mean and variance,
    so a value that many years share exactly stays exact."""
    count, total, squares = cells[cells[:, 0] > 0].T
    mean = total / count
    variance = squares / count - mean**2
    half = np.sqrt(3 * np.where(variance > 1e-9 * mean**2, variance, 0))
    upto = years - count.sum() + np.cumsum(count)
    values = np.concatenate([[0, 0], np.column_stack([mean - half, mean + half]).ravel()])
    counts = np.concatenate([[0, years - count.sum()], np.column_stack([upto - count, upto]).ravel()])
    skip = 2 if count.sum() == years else 0
    return np.maximum.accumulate(np.maximum(values, 0))[skip:], counts[skip:]
