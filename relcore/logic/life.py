"""How likely a component is to work: the columns that say so, and the arithmetic on many lives at once.

Throughout this package, "chances" are a pair of probabilities: of working, and of having failed. Each is computed by
itself, never as 1 minus the other, so that a small one keeps its digits.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from scipy import special

from relcore.columns import HOURS_PER_YEAR, Number, Place, Row, column
from relcore.common.arrays import Flags, Floats
from relcore.errors import InputProblem
from relcore.logic import formula
from relcore.sampling.histories import Elements

WORKS, FAILS = 0, 1  # the places in a pair of chances

_RATES = ("failures_per_year", "failures_per_hour", "mttf_hours", "weibull_shape")
_LEAST, _MOST = 1e-30, 1e30  # bounds on times and rates, within which their products do not overflow


def mission_column() -> Any:
    """Declare the setting `mission_hours`, which networks and fault trees share."""
    return column(
        "Mission time",
        "Reliability is the probability of no system failure up to this time. What is not repaired is judged then.",
        unit="h",
        default=None,
        ge=0,
        le=_MOST,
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
        "The mean time to repair. Without it, a failure lasts to the end of the mission.",
        unit="h",
        default=None,
        ge=_LEAST,
        le=_MOST,
    )

    @property
    def life(self) -> dict[str, Any]:
        """The cells of the life that are filled."""
        cells = {key: getattr(self, key) for key in (*self.ways, "weibull_scale_hours", "repair_hours")}
        return {key: value for key, value in cells.items() if value is not None}

    @property
    def has_rate(self) -> bool:
        """Whether it fails at a constant rate or by a Weibull law."""
        return any(getattr(self, key) is not None for key in _RATES)

    @property
    def time_formula(self) -> str | None:
        """Its failure probability as a formula of time, if it is given that way."""
        return None

    @property
    def fixed(self) -> tuple[float, float] | None:
        """Its chances of working and of failing, if they do not depend on time."""
        if self.reliability is not None:
            return self.reliability, 1 - self.reliability
        if self.has_rate or self.time_formula:
            return None
        fails = self.unreliability or 0.0
        return 1 - fails, fails

    @property
    def scale_hours(self) -> float:
        """The Weibull scale, which for a constant rate is the mean life. It is infinite without a rate."""
        rate = self.failures_per_hour or (self.failures_per_year or 0.0) / HOURS_PER_YEAR
        return self.weibull_scale_hours or self.mttf_hours or (1 / rate if rate else math.inf)

    def life_faults(self, place: Place) -> Iterator[InputProblem]:
        """Report cells of the life that contradict each other, or that lack their partner."""
        given = [key for key in self.ways if getattr(self, key) is not None]
        if len(given) > 1:
            yield place.fault(given[1], f"{given[0]} is given too. Keep one of the two.")
        elif (self.weibull_shape is None) != (self.weibull_scale_hours is None):
            missing = "weibull_scale_hours" if self.weibull_shape else "weibull_shape"
            yield place.fault(missing, "is missing. A Weibull life needs both its shape and its scale.")
        elif self.repair_hours and not self.has_rate:
            yield place.fault("repair_hours", "needs a failure rate, such as failures_per_year, to go with it.")


def mission_faults(rows: Sequence[Any], mission_hours: float | None) -> Iterator[InputProblem]:
    """Report a missing mission time, if some row is judged at it."""
    judged_then = [row for row in rows if not row.fixed and not row.repair_hours]
    if mission_hours is None and judged_then:
        row = judged_then[0]
        reason = "a formula of time" if row.time_formula else "a failure rate and no repair_hours"
        message = f"is missing. {row.name} has {reason}, so it is judged at the mission time."
        yield InputProblem(message, column="mission_hours")


@dataclass(frozen=True, eq=False)
class Lives:
    """The lives of a system's elements, as arrays with a row per element. All times are in hours.

    A life with a rate is a Weibull life, whose shape is 1 if the rate is constant. Repair times are exponential, and a
    repair makes the element as good as new.
    """

    fixed: Floats  # the chances of those without a rate; NaN for the others
    scale: Floats  # infinite for one that never changes
    shape: Floats
    mean_life: Floats
    repair: Floats  # the mean repair time; infinite without repair
    share: Floats  # of the life's failure probability; below 1 for a common-cause event that splits the probability
    formulas: Mapping[int, str]  # by element; `fixed` holds their values at the mission time
    mission: float | None

    @classmethod
    def of(
        cls,
        rows: Sequence[Life],
        mission: float | None,
        shares: Sequence[float] | None = None,
        rate_shares: Sequence[float] | None = None,
    ) -> "Lives":
        """Gather the rows. A common-cause event takes a share of its row's probability, or of its row's rate."""
        whole = [1.0] * len(rows)
        fixed = np.array([row.fixed or (math.nan, math.nan) for row in rows], float).reshape(-1, 2)
        formulas = {element: row.time_formula for element, row in enumerate(rows) if row.time_formula}
        for element, text in formulas.items():
            fixed[element] = _chances_by_formula(text, np.array([mission or 0.0]))[0]

        scale = np.array([row.scale_hours for row in rows], float)
        shape = np.array([row.weibull_shape or 1 for row in rows], float)
        repair = np.array([row.repair_hours or math.inf for row in rows], float)
        rate_share = np.array(rate_shares or whole, float)
        with np.errstate(divide="ignore", over="ignore"):
            mean_life = scale * special.gamma(1 + 1 / shape) / rate_share  # the share of the long-run frequency
            scale = scale / rate_share ** (1 / shape)  # the share of the cumulative hazard (t / scale) ** shape
        return cls(fixed, scale, shape, mean_life, repair, np.array(shares or whole, float), formulas, mission)

    @property
    def has_rate(self) -> Flags:
        """Which elements were given a rate or a Weibull life."""
        return np.asarray(np.isnan(self.fixed[:, WORKS]))

    @property
    def repairable(self) -> Flags:
        """Which elements have a repair time."""
        return np.isfinite(self.repair)

    @property
    def ageing(self) -> Flags:
        """Which elements fail in time and then stay failed."""
        return self.has_rate & ~self.repairable

    @property
    def changing(self) -> Flags:
        """Which elements can fail as time passes."""
        return np.asarray(np.isfinite(self.scale) & (self.share > 0))

    @property
    def renewing(self) -> Flags:
        """Which elements are repaired and have no constant rate, so that their state has no closed form."""
        return np.asarray(self.changing & self.repairable & (self.shape != 1))

    @property
    def has_constant_rate(self) -> Flags:
        """Which elements fail at a rate that does not depend on time, counting those that never change."""
        return np.asarray((self.shape == 1) & (self.share == 1) | ~self.changing)

    def without_repair(self) -> "Lives":
        """The same lives, with every failure lasting."""
        return replace(self, repair=np.full(len(self.repair), math.inf))

    def only(self, elements: Sequence[int]) -> "Lives":
        """The same lives for these elements, while all the others never fail."""
        kept = np.zeros(len(self.scale), bool)
        kept[list(elements)] = True
        return replace(
            self,
            fixed=np.where(kept[:, None], self.fixed, [1.0, 0.0]),
            scale=np.where(kept, self.scale, math.inf),
            repair=np.where(kept, self.repair, math.inf),
        )

    def subset(self, elements: Sequence[int]) -> "Lives":
        """The lives of these elements, which have no formulas, numbered anew."""
        rows = list(elements)
        columns = (self.fixed, self.scale, self.shape, self.mean_life, self.repair, self.share)
        fixed, scale, shape, mean_life, repair, share = (values[rows] for values in columns)
        return Lives(fixed, scale, shape, mean_life, repair, share, {}, self.mission)

    def chances(self) -> Floats:
        """Each element's chances: in the long run if it is repaired, and otherwise at the mission time."""
        return np.asarray(self._chances(np.array([self.mission or 0.0]), long_run=True)[0])

    def chances_at(self, hours: Floats) -> Floats:
        """The chances by time since all were new, and by element. They do not hold for the `renewing` elements."""
        return self._chances(hours, long_run=False)

    def _chances(self, hours: Floats, long_run: bool) -> Floats:
        """The two-state Markov model for the repairable elements, and the Weibull law for the others."""
        t = hours[:, None]
        with np.errstate(all="ignore"):
            hazard = np.where(np.isinf(self.scale), 0, (t / self.scale) ** self.shape)  # cumulative
            odds = self.repair / self.mean_life  # of being down in the long run: lambda / mu
            decay = np.full(hazard.shape, math.inf) if long_run else t / self.scale + t / self.repair
            availability = (1 + odds * np.exp(-decay)) / (1 + odds)
            unavailability = -np.expm1(-decay) * odds / (1 + odds)
        works = np.where(self.repairable, availability, np.exp(-hazard))
        fails = np.where(self.repairable, unavailability, -np.expm1(-hazard))
        works = np.where(self.has_rate, works, self.fixed[:, WORKS])
        fails = np.where(self.has_rate, fails, self.fixed[:, FAILS])
        for element, text in self.formulas.items():
            works[:, element], fails[:, element] = _chances_by_formula(text, hours).T
        return np.stack([works + (1 - self.share) * fails, self.share * fails], axis=-1)

    def failures_per_hour(self) -> Floats:
        """Each element's failure frequency in the long run, which equals how often it is repaired."""
        return np.asarray(self.chances()[:, FAILS] / self.repair)

    def elements(self) -> Elements:
        """The lives for simulating years. An element without repair keeps all year the state that it is drawn in."""
        works, fails = self.chances().T
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            mean_up_hours = np.where(self.repairable, self.repair * works / fails, math.inf)
        up_scale = mean_up_hours / special.gamma(1 + 1 / self.shape)
        power = np.where(self.repairable, 1 / self.shape, 1)
        return Elements.two_state(fails, up_scale, self.repair, HOURS_PER_YEAR, power)


def _chances_by_formula(text: str, hours: Floats) -> Floats:
    """The chances at each time; NaN where the formula gives no probability."""
    values = formula.evaluate(text, hours)
    fails = np.where((values >= 0) & (values <= 1), values, math.nan)
    return np.column_stack([1 - fails, fails])
