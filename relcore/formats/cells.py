"""A table's cells in plain notation. What one cell leaves open, the rest of its column or table may settle."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

from relcore.columns import Column, Place, is_blank
from relcore.errors import Fault, InputError, quoted
from relcore.formats import dates, numbers
from relcore.formats.headings import fits, folded, is_unit

Rows = list[dict[str, Any]]

_NOTHING = ("-", "\u2013", "\u2014", "n/a", "none", "yok")
_TRUTHS = dict.fromkeys(["true", "yes", "y", "1", "x", "evet", "dogru", "ja", "wahr", "oui", "vrai"], True)
_TRUTHS |= dict.fromkeys(["false", "no", "n", "0", "hayir", "yanlis", "nein", "falsch", "non", "faux"], False)
_WHOLE_NAME = re.compile(r"(-?\d+)[.,]0+")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]\D{0,12}|/\D{1,12})")


@dataclass(frozen=True)
class Style:
    """What the source of a table says about its cells."""

    mark: str | None = None  # the decimal mark, where no cell shows one
    typed: bool = False  # cells were typed at different times, so one column says nothing of another
    numeric_names: bool = False  # a spreadsheet may have turned the name 3 into 3.0
    percent: frozenset[str] = field(default_factory=frozenset)  # the columns whose heading says %


TYPED = Style(numbers.POINT, typed=True)


def tidy(table: str | None, rows: Rows, columns: Mapping[str, Column], style: Style) -> Rows:
    """Raises InputError for the cells that are ambiguous. Those that are plainly wrong are left for the model."""
    rows = dates.with_durations_as_text(rows, columns)
    cells: dict[str, dict[int, Any]] = {key: {} for key in columns}
    for number, row in enumerate(rows):
        for key, cell in row.items():
            if key in cells and not _is_empty(cell, columns[key]):
                cells[key][number] = cell.strip() if isinstance(cell, str) else cell
    readers = _number_readers(cells, columns, style) | _date_readers(cells, columns)
    tidied: Rows = [{key: cell for key, cell in row.items() if key not in cells} for row in rows]
    faults = []
    for key, column in columns.items():
        read = readers.get(key) or partial(_other, column, style)
        for number, cell in cells[key].items():
            try:
                tidied[number][key] = read(cell)
            except ValueError as error:
                name = str(rows[number].get("name") or "")[:80] or None
                faults.append(
                    Place(table, number + 1, name).fault(key, str(error)) if table else Fault(str(error), column=key)
                )
    if faults:
        raise InputError(faults)
    return tidied


def _is_empty(cell: object, column: Column) -> bool:
    worded = column.type in ("text", "names") or column.required
    return is_blank(cell) or (
        not worded and isinstance(cell, str) and cell.strip().lower() in _NOTHING and cell not in column.choices
    )


def _number_readers(
    cells: dict[str, dict[int, Any]], columns: Mapping[str, Column], style: Style
) -> dict[str, Callable[[Any], Any]]:
    found = {
        key: {cell: _readings(cell, column) for cell in set(filter(lambda c: isinstance(c, str), cells[key].values()))}
        for key, column in columns.items()
        if column.type in ("number", "integer")
    }
    shown = {key: numbers.marks_shown(texts.values()) for key, texts in found.items()}
    elsewhere = set() if style.typed else set().union(*shown.values())

    def reader(key: str) -> Callable[[Any], Any]:
        marks = shown[key] or elsewhere or ({style.mark} if style.mark else set())

        def plain(cell: Any) -> Any:
            if isinstance(cell, dt.date | dt.time | dt.timedelta):
                raise ValueError(f"is the date or time {quoted(cell)}. Format the cell as a number, and type it again.")
            if not isinstance(cell, str):
                return cell
            own = marks
            if style.typed or not (shown[key] or elsewhere):  # a habit alone never makes a mark a thousands separator
                own = {mark for mark in marks if mark in cell}
            return numbers.settled(cell, found[key][cell], own, columns[key].type == "integer")

        return _as_shares(plain, list(cells[key].values())) if key in style.percent else plain

    return {key: reader(key) for key in found}


def _readings(cell: str, column: Column) -> dict[str, str]:
    if found := numbers.readings(cell):
        return found
    parts = _WITH_UNIT.fullmatch(cell[:100])
    return numbers.readings(parts[1]) if parts and column.unit and is_unit(parts[2]) and fits(parts[2], column) else {}


def _as_shares(plain: Callable[[Any], Any], cells: list[Any]) -> Callable[[Any], Any]:
    def size(cell: Any) -> Decimal:
        try:
            return abs(Decimal(str(plain(cell)))) if numbers.readings(str(cell)) else Decimal(0)
        except (ValueError, ArithmeticError):
            return Decimal(0)

    largest = max(map(size, cells), default=0)

    def share(cell: Any) -> Any:
        if "%" in str(cell) or not size(cell):
            return plain(cell)
        if largest <= 1:
            raise ValueError(
                f"{quoted(cell)} is ambiguous: the heading says %, but no value is above 1. Write % in each "
                "cell, or take it out of the heading."
            )
        return numbers.percent(str(plain(cell)))

    return share


def _date_readers(cells: dict[str, dict[int, Any]], columns: Mapping[str, Column]) -> dict[str, Callable[[Any], Any]]:
    keys = [key for key, column in columns.items() if column.type == "moment"]
    found = {cell: dates.readings(cell) for key in keys for cell in cells[key].values()}
    orders = dates.orders_shown(found.values())
    return dict.fromkeys(keys, lambda cell: dates.settled(cell, found[cell], orders))


def _other(column: Column, style: Style, cell: Any) -> Any:
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        raise ValueError(f"is the date or time {quoted(cell)}. Format the cell as text, and type it again.")
    if column.type == "flag":
        return _TRUTHS.get(folded(_WHOLE_NAME.sub(r"\1", str(cell))) if "-" not in str(cell) else "", cell)
    if column.type == "choice":
        return next((choice for choice in column.choices if folded(choice) == folded(cell)), cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, str) and not style.typed and not column.formula:
        if style.numeric_names and (whole := _WHOLE_NAME.fullmatch(cell)):
            return whole[1]
        return cell.replace("\xa0", " ")
    return cell
