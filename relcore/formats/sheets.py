"""Writes workbooks in which text stays text and numbers keep every digit."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any, Self

from relcore.errors import InputError, InputProblem

_LONGEST_TEXT = 32_767  # Excel's
_MOST_ROWS = 1_048_575
_NARROWEST = 14  # characters in a column
_HEADING_MARGIN = 3


class _Exact(float):
    """XlsxWriter prints 16 digits, and some doubles need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


class Book:
    """An .xlsx file in memory. Add its sheets inside a `with` block, and take its `content` afterwards."""

    def __init__(self) -> None:
        import xlsxwriter

        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._heading = self._book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8F0FB"})
        self._text = self._book.add_format({"num_format": "@"})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._book.close()

    @property
    def content(self) -> bytes:
        """The finished file."""
        return self._file.getvalue()

    def add(
        self,
        name: str,
        headings: Sequence[str],
        rows: Iterable[Sequence[Any]],
        widths: Sequence[int] = (),
        text_columns: Sequence[int] = (),
    ) -> Any:
        """Add a sheet of rows under a frozen row of headings, and return it.

        In `text_columns`, Excel leaves what is typed later as text too, so that 1-2 does not become a date.
        """
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for k, heading in enumerate(headings):
            width = widths[k] if widths else max(len(heading) + _HEADING_MARGIN, _NARROWEST)
            sheet.set_column(k, k, width, self._text if k in text_columns else None)
            sheet.write_string(0, k, heading, self._heading)
        for line, row in enumerate(rows, 1):
            for k, cell in enumerate(row):
                if line > _MOST_ROWS or (isinstance(cell, str) and len(cell) > _LONGEST_TEXT):
                    raise InputError(
                        InputProblem("is more than a workbook holds. Save as JSON.", name, line, column=headings[k])
                    )
                if isinstance(cell, bool):
                    sheet.write_boolean(line, k, cell)
                elif isinstance(cell, int | float) and math.isfinite(cell):
                    sheet.write_number(line, k, _Exact(cell))
                elif isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                    sheet.write_rich_string(line, k, cell[:1], cell[1:2], cell[2:])  # or it would pass for markup
                elif cell is not None and cell != "":
                    sheet.write_string(line, k, str(cell))
        return sheet
