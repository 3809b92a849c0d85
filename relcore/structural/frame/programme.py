"""Limit analysis by the static theorem: the largest factor on the loads that the plastic moments can carry."""

import math

import numpy as np

from relcore.common.arrays import Floats
from relcore.common.highs import Programme
from relcore.errors import AnalysisError
from relcore.structural.frame.statics import Statics

_LARGEST_FACTOR = 1e6


class LimitAnalysis:
    """Each formula's factored value is a column of its own, so new values change one coefficient each, and HiGHS goes
    on from the last basis. The duals of the equilibrium rows are the mechanism."""

    def __init__(self, statics: Statics) -> None:
        from scipy import sparse

        self.statics = statics
        self._moment = float(np.median(statics.at_mean[statics.capacity_of])) if statics.sections else 1.0
        self._sizes = abs(statics.loading).max(0).toarray().ravel()
        self._loads = np.flatnonzero(self._sizes)
        count = len(self._loads)
        loading = statics.loading[:, self._loads] @ sparse.diags_array(
            1 / self._sizes[self._loads], shape=(count, count)
        )
        blocks = [
            [statics.forces, loading, None],
            [None, -sparse.eye_array(count), sparse.csr_array(np.ones((count, 1)))],
        ]
        self._programme = Programme(matrix := sparse.block_array(blocks), simplex_scale_strategy=0)
        self._highs, columns = self._programme.highs, matrix.shape[1]
        self._highs.changeColBounds(columns - 1, 0, _LARGEST_FACTOR)
        self._highs.changeColCost(columns - 1, -1)
        self._sections, self._factor_column = np.arange(len(statics.sections), dtype=np.int32), columns - 1

    def solve(self, values: Floats) -> tuple[float, Floats | None]:
        """The collapse factor, and the motion; infinity and None if the loads bend nothing."""
        highs, statics, first = self._highs, self.statics, self.statics.forces.shape[0]
        limits = np.maximum(values[statics.capacity_of], 0) / self._moment
        highs.changeColsBounds(len(limits), self._sections, -limits, limits)
        for row, load in enumerate(((values * self._sizes)[self._loads] / self._moment).tolist(), first):
            highs.changeCoeff(row, self._factor_column, load)
        if not self._programme.solve():
            raise AnalysisError(
                "The limit analysis failed. Look for lengths, loads or plastic moments of extreme size."
            )
        if (factor := -highs.getObjectiveValue()) >= _LARGEST_FACTOR * 0.999:
            return math.inf, None
        motion = np.array(highs.getSolution().row_dual[:first])
        return factor, motion * math.copysign(1, motion @ (statics.loading @ values))
