"""A regular frame from its bays and storeys."""

from itertools import pairwise
from typing import ClassVar

from relcore.columns import Count, Number, column
from relcore.study import Study, Template


class RegularFrame(Template):
    """Fixed feet, uniform loads on the beams and wind at the left. Each storey has its own variables."""

    label: ClassVar[str] = "Regular frame"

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

    def study(self) -> Study:
        from relcore.structural.frame.model import Frame

        lines, floors = "ABCDEFGHIJK"[: self.bays + 1], range(1, self.storeys + 1)
        variables = [{"name": "H", "distribution": "gumbel", "mean": self.wind_load, "cov": 0.3}]
        nodes = [
            {"name": f"{a}{k}", "x": n * self.span, "y": k * self.height, "support": None if k else "fixed"}
            for k in (0, *floors)
            for n, a in enumerate(lines)
        ]
        members = []
        for k in floors:
            variables += [
                {"name": f"Mc{k}", "distribution": "lognormal", "mean": self.column_moment, "cov": 0.1},
                {"name": f"Mb{k}", "distribution": "lognormal", "mean": self.beam_moment, "cov": 0.1},
                {"name": f"w{k}", "distribution": "normal", "mean": self.floor_load, "cov": 0.2},
            ]
            joined = [(f"{a}{k - 1}", f"{a}{k}", f"Mc{k}", "") for a in lines]
            joined += [(f"{a}{k}", f"{b}{k}", f"Mb{k}", f"w{k}") for a, b in pairwise(lines)]
            members += [
                {"name": f"{a}-{b}", "from": a, "to": b, "plastic_moment": moment, "uniform_load": load}
                for a, b, moment, load in joined
            ]
        loads = [{"node": f"A{k}", "fx": "H"} for k in floors]
        return Frame.of(
            title=f"Frame of {self.storeys} storeys and {self.bays} bays",
            variables=variables,
            nodes=nodes,
            members=members,
            loads=loads,
        )
