"""How likely a component is to work: the columns that say so, and the arithmetic on many lives at once."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relcore.columns import HOURS_PER_YEAR, Number, Place, Row, column
from relcore.common.arrays import Floats
from relcore.errors import Fault
from relcore.sampling.histories import Elements

_RATES = ("failures_per_year", "failures_per_hour", "mttf_hours", "weibull_shape")
_LEAST, _MOST = 1e-30, 1e30


def mission_column() -> Any:
    return column(
        "Mission time", "When the components that are not repaired are judged.", unit="h", default=None, ge=0, le=_MOST
    )


class Life(Row):
    """The columns that say how a component, node or event fails."""

    ways: ClassVar[tuple[str, ...]] = ("reliability", "unreliability", *_RATES)  # a life is given in one of these

    reliability: Number | None = column(
        "Reliability", "A fixed probability that it works. Or give a rate.", default=None, ge=0, le=1
    )
    unreliability: Number | None = column(
        "Unreliability",
        "A fixed probability that it fails: the better way to give a small one.",
        advanced=True,
        default=None,
        ge=0,
        le=1,
    )
    failures_per_year: Number | None = column(
        "Failures", "A constant failure rate, per year of working.", unit="/yr", default=None, ge=0, le=_MOST
    )
    failures_per_hour: Number | None = column(
        "Failures per hour", "A constant failure rate.", unit="/h", advanced=True, default=None, ge=0, le=_MOST
    )
    mttf_hours: Number | None = column(
        "MTTF",
        "The mean time to failure, at a constant rate.",
        unit="h",
        advanced=True,
        default=None,
        ge=_LEAST,
        le=_MOST,
    )
    weibull_shape: Number | None = column(
        "Weibull shape", "Above 1 for wear, below 1 for early failures.", advanced=True, default=None, ge=0.05, le=200
    )
    weibull_scale_hours: Number | None = column(
        "Weibull scale", "The age by which 63% have failed.", unit="h", advanced=True, default=None, ge=_LEAST, le=_MOST
    )
    repair_hours: Number | None = column(
        "Repair",
        "The mean time to repair. Without it, it is judged at the mission time.",
        unit="h",
        default=None,
        ge=_LEAST,
        le=_MOST,
    )

    @property
    def life(self) -> dict[str, float]:
        """The cells that are filled."""
        keys = (*self.ways, "weibull_scale_hours", "repair_hours")
        return {key: value for key in keys if (value := getattr(self, key)) is not None}

    @property
    def fixed(self) -> tuple[float, float] | None:
        """Its chances of working and of failing, if they do not depend on time."""
        if self.reliability is not None:
            return self.reliability, 1 - self.reliability
        if any(key in self.life for key in _RATES):
            return None
        return 1 - (self.unreliability or 0.0), self.unreliability or 0.0

    @property
    def scale_hours(self) -> float:
        rate = self.failures_per_hour or (self.failures_per_year or 0.0) / HOURS_PER_YEAR
        return self.weibull_scale_hours or self.mttf_hours or (1 / rate if rate else math.inf)

    def life_faults(self, place: Place) -> Iterator[Fault]:
        given = [key for key in self.ways if key in self.life]
        if len(given) > 1:
            yield place.fault(given[1], f"{given[0]} is given too. Keep one of the two.")
        elif (self.weibull_shape is None) != (self.weibull_scale_hours is None):
            key = "weibull_scale_hours" if self.weibull_shape else "weibull_shape"
            yield place.fault(key, "is missing. A Weibull life needs both its shape and its scale.")
        elif self.repair_hours and self.fixed:
            yield place.fault("repair_hours", "needs a failure rate, such as failures_per_year, to go with it.")


def mission_faults(rows: Sequence[Any], mission_hours: float | None) -> Iterator[Fault]:
    if mission_hours is None and (row := next((r for r in rows if not r.fixed and not r.repair_hours), None)):
        message = f"is missing. {row.name} has a failure rate and no repair_hours, so it is judged at the mission time."
        yield Fault(message, column="mission_hours")


@dataclass(frozen=True, eq=False)
class Lives:
    """A row per element. Chances are always a pair, of working and of failing, each with its full precision."""

    fixed: Floats  # NaN where they depend on time
    scale: Floats
    shape: Floats
    repair: Floats  # infinite without repair
    share: Floats  # of the life's failure probability, for a common-cause event
    mission: float | None

    @classmethod
    def of(cls, rows: Sequence[Life], mission: float | None, shares: Sequence[float] | None = None) -> "Lives":
        cells = [
            (*(r.fixed or (math.nan,) * 2), r.scale_hours, r.weibull_shape or 1, r.repair_hours or math.inf)
            for r in rows
        ]
        table = np.array(cells, float).reshape(-1, 5)
        scale, shape, repair = table[:, 2:].T
        return cls(table[:, :2], scale, shape, repair, np.array(shares or [1] * len(rows), float), mission)

    @property
    def repairable(self) -> NDArray[np.bool_]:
        return np.isfinite(self.repair)

    @property
    def ageing(self) -> NDArray[np.bool_]:
        """Those that fail in time and stay failed."""
        return np.isnan(self.fixed[:, 0]) & ~self.repairable

    @property
    def mean_life(self) -> Floats:
        return np.asarray(self.scale * special.gamma(1 + 1 / self.shape))

    def chances(self) -> Floats:
        """In the long run for the repairable, and at the mission time for the others."""
        return self._chances(np.array([self.mission or 0.0]), settled=True).squeeze(0)

    def chances_at(self, hours: Floats) -> Floats:
        """For each time since all were new. It holds for a repairable element only if its rate is constant."""
        return self._chances(hours, settled=False)

    def _chances(self, hours: Floats, settled: bool) -> Floats:
        t = hours[:, None]
        with np.errstate(all="ignore"):
            exposure, odds = (
                np.where(np.isinf(self.scale), 0, (t / self.scale) ** self.shape),
                self.repair / self.mean_life,
            )
            decay = np.full(exposure.shape, math.inf) if settled else t / self.scale + t / self.repair
            works = np.where(self.repairable, (1 + odds * np.exp(-decay)) / (1 + odds), np.exp(-exposure))
            fails = np.where(self.repairable, -np.expm1(-decay) * odds / (1 + odds), -np.expm1(-exposure))
        works, fails = np.where(np.isnan(self.fixed.T)[:, None], [works, fails], self.fixed.T[:, None])
        return np.stack([works + (1 - self.share) * fails, self.share * fails], axis=-1)

    def failures_per_hour(self) -> Floats:
        """In the long run, which is as often as each is repaired."""
        return np.asarray(self.chances()[:, 1] / self.repair)

    def elements(self) -> Elements:
        """Those without repair keep for a year the state that they are drawn in."""
        works, fails = self.chances().T
        with np.errstate(divide="ignore", invalid="ignore"):
            up = np.where(self.repairable, self.repair * works / fails, math.inf) / special.gamma(1 + 1 / self.shape)
        return Elements.two_state(fails, up, self.repair, HOURS_PER_YEAR, np.where(self.repairable, 1 / self.shape, 1))
