"""The load of a generation or composite study over its year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from relcore.columns import Count, Number, Row, When, column
from relcore.common.arrays import Floats
from relcore.errors import Fault
from relcore.power.units import MOST_MW

MOST_STEPS = 1_000_000


class LoadStep(Row):
    mw: Number = column("Load", "The system's load in this step.", unit="MW", ge=0, le=100 * MOST_MW)
    count: Count = column("Count", "For how many steps in a row it holds.", default=1, ge=0, le=MOST_STEPS)
    time: When | None = column(
        "Time", "If given, the rows are put in this order and checked for gaps.", advanced=True, default=None
    )


def load_faults(rows: Sequence[LoadStep]) -> Iterator[Fault]:
    if rows and not 0 < sum(row.count for row in rows) <= MOST_STEPS:
        yield Fault(f"must add up to from 1 to {MOST_STEPS:,} steps.", "load", column="count")
    for number, row in enumerate(rows, 1):
        if (row.time is None) != (rows[0].time is None):
            yield Fault("must be given in every row, or in none.", "load", number, column="time")
            break


@dataclass(frozen=True, eq=False)
class Timetable:
    """The rows of a load table in time order, each as often as its count."""

    rows: Sequence[LoadStep]
    warnings: list[str]

    @classmethod
    def of(cls, rows: Sequence[LoadStep], step_hours: float) -> "Timetable":
        if not rows or rows[0].time is None:
            return cls(rows, [])
        moments = (datetime.fromisoformat(str(row.time)) for row in rows)
        hours = np.array([moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() for moment in moments]) / 3600
        order = np.argsort(hours, kind="stable")
        ordered, gaps = [rows[k] for k in order], np.diff(hours[order])
        odd = np.flatnonzero(np.abs(gaps - step_hours * np.array([row.count for row in ordered[:-1]])) > 0.01)
        dated = step_hours == 1 and not (hours % 24).any() and (np.unique(hours, return_counts=True)[1] >= 23).all()
        if dated or not len(odd):
            return cls(ordered, [])
        return cls(
            ordered,
            [
                f"The load's times are not {step_hours:g} h apart in {len(odd):,} places, first after "
                f"{ordered[odd[0]].time}. "
                f"Each row still counts as {step_hours:g} h, so look for gaps, repeats or another step."
            ],
        )

    def steps(self, key: str) -> Floats:
        return np.repeat([float(getattr(row, key)) for row in self.rows], [row.count for row in self.rows])
