"""The least curtailment of one state as a linear programme in HiGHS, for the states that the core's screen leaves."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.common.highs import Programme
from relcore.errors import AnalysisError
from relcore.power.composite.grid import CRITERIA, Grid

_COST_SCALE = 1e4  # lifts the differences between priorities clear of the solver's tolerance


class Curtailment:
    """The columns are generation, shed load, flows and angles. A state changes only bounds, so each solve starts
    from the last one's basis."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._angles_bind = np.ones(len(grid.lines), bool)

    @cached_property
    def _programme(self) -> Programme:
        from scipy import sparse

        grid, buses, lines = self._grid, len(self._grid.load), np.arange(len(self._grid.lines))
        leaving = sparse.csr_array((np.ones(len(lines)), (grid.lines["tail"], lines)), (buses, len(lines)))
        leaving = leaving - sparse.csr_array((np.ones(len(lines)), (grid.lines["head"], lines)), (buses, len(lines)))
        each, reactances = (
            sparse.eye_array(buses),
            sparse.diags_array(1 / grid.lines["susceptance"], shape=(len(lines),) * 2),
        )
        matrix = sparse.block_array([[each, each, -leaving, None], [None, None, reactances, -leaving.T]], format="csr")
        programme = Programme(matrix, primal_feasibility_tolerance=1e-9)
        programme.highs.changeColsCost(buses, np.arange(buses, 2 * buses, dtype=np.int32), _COST_SCALE * grid.cost)
        return programme

    def __call__(self, capacity: Floats, in_service: NDArray[np.bool_], level: float) -> Floats:
        """The load shed at each bus. The shedding columns run from -load to 0, which keeps the balances at zero."""
        grid, highs, buses = self._grid, self._programme.highs, len(capacity)
        criterion, load = CRITERIA[grid.criterion], level * grid.load
        limits = np.where(in_service, np.inf if criterion == "balance" else grid.lines["rating"], 0.0)
        lower = np.concatenate([np.zeros(buses), -np.maximum(load, 0), -limits])
        upper = np.concatenate([capacity - np.minimum(load, 0), np.zeros(buses), limits])
        highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        binding = in_service & (criterion == "dc_flow")
        for line in np.flatnonzero(binding != self._angles_bind).tolist():
            highs.changeRowBounds(buses + line, *((0.0, 0.0) if binding[line] else (-np.inf, np.inf)))
        self._angles_bind = binding
        if not self._programme.solve():
            raise AnalysisError(
                "The linear programme of one state failed. Look for reactances of extreme size, or use the "
                "transport criterion."
            )
        shed: Floats = np.array(highs.getSolution().col_value[buses : 2 * buses]) - lower[buses : 2 * buses]
        return shed.clip(0)


def contingencies(grid: Grid) -> _core.Contingencies:
    return _core.Contingencies(grid, Curtailment(grid))
