"""Dates, clock times and durations in their usual spellings.

A date such as 03/04/2021 can be read with the day first or with the month first. So each cell is first read in both
orders (`readings`), the whole table then shows which order it uses (`orders_shown`), and only then is each cell given
its value (`settled`).
"""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any

from dateutil import parser

from relcore.errors import quoted
from relcore.formats.headings import words

DAY_FIRST = "day"
MONTH_FIRST = "month"

_NUMERIC_DATE = re.compile(r"(\d{1,4})([-./ ])(\d{1,2})\2(\d{1,4})\.?(?:[T ,]+(.+))?", re.ASCII)
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.](\d\d))?(?:[:.](\d\d)(?:[.,](\d+))?)? ?([ap]\.?m\.?)? ?(z|utc|[-+]\d\d:?(?:\d\d)?)?"
)
# With no date before it, a time must not look like a plain number. 0.25 could be a spreadsheet's quarter of a day.
_LONE_CLOCK = re.compile(r"\d{1,2}:\d\d.*|(?!0\.)\d{1,2}\.\d\d|\d{1,2}(\.\d\d)? ?[ap]\.?m\.?", re.ASCII)
_FOUR_DIGIT_CLOCK = re.compile(r"(\d\d)(\d\d)", re.ASCII)
_EXCEL_DAY_COUNT = re.compile(r"[2-7]\d{4}([.,]\d+)?")  # from 1954 to 2119
_COMPACT_DATE = re.compile(r"(19|20)\d{6}(T?\d{4,6})?")

_EXCEL_EPOCH = dt.datetime(1899, 12, 30)
# Until March 1900 Excel's count is a day off, for it takes 1900 as a leap year.
_EXCEL_FIRST_DAY = dt.datetime(1899, 12, 31)
_SECONDS_PER_DAY = 86_400
_SECONDS_PER_HOUR = 3600
_FULL_YEAR_DIGITS = 4
_EARLIEST_SHORT_YEAR = 1970  # a year written 69 is 2069, and one written 70 is 1970
_NOON = 12
_UNLIKE_DAYS = (dt.datetime(2000, 2, 2), dt.datetime(2001, 3, 3))

_MONTH_SPELLINGS = {
    "jan": "january oca ocak januar",
    "feb": "february sub subat februar",
    "mar": "march mart marz mrz",
    "apr": "april nis nisan",
    "may": "mayis mai",
    "jun": "june haz haziran juni",
    "jul": "july tem temmuz juli",
    "aug": "august agu agustos",
    "sep": "sept september eyl eylul",
    "oct": "october eki ekim okt oktober",
    "nov": "november kas kasim",
    "dec": "december ara aralik dez dezember",
}
_MONTHS = {name: month for month, others in _MONTH_SPELLINGS.items() for name in (month, *others.split())}


def readings(cell: object) -> dict[str, dt.datetime]:
    """Return the date and time in a cell, under each order of day and month that makes sense of it."""
    if _as_time_span(cell) is not None:
        return {}
    try:
        moment = _unambiguous(cell)
    except (ValueError, OverflowError):
        return {}
    if moment:
        return {DAY_FIRST: moment, MONTH_FIRST: moment}
    return _numeric_readings(" ".join(str(cell).split()))


def orders_shown(cells: Iterable[dict[str, dt.datetime]]) -> set[str]:
    """Return the orders of day and month that some cell cannot be read without."""
    return {next(iter(found)) for found in cells if len(found) == 1}


def settled(cell: object, found: dict[str, dt.datetime], orders: set[str]) -> str:
    """Return a cell in ISO notation, given its `readings` and the orders that its table shows.

    A clock time with no date is returned as HH:MM:SS, for the row to join to its date or to refuse.
    Raises ValueError for what is no date, or may be either of two.
    """
    if not found:
        if clock := _lone_clock(cell):
            return clock
        raise ValueError(f"{quoted(cell)} is not a date. Write it as 2021-03-04 15:30.")
    if len(found) == 2 and found[DAY_FIRST] == found[MONTH_FIRST]:
        return found[DAY_FIRST].isoformat(" ")
    if len(orders) == 1:
        return found[next(iter(orders))].isoformat(" ")
    why = "some dates put the day first and some the month" if orders else "no other date says which comes first"
    raise ValueError(f"{quoted(cell)} is ambiguous in its day and month: {why}. Write dates as 2021-03-04.")


def with_durations_as_text(rows: list[dict[str, Any]], keys: Iterable[str]) -> list[dict[str, Any]]:
    """Write a workbook's time cells as h:mm:ss, in those of the columns `keys` that hold a duration."""
    durations = [key for key in keys if key.startswith("duration")]
    if not durations:
        return rows
    return [row | {key: _duration_text(row[key]) for key in durations if key in row} for row in rows]


def _duration_text(cell: object) -> object:
    span = _as_time_span(cell)
    if span is None or span < dt.timedelta(0):
        return cell
    hours, rest = divmod(round(span.total_seconds()), _SECONDS_PER_HOUR)
    minutes, seconds = divmod(rest, 60)
    return f"{hours}:{minutes:02}:{seconds:02}"


def _as_time_span(cell: object) -> dt.timedelta | None:
    """The length of a workbook's time cell. One of 24 hours or more may arrive as a date early in 1900."""
    if isinstance(cell, dt.timedelta):
        return cell
    if isinstance(cell, dt.time):
        return dt.datetime.combine(_EXCEL_FIRST_DAY, cell.replace(tzinfo=None)) - _EXCEL_FIRST_DAY
    if isinstance(cell, dt.date) and (cell.year, cell.month) <= (1900, 2):
        return _as_datetime(cell).replace(tzinfo=None) - _EXCEL_FIRST_DAY
    return None


def _lone_clock(cell: object) -> str | None:
    """A time of day with no date, as HH:MM:SS. The end of the day is 24:00:00."""
    text = " ".join(str(_duration_text(cell)).lower().split())
    if digits := _FOUR_DIGIT_CLOCK.fullmatch(text):
        text = f"{digits[1]}:{digits[2]}"
    if isinstance(cell, float) or not _LONE_CLOCK.fullmatch(text):
        return None
    try:
        moment = _at(_EXCEL_FIRST_DAY, text)
    except ValueError:
        return None
    return moment.timetz().isoformat() if moment.day == _EXCEL_FIRST_DAY.day else "24:00:00"


def _as_datetime(day: dt.date) -> dt.datetime:
    return day if isinstance(day, dt.datetime) else dt.datetime(day.year, day.month, day.day)


def _unambiguous(cell: object) -> dt.datetime | None:
    """Read the forms that leave no doubt about day and month. Return None for any other."""
    if isinstance(cell, dt.date):
        return _as_datetime(cell)
    text = " ".join(str(cell)[:100].split())
    if _EXCEL_DAY_COUNT.fullmatch(text):
        days = float(text.replace(",", "."))
        return _EXCEL_EPOCH + dt.timedelta(seconds=round(days * _SECONDS_PER_DAY))
    if _COMPACT_DATE.fullmatch(text):
        return parser.parse(text)
    return _with_named_month(text)


def _with_named_month(text: str) -> dt.datetime | None:
    """Read a date such as 4 Mart 2021. Return None if it names no month, or lacks its day or its year."""
    named = [word for word in re.findall(r"[^\W\d_]+", text) if "".join(words(word)) in _MONTHS]
    if not named:
        return None
    month = _MONTHS["".join(words(named[-1]))]
    english = text.replace(named[-1], month)
    # The parser fills what is missing from a default, so two unlike defaults give it away.
    first, second = (parser.parse(english, default=day, dayfirst=True, tzinfos=_offset) for day in _UNLIKE_DAYS)
    return first if first == second else None


def _offset(name: str | None, seconds: int | None) -> dt.tzinfo | None:
    """Accept a time zone by its offset only, since names such as CST mean several."""
    if seconds is None and name:
        raise ValueError(name)
    return None if seconds is None else dt.timezone(dt.timedelta(seconds=seconds))


def _numeric_readings(text: str) -> dict[str, dt.datetime]:
    """Read a date of three numbers, with or without a time after it, in both orders."""
    parts = _NUMERIC_DATE.fullmatch(text)
    if not parts:
        return {}
    first, separator, second, last, clock = parts.groups("")
    if len(first) == _FULL_YEAR_DIGITS:
        day_first = month_first = (int(first), int(second), int(last))
    else:
        day_first = (_full_year(last), int(second), int(first))
        month_first = (_full_year(last), int(first), int(second))
    if separator == ".":  # nobody writes the month first with points
        month_first = day_first

    found = {}
    for order, date in ((DAY_FIRST, day_first), (MONTH_FIRST, month_first)):
        try:
            found[order] = _at(dt.datetime(*date), clock)
        except (ValueError, OverflowError):
            continue
    return found


def _full_year(digits: str) -> int:
    if len(digits) > 2:
        return int(digits)
    years_after_the_earliest = (int(digits) - _EARLIEST_SHORT_YEAR) % 100
    return _EARLIEST_SHORT_YEAR + years_after_the_earliest


def _at(day: dt.datetime, clock: str) -> dt.datetime:
    """The day at a time such as 15:30, 3.30 pm or 15:30:10+02:00. Raises ValueError if it is no time."""
    if not clock:
        return day
    parts = _CLOCK.fullmatch(clock.lower())
    if not parts:
        raise ValueError(clock)
    hours, minutes, seconds, fraction, half_day, zone = parts.groups("")
    hour = int(hours)
    if half_day:
        if hour > _NOON:
            raise ValueError(clock)
        hour = hour % _NOON + (_NOON if half_day.startswith("p") else 0)
    minute = int(minutes or 0)
    second = float(f"0{seconds}.{fraction}0")
    time = dt.timedelta(hours=hour, minutes=minute, seconds=second)
    if time > dt.timedelta(days=1) or minute >= 60 or second >= 60:
        raise ValueError(clock)
    offset = dt.datetime.fromisoformat("2000-01-01T00:00" + ("Z" if zone.isalpha() else zone)).tzinfo
    return (day + time).replace(tzinfo=offset)
