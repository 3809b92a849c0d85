"""Questions about a design point: the factors that it implies, and the limit surface around it."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from relcore.columns import Column, Name, Number, Text, column
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError, Fault, InputError, not_one_of
from relcore.result import Answer, Estimate
from relcore.sampling.generators import SFC64
from relcore.sampling.options import RunOptions
from relcore.structural.analytic import design_tables
from relcore.structural.margins import Margins
from relcore.structural.mixture import standard_normals
from relcore.structural.modes import Mode, modes_of
from relcore.structural.partial_factors import fractile
from relcore.study import Question

_GRID, _SAMPLES = 160, 1200


def _governing(margins: Margins, name: str) -> Mode:
    if name and name not in margins.names:
        raise InputError(Fault(not_one_of(name, "a limit state", margins.names), column="limit_state"))
    modes = modes_of(margins.only(list(margins.names).index(name)) if name else margins)
    if not (live := [mode for mode in modes if mode.points]):
        raise AnalysisError(f"There is no design point. {modes[0].warnings[0]}")
    return min(live, key=lambda mode: mode.beta)


class ImpliedFactors(Question):
    """The partial factors that would put a design exactly at FORM's design point."""

    label: ClassVar[str] = "Partial factors"

    limit_state: Text = column("Limit state", "Blank takes the likeliest.", default="")
    strength_fractile: Number = column("Strength fractile", "Of a characteristic strength.", default=0.05, gt=0, lt=1)
    load_fractile: Number = column("Load fractile", "Of a characteristic load.", default=0.95, gt=0, lt=1)

    @classmethod
    def choices(cls, study: Any, column: Column, given: Mapping[str, Any]) -> Sequence[str]:
        return [row.name for row in getattr(study, "limit_states", ())] if column.key == "limit_state" else ()

    def answer(self, study: Any, options: RunOptions) -> Answer:
        mode = _governing(margins := study.margins(), self.limit_state)
        point = design_tables([mode])["design_point"]
        load = (point["alpha"] > 0).to_numpy()
        typical = np.array(
            [
                fractile(m, self.load_fractile if up else self.strength_fractile)
                for m, up in zip(margins.joint.marginals, load, strict=True)
            ]
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            factor = np.where(load, point["value"] / typical, typical / point["value"])
        columns: dict[str, Any] = {
            "role": np.where(load, "load", "strength"),
            "characteristic": typical,
            "design": point["value"],
            "factor": factor,
        }
        table = point[["variable", "alpha"]].assign(**columns)[point["alpha"].abs() > 1e-9].reset_index(drop=True)
        return Answer({"beta": Estimate(mode.beta)}, {"partial_factors": table}, margins.warnings)


class Surface(Question):
    """The limit surface in two variables, with the others at the design point, and samples of all the variables."""

    label: ClassVar[str] = "Limit surface"

    across: Name = column("Across", "The variable on the horizontal axis.")
    upward: Name = column("Upward", "The variable on the vertical axis.")

    @classmethod
    def applies(cls, study: Any) -> bool:
        return bool(study.joint.dimension > 1)

    @classmethod
    def choices(cls, study: Any, column: Column, given: Mapping[str, Any]) -> Sequence[str]:
        names = [
            row.name for row in study.variables if not row.marginal.is_constant and row.name != given.get("across")
        ]
        return names[::-1] if column.key == "upward" else names

    def answer(self, study: Any, options: RunOptions) -> Answer:
        margins, random = study.margins(), [r.name for r in study.variables if not r.marginal.is_constant]
        for key, name in (("across", self.across), ("upward", self.upward)):
            if name not in random or self.across == self.upward:
                raise InputError(
                    Fault(f"must be one of two different random variables: {', '.join(random[:30])}.", column=key)
                )
        joint, point = margins.joint, _governing(margins, "").points[0]
        pair, centre = (
            [margins.variables.index(name) for name in (self.across, self.upward)],
            joint.from_normal(point.u[:, None]),
        )
        count, reach = _GRID // (8 if margins.frugal else 1), max(4.0, abs(point.beta) + 1)
        axes = [joint.marginals[k].from_normal(np.array([-reach, reach])) for k in pair]
        x = np.repeat(centre, count**2, axis=1)
        x[pair] = grid = np.array(np.meshgrid(*(np.linspace(low, high, count) for low, high in axes))).reshape(2, -1)
        surface = _crossings(grid.reshape(2, count, count), margins.at(x)[-1].reshape(count, count))

        size = _SAMPLES // (8 if margins.frugal else 1)
        drawn = joint.from_normal(standard_normals(SFC64().stream(options.get("seed") or 0), joint.dimension, size))
        safe = margins.at(drawn)[-1] > 0
        parts = {
            "Limit surface": surface,
            "Design point": centre[pair],
            "Safe sample": drawn[pair][:, safe],
            "Failed sample": drawn[pair][:, ~safe],
        }
        table = pd.concat(
            [pd.DataFrame({"point": name, "across": part[0], "upward": part[1]}) for name, part in parts.items()],
            ignore_index=True,
        )
        return Answer({"beta": Estimate(point.beta)}, {"surface": table}, margins.warnings)


def _crossings(grid: Floats, margin: Floats) -> Floats:
    """Where the margin changes sign between neighbours, along both axes."""
    found = []
    for points, values in ((grid, margin), (grid.transpose(0, 2, 1), margin.T)):
        a, b = values[:-1], values[1:]
        changes = np.isfinite(a) & np.isfinite(b) & ((a > 0) != (b > 0))
        start, end = points[:, :-1][:, changes], points[:, 1:][:, changes]
        found.append(start + (end - start) * (a[changes] / (a[changes] - b[changes])))
    return np.hstack(found)


QUESTIONS: Mapping[str, type[Question]] = {"surface": Surface, "partial_factors": ImpliedFactors}
