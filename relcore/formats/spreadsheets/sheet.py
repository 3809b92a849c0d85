"""One sheet's cells, with what the values alone do not tell: errors, percentages, merged cells and hidden rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from relcore.errors import InputError
from relcore.formats import limits

NOT_A_WORKBOOK = (
    "it is not an .xlsx, .xlsm, .xls or .ods workbook, or is damaged or locked with a password. Save it from Excel "
    "as .xlsx."
)
ERROR = "shows an error such as #DIV/0!. Correct or clear it."
UNCALCULATED = (
    "has a formula but no value, as when a script wrote it. Open the workbook in Excel or LibreOffice, recalculate "
    "it and save it, or let the script write the number."
)
MERGED_ACROSS = "is merged with the cell to its left, so it is unclear which column the value is for. Unmerge them."

_LETTERS = 26
# Parts of a number format that are shown as they stand: "quoted text", an escaped character, a filler, a [colour].
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')


class Percentage(float):
    """A share that the sheet shows as a percentage. A % in its heading must not divide it by 100 again."""


@dataclass(frozen=True)
class Unreadable:
    """A cell whose value cannot be known. That is an error only if the cell turns out to be part of a table."""

    address: str
    reason: str

    @property
    def is_merged(self) -> bool:
        """Whether it is only the rest of a merged cell, whose value stands to its left."""
        return self.reason == MERGED_ACROSS

    def __str__(self) -> str:
        return ""  # so that it is no heading, unit or label


class Span(NamedTuple):
    """A range of merged cells, counted from 0, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


def address(row: int, column: int) -> str:
    """A cell's name, such as B3, from its row and column counted from 0."""
    letters = ""
    number = column + 1
    while number:
        number, digit = divmod(number - 1, _LETTERS)
        letters = chr(ord("A") + digit) + letters
    return f"{letters}{row + 1}"


def column_number(letters: str) -> int:
    """The column, counted from 0, that letters such as AB name."""
    number = 0
    for letter in letters.upper():
        number = number * _LETTERS + ord(letter) - ord("A") + 1
    return number - 1


def check_extent(rows: int, columns: int) -> None:
    """Refuse a sheet that would not fit in memory, since it is laid out in full up to its last cell."""
    if rows * columns > 2 * limits.CELLS:
        raise InputError(
            f"its cells reach to row {rows:,} and column {columns:,}. Delete the stray ones far from the table."
        )


@dataclass
class Sheet:
    """The cells by row and column from A1, and the rows and columns that are hidden, all counted from 0."""

    grid: list[list[Any]]
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def mark_unreadable(self, row: int, column: int, reason: str) -> None:
        """Put the reason in place of a cell's value, which a reader would otherwise take for a blank or a 0."""
        self._put(row, column, Unreadable(address(row, column), reason))

    def apply_format(self, row: int, column: int, number_format: str) -> None:
        """Mark a number that its format shows with a percent sign."""
        value = self._get(row, column)
        if "%" not in number_format or isinstance(value, bool) or not isinstance(value, int | float):
            return
        if "%" in _LITERALS.sub("", number_format):
            self.grid[row][column] = Percentage(value)
        else:  # the sign is only a label, so the cell holds 4 where it shows 4%
            self.grid[row][column] = Percentage(Decimal(repr(value)).scaleb(-2))

    def merge(self, spans: Iterable[Span]) -> None:
        """Let each merged cell hold for every row that it spans. Only the first cell of a range stores the value."""
        width = max(map(len, self.grid), default=0)
        cells_filled = 0
        for top, left, bottom, right in spans:
            value = self._get(top, left)
            if value == "":
                continue
            rows = range(top, bottom + 1)
            columns = range(left + 1, min(right + 1, width))
            cells_filled += len(rows) * (1 + len(columns))
            limits.within(cells_filled, limits.ROWS, "merged cells")
            for row in rows:
                self._put(row, left, value)
                for column in columns:
                    self.mark_unreadable(row, column, MERGED_ACROSS)

    def _get(self, row: int, column: int) -> Any:
        inside = 0 <= row < len(self.grid) and 0 <= column < len(self.grid[row])
        return self.grid[row][column] if inside else ""

    def _put(self, row: int, column: int, value: Any) -> None:
        check_extent(row + 1, column + 1)
        self.grid += [[] for _ in range(len(self.grid), row + 1)]
        cells = self.grid[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = value
