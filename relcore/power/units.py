"""Generating units and their outage data, as the generation and composite studies both have them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from relcore.columns import HOURS_PER_YEAR, Count, Name, Number, Place, Row, column, placed, repeated_names
from relcore.errors import InputProblem

MOST_MW = 1e7
_MOST_UNITS = 100_000
_AGREEMENT = 0.05  # of a forced outage rate with the one that the times imply, since published data are rounded
_SHORTEST_HOURS = {"mttf_hours": 1e-6, "repair_hours": 1e-9}  # shorter times would make the rates overflow


class Outage(NamedTuple):
    """How much of the time something is out, and how often it goes out."""

    probability: float
    per_hour: float  # NaN if the data do not say


class OutageData(Row):
    """The forced outages of a unit or a store: a forced outage rate, or any two of it, a rate and a repair time."""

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
        "MTTF",
        "The mean time to failure. Beside a forced outage rate of 0, a 0 counts as blank.",
        unit="h",
        advanced=True,
        default=None,
        ge=0,
        le=1e30,
    )
    repair_hours: Number | None = column(
        "Repair",
        "The mean time to repair. Beside a forced outage rate of 0, a 0 counts as blank.",
        unit="h",
        default=None,
        ge=0,
        le=1e12,
    )

    @property
    def failures_per_hour(self) -> float | None:
        """The failure rate while running, or None if it is not given."""
        if self.mttf_hours:
            return 1 / self.mttf_hours
        return None if self.failures_per_year is None else self.failures_per_year / HOURS_PER_YEAR

    def outage(self, derated: float = 0.0) -> Outage:
        """The probability and the frequency of a full outage, if it is derated for the share `derated` of the time."""
        probability = self.forced_outage_rate
        if probability is None:
            probability = self._implied_outage_rate(derated)
        if self.failures_per_hour is not None:
            at_full_capacity = max(1 - derated - probability, 0.0)
            return Outage(probability, at_full_capacity * self.failures_per_hour)
        if probability in (0, 1):
            return Outage(probability, 0.0)
        return Outage(probability, probability / (self.repair_hours or math.nan))

    def _implied_outage_rate(self, derated: float) -> float:
        odds = (self.failures_per_hour or 0.0) * (self.repair_hours or 0.0)
        return (1 - derated) * odds / (1 + odds)

    def outage_faults(self, place: Place, derated: float = 0.0) -> Iterator[InputProblem]:
        """Check that the outage data are complete, and that they agree with each other."""
        rate = self.failures_per_hour
        stated = self.forced_outage_rate
        if too_short := list(self._times_too_short(place)):
            yield from too_short
        elif self.mttf_hours and self.failures_per_year is not None:
            yield place.fault("mttf_hours", "failures_per_year is given too. Keep one of the two.")
        elif stated is None and (rate is None or (rate and not self.repair_hours)):
            yield place.fault("forced_outage_rate", "is missing. Give it, or a failure rate with repair_hours.")
        elif stated is not None and rate is not None:
            implied = self._implied_outage_rate(derated)
            advice = "Correct one of them, or clear one."
            if self.repair_hours and abs(implied - stated) > _AGREEMENT * max(implied, stated):
                disagreement = f"is {stated:g}, but the failure rate and repair time make it {implied:.3g}."
                yield place.fault("forced_outage_rate", f"{disagreement} {advice}")
            elif (stated == 0) != (rate == 0):
                yield place.fault("forced_outage_rate", f"cannot be {stated:g} with this failure rate. {advice}")

    def _times_too_short(self, place: Place) -> Iterator[InputProblem]:
        """Published data give times of 0 for what never fails. Anywhere else a 0 is an error."""
        never_fails = 0 in (self.forced_outage_rate, self.failures_per_year)
        for key, shortest in _SHORTEST_HOURS.items():
            hours = getattr(self, key)
            if hours is not None and hours < shortest and not (hours == 0 and never_fails):
                yield place.fault(
                    key, f"must be at least {shortest:g}. For what never fails, set forced_outage_rate to 0."
                )


class _Capacity(Row):
    """A class of its own only so that these columns come before the outage data."""

    name: Name = column("Name", "The unit, or a set of identical ones.", defines="units")
    capacity_mw: Number = column("Capacity", "Of one unit.", unit="MW", ge=0, le=MOST_MW)
    count: Count = column("Count", "How many such units there are.", default=1, ge=0, le=_MOST_UNITS)


class Unit(OutageData, _Capacity):
    """A generating unit, or a set of identical ones that fail independently."""


def unit_problems(units: Sequence[Unit], derated: Mapping[str, float] | None = None) -> Iterator[InputProblem]:
    """Check a table of units. `derated` gives, by name, the share of the time for which a unit is derated."""
    yield from repeated_names("units", units)
    for place, unit in placed("units", units):
        yield from unit.outage_faults(place, (derated or {}).get(unit.name, 0.0))
    if not 0 < sum(unit.count for unit in units) <= _MOST_UNITS:
        yield InputProblem(f"must add up to at least 1 and at most {_MOST_UNITS:,} units.", "units", column="count")
