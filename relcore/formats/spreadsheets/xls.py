"""Excel 97-2003 workbooks. xlrd reads them, since calamine reports neither their errors nor their formats."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from relcore.errors import InputError
from relcore.formats.spreadsheets.sheet import ERROR, NOT_A_WORKBOOK, Sheet, Span, check_extent

XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_FIRST_REAL_DATE = 61  # Excel's days before 1 March 1900; a "date" among them is a clock time or a duration


class XlsBook:
    """An .xls workbook."""

    def __init__(self, content: bytes) -> None:
        import xlrd

        with _readable():
            self._book: Any = xlrd.open_workbook(
                file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO()
            )
            self.names: list[str] = self._book.sheet_names()

    def sheet(self, name: str) -> Sheet:
        """Read one of the sheets in `names`."""
        with _readable():
            source = self._book.sheet_by_name(name)
            check_extent(source.nrows, source.ncols)
            sheet = Sheet([source.row_values(row) for row in range(source.nrows)])
            for row in range(source.nrows):
                for column, cell in enumerate(source.row(row)):
                    self._interpret(sheet, row, column, cell)
        sheet.merge(Span(top, left, below - 1, beyond - 1) for top, below, left, beyond in source.merged_cells)
        sheet.hidden_rows = {row for row, facts in source.rowinfo_map.items() if facts.hidden}
        sheet.hidden_columns = {column for column, facts in source.colinfo_map.items() if facts.hidden}
        return sheet

    def _interpret(self, sheet: Sheet, row: int, column: int, cell: Any) -> None:
        """The file stores errors, truth values and dates as numbers, and only a cell's type and format tell which."""
        import xlrd

        if cell.ctype == xlrd.XL_CELL_ERROR:
            sheet.mark_unreadable(row, column, ERROR)
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            sheet.grid[row][column] = bool(cell.value)
        elif cell.ctype == xlrd.XL_CELL_DATE:
            sheet.grid[row][column] = self._moment(cell)
        elif cell.ctype == xlrd.XL_CELL_NUMBER:
            sheet.apply_format(row, column, self._number_format(cell))

    def _number_format(self, cell: Any) -> str:
        found = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return (found and found.format_str) or ""

    def _moment(self, cell: Any) -> dt.datetime | dt.time | dt.timedelta:
        import xlrd

        moment: dt.datetime = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        counts_hours = "[h" in self._number_format(cell).lower()
        if cell.value < 1 and not counts_hours:
            return moment.time()
        if cell.value < _FIRST_REAL_DATE or counts_hours:
            return dt.timedelta(days=cell.value)
        return moment


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # xlrd meets a damaged file with errors of many types
        raise InputError(NOT_A_WORKBOOK) from None
