"""Limit analysis by the static theorem: the largest factor on the loads that the plastic moments can carry."""

import math

import numpy as np

from relcore.common.arrays import Floats
from relcore.common.highs import LinearProgram
from relcore.errors import AnalysisError
from relcore.structural.frame.statics import Statics

_LARGEST_FACTOR = 1e6  # it bounds the program where the loads bend nothing
_AT_LARGEST_FACTOR = 0.999 * _LARGEST_FACTOR


class LimitLP:
    """The linear program: maximise the load factor, with equilibrium and with no moment above its plastic moment.

    Its columns are the moments at the sections, the axial forces, the factored loads, and last the factor. Its rows
    are the equilibrium, and then one for each load: factored load = factor * load. So new loads change one coefficient
    each, and HiGHS goes on from its last basis. The duals of the equilibrium rows are the mechanism's displacements.

    Moments are in units of a typical plastic moment, so that the solver's tolerances suit any study's units.
    """

    def __init__(self, statics: Statics) -> None:
        """Set the program up. `solve` fills in the values."""
        from scipy import sparse

        self.statics = statics
        self._unit_moment = float(np.median(statics.at_mean[statics.capacity_of])) if statics.sections else 1.0
        largest_effects = abs(statics.loading).max(0).toarray().ravel()
        self._loads = np.flatnonzero(largest_effects)  # the formulas that load the frame
        self._load_effects = largest_effects[self._loads]
        count = len(self._loads)
        scaled_loading = statics.loading[:, self._loads] @ sparse.diags_array(
            1 / self._load_effects, shape=(count, count)
        )
        equilibrium = [statics.forces, scaled_loading, None]
        factoring = [None, -sparse.eye_array(count), sparse.csr_array(np.ones((count, 1)))]
        matrix = sparse.block_array([equilibrium, factoring])

        self._program = LinearProgram(matrix, simplex_scale_strategy=0)
        self._moment_columns = np.arange(len(statics.sections), dtype=np.int32)
        self._factor_column = matrix.shape[1] - 1
        self._program.highs.changeColBounds(self._factor_column, 0, _LARGEST_FACTOR)
        self._program.highs.changeColCost(self._factor_column, -1)

    def solve(self, values: Floats) -> tuple[float, Floats | None]:
        """The collapse factor and the mechanism's motion, for a value of each of the statics' formulas.

        They are infinity and None if the loads bend nothing.
        """
        highs = self._program.highs
        equilibrium_rows = self.statics.forces.shape[0]
        capacities = np.maximum(values[self.statics.capacity_of], 0) / self._unit_moment
        highs.changeColsBounds(len(capacities), self._moment_columns, -capacities, capacities)
        loads = values[self._loads] * self._load_effects / self._unit_moment
        for row, load in enumerate(loads.tolist(), equilibrium_rows):
            highs.changeCoeff(row, self._factor_column, load)
        if not self._program.solve():
            raise AnalysisError(
                "The limit analysis failed. Look for lengths, loads or plastic moments of extreme size."
            )
        factor = -highs.getObjectiveValue()
        if factor >= _AT_LARGEST_FACTOR:
            return math.inf, None
        motion = np.array(highs.getSolution().row_dual[:equilibrium_rows])
        external_work = motion @ (self.statics.loading @ values)
        return factor, motion * math.copysign(1, external_work)


LimitAnalysis = LimitLP  # its released name
