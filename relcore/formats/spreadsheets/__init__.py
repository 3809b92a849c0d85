"""Reading the sheets of a workbook as a spreadsheet program shows them: .xlsx, .xlsm, .xls and .ods."""

from typing import Protocol

from relcore.formats import limits
from relcore.formats.spreadsheets.archive import Archive
from relcore.formats.spreadsheets.ods import OdsBook
from relcore.formats.spreadsheets.sheet import Percentage, Sheet, Unreadable
from relcore.formats.spreadsheets.xls import XLS_SIGNATURE, XlsBook
from relcore.formats.spreadsheets.xlsx import XlsxBook

__all__ = ["WORKBOOK_SUFFIXES", "Percentage", "Sheet", "Spreadsheet", "Unreadable", "open_spreadsheet"]

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


class Spreadsheet(Protocol):
    """A workbook of any format."""

    names: list[str]

    def sheet(self, name: str) -> Sheet:
        """Read one of the sheets in `names`."""


def open_spreadsheet(content: bytes) -> Spreadsheet:
    """Open a workbook by what it holds, whatever its name ends in. No macro is run, and no formula is calculated."""
    limits.within_size(len(content))
    if content.startswith(XLS_SIGNATURE):
        return XlsBook(content)
    archive = Archive(content)
    return OdsBook(archive) if "content.xml" in archive else XlsxBook(archive)
