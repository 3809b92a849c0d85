"""The planner's questions about a generating system, answered on its exact tables."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

import numpy as np
import pandas as pd

from relcore.columns import ANY_CASE, Count, Number, column
from relcore.errors import AnalysisError
from relcore.power.generation.analytic import Evaluation
from relcore.power.generation.system import System
from relcore.power.generation.table import UnitStates
from relcore.power.units import MOST_MW
from relcore.result import Answer, Estimate
from relcore.sampling.options import RunOptions
from relcore.study import Question

if TYPE_CHECKING:
    from relcore.power.generation.model import Generation

_Index = Annotated[Literal["lole_days", "lole_hours", "eens_mwh"], ANY_CASE]


def _evaluation(study: "Generation") -> tuple[Evaluation, float]:
    system = replace(System.of(study), timed=False)
    if not (peak := float(system.load.max())):
        raise AnalysisError("The load is zero throughout, so it has no peak to scale.")
    return Evaluation.of(system), peak


def _risks(evaluation: Evaluation, peak: float, peaks: list[float]) -> pd.DataFrame:
    margins = [100 * (evaluation.system.installed_mw / mw - 1) for mw in peaks]
    return pd.DataFrame(
        [
            {"peak_mw": mw, "reserve_margin": m, **evaluation.indices(mw / peak)}
            for mw, m in zip(peaks, margins, strict=True)
        ]
    )


def _largest(holds: Callable[[float], bool], most: float) -> float:
    """The risk rises in steps, so this is a bisection for the last value that holds, to nine digits."""
    low, high = 0.0, most
    for _ in range(42):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return float(f"{low:.9g}") if holds(float(f"{low:.9g}")) else low


class PeakRisk(Question):
    """The risk as the whole load is scaled to other peaks."""

    label: ClassVar[str] = "Risk against peak"

    first: Number = column("From", "The lowest peak, as a share of the present one.", default=0.8, ge=1e-3, le=1e3)
    last: Number = column("To", "The highest peak, as a share of the present one.", default=1.2, ge=1e-3, le=1e3)
    steps: Count = column("Points", "How many peaks.", default=21, ge=2, le=1000)

    def answer(self, study: "Generation", options: RunOptions) -> Answer:
        evaluation, peak = _evaluation(study)
        peaks = [float(f"{share * peak:.12g}") for share in np.linspace(self.first, self.last, self.steps)]
        return Answer({}, {"peak_risk": _risks(evaluation, peak, peaks)}, evaluation.warnings(study))


class Growth(Question):
    """The risk year by year as the load grows and no unit is added."""

    label: ClassVar[str] = "Load growth"

    growth: Number = column("Growth", "Per year, such as 0.03 or 3%.", default=0.03, ge=-0.5, le=1)
    years: Count = column("Years", "How many to look ahead.", default=10, ge=1, le=100)

    def answer(self, study: "Generation", options: RunOptions) -> Answer:
        evaluation, peak = _evaluation(study)
        table = _risks(evaluation, peak, [peak * (1 + self.growth) ** year for year in range(self.years + 1)])
        table.insert(0, "year", np.arange(len(table)))
        return Answer({}, {"growth": table}, evaluation.warnings(study))


class AllowedPeak(Question):
    """The highest peak load, with the whole load scaled alike, at which the risk stays within a target."""

    label: ClassVar[str] = "Peak for a target"

    index: _Index = column("Index", "The measure of risk.", default="lole_days")
    target: Number = column("Target", "The most allowed, such as 0.1 days a year.", default=0.1, gt=0)

    def answer(self, study: "Generation", options: RunOptions) -> Answer:
        evaluation, peak = _evaluation(study)

        def holds(mw: float) -> bool:
            return evaluation.indices(mw / peak)[self.index] <= self.target

        most = 10 * (evaluation.system.installed_mw + float(evaluation.system.renewables.max()))
        if holds(most) or (allowed := _largest(holds, most)) < 1e-9 * most:
            raise AnalysisError(f"{'Every' if holds(most) else 'No'} peak load meets this target. Choose another.")
        row = _risks(evaluation, peak, [allowed]).iloc[0]
        return Answer({str(name): Estimate(value) for name, value in row.items()}, {}, evaluation.warnings(study))


class Elcc(Question):
    """The effective load-carrying capability of an added unit: the load that can be added to every hour with the
    risk no higher than it is now."""

    label: ClassVar[str] = "Value of a new unit"

    capacity_mw: Number = column("Capacity", "Of the new unit.", unit="MW", gt=0, le=MOST_MW)
    forced_outage_rate: Number = column("Forced outage rate", "Of the new unit.", default=0.05, ge=0, le=1)
    index: _Index = column("Index", "The measure of risk to hold.", default="lole_hours")

    @classmethod
    def start(cls, study: "Generation") -> dict[str, Any]:
        return {"capacity_mw": f"{max(unit.capacity_mw for unit in study.units):g}"}

    def answer(self, study: "Generation", options: RunOptions) -> Answer:
        evaluation, _ = _evaluation(study)
        system, risk = evaluation.system, evaluation.indices()[self.index]
        fleet = Counter(system.fleet) + Counter([UnitStates.two_state(self.capacity_mw, self.forced_outage_rate)])
        larger = Evaluation.of(replace(system, fleet=fleet))

        def carried(case: Evaluation) -> float:
            return _largest(
                lambda mw: case.indices(shift=mw)[self.index] <= risk * (1 + 1e-12),
                2 * (system.installed_mw + self.capacity_mw),
            )

        if not 0 < risk < evaluation.indices(shift=2 * system.installed_mw)[self.index]:
            raise AnalysisError("The present risk is zero or total, so there is no level to hold. Change the load.")
        elcc = round(carried(larger) - carried(evaluation), 6)  # a stepped risk leaves some room even without the unit
        indices = {"elcc_mw": elcc, "capacity_credit": 100 * elcc / self.capacity_mw, self.index: risk}
        return Answer({name: Estimate(value) for name, value in indices.items()}, {}, larger.warnings(study))


QUESTIONS: Mapping[str, type[Question]] = {
    "peak_risk": PeakRisk,
    "allowed_peak": AllowedPeak,
    "growth": Growth,
    "elcc": Elcc,
}
