"""Generating units, as the generation and composite studies both have them."""

import math
from collections.abc import Iterator, Sequence

from relcore.columns import HOURS_PER_YEAR, Count, Name, Number, Place, Row, column, placed, repeated_names
from relcore.errors import Fault

MOST_MW = 1e7
_MOST_UNITS = 100_000
_AGREEMENT = 0.05


class Unit(Row):
    name: Name = column("Name", "The unit, or a set of identical ones.", defines="units")
    capacity_mw: Number = column("Capacity", "Of one unit.", unit="MW", ge=0, le=MOST_MW)
    count: Count = column("Count", "How many such units there are.", default=1, ge=0, le=_MOST_UNITS)
    forced_outage_rate: Number | None = column(
        "Forced outage rate",
        "The share of the time that it is out. Frequencies need a rate or a repair time too.",
        default=None,
        ge=0,
        le=1,
    )
    failures_per_year: Number | None = column(
        "Failures", "Per year of running.", unit="/yr", default=None, ge=0, le=1e9
    )
    mttf_hours: Number | None = column(
        "MTTF", "The mean time to failure.", unit="h", advanced=True, default=None, ge=1e-6, le=1e30
    )
    repair_hours: Number | None = column("Repair", "The mean time to repair.", unit="h", default=None, ge=1e-9, le=1e12)

    @property
    def failures_per_hour(self) -> float | None:
        if self.mttf_hours:
            return 1 / self.mttf_hours
        return None if self.failures_per_year is None else self.failures_per_year / HOURS_PER_YEAR

    def outage(self, derated: float = 0.0) -> tuple[float, float]:
        """The probability of a full outage, and how often per hour one begins (NaN if the data do not say), when the
        unit is derated for that share of the time."""
        rate, share = self.failures_per_hour, self.forced_outage_rate
        if share is None:
            odds = (rate or 0.0) * (self.repair_hours or 0.0)
            share = (1 - derated) * odds / (1 + odds)
        if rate is not None:
            return share, max(1 - derated - share, 0.0) * rate
        return share, 0.0 if share in (0, 1) else share / (self.repair_hours or math.nan)

    def outage_faults(self, place: Place, derated: float = 0.0) -> Iterator[Fault]:
        rate, share = self.failures_per_hour, self.forced_outage_rate
        if self.mttf_hours and self.failures_per_year is not None:
            yield place.fault("mttf_hours", "failures_per_year is given too. Keep one of the two.")
        elif share is None and (rate is None or (rate and not self.repair_hours)):
            yield place.fault("forced_outage_rate", "is missing. Give it, or a failure rate with repair_hours.")
        elif share is not None and rate is not None:
            odds = rate * (self.repair_hours or 0.0)
            implied = (1 - derated) * odds / (1 + odds)
            if self.repair_hours and abs(implied - share) > _AGREEMENT * max(implied, share):
                yield place.fault(
                    "forced_outage_rate",
                    f"is {share:g}, but the failure rate and repair time make it {implied:.3g}. Mend one, or "
                    "clear one.",
                )
            elif (share == 0) != (rate == 0):
                yield place.fault(
                    "forced_outage_rate", f"cannot be {share:g} with this failure rate. Mend one, or clear one."
                )


def unit_faults(units: Sequence[Unit], derated: dict[str, float] | None = None) -> Iterator[Fault]:
    yield from repeated_names("units", units)
    for place, unit in placed("units", units):
        yield from unit.outage_faults(place, (derated or {}).get(unit.name, 0.0))
    if not 0 < sum(unit.count for unit in units) <= _MOST_UNITS:
        yield Fault(f"must add up to from 1 to {_MOST_UNITS:,} units.", "units", column="count")
