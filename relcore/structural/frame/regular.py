"""The tables of a regular frame, from its bays and storeys."""

from itertools import pairwise
from string import ascii_uppercase
from typing import Any

from relcore.columns import Count, Number, column
from relcore.study import Template

# The coefficients of variation. They are usual ones, which the user can change in the study that is made.
_MOMENT_COV = 0.1
_FLOOR_LOAD_COV = 0.2
_WIND_COV = 0.3

_Rows = list[dict[str, Any]]


class RegularLayout(Template):
    """Column lines are lettered from the left and floors are numbered from the ground, so B2 is a node."""

    bays: Count = column("Bays", "Side by side.", default=2, ge=1, le=10)
    storeys: Count = column("Storeys", "One above another.", default=3, ge=1, le=20)
    span: Number = column("Bay width", "Between columns.", default=6.0, gt=0, le=1e9)
    height: Number = column("Storey height", "Between floors.", default=3.5, gt=0, le=1e9)
    column_moment: Number = column("Column moment", "The mean plastic moment.", default=220.0, gt=0, le=1e30)
    beam_moment: Number = column("Beam moment", "The mean plastic moment.", default=180.0, gt=0, le=1e30)
    floor_load: Number = column(
        "Floor load", "The mean load on the beams, per unit length.", default=35.0, gt=0, le=1e30
    )
    wind_load: Number = column("Wind load", "The mean force at each floor.", default=30.0, gt=0, le=1e30)

    def tables(self) -> dict[str, _Rows]:
        """The variables, nodes, members and loads."""
        variables = [{"name": "H", "distribution": "gumbel", "mean": self.wind_load, "cov": _WIND_COV}]
        nodes = self._nodes(0)
        members = []
        loads = []
        for floor in range(1, self.storeys + 1):
            variables += self._variables(floor)
            nodes += self._nodes(floor)
            members += self._members(floor)
            loads.append({"node": f"A{floor}", "fx": "H"})
        return {"variables": variables, "nodes": nodes, "members": members, "loads": loads}

    @property
    def _lines(self) -> str:
        return ascii_uppercase[: self.bays + 1]

    def _variables(self, floor: int) -> _Rows:
        return [
            {"name": f"Mc{floor}", "distribution": "lognormal", "mean": self.column_moment, "cov": _MOMENT_COV},
            {"name": f"Mb{floor}", "distribution": "lognormal", "mean": self.beam_moment, "cov": _MOMENT_COV},
            {"name": f"w{floor}", "distribution": "normal", "mean": self.floor_load, "cov": _FLOOR_LOAD_COV},
        ]

    def _nodes(self, floor: int) -> _Rows:
        support = None if floor else "fixed"
        return [
            {"name": f"{line}{floor}", "x": number * self.span, "y": floor * self.height, "support": support}
            for number, line in enumerate(self._lines)
        ]

    def _members(self, floor: int) -> _Rows:
        """The columns below a floor, and its beams."""
        columns = [(f"{line}{floor - 1}", f"{line}{floor}", f"Mc{floor}", "") for line in self._lines]
        beams = [
            (f"{left}{floor}", f"{right}{floor}", f"Mb{floor}", f"w{floor}") for left, right in pairwise(self._lines)
        ]
        return [
            {"name": f"{start}-{end}", "from": start, "to": end, "plastic_moment": moment, "uniform_load": load}
            for start, end, moment, load in columns + beams
        ]
