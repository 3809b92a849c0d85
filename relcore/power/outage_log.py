"""A utility's record of interruptions: its IEEE 1366 indices, and a feeder's rates calibrated to it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relcore.columns import Count, Number, Row, Text, When, column, placed
from relcore.common.validation import Inputs
from relcore.errors import Fault, InputError, Names, quoted
from relcore.power.feeder import Feeder
from relcore.sampling.generators import whole_number

MOMENTARY_MINUTES = 5.0
_BETAS, _HISTORY_YEARS = 2.5, 5
_PRIOR_FAULTS = 3.0  # how many recorded faults weigh as much as the model's own rate


class Interruption(Row):
    start: When = column("Start", "When the supply was lost.")
    end: When | None = column("End", "When it was back. Or give a duration.", default=None)
    duration_minutes: Number | None = column("Duration", "How long it lasted.", unit="min", default=None, ge=0, le=1e7)
    duration_hours: Number | None = column("Duration", "How long it lasted.", unit="h", default=None, ge=0, le=1e5)
    customers: Count = column("Customers", "How many lost their supply.", ge=0, le=10**12)
    cause: Text = column("Cause", "Such as weather or equipment.", default="")
    section: Text = column("Section", "Where the fault was, by the feeder study's name.", default="")

    @property
    def lengths(self) -> list[float]:
        """In minutes, by each way that is given. It is NaN if only one end has a time zone."""
        found = [self.duration_minutes, None if self.duration_hours is None else 60 * self.duration_hours]
        if self.end:
            start, end = datetime.fromisoformat(self.start), datetime.fromisoformat(self.end)
            found.insert(0, (end - start).total_seconds() / 60 if bool(start.tzinfo) == bool(end.tzinfo) else math.nan)
        return [round(minutes, 6) for minutes in found if minutes is not None]


class _Record(Inputs):
    interruptions: tuple[Interruption, ...] = column("Interruptions", "One row for each.", min_length=1)

    def faults(self) -> Iterator[Fault]:
        for place, row in placed("interruptions", self.interruptions):
            if not (lengths := row.lengths):
                yield place.fault("end", "is missing. Give it, or duration_minutes or duration_hours.")
            elif not lengths[0] >= 0:
                yield place.fault("end", "is before the start, or only one of the two has a time zone.")
            elif max(lengths) - min(lengths) > 3 + 0.02 * max(lengths) and abs(max(lengths) - min(lengths) - 60) > 3:
                yield place.fault(
                    "end", f"its times and duration disagree: {min(lengths):g} and {max(lengths):g} minutes."
                )
            if not 1900 <= int(row.start[:4]) <= 2200:
                yield place.fault("start", f"{quoted(row.start)} is not a plausible date.")


@dataclass(frozen=True, eq=False)
class OutageLog:
    """Each interruption belongs to the day on which it began. One of up to five minutes is momentary."""

    rows: tuple[Interruption, ...]
    customers_served: int
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, rows: list[dict[str, Any]], customers_served: int, notes: tuple[str, ...] = ()) -> "OutageLog":
        given: dict[str, Any] = {"interruptions": rows}
        record, served = _Record(**given), whole_number("customers_served", customers_served, 1, 10**12)
        faults = list(record.faults()) + [
            place.fault("customers", f"is more than the {served:,} customers served.")
            for place, row in placed("interruptions", record.interruptions)
            if row.customers > served
        ]
        if faults:
            raise InputError(faults)
        return cls(record.interruptions, served, notes)

    @cached_property
    def _events(self) -> pd.DataFrame:
        cells = [(row.start, row.lengths[0], row.customers, row.cause or "Not given", row.section) for row in self.rows]
        table = pd.DataFrame(cells, columns=["start", "minutes", "customers", "cause", "section"])
        sustained, share = table["minutes"] > MOMENTARY_MINUTES, table["customers"] / self.customers_served
        days = pd.to_datetime(table["start"].str[:10])
        parts = {
            "saifi": share * sustained,
            "saidi": share * sustained * table["minutes"] / 60,
            "maifi": share * ~sustained,
        }
        return table.assign(day=days, year=days.dt.year, sustained=sustained, **parts)

    @cached_property
    def days(self) -> pd.DataFrame:
        """Each day with a sustained interruption: its SAIDI, its year's threshold, and whether it is a major event day.

        The threshold is 2.5 deviations above the mean of ln(daily SAIDI) over the five years before, or over as much
        of them as is logged. The first year has only itself.
        """
        days = self._events.groupby(["day", "year"], as_index=False)[["saidi"]].sum().query("saidi > 0")
        thresholds = {}
        for year in days["year"].unique():
            before = days[days["year"].between(year - _HISTORY_YEARS, year - 1)]
            logs = np.log((before if len(before) > 1 else days[days["year"] == year])["saidi"].to_numpy())
            thresholds[year] = math.exp(logs.mean() + _BETAS * logs.std(ddof=1)) if len(logs) > 1 else math.inf
        days = days.assign(threshold=days["year"].map(thresholds))
        return days.assign(major=days["saidi"] > days["threshold"] * (1 + 1e-12)).reset_index(drop=True)

    @property
    def _ordinary(self) -> pd.DataFrame:
        return self._events[~self._events["day"].isin(self.days.loc[self.days["major"], "day"])]

    @cached_property
    def years(self) -> pd.DataFrame:
        """The indices of each year, in hours, with all days and without the major event days."""
        span = pd.RangeIndex(self._events["year"].min(), self._events["year"].max() + 1, name="year")
        whole, ordinary = (
            part.groupby("year")[["saifi", "saidi", "maifi"]].sum().reindex(span, fill_value=0)
            for part in (self._events, self._ordinary)
        )
        hours = np.array([24 * pd.Timestamp(year, 12, 31).day_of_year for year in span])
        return whole.assign(
            caidi=whole["saidi"] / whole["saifi"],
            asai=1 - whole["saidi"] / hours,
            major_event_days=self.days.groupby("year")["major"].sum().reindex(span, fill_value=0),
            saifi_ordinary=ordinary["saifi"],
            saidi_ordinary=ordinary["saidi"],
        ).reset_index()

    @cached_property
    def causes(self) -> pd.DataFrame:
        """The sustained interruptions by cause, the most customer time first."""
        sustained = self._events[self._events["sustained"]]
        table = sustained.groupby("cause", as_index=False).agg(interruptions=("saidi", "size"), saidi=("saidi", "sum"))
        table["share"] = table.pop("saidi") / sustained["saidi"].sum()
        return table.sort_values("share", ascending=False, ignore_index=True)

    @property
    def warnings(self) -> list[str]:
        first, last = self._events["day"].min(), self._events["day"].max()
        found = list(self.notes)
        if first.month > 1 or last.month < 12:
            found.append(
                f"The log runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}. A year that it covers in part has "
                "too low indices."
            )
        if twice := int(self._events.duplicated().sum()):
            found.append(f"{twice:,} rows repeat an earlier one exactly. They are all counted.")
        return found

    def calibrate(self, feeder: Feeder, years: float | None = None, major_events: bool = False) -> Feeder:
        """The feeder with failure rates whose sum is the log's, over `years` (by default its calendar years).

        A section has too few faults to go by alone. So the model's rates are first scaled to the total, and each then
        moves towards its own count by as much as that count deserves. Rows with one start and section are one fault.
        """
        known = Names(section.name for section in feeder.sections)
        if unknown := [
            (place, row)
            for place, row in placed("interruptions", self.rows)
            if row.section and row.section not in known
        ]:
            raise InputError(
                place.fault("section", f"{quoted(row.section)} is not a section.{known.suggest(row.section)}")
                for place, row in unknown
            )
        events = self._events if major_events else self._ordinary
        faults, span = (
            events[events["sustained"]].drop_duplicates(["start", "section"]),
            len(self.years) if years is None else years,
        )
        if not 0 < span < math.inf or faults.empty:
            raise InputError("Calibrating needs a sustained interruption in the log, and a span of years above 0.")
        rates = np.array([section.rate for section in feeder.full_sections])
        counts = faults["section"].value_counts().reindex([s.name for s in feeder.sections], fill_value=0).to_numpy()
        expected = (rates if rates.any() else np.ones(len(rates))) / (rates.sum() or len(rates))
        expected = np.where((expected == 0) & (counts > 0), 1 / len(rates), expected) * max(counts.sum(), 1)
        weights = expected * (counts + _PRIOR_FAULTS) / (expected + _PRIOR_FAULTS) if counts.any() else expected
        fitted = weights / weights.sum() * len(faults) / span
        sections = [
            s.to_dict() | {"failures_per_year": float(f"{rate:.10g}"), "failures_per_km_year": None}
            for s, rate in zip(feeder.sections, fitted, strict=True)
        ]
        note = f"Failure rates calibrated to {len(faults):,} faults in {span:g} years."
        return feeder.replace(sections=sections, description=f"{feeder.description} {note}")


HEADINGS = {
    "year": "Year",
    "saifi": "SAIFI",
    "saidi": "SAIDI (h)",
    "maifi": "MAIFI",
    "caidi": "CAIDI (h)",
    "asai": "ASAI",
    "major_event_days": "Major event days",
    "saifi_ordinary": "SAIFI without them",
    "saidi_ordinary": "SAIDI without them (h)",
    "cause": "Cause",
    "interruptions": "Interruptions",
    "share": "Share of SAIDI",
    "day": "Day",
    "threshold": "Threshold (h)",
}
