"""Dates and times in their usual spellings."""

import datetime as dt
import re
from collections.abc import Iterable

from dateutil import parser

from relcore.errors import quoted
from relcore.formats.headings import words

DAY_FIRST, MONTH_FIRST = "day", "month"

_NUMERIC = re.compile(r"(\d{1,4})([-./ ])(\d{1,2})\2(\d{1,4})\.?(?:[T ,]+(.+))?", re.ASCII)
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.](\d\d))?(?:[:.](\d\d)(?:[.,](\d+))?)? ?([ap]\.?m\.?)? ?(z|utc|[-+]\d\d:?(?:\d\d)?)?"
)
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)
_MONTHS = (
    "jan january oca ocak januar|feb february sub subat februar|mar march mart marz mrz|apr april nis nisan|"
    "may mayis mai|jun june haz haziran juni|jul july tem temmuz juli|aug august agu agustos|"
    "sep sept september eyl eylul|oct october eki ekim okt oktober|nov november kas kasim|dec december ara "
    "aralik dez dezember"
)
_MONTH = {name: names.split()[0] for names in _MONTHS.split("|") for name in names.split()}


def readings(cell: object) -> dict[str, dt.datetime]:
    """The moment under each order of day and month that makes sense of it."""
    try:
        moment = _unambiguous(cell)
    except (ValueError, OverflowError):
        return {}
    if moment:
        return {DAY_FIRST: moment, MONTH_FIRST: moment}
    found = {}
    if parts := _NUMERIC.fullmatch(" ".join(str(cell).split())):
        first, separator, second, last, clock = parts.groups("")
        year = int(last) + (len(last) <= 2) * (2000 if int(last) < 70 else 1900)
        orders = {DAY_FIRST: (year, int(second), int(first)), MONTH_FIRST: (year, int(first), int(second))}
        if len(first) == 4:
            orders = dict.fromkeys(orders, (int(first), int(second), int(last)))
        elif separator == ".":  # nobody writes the month first with points
            orders[MONTH_FIRST] = orders[DAY_FIRST]
        for order, date in orders.items():
            try:
                found[order] = _at(dt.datetime(*date), clock)
            except (ValueError, OverflowError):
                continue
    return found


def _unambiguous(cell: object) -> dt.datetime | None:
    if isinstance(cell, dt.date):
        return cell if isinstance(cell, dt.datetime) else dt.datetime(cell.year, cell.month, cell.day)
    text = " ".join(str(cell)[:100].split())
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # Excel's count of days
        return _EXCEL_EPOCH + dt.timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if re.fullmatch(r"(19|20)\d{6}(T?\d{4,6})?", text):
        return parser.parse(text)
    named = [word for word in re.findall(r"[^\W\d_]+", text) if "".join(words(word)) in _MONTH]
    if not named:
        return None
    english = text.replace(named[-1], _MONTH["".join(words(named[-1]))])
    first, second = (
        parser.parse(english, default=dt.datetime(y, y % 9, y % 9), dayfirst=True, tzinfos=_offset)
        for y in (2000, 2001)
    )
    return first if first == second else None  # they differ if the day or the year is missing


def _offset(name: str | None, seconds: int | None) -> dt.tzinfo | None:
    if seconds is None and name:
        raise ValueError(name)
    return None if seconds is None else dt.timezone(dt.timedelta(seconds=seconds))


def _at(day: dt.datetime, clock: str) -> dt.datetime:
    if not clock:
        return day
    if not (parts := _CLOCK.fullmatch(clock.lower())):
        raise ValueError(clock)
    hours, minutes, seconds, fraction, half, zone = parts.groups("")
    hour = int(hours) % 12 + 12 * half.startswith("p") if half else int(hours)
    time = dt.timedelta(hours=hour, minutes=int(minutes or 0), seconds=float(f"0{seconds}.{fraction}0"))
    if time > dt.timedelta(1) or max(int(minutes or 0), int(seconds or 0)) > 59 or (half and int(hours) > 12):
        raise ValueError(clock)
    offset = dt.datetime.fromisoformat("2000-01-01T00:00" + ("Z" if zone.isalpha() else zone)).tzinfo
    return (day + time).replace(tzinfo=offset)


def orders_shown(cells: Iterable[dict[str, dt.datetime]]) -> set[str]:
    return {next(iter(found)) for found in cells if len(found) == 1}


def settled(cell: object, found: dict[str, dt.datetime], orders: set[str]) -> str:
    """In ISO notation. Raises ValueError for what is no date, or may be either of two."""
    if not found:
        raise ValueError(f"{quoted(cell)} is not a date. Write it as 2021-03-04 15:30.")
    if len(set(found.values())) == 1 and (len(found) == 2 or len(orders) == 1):
        return next(iter(found.values())).isoformat(" ")
    if len(orders) == 1:
        return found[next(iter(orders))].isoformat(" ")
    why = "some dates put the day first and some the month" if orders else "no other date says which comes first"
    raise ValueError(f"{quoted(cell)} is ambiguous in its day and month: {why}. Write dates as 2021-03-04.")
