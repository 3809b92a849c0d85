"""The least curtailment of one state as a linear program in HiGHS, for the states that the core's screen leaves."""

from functools import cached_property

import numpy as np

from relcore import _core
from relcore.common.arrays import Flags, Floats
from relcore.common.highs import LinearProgram
from relcore.errors import AnalysisError
from relcore.power.composite.grid import CRITERIA, Grid

_COST_SCALE = 1e4  # lifts the differences between priorities clear of the solver's tolerance
_FEASIBILITY_MW = 1e-9


class Curtailment:
    """Minimises the cost of the load that is shed.

    The variables are the generation and the shed load at each bus, the flow on each line, and the angle at each bus.
    The shed load is measured from the full load, so it runs from -load to 0. The equations are then

        generation + shed - flows leaving the bus = 0       at each bus
        reactance * flow - difference of the angles = 0     on each line in service, under dc_flow

    A state changes only bounds, so each solve starts from the last one's basis.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._follows_angles = np.ones(len(grid.lines), bool)

    @cached_property
    def _program(self) -> LinearProgram:
        """It is built on first use, since most studies never need it."""
        from scipy import sparse

        grid = self._grid
        buses = len(grid.load)
        lines = len(grid.lines)
        ones = np.ones(lines)
        tails = sparse.csr_array((ones, (grid.lines["tail"], np.arange(lines))), (buses, lines))
        heads = sparse.csr_array((ones, (grid.lines["head"], np.arange(lines))), (buses, lines))
        leaving = tails - heads
        at_each_bus = sparse.eye_array(buses)
        reactances = sparse.diags_array(1 / grid.lines["susceptance"], shape=(lines, lines))
        balances = [at_each_bus, at_each_bus, -leaving, None]
        flow_laws = [None, None, reactances, -leaving.T]
        matrix = sparse.block_array([balances, flow_laws], format="csr")
        program = LinearProgram(matrix, primal_feasibility_tolerance=_FEASIBILITY_MW)
        shed_columns = np.arange(buses, 2 * buses, dtype=np.int32)
        program.highs.changeColsCost(buses, shed_columns, _COST_SCALE * grid.cost)
        return program

    def __call__(self, capacity: Floats, in_service: Flags, level: float) -> Floats:
        """The MW shed at each bus, given the capacity at each bus and the load as a share of the peak."""
        grid = self._grid
        highs = self._program.highs
        buses = len(capacity)
        criterion = CRITERIA[grid.criterion]
        demand = np.maximum(level * grid.load, 0)
        infeed = np.maximum(-level * grid.load, 0)
        ratings = np.where(in_service, np.inf if criterion == "balance" else grid.lines["rating"], 0.0)
        lower = np.concatenate([np.zeros(buses), -demand, -ratings])
        upper = np.concatenate([capacity + infeed, np.zeros(buses), ratings])
        highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)

        follows_angles = in_service & (criterion == "dc_flow")
        for line in np.flatnonzero(follows_angles != self._follows_angles).tolist():
            slack = 0.0 if follows_angles[line] else np.inf
            highs.changeRowBounds(buses + line, -slack, slack)
        self._follows_angles = follows_angles

        if not self._program.solve():
            raise AnalysisError(
                "The linear program of one state failed. Look for reactances of extreme size, or use the "
                "transport criterion."
            )
        shed: Floats = np.array(highs.getSolution().col_value[buses : 2 * buses]) + demand
        return shed.clip(0)


def contingencies(grid: Grid) -> _core.Contingencies:
    """The core's judge of states, with the linear program behind it."""
    return _core.Contingencies(grid, Curtailment(grid))
