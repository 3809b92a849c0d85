"""The rows of the load table of a generation or composite study."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Annotated

from pydantic import BeforeValidator

from relcore.columns import Count, Number, Row, When, column
from relcore.errors import InputProblem
from relcore.power.units import MOST_MW

MOST_STEPS = 1_000_000
MOST_LOAD_MW = 100 * MOST_MW

_END_OF_DAY = re.compile(r"(?<=\d[ T])24(?=:00(:00)?($|[Z+-]))")


def _with_end_of_day(value: object) -> object:
    """A table that is stamped by the ends of its hours writes the next midnight as 24:00."""
    if not isinstance(value, str) or not _END_OF_DAY.search(value.strip()):
        return value
    try:
        return datetime.fromisoformat(_END_OF_DAY.sub("00", value.strip())) + timedelta(days=1)
    except (ValueError, OverflowError):
        return value


class LoadStep(Row):
    """The load in one step of time, or in several equal steps."""

    mw: Number = column(
        "Load",
        "The system's load in this step. A net load may be negative.",
        unit="MW",
        ge=-MOST_LOAD_MW,
        le=MOST_LOAD_MW,
    )
    count: Count = column("Count", "For how many steps in a row it holds.", default=1, ge=0, le=MOST_STEPS)
    time: Annotated[When, BeforeValidator(_with_end_of_day)] | None = column(
        "Time",
        "When the step begins. If given, it puts the rows in order and divides them into days and years.",
        advanced=True,
        default=None,
    )


def load_problems(rows: Sequence[LoadStep]) -> Iterator[InputProblem]:
    """Check the length of a load table, and that either all of its rows have a time or none has."""
    if rows and not 0 < sum(row.count for row in rows) <= MOST_STEPS:
        yield InputProblem(f"must add up to at least 1 and at most {MOST_STEPS:,} steps.", "load", column="count")
    for number, row in enumerate(rows, 1):
        if (row.time is None) != (rows[0].time is None):
            yield InputProblem("must be given in every row, or in none.", "load", number, column="time")
            break
